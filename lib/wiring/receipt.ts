// Keeps the receipt: what each path held before we changed it. An undo works from that.

import { basename, dirname, isAbsolute } from "node:path";
import {
  ABSENT,
  FINDERS_FILE,
  gitPaths,
  isExpected,
  isInside,
  kindAt,
  Obstacle,
  Plan,
  type Project,
  readReceipt,
  receiptPath,
  sameJson,
  type State,
  stateId,
  TEMP_FILE,
  textFile,
  withoutUs,
  write,
} from "../../apply.ts";
import { mentionsBlock } from "../formats/marked-block.ts";
import { sourcesFolder } from "../library/sources.ts";
import { ifPossible, permissionsOf } from "../system/files.ts";
import { ancestors } from "../system/paths.ts";
import { PRIVATE } from "../system/privacy.ts";
import { savedFolder } from "../system/saved-copy.ts";
import { readManifest } from "./manifest.ts";
import { SCRATCHPAD } from "./scratchpad-link.ts";
import { isLinkToWiring, isWiring, UNDOER } from "./unwire.ts";

/**
 * What an undo by receipt leaves in place: saved copies, the scratchpad, and in a project whatever
 * else is in its git folder. The copies of sources are ours alone, and need no record.
 */
function staysForGood(project: Project, name: string): boolean {
  if (project.isHome) return [savedFolder(project), sourcesFolder()].some((folder) => isInside(folder, name));
  return isAbsolute(name) || name === SCRATCHPAD;
}

/** A file is read without its mode, so an undo would not know one that was recorded with it. */
function asItIsRead(state: State): State {
  return state.kind === "file" ? { ...state, mode: undefined } : state;
}

/** A dotfile manager may have moved our wiring to a path that the receipt does not know. No undo should bring it back. */
function isOldWiring(onDisk: Plan, path: string, state: State): boolean {
  const manifest = readManifest(onDisk);
  return manifest.paths.length > 0 && (isWiring(state, manifest.targets) || isLinkToWiring(path, state, manifest));
}

function writeReceipt(plan: Plan): void {
  const { project } = plan;
  const receipt = readReceipt(project) ?? { version: 1, paths: {} };
  const onDisk = new Plan(project);
  const namesInGitFolder = new Map([...gitPaths(project)].map(([name, path]) => [path, name]));
  for (const [path, changes] of Map.groupBy(plan.changes, (change) => change.path)) {
    const name = namesInGitFolder.get(path) ?? path;
    const isLitter = basename(name) === TEMP_FILE || FINDERS_FILE.test(basename(name));
    if (isLitter || staysForGood(project, name)) continue;
    const now = changes[0].from;
    if (now.kind === "special") continue; // It was discarded unread, so no undo can bring it back.
    const isRecorded = Object.hasOwn(receipt.paths, name);
    let before = isRecorded ? withoutUs(onDisk, path, now, receipt.paths[name], UNDOER) : now;
    // A block that was edited can't be taken out. It is being written anew, and that one can.
    if (mentionsBlock(before)) before = withoutUs(plan, path, plan.look(path), { before: ABSENT, wrote: [] }, UNDOER);
    if (project.isHome && isOldWiring(onDisk, path, before)) before = ABSENT;
    // A file of the user's that we make private gets its mode back with its text.
    const changesMode = now.kind === "file" && changes.some(({ to }) => to.kind === "file" && to.mode !== undefined);
    if (before.kind === "file" && changesMode) {
      before = { ...before, mode: before.mode ?? permissionsOf(plan.absolute(path)) };
    }
    const states = [now, ...changes.map((change) => asItIsRead(change.to))];
    receipt.paths[name] = { before, wrote: states.map(stateId) };
    // A file of the user's that we have left for good is theirs to change. Until then the manifest still lists it.
    const isGivenBack = project.isHome && before.kind === "file" && sameJson(asItIsRead(before), states.at(-1));
    if (isGivenBack) delete receipt.paths[name];
  }
  storeReceipt(project, receipt);
}

function storeReceipt(project: Project, receipt: object): void {
  const folder = dirname(receiptPath(project));
  if (!["folder", "absent"].includes(kindAt(folder))) throw new Obstacle(`${folder} is not a folder`);
  write(folder, { kind: "folder" });
  const file = textFile(`${JSON.stringify(receipt)}\n`);
  write(receiptPath(project), { ...file, mode: PRIVATE }); // Old settings can hold secrets.
}

/** A set-up goes on without a receipt where none can be written. */
export function keepReceipt(plan: Plan): void {
  try {
    writeReceipt(plan);
  } catch (error) {
    if (!isExpected(error)) throw error;
    plan.warn(".", `no undo receipt was kept: ${error.message}`);
  }
}

/** Whether the receipt shows that a run has created `path`. */
export const wasCreatedByUs = (project: Project, path: string): boolean =>
  readReceipt(project)?.paths[path]?.before.kind === "absent";

/**
 * An export takes away each folder that it leaves empty. Where this machine's wiring keeps one alive, that falls to
 * the undo.
 */
export function leaveFoldersToUndo(plan: Plan): void {
  ifPossible(() => {
    const receipt = readReceipt(plan.project);
    if (!receipt) return;
    const removed = plan.changes.filter(({ path, to }) => to.kind === "absent" && !isAbsolute(path));
    const above = removed.flatMap(({ path }) => ancestors(dirname(path))).filter((folder) => folder !== ".");
    for (const folder of above) receipt.paths[folder] ??= { before: ABSENT, wrote: [stateId({ kind: "folder" })] };
    storeReceipt(plan.project, receipt);
  });
}
