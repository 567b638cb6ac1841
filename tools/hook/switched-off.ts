// The shipped rules that `projects` switches off. As for profiles, a folder is looked up only once such a rule is met.

import { isAmong, namesOffSomewhere, type SwitchedOff } from "../../lib/guard/active.ts";
import { judge, type Judgement, type ToolCall } from "../../lib/guard/decide.ts";
import { load } from "../../lib/guard/load.ts";
import { absolute, isKnown, parentOf } from "../../lib/guard/paths.ts";
import type { GuardRules, Place } from "../../lib/guard/types.ts";
import { labelOf } from "../../lib/guard/wording.ts";

/** The folder of a file tool's file, or that of each program in a command. */
async function foldersOf({ tool_name, tool_input, cwd }: ToolCall, place: Place): Promise<string[]> {
  if (tool_name !== "Bash") {
    const file = tool_input.file_path ?? tool_input.notebook_path;
    if (typeof file === "string") return [parentOf(absolute(file, cwd))];
    return [absolute(String(tool_input.path ?? "."), cwd)];
  }
  const { callsIn } = await load<typeof import("../../lib/guard/script.ts")>(import.meta, "../../lib/guard/script.ts");
  const { folderOfGit } = await load<typeof import("../../lib/guard/commands.ts")>(
    import.meta,
    "../../lib/guard/commands.ts",
  );
  const programs = callsIn(String(tool_input.command), cwd, place).filter(({ program }) => program !== "cd");
  return [...new Set(programs.map((call) => call.program === "git" ? folderOfGit(call) : call.cwd))];
}

/** Those that are off in every folder of the call. None are where that can't be told, so that the call stays stopped. */
async function namesOffFor(call: ToolCall, place: Place, switchedOff: SwitchedOff): Promise<string[]> {
  try {
    const folders = await foldersOf(call, place);
    if (!folders.every(isKnown)) return [];
    const { namesOffIn } = await load<typeof import("./folder-profiles.ts")>(import.meta, "./folder-profiles.ts");
    const [first = [], ...others] = folders.map((folder) => namesOffIn(folder, switchedOff));
    return first.filter((name) => others.every((names) => names.includes(name)));
  } catch {
    return [];
  }
}

/** `judge`, without the rules that are off in every folder that the call works in. */
export async function judgeWhere(
  call: ToolCall,
  guard: GuardRules,
  place: Place,
  switchedOff: SwitchedOff | undefined,
): Promise<Judgement> {
  const judgement = await judge(call, guard, place);
  const { verdict } = judgement;
  const names = namesOffSomewhere(switchedOff);
  const mayBeOff = verdict && guard.rules.some((rule) => isAmong(names, rule) && labelOf(rule) === verdict.rule);
  if (!mayBeOff) return judgement;

  const off = await namesOffFor(call, place, switchedOff!);
  const rules = guard.rules.filter((rule) => !isAmong(off, rule));
  return await judge(call, { ...guard, rules }, place);
}
