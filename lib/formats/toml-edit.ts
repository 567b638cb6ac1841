// Changes a TOML text in place: every byte that a change does not need stays as it was.
//
// It makes one small edit at a time, and parses the text again after each, until the text holds the wanted data.

import type { AST } from "npm:toml-eslint-parser@1.0.3";
import { eolOf, isRecord, type Json, Obstacle, sameJson } from "../../apply.ts";
import { insertAt, lengthOfMatch, sameData, splice } from "./data.ts";
import { asTomlKey, asTomlLine, asTomlLines, asTomlValue, namesInKey, parseTomlDocument, tomlOf } from "./toml.ts";

/** A `key = value` that begins a line. Its `key` is the whole one, which starts with the name of its table. */
type Assignment = { key: string[]; node: AST.TOMLKeyValue };

/** The rest of a line, if only spaces stand there. */
const BLANK_REST_OF_LINE = /^[ \t]*\r?\n/;
const EMPTY_LAST_LINE = /(?<=\n)\r?\n$/;
/** The comment that tells editors a file's schema. It counts only on line 1. */
const SCHEMA_LINE = /^#:schema.*\r?\n/;
const NOTHING_BUT_A_COMMA = /^, *$/;
const LEADING_COMMA = /^[ \t]*,[ \t]*/;
const OPENING_QUOTES = /^("""|'''|"|')/;

/** The number of names in the key of an entry, such as [mcp_servers.NAME]. */
const ENTRY_DEPTH = 2;

function isAtOrBelow(key: unknown[], parent: string[]): boolean {
  return parent.every((name, level) => key[level] === name);
}

function tablesIn(tree: AST.TOMLProgram): AST.TOMLTable[] {
  const [topLevel] = tree.body;
  return topLevel.body.filter((node) => node.type === "TOMLTable");
}

function assignmentsIn(tree: AST.TOMLProgram): Assignment[] {
  const [topLevel] = tree.body;
  const assignments: Assignment[] = [];
  for (const node of topLevel.body) {
    if (node.type === "TOMLKeyValue") {
      assignments.push({ key: namesInKey(node.key), node });
      continue;
    }
    const tableKey = node.resolvedKey.map(String);
    for (const child of node.body) {
      assignments.push({ key: [...tableKey, ...namesInKey(child.key)], node: child });
    }
  }
  return assignments;
}

/** Takes out a span, with its line if nothing else stands there. A comment on that line stays. */
function removeSpan(text: string, start: number, end: number): string {
  const endOfLine = end + lengthOfMatch(text.slice(end), BLANK_REST_OF_LINE);
  return splice(text, start, endOfLine);
}

/** Takes out the last line that defines `key` or something below it. A table takes the blank line above it along. */
function removeLastDefinition(text: string, tree: AST.TOMLProgram, key: string[]): string | undefined {
  const assignment = assignmentsIn(tree).findLast((candidate) => isAtOrBelow(candidate.key, key));
  if (assignment) {
    const [start, end] = assignment.node.range;
    return removeSpan(text, start, end);
  }
  const table = tablesIn(tree).findLast(({ resolvedKey }) => isAtOrBelow(resolvedKey.map(String), key));
  if (!table) return undefined;
  const [start, end] = table.range;
  const blankLineAbove = lengthOfMatch(text.slice(0, start), EMPTY_LAST_LINE);
  return removeSpan(text, start - blankLineAbove, end);
}

/** Adds a table at the end of the file. One that holds only tables needs no header, so its first table is added. */
function addTable(text: string, key: string[], table: Json): string {
  const names = Object.keys(table);
  const holdsOnlyTables = names.length > 0 && Object.values(table).every(isRecord);
  if (holdsOnlyTables) {
    const [firstName] = names;
    return addTable(text, [...key, firstName], table[firstName] as Json);
  }
  return addSection(text, `[${key.map(asTomlKey).join(".")}]`, table);
}

/** Adds an item to a list that is written as one `[[key]]` table for each, to which people append their own. */
function addListedTable(text: string, key: string[], table: Json): string {
  return addSection(text, `[[${key.map(asTomlKey).join(".")}]]`, table);
}

function addSection(text: string, header: string, table: Json): string {
  const eol = eolOf(text);
  const lines = `${header}\n${tomlOf(table)}`.replaceAll("\n", eol);
  if (text === "") return lines;
  const withLastLineEnded = text.endsWith("\n") ? text : text + eol;
  return withLastLineEnded + eol + lines;
}

/** Adds a value at the start of the file, where no table can claim it. */
function addTopLevelValue(text: string, name: string, value: unknown): string {
  const line = tomlOf({ [name]: value }).replaceAll("\n", eolOf(text));
  const start = lengthOfMatch(text, SCHEMA_LINE);
  return insertAt(text, start, line);
}

/** Undefined for a plain value in a table that is there already. */
function addKey(text: string, key: string[], value: unknown): string | undefined {
  if (isRecord(value)) return addTable(text, key, value);
  if (Array.isArray(value) && isRecord(value[0])) return addListedTable(text, key, value[0]);
  if (key.length > 1) return undefined;
  return addTopLevelValue(text, key[0], value);
}

function appendItem(text: string, list: AST.TOMLArray, item: unknown): string {
  const lastItem = list.elements.at(-1);
  if (lastItem) {
    const [, end] = lastItem.range;
    return insertAt(text, end, `, ${asTomlValue(item)}`);
  }
  const afterBracket = list.range[0] + 1;
  return insertAt(text, afterBracket, asTomlValue(item));
}

/** Takes out an item, with the comma just before it or else the one just after it. */
function removeItem(text: string, list: AST.TOMLArray, index: number): string {
  const [start, end] = list.elements[index].range;
  if (index > 0) {
    const [, previousEnd] = list.elements[index - 1].range;
    if (NOTHING_BUT_A_COMMA.test(text.slice(previousEnd, start))) return splice(text, previousEnd, end);
  }
  return splice(text, start, end + lengthOfMatch(text.slice(end), LEADING_COMMA));
}

/** A list loses items anywhere, and gains them at its end. */
function editList(text: string, list: AST.TOMLArray, current: unknown[], wanted: unknown[]): string {
  const firstUnwanted = current.findIndex((item, index) => !sameData(item, wanted[index]));
  if (firstUnwanted >= 0) return removeItem(text, list, firstUnwanted);
  return appendItem(text, list, wanted[current.length]);
}

/** The same, for a list of `[[key]]` tables. */
function editListedTables(
  text: string,
  tree: AST.TOMLProgram,
  key: string[],
  current: unknown[],
  wanted: unknown[],
): string | undefined {
  const firstUnwanted = current.findIndex((item, index) => !sameData(item, wanted[index]));
  if (firstUnwanted >= 0) return removeLastDefinition(text, tree, [...key, String(firstUnwanted)]);
  const next = wanted[current.length];
  return isRecord(next) ? addListedTable(text, key, next) : undefined;
}

function commonPrefixLength(first: string, second: string): number {
  let length = 0;
  while (length < first.length && first[length] === second[length]) length++;
  return length;
}

/** The ways to spell text in a string: as it is, or escaped for three double quotes or for one. */
const SPELLINGS = [(text: string): string => text, asTomlLines, asTomlLine];

/** Changes only the end of a string, so that the user's part keeps its spelling, where its quotes allow that. */
function editString(text: string, node: AST.TOMLContentNode, current: string, wanted: string): string {
  const [start, end] = node.range;
  const quotesLength = lengthOfMatch(text.slice(start, end), OPENING_QUOTES);
  const unclosed = text.slice(start, end - quotesLength);
  const closingQuotes = text.slice(end - quotesLength, end);
  const keptLength = commonPrefixLength(current, wanted);
  for (const spell of SPELLINGS) {
    const oldEnding = spell(current.slice(keptLength));
    const newEnding = spell(wanted.slice(keptLength));
    const edited = unclosed.slice(0, unclosed.length - oldEnding.length) + newEnding + closingQuotes;
    const readBack = parseTomlDocument(`value = ${edited}`)?.data.value;
    if (readBack === wanted) return splice(text, start, end, edited);
  }
  return splice(text, start, end, asTomlValue(wanted));
}

/** Edits what stands after an equals sign. */
function editValue(text: string, node: AST.TOMLContentNode, current: unknown, wanted: unknown): string {
  if (node.type === "TOMLArray" && Array.isArray(wanted)) return editList(text, node, current as unknown[], wanted);
  if (typeof current === "string" && typeof wanted === "string") return editString(text, node, current, wanted);
  const [start, end] = node.range;
  return splice(text, start, end, asTomlValue(wanted));
}

/** Makes one edit that brings the value at `key` nearer to `wanted`. Undefined if the file's layout allows none. */
function editOnce(
  text: string,
  tree: AST.TOMLProgram,
  key: string[],
  current: unknown,
  wanted: unknown,
): string | undefined {
  if (wanted === undefined) return removeLastDefinition(text, tree, key);
  if (current === undefined) return addKey(text, key, wanted);

  const assignment = assignmentsIn(tree).find((candidate) => sameJson(candidate.key, key));
  if (assignment) return editValue(text, assignment.node.value, current, wanted);

  if (Array.isArray(current) && Array.isArray(wanted)) return editListedTables(text, tree, key, current, wanted);
  if (!isRecord(current) || !isRecord(wanted)) return undefined;
  // An entry that changes is taken out, and later edits write it anew.
  if (key.length === ENTRY_DEPTH) return removeLastDefinition(text, tree, key);
  const names = Object.keys({ ...current, ...wanted });
  const differing = names.find((name) => !sameData(current[name], wanted[name]))!;
  return editOnce(text, tree, [...key, differing], current[differing], wanted[differing]);
}

/** The text of the well-formed file at `path`, changed to hold `wanted`. */
export function patchToml(path: string, original: string, wanted: Json): string {
  // Edits that lead back to an earlier text would go round for ever.
  const earlierTexts = new Set<string>();
  let text: string | undefined = original;
  while (text !== undefined && !earlierTexts.has(text)) {
    earlierTexts.add(text);
    const document = parseTomlDocument(text);
    if (!document) break;
    if (sameData(document.data, wanted)) return text;
    text = editOnce(text, document.tree, [], document.data, wanted);
  }
  throw new Obstacle(`${path} can't be edited without loss`);
}
