// The scope of a set-up in which the agents are wired in each project. The other one is in global-scope.ts.

import { globalLibrary, isLibrary, type Library, type Outcome, Plan, type Project } from "../apply.ts";
import { allDefined } from "../lib/agents/add-ons/add-ons.ts";
import { type AgentChoice, agentChooser, agentsOnMachine } from "../lib/agents/detect.ts";
import type { AgentSetup } from "../lib/agents/setup.ts";
import { ifPossible } from "../lib/system/files.ts";
import { readManifest } from "../lib/wiring/manifest.ts";
import { isGuardConfigured } from "./home/active-hooks.ts";
import type { WiredHome } from "./home/wire.ts";

export type Home = WiredHome & { outcome: Outcome };

/** The setup for the projects, the agents that are `chosen` for every one, and what was done in the home folder. */
export type Scoped = { setup: AgentSetup; chosen: string[]; home?: Home };

function otherLibraryWarning(global: string): string {
  if (!isLibrary(global)) {
    return `the global library ${global} is gone. Run with --global to connect this one in its place, or --undo --global`;
  }
  return `${global} is the global library, so agents in these projects get its rules as well as this one's`;
}

/** What the layers hold that no agent gets without --global. */
export function needsGlobalWarnings(library: Library, setup: AgentSetup): string[] {
  const { servers, subagents, hooks } = allDefined(setup.addOns());
  const names = [...new Set([...servers, ...subagents].map(({ name }) => name))];
  const warnings: string[] = [];
  if (names.length > 0) warnings.push(`servers and subagents need --global, so no agent has ${names.join(", ")}`);
  if (hooks.length > 0 || isGuardConfigured(library, setup)) {
    warnings.push("the guard and hooks.json need --global, so no agent is held to them");
  }
  return warnings;
}

export function beginProjectScope(library: Library, setup: AgentSetup, choice: AgentChoice): Scoped {
  library.warnings.push(...needsGlobalWarnings(library, setup));
  const global = globalLibrary();
  if (global) library.warnings.push(otherLibraryWarning(global));

  const { table } = setup;
  const chosen = choice === "auto" ? agentsOnMachine(table) : choice;
  const agentsFor = agentChooser(table, chosen, choice === "auto" ? Object.keys(table.agents) : []);
  return { setup: { ...setup, agentsFor }, chosen };
}

export function agentsWiredIn(project: Project): string[] {
  return ifPossible(() => readManifest(new Plan(project)).agents) ?? [];
}
