// Runs the user's own hooks for an event, with the stdin and the variables that Claude would give them.

import type { ActiveHooks, HookEvent, UsersHook } from "../../lib/guard/active.ts";
import { answerOf, together } from "./answers.ts";
import { startFolder } from "./environment.ts";
import { type Answer, asText, type ClaudeEvent, type Json } from "./event.ts";
import { hooksDue } from "./matching.ts";
import { holdingIn } from "./profiles.ts";
import { runCommand } from "./shell.ts";

const DEFAULT_SECONDS = 600;
/** The clients give the whole program 900, in templates/hooks.yaml. */
const MAX_SECONDS = 890;

/** `settingsRun` are the files whose hooks the client runs by itself. */
export type Occasion = ClaudeEvent & { event: HookEvent; cwd: string; project: string; settingsRun: string[] };

/** One for each time that Claude would have run its hooks. */
function inputsOf({ event, fields, calls, cwd }: Occasion): Json[] {
  const common = {
    ...fields,
    session_id: asText(fields.session_id),
    transcript_path: asText(fields.transcript_path),
    cwd,
    hook_event_name: event,
  };
  if (event === "SessionStart") return [{ ...common, source: asText(fields.source) || "startup" }];
  if (event === "Stop") return [{ ...common, stop_hook_active: fields.stop_hook_active === true }];
  const told = calls.filter((call) => !call.isImplied);
  if (event === "PostToolUse") return told.map((call) => ({ ...common, ...call }));
  return told.map((call) => ({ ...common, ...call, tool_response: undefined }));
}

async function runHook({ command, timeout, folder }: UsersHook, input: Json, occasion: Occasion): Promise<Answer> {
  const start = {
    input: `${JSON.stringify(input)}\n`,
    cwd: startFolder(),
    variables: { CLAUDE_PROJECT_DIR: occasion.project, AI_SUPERPOWER_LAYER: folder },
    seconds: Math.min(timeout ?? DEFAULT_SECONDS, MAX_SECONDS),
  };
  try {
    return answerOf(await runCommand(command, start), occasion.event, command);
  } catch (error) {
    // The other hooks and the guard still have their say.
    return { warning: `The hook \`${command}\` could not be started: ${(error as Error).message}` };
  }
}

function dueFor(hooks: UsersHook[], input: Json, { event, settingsRun }: Occasion): UsersHook[] {
  const subject = asText(event === "SessionStart" ? input.source : input.tool_name);
  return hooksDue(hooks, event, subject, settingsRun);
}

/** Those for all projects, and those of the profiles of the session's project. */
async function hooksHere({ hooks, profiles }: ActiveHooks, inputs: Json[], occasion: Occasion): Promise<UsersHook[]> {
  if (!profiles) return hooks;
  const withOneDue = profiles.all.filter((profile) =>
    inputs.some((input) => dueFor(profile.hooks, input, occasion).length > 0)
  );
  const holding = await holdingIn([occasion.project], withOneDue, profiles);
  return [...hooks, ...holding.flatMap((profile) => profile.hooks)];
}

/** The hooks for one call run side by side, and the calls one after another. */
export async function runUsersHooks(active: ActiveHooks, occasion: Occasion): Promise<Answer> {
  const answers: Answer[] = [];
  const inputs = inputsOf(occasion);
  const hooks = await hooksHere(active, inputs, occasion);
  for (const input of inputs) {
    const due = dueFor(hooks, input, occasion);
    answers.push(...await Promise.all(due.map((hook) => runHook(hook, input, occasion))));
  }
  return together(answers);
}
