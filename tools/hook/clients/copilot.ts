// Copilot CLI. It has its own fields and tools, and runs the hooks of a project's Claude settings by itself.

import { isWithin } from "../../../lib/guard/paths.ts";
import { bash, call, edit, glob, grep, implied, otherTool, read, withResponse, write } from "../calls.ts";
import { clientHome, clientVariable } from "../environment.ts";
import { type Adapter, asJson, asList, asText, type Call, type Json, jsonIn, jsonLine } from "../event.ts";
import { textOfSettings } from "../matching.ts";
import { patchCalls, patchCallsInShell } from "../patch.ts";
import { keepingResult, projectSettings, sourceOf } from "./claude.ts";

function searchedPaths({ paths, path }: Json): unknown[] {
  const named = asList(paths ?? path);
  return named.length > 0 ? named : ["."];
}

function callsOf(cwd: string, tool: string, args: Json): Call[] {
  switch (tool) {
    case "bash":
      return [bash(cwd, args.command, args.description), ...patchCallsInShell(cwd, args.command).map(implied)];
    case "write_bash":
      return [call(cwd, tool, args), implied(bash(cwd, args.input))];
    case "view":
      return [read(cwd, args.path)];
    case "create":
      return [write(cwd, args.path, args.file_text)];
    case "edit":
    case "str_replace":
    case "insert":
      return [edit(cwd, args.path, args.old_str, args.new_str)];
    case "str_replace_editor":
      return callsOf(cwd, asText(args.command), { ...args, command: undefined });
    case "apply_patch":
      return patchCalls(cwd, args.input ?? args.patch);
    case "grep":
    case "rg":
      return searchedPaths(args).map((path) => grep(cwd, args.pattern, path, args.glob));
    case "glob":
      return searchedPaths(args).map((path) => glob(cwd, args.pattern, path));
    case "web_fetch":
      return [call(cwd, "WebFetch", args)];
    case "task":
      return [call(cwd, "Agent", args)];
    default:
      return otherTool(cwd, tool, args);
  }
}

/** They come as an object, as its JSON, or as the bare text of a patch. */
function argumentsOf({ toolArgs }: Json): Json {
  if (typeof toolArgs !== "string") return asJson(toolArgs);
  return jsonIn(toolArgs) ?? { input: toolArgs };
}

/** Only then does it run a project's hooks. Trust for one session leaves no record, so a hook may run twice there. */
function isTrusted(project: string): boolean {
  const folder = clientVariable("COPILOT_HOME") ?? `${clientHome()}/.copilot`;
  const withoutComments = textOfSettings(`${folder}/config.json`).replace(/^\s*\/\/.*/gm, "");
  return asList(jsonIn(withoutComments)?.trustedFolders).some((trusted) => isWithin(project, asText(trusted)));
}

export const copilot: Adapter = {
  read(input, _event, cwd) {
    const fields = {
      session_id: input.sessionId,
      transcript_path: input.transcriptPath,
      source: sourceOf(input),
      stop_hook_active: input.stop_hook_active,
    };
    const output = asText(asJson(input.toolResult).textResultForLlm);
    const calls = callsOf(cwd, asText(input.toolName), argumentsOf(input));
    return { fields, calls: calls.map((each) => withResponse(each, output)) };
  },
  write(answer, event) {
    const { block, ask, context, warning } = keepingResult(answer, event);
    const output: Json = { additionalContext: context };
    if (block && event === "Stop") Object.assign(output, { decision: "block", reason: block });
    else if (block) Object.assign(output, { permissionDecision: "deny", permissionDecisionReason: block });
    else if (ask) Object.assign(output, { permissionDecision: "ask", permissionDecisionReason: ask });
    const shown = warning ? jsonLine({ type: "progress", message: warning }) : "";
    return shown + jsonLine(output);
  },
  canAsk: () => true,
  namesProject: true,
  settingsRun: (project) => isTrusted(project) ? projectSettings(project) : [],
};
