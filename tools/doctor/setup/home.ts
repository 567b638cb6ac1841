// Checks the global wiring in the home folder, and the library's git hooks that keep it fresh.

import { join } from "node:path";
import { globalLibrary, isCheckout, isExpected } from "../../../apply.ts";
import { BadFile } from "../../../lib/library/bad-file.ts";
import { readConfig } from "../../../lib/library/config.ts";
import { refreshHome, setupAsWired } from "../../../steps/refresh.ts";
import { refreshCommand } from "../../../steps/upkeep/hook-file.ts";
import { updateHooks } from "../../../steps/upkeep/hooks.ts";
import { asLibrary } from "../../shared/workspace.ts";
import { type Fault, type Finding, findingOf } from "../shared/finding.ts";

const MEND_AND_RUN_SETUP = "Mend that, and run the set-up.";

/** What it means that a refresh would create, update or remove a file of the wiring. */
function meaningOf(action: string): Pick<Fault, "rule" | "message"> {
  if (action === "update") return { rule: "copy-stale", message: "this no longer matches the library" };
  if (action === "create") return { rule: "wiring-broken", message: "this file connects an agent, and is missing" };
  return { rule: "wiring-outdated", message: "no agent needs this file of ours any more" };
}

/** Whatever a refresh would change or warn of. Nothing is written. */
function wiringFaults(libraryPath: string): Fault[] {
  const library = asLibrary(libraryPath);
  const setup = setupAsWired(library, readConfig(libraryPath, []));
  const { outcome } = refreshHome(library, setup, false);
  const remedy = `Run ${refreshCommand(libraryPath)}.`;
  const faults: Fault[] = [];
  for (const { path, action, wiring } of outcome.changes) {
    if (wiring) faults.push({ ...meaningOf(action), file: join("~", path), remedy });
  }
  for (const message of outcome.warnings) {
    faults.push({ rule: "wiring-broken", severity: "warning", file: "~", message, remedy: MEND_AND_RUN_SETUP });
  }
  return faults;
}

function gitHookFaults(libraryPath: string): Fault[] {
  const outcome = updateHooks(asLibrary(libraryPath), { isGlobal: true }, false);
  if (!outcome) return [];
  const areMissing = outcome.changes.some(({ message }) => message);
  const messages = areMissing ? ["the library's git hooks are missing", ...outcome.warnings] : outcome.warnings;
  const remedy = "Until that is mended, run the set-up after each pull.";
  return messages.map((message) => ({ rule: "copy-stale", severity: "warning", file: "~", message, remedy }));
}

function homeFaults(libraryPath: string): Fault[] {
  if (!isCheckout(libraryPath)) {
    const message = `the global library ${libraryPath} is gone`;
    const remedy = "Run the set-up with --global, or with --undo --global.";
    return [{ rule: "link-broken", file: "~", message, remedy }];
  }
  const faults: Fault[] = [];
  try {
    faults.push(...wiringFaults(libraryPath));
    faults.push(...gitHookFaults(libraryPath));
  } catch (error) {
    if (!isExpected(error)) throw error;
    if (error instanceof BadFile) return faults; // `shared-file-invalid` reports that.
    const message = `the agents' connection can't be checked: ${error.message}`;
    faults.push({ rule: "wiring-broken", file: "~", message, remedy: MEND_AND_RUN_SETUP });
  }
  return faults;
}

/** These findings belong to no one project. */
export function checkHome(): Finding[] {
  const libraryPath = globalLibrary();
  if (!libraryPath) return [];
  return homeFaults(libraryPath).map(findingOf);
}
