// Writes and mends routes. A route is a mention of a guide or a workflow in the text that agents always load, such as
// `.ai/instructions/testing.md`. It stands beside a cue, which says when to read that file.

import { printable } from "../../apply.ts";
import { splitScope, stringsIn } from "../formats/front-matter.ts";
import type { Instruction } from "./items.ts";

/** For each guide and workflow, by its path in .ai in lower case: where it is, or null if it is disabled. */
export type Destinations = Map<string, string | null>;

/** The path of a guide or a workflow. The group is its path in .ai. */
const ROUTE = /(?<![\w/])\.ai\/((?:instructions|workflows)\/[^\s`)|]+\.md)/gi;
const TABLE_ROW = /^\s*\|/;
const BULLET = /^\s*[-*+] /;
const AFTER_LINE_BREAK = /(?<=\n)/;
/** The place before a list item or a blank line, and the place after a blank line. */
const BETWEEN_ITEMS_OR_PARAGRAPHS = /(?<=\n)(?=\s*[-*+] |\n)|(?<=\n\n)/;
const BETWEEN_SENTENCES = /(?<=[.!?])\s+/;
/** A heading with all that stands under it, down to a table that has a header and no rows. */
const SECTION_WITH_EMPTY_TABLE = /^#+ .*\n(?:(?![#|]).*\n)*\|.*\n\|[-:| ]+\n(?!\|)\n*/gm;
/** A paragraph, a blank line, and the line that says "ai-root-instructions.md READ". */
const PROOF_LINE_AND_REQUEST = /^(?:(?!#|---).+\n)+\n.*ai-root-instructions\.md READ.*\n\n?/m;
/** A bar, which would end a table's cell, or an @ that opens a word, which an agent would take for an import. */
const SPECIAL_IN_CUE = /\||(?<=^|\s)@/g;

/** A route is dead if it leads to a disabled file. */
function hasDeadRoute(text: string, destinations: Destinations): boolean {
  const routes = [...text.matchAll(ROUTE)];
  return routes.some(([_route, file]) => destinations.get(file.toLowerCase()) === null);
}

function withoutDeadRows(text: string, destinations: Destinations): string {
  const isDeadRow = (line: string): boolean => TABLE_ROW.test(line) && hasDeadRoute(line, destinations);
  const lines = text.split(AFTER_LINE_BREAK);
  return lines.filter((line) => !isDeadRow(line)).join("");
}

/** `passage` is a list item or a paragraph. It goes altogether if no sentence is left. */
function withoutDeadSentences(passage: string, destinations: Destinations): string {
  if (!hasDeadRoute(passage, destinations)) return passage;
  const bullet = passage.match(BULLET)?.[0] ?? "";
  const sentences = passage.slice(bullet.length).split(BETWEEN_SENTENCES);
  const liveSentences = sentences.filter((sentence) => !hasDeadRoute(sentence, destinations));
  const remaining = liveSentences.join(" ").trim();
  return remaining === "" ? "" : `${bullet}${remaining}\n`;
}

/** Drops the table row, or else the sentence, of each dead route. An emptied table takes its section along. */
function withoutDeadRoutes(text: string, destinations: Destinations): string {
  if (!hasDeadRoute(text, destinations)) return text;
  const passages = withoutDeadRows(text, destinations).split(BETWEEN_ITEMS_OR_PARAGRAPHS);
  const remaining = passages.map((passage) => withoutDeadSentences(passage, destinations)).join("");
  return remaining.replace(SECTION_WITH_EMPTY_TABLE, "");
}

/** The text without routes to what is disabled, and with those to a replaced file leading to its replacement. */
export function withRoutesMended(text: string, destinations: Destinations): string {
  return withoutDeadRoutes(text, destinations).replace(ROUTE, (route, file: string) => {
    const destination = destinations.get(file.toLowerCase());
    const hasMoved = destination && !destination.startsWith(".ai/");
    return hasMoved ? destination : route;
  });
}

/** Drops the line by which an agent proves that it has read the root instructions, and the request for it. */
export function withoutProofLine(text: string): string {
  return text.replace(PROOF_LINE_AND_REQUEST, "");
}

/** That line with the request for it, or nothing. */
export const proofLineIn = (text: string): string => text.match(PROOF_LINE_AND_REQUEST)?.[0] ?? "";

export const withoutRoutes = (text: string): string => text.replace(ROUTE, "");

export const globsAsCode = (globs: string[]): string => globs.map((glob) => `\`${glob}\``).join(", ");

/** When to read a guide, by its front matter, as text for a table's cell. Undefined if that does not say. */
export function cueOf({ fields, globs }: Pick<Instruction, "fields" | "globs">): string | undefined {
  const sentences: string[] = [];
  if (globs.length > 0) {
    const { included, excepted } = splitScope(globs);
    const exceptions = excepted.length > 0 ? `, but not ${globsAsCode(excepted)}` : "";
    sentences.push(`You work on files that match ${globsAsCode(included)}${exceptions}.`);
  }
  const statedCues = [...stringsIn(fields.when), ...stringsIn(fields.description)];
  const statedCue = statedCues.find((text) => text.trim() !== "");
  if (statedCue) sentences.push(statedCue.trim());
  if (sentences.length === 0) return undefined;

  const oneLine = sentences.join(" ").replace(/\s+/g, " ");
  return oneLine.replace(SPECIAL_IN_CUE, "\\$&");
}

/** A section with a route to each of the guides that has a cue. Empty if none has. */
export function routeTable(guides: [guide: Instruction, route: string][]): string {
  let rows = "";
  for (const [guide, route] of guides) {
    const cue = cueOf(guide);
    if (cue) rows += `| ${cue} | \`${route}\` |\n`;
  }
  if (rows === "") return "";
  return `## More guides

Read each when its cue fits your task, unless its text is already in your context.

| Cue | Read |
|---|---|
${rows}`;
}

/** A section that says where `.ai/` is. Routes and workflows name that folder, and most places have none. */
export function pathsNote(aiFolder: string): string {
  return `## Where the library is

Wherever the root instructions, a guide or a workflow name a path that begins with \`.ai/\`, put this in its place,
whether or not the folder that you work in has a \`.ai\`:

    ${printable(aiFolder)}/
`;
}
