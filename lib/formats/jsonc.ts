// Reads JSON with comments, and changes a file of it in place to hold other data. The edits are in jsonc-edit.ts.

import { type Node, parse, type ParseError, parseTree } from "npm:jsonc-parser@4.0.0-next.2";
import { isRecord, type Json, Obstacle, parseJson, textFile, withLine } from "../../apply.ts";
import { sameData } from "./data.ts";
import { editOnce, keyOf } from "./jsonc-edit.ts";

/** What an agent may accept beyond plain JSON. */
export type Leniency = "comments" | "trailing-commas";
const EVERY_LENIENCY: Leniency[] = ["comments", "trailing-commas"];

/** The object in a text, if it is well-formed with the given leniency. A text with no value is an empty object. */
export function parseJsonc(text: string, accepts: Leniency[] = EVERY_LENIENCY): Json | undefined {
  const plain = parseJson(text);
  if (plain) return plain;

  const errors: ParseError[] = [];
  const data = parse(text, errors, {
    allowEmptyContent: true,
    disallowComments: !accepts.includes("comments"),
    allowTrailingComma: accepts.includes("trailing-commas"),
  });
  if (errors.length > 0) return undefined;
  if (data === undefined) return {};
  return isRecord(data) ? data : undefined;
}

/** Undefined for a text with no value. */
function treeOf(text: string): Node | undefined {
  return parseTree(text, [], { allowTrailingComma: true });
}

function firstRepeated(keys: string[]): string | undefined {
  const seen = new Set<string>();
  for (const key of keys) {
    if (seen.has(key)) return key;
    seen.add(key);
  }
  return undefined;
}

/** Edits are steered by the parsed data, so this refuses a file that says more than parsing tells. */
function checkUnambiguous(path: string, node: Node): void {
  if (node.type === "object") {
    const keys = node.children!.map(keyOf);
    const repeated = firstRepeated(keys);
    if (repeated !== undefined) throw new Obstacle(`${path} has the key "${repeated}" twice. Delete one`);
    if (keys.includes("__proto__")) throw new Obstacle(`${path} has the key "__proto__". Rename it`);
  }
  if (node.type === "number" && Math.abs(node.value) > Number.MAX_SAFE_INTEGER) {
    throw new Obstacle(`${path} has a number that is too long to read exactly. Put it in quotes`);
  }
  for (const child of node.children ?? []) checkUnambiguous(path, child);
}

/** A text that is blank, or has only comments, gets an empty object for the edits to work on. */
function withValue(text: string): string {
  if (treeOf(text) !== undefined) return text;
  const comments = text.trim() === "" ? "" : text;
  return withLine(textFile(comments), "{}").text;
}

/** The text of the well-formed file at `path`, changed to hold `wanted`. Every byte that can stay as it was, does. */
export function patchJsonc(path: string, original: string, wanted: Json): string {
  let text = withValue(original);
  checkUnambiguous(path, treeOf(text)!);
  while (true) {
    const current = parseJsonc(text);
    if (!current) throw new Obstacle(`${path} can't be edited without loss`);
    if (sameData(current, wanted)) return text;
    text = editOnce(text, treeOf(text)!, current, wanted);
  }
}
