// Reads the shipped list, templates/hard-limits.yaml, whose header explains each field.

import { join } from "node:path";
import { Failure, isRecord } from "../../apply.ts";
import { didYouMean } from "../formats/nearest.ts";
import { readYaml } from "../formats/yaml.ts";
import { commandPattern, commandProblem } from "./command-pattern.ts";
import type { Entry, Rule } from "./types.ts";

/**
 * What the guard on this machine depends on: patterns of its `files`, the agents' `settings` with a regular expression
 * for what would switch their hooks off, and the `sources` that give it rules.
 */
export type GuardsOwn = { files: string[]; settings: { files: string[]; writing: string }; sources: string[] };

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
  function expression(value: unknown): string {
    try {
      return new RegExp(String(value)).source;
    } catch {
      throw bad(`${name} has a regular expression that can't be read`);
    }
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
  if (entry.ask_git === true) rule.asksGit = true;
  if (isRecord(entry.saying)) {
    rule.saying = Object.entries(entry.saying).map(([programs, text]) => {
      return { programs: programs.split(" "), text: expression(text) };
    });
  }
  if (entry.unless_saying) rule.unlessSaying = expression(entry.unless_saying);
  if (entry.hides) rule.hides = lines("hides", entry.hides);
  if (entry.except) rule.except = lines("except", entry.except);
  if (typeof containing === "string") rule.containing = containing;
  if (removes === "home" || removes === "project" || removes === "only-copy") rule.removes = removes;
  return rule;
}

function withOwn(rule: Rule, { files, settings, sources }: GuardsOwn): Rule[] {
  const ofSources = sources.flatMap((name) => ["remove", "disable"].map((verb) => `ai-superpower ${verb} ${name}`));
  const commands = [
    ...rule.commands ?? [],
    ...ofSources.map((line) => commandPattern(line, rule.commands?.[0].unless)),
  ];
  const { name, list, source, decision, why } = rule;
  return [
    { ...rule, commands, readOnly: files },
    { name, list, source, decision, why, readOnly: settings.files, writing: settings.writing },
  ];
}

export function hardLimits(library: string, off: Entry[], own: GuardsOwn | undefined): Rule[] {
  const source = join(library, "templates/hard-limits.yaml");
  const { limits } = readYaml(source);
  if (!Array.isArray(limits)) {
    throw new Failure(`${source} is missing, or lists no limits. In the library, \`git restore\` brings it back.`, 2);
  }
  const rules = limits.flatMap((entry) => {
    const rule = shippedRule(entry, source);
    return entry.own_files === true && own ? withOwn(rule, own) : [rule];
  });
  const names = [...new Set(rules.map(({ name }) => name))];
  const unknown = off.find(({ text }) => !names.includes(text.toLowerCase()));
  if (unknown) {
    const remedy = `The names in hard-limits are ${names.join(", ")}`;
    const typed = `"${unknown.text}"${didYouMean(unknown.text, names)}`;
    throw new Failure(`${unknown.file}: guard.off has ${typed}, which is no limit's name. ${remedy}.`, 2);
  }
  return rules.filter(({ name }) => !off.some(({ text }) => text.toLowerCase() === name));
}
