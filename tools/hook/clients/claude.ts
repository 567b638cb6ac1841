// Claude Code. Its events are in the program's own form already, and several other clients have copied that form.

import type { HookEvent } from "../../../lib/guard/active.ts";
import { call, otherTool, withResponse } from "../calls.ts";
import { clientHome, clientVariable } from "../environment.ts";
import { type Adapter, type Answer, asJson, asText, type Call, joined, type Json, jsonLine } from "../event.ts";

function permission({ block, ask }: Answer): Json {
  if (block) return { permissionDecision: "deny", permissionDecisionReason: block };
  if (ask) return { permissionDecision: "ask", permissionDecisionReason: ask };
  return {};
}

export function claudeAnswer(answer: Answer, event: HookEvent): string {
  const { block, context, warning, halt, updatedInput } = answer;
  const output: Json = { systemMessage: warning };
  const specific: Json = { additionalContext: context };
  if (halt) Object.assign(output, { continue: false, stopReason: halt });
  if (event === "PreToolUse") Object.assign(specific, permission(answer), { updatedInput });
  else if (block) Object.assign(output, { decision: "block", reason: block });
  if (jsonLine(specific) !== "") output.hookSpecificOutput = { hookEventName: event, ...specific };
  return jsonLine(output);
}

/** Where Claude adds an objection to a tool's result, other clients would put it in the result's place. */
export function keepingResult(answer: Answer, event: HookEvent): Answer {
  if (event !== "PostToolUse") return answer;
  return { ...answer, block: undefined, context: joined(answer.block, answer.context) };
}

/** Reads an event that has Claude's fields and the client's own tools. `outputKey` has the text of a call's result. */
export function readerOf(
  callsOf: (cwd: string, tool: string, args: Json) => Call[],
  outputKey: string = "tool_response",
): Adapter["read"] {
  return (input, _event, cwd) => {
    const calls = callsOf(cwd, asText(input.tool_name), asJson(input.tool_input));
    return { fields: input, calls: calls.map((each) => withResponse(each, asText(input[outputKey]))) };
  };
}

/** How a session began, in Claude's word, for Copilot's. */
export const sourceOf = ({ source }: Json): unknown => source === "new" ? "startup" : source;

export function projectSettings(project: string): string[] {
  return [`${project}/.claude/settings.json`, `${project}/.claude/settings.local.json`];
}

export const claude: Adapter = {
  read(input, _event, cwd) {
    const [tool, args] = [asText(input.tool_name), asJson(input.tool_input)];
    const calls = tool === "Bash" ? [call(cwd, tool, args)] : otherTool(cwd, tool, args);
    return { fields: input, calls: calls.map((each) => ({ ...each, tool_response: input.tool_response })) };
  },
  write: claudeAnswer,
  canAsk: () => true,
  namesProject: true,
  takesUpdatedInput: true,
  settingsRun(project) {
    const folder = clientVariable("CLAUDE_CONFIG_DIR") ?? `${clientHome()}/.claude`;
    return [`${folder}/settings.json`, ...projectSettings(project)];
  },
};
