// Reads the front matter of a Markdown file, the fields between two --- lines at its top, as forgivingly as agents do.
// That includes the globs by which a rule names the files that it is for.

import { loadAll, YAMLException } from "npm:js-yaml@5.6.0";
import { isRecord, type Json } from "../../apply.ts";

export type FrontMatter = { present: boolean; fields: Json; fault?: Fault };
/** `line` counts from the top of the file. */
type Fault = { line: number; reason: string };

const OPENING_LINE = /^---[ \t]*\n/;
/** The opening line, the `yaml`, and the closing line. */
const FRONT_MATTER = /^---[ \t]*\n(?<yaml>(?:.*\n)*?)---[ \t]*(?:\n|$)/;
const FIRST_YAML_LINE = 2;

/** A key or a list item, and a value after it that has no quotes, such as a glob that opens with a star. */
const BARE_VALUE = /^([\w-]+:[ \t]+|[ \t]*- )([^\s"'[|>].*|\[[^\]\n]*\][ \t]*\S.*)$/gm;
/** A field with globs in brackets, on one line or on several. YAML refuses such a list if a glob opens with a star. */
const GLOBS_IN_BRACKETS =
  /^((?:applyTo|paths|globs?|fileMatchPattern):[ \t]+)\[((?:.|\n(?=[ \t\]]))*?)\][ \t]*(?:#.*)?$/gim;

/** The front matter as text, with both --- lines. Empty if there is none. */
export function frontMatterOf(text: string): string {
  return text.match(FRONT_MATTER)?.[0] ?? "";
}

export function bodyOf(text: string): string {
  return text.replace(FRONT_MATTER, "").trim();
}

function broken(line: number, reason: string): FrontMatter {
  return { present: true, fields: {}, fault: { line, reason } };
}

function parseFields(yaml: string): FrontMatter {
  try {
    const fields = loadAll(yaml).find((document) => document !== null) ?? {};
    if (!isRecord(fields)) return broken(FIRST_YAML_LINE, "it is not a set of `key: value` lines");
    return { present: true, fields };
  } catch (error) {
    if (!(error instanceof YAMLException)) throw error;
    return broken(FIRST_YAML_LINE + (error.mark?.line ?? 0), error.reason);
  }
}

/** A list of globs becomes one string with commas. Its line breaks follow it, so that a later fault keeps its line. */
function withValuesQuoted(yaml: string): string {
  return yaml
    .replace(GLOBS_IN_BRACKETS, (_field, lead: string, globs: string) => {
      return lead + JSON.stringify(globs) + globs.replace(/[^\n]/g, "");
    })
    .replace(BARE_VALUE, (_line, lead: string, value: string) => lead + JSON.stringify(value.trim()));
}

/** `text` has LF line ends. */
export function readFrontMatter(text: string): FrontMatter {
  if (!OPENING_LINE.test(text)) return { present: false, fields: {} };
  const yaml = text.match(FRONT_MATTER)?.groups?.yaml;
  if (yaml === undefined) return broken(1, "it has no closing ---");
  // With no key between them, the two lines are only rules across the page.
  if (!yaml.includes(":")) return { present: false, fields: {} };

  const asWritten = parseFields(yaml);
  return asWritten.fault ? parseFields(withValuesQuoted(yaml)) : asWritten;
}

/** A setting that may be one string or a list of them. */
export function stringsIn(value: unknown): string[] {
  const items: unknown[] = Array.isArray(value) ? value : [value];
  return items.filter((item) => typeof item === "string");
}

/** All up to the next comma. A comma between braces, as in *.{ts,js}, parts nothing. */
const GLOB_IN_LIST = /(?:\{[^{}]*\}|[^,])+/g;
const QUOTED = /^(?<quote>["'])(?<inside>.*)\k<quote>$/;

/** The globs of a field: a list, or one string with commas. */
export function globsIn(value: unknown): string[] {
  const globs: string[] = [];
  for (const text of stringsIn(value)) {
    for (const [written] of text.matchAll(GLOB_IN_LIST)) {
      const glob = written.trim().replace(QUOTED, "$<inside>");
      if (glob !== "") globs.push(glob);
    }
  }
  return globs;
}

const INNERMOST_BRACES = /\{([^{}]*)\}/;
const MAX_EXPANSIONS = 200;

/** One glob for each alternative in braces. It gives up where they would come to too many. */
export function expandBraces(glob: string): string[] {
  const expanded: string[] = [];
  const pending = [glob];
  while (pending.length > 0 && expanded.length + pending.length < MAX_EXPANSIONS) {
    const next = pending.shift()!;
    const match = next.match(INNERMOST_BRACES);
    if (!match) {
      expanded.push(next);
      continue;
    }
    const [braces, alternatives] = match;
    for (const alternative of alternatives.split(",")) {
      pending.push(next.replace(braces, () => alternative.trim()));
    }
  }
  return expanded;
}

const SLASH_BEFORE_THE_END = /\/./;
/** `/` or `./` */
const LEADING_ROOT = /^\.?\//;

/** A glob as every agent reads it alike: from the project's root, with a bare name matching at any depth. */
function portableGlob(glob: string): string {
  const startsAtRoot = SLASH_BEFORE_THE_END.test(glob) || glob === "**";
  const fromRoot = startsAtRoot ? glob.replace(LEADING_ROOT, "") : `**/${glob}`;
  return fromRoot.endsWith("/") ? `${fromRoot}**` : fromRoot;
}

/** What the agents call the field that names a rule's files. */
const SCOPE_FIELD = /^(applyTo|paths|globs|fileMatchPattern)$/i;

/** The globs of the first such field that has any. */
function scopeAsWritten(fields: Json): string[] {
  for (const [name, value] of Object.entries(fields)) {
    if (!SCOPE_FIELD.test(name)) continue;
    const globs = globsIn(value);
    if (globs.length > 0) return globs;
  }
  return [];
}

/** A glob such as `!*.test.ts` takes files out of a rule's scope. `!(a|b)` is a pattern of its own. */
export const isException = (glob: string): boolean => /^!(?!\()/.test(glob);

/** A scope as the globs that a rule is for, and those that it is not for, without their `!`. */
export function splitScope(globs: string[]): { included: string[]; excepted: string[] } {
  return {
    included: globs.filter((glob) => !isException(glob)),
    excepted: globs.filter(isException).map((glob) => glob.slice(1)),
  };
}

function portableGlobs(written: string): string[] {
  const sign = isException(written) ? "!" : "";
  const glob = written.slice(sign.length);
  const expanded = expandBraces(glob);
  // With no glob left, the rule would be for all files.
  const alternatives = expanded.length > 0 ? expanded : [glob];
  return alternatives.map((alternative) => sign + portableGlob(alternative));
}

/**
 * The files that a rule is for, by any agent's name for that field. None if it is for all files. An exception keeps
 * its `!`, and never stands alone.
 */
export function scopeIn(fields: Json): string[] {
  if (String(fields.alwaysApply) === "true") return [];
  const globs = scopeAsWritten(fields).flatMap(portableGlobs);
  const { included, excepted } = splitScope(globs);
  const matchesAllFiles = included.length === 0 || included.includes("**") || included.includes("**/*");
  if (!matchesAllFiles) return globs;
  return excepted.length === 0 ? [] : ["**/*", ...globs.filter(isException)];
}
