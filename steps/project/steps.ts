// The steps of one project, in order.

import { type Plan, planIgnoreLine, planLink, seedDocs } from "../../apply.ts";
import type { AgentSetup } from "../../lib/agents/setup.ts";
import { SCRATCHPAD } from "../../lib/wiring/scratchpad-link.ts";
import { planAgents } from "./agents.ts";
import { docsPlace } from "./docs-place.ts";
import { folderToSeed, planDocsUpkeep } from "./docs.ts";
import type { FindExport } from "./exported.ts";
import { planIgnoreRules } from "./ignore.ts";
import { planUnwantedLink, wantsLink } from "./link.ts";
import { isServed, type Preferences } from "./preferences.ts";
import { planScratchpadLink } from "./scratchpad.ts";

export function planProject(plan: Plan, setup: AgentSetup, preferences: Preferences, findExport: FindExport): void {
  /** `ifBlocked` opens the warning when an Obstacle stops the step. The steps after it still run. */
  function step(name: string, ifBlocked: string, run: () => void): void {
    plan.step = name;
    plan.attempt(".", ifBlocked, run);
  }

  step("link", "link, ignore line and agents skipped", () => {
    if (wantsLink(plan, preferences)) planLink(plan, setup);
    else planUnwantedLink(plan, setup);
  });
  step("ignore", ".ai is not ignored", () => {
    if (plan.linked && !preferences.isPrivate) planIgnoreLine(plan);
    planIgnoreRules(plan, setup, preferences);
  });
  step("docs", "docs skipped", () => {
    const docs = docsPlace(plan, setup.config);
    const folder = folderToSeed(docs, preferences);
    if (folder) seedDocs(plan, setup, folder, preferences.description);
    planDocsUpkeep(plan, setup, docs, preferences);
  });
  step("notes", `${SCRATCHPAD} was left alone`, () => {
    if (isServed(plan, preferences)) planScratchpadLink(plan);
  });
  step("agents", "agents skipped", () => planAgents(plan, setup, preferences, findExport));
  plan.sweep();
}
