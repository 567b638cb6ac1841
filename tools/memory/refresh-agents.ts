// The one part of `memory` that needs the set-up's code, which takes long to load.

import { Failure, printError } from "../../apply.ts";
import { keepReceipt } from "../../lib/wiring/receipt.ts";
import { SCRATCHPAD } from "../../lib/wiring/scratchpad-link.ts";
import { planRefresh, setupAsWired } from "../../steps/refresh.ts";
import { edit } from "../shared/edit.ts";
import { asLibrary, type Workspace } from "../shared/workspace.ts";

/** Adds the scratchpad to what the wired agents load. If that fails, the notes are still of use. */
export function refreshAgents({ project, library, config }: Workspace): void {
  if (!library) return;
  try {
    edit(project, (plan) => planRefresh(plan, setupAsWired(asLibrary(library), config)), keepReceipt);
  } catch (error) {
    if (!(error instanceof Failure)) throw error;
    printError(`the agents will load ${SCRATCHPAD} after the next set-up run: ${error.message}`);
  }
}
