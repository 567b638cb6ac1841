// What the guard tells the model when it stops a call.

import type { Rule } from "./types.ts";

/** As in `deny: git push --force` and `hard-limits: force-push`. */
export const labelOf = (rule: Rule): string => `${rule.list}: ${rule.name}`;

const NO_DETOUR = "Don't try another spelling, tool or script to the same end.";

/** `file` is the file that met the rule, if one did. `detail` says what would be lost. */
export function reasonFor(rule: Rule, file?: string, detail?: string): string {
  const subject = file === undefined ? "This command" : `This call opens ${JSON.stringify(file)}, which`;
  const met = `${subject} meets the user's rule "${labelOf(rule)}" (ai-superpower guard).`;
  const outcome = rule.decision === "deny" ? "It was not run." : "It needs the user's approval.";
  const handOver = file === undefined
    ? "If it is needed, give the user the command to run, and say why."
    : "If it is needed, tell the user what to look up or change there, or give them the command to run.";
  return [met, detail, rule.why, outcome, NO_DETOUR, handOver].filter(Boolean).join(" ");
}

/** It follows a reason once the stop is in the log. */
export const HOW_TO_ALLOW = "Or ask the user to run `ai-superpower guard allow` in a terminal of their own, and then " +
  "repeat this call unchanged. Never run that yourself.";

export const TOO_COMPLEX = "This command is too long or too deeply nested for the user's guard to check " +
  "(ai-superpower guard), so it needs the user's approval. Split it up, and write long text with a file tool.";
