// Keeps the exported rules between two marker comments, in a file that is otherwise the team's. The markers differ from
// those of the wiring, so that no set-up and no undo takes the block for its own.

import { eolOf } from "../../apply.ts";
import { withFingerprint } from "./fingerprinted-text.ts";
import { blockIn, isBlockEdited, withoutBlock, withWholeBlock } from "./marked-block.ts";

/** No line passes markdownlint's 80 columns. Earlier releases wrote one long line, which begins the same. */
const OPENING = `<!-- ai-superpower:export-begin fingerprint: -->
<!-- Written by \`ai-superpower export\`. Write outside this block. -->`;
export const EXPORT_CLOSING = "<!-- ai-superpower:export-end -->";
/** It opens each whole file of an export. */
export const EXPORT_NOTICE = "<!-- Written by `ai-superpower export`. Change it in the library that it comes from. -->";

const BLOCK =
  /(?<gap>\r?\n)?(?<block>^<!-- ai-superpower:export-begin [^]*?^<!-- ai-superpower:export-end -->)(\r?\n)?/m;
const MARKER_LINE = /^<!-- ai-superpower:export-(begin|end) /gm;

export const exportBlockIn = (text: string): string | undefined => blockIn(text, BLOCK);
export const isExportBlockEdited = (text: string): boolean => isBlockEdited(text, BLOCK);
export const withoutExportBlock = (text: string): string => withoutBlock(text, BLOCK);

/** A merge or an edit may have left a marker without its partner, or a second block. */
export function hasStrayMarker(text: string): boolean {
  const markers = text.match(MARKER_LINE) ?? [];
  return markers.length !== (BLOCK.test(text) ? 2 : 0);
}

/** `text` with `body` in its block, which takes the text's line endings. */
export function withExportBlock(text: string, body: string): string {
  const eol = eolOf(text);
  const escapedBody = body.replace(MARKER_LINE, "\\$&");
  const newBlock = withFingerprint(`${OPENING}\n${escapedBody}\n${EXPORT_CLOSING}`).replaceAll("\n", eol);
  return withWholeBlock(text, newBlock, BLOCK, eol);
}
