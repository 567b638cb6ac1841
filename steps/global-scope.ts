// The global scope of a set-up, in which the agents are wired in the home folder.

import type { Library, Options, Project, Warning } from "../apply.ts";
import { allDefined, skipWarnings } from "../lib/agents/add-ons/add-ons.ts";
import { type Accept, NO_COMMANDS } from "../lib/agents/add-ons/approval.ts";
import { type AgentChoice, agentChooser, agentsOnMachine, inTableOrder } from "../lib/agents/detect.ts";
import { type AgentSetup, agentsWiredAtHome } from "../lib/agents/setup.ts";
import type { AgentTable } from "../lib/agents/table.ts";
import { isGlobalLibrary } from "./home/global-library.ts";
import { hookLimitWarnings } from "./home/hook-rows.ts";
import { afterHome, wireHome } from "./home/wire.ts";
import { agentsWiredIn, type Home, type Scoped } from "./scopes.ts";
import { devRootsOf } from "./upkeep/dev-roots.ts";

/** Those of this machine, and those that are wired already: at user level, or on the first global run in a project. */
function detectedAgents(library: Library, table: AgentTable, projects: Project[]): string[] {
  const wired = isGlobalLibrary(library.path) ? agentsWiredAtHome() : projects.flatMap(agentsWiredIn);
  return inTableOrder(table, [...agentsOnMachine(table), ...wired]);
}

function withWarnings(home: Home, warnings: string[], kind: Partial<Warning>): Home {
  const details = new Map(home.outcome.details);
  for (const warning of warnings) details.set(warning, kind);
  return { ...home, outcome: { ...home.outcome, warnings: [...home.outcome.warnings, ...warnings], details } };
}

function noAgentWarning(table: AgentTable): string {
  const names = Object.keys(table.agents).join(", ");
  return `no agent was found on this machine, so none is connected here. Name yours with --agents: all, or any of ${names}`;
}

/** `accept` picks the servers and hooks that the user says yes to. */
export function beginGlobalScope(
  library: Library,
  setup: AgentSetup,
  choice: AgentChoice,
  projects: Project[],
  options: Options,
  accept: Accept,
): Scoped {
  const { table } = setup;
  const chosen = choice === "auto" ? detectedAgents(library, table, projects) : choice;
  const accepted = chosen.length > 0 ? accept(allDefined(setup.addOns())) : NO_COMMANDS;
  const homeOnly = options.noDevRoot === true && devRootsOf(library.path).length === 0;
  let home = wireHome(library, setup, { chosen, accepted, homeOnly, isAsked: options.global, writes: options.writes });
  home = withWarnings(home, skipWarnings(home.addOns.filter(({ skipped }) => skipped)), {
    isLasting: true,
    isLack: true,
  });
  home = withWarnings(home, hookLimitWarnings(home.hooks, chosen), { isLasting: true });
  if (choice === "auto" && chosen.length === 0) home = withWarnings(home, [noAgentWarning(table)], { isLack: true });

  // An editor's rule stays in each project, so a project's own files can still call for it.
  const editors = Object.keys(table.agents).filter((name) => table.agents[name].stays_in_projects);
  const agentsFor = agentChooser(table, chosen, choice === "auto" ? editors : []);
  return { setup: { ...afterHome(setup, home), agentsFor }, chosen, home };
}
