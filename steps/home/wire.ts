// Wires the chosen agents at user level, so that they have the rules in every folder.

import { dirname } from "node:path";
import {
  checkMayBeGlobal,
  homeManifestPath,
  homeProject,
  isInside,
  type Library,
  NAME,
  type Outcome,
  type Plan,
  settle,
  withLf,
} from "../../apply.ts";
import { type AddOn, allDefined } from "../../lib/agents/add-ons/add-ons.ts";
import { type Approved, type Commands, NO_COMMANDS, planApprovals } from "../../lib/agents/add-ons/approval.ts";
import type { PlannedTexts } from "../../lib/agents/rows.ts";
import type { AgentSetup } from "../../lib/agents/setup.ts";
import type { Agent } from "../../lib/agents/table.ts";
import { Dotfiles } from "../../lib/git/dotfiles.ts";
import { ifPossible } from "../../lib/system/files.ts";
import { isPrivateFile } from "../../lib/system/privacy.ts";
import {
  type DotfilesLack,
  type HomeManifest,
  putHomeManifest,
  readHomeManifest,
  tellOfManifest,
} from "../../lib/wiring/home-manifest.ts";
import { keepReceipt } from "../../lib/wiring/receipt.ts";
import { addWire, type AgentWire, rewire } from "../../lib/wiring/rewire.ts";
import { type Alternative, type Wire, wireAt, withPrivateText } from "../../lib/wiring/wire-row.ts";
import { foldersToWire, inEachFolder } from "./accounts.ts";
import { activeHooksOf, putActiveHooks, removeActiveHooks } from "./active-hooks.ts";
import { type HomeContext, type Lack, wireAgent } from "./agent.ts";
import { commandWire } from "./command.ts";
import { DotfilesGuard } from "./dotfiles-guard.ts";
import { planHiding, selfIgnoreRows, warnOfCommittedWiring } from "./hide.ts";
import { approveHooks, warnOfHooksLeftInClaude } from "./hook-approval.ts";
import { readyHookProgram } from "./hook-program.ts";
import { HOOK_PART, type HookWiring, hookWiringOf, warnOfHookReview } from "./hook-rows.ts";
import { OtherHome } from "./other-home.ts";
import { type HomeText, homeText } from "./text.ts";

export type HomeRequest = {
  chosen: string[];
  /** The servers and hooks that the user has just approved. */
  accepted?: Commands;
  /** The user has given --global on this run. */
  isAsked?: boolean;
  /** Whether the library is to have no dev root. Left out, that stays as it is. */
  homeOnly?: boolean;
  writes: boolean;
};

/** A server or subagent, and an agent that gets it or has `skipped` it. */
export type AgentAddOn = AddOn & { agent: string };

export type WiredHome = {
  /** Those that are wired at user level. */
  agents: string[];
  lacks: Lack[];
  addOns: AgentAddOn[];
  folders: HomeManifest["folders"];
  /** What the changed files will hold. */
  plannedTexts: PlannedTexts;
  approved: Approved;
  hooks: HookWiring;
  /** The wires that make an agent start the hook program. */
  hookWires: AgentWire[];
};

type AllAgents = Omit<WiredHome, "plannedTexts" | "folders" | "approved" | "hooks" | "hookWires"> & {
  wires: AgentWire[];
};

export const NEEDS_A_PROJECT = "has no rules here, and can be connected only in a project";

/** Why an agent's rules can't go into any home folder, if that is so. */
export function whyInProjects({ user, stays_in_projects }: Agent): string | undefined {
  return stays_in_projects ?? (user ? undefined : "the agent table has no user rows for it");
}

/** It is said when the agent is first chosen, and by each set-up that is `homeOnly`. */
function warnIfStaysInProjects({ plan, setup, before }: HomeContext, name: string, homeOnly: boolean): void {
  const reason = whyInProjects(setup.table.agents[name]);
  const isTold = !homeOnly && before.agents.includes(name);
  if (!reason || isTold) return;
  const consequence = homeOnly ? NEEDS_A_PROJECT : "keeps its rule in each project";
  plan.warn(".", `${name} ${consequence}: ${reason}`, { isLasting: true, isLack: true });
}

const IN_ONE_FOLDER = { what: "lacks the rules in one of its folders", extent: "extra" } as const;

