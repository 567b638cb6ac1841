// The MCP servers and subagents that a project gets from its profiles. They need --global, as the others do, since the
// home folder holds the approvals.

import type { Plan } from "../../apply.ts";
import { type AddOn, skipWarnings } from "../../lib/agents/add-ons/add-ons.ts";
import { addOnsInProject } from "../../lib/agents/add-ons/in-project.ts";
import type { AgentSetup } from "../../lib/agents/setup.ts";
import type { Profile } from "../../lib/library/profiles.ts";
import { isPrivateFile } from "../../lib/system/privacy.ts";

/** Those that each agent is given. `isPrivate` says that one comes from a file that is closed to other users. */
export type OwnAddOns = { byAgent: Record<string, AddOn[]>; isPrivate: boolean };

/** What no project can give an agent was said for the home folder, so only what stands in the way here is said. */
export function ownAddOnsOf(plan: Plan, setup: AgentSetup, agents: string[], profiles: Profile[]): OwnAddOns {
  const own: OwnAddOns = { byAgent: {}, isPrivate: false };
  if (!setup.atUserLevel || profiles.length === 0) return own;
  const defined = profiles.map((profile) => setup.addOns().ofProfiles.get(profile)!);
  const files = defined.flatMap(({ servers, subagents }) => [...servers, ...subagents]).map(({ path }) => path);
  if (files.length === 0) return own;

  const skips: (AddOn & { agent: string })[] = [];
  for (const agent of agents) {
    const addOns = plan.attempt(".", `${agent} lacks this project's servers and subagents`, () => {
      return addOnsInProject(plan, setup, agent, profiles);
    }) ?? [];
    own.byAgent[agent] = addOns.filter(({ row }) => row);
    skips.push(...addOns.filter(({ isSkippedHere }) => isSkippedHere).map((addOn) => ({ ...addOn, agent })));
  }
  for (const warning of skipWarnings(skips)) plan.warn(".", warning, { isLasting: true });
  return { ...own, isPrivate: files.some(isPrivateFile) };
}
