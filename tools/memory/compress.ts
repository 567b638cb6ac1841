// Merges the scratchpad's repeated bullets, and moves those that keep coming back to Ready to Promote.

import { editable } from "../../lib/formats/markdown.ts";
import { asBullet } from "../shared/bullets.ts";
import { plural } from "../shared/plural.ts";
import {
  countDays,
  DAYS_TO_BE_READY,
  factKey,
  groupByFact,
  isMovable,
  preferenceTest,
  standaloneKey,
  standaloneText,
  withEntryCount,
  withoutBullets,
  withoutEntryCount,
} from "./facts.ts";
import { appendToSection, type Bullet, COMPRESSION_LOG, READY, SESSION_LOG } from "./scratchpad.ts";

/** A line's text, and its line ending. The spaces between the two are in neither group. */
const TEXT_AND_ENDING = /^(.*?)[ \t]*([\r\n]*)$/s;

/** The new text, the number of bullets that were merged into others, and the facts that became ready. */
export type Compressed = { text: string; merged: number; ready: string[] };

function lineWithEntryCount(line: string, entries: number): string {
  const [, text, ending] = line.match(TEXT_AND_ENDING)!;
  return withEntryCount(withoutEntryCount(text), entries) + ending;
}

function mergeOnce(text: string): Compressed {
  const doc = editable(text);
  const facts = groupByFact(doc);
  const isPreference = preferenceTest(doc);
  const listedFacts = facts.filter((copies) => copies[0].section === READY);
  const listedKeys = new Set(listedFacts.map((copies) => standaloneKey(copies[0])));

  const lines = [...doc.lines];
  const removed: Bullet[] = [];
  const ready: string[] = [];
  const bulletsToList: string[] = [];
  for (const copies of facts) {
    // In the log the latest copy stays, so that a further one on its day is not taken for a new day.
    const [kept, ...repeats] = copies[0].section === SESSION_LOG ? copies.toReversed() : copies;
    const fact = standaloneText(copies[0]);
    const key = factKey(fact);
    const days = countDays(copies);
    const isListed = listedKeys.has(key);
    const leavesLog = isMovable(kept) && !isPreference(kept) && (isListed || days >= DAYS_TO_BE_READY);

    for (const repeat of repeats) removed.push(repeat);
    if (!leavesLog) {
      const needsCount = days > 1 && repeats.length > 0 && !doc.codeLines.has(kept.start);
      if (needsCount) lines[kept.start] = lineWithEntryCount(lines[kept.start], days);
      continue;
    }
    removed.push(kept);
    if (isListed) continue;
    listedKeys.add(key);
    ready.push(fact);
    bulletsToList.push(fact.includes("\n") ? fact : withEntryCount(fact, days));
  }
  if (removed.length === 0) return { text, merged: 0, ready };

  const shortened = withoutBullets(lines, removed);
  return {
    text: appendToSection(shortened, READY, bulletsToList.flatMap(asBullet)),
    merged: removed.length - ready.length,
    ready,
  };
}

/** Compresses a scratchpad, and notes that under `date` in its Compression Log if anything changed. */
export function compress(original: string, date: string): Compressed {
  let text = original;
  let merged = 0;
  let ready: string[] = [];
  // A moved bullet can meet a twin in its new place, so this goes on until nothing changes.
  while (true) {
    const pass = mergeOnce(text);
    if (pass.text === text) break;
    text = pass.text;
    merged += pass.merged;
    ready = ready.concat(pass.ready);
  }
  if (text === original) return { text, merged, ready };

  const note = `- ${date}: merged ${plural(merged, "repeated bullet")}; ${ready.length} became ready to promote`;
  return { text: appendToSection(text, COMPRESSION_LOG, [note]), merged, ready };
}
