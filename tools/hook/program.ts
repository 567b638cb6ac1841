// The hook program. For one event of one client, it runs the guard, `no-emoji` and the user's own hooks, and prints
// their answer in that client's form. If it fails it prints nothing, and the command that started it warns the user.

import {
  ACTIVE_FILE,
  ACTIVE_VERSION,
  type ActiveHooks,
  type ActiveProfiles,
  HOOK_EVENTS,
  type HookEvent,
} from "../../lib/guard/active.ts";
import { decide } from "../../lib/guard/decide.ts";
import { together } from "./answers.ts";
import { absolute } from "./calls.ts";
import { ADAPTERS } from "./clients/adapters.ts";
import { clientHome, clientVariable, startFolder } from "./environment.ts";
import { type Answer, type Call, type Json, jsonIn } from "./event.ts";
import { holdingIn, profileVerdicts } from "./profiles.ts";
import { runUsersHooks } from "./users-hooks.ts";

const MAX_EVENT_BYTES = 16 * 2 ** 20;
const UNREADABLE =
  "ai-superpower: the guard and your hooks were off for this event, which is not JSON or is over 16 MiB.";
const NOT_UPDATED = "A hook has rewritten this call, which works only in Claude Code. The call stays as it was.";
const CANNOT_ASK = "This agent can't ask the user here, so the call is refused. Hand it to the user.";

function readActive(folder: string): ActiveHooks {
  const path = `${folder}/${ACTIVE_FILE}`;
  const active = jsonIn(Deno.readTextFileSync(path));
  const isWhole = active?.version === ACTIVE_VERSION && Array.isArray(active.hooks) && active.guard !== undefined;
  if (!isWhole) throw new Error(`${path} is damaged, or is from another release`);
  return active as ActiveHooks;
}

/** Undefined if stdin is too long, or is no JSON object. */
function readInput(): Json | undefined {
  const buffer = new Uint8Array(MAX_EVENT_BYTES + 1);
  let size = 0;
  while (size < buffer.length) {
    const count = Deno.stdin.readSync(buffer.subarray(size));
    if (!count) return jsonIn(new TextDecoder().decode(buffer.subarray(0, size)));
    size += count;
  }
  return undefined;
}

function writeOutput(text: string): void {
  let rest = new TextEncoder().encode(text);
  while (rest.length > 0) rest = rest.subarray(Deno.stdout.writeSync(rest));
}

async function emojiAnswer(call: Call): Promise<Answer> {
  const mayAddEmoji = /Write|Edit/.test(call.tool_name) && /[^\0-\x7f]/.test(JSON.stringify(call.tool_input));
  if (!mayAddEmoji) return {};
  const { emojiRefusal } = await import("./no-emoji.ts");
  try {
    return { block: emojiRefusal(call) };
  } catch (error) {
    // The file may be too large to compare with. The guard still has its say.
    return { warning: `ai-superpower: no-emoji could not check this call: ${(error as Error).message}.` };
  }
}

/** What the guard and `no-emoji` say to the calls. */
async function check(calls: Call[], { guard, noEmoji, profiles }: ActiveHooks, project: string): Promise<Answer> {
  const answers: Answer[] = [];
  const place = { home: clientHome(), project };
  for (const call of calls) {
    const verdict = guard ? await decide(call, guard, place) : undefined;
    if (verdict?.decision === "deny") return { block: verdict.reason };
    if (verdict) answers.push({ ask: verdict.reason });
    for (const { decision, reason } of profiles ? await profileVerdicts(call, profiles, place) : []) {
      if (decision === "deny") return { block: reason };
      answers.push({ ask: reason });
    }
    if (noEmoji) answers.push(await emojiAnswer(call));
  }
  return together(answers);
}

/** The rules of the folder's profiles, where no run has given them to the client yet. */
async function firstRulesFor(client: string, cwd: string, profiles: ActiveProfiles): Promise<Answer> {
  const holding = await holdingIn([cwd], profiles.all.filter(({ texts }) => texts.length > 0), profiles);
  if (holding.length === 0) return {};
  const { firstRules } = await import("./first-rules.ts");
  return { context: firstRules(client, cwd, holding) };
}

async function answerTo(input: Json, event: HookEvent, client: string, active: ActiveHooks): Promise<Answer> {
  const adapter = ADAPTERS.get(client)!;
  const cwd = absolute(startFolder(), input.cwd);
  const namedProject = adapter.namesProject ? clientVariable("CLAUDE_PROJECT_DIR") : undefined;
  const project = namedProject ?? startFolder();
  const { fields, calls } = adapter.read(input, event, cwd);
  const occasion = { event, fields, calls, cwd, project, settingsRun: adapter.settingsRun?.(project) ?? [] };
  const hasHadItsStart = fields.source === "resume" && !adapter.forgetsContext;
  if (event === "SessionStart" && active.profiles && !hasHadItsStart) {
    return together([await firstRulesFor(client, cwd, active.profiles), await runUsersHooks(active, occasion)]);
  }
  if (event !== "PreToolUse") {
    const answer = await runUsersHooks(active, occasion);
    return event === "Stop" && answer.halt ? { ...answer, block: undefined } : answer;
  }

  function askedOrRefused(answer: Answer): Answer {
    if (!answer.ask || adapter.canAsk(input)) return answer;
    return together([answer, { block: `${answer.ask} ${CANNOT_ASK}` }]);
  }
  // A refusal waits for no hook, since a client that tires of waiting runs the call.
  const ours = askedOrRefused(await check(calls, active, project));
  if (ours.block) return ours;

  const users = await runUsersHooks(active, occasion);
  const answers = [ours, users];
  if (users.updatedInput && adapter.takesUpdatedInput) {
    answers.push(await check([{ ...calls[0], tool_input: users.updatedInput }], active, project));
  } else if (users.updatedInput) {
    answers[1] = together([{ ...users, updatedInput: undefined }, { warning: NOT_UPDATED }]);
  }
  return askedOrRefused(together(answers));
}

/** Loads all that an event can need, so that it is in Deno's cache, or else fails. */
async function warmUp({ profiles }: ActiveHooks): Promise<void> {
  if (profiles) await import("./first-rules.ts");
  await import("./no-emoji.ts");
  await import("../../lib/guard/script.ts");
}

async function respond([folder, client, name]: string[]): Promise<string> {
  const adapter = ADAPTERS.get(client);
  const event = HOOK_EVENTS.find((each) => each === name);
  if (!adapter || !event) throw new Error(`there is no hook for ${name} in ${client}`);
  const active = readActive(folder);
  if (Deno.env.get("AI_SUPERPOWER_WARM")) {
    await warmUp(active);
    return "";
  }
  const input = readInput();
  const answer = input ? await answerTo(input, event, client, active) : { warning: UNREADABLE };
  return adapter.write(answer, event);
}

/** `args` are the folder of active.json, the client and the event. Returns the exit status. */
export async function runHookProgram(args: string[]): Promise<number> {
  try {
    writeOutput(await respond(args));
    return 0;
  } catch (error) {
    console.error(`ai-superpower: ${(error as Error).message}. Run the set-up again.`);
    return 1;
  }
}
