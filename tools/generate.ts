// `generate`: rebuilds the library's always-on files and touches no project.

import type { Host } from "../apply.ts";
import { libraryFor } from "./shared/workspace.ts";

export const HELP = `Usage: ai-superpower generate [--check] [--json]

Rebuilds .ai/generated/ from the root file and behavior/. Every set-up run does this too.

  --check   write nothing, and exit 1 if the files are stale`;

export function run(args: string[], host: Host): number {
  const [flags] = host.parseFlags(args, { check: "boolean", json: "boolean" }, 0);
  const library = libraryFor(host, host.userFolder());
  if (!library) throw host.usageError("no library found: run this in the library or in a linked project");
  const outcome = host.generate(library, host.readAgentTable(library), !flags.check);
  if (outcome.error) throw new host.Failure(outcome.error);
  const stale = flags.check === true && outcome.changes.length > 0;
  if (flags.json) host.printJson({ ok: !stale, library, changes: outcome.changes });
  else if (outcome.changes.length === 0) host.print("The generated files are up to date");
  else host.print(...host.renderOutcome(outcome, !flags.check).slice(1));
  return stale ? 1 : 0;
}
