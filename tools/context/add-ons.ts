// For `context`: which of the layers' add-ons, the MCP servers and subagents, one agent has, and why it lacks the rest.

import { dirname, resolve } from "node:path";
import { homeProject, Plan, type Project, realPath, resolveLinks } from "../../apply.ts";
import { type AddOn, addOnsFor } from "../../lib/agents/add-ons/add-ons.ts";
import { approvalKeyOf, readApproved } from "../../lib/agents/add-ons/approval.ts";
import { addOnsInProject } from "../../lib/agents/add-ons/in-project.ts";
import { inHome } from "../../lib/agents/folders.ts";
import { agentsAtUserLevel, type AgentSetup } from "../../lib/agents/setup.ts";
import { profilesNamed } from "../../lib/library/profiles.ts";
import type { Server } from "../../lib/library/server.ts";
import type { Subagent } from "../../lib/library/subagent-file.ts";
import { readHomeManifest } from "../../lib/wiring/home-manifest.ts";
import { type Manifest, readManifest } from "../../lib/wiring/manifest.ts";

export type ListedAddOn = { name: string; layer: string; given: boolean; reason?: string };
export type AddOnLists = { servers: ListedAddOn[]; subagents: ListedAddOn[] };

export const NO_ADD_ONS: AddOnLists = { servers: [], subagents: [] };

/** `folder` is the home folder or a project, and `manifest` says what is wired there. */
function isWired({ kind, name, row }: AddOn, manifest: Manifest, folder: string): boolean {
  const located = (path: string): string => resolveLinks(inHome(path, folder));
  const paths = [row!.path].flat().map(located);
  const isRows = (path: string): boolean => paths.includes(resolve(folder, path));
  if (kind === "subagent") return manifest.paths.some(isRows) && realPath(paths[0]) !== undefined;
  return manifest.values.some(({ path, key, entry }) => entry && key.at(-1) === name && isRows(path));
}

function listed(addOn: AddOn, manifest: Manifest, folder: string): ListedAddOn {
  const { name, layer, skipped } = addOn;
  if (skipped) return { name, layer, given: false, reason: skipped };
  if (!isWired(addOn, manifest, folder)) {
    return { name, layer, given: false, reason: "it is not connected. Run the set-up" };
  }
  return { name, layer, given: true };
}

function allLacking(addOns: (Server | Subagent)[], reason: string): ListedAddOn[] {
  return addOns.map(({ name, layer }) => ({ name, layer, given: false, reason }));
}

export function addOnsOf(agent: string, setup: AgentSetup, project: Project | undefined): AddOnLists {
  const profiles = project ? profilesNamed(setup.profiles, setup.treatmentOf(project).profiles) : [];
  const parts = [setup.addOns(), ...profiles.map((profile) => setup.addOns().ofProfiles.get(profile)!)];
  const inLayers = {
    servers: parts.flatMap(({ servers }) => servers),
    subagents: parts.flatMap(({ subagents }) => subagents),
  };
  const atUserLevel = agentsAtUserLevel(dirname(setup.ai), setup.table) ?? [];
  if (!atUserLevel.includes(agent)) {
    const reason = "it needs this agent connected with --global";
    return { servers: allLacking(inLayers.servers, reason), subagents: allLacking(inLayers.subagents, reason) };
  }

  const plan = new Plan(homeProject());
  const home = plan.project.dir;
  const approved = readApproved(plan);
  const manifest = readHomeManifest(plan);
  const atHome = addOnsFor(agent, setup.addOns(), approved, home, manifest);
  const here = project && new Plan(project);
  const inProject = here ? addOnsInProject(here, setup, agent, profiles) : [];
  const listOf = (wanted: AddOn["kind"]): ListedAddOn[] => [
    ...atHome.filter(({ kind }) => kind === wanted).map((addOn) => listed(addOn, manifest, home)),
    ...inProject.filter(({ kind }) => kind === wanted).map((addOn) => listed(addOn, readManifest(here!), project!.dir)),
  ];
  const unapproved = inLayers.servers.filter((server) => !approved.has(approvalKeyOf(server)));
  return {
    servers: [...listOf("server"), ...allLacking(unapproved, "it needs your yes. Run the set-up")],
    subagents: listOf("subagent"),
  };
}
