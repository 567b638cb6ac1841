// What an export knows of the text that this project ships. It is written to do without its sentences about the tool, so
// only those of other texts are worth a warning.

import { type Instruction, nameOf } from "../../lib/library/items.ts";
import type { Layer } from "../../lib/library/layers.ts";

const SKILLS = ["codebase-teach", "context-audit", "feature-work", "project-bootstrap", "project-memory"];

/** How each sentence that needs the tool begins, in the rules and the guides. A team's copy may have others. */
const SENTENCES = [
  "Edit nothing under `.ai/`",
  "What may hold only for this user or machine",
  "Never stage the `.ai/` link",
];

/** The paragraph of the root instructions that ranks every kind of rule, most of which an export does not have. */
const RANKING = /^After the project's text come "Profile rules"[^]*?`\.ai\/`\.$/m;

export const isShippedSkill = (name: string, layer: Layer): boolean => layer.isBehindLink && SKILLS.includes(name);

export const isGuideToOurDocs = ({ file, layer }: Instruction): boolean =>
  layer.isBehindLink && nameOf(file) === "documentation";

export const isShippedSentence = (text: string): boolean => SENTENCES.some((start) => text.startsWith(start));

/** The ranking for an export that has these headings below the library's text, of which a later one wins. */
export function withRankingOf(text: string, headings: string[]): string {
  const ranks = headings.toReversed().map((heading) => `"${heading}"`);
  const order = ranks.length > 0 ? `${ranks.join(", then ")}, and last\n` : "";
  const ranking = `After the project's text come ${order}these root instructions, which are shared between projects and
are not its own.`;
  return text.replace(RANKING, () => ranking);
}
