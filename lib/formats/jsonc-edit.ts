// Makes single edits to the text of JSON with comments, and keeps the user's comments and layout.
//
// The parser's own `modify` reformats the lines around an edit, so these work from its tree. In that tree, a
// "container" is an object or a list, and its children are the properties or the items.

import type { Node } from "npm:jsonc-parser@4.0.0-next.2";
import { eolOf, isRecord, type Json } from "../../apply.ts";
import { insertAt, lengthOfMatch, sameData, splice } from "./data.ts";
import { labelFor, layOut } from "./jsonc-layout.ts";

/** A comment, a comma or a string. Strings are matched only so that what they hold is passed over. */
const COMMENT_COMMA_OR_STRING = /(?<comment>\/\/[^\r\n]*|\/\*[^]*?\*\/)|(?<comma>,)|"(?:\\.|[^"\\])*"/g;
const LEADING_SPACES = /^[ \t]*/;
/** The indentation of the first line that is indented and opens with a key or a string. */
const FIRST_INDENTATION = /^[ \t]+(?=")/m;
const SPACES_BEFORE_LINE_BREAK = /^[ \t]*(?=\r?\n)/;
const BLANK_REST_OF_LINE = /^[ \t]*[\r\n]/;
/** The spaces at the end of a text, with the line break before them if there is one. */
const LAST_LINE_BREAK_AND_INDENT = /(\r?\n)?[ \t]*$/;

export function keyOf(property: Node): string {
  const [key] = property.children!;
  return key.value;
}

function valueOf(property: Node): Node {
  const [_key, value] = property.children!;
  return value;
}

function endOf(node: Node): number {
  return node.offset + node.length;
}

/** The indentation of the line on which a node begins. */
function indentOf(text: string, node: Node): string {
  const lineStart = text.lastIndexOf("\n", node.offset) + 1;
  return text.slice(lineStart).match(LEADING_SPACES)![0];
}

/** `span` must begin outside any string or comment. */
function tokensIn(span: string, kind: "comment" | "comma"): RegExpExecArray[] {
  const tokens = [...span.matchAll(COMMENT_COMMA_OR_STRING)];
  return tokens.filter((token) => token.groups![kind] !== undefined);
}

export function hasComments(text: string): boolean {
  return tokensIn(text, "comment").length > 0;
}

/** Where the comma after a container's child stands, if it has one. */
function commaAfter(text: string, container: Node, index: number): number | undefined {
  const [child, nextChild] = container.children!.slice(index);
  const start = endOf(child);
  const end = nextChild ? nextChild.offset : endOf(container);
  const [comma] = tokensIn(text.slice(start, end), "comma");
  return comma ? start + comma.index : undefined;
}

function isOnOneLine(text: string, node: Node): boolean {
  return !text.slice(node.offset, endOf(node)).includes("\n");
}

/** An empty container opens up, unless it lies inside a file that is all on one line. Others keep their form. */
function staysOnOneLine(text: string, container: Node): boolean {
  if (!isOnOneLine(text, container)) return false;
  if (container.children!.length > 0) return true;
  const isOutermost = !container.parent;
  const fileHasSeveralLines = text.trim().includes("\n");
  return !isOutermost && !fileHasSeveralLines;
}

function appendOnSameLine(text: string, container: Node, label: string, value: unknown): string {
  const child = label + JSON.stringify(value);
  const lastChild = container.children!.at(-1);
  if (lastChild) return insertAt(text, endOf(lastChild), `, ${child}`);
  return insertAt(text, container.offset + 1, child);
}

/** That of the last child, unless that stands on the container's first line. */
function indentForNewChild(text: string, container: Node, indentStep: string): string {
  const lastChild = container.children!.at(-1);
  if (lastChild && text.slice(container.offset, lastChild.offset).includes("\n")) return indentOf(text, lastChild);
  return indentOf(text, container) + indentStep;
}

/** Where a new child goes: below any comments in the container, so that each stays beside what it speaks of. */
function endOfContent(text: string, container: Node): number {
  const closingBracket = endOf(container) - 1;
  const end = text.slice(0, closingBracket).trimEnd().length;
  return end + lengthOfMatch(text.slice(end, closingBracket), SPACES_BEFORE_LINE_BREAK);
}

function appendOnNewLine(text: string, container: Node, label: string, value: unknown): string {
  const children = container.children!;
  const lastChild = children.at(-1);
  const hasTrailingComma = lastChild !== undefined && commaAfter(text, container, children.length - 1) !== undefined;
  const indentStep = text.match(FIRST_INDENTATION)?.[0] ?? "  ";
  const indent = indentForNewChild(text, container, indentStep);

  let lines = `\n${indent}${label}${layOut(value, { indent, indentStep, label, hasCommaAfter: false })}`;
  if (hasTrailingComma) lines += ",";
  // The closing bracket needs a line of its own now.
  if (isOnOneLine(text, container)) lines += `\n${indentOf(text, container)}`;

  const withChild = insertAt(text, endOfContent(text, container), lines.replaceAll("\n", eolOf(text)));
  if (!lastChild || hasTrailingComma) return withChild;
  return insertAt(withChild, endOf(lastChild), ",");
}

/** Adds a last child, in the layout of the children before it. `label` is empty for an item of a list. */
function appendChild(text: string, container: Node, label: string, value: unknown): string {
  if (staysOnOneLine(text, container)) return appendOnSameLine(text, container, label, value);
  return appendOnNewLine(text, container, label, value);
}

/** Takes out a node with the space before it. Comments inside it stay, each on a line of its own. */
function removeNode(text: string, node: Node): string {
  const start = node.offset;
  const end = endOf(node);
  const comments = tokensIn(text.slice(start, end), "comment");
  if (comments.length > 0) {
    const newLine = eolOf(text) + indentOf(text, node);
    return splice(text, start, end, comments.map(([comment]) => comment + newLine).join(""));
  }

  const spaceBefore = text.slice(text.slice(0, start).trimEnd().length, start);
  const moreFollowsOnLine = !BLANK_REST_OF_LINE.test(text.slice(end));
  // The line break must stay then, since a comment on the line above would swallow what follows.
  if (spaceBefore.includes("\n") && moreFollowsOnLine) return splice(text, start, end);
  return splice(text, start - lengthOfMatch(spaceBefore, LAST_LINE_BREAK_AND_INDENT), end);
}

function removeComma(text: string, comma: number): string {
  return splice(text, comma, comma + 1);
}

/** Takes out a child and one comma. Whichever stands later goes first, so that the other keeps its offset. */
function removeChild(text: string, container: Node, index: number): string {
  const child = container.children![index];
  const followingComma = commaAfter(text, container, index);
  if (followingComma !== undefined) return removeNode(removeComma(text, followingComma), child);

  const withoutChild = removeNode(text, child);
  if (index === 0) return withoutChild;
  const precedingComma = commaAfter(text, container, index - 1)!;
  return removeComma(withoutChild, precedingComma);
}

function editObject(text: string, object: Node, current: Json, wanted: Json): string {
  const properties = object.children!;
  const firstUnwanted = properties.findIndex((property) => !Object.hasOwn(wanted, keyOf(property)));
  if (firstUnwanted >= 0) return removeChild(text, object, firstUnwanted);

  const differs = (key: string): boolean => !Object.hasOwn(current, key) || !sameData(current[key], wanted[key]);
  const key = Object.keys(wanted).find(differs)!;
  const property = properties.find((candidate) => keyOf(candidate) === key);
  if (!property) return appendChild(text, object, labelFor(key), wanted[key]);
  return editOnce(text, valueOf(property), current[key], wanted[key]);
}

/** A list loses items anywhere, and gains them at its end. */
function editList(text: string, list: Node, current: unknown[], wanted: unknown[]): string {
  const firstUnwanted = current.findIndex((item, index) => !sameData(item, wanted[index]));
  if (firstUnwanted >= 0) return removeChild(text, list, firstUnwanted);
  return appendChild(text, list, "", wanted[current.length]);
}

/** Makes one edit that brings the value at `node` nearer to `wanted`. It is `current` now, which must differ. */
export function editOnce(text: string, node: Node, current: unknown, wanted: unknown): string {
  if (isRecord(current) && isRecord(wanted)) return editObject(text, node, current, wanted);
  if (Array.isArray(current) && Array.isArray(wanted)) return editList(text, node, current, wanted);

  // A value that becomes the first item of a list keeps its spelling.
  const becomesFirstItem = Array.isArray(wanted) && sameData(current, wanted[0]);
  const replacement = becomesFirstItem ? `[${text.slice(node.offset, endOf(node))}]` : JSON.stringify(wanted);
  return splice(text, node.offset, endOf(node), replacement);
}
