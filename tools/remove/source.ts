// Takes a source out of the config, out of every agent, and off this machine.

import { asJson, Failure, type Outcome, print, printJson, withTilde } from "../../apply.ts";
import { type Source, sourceOf } from "../../lib/library/sources.ts";
import { ifPossible } from "../../lib/system/files.ts";
import { personalConfig, planListRemoval } from "../../steps/config-lists.ts";
import { outcomeFor } from "../../steps/sources.ts";
import { allOf } from "../../steps/sources/changes.ts";
import { planCopyRemoval, writeAtHome } from "../../steps/sources/copy.ts";
import { planPin } from "../../steps/sources/lock.ts";
import { type ChangeFlags, deliver, knownWarnings, type Place, show } from "../shared/deliver.ts";

export function removeSource(source: Source, place: Place, flags: ChangeFlags): number {
  const file = personalConfig();
  if (source.file !== file) {
    throw new Failure(
      `${source.file} names the source ${source.name}. Take it out there, or run \`disable ${source.name}\`.`,
      2,
    );
  }
  const isItsEntry = (entry: unknown): boolean => sourceOf(entry, file).name === source.name;

  const held = ifPossible(() => allOf(source, "remove")) ?? [];
  const outcome = { ...outcomeFor(source), changes: held, isWaiting: flags["dry-run"] };
  let agents: Outcome | undefined;
  if (!flags["dry-run"]) {
    const known = knownWarnings(place);
    writeAtHome((plan) => {
      planListRemoval(plan, "sources", isItsEntry);
      planListRemoval(plan, "disable", (entry) => String(entry).toLowerCase().split("/")[0] === source.name);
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
