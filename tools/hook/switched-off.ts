// The shipped rules that `projects` switches off. As for profiles, a folder is looked up only once such a rule is met.

import { isAmong, namesOffSomewhere, type SwitchedOff } from "../../lib/guard/active.ts";
import { decide, type ToolCall, type Verdict } from "../../lib/guard/decide.ts";
import { absolute, isKnown, parentOf } from "../../lib/guard/paths.ts";
import type { Call, GuardRules, Place } from "../../lib/guard/types.ts";
import { labelOf } from "../../lib/guard/wording.ts";

/** git works in the folder that its first options lead to. */
function folderOfProgram({ program, args, cwd }: Call): string {
  if (program !== "git") return cwd;
  const words = args.map(({ text }) => text);
  let folder = cwd;
  for (let index = 0; words[index]?.startsWith("-"); index++) {
    if (words[index] === "-C") folder = absolute(words[++index] ?? "", folder);
    else if (words[index] === "-c") index++;
  }
  return folder;
}

/** The folder of a file tool's file, or that of each program in a command. */
async function foldersOf({ tool_name, tool_input, cwd }: ToolCall, place: Place): Promise<string[]> {
  if (tool_name !== "Bash") {
    const file = tool_input.file_path ?? tool_input.notebook_path;
    if (typeof file === "string") return [parentOf(absolute(file, cwd))];
    return [absolute(String(tool_input.path ?? "."), cwd)];
  }
  const { callsIn } = await import("../../lib/guard/script.ts");
  const programs = callsIn(String(tool_input.command), cwd, place).filter(({ program }) => program !== "cd");
  return [...new Set(programs.map(folderOfProgram))];
}

/** `decide`, without the rules that are off in every folder that the call works in. */
export async function decideWhere(
  call: ToolCall,
  guard: GuardRules,
  place: Place,
  switchedOff: SwitchedOff | undefined,
): Promise<Verdict | undefined> {
  const verdict = await decide(call, guard, place);
  const names = namesOffSomewhere(switchedOff);
  const mayBeOff = verdict && guard.rules.some((rule) => isAmong(names, rule) && labelOf(rule) === verdict.rule);
  if (!mayBeOff) return verdict;

  const folders = await foldersOf(call, place);
  if (folders.length === 0 || !folders.every(isKnown)) return verdict;
  const { namesOffIn } = await import("./folder-profiles.ts");
  const offInEach = folders.map((folder) => namesOffIn(folder, switchedOff!));
  const rules = guard.rules.filter((rule) => !offInEach.every((off) => isAmong(off, rule)));
  return await decide(call, { ...guard, rules }, place);
}
