// Tells which of the scratchpad's bullets state the same fact, counts the days on which it was logged, and takes it out.

import { type Block, type Outline, outline } from "../../lib/formats/markdown.ts";
import { asLeadIn } from "../shared/bullets.ts";
import { withoutBlocks } from "./markdown-edits.ts";
import { type Bullet, bulletsOf, COMPRESSION_LOG, PREFERENCES, SESSION_LOG } from "./scratchpad.ts";

/** A fact that was logged on so many days is ready to be shared with the team. */
export const DAYS_TO_BE_READY = 3;

/** The comment at the end of a line in which `compress` records on how many days a merged bullet was logged. */
const ENTRY_COUNT = / <!-- seen in (\d+) entries -->$/m;
/** A code span, whose backticks are the first group, or else a run of white space. */
const CODE_OR_SPACE = /(`+).*?\1|\s+/g;
/** A full stop after a word. The dots of `cd ..` have a meaning. */
const FINAL_STOP = /(?<=\p{L}{2})\.$/u;
/** The capital of an ordinary first word. Those of `HTTP` have a meaning. */
const OPENING_CAPITAL = /^\p{Lu}(?=\p{Ll}+ )/u;
const DATE = /^\d{4}-\d\d-\d\d$/;
const OPENING_DATE = /^\d{4}-\d\d-\d\d/;
/** "Prefer pnpm" is none: that may be a rule for everyone. */
const PREFERENCE_WORDING = /^(preferences?:|I prefer\b|((the )?user )?prefers\b)/i;

export const hasEntryCount = (text: string): boolean => ENTRY_COUNT.test(text);
export const withoutEntryCount = (text: string): string => text.replace(ENTRY_COUNT, "");
export const withEntryCount = (line: string, entries: number): string => `${line} <!-- seen in ${entries} entries -->`;

/** Equal for two texts that differ only in spacing outside code, a capital to open or a stop to close. */
export function factKey(text: string): string {
  const fact = withoutEntryCount(text).trim();
  if (fact.includes("\n")) return fact;
  return fact
    .replace(CODE_OR_SPACE, (match, backticks) => backticks ? match : " ")
    .replace(FINAL_STOP, "")
    .replace(OPENING_CAPITAL, (capital) => capital.toLowerCase());
}

/** The bullet as it must read away from its place: "retry" under "Failed:" is not the fact "retry". */
export function standaloneText({ label, text }: Bullet): string {
  const fact = withoutEntryCount(text);
  return label ? `${asLeadIn(label)} ${fact}` : fact;
}

export function standaloneKey(bullet: Bullet): string {
  return factKey(standaloneText(bullet));
}

/** An entry that someone has headed with no date counts as a day of its own. */
function dayOf({ entry }: Bullet): string | Block | undefined {
  return entry?.title.match(OPENING_DATE)?.[0] ?? entry;
}

/** On how many days a fact was logged. One conversation may log it many times, and that shows nothing. */
export function countDays(copies: Bullet[]): number {
  if (copies[0].section !== SESSION_LOG) return 0;
  let total = 0;
  for (const copiesOfDay of Map.groupBy(copies, dayOf).values()) {
    let highest = 1;
    for (const copy of copiesOfDay) {
      const recorded = copy.text.match(ENTRY_COUNT);
      if (recorded) highest = Math.max(highest, Number(recorded[1]));
    }
    total += highest;
  }
  return total;
}

export const isWordedAsPreference = (text: string): boolean => PREFERENCE_WORDING.test(text);

/** Tells a personal preference, which is never ready for the team, wherever in the scratchpad it stands. */
export function preferenceTest(doc: Outline): (bullet: Bullet) => boolean {
  const filed = new Set(bulletsOf(doc).filter(({ section }) => section === PREFERENCES).map(standaloneKey));
  return (bullet) => filed.has(standaloneKey(bullet)) || isWordedAsPreference(standaloneText(bullet));
}

/** Whether a bullet can move from the Session Log to Ready to Promote. */
export function isMovable({ section, label, text }: Bullet): boolean {
  if (section !== SESSION_LOG) return false;
  // A label can't be put before a nested block without changing what the block is.
  return label === "" || !text.includes("\n");
}

function statesFact({ section, text }: Bullet): boolean {
  return section !== "" && section !== COMPRESSION_LOG && text.trim() !== "";
}

/** The copies of each fact in each section. */
export function groupByFact(doc: Outline): Bullet[][] {
  const bullets = bulletsOf(doc).filter(statesFact);
  const groups = Map.groupBy(bullets, ({ section, label, text }) => JSON.stringify([section, label, factKey(text)]));
  return [...groups.values()];
}

/** The copies of each fact that the Session Log has often enough for it to be ready. */
export function recurringFacts(doc: Outline): Bullet[][] {
  return groupByFact(doc).filter((copies) => isMovable(copies[0]) && countDays(copies) >= DAYS_TO_BE_READY);
}

function hasNothingUnder(lines: string[], heading: Block, next: Block | undefined): boolean {
  const nextEndsSection = !next || (next.kind === "heading" && next.level <= heading.level);
  if (!nextEndsSection) return false;
  // A link's definition is text, but no block.
  const textBetween = lines.slice(heading.end, next?.start).join("");
  return textBetween.trim() === "";
}

/** The text without `bullets`, and without the date headings that this leaves with nothing under them. */
export function withoutBullets(lines: string[], bullets: Bullet[]): string {
  const touchedDates = new Set<string>();
  for (const { entry } of bullets) {
    if (entry && DATE.test(entry.title)) touchedDates.add(entry.title);
  }
  const rest = outline(withoutBlocks(lines, bullets));
  const emptiedHeadings = rest.blocks.filter((block, index) => {
    const isTouched = block.kind === "heading" && touchedDates.has(block.title);
    return isTouched && hasNothingUnder(rest.lines, block, rest.blocks[index + 1]);
  });
  return withoutBlocks(rest.lines, emptiedHeadings);
}
