// The hook program. For one event of one client, it runs the guard, `no-emoji` and the user's own hooks, and prints
// their answer in that client's form. If it fails it prints nothing, and the command that started it warns the user.

import {
  ACTIVE_FILE,
  ACTIVE_VERSION,
  type ActiveHooks,
  type ActiveProfiles,
  hasGuard,
  HOOK_EVENTS,
  type HookEvent,
  TRIAL_COMMAND,
} from "../../lib/guard/active.ts";
import type { Verdict } from "../../lib/guard/decide.ts";
import { load } from "../../lib/guard/load.ts";
import { infoAt, projectRoot } from "../../lib/guard/paths.ts";
import type { Place, Rule } from "../../lib/guard/types.ts";
import { HOW_TO_ALLOW } from "../../lib/guard/wording.ts";
import { together } from "./answers.ts";
import { absolute } from "./calls.ts";
import { adapterFor, ADAPTERS } from "./clients/adapters.ts";
import { clientHome, clientVariable, startFolder } from "./environment.ts";
import { type Answer, asText, type Call, joined, type Json, jsonIn } from "./event.ts";
import { holdingIn, profileVerdicts } from "./profiles.ts";
import type { Attempt, Settled } from "./stops.ts";
import { judgeWhere } from "./switched-off.ts";
import { doubtAbout, unchecked, UNREADABLE } from "./unchecked.ts";
import { runUsersHooks } from "./users-hooks.ts";

const MAX_EVENT_BYTES = 16 * 2 ** 20;
const NOT_UPDATED = "A hook has rewritten this call, which works only in Claude Code. The call stays as it was.";
const CANNOT_ASK = "This agent can't ask the user here, so the call is refused. Hand it to the user.";
const PARSER = "npm:unbash@6.0.6";

const TRIAL_RULE: Rule = {
  name: TRIAL_COMMAND,
  list: "deny",
  source: ACTIVE_FILE,
  decision: "deny",
  commands: [{ variables: {}, words: [TRIAL_COMMAND], unless: [] }],
};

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
  const { emojiRefusal } = await load<typeof import("./no-emoji.ts")>(import.meta, "./no-emoji.ts");
  try {
    return { block: emojiRefusal(call) };
  } catch (error) {
    // The file may be too large to compare with. The guard still has its say.
    return { warning: `ai-superpower: no-emoji could not check this call: ${(error as Error).message}.` };
  }
}

/** The first refusal of one of the calls, or else each question. */
async function verdictsOn(
  calls: Call[],
  { guard, profiles, switchedOff }: ActiveHooks,
  place: Place,
): Promise<Verdict[]> {
  const verdicts: Verdict[] = [];
  for (const call of calls) {
    const verdict = guard ? (await judgeWhere(call, guard, place, switchedOff)).verdict : undefined;
    if (verdict?.decision === "deny") return [verdict];
    if (verdict) verdicts.push(verdict);
    if (profiles) verdicts.push(...await profileVerdicts(call, profiles, place, switchedOff));
    const refusal = verdicts.find(({ decision }) => decision === "deny");
    if (refusal) return [refusal];
  }
  return verdicts;
}

/** Whatever goes wrong with the log or an allowance, such as a full disk, the call stays stopped. */
async function settledStop(attempt: Attempt, verdict: Verdict, isAsked: boolean): Promise<Settled> {
  try {
    const { settleStop } = await load<typeof import("./stops.ts")>(import.meta, "./stops.ts");
    return await settleStop(attempt, verdict, isAsked ? "asked" : "refused");
  } catch {
    return "unlogged";
  }
}

/** The rules of the folder's profiles, where no run has given them to the client yet. */
async function firstRulesFor(client: string, cwd: string, profiles: ActiveProfiles): Promise<Answer> {
  const holding = await holdingIn([cwd], profiles.all.filter(({ texts }) => texts.length > 0), profiles);
  if (holding.length === 0) return {};
  const { firstRules } = await load<typeof import("./first-rules.ts")>(import.meta, "./first-rules.ts");
  return { context: await firstRules(client, cwd, holding) };
}

