// For `status`: whether the guard is on in each agent, going by what is on the disk now.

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

/** `reason` says why it is off. It `needs` rules in the config, or the user's review of its hook in the agent. */
export type GuardStatus = { on: boolean; someProjectsOnly?: true; reason?: string; needs?: "rules" | "review" };

const NOT_ACCEPTED = 'only its native rules hold, until you start it and accept "Hooks need review"';

/** `project` is the one that the user stands in, if any. */
function whyOffInAgent(agent: string, home: WiredHome & { outcome: Outcome }, project?: string): string | undefined {
  const form = home.hooks.forms[agent];
  if (!form) return "no way to give it a hook is known";
  const blocked = home.lacks.find((lack) => lack.agent === agent && lack.part === HOOK_PART);
  if (blocked) return "something is in the way of its hook";
  if (!home.agents.includes(agent)) return "it is not connected at user level";
  const wires = home.hookWires.filter((wire) => wire.agent === agent);
  const changed = home.outcome.planned?.map(({ path }) => path) ?? [];
  if (wires.some(({ path }) => changed.includes(path))) return "its hook needs a run of the set-up";
  const [off] = switchesOff(form, new Disk(), homeProject().dir, project);
  return off && `${off.key.join(".")} in ${off.path} switches its hooks off`;
}

/** What keeps the guard off in every agent, if something does. */
function whyOffInAll(library: string, home: WiredHome | undefined): string | undefined {
  if (!home) return "it needs --global";
  if (!hasGuard(readActiveHooks(new Plan(homeProject())))) return "its rules need a run of the set-up";
  return hookProgramFault(library, false);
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
  if (!isConfigured) return agents.map(() => ({ on: false, reason: "no rule is configured", needs: "rules" }));
  const inAll = whyOffInAll(library.path, home);
  const on: GuardStatus = home?.hooks.active?.guard ? { on: true } : { on: true, someProjectsOnly: true };
  return agents.map((agent) => {
    const reason = inAll ?? whyOffInAgent(agent, home!, gitRoot(folder));
    if (reason) return { on: false, reason };
    const needsReview = agent === "codex" && !isGuardAcceptedInCodex(new Disk(), homeProject().dir);
    return needsReview ? { on: false, reason: NOT_ACCEPTED, needs: "review" } : on;
  });
}

/** One line for the agents in which it is on, and one for each reason that it is off. */
export function describeGuard(agents: { name: string; guard: GuardStatus }[]): string[] {
  const onFirst = agents.toSorted((a, b) => Number(b.guard.on) - Number(a.guard.on));
  return [...Map.groupBy(onFirst, ({ guard }) => guard.reason)].map(([reason, group]) => {
    if (group[0].guard.needs === "rules") return "off. `hooks: [hard-limits]` in config.yaml switches it on";
    const names = group.map(({ name }) => name).join(", ");
    if (reason) return `off in ${names}: ${reason}`;
    return group[0].guard.someProjectsOnly ? `on in ${names}, for some projects only` : `on in ${names}`;
  });
}
