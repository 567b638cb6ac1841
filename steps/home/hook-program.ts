// Makes sure that the hook program can start without a network, with any PATH and after a cache is cleaned, and tries it.

import { join, resolve } from "node:path";
import { stripVTControlCharacters } from "node:util";
import {
  envValue,
  homeProject,
  isExpected,
  parseJson,
  type Plan,
  settle,
  textFile,
  withoutCredentials,
} from "../../apply.ts";
import { TRIAL_COMMAND } from "../../lib/guard/active.ts";
import { runtimeText } from "../upkeep/last-start.ts";
import { hookRuntimePath } from "./active-hooks.ts";
import { isInCache, keepProgram, planKeptParser } from "./hook-kept.ts";
import { hookCommand } from "./hook-rows.ts";

const TRIAL_EVENT = JSON.stringify({ cwd: "/", tool_name: "Bash", tool_input: { command: TRIAL_COMMAND } });

/** Starts the program as Claude would, with the trial event. A `mode` of "1" lets it fetch its packages. */
function startProgram(library: string, mode: "1" | "check"): { answer: string; fault?: string } {
  // A binary that may start only some programs may pass no variable for the loader.
  const inherited = Object.entries(Deno.env.toObject()).filter(([name]) => !/^(LD|DYLD)_/.test(name));
  // npx has put its Deno on this run's PATH, where no agent finds it.
  const PATH = (envValue("PATH") ?? "").split(":").filter((folder) => !isInCache(folder)).join(":");
  const env = { ...Object.fromEntries(inherited), PATH, AI_SUPERPOWER_WARM: mode };
  const command = [...hookCommand(library, homeProject()), "claude", "PreToolUse"];
  const args = ["-c", 'printf %s "$0" | "$@"', TRIAL_EVENT, ...command];
  const { success, stdout, stderr } = new Deno.Command("/bin/sh", { args, env, clearEnv: true }).outputSync();
  const answer = new TextDecoder().decode(stdout);
  if (success) return { answer };
  const [cause] = stripVTControlCharacters(new TextDecoder().decode(stderr)).trim().split("\n");
  return { answer, fault: `the hook program does not start${cause ? `: ${cause}` : ""}` };
}

/** Why the program does not refuse a call that it must refuse, if it does not. */
export function hookProgramFault(library: string): string | undefined {
  const { answer, fault } = startProgram(library, "check");
  return fault ??
    (answer.includes('"permissionDecision":"deny"') ? undefined : "the hook program let a trial call pass");
}

/** Five lines for .ai/bin/hook: the kind of program, its path, and what leads Deno to its cache in any environment. */
function hookRuntimeText(home: string): string {
  const [kind, program, movedCache] = runtimeText().split("\n");
  const usualCaches = join(home, Deno.build.os === "darwin" ? "Library/Caches" : ".cache");
  const cache = movedCache ? resolve(movedCache) : join(envValue("XDG_CACHE_HOME") || usualCaches, "deno");
  const registry = withoutCredentials(envValue("NPM_CONFIG_REGISTRY") ?? "");
  return `${[kind, program, cache, home, registry].join("\n")}\n`;
}

/** Returns why some of it could not be kept, if so. */
function keepWhatItNeeds(library: string): string | undefined {
  try {
    keepProgram(homeProject());
    const { answer, fault } = startProgram(library, "1");
    if (fault) return fault;
    return settle(homeProject(), (plan) => planKeptParser(plan, parseJson(answer) ?? {}), true).error;
  } catch (error) {
    if (!isExpected(error)) throw error;
    return error.message;
  }
}

/**
 * Records this run's Deno or binary for the program, and returns a warning if something is amiss. That is no change to
 * report, as for the library's own hooks.
 */
export function readyHookProgram(library: string): string | undefined {
  const fill = (plan: Plan): void =>
    plan.put(hookRuntimePath(plan.project), textFile(hookRuntimeText(plan.project.dir)));
  const unrecorded = settle(homeProject(), fill, true).error;
  const unkept = unrecorded ?? keepWhatItNeeds(library);
  const fault = unrecorded ?? hookProgramFault(library);
  if (fault) return `${fault}. The guard and your hooks are off until that is mended`;
  return unkept && `the guard and your hooks will go off when a cache is cleaned: ${unkept}`;
}
