// pi's tools.

import { bash, edit, glob, grep, otherTool, read, withResponse, write } from "../calls.ts";
import { type Adapter, asJson, asList, asText, type Call, type Json } from "../event.ts";
import { pluginAdapter } from "./plugin.ts";

/** Several changes to one file are one Edit, so that a hook runs once for them. */
function editOf(cwd: string, path: string, args: Json): Call {
  const edits = asList(args.edits ?? args).map(asJson);
  const textOf = (key: string): string => edits.map((each) => asText(each[key])).join("\n");
  return edit(cwd, path, textOf("oldText"), textOf("newText"));
}

function callsOf(cwd: string, tool: string, args: Json): Call[] {
  const path = asText(args.path).replace(/^@/, ""); // pi drops the sign with which a user mentions a file.
  switch (tool) {
    case "bash":
      return [bash(cwd, args.command)];
    case "read":
      return [read(cwd, path)];
    case "write":
      return [write(cwd, path, args.content)];
    case "edit":
      return [editOf(cwd, path, args)];
    case "grep":
      return [grep(cwd, args.pattern, path, args.glob)];
    case "find":
      return [glob(cwd, args.pattern, path)];
    default:
      return otherTool(cwd, tool, args);
  }
}

export const pi: Adapter = pluginAdapter((input, cwd) => {
  const calls = callsOf(cwd, asText(input.tool_name), asJson(input.tool_input));
  return calls.map((each) => withResponse(each, asText(input.tool_response)));
});
