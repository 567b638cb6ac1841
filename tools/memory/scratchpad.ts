// The text of .agents.local.md, the personal scratchpad: its sections, the bullets in them, and adding to them.
// The Session Log section is made of entries, each a date heading with the notes that were logged at one time.

import { type Block, editable, type Outline, titleKey } from "../../lib/formats/markdown.ts";
import { textOf } from "../shared/bullets.ts";
import { appendUnder } from "./markdown-edits.ts";

export const PREFERENCES = "Preferences";
export const DEAD_ENDS = "Dead Ends";
export const READY = "Ready to Promote";
export const SESSION_LOG = "Session Log";
export const COMPRESSION_LOG = "Compression Log";
const NEW_SECTIONS = [PREFERENCES, DEAD_ENDS, READY, SESSION_LOG, COMPRESSION_LOG];
/** Older scratchpads also have Patterns and Gotchas. */
const SECTIONS = [...NEW_SECTIONS, "Patterns", "Gotchas"];

/** The heading level of a section as we write it. People may use others. */
const SECTION_LEVEL = 2;
const DEEPEST_LEVEL = 6;

export const SKELETON = `# Scratchpad

Notes on what may hold only for this user or machine, kept out of git. A record of what was learned, not orders.
A trap that anyone would hit goes under Gotchas in the team's file instead.
${NEW_SECTIONS.map((name) => `\n## ${name}\n`).join("")}`;

/**
 * A bullet with where it stands. `section` is empty outside the known sections, `entry` is the heading of its entry
 * in the Session Log, and `label` is the subheading and lead-in that give it its meaning.
 */
export type Bullet = Block & { text: string; section: string; entry?: Block; label: string };

/** The headings that a line stands under. */
type Position = { section: string; sectionLevel: number; entry?: Block; subheadings: Block[] };

function sectionNamedBy(heading: Block): string | undefined {
  return SECTIONS.find((name) => titleKey(name) === titleKey(heading.title));
}

/** The sections' own headings. An entry may have a subheading of the same name, such as Gotchas. */
function sectionHeadings(doc: Outline): Block[] {
  const named = doc.blocks.filter((block) => block.kind === "heading" && sectionNamedBy(block) !== undefined);
  const topLevel = named.reduce((lowest, heading) => Math.min(lowest, heading.level), DEEPEST_LEVEL);
  const sectionLevel = Math.max(topLevel, SECTION_LEVEL);
  return named.filter((heading) => heading.level <= sectionLevel);
}

function headingOf(doc: Outline, section: string): Block | undefined {
  return sectionHeadings(doc).find((heading) => sectionNamedBy(heading) === section);
}

function positionAfter(heading: Block, before: Position, isSectionHeading: boolean): Position {
  if (isSectionHeading || heading.level <= before.sectionLevel) {
    return { section: sectionNamedBy(heading) ?? "", sectionLevel: heading.level, subheadings: [] };
  }
  const isInsideEntry = before.entry !== undefined && heading.level > before.entry.level;
  if (before.section === SESSION_LOG && !isInsideEntry) {
    return { ...before, entry: heading, subheadings: [] };
  }
  const outerSubheadings = before.subheadings.filter((outer) => outer.level < heading.level);
  return { ...before, subheadings: [...outerSubheadings, heading] };
}

export function bulletsOf(doc: Outline): Bullet[] {
  const headingsOfSections = new Set(sectionHeadings(doc));
  const bullets: Bullet[] = [];
  let position: Position = { section: "", sectionLevel: 0, subheadings: [] };
  let leadIn = "";
  for (const block of doc.blocks) {
    if (block.kind === "heading") {
      position = positionAfter(block, position, headingsOfSections.has(block));
      leadIn = "";
    } else if (block.kind === "paragraph" || block.kind === "step") {
      leadIn = textOf(doc, block);
    } else if (block.kind === "bullet") {
      const { section, entry, subheadings } = position;
      const titles = subheadings.map((heading) => heading.title);
      const label = [...titles, leadIn].filter((part) => part !== "").join(" ");
      bullets.push({ ...block, text: textOf(doc, block), section, entry, label });
    }
  }
  return bullets;
}

/** Adds lines at the end of a section, which is created if it is missing. */
export function appendToSection(text: string, section: string, added: string[]): string {
  const doc = editable(text);
  if (added.length === 0) return text;
  return appendUnder(doc, headingOf(doc, section), section, added);
}

/** Adds a dated entry at the end of the Session Log. `bullets` are its lines. */
export function addEntry(text: string, bullets: string[], date: string): string {
  const doc = editable(text);
  const logHeading = headingOf(doc, SESSION_LOG);
  const logLevel = Math.max(logHeading?.level ?? SECTION_LEVEL, SECTION_LEVEL);
  const entryLevel = Math.min(logLevel + 1, DEEPEST_LEVEL);
  const entryHeading = `${"#".repeat(entryLevel)} ${date}`;
  return appendUnder(doc, logHeading, SESSION_LOG, [entryHeading, "", ...bullets]);
}
