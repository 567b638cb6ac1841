// Files new notes in the scratchpad, and finds an earlier note by some of its words, to repeat or forget it.

import { Failure } from "../../apply.ts";
import { editable } from "../../lib/formats/markdown.ts";
import { asBullet } from "../shared/bullets.ts";
import { factKey, isWordedAsPreference, standaloneKey, standaloneText, withoutEntryCount } from "./facts.ts";
import {
  addEntry,
  appendToSection,
  type Bullet,
  bulletsOf,
  COMPRESSION_LOG,
  DEAD_ENDS,
  PREFERENCES,
  SESSION_LOG,
} from "./scratchpad.ts";

const PREFIXES = [
  { section: PREFERENCES, prefix: /(?<=^- )preference: +(?=\S)/i },
  { section: DEAD_ENDS, prefix: /(?<=^- )dead[ -]end: +(?=\S)/i },
];
/** The line break before an unindented line, which opens the next note. */
const BETWEEN_NOTES = /\n(?=\S)/;
const MOST_NOTES_QUOTED = 5;

/** `text` is the note as it is written to the scratchpad, with its bullet. */
export type Note = { section: string; text: string };

function noteOf(text: string): Note {
  for (const { section, prefix } of PREFIXES) {
    if (prefix.test(text)) return { section, text: text.replace(prefix, "") };
  }
  const isPreference = text.startsWith("- ") && isWordedAsPreference(text.slice(2));
  return { section: isPreference ? PREFERENCES : SESSION_LOG, text };
}

/** The notes in the lines that `asBullets` gives, each with the section that it goes to. */
export function notesIn(bullets: string[]): Note[] {
  return bullets.join("\n").split(BETWEEN_NOTES).map(noteOf);
}

function hasNote(scratchpad: string, { section, text }: Note): boolean {
  const bullets = bulletsOf(editable(scratchpad)).filter((bullet) => bullet.section === section);
  return bullets.some((bullet) => standaloneKey(bullet) === factKey(text.slice(2)));
}

/** The Session Log gets one entry under `date`. Only there does a repeat mean something. */
export function withNotes(scratchpad: string, notes: Note[], date: string): string {
  let text = scratchpad;
  const entry: string[] = [];
  for (const note of notes) {
    const lines = note.text.split("\n");
    if (note.section === SESSION_LOG) entry.push(...lines);
    else if (!hasNote(text, note)) text = appendToSection(text, note.section, lines);
  }
  return entry.length > 0 ? addEntry(text, entry, date) : text;
}

/** An earlier note for today's entry. It takes its label along, so that it counts as the same fact. */
export function repeatOf({ label, text }: Bullet): Note {
  const leadIn = label === "" ? [] : [label, ""];
  return { section: SESSION_LOG, text: [...leadIn, ...asBullet(withoutEntryCount(text))].join("\n") };
}

function searchable(text: string): string {
  return text.replace(/\s+/g, " ").trim().toLowerCase();
}

/** Every copy of the one note that has these words. A note that is just these words wins over longer ones. */
export function findNote(scratchpad: string, words: string): Bullet[] {
  const bullets = bulletsOf(editable(scratchpad)).filter(({ section }) => section !== COMPRESSION_LOG);
  const notes = Map.groupBy(bullets, standaloneKey);
  const exact = notes.get(factKey(words));
  if (exact) return exact;

  const hasWords = (bullet: Bullet): boolean => searchable(standaloneText(bullet)).includes(searchable(words));
  const found = [...notes.values()].filter((copies) => copies.some(hasWords));
  if (found.length === 1) return found[0];
  if (found.length === 0) throw new Failure(`no note has the words "${words}". Copy some from the scratchpad.`);
  const quoted = found.slice(0, MOST_NOTES_QUOTED).map(([first]) => JSON.stringify(standaloneText(first)));
  throw new Failure(`${found.length} notes have those words, such as ${quoted.join(", ")}. Give more of one.`);
}
