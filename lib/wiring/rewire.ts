// Takes a project or the home folder from the wiring that its manifest lists to the wiring that is wanted.

import { isAbsolute } from "node:path";
import { ABSENT, pathList, type Plan, type Telling } from "../../apply.ts";
import { isBlockEdited, mentionsBlock } from "../formats/marked-block.ts";
import { saveCopy } from "../system/saved-copy.ts";
import { type Manifest, valuesIn } from "./manifest.ts";
import { inWords, isSameItem, type News, newsOf } from "./news.ts";
import { readSettings } from "./settings.ts";
import { removeWiring } from "./unwire.ts";
import type { Wire } from "./wire-row.ts";

/** `message` tells of a wire that is no agent's own. `part` is that of its row. `alsoFor` are further agents that read it. */
export type AgentWire = Wire & { agent: string; alsoFor?: string[]; message?: string; part?: string };

/** A path that several agents need is wired for the first of them. */
export function addWire(wires: Map<string, AgentWire>, wire: AgentWire): void {
  const first = wires.get(wire.path);
  wires.set(wire.path, first ? { ...first, alsoFor: [...first.alsoFor ?? [], wire.agent] } : wire);
}

/** Text typed into our block would be lost when the block is written anew. */
function saveEditedBlock(plan: Plan, { path, values }: Wire): void {
  const now = plan.look(path);
  if (now.kind !== "file" || !mentionsBlock(now)) return;
  const texts = values.length > 0 ? Object.values(readSettings(path, now)) : [now.text];
  if (!texts.some((text) => typeof text === "string" && isBlockEdited(text))) return;
  const copy = saveCopy(plan, path, now);
  plan.warn(path, `text inside our block in ${path} was replaced. The old file is kept as ${copy}`);
}

function newsOfWire(plan: Plan, { path, to, values }: Wire, before: Manifest): News[] {
  return newsOf(path, plan.look(path), to, valuesIn(before, path), values);
}

function grantsOf(wires: AgentWire[]): string {
  const grants = wires.filter(({ says }) => says.length > 0).map(({ says }) => pathList(says));
  return grants.length > 0 ? ` (may ${[...new Set(grants)].join(" and ")})` : "";
}

/** The line for each agent: that it is connected, or what is new for it. Agents with the same to say share a line. */
function briefsFor(
  plan: Plan,
  wires: AgentWire[],
  before: Manifest,
  agents: string[],
  gone: News[],
): Map<string, string> {
  const forAgents = wires.filter(({ message }) => message === undefined);
  const touched = new Set(forAgents.flatMap(({ agent, alsoFor = [] }) => [agent, ...alsoFor]));
  const told = [...new Set([...agents, ...touched])].filter((agent) => touched.has(agent)).map((agent) => {
    const own = forAgents.filter((wire) => wire.agent === agent || wire.alsoFor?.includes(agent));
    const isNew = !before.agents.includes(agent);
    const news = own.flatMap((wire) => newsOfWire(plan, wire, before));
    // An item whose file has a new name is both added and removed, which reads as updated.
    const renamed = gone.filter((item) => news.some((other) => isSameItem(item, other)));
    return { agent, isNew, words: (isNew ? "" : inWords([...news, ...renamed])) + grantsOf(own) };
  });
  const briefs = new Map<string, string>();
  for (const group of Map.groupBy(told, ({ isNew, words }) => `${isNew} ${words}`).values()) {
    const [{ isNew, words }] = group;
    const names = group.map(({ agent }) => agent).join(", ");
    for (const { agent } of group) briefs.set(agent, isNew ? `connected ${names}${words}` : `${names}: ${words}`);
  }
  return briefs;
}

function messageFor({ agent, says }: AgentWire): string {
  return says.length > 0 ? `connected ${agent} to ${pathList(says)}` : `connected ${agent}`;
}

/** The manifest does not say whose each path was, so one line tells of them all. A renamed item needs none. */
function briefOfRemoval(gone: News[], arrived: News[], before: Manifest, agents: string[]): string | undefined {
  const disconnected = before.agents.filter((agent) => !agents.includes(agent));
  if (disconnected.length > 0) return `disconnected ${disconnected.join(", ")}`;
  const items = gone.filter((item) => !arrived.some((other) => other.verb === "added" && isSameItem(item, other)));
  if (items.length > 0) return `your agents: ${inWords(items)}`;
  return gone.length > 0 ? undefined : "removed files of ours that no agent needs any more";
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

  // An old name that differs from a new one only in letter case goes with the change to the new one.
  const wantedInAnyCase = new Set(wanted.paths.map((path) => path.toLowerCase()));
  const unwanted = before.paths.filter((path) => !wantedInAnyCase.has(path.toLowerCase()));
  const gone = unwanted.flatMap((path) => newsOf(path, ABSENT, ABSENT, valuesIn(before, path), []))
    .filter(({ verb }) => verb === "removed");
  const briefs = briefsFor(plan, changed, before, agents, gone);
  const brief = briefOfRemoval(gone, changed.flatMap((wire) => newsOfWire(plan, wire, before)), before, agents) ??
    [...briefs.values()][0];
  for (const wire of changed) {
    saveEditedBlock(plan, wire);
    const asWiring: Telling = { message: messageFor(wire), wiring: "added", brief: briefs.get(wire.agent) };
    plan.put(wire.path, wire.to, wire.message ?? asWiring, wire.redo);
  }

  const notRemoved = unwanted.filter((path) => !removeWiring(plan, path, before, brief));
  putManifest(withOldPaths(wanted, before, notRemoved));
}
