// Brings the wiring that exists up to date with the library. It sets up nothing new.

import { dirname, join } from "node:path";
import {
  DOCS,
  globalLibrary,
  homeProject,
  kindAt,
  type Library,
  linkedLibrary,
  type Outcome,
  Plan,
  type Project,
  settle,
  VERSION_FILE,
} from "../apply.ts";
import { allDefined } from "../lib/agents/add-ons/add-ons.ts";
import type { Accept, Commands } from "../lib/agents/add-ons/approval.ts";
import { inTableOrder } from "../lib/agents/detect.ts";
import { type AgentSetup, agentsWiredAtHome, readSetup } from "../lib/agents/setup.ts";
import { ownBlock } from "../lib/git/exclude-blocks.ts";
import type { FullConfig } from "../lib/library/config.ts";
import { readHomeManifest } from "../lib/wiring/home-manifest.ts";
import { readManifest } from "../lib/wiring/manifest.ts";
import { keepReceipt } from "../lib/wiring/receipt.ts";
import { homeOnlyLibrary } from "./home/global-library.ts";
import { afterHome, type WiredHome, wireHome } from "./home/wire.ts";
import { planAgents } from "./project/agents.ts";
import { contextDoc } from "./project/docs-place.ts";
import { exportedIn } from "./project/exported.ts";
import { preferencesOf } from "./project/preferences.ts";
import { projectsIn } from "./scan.ts";
import { readRefreshSettings } from "./upkeep/refresh-settings.ts";

/** A setup that keeps the home folder and each project to the agents that they are already wired for. */
export function setupAsWired(library: Library, config: FullConfig): AgentSetup {
  const setup = readSetup(library, config);
  const manifest = globalLibrary() === library.path ? readHomeManifest(new Plan(homeProject())) : undefined;
  const everywhere = manifest ? agentsWiredAtHome() : [];
  const agentsFor = (plan: Plan): string[] => inTableOrder(setup.table, [...readManifest(plan).agents, ...everywhere]);
  const atUserLevel = manifest && inTableOrder(setup.table, manifest.agents);
  return { ...setup, atUserLevel, homeLacks: manifest?.lacks, agentsFor };
}

/** Brings the home folder up to date for the agents that it has. `setup` is as wired. */
export function refreshHome(
  library: Library,
  setup: AgentSetup,
  writes: boolean,
  accepted?: Commands,
): WiredHome & { outcome: Outcome } {
  return wireHome(library, setup, { chosen: inTableOrder(setup.table, agentsWiredAtHome()), writes, accepted });
}

/** Does nothing unless the project is set up for this library. */
export function planRefresh(plan: Plan, setup: AgentSetup): void {
  plan.step = "agents";
  plan.attempt(".", "agents skipped", () => {
    plan.linked = plan.kind(".ai") === "link" && linkedLibrary(plan.project.dir) === dirname(setup.ai);
    const preferences = preferencesOf(plan, setup, {});
    // A project that goes without the link shows by its block that a run has set it up.
    const isSetUp = plan.linked || (!preferences.link && ownBlock(plan, "ignore") !== undefined);
    if (!isSetUp) return;
    const doc = plan.attempt(".", `no agent loads ${DOCS[0]}`, () => contextDoc(plan, setup.config));
    if (doc) plan.docs.set(DOCS[0], doc);
    planAgents(plan, setup, preferences, exportedIn);
  });
}

/** The projects in the dev roots that the library's hooks look after, and in `root` if a run has set that up. */
export function watchedProjects(library: string, config: FullConfig, root?: string): Project[] {
  const watched = readRefreshSettings(library)?.roots ?? [];
  const isFurther = root !== undefined && !watched.includes(root) && kindAt(join(root, VERSION_FILE)) === "file";
  const roots = isFurther ? [...watched, root] : watched;
  return roots.flatMap((root) => projectsIn(root, library, config, []));
}

/** `projects` are those that changed or failed. */
export type Refreshed = { home?: Outcome; projects: Outcome[] };

/** `root` is a further dev root. Without `accept`, no server or hook is approved. */
export type RefreshChoices = { skipsProjects?: boolean; root?: string; accept?: Accept };

export function refresh(
  library: Library,
  config: FullConfig,
  writes: boolean,
  choices: RefreshChoices = {},
): Refreshed {
  const { skipsProjects, root, accept } = choices;
  const asWired = setupAsWired(library, config);
  const home = asWired.atUserLevel
    ? refreshHome(library, asWired, writes, accept?.(allDefined(asWired.addOns())))
    : undefined;
  if (skipsProjects || homeOnlyLibrary() === library.path) return { home: home?.outcome, projects: [] };
  const setup = home ? afterHome(asWired, home) : asWired;

  const projects: Outcome[] = [];
  for (const project of watchedProjects(library.path, config, root)) {
    const byFullPath = { ...project, path: project.dir };
    const outcome = settle(byFullPath, (plan) => planRefresh(plan, setup), writes, keepReceipt);
    if (outcome.changes.length > 0 || outcome.error) projects.push(outcome);
  }
  return { home: home?.outcome, projects };
}
