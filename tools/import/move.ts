// `import --move`: takes what the layer has now out of its user-level sources. It wires the home folder, sees what may
// go, takes that out, wires again, and puts back whatever an agent would then be without.

import { join } from "node:path";
import {
  ABSENT,
  causeOf,
  Failure,
  globalLibrary,
  homeProject,
  isExpected,
  kindAt,
  Obstacle,
  Plan,
  resolveLinks,
  stateAt,
  textAt,
  textFile,
  withTilde,
} from "../../apply.ts";
import { readForms } from "../../lib/agents/add-ons/add-ons.ts";
import { agentsOnMachine } from "../../lib/agents/detect.ts";
import { agentsWiredAtHome } from "../../lib/agents/setup.ts";
import { Dotfiles } from "../../lib/git/dotfiles.ts";
import { readConfig } from "../../lib/library/config.ts";
import { readHomeManifest } from "../../lib/wiring/home-manifest.ts";
import { diffLines } from "../../steps/diff.ts";
import { checkRemovable, planLeft, planPutBack, planTakeOut, type Removal, treeAt } from "../../steps/home/moved.ts";
import { refreshHome, setupAsWired } from "../../steps/refresh.ts";
import { edit } from "../shared/edit.ts";
import { asLibrary } from "../shared/workspace.ts";
import { checkAfterMove, checkBeforeMove, checkInLayer, type Source, Wired } from "./delivery.ts";
import { isForHooks, isText, type Placed, type Skipped, withTwins } from "./offer.ts";
import { allReaders, isInPlaces, reads } from "./readers.ts";
import { removalsFor, stowedOriginals } from "./removals.ts";

const NOT_GLOBAL = "your home folder is not wired. Run the set-up with --global, and then `import --move`";

/**
 * A source that can go. `readers` are labels, `before` is what stands at each removal, and `repos` track some.
 * `stowed` is what a Stow package keeps of it.
 */
export type Movable = Source & {
  item: Placed;
  removals: Removal[];
  readers: string[];
  original: string;
  before: string;
  repos: string[];
  stowed: string[];
};
export type Moving = { movable: Movable[]; kept: Skipped[] };

function wireHomeNow(library: string): Wired {
  const setup = setupAsWired(asLibrary(library), readConfig(library, []));
  const home = refreshHome(asLibrary(library), setup, true);
  if (home.outcome.error) throw new Failure(`${home.outcome.error}. Mend that, and run again.`);
  const manifest = readHomeManifest(new Plan(homeProject()));
  const agents = [...agentsOnMachine(setup.table), ...agentsWiredAtHome()];
  return new Wired(setup, home, manifest, allReaders(agents, homeProject().dir, manifest, readForms(library)));
}

/** Why `check` fails, if it does. */
function objectionOf(check: () => void): string | undefined {
  try {
    check();
    return undefined;
  } catch (error) {
    if (!isExpected(error)) throw error;
    return causeOf(error);
  }
}

const stateOf = (removals: Removal[]): string => JSON.stringify(removals.map(({ path }) => [...treeAt(path)]));

function reposTracking(removals: Removal[], dotfiles: Dotfiles): string[] {
  const paths = removals.flatMap(({ path }) => [...treeAt(path).keys()].map((name) => join(path, name)));
  const repos = paths.map((path) => dotfiles.trackerOf(path)?.path).filter((repo) => repo !== undefined);
  return [...new Set(repos)];
}

function asMovable(wired: Wired, dotfiles: Dotfiles, item: Placed, source: Source): Movable {
  const { offer, real } = source;
  const readers = wired.readers.filter((reader) => reads(reader, real));
  const ways = readers.flatMap((reader) => reader.ways.get(real) ?? []);
  if (ways.length === 0) {
    const isUserLevel = wired.readers.some((reader) => isInPlaces(reader, offer.origin));
    throw new Obstacle(isUserLevel ? "it is gone" : "no agent on this machine has it at user level");
  }
  checkInLayer(wired, source);
  for (const reader of readers) checkBeforeMove(wired, reader, source);

  const plan = new Plan(homeProject());
  const removals = removalsFor(source, { home: plan.project.dir, dotfiles, readers: wired.readers, ways });
  for (const removal of removals) checkRemovable(plan, removal);
  const repos = reposTracking(removals, dotfiles);
  if (offer.kind === "subagent" && repos.length > 0 && !wired.setup.config.edit_tracked_dotfiles) {
    throw new Obstacle(`${repos[0]} tracks it, so our copy can't take its place. Its agent goes on using yours`);
  }
  const labels = readers.map(({ label }) => label);
  const original = textAt(real) ?? "";
  const stowed = stowedOriginals(removals, plan.project.dir);
  return { ...source, item, removals, readers: labels, original, before: stateOf(removals), repos, stowed };
}

