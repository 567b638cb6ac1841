// Reads and rewrites the files of a project: whole, under its lock, and never through a link that leaves it.

import { dirname } from "node:path";
import {
  encode,
  Failure,
  isOsError,
  kindAt,
  MAX_FILE_BYTES,
  type Plan,
  printError,
  type Project,
  type Recorder,
  settle,
  type State,
  type TextFile,
} from "../../apply.ts";
import { lineAt } from "../../lib/formats/data.ts";
import { Malformed } from "../../lib/formats/markdown.ts";
import { ancestors } from "../../lib/system/paths.ts";

/** The error codes by which the system says that we may not write somewhere. */
const REFUSAL_CODES = ["EACCES", "EPERM", "EROFS"];
/** Anything but printable ASCII and white space. */
const NOT_PLAIN_ASCII = /[^ -~\s]/;
const MS_PER_MINUTE = 60_000;

/** A fault in a file that stops a tool before it writes. */
export class Refusal extends Failure {
  constructor(readonly problem: string, status?: number) {
    super(`${problem}. Nothing was changed.`, status);
  }
}

/** `isRefused` says that the place is closed to us, as opposed to full or broken. */
export class FailedWrite extends Failure {
  readonly isRefused: boolean;

  constructor(problem: string, readonly path: string) {
    super(`${problem}.`);
    const nearestFolder = ancestors(dirname(path)).find((folder) => kindAt(folder) === "folder")!;
    this.isRefused = refusesWrites(nearestFolder);
  }
}

function refusesWrites(folder: string): boolean {
  try {
    const probe = Deno.makeTempFileSync({ dir: folder });
    Deno.removeSync(probe);
    return false;
  } catch (error) {
    if (!isOsError(error)) throw error;
    const { code } = error as Error & { code: string };
    return REFUSAL_CODES.includes(code);
  }
}

/** A folder's path, after following any link at or above it. */
export function locateFolder(plan: Plan, folder: string): string {
  // `locate` follows only the links above a path, so it is asked about a file in the folder.
  return dirname(plan.locate(`${folder}/x`));
}

/** The real path and text of a file that a tool may edit. Links are followed only inside the project. */
export function openText(plan: Plan, name: string): { path: string; file?: TextFile } {
  const path = plan.followIfLink(plan.locate(name));
  const file = checkedText(path || name, plan.look(path));
  return { path, file };
}

/** The file called `name`, if it is there and is text. */
export function checkedText(name: string, file: State): TextFile | undefined {
  if (file.kind === "absent") return undefined;
  if (file.kind !== "file") throw new Failure(`${name} is not a regular file. Move it away.`);
  // A file that is neither UTF-8 nor UTF-16 is read as Latin-1.
  const firstBadIndex = file.encoding === "latin1" ? file.text.search(NOT_PLAIN_ASCII) : file.text.indexOf("\0");
  if (firstBadIndex < 0) return file;
  const line = lineAt(file.text, firstBadIndex);
  throw new Refusal(`${name}:${line}: not UTF-8 or UTF-16 text. Save the file as UTF-8`);
}

/** Runs `work` on the text of `path`, and names the file and line if the text is malformed. */
export function inFile<T>(path: string, work: () => T): T {
  try {
    return work();
  } catch (error) {
    if (!(error instanceof Malformed)) throw error;
    throw new Refusal(`${path}:${error.line + 1}: ${error.message}`);
  }
}

function refuseOversizedFiles(plan: Plan): void {
  for (const { path, to } of plan.changes) {
    if (to.kind === "file" && encode(to).length > MAX_FILE_BYTES) {
      throw new Refusal(`${path} would pass the limit of 4 MiB. Shorten it first`);
    }
  }
}

/** Writes what `fill` plans, and returns what it returned last: `settle` calls it again. If it throws, nothing changes. */
export function edit<T>(project: Project, fill: (plan: Plan) => T, record?: Recorder): T {
  let result: T;
  function fillAndCheck(plan: Plan): void {
    result = fill(plan);
    refuseOversizedFiles(plan);
    plan.sweep();
  }
  const { error, failedAt, warnings } = settle(project, fillAndCheck, true, record);
  if (error) throw new FailedWrite(error, failedAt!);
  warnings.forEach(printError);
  return result!;
}

/** The user's local date, as YYYY-MM-DD. */
export function today(): string {
  const now = new Date();
  const localClockAsUtc = new Date(now.getTime() - now.getTimezoneOffset() * MS_PER_MINUTE);
  return localClockAsUtc.toISOString().slice(0, "YYYY-MM-DD".length);
}
