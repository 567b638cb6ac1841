// Reads and rewrites the files of a project: whole, under its lock, and never through a link that leaves it.

import {
  carryOut,
  encode,
  Failure,
  lock,
  MAX_FILE_BYTES,
  Plan,
  printError,
  type Project,
  type Recorder,
  type TextFile,
} from "../../apply.ts";
import { lineAt, Malformed } from "./markdown.ts";

/** A fault in a file that stops a tool before it writes. */
export class Refusal extends Failure {
  constructor(readonly problem: string, status?: number) {
    super(`${problem}. Nothing was changed.`, status);
  }
}

/** The real path and text of a file that a tool may edit. Links are followed only inside the project. */
export function openText(plan: Plan, name: string): { path: string; file?: TextFile } {
  const located = plan.locate(name);
  const path = plan.kind(located) === "link" ? plan.follow(located) : located;
  const file = plan.look(path);
  if (file.kind === "absent") return { path };
  if (file.kind !== "file") throw new Failure(`${path || name} is not a regular file. Move it away.`);
  const odd = file.text.search(file.encoding === "latin1" ? /[^ -~\s]/ : /\0/);
  if (odd < 0) return { path, file };
  const line = lineAt(file.text, odd);
  throw new Refusal(`${path}:${line}: not UTF-8 or UTF-16 text. Save the file as UTF-8`);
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

/** Lets `fill` plan under the project's lock, and then writes the plan. If `fill` throws, nothing changes. */
export function edit<T>(project: Project, fill: (plan: Plan) => T, record?: Recorder): T {
  using _lock = lock(project.commonDir);
  const plan = new Plan(project);
  const result = fill(plan);
  for (const { path, to } of plan.changes) {
    if (to.kind === "file" && encode(to).length > MAX_FILE_BYTES) {
      throw new Refusal(`${path} would pass the limit of 4 MiB. Shorten it first`);
    }
  }
  plan.sweep();
  const { warnings, error } = carryOut(plan, record);
  warnings.forEach(printError);
  if (error) throw new Failure(`${error}.`);
  return result;
}

/** The user's local date, as YYYY-MM-DD. */
export function today(): string {
  const now = new Date();
  return new Date(now.getTime() - now.getTimezoneOffset() * 60_000).toISOString().slice(0, 10);
}
