// Tells what an export may replace: what the last one wrote, for as long as nobody has edited it.

import { ABSENT, fingerprint, type Plan, type State } from "../../apply.ts";
import { exportBlockIn, isExportBlockEdited } from "../../lib/formats/export-block.ts";
import { withoutSpacing } from "../../lib/formats/fingerprinted-text.ts";
import { ifPossible } from "../../lib/system/files.ts";
import { type ExportRecord, NEXT_RECORD_PATH, readExportRecord } from "../../lib/wiring/export-record.ts";
import { readManifest } from "../../lib/wiring/manifest.ts";
import { isWiring } from "../../lib/wiring/unwire.ts";

/** What the record says of a file that has our block. */
export const BLOCK = "block";

const LINK_PREFIX = "-> ";

/** What the record says of a link or a whole file. Line ends and spacing are a checkout's or a formatter's affair. */
export function markOf(state: State): string | undefined {
  if (state.kind === "link") return LINK_PREFIX + state.target;
  return state.kind === "file" ? fingerprint(withoutSpacing(state.text)) : undefined;
}

/** An archive of the project, or a link's stand-in that git no longer tracks, is a file that holds the link's target. */
export function hasMark(state: State, mark: string | undefined): boolean {
  if (state.kind === "file" && mark === LINK_PREFIX + state.text) return true;
  return markOf(state) === mark;
}

/** Whether someone has changed our part of what is at a path since the last export. */
export function isEdited(now: State, mark: string): boolean {
  if (now.kind === "absent") return false;
  if (mark === BLOCK) return now.kind === "file" && isExportBlockEdited(now.text);
  return !hasMark(now, mark);
}

/** Whether a path holds a link of this machine's wiring, whose place the export takes. */
export function isOurWiring(plan: Plan, path: string): boolean {
  if (plan.kind(path) !== "link") return false;
  const { paths, targets } = readManifest(plan);
  return paths.includes(path) && isWiring(plan.look(path), targets);
}

/** The record of the project's export, with what a killed export has written since. */
export function exportSoFar(plan: Plan): ExportRecord | undefined {
  const last = readExportRecord(plan);
  const next = readExportRecord(plan, NEXT_RECORD_PATH);
  if (!next) return last;
  const paths = { ...last?.paths };
  for (const [path, mark] of Object.entries(next.paths)) {
    const now = ifPossible(() => plan.look(plan.locate(path))) ?? ABSENT;
    const isWritten = mark === BLOCK ? now.kind === "file" && Boolean(exportBlockIn(now.text)) : markOf(now) === mark;
    if (isWritten || now.kind === "absent") paths[path] = mark;
  }
  // Between --links and --real-files, a workflow's path is a folder for a while.
  const files = Object.entries(paths).filter(([path, mark]) =>
    !mark.startsWith(LINK_PREFIX) || plan.kind(path) !== "folder"
  );
  return { ...next, paths: Object.fromEntries(files) };
}
