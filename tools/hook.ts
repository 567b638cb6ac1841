// `hook NAME`: the hooks that the set-up gives to the agents, and a way to try the guard.

import { Failure, type Json, parseFlags, parseJson, usageError } from "../apply.ts";
import { readInput } from "./shared/input.ts";

export const WORDS = ["test"];
export const FLAGS = { json: "boolean", read: "string", write: "string" } as const;

export const HELP = `Usage: ai-superpower hook test 'COMMAND' | --read FILE | --write FILE [--json]
       ai-superpower hook run FOLDER CLIENT EVENT
       ai-superpower hook no-emoji
       ai-superpower hook server-limits

test prints what the guard would do with a command or a file, and by which rule. The rules are those that hold in
this folder. It runs nothing, and exits 1 if the guard would refuse or ask.

The others are started by the agents, and read an event on stdin.

run is the hook program: the guard, no-emoji and your own hooks, for any agent that --global has connected.

no-emoji prints a reminder for a prompt. For Write, Edit, MultiEdit and NotebookEdit it exits 2 if the call adds an
emoji. ALLOW_EMOJIS=1 lets everything pass. \`hooks: [no-emoji]\` in config.yaml switches it on: in Claude Code, and with
--global in each agent that runs the hook program.

server-limits refuses or asks about a call to a shared MCP server, where Claude's settings would do so for a server of
that name. It never approves one. The set-up adds it with the servers.`;

const MAX_EVENT_BYTES = 64 * 2 ** 20;

function readEvent(hook: string): Json {
  const input = readInput(`ai-superpower hook ${hook} < event.json`, MAX_EVENT_BYTES);
  const event = parseJson(input);
  if (!event) throw new Failure("stdin is not the JSON object that Claude Code sends to a hook.", 1);
  return event;
}

/** A hook runs for every call of a tool, so only its own code is loaded. */
export async function run(args: string[]): Promise<number> {
  if (args[0] === "run") {
    const { runHookProgram } = await import("./hook/program.ts");
    return await runHookProgram(args.slice(1));
  }
  if (args[0] === "test") {
    // The flags of a command that was left unquoted would be taken for ours.
    const isUnquoted = args.some((arg) => arg.startsWith("-") && !/^--(json|read|write|$)/.test(arg));
    if (isUnquoted) throw usageError("the options are --json, --read and --write. Put the whole command in quotes");
    const { hookTest } = await import("./hook/test.ts");
    return await hookTest(...parseFlags(args.slice(1), FLAGS, Infinity));
  }
  const [, [hook]] = parseFlags(args, {}, 1);
  if (hook === "no-emoji") {
    const { noEmoji } = await import("./hook/no-emoji.ts");
    return noEmoji(readEvent(hook));
  }
  if (hook === "server-limits") {
    const { serverLimits } = await import("./hook/server-limits.ts");
    return serverLimits(readEvent(hook));
  }
  throw usageError("use hook test, or one of the hooks: run, no-emoji and server-limits");
}
