// Reads and checks the `projects` list of config.yaml, whose rules treat some projects differently.

import { Failure, isRecord, textAt } from "../../apply.ts";
import { compileGlob } from "../formats/glob.ts";
import { didYouMean } from "../formats/nearest.ts";
import { repoOf } from "../git/remote.ts";
import { ACTIVE_FILE, type StoredRule } from "../guard/active.ts";

/** A glob as the user wrote it, and its test. */
export type Pattern = { glob: string; matches: (text: string) => boolean };

export type ProjectRule = {
  /** Its file and line, for a message. */
  place: string;
  path?: Pattern;
  has?: Pattern;
  remote?: Pattern;
  /** It holds only in the projects that an earlier rule has given this profile. */
  within?: string;
  profiles: string[];
  private?: boolean;
  link?: boolean;
  /** The entries of the guard's shipped list that it switches off, in lower case. */
  off?: string[];
};

const CONDITIONS = ["path", "has", "remote"] as const;
const SWITCHES = ["private", "link"] as const;
const KEYS: string[] = [...CONDITIONS, "profiles", "guard", ...SWITCHES];

/** An absolute path, or one through `..`. */
const LEAVES_ITS_BASE = /^[/~]|(^|\/)\.\.(\/|$)/;

const badRule = (place: string, problem: string): Failure => new Failure(`${place}: ${problem}.`, 2);

function readPattern(key: typeof CONDITIONS[number], value: unknown, place: string): Pattern {
  if (typeof value !== "string" || !value.trim()) {
    throw badRule(place, `${key} must be one name or glob, in quotes if it opens with *`);
  }
  const glob = value.trim().replace(/^\.\/|\/$/g, "");
  if (key === "remote") return { glob, matches: compileGlob(repoOf(glob)) };
  if (LEAVES_ITS_BASE.test(glob)) {
    const base = key === "path" ? "dev root" : "project's root";
    throw badRule(place, `${key} counts from the ${base}, and can't leave it`);
  }
  return { glob, matches: compileGlob(glob) };
}

function readOff(guard: unknown, place: string): string[] {
  const [[key, names] = [], ...others] = isRecord(guard) ? Object.entries(guard) : [];
  const isOffAlone = key?.toLowerCase() === "off" && others.length === 0;
  if (!isOffAlone || !Array.isArray(names) || !names.every((name) => typeof name === "string")) {
    throw badRule(place, "guard in projects must be like { off: [skip-hooks] }. To add rules there, use a profile");
  }
  return names.map((name) => name.trim().toLowerCase());
}

function readRule(entry: unknown, place: string): ProjectRule {
  if (!isRecord(entry)) throw badRule(place, "each entry of projects must be like { path: work/**, profiles: [work] }");
  const given = Object.fromEntries(Object.entries(entry).map(([key, value]) => [key.toLowerCase(), value]));
  const unknown = Object.keys(given).find((key) => !KEYS.includes(key));
  if (unknown !== undefined) {
    throw badRule(
      place,
      `unknown key "${unknown}" in projects${didYouMean(unknown, KEYS)}. The keys are ${KEYS.join(", ")}`,
    );
  }
  const { profiles = [] } = given;
  if (!Array.isArray(profiles) || !profiles.every((name) => typeof name === "string")) {
    throw badRule(place, "profiles must be a list of names, such as [work]");
  }

  const rule: ProjectRule = { place, profiles };
  if ("guard" in given) rule.off = readOff(given.guard, place);
  for (const key of SWITCHES) {
    if (!(key in given)) continue;
    if (typeof given[key] !== "boolean") throw badRule(place, `${key} must be true or false`);
    rule[key] = given[key];
  }
  for (const key of CONDITIONS) {
    if (key in given) rule[key] = readPattern(key, given[key], place);
  }
  return rule;
}

/** The rule that gives `profile` to the projects which the `for` of a source names. */
export function readCondition(entry: unknown, place: string, profile: string): ProjectRule {
  const keys = isRecord(entry) ? Object.keys(entry).map((key) => key.toLowerCase()) : [];
  if (keys.length === 0 || !keys.every((key) => CONDITIONS.some((known) => known === key))) {
    throw badRule(place, `for must be like { path: work/** }, with ${CONDITIONS.join(", ")} as its keys`);
  }
  return { ...readRule(entry, place), profiles: [profile] };
}

/** What the hook program needs of a rule, as JSON. */
export function storedRule({ path, has, remote, within, profiles, off }: ProjectRule): StoredRule {
  return { path: path?.glob, has: has?.glob, remote: remote?.glob, within, profiles, off };
}

export function ruleFromStored({ within, off, ...entry }: StoredRule): ProjectRule {
  const given = Object.entries(entry).filter(([, value]) => value !== undefined);
  return { ...readRule(Object.fromEntries(given), ACTIVE_FILE), within, off };
}

/** The line of the key `projects`, and that of each item below it. They count from 1. */
function lineNumbers(text: string): { ofKey: number; ofItems: number[] } {
  const lines = text.split("\n");
  const keyIndex = lines.findIndex((line) => /^["']?projects["']?\s*:/i.test(line));
  const ofKey = keyIndex + 1;
  const isOnOneLine = /:\s*\[/.test(lines[keyIndex] ?? "");
  const firstItem = lines.slice(ofKey).find((line) => /^\s*-(\s|$)/.test(line));
  if (isOnOneLine || !firstItem) return { ofKey, ofItems: [] };

  const indentAndDash = firstItem.slice(0, firstItem.indexOf("-") + 1);
  const ofItems: number[] = [];
  for (let index = ofKey; index < lines.length; index++) {
    if (lines[index].startsWith(indentAndDash)) ofItems.push(index + 1);
  }
  return { ofKey, ofItems };
}

export function readProjectRules(value: unknown, file: string): ProjectRule[] {
  const { ofKey, ofItems } = lineNumbers(textAt(file) ?? "");
  if (!Array.isArray(value)) throw badRule(`${file}:${ofKey}`, "projects must be a list, with a - before each entry");
  return value.map((entry, index) => readRule(entry, `${file}:${ofItems[index] ?? ofKey}`));
}

/** The projects that a rule is for, as `add --for` takes it. */
export function conditionInWords(rule: ProjectRule): string {
  const given = CONDITIONS.filter((key) => rule[key]).map((key) => `${key}=${rule[key]!.glob}`);
  return given.join(",") || "every project";
}
