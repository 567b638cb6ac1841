// Finds the project and the library that a tool works on.

import { join } from "node:path";
import {
  type Config,
  Failure,
  findLibrary,
  gitFolders,
  globalLibrary,
  ifPresent,
  isCheckout,
  kindAt,
  type Library,
  linkedLibrary,
  list,
  ownCheckout,
  printError,
  type Project,
  spelling,
  textAt,
  usageError,
  userFolder,
} from "../../apply.ts";
import { readYaml } from "../../lib/formats/yaml.ts";
import { gitRoot } from "../../lib/git/checkout.ts";
import { configValue } from "../../lib/library/config-values.ts";
import { type FullConfig, readConfig } from "../../lib/library/config.ts";

export type Workspace = { project: Project; library?: string; config: FullConfig };

/** A config.yaml of this size is some other program's data. */
const MAX_CONFIG_BYTES = 2 ** 20;

function globalCheckout(): string | undefined {
  const path = globalLibrary();
  return path && isCheckout(path) ? path : undefined;
}

/**
 * The library that `folder` is in or is linked to. Failing that, the checkout that is running, a library directly
 * under `folder`, or the global one.
 */
export function libraryFor(folder: string): string | undefined {
  const projectFolder = gitRoot(folder) ?? folder;
  return linkedLibrary(projectFolder) ?? ownCheckout() ?? findLibrary(folder) ?? globalCheckout();
}

/** As `libraryFor`, for a tool that can't work without a library. */
export function libraryAround(folder: string): string {
  const library = libraryFor(folder);
  if (!library) throw usageError("no library found: run this in the library or in a linked project");
  return library;
}

export const asLibrary = (path: string): Library => ({ path, source: path, cloned: false, warnings: [] });

export function projectAround(folder: string): Project {
  const dir = gitRoot(folder);
  if (!dir) throw new Failure(`${folder} is not inside a git project. Change to one, or run \`git init\`.`, 2);
  const dotGitKind = kindAt(join(dir, ".git"));
  return { path: ".", dir, ...gitFolders(dir, dotGitKind) };
}

/** The library's config. Prints what is wrong with it. */
export function configOf(library: string | undefined): FullConfig {
  const warnings: string[] = [];
  const config = readConfig(library, warnings);
  warnings.forEach(printError);
  return config;
}

/** The project that the user stands in. */
export function workspace(): Workspace {
  const project = projectAround(Deno.realPathSync(userFolder()));
  const library = libraryFor(project.dir);
  return { project, library, config: configOf(library) };
}

/** Whether a line of a YAML file begins with `key:`, in any case and with or without quotes. */
function namesKey(file: string, key: string): boolean {
  const info = ifPresent(() => Deno.statSync(file));
  if (!info || info.size >= MAX_CONFIG_BYTES) return false;
  const keyLine = new RegExp(`^["']?${key}["']?[ \\t]*:`, "mi");
  return keyLine.test(textAt(file) ?? "");
}

/**
 * A setting from the project's own config.yaml, or else the library's. Many projects have a config.yaml for
 * something else, so the file is parsed only if it names the key.
 */
export function projectSetting<K extends keyof Config>({ project, config }: Workspace, key: K): Config[K] {
  const name = spelling(list(project.dir), "config.yaml");
  const file = join(project.dir, name);
  if (!namesKey(file, key)) return config[key];
  const value = readYaml(file)[key];
  if (value === null || value === undefined) return config[key];
  return configValue(key, value, file) as Config[K];
}
