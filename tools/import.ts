// `import`: copies the rules, skills, servers, subagents and hooks that a user already has into a layer. It finds them,
// gives each a place, lists them, and writes those that the user takes. Only a move changes a source.

import { dirname, join, resolve } from "node:path";
import {
  devRoot,
  globalLibrary,
  homeFolder,
  parseFlags,
  print,
  printable,
  printError,
  printJson,
  type Project,
  resolveLinks,
  send,
  usageError,
  userFolder,
} from "../apply.ts";
import { readForms } from "../lib/agents/add-ons/add-ons.ts";
import { Disk } from "../lib/agents/loading/disk.ts";
import { readAgentTable } from "../lib/agents/table.ts";
import { readConfig } from "../lib/library/config.ts";
import { entriesIn, type Layer, layersOf } from "../lib/library/layers.ts";
import { forTerminal } from "../steps/diff.ts";
import { refresh } from "../steps/refresh.ts";
import { projectsIn } from "../steps/scan.ts";
import { generate } from "../steps/upkeep/generated.ts";
import { readNamedAddOns, readUserAddOns } from "./import/add-ons.ts";
import { readUsersHooksAndRules } from "./import/claude-hooks.ts";
import { readAddress } from "./import/fetch.ts";
import { readNamedPlace, readUserLevel } from "./import/find.ts";
import { readRepo, readUpdates } from "./import/from-git.ts";
import { placeHooksAndRules } from "./import/hooks-in-layer.ts";
import { joinTwins } from "./import/likeness.ts";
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
  updateDiff,
} from "./import/listing.ts";
import { canMove, carryOutMove, moveDiff, type Moving, noteWhatStays, prepareMove } from "./import/move.ts";
import {
  type Found,
  isAddOn,
  isForHooks,
  isOffer,
  isPlaced,
  isSkipped,
  type Placed,
  type Skipped,
} from "./import/offer.ts";
import { placeAddOns, placeInstructions } from "./import/place.ts";
import { Imports, inTarget, readRecord } from "./import/record.ts";
import { repeatedRules } from "./import/repeated.ts";
import { readTarget, type Target } from "./import/target.ts";
import { recordAsMoved, writeImports } from "./import/write.ts";
import { pickByNumber } from "./shared/input.ts";
import { asLibrary, configOf, libraryFor } from "./shared/workspace.ts";

export const HELP = `Usage: ai-superpower import [FILE... | URL[#REF]...] [options]

Copies rules, skills, MCP servers, subagents, and Claude's hooks and deny rules into your personal layer. FILE is an
agent's rules file, a skill's folder, a folder of either, .ruler/, .rulesync/, a project, a settings file, a hooks.json,
or an agents/ folder. URL is a git repo, and REF a branch, tag or commit. With neither, it finds what your agents have
at user level, and the rules that three or more of your projects repeat. On a terminal you pick from a list. A second
import updates the first.

  --to PLACE     personal (default), library or profile:NAME
  --root DIR     the projects to search (default: the dev root)
  --yes          take all that is listed, but replace no edit in the layer
  --pick LIST    take these numbers, with commas
  --move         also take the text out of its user-level source; --undo --global gives it back
  --update       fetch what came from git, show the changes, and ask
  --json         print one JSON document in place of the text

Exit status: 0 done, 1 something named was not read or was refused, 2 bad usage.`;

const FLAGS = {
  to: "string",
  root: "string",
  yes: "boolean",
  pick: "string",
  move: "boolean",
  update: "boolean",
  json: "boolean",
} as const;

type Flags = ReturnType<typeof parseFlags<typeof FLAGS>>[0];
/** One run. `picker` is there if the user is to be asked. */
type Session = { flags: Flags; library?: string; target: Target; picker?: typeof import("./import/picker.ts") };

/** What can be taken, and what can't. */
type Findings = { offers: Placed[]; skipped: Skipped[] };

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

