// Reads the rules of a .gitignore as git does, and tells which paths they ignore.
// tests/lib/git/ignore_rules_test.ts holds them to `git check-ignore`.

import { basename } from "node:path";
import { compileGlob } from "../formats/glob.ts";

/** `matches` takes a path from the folder of the file that holds the rule. */
export type IgnoreRule = { text: string; negated: boolean; matches: (path: string, isFolder: boolean) => boolean };

const MAX_RULE_LENGTH = 1000;
/** A line break, or a carriage return that ends the file. */
const LINE_END = /\r?\n|\r$/;
const ALL_ASCII = /^\p{ASCII}*$/u;
/** A character, with the backslash that escapes it if there is one. */
const CHARACTER_OR_ESCAPE = /\\?./gs;

/** Git compares bytes, so `?` does not match a letter that takes two. This gives one character for each byte. */
function asBytes(text: string): string {
  if (ALL_ASCII.test(text)) return text;
  const bytes = new TextEncoder().encode(text);
  return String.fromCharCode(...bytes);
}

/** A line without the spaces at its end. One after a backslash stays, and so does a tab. */
function withoutTrailingSpaces(line: string): string {
  if (!line.endsWith(" ")) return line;
  const characters = line.match(CHARACTER_OR_ESCAPE)!;
  const lastKept = characters.findLastIndex((character) => character !== " ");
  return characters.slice(0, lastKept + 1).join("");
}

function parseRule(text: string, ignoreCase: boolean): IgnoreRule {
  const negated = text.startsWith("!");
  const isForFoldersOnly = text.endsWith("/");
  let glob = text;
  if (negated) glob = glob.slice(1);
  if (isForFoldersOnly) glob = glob.slice(0, -1);
  // With a slash, a rule is for a whole path. Without one, it is for a name at any depth.
  const isForWholePath = glob.includes("/");
  if (glob.startsWith("/")) glob = glob.slice(1);

  // Many rules are never tried, so each is compiled when it first is.
  let matchesGlob: ((path: string) => boolean) | undefined;
  function matches(path: string, isFolder: boolean): boolean {
    if (isForFoldersOnly && !isFolder) return false;
    matchesGlob ??= compileGlob(asBytes(glob), ignoreCase);
    const subject = isForWholePath ? path : basename(path);
    return matchesGlob(asBytes(subject));
  }
  return { text, negated, matches };
}

/** `ignoreCase` is the repo's core.ignorecase. */
export function ignoreRules(text: string, ignoreCase: boolean): IgnoreRule[] {
  const rules: IgnoreRule[] = [];
  for (const line of text.split(LINE_END)) {
    if (line.startsWith("#") || line.length > MAX_RULE_LENGTH) continue;
    const ruleText = withoutTrailingSpaces(line);
    if (ruleText !== "") rules.push(parseRule(ruleText, ignoreCase));
  }
  return rules;
}

/** For a/b/c, these are a and a/b. */
function foldersAbove(path: string): string[] {
  const slashes = [...path.matchAll(/\//g)];
  return slashes.map((slash) => path.slice(0, slash.index));
}

/** The rule that decides on a file: the last that matches it, unless a folder above it is ignored. */
export function decidingRule(rules: IgnoreRule[], path: string): IgnoreRule | undefined {
  for (const folder of foldersAbove(path)) {
    const folderRule = rules.findLast((rule) => rule.matches(folder, true));
    if (folderRule && !folderRule.negated) return folderRule;
  }
  return rules.findLast((rule) => rule.matches(path, false));
}

export function ignores(rules: IgnoreRule[], path: string): boolean {
  const rule = decidingRule(rules, path);
  return rule !== undefined && !rule.negated;
}
