// Keeps a block of our text, between two marker comments, inside a text that is otherwise the user's.
// Taking the block out gives back every byte. The block is that of the wiring, unless another `pattern` is given.

import type { State } from "../../apply.ts";
import { newMemo } from "../system/memo.ts";
import { isUnedited, withFingerprint, withoutSpacing } from "./fingerprinted-text.ts";

const OPENING_START = "<!-- ai-superpower:begin ";
const OPENING = `${OPENING_START}Generated; write your own text outside this block. fingerprint: -->`;
const CLOSING = "<!-- ai-superpower:end -->";

/** The block with the line break after it, and the `gap` that was put before it to part it from the user's text. */
const BLOCK = /(?<gap>\r?\n)?(?<block><!-- ai-superpower:begin [^]*?^<!-- ai-superpower:end -->)(\r?\n)?/m;
const MARKER_LINE = /^<!-- ai-superpower:(begin|end) .*\n?/gm;

/** The block in a text, from its opening marker to its closing one. */
export function blockIn(text: string, pattern = BLOCK): string | undefined {
  return text.match(pattern)?.groups?.block;
}

export function hasBlock(text: string): boolean {
  return BLOCK.test(text);
}

/** Whether a file has a block, as text or inside a string of its settings. */
export function mentionsBlock(state: State): boolean {
  return state.kind === "file" && state.text.includes(OPENING_START);
}

export function isBlockEdited(text: string, pattern = BLOCK): boolean {
  const block = blockIn(text, pattern);
  return block !== undefined && !isUnedited(block);
}

/** `text` with `newBlock` in place of its block. If it has none, that goes at the end, after one more line break. */
export function withWholeBlock(text: string, newBlock: string, pattern = BLOCK, eol = "\n"): string {
  const oldBlock = blockIn(text, pattern);
  if (oldBlock === undefined) {
    const gap = text === "" ? "" : eol;
    return text + gap + newBlock + eol;
  }
  if (oldBlock === newBlock || withoutSpacing(oldBlock) === withoutSpacing(newBlock)) return text;
  return text.replace(oldBlock, () => newBlock);
}

/** One project after another gets the same few bodies, and a fingerprint takes long. */
const blocksByBody = newMemo();

function blockAround(body: string): string {
  // A closing marker in the body would end the block early.
  const escapedBody = body.replaceAll(CLOSING, `\\${CLOSING}`);
  return withFingerprint(`${OPENING}\n${escapedBody}\n${CLOSING}`);
}

/** `text` with `body` in its block. */
export function withBlock(text: string, body: string): string {
  return withWholeBlock(text, blocksByBody(body, () => blockAround(body)));
}

export function withoutBlock(text: string, pattern = BLOCK): string {
  const match = pattern.exec(text);
  if (!match) return text;
  const before = text.slice(0, match.index);
  const after = text.slice(match.index + match[0].length);
  const wouldJoinLines = after !== "" && !before.endsWith("\n");
  if (!wouldJoinLines) return before + after;
  const { gap = "" } = match.groups!;
  return before + gap + after;
}

/** The text with its block's markers gone, and the body left. */
export function withoutMarkers(text: string): string {
  return text.replace(MARKER_LINE, "");
}

export const UNLINTED_START = "<!-- prettier-ignore-start -->";

/** A Markdown body that Prettier and markdownlint pass over, whatever its author wrote. */
export function unlinted(body: string): string {
  return [
    UNLINTED_START,
    "<!-- markdownlint-capture --><!-- markdownlint-disable -->",
    "",
    body,
    "",
    "<!-- markdownlint-restore -->",
    "<!-- prettier-ignore-end -->",
  ].join("\n");
}
