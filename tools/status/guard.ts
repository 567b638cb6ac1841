// For `status`: whether the guard is on in each agent, going by what is on the disk now, and by a trial of the hook.

import { homeProject, type Library, type Outcome, Plan } from "../../apply.ts";
import { isGuardAcceptedInCodex } from "../../lib/agents/add-ons/codex-trust.ts";
import { switchesOff } from "../../lib/agents/add-ons/hook-forms.ts";
import { Disk } from "../../lib/agents/loading/disk.ts";
import { gitRoot } from "../../lib/git/checkout.ts";
import type { AgentSetup } from "../../lib/agents/setup.ts";
import { hasGuard } from "../../lib/guard/active.ts";
import { isGuardConfigured, readActiveHooks } from "../../steps/home/active-hooks.ts";
import { hookProgramFault } from "../../steps/home/hook-program.ts";
import { HOOK_PART } from "../../steps/home/hook-rows.ts";
import type { WiredHome } from "../../steps/home/wire.ts";

/**
 * `reason` says why it is off. It `needs` rules in the config, the global scope, a run of the set-up, something mended by
 * hand, or the user's review of its hook in the agent. It needs nothing where it can't be on.
 */
export type GuardStatus = {
  on: boolean;
  someProjectsOnly?: true;
  /** Its hook goes by the agent's source, and has never been run in it. */
  notRun?: true;
  reason?: string;
  needs?: "rules" | "global" | "run" | "mending" | "review";
};

const NOT_ACCEPTED = 'only its native rules hold, until you start it and accept "Hooks need review"';

const off = (reason: string, needs?: GuardStatus["needs"]): GuardStatus => ({ on: false, reason, needs });

/** `project` is the one that the user stands in, if any. */
function offInAgent(agent: string, home: WiredHome & { outcome: Outcome }, project?: string): GuardStatus | undefined {
  const form = home.hooks.forms[agent];
  if (!form) return off("ai-superpower has no hook for it yet");
  const blocked = home.lacks.find((lack) => lack.agent === agent && lack.part === HOOK_PART);
  if (blocked) return off("something is in the way of its hook", "mending");
  if (!home.agents.includes(agent)) {
    const isBlocked = home.lacks.some((lack) => lack.agent === agent);
    return off("it is not connected at user level", isBlocked ? "mending" : undefined);
  }
  const wires = home.hookWires.filter((wire) => wire.agent === agent);
  const changed = home.outcome.planned?.map(({ path }) => path) ?? [];
  if (wires.some(({ path }) => changed.includes(path))) return off("its hook needs a run of the set-up", "run");
  const [setting] = switchesOff(form, new Disk(), homeProject().dir, project);
  if (setting) return off(`${setting.key.join(".")} in ${setting.path} switches its hooks off`, "mending");
  const needsReview = agent === "codex" && !isGuardAcceptedInCodex(new Disk(), homeProject().dir);
  return needsReview ? off(NOT_ACCEPTED, "review") : undefined;
}

/** What keeps the guard off in every agent, if something does. */
function offInAll(library: string, home: WiredHome | undefined): GuardStatus | undefined {
  if (!home) return off("it needs --global", "global");
  if (!hasGuard(readActiveHooks(new Plan(homeProject())))) return off("its rules need a run of the set-up", "run");
  const fault = hookProgramFault(library);
  return fault ? off(fault, "run") : undefined;
}

/** `home` is what a run would do in the home folder. Returns the status of each of the agents. */
export function guardStatuses(
  agents: string[],
  library: Library,
  setup: AgentSetup,
  home: (WiredHome & { outcome: Outcome }) | undefined,
  folder: string,
): GuardStatus[] {
  const isConfigured = hasGuard(home?.hooks.active) || isGuardConfigured(library, setup);
  if (!isConfigured) return agents.map(() => off("no rule is configured", "rules"));
  const inAll = offInAll(library.path, home);
  const on: GuardStatus = home?.hooks.active?.guard ? { on: true } : { on: true, someProjectsOnly: true };
  const onIn = (agent: string): GuardStatus => home!.hooks.forms[agent].not_run ? { ...on, notRun: true } : on;
  return agents.map((agent) => inAll ?? offInAgent(agent, home!, gitRoot(folder)) ?? onIn(agent));
}

/** One line for the agents in which it is on, and one for each reason that it is off. */
export function describeGuard(agents: { name: string; guard: GuardStatus }[]): string[] {
  const onFirst = agents.toSorted((a, b) => Number(b.guard.on) - Number(a.guard.on));
  return [...Map.groupBy(onFirst, ({ guard }) => guard.reason)].map(([reason, group]) => {
    if (group[0].guard.needs === "rules") return "off. `enable hard-limits` switches it on";
    const names = group.map(({ name, guard }) => guard.notRun ? `${name} (untested)` : name).join(", ");
    if (reason) return `off in ${names}: ${reason}`;
    return group[0].guard.someProjectsOnly ? `on in ${names}, for some projects only` : `on in ${names}`;
  });
}
