// What `status` and `doctor` say of a project's export.

import { isExpected, type Library, Plan, type Project } from "../../apply.ts";
import { ownConfig } from "../../lib/library/config.ts";
import type { Memo } from "../../lib/system/memo.ts";
import { exportSoFar } from "./ownership.ts";
import { planExport } from "./plan.ts";
import { readSharedLibrary } from "./shared-library.ts";
import { fromThisMachine } from "./sources.ts";

/** One that `isStale` needs only a new export. Any other has something in the way, which `message` names. */
export type ExportFault = { message: string; isStale: boolean };

/** Undefined if the export is current, or there is none. `memo` keeps the library for the next project. */
export function exportFault(project: Project, library: Library, memo: Memo): ExportFault | undefined {
  const plan = new Plan(project);
  try {
    const record = exportSoFar(plan);
    if (!record) return undefined;
    const { sources } = memo("own config", () => ownConfig(library.source, []));
    const toExport = record.sources.flatMap((recorded) => fromThisMachine(recorded, sources) ?? []);
    if (toExport.length < record.sources.length) return undefined; // Only `export` fetches a source for it.
    const key = `shared library with ${JSON.stringify(toExport.map(({ recorded }) => recorded))}`;
    planExport(plan, memo(key, () => readSharedLibrary(library, toExport)), {});
  } catch (error) {
    if (!isExpected(error)) throw error;
    return { message: error.message, isStale: false };
  }
  return plan.changes.length > 0 ? { message: "the export differs from the library", isStale: true } : undefined;
}
