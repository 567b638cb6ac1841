// The block structure of a Markdown file, by line, for tools that read it or edit it in place.

import MarkdownIt from "npm:markdown-it@15.0.3/browser";

const parser = new MarkdownIt({ html: true });
type Token = ReturnType<typeof parser.parse>[number];

/** A line with its ending, which is CRLF, CR or LF, or a last line that has none. */
const LINE = /[^\r\n]*(?:\r\n?|\n)|[^\r\n]+/g;
const BLANK_LINE = /^[ \t\r\n]*$/;
const FINAL_LINE_ENDING = /[\r\n]$/;
/** A no-break space after the sign of a heading or a bullet. It is a slip of the Option key. */
const SIGN_AND_NO_BREAK_SPACE = /^(#+|[-*+])\u00a0/gm;
const NOT_LETTERS_OR_DIGITS = /[^\p{L}\p{N}]+/gu;
/** Parsed after the text. If it does not come out as a block, something in the text is still open. */
const TRAILING_HEADING = "\n\n# end\n";

/** Lines count from 0. `end` is the line after the last one that is not blank. */
export type Span = { start: number; end: number };
/** A "step" is an item of a numbered list. Only a heading has a `level` and a `title`. */
export type Block = Span & {
  kind: "heading" | "bullet" | "step" | "paragraph" | "other";
  level: number;
  title: string;
};
export type Outline = {
  /** Each with its own line ending, so that joining them gives the text back. */
  lines: string[];
  /** The top-level blocks, with each list split into its items. */
  blocks: Block[];
  codeLines: Set<number>;
  /** Where a fence or comment opens that would swallow anything appended to the file. */
  unclosed?: number;
};

export function splitLines(text: string): string[] {
  return text.match(LINE) ?? [];
}

/** A line beyond either end of the file counts as blank. */
export function isBlank(line: string | undefined): boolean {
  return line === undefined || BLANK_LINE.test(line);
}

/** How many lines the front matter takes, with its two rules. */
function frontMatterLines(lines: string[]): number {
  const isRule = (line: string): boolean => line.trimEnd() === "---";
  if (lines.length === 0 || !isRule(lines[0])) return 0;
  const closingRule = lines.findIndex((line, index) => index > 0 && isRule(line));
  return closingRule < 0 ? 0 : closingRule + 1;
}

/** The text with its front matter blanked, which keeps line numbers and hides a false heading. */
export function withoutFrontMatter(lines: string[]): string {
  const skipped = frontMatterLines(lines);
  return "\n".repeat(skipped) + lines.slice(skipped).join("");
}

function blockTokens(text: string): Token[] {
  const source = text.replace(/\r\n?/g, "\n").replace(SIGN_AND_NO_BREAK_SPACE, "$1 ");
  const tokens: Token[] = [];
  parser.block.parse(source + TRAILING_HEADING, parser, {}, tokens);
  return tokens;
}

/** The kind of block that a token opens. Undefined for what is nested, and for a list, whose items are the blocks. */
function blockKind(token: Token): Block["kind"] | undefined {
  if (token.type === "list_item_open" && token.level === 1) {
    return ["-", "*", "+"].includes(token.markup) ? "bullet" : "step";
  }
  if (token.level > 0 || token.type.endsWith("list_open")) return undefined;
  if (token.type === "heading_open") return "heading";
  if (token.type === "paragraph_open") return "paragraph";
  return "other";
}

/** The span without the blank lines at its end. Its first line always stays. */
export function withoutBlankEnd(lines: string[], span: Span): Span {
  let end = span.end;
  while (end > span.start + 1 && isBlank(lines[end - 1])) end--;
  return { start: span.start, end };
}

/** `isWholeFile` says that the text may open with front matter, as a fragment can't. */
export function outline(text: string, isWholeFile = true): Outline {
  const lines = splitLines(text);
  const tokens = blockTokens(isWholeFile ? withoutFrontMatter(lines) : text);
  const blocks: Block[] = [];
  const codeLines = new Set<number>();
  let sawTrailingHeading = false;

  for (const [index, token] of tokens.entries()) {
    if (!token.map) continue;
    const start = token.map[0];
    const end = Math.min(token.map[1], lines.length);
    if (start >= lines.length) {
      sawTrailingHeading = true;
      continue;
    }
    if (token.type === "fence" || token.type === "code_block") {
      for (let line = start; line < end; line++) codeLines.add(line);
    }

    const kind = blockKind(token);
    if (!kind) continue;
    const span = withoutBlankEnd(lines, { start, end });
    if (kind === "heading") {
      const level = Number(token.tag.slice("h".length));
      blocks.push({ ...span, kind, level, title: tokens[index + 1].content });
    } else {
      blocks.push({ ...span, kind, level: 0, title: "" });
    }
  }
  const unclosed = sawTrailingHeading ? undefined : blocks.at(-1)?.start;
  return { lines, blocks, codeLines, unclosed };
}

/** A heading's words, whatever its case, emphasis and punctuation. */
export function titleKey(title: string): string {
  const spelledOut = title.toLowerCase().replaceAll("&", " and ");
  return spelledOut.replace(NOT_LETTERS_OR_DIGITS, " ").trim();
}

/** From a heading to the last text before the next heading for which `stopsAt` is true. */
export function sectionOf(doc: Outline, heading: Block, stopsAt: (next: Block) => boolean): Span {
  const next = doc.blocks.find((block) => block.kind === "heading" && block.start > heading.start && stopsAt(block));
  const end = next?.start ?? doc.lines.length;
  return withoutBlankEnd(doc.lines, { start: heading.start, end });
}

/**
 * Puts `added` before line `at`, with a blank line on either side. `isTight` leaves out the one before, as for a
 * bullet that joins a list. Old bytes all stay.
 */
export function insertLines(lines: string[], at: number, added: string[], eol: string, isTight = false): string {
  let text = lines.slice(0, at).join("");
  if (at > 0) {
    if (!FINAL_LINE_ENDING.test(text)) text += eol;
    if (!isTight && !isBlank(lines[at - 1])) text += eol;
  }
  for (const line of added) text += line + eol;
  if (!isBlank(lines[at])) text += eol;
  return text + lines.slice(at).join("");
}

/** Input that a tool can't edit safely. `line` counts from 0. */
export class Malformed extends Error {
  constructor(readonly line: number, message: string) {
    super(message);
  }
}

/** The outline of a file that text can safely be added to. */
export function editable(text: string): Outline {
  const doc = outline(text);
  if (doc.unclosed === undefined) return doc;
  throw new Malformed(doc.unclosed, "this code fence or HTML block is never closed. Close it");
}
