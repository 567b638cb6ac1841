// Wires the chosen agents at user level, so that they have the rules in every folder.

import {
  basename,
  checkMayBeGlobal,
  dirname,
  Failure,
  globalLibrary,
  homeManifestPath,
  homeProject,
  join,
  kindAt,
  type Library,
  NAME,
  type Outcome,
  Plan,
  resolveLinks,
  settle,
  textFile,
  withLf,
} from "../apply.ts";
import { type AgentTable, expandRows, type Row } from "./agent-table.ts";
import type { AgentSetup } from "./agents.ts";
import { applies, type Memo } from "./conditions.ts";
import { homeText } from "./home-text.ts";
import { type Manifest, readManifest } from "./manifest.ts";
import { ancestors } from "./paths.ts";
import { keepReceipt } from "./receipt.ts";
import { type AgentWire, isOurs, rewire } from "./rewire.ts";
import { planApprovals } from "./share/approval.ts";
import type { Server } from "./share/server.ts";
import { type Share, sharesFor, withShares } from "./share/shared.ts";
import { alternativesOf, type Wire, wireFirst } from "./wire-row.ts";

const MANIFEST_VERSION = 1;

/** A dotfile manager may have moved a settings file since, and left a link. Our values went along. */
export function readHomeManifest(plan: Plan): Manifest {
  const manifest = readManifest(plan);
  const { version, agents, paths, values, targets } = manifest as Manifest & { version?: number };
  const damaged = ![agents, paths, values, targets].every(Array.isArray);
  if (damaged || Number(version) > MANIFEST_VERSION) {
    const remedy = damaged ? "is damaged. Delete it and run with --global" : `was written by a newer ${NAME}`;
    throw new Failure(`${homeManifestPath(plan.project)} ${remedy}.`, 2);
  }
  const isSettings = (path: string): boolean => values.some((value) => value.path === path);
  const moved = (path: string): string =>
    isSettings(path) ? resolveLinks(path) : join(resolveLinks(dirname(path)), basename(path));
  return {
    ...manifest,
    paths: paths.map(moved),
    values: values.map((value) => ({ ...value, path: moved(value.path) })),
  };
}

/** Undefined if the agent can't get its rules at user level. One that already has them there stays. */
function wiresFor(plan: Plan, agent: string, rows: Row[], before: Manifest, memo: Memo): AgentWire[] | undefined {
  const wires: AgentWire[] = [];
  const wasWired = before.agents.includes(agent);
  for (const row of rows) {
    const mayFail = row.optional !== undefined || wasWired;
    const otherwise = wasWired ? "is not fully wired" : "keeps its wiring in each project";
    const consequence = `${agent} ${row.optional ?? otherwise}`;
    const worked = plan.attempt(".", consequence, () => {
      const wire = wireFirst(plan, alternativesOf(row).filter((one) => applies(plan, one, before, memo)), before);
      if (wire && isOurs(wire, before)) wires.push({ agent, ...wire });
      return true;
    });
    if (!worked && !mayFail) return undefined;
  }
  return wires;
}

/** The copies that some of the wires need. They go first, so that no link is ever dead. */
function copiesFor(plan: Plan, wires: AgentWire[], copies: Map<string, string>, before: Manifest): AgentWire[] {
  return [...copies].flatMap(([path, text]) => {
    const namesIt = ({ to, values }: Wire): boolean =>
      (to.kind === "link" && to.target === path) || values.some(({ add }) => add === path);
    const agent = wires.find(namesIt)?.agent;
    const wire = agent && plan.attempt(path, "a copy is out of date", () => wireFirst(plan, [{ path, text }], before));
    return wire ? { agent, ...wire } : [];
  });
}

/** Our links hold absolute paths, which fit no other machine that shares the user's dotfiles. */
function warnOfDotfileRepos(plan: Plan): void {
  const isRepo = (folder: string): boolean => folder !== plan.project.dir && kindAt(join(folder, ".git")) !== "absent";
  for (const { path, wiring } of plan.changes) {
    const repo = wiring === "added" && ancestors(dirname(path)).find(isRepo);
    if (repo) {
      plan.warn(path, `some wiring lies in the git repo ${repo}, and names paths of this machine. Don't commit it`);
    }
  }
}

/** The `agents` that are wired at user level, and the servers and subagents that some of them can't take. */
type Served = { agents: string[]; skips: (Share & { agent: string })[] };

function planHome(plan: Plan, library: Library, setup: AgentSetup, chosen: string[], accepted: Server[]): Served {
  plan.step = "home";
  checkMayBeGlobal(library);
  const before = readHomeManifest(plan);
  const { slots, copies } = homeText(setup, plan.project);
  const shared = setup.shared();
  const approved = planApprovals(plan, chosen.length > 0 ? shared.servers : [], accepted);
  const skips: Served["skips"] = [];
  const agents: string[] = [];
  const wires = new Map<string, AgentWire>();
  for (const agent of chosen) {
    const { user, stays_in_projects = user ? undefined : "the agent table has no user rows for it" } =
      setup.table.agents[agent];
    if (stays_in_projects && !before.agents.includes(agent)) {
      plan.warn(".", `${agent} keeps its rule in each project: ${stays_in_projects}`);
    }
    const shares = sharesFor(agent, shared, approved, plan.project.dir, before);
    const rows = user &&
      withShares(expandRows(user, { ...setup.slots, ...slots }), shares, shared.forms.servers[agent]);
    const own = rows && wiresFor(plan, agent, rows, before, setup.memo);
    const unwired = own ? undefined : "it is not wired at user level";
    skips.push(
      ...shares.map((one) => ({ ...one, agent, skipped: one.skipped ?? unwired })).filter(({ skipped }) => skipped),
    );
    if (own) agents.push(agent);
    for (const wire of own ?? []) if (!wires.has(wire.path)) wires.set(wire.path, wire);
  }
  const all = [...copiesFor(plan, [...wires.values()], copies, before), ...wires.values()];
  rewire(plan, before, agents, all, (_, { agents, paths, values, targets }) => {
    const manifest = { version: MANIFEST_VERSION, library: library.path, agents, paths, values, targets };
    plan.put(homeManifestPath(plan.project), textFile(`${JSON.stringify(manifest, null, 2)}\n`));
  });
  warnOfDotfileRepos(plan);
  setup.plannedHome = new Map(plan.changes.map(({ path, to }) => [path, to.kind === "file" ? withLf(to.text) : ""]));
  return { agents, skips };
}

/**
 * Wires the home folder for the `chosen` agents, and tells `setup` what changes there. `accepted` are the servers that
 * the user has just approved.
 */
export function settleHome(
  library: Library,
  setup: AgentSetup,
  chosen: string[],
  writes: boolean,
  accepted: Server[] = [],
): Served & { outcome: Outcome } {
  let served: Served = { agents: [], skips: [] };
  const fill = (plan: Plan): unknown => served = planHome(plan, library, setup, chosen, accepted);
  const outcome = settle(homeProject(), fill, writes, keepReceipt);
  return { outcome, ...served };
}

/** The agents that are wired at user level, if `library` is the global one. */
export function agentsAtUserLevel(library: string, table: AgentTable): string[] | undefined {
  if (globalLibrary() !== library) return undefined;
  return readHomeManifest(new Plan(homeProject())).agents.filter((name) => Object.hasOwn(table.agents, name));
}