/** `logIn` is the folder of active.json. A trial has none, and so leaves no trace. */
async function answerTo(
  input: Json,
  event: HookEvent,
  client: string,
  active: ActiveHooks,
  logIn?: string,
): Promise<Answer> {
  const adapter = adapterFor(client, input);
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
    const answer = together([await runUsersHooks(active, occasion), doubtAbout(calls, event, adapter)]);
    return event === "Stop" && answer.halt ? { ...answer, block: undefined } : answer;
  }

  function askedOrRefused(answer: Answer): Answer {
    if (!answer.ask || adapter.canAsk(input)) return answer;
    return together([answer, { block: `${answer.ask} ${CANNOT_ASK}` }]);
  }
  // The transcript was made when the conversation began. A disk that keeps no time of birth gives none, or 0.
  const since = infoAt(asText(fields.transcript_path))?.birthtime?.getTime() || undefined;
  const place = { home: clientHome(), project, since };
  /** It is that of the calls as the agent made them, also once a hook has rewritten them. */
  let settled: Settled | undefined;

  /** What the guard and `no-emoji` say. */
  async function check(checked: Call[]): Promise<Answer> {
    const verdicts = await verdictsOn(checked, active, place);
    const answers: Answer[] = [];
    const isQuestion = verdicts[0]?.decision === "ask";
    if (verdicts.length > 0 && logIn) {
      const attempt = { folder: logIn, agent: client, project: projectRoot(place), calls };
      settled ??= await settledStop(attempt, verdicts[0], isQuestion && adapter.canAsk(input));
    }
    if (verdicts.length > 0 && settled !== "allowed") {
      const reasons = joined(...verdicts.map(({ reason }) => reason));
      const text = settled === "logged" ? `${reasons} ${HOW_TO_ALLOW}` : reasons;
      if (!isQuestion) return { block: text };
      answers.push({ ask: text });
    }
    for (const call of active.noEmoji ? checked : []) answers.push(await emojiAnswer(call));
    return together(answers);
  }
  // A refusal waits for no hook, since a client that tires of waiting runs the call.
  const ours = askedOrRefused(together([await check(calls), doubtAbout(calls, event, adapter)]));
  if (ours.block) return ours;

  const users = await runUsersHooks(active, occasion);
  const answers = [ours, users];
  if (users.updatedInput && adapter.takesUpdatedInput) {
    answers.push(await check([{ ...calls[0], tool_input: users.updatedInput }]));
  } else if (users.updatedInput) {
    answers[1] = together([{ ...users, updatedInput: undefined }, { warning: NOT_UPDATED }]);
  }
  return askedOrRefused(together(answers));
}

/** Loads all that an event can need, so that it is in Deno's cache, or else fails. */
async function warmUp({ profiles }: ActiveHooks): Promise<void> {
  if (profiles) await (await load<typeof import("./first-rules.ts")>(import.meta, "./first-rules.ts")).loadModels();
  const ofGuard = ["../../lib/guard/shell-command.ts", "../../lib/guard/loss/loss.ts"];
  for (const path of ["./stops.ts", "./no-emoji.ts", "./folder-profiles.ts", ...ofGuard]) await load(import.meta, path);
}

async function respond([folder, client, name]: string[]): Promise<string> {
  const event = HOOK_EVENTS.find((each) => each === name);
  if (!ADAPTERS.has(client) || !event) throw new Error(`there is no hook for ${name} in ${client}`);
  const active = readActive(folder);
  // A set-up says "1" to learn where the parser lies, and then "check" for a trial, as `status` does.
  const mode = Deno.env.get("AI_SUPERPOWER_WARM");
  if (mode) await warmUp(active);
  if (mode === "1") {
    return Deno.build.standalone ? "" : JSON.stringify({ specifier: PARSER, url: import.meta.resolve(PARSER) });
  }
  if (mode) active.guard = { ...active.guard, rules: [TRIAL_RULE, ...active.guard ? active.guard.rules : []] };
  // Most agents can tell the model only now that the guard is off. So fail now, if a command could not be checked.
  if (event === "SessionStart" && hasGuard(active)) await load(import.meta, "../../lib/guard/script.ts");

  const input = readInput();
  const adapter = adapterFor(client, input);
  if (!input) return adapter.write(unchecked(UNREADABLE, event, adapter), event);
  const answer = await answerTo(input, event, client, active, mode ? undefined : folder);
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
