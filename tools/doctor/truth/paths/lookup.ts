// Looks for a path as an instruction file writes it, in every place that it could mean. Each test errs towards silence.
// A "place" is a path from the project root. A "tail" is the end of one.

import { dirname, join } from "node:path";
import { ancestors } from "../../../../lib/system/paths.ts";
import type { Checkup } from "../../shared/checkup.ts";
import type { Deletion } from "../../shared/history.ts";
import { type BasedFile, basesOf } from "../evidence/bases.ts";
import { codeHasWord } from "../evidence/code-search.ts";
import { FILE_ENDING, SOURCE_ENDING } from "../evidence/file-names.ts";

/** A path with no bracket, variable or wildcard. */
export const PLAIN_PATH = /^[\w.@+/-]+$/;
const LEADING_DOTS_OR_LAST_SLASH = /^(\.{1,2}\/)+|\/$/g;
/** What git, the set-up or each user makes. */
const MADE_LOCALLY = /^\.ai\/|(^|\/)(\.git(\/|$)|\.claude\/settings|\.env$|node_modules(\/|$))|\.local\./;
const USUAL_FOLDERS = ["src", "lib", "app", "scripts", "docs", "test", "tests", "tools"];
/** Such as ./build.sh. */
const SHELL_SCRIPT_HERE = /^\.\/[^/]+\.sh$/;
const ENDINGS_LEFT_OFF = [".ts", ".tsx", ".js", ".jsx", ".py", ".rb", ".rs", ".go", ".md"];

/** ../src/app/ as src/app. */
export function tailOf(path: string): string {
  return path.replace(LEADING_DOTS_OR_LAST_SLASH, "");
}

/** An empty folder, unless the project has no submodules and git remembers files that were there. */
function mayBeUnfetchedSubmodule(checkup: Checkup, folder: string): boolean {
  const isEmpty = folder !== "." && checkup.exists(folder) && checkup.namesIn(folder).length === 0;
  if (!isEmpty) return false;
  return checkup.tree.hasNamed(".gitmodules") || checkup.history.deletionsEndingIn(folder).length === 0;
}

/** Whether a place may be filled on another machine: it is ignored, or lies in a submodule that is not checked out. */
export function mayExistElsewhere(checkup: Checkup, place: string): boolean {
  if (MADE_LOCALLY.test(place)) return true;
  if (checkup.tree.isIgnored(place) || checkup.tree.ignoresWithin(place)) return true;
  return ancestors(dirname(place)).some((folder) => mayBeUnfetchedSubmodule(checkup, folder));
}

/** Whether `path` is certainly not there, read from any folder that the file could mean. */
export function isGone(checkup: Checkup, file: BasedFile, path: string): boolean {
  const places = basesOf(file).map((base) => join(base, path).replace(/\/$/, ""));
  const inProject = places.filter((place) => !place.startsWith(".."));
  if (inProject.length === 0) return false;
  if (places.some((place) => checkup.exists(place))) return false;
  return !inProject.some((place) => mayExistElsewhere(checkup, place));
}

/** Whether a path starts in one of the project's folders, or is a file in a place that most projects have. */
export function startsInProject(checkup: Checkup, file: BasedFile, path: string): boolean {
  const [firstName] = tailOf(path).split("/");
  if (basesOf(file).some((base) => checkup.isFolder(join(base, firstName)))) return true;
  if (!FILE_ENDING.test(path)) return false;
  return USUAL_FOLDERS.includes(firstName) || SHELL_SCRIPT_HERE.test(path);
}

/** Whether the name is short for a path deeper down, or for a file with its ending. An import may say .js for .ts. */
export function isShorthand({ tree }: Checkup, tail: string): boolean {
  if (tree.hasTail(tail)) return true;
  const withoutEnding = tail.replace(/\.js$/, "");
  return ENDINGS_LEFT_OFF.some((ending) => tree.hasTail(withoutEnding + ending));
}

/** Whether the code speaks of a file or folder that is no source, and so may make it or find it elsewhere. */
export function isMadeByCode(checkup: Checkup, tail: string): boolean {
  return !SOURCE_ENDING.test(tail) && codeHasWord(checkup, tail);
}

/** The deletion of the very place that the file means, and not of one that ends alike. */
export function exactDeletion(checkup: Checkup, file: BasedFile, path: string): Deletion | undefined {
  const places = basesOf(file).map((base) => tailOf(join(base, path)));
  const deletions = checkup.history.deletionsEndingIn(tailOf(path));
  return deletions.find((deletion) => places.includes(deletion.path));
}

/** Whether "Api/Storage" may mean either of two things that lie side by side. */
export function isChoiceOfSiblings({ tree }: Checkup, path: string): boolean {
  const names = path.split("/");
  if (names.length < 2 || FILE_ENDING.test(path)) return false;
  const [firstParents, ...otherParents] = names.map((name) => tree.named(name).map((place) => dirname(place)));
  return firstParents.some((folder) => otherParents.every((parents) => parents.includes(folder)));
}

export function hasSignOfPath(text: string): boolean {
  return FILE_ENDING.test(text) || text.endsWith("/") || text.startsWith("./");
}

/** Whether git shows more than a deletion: the path was there when `words` were written, and has moved since. */
export function hasMovedSince({ history }: Checkup, words: string, deletion: Deletion): boolean {
  return history.wasWrittenBefore(words, deletion) && history.movedTo(deletion) !== undefined;
}
