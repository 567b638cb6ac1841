// Finds an instruction file that shouts so often that nothing stands out.

import type { Checkup } from "../shared/checkup.ts";
import { exportedLines } from "../shared/exported-text.ts";
import type { Instructions } from "../shared/instructions.ts";
import { matchesIn } from "../shared/pieces.ts";

const MIN_SHOUTS = 8;
/** A file may have fewer than one shout in this many lines. */
const LINES_PER_SHOUT = 10;
const SHOUT = /\b(IMPORTANT|CRITICAL|MUST|NEVER|ALWAYS|MANDATORY|REQUIRED|FORBIDDEN|DO NOT|DON'T)\b/g;

export function checkEmphasis(checkup: Checkup, file: Instructions): void {
  const exported = exportedLines(file.text);
  const ownTexts = checkup.disk.prose(file).texts.filter(({ line }) => !exported.has(line));
  const shouts = ownTexts.flatMap((piece) => matchesIn(piece, SHOUT));
  const lines = file.text.split("\n").filter((line) => line.trim() !== "").length;
  if (shouts.length < MIN_SHOUTS || shouts.length < lines / LINES_PER_SHOUT) return;
  checkup.report({
    rule: "emphasis",
    file: file.name,
    line: shouts[0].line,
    message: `${shouts.length} words such as MUST and NEVER in ${lines} lines`,
    remedy: "Give the reason in plain words, and keep capitals for one or two rules.",
  });
}
