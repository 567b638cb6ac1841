// Tells wiring that another home folder has made and still uses, as where a container mounts its host's ~/.claude.

import { join } from "node:path";
import { globalLibrary, isInside, type Plan, type State } from "../../apply.ts";
import type { Dotfiles } from "../../lib/git/dotfiles.ts";
import { mountPoints } from "../../lib/system/mounts.ts";
import type { Manifest } from "../../lib/wiring/manifest.ts";
import { isOwnPlace } from "../../lib/wiring/scope.ts";
import { InAnotherHome } from "../../lib/wiring/wire-row.ts";

/** An absolute path into some library's .ai. */
const PATH_IN_A_LIBRARY = /(^|[\s"'`(])\/.+\/\.ai\//;

export class OtherHome {
  /** The .ai of this run's library, and of the one that this home folder had before. */
  private readonly ours: string[];

  constructor(
    private readonly plan: Plan,
    library: string,
    private readonly before: Manifest,
    private readonly dotfiles: Dotfiles,
  ) {
    this.ours = [library, globalLibrary() ?? library].map((folder) => join(folder, ".ai"));
  }

  private isWiringOfAnother(path: string, now: State): boolean {
    if (now.kind !== "file" && now.kind !== "link") return false;
    const text = now.kind === "file" ? now.text : now.target;
    if (this.ours.some((ai) => text.includes(ai)) || this.before.targets.includes(text)) return false;
    return PATH_IN_A_LIBRARY.test(text) || (now.kind === "link" && text.startsWith("/") && isOwnPlace(path));
  }

  /** Dotfiles are each machine's own copy. A mount, or a folder outside the home folder, may be in use elsewhere. */
  private mayBeShared(path: string): boolean {
    const home = this.plan.project.dir;
    if (this.dotfiles.trackerOf(path)) return false;
    if (!isInside(home, path)) return !this.before.paths.includes(path);
    return mountPoints().some((mount) => isInside(mount, path) && !isInside(mount, home));
  }

  owns(path: string): boolean {
    return this.isWiringOfAnother(path, this.plan.look(path)) && this.mayBeShared(path);
  }

  /** Throws where `path` is to change, and belongs to another home folder. */
  check(path: string, to: State): void {
    if (to === this.plan.look(path) || !this.owns(path)) return;
    throw new InAnotherHome(
      `${path} is shared with another home folder, which stays connected. Give the agent a folder of its own here`,
      { isLasting: true },
    );
  }
}
