// Copilot in VS Code. Its events and answers have Claude's form, with tools of its own. This goes by its source, and has
// not been run in the editor.

import { absolute, bash, call, edit, glob, grep, implied, otherTool, quoted, read, write } from "../calls.ts";
import { type Adapter, asJson, asList, asText, type Call, type Json, jsonLine } from "../event.ts";
import { patchCalls } from "../patch.ts";
import { claudeAnswer, keepingResult, readerOf, sourceOf } from "./claude.ts";

export const isFromVsCode = (input: Json): boolean => "hook_event_name" in input && !("sessionId" in input);

const replacement = (cwd: string, args: Json): Call => edit(cwd, args.filePath, args.oldString, args.newString);

function commandOfTask({ command, args }: Json): string {
  return [asText(command), ...asList(args).map((word) => quoted(asText(word)))].join(" ");
}

function callsOf(cwd: string, tool: string, args: Json): Call[] {
  switch (tool) {
    case "run_in_terminal":
      return [bash(cwd, args.command, args.explanation)];
    case "create_and_run_task":
      return [call(cwd, tool, args), implied(bash(cwd, commandOfTask(asJson(args.task))))];
    case "read_file":
    case "view_image":
      return [read(cwd, args.filePath)];
    case "create_file":
      return [write(cwd, args.filePath, args.content)];
    case "replace_string_in_file":
      return [replacement(cwd, args)];
    case "multi_replace_string_in_file":
      return asList(args.replacements).map((each) => replacement(cwd, asJson(each)));
    case "insert_edit_into_file":
      return [edit(cwd, args.filePath, "", args.code)];
    case "edit_notebook_file": {
      const new_source = asList(args.newCode).join("\n");
      return [call(cwd, "NotebookEdit", { notebook_path: absolute(cwd, args.filePath), new_source })];
    }
    case "apply_patch":
      return patchCalls(cwd, args.input);
    case "grep_search":
      return [grep(cwd, args.query, ".", args.includePattern)];
    case "file_search":
      return [glob(cwd, args.query)];
    case "fetch_webpage":
      return [call(cwd, "WebFetch", args)];
    case "runSubagent":
      return [call(cwd, "Agent", args)];
    default:
      return otherTool(cwd, tool, args);
  }
}

const readEvent = readerOf(callsOf);

export const vsCode: Adapter = {
  read: (input, event, cwd) => readEvent({ ...input, source: sourceOf(input) }, event, cwd),
  write(answer, event) {
    if (event !== "Stop" || !answer.block) return claudeAnswer(keepingResult(answer, event), event);
    const hookSpecificOutput = { hookEventName: event, decision: "block", reason: answer.block };
    return jsonLine({ systemMessage: answer.warning, hookSpecificOutput });
  },
  canAsk: () => true,
};
