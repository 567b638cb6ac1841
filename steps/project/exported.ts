// What the wiring of a project leaves out, because the team has committed an export of the library there.

import type { Plan } from "../../apply.ts";
import { readersOfExport } from "../../lib/agents/export-readers.ts";
import { COMMON_FILE } from "../../lib/agents/instruction-files.ts";
import type { AgentSetup } from "../../lib/agents/setup.ts";
import { exportBlockIn } from "../../lib/formats/export-block.ts";
import type { Layer } from "../../lib/library/layers.ts";
import { leftOutOfExport } from "../../lib/library/left-out.ts";
import { ifPossible, textIfReadable } from "../../lib/system/files.ts";
import { readExportRecord, RECORD_PATH } from "../../lib/wiring/export-record.ts";
import { subscriptionTo } from "../export/sources.ts";

/** `text` is the block of rules, `leftOut` what that lacks, and `readers` are the agents that load it. */
export type Exported = {
  text: string;
  leftOut: string;
  readers: string[];
  workflows: string[];
  /** The paths of the user's layers that it is made from. */
  layers: string[];
};

/** The steps are handed `exportedIn`, because it needs the loading models and the Markdown parser, and few runs do. */
export type FindExport = typeof exportedIn;

/** Undefined if the project has no export. */
export function exportedIn(
  plan: Plan,
  { config, layers, content, memo }: AgentSetup,
  agents: string[],
): Exported | undefined {
  const record = plan.attempt(RECORD_PATH, "agents may get the exported rules twice", () => readExportRecord(plan));
  if (!record) return undefined;
  const { dir } = plan.project;
  const common = ifPossible(() => plan.followIfLink(COMMON_FILE)) ?? COMMON_FILE;
  const text = exportBlockIn(textIfReadable(`${dir}/${common}`) ?? "") ?? "";
  const leftOut = memo(`left out of ${text}`, () => leftOutOfExport(content, text));
  const readers = text ? readersOfExport(agents, dir) : [];
  const sources = record.sources.map((recorded) => subscriptionTo(recorded, config.sources)?.name);
  const isIn = ({ exportFolder, sourceName, profiles, givenBy }: Layer): boolean => {
    const isGiven = profiles !== undefined || record.profiles.some((name) => givenBy!.includes(name.toLowerCase()));
    return exportFolder !== undefined && isGiven && (sourceName === undefined || sources.includes(sourceName));
  };
  return { text, leftOut, readers, workflows: record.workflows, layers: layers.filter(isIn).map(({ path }) => path) };
}
