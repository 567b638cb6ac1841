// The text that `context` prints: a section for each agent, with a line for each file.

import { basename } from "node:path";
import { paint, printable } from "../../apply.ts";
import { plural } from "../shared/plural.ts";
import type { ListedAddOn } from "./add-ons.ts";
import type { Answer, ListedSkill, LoadedFile, SkippedFile } from "./answer.ts";
import type { Provenance } from "./provenance.ts";

const MAX_PATH_WIDTH = 60;
const COUNT_WIDTH = 5;

const givenLine = (text: string): string => `  ${paint("green", "✓")}  ${text}`;
const skippedLine = (text: string, reason: string): string =>
  `  ${paint("yellow", "✗")}  ${text}  skipped: ${printable(reason)}`;

/** A count and its noun, padded so that the counts of several lines end in one column. */
function countColumn(count: number, noun: string): string {
  const text = count === 1 ? `1 ${noun} ` : plural(count, noun);
  return text.padStart(COUNT_WIDTH + ` ${noun}s`.length);
}

/** Where a file joins several, they are named, but not the many that everyone gets from a shared layer. */
function describeLayers(from: Provenance[]): string {
  const layers: string[] = [];
  for (const [layer, files] of Map.groupBy(from, ({ layer }) => layer)) {
    const names = files.map(({ path }) => basename(path)).join(", ");
    const needsNames = from.length > 1 && !files[0].isCommon;
    layers.push(needsNames ? `${layer} (${names})` : layer);
  }
  return `from ${layers.join(", ")}`;
}

function remarksOn({ when, importedBy, note, from }: LoadedFile): string[] {
  const remarks: string[] = [];
  if (when === "file") remarks.push("on reading the file");
  if (importedBy) remarks.push(`imported by ${importedBy}`);
  if (note) remarks.push(note);
  if (from) remarks.push(describeLayers(from));
  return remarks;
}

function describeLoaded(file: LoadedFile, pathWidth: number): string {
  const size = `${countColumn(file.lines, "line")} ${countColumn(file.tokens, "token")}`;
  const columns = [printable(file.path).padEnd(pathWidth), size];
  const remarks = remarksOn(file);
  if (remarks.length > 0) columns.push(paint("dim", printable(remarks.join("; "))));
  return givenLine(columns.join("  "));
}

function describeSkipped({ path, reason, importedBy }: SkippedFile, pathWidth: number): string {
  const explanation = importedBy ? `${reason}; imported by ${importedBy}` : reason;
  return skippedLine(printable(path).padEnd(pathWidth), explanation);
}

/** One line for the add-ons that have the same layer, or the same reason to be skipped. */
function describeAddOns(kind: "server" | "subagent", addOns: ListedAddOn[]): string[] {
  const groups = Map.groupBy(addOns, ({ layer, reason }) => reason ?? layer);
  return [...groups.values()].map((group) => {
    const [{ layer, reason }] = group;
    const noun = group.length > 1 ? `${kind}s` : kind;
    const names = `${noun} ${group.map(({ name }) => name).join(", ")}`;
    return reason ? skippedLine(names, reason) : givenLine(`${names}  ${paint("dim", `from ${layer}`)}`);
  });
}

function describeSkill({ name, tokens, layer }: ListedSkill, pathWidth: number): string {
  const noLines = " ".repeat(countColumn(0, "line").length);
  const columns = [printable(`skill ${name}`).padEnd(pathWidth), `${noLines} ${countColumn(tokens, "token")}`];
  if (layer) columns.push(paint("dim", printable(`from ${layer}`)));
  return givenLine(columns.join("  "));
}

function headingOf({ agent, verified, tokens, loaded, skills }: Answer): string {
  const andSkills = skills.length > 0 ? ` and ${plural(skills.length, "skill")}` : "";
  const size = `${plural(loaded.length, "file")}${andSkills}, about ${plural(tokens, "token")}`;
  const total = tokens > 0 ? size : "loads nothing";
  const caveat = verified ? "" : " (going by its docs or source; not run)";
  return `${paint("bold", `▸ ${agent}`)}  ${total}${caveat}`;
}

function sectionOf(answer: Answer): string {
  const { loaded, skills, skipped, servers, subagents, notes } = answer;
  const labels = [...[...loaded, ...skipped].map(({ path }) => path), ...skills.map(({ name }) => `skill ${name}`)];
  const pathLengths = labels.map((label) => printable(label).length);
  const pathWidth = Math.min(MAX_PATH_WIDTH, Math.max(0, ...pathLengths));
  return [
    headingOf(answer),
    ...loaded.map((file) => describeLoaded(file, pathWidth)),
    ...skills.map((skill) => describeSkill(skill, pathWidth)),
    ...skipped.map((file) => describeSkipped(file, pathWidth)),
    ...describeAddOns("server", servers),
    ...describeAddOns("subagent", subagents),
    ...notes.map((note) => `     ${note}`),
  ].join("\n");
}

export function render(answers: Answer[]): string {
  const installed = answers.filter((answer) => answer.installed).map(sectionOf);
  const absent = answers.filter((answer) => !answer.installed).map(sectionOf);
  const divider = installed.length > 0 && absent.length > 0 ? ["Not found on this machine:"] : [];
  return [...installed, ...divider, ...absent].join("\n\n");
}
