// Builds calls of Claude's tools from the arguments of another client's. Paths become absolute, as Claude's are.

import { absolute as fromFolder } from "../../lib/guard/paths.ts";
import { clientHome } from "./environment.ts";
import { asText, type Call, type Json } from "./event.ts";

export function absolute(cwd: string, path: unknown): string {
  const expanded = asText(path).replace(/^~(?=\/|$)/, clientHome);
  return fromFolder(expanded, cwd);
}

/** Empty if the client has named no file where its adapter looks for one. */
const filePath = (cwd: string, path: unknown): string => asText(path) && absolute(cwd, path);

export function quoted(word: string): string {
  return /^[\w./=:@+-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`;
}

export const call = (cwd: string, tool_name: string, tool_input: Json): Call => ({ tool_name, tool_input, cwd });
export const implied = (call: Call): Call => ({ ...call, isImplied: true });

export function bash(cwd: string, command: unknown, description?: unknown): Call {
  return call(cwd, "Bash", { command: asText(command), description });
}

export function read(cwd: string, path: unknown): Call {
  return call(cwd, "Read", { file_path: filePath(cwd, path) });
}

export function write(cwd: string, path: unknown, content: unknown): Call {
  return call(cwd, "Write", { file_path: filePath(cwd, path), content: asText(content) });
}

export function edit(cwd: string, path: unknown, before: unknown, after: unknown, everywhere?: unknown): Call {
  const change = { old_string: asText(before), new_string: asText(after), replace_all: everywhere === true };
  return call(cwd, "Edit", { file_path: filePath(cwd, path), ...change });
}

/** Claude has no tool that deletes. */
export function remove(cwd: string, path: unknown): Call {
  return bash(cwd, asText(path) && `rm -- ${quoted(absolute(cwd, path))}`);
}

export function grep(cwd: string, pattern: unknown, path?: unknown, glob?: unknown): Call {
  return call(cwd, "Grep", { pattern: asText(pattern), path: absolute(cwd, path), glob: asText(glob) || undefined });
}

export function glob(cwd: string, pattern: unknown, path?: unknown): Call {
  return call(cwd, "Glob", { pattern: asText(pattern), path: absolute(cwd, path) });
}

/** A tool that keeps its own name. If it takes a command, the guard checks that, since a client may add or rename a shell. */
export function otherTool(cwd: string, tool: string, args: Json): Call[] {
  const command = tool.startsWith("mcp__") ? "" : asText(args.command ?? args.cmd);
  return [call(cwd, tool, args), ...command ? [implied(bash(cwd, command))] : []];
}

/** The call with the client's `output`, under the keys that scripts for Claude look for. */
export function withResponse(call: Call, output: string): Call {
  const filePath = call.tool_input.file_path;
  const responses: Record<string, Json> = {
    Bash: { stdout: output, stderr: "", interrupted: false },
    Read: { type: "text", file: { filePath, content: output } },
    Write: { filePath, success: true },
    Edit: { filePath, success: true },
  };
  const isKnown = Object.hasOwn(responses, call.tool_name);
  return { ...call, tool_response: isKnown ? responses[call.tool_name] : { content: output } };
}
