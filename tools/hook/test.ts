// `hook test`: says what the guard would do with a command or a file, by the config as it is now and by the folder that it
// is run in. Nothing is run.

import {
  homeFolder,
  homeProject,
  type Library,
  Plan,
  print,
  printable,
  printJson,
  sameJson,
  usageError,
  userFolder,
  withTilde,
} from "../../apply.ts";
import type { SwitchedOff } from "../../lib/guard/active.ts";
import type { Judgement, ToolCall } from "../../lib/guard/decide.ts";
import type { GuardRules } from "../../lib/guard/types.ts";
import type { FullConfig } from "../../lib/library/config.ts";
import { layersOf } from "../../lib/library/layers.ts";
import { profilesNamed, readProfiles } from "../../lib/library/profiles.ts";
import { guardRulesFor, readActiveHooks, switchedOffFor } from "../../steps/home/active-hooks.ts";
import { guardRulesOfProfile } from "../../steps/home/active-profiles.ts";
import { asLibrary, configOf, libraryAround } from "../shared/workspace.ts";
import { profileNamesIn } from "./folder-profiles.ts";
import { holdingIn } from "./profiles.ts";
import { judgeWhere } from "./switched-off.ts";

type Flags = { json?: boolean; read?: string; write?: string };

const NO_RULES = "The guard has no rules. Run `enable hard-limits`, or add `guard:` to config.yaml.";

const WHY_HARMLESS = "All that it touches is in git, can be made again, or was made in the last hour.";

function callOf(command: string | undefined, read: string | undefined, write: string | undefined): ToolCall {
  if ([command, read, write].filter((given) => given !== undefined).length !== 1) {
    throw usageError("give one command in quotes, as in hook test 'git push -f', or --read FILE or --write FILE");
  }
  const cwd = Deno.realPathSync(userFolder());
  if (command !== undefined) return { tool_name: "Bash", tool_input: { command }, cwd };
  return { tool_name: read === undefined ? "Write" : "Read", tool_input: { file_path: read ?? write }, cwd };
}

function linesOf({ verdict, harmless }: Judgement, hasRules: boolean): string[] {
  if (!hasRules) return ["pass", NO_RULES];
  if (!verdict && harmless.length > 0) {
    return ["pass", `It meets ${harmless.join(" and ")}, but would lose nothing. ${WHY_HARMLESS}`];
  }
  if (!verdict) return ["pass", "No rule is met, so the agent's own settings decide."];
  const source = verdict.source === undefined ? [] : [`From: ${withTilde(verdict.source)}`];
  return [verdict.decision, `Rule: ${verdict.rule}`, ...source, `The model is told: ${verdict.reason}`];
}

function joinedRules(guards: (GuardRules | null | undefined)[]): GuardRules | undefined {
  const rules = guards.flatMap((guard) => guard?.rules ?? []);
  return rules.length > 0 ? { rules } : undefined;
}

/** Those for all projects, and those of the folder's profiles. */
function rulesIn(folder: string, library: Library, config: FullConfig): GuardRules | undefined {
  const names = profileNamesIn(folder, config.projects, library.path);
  const profiles = names.length > 0 ? readProfiles(layersOf(library, config), config.projects) : [];
  const ofProfiles = profilesNamed(profiles, names).map((profile) => guardRulesOfProfile(profile, library, config));
  return joinedRules([guardRulesFor(library, config), ...ofProfiles]);
}

async function isInForce(
  rules: GuardRules | undefined,
  switchedOff: SwitchedOff | undefined,
  folder: string,
): Promise<boolean> {
  const active = homeFolder() ? readActiveHooks(new Plan(homeProject())) : undefined;
  const holding = active?.profiles ? await holdingIn([folder], active.profiles.all, active.profiles) : [];
  const inForce = joinedRules([active, ...holding].map((part) => part?.guard));
  return sameJson(inForce ?? null, rules ?? null) &&
    (!rules || sameJson(active?.switchedOff?.projects, switchedOff?.projects));
}

/** The status is 0 if the call passes, and 1 if the guard would refuse it or ask. */
export async function hookTest(flags: Flags, words: string[]): Promise<number> {
  if (words.length > 1) throw usageError("put the whole command in quotes, as in hook test 'git push -f'");
  const call = callOf(words[0], flags.read, flags.write);
  const library = libraryAround(call.cwd);
  const config = configOf(library);
  const rules = rulesIn(call.cwd, asLibrary(library), config);
  const place = { home: homeFolder() ?? "", project: call.cwd };
  const switchedOff = switchedOffFor(asLibrary(library), config);
  const { verdict, harmless } = await judgeWhere(call, rules ?? { rules: [] }, place, switchedOff);
  if (flags.json) {
    const { decision = "pass", rule = null, source = null, reason = null } = verdict ?? {};
    printJson({ decision, rule, source, reason, harmless, rules: rules?.rules.length ?? 0 });
  } else {
    print(...linesOf({ verdict, harmless }, rules !== undefined).map(printable));
    if (!await isInForce(rules, switchedOff, call.cwd)) {
      print("These are not the rules that your agents have. Run the set-up with --global.");
    }
  }
  return verdict ? 1 : 0;
}
