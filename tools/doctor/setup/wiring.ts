// Checks a project's .ai link, and the wiring that makes its agents load the library.

import { globalLibrary, isInside, isLibrary, linkedLibrary, Plan } from "../../../apply.ts";
import type { AgentSetup } from "../../../lib/agents/setup.ts";
import { ownBlock } from "../../../lib/git/exclude-blocks.ts";
import { ifPossible } from "../../../lib/system/files.ts";
import { homeOnlyLibrary } from "../../../steps/home/global-library.ts";
import { exportedIn } from "../../../steps/project/exported.ts";
import { preferencesOf } from "../../../steps/project/preferences.ts";
import { planProject } from "../../../steps/project/steps.ts";
import type { Checkup } from "../shared/checkup.ts";

export const RUN_SETUP_AGAIN = "Run the set-up again.";

/** A rule in the config says that the project gets no link, and the set-up has been here. */
function isSetUpWithoutLink(checkup: Checkup): boolean {
  const treatment = checkup.library?.setup?.treatmentOf(checkup.project);
  if (treatment?.link !== false) return false;
  return checkup.ask((view) => ownBlock(view, "ignore")) !== undefined;
}

/** False for the project that holds the library. */
export function isSetUpWith(checkup: Checkup, library: string): boolean {
  const { dir } = checkup.project;
  if (isInside(dir, library)) return false;
  return linkedLibrary(dir) === library || isSetUpWithoutLink(checkup);
}

/**
 * A clone with no link and no wiring, as in CI, has not been set up, and that is no fault. After --home-only, a link
 * is that of another machine, such as the host of this container.
 */
export function checkLink(checkup: Checkup): void {
  if (checkup.exists(".ai") || ifPossible(homeOnlyLibrary)) return;
  const fault = { rule: "link-broken", file: ".ai", remedy: RUN_SETUP_AGAIN } as const;
  const hasDeadLink = checkup.ask((view) => view.has(".ai"));
  if (hasDeadLink) {
    checkup.report({ ...fault, message: "the link leads nowhere" });
  } else if (checkup.wiring.length > 0 && !isSetUpWithoutLink(checkup)) {
    checkup.report({ ...fault, message: "the link is gone, and the agents need it" });
  }
}

function isReportedAsOverride(checkup: Checkup, path: string): boolean {
  return checkup.findings.some(({ rule, file }) => rule === "setting-overridden" && file === path);
}

/** Whatever a run would change in the wiring, or would warn of, is a finding. */
export function checkWiring(checkup: Checkup, setup: AgentSetup): void {
  const plan = new Plan(checkup.project);
  planProject(plan, setup, preferencesOf(plan, setup, {}), exportedIn);
  for (const { step, path, message } of plan.warnings) {
    if (step !== "agents") continue;
    const remedy = "Mend that, or leave the agent out of `agents`.";
    checkup.report({ rule: "wiring-broken", severity: "warning", file: path, message, remedy });
  }
  for (const change of plan.changes) {
    if (!change.wiring || isReportedAsOverride(checkup, change.path)) continue;
    const fault = { file: change.path, remedy: RUN_SETUP_AGAIN };
    if (change.to.kind === "absent") {
      checkup.report({
        ...fault,
        rule: "wiring-outdated",
        message: "this file of ours no longer fits the project's files",
      });
    } else if (checkup.wiring.includes(change.path)) {
      checkup.report({
        ...fault,
        rule: "wiring-broken",
        message: "this file connects an agent, and is missing or out of date",
      });
    } else {
      const message = "an agent needs this file, and the project does not have it yet";
      checkup.report({ ...fault, rule: "wiring-outdated", message });
    }
  }
}

export function checkSecondLibrary(checkup: Checkup, linked: string): void {
  const global = globalLibrary();
  if (!global || global === linked || !isLibrary(global)) return;
  checkup.report({
    rule: "rules-twice",
    file: ".ai",
    message: `this leads to ${linked}, and agents also get the rules of the global library ${global}`,
    remedy: "Run the global library's set-up here, or its --undo --global.",
  });
}
