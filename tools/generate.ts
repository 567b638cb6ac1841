// `generate`: rebuilds the library's always-on files and touches no project.

import { asJson, Failure, parseFlags, print, printJson, renderOutcome, userFolder } from "../apply.ts";
import { readAgentTable } from "../lib/agents/table.ts";
import { generate } from "../steps/upkeep/generated.ts";
import { libraryAround } from "./shared/workspace.ts";

export const FLAGS = { check: "boolean", json: "boolean" } as const;

export const HELP = `Usage: ai-superpower generate [--check] [--json]

Rebuilds .ai/generated/ from the root file and behavior/. Every set-up run does this too.

  --check   write nothing, and exit 1 if the files are stale`;

export function run(args: string[]): number {
  const [flags] = parseFlags(args, FLAGS, 0);
  const writes = !flags.check;
  const library = libraryAround(userFolder());
  const outcome = generate(library, readAgentTable(library), writes);
  if (outcome.error) throw new Failure(outcome.error);

  const isStale = !writes && outcome.changes.length > 0;
  if (flags.json) printJson({ ok: !isStale, library, changes: asJson(outcome).changes });
  else if (outcome.changes.length === 0) print("The generated files are up to date");
  else print(renderOutcome(outcome, writes).join("\n").trimStart());
  return isStale ? 1 : 0;
}
