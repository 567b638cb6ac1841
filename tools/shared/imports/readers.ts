// For `import --move`: the agents on this machine, each in each of its folders, and what they read at user level.

import { basename, dirname, join } from "node:path";
import { isInside, realPath, resolveLinks } from "../../../apply.ts";
import type { Forms } from "../../../lib/agents/add-ons/add-ons.ts";
import { descriptionOf } from "../../../lib/agents/descriptions.ts";
import { folderOf, inHome } from "../../../lib/agents/folders.ts";
import { Disk } from "../../../lib/agents/loading/disk.ts";
import { type AgentName, AGENTS, predict } from "../../../lib/agents/loading/model.ts";
import type { Entry } from "../../../lib/agents/loading/session.ts";
import { withVariable } from "../../../lib/system/variables.ts";
import type { HomeManifest } from "../../../lib/wiring/home-manifest.ts";

const MAX_DEPTH = 6;
/** A folder that holds no project's files, so that only what is at user level loads there. */
const NOWHERE = "/nonexistent";

export type Reader = {
  agent: string;
  /** The agent, with its folder if that is not the current one. */
  label: string;
  /** The files and folders in which it looks. */
  places: string[];
  skillFolders: string[];
  subagentFolders: string[];
  /** By the real path of each file and skill that it finds there, the paths by which it gets to that. */
  ways: Map<string, string[]>;
  /** The files that it loads or skips when it starts. */
  entries: Entry[];
  /** The real paths of those that it loads. */
  loaded: Set<string | undefined>;
  /** The real paths of those that another file imports, or for which it skips another. */
  needed: Set<string | undefined>;
  /** The files that it loads by an import, by the real path of the importing file. */
  imports: Map<string, Entry[]>;
};

function pathsBelow(disk: Disk, path: string, depth: number): string[] {
  const isGroup = disk.stat(path)?.isDirectory && !disk.has(join(path, "SKILL.md"));
  if (!isGroup) return [path];
  if (depth === MAX_DEPTH) return [];
  return disk.names(path).flatMap((name) => pathsBelow(disk, join(path, name), depth + 1));
}

function readerOf(agent: string, label: string, home: string, forms: Forms): Reader {
  const disk = new Disk();
  const { user } = descriptionOf(agent);
  const form = forms.subagents[agent];
  const absolute = (paths: string[]): string[] => paths.map((path) => inHome(path, home));
  const subagentFolders = form ? absolute([form.folder, ...form.also_reads ?? []]) : [];
  const places = [...absolute(Object.values(user).flat()), ...subagentFolders];
  const paths = places.flatMap((place) => pathsBelow(disk, place, 0)).filter((path) => disk.stat(path));
  const ways = Map.groupBy(paths, (path) => resolveLinks(path));
  const { entries } = predict(agent as AgentName, { disk, home, root: NOWHERE, cwd: NOWHERE });
  const loading = entries.filter(({ skipped }) => !skipped);
  const loaded = new Set(loading.map(({ path }) => realPath(path)));
  const neededPaths = entries.map(({ path, from, skipped }) => from ? path : skipped?.by);
  const needed = new Set(neededPaths.filter((path) => path !== undefined).map(realPath));
  const imports = Map.groupBy(loading.filter(({ from }) => from), ({ from }) => resolveLinks(from!.path));
  const skillFolders = absolute(user.skills);
  return { agent, label, places, skillFolders, subagentFolders, ways, entries, loaded, needed, imports };
}

/** Such as ~/.claude-work beside ~/.claude. It may link to a source although no run has seen it. */
function likelyAccounts(usual: string, home: string): string[] {
  if (usual === home) return [];
  const disk = new Disk();
  const names = disk.names(dirname(usual)).filter((name) => name.startsWith(basename(usual)));
  return names.map((name) => join(dirname(usual), name)).filter((path) => disk.stat(path)?.isDirectory);
}

function readersOf(agent: string, home: string, manifest: HomeManifest, forms: Forms): Reader[] {
  const { variable } = descriptionOf(agent);
  if (!variable) return [readerOf(agent, agent, home, forms)];
  const current = folderOf(variable.name, home);
  const others = [...manifest.folders[variable.name] ?? [], ...likelyAccounts(join(home, variable.usual), home)];
  return [...new Set([current, ...others])].map((folder) => {
    const label = folder === current ? agent : `${agent} in ${folder}`;
    return withVariable(variable.name, folder, () => readerOf(agent, label, home, forms));
  });
}

export function allReaders(agents: string[], home: string, manifest: HomeManifest, forms: Forms): Reader[] {
  const modelled = [...new Set(agents)].filter((agent) => Object.hasOwn(AGENTS, agent));
  return modelled.flatMap((agent) => readersOf(agent, home, manifest, forms));
}

/** Whether it gets to a file or a skill by any way: in its own places, by an import, or through its settings. */
export const reads = ({ ways, loaded }: Reader, real: string): boolean => ways.has(real) || loaded.has(real);

/** The files that it loads because `real` imports them, at any depth. */
export function importedBy({ imports }: Reader, real: string): Entry[] {
  const parents = new Set([real]);
  const imported: Entry[] = [];
  for (const parent of parents) {
    for (const entry of imports.get(parent) ?? []) {
      parents.add(resolveLinks(entry.path));
      imported.push(entry);
    }
  }
  return imported;
}

/** Whether a path lies in one of its places as it is spelled, whatever links it leads through. */
export const isInPlaces = ({ places }: Reader, path: string): boolean => places.some((place) => isInside(place, path));
