// Reads a JSON file of a layer as the parser's tree, so that each fault is reported with its line.

import { type Node, type ParseError, parseTree, printParseErrorCode } from "npm:jsonc-parser@4.0.0-next.2";
import { join } from "node:path";
import { lineAt } from "../formats/data.ts";
import { BadFile, savedText } from "./bad-file.ts";
import { type Layer, namesIn } from "./layers.ts";

const CAPITAL_INSIDE_WORD = /\B[A-Z]/g;

/** The file that is being read. */
export type SourceFile = { path: string; text: string };

export function faultAt(file: SourceFile, { offset }: Node | ParseError, problem: string): BadFile {
  return new BadFile(file.path, lineAt(file.text, offset), problem);
}

/** Undefined for a file with no value. */
export function parseFile(file: SourceFile): Node | undefined {
  const errors: ParseError[] = [];
  const tree = parseTree(file.text, errors, { allowTrailingComma: true, allowEmptyContent: true });
  const [error] = errors;
  if (!error) return tree;
  // "CommaExpected" becomes "comma expected".
  const cause = printParseErrorCode(error.error).replace(CAPITAL_INSIDE_WORD, " $&").toLowerCase();
  throw faultAt(file, error, `this is not JSON: ${cause}. Correct it`);
}

/** The values of an object by their keys. Messages call the object `subject`. */
export function readObject(file: SourceFile, node: Node, subject: string): Map<string, Node> {
  if (node.type !== "object") throw faultAt(file, node, `${subject} must be an object, in { }`);
  const properties = new Map<string, Node>();
  for (const property of node.children!) {
    const [keyNode, valueNode] = property.children!;
    const key: string = keyNode.value;
    if (properties.has(key) || key === "__proto__") throw faultAt(file, keyNode, `"${key}" is there twice. Delete one`);
    properties.set(key, valueNode);
  }
  return properties;
}

/** The file of that name, in any letter case, if the layer has one. */
export function fileOfLayer(layer: Layer, name: string): SourceFile | undefined {
  const fileName = namesIn(layer.source).find((other) => other.toLowerCase() === name);
  if (!fileName) return undefined;
  const path = join(layer.path, fileName);
  return { path, text: savedText(join(layer.source, fileName), path) };
}