/** What the agents have at user level, and the rules that projects repeat. */
function search(root: string | undefined, library: string | undefined, ours: string[]): Found[] {
  const home = homeFolder();
  const projects = projectsToSearch(root, library);
  const instructions = home ? readUserLevel(new Disk(), home, ours) : [];
  const addOns = home && library ? readUserAddOns(readForms(library), home) : [];
  const hooks = home ? readUsersHooksAndRules(home) : [];
  return [...instructions, ...addOns, ...hooks, ...repeatedRules(projects)];
}

async function readNamed(names: string[], library: string | undefined, ours: string[]): Promise<Found[]> {
  const disk = new Disk();
  const forms = library ? readForms(library) : undefined;
  function readPath(name: string): Found[] {
    const path = resolve(userFolder(), name);
    if (!disk.stat(path)) throw usageError(`${name} does not exist`);
    const found = readNamedAddOns(path, forms) ?? readNamedPlace(disk, path, ours);
    return found.length > 0 ? found : [{ origin: path, reason: "it has nothing that is not ours already" }];
  }
  const found: Found[] = [];
  for (const name of names) {
    const address = readAddress(name);
    found.push(...address ? await readRepo(address, forms) : readPath(name));
  }
  return found;
}

async function find({ flags, library, target }: Session, names: string[], layers: Layer[]): Promise<Found[]> {
  if (flags.update) {
    return await readUpdates(inTarget(readRecord(target), target), library ? readForms(library) : undefined);
  }
  // The files in these folders reach agents already.
  const ours = [...layers.map(({ path }) => path), target.folder];
  for (const [name, layer] of entriesIn(layers, "workflows")) {
    ours.push(resolveLinks(join(layer.path, "workflows", name, "SKILL.md")));
  }
  return names.length > 0 ? await readNamed(names, library, ours) : search(flags.root, library, ours);
}

function placeAll(found: Found[], { target, library }: Session, layers: Layer[]): Findings {
  // What goes into the library is for people who lack the personal layer.
  const layersInView = target.isLibrary ? layers.slice(0, 1) : layers;
  const entries = readRecord(target);
  const imports = new Imports(entries);
  const copies = found.filter(isOffer);
  const offers = joinTwins(copies, imports.mergedInto(copies));
  const results = [
    ...placeInstructions(
      offers.filter((offer) => !isAddOn(offer) && !isForHooks(offer)),
      target,
      layersInView,
      imports,
    ),
    ...placeAddOns(offers.filter(isAddOn), target, layersInView, imports),
    ...placeHooksAndRules(offers.filter(isForHooks), target, layersInView, library, entries),
    ...found.filter(isSkipped),
  ];
  return { offers: results.filter(isPlaced), skipped: results.filter(isSkipped) };
}

