// Searches a project's code, which is every text file but its docs.

import type { Checkup } from "./checkup.ts";

/** How the names of docs, data and lock files end. */
export const NOT_CODE_ENDINGS = [
  ".md .mdc .mdx .rst .cursorrules .windsurfrules .clinerules .csv .jsonl .log .meta .map .lock -lock.json -lock.yaml",
  ".png .jpg .jpeg .gif .webp .ico .svg .pdf .woff .woff2 .ttf .mp3 .mp4 .wav .zip .gz .jar .dll",
].join(" ").split(" ");
const NOT_CODE = new RegExp(`(${NOT_CODE_ENDINGS.join("|").replaceAll(".", "\\.")})$`, "i");
const MAX_LINES = 500;
const MAX_CHARACTERS = 30_000_000;

/** Whether `word` stands in `text` other than as part of a longer one. */
export function hasWord(text: string, word: string): boolean {
  for (let at = text.indexOf(word); word && at >= 0; at = text.indexOf(word, at + 1)) {
    if (!/\w/.test((text[at - 1] ?? "") + (text[at + word.length] ?? ""))) return true;
  }
  return false;
}

/** The code as one text, cut short in a huge project. */
function codeOf(c: Checkup): string {
  return c.disk.once("code", () => {
    let code = "";
    for (const name of c.tree.files.filter((name) => !NOT_CODE.test(name))) {
      if (code.length > MAX_CHARACTERS) break;
      code += `${c.disk.read(c.absolute(name))?.text ?? ""}\n`;
    }
    return code;
  });
}

/** The first lines of the code that hold the word. */
export function codeLines(c: Checkup, word: string): string[] {
  const code = codeOf(c);
  const lines: string[] = [];
  for (let at = code.indexOf(word); at >= 0 && lines.length < MAX_LINES; at = code.indexOf(word, at)) {
    const start = code.lastIndexOf("\n", at) + 1;
    at = code.indexOf("\n", at);
    lines.push(code.slice(start, at));
  }
  return lines;
}

export const codeHas = (c: Checkup, word: string): boolean =>
  c.disk.once(`has ${word}`, () => hasWord(codeOf(c), word));

/** Whether all the code was searched: none lies past the limit, or in a repo within this one. */
export const isCodeKnown = (c: Checkup): boolean => codeOf(c).length <= MAX_CHARACTERS && c.tree.unentered.length === 0;
