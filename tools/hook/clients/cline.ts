// Cline's tools. One call may hold a list of commands or files, and Cline accepts each list in several spellings.

import { bash, edit, grep, otherTool, quoted, read, withResponse, write } from "../calls.ts";
import { type Adapter, asJson, asList, asText, type Call, isJson } from "../event.ts";
import { patchCalls } from "../patch.ts";
import { pluginAdapter } from "./plugin.ts";

/** The list under the first of the `keys` that is there. Without one, the input is the list, or its only item. */
function itemsOf(input: unknown, ...keys: string[]): unknown[] {
  const lists = keys.map((key) => asJson(input)[key]);
  return asList(lists.find((list) => list !== undefined) ?? input);
}

function commandOf(item: unknown): string {
  if (!isJson(item)) return asText(item);
  const words = asList(item.args).map((word) => quoted(asText(word)));
  return [asText(item.command ?? item.cmd), ...words].join(" ");
}

function pathOf(item: unknown): unknown {
  return isJson(item) ? item.path ?? item.file_path ?? item.filePath : item;
}

function callsOf(cwd: string, tool: string, input: unknown): Call[] {
  const args = asJson(input);
  switch (tool) {
    case "run_commands":
      return itemsOf(input, "commands").map((item) => bash(cwd, commandOf(item)));
    case "read_files":
      return itemsOf(input, "files", "file_paths", "paths").map((item) => read(cwd, pathOf(item)));
    case "search_codebase":
      return itemsOf(input, "queries").map((query) => grep(cwd, query));
    case "editor": {
      const isWholeFile = !args.old_text && (args.insert_line ?? null) === null;
      return [isWholeFile ? write(cwd, args.path, args.new_text) : edit(cwd, args.path, args.old_text, args.new_text)];
    }
    case "apply_patch":
      return patchCalls(cwd, args.input ?? input);
    default:
      return otherTool(cwd, tool.includes("__") ? `mcp__${tool}` : tool, args);
  }
}

/** There is a result for each item of a list, or one for all. Claude tells no PostToolUse hook of a call that failed. */
export const cline: Adapter = pluginAdapter(({ tool_name, tool_input, tool_response }, cwd) => {
  return callsOf(cwd, asText(tool_name), tool_input).flatMap((each, index) => {
    const response = Array.isArray(tool_response) ? tool_response[index] : tool_response;
    const { success, result = response } = asJson(response);
    return success === false ? [] : [withResponse(each, asText(result))];
  });
});
