// Reads and writes global.json, the record of what is wired in the home folder.

import { basename, dirname, join } from "node:path";
import { homeManifestPath, isRecord, type Plan, resolveLinks } from "../../apply.ts";
import { checkedRecord, type RecordForm } from "../formats/record.ts";
import { putPrivateRecord } from "../system/privacy.ts";
import { type Manifest, readManifest } from "./manifest.ts";

const VERSION = 1;

/** Something that an agent goes without at user level, to keep a repo of dotfiles clean. `part` names its row. */
export type DotfilesLack = { agent: string; what: string; part?: string };

export type HomeManifest = Manifest & {
  /** For a variable such as CLAUDE_CONFIG_DIR, each folder that has been wired under it. */
  folders: Record<string, string[]>;
  lacks: DotfilesLack[];
  /** The info/exclude of each repo in which we hide something. */
  excludeFiles: string[];
  /** The library has no dev root, so a run without --root touches no project. */
  homeOnly?: boolean;
};

/** The path with every link above it followed. An entry that is itself a link stays one. */
export const inRealFolder = (path: string): string => join(resolveLinks(dirname(path)), basename(path));

const FORM: RecordForm = {
  version: VERSION,
  isSound: ({ agents, paths, values, targets, lacks, excludeFiles, folders }) =>
    isRecord(folders) &&
    [agents, paths, values, targets, lacks, excludeFiles, ...Object.values(folders)].every(Array.isArray),
  remedy: "Delete it and run with --global",
  isFatal: true,
};

/** A dotfile manager may have moved a settings file since, and left a link. Our values went along. */
export function readHomeManifest(plan: Plan): HomeManifest {
  const given = { folders: {}, lacks: [], excludeFiles: [], ...readManifest(plan) };
  const stored = checkedRecord<HomeManifest>(homeManifestPath(plan.project), given, FORM);
  const { paths, values } = stored;
  const settingsFiles = new Set(values.map(({ path }) => path));
  return {
    ...stored,
    paths: paths.map((path) => settingsFiles.has(path) ? resolveLinks(path) : inRealFolder(path)),
    values: values.map((value) => ({ ...value, path: resolveLinks(value.path) })),
  };
}

export function putHomeManifest(plan: Plan, library: string, manifest: HomeManifest): void {
  const { agents, paths, values, targets, folders, lacks, excludeFiles } = manifest;
  const mode = manifest.homeOnly ? { homeOnly: true } : {};
  const stored = { version: VERSION, library, ...mode, agents, paths, values, targets, folders, lacks, excludeFiles };
  putPrivateRecord(plan, homeManifestPath(plan.project), stored);
}

/** The manifest is bookkeeping, and its change gets a `message` only where the plan has nothing else to tell. */
export function tellOfManifest(plan: Plan, message: string): void {
  if (plan.changes.some((change) => change.message !== "")) return;
  const change = plan.changes.findLast(({ path }) => path === homeManifestPath(plan.project));
  if (change) change.message = message;
}
