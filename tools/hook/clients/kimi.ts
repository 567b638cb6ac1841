// Kimi Code. Its tools have Claude's names, with `path` for a file. Of an answer it takes only a refusal.

import { absolute, bash, call, edit, glob, grep, otherTool, read, write } from "../calls.ts";
import { type Adapter, type Call, type Json, jsonLine } from "../event.ts";
import { readerOf } from "./claude.ts";

function callsOf(cwd: string, tool: string, args: Json): Call[] {
  switch (tool) {
    case "Bash":
      return [bash(absolute(cwd, args.cwd), args.command, args.description)];
    case "Read":
    case "ReadMediaFile":
      return [read(cwd, args.path)];
    case "Write":
      return [args.mode === "append" ? edit(cwd, args.path, "", args.content) : write(cwd, args.path, args.content)];
    case "Edit":
      return [edit(cwd, args.path, args.old_string, args.new_string, args.replace_all)];
    case "Grep":
      return [grep(cwd, args.pattern, args.path, args.glob)];
    case "Glob":
      return [glob(cwd, args.pattern, args.path)];
    case "FetchURL":
      return [call(cwd, "WebFetch", args)];
    default:
      return otherTool(cwd, tool, args);
  }
}

export const kimi: Adapter = {
  read: readerOf(callsOf, "tool_output"),
  write({ block }) {
    const hookSpecificOutput = { permissionDecision: "deny", permissionDecisionReason: block };
    return block ? jsonLine({ hookSpecificOutput }) : "";
  },
  canAsk: () => false,
  hearsOnlyVerdicts: true,
};
