// Checks a project's export against the library.

import { RECORD_PATH } from "../../../lib/wiring/export-record.ts";
import { exportFault } from "../../../steps/export/fault.ts";
import { asLibrary } from "../../shared/workspace.ts";
import type { Checkup } from "../shared/checkup.ts";

export function checkExport(checkup: Checkup, library: string): void {
  const fault = exportFault(checkup.project, asLibrary(library), checkup.memo);
  if (!fault) return;
  const remedy = fault.isStale ? "Run `ai-superpower export`, and commit." : "Then run `ai-superpower export`.";
  checkup.report({ rule: "export-stale", file: RECORD_PATH, message: fault.message, remedy });
}
