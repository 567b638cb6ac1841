// Droid. Its events and answers have Claude's form, with tools of its own.

import { bash, call, edit, glob, grep, otherTool, read, write } from "../calls.ts";
import { type Adapter, asJson, asList, type Call, type Json } from "../event.ts";
import { patchCalls } from "../patch.ts";
import { claudeAnswer, keepingResult, readerOf } from "./claude.ts";

function callsOf(cwd: string, tool: string, args: Json): Call[] {
  switch (tool) {
    case "Execute":
      return [bash(cwd, args.command, args.summary)];
    case "Read":
      return [read(cwd, args.file_path)];
    case "Create":
      return [write(cwd, args.file_path, args.content)];
    case "Edit":
    case "MultiEdit":
      return asList(args.changes ?? args).map(asJson)
        .map((change) => edit(cwd, args.file_path, change.old_str, change.new_str, change.change_all));
    case "ApplyPatch":
      return patchCalls(cwd, args.input ?? args.patch);
    case "Grep":
      return [grep(cwd, args.pattern, args.path, args.glob_pattern)];
    case "Glob":
      return [glob(cwd, asList(args.patterns).join(), args.folder)];
    case "FetchUrl":
      return [call(cwd, "WebFetch", args)];
    case "Task":
      return [call(cwd, "Agent", args)];
    default:
      return otherTool(cwd, tool.includes("___") ? `mcp__${tool.replace("___", "__")}` : tool, args);
  }
}

export const droid: Adapter = {
  read: readerOf(callsOf),
  write: (answer, event) => claudeAnswer(keepingResult(answer, event), event),
  canAsk: () => false,
  namesProject: true,
  hearsOnlyVerdicts: true,
};
