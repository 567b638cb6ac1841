// Reads, once for a run, all that the steps need from the library and the personal layer.

import { join } from "node:path";
import { DOCS, globalLibrary, homeProject, type Library, Plan, type Project, type Setup, withLf } from "../../apply.ts";
import { renderDoc } from "../formats/doc-marker.ts";
import type { FullConfig } from "../library/config.ts";
import { alwaysOnText, committedText, type Content, readContent } from "../library/content.ts";
import { isForAll, type Layer, layersOf, libraryFile } from "../library/layers.ts";
import { instructionsOf, type Profile, readProfiles } from "../library/profiles.ts";
import { devRootAround, devRootOf, type Treatment, treatmentOf } from "../library/treatment.ts";
import { type Memo, newMemo } from "../system/memo.ts";
import { isPrivateFile } from "../system/privacy.ts";
import { type DotfilesLack, readHomeManifest } from "../wiring/home-manifest.ts";
import { type AddOns, readAddOns } from "./add-ons/add-ons.ts";
import type { Approved } from "./add-ons/approval.ts";
import { libraryPlaceholders } from "./library-placeholders.ts";
import type { Placeholders } from "./placeholders.ts";
import type { PlannedTexts } from "./rows.ts";
import { type AgentTable, readAgentTable } from "./table.ts";

export type AgentSetup = Setup & {
  config: FullConfig;
  layers: Layer[];
  content: Content;
  /** The always-on text of the library alone, which its generated files hold. */
  committedText: string;
  profiles: Profile[];
  /** One of the instruction files is closed to other users. Copies join several, so all of them are closed too. */
  hasPrivateText: boolean;
  treatmentOf: (project: Project) => Treatment;
  /** Read when first needed, so that a fault in one of those files stops only what depends on it. */
  addOns: () => AddOns;
  table: AgentTable;
  placeholders: Placeholders;
  memo: Memo;
  /** The agents to wire in a project. */
  agentsFor: (plan: Plan) => string[];
  /** The agents that are wired in the home folder. Undefined unless this is the global library. */
  atUserLevel?: string[];
  /** What those agents go without there, for the sake of a repo of dotfiles. Project wiring makes up for it. */
  homeLacks?: DotfilesLack[];
  /** What this run writes in the home folder. */
  plannedHome?: PlannedTexts;
  /** The servers that are approved once this run has done so. */
  approved?: Approved;
};

function readTemplate(library: Library, name: string): (description?: string) => string {
  const template = withLf(libraryFile(join(library.source, "templates", name)).text);
  const plain = renderDoc(template);
  return (description) => description ? renderDoc(template, description) : plain;
}

/** It wires no agent until it is given an `agentsFor`. `root` is the folder that the run was given, if it has one. */
export function readSetup(library: Library, config: FullConfig, root?: string): AgentSetup {
  const layers = layersOf(library, config);
  const content = readContent(layers);
  const inUse = layers.filter((layer) => isForAll(layer) && !layer.isOff);
  const profiles = readProfiles(layers, config.projects);
  const sources = [
    ...instructionsOf(content, profiles).map(({ path }) => path),
    ...[content, ...profiles].flatMap(({ workflows }) => workflows).map(({ path }) => join(path, "SKILL.md")),
  ];
  const memo = newMemo();
  function devRootFor(project: Project): string {
    if (root !== undefined) return memo("dev root", () => devRootOf(root, library.path));
    return memo(`dev root of ${project.dir}`, () => devRootAround(project, library.path) ?? project.dir);
  }
  return {
    ai: join(library.path, ".ai"),
    config,
    layers,
    content,
    committedText: content.parts.length > 1 ? committedText(library) : alwaysOnText(content),
    profiles,
    hasPrivateText: sources.some(isPrivateFile),
    treatmentOf: (project) => treatmentOf(config.projects, project, () => devRootFor(project), memo),
    addOns: () => memo("add-ons", () => readAddOns(library, inUse, profiles)),
    table: readAgentTable(library.source),
    templates: new Map(DOCS.map((name) => [name, readTemplate(library, name)])),
    placeholders: libraryPlaceholders(library, config, inUse, content),
    memo,
    agentsFor: () => [],
  };
}

/** The agents that are wired at user level, if `library` is the global one. */
export function agentsAtUserLevel(library: string, table: AgentTable): string[] | undefined {
  if (globalLibrary() !== library) return undefined;
  const { agents } = readHomeManifest(new Plan(homeProject()));
  return agents.filter((name) => Object.hasOwn(table.agents, name));
}

/** The agents that the global library has wired: at user level, or in each project for the sake of dotfiles. */
export function agentsWiredAtHome(): string[] {
  const { agents, lacks } = readHomeManifest(new Plan(homeProject()));
  return [...agents, ...lacks.map(({ agent }) => agent)];
}
