// Wires the chosen agents into a project, and removes the wiring that no longer applies.

import { dirname, join } from "node:path";
import { DOCS, homeFolder, isInside, kindAt, Obstacle, type Plan, type Setup } from "../apply.ts";
import { type AgentTable, expandRows } from "./agent-table.ts";
import { applies, type Memo } from "./conditions.ts";
import { DOC_MARKER } from "./doc-marker.ts";
import { excludeFile } from "./exclude.ts";
import { negationsOf, warnOfVisibleWiring } from "./hiding.ts";
import { type Manifest, putProjectManifest, readManifest } from "./manifest.ts";
import { npmIgnoreWires } from "./packing.ts";
import { ancestors } from "./paths.ts";
import { type AgentWire, isOurs, rewire } from "./rewire.ts";
import { isNotesLink, notesPath, SCRATCHPAD } from "./shared-notes.ts";
import { asGlob, type Slots } from "./slots.ts";
import { type Alternative, alternativesOf, wireFirst } from "./wire-row.ts";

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
  if (path === SCRATCHPAD && plan.kind(path) === "link" && isNotesLink(plan.look(path))) {
    return plan.kind(notesPath(plan.project)) === "file" ? [path] : [];
  }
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
  const { dir, commonDir } = plan.project;
  const isOutside = scratchpad.length > 0 && plan.kind(SCRATCHPAD) === "link" && !isInside(dir, commonDir);
  const reposAbove = (folder: string): string[] =>
    setup.memo(
      `repos above ${folder}`,
      () => ancestors(folder).filter((above) => above !== homeFolder() && kindAt(join(above, ".git")) !== "absent"),
    );
  return {
    doc,
    scratchpad,
    project_file: [...doc, ...scratchpad],
    shared_scratchpad: isOutside ? scratchpad : [],
    repo_above: reposAbove(dirname(dir)).map(asGlob),
  };
}

/** The rows for these agents in one project, each as its alternatives. Most projects have the same. */
function rowsFor(plan: Plan, setup: AgentSetup, agents: string[]): [agent: string, alternatives: Alternative[]][] {
  const slots = projectSlots(plan, setup);
  return setup.memo(`${agents} ${Object.values(slots).join("\n")}`, () =>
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
      if (!wire || !isOurs(wire, before) || wires.has(wire.path)) return;
      const [negation] = plan.isPrivate ? negationsOf(plan, [wire.path]) : [];
      if (negation) {
        throw new Obstacle(`.gitignore says ${negation.text}, so git would list it in this private project`);
      }
      wires.set(wire.path, { agent, ...wire });
    });
  }
  return [...wires.values(), ...npmIgnoreWires(plan, [...wires.values()], before)];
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
