// Truth: classes, functions, variables and headers that the code had when the text was written, and has no more.
// A placeholder was never in the code, and a library's symbol was never defined there, so neither is reported.

import { basename } from "node:path";
import type { Piece } from "../shared/prose.ts";
import type { Checkup, Instructions } from "./checkup.ts";
import { blockLines, isClaim, isDisowned, words } from "./claims.ts";
import { codeHas, codeLines, hasWord, isCodeKnown } from "./code.ts";
import { missingItems } from "./inventory.ts";
import { deadWords, SOURCE_ENDING } from "./paths.ts";

const MAX_NAMES = 1000;
const MAX_COMMITS_SEARCHED = 12;
const HEADER = "X(?:-[A-Z][A-Za-z]*)+";
/** No word of a language looks like these: camelCase, snake_case, or an HTTP header. */
const COMPOUND = new RegExp(`^(?:\\w*[a-z\\d][A-Z]\\w*|[A-Za-z]\\w*_\\w+|${HEADER})$`);
const WORD = new RegExp(`(?<![\\w/-])(?:${HEADER}|[A-Za-z_]\\w{3,79})(?![\\w/-]|\\.[a-z]{1,4}\\b(?!\\())`, "g");
/** Environment variables and headers have no definition. They are ours if the code reads them. */
const SETTING = new RegExp(`^(?:[A-Z][A-Z\\d]*(?:_[A-Z\\d]+)+|${HEADER})$`);
const KEYWORD = words(
  "class|struct|enum|interface|trait|protocol|record|module|defmodule|object|type|typealias",
  "def|defp|fn|fun|func|function|sub|const|let|var|val|define|table|model",
);

