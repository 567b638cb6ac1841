// Reads and rewrites the files of a project: whole, under its lock, and never through a link that leaves it.

import type { Host, Plan, Project, TextFile } from "../../apply.ts";
import { lineAt, Malformed } from "./markdown.ts";

/** The real path and text of a file that a tool may edit. Links are followed only inside the project. */
export function openText(host: Host, plan: Plan, name: string): { path: string; file?: TextFile } {
  const located = plan.locate(name);
  const path = plan.kind(located) === "link" ? plan.follow(located) : located;
  const file = plan.look(path);
  if (file.kind === "absent") return { path };
  if (file.kind !== "file") throw new host.Failure(`${path || name} is not a regular file. Move it away.`);
  const odd = file.text.search(file.encoding === "latin1" ? /[^ -~\s]/ : /\0/);
  if (odd < 0) return { path, file };
  const line = lineAt(file.text, odd);
  throw new host.Failure(`${path}:${line}: not UTF-8 or UTF-16 text. Save the file as UTF-8. Nothing was changed.`);
}

/** Runs `work` on the text of `path`, and names the file and line if the text is malformed. */
export function inFile<T>(host: Host, path: string, work: () => T): T {
  try {
    return work();
  } catch (error) {
    if (!(error instanceof Malformed)) throw error;
    throw new host.Failure(`${path}:${error.line + 1}: ${error.message}. Nothing was changed.`);
  }
}

/** Lets `fill` plan under the project's lock, and then writes the plan. If `fill` throws, nothing changes. */
export function edit<T>(host: Host, project: Project, fill: (plan: Plan) => T, undoable = false): T {
  using _lock = host.lock(project.commonDir);
  const plan = new host.Plan(project);
  const result = fill(plan);
  for (const { path, to } of plan.changes) {
    if (to?.kind === "file" && host.encode(to).length > host.MAX_FILE_BYTES) {
      throw new host.Failure(`${path} would pass the limit of 4 MiB. Shorten it first. Nothing was changed.`);
    }
  }
  host.sweep(plan);
  const { changes, error } = host.carryOut(plan, undoable);
  for (const change of changes) if (!change.to) host.printError(change.message);
  if (error) throw new host.Failure(`${error}.`);
  return result;
}

/** The user's local date, as YYYY-MM-DD. */
export function today(): string {
  const now = new Date();
  return new Date(now.getTime() - now.getTimezoneOffset() * 60_000).toISOString().slice(0, 10);
}
