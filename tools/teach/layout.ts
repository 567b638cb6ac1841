// Cuts the source tree into parts. A folder that names a subject stays whole; any other is opened.

import {
  holdsSubjects,
  isFiller,
  isFrameworkLayer,
  isGeneric,
  isLayer,
  isShared,
  isWrapper,
  keyOf,
  mayBeThing,
  wordsOf,
} from "./names.ts";
import { productOf } from "./product.ts";
import { type Folder, type Source, sourcesIn } from "./sources.ts";

/** `own` is a context as it stands, `candidate` may become one with others of its name, and `shared` can only join. */
export type Standing = "own" | "candidate" | "shared";

/** A whole folder, or one file. `place` is the folder that it stands in. */
export type Part = { words: string[]; files: Source[]; standing: Standing; place: string; folder?: Folder };

/**
 * `opened` has the folders that could stand as a context if their parts make none, inner ones first.
 * `things` is as for `isGeneric`.
 */
export type Layout = { parts: Part[]; opened: Folder[]; things: Set<string> };

/** A `subject` stays whole but for any `features/` in it, one `declared` by such a folder stays whole, and the rest are opened. */
type Role = "subject" | "declared" | "holder" | "path" | "wrapper" | "layer" | "shared" | "bulk";

/** A route's group or parameter, as in `(shop)` and `[id]`. */
const ROUTE_SEGMENT = /^[([].*[)\]]$/;
/** What a library may be about. A large file of such a name is no mere role. */
const LIBRARY_CLASS = /^(client|server|request|response|command|task|query)$/;
const LARGE_FILE_BYTES = 10_000;
const JVM_ROOT = /(^|\/)src\/\w*main\/(java|kotlin|scala)$/i;
const NAMESPACE_ROOT = /^(com|org|net|io)$/;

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

const fileWords = ({ name }: Source): string[] => wordsOf(name.split(".")[0]);

const isModels = ({ name }: Folder): boolean => /^(models?|entit(y|ies))$/i.test(name);

/** The keys of words such as `task` and `project` that have a model, a controller or a service of their own. */
function thingsIn(folder: Folder): string[] {
  const own = folder.files.flatMap(({ name, size }) => {
    const [first = "", ...rest] = wordsOf(name).slice(0, -1);
    const isThing = rest.length === 0
      ? isModels(folder) || (LIBRARY_CLASS.test(first) && size >= LARGE_FILE_BYTES)
      : /^(controller|service|entity|model)$/.test(rest.join());
    return isThing && mayBeThing(first) ? keyOf([first]) : [];
  });
  return [...own, ...folder.folders.flatMap(thingsIn)];
}

/** A layer beside the models: the framework's, or one such as `Reports/` that is full of `…Report` files. */
function isAppLayer(folder: Folder, parent: Folder): boolean {
  if (!parent.folders.some(isModels)) return false;
  if (parent.name === "app" && isFrameworkLayer(...wordsOf(folder.name))) return true;
  const key = keyOf(wordsOf(folder.name));
  const named = folder.files.filter((file) => fileWords(file).length > 1 && keyOf(fileWords(file).slice(-1)) === key);
  return named.length > folder.count / 2;
}

/** A `domain/` may be one subject's own layer, or hold layers. `modules/` and `features/` hold only subjects. */
const isDomain = ({ name }: Folder): boolean => /^domain$/i.test(name);

/** The `modules/`, `Features/` or `domain/` folders at any depth of `folder` that have subjects in them. */
function subjectHolders(folder: Folder): Folder[] {
  return folder.folders.flatMap((inner) => {
    const subjects = holdsSubjects(...wordsOf(inner.name))
      ? inner.folders.filter(({ name }) => !isGeneric(wordsOf(name)))
      : [];
    return subjects.length > (isDomain(inner) ? 1 : 0) ? [inner] : subjectHolders(inner);
  });
}

export function layoutOf(tree: Folder): Layout {
  const root = productOf(tree);
  const { parts, opened, things }: Layout = { parts: [], opened: [], things: new Set(thingsIn(root)) };

  /** Too much of the project to be one subject of it. */
  function isBulk({ count, files }: Folder, isDeclared: boolean): boolean {
    const share = count / root.count;
    if (isDeclared) return share > 0.6 && count >= 100;
    const isPython = files.some(({ name }) => name.endsWith(".py"));
    return share >= 0.75 || (share > 0.5 && (count >= 25 || isPython)) || (share > 0.3 && count >= 50);
  }

  /** `inPackagePath` holds from a Java or Kotlin source root down to the first package that branches. */
  function roleOf(folder: Folder, words: string[], parent: Folder, standing: Standing, inPackagePath: boolean): Role {
    const isOnlyChild = parent.files.length === 0 && parent.folders.length === 1;
    const isNamespace = NAMESPACE_ROOT.test(folder.name) && folder.files.length === 0;
    if (JVM_ROOT.test(folder.path) || isNamespace) return "path";
    if (isOnlyChild && (inPackagePath || parent.name === "include")) return "path";
    const key = keyOf(words);
    const isThing = things.has(key) &&
      (standing !== "own" || folder.files.some((file) => keyOf(fileWords(file).slice(0, 1)) === key));
    const isDeclared = holdsSubjects(...wordsOf(parent.name)) && (!isGeneric(words) || !isDomain(parent));
    if (!isThing && !(isDeclared && mayBeThing(...words))) {
      if (holdsSubjects(...words)) return "holder";
      if (ROUTE_SEGMENT.test(folder.name)) return "layer";
      if (isWrapper(...words)) return "wrapper";
      if (isShared(...words) || isFiller(...words)) return folder.count < root.count / 4 ? "shared" : "layer";
      const isAllGeneric = words.every((word) => word.length > 1 && isGeneric([word]));
      if (isLayer(...words) || (!isDeclared && (isAllGeneric || isAppLayer(folder, parent)))) return "layer";
    }
    return isBulk(folder, isDeclared) ? "bulk" : isDeclared ? "declared" : "subject";
  }

  function open(parent: Folder, standing: Standing, inPackagePath = false): void {
    const place = parent.path;
    // In a layer, a word that many files begin with is their subject. Elsewhere it is the project's prefix.
    const names = withoutSharedPrefix(parent.files.map(fileWords), standing === "own" ? 8 : Infinity);
    const loose = standing === "shared" ? standing : "candidate";
    parent.files.forEach((file, i) => parts.push({ words: names[i], files: [file], standing: loose, place }));

    for (const [folder, words] of folderWords(parent)) {
      const role = roleOf(folder, words, parent, standing, inPackagePath);
      if (role === "subject" || role === "declared") {
        const holders = role === "subject" ? subjectHolders(folder) : [];
        const taken = new Set(holders.flatMap(sourcesIn));
        for (const holder of holders) open(holder, "own");
        parts.push({ words, files: sourcesIn(folder).filter((file) => !taken.has(file)), standing, place, folder });
      } else {
        const inside = {
          holder: "own",
          shared: "shared",
          layer: loose,
          path: standing,
          wrapper: standing,
          bulk: standing,
        } as const;
        open(folder, inside[role], role === "path");
        if (role === "bulk" || (isLayer(...words) && folder.count > root.count / 3)) opened.push(folder);
      }
    }
  }

  open(root, "own");
  return { parts: parts.filter(({ files }) => files.length > 0), opened, things };
}