function wireAgents(context: HomeContext, chosen: string[], folders: HomeManifest["folders"]): AllAgents {
  const all: Omit<AllAgents, "wires"> = { agents: [], lacks: [], addOns: [] };
  const byPath = new Map<string, AgentWire>();
  for (const agent of chosen) {
    const inFolders = inEachFolder(agent, folders, () => wireAgent(context, agent));
    const isWired = inFolders.some(({ wires }) => wires !== undefined);
    if (isWired) all.agents.push(agent);
    for (const { wires, lacks, addOns } of inFolders) {
      // Project wiring would double the rules for the agent's other folders.
      const isLeftOut = isWired && !wires;
      all.lacks.push(
        ...lacks.map((lack) => isLeftOut ? { ...lack, ...IN_ONE_FOLDER } : lack),
      );
      const unwired = wires ? undefined : "it is not connected at user level";
      all.addOns.push(...addOns.map((addOn) => ({ ...addOn, agent, skipped: addOn.skipped ?? unwired })));
      for (const wire of wires ?? []) addWire(byPath, wire);
    }
  }
  return { ...all, wires: [...byPath.values()] };
}

function leadsTo({ to, values }: Wire, path: string): boolean {
  return (to.kind === "link" && to.target === path) || values.some(({ add }) => add === path);
}

/** The wires for some rows of our own making. One that is blocked is left out, with a warning. */
function wiresOf({ plan, before, guard }: HomeContext, agent: string, rows: Alternative[]): AgentWire[] {
  const wires = rows.map((row) =>
    plan.attempt(row.path, "a file of ours is out of date", () => wireAt(plan, row, before, guard))
  );
  return wires.filter((wire) => wire !== undefined).map((wire) => ({ ...wire, agent }));
}

/** The copies that some of the wires lead to. */
function copyWires(context: HomeContext, wires: AgentWire[], copies: HomeText["copies"]): AgentWire[] {
  const needed: AgentWire[] = [];
  for (const [path, rows] of copies) {
    const reader = wires.find((wire) => leadsTo(wire, path));
    if (reader) {
      needed.push(...wiresOf(context, reader.agent, context.hasPrivateText ? rows.map(withPrivateText) : rows));
    }
  }
  return needed;
}

const isSameLack = (a: DotfilesLack, b: DotfilesLack): boolean => a.agent === b.agent && a.what === b.what;

/** What is lacking for the sake of dotfiles is said once, and recorded. `status` goes on listing it. */
function tellOfLacks(plan: Plan, lacks: Lack[], before: HomeManifest, homeOnly: boolean): DotfilesLack[] {
  const recorded: DotfilesLack[] = [];
  for (const lack of lacks) {
    const { agent, what, part, reason, isForDotfiles, isLasting, lines } = lack;
    const isKnown = isForDotfiles && before.lacks.some((old) => isSameLack(old, lack));
    const consequence = homeOnly && lack.extent === "all" ? NEEDS_A_PROJECT : what;
    if (!isKnown) plan.warn(".", `${agent} ${consequence}: ${reason}`, { isLasting, lines, isLack: true });
    if (isForDotfiles && !recorded.some((other) => isSameLack(other, lack))) recorded.push({ agent, what, part });
  }
  return recorded;
}

function plannedTextsOf(plan: Plan): PlannedTexts {
  return new Map(plan.changes.map(({ path, to }) => [path, to.kind === "file" ? withLf(to.text) : ""]));
}

