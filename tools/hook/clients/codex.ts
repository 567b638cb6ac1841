// Codex. Its events have Claude's fields, and their `cwd` is the folder of the call itself.

import { bash, call, implied, otherTool, read, withResponse } from "../calls.ts";
import { clientHome, clientVariable } from "../environment.ts";
import { type Adapter, asJson, asText, type Call, type Json } from "../event.ts";
import { patchCalls, patchCallsInShell } from "../patch.ts";
import { claudeAnswer, keepingResult } from "./claude.ts";

/**
 * Codex takes a plain `apply_patch` out of the shell. That gets events of its own, and the shell call gets none after
 * it. So a patch is news to the user's hooks only when a shell call reports that it has applied one.
 */
function shellCalls(cwd: string, command: unknown, output: string): Call[] {
  const changes = patchCallsInShell(cwd, command);
  const wasApplied = output.includes("Success. Updated the following files");
  return [bash(cwd, command), ...wasApplied ? changes : changes.map(implied)];
}

function callsOf(cwd: string, tool: string, args: Json, output: string): Call[] {
  switch (tool) {
    case "Bash":
      return shellCalls(cwd, args.command, output);
    case "apply_patch":
      return patchCalls(cwd, args.command);
    case "view_image":
      return [read(cwd, args.path)];
    case "write_stdin":
      return [call(cwd, tool, args), implied(bash(cwd, args.chars))];
    default:
      return otherTool(cwd, tool, args);
  }
}

export const codex: Adapter = {
  read(input, _event, cwd) {
    const output = asText(input.tool_response);
    const calls = callsOf(cwd, asText(input.tool_name), asJson(input.tool_input), output);
    return { fields: input, calls: calls.map((each) => withResponse(each, output)) };
  },
  write(answer, event) {
    // Codex drops a whole answer, its refusal included, for one key that the event does not take.
    if (event === "PreToolUse" && answer.block) {
      return claudeAnswer({ block: answer.block, warning: answer.warning }, event);
    }
    if (event === "Stop") return claudeAnswer({ ...answer, context: undefined }, event);
    return claudeAnswer(keepingResult(answer, event), event);
  },
  settingsRun: () => [`${clientVariable("CODEX_HOME") ?? `${clientHome()}/.codex`}/hooks.json`],
  repeatsPatches: true,
  canAsk: () => false, // It would run the call.
};
