// Which agents are wired: those that the user names, or those that the machine and the project show.

import { Failure, homeFolder, isInside, type Plan } from "../../apply.ts";
import { didYouMean } from "../formats/nearest.ts";
import { namesIn } from "../library/layers.ts";
import { findOnPath, ifPossible, statIfAllowed } from "../system/files.ts";
import { readExportRecord } from "../wiring/export-record.ts";
import { readManifest } from "../wiring/manifest.ts";
import { inHome } from "./folders.ts";
import type { Agent, AgentTable } from "./table.ts";

/** A folder that holds only another agent's things does not show this one. */
function isAgentsFolder(path: string, { others_in_home = [] }: Agent): boolean {
  if (!statIfAllowed(path)?.isDirectory) return false;
  const names = others_in_home.length > 0 ? ifPossible(() => namesIn(path)) ?? [] : [];
  return names.length === 0 || names.some((name) => !others_in_home.includes(name));
}

function isOnMachine(agent: Agent): boolean {
  const home = homeFolder();
  const hasFolder = home !== undefined && agent.home.some((name) => isAgentsFolder(inHome(name, home), agent));
  return hasFolder || agent.commands.some((command) => findOnPath(command) !== undefined);
}

export function agentsOnMachine(table: AgentTable): string[] {
  return Object.keys(table.agents).filter((name) => isOnMachine(table.agents[name]));
}

/** Those of `names` that the table knows, in its order. */
export function inTableOrder(table: AgentTable, names: string[]): string[] {
  return Object.keys(table.agents).filter((name) => names.includes(name));
}

/** The agents that the user has named, or "auto" for those that are detected. */
export type AgentChoice = string[] | "auto";

/** `origin` says where the choice was made, for an error. */
export function readChoice(table: AgentTable, words: string[], origin: string): AgentChoice {
  const all = Object.keys(table.agents);
  const byAlias = (word: string): string => all.find((name) => table.agents[name].alias === word) ?? word;
  const names = words.map((word) => byAlias(word.trim().toLowerCase()));
  const onlyWord = names.length === 1 ? names[0] : undefined;
  if (onlyWord === "auto") return "auto";
  if (onlyWord === "all") return all;
  if (onlyWord === "none") return [];

  const unknown = names.find((name) => !all.includes(name));
  if (unknown === undefined) return inTableOrder(table, names);
  const remedy = `Use auto, all or none alone, or any of ${all.join(", ")}`;
  throw new Failure(`${origin}: unknown agent "${unknown}"${didYouMean(unknown, all)}. ${remedy}.`, 2);
}

/** The agents for each project: the `certain` ones, and any of the `possible` ones that has files there. */
export function agentChooser(table: AgentTable, certain: string[], possible: string[]): (plan: Plan) => string[] {
  const candidates = inTableOrder(table, [...certain, ...possible]);
  return (plan) => {
    // An export has files for agents that nobody in the project may use.
    const exported = Object.keys(ifPossible(() => readExportRecord(plan))?.paths ?? {});
    const wired = exported.length > 0 ? ifPossible(() => readManifest(plan).agents) ?? [] : [];
    function hasFiles(name: string): boolean {
      const present = table.agents[name].project.filter((path) => plan.has(path));
      return present.some((sign) => wired.includes(name) || !exported.some((path) => isInside(sign, path)));
    }
    return candidates.filter((name) => certain.includes(name) || hasFiles(name));
  };
}