function defines(line: string, name: string): boolean {
  if (line.length > 500 || !hasWord(line, name) || /^\s*(\/\/|\*|#\s|import\b|use\b)|\brequire\(/.test(line)) {
    return false;
  }
  if (SETTING.test(name)) return new RegExp(`["'.{]${name}\\b|^\\s*${name}\\s*[=:]|${KEYWORD} ${name}\\b`).test(line);
  const afterKeyword = `\\b${KEYWORD}\\*? +(?:\\([^)]*\\) *|self\\.)?${name}\\b(?!,)`;
  const asMethod = `^\\s*(?!return|await|new|else|throw)(?:[\\w<>[\\],?*&:]+ +)+[*&]?(?:\\w+::)?${name} *\\([^;]*$`;
  const asBareMethod = `^\\s*${name}\\([^()]*\\)(?::.*)? *\\{$`;
  return new RegExp(words(afterKeyword, asMethod, asBareMethod)).test(line.trimEnd());
}

/** In a code span a capital or a call marks a name too. Elsewhere only a compound does. */
function namesIn(c: Checkup, file: Instructions): Piece[] {
  const { spans, texts } = c.disk.prose(file);
  const marked = ({ text }: Piece, name: string): boolean =>
    /^[A-Z][a-z]/.test(name) && text === name || text.includes(`${name}(`);
  const inPiece = (piece: Piece, isSpan: boolean): Piece[] =>
    (piece.text.match(WORD) ?? []).filter((name) => COMPOUND.test(name) || (isSpan && marked(piece, name)))
      .map((text) => ({ ...piece, text }));
  const others = [...texts, ...blockLines(c, file, /^/).flat()];
  return [...spans.flatMap((span) => inPiece(span, true)), ...others.flatMap((piece) => inPiece(piece, false))];
}

const fileKey = (name: string): string => name.replace(/[_-]/g, "").toLowerCase();

/** The deleted source file that was named after a class. It convicts a name that was dead before the text was written. */
function lostFileOf(c: Checkup, name: string): string | undefined {
  const keyOf = (path: string): string => fileKey(basename(path).split(".")[0]);
  const lost = c.disk.once(
    "lost sources",
    () =>
      new Map(
        c.history.losses().filter(({ path }) => SOURCE_ENDING.test(path)).map((loss) => [keyOf(loss.path), loss]),
      ),
  );
  const loss = /^[A-Z]/.test(name) && COMPOUND.test(name) ? lost.get(fileKey(name)) : undefined;
  const lines = loss ? c.history.linesWith([name], `${loss.commit}^`, [`:(literal)${loss.path}`]) : [];
  return lines.find(({ text }) => defines(text, name))?.path;
}

/** A class or function may be named by its file alone. */
function isMissing(c: Checkup, name: string): boolean {
  const stems = c.disk.once(
    "stems",
    () => new Set([...c.tree.files, ...c.tree.folders].map((path) => basename(path).split(".")[0])),
  );
  return !stems.has(name) && !codeHas(c, name);
}

/** A dead class and its dead file are one fault. */
function reportOnce(c: Checkup, file: Instructions, name: string, line: number, message: string, remedy: string): void {
  const known = deadWords(c, file);
  if (!known.has(name)) c.report("name-missing", file.name, line, message, remedy);
  known.add(name);
}

/** Needs no history, and so also finds a name that the code never had. */
function checkListedNames(c: Checkup, file: Instructions): void {
  const read = (text: string): string | undefined => text.match(/^([A-Za-z]\w{3,79})(?:\(.*\))?$/)?.[1];
  const isAbsent = (name: string): boolean =>
    /[a-z][A-Z]|[a-z]_[a-z]/.test(name) && isMissing(c, name) && isCodeKnown(c);
  const isOwn = (name: string): boolean =>
    !SETTING.test(name) && codeLines(c, name).some((line) => defines(line, name));
  for (const { text, line } of missingItems(c, file, read, isAbsent, isOwn)) {
    reportOnce(c, file, text, line, `the code has no ${text}`, "Correct the name, or delete the item.");
  }
}

function checkLostNames(c: Checkup, files: Instructions[]): void {
  const mentions = files.flatMap((file) => {
    const byName = Map.groupBy(namesIn(c, file), ({ text }) => text);
    return [...byName].map(([name, pieces]) => ({ file, name, pieces }));
  }).slice(0, MAX_NAMES);
  if (mentions.length === 0 || !c.history.isWhole()) return;
  const missing = mentions.filter(({ name, pieces }) => isMissing(c, name) && !pieces.slice(0, 20).some(isDisowned));
  const byCommit = [...Map.groupBy(missing, ({ name }) => c.history.writtenIn(name))]
    .sort(([, a], [, b]) => b.length - a.length).slice(0, MAX_COMMITS_SEARCHED);
  for (const [commit, group] of byCommit) {
    const then = commit ? c.history.linesWith([...new Set(group.map(({ name }) => name))], commit) : [];
    const homeOf = (name: string, piece: Piece): string | undefined =>
      then.find(({ text }) => defines(text, name))?.path ?? (isClaim(piece) ? lostFileOf(c, name) : undefined);
    const lost = group.map((one) => ({ ...one, home: homeOf(one.name, one.pieces[0]) }))
      .filter(({ home }) => home);
    // Git also sees tracked folders that the tree leaves out.
    const now = lost.length > 0 ? c.history.linesWith(lost.map(({ name }) => name)) : [];
    for (
      const { file, name, pieces, home } of lost.filter(({ name }) => !now.some(({ text }) => hasWord(text, name)))
    ) {
      const message = `the code no longer has ${name}, which was in ${home}`;
      const remedy = `Name what took its place, or delete the passage. \`git log -S ${name}\` shows the change.`;
      reportOnce(c, file, name, Math.min(...pieces.slice(0, 20).map(({ line }) => line)), message, remedy);
    }
  }
}

export function checkNames(c: Checkup, files: Instructions[]): void {
  checkLostNames(c, files);
  for (const file of files) checkListedNames(c, file);
}
