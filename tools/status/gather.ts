// Finds out what `status` shows, by planning the run that the user would start next.

import { dirname, join } from "node:path";
import {
  causeOf,
  devRoot,
  findLibrary,
  homeProject,
  isInside,
  kindAt,
  type Library,
  type Options,
  type Outcome,
  Plan,
  type Project,
  sameJson,
  settle,
  VERSION_FILE,
} from "../../apply.ts";
import { type AddOn, allDefined } from "../../lib/agents/add-ons/add-ons.ts";
import { awaitingApproval, NO_COMMANDS, readApproved } from "../../lib/agents/add-ons/approval.ts";
import { descriptions } from "../../lib/agents/descriptions.ts";
import { inTableOrder, readChoice } from "../../lib/agents/detect.ts";
import { type AgentSetup, agentsWiredAtHome, readSetup } from "../../lib/agents/setup.ts";
import { askAbout, checkoutAt } from "../../lib/git/checkout.ts";
import { readConfig } from "../../lib/library/config.ts";
import { isForAll, type Layer, namesIn } from "../../lib/library/layers.ts";
import { devRootOf } from "../../lib/library/treatment.ts";
import { contentWarnings } from "../../lib/library/warnings.ts";
import { newMemo } from "../../lib/system/memo.ts";
import { type ExportFault, exportFault } from "../../steps/export/fault.ts";
import { beginGlobalScope } from "../../steps/global-scope.ts";
import type { Lack } from "../../steps/home/agent.ts";
import { homeOnlyLibrary, isGlobalLibrary } from "../../steps/home/global-library.ts";
import { hooksAwaitingApproval } from "../../steps/home/hook-approval.ts";
import { otherWiringWarnings } from "../../steps/home/mounted-project.ts";
import { NEEDS_A_PROJECT, whyInProjects, type WiredHome } from "../../steps/home/wire.ts";
import { exportedIn } from "../../steps/project/exported.ts";
import { preferencesOf } from "../../steps/project/preferences.ts";
import { planProject } from "../../steps/project/steps.ts";
import { projectsIn } from "../../steps/scan.ts";
import { agentsWiredIn, beginProjectScope } from "../../steps/scopes.ts";
import { generate } from "../../steps/upkeep/generated.ts";
import { updateHooks } from "../../steps/upkeep/hooks.ts";
import { editedFiles } from "../../steps/upkeep/library-edits.ts";
import { readRefreshSettings } from "../../steps/upkeep/refresh-settings.ts";
import { commitOf, versionFolderFor } from "../../steps/upkeep/version-file.ts";
import { asLibrary, libraryAround } from "../shared/workspace.ts";
import { type GuardStatus, guardStatuses } from "./guard.ts";
import { type SourceStatus, sourceStatus } from "./sources.ts";
import { gatherTwice, type TwiceStatus } from "./twice.ts";
import { gatherUnshared, type Unshared } from "./unshared.ts";

/** `behind` and `ahead` count commits against what was last fetched, and are null without an upstream branch. */
export type LibraryStatus = {
  path: string;
  commit: string;
  behind: number | null;
  ahead: number | null;
  edits: string[];
};

export type AgentStatus = {
  name: string;
  /** Where it gets its rules. */
  wired: "home" | "projects" | "no";
  has: string[];
  /** Each folder that is wired, for an agent that a variable can move. */
  folders: string[];
  /** One that `isFault` comes from something to mend, and not from the user's choice or the agent's limits. */
  lacks: (Pick<Lack, "what" | "extent" | "reason" | "lines"> & { isFault?: boolean })[];
};

export type LayerStatus = { path: string; counts: Record<string, number> };

/** A warning of the next run, with the projects that it is about. One that `isLasting` needs no action. */
export type Note = { message: string; isLasting: boolean; projects: string[]; lines?: string[] };

