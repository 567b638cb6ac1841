// `guard allow`: lets the last stopped call pass once.

import { dirname, join } from "node:path";
import {
  Failure,
  homeProject,
  paint,
  Plan,
  print,
  printable,
  printJson,
  settle,
  textAt,
  textFile,
  withTilde,
} from "../../apply.ts";
import { rulesForBackstops } from "../../lib/guard/active.ts";
import { backstopsOf } from "../../lib/guard/backstops.ts";
import { allowancePath, ALLOWED_MINUTES, isFresh, newAllowanceText, type Stop } from "../../lib/guard/log.ts";
import { labelOf } from "../../lib/guard/wording.ts";
import { PRIVATE } from "../../lib/system/privacy.ts";
import { isYes, terminal } from "../../lib/system/terminal.ts";
import { hooksFolder, readActiveHooks } from "../../steps/home/active-hooks.ts";
import { headingOf, loggedStops, withoutId } from "./log.ts";

type Flags = { yes?: boolean; "dry-run"?: boolean; json?: boolean };

/** What to say if the rule that stopped the call is a native rule of that agent too. */
function nativeRuleNote({ agent, rule }: Stop): string | undefined {
  const active = readActiveHooks(new Plan(homeProject()));
  if (!active) return undefined;
  const rules = rulesForBackstops(active).rules.filter((each) => labelOf(each) === rule);
  const { codex_rules, gemini_policy } = backstopsOf({ rules });
  const isNative = (agent === "codex" && codex_rules.length > 0) || (agent === "gemini" && gemini_policy.length > 0);
  if (!isNative) return undefined;
  return `${agent} also has "${rule}" as a native rule, which no allowance lifts. That still refuses a call that is ` +
    "spelt as the rule is, so you may have to make this one yourself.";
}

/** It also clears away the allowances that have run out. */
function planAllowance(plan: Plan, { id }: Stop): void {
  const path = allowancePath(hooksFolder(plan.project), id);
  const names = [...plan.list(dirname(path)).keys()].filter((name) => name.startsWith("allowed-"));
  for (const other of names.map((name) => join(dirname(path), name))) {
    if (other !== path && !isFresh(textAt(other) ?? "")) plan.discard(other);
  }
  plan.put(path, { ...textFile(newAllowanceText()), mode: PRIVATE });
}

function linesOf(stop: Stop, note: string | undefined): string[] {
  const call = stop.call.split("\n").map((line) => `  ${printable(line)}`);
  const folder = stop.cwd === stop.project ? [] : [`In ${printable(withTilde(stop.cwd))}:`];
  return [paint("bold", headingOf(stop)), ...folder, ...call, "", ...note ? [paint("yellow", printable(note))] : []];
}

export function allow(flags: Flags): number {
  const stop = loggedStops().findLast(({ outcome }) => outcome !== "allowed");
  if (!stop) throw new Failure("the guard has stopped no call, so there is none to allow.", 1);
  const note = nativeRuleNote(stop);
  if (!flags.json) print(...linesOf(stop, note));

  // Another agent may have been stopped since the one that the user has in mind.
  const ask = flags.yes || flags.json ? undefined : terminal(false);
  const isAllowed = !flags["dry-run"] && (!ask || isYes(ask("Let this call pass once? [y/N]")));
  const { error } = isAllowed ? settle(homeProject(), (plan) => planAllowance(plan, stop), true) : {};
  if (error) throw new Failure(`${error}. Mend that, and run again.`, 1);

  if (flags.json) printJson({ ok: true, allowed: isAllowed, stop: withoutId(stop), nativeRule: note !== undefined });
  else if (!isAllowed) print("Nothing was allowed.");
  else {print(
      `The guard lets ${
        printable(stop.agent)
      } make this call once, within ${ALLOWED_MINUTES} minutes. Tell it to try again.`,
    );}
  return 0;
}
