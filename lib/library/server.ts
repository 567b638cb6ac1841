// An MCP server as mcp.json defines it, and the references to variables in its values: ${NAME} and ${NAME:-fallback}.

import { unicodeEscape } from "../../apply.ts";

export type Texts = Record<string, string>;
/** A field that was not written is absent, so that a definition stays equal to the one that was approved. */
export type Definition = {
  type?: "sse";
  command?: string;
  args?: string[];
  env?: Texts;
  cwd?: string;
  url?: string;
  headers?: Texts;
  startup_timeout_sec?: number;
  tool_timeout_sec?: number;
  includeTools?: string[];
  excludeTools?: string[];
};
export type Server = {
  name: string;
  layer: string;
  path: string;
  line: number;
  definition: Definition;
  /** Its layer is for some projects only. */
  isScoped?: boolean;
};

/** One string of a definition. `at` is its field, and then its key or index there if the field holds several. */
export type DefinitionValue = { at: string[]; text: string };

export type Reference = { name: string; fallback?: string };
/** ${NAME} or ${NAME:-fallback}. The groups are the name and the fallback. */
export const REFERENCE = /\$\{([A-Za-z_]\w*)(?::-([^{}]*))?\}/g;

/** The fields whose strings may hold references. */
const TEXT_FIELDS = ["command", "args", "env", "cwd", "url", "headers"];

const LINE_BREAK_AND_INDENT = /\n */g;
/** Control and format characters, which a terminal would not show. */
const INVISIBLE = /[\p{Cf}\p{Cc}]/gu;

export function referencesIn(text: string): Reference[] {
  return [...text.matchAll(REFERENCE)].map(([_whole, name, fallback]) => ({ name, fallback }));
}

/** A text with its references respelled, and the plain stretches between them too. */
export function respelled(
  text: string,
  spellReference: (reference: Reference) => string,
  spellPlain: (stretch: string) => string = (stretch) => stretch,
): string {
  let result = "";
  let position = 0;
  for (const match of text.matchAll(REFERENCE)) {
    const [whole, name, fallback] = match;
    result += spellPlain(text.slice(position, match.index));
    result += spellReference({ name, fallback });
    position = match.index + whole.length;
  }
  return result + spellPlain(text.slice(position));
}

/** What stands between the braces of a reference. */
export function withFallback({ name, fallback }: Reference): string {
  return fallback === undefined ? name : `${name}:-${fallback}`;
}

function textFieldsOf(definition: Definition): [field: string, value: string | string[] | Texts][] {
  const fields = Object.entries(definition).filter(([field]) => TEXT_FIELDS.includes(field));
  return fields as [string, string | string[] | Texts][];
}

/** Every string of a definition that may hold a reference. */
export function valuesOf(definition: Definition): DefinitionValue[] {
  const values: DefinitionValue[] = [];
  for (const [field, value] of textFieldsOf(definition)) {
    if (typeof value === "string") {
      values.push({ at: [field], text: value });
      continue;
    }
    for (const [key, text] of Object.entries(value)) values.push({ at: [field, key], text });
  }
  return values;
}

/** A definition with each of those strings changed. */
export function mapValues(definition: Definition, change: (text: string, at: string[]) => string): Definition {
  function mapField(field: string, value: string | string[] | Texts): string | string[] | Texts {
    if (typeof value === "string") return change(value, [field]);
    if (Array.isArray(value)) return value.map((text, index) => change(text, [field, String(index)]));
    return Object.fromEntries(Object.entries(value).map(([key, text]) => [key, change(text, [field, key])]));
  }
  const changed = textFieldsOf(definition).map(([field, value]) => [field, mapField(field, value)]);
  return { ...definition, ...Object.fromEntries(changed) };
}

export function allReferences(definition: Definition): Reference[] {
  return valuesOf(definition).flatMap(({ text }) => referencesIn(text));
}

/** All of a definition on one line, for the user to approve. Invisible characters are spelled out. */
export function describeDefinition(definition: Definition): string {
  const indented = JSON.stringify(definition, null, 1);
  const oneLine = indented.replace(LINE_BREAK_AND_INDENT, " ");
  return oneLine.replace(INVISIBLE, unicodeEscape);
}
