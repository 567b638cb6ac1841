// What is said of an event that can't be read or understood, as when a client has changed its form. It never passes in
// silence.

import type { HookEvent } from "../../lib/guard/active.ts";
import { type Adapter, type Answer, asText, type Call } from "./event.ts";

export const UNREADABLE = "is not JSON or is over 16 MiB.";
const UNKNOWN_FORM = "names no tool, command or file where one is expected. If the agent is new, update ai-superpower.";

/** The argument without which a call of each tool can't be judged. */
const ESSENTIAL = new Map([["Bash", "command"], ["Read", "file_path"], ["Write", "file_path"], ["Edit", "file_path"]]);

function isClear({ tool_name, tool_input, isImplied }: Call): boolean {
  const essential = ESSENTIAL.get(tool_name);
  return isImplied || asText(essential ? tool_input[essential] : tool_name) !== "";
}

/** The user and the model are told. Where neither would hear of it, the call is refused. */
export function unchecked(fault: string, event: HookEvent, adapter: Adapter): Answer {
  const warning = `ai-superpower: the guard and your hooks were off for this event, which ${fault}`;
  if (event !== "PreToolUse") return { warning };
  if (!adapter.hearsOnlyVerdicts) return { warning, context: warning };
  return { block: `ai-superpower: the guard can't check this call, whose event ${fault} Tell the user.` };
}

/** Nothing, if the adapter has found what it looks for. After a call that failed, it finds no calls. */
export function doubtAbout(calls: Call[], event: HookEvent, adapter: Adapter): Answer {
  if (event === "SessionStart" || event === "Stop") return {};
  const isUnderstood = calls.every(isClear) && (calls.length > 0 || event === "PostToolUse");
  return isUnderstood ? {} : unchecked(UNKNOWN_FORM, event, adapter);
}
