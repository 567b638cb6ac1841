// Reads and checks `guard:` in config.yaml and the shipped list, and makes from them the rules that the hook follows.

import { join } from "node:path";
import { Failure, isRecord } from "../../apply.ts";
import { didYouMean } from "../formats/nearest.ts";
import { readYaml } from "../formats/yaml.ts";
import { takesFiles } from "./programs.ts";
import type { CommandPattern, GuardRules, Rule } from "./types.ts";

export type { GuardRules };

export type Entry = { text: string; file: string };

/** `off` names entries of the shipped list. */
export type GuardLists = { deny: Entry[]; ask: Entry[]; protect: Entry[]; off: Entry[] };

export const NO_GUARD: GuardLists = { deny: [], ask: [], protect: [], off: [] };

const EXAMPLES = {
  deny: "[git push --force, terraform destroy]",
  ask: "[git push, kubectl apply]",
  protect: '[.env, "*.pem"]',
  off: "[delete-branch]",
};
const MAX_ENTRY_LENGTH = 500;
const CLAUDE_RULE = /^(?<tool>[A-Z]\w*)\((?<inside>.*)\)$/;
const QUOTED = /"[^"]*"|'[^']*'/g;
const WORD = /(?:"[^"]*"|'[^']*'|[^\s"'])+/g;
const ASSIGNMENT = /^[A-Za-z_]\w*=/;
const LAST_WILDCARD = /[: ]?\*$/;

function commandPattern(text: string, unless: string[] = []): CommandPattern {
  const all = (text.match(WORD) ?? []).map((word) => word.replace(QUOTED, (quoted) => quoted.slice(1, -1)));
  const start = all.findIndex((word) => !ASSIGNMENT.test(word));
  if (start < 0) return { variables: {}, words: [], unless };
  const variables = Object.fromEntries(all.slice(0, start).map((word) => word.split(/=(.*)/, 2)));
  return { variables, words: all.slice(start), unless };
}

function claudeRuleProblem(text: string): string | undefined {
  const parts = text.match(CLAUDE_RULE)?.groups;
  if (!parts) return undefined;
  const start = "is in the form of Claude Code's settings.";
  if (parts.tool === "Bash") {
    return `${start} Write the command alone, under deny or ask: ${parts.inside.replace(LAST_WILDCARD, "")}`;
  }
  if (!/^(Read|Edit|Write)$/.test(parts.tool)) return `${start} The guard has rules only for commands and files`;
  return `${start} Write the file alone, under protect: "${parts.inside.replace(/^\.?\//, "")}"`;
}

function commandProblem(text: string): string | undefined {
  const unquoted = text.replace(QUOTED, "");
  if (/["']/.test(unquoted)) return "has a quote that is not closed";
  if (/[|&;<>()`]/.test(unquoted)) {
    return "is more than one program with its words. Give each program its own entry, or quote the word";
  }
  const [program] = commandPattern(text).words;
  if (!program || /^-|[*?]|\/$/.test(program)) return "must begin with a program's name, as git push --force does";
  if (/^\.\w[^/]*$/.test(program)) return "looks like a file. Put it under protect";
  if (unquoted.includes("*") && !takesFiles(program)) {
    return "has a wildcard. Leave it out: a rule holds whatever other words the call has";
  }
  return undefined;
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
  return claudeRuleProblem(text) ?? (key === "protect" ? fileProblem(text) : commandProblem(text));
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
      throw new Failure(`${file}: ${problem}. The keys are deny, ask, protect and off.${note}`, 2);
    }
    if (items !== null) lists[key] = [...lists[key], ...readList(key, items, file)];
  }
  return lists;
}

export function addedLists(first: GuardLists, second: GuardLists): GuardLists {
  return {
    deny: [...first.deny, ...second.deny],
    ask: [...first.ask, ...second.ask],
    protect: [...first.protect, ...second.protect],
    off: [...first.off, ...second.off],
  };
}

/** One entry of templates/hard-limits.yaml, whose header explains each field. */
function shippedRule(entry: unknown, source: string): Rule {
  const bad = (problem: string): Failure =>
    new Failure(`${source}: ${problem}. In the library, \`git restore\` brings the file back.`, 2);
  if (!isRecord(entry) || typeof entry.name !== "string" || typeof entry.why !== "string") {
    throw bad("each entry needs a name and a why");
  }
  const { name, why, removes, containing } = entry;
  function lines(key: string, value: unknown = []): string[] {
    if (Array.isArray(value) && value.every((item) => typeof item === "string" && item !== "")) return value;
    throw bad(`${key} of ${name} must be a list of lines`);
  }
  const decision = entry.ask === true ? "ask" : "deny";
  const rule: Rule = { name, list: "hard-limits", source, decision, why };
  if (entry.commands) {
    const unless = lines("unless", entry.unless);
    rule.commands = lines("commands", entry.commands).map((line) => {
      const [command, ownFlags] = line.split(" unless ");
      if (commandProblem(command)) throw bad(`"${command}" ${commandProblem(command)}`);
      return commandPattern(command, [...unless, ...ownFlags?.split(" ") ?? []]);
    });
  }
  if (entry.hides) rule.hides = lines("hides", entry.hides);
  if (entry.except) rule.except = lines("except", entry.except);
  if (typeof containing === "string") rule.containing = containing;
  if (removes === "home" || removes === "project") rule.removes = removes;
  return rule;
}

function hardLimits(library: string, off: Entry[]): Rule[] {
  const source = join(library, "templates/hard-limits.yaml");
  const { limits } = readYaml(source);
  if (!Array.isArray(limits)) {
    throw new Failure(`${source} is missing, or lists no limits. In the library, \`git restore\` brings it back.`, 2);
  }
  const rules = limits.map((entry) => shippedRule(entry, source));
  const names = rules.map(({ name }) => name);
  const unknown = off.find(({ text }) => !names.includes(text.toLowerCase()));
  if (unknown) {
    const remedy = `The names in hard-limits are ${names.join(", ")}`;
    const typed = `"${unknown.text}"${didYouMean(unknown.text, names)}`;
    throw new Failure(`${unknown.file}: guard.off has ${typed}, which is no limit's name. ${remedy}.`, 2);
  }
  return rules.filter(({ name }) => !off.some(({ text }) => text.toLowerCase() === name));
}

function commandRules(list: "deny" | "ask", entries: Entry[]): Rule[] {
  // Nobody wants a question about a help page. A denial can't leave it out, since its native backstop could not.
  const unless = list === "ask" ? ["--help"] : [];
  return entries.map(({ text, file }) => {
    return { name: text, list, source: file, decision: list, commands: [commandPattern(text, unless)] };
  });
}

function protectRules(entries: Entry[]): Rule[] {
  const isException = ({ text }: Entry): boolean => text.startsWith("!");
  const except = entries.filter(isException).map(({ text }) => text.slice(1));
  return entries.filter((entry) => !isException(entry)).map(({ text, file }) => {
    return { name: text, list: "protect", source: file, decision: "deny", protects: [text], except };
  });
}

/** `hardLimitsFrom` is the library's folder, if the shipped list is switched on. Undefined if there is no rule. */
export function guardRulesOf(lists: GuardLists, hardLimitsFrom: string | undefined): GuardRules | undefined {
  const rules = [
    ...commandRules("deny", lists.deny),
    ...protectRules(lists.protect),
    ...hardLimitsFrom === undefined ? [] : hardLimits(hardLimitsFrom, lists.off),
    ...commandRules("ask", lists.ask),
  ];
  return rules.length > 0 ? { rules } : undefined;
}
