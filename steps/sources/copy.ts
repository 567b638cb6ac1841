// Keeps our copy of a source's repo, which the agents' links lead into.

import { dirname, join } from "node:path";
import {
  ABSENT,
  Failure,
  fingerprint,
  homeProject,
  isRecord,
  parseJson,
  type Plan,
  settle,
  type State,
  type TextFile,
  textFile,
} from "../../apply.ts";
import { namesIn } from "../../lib/library/layers.ts";
import { sourcesFolder } from "../../lib/library/sources.ts";
import { textIfReadable } from "../../lib/system/files.ts";
import { ancestors } from "../../lib/system/paths.ts";
import { saveCopy } from "../../lib/system/saved-copy.ts";
import { treeAt } from "../../lib/system/tree.ts";
import { keepReceipt } from "../../lib/wiring/receipt.ts";
import { type Stamp, STAMP_FILE } from "./lock.ts";

/** What Python and macOS leave in a folder. */
const LITTER = /(^|\/)(__pycache__\/|\.DS_Store$)/;
const OWNER_MAY_RUN = 0o100;
/** It hides the copies from any repo of dotfiles around them. */
const HIDE_ALL = textFile("*\n");

const mayRun = ({ mode = 0 }: { mode?: number }): boolean => (mode & OWNER_MAY_RUN) !== 0;

export function isSameFile(old: State | undefined, file: State | undefined): boolean {
  if (old?.kind !== "file" || file?.kind !== "file") return false;
  return old.text === file.text && old.encoding === file.encoding && mayRun(old) === mayRun(file);
}

/** Makes `folder` hold exactly `files`. */
export function planFiles(plan: Plan, folder: string, files: Map<string, TextFile>): void {
  const old = treeAt(folder);
  const wantedFolders = new Set([...files.keys()].flatMap((name) => ancestors(dirname(name))));
  for (const [name, { kind }] of [...old].reverse()) {
    const stays = kind === "folder" ? wantedFolders.has(name || ".") : kind === "file" && files.has(name);
    if (!stays) plan.put(join(folder, name), ABSENT);
  }
  for (const [name, file] of files) {
    if (isSameFile(old.get(name), file)) continue;
    const plainMode = old.has(name) ? 0o644 : undefined;
    plan.put(join(folder, name), { ...file, mode: mayRun(file) ? 0o755 : plainMode });
  }
}

/** Agents reach the copy through links, so a user or an agent may have edited it there. */
function keepEdits(plan: Plan, folder: string): void {
  const { hashes } = parseJson(textIfReadable(join(folder, STAMP_FILE)) ?? "") ?? {};
  if (!isRecord(hashes)) return;
  for (const [name, file] of treeAt(folder)) {
    if (file.kind !== "file" || name === STAMP_FILE || LITTER.test(name) || hashes[name] === fingerprint(file.text)) {
      continue;
    }
    const copy = saveCopy(plan, name, { ...file, mode: undefined });
    plan.warn(name, `${join(folder, name)} was edited here, and belongs in the source's repo. It is kept as ${copy}`);
  }
}

/** The stamp goes first and comes back last, so that a killed run leaves no copy that passes for whole. */
export function planCopy(plan: Plan, folder: string, files: Map<string, TextFile>, stamp: Stamp): void {
  const stampPath = join(folder, STAMP_FILE);
  keepEdits(plan, folder);
  plan.put(join(sourcesFolder(), ".gitignore"), HIDE_ALL);
  plan.put(stampPath, ABSENT);
  planFiles(plan, folder, files);
  const hashes = Object.fromEntries([...files].map(([name, { text }]) => [name, fingerprint(text)]));
  plan.put(stampPath, textFile(`${JSON.stringify({ ...stamp, hashes })}\n`));
}

/** Takes away the copy of one source, or else of all. */
export function planCopyRemoval(plan: Plan, name?: string): void {
  const all = sourcesFolder();
  const names = namesIn(all);
  for (const gone of names.filter((other) => other === (name ?? other))) {
    keepEdits(plan, join(all, gone));
    plan.put(join(all, gone, STAMP_FILE), ABSENT);
    planFiles(plan, join(all, gone), new Map());
  }
  if (names.every((other) => other === (name ?? other))) {
    plan.put(join(all, ".gitignore"), ABSENT);
    if (plan.kind(all) === "folder" && plan.leavesEmpty(all)) plan.put(all, ABSENT);
  }
}

/** Carries a plan out in the home folder, and returns its warnings. The config and the lock file outlast an undo. */
export function writeAtHome(fill: (plan: Plan) => void, isUndone = true): string[] {
  const { error, warnings } = settle(homeProject(), fill, true, isUndone ? keepReceipt : undefined);
  if (error) throw new Failure(`${error}. Mend that, and run again.`);
  return warnings;
}
