// Decides which subjects a project has, and what each is called. They come from its folders, from files whose names
// begin alike, and from the feature files that it has already.

import { basename } from "node:path";
import { slugOf, wordsOf } from "../../lib/formats/words.ts";
import type { Layout, Part } from "./layout.ts";
import { bytesIn, type Source } from "./sources.ts";
import { ENTRY_LAYERS, LEAD_WORDS, subjectWords } from "./vocabulary.ts";
import { firstWordKey, keyOf } from "./word-keys.ts";

/** A file of this size is a module in its own right. Where most files are smaller, so is the mark. */
const MODULE_BYTES = 6000;
const LEAST_MODULE_BYTES = 2000;
const FILES_TO_BE_A_SUBJECT = 3;
/** Names alone add subjects up to this total, or up to `LEAST_ROOM` more where the folders have filled it. */
const SUBJECTS_WANTED = 40;
const LEAST_ROOM = 12;

/** A part whose `words` are only those that say what it is about. `slug` is what it calls its subject, if it is one. */
export type NamedPart = Part & { slug: string };
export type SlugsByKey = Map<string, string>;

export function filesOf(parts: Part[]): Source[] {
  return parts.flatMap((part) => part.files);
}

function bytesOf(parts: Part[]): number {
  return bytesIn(filesOf(parts));
}

function moduleBytesFor(parts: Part[]): number {
  const sizes = filesOf(parts).map((file) => file.size).sort((a, b) => a - b);
  const median = sizes[Math.floor(sizes.length / 2)];
  return Math.min(MODULE_BYTES, Math.max(LEAST_MODULE_BYTES, median));
}

/** The key of the subject that a name begins with, or else of the first that it mentions. The longer name wins. */
export function mentionedKey(words: string[], slugs: SlugsByKey): string | undefined {
  for (let start = 0; start < words.length; start++) {
    for (let end = words.length; end > start; end--) {
      const key = keyOf(words.slice(start, end));
      if (slugs.has(key)) return key;
    }
  }
  return undefined;
}

/** The words that all the names begin with, in their shortest spelling. */
function commonWords(names: string[][]): string[] {
  let shortest = names[0];
  for (const words of names) {
    if (words.join("-").length < shortest.join("-").length) shortest = words;
  }
  const common: string[] = [];
  for (const [index, word] of shortest.entries()) {
    const isInEveryName = names.every((words) => keyOf([words[index] ?? ""]) === keyOf([word]));
    if (!isInEveryName) break;
    common.push(word);
  }
  // `order_by_date` and `order_by_name` are about `order`.
  while (common.length > 1 && LEAD_WORDS.hasWord(common.at(-1)!)) common.pop();
  return common;
}

/** Says whether parts whose names begin alike are enough for a subject. */
function areEnoughForASubject(parts: Part[], moduleBytes: number): boolean {
  const parentPaths = [...new Set(parts.map((part) => part.parentPath))];
  if (parentPaths.length > 1) return true;
  if (parentPaths.some((path) => ENTRY_LAYERS.hasName(basename(path)))) return true;
  return filesOf(parts).length >= FILES_TO_BE_A_SUBJECT || bytesOf(parts) >= moduleBytes;
}

/** The candidates, grouped by their first word. The groups with the most and the largest files come first. */
function candidateGroups(parts: Part[]): Part[][] {
  const candidates = parts.filter((part) => part.standing === "candidate" && part.words.length > 0);
  const groups = Map.groupBy(candidates, (part) => firstWordKey(part.words));
  const weighed = [...groups.values()].map((group) => {
    const weight = bytesOf(group) * Math.sqrt(filesOf(group).length);
    return { group, weight };
  });
  weighed.sort((a, b) => b.weight - a.weight);
  return weighed.map(({ group }) => group);
}

function addFolderSubjects(slugs: SlugsByKey, parts: NamedPart[]): void {
  for (const part of parts) {
    if (part.standing !== "subject") continue;
    const key = keyOf(part.words);
    if (key !== "" && !slugs.has(key)) slugs.set(key, part.slug);
  }
}

/** Adds the subjects that only names suggest, for as long as there is room. */
function addSuggestedSubjects(slugs: SlugsByKey, parts: NamedPart[]): void {
  const limit = Math.max(SUBJECTS_WANTED, slugs.size + LEAST_ROOM);
  const moduleBytes = moduleBytesFor(parts);
  for (const group of candidateGroups(parts)) {
    if (slugs.size >= limit) return;
    const unclaimed = group.filter((part) => !mentionedKey(part.words, slugs));
    if (!areEnoughForASubject(unclaimed, moduleBytes)) continue;
    const words = commonWords(unclaimed.map((part) => part.words));
    slugs.set(keyOf(words), words.join("-"));
  }
}

/** A feature file's spelling replaces any other, but for that of another feature file. */
function addTaughtSubjects(slugs: SlugsByKey, taughtSlugs: string[]): void {
  for (const slug of taughtSlugs) {
    const key = keyOf(wordsOf(slug));
    const present = slugs.get(key);
    const isSpelledByFeatureFile = present !== undefined && taughtSlugs.includes(present);
    if (!isSpelledByFeatureFile) slugs.set(key, slug);
  }
}

/** Packages that differ only in their role, as `Ordering.API` and `Ordering.Domain` do, share one name. */
export function nameParts({ parts, terms }: Layout): NamedPart[] {
  const packages = parts.filter((part) => part.folder?.isPackage);
  const packagesBySubject = Map.groupBy(packages, (part) => keyOf(subjectWords(part.words, terms)));

  function hasTwinPackage(part: Part, words: string[]): boolean {
    if (words.length === 0 || !part.folder?.isPackage) return false;
    return packagesBySubject.get(keyOf(words))!.length > 1;
  }

  return parts.map((part) => {
    const words = subjectWords(part.words, terms);
    const keepsFolderName = part.standing === "subject" && !hasTwinPackage(part, words);
    if (keepsFolderName) return { ...part, slug: slugOf(part.folder!.name) };
    return { ...part, words, slug: words.join("-") };
  });
}

/** The slug of every subject. `taughtSlugs` are those of the feature files. */
export function chooseSlugs(parts: NamedPart[], taughtSlugs: string[]): SlugsByKey {
  const slugs: SlugsByKey = new Map();
  addFolderSubjects(slugs, parts);
  addSuggestedSubjects(slugs, parts);
  // These come last, so that teaching one subject never makes room for another.
  addTaughtSubjects(slugs, taughtSlugs);
  return slugs;
}