export type Status = {
  library: LibraryStatus;
  scope: "global" | "project" | "none";
  /** The scope is global, and runs touch no project. */
  homeOnly: boolean;
  roots: string[];
  agents: (AgentStatus & { guard: GuardStatus })[];
  sources: SourceStatus[];
  personal: LayerStatus | null;
  projects: { found: number; needRun: string[] };
  /** What else the next run would change. */
  stale: string[];
  /** The projects whose export is stale or has something in its way. */
  exports: (ExportFault & { project: string })[];
  /** The servers that wait for a yes. */
  waiting: string[];
  /** The commands of the hooks that do. */
  waitingHooks: string[];
  /** What an agent gets from two places. */
  twice: TwiceStatus[];
  /** What some agents have at user level, and others lack. */
  unshared: Unshared[];
  notes: Note[];
  /** The dev root that the next command is for. */
  rootToRun?: string;
};

export const STALE_HOME = "the wiring in your home folder";
const LOOKS_ONLY: Options = { writes: false };

function libraryStatus(path: string): LibraryStatus {
  const checkout = checkoutAt(path);
  const counts = checkout && askAbout(checkout, ["rev-list", "--left-right", "--count", "HEAD...@{upstream}"]);
  const [ahead = null, behind = null] = counts?.split("\t").map(Number) ?? [];
  return { path, commit: commitOf(path), behind, ahead, edits: editedFiles(path) };
}

/** The dev roots that the hooks look after, and any other that the user stands in or that holds the library. */
function knownRoots(library: string, folder: string): string[] {
  const isMarked = (root: string): boolean => kindAt(join(root, VERSION_FILE)) === "file";
  const watched = readRefreshSettings(library)?.roots.filter((root) => kindAt(root) === "folder") ?? [];
  const around = devRootOf(folder, library);
  const isThisLibrarys = (findLibrary(around) ?? library) === library;
  const others = [dirname(library), ...isThisLibrarys ? [around] : []].filter(isMarked);
  const roots = [...new Set([...watched, ...others])];
  return roots.filter((root) => !roots.some((other) => other !== root && isInside(other, root)));
}

function layerStatus(layer: Layer, setup: AgentSetup): LayerStatus {
  const { alwaysOn, guides, workflows } = setup.content;
  const { servers, subagents, hooks } = setup.addOns();
  const count = (things: { layer: Layer | string }[]): number =>
    things.filter((thing) => thing.layer === layer || thing.layer === layer.label).length;
  const counts = {
    rules: count(alwaysOn),
    guides: count(guides),
    workflows: count(workflows),
    profiles: namesIn(layer.profiles!.source).length,
    servers: count(servers),
    subagents: count(subagents),
    hooks: count(hooks),
  };
  return { path: layer.path, counts };
}

function agentStatus(name: string, setup: AgentSetup, home: WiredHome | undefined, wiredNow: Set<string>): AgentStatus {
  const lacking = home?.lacks.filter(({ agent }) => agent === name) ?? [];
  const addOns = home?.addOns.filter(({ agent }) => agent === name) ?? [];
  const lacks: AgentStatus["lacks"] = lacking.map(({ what, extent, reason, lines, isLasting }) => ({
    what,
    extent,
    reason,
    lines,
    isFault: !isLasting,
  }));
  for (const { kind, name, skipped, isUsersOwn } of addOns) {
    const what = `${isUsersOwn ? "uses its own" : "lacks the"} ${kind} ${name}`;
    if (skipped) lacks.push({ what, extent: "extra", reason: skipped });
  }
  const distinctLacks = [...new Map(lacks.map((lack) => [lack.what, lack])).values()];
  if (!wiredNow.has(name)) return { name, wired: "no", has: [], folders: [], lacks: distinctLacks };

  const { wiring, stays_in_projects } = setup.table.agents[name];
  const has = ["rules"];
  const getsWorkflows = setup.content.workflows.length > 0 &&
    wiring.some(({ path }) => /(workflow|\{skill)\}/.test(String(path)));
  if (getsWorkflows && !lacking.some(({ part }) => part === "workflows")) has.push("workflows");
  for (const kind of ["server", "subagent"]) {
    const isBlocked = (addOn: AddOn): boolean => lacking.some(({ path }) => sameJson(path, addOn.row!.path));
    const given = addOns.filter((addOn) => addOn.kind === kind && !addOn.skipped && !isBlocked(addOn));
    has.push(...new Set(given.map((addOn) => `${kind} ${addOn.name}`)));
  }
  const isAtHome = home?.agents.includes(name) && !stays_in_projects;
  const variable = descriptions().find((description) => description.name === name)?.variable;
  const folders = isAtHome && variable ? home!.folders[variable.name] : [];
  return { name, wired: isAtHome ? "home" : "projects", has, folders, lacks: distinctLacks };
}

