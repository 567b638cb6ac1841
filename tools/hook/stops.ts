// What becomes of a call that the guard would stop: it passes if the user has just allowed it, and it goes into the log.

import type { Verdict } from "../../lib/guard/decide.ts";
import {
  allowancePath,
  describeCalls,
  idOf,
  logStop,
  newAllowanceText,
  type Stop,
  takeAllowance,
} from "../../lib/guard/log.ts";
import { ADAPTERS } from "./clients/adapters.ts";
import type { Call } from "./event.ts";

/** One event of an agent. Its `calls` are stopped or allowed together. `folder` is that of active.json. */
export type Attempt = { folder: string; agent: string; project: string; calls: Call[] };

/** "unlogged" is a stop too, but `guard allow` would find an earlier call in its place. */
export type Settled = "allowed" | "logged" | "unlogged";

const isPatchInShell = ({ tool_name, isImplied }: Call): boolean => isImplied === true && tool_name !== "Bash";

async function log(
  { folder, agent, project, calls }: Attempt,
  rule: string,
  outcome: Stop["outcome"],
): Promise<boolean> {
  try {
    const call = describeCalls(calls.filter((each) => !isPatchInShell(each)));
    logStop(folder, { agent, project, cwd: calls[0].cwd, rule, outcome, call, id: await idOf(agent, calls) });
    return true;
  } catch {
    return false; // An allowance that is used up must still hold.
  }
}

/** Where the agent sends the patch of an allowed command once more, that is still the same call. */
async function allowRepeat({ folder, agent, calls }: Attempt): Promise<void> {
  const patch = calls.filter(isPatchInShell);
  if (patch.length === 0 || !ADAPTERS.get(agent)?.repeatsPatches) return;
  Deno.writeTextFileSync(allowancePath(folder, await idOf(agent, patch)), newAllowanceText(), { mode: 0o600 });
}

export async function settleStop(
  attempt: Attempt,
  { rule }: Verdict,
  outcome: "refused" | "asked",
): Promise<Settled> {
  if (takeAllowance(attempt.folder, await idOf(attempt.agent, attempt.calls))) {
    await allowRepeat(attempt);
    await log(attempt, rule, "allowed");
    return "allowed";
  }
  return await log(attempt, rule, outcome) ? "logged" : "unlogged";
}
