// Takes the unwanted sentences, table rows and sections out of a Markdown text, and leaves every other line as it is.

import { type Outline, outline } from "./markdown.ts";

/** What went: `dropped` has each sentence and table row, `lostCode` each code block, and `lostSections` their headings. */
export type Sifted = { text: string; dropped: string[]; lostCode: string[]; lostSections: string[] };

type Passage = { kind: "code" | "row" | "prose" | "blank"; text: string };
type Test = (text: string) => boolean;

const LIST_MARK = /^\s*([-*+]|\d+[.)]) +/;
const TABLE_ROW = /^\s*\|/;
const HEADING = /^#+ /;
/** The place after a full stop and its spaces, unless a small letter follows, as it does after "e.g.". */
const BEFORE_SENTENCE = /(?<=[.!?]\s+)(?=[^\s\p{Ll}])/u;

/** The numbers of the lines in each section whose heading is unwanted. */
function linesInUnwantedSections({ blocks, lines }: Outline, isUnwanted: Test): Set<number> {
  const numbers = new Set<number>();
  const headings = blocks.filter(({ kind }) => kind === "heading");
  for (const heading of headings.filter(({ title }) => isUnwanted(title))) {
    const next = headings.find(({ start, level }) => start > heading.start && level <= heading.level);
    for (let line = heading.start; line < (next?.start ?? lines.length); line++) numbers.add(line);
  }
  return numbers;
}

function kindOf(line: string, isCode: boolean): Passage["kind"] {
  if (isCode) return "code";
  if (line.trim() === "") return "blank";
  return TABLE_ROW.test(line) ? "row" : "prose";
}

function continues(passage: Passage, kind: Passage["kind"], line: string): boolean {
  if (passage.kind !== kind || kind === "row") return false;
  if (kind !== "prose") return true;
  return !LIST_MARK.test(line) && !HEADING.test(line) && !HEADING.test(passage.text);
}

/** A passage of prose is a heading, a paragraph or a list item. */
function passagesOf({ lines, codeLines }: Outline, skipped: Set<number>): Passage[] {
  const passages: Passage[] = [];
  for (const [number, line] of lines.entries()) {
    if (skipped.has(number)) continue;
    const kind = kindOf(line, codeLines.has(number));
    const last = passages.at(-1);
    if (last && continues(last, kind, line)) last.text += line;
    else passages.push({ kind, text: line });
  }
  return passages;
}

const onOneLine = (text: string): string => text.replace(/\s+/g, " ").trim();

const cellsOf = (row: string): string[] => row.trim().replace(/^\||\|$/g, "").split(/(?<!\\)\|/).map(onOneLine);

/** Each cell follows the head of its column, as in "Before you commit: Read `git.md`". */
function rowInWords(row: string, header: string): string {
  const heads = cellsOf(header);
  return cellsOf(row).map((cell, column) => `${heads[column] ?? ""} ${cell}`.trim()).join(": ");
}

function siftProse(text: string, isUnwanted: Test, dropped: string[]): string {
  const mark = text.match(LIST_MARK)?.[0] ?? "";
  let kept = "";
  for (const sentence of text.slice(mark.length).split(BEFORE_SENTENCE)) {
    if (isUnwanted(sentence)) dropped.push(onOneLine(sentence));
    else kept += sentence;
  }
  return kept === "" ? "" : `${mark}${kept.trimEnd()}\n`;
}

/** A heading that `isUnwanted` takes its section along, and a code block goes as a whole. */
export function sift(markdown: string, isUnwanted: Test): Sifted {
  const doc = outline(markdown);
  const headings = doc.blocks.filter(({ kind }) => kind === "heading").map(({ title }) => title);
  const sifted: Sifted = { text: "", dropped: [], lostCode: [], lostSections: headings.filter(isUnwanted) };
  let header = "";
  for (const { kind, text } of passagesOf(doc, linesInUnwantedSections(doc, isUnwanted))) {
    header = kind === "row" ? header || text : "";
    if (kind === "blank" && sifted.text.endsWith("\n\n")) continue;
    if (!isUnwanted(text)) sifted.text += text;
    else if (kind === "code") sifted.lostCode.push(onOneLine(text));
    else if (kind === "row") sifted.dropped.push(rowInWords(text, header));
    else sifted.text += siftProse(text, isUnwanted, sifted.dropped);
  }
  return sifted;
}
