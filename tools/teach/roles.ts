// Tells what a source folder is to its project: a subject such as `orders/`, a layer such as `controllers/`, or only a
// step on the way to them.

import { wordsOf } from "../../lib/formats/words.ts";
import { isPublicSource } from "./product.ts";
import { holdsUiHooks, isHooksFolder, isModelsFolder } from "./project-terms.ts";
import type { Folder } from "./sources.ts";
import {
  AMBIGUOUS_WORDS,
  BOILERPLATE,
  FRAMEWORK_LAYERS,
  isGeneric,
  LAYERS,
  type ProjectTerms,
  SHARED_CODE,
  SUBJECT_HOLDERS,
  TRANSLATIONS,
  WRAPPERS,
} from "./vocabulary.ts";
import { firstWordKey, keyOf } from "./word-keys.ts";

/** The first two stay whole. All the others are opened, to find the subjects in them. */
export type Role =
  | "subject" // `orders/`. Any `features/` in it is taken out.
  | "declared subject" // A subject that stands in a holder.
  | "holder" // `features/` or `modules/`.
  | "path step" // A step of a package's name, as in `com/example`.
  | "wrapper" // `src/` or `internal/`.
  | "layer" // `controllers/`.
  | "shared" // `utils/`.
  | "bulk"; // Too much of the project to be one subject of it.

/** Where a folder stands. */
export type Place = {
  root: Folder;
  terms: ProjectTerms;
  parent: Folder;
  isInLayer: boolean;
  /** Holds from a Java or Kotlin source root down to the first package that branches. */
  isInPackagePath: boolean;
};

/** A route's group or parameter, as in `(shop)` and `[id]`. */
const ROUTE_SEGMENT = /^[([].*[)\]]$/;
/** Go runs the words of a package's name together: `httputil`. */
const UTIL_PACKAGE = /^[a-z]+utils?$/;
/** A path that ends as `src/main/java` and `src/commonMain/kotlin` do. */
const JVM_SOURCE_ROOT = /(^|\/)src\/\w*main\/(java|kotlin|scala)$/i;
const NAMESPACE_ROOTS = ["com", "org", "net", "io"];

/** A layer beside the models: the framework's, or one such as `Reports/` that is full of `…Report` files. */
function isAppLayer(folder: Folder, parent: Folder): boolean {
  if (!parent.folders.some(isModelsFolder)) return false;
  if (parent.name === "app" && FRAMEWORK_LAYERS.hasName(folder.name)) return true;
  const folderKey = keyOf(wordsOf(folder.name));
  const endingInItsName = folder.files.filter(({ words }) => words.length > 1 && keyOf(words.slice(-1)) === folderKey);
  return endingInItsName.length > folder.count / 2;
}

/** A `domain/` may be one subject's own layer, or hold layers. `modules/` and `features/` hold only subjects. */
function isDomainFolder(folder: Folder): boolean {
  return folder.name.toLowerCase() === "domain";
}

function holdsSubjects(folder: Folder): boolean {
  if (!SUBJECT_HOLDERS.hasName(folder.name)) return false;
  const subjects = folder.folders.filter((inner) => !isGeneric(wordsOf(inner.name)));
  const subjectsNeeded = isDomainFolder(folder) ? 2 : 1;
  return subjects.length >= subjectsNeeded;
}

/** The `modules/`, `Features/` or `domain/` folders at any depth of `folder` that have subjects in them. */
export function subjectHoldersIn(folder: Folder): Folder[] {
  return folder.folders.flatMap((inner) => holdsSubjects(inner) ? [inner] : subjectHoldersIn(inner));
}

function isPathStep(folder: Folder, { parent, isInPackagePath }: Place): boolean {
  if (JVM_SOURCE_ROOT.test(folder.path)) return true;
  if (NAMESPACE_ROOTS.includes(folder.name) && folder.files.length === 0) return true;
  const isOnlyChild = parent.files.length === 0 && parent.folders.length === 1;
  return isOnlyChild && (isInPackagePath || parent.name === "include");
}

/** Whether the author has called the folder a subject, by putting it into a holder. */
function isDeclaredSubject(words: string[], parent: Folder): boolean {
  if (!SUBJECT_HOLDERS.hasName(parent.name)) return false;
  const isLayerOfDomain = isDomainFolder(parent) && isGeneric(words);
  return !isLayerOfDomain;
}

/** Holds for a folder such as `tasks/` in a project that has tasks for a subject. */
function namesProjectTerm(folder: Folder, words: string[], { terms, isInLayer }: Place): boolean {
  if (isHooksFolder(folder)) return !holdsUiHooks(folder);
  const key = keyOf(words);
  if (!terms.has(key)) return false;
  return isInLayer || folder.files.some((file) => firstWordKey(file.words) === key);
}

/** The larger a folder is, the smaller the share of the project at which it is more than one subject. */
function isBulk(folder: Folder, root: Folder, isDeclared: boolean): boolean {
  if (TRANSLATIONS.hasName(folder.name)) return false;
  const share = folder.count / root.count;
  if (isDeclared) return share > 0.6 && folder.count >= 100;
  if (share >= 0.75) return true;
  const isPython = folder.files.some((file) => file.name.endsWith(".py"));
  if (share > 0.5) return folder.count >= 25 || isPython;
  return share > 0.3 && folder.count >= 35;
}

function isWrapper(folder: Folder, words: string[], { root, parent }: Place): boolean {
  if (WRAPPERS.has(words)) return true;
  const isAtTop = parent === root || parent.isPackage;
  return isAtTop && isPublicSource(folder);
}

/** The role that a folder's name gives it, if the name is not a subject's. */
function roleByName(folder: Folder, words: string[], place: Place, isDeclared: boolean): Role | undefined {
  if (namesProjectTerm(folder, words, place)) return undefined;
  if (isDeclared && AMBIGUOUS_WORDS.has(words)) return undefined;

  if (SUBJECT_HOLDERS.has(words)) return "holder";
  if (ROUTE_SEGMENT.test(folder.name)) return "layer";
  if (isWrapper(folder, words, place)) return "wrapper";
  if (SHARED_CODE.has(words) || BOILERPLATE.has(words) || UTIL_PACKAGE.test(folder.name)) {
    // With a quarter of the project in it, such a folder is where the subjects are.
    return folder.count < place.root.count / 4 ? "shared" : "layer";
  }
  if (LAYERS.has(words)) return "layer";
  if (isDeclared) return undefined;

  const isAllGeneric = words.every((word) => word.length > 1 && isGeneric([word]));
  if (isAllGeneric || isAppLayer(folder, place.parent)) return "layer";
  return undefined;
}

/** `words` are those of the folder's name, without any prefix that it shares with the packages beside it. */
export function roleOf(folder: Folder, words: string[], place: Place): Role {
  if (isPathStep(folder, place)) return "path step";
  const isDeclared = isDeclaredSubject(words, place.parent);
  const role = roleByName(folder, words, place, isDeclared);
  if (role) return role;
  if (isBulk(folder, place.root, isDeclared)) return "bulk";
  return isDeclared ? "declared subject" : "subject";
}
