// The tools of opencode, and of Kilo, which descends from it.

import { absolute, bash, call, edit, glob, grep, implied, otherTool, read, withResponse, write } from "../calls.ts";
import { type Adapter, asJson, asText, type Call, type Json } from "../event.ts";
import { patchCalls, patchCallsInShell } from "../patch.ts";
import { pluginAdapter } from "./plugin.ts";

function callsOf(cwd: string, tool: string, args: Json): Call[] {
  switch (tool) {
    case "bash": {
      const folder = absolute(cwd, args.workdir);
      return [bash(folder, args.command, args.description), ...patchCallsInShell(folder, args.command).map(implied)];
    }
    case "background_process":
      return otherTool(absolute(cwd, args.workdir), tool, args);
    case "read":
      return [read(cwd, args.filePath)];
    case "write":
      return [write(cwd, args.filePath, args.content)];
    case "edit":
      return [edit(cwd, args.filePath, args.oldString, args.newString, args.replaceAll)];
    case "apply_patch":
      return patchCalls(cwd, args.patchText);
    case "grep":
      return [grep(cwd, args.pattern, args.path, args.include)];
    case "glob":
      return [glob(cwd, args.pattern, args.path)];
    case "webfetch":
      return [call(cwd, "WebFetch", args)];
    case "task":
      return [call(cwd, "Agent", args)];
    default:
      return otherTool(cwd, tool, args);
  }
}

const asPlugin = pluginAdapter((input, cwd) => {
  const calls = callsOf(cwd, asText(input.tool_name), asJson(input.tool_input));
  return calls.map((each) => withResponse(each, asText(input.tool_response)));
});

export const opencode: Adapter = { ...asPlugin, forgetsContext: true };
