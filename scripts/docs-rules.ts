// The manual's tables of `doctor`'s rules and of the guard's shipped list.

import { join } from "node:path";
import { readYaml } from "../lib/formats/yaml.ts";
import { RULES } from "../tools/doctor/rules.ts";

/** An entry of templates/hard-limits.yaml, whose header explains each field. */
type Limit = {
  name: string;
  stops?: string;
  ask?: boolean;
  ask_git?: boolean;
  commands?: string[];
  unless?: string[];
  removes?: "home" | "project";
  hides?: string[];
  except?: string[];
  containing?: string;
};

const REMOVALS = {
  home: "Removing your home folder, all that is in it, or a folder above it.",
  project: "Removing the project, all that is in it, its `.git`, or a folder above it.",
};

const code = (text: string): string => `\`${text}\``;
const listed = (texts: string[], word: string): string =>
  texts.length === 1 ? code(texts[0]) : `${texts.slice(0, -1).map(code).join(", ")} ${word} ${code(texts.at(-1)!)}`;

export function doctorRulesTable(): string[][] {
  const rows = Object.entries(RULES).map(([id, { severity, finds }]) => [code(id), severity, finds]);
  return [["Rule", "Severity", "Finds"], ...rows];
}

function describeCommand(line: string): string {
  const [command, flags] = line.split(" unless ");
  return flags ? `${code(command)} without ${listed(flags.split(" "), "or")}` : code(command);
}

function describeLimit({ stops, ask, ask_git, commands, unless, removes, hides, except, containing }: Limit): string {
  const asks = ask ? ["This entry asks you."] : [];
  if (stops) return [stops, ...asks].join(" ");
  const sentences: string[] = [];
  if (commands) {
    sentences.push(`${commands.map(describeCommand).join(", ")}${ask_git ? ", if work would be lost" : ""}.`);
  }
  if (unless) sentences.push(`They pass with ${listed(unless, "or")}.`);
  if (removes) sentences.push(REMOVALS[removes]);
  if (hides) sentences.push(`Showing ${listed(hides, "or")}${containing ? ` if it holds ${code(containing)}` : ""}.`);
  if (except) sentences.push(`It leaves out ${listed(except, "and")}.`);
  return [...sentences, ...asks].join(" ");
}

export function hardLimitsTable(checkout: string): string[][] {
  const limits = readYaml(join(checkout, "templates/hard-limits.yaml")).limits as Limit[];
  return [["Name", "Stops"], ...limits.map((limit) => [code(limit.name), describeLimit(limit)])];
}
