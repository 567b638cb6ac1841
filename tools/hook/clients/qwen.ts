// Qwen Code. Its events and answers have Claude's form, with tools of its own.

import { absolute, bash, call, edit, glob, grep, otherTool, read, withResponse, write } from "../calls.ts";
import { type Adapter, asJson, asText, type Call, type Json } from "../event.ts";
import { claudeAnswer, keepingResult } from "./claude.ts";

const PERMISSION_MODES: Record<string, string> = { yolo: "bypassPermissions", auto_edit: "acceptEdits" };

function callsOf(cwd: string, tool: string, args: Json): Call[] {
  switch (tool) {
    case "run_shell_command":
    case "monitor":
      return [bash(absolute(cwd, args.directory), args.command, args.description)];
    case "read_file":
      return [read(cwd, args.file_path)];
    case "write_file":
      return [write(cwd, args.file_path, args.content)];
    case "edit":
      return [edit(cwd, args.file_path, args.old_string, args.new_string, args.replace_all)];
    case "notebook_edit":
      return [call(cwd, "NotebookEdit", { ...args, notebook_path: absolute(cwd, args.notebook_path) })];
    case "grep_search":
      return [grep(cwd, args.pattern, args.path, args.glob)];
    case "glob":
      return [glob(cwd, args.pattern, args.path)];
    case "web_fetch":
      return [call(cwd, "WebFetch", args)];
    case "agent":
      return [call(cwd, "Agent", args)];
    default:
      return otherTool(cwd, tool, args);
  }
}

export const qwen: Adapter = {
  read(input, _event, cwd) {
    const response = asJson(input.tool_response);
    const output = asText(response.returnDisplay) || asText(response.llmContent);
    const permission_mode = PERMISSION_MODES[asText(input.permission_mode)] ?? input.permission_mode;
    const calls = callsOf(cwd, asText(input.tool_name), asJson(input.tool_input));
    return { fields: { ...input, permission_mode }, calls: calls.map((each) => withResponse(each, output)) };
  },
  write: (answer, event) => claudeAnswer(keepingResult(answer, event), event),
  canAsk: () => true,
  namesProject: true,
  hearsOnlyVerdicts: true,
};
