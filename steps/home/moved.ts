// What `import --move` takes out of the home folder: the saved copies, the list of them in moved.json, and the way back.

import { basename, dirname, isAbsolute, join, relative } from "node:path";
import {
  ABSENT,
  fingerprint,
  homeManifestPath,
  isInside,
  isRecord,
  kindAt,
  Obstacle,
  parseJson,
  pathList,
  type Plan,
  type Project,
  sameJson,
  type State,
  TEMP_FILE,
  textAt,
  type TextFile,
  textFile,
} from "../../apply.ts";
import { Disk } from "../../lib/agents/loading/disk.ts";
import { withoutBlock } from "../../lib/formats/marked-block.ts";
import { checkedRecord } from "../../lib/formats/record.ts";
import { namesIn, personalFolder } from "../../lib/library/layers.ts";
import { ancestors } from "../../lib/system/paths.ts";
import { savedFolder } from "../../lib/system/saved-copy.ts";
import { type Tree, treeAt } from "../../lib/system/tree.ts";
import { inRealFolder, readHomeManifest } from "../../lib/wiring/home-manifest.ts";
import { scopeOf } from "../../lib/wiring/scope.ts";
import { removeWiring } from "../../lib/wiring/unwire.ts";

const VERSION = 1;
/** The parts of a layer that agents are given. */
const LAYER_PARTS = [
  "ai-root-instructions.md",
  "instructions",
  "rules",
  "workflows",
  "skills",
  "agents",
  "profiles",
  "mcp.json",
];
const IN_WORKFLOW = /^(workflows\/[^/]+)\/.*/s;
const ANY_FILE = /^/;
/** An agent's one file of rules, to which people and agents append. */
const MAIN_RULES_FILE = /^([A-Z]+|copilot-instructions|global_rules)\.md$/;

/** A file, link or folder that goes. A file that `staysEmpty` loses only its text. */
export type Removal = { path: string; staysEmpty?: boolean };
/** A move is `unfinished` until the agents are known to get our copy in its place. */
type Move = { path: string; copy: string; unfinished?: true };
/** `layer` has a fingerprint of each file that the personal layer had when the originals were moved. */
export type Moves = { moves: Move[]; layer: Record<string, string> };

const listPath = (home: Project): string => join(dirname(homeManifestPath(home)), "moved.json");
const leftPath = (home: Project): string => join(dirname(homeManifestPath(home)), "left.json");
export const copiesFolder = (home: Project): string => join(savedFolder(home), "moved");

/** Both lists tell of files that may be private. */
const privateFile = (text: string): TextFile => ({ ...textFile(text), mode: 0o600 });

function isMove(move: unknown): boolean {
  return isRecord(move) && typeof move.path === "string" && typeof move.copy === "string";
}

export function readMoves(home: Project): Moves {
  const path = listPath(home);
  const text = textAt(path);
  if (text === undefined) return { moves: [], layer: {} };
  return checkedRecord(path, parseJson(text), {
    version: VERSION,
    isSound: ({ moves, layer }) => Array.isArray(moves) && moves.every(isMove) && isRecord(layer),
    remedy: `Put back what you want from ${copiesFolder(home)}, and delete that file`,
  });
}

function putMoves(plan: Plan, { moves, layer }: Moves): void {
  const text = `${JSON.stringify({ version: VERSION, moves, layer }, null, 2)}\n`;
  plan.put(listPath(plan.project), moves.length > 0 ? privateFile(text) : ABSENT);
}

function planTreeRemoval(plan: Plan, top: string): void {
  for (const name of [...treeAt(top).keys()].reverse()) plan.put(join(top, name), ABSENT);
}

function layerFingerprints(): Record<string, string> {
  const layer = personalFolder();
  if (!layer) return {};
  const disk = new Disk();
  const parts = namesIn(layer).filter((name) => LAYER_PARTS.includes(name)).map((name) => join(layer, name));
  const files = parts.flatMap((path) => disk.has(path) ? [path] : disk.filesUnder(path, ANY_FILE));
  return Object.fromEntries(files.map((path) => [relative(layer, path), fingerprint(disk.read(path)?.text ?? "")]));
}

// ── Taking out ──────────────────────────────────────────────────────────────────────────────────

