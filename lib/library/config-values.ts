// Finds a config.yaml, and checks the values in it.

import { join, normalize } from "node:path";
import {
  type Config,
  Failure,
  ifPresent,
  kindAt,
  list,
  readFile,
  realPath,
  SCAN_DEFAULTS,
  spelling,
} from "../../apply.ts";
import { type GuardLists, readGuardLists } from "../guard/rules.ts";

export const DEFAULTS: Config = {
  docs_folders: ["docs", "documentation", "doc"],
  ...SCAN_DEFAULTS,
  agents: ["auto"],
  hooks: [],
  doctor_disable: [],
  teach_max_files_per_context: 10,
  disable: [],
};

/** Makes the error for a value of one key. */
type Complaint = (problem: string) => Failure;

export const HOOKS = ["no-emoji", "hard-limits"];
const ONE_LINE = /^\P{Cc}+$/u;
/** An absolute path, or one through `..`, `.git` or `.ai`. */
const NOT_THE_PROJECTS_OWN = /^([/~]|\w:)|(^|\/)(\.\.|\.git|\.ai)(\/|$)/i;

function wholeNumber(value: unknown, example: number, bad: Complaint): number {
  if (typeof value !== "object" && /^[1-9]\d*$/.test(String(value))) return Number(value);
  throw bad(`must be a whole number from 1 up, such as ${example}`);
}

export function listOfNames(value: unknown, bad: Complaint): string[] {
  const isName = (item: unknown): item is string => typeof item === "string" && ONE_LINE.test(item);
  if (!Array.isArray(value) || !value.every(isName)) throw bad("must be a list of names, such as [one, two]");
  return value.map((name) => name.trim());
}

export function trueOrFalse(key: string, value: unknown, file: string): boolean {
  if (typeof value === "boolean") return value;
  throw new Failure(`${file}: ${key} must be true or false.`, 2);
}

const withoutLastSlash = (path: string): string => path.replace(/(?<=.)[\\/]+$/, "");

function docsFolder(typed: string, bad: Complaint): string {
  const folder = normalize(withoutLastSlash(typed).replaceAll("\\", "/"));
  if (!NOT_THE_PROJECTS_OWN.test(folder)) return folder;
  throw bad(`has "${folder}", which leaves the project's own files. Use a path such as docs`);
}

/** The checked and tidied value of one key of `file`. */
export function configValue(key: keyof Config, value: unknown, file: string): number | string[] {
  const bad: Complaint = (problem) => new Failure(`${file}: ${key} ${problem}.`, 2);
  const usual = DEFAULTS[key];
  if (typeof usual === "number") return wholeNumber(value, usual, bad);

  const hasCommas = key === "agents" && typeof value === "string";
  const items = listOfNames(hasCommas ? value.split(",") : value, bad);
  if (key === "docs_folders") return items.map((folder) => docsFolder(folder, bad));
  // `./x` is anchored at the dev root, as `/x` is.
  if (key === "exclude") return items.map((glob) => withoutLastSlash(glob).replace(/^\.\//, "/"));
  const names = items.map((name) => name.toLowerCase());
  if (key === "hooks" && names.some((name) => !HOOKS.includes(name))) throw bad(`may only list ${HOOKS.join(" and ")}`);
  return names;
}

/** A rule whose letters were misread would hold for nothing, and nobody would notice. */
export function guardListsIn(value: unknown, file: string): GuardLists {
  const mayBeMisread = /\P{ASCII}/u.test(JSON.stringify(value)) && readFile(file).encoding === "latin1";
  if (mayBeMisread) throw new Failure(`${file}: guard is in a legacy encoding. Save the file as UTF-8.`, 2);
  return readGuardLists(value, file);
}

/** Dotfiles that have moved must not pass for an empty config, which would take the user's rules from every agent. */
export function checkIsNoDeadLink(path: string): void {
  const isDead = kindAt(path) === "link" && realPath(path) === undefined;
  if (isDead) throw new Failure(`${path} is a link that leads nowhere. Mend it, or remove it.`, 2);
}

/** The config.yaml in a folder, in any letter case. Undefined if there is none. */
export function configFileIn(folder: string): string | undefined {
  checkIsNoDeadLink(folder);
  const listing = ifPresent(() => list(folder)) ?? new Map();
  const name = spelling(listing, "config.yaml");
  if (!listing.has(name)) return undefined;
  checkIsNoDeadLink(join(folder, name));
  return join(folder, name);
}