/** An agent that only a project can give the rules, where no project is set up. */
function withoutProjects(agent: AgentStatus, setup: AgentSetup): AgentStatus {
  const blocked = agent.lacks.find(({ extent }) => extent === "all");
  const reason = whyInProjects(setup.table.agents[agent.name]) ?? blocked?.reason;
  if (!reason) return agent;
  return { ...agent, wired: "no", has: [], lacks: [{ ...blocked, what: NEEDS_A_PROJECT, extent: "all", reason }] };
}

/** The same warning of several projects is one note. */
function notesOf(general: string[], places: Outcome[], projects: Outcome[]): Note[] {
  const notes = new Map<string, Note>(general.map((message) => [message, { message, isLasting: false, projects: [] }]));
  for (const outcome of [...places, ...projects]) {
    for (const message of outcome.warnings) {
      const { isLasting = false, lines } = outcome.details?.get(message) ?? {};
      if (!notes.has(message)) notes.set(message, { message, isLasting, projects: [], lines });
      if (!places.includes(outcome)) notes.get(message)!.projects.push(outcome.path);
    }
  }
  return [...notes.values()];
}

function planProjects(projects: Project[], setup: AgentSetup, root: string, rootCount: number): Outcome[] {
  return projects.map((project) => {
    const fill = (plan: Plan): void => planProject(plan, setup, preferencesOf(plan, setup, LOOKS_ONLY), exportedIn);
    const outcome = settle(project, fill, false);
    return { ...outcome, planned: undefined, path: rootCount > 1 ? join(root, outcome.path) : outcome.path };
  });
}

function faultyExports(projects: Project[], outcomes: Outcome[], library: Library): Status["exports"] {
  const memo = newMemo();
  return projects.flatMap((project, index) => {
    const fault = exportFault(project, library, memo);
    return fault ? [{ project: outcomes[index].path, ...fault }] : [];
  });
}

/**
 * Any error here is one more of the `notes`. This reads every file of every agent, and the rest of the status is needed
 * most when one of them is broken.
 */
function unsharedOrNote(connected: string[], library: string, notes: string[]): Unshared[] {
  try {
    return gatherUnshared(connected, library);
  } catch (error) {
    notes.push(`what only some agents have is not known: ${causeOf(error as Error)}`);
    return [];
  }
}