/** Throws if something there may not be changed. */
export function checkRemovable(plan: Plan, { path }: Removal): void {
  for (const name of treeAt(path).keys()) {
    const objection = scopeOf(plan).objection(plan, join(path, name));
    if (objection) throw new Obstacle(objection);
  }
}

/** The numbered folders that hold no copy yet. */
function* freeFolders(plan: Plan): Generator<string, never> {
  const folder = copiesFolder(plan.project);
  for (let number = 1;; number++) {
    const numbered = join(folder, String(number));
    if (!plan.has(numbered)) yield numbered;
  }
}

function planCopy(plan: Plan, { path, copy }: Move): void {
  const folder = copiesFolder(plan.project);
  if (!plan.has(folder)) plan.put(folder, { kind: "folder", mode: 0o700 });
  for (const [name, state] of treeAt(path)) {
    const isWholeFile = name === "" && state.kind === "file";
    plan.put(join(copy, name), isWholeFile ? { ...state, text: withoutBlock(state.text) } : state);
  }
}

/** The list and the copies are written before anything goes. `inLayer` are the places that hold the text now. */
export function planTakeOut(plan: Plan, removals: Removal[], inLayer: string[]): void {
  const { moves, layer } = readMoves(plan.project);
  const isFirstMove = moves.length === 0;
  const places = new Set(inLayer);
  const personal = personalFolder();
  for (const [name, print] of Object.entries(layerFingerprints())) {
    const isMovedNow = ancestors(join(personal!, name)).some((path) => places.has(path));
    if (isFirstMove || isMovedNow) layer[name] ??= print;
  }
  const folders = freeFolders(plan);
  const added = removals.map(({ path }): Move => {
    return { path, copy: join(folders.next().value, basename(path)), unfinished: true };
  });
  putMoves(plan, { moves: [...moves, ...added], layer });
  for (const move of added) planCopy(plan, move);
  for (const { path, staysEmpty } of removals) {
    if (staysEmpty) plan.put(path, textFile(""));
    else planTreeRemoval(plan, path);
  }
}

export function planFinishMoves(plan: Plan): void {
  const { moves, layer } = readMoves(plan.project);
  putMoves(plan, { moves: moves.map(({ path, copy }) => ({ path, copy })), layer });
}

// ── What stays ──────────────────────────────────────────────────────────────────────────────────

/** Why a move left each source, by its path. It is only advice, so a damaged file counts as empty. */
export function readLeft(home: Project): Map<string, string> {
  const entries = Object.entries(parseJson(textAt(leftPath(home)) ?? "{}") ?? {});
  return new Map(entries.filter((entry): entry is [string, string] => typeof entry[1] === "string"));
}

export function planLeft(plan: Plan, reasons: Map<string, string>, moved: string[]): void {
  const all = new Map([...readLeft(plan.project), ...reasons]);
  const left = [...all].filter(([path]) => isAbsolute(path) && !moved.includes(path) && kindAt(path) !== "absent");
  const text = `${JSON.stringify(Object.fromEntries(left), null, 2)}\n`;
  plan.put(leftPath(plan.project), left.length > 0 ? privateFile(text) : ABSENT);
}

// ── Giving back ─────────────────────────────────────────────────────────────────────────────────

/** Whether `original` can take the place of `now` with nothing lost. */
function mayGiveWay(now: State, original: State): boolean {
  if (now.kind === "absent") return true;
  if (now.kind === "file" && original.kind === "file") return now.text === "" || now.text === original.text;
  if (now.kind === "folder") return original.kind === "folder";
  return sameJson(now, original);
}

function checkMayGiveBack(plan: Plan, top: string, original: Tree): void {
  if (original.size === 0) throw new Obstacle("its copy is gone");
  if (!plan.has(top)) return;
  for (const [name, state] of original) {
    if (!mayGiveWay(plan.look(join(top, name)), state)) {
      throw new Obstacle("it has been changed since. Copy back what you want");
    }
  }
}

