// Searches a project's code, which is every text file but its docs.

import type { Checkup } from "./checkup.ts";

export const DOC_ENDINGS = ["md", "mdc", "mdx", "rst", "cursorrules", "windsurfrules", "clinerules"];
const DATA_ENDINGS = "png jpe?g gif webp ico svg pdf woff2? ttf mp[34] wav zip gz jar dll map lock csv jsonl log meta";
const NOT_CODE = new RegExp(`\\.(${[...DOC_ENDINGS, ...DATA_ENDINGS.split(" ")].join("|")})$|-lock\\.\\w+$`, "i");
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