/** Brings the new text to the agents that are wired. */
function deliver(library: string, target: Target): void {
  const rebuilt = target.isLibrary ? generate(library, readAgentTable(library), true) : undefined;
  const { home, projects } = refresh(asLibrary(library), readConfig(library, []), true);
  for (const outcome of [rebuilt, home, ...projects]) {
    if (outcome?.error) printError(outcome.error);
  }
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
async function take(session: Session, { offers, skipped }: Findings): Promise<Placed[] | undefined> {
  const { flags, picker } = session;
  if (flags.yes) return offers.filter(({ caution }) => !caution);
  if (flags.pick) return pickByNumber(offers, flags.pick);
  if (!picker) return undefined;
  const picked = offers.length > 0 ? await picker.pick(offers) : [];
  // Ahead of the picker, these would scroll off.
  say(session, reasonLines("Skipped", skipped));
  const scripts = scriptLines(picked);
  if (scripts.length === 0) return picked;
  say(session, scripts);
  const goesOn = await picker.agrees("An import runs none of these, but an agent may. Import them?", true);
  return goesOn ? picked : [];
}

/** With --move, or if the user takes up the offer. Undefined if neither. */
async function move(session: Session, items: Placed[]): Promise<Moving | undefined> {
  const { flags, picker, library, target } = session;
  const mayOffer = picker !== undefined && !target.isProfile && library !== undefined && globalLibrary() === library;
  if (items.length === 0 || !(flags.move || mayOffer)) return undefined;
  const moving = prepareMove(library, items);
  const { movable } = moving;
  if (movable.length === 0) return flags.move ? moving : undefined;

  const offer = "Move it out of its old places, so that it loads once? A diff comes first.";
  const isWanted = flags.move || await picker!.agrees(offer, true);
  if (!isWanted) return undefined;
  show(session, ["", ...moveDiff(movable).map(forTerminal)]);
  say(session, trackedLines(moving));
  const isAgreed = !picker || await picker.agrees("Take this out, and keep a copy?", true);
  if (!isAgreed) return undefined;
  recordAsMoved(movable.map(({ item }) => item), target);
  return carryOutMove(library!, moving);
}

/** `taken` is undefined if there was no way to ask. */
function closingLines({ flags, target }: Session, offers: Placed[], taken?: Placed[], moving?: Moving): string[] {
  const moved = moving ? movedLines(moving) : [];
  const wouldMove = flags.move && !taken ? ["Nothing was moved. Add --yes for that"] : [];
  if (offers.length === 0) return ["There is nothing new to import", ...moved, ...wouldMove];
  if (!taken) return ["", "Nothing was written. Take them all with --yes, or some with --pick 1,2"];
  const twice = loadedTwice(moving ? taken.filter((offer) => !canMove(offer)) : taken);
  const advice = taken.length > 0 ? nextSteps(taken, target, twice) : [];
  return ["", `Imported ${taken.length} of ${offers.length} into ${shown(target.folder)}`, ...moved, ...advice];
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

function reportAsJson({ offers, skipped }: Findings, taken: Placed[], target: Target, moving?: Moving): object {
  const withReason = ({ origin, reason, items }: Skipped): Skipped => ({ origin, reason, items });
  const moved = moving?.movable.map(({ offer }) => offer.origin) ?? [];
  return {
    target: target.folder,
    found: offers.map(offerAsJson),
    imported: taken.map(({ path }) => path),
    skipped: skipped.map(withReason),
    twice: loadedTwice(taken).filter((path) => !moved.includes(path)),
    moved,
    left: moving?.kept.map(withReason) ?? [],
  };
}

function checkUsage(flags: Flags, names: string[], target: Target): void {
  if (flags.yes && flags.pick) throw usageError("--yes can't be combined with --pick");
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
  const asks = !flags.yes && !flags.pick && Deno.stdin.isTerminal() && hasScreen;
  const session: Session = { flags, library, target, picker: asks ? await import("./import/picker.ts") : undefined };

  const layers = library ? layersOf(asLibrary(library)) : [];
  const findings = placeAll(await find(session, names, layers), session, layers);
  const { offers, skipped } = findings;
  list(session, findings);

  const taken = await take(session, findings);
  const present = flags.pick ? [] : skipped.map((one) => one.present).filter((offer) => offer !== undefined);
  if (taken) writeImports(taken, present, target);
  if (library && taken?.length) deliver(library, target);
  const moving = taken && await move(session, [...taken, ...present].filter(canMove));
  const hasTriedToMove = taken !== undefined && (flags.move || moving !== undefined);
  const isHomeWired = library !== undefined && globalLibrary() === library;
  if (hasTriedToMove && isHomeWired) noteWhatStays(moving ?? { movable: [], kept: [] }, skipped);
  // What a project made up for may now be wired in the home folder.
  if (moving?.movable.length) deliver(library!, target);

  const isNamed = names.length > 0 || flags.update === true;
  const hasFailed = isNamed && skipped.some(({ isFault }) => isFault);
  if (flags.json) printJson({ ok: !hasFailed, ...reportAsJson(findings, taken ?? [], target, moving) });
  else say(session, closingLines(session, offers, taken, moving));
  return hasFailed ? 1 : 0;
}
