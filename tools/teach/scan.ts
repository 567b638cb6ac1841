// Finds a project's bounded contexts, and samples the source files of each. It lists the sources (sources.ts), cuts
// their tree into parts (layout.ts), gathers those into subjects (subjects.ts), keeps the list short
// (shortlist.ts), and picks files to read (sample.ts).

import { parse } from "node:path";
import type { Config, Plan } from "../../apply.ts";
import { slugOf } from "../../lib/formats/words.ts";
import { locateFolder } from "../shared/edit.ts";
import { FEATURE_FILE, FEATURES } from "../shared/feature-files.ts";
import { type Background, findBackground } from "./background.ts";
import { commitTimes } from "./git-files.ts";
import { layoutOf } from "./layout.ts";
import { largeFoldersLeftOut, type LeftOut, ownCodeIn } from "./product.ts";
import { type Sample, sampleOf } from "./sample.ts";
import { shortlistOf } from "./shortlist.ts";
import { type Folder, foldersIn, readSources, sourcesIn } from "./sources.ts";
import { filesOf } from "./subject-names.ts";
import { emptySubject, type Subject, subjectsOf } from "./subjects.ts";

/** A feature file keeps the folders of its name directly under these, whatever they hold. */
const SOURCE_ROOTS = ["src", "app", "features", "domain"];

/** `total` is the number of source files that the sample was taken from. */
export type Context = Sample & { slug: string; dirs: string[]; total: number; hasFeatureFile: boolean };

export type Scan = Background & {
  contexts: Context[];
  /** Those that are too small for the list. One joins `contexts` when it gets a feature file. */
  folded: Context[];
  leftOut: LeftOut[];
  /** The number of the product's source files. */
  sourceFiles: number;
  /** How many of those are in no context, listed or folded. */
  unassigned: number;
};

/** The paths of the feature files, by slug. */
export function featureFiles(plan: Plan): Map<string, string> {
  const folder = locateFolder(plan, FEATURES);
  const listing = plan.list(folder);
  const paths = new Map<string, string>();
  for (const name of [...listing.keys()].sort()) {
    if (!FEATURE_FILE.test(name) || listing.get(name) === "folder") continue;
    const slug = slugOf(parse(name).name);
    paths.set(slug, `${folder}/${name}`);
  }
  return paths;
}

/** The folders directly under `SOURCE_ROOTS`. */
function foldersUnderRoots(plan: Plan): { slug: string; path: string }[] {
  const roots = SOURCE_ROOTS.map((name) => plan.locate(name));
  const folders: { slug: string; path: string }[] = [];
  for (const root of roots) {
    const listing = plan.attempt(root, `${root} was skipped`, () => plan.list(root));
    if (!listing) continue;
    for (const [name, kind] of [...listing].sort()) {
      if (kind === "folder" && !name.startsWith(".")) folders.push({ slug: slugOf(name), path: `${root}/${name}` });
    }
  }
  return folders;
}

/** Gives a feature file's subject its folders under `SOURCE_ROOTS`; failing any, all the folders of its name. */
function withFoldersOfItsName(subject: Subject, foldersAnywhere: Folder[], pathsUnderRoots: string[]): Subject {
  const hasNoFolder = subject.dirs.length === 0 && pathsUnderRoots.length === 0;
  const folders = foldersAnywhere.filter((folder) => hasNoFolder || pathsUnderRoots.includes(folder.path));
  const dirs = new Set([...pathsUnderRoots, ...folders.map((folder) => folder.path), ...subject.dirs]);
  const files = new Set([...folders.map(ownCodeIn).flatMap(sourcesIn), ...subject.files]);
  return { ...subject, dirs: [...dirs], files: [...files] };
}

/** Makes sure that each feature file has a subject, with the folders that bear its name. */
function addTaughtFolders(subjects: Map<string, Subject>, taughtSlugs: string[], plan: Plan, tree: Folder): void {
  const foldersBySlug = Map.groupBy(foldersIn(tree), (folder) => slugOf(folder.name));
  const underRoots = foldersUnderRoots(plan);
  for (const slug of taughtSlugs) {
    const subject = subjects.get(slug) ?? emptySubject(slug);
    const foldersAnywhere = foldersBySlug.get(slug) ?? [];
    const pathsUnderRoots = underRoots.filter((folder) => folder.slug === slug).map((folder) => folder.path);
    subjects.set(slug, withFoldersOfItsName(subject, foldersAnywhere, pathsUnderRoots));
  }
}

export function scan(plan: Plan, config: Config, sampleSize: number): Scan {
  const { dir } = plan.project;
  const taughtSlugs = [...featureFiles(plan).keys()].filter((slug) => slug !== "");
  const { background, notes } = findBackground(plan, config);

  const tree = readSources(dir);
  const layout = layoutOf(tree);
  const subjectsBySlug = subjectsOf(layout, taughtSlugs);
  addTaughtFolders(subjectsBySlug, taughtSlugs, plan, tree);
  const subjects = [...subjectsBySlug.values()];
  const { listed, folded } = shortlistOf(subjects, taughtSlugs);

  const assigned = new Set(subjects.flatMap((subject) => subject.files));
  const times = assigned.size > 0 ? commitTimes(dir) : new Map<string, number>();

  function contextOf(subject: Subject): Context {
    const { slug, dirs } = subject;
    const { files, skipped } = sampleOf(subject, dir, times, sampleSize);
    return { slug, dirs, files, skipped, total: subject.files.length, hasFeatureFile: taughtSlugs.includes(slug) };
  }

  const productFiles = [...filesOf(layout.parts), ...layout.asides.flatMap(sourcesIn)];
  const warnings = plan.warnings.map((warning) => warning.message);
  return {
    contexts: listed.map(contextOf),
    folded: folded.map(contextOf),
    leftOut: largeFoldersLeftOut(tree, new Set([...productFiles, ...assigned])),
    sourceFiles: productFiles.length,
    unassigned: productFiles.filter((file) => !assigned.has(file)).length,
    background,
    notes: [...notes, ...warnings],
  };
}
