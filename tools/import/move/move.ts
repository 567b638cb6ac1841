// `import --move`: takes what the layer has now out of its user-level sources. It wires the home folder, sees what may
// go, takes that out, wires again, and puts back whatever an agent would then be without.

import { join, relative } from "node:path";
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
  printError,
  resolveLinks,
  stateAt,
  textAt,
  textFile,
  withTilde,
} from "../../../apply.ts";
import { readForms } from "../../../lib/agents/add-ons/add-ons.ts";
import { agentsOnMachine } from "../../../lib/agents/detect.ts";
import { agentsWiredAtHome } from "../../../lib/agents/setup.ts";
import { filesAt } from "../../../lib/collection/files.ts";
import {
  type Found,
  isForHooks,
  isOffer,
  isText,
  type Offer,
  type Placed,
  type Skipped,
  withTwins,
} from "../../../lib/collection/offer.ts";
import { askAbout } from "../../../lib/git/checkout.ts";
import { Dotfiles } from "../../../lib/git/dotfiles.ts";
import { readConfig } from "../../../lib/library/config.ts";
import { ifPossible } from "../../../lib/system/files.ts";
import { treeAt } from "../../../lib/system/tree.ts";
import { readHomeManifest } from "../../../lib/wiring/home-manifest.ts";
import { diffLines } from "../../../steps/diff.ts";
import {
  checkRemovable,
  planFinishMoves,
  planLeft,
  planPutBack,
  planTakeOut,
  readMoves,
  type Removal,
} from "../../../steps/home/moved.ts";
import { refreshHome, setupAsWired } from "../../../steps/refresh.ts";
import { edit } from "../../shared/edit.ts";
import { asLibrary } from "../../shared/workspace.ts";
import { withProgress } from "../terminal/progress.ts";
import { lockHome } from "../write/journal.ts";
import { checkAfterMove, checkBeforeMove, checkInLayer, type Source, Wired } from "./delivery.ts";
import { allReaders, isInPlaces, reads } from "../../shared/imports/readers.ts";
import { removalsFor, stowedOriginals } from "./removals.ts";

const NOT_GLOBAL =
  "your agents are not connected in your home folder. Run the set-up with --global, and then `import --move`";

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
/** An imported copy that a commit would lack, while it would lack the original too. `ignoredIn` is its repo, if any. */
export type Uncommitted = { file: string; ignoredIn?: string };
export type Moving = { movable: Movable[]; kept: Skipped[]; uncommitted?: Uncommitted };

function wireHomeNow(library: string): Wired {
  const setup = setupAsWired(asLibrary(library), readConfig(library, []));
  const home = withProgress("Updating your agents…", () => refreshHome(asLibrary(library), setup, true));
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

/** The first such copy of a source that git tracks. Git is asked once for each repo. */
function firstUncommitted(movable: Movable[], dotfiles: Dotfiles): Uncommitted | undefined {
  const tracked = movable.filter(({ repos }) => repos.length > 0);
  const paths = tracked.flatMap(({ inLayer }) => [...filesAt(inLayer).keys()].map((name) => join(inLayer, name)));
  const untracked = paths.map(resolveLinks).filter((file) => !dotfiles.trackerOf(file));
  for (const [repo, files] of Map.groupBy(untracked, (file) => dotfiles.reposOf(file)[0])) {
    if (!repo) return { file: files[0] };
    const names = files.map((file) => `./${relative(repo.dir, file)}`);
    const ignored = askAbout(repo, ["-c", "core.quotePath=false", "check-ignore", "--", ...names]);
    if (ignored) return { file: join(repo.dir, ignored.split("\n")[0]), ignoredIn: repo.path };
  }
  return undefined;
}

const notGlobal = (offers: Offer[]): Skipped[] => offers.map(({ origin }) => ({ origin, reason: NOT_GLOBAL }));
const stateAtSource = (origin: string): string | undefined =>
  ifPossible(() => stateOf([{ path: resolveLinks(origin) }]));

/** `found` is what a reader makes of the source now. */
function currentOffer(found: Found[] = []): Offer {
  const offer = found.find(isOffer);
  if (offer) return offer;
  throw new Obstacle((found as Skipped[])[0]?.reason ?? "it is gone");
}

/**
 * Wires the home folder, and changes no source. The user may have saved one since it was listed, so `findAgain` reads
 * them anew, and that is what the layer must hold.
 */
export function prepareMove(library: string | undefined, items: Placed[], findAgain: () => Found[]): Moving {
  using _lock = lockHome();
  if (!library || globalLibrary() !== library) return { movable: [], kept: notGlobal(items.flatMap(withTwins)) };
  const wired = wireHomeNow(library);
  const dotfiles = new Dotfiles(homeProject().dir);
  const sources = items.flatMap((item) =>
    withTwins(item).map(({ origin }) => ({ item, origin, asRead: stateAtSource(origin) }))
  );
  const found = Map.groupBy(findAgain(), ({ origin }) => origin);
  const byRealPath = new Map<string, Movable>();
  const kept: Skipped[] = [];
  for (const [index, { item, origin, asRead }] of sources.entries()) {
    const addMovable = (): void => {
      const source = { offer: currentOffer(found.get(origin)), inLayer: item.path, real: resolveLinks(origin) };
      const movable = asMovable(wired, dotfiles, item, source);
      if (stateAtSource(origin) !== asRead) throw new Obstacle("it has just been changed. Run again");
      byRealPath.set(source.real, movable);
    };
    const reason = withProgress(`Checking ${index + 1} of ${sources.length}`, () => objectionOf(addMovable));
    if (reason) kept.push({ origin, reason });
  }
  const movable = [...byRealPath.values()];
  return { movable, kept, uncommitted: firstUncommitted(movable, dotfiles) };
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
    planTakeOut(plan, movable.flatMap(({ removals }) => removals), movable.map(({ inLayer }) => inLayer));
    // This comes after the plan has read the sources. If it is made again halfway, the first ones are gone by our hand.
    const changed = movable.findLast(({ removals, before }) => stateOf(removals) !== before);
    if (changed) throw new Failure(`${changed.offer.origin} has changed meanwhile. Nothing was moved; run again.`);
  });
}