/**
 * Servers stay, since they share a file with other settings, and yours wins. Repeated rules lie in projects. Taking out
 * a deny rule would loosen a permission, and a hook that Claude's settings have runs only once in Claude.
 */
export const canMove = (offer: Placed): boolean =>
  offer.kind !== "server" && offer.kind !== "repeated rule" && !isForHooks(offer) && !offer.upstream;

/** Wires the home folder, and changes no source. */
export function prepareMove(library: string | undefined, items: Placed[]): Moving {
  const sources = items.flatMap((item) => withTwins(item).map((offer) => ({ item, offer })));
  if (!library || globalLibrary() !== library) {
    return { movable: [], kept: sources.map(({ offer }) => ({ origin: offer.origin, reason: NOT_GLOBAL })) };
  }
  const wired = wireHomeNow(library);
  const dotfiles = new Dotfiles(homeProject().dir);
  const byRealPath = new Map<string, Movable>();
  const kept: Skipped[] = [];
  for (const { item, offer } of sources) {
    const source = { offer, inLayer: item.path, real: resolveLinks(offer.origin) };
    const reason = objectionOf(() => byRealPath.set(source.real, asMovable(wired, dotfiles, item, source)));
    if (reason) kept.push({ origin: offer.origin, reason });
  }
  return { movable: [...byRealPath.values()], kept };
}

/** A rule's text is shown in full. Anything else goes as a whole, and takes one line. */
export function moveDiff(movable: Movable[]): string[] {
  return movable.flatMap(({ offer, removals }) =>
    removals.flatMap(({ path, staysEmpty }) => {
      const kind = kindAt(path);
      if (!isText(offer) && kind !== "link") return [`-${kind} ${withTilde(path)}`];
      return diffLines(path, stateAt(path), staysEmpty ? textFile("") : ABSENT);
    })
  );
}

function takeOut(movable: Movable[]): void {
  edit(homeProject(), (plan) => {
    const changed = movable.find(({ removals, before }) => stateOf(removals) !== before);
    if (changed) throw new Failure(`${changed.offer.origin} has changed meanwhile. Nothing was moved; run again.`);
    planTakeOut(plan, movable.flatMap(({ removals }) => removals), movable.map(({ inLayer }) => inLayer));
  });
}

function whyUndelivered(wired: Wired, source: Movable): string | undefined {
  return objectionOf(() => {
    for (const reader of wired.readers) {
      if (source.readers.includes(reader.label)) checkAfterMove(wired, reader, source, source.original);
    }
  });
}

function putBack(sources: Movable[]): void {
  const paths = sources.flatMap(({ removals }) => removals.map(({ path }) => path));
  edit(homeProject(), (plan) => planPutBack(plan, paths, readHomeManifest(plan).paths));
}

/** If the wiring fails, all is put back before the error goes on. */
function wireOrPutBack(library: string, moved: Movable[]): Wired {
  try {
    return wireHomeNow(library);
  } catch (error) {
    putBack(moved);
    throw error;
  }
}

/** In the result, `movable` are those that were moved. */
export function carryOutMove(library: string, { movable, kept }: Moving): Moving {
  takeOut(movable);
  let moved = movable;
  const putBackAgain: Skipped[] = [];
  // A source that comes back may take a name that another one was counting on.
  while (true) {
    const wired = wireOrPutBack(library, moved);
    const reasons = new Map(moved.map((source) => [source, whyUndelivered(wired, source)]));
    const failed = moved.filter((source) => reasons.get(source));
    if (failed.length === 0) return { movable: moved, kept: [...kept, ...putBackAgain] };
    putBack(failed);
    putBackAgain.push(...failed.map((source) => ({ origin: source.offer.origin, reason: reasons.get(source)! })));
    moved = moved.filter((source) => !failed.includes(source));
  }
}

/** Notes what stays and why, so that `status` and `doctor` don't send the user to the same move again. */
export function noteWhatStays({ movable, kept }: Moving, skipped: Skipped[]): void {
  const refused = skipped.filter(({ present, isPart }) => !present && !isPart);
  const reasons = new Map([...refused, ...kept].map(({ origin, reason }) => [origin, reason]));
  const moved = movable.map(({ offer }) => offer.origin);
  edit(homeProject(), (plan) => planLeft(plan, reasons, moved));
}
