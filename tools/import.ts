// `import`: copies the rules, skills, servers, subagents and hooks that a user already has into a layer. It finds them,
// gives each a place, lists them, and writes those that the user takes. Only a move changes a source.

import { dirname, resolve } from "node:path";
import {
  devRoot,
  globalLibrary,
  homeFolder,
  isInside,
  parseFlags,
  print,
  printable,
  printError,
  printJson,
  type Project,
  send,
  usageError,
  userFolder,
} from "../apply.ts";
import { readForms } from "../lib/agents/add-ons/add-ons.ts";
import { Disk } from "../lib/agents/loading/disk.ts";
import { readAgentTable } from "../lib/agents/table.ts";
import { readNamedAddOns } from "../lib/collection/add-ons.ts";
import { readAddress } from "../lib/collection/fetch.ts";
import { readNamedPlace } from "../lib/collection/find.ts";
import { type Found, type Offer, type Placed, type Skipped } from "../lib/collection/offer.ts";
import { readUsersHooksAndRules } from "../lib/collection/readers/claude-hooks.ts";
import { readConfig } from "../lib/library/config.ts";
import type { Layer } from "../lib/library/layers.ts";
import { forTerminal } from "../steps/diff.ts";
import { refresh } from "../steps/refresh.ts";
import { projectsIn } from "../steps/scan.ts";
import { generate } from "../steps/upkeep/generated.ts";
import { type ByTarget, readRepo, readUpdates, withFormerOrigins } from "./import/find/from-git.ts";
import { repeatedRules } from "./import/find/repeated.ts";
import {
  canMove,
  carryOutMove,
  finishMove,
  moveDiff,
  type Moving,
  prepareMove,
  takeBackKilledMove,
} from "./import/move/move.ts";
import { canDecline, Copies, isDeclined } from "./shared/imports/declined.ts";
import { type Findings, layersToCompare, ourFolders, placeAll, readHome } from "./shared/imports/findings.ts";
import { inTarget, readDeclined, readRecord } from "./shared/imports/record.ts";
import { allTargets, readTarget, type Target } from "./shared/imports/target.ts";
import {
  cautionLines,
  guardLines,
  loadedTwice,
  movedLines,
  nextSteps,
  offerLines,
  reasonLines,
  scriptLines,
  shown,
  trackedLines,
  uncommittedWarning,
  updateDiff,
} from "./import/terminal/listing.ts";
import { dropJournal, finishJournal, lockHome } from "./import/write/journal.ts";
import { recordAsMoved, writeImports } from "./import/write/write.ts";
import { pickByNumber } from "./shared/input.ts";
import { asLibrary, configOf, libraryFor } from "./shared/workspace.ts";

export const HELP = `Usage: ai-superpower import [FILE... | URL[#REF]...] [options]

Copies rules, skills, MCP servers, subagents, and Claude's hooks and deny rules into your personal folder. FILE is an
agent's rules file, a skill's folder, a folder of either, .ruler/, .rulesync/, a project, a settings file, a hooks.json,
or an agents/ folder. URL is a git repo, and REF a branch, tag or commit. With neither, it finds what your agents have
at user level, and the rules that three or more of your projects repeat. On a terminal you pick from a list. A second
import updates the first.

  --to PLACE     personal (default), library or profile:NAME
  --root DIR     the projects to search (default: the dev root)
  --yes          take all that is listed, but replace no edit of yours
  --pick LIST    take these numbers, with commas
  --leave        take nothing: status names these no more, until they change. With --pick, only those
  --move         also take the text out of its user-level source; --undo --global gives it back
  --update       fetch what came from git to any place, show the changes, and ask
  --dry-run      list what there is, and neither ask nor write
  --json         print one JSON document in place of the text

Exit status: 0 done, 1 something named was not read or was refused, 2 bad usage.`;

export const FLAGS = {
  to: "string",
  root: "string",
  yes: "boolean",
  pick: "string",
  leave: "boolean",
  move: "boolean",
  update: "boolean",
  "dry-run": "boolean",
  json: "boolean",
} as const;

type Flags = ReturnType<typeof parseFlags<typeof FLAGS>>[0];
/** One run. `picker` is there if the user is to be asked. If it `mayDecline`, a no is remembered and heeded. */
type Session = {
  flags: Flags;
  library?: string;
  target: Target;
  mayDecline: boolean;
  picker?: typeof import("./import/terminal/picker.ts");
};

/** The findings for one place. Only --update has several. */
type Part = Findings & { target: Target; copies: Copies };
/** The offers that the user wants, and those that they have said no to. */
type Choice = { taken: Placed[]; declined: Placed[] };

