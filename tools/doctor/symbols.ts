// What the name of a class, function or setting looks like, and whether the code has or defines one.

import { basename } from "node:path";
import type { Checkup, Instructions } from "./checkup.ts";
import { words } from "./claims.ts";
import { codeHas, hasWord } from "./code.ts";
import { deadWords } from "./paths.ts";

const MAX_LINE = 500;
export const HEADER = "X(?:-[A-Z][A-Za-z]*)+";
/** No word of a language looks like these: camelCase, snake_case, or an HTTP header. */
export const COMPOUND = new RegExp(`^(?:\\w*[a-z\\d][A-Z]\\w*|[A-Za-z]\\w*_\\w+|${HEADER})$`);
/** Environment variables and headers have no definition. They are ours if the code reads them. */
export const SETTING = new RegExp(`^(?:[A-Z][A-Z\\d]*(?:_[A-Z\\d]+)+|${HEADER})$`);
const KEYWORD = words(
  "class|struct|enum|interface|trait|protocol|record|module|defmodule|object|type|typealias",
  "def|defp|fn|fun|func|function|sub|const|let|var|val|define|table|model",
);
const COMMENT_OR_IMPORT = /^\s*(\/\/|\*|#\s|import\b|use\b)|\brequire\(/;

function settingForms(name: string): string {
  const read = `["'.{]${name}\\b`; // env.NAME, getenv("NAME")
  const assigned = `^\\s*${name}\\s*[=:]`;
  return words(read, assigned, `${KEYWORD} ${name}\\b`);
}

function definitionForms(name: string): string {
  const receiver = "(?:\\([^)]*\\) *|self\\.)?"; // func (s *Shop) name, def self.name
  const afterKeyword = `\\b${KEYWORD}\\*? +${receiver}${name}\\b(?!,)`;
  const types = "(?!return|await|new|else|throw)(?:[\\w<>[\\],?*&:]+ +)+";
  const typedMethod = `^\\s*${types}[*&]?(?:\\w+::)?${name} *\\([^;]*$`; // public void name(
  const bareMethod = `^\\s*${name}\\([^()]*\\)(?::.*)? *\\{$`; // name(a) {
  return words(afterKeyword, typedMethod, bareMethod);
}

export function defines(line: string, name: string): boolean {
  if (line.length > MAX_LINE || !hasWord(line, name) || COMMENT_OR_IMPORT.test(line)) return false;
  return new RegExp(SETTING.test(name) ? settingForms(name) : definitionForms(name)).test(line.trimEnd());
}

export const stemOf = (path: string): string => basename(path).split(".")[0];

export const stemsOf = (c: Checkup): Set<string> =>
  c.disk.once("stems", () => new Set([...c.tree.files, ...c.tree.folders].map(stemOf)));

/** A class or function may be named by its file alone. */
export const isMissing = (c: Checkup, name: string): boolean => !stemsOf(c).has(name) && !codeHas(c, name);

/** A dead class and its dead file are one fault. */
export function reportName(
  c: Checkup,
  file: Instructions,
  name: string,
  line: number,
  message: string,
  remedy: string,
): void {
  const known = deadWords(c, file);
  if (!known.has(name)) c.report("name-missing", file.name, line, message, remedy);
  known.add(name);
}