/** `folder` is where the user stands. */
export function gatherStatus(folder: string, namedRoot: string | undefined): Status {
  const withoutRoot = homeOnlyLibrary();
  const library = asLibrary(withoutRoot ?? libraryAround(folder));
  const homeOnly = withoutRoot !== undefined && !namedRoot;
  const config = readConfig(library.path, library.warnings);
  const unwired = readSetup(library, config);
  const usualRoots = (): string[] => homeOnly ? [] : knownRoots(library.path, folder);
  const roots = namedRoot ? [devRoot(namedRoot)] : usualRoots();
  const byRoot = new Map(roots.map((root) => [root, projectsIn(root, library.path, config, library.warnings)]));
  const allProjects = [...byRoot.values()].flat();

  const isGlobal = isGlobalLibrary(library.path);
  const choice = readChoice(unwired.table, config.agents, `${join(library.path, "config.yaml")}: agents`);
  const { setup, home, chosen } = isGlobal
    ? beginGlobalScope(library, unwired, choice, allProjects, { ...LOOKS_ONLY, noDevRoot: homeOnly }, () => NO_COMMANDS)
    : beginProjectScope(library, unwired, choice);
  const outcomesByRoot = [...byRoot].map(([root, projects]) => planProjects(projects, setup, root, roots.length));
  const outcomes = outcomesByRoot.flat();
  const needsRun = ({ changes }: Outcome): boolean => changes.length > 0;

  const wiredNow = new Set([...isGlobal ? agentsWiredAtHome() : [], ...allProjects.flatMap(agentsWiredIn)]);
  const hooks = isGlobal || wiredNow.size > 0 ? updateHooks(library, { isGlobal }, false) : undefined;
  const sources = config.sources.map((source) => sourceStatus(source, setup));
  const stale = sources.filter(({ state }) => state === "stale").map(({ name }) => `the copy of the source ${name}`);
  if (home && needsRun(home.outcome)) stale.push(STALE_HOME);
  if (needsRun(generate(library.path, setup.table, false, setup.committedText))) stale.push("the generated files");
  if (hooks && needsRun(hooks)) stale.push("the library's git hooks");
  const defined = allDefined(setup.addOns());
  const waiting = isGlobal ? awaitingApproval(defined.servers, readApproved(new Plan(homeProject()))) : [];
  const waitingHooks = isGlobal ? hooksAwaitingApproval(new Plan(homeProject()), defined.hooks) : [];

  // Each agent's own line has what it lacks, and `waiting` the servers.
  const isShownElsewhere = (warning: string): boolean => home!.outcome.details?.get(warning)?.isLack === true;
  const ofHome = home && { ...home.outcome, warnings: home.outcome.warnings.filter((text) => !isShownElsewhere(text)) };
  const general = [...library.warnings, ...contentWarnings(config, setup.content, setup.profiles)];
  if (homeOnly) general.push(...otherWiringWarnings(setup, folder));
  const names = inTableOrder(setup.table, [...chosen, ...wiredNow]);
  const agents = names.map((name) => agentStatus(name, setup, home, wiredNow))
    .map((agent) => homeOnly ? withoutProjects(agent, setup) : agent);
  const connected = agents.filter(({ wired }) => wired !== "no").map(({ name }) => name);
  const unshared = unsharedOrNote(connected, library.path, general);
  const guards = guardStatuses(names, library, setup, home, folder);
  const isSetUp = roots.some((root) => kindAt(join(versionFolderFor(root, library.path), VERSION_FILE)) === "file");
  const projectScope = isSetUp ? "project" : "none";
  const personal = setup.layers.find((layer) => isForAll(layer) && !layer.isShared);
  const status: Status = {
    library: libraryStatus(library.path),
    scope: isGlobal ? "global" : projectScope,
    homeOnly,
    roots,
    agents: agents.map((agent, index) => ({ ...agent, guard: guards[index] })),
    sources,
    personal: personal ? layerStatus(personal, setup) : null,
    projects: { found: outcomes.length, needRun: outcomes.filter(needsRun).map(({ path }) => path) },
    stale,
    exports: faultyExports(allProjects, outcomes, library),
    waiting: waiting.map(({ name }) => name),
    waitingHooks: waitingHooks.map(({ hook }) => hook.command),
    twice: gatherTwice([...wiredNow], allProjects, folder),
    unshared,
    notes: notesOf(general, [ofHome, hooks].filter((outcome) => outcome !== undefined), outcomes),
  };
  const rootWith = (test: (outcome: Outcome) => boolean): string | undefined =>
    roots.find((_, index) => outcomesByRoot[index].some(test));
  const hasFaultyExport = ({ path }: Outcome): boolean => status.exports.some(({ project }) => project === path);
  const rootToRun = rootWith(needsRun) ?? rootWith(hasFaultyExport) ?? roots[0];
  return { ...status, rootToRun };
}