const DECLINED = "you chose to leave it where it is";

/** Without --root, that is the folder that holds the library, unless it is the home folder or the whole disk. */
function folderToSearch(root: string | undefined, library: string | undefined): string | undefined {
  if (root) return devRoot(root);
  if (!library) return undefined;
  const parent = dirname(library);
  return parent === homeFolder() || parent === "/" ? undefined : parent;
}

function projectsToSearch(root: string | undefined, library: string | undefined): Project[] {
  const folder = folderToSearch(root, library);
  if (!folder) return [];
  const warnings: string[] = [];
  const projects = projectsIn(folder, library ?? folder, configOf(library), warnings);
  for (const warning of warnings) printError(warning);
  return projects;
}

function readPath({ library, target }: Session, name: string, layers: Layer[]): Found[] {
  const disk = new Disk();
  const path = resolve(userFolder(), name);
  if (!disk.stat(path)) throw usageError(`${name} does not exist`);
  const addOns = readNamedAddOns(path, library ? readForms(library) : undefined);
  const found = addOns ?? readNamedPlace(disk, path, ourFolders(target, layers));
  return found.length > 0 ? found : [{ origin: path, reason: "it has nothing that is not ours already" }];
}

async function find(session: Session, names: string[], layers: Layer[]): Promise<ByTarget> {
  const { flags, library, target } = session;
  const forms = library ? readForms(library) : undefined;
  if (flags.update) return await readUpdates(flags.to ? [target] : allTargets(target, library), forms);
  const found: Found[] = [];
  for (const name of names) {
    const address = readAddress(name);
    if (!address) found.push(...readPath(session, name, layers));
    else found.push(...withFormerOrigins(await readRepo(address, forms), inTarget(readRecord(target), target)));
  }
  if (names.length === 0) {
    const home = homeFolder();
    found.push(...readHome(target, library, layers), ...home ? readUsersHooksAndRules(home) : []);
    found.push(...repeatedRules(projectsToSearch(flags.root, library)));
  }
  return new Map([[target, found]]);
}

/** What a move could take, as it is now. */
function findAgain(session: Session, names: string[], layers: Layer[]): Found[] {
  if (names.length === 0) return readHome(session.target, session.library, layers);
  return names.filter((name) => !readAddress(name)).flatMap((name) => readPath(session, name, layers));
}

function partFor({ library, mayDecline }: Session, target: Target, found: Found[], layers: Layer[]): Part {
  const { offers, skipped } = placeAll(found, target, library, layers);
  const copies = new Copies(found);
  if (!mayDecline) return { target, copies, offers, skipped };
  const declined = readDeclined(target);
  function withCaution(offer: Placed): Placed {
    const wasDeclined = canDecline(offer) && copies.of(offer).every((copy) => isDeclined(declined, copy));
    return wasDeclined ? { ...offer, caution: offer.caution ?? DECLINED } : offer;
  }
  return { target, copies, offers: offers.map(withCaution), skipped };
}

/** Brings the new text to the agents that are connected. */
function deliver(library: string, hasLibraryChanged: boolean): void {
  const rebuilt = hasLibraryChanged ? generate(library, readAgentTable(library), true) : undefined;
  const { home, projects } = refresh(asLibrary(library), readConfig(library, []), true);
  for (const outcome of [rebuilt, home, ...projects]) {
    if (outcome?.error) printError(outcome.error);
  }
}

function finishKilledRun(library: string | undefined): void {
  if (!homeFolder()) return;
  using _lock = lockHome();
  const work = finishJournal();
  const hasPutBack = takeBackKilledMove();
  if (library && (work || hasPutBack)) deliver(library, work !== undefined && isInside(library, work.project.dir));
  dropJournal();
}

const presentIn = ({ flags }: Session, { skipped }: Findings): Placed[] =>
  flags.pick || flags.leave ? [] : skipped.map((one) => one.present).filter((offer) => offer !== undefined);

function writePart(session: Session, part: Part, choice: Choice): void {
  const own = new Set(part.offers);
  const taken = choice.taken.filter((offer) => own.has(offer));
  const declined = choice.declined.flatMap((offer): Offer[] => part.copies.of(offer));
  using _lock = lockHome();
  writeImports({ taken, present: presentIn(session, part), declined }, part.target);
  if (session.library && taken.length > 0) deliver(session.library, part.target.isLibrary);
  dropJournal();
}

/** With --json, only what a question is about is shown, and that beside the question. */
function show({ flags, picker }: Session, lines: string[]): void {
  if (!flags.json) print(...lines);
  else if (picker && lines.length > 0) send(Deno.stderr, `${lines.join("\n")}\n`);
}

