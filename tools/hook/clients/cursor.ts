// Cursor. This goes by the source of its agent, and has not been run in the editor.

import { absolute, bash, call, grep, implied, otherTool, read, remove, write } from "../calls.ts";
import { clientHome } from "../environment.ts";
import { type Adapter, asList, type Call, joined, type Json, jsonLine } from "../event.ts";
import { keepingResult, projectSettings, readerOf } from "./claude.ts";

function callsOf(cwd: string, tool: string, args: Json): Call[] {
  switch (tool) {
    case "Shell":
      return [bash(absolute(cwd, args.cwd), args.command)];
    case "Read":
      return [read(cwd, args.file_path)];
    case "Write": // An edit arrives so too, with the whole new text.
      return [write(cwd, args.file_path, args.content)];
    case "Delete":
      return [call(cwd, tool, args), implied(remove(cwd, args.file_path))];
    case "Grep":
      return [grep(cwd, args.pattern, args.file_path, args.glob)];
    case "Fetch":
      return [call(cwd, "WebFetch", args)];
    default:
      return tool.startsWith("MCP:") ? [call(cwd, tool, args)] : otherTool(cwd, tool, args);
  }
}

const readEvent = readerOf(callsOf, "tool_output");

export const cursor: Adapter = {
  read(input, event, cwd) {
    // The event's own `cwd` is that of a shell call, and may be relative or empty.
    const [workspace = cwd] = asList(input.workspace_roots);
    return readEvent({ ...input, stop_hook_active: Number(input.loop_count) > 0 }, event, absolute(cwd, workspace));
  },
  write(answer, event) {
    const { block, context, warning } = keepingResult(answer, event);
    if (event === "Stop") return jsonLine({ followup_message: block });
    if (block) return jsonLine({ permission: "deny", user_message: block, agent_message: block });
    // It shows the user nothing, so the model gets the warning.
    return jsonLine({ additional_context: joined(context, warning) });
  },
  canAsk: () => false, // It would run the call.
  namesProject: true,
  settingsRun: (project) => [`${clientHome()}/.claude/settings.json`, ...projectSettings(project)],
};
