// Cuts the source tree into parts. A folder that names a subject stays whole; any other is opened.

import { isLayer, wordsOf } from "./names.ts";
import { productOf } from "./product.ts";
import { type Role, roleOf, subjectHolders } from "./roles.ts";
import { type Folder, type Source, sourcesIn } from "./sources.ts";
import { thingsIn } from "./things.ts";

/** `own` is a context as it stands, `candidate` may become one with others of its name, and `shared` can only join. */
export type Standing = "own" | "candidate" | "shared";

/** A whole folder, or one file. `place` is the folder that it stands in. */
export type Part = { words: string[]; files: Source[]; standing: Standing; place: string; folder?: Folder };

/**
 * `opened` has the folders that could stand as a context if their parts make none, inner ones first.
 * `things` is as for `isGeneric`.
 */
export type Layout = { parts: Part[]; opened: Folder[]; things: Set<string> };

/** A folder of this size may be a subject even where it stands among shared code, as `compat/wakatime/` does. */
const FILES_TO_STAND_OUT = 5;
/** So many files of one folder must begin alike for that word to be the project's prefix. */
const FILES_WITH_A_PREFIX = 8;

/** Takes off the leading words that most of the names share, as in `acme-core` and `acme-billing`. */
function withoutSharedPrefix(names: string[][], least: number): string[][] {
  const groups = Map.groupBy(names.filter((words) => words.length > 0), ([first]) => first);
  const [prefix] = [...groups].find(([, same]) => same.length >= least && same.length > names.length / 2) ?? [];
  if (!prefix) return names;
  return withoutSharedPrefix(names.map((words) => words[0] === prefix ? words.slice(1) : words), least);
}

/** The words of each folder in `parent`. A package that has only the shared prefix for a name is the `main` one. */
function folderWords(parent: Folder): Map<Folder, string[]> {
  const packages = parent.folders.filter(({ isPackage }) => isPackage);
  const short = withoutSharedPrefix(packages.map(({ name }) => wordsOf(name)), 2);
  const words = new Map(parent.folders.map((folder) => [folder, wordsOf(folder.name)]));
  packages.forEach((folder, i) => words.set(folder, short[i].length > 0 ? short[i] : ["main"]));
  return words;
}

/** The standing of what is inside a folder that is opened. */
function standingInside(role: Role, outer: Standing): Standing {
  if (role === "holder") return "own";
  if (role === "shared") return "shared";
  return role === "layer" && outer === "own" ? "candidate" : outer;
}

export function layoutOf(tree: Folder): Layout {
  const root = productOf(tree);
  const things = thingsIn(root);
  const parts: Part[] = [];
  const opened: Folder[] = [];

  function addFiles({ files, path }: Folder, standing: Standing): void {
    // In a layer, a word that many files begin with is their subject. Elsewhere it is the project's prefix.
    const whole = files.map(({ words }) => words);
    const names = standing === "own" ? withoutSharedPrefix(whole, FILES_WITH_A_PREFIX) : whole;
    const loose = standingInside("layer", standing);
    files.forEach((file, i) => parts.push({ words: names[i], files: [file], standing: loose, place: path }));
  }

  function open(parent: Folder, standing: Standing, isInPackagePath = false): void {
    addFiles(parent, standing);
    const place = { root, things, parent, isInLayer: standing !== "own", isInPackagePath };
    for (const [folder, words] of folderWords(parent)) {
      const role = roleOf(folder, words, place);
      if (role === "subject" || role === "declared") {
        const holders = role === "subject" ? subjectHolders(folder) : [];
        for (const holder of holders) open(holder, "own");
        const taken = new Set(holders.flatMap(sourcesIn));
        const files = sourcesIn(folder).filter((file) => !taken.has(file));
        const standsOut = standing === "shared" && files.length >= FILES_TO_STAND_OUT;
        parts.push({ words, files, standing: standsOut ? "candidate" : standing, place: parent.path, folder });
      } else {
        open(folder, standingInside(role, standing), role === "path");
        if (role === "bulk" || (isLayer(...words) && folder.count > root.count / 3)) opened.push(folder);
      }
    }
  }

  open(root, "own");
  return { parts: parts.filter(({ files }) => files.length > 0), opened, things };
}
