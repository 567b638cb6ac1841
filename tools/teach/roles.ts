// What a folder is to the project: a subject, a layer, or only a step on the way to them.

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
import { isPublicSource } from "./product.ts";
import type { Folder } from "./sources.ts";
import { holdsUiHooks, isHooks, isModels } from "./things.ts";

export type Role =
  | "subject" // Stays whole, but for any `features/` in it.
  | "declared" // A subject that stands in such a folder. It stays whole. All the others are opened.
  | "holder" // `features/` or `modules/`.
  | "path" // A step of a package's name, as in `com/example`.
  | "wrapper" // `src/` or `internal/`.
  | "layer" // `controllers/`.
  | "shared" // `utils/`.
  | "bulk"; // Too much of the project to be one subject of it.

/** Where a folder stands. `things` is as for `isGeneric`. */
export type Place = {
  root: Folder;
  things: Set<string>;
  parent: Folder;
  isInLayer: boolean;
  /** Holds from a Java or Kotlin source root down to the first package that branches. */
  isInPackagePath: boolean;
};

/** A route's group or parameter, as in `(shop)` and `[id]`. */
const ROUTE_SEGMENT = /^[([].*[)\]]$/;
/** Go runs the words of a package's name together: `httputil`. */
const UTIL_PACKAGE = /^[a-z]+utils?$/;
const JVM_ROOT = /(^|\/)src\/\w*main\/(java|kotlin|scala)$/i;
const NAMESPACE_ROOT = /^(com|org|net|io)$/;

/** A layer beside the models: the framework's, or one such as `Reports/` that is full of `…Report` files. */
function isAppLayer(folder: Folder, parent: Folder): boolean {
  if (!parent.folders.some(isModels)) return false;
  if (parent.name === "app" && isFrameworkLayer(...wordsOf(folder.name))) return true;
  const key = keyOf(wordsOf(folder.name));
  const named = folder.files.filter(({ words }) => words.length > 1 && keyOf(words.slice(-1)) === key);
  return named.length > folder.count / 2;
}

/** A `domain/` may be one subject's own layer, or hold layers. `modules/` and `features/` hold only subjects. */
const isDomain = ({ name }: Folder): boolean => /^domain$/i.test(name);

/** The `modules/`, `Features/` or `domain/` folders at any depth of `folder` that have subjects in them. */
export function subjectHolders(folder: Folder): Folder[] {
  return folder.folders.flatMap((inner) => {
    const subjects = holdsSubjects(...wordsOf(inner.name))
      ? inner.folders.filter(({ name }) => !isGeneric(wordsOf(name)))
      : [];
    return subjects.length > (isDomain(inner) ? 1 : 0) ? [inner] : subjectHolders(inner);
  });
}

function isPathStep(folder: Folder, { parent, isInPackagePath }: Place): boolean {
  const isOnlyChild = parent.files.length === 0 && parent.folders.length === 1;
  const isNamespace = NAMESPACE_ROOT.test(folder.name) && folder.files.length === 0;
  return JVM_ROOT.test(folder.path) || isNamespace || (isOnlyChild && (isInPackagePath || parent.name === "include"));
}

/** A folder such as `tasks/` in a project that has tasks for a subject. */
function isThing(folder: Folder, key: string, { things, isInLayer }: Place): boolean {
  if (isHooks(folder)) return !holdsUiHooks(folder);
  return things.has(key) && (isInLayer || folder.files.some(({ words }) => keyOf(words.slice(0, 1)) === key));
}

/** The larger a folder is, the smaller the share of the project at which it is more than one subject. */
function isBulk({ count, files }: Folder, root: Folder, isDeclared: boolean): boolean {
  const share = count / root.count;
  if (isDeclared) return share > 0.6 && count >= 100;
  const isPython = files.some(({ name }) => name.endsWith(".py"));
  return share >= 0.75 || (share > 0.5 && (count >= 25 || isPython)) || (share > 0.3 && count >= 50);
}

/** The role that a folder's name gives it, if the name is not a subject's. */
function genericRole(folder: Folder, words: string[], { root, parent }: Place, isDeclared: boolean): Role | undefined {
  if (holdsSubjects(...words)) return "holder";
  if (ROUTE_SEGMENT.test(folder.name)) return "layer";
  if (isWrapper(...words) || ((parent === root || parent.isPackage) && isPublicSource(folder))) return "wrapper";
  const isForAll = isShared(...words) || isFiller(...words) || UTIL_PACKAGE.test(folder.name);
  if (isForAll) return folder.count < root.count / 4 ? "shared" : "layer";
  if (isLayer(...words)) return "layer";
  if (isDeclared) return undefined;
  const isAllGeneric = words.every((word) => word.length > 1 && isGeneric([word]));
  return isAllGeneric || isAppLayer(folder, parent) ? "layer" : undefined;
}

export function roleOf(folder: Folder, words: string[], place: Place): Role {
  if (isPathStep(folder, place)) return "path";
  const { root, parent } = place;
  const isDeclared = holdsSubjects(...wordsOf(parent.name)) && (!isGeneric(words) || !isDomain(parent));
  const isSubjectHere = isThing(folder, keyOf(words), place) || (isDeclared && mayBeThing(...words));
  const generic = isSubjectHere ? undefined : genericRole(folder, words, place, isDeclared);
  if (generic) return generic;
  if (isBulk(folder, root, isDeclared)) return "bulk";
  return isDeclared ? "declared" : "subject";
}
