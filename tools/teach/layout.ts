// Cuts a project's source tree into the parts from which subjects are put together. A folder that names a subject
// stays whole. Any other is opened, and each file in it becomes a part.

import { wordsOf } from "../../lib/formats/words.ts";
import { productOf } from "./product.ts";
import { findProjectTerms } from "./project-terms.ts";
import { type Role, roleOf, subjectHoldersIn } from "./roles.ts";
import { type Folder, type Source, sourcesIn } from "./sources.ts";
import { LAYERS, type ProjectTerms } from "./vocabulary.ts";

/** What a part can be to a subject. */
export type Standing =
  | "subject" // It is one as it stands.
  | "candidate" // It may become one, with others of its name.
  | "shared"; // It can only join one.

/** A whole folder, or one file. `parentPath` is the folder that it stands in. */
export type Part = { words: string[]; files: Source[]; standing: Standing; parentPath: string; folder?: Folder };

export type Layout = {
  /** The tree, with only the product in it. */
  root: Folder;
  terms: ProjectTerms;
  parts: Part[];
  /** Large folders that were opened, inner ones first. Each can stand as a subject if its parts make none. */
  fallbackFolders: Folder[];
  /** Large folders of examples, docs or the like, which are in no part. Each is one subject. */
  asides: Folder[];
};

/** A folder of this size may be a subject even where it stands among shared code, as `compat/wakatime/` does. */
const FILES_TO_STAND_OUT = 5;
/** So many files of one folder must begin alike for that word to be the project's prefix. */
const FILES_WITH_A_PREFIX = 8;
const PACKAGES_WITH_A_PREFIX = 2;

/** The word that most of the names begin with, if at least `fewest` do. */
function sharedFirstWord(names: string[][], fewest: number): string | undefined {
  const namesByFirstWord = Map.groupBy(names, (words): string | undefined => words[0]);
  for (const [word, alike] of namesByFirstWord) {
    if (alike.length >= fewest && alike.length > names.length / 2) return word;
  }
  return undefined;
}

/** Takes off the leading words that most of the names share, as in `acme-core` and `acme-billing`. */
function withoutSharedPrefix(names: string[][], fewest: number): string[][] {
  const prefix = sharedFirstWord(names, fewest);
  if (prefix === undefined) return names;
  const shortened = names.map((words) => words[0] === prefix ? words.slice(1) : words);
  return withoutSharedPrefix(shortened, fewest);
}

/** The words of each folder in `parent`. A package that has only the shared prefix for a name is the `main` one. */
function wordsByFolder(parent: Folder): Map<Folder, string[]> {
  const result = new Map(parent.folders.map((folder) => [folder, wordsOf(folder.name)]));
  const packages = parent.folders.filter((folder) => folder.isPackage);
  const fullNames = packages.map((folder) => wordsOf(folder.name));
  const shortNames = withoutSharedPrefix(fullNames, PACKAGES_WITH_A_PREFIX);
  for (const [index, folder] of packages.entries()) {
    const words = shortNames[index];
    result.set(folder, words.length > 0 ? words : ["main"]);
  }
  return result;
}

/** The standing of what is inside a folder that is opened. */
function standingInside(role: Role, outer: Standing): Standing {
  if (role === "holder") return "subject";
  if (role === "shared") return "shared";
  if (role === "layer" && outer === "subject") return "candidate";
  return outer;
}

/** Adds a part for each file that is directly in the folder. No file is a subject as it stands. */
function addLooseFiles(layout: Layout, folder: Folder, folderStanding: Standing): void {
  let names = folder.files.map((file) => file.words);
  // In a layer, a word that many files begin with is their subject. Elsewhere it is the project's prefix.
  if (folderStanding === "subject") names = withoutSharedPrefix(names, FILES_WITH_A_PREFIX);
  const standing = folderStanding === "shared" ? "shared" : "candidate";
  for (const [index, file] of folder.files.entries()) {
    layout.parts.push({ words: names[index], files: [file], standing, parentPath: folder.path });
  }
}

/** Adds a folder as one part. The `holders` in it are opened first, and their files are left out of it. */
function addWholeFolder(layout: Layout, part: Omit<Part, "files"> & { folder: Folder }, holders: Folder[]): void {
  for (const holder of holders) openFolder(layout, holder, "subject");
  const taken = new Set(holders.flatMap(sourcesIn));
  const files = sourcesIn(part.folder).filter((file) => !taken.has(file));
  if (files.length === 0) return;
  const standsOut = part.standing === "shared" && files.length >= FILES_TO_STAND_OUT;
  layout.parts.push({ ...part, files, standing: standsOut ? "candidate" : part.standing });
}

function openFolder(layout: Layout, parent: Folder, standing: Standing, isInPackagePath = false): void {
  addLooseFiles(layout, parent, standing);
  const { root, terms } = layout;
  const place = { root, terms, parent, isInLayer: standing !== "subject", isInPackagePath };
  for (const [folder, words] of wordsByFolder(parent)) {
    const role = roleOf(folder, words, place);
    if (role === "subject" || role === "declared subject") {
      const holders = role === "subject" ? subjectHoldersIn(folder) : [];
      addWholeFolder(layout, { words, standing, parentPath: parent.path, folder }, holders);
    } else {
      openFolder(layout, folder, standingInside(role, standing), role === "path step");
      const isLargeLayer = LAYERS.has(words) && folder.count > root.count / 3;
      if (role === "bulk" || isLargeLayer) layout.fallbackFolders.push(folder);
    }
  }
}

export function layoutOf(tree: Folder): Layout {
  const { root, asides } = productOf(tree);
  const layout: Layout = { root, terms: findProjectTerms(root), parts: [], fallbackFolders: [], asides };
  openFolder(layout, root, "subject");
  return layout;
}