function whyUndelivered(wired: Wired, source: Movable): string | undefined {
  return objectionOf(() => {
    checkInLayer(wired, source);
    for (const reader of wired.readers) {
      if (source.readers.includes(reader.label)) checkAfterMove(wired, reader, source, source.original);
    }
  });
}

function moveAndCheck(library: string, { movable, kept }: Moving): Moving {
  withProgress("Moving…", () => takeOut(movable));
  let moved = movable;
  const putBack: Skipped[] = [];
  // A source that comes back may take a name that another one was counting on.
  while (true) {
    const wired = wireHomeNow(library);
    const reasons = new Map(moved.map((source) => [source, whyUndelivered(wired, source)]));
    const failed = moved.filter((source) => reasons.get(source));
    if (failed.length === 0) return { movable: moved, kept: [...kept, ...putBack] };
    const paths = failed.flatMap(({ removals }) => removals.map(({ path }) => path));
    edit(homeProject(), (plan) => planPutBack(plan, paths));
    putBack.push(...failed.map((source) => ({ origin: source.offer.origin, reason: reasons.get(source)! })));
    moved = moved.filter((source) => !reasons.get(source));
  }
}

/**
 * In the result, `movable` are those that were moved. If something fails, all is put back. The caller holds the lock of
 * the home folder until `finishMove`.
 */
export function carryOutMove(library: string, moving: Moving): Moving {
  // An undo may have run since the move was prepared.
  if (globalLibrary() !== library) {
    return { movable: [], kept: [...moving.kept, ...notGlobal(moving.movable.map(({ offer }) => offer))] };
  }
  try {
    return moveAndCheck(library, moving);
  } catch (error) {
    edit(homeProject(), (plan) => planPutBack(plan));
    throw error;
  }
}

/** Also notes what stays and why, so that `status` and `doctor` don't send the user to the same move again. */
export function finishMove({ movable, kept }: Moving, skipped: Skipped[]): void {
  const refused = skipped.filter(({ present, isPart }) => !present && !isPart);
  const reasons = new Map([...refused, ...kept].map(({ origin, reason }) => [origin, reason]));
  const moved = movable.map(({ offer }) => offer.origin);
  edit(homeProject(), (plan) => {
    planLeft(plan, reasons, moved);
    if (moved.length > 0) planFinishMoves(plan);
  });
}

/** Nobody has checked that the agents get what a killed move took out, so it comes back. False if there is none. */
export function takeBackKilledMove(): boolean {
  const moves = ifPossible(() => readMoves(homeProject()))?.moves ?? [];
  if (!moves.some(({ unfinished }) => unfinished)) return false;
  edit(homeProject(), (plan) => planPutBack(plan));
  printError("the last move was cut short. Its originals are back, and `import --move` moves them anew");
  return true;
}
