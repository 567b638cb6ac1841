// Gathers a project's source files into subjects: `models/order.rb` and `controllers/orders_controller.rb` make one.
// The user knows a subject as a bounded context.

import { slugOf } from "../../lib/formats/words.ts";
import type { Layout } from "./layout.ts";
import { type Source, sourcesIn } from "./sources.ts";
import { chooseSlugs, filesOf, mentionedKey, nameParts } from "./subject-names.ts";
import { keyOf } from "./word-keys.ts";

/** `namesakes` has the files that bear the subject's very name. */
export type Subject = { slug: string; dirs: string[]; files: Source[]; namesakes: Source[] };
type SubjectsBySlug = Map<string, Subject>;

export function emptySubject(slug: string): Subject {
  return { slug, dirs: [], files: [], namesakes: [] };
}

/** Adds files from the folder `dir` to a subject, which is made if it is new. */
function addFiles(subjects: SubjectsBySlug, slug: string, dir: string, files: Source[]): Subject {
  const subject = subjects.get(slug) ?? emptySubject(slug);
  subjects.set(slug, subject);
  subject.dirs.push(dir === "" ? "." : dir);
  for (const file of files) subject.files.push(file);
  return subject;
}

/** Opening a folder was no use if most of it found no subject. What is left of it then makes one. */
function addFallbackSubjects(subjects: SubjectsBySlug, layout: Layout, unassigned: Set<Source>): void {
  const projectFileCount = filesOf(layout.parts).length;
  for (const folder of layout.fallbackFolders) {
    const slug = slugOf(folder.name);
    const rest = sourcesIn(folder).filter((file) => unassigned.has(file));
    const isMostOfFolder = rest.length > folder.count / 2;
    const isTenthOfProject = rest.length >= projectFileCount / 10;
    if (slug === "" || !isMostOfFolder || !isTenthOfProject) continue;
    addFiles(subjects, slug, folder.path, rest);
    for (const file of rest) unassigned.delete(file);
  }
}

/** `taughtSlugs` are those of the feature files. Each stays a subject, and keeps its spelling. */
export function subjectsOf(layout: Layout, taughtSlugs: string[]): SubjectsBySlug {
  const parts = nameParts(layout);
  const slugs = chooseSlugs(parts, taughtSlugs);
  const subjects: SubjectsBySlug = new Map();
  const unassigned = new Set<Source>();
  for (const part of parts) {
    const key = mentionedKey(part.words, slugs);
    if (!key) {
      for (const file of part.files) unassigned.add(file);
      continue;
    }
    const dir = part.folder?.path ?? part.parentPath;
    const subject = addFiles(subjects, slugs.get(key)!, dir, part.files);
    const isNamesakeFile = part.folder === undefined && key === keyOf(part.words);
    if (isNamesakeFile) subject.namesakes.push(part.files[0]);
  }
  addFallbackSubjects(subjects, layout, unassigned);
  for (const aside of layout.asides) addFiles(subjects, slugOf(aside.name), aside.path, sourcesIn(aside));
  for (const subject of subjects.values()) subject.dirs = [...new Set(subject.dirs)];
  return subjects;
}
