// Reads and checks the `sources` list of config.yaml: the git repos and local folders that the user subscribes to.

import { dirname, join, resolve } from "node:path";
import { Failure, homeFolder, homeProject, isRecord, NAME, resolveLinks } from "../../apply.ts";
import { didYouMean } from "../formats/nearest.ts";
import { isBareRepo } from "../git/checkout.ts";
import { listOfNames } from "./config-values.ts";
import { type ProjectRule, readCondition } from "./project-rules.ts";
import { NO_TIGHTENING, readTightening, type Tightening } from "./tightening.ts";

/** One item of the list, as it is written. */
export type SourceEntry = { name: string; url: string; only?: string[]; for?: unknown };

export type Source = Omit<SourceEntry, "for"> & {
  /** The config.yaml that names it. Its lock file lies beside that. */
  file: string;
  /** Where its files are: the local folder itself, or our copy of the repo. It may be missing. */
  folder: string;
  /** It is a local folder, which is read as it is and has no commit. */
  isLive: boolean;
  /** A project gets it if one of these matches. Without any, every project does. */
  conditions: ProjectRule[];
  tightening: Tightening;
};

const KEYS = ["name", "url", "only", "for"];
/** It goes into file names, headings and `disable`. */
const SOURCE_NAME = /^[a-z0-9][a-z0-9_-]{0,39}$/;
/** They have a meaning in `disable` already. */
const RESERVED_NAMES = ["library", "library-hooks", "personal", "proof-line"];
const LOCAL_PATH = /^(\/|~\/|\.\.?(\/|$))/;

/** In `only`, these stand for the source's hooks.json and its config.yaml. */
export const HOOKS_ITEM = "hooks";
export const CONFIG_ITEM = "config";

/** The name by which the rules of `for` give a source to a project. No profile's folder can have it. */
export const keyOf = ({ name }: { name: string }): string => `${name}/`;

/** It holds our copy of each repo. */
export const sourcesFolder = (): string => join(homeFolder() ? homeProject().gitDir : "/nonexistent", NAME, "sources");

/** OWNER/REPO means GitHub. */
export const withHost = (url: string): string =>
  /^\w[\w-]*\/[\w.-]+(#|$)/.test(url) ? `https://github.com/${url}` : url;

/** The URL, with a path in it made absolute. A relative one counts from the folder of the config. */
export function resolvedUrl({ url, file }: Pick<Source, "url" | "file">): string {
  return LOCAL_PATH.test(url) ? resolve(dirname(file), url.replace(/^~/, () => homeFolder() ?? "~")) : withHost(url);
}

export function nameProblem(name: string): string | undefined {
  if (RESERVED_NAMES.includes(name)) return `"${name}" can't be a source's name, as it has a meaning already`;
  if (SOURCE_NAME.test(name)) return undefined;
  return `"${name}" can't be a source's name. Use up to 40 letters, digits, - and _`;
}

export function sourceOf(entry: unknown, file: string): Source {
  const bad = (problem: string): Failure => new Failure(`${file}: sources: ${problem}.`, 2);
  if (!isRecord(entry)) throw bad('each entry must be like { name: acme, url: "git@host:acme/agent-rules.git" }');
  const given = Object.fromEntries(Object.entries(entry).map(([key, value]) => [key.toLowerCase(), value]));
  const unknown = Object.keys(given).find((key) => !KEYS.includes(key));
  if (unknown !== undefined) {
    throw bad(`unknown key "${unknown}"${didYouMean(unknown, KEYS)}. The keys are ${KEYS.join(", ")}`);
  }
  if (typeof given.url !== "string" || !/^\P{Cc}+$/u.test(given.url.trim()) || typeof given.name !== "string") {
    throw bad("each entry needs a name and a url, both as text");
  }
  const [name, url] = [given.name.trim().toLowerCase(), given.url.trim()];
  const problem = nameProblem(name);
  if (problem) throw bad(problem);
  const only = given.only === undefined ? undefined : listOfNames(given.only, (text) => bad(`${name}: only ${text}`));
  const conditions = given.for === undefined ? [] : [given.for].flat();
  if (given.for !== undefined && conditions.length === 0) throw bad(`${name}: for is empty. Name some projects`);

  const path = resolvedUrl({ url, file });
  const isLive = LOCAL_PATH.test(url) && !/#|\.git\/?$/.test(url) && !isBareRepo(path);
  return {
    name,
    url,
    only: only?.map((item) => item.toLowerCase()),
    file,
    folder: isLive ? resolveLinks(path) : join(sourcesFolder(), name),
    isLive,
    conditions: conditions.map((condition) => readCondition(condition, `${file}: sources: ${name}`, keyOf({ name }))),
    tightening: NO_TIGHTENING,
  };
}

/** The `earlier` sources, and those of the list in `file`. */
export function withSourcesIn(value: unknown, file: string, earlier: Source[]): Source[] {
  if (!Array.isArray(value)) throw new Failure(`${file}: sources must be a list, with a - before each entry.`, 2);
  const sources = [...earlier, ...value.map((entry) => sourceOf(entry, file))];
  const twice = sources.find(({ name }, index) => sources.findIndex((other) => other.name === name) < index);
  if (twice) throw new Failure(`${file}: sources: there are two called ${twice.name}. Rename one.`, 2);
  return sources;
}

/** The source with what its own config.yaml says. */
export function withTightening(source: Source): Source {
  if (source.only && !source.only.includes(CONFIG_ITEM)) return source;
  return { ...source, tightening: readTightening(source.folder, source.conditions.length === 0) };
}
