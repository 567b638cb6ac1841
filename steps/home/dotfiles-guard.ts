// Keeps a repo of dotfiles as clean as it was: no file that it tracks is changed, and nothing is added that it would list.

import { join, relative } from "node:path";
import { ABSENT, Obstacle, type Plan, type Project, type State, textFile } from "../../apply.ts";
import { mentionsBlock } from "../../lib/formats/marked-block.ts";
import type { Dotfiles, Tracker } from "../../lib/git/dotfiles.ts";
import { personalFolder } from "../../lib/library/layers.ts";
import { ifPossible } from "../../lib/system/files.ts";
import { type Manifest, valuesIn } from "../../lib/wiring/manifest.ts";
import type { Row } from "../../lib/wiring/row.ts";
import { isOwnPlace, ownFolderOf } from "../../lib/wiring/scope.ts";
import { unwire } from "../../lib/wiring/unwire.ts";
import { type Guard, isOurs, type Wire } from "../../lib/wiring/wire-row.ts";
import { HOOK_PART } from "./hook-rows.ts";
import { linesToCommit } from "./portable-lines.ts";

const howToAllow = (): string => `set edit_tracked_dotfiles: true in ${join(personalFolder()!, "config.yaml")}`;

/** An agent goes without something for the sake of a repo of dotfiles. `lines` would give it that, if committed. */
export class KeptClean extends Obstacle {
  constructor(message: string, readonly lines?: string[]) {
    super(message, { isLasting: true });
  }
}

export class DotfilesGuard {
  /** Files that are ours alone, and that the user has committed, with the repo of each. */
  readonly committed = new Map<string, Project>();
  /** What git would list unless it is hidden. */
  readonly toHide = new Set<string>();
  /** Folders of our own in which a `!` rule would make git list something. */
  readonly exposedFolders = new Set<string>();

  constructor(
    private readonly plan: Plan,
    readonly dotfiles: Dotfiles,
    private readonly before: Manifest,
    private readonly mayEditTracked: boolean,
  ) {}

  readonly check: Guard = (wire, row) => {
    const tracker = this.dotfiles.trackerOf(wire.path);
    if (!tracker) return this.withUntrackedUnlisted(wire, row);
    if (tracker.repo && this.isOursAlone(wire, row)) {
      this.committed.set(wire.path, tracker.repo);
      this.toHide.add(wire.path); // For when git stops tracking it.
      return wire;
    }
    return this.mayEditTracked ? wire : this.withTrackedUnchanged(wire, row, tracker);
  };

  /** Whether old wiring at `path` may be taken out. What the user has committed is theirs now. */
  mayUnwire(path: string): boolean {
    const tracker = ifPossible(() => this.dotfiles.trackerOf(path));
    return !tracker || this.mayEditTracked || !this.hasCommittedOurPart(path, tracker);
  }

  /**
   * A pull overwrites a hidden file unasked. So a file that holds something of the user's is never hidden, and a
   * settings file, which its agent soon writes to, is not made where it would have to be.
   */
  private withUntrackedUnlisted(wire: Wire, row: Row): Wire | undefined {
    const { path, to, values } = wire;
    if (this.dotfiles.reposOf(path).length === 0 || !isOurs(wire, this.before)) return wire;
    const isForUserToo = row.block !== undefined || (row.values !== undefined && !isOwnPlace(path));
    if (isForUserToo) {
      const holdsUsersPart = unwire(path, to, values).kind !== "absent";
      const lister = holdsUsersPart ? undefined : this.dotfiles.listerOf(path);
      if (!lister) return wire;
      // No agent writes to its file of hooks, and without that file the guard would be off.
      if (row.values && row.optional !== undefined && row.part !== HOOK_PART) {
        const cause = `${lister.path} would list a new ${relative(lister.dir, path)}`;
        return this.mayEditTracked ? wire : this.offerLines(cause, path, ABSENT, row);
      }
    }
    this.checkCanBeHidden(wire);
    this.toHide.add(path);
    return wire;
  }

  /** Throws, unless `usersFile` has all the row's values already. */
  private offerLines(cause: string, path: string, usersFile: State, row: Row): undefined {
    const lines = linesToCommit(path, usersFile, row, this.plan.project.dir);
    if (lines === undefined) throw new KeptClean(`${cause}. To let us edit it, ${howToAllow()}`);
    if (lines.length === 0) return undefined;
    const hasTopLevelToml = path.endsWith(".toml") && !lines[0].startsWith("[");
    const where = hasTopLevelToml ? ", above its first table" : "";
    throw new KeptClean(`${cause}. Either ${howToAllow()}, or merge this into the file yourself${where}:`, lines);
  }

  private checkCanBeHidden(wire: Wire): void {
    const negation = this.dotfiles.negationFor(wire.path);
    if (!negation) return;
    const ownFolder = ownFolderOf(wire.path);
    if (ownFolder) {
      this.exposedFolders.add(ownFolder);
    } else if (!this.mayEditTracked) {
      const cause = `a .gitignore in ${negation.repo.dir} says ${negation.rule}`;
      throw new KeptClean(`${cause}, so git would list what we add. Narrow that rule, or ${howToAllow()}`);
    }
  }

  /** It may have come from another machine, with that one's paths. Mending it changes nothing of the user's. */
  private isOursAlone({ path, to }: Wire, row: Row): boolean {
    const now = this.plan.look(path);
    if (now.kind === "link") return to.kind === "link";
    if (now.kind !== "file") return false;
    return row.values ? isOwnPlace(path) : unwire(path, now, []).kind === "absent";
  }

  private hasCommittedOurPart(path: string, tracker: Tracker): boolean {
    const values = valuesIn(this.before, path);
    // Format 2 gave opencode permission tables, which override the user's own word. Those go wherever they are.
    if (values.some(({ key }) => key[0] === "permission")) return false;
    if (this.plan.kind(path) === "link") return true;
    const staged = textFile(`${this.dotfiles.trackedText(tracker, path)}\n`);
    if (mentionsBlock(staged)) return true;
    return ifPossible(() => unwire(path, staged, values) !== staged) ?? false;
  }

  private withTrackedUnchanged(wire: Wire, row: Row, tracker: Tracker): Wire | undefined {
    const { path } = wire;
    const now = this.plan.look(path);
    const isUnchanged = wire.to === now;
    if (isUnchanged && wire.values.length === 0 && !mentionsBlock(now)) return wire;

    const tracked = `${tracker.path} tracks ${relative(tracker.dir, path)}`;
    if (this.hasCommittedOurPart(path, tracker)) {
      const remedy = `To see our part, run --undo --global --diff. Take that out and commit, or ${howToAllow()}`;
      if (!isUnchanged) this.plan.warn(path, `${tracked}, so what we once put there is out of date. ${remedy}`);
      return { path, to: now, values: valuesIn(this.before, path), says: [] };
    }
    if (!row.values || now.kind !== "file") throw new KeptClean(`${tracked}. To let us edit it, ${howToAllow()}`);

    return this.offerLines(tracked, path, unwire(path, now, valuesIn(this.before, path)), row);
  }
}
