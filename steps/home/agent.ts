// Works out the user-level wiring of one agent, in one of its folders.

import type { Obstacle, Plan } from "../../apply.ts";
import { type AddOn, addOnsFor, skippedInProjects, withAddOns } from "../../lib/agents/add-ons/add-ons.ts";
import type { Approved } from "../../lib/agents/add-ons/approval.ts";
import type { Placeholders } from "../../lib/agents/placeholders.ts";
import { expandRows, withFoldersResolved } from "../../lib/agents/rows.ts";
import type { AgentSetup } from "../../lib/agents/setup.ts";
import { applies } from "../../lib/wiring/conditions.ts";
import type { DotfilesLack, HomeManifest } from "../../lib/wiring/home-manifest.ts";
import type { AgentWire } from "../../lib/wiring/rewire.ts";
import type { Row } from "../../lib/wiring/row.ts";
import {
  alternativesOf,
  type Guard,
  InAnotherHome,
  isOurs,
  type Wire,
  wireFirst,
  withPrivateText,
} from "../../lib/wiring/wire-row.ts";
import { KeptClean } from "./dotfiles-guard.ts";
import { HOOK_PART, hookRowsFor, type HookWiring } from "./hook-rows.ts";

/** Something that an agent goes without at user level. `lines` would give it that, if the user committed them. */
export type Lack = DotfilesLack & {
  /** All of its wiring there, some of its rules, or something that it can do without. */
  extent: "all" | "rules" | "extra";
  /** The path of the row that was blocked. */
  path: Row["path"];
  reason: string;
  isForDotfiles: boolean;
  isLasting: boolean;
  lines?: string[];
};

/** What all agents are wired with. */
export type HomeContext = {
  plan: Plan;
  setup: AgentSetup;
  before: HomeManifest;
  placeholders: Placeholders;
  approved: Approved;
  guard: Guard;
  hooks: HookWiring;
  /** As in the setup, and for servers and subagents too. */
  hasPrivateText: boolean;
};

/** There are no `wires` if the agent can't get its rules here. */
export type AgentAtHome = { wires?: AgentWire[]; lacks: Lack[]; addOns: AddOn[] };

function wireRow({ plan, setup, before, guard, hasPrivateText }: HomeContext, row: Row): Wire | undefined {
  const alternatives = alternativesOf(withFoldersResolved(hasPrivateText ? withPrivateText(row) : row));
  const applying = alternatives.filter((alternative) => applies(plan, alternative, before, setup.memo));
  const wire = wireFirst(plan, applying, before, guard);
  return wire && isOurs(wire, before) ? wire : undefined;
}

/** An agent that has its rules at user level stays there if a row is blocked, unless that is to keep dotfiles clean. */
function lackOf(agent: string, row: Row, error: Obstacle, wasWired: boolean): Lack {
  const isForDotfiles = error instanceof KeptClean;
  const staysWired = wasWired && !isForDotfiles && !(error instanceof InAnotherHome);
  const ifEssential = staysWired ? "is not fully connected" : "stays connected in each project";
  const extentIfEssential = staysWired ? "rules" : "all";
  const isMadeUpFor = isForDotfiles && row.part !== undefined && row.part !== HOOK_PART;
  const inProjects = isMadeUpFor ? ", except in the projects that are set up" : "";
  return {
    agent,
    what: (row.optional ?? ifEssential) + inProjects,
    extent: row.optional === undefined ? extentIfEssential : "extra",
    path: row.path,
    part: row.part,
    reason: error.message,
    isForDotfiles,
    isLasting: error.isLasting,
    lines: isForDotfiles ? error.lines : undefined,
  };
}

export function wireAgent(context: HomeContext, agent: string): AgentAtHome {
  const { plan, setup, before, placeholders, approved, hooks } = context;
  const allAddOns = setup.addOns();
  const addOns = [
    ...addOnsFor(agent, allAddOns, approved, plan.project.dir, before),
    ...skippedInProjects(agent, allAddOns, approved, plan.project.dir, before),
  ];
  const { user } = setup.table.agents[agent];
  if (!user) return { lacks: [], addOns };

  const wires: AgentWire[] = [];
  const lacks: Lack[] = [];
  // At user level, no-emoji is a part of the hook program.
  const rows = withAddOns(expandRows(user, { ...placeholders, no_emoji: [] }), addOns, allAddOns.forms.servers[agent]);
  for (const row of [...rows, ...hookRowsFor(agent, hooks, plan.project.dir, before)]) {
    try {
      const wire = wireRow(context, row);
      if (wire) wires.push({ agent, part: row.part, ...wire });
    } catch (error) {
      const lack = lackOf(agent, row, plan.obstacleAt(String(row.path), error), before.agents.includes(agent));
      if (lack.extent === "all") return { lacks: [lack], addOns };
      lacks.push(lack);
    }
  }
  return { wires, lacks, addOns };
}
