// Gemini CLI. It has its own names for events and tools, and can ask only in its interactive UI.

import { ifThere } from "../../../lib/guard/paths.ts";
import { absolute, bash, call, edit, glob, grep, otherTool, read, withResponse, write } from "../calls.ts";
import { clientHome, clientVariable, startFolder } from "../environment.ts";
import { type Adapter, asJson, asList, asText, type Call, joined, type Json, jsonLine } from "../event.ts";
import { textOfSettings } from "../matching.ts";
import { outputOfShell } from "../shell.ts";
import { keepingResult } from "./claude.ts";

const EVENT_NAMES = {
  PreToolUse: "BeforeTool",
  PostToolUse: "AfterTool",
  SessionStart: "SessionStart",
  Stop: "AfterAgent",
};

/** Prints the arguments of the parent of process $1, if that reads from a terminal and writes to one. It needs Linux. */
const ARGUMENTS_ON_TERMINAL = `
  read -r _ _ _ client _ <"/proc/$1/stat" || exit
  for stream in 0 1; do
    [ -c "/proc/$client/fd/$stream" ] && [ -t 3 ] 3<"/proc/$client/fd/$stream" || exit
  done
  PATH=/usr/bin:/bin:$PATH cat "/proc/$client/cmdline"`;

/** Asked without its UI, Gemini ends the whole run. No event says which it is, so this looks at its process. */
function showsItsUi(): boolean {
  if (["CI", "GITHUB_ACTIONS"].some((name) => clientVariable(name) === "true")) return false;
  const words = outputOfShell(ARGUMENTS_ON_TERMINAL, String(Deno.ppid)).split("\0");
  const isGemini = words.some((word) => word.includes("gemini"));
  const hasPrompt = words.some((word) => /^(-[a-z]*p|--prompt(=|$))/.test(word));
  return isGemini && !hasPrompt;
}

/** A policy that denies something, or a setting that excludes a tool. */
const DENIAL = /decision\s*=\s*["']deny|"exclude(Tools)?"\s*:/;
const ADMINISTRATORS_FOLDER = "/etc/gemini-cli";

/** A hook's question outranks Gemini's own policies, and would turn a denial of the user's into a question. */
function hasDenialsOfItsOwn(): boolean {
  const usersFolder = `${clientVariable("GEMINI_CLI_HOME") ?? clientHome()}/.gemini`;
  return [usersFolder, `${startFolder()}/.gemini`, ADMINISTRATORS_FOLDER].some((folder) => {
    const policies = ifThere(() => [...Deno.readDirSync(`${folder}/policies`)]) ?? [];
    const names = policies.filter(({ name }) => !name.includes("ai-superpower")).map(({ name }) => `policies/${name}`);
    return [...names, "settings.json"].some((name) => DENIAL.test(textOfSettings(`${folder}/${name}`)));
  });
}

function readOfMany(cwd: string, pattern: unknown): Call {
  return /[*?{[]/.test(asText(pattern)) ? grep(cwd, "", ".", pattern) : read(cwd, pattern);
}

function callsOf(cwd: string, tool: string, args: Json): Call[] {
  switch (tool) {
    case "run_shell_command":
      return [bash(absolute(cwd, args.dir_path), args.command, args.description)];
    case "read_file":
      return [read(cwd, args.file_path)];
    case "read_many_files":
      return asList(args.include).map((pattern) => readOfMany(cwd, pattern));
    case "write_file":
      return [write(cwd, args.file_path, args.content)];
    case "replace":
      return [edit(cwd, args.file_path, args.old_string, args.new_string, args.allow_multiple)];
    case "grep_search":
    case "search_file_content":
      return [grep(cwd, args.pattern, args.dir_path, args.include_pattern)];
    case "glob":
      return [glob(cwd, args.pattern, args.dir_path)];
    case "web_fetch":
      return [call(cwd, "WebFetch", args)];
    case "google_web_search":
      return [call(cwd, "WebSearch", args)];
    default:
      return otherTool(cwd, tool, args);
  }
}

export const gemini: Adapter = {
  read(input, _event, cwd) {
    const fields = { ...input, last_assistant_message: input.prompt_response };
    const response = asJson(input.tool_response);
    if (response.error) return { fields, calls: [] }; // Claude tells no PostToolUse hook of a call that failed.
    const server = asJson(input.mcp_context);
    const tool = server.server_name ? `mcp__${server.server_name}__${server.tool_name}` : asText(input.tool_name);
    const output = asText(response.returnDisplay) || asText(response.llmContent);
    return { fields, calls: callsOf(cwd, tool, asJson(input.tool_input)).map((each) => withResponse(each, output)) };
  },
  write(answer, event) {
    const { block, ask, context, warning, halt } = keepingResult(answer, event);
    const output: Json = { systemMessage: joined(warning, ask) }; // Its question shows no `reason`.
    if (block) Object.assign(output, { decision: "deny", reason: block });
    else if (ask) Object.assign(output, { decision: "ask", reason: ask });
    if (halt) Object.assign(output, { continue: false, stopReason: halt });
    if (context) output.hookSpecificOutput = { hookEventName: EVENT_NAMES[event], additionalContext: context };
    return jsonLine(output);
  },
  canAsk: () => showsItsUi() && !hasDenialsOfItsOwn(),
  namesProject: true,
};
