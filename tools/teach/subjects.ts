// Gathers a layout's parts into subjects: `models/order.rb` and `controllers/orders_controller.rb` make one.

import { basename } from "node:path";
import type { Layout, Part } from "./layout.ts";
import { isEntryLayer, isLeadWord, keyOf, slugOf, subjectWords, wordsOf } from "./names.ts";
import { type Source, sourcesIn } from "./sources.ts";

/** A file of this size is a module in its own right. Where most files are smaller, so is the mark. */
const MODULE_BYTES = 6000;
const LEAST_MODULE_BYTES = 2000;
const FILES_TO_BE_A_SUBJECT = 3;
/** Names alone add subjects up to this total, or up to `LEAST_ROOM` where the folders have filled it. */
const SUBJECTS_WANTED = 40;
const LEAST_ROOM = 12;

/** `central` has the files that bear the subject's very name. */
export type Subject = { slug: string; dirs: string[]; files: Source[]; central: Source[] };

/** `slug` is what the part calls its subject, if it is one. */
type Named = Part & { key: string; slug: string };

const filesOf = (parts: Part[]): Source[] => parts.flatMap(({ files }) => files);
const bytesOf = (parts: Part[]): number => filesOf(parts).reduce((sum, { size }) => sum + size, 0);

const medianSize = (files: Source[]): number => files.map(({ size }) => size).sort((a, b) => a - b)[files.length >> 1];

/** The known subject that a name begins with, or else the first that it mentions. The longer name wins. */
function mentioned(words: string[], known: Map<string, string>): string | undefined {
  for (let start = 0; start < words.length; start++) {
    for (let end = words.length; end > start; end--) {
      const key = keyOf(words.slice(start, end));
      if (known.has(key)) return key;
    }
  }
}

/** The words that all the names begin with, in their shortest spelling. */
function commonWords(names: string[][]): string[] {
  const shortest = names.reduce((a, b) => b.join().length < a.join().length ? b : a);
  const differsAt = shortest.findIndex((word, i) => names.some((words) => keyOf([words[i] ?? ""]) !== keyOf([word])));
  const common = shortest.slice(0, differsAt < 0 ? undefined : differsAt);
  // `order_by_date` and `order_by_name` are about `order`.
  while (common.length > 1 && isLeadWord(common.at(-1)!)) common.pop();
  return common;
}

/** Says whether parts whose names begin alike are enough for a subject. */
function makeASubject(parts: Part[], moduleBytes: number): boolean {
  const places = [...new Set(parts.map(({ place }) => place))];
  return places.length > 1 || places.some((place) => isEntryLayer(...wordsOf(basename(place)))) ||
    filesOf(parts).length >= FILES_TO_BE_A_SUBJECT || bytesOf(parts) >= moduleBytes;
}

/** Adds to `slugs` the subjects that only names suggest, the largest first. */
function addSuggested(parts: Named[], slugs: Map<string, string>): void {
  const most = Math.max(SUBJECTS_WANTED, slugs.size + LEAST_ROOM);
  const candidates = parts.filter(({ standing, words }) => standing === "candidate" && words.length > 0);
  const groups = [...Map.groupBy(candidates, ({ words }) => keyOf(words.slice(0, 1))).values()]
    .map((group) => ({ group, weight: bytesOf(group) * Math.sqrt(filesOf(group).length) }))
    .sort((a, b) => b.weight - a.weight);
  const moduleBytes = Math.min(MODULE_BYTES, Math.max(LEAST_MODULE_BYTES, medianSize(filesOf(parts))));
  for (const { group } of groups) {
    if (slugs.size >= most) return;
    const free = group.filter(({ words }) => !mentioned(words, slugs));
    if (!makeASubject(free, moduleBytes)) continue;
    const words = commonWords(free.map(({ words }) => words));
    slugs.set(keyOf(words), words.join("-"));
  }
}

/** Packages that differ only in their role, as `Ordering.API` and `Ordering.Domain` do, share one name. */
function withNames({ parts, things }: Layout): Named[] {
  const packages = Map.groupBy(
    parts.filter(({ folder }) => folder?.isPackage),
    ({ words }) => keyOf(subjectWords(words, things)),
  );
  return parts.map((part) => {
    const short = subjectWords(part.words, things);
    const hasTwin = short.length > 0 && part.folder?.isPackage && packages.get(keyOf(short))!.length > 1;
    const keepsName = part.standing === "own" && !hasTwin;
    const words = keepsName ? part.words : short;
    const slug = keepsName ? slugOf(part.folder!.name) : short.join("-");
    const { files, standing, place, folder } = part;
    return { words, key: keyOf(words), slug, files, standing, place, folder };
  });
}

/** The slug of every subject, by its key. */
function slugsOf(named: Named[], taught: string[]): Map<string, string> {
  const slugs = new Map<string, string>();
  for (const { key, slug, standing } of named) {
    if (standing === "own" && key && !slugs.has(key)) slugs.set(key, slug);
  }
  addSuggested(named, slugs);
  // These come last, so that teaching one subject never makes room for another.
  for (const slug of taught) {
    const key = keyOf(wordsOf(slug));
    if (!taught.includes(slugs.get(key)!)) slugs.set(key, slug);
  }
  return slugs;
}

/** `taught` has the slugs of the feature files. Each stays a subject, and keeps its spelling. */
export function subjectsOf(layout: Layout, taught: string[]): Subject[] {
  const { parts, opened } = layout;
  const named = withNames(layout);
  const slugs = slugsOf(named, taught);
  const subjects = new Map<string, Subject>();
  const add = (slug: string, dir: string, files: Source[], isCentral = false): void => {
    if (!subjects.has(slug)) subjects.set(slug, { slug, dirs: [], files: [], central: [] });
    const subject = subjects.get(slug)!;
    subject.dirs.push(dir || ".");
    for (const file of files) subject.files.push(file);
    if (isCentral) subject.central.push(files[0]);
  };
  const left = new Set<Source>();
  for (const { words, key, folder, place, files } of named) {
    const found = mentioned(words, slugs);
    if (found) add(slugs.get(found)!, folder?.path ?? place, files, !folder && found === key);
    else for (const file of files) left.add(file);
  }

  // Opening a folder was no use if most of it found no subject.
  const total = filesOf(parts).length;
  for (const folder of opened) {
    const rest = sourcesIn(folder).filter((file) => left.has(file));
    if (rest.length <= folder.count / 2 || rest.length < total / 10 || !slugOf(folder.name)) continue;
    add(slugOf(folder.name), folder.path, rest);
    for (const file of rest) left.delete(file);
  }
  return [...subjects.values()].map((subject) => ({ ...subject, dirs: [...new Set(subject.dirs)] }));
}
