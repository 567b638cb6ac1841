// Takes a project or the home folder from the wiring that its manifest lists to the wiring that is wanted.

import { isAbsolute } from "node:path";
import { pathList, type Plan, type Telling } from "../../apply.ts";
import { isBlockEdited, mentionsBlock } from "../formats/marked-block.ts";
import { saveCopy } from "../system/saved-copy.ts";
import type { Manifest } from "./manifest.ts";
import { readSettings } from "./settings.ts";
import { removeWiring } from "./unwire.ts";
import type { Wire } from "./wire-row.ts";

/** `message` tells of a wire that is no agent's own. `part` is that of its row. */
export type AgentWire = Wire & { agent: string; message?: string; part?: string };

/** Text typed into our block would be lost when the block is written anew. */
function saveEditedBlock(plan: Plan, { path, values }: Wire): void {
  const now = plan.look(path);
  if (now.kind !== "file" || !mentionsBlock(now)) return;
  const texts = values.length > 0 ? Object.values(readSettings(path, now)) : [now.text];
  if (!texts.some((text) => typeof text === "string" && isBlockEdited(text))) return;
  const copy = saveCopy(plan, path, now);
  plan.warn(path, `text inside our block in ${path} was replaced. The old file is kept as ${copy}`);
}

/** The line for each agent, with the permissions that it is granted. In a project, those with none share a line. */
function briefsFor(plan: Plan, wires: AgentWire[]): Map<string, string> {
  const briefs = new Map<string, string>();
  const withoutGrant: string[] = [];
  for (const [agent, agentsWires] of Map.groupBy(wires, (wire) => wire.agent)) {
    const grants = agentsWires.filter(({ says }) => says.length > 0).map(({ says }) => pathList(says));
    if (grants.length > 0) briefs.set(agent, `wired ${agent} (may ${[...new Set(grants)].join(" and ")})`);
    else withoutGrant.push(agent);
  }
  for (const agent of withoutGrant) briefs.set(agent, `wired ${plan.project.isHome ? agent : withoutGrant.join(", ")}`);
  return briefs;
}

function messageFor({ agent, says }: AgentWire): string {
  return says.length > 0 ? `wired ${agent} to ${pathList(says)}` : `wired ${agent}`;
}

/** A settings file that the user had before us. One with `.local.` in its name is meant to be hidden anyway. */
function isUsersSettings(plan: Plan, { path, values }: Wire, before: Manifest): boolean {
  if (values.length === 0 || plan.kind(path) !== "file" || path.includes(".local.")) return false;
  return before.visible.includes(path) || !before.paths.includes(path);
}

function manifestOf(plan: Plan, agents: string[], wires: Wire[], before: Manifest): Manifest {
  const linkTargets = wires.map(({ to }) => to.kind === "link" ? to.target : "");
  return {
    agents,
    paths: wires.map(({ path }) => path),
    visible: wires.filter((wire) => isUsersSettings(plan, wire, before)).map(({ path }) => path),
    values: wires.flatMap(({ values }) => values),
    targets: linkTargets.filter((target) => isAbsolute(target)),
  };
}

function withoutRepeats<T>(items: T[]): T[] {
  return [...new Map(items.map((item) => [JSON.stringify(item), item])).values()];
}

/** The `wanted` manifest, with what `before` says of the old paths that are `kept`. */
function withOldPaths(wanted: Manifest, before: Manifest, kept: string[]): Manifest {
  const oldTargets = kept.length > 0 ? before.targets : [];
  return {
    agents: wanted.agents,
    paths: [...new Set([...wanted.paths, ...kept])],
    visible: [...new Set([...wanted.visible, ...before.visible.filter((path) => kept.includes(path))])],
    values: withoutRepeats([...wanted.values, ...before.values.filter(({ path }) => kept.includes(path))]),
    targets: [...new Set([...wanted.targets, ...oldTargets])],
  };
}

export function rewire(
  plan: Plan,
  before: Manifest,
  agents: string[],
  wires: AgentWire[],
  putManifest: (manifest: Manifest) => void,
): void {
  const wanted = manifestOf(plan, agents, wires, before);
  const changed = wires.filter((wire) => wire.to !== plan.look(wire.path));
  // While files change, the manifest lists old and new alike, so a killed run leaves nothing unaccounted for.
  if (changed.length > 0) putManifest(withOldPaths(wanted, before, before.paths));

  const briefs = briefsFor(plan, changed);
  for (const wire of changed) {
    saveEditedBlock(plan, wire);
    const asWiring: Telling = { message: messageFor(wire), wiring: "added", brief: briefs.get(wire.agent) };
    plan.put(wire.path, wire.to, wire.message ?? asWiring, wire.redo);
  }

  // An old name that differs from a new one only in letter case has gone already.
  const wantedInAnyCase = new Set(wanted.paths.map((path) => path.toLowerCase()));
  const notRemoved: string[] = [];
  for (const path of before.paths) {
    if (wantedInAnyCase.has(path.toLowerCase())) continue;
    const isRemoved = removeWiring(plan, path, before);
    if (!isRemoved) notRemoved.push(path);
  }
  putManifest(withOldPaths(wanted, before, notRemoved));
}