function planGiveBack(plan: Plan, { path, copy, unfinished }: Move): void {
  const top = inRealFolder(path);
  const original = new Map([...treeAt(copy)].filter(([name]) => basename(name) !== TEMP_FILE));
  // The move was killed before it made the copy, so it has not touched the original.
  if (unfinished && original.size === 0) return;
  plan.discard(join(dirname(top), TEMP_FILE));
  const [was, now] = [original.get(""), plan.look(top)];
  const isRulesFile = MAIN_RULES_FILE.test(basename(path)) && !unfinished && was?.kind === "file" &&
    now.kind === "file";
  if (isRulesFile && !mayGiveWay(now, was) && now.encoding === was.encoding) {
    const lineBreak = was.text.includes("\r\n") ? "\r\n" : "\n";
    const text = now.text.includes(was.text)
      ? now.text
      : was.text + (was.text.endsWith("\n") ? "" : lineBreak) + now.text;
    return plan.put(top, { ...was, text }, `gave back ${path}, with what you have written there since`);
  }
  checkMayGiveBack(plan, top, original);
  for (const [name, state] of original) {
    const entry = join(top, name);
    const isFolderAlready = state.kind === "folder" && plan.has(entry);
    if (!isFolderAlready) plan.put(entry, state, name === "" ? `gave back ${path}` : "");
  }
}

function planCopyRemoval(plan: Plan, { copy }: Move): void {
  const numbered = dirname(copy);
  if (dirname(numbered) === copiesFolder(plan.project)) planTreeRemoval(plan, numbered);
}

/** Takes back the unfinished moves of `paths`, or else all of them. Our wiring gives way to an original. */
export function planPutBack(plan: Plan, paths?: string[]): void {
  const { moves, layer } = readMoves(plan.project);
  const manifest = readHomeManifest(plan);
  const wanted = moves.filter(({ path, unfinished }) => unfinished && (paths?.includes(path) ?? true));
  const tops = new Set(wanted.map(({ path }) => path));
  for (const path of manifest.paths) {
    if (ancestors(path).some((above) => tops.has(above))) removeWiring(plan, path, manifest);
  }
  const givenBack = new Set<Move>();
  for (const move of wanted) {
    plan.attempt(move.path, `${move.path} was not given back from ${move.copy}`, () => {
      planGiveBack(plan, move);
      givenBack.add(move);
    });
    delete move.unfinished;
  }
  for (const move of givenBack) planCopyRemoval(plan, move);
  putMoves(plan, { moves: moves.filter((move) => !givenBack.has(move)), layer });
}

function tellOfAdditions(plan: Plan, before: Moves["layer"]): void {
  const changed = Object.entries(layerFingerprints()).filter(([name, print]) => before[name] !== print);
  const items = new Set(changed.map(([name]) => name.replace(IN_WORKFLOW, "$1")));
  if (items.size === 0) return;
  const layer = personalFolder()!;
  plan.warn(layer, `the originals lack what was added or changed in ${layer} since the move: ${pathList([...items])}`);
}

/** A copy goes once its original is back. `isOurFolder` tells of the folders above our own that a run has made. */
export function planUndoMoves(plan: Plan, { moves, layer }: Moves, isOurFolder: (folder: string) => boolean): void {
  if (moves.length === 0 && !plan.has(leftPath(plan.project))) return;
  const givenBack: Move[] = [];
  for (const move of moves) {
    const first = givenBack.find(({ path }) => path === move.path);
    if (first && !sameJson([...treeAt(first.copy)], [...treeAt(move.copy)])) {
      plan.warn(
        move.path,
        `${move.path} gets its first original back. What it held at a later move is in ${move.copy}`,
      );
      continue;
    }
    plan.attempt(move.path, `${move.path} was not given back from ${move.copy}`, () => {
      planGiveBack(plan, move);
      givenBack.push(move);
    });
  }
  if (moves.length > 0) tellOfAdditions(plan, layer);
  plan.discard(leftPath(plan.project));
  plan.discard(listPath(plan.project));
  for (const move of givenBack) planCopyRemoval(plan, move);

  const stateFolder = dirname(listPath(plan.project));
  for (const folder of ancestors(copiesFolder(plan.project)).filter((path) => kindAt(path) !== "absent")) {
    const mayGo = kindAt(folder) === "folder" && (isInside(stateFolder, folder) || isOurFolder(folder));
    if (!mayGo || !plan.leavesEmpty(folder)) return;
    plan.put(folder, ABSENT);
  }
}
