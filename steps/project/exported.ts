// What the wiring of a project leaves out, because the team has committed an export of the library there.

import type { Plan } from "../../apply.ts";
import { readersOfExport } from "../../lib/agents/export-readers.ts";
import { COMMON_FILE } from "../../lib/agents/instruction-files.ts";
import type { Placeholders, PlaceholderValue } from "../../lib/agents/placeholders.ts";
import type { AgentSetup } from "../../lib/agents/setup.ts";
import { exportBlockIn } from "../../lib/formats/export-block.ts";
import type { Workflow } from "../../lib/library/items.ts";
import { ifPossible, textIfReadable } from "../../lib/system/files.ts";
import { readExportRecord, RECORD_PATH } from "../../lib/wiring/export-record.ts";

/** `text` is the block of rules, and `readers` are the agents that load it. */
export type Exported = { text: string; readers: string[]; profiles: string[]; workflows: string[] };

/** Undefined if the project has no export. */
export function exportedIn(plan: Plan, agents: string[]): Exported | undefined {
  const record = plan.attempt(RECORD_PATH, "agents may get the exported rules twice", () => readExportRecord(plan));
  if (!record) return undefined;
  const { dir } = plan.project;
  const common = ifPossible(() => plan.followIfLink(COMMON_FILE)) ?? COMMON_FILE;
  const text = exportBlockIn(textIfReadable(`${dir}/${common}`) ?? "");
  const readers = text ? readersOfExport(agents, dir) : [];
  return { text: text ?? "", readers, profiles: text ? record.profiles : [], workflows: record.workflows };
}

/** The values of the workflow placeholders, less the library's workflows that the export has. */
export function withoutExportedWorkflows(
  placeholders: Placeholders,
  setup: AgentSetup,
  exported: string[],
): Placeholders {
  const isExported = ({ name, layer }: Workflow): boolean =>
    layer.exportFolder !== undefined && exported.includes(name);
  const names = setup.content.workflows.filter(isExported).map(({ name }) => name);
  const isWanted = (value: PlaceholderValue): boolean => typeof value === "string" || !names.includes(value.name);
  const filtered = ["workflow", "shared_workflow", "user_workflow"].map((
    key,
  ) => [key, placeholders[key].filter(isWanted)]);
  return { ...placeholders, ...Object.fromEntries(filtered) };
}