function planHome(plan: Plan, library: Library, setup: AgentSetup, request: HomeRequest): WiredHome {
  const { chosen, accepted = NO_COMMANDS, isAsked = false } = request;
  plan.step = "home";
  checkMayBeGlobal(library);
  const before = readHomeManifest(plan);
  const homeOnly = request.homeOnly ?? before.homeOnly === true;
  const isNew = !plan.has(homeManifestPath(plan.project));
  const { servers, subagents } = chosen.length > 0 ? setup.addOns() : { servers: [], subagents: [] };
  const commands = chosen.length > 0 ? allDefined(setup.addOns()) : NO_COMMANDS;
  const approvedHooks = approveHooks(plan, commands.hooks, accepted.hooks);
  warnOfHooksLeftInClaude(plan, approvedHooks);
  const active = chosen.length > 0 ? activeHooksOf(plan, library, setup, approvedHooks) : undefined;
  if (active) putActiveHooks(plan, active);
  const dotfiles = new Dotfiles(plan.project.dir);
  const guard = new DotfilesGuard(plan, dotfiles, before, setup.config.edit_tracked_dotfiles);
  const otherHome = new OtherHome(plan, library.path, before, dotfiles);
  const text = homeText(setup, plan.project);
  const context: HomeContext = {
    plan,
    setup,
    before,
    placeholders: { ...setup.placeholders, ...text.placeholders },
    approved: planApprovals(plan, commands.servers, accepted.servers),
    guard(wire, row) {
      otherHome.check(wire.path, wire.to);
      return guard.check(wire, row);
    },
    hooks: hookWiringOf(library, plan.project, active),
    hasPrivateText: setup.hasPrivateText || [...servers, ...subagents].some(({ path }) => isPrivateFile(path)),
  };

  const folders = foldersToWire(plan, library.path, chosen, before, isAsked);
  const { wires: forAgents, ...wired } = wireAgents(context, chosen, folders);
  for (const agent of chosen) warnIfStaysInProjects(context, agent, request.homeOnly === true);
  const lacks = tellOfLacks(plan, wired.lacks, before, homeOnly);
  // The copies go first, so that no link is ever dead.
  const wires = [
    ...copyWires(context, forAgents, text.copies),
    ...forAgents,
    ...commandWire(plan, library.path, before, isAsked, guard.check),
  ];
  const stateFolder = dirname(homeManifestPath(plan.project));
  const isInUse = ({ path }: Alternative): boolean =>
    dirname(path) === stateFolder || wires.some((wire) => isInside(dirname(path), wire.path));
  const ignoreFiles = wiresOf(context, NAME, selfIgnoreRows(guard, stateFolder, before).filter(isInUse));
  wires.unshift(...ignoreFiles.map((wire) => ({ ...wire, message: "" })));

  const ours = wires.filter((wire) => guard.toHide.has(wire.path) && !isInside(stateFolder, wire.path));
  const excludeFiles = planHiding(plan, dotfiles, [stateFolder, ...ours.map(({ path }) => path)], before);
  warnOfCommittedWiring(plan, guard.committed);

  const isWanted = (path: string): boolean => wires.some((wire) => wire.path === path);
  const mayUnwire = (path: string): boolean => guard.mayUnwire(path) && !ifPossible(() => otherHome.owns(path));
  const stillOurs = { ...before, paths: before.paths.filter((path) => isWanted(path) || mayUnwire(path)) };
  rewire(plan, stillOurs, wired.agents, wires, (manifest) => {
    putHomeManifest(plan, library.path, { ...manifest, folders, lacks, excludeFiles, homeOnly });
  });
  if (!active) removeActiveHooks(plan);
  const recorded = isNew ? `made ${library.path} the global library` : "updated the record of what is connected here";
  tellOfManifest(plan, recorded);
  if (before.homeOnly && !homeOnly) plan.warn(".", "--home-only ends with this run, which has a dev root");
  const hookWires = forAgents.filter(({ part }) => part === HOOK_PART);
  warnOfHookReview(plan, hookWires, active);
  return {
    ...wired,
    folders,
    approved: context.approved,
    hooks: context.hooks,
    hookWires,
    plannedTexts: plannedTextsOf(plan),
  };
}

export function wireHome(library: Library, setup: AgentSetup, request: HomeRequest): WiredHome & { outcome: Outcome } {
  let wired: WiredHome | undefined;
  const fill = (plan: Plan): void => {
    wired = planHome(plan, library, setup, request);
  };
  const outcome = settle(homeProject(), fill, request.writes, keepReceipt);
  const isToRun = request.writes && wired!.hooks.active !== undefined && !outcome.error;
  const fault = isToRun ? readyHookProgram(library.path) : undefined;
  if (fault) outcome.warnings.push(fault);
  return { ...wired!, outcome };
}

/** The setup for the projects, once the home folder is as `home` says. */
export function afterHome(setup: AgentSetup, home: WiredHome): AgentSetup {
  const homeLacks = home.lacks.filter(({ isForDotfiles }) => isForDotfiles);
  return { ...setup, atUserLevel: home.agents, homeLacks, plannedHome: home.plannedTexts, approved: home.approved };
}
