// Reads and checks `guard:` in config.yaml, and makes from it the rules that the hook follows.

import { Failure, isRecord } from "../../apply.ts";
import { didYouMean } from "../formats/nearest.ts";
import { commandPattern, commandProblem } from "./command-pattern.ts";
import { type GuardsOwn, hardLimits } from "./hard-limits.ts";
import type { Entry, GuardRules, Rule } from "./types.ts";

export type { Entry, GuardRules };

const EXAMPLES = {
  deny: "[git push --force, terraform destroy]",
  ask: "[git push, kubectl apply]",
  hide: '[.env, "*.pem"]',
  read_only: "[package-lock.json, migrations]",
  protect: "[secrets, ~/.aws]",
  off: "[delete-branch]",
};

/** `off` names entries of the shipped list. */
export type GuardLists = Record<keyof typeof EXAMPLES, Entry[]>;

export const NO_GUARD: GuardLists = { deny: [], ask: [], hide: [], read_only: [], protect: [], off: [] };

/** The lists of files, each with its field in a rule and what the model is told of it. */
const FILE_LISTS = {
  protect: { field: "protects", why: undefined },
  hide: { field: "hides", why: "Programs may use the file, but its text must not enter the conversation." },
  read_only: { field: "readOnly", why: "It may be read, but not changed or removed." },
} as const;

const MAX_ENTRY_LENGTH = 500;
const CLAUDE_RULE = /^(?<tool>[A-Z]\w*)\((?<inside>.*)\)$/;
const LAST_WILDCARD = /[: ]?\*$/;

function claudeRuleProblem(text: string): string | undefined {
  const parts = text.match(CLAUDE_RULE)?.groups;
  if (!parts) return undefined;
  const start = "is in the form of Claude Code's settings.";
  if (parts.tool === "Bash") {
    return `${start} Write the command alone, under deny or ask: ${parts.inside.replace(LAST_WILDCARD, "")}`;
  }
  if (!/^(Read|Edit|Write)$/.test(parts.tool)) return `${start} The guard has rules only for commands and files`;
  const list = parts.tool === "Read" ? "hide or protect" : "read_only";
  return `${start} Write the file alone, under ${list}: "${parts.inside.replace(/^\.?\//, "")}"`;
}

function fileProblem(text: string): string | undefined {
  const pattern = text.replace(/^!/, "");
  if (/^[~.*/]*$/.test(pattern) && pattern !== ".*") return "would cover every file. Name a file or a folder";
  if (/(^|\/)\.\.(\/|$)/.test(pattern)) return "has .. in it. Begin with / or ~/ for a file outside the project";
  if (/^~[^/]|\$/.test(pattern)) return "has a variable or a user's name. Begin with ~/ for the home folder";
  if (/\{.*,.*\}/.test(pattern)) return "has braces. Give each name its own entry";
  return undefined;
}

function entryProblem(key: keyof GuardLists, text: string): string | undefined {
  if (key === "off") return undefined;
  return claudeRuleProblem(text) ?? (key in FILE_LISTS ? fileProblem(text) : commandProblem(text));
}

function readList(key: keyof GuardLists, value: unknown, file: string): Entry[] {
  const isLine = (item: unknown): item is string => typeof item === "string" && /^\P{Cc}+$/u.test(item.trim());
  if (!Array.isArray(value) || !value.every(isLine)) {
    const remedy = 'Put an entry in quotes if it has ": " in it';
    throw new Failure(`${file}: guard.${key} must be a list of lines, such as ${EXAMPLES[key]}. ${remedy}.`, 2);
  }
  return value.map((item) => {
    const text = item.trim();
    if (text.length > MAX_ENTRY_LENGTH) {
      throw new Failure(`${file}: guard.${key} has an entry of over ${MAX_ENTRY_LENGTH} characters. Shorten it.`, 2);
    }
    const problem = entryProblem(key, text);
    if (problem) throw new Failure(`${file}: guard.${key} has "${text}", which ${problem}.`, 2);
    return { text, file };
  });
}

/** The checked value of `guard:` in one config file. */
export function readGuardLists(value: unknown, file: string): GuardLists {
  const lists = { ...NO_GUARD };
  if (value === null || value === undefined) return lists;
  if (!isRecord(value)) {
    throw new Failure(`${file}: guard must hold lists, such as guard: { deny: ${EXAMPLES.deny} }.`, 2);
  }
  for (const [typed, items] of Object.entries(value)) {
    const key = typed.toLowerCase() as keyof GuardLists;
    if (!Object.hasOwn(lists, key)) {
      const note = typed === "allow" ? " The guard never approves a call." : "";
      const problem = `unknown key "${typed}" in guard${didYouMean(typed, Object.keys(lists))}`;
      throw new Failure(`${file}: ${problem}. The keys are deny, ask, hide, read_only, protect and off.${note}`, 2);
    }
    if (items !== null) lists[key] = [...lists[key], ...readList(key, items, file)];
  }
  return lists;
}

export function addedLists(first: GuardLists, second: GuardLists): GuardLists {
  const lists = { ...NO_GUARD };
  for (const key of Object.keys(lists) as (keyof GuardLists)[]) lists[key] = [...first[key], ...second[key]];
  return lists;
}

function commandRules(list: "deny" | "ask", entries: Entry[]): Rule[] {
  // Nobody wants a question about a help page. A denial can't leave it out, since its native backstop could not.
  const unless = list === "ask" ? ["--help"] : [];
  return entries.map(({ text, file }) => {
    return { name: text, list, source: file, decision: list, commands: [commandPattern(text, unless)] };
  });
}

function fileRules(list: keyof typeof FILE_LISTS, entries: Entry[]): Rule[] {
  const { field, why } = FILE_LISTS[list];
  const isException = ({ text }: Entry): boolean => text.startsWith("!");
  const except = entries.filter(isException).map(({ text }) => text.slice(1));
  return entries.filter((entry) => !isException(entry)).map(({ text, file }) => {
    return { name: text, list, source: file, decision: "deny", ...why && { why }, [field]: [text], except };
  });
}

/** `hardLimitsFrom` is the library's folder, if the shipped list is switched on. Undefined if there is no rule. */
export function guardRulesOf(
  lists: GuardLists,
  hardLimitsFrom: string | undefined,
  own?: GuardsOwn,
): GuardRules | undefined {
  const rules = [
    ...commandRules("deny", lists.deny),
    ...fileRules("protect", lists.protect),
    ...fileRules("hide", lists.hide),
    ...fileRules("read_only", lists.read_only),
    ...hardLimitsFrom === undefined ? [] : hardLimits(hardLimitsFrom, lists.off, own),
    ...commandRules("ask", lists.ask),
  ];
  return rules.length > 0 ? { rules } : undefined;
}
