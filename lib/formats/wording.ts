// Tells whether one text repeats another, whatever their spacing, capitals, punctuation and line breaks.

import { bodyOf } from "./front-matter.ts";

/** A text as its `words`, each run of RUN_LENGTH of them, and the words of each line. */
export type Wording = { words: string[]; runs: string[]; runSet: Set<string>; lines: Set<string> };

const RUN_LENGTH = 4;
/** The share of the shorter text that must stand in the longer one. */
const NEARLY_ALL = 0.7;
/** So many words in common are a repeat, however long both texts are. */
const MANY_WORDS = 60;
/** An HTML comment, closed or not. */
const COMMENT = /<!--[^]*?(-->|$)/g;
const IMPORT_LINE = /^@\S+$/gm;
/** In scripts that are written without spaces, each character counts as a word. */
const WORD = /[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Thai}]|[\p{L}\p{M}\p{N}]+/gu;

const wordsIn = (text: string): string[] => text.toLowerCase().match(WORD) ?? [];

export function wordingOf(markdown: string): Wording {
  const text = bodyOf(markdown).replace(COMMENT, "").replace(IMPORT_LINE, "");
  const words = wordsIn(text);
  const runs = words.slice(RUN_LENGTH - 1).map((_, start) => words.slice(start, start + RUN_LENGTH).join(" "));
  const lines = text.split("\n").map((line) => wordsIn(line).join(" "));
  return { words, runs, runSet: new Set(runs), lines: new Set(lines) };
}

function countSharedWords(shorter: Wording, longer: Wording): number {
  const positions = new Set<number>();
  for (const [start, run] of shorter.runs.entries()) {
    if (!longer.runSet.has(run)) continue;
    for (let offset = 0; offset < RUN_LENGTH; offset++) positions.add(start + offset);
  }
  return positions.size;
}

/** How many words the two have in common, if that makes one a repeat of the other. Otherwise 0. */
export function repeatedWords(first: Wording, second: Wording): number {
  const [shorter, longer] = [first, second].sort((a, b) => a.words.length - b.words.length);
  const { length } = shorter.words;
  // A few words may mean their opposite inside a sentence, so they count only as a whole line.
  if (length <= RUN_LENGTH) return longer.lines.has(shorter.words.join(" ")) ? length : 0;
  const shared = countSharedWords(shorter, longer);
  return shared >= Math.min(length * NEARLY_ALL, MANY_WORDS) ? shared : 0;
}
