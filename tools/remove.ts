// `remove`: takes a source out of the config, out of every agent, and off this machine.

import { join } from "node:path";
import { asJson, Failure, type Outcome, parseFlags, print, printJson, usageError, withTilde } from "../apply.ts";
import { configFileIn } from "../lib/library/config-values.ts";
import { ownConfig } from "../lib/library/config.ts";
import { namesIn, personalFolder } from "../lib/library/layers.ts";
import { sourceOf, sourcesFolder } from "../lib/library/sources.ts";
import { ifPossible } from "../lib/system/files.ts";
import { outcomeFor } from "../steps/sources.ts";
import { allOf } from "../steps/sources/changes.ts";
import { planCopyRemoval, writeAtHome } from "../steps/sources/copy.ts";
import { planEntryRemoval } from "../steps/sources/entry.ts";
import { planPin } from "../steps/sources/lock.ts";
import { deliver, knownWarnings, placeFor, show, sourceCalled } from "./shared/sources.ts";

export const HELP = `Usage: ai-superpower remove NAME [--dry-run] [--json]

Takes a source away: its entry in your config, its pin, all that it gave your agents, and its copy on this machine. A
local folder stays as it is.

  --dry-run    name what would go, and write nothing
  --root DIR   also update the projects in this dev root`;

export function run(args: string[]): number {
  const [flags, [name]] = parseFlags(args, {
    "dry-run": "boolean",
    "yes": "boolean",
    "root": "string",
    "json": "boolean",
  }, 1);
  if (!name) throw usageError("remove needs the name of a source");
  const place = placeFor(flags.root);
  const { sources } = ownConfig(place.library, []);
  const file = configFileIn(personalFolder()!) ?? join(personalFolder()!, "config.yaml");
  // A killed run, or an edit by hand, may have left the copy without an entry.
  const isLeftOver = namesIn(sourcesFolder()).includes(name) && !sources.some((source) => source.name === name);
  const source = isLeftOver ? sourceOf({ name, url: "gone:" }, file) : sourceCalled(name, sources);
  if (source.file !== file) {
    throw new Failure(
      `${source.file} names the source ${source.name}. Take it out there, or add it to disable in ${file}.`,
      2,
    );
  }

  const held = ifPossible(() => allOf(source, "remove")) ?? [];
  const outcome = { ...outcomeFor(source), changes: held, isWaiting: flags["dry-run"] };
  let agents: Outcome | undefined;
  if (!flags["dry-run"]) {
    const known = knownWarnings(place);
    writeAtHome((plan) => {
      if (!isLeftOver) planEntryRemoval(plan, source);
      planPin(plan, source, undefined);
    }, false);
    agents = deliver(place, known);
    // The copy goes last, so that no link is ever dead.
    outcome.warnings.push(...writeAtHome((plan) => planCopyRemoval(plan, source.name)));
  }
  if (flags.json) {
    printJson({
      ok: !agents?.error,
      dryRun: !agents,
      sources: [{ ...asJson(outcome), name: source.name }],
      agents: agents && asJson(agents),
    });
  } else {
    show(outcome);
    if (agents) show(agents);
    print("", agents ? `Removed ${source.name} from ${withTilde(file)}` : "Nothing was written.");
  }
  return agents?.error ? 1 : 0;
}