const say = (session: Session, lines: string[]): void => show(session, lines.map(printable));

function list(session: Session, { offers, skipped }: Findings): void {
  const commits = offers.map(({ upstream }) => upstream && `From ${upstream.source} at ${upstream.commit}`);
  say(session, [...new Set(commits)].filter((line) => line !== undefined));
  if (session.picker) say(session, [...guardLines(offers), ...cautionLines(offers)]);
  else say(session, [...offerLines(offers), ...reasonLines("Skipped", skipped)]);
  const toReview = offers.filter(({ upstream, caution }) => upstream || caution);
  show(session, toReview.flatMap(updateDiff).map(forTerminal));
}

/** Undefined if there is no way to ask. */
async function take(session: Session, { offers, skipped }: Findings): Promise<Choice | undefined> {
  const { flags, picker, mayDecline } = session;
  const named = flags.pick ? pickByNumber(offers, flags.pick) : undefined;
  if (flags.leave) return { taken: [], declined: (named ?? offers).filter(canDecline) };
  if (flags.yes) return { taken: offers.filter(({ caution }) => !caution), declined: [] };
  if (named) return { taken: named, declined: [] };
  if (!picker) return undefined;
  const picked = offers.length > 0 ? await picker.pick(offers) : [];
  // Ahead of the picker, these would scroll off.
  say(session, reasonLines("Skipped", skipped));
  const declined = mayDecline ? offers.filter((offer) => canDecline(offer) && !picked.includes(offer)) : [];
  const scripts = scriptLines(picked);
  if (scripts.length === 0) return { taken: picked, declined };
  say(session, scripts);
  const goesOn = await picker.agrees("An import runs none of these, but an agent may. Import them?", true);
  return { taken: goesOn ? picked : [], declined };
}

/** With --move, or if the user takes up the offer. Undefined if neither. */
async function agreeOnMove(session: Session, items: Placed[], findAgain: () => Found[]): Promise<Moving | undefined> {
  const { flags, picker, library, target } = session;
  const mayOffer = picker !== undefined && !target.isProfile && library !== undefined && globalLibrary() === library;
  if (items.length === 0 || !(flags.move || mayOffer)) return undefined;
  const moving = prepareMove(library, items, findAgain);
  const { movable } = moving;
  if (movable.length === 0) return flags.move ? moving : undefined;

  const offer = "Move it out of its old places, so that it loads once? A diff comes first.";
  const isWanted = flags.move || await picker!.agrees(offer, true);
  if (!isWanted) return undefined;
  show(session, ["", ...moveDiff(movable).map(forTerminal)]);
  say(session, trackedLines(moving));
  const warnings = moving.uncommitted ? [uncommittedWarning(moving.uncommitted)] : [];
  if (flags.json) warnings.forEach(printError);
  else say(session, warnings);
  const isAgreed = !picker || await picker.agrees("Take this out, and keep a copy?", warnings.length === 0);
  return isAgreed ? moving : undefined;
}

/** Returns what was moved and what was left. */
function move({ library, target }: Session, agreed: Moving, skipped: Skipped[]): Moving {
  if (!library) return agreed;
  using _lock = lockHome();
  let moving = agreed;
  if (agreed.movable.length > 0) {
    recordAsMoved(agreed.movable.map(({ item }) => item), target);
    moving = carryOutMove(library, agreed);
  }
  // What a project made up for may now be wired in the home folder.
  if (moving.movable.length > 0) deliver(library, target.isLibrary);
  if (globalLibrary() === library) finishMove(moving, skipped);
  return moving;
}

/** `choice` is undefined if there was no way to ask. */
function closingLines(session: Session, parts: Part[], choice?: Choice, moving?: Moving): string[] {
  const { flags, target, mayDecline } = session;
  const offers = parts.flatMap((part) => part.offers);
  const folders = parts.filter((part) => part.offers.length > 0).map((part) => shown(part.target.folder));
  const moved = moving ? movedLines(moving) : [];
  const wouldMove = flags.move && !choice ? ["Nothing was moved. Add --yes for that"] : [];
  if (offers.length === 0) return ["There is nothing new to import", ...moved, ...wouldMove];
  if (!choice) {
    const toLeave = mayDecline && offers.some((offer) => canDecline(offer) && !offer.caution)
      ? ["To leave them where they are, use --leave"]
      : [];
    return ["", "Nothing was written. Take them all with --yes, or some with --pick 1,2", ...toLeave];
  }
  const { taken, declined } = choice;
  const left = `Left ${declined.length} of ${offers.length} in place. \`status\` names one again only if it changes`;
  if (flags.leave) return ["", left];
  const twice = loadedTwice(moving ? taken.filter((offer) => !canMove(offer)) : taken);
  const advice = taken.length > 0 ? nextSteps(taken, target, twice) : [];
  const imported = `Imported ${taken.length} of ${offers.length} into ${folders.join(" and ")}`;
  return ["", imported, ...declined.length > 0 ? [left] : [], ...moved, ...advice];
}

