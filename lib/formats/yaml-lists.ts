// Adds items to a list in the text of a YAML file, or takes one out, and keeps the user's comments, order and line ends.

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

/** A mapping's `children` are its keys and values in turn. An empty scalar starts at -1. */
type Node = { start: number; end?: number; text?: string; isFlow?: boolean; children: Node[] };

const QUOTED_STYLES: number[] = [SCALAR_STYLE_SINGLE_QUOTED, SCALAR_STYLE_DOUBLE_QUOTED];
const INDENT = "  ";
const UP_TO_BRACKET = /^(?:#.*|[^\]}])*[\]}]/;
/** A line that is neither blank nor a comment. The group is its indentation. */
const FILLED_LINE = /^( *)[^\s#].*/gm;

/** A list or a mapping ends with its last value, or with the bracket after that. */
function close(node: Node, text: string): void {
  const lastEnd = Math.max(node.start, ...node.children.map(({ start, end }) => end ?? start));
  const toBracket = node.isFlow ? text.slice(lastEnd).match(UP_TO_BRACKET)?.[0] : undefined;
  node.end = lastEnd + (toBracket?.length ?? 0);
}

/** Undefined for a text with no value. */
function treeOf(text: string): Node | undefined {
  const open: Node[] = [{ start: 0, children: [] }];
  const [top] = open;
  for (const event of parseEvents(text, {})) {
    const parent = open.at(-1)!;
    if (event.type === EVENT_ID.DOCUMENT) open.push(top);
    else if (event.type === EVENT_ID.POP) close(open.pop()!, text);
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

function blockLines([key, ...inner]: string[], items: unknown[]): string[] {
  if (key === undefined) {
    return items.map((item) => isRecord(item) ? `- ${onOneLine(item)}` : dump([item], { lineWidth: -1 }).trimEnd());
  }
  return [`${key}:`, ...blockLines(inner, items).map((line) => INDENT + line)];
}

/** The keys of a mapping are our own plain words. */
function onOneLine(value: unknown): string {
  if (Array.isArray(value)) return `[${flowItems(value)}]`;
  if (!isRecord(value)) return JSON.stringify(value);
  return `{ ${Object.entries(value).map(([key, inner]) => `${key}: ${onOneLine(inner)}`).join(", ")} }`;
}

const flowItems = (items: unknown[]): string => items.map(onOneLine).join(", ");

function flowValue([key, ...inner]: string[], items: unknown[]): string {
  return key === undefined ? `[${flowItems(items)}]` : `{ ${key}: ${flowValue(inner, items)} }`;
}

function lastLineOf(text: string, mapping: Node): number {
  const depth = indentAt(text, mapping.start).length;
  const later = [...text.matchAll(FILLED_LINE)].filter(({ index }) => index > mapping.start);
  const outside = later.findIndex(([_line, indent]) => indent.length < depth);
  const inside = outside < 0 ? later : later.slice(0, outside);
  return inside.at(-1)?.index ?? mapping.start;
}

function withNewKey(text: string, mapping: Node, keys: string[], items: unknown[]): string {
  const [key, ...inner] = keys;
  if (mapping.isFlow) return insertAt(text, mapping.start + 1, ` ${key}: ${flowValue(inner, items)},`);
  return withLinesBelow(text, lastLineOf(text, mapping), indentAt(text, mapping.start), blockLines(keys, items));
}

function withMoreItems(text: string, list: Node, items: unknown[]): string {
  const last = list.children.at(-1)!;
  const end = last.end ?? last.start;
  if (list.isFlow) return insertAt(text, end, `, ${flowItems(items)}`);
  return withLinesBelow(text, end - 1, indentAt(text, list.start), blockLines([], items));
}

function withItemsIn(text: string, mapping: Node, keys: string[], items: unknown[]): string {
  const [name, ...inner] = keys;
  const at = mapping.children.findIndex((node, index) => index % 2 === 0 && node.text?.toLowerCase() === name);
  if (at < 0) return withNewKey(text, mapping, keys, items);
  const [key, value] = mapping.children.slice(at);
  if (value.children.length > 0) {
    return inner.length > 0 ? withItemsIn(text, value, inner, items) : withMoreItems(text, value, items);
  }
  // The value is left out, or is null, [] or {}.
  const start = value.start < 0 ? text.indexOf(":", key.end) + 1 : text.slice(0, value.start).trimEnd().length;
  const end = Math.max(start, value.end ?? value.start);
  if (mapping.isFlow) return splice(text, start, end, ` ${flowValue(inner, items)}`);
  return withLinesBelow(splice(text, start, end), start, indentAt(text, key.start) + INDENT, blockLines(inner, items));
}

function dataWith(data: unknown, [name, ...inner]: string[], items: unknown[]): unknown {
  if (name === undefined) return [data ?? [], items].flat();
  const mapping = isRecord(data) ? data : {};
  const key = Object.keys(mapping).find((spelled) => spelled.toLowerCase() === name) ?? name;
  return { ...mapping, [key]: dataWith(mapping[key], inner, items) };
}

const documentsIn = (text: string): unknown[] => loadAll(text).filter((document) => document !== null);

function edited(text: string, keys: string[], items: unknown[]): string {
  const root = treeOf(text);
  if (root) return withItemsIn(text, root, keys, items);
  return blockLines(keys, items).reduce(withLine, textFile(text)).text;
}

/** Undefined if the result would say anything else than is `wanted`, as it can where the file has anchors. */
function ifAsWanted(result: string, wanted: unknown[]): string | undefined {
  try {
    return sameData(documentsIn(result), wanted) ? result : undefined;
  } catch (error) {
    if (!(error instanceof YAMLException)) throw error;
    return undefined;
  }
}

/** `keys` lead to the list, in lower case, and are added if they are missing. Undefined if that can't be done. */
export function withListItems(text: string, keys: string[], items: unknown[]): string | undefined {
  return ifAsWanted(edited(text, keys, items), [dataWith(documentsIn(text)[0], keys, items)]);
}

/** The list at the top-level key `name`, which is in lower case. */
export function listIn(text: string, name: string): unknown[] {
  const [data] = documentsIn(text);
  const list = Object.entries(isRecord(data) ? data : {}).find(([key]) => key.toLowerCase() === name)?.[1];
  return Array.isArray(list) ? list : [];
}

/** The text without the whole lines from that of `start` to that of `end`. A comment after `end` stays. */
function withoutLines(text: string, start: number, end: number): string {
  const [lineStart, nextLine] = [
    text.slice(0, start).lastIndexOf("\n") + 1,
    text.indexOf("\n", end) + 1 || text.length,
  ];
  const comment = text.slice(end + 1, nextLine).match(/(?<=\s)#.*/s)?.[0];
  return splice(text, lineStart, nextLine, comment ? indentAt(text, start) + comment : "");
}

/** Takes an item out of the list at the top-level key `name`. The key goes with its last item. */
export function withoutListItem(text: string, name: string, index: number): string | undefined {
  const { children } = treeOf(text)!;
  const [key, list] = children.slice(
    children.findIndex((node, at) => at % 2 === 0 && node.text?.toLowerCase() === name),
  );
  const item = list?.children[index];
  if (!item) return undefined;
  const { [key.text!]: items, ...others } = documentsIn(text)[0] as Record<string, unknown[]>;
  const isLast = items.length === 1;

  let result: string;
  if (!list.isFlow) {
    result = withoutLines(text, text.lastIndexOf("-", item.start - 1), item.end! - 1);
    if (isLast) result = withoutLines(result, key.start, key.start);
  } else if (isLast) {
    result = withoutLines(text, key.start, list.end! - 1);
  } else {
    const [previous, next] = [list.children[index - 1], list.children[index + 1]];
    const [start, end] = previous ? [previous.end!, item.end!] : [item.start, next.start];
    // Where the list has comments between its items, only the item and one comma go.
    const between = previous ? text.slice(start, item.start) : text.slice(item.end, end);
    result = splice(text, start, end, between.includes("#") ? between.replace(",", "") : "");
  }
  const data = isLast ? others : { ...others, [key.text!]: items.toSpliced(index, 1) };
  return ifAsWanted(result, Object.keys(data).length > 0 ? [data] : []);
}
