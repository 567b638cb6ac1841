// What a Markdown file says, with line numbers: its running text, code spans, links and code blocks.

import MarkdownIt from "npm:markdown-it@15.0.3/browser";
import { splitLines, withoutFrontMatter } from "./markdown.ts";

// With escapes kept apart from the text around them, `\@name` can be told from an import.
const parser = new MarkdownIt({ html: true }).disable("text_join");

/** `line` counts from 1. `around` is the source of the paragraph, item or row; `under` is what introduces it. */
export type Piece = { line: number; text: string; around: string; under: string };
export type Prose = Record<"texts" | "spans" | "links" | "paragraphs", Piece[]> & {
  codeBlocks: (Piece & { language: string })[];
};
type Token = ReturnType<typeof parser.parse>[number];

/** A colon with no word after it, as in "Run these:" and "**Never:**". */
const FINAL_COLON = /:\W*$/;
/** How far from a paragraph's end that colon may stand. */
const FINAL_COLON_REACH = 9;

/** The text of a token, in which an escaped @ keeps its backslash. */
function textOf(token: Token): string {
  const isEscapedAt = token.type === "text_special" && token.content === "@";
  return isEscapedAt ? "\\@" : token.content;
}

/** Adds to `prose` the running text, code spans and links of one paragraph, heading or table cell. */
function addInlinePieces(prose: Prose, inline: Token, whole: Piece): void {
  let line = whole.line;
  // Text tokens that follow each other make one piece.
  let openText: Piece | undefined;
  for (const child of inline.children ?? []) {
    if (child.type === "text" || child.type === "text_special") {
      if (!openText) {
        openText = { ...whole, line, text: "" };
        prose.texts.push(openText);
      }
      openText.text += textOf(child);
      continue;
    }
    openText = undefined;
    if (child.type === "code_inline") prose.spans.push({ ...whole, line, text: child.content });
    const target = child.attrGet("href") ?? child.attrGet("src");
    if (target !== null) prose.links.push({ ...whole, line, text: String(target) });
    if (child.type === "softbreak" || child.type === "hardbreak") line++;
  }
}

function addCodeBlock(prose: Prose, token: Token, piece: Piece): void {
  const firstLineOfCode = token.type === "fence" ? piece.line + 1 : piece.line;
  const language = token.info.trim().toLowerCase();
  prose.codeBlocks.push({ ...piece, line: firstLineOfCode, language });
}

/** Whether a paragraph introduces what follows it. */
function isLeadIn(paragraph: string): boolean {
  return FINAL_COLON.test(paragraph.slice(-FINAL_COLON_REACH));
}

export function readProse(text: string): Prose {
  const lines = splitLines(text);
  const prose: Prose = { texts: [], spans: [], links: [], paragraphs: [], codeBlocks: [] };
  const tokens = parser.parse(withoutFrontMatter(lines), {});
  let line = 1;
  let heading = "";
  let leadIn = "";

  for (const [index, token] of tokens.entries()) {
    // A table's cell has no place of its own, and takes that of its row.
    if (token.map) line = token.map[0] + 1;
    const around = token.map ? token.content : lines[line - 1] ?? "";
    const piece = { line, text: token.content, around, under: `${heading}\n${leadIn}` };
    if (token.type === "fence" || token.type === "code_block") addCodeBlock(prose, token, piece);
    if (token.type !== "inline") continue;

    addInlinePieces(prose, token, piece);
    const opener = tokens[index - 1];
    if (opener.type === "heading_open") {
      heading = token.content;
      leadIn = "";
    } else if (opener.type === "paragraph_open") {
      prose.paragraphs.push(piece);
      const isTopLevel = opener.level === 0;
      if (isTopLevel) leadIn = isLeadIn(token.content) ? token.content : "";
    }
  }
  return prose;
}
