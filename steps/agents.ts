// Wires the chosen agents into a project, and removes the wiring that no longer applies.

import { DOCS, type Manifest, type Plan, readManifest, type Setup } from "../apply.ts";
import { type AgentTable, expandRows } from "./agent-table.ts";
import { applies, type Memo } from "./conditions.ts";
import { DOC_MARKER } from "./doc-marker.ts";
import { excludeFile, putProjectManifest } from "./exclude.ts";
import { warnOfVisibleWiring } from "./hiding.ts";
import { type AgentWire, isOurs, rewire } from "./rewire.ts";
import type { Slots } from "./slots.ts";
import { type Alternative, alternativesOf, wireFirst } from "./wire-row.ts";

export const SCRATCHPAD = ".agents.local.md";

/** `memo` keeps what is the same for many projects, for one run. */
export type AgentSetup = Setup & {
  table: AgentTable;
  slots: Slots;
  agentsFor: (plan: Plan) => string[];
  /** The agents that are wired in the home folder. Undefined unless this is the global library. */
  atUserLevel?: string[];
  memo: Memo;
};

/** A file for agents to load. A link out of the project would hand them a stranger's choice of your files. */
function loadable(plan: Plan, path: string | undefined): string[] {
  if (!path || !plan.has(path)) return [];
  const real = plan.kind(path) === "link" ? plan.attempt(path, "not given to agents", () => plan.follow(path)) : path;
  return real && plan.kind(real) === "file" && !/\p{Cc}/u.test(path) ? [path] : [];
}

function isFilled(plan: Plan, doc: string): boolean {
  const file = plan.look(plan.kind(doc) === "link" ? plan.follow(doc) : doc);
  return file.kind === "file" && !file.text.startsWith(DOC_MARKER);
}

/** Project wiring names the doc from the start, so that filling it in needs no run. Global wiring waits for that. */
function projectSlots(plan: Plan, setup: AgentSetup): Slots {
  const isWanted = (doc: string): boolean =>
    !setup.atUserLevel || plan.attempt(doc, "not given to agents", () => isFilled(plan, doc)) === true;
  const doc = loadable(plan, plan.docs.get(DOCS[0])).filter(isWanted);
  const scratchpad = loadable(plan, SCRATCHPAD);
  return { doc, scratchpad, project_file: [...doc, ...scratchpad] };
}

/** The rows for these agents in one project, each as its alternatives. Most projects have the same. */
function rowsFor(plan: Plan, setup: AgentSetup, agents: string[]): [agent: string, alternatives: Alternative[]][] {
  const slots = projectSlots(plan, setup);
  return setup.memo(`${agents} ${slots.doc} ${slots.scratchpad}`, () =>
    agents.flatMap((agent) => {
      const { wiring, with_user = [] } = setup.table.agents[agent];
      const rows = expandRows(setup.atUserLevel?.includes(agent) ? with_user : wiring, { ...setup.slots, ...slots });
      return rows.map((row): [string, Alternative[]] => [agent, alternativesOf(row)]);
    }));
}

function wantedWires(plan: Plan, setup: AgentSetup, agents: string[], before: Manifest): AgentWire[] {
  const wires = new Map<string, AgentWire>();
  for (const [agent, alternatives] of rowsFor(plan, setup, agents)) {
    const [{ path }] = alternatives;
    if (wires.has(path)) continue;
    plan.attempt(path, `${agent} is not fully wired`, () => {
      const wire = wireFirst(plan, alternatives.filter((row) => applies(plan, row, before, setup.memo)), before);
      if (wire && isOurs(wire, before) && !wires.has(wire.path)) wires.set(wire.path, { agent, ...wire });
    });
  }
  return [...wires.values()];
}

export function planAgents(plan: Plan, setup: AgentSetup): void {
  const agents = plan.linked ? setup.agentsFor(plan) : [];
  const before = readManifest(plan);
  const wires = agents.length > 0 ? wantedWires(plan, setup, agents, before) : [];
  if (wires.length === 0 && before.paths.length === 0) return;
  excludeFile(plan);
  rewire(plan, before, agents, wires, putProjectManifest);
  plan.attempt(
    ".gitignore",
    "git may list some wiring",
    () => warnOfVisibleWiring(plan, wires.map(({ path }) => path)),
  );
}
