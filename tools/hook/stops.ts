// What becomes of a call that the guard would stop: it passes if the user has just allowed it, and it goes into the log.

import type { Verdict } from "../../lib/guard/decide.ts";
import { describeCalls, idOf, logStop, type Stop, takeAllowance } from "../../lib/guard/log.ts";
import type { Call } from "./event.ts";

/** One event of an agent. Its `calls` are stopped or allowed together. `folder` is that of active.json. */
export type Attempt = { folder: string; agent: string; project: string; calls: Call[] };

/** "unlogged" is a stop too, but `guard allow` would find an earlier call in its place. */
export type Settled = "allowed" | "logged" | "unlogged";

async function log(
  { folder, agent, project, calls }: Attempt,
  rule: string,
  outcome: Stop["outcome"],
): Promise<boolean> {
  try {
    const call = describeCalls(calls.filter(({ tool_name, isImplied }) => !isImplied || tool_name === "Bash"));
    logStop(folder, { agent, project, cwd: calls[0].cwd, rule, outcome, call, id: await idOf(agent, calls) });
    return true;
  } catch {
    return false; // An allowance that is used up must still hold.
  }
}

export async function settleStop(
  attempt: Attempt,
  { rule }: Verdict,
  outcome: "refused" | "asked",
): Promise<Settled> {
  if (takeAllowance(attempt.folder, await idOf(attempt.agent, attempt.calls))) {
    await log(attempt, rule, "allowed");
    return "allowed";
  }
  return await log(attempt, rule, outcome) ? "logged" : "unlogged";
}
