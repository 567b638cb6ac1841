// What the wiring of a project leaves out, because the team has committed an export of the library there.

import type { Plan } from "../../apply.ts";
import { readersOfExport } from "../../lib/agents/export-readers.ts";
import { COMMON_FILE } from "../../lib/agents/instruction-files.ts";
import type { AgentSetup } from "../../lib/agents/setup.ts";
import { exportBlockIn } from "../../lib/formats/export-block.ts";
import { bodyOf } from "../../lib/formats/front-matter.ts";
import type { Layer } from "../../lib/library/layers.ts";
import { leftOutOfExport } from "../../lib/library/left-out.ts";
import { ifPossible, textIfReadable } from "../../lib/system/files.ts";
import { readExportRecord, RECORD_PATH } from "../../lib/wiring/export-record.ts";
import { subscriptionTo } from "../export/sources.ts";
import { stampOf } from "../sources/lock.ts";

/** `text` is the block of rules, `leftOut` what that lacks, and `readers` are the agents that load it. */
export type Exported = {
  text: string;
  leftOut: string;
  readers: string[];
  workflows: string[];
  /** The paths of the user's layers that it is made from. */
  layers: string[];
  /** The paths of those layers' rules that a source has added or changed since. */
  newer: string[];
};

/** The steps are handed `exportedIn`, because it needs the loading models and the Markdown parser, and few runs do. */
export type FindExport = typeof exportedIn;

/** Undefined if the project has no export. */
export function exportedIn(
  plan: Plan,
  { config, layers, content, profiles, memo }: AgentSetup,
  agents: string[],
): Exported | undefined {
  const record = plan.attempt(RECORD_PATH, "agents may get the exported rules twice", () => readExportRecord(plan));
  if (!record) return undefined;
  const { dir } = plan.project;
  const common = ifPossible(() => plan.followIfLink(COMMON_FILE)) ?? COMMON_FILE;
  const text = exportBlockIn(textIfReadable(`${dir}/${common}`) ?? "") ?? "";
  const readers = text ? readersOfExport(agents, dir) : [];
  const sources = record.sources.map((recorded) => subscriptionTo(recorded, config.sources)?.name);
  const isIn = ({ exportFolder, sourceName, profiles: ownProfiles, givenBy }: Layer): boolean => {
    const isGiven = ownProfiles !== undefined || record.profiles.some((name) => givenBy!.includes(name.toLowerCase()));
    return exportFolder !== undefined && isGiven && (sourceName === undefined || sources.includes(sourceName));
  };
  // A copy that is older than the export has nothing to add.
  const upToDate = record.sources.flatMap((recorded) => {
    const own = subscriptionTo(recorded, config.sources);
    return own && (stampOf(own)?.time ?? 0) >= recorded.time ? [own.name] : [];
  });
  const newer = [...content.alwaysOn, ...profiles.flatMap(({ rules }) => rules)]
    .filter((rule) => upToDate.includes(rule.layer.sourceName ?? "") && !text.includes(`\n${bodyOf(rule.text)}\n`));
  const pathsOf = (things: { path: string }[]): string[] => things.map(({ path }) => path);
  const exportedLayers = pathsOf(layers.filter(isIn));
  return {
    text,
    leftOut: memo(`left out of ${exportedLayers} in ${text}`, () => leftOutOfExport(content, text, exportedLayers)),
    readers,
    workflows: record.workflows,
    layers: exportedLayers,
    newer: pathsOf(newer),
  };
}
