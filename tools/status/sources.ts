// For `status`: each source, what it gives, and what the user has switched off in it.

import { kindAt, withoutCredentials } from "../../apply.ts";
import type { AgentSetup } from "../../lib/agents/setup.ts";
import type { FullConfig } from "../../lib/library/config.ts";
import { inventoryOf, KINDS } from "../../lib/library/inventory.ts";
import { conditionInWords } from "../../lib/library/project-rules.ts";
import type { Source } from "../../lib/library/sources.ts";
import { hasCopyAt, pinOf, stampOf } from "../../steps/sources/lock.ts";
import { plural } from "../shared/plural.ts";

export type SourceStatus = {
  name: string;
  url: string;
  /** That of our copy. It is null for a local folder, and for a repo that is not fetched. */
  commit: string | null;
  /** A copy that is `stale` needs a run, and one that is `unpinned` needs `update`. */
  state: "current" | "stale" | "unpinned" | "live" | "missing" | "off";
  /** The conditions of its `for`. Without any, it is for all projects. */
  for: string[];
  /** Of the things that are on. */
  counts: Record<string, number>;
  off: string[];
};

function stateOf(source: Source, { disable }: FullConfig): SourceStatus["state"] {
  if (disable.includes(source.name)) return "off";
  if (source.isLive) return kindAt(source.folder) === "folder" ? "live" : "missing";
  const pin = pinOf(source);
  if (!pin) return "unpinned";
  return hasCopyAt(source, pin.commit) ? "current" : "stale";
}

export function sourceStatus(source: Source, { config, layers }: AgentSetup): SourceStatus {
  const { name, url, conditions, tightening } = source;
  const things = layers.filter(({ sourceName }) => sourceName === name).flatMap(inventoryOf);
  const { on = [], off = [] } = Object.groupBy(things, ({ isOn }) => isOn ? "on" : "off");
  const counts = Object.fromEntries(
    KINDS.map((kind) => [`${kind}s`, on.filter((thing) => thing.kind === kind).length]),
  );
  const limitsOff = tightening.hasHardLimits ? config.guard.off.map(({ text }) => `the hard limit ${text}`) : [];
  return {
    name,
    url: withoutCredentials(url),
    commit: source.isLive ? null : stampOf(source)?.commit ?? null,
    state: stateOf(source, config),
    for: conditions.map(conditionInWords),
    counts: { ...counts, guardRules: Object.values(tightening.guard).flat().length },
    off: [...off.map(({ kind, name }) => `the ${kind} ${name}`), ...limitsOff],
  };
}

export function describeSource({ name, url, commit, state, for: conditions, counts, off }: SourceStatus): string {
  const place = `${name}: ${url}${commit ? ` at ${commit.slice(0, 7)}` : ""}`;
  if (state === "missing") return `${place}; that folder is missing`;
  if (state === "off") return `${place}; you have switched all of it off`;
  const held = Object.entries(counts).filter(([, count]) => count > 0)
    .map(([kind, count]) => plural(count, kind.slice(0, -1).replace("guardRule", "guard rule")));
  return [
    state === "live" ? `${place}, read as it is` : place,
    ...conditions.length > 0 ? [`for ${conditions.join(" or ")}`] : [],
    held.join(", ") || (commit || state === "live" ? "nothing" : "not fetched"),
    ...off.length > 0 ? [`you have switched off ${off.join(", ")}`] : [],
  ].join("; ");
}
