// Wires the chosen agents into a project, and removes the wiring that no longer applies.

import { dirname, join } from "node:path";
import {
  DOCS,
  homeFolder,
  kindAt,
  type Manifest,
  type Plan,
  readManifest,
  realPath,
  type Setup,
  type State,
  stateAt,
} from "../apply.ts";
import { type AgentTable, expandRows, type Row, type Slots } from "./agent-table.ts";
import { excludeFile, putManifest } from "./exclude.ts";
import { warnOfVisibleWiring } from "./hiding.ts";
import { isWiring, removeWiring } from "./unwire.ts";
import { type Wire, wireRow } from "./wire-row.ts";

export const SCRATCHPAD = ".agents.local.md";

/** `memo` keeps what is the same for many projects, for one run. */
export type AgentSetup = Setup & {
  table: AgentTable;
  slots: Slots;
  agentsFor: (plan: Plan) => string[];
  memo: <T>(key: string, make: () => T) => T;
};

/** Whether the project or a folder above it has one of `names` that is not our wiring or a user-level file. */
function isAtOrAbove(plan: Plan, names: string[], setup: AgentSetup): boolean {
  const counts = (path: string, kind: State["kind"]): boolean =>
    kind === "file" || (kind === "link" && !isWiring(stateAt(path, kind)) && realPath(path) !== undefined);
  const inFolder = (folder: string): boolean =>
    setup.memo(`${names} ${folder}`, () => {
      const own = folder === homeFolder() ? names.filter((name) => !name.includes("/")) : names;
      return own.map((name) => join(folder, name)).some((path) => counts(path, kindAt(path))) ||
        (folder !== "/" && inFolder(dirname(folder)));
    });
  // The plan's listing follows no link, and does not know that macOS ignores letter case.
  const kindIn = (name: string): State["kind"] =>
    Deno.build.os === "darwin" || plan.kind(dirname(name)) === "link" ? kindAt(plan.absolute(name)) : plan.kind(name);
  return names.some((name) => counts(plan.absolute(name), kindIn(name))) || inFolder(dirname(plan.project.dir));
}

/** A file for agents to load. A link out of the project would hand them a stranger's choice of your files. */
function loadable(plan: Plan, path: string | undefined): string[] {
  if (!path || !plan.has(path)) return [];
  const real = plan.kind(path) === "link" ? plan.attempt(path, "not given to agents", () => plan.follow(path)) : path;
  return real && plan.kind(real) === "file" && !/\p{Cc}/u.test(path) ? [path] : [];
}

function wantedWires(plan: Plan, setup: AgentSetup, agents: string[], before: Manifest): (Wire & { agent: string })[] {
  const [doc, scratchpad] = [loadable(plan, plan.docs.get(DOCS[0])), loadable(plan, SCRATCHPAD)];
  const slots = { doc, scratchpad, project_file: [...doc, ...scratchpad] };
  const wires = new Map<string, Wire & { agent: string }>();
  for (const agent of agents) {
    const rows = (): Row[] => expandRows(setup.table.agents[agent].wiring, { ...setup.slots, ...slots });
    for (const row of setup.memo(`${agent} ${scratchpad} ${doc}`, rows)) {
      if (typeof row.path === "string" && wires.has(row.path)) continue;
      plan.attempt([row.path].flat()[0], `${agent} is not fully wired`, () => {
        if (row.if_above && !isAtOrAbove(plan, row.if_above, setup)) return;
        if (row.unless_above && isAtOrAbove(plan, row.unless_above, setup)) return;
        const wire = { agent, ...wireRow(plan, row, before) };
        const isOurs = wire.values.length > 0 || before.paths.includes(wire.path) || isWiring(wire.to);
        if (isOurs && !wires.has(wire.path)) wires.set(wire.path, wire);
      });
    }
  }
  return [...wires.values()];
}

export function planAgents(plan: Plan, setup: AgentSetup): void {
  const agents = plan.linked ? setup.agentsFor(plan) : [];
  const before = readManifest(plan);
  if (agents.length === 0 && before.paths.length === 0) return;
  excludeFile(plan);
  const wires = wantedWires(plan, setup, agents, before);
  const paths = wires.map((wire) => wire.path);
  const isUsersOwn = ({ path, values }: Wire): boolean =>
    values.length > 0 && plan.has(path) && !path.includes(".local.") &&
    (before.visible.includes(path) || !before.paths.includes(path));
  const visible = wires.filter(isUsersOwn).map((wire) => wire.path);
  const values = wires.flatMap((wire) => wire.values);
  const withOld = (old: string[]): Manifest => ({
    agents,
    paths: [...paths, ...old],
    visible: [...visible, ...before.visible.filter((path) => old.includes(path))],
    values: [...values, ...before.values.filter(({ path }) => old.includes(path))],
  });
  const changed = wires.filter((wire) => wire.to !== plan.look(wire.path));
  // While files change, the manifest lists old and new alike, so a killed run leaves nothing unaccounted for.
  if (changed.length > 0) putManifest(plan, withOld(before.paths));
  for (const { agent, path, to, values } of changed) {
    const says = values.flatMap((value) => value.says ?? []).join(" and ");
    plan.put(path, to, { message: `wired ${agent}${says && ` to ${says}`}`, wiring: "added" });
  }
  const stale = before.paths.filter((path) => !paths.includes(path));
  putManifest(plan, withOld(stale.filter((path) => !removeWiring(plan, path, before))));
  plan.attempt(".gitignore", "git may list some wiring", () => warnOfVisibleWiring(plan, paths));
}