function offerAsJson(offer: Placed): object {
  const { kind, name, origin, path, body, globs, copies, variables, twins, upstream, scripts, update, caution } = offer;
  return {
    kind,
    name,
    variables: variables && Object.keys(variables),
    origin,
    path,
    text: body,
    globs,
    hook: offer.hook,
    rules: kind === "guard rules" ? body.split("\n") : undefined,
    projects: copies?.length,
    also: twins?.map((twin) => twin.origin),
    ...upstream,
    scripts,
    diff: update && updateDiff(offer).map((line) => `${line}\n`).join(""),
    caution,
  };
}

function reportAsJson(
  { offers, skipped }: Findings,
  choice: Choice | undefined,
  target: Target,
  moving?: Moving,
): object {
  const { taken = [], declined = [] } = choice ?? {};
  const withReason = ({ origin, reason, items }: Skipped): Skipped => ({ origin, reason, items });
  const moved = moving?.movable.map(({ offer }) => offer.origin) ?? [];
  return {
    target: target.folder,
    found: offers.map(offerAsJson),
    imported: taken.map(({ path }) => path),
    declined: declined.map(({ kind, name, origin }) => ({ kind, name, origin })),
    skipped: skipped.map(withReason),
    twice: loadedTwice(taken).filter((path) => !moved.includes(path)),
    moved,
    left: moving?.kept.map(withReason) ?? [],
  };
}

function checkUsage(flags: Flags, names: string[], target: Target): void {
  if (flags["dry-run"] && (flags.yes || flags.pick || flags.leave)) {
    throw usageError("--dry-run only lists, so it can't be combined with --yes, --pick or --leave");
  }
  if (flags.yes && flags.pick) throw usageError("--yes can't be combined with --pick");
  if (flags.leave && (names.length > 0 || flags.to || flags.yes || flags.move || flags.update)) {
    throw usageError(
      "--leave can't be combined with FILE, URL, --to, --yes, --move or --update. Name some with --pick",
    );
  }
  if (flags.root && names.length > 0) throw usageError("--root is for a search, and can't be combined with FILE");
  if (flags.update && (names.length > 0 || flags.root || flags.move)) {
    throw usageError("--update can't be combined with FILE, URL, --root or --move");
  }
  if (flags.move && target.isProfile) {
    throw usageError("--move can't be combined with a profile, which only some projects get");
  }
  if (flags.move && names.some(readAddress)) throw usageError("--move is for files in your home folder, not for a URL");
}

export async function run(args: string[]): Promise<number> {
  const [flags, names] = parseFlags(args, FLAGS, Infinity);
  const library = libraryFor(userFolder());
  const target = readTarget(flags.to, library);
  checkUsage(flags, names, target);
  const hasScreen = Deno.stderr.isTerminal() || (Deno.stdout.isTerminal() && !flags.json);
  const asks = !flags.yes && !flags.pick && !flags.leave && !flags["dry-run"] && Deno.stdin.isTerminal() && hasScreen;
  const session: Session = {
    flags,
    library,
    target,
    mayDecline: names.length === 0 && !flags.update && !target.isProfile && !target.isLibrary,
    picker: asks ? await import("./import/terminal/picker.ts") : undefined,
  };

  finishKilledRun(library);
  const layers = layersToCompare(library);
  const parts = [...await find(session, names, layers)].map(([place, found]) => partFor(session, place, found, layers));
  const findings = { offers: parts.flatMap((part) => part.offers), skipped: parts.flatMap((part) => part.skipped) };
  const { skipped } = findings;
  list(session, findings);

  const choice = await take(session, findings);
  let moving: Moving | undefined;
  if (choice) {
    for (const part of parts) writePart(session, part, choice);
    const items = [...choice.taken, ...presentIn(session, findings)].filter(canMove);
    const agreed = await agreeOnMove(session, items, () => findAgain(session, names, layers));
    if (agreed || flags.move) moving = move(session, agreed ?? { movable: [], kept: [] }, skipped);
  }

  const isNamed = names.length > 0 || flags.update === true;
  const hasFailed = isNamed && skipped.some(({ isFault }) => isFault);
  if (flags.json) printJson({ ok: !hasFailed, ...reportAsJson(findings, choice, target, moving) });
  else say(session, closingLines(session, parts, choice, moving));
  return hasFailed ? 1 : 0;
}
