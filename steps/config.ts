// Reads the library's YAML files. The parser is loaded here, so that apply.ts needs no package to bootstrap.

import { loadAll, YAMLException } from "npm:js-yaml@5.6.0";
import { join } from "node:path";
import {
  causeOf,
  type Config,
  configFrom,
  DEFAULTS,
  type Exclusion,
  Failure,
  findProjects,
  ifPresent,
  isOsError,
  isRecord,
  type Json,
  kindAt,
  list,
  Obstacle,
  type Project,
  spelling,
  textAt,
} from "../apply.ts";
import { compileGlob } from "./glob.ts";

/** The top-level keys of a YAML file, in lower case. A missing or empty file has none. */
export function readYaml(path: string): Json {
  const bad = (problem: string): Failure => new Failure(`${path}: ${problem}. Correct the file and run again.`, 2);
  try {
    const text = textAt(path);
    if (text === undefined && kindAt(path) !== "absent") throw bad("not a regular file");
    const [data = {}, ...more] = loadAll(text ?? "").filter((document) => document !== null);
    if (!isRecord(data) || more.length > 0) throw bad("expected one set of `key: value` lines");
    return Object.fromEntries(Object.entries(data).map(([key, value]) => [key.toLowerCase(), value]));
  } catch (error) {
    if (error instanceof YAMLException) throw bad(`line ${(error.mark?.line ?? 0) + 1}: ${error.reason}`);
    if (error instanceof Obstacle || isOsError(error)) throw bad(causeOf(error));
    throw error;
  }
}

export function readConfig(library: string | undefined, warnings: string[]): Config {
  const listing = library && ifPresent(() => list(library));
  if (!listing) return DEFAULTS;
  const file = join(library, spelling(listing, "config.yaml"));
  return configFrom(readYaml(file), file, warnings);
}

/** An entry with a slash counts from the dev root. One without matches a folder's name anywhere. */
function exclusionOf({ exclude }: Config): Exclusion {
  const plainNames = new Set(exclude);
  const globs = exclude.filter((entry) => /[/*?[]/.test(entry))
    .map((glob) => ({ matches: compileGlob(glob.replace(/^\//, "")), isAnchored: glob.includes("/") }));
  return (name, path) =>
    plainNames.has(name) || globs.some(({ matches, isAnchored }) => matches(isAnchored ? path : name));
}

/** The projects that the config lets the scan find. */
export const projectsIn = (root: string, config: Config, warnings: string[]): Project[] =>
  findProjects(root, config.max_depth, exclusionOf(config), warnings);
