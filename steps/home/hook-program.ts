// Makes sure that the hook program can start without a network and with any PATH, and tries it.

import { join, resolve } from "node:path";
import { envValue, homeProject, type Plan, settle, textFile, withoutCredentials } from "../../apply.ts";
import { runtimeText } from "../upkeep/last-start.ts";
import { hookRuntimePath } from "./active-hooks.ts";
import { hookCommand } from "./hook-rows.ts";

/** Why the program does not start, if it does not. `mayFetch` lets it get its packages, which a client's call never does. */
export function hookProgramFault(library: string, mayFetch: boolean): string | undefined {
  const [shell, ...words] = hookCommand(library, homeProject());
  // A binary that may start only some programs may pass no variable for the loader.
  const inherited = Object.entries(Deno.env.toObject()).filter(([name]) => !/^(LD|DYLD)_/.test(name));
  const env = { ...Object.fromEntries(inherited), AI_SUPERPOWER_WARM: mayFetch ? "1" : "check" };
  const args = [...words, "claude", "PreToolUse"];
  const { success, stderr } = new Deno.Command(shell, { args, env, clearEnv: true, stdin: "null" }).outputSync();
  if (success) return undefined;
  const [cause] = new TextDecoder().decode(stderr).trim().split("\n");
  return `the hook program does not start${cause ? `: ${cause}` : ""}`;
}

/** Five lines for .ai/bin/hook: the kind of program, its path, and what leads Deno to its cache in any environment. */
function hookRuntimeText(home: string): string {
  const [kind, program, movedCache] = runtimeText().split("\n");
  const usualCaches = join(home, Deno.build.os === "darwin" ? "Library/Caches" : ".cache");
  const cache = movedCache ? resolve(movedCache) : join(envValue("XDG_CACHE_HOME") || usualCaches, "deno");
  const registry = withoutCredentials(envValue("NPM_CONFIG_REGISTRY") ?? "");
  return `${[kind, program, cache, home, registry].join("\n")}\n`;
}

/** Records this run's Deno or binary for the program. That is no change to report, as for the library's own hooks. */
export function readyHookProgram(library: string): string | undefined {
  const fill = (plan: Plan): void =>
    plan.put(hookRuntimePath(plan.project), textFile(hookRuntimeText(plan.project.dir)));
  const fault = settle(homeProject(), fill, true).error ?? hookProgramFault(library, true);
  return fault && `${fault}. The guard and your hooks are off until that is mended`;
}
