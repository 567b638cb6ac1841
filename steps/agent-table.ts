// templates/agents.yaml, which explains each field: its shapes, and its rows with their {slots} filled in.

import { join } from "node:path";
import { type Added, type Config, Failure, homeFolder, isRecord, type Library, NAME, textAt } from "../apply.ts";
import { readYaml } from "./config.ts";
import { valueAt } from "./data.ts";
import { type Leniency, parseJsonc } from "./jsonc.ts";
import { isUserOnly, scopedGuidesIn, workflowsIn } from "./library-files.ts";
import { stamp } from "./stamp.ts";

export type Value = Omit<Added, "path"> & { inherit?: string; says?: string; needs?: string };
export type Row = {
  path: string | string[];
  link?: string;
  text?: string;
  json?: Value[];
  accepts?: Leniency[];
  needs?: string;
  if_above?: string[];
  unless_above?: string[];
};
export type Agent = { commands: string[]; home: string[]; project: string[]; wiring: Row[] };
export type AgentTable = { version: number; generated: Record<string, string>; agents: Record<string, Agent> };
export type Slots = Record<string, string[]>;

export function readAgentTable(library: string): AgentTable {
  const path = join(library, "templates/agents.yaml");
  const table = readYaml(path);
  if (Number(table.version) > 1) throw new Failure(`${path} needs a newer ${NAME}. Replace this binary.`, 2);
  const isAgent = (agent: unknown): boolean =>
    isRecord(agent) && ["commands", "home", "project", "wiring"].every((key) => Array.isArray(agent[key])) &&
    (agent as Agent).wiring.every((row) => row?.path && (row.link || row.text || Array.isArray(row.json)));
  if (isRecord(table.generated) && isRecord(table.agents) && Object.values(table.agents).every(isAgent)) {
    return table as AgentTable;
  }
  throw new Failure(`${path} is missing or not in the form that its header gives. See \`git diff\` there.`, 2);
}

export const shellWord = (text: string): string => `'${text.replaceAll("'", `'\\''`)}'`;

/** The values that the library gives to the slots. */
export function librarySlots({ path, source }: Library, config: Config): Slots {
  const workflows = workflowsIn(source);
  return {
    library: [join(path, ".ai")],
    launcher: [shellWord(join(path, ".ai/bin", NAME))],
    workflow: workflows,
    user_workflow: workflows.filter((name) => isUserOnly(source, name)),
    skill: scopedGuidesIn(source, "skills"),
    constraint: scopedGuidesIn(source, "constraints"),
    no_emoji: config.hooks.filter((name) => name === "no-emoji"),
  };
}

/** Copies of `value`, one for each value of the slot that it names: none if the slot is empty. */
function expand<T>(value: T, slots: Slots): T[] {
  const json = JSON.stringify(value);
  const slot = Object.keys(slots).find((name) => json.includes(`{${name}}`));
  if (!slot) return [value];
  const insideString = (text: string): string => JSON.stringify(text).slice(1, -1);
  return slots[slot].map((text) => JSON.parse(json.replaceAll(`{${slot}}`, () => insideString(text))));
}

function expandText(text: string, slots: Slots): string {
  // An @ import ends at the first space that is not escaped.
  const imports = { ...slots, doc: slots.doc.map((path) => path.replaceAll(" ", "\\ ")) };
  return stamp(text.split("\n").flatMap((line) => expand(line, imports)).join("\n"));
}

/** A project's setting replaces the user's own, so it starts from the user's value. */
function inherited(value: Value): Value {
  const home = value.inherit && homeFolder();
  const own = home && valueAt(parseJsonc(textAt(join(home, value.inherit!)) ?? ""), value.key);
  return own ? { ...value, set: [own].flat() } : value;
}

export function expandRows(rows: Row[], slots: Slots): Row[] {
  const isMet = (item: { needs?: string }): boolean => !item.needs || slots[item.needs]?.length > 0;
  return rows.filter(isMet).flatMap((row): Row[] => {
    if (row.text) return [{ ...row, text: expandText(row.text, slots) }];
    if (!row.json) return expand(row, slots);
    const values = row.json.filter(isMet).flatMap((value) => expand(value, slots));
    return [{ ...row, json: values.map(inherited) }];
  });
}
