// Adds items to a list in the text of a YAML file, and keeps the user's comments, order and line ends.

import {
  COLLECTION_STYLE_FLOW,
  dump,
  EVENT_ID,
  getScalarValue,
  loadAll,
  parseEvents,
  SCALAR_STYLE_DOUBLE_QUOTED,
  SCALAR_STYLE_SINGLE_QUOTED,
  YAMLException,
} from "npm:js-yaml@5.6.0";
import { eolOf, isRecord, textFile, withLine } from "../../apply.ts";
import { insertAt, sameData, splice } from "./data.ts";

/** A mapping's `children` are its keys and values in turn. Only a scalar has an `end`. An empty one starts at -1. */
type Node = { start: number; end?: number; text?: string; isFlow?: boolean; children: Node[] };

const QUOTED_STYLES: number[] = [SCALAR_STYLE_SINGLE_QUOTED, SCALAR_STYLE_DOUBLE_QUOTED];
const INDENT = "  ";
const EMPTY_FLOW = /^(\[ *\]|\{ *\})/;
/** A line that is neither blank nor a comment. The group is its indentation. */
const FILLED_LINE = /^( *)[^\s#].*/gm;

/** Undefined for a text with no value. */
function treeOf(text: string): Node | undefined {
  const open: Node[] = [{ start: 0, children: [] }];
  const [top] = open;
  for (const event of parseEvents(text, {})) {
    const parent = open.at(-1)!;
    if (event.type === EVENT_ID.DOCUMENT) open.push(top);
    else if (event.type === EVENT_ID.POP) open.pop();
    else if (event.type === EVENT_ID.ALIAS) parent.children.push({ start: event.anchorStart, children: [] });
    else if (event.type === EVENT_ID.SCALAR) {
      const quote = Number(QUOTED_STYLES.includes(event.style));
      const [start, end] = [event.valueStart - quote, event.valueEnd + quote];
      parent.children.push({ start, end, text: getScalarValue(text, event), children: [] });
    } else {
      const node = { start: event.start, isFlow: event.style === COLLECTION_STYLE_FLOW, children: [] };
      parent.children.push(node);
      open.push(node);
    }
  }
  return top.children.find(({ children }) => children.length > 0);
}

const indentAt = (text: string, index: number): string =>
  " ".repeat(index - text.slice(0, index).lastIndexOf("\n") - 1);

/** Puts lines below the one that `index` is in. */
function withLinesBelow(text: string, index: number, indent: string, lines: string[]): string {
  const lineEnd = index + text.slice(index).search(/[\r\n]|$/);
  return insertAt(text, lineEnd, lines.map((line) => eolOf(text) + indent + line).join(""));
}

function blockLines([key, ...inner]: string[], items: string[]): string[] {
  if (key === undefined) return dump(items, { lineWidth: -1 }).trimEnd().split("\n");
  return [`${key}:`, ...blockLines(inner, items).map((line) => INDENT + line)];
}

const flowItems = (items: string[]): string => items.map((item) => JSON.stringify(item)).join(", ");

function flowValue([key, ...inner]: string[], items: string[]): string {
  return key === undefined ? `[${flowItems(items)}]` : `{ ${key}: ${flowValue(inner, items)} }`;
}

function lastLineOf(text: string, mapping: Node): number {
  const depth = indentAt(text, mapping.start).length;
  const later = [...text.matchAll(FILLED_LINE)].filter(({ index }) => index > mapping.start);
  const outside = later.findIndex(([_line, indent]) => indent.length < depth);
  const inside = outside < 0 ? later : later.slice(0, outside);
  return inside.at(-1)?.index ?? mapping.start;
}

function withNewKey(text: string, mapping: Node, keys: string[], items: string[]): string {
  const [key, ...inner] = keys;
  if (mapping.isFlow) return insertAt(text, mapping.start + 1, ` ${key}: ${flowValue(inner, items)},`);
  return withLinesBelow(text, lastLineOf(text, mapping), indentAt(text, mapping.start), blockLines(keys, items));
}

function withMoreItems(text: string, list: Node, items: string[]): string {
  const last = list.children.at(-1)!;
  const end = last.end ?? last.start;
  if (list.isFlow) return insertAt(text, end, `, ${flowItems(items)}`);
  return withLinesBelow(text, end - 1, indentAt(text, list.start), blockLines([], items));
}

function withItemsIn(text: string, mapping: Node, keys: string[], items: string[]): string {
  const [name, ...inner] = keys;
  const at = mapping.children.findIndex((node, index) => index % 2 === 0 && node.text?.toLowerCase() === name);
  if (at < 0) return withNewKey(text, mapping, keys, items);
  const [key, value] = mapping.children.slice(at);
  if (value.children.length > 0) {
    return inner.length > 0 ? withItemsIn(text, value, inner, items) : withMoreItems(text, value, items);
  }
  // The value is left out, or is null, [] or {}.
  const start = value.start < 0 ? text.indexOf(":", key.end) + 1 : text.slice(0, value.start).trimEnd().length;
  const brackets = text.slice(value.start).match(EMPTY_FLOW)?.[0] ?? "";
  const end = Math.max(start, value.end ?? value.start + brackets.length);
  if (mapping.isFlow) return splice(text, start, end, ` ${flowValue(inner, items)}`);
  return withLinesBelow(splice(text, start, end), start, indentAt(text, key.start) + INDENT, blockLines(inner, items));
}

function dataWith(data: unknown, [name, ...inner]: string[], items: string[]): unknown {
  if (name === undefined) return [data ?? [], items].flat();
  const mapping = isRecord(data) ? data : {};
  const key = Object.keys(mapping).find((spelled) => spelled.toLowerCase() === name) ?? name;
  return { ...mapping, [key]: dataWith(mapping[key], inner, items) };
}

const documentsIn = (text: string): unknown[] => loadAll(text).filter((document) => document !== null);

function edited(text: string, keys: string[], items: string[]): string {
  const root = treeOf(text);
  if (root) return withItemsIn(text, root, keys, items);
  return blockLines(keys, items).reduce(withLine, textFile(text)).text;
}

/**
 * `keys` lead to the list, in lower case, and are added if they are missing. Undefined if the result would say anything
 * else than was meant, as it can where the file has anchors.
 */
export function withListItems(text: string, keys: string[], items: string[]): string | undefined {
  try {
    const result = edited(text, keys, items);
    const wanted = dataWith(documentsIn(text)[0], keys, items);
    return sameData(documentsIn(result), [wanted]) ? result : undefined;
  } catch (error) {
    if (!(error instanceof YAMLException)) throw error;
    return undefined;
  }
}
