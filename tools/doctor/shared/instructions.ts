// Finds the files of a project that instruct agents, and tells what kind each one is.

import { basename, dirname, join, relative } from "node:path";
import { isInside, type Project } from "../../../apply.ts";
import { primaryProjectFiles } from "../../../lib/agents/instruction-files.ts";
import type { Disk, Source } from "../../../lib/agents/loading/disk.ts";
import { ruleFolders } from "../../../lib/agents/loading/model.ts";
import type { Entry, RuleStyle } from "../../../lib/agents/loading/session.ts";
import { notesPath, SCRATCHPAD } from "../../../lib/wiring/scratchpad-link.ts";
import { isFeatureFile } from "../../shared/feature-files.ts";
import type { FileTree } from "./file-tree.ts";
import { uniqueBy } from "./lists.ts";

export type InstructionKind = "context" | "rule" | "skill" | "imported" | "memory" | "feature" | "scratchpad";

/** A file with its path from the project root. */
export type NamedSource = Source & { name: string };

type Role = {
  kind: InstructionKind;
  /** The folder that the file speaks of. */
  base: string;
  /** For a rule, how its agent scopes it. */
  style?: RuleStyle;
};

export type Instructions = NamedSource & Role;

type Search = {
  project: Project;
  disk: Disk;
  tree: FileTree;
  /** What the agents load and skip at the start. */
  entries: Entry[];
  /** Where the project's ai-context.md is. */
  contextDocName: string | undefined;
};

/** The part that makes CLAUDE.local.md or AGENTS.override.md a variant of another file. */
export const VARIANT_SUFFIX = /\.(local|override)(?=\.md$)/;
/** Such as .claude/skills/deploy/SKILL.md, also for an agent that has no description here. */
const SKILL_FILE = /(^|\/)\.[a-z]+\/skills\/[^/]+\/SKILL\.md$/i;
export const TEXT_ENDING = /\.(md|mdc|txt)$/i;
/** Such as .cursorrules. */
export const RULES_ENDING = /rules$/i;
const MEMORY_INDEX = /^memory\.md$/i;
/** A Markdown file right in memory/, other than its README. */
const MEMORY_TOPIC = /^memory\/(?!readme\.)[^/]+\.md$/i;
const WRITTEN_FOR_PEOPLE = /readme|contributing/i;
/** Agent files in these folders are samples for other projects, or test data. */
const IN_SAMPLES_FOLDER =
  /(^|\/)(_*fixtures?_*|test-?data|templates?|assets|third[-_]party|__snapshots__|worktrees)\//i;
/** The end of a path from a folder such as .claude/ on, or else its last name. */
const AGENT_FOLDER_OR_FILE_NAME = /(^|\/)\.[a-z]+\/.*|\/?[^/]*$/;
const STEM_AND_ENDING = /^(\w+)(.*)/;

/** Agents.MD as AGENTS.md. */
function inUsualCase(name: string): string {
  return name.replace(STEM_AND_ENDING, (_, stem, ending) => stem.toUpperCase() + ending.toLowerCase());
}

/** A bare name counts in any folder, and at the root in any case. A longer path counts only from the root. */
function isContextFile(name: string): boolean {
  const known = primaryProjectFiles();
  const fileName = name.includes("/") ? basename(name) : inUsualCase(name);
  return known.includes(name) || known.includes(fileName.replace(VARIANT_SUFFIX, ""));
}

function ruleStyleOf(name: string): RuleStyle | undefined {
  for (const { folder, style } of ruleFolders()) {
    if (`/${name}`.includes(`/${folder}/`) && style.name.test(name)) return style;
  }
  return undefined;
}

/** With no index, a memory/ that holds more than Markdown is part of the code. */
function keepsMemory({ project, disk, tree }: Search): boolean {
  if (tree.files.some((name) => MEMORY_INDEX.test(name))) return true;
  return disk.names(join(project.dir, "memory")).every((name) => name.endsWith(".md"));
}

function roleOf(name: string, search: Search): Role | undefined {
  const base = name.replace(AGENT_FOLDER_OR_FILE_NAME, "") || ".";
  if (name === SCRATCHPAD) return { kind: "scratchpad", base };
  if (name === search.contextDocName) return { kind: "context", base: "." };
  if (isContextFile(name)) return { kind: "context", base };
  const isMemoryFile = MEMORY_INDEX.test(name) || MEMORY_TOPIC.test(name);
  if (isMemoryFile && keepsMemory(search)) return { kind: "memory", base: "." };
  if (isFeatureFile(name)) return { kind: "feature", base: "." };
  if (SKILL_FILE.test(name)) return { kind: "skill", base };
  const style = ruleStyleOf(name);
  return style ? { kind: "rule", base, style } : undefined;
}

function filesKnownByName(search: Search): Instructions[] {
  const files: Instructions[] = [];
  for (const name of search.tree.files) {
    const isText = TEXT_ENDING.test(name) || RULES_ENDING.test(name);
    if (!isText || IN_SAMPLES_FOLDER.test(name)) continue;
    const role = roleOf(name, search);
    if (!role) continue;
    const source = search.disk.read(join(search.project.dir, name));
    if (source) files.push({ ...source, ...role, name });
  }
  return files;
}

function importedFiles({ project, disk, entries }: Search): Instructions[] {
  const files: Instructions[] = [];
  for (const { from, path } of entries) {
    if (!from || !TEXT_ENDING.test(path) || WRITTEN_FOR_PEOPLE.test(basename(path))) continue;
    const source = disk.read(path);
    if (!source) continue;
    const name = relative(project.dir, source.path);
    files.push({ ...source, name, kind: "imported", base: dirname(name) });
  }
  return files;
}

/** Of the links that lead out of a project, only the scratchpad's leads to a file of its own. */
function belongsTo(project: Project, { path, real }: Source): boolean {
  if (!isInside(project.dir, path)) return false;
  return isInside(project.dir, real) || real === notesPath(project);
}

/** A file that is reached under two names is given once, under its real one. */
export function findInstructions(search: Search): Instructions[] {
  const knownByName = filesKnownByName(search);
  const underRealName = knownByName.filter(({ path, real }) => path === real);
  const all = [...underRealName, ...knownByName, ...importedFiles(search)];
  const inProject = all.filter((file) => belongsTo(search.project, file));
  return uniqueBy(inProject, (file) => file.real);
}
