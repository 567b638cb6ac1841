// Finds the entries of a drawn tree of files that the project does not have.

import { basename, dirname, join } from "node:path";
import type { Checkup } from "../../shared/checkup.ts";
import { isDefined } from "../../shared/lists.ts";
import { codeBlockLines } from "../../shared/pieces.ts";
import { type BasedFile, basesOf } from "../evidence/bases.ts";
import { FILE_ENDING } from "../evidence/file-names.ts";
import { isPlaceholder } from "../evidence/placeholders.ts";
import { seenFrom } from "../evidence/stated-base.ts";
import { isClaim, isDisowned, PLANNED } from "../evidence/wording.ts";
import type { DeadPath } from "./dead-path.ts";
import { isDrawnTree, readDrawnTree, type TreeEntry } from "./drawn-tree.ts";
import { hasMovedSince, isMadeByCode, mayExistElsewhere, tailOf } from "./lookup.ts";

const TREE_LANGUAGES = ["", "text", "txt", "plain", "plaintext", "tree", "sh", "bash", "shell", "markdown", "md"];
const MAX_NAMESAKES_OF_TOP = 20;
/** The share of a tree that must exist for it to be a picture of this project, and not a template or a plan. */
const MIN_EXISTING_SHARE = 0.5;
const MADE_LATER = /\b(generated|created|output|optional|if)\b/i;
/** A lead-in that makes a tree the pattern for many folders, even if it is drawn from one of them. */
const PATTERN_FOR_MANY = /\b(each|every|typical(ly)?)\b/i;
const OUTPUT_FOLDER = /^out(puts?)?\/$/;
const OPENING_BRACKET = /[[(]/;

/** Where an entry of a tree would be, from the project root. */
type PlaceOf = (entry: TreeEntry) => string;

type PlacedTree = { placeOf: PlaceOf; isPictureOfProject: boolean };

function exists(checkup: Checkup, place: string): boolean {
  return checkup.disk.once(`exists ${place}`, () => checkup.exists(place));
}

/** A tree may lie in a folder that the file speaks of, or at a namesake of its top, or have its top as a mere label. */
function possiblePlacings(checkup: Checkup, file: BasedFile, entries: TreeEntry[]): PlaceOf[] {
  const [top, ...others] = entries;
  const namesakes = checkup.tree.named(basename(top.path)).filter((path) => path.endsWith(`/${top.path}`));
  const aboveNamesakes = namesakes.slice(0, MAX_NAMESAKES_OF_TOP).map((path) => path.slice(0, -top.path.length));
  const placings: PlaceOf[] = [];
  for (const base of [...basesOf(file), ...aboveNamesakes]) {
    placings.push(({ path }) => join(base, path));
  }
  const hasSingleTop = others.every(({ parent }) => parent !== undefined);
  // A top such as packages/[name]/ or my-plugin/ stands for some other folder than the project's own.
  const mayBeLabel = !top.path.includes("/") && !OPENING_BRACKET.test(top.path) && !isPlaceholder(top.path);
  if (!hasSingleTop || !mayBeLabel) return placings;
  for (const base of basesOf(file)) {
    placings.push(({ path }) => join(base, `./${path.slice(top.path.length)}`));
  }
  return placings;
}

/** Puts the tree where the most of it exists. */
function placeTree(checkup: Checkup, file: BasedFile, entries: TreeEntry[]): PlacedTree {
  const candidates = possiblePlacings(checkup, file, entries).map((placeOf) => {
    const existing = entries.map(placeOf).filter((place) => place !== "." && exists(checkup, place));
    return { placeOf, existing: existing.length };
  });
  const [best] = candidates.sort((a, b) => b.existing - a.existing);
  return { placeOf: best.placeOf, isPictureOfProject: best.existing >= MIN_EXISTING_SHARE * entries.length };
}

/** What a folder's remark says of its future, or its name of its use, holds for all that is in it. */
function isInFolderToFill({ parent }: TreeEntry): boolean {
  if (!parent) return false;
  const remark = parent.around.replace(parent.text, "");
  return PLANNED.test(remark) || /\boptional\b/i.test(remark) || OUTPUT_FOLDER.test(parent.text) ||
    isInFolderToFill(parent);
}

/** Whether the row gives a real name of a file or folder as there today. Trees also leave endings off. */
function isClaimedToExist(entry: TreeEntry): boolean {
  const name = tailOf(entry.text);
  if (!entry.text.endsWith("/") && !FILE_ENDING.test(name)) return false;
  if (isPlaceholder(name) || OPENING_BRACKET.test(name) || PATTERN_FOR_MANY.test(entry.under)) return false;
  return isClaim(entry) && !MADE_LATER.test(entry.around) && !isInFolderToFill(entry);
}

/** Trees skip levels. */
function existsDeeper(checkup: Checkup, place: string): boolean {
  const folder = dirname(place);
  const namesakes = checkup.tree.named(basename(place));
  return namesakes.some((path) => folder === "." || path.startsWith(`${folder}/`));
}

function deadEntry(checkup: Checkup, tree: PlacedTree, entry: TreeEntry): DeadPath | undefined {
  const place = tree.placeOf(entry);
  if (exists(checkup, place) || place.startsWith("..")) return undefined;
  // Of a dead folder and all that is drawn in it, only the folder is reported.
  if (entry.parent && !exists(checkup, tree.placeOf(entry.parent))) return undefined;
  if (mayExistElsewhere(checkup, place) || isDisowned(entry)) return undefined;

  const deletion = checkup.history.deletionOf(place);
  const dead = {
    path: entry.text.endsWith("/") ? `${place}/` : place,
    line: entry.line,
    deletion,
    drawnAs: entry.text,
  };
  if (deletion && hasMovedSince(checkup, tailOf(entry.text), deletion)) return dead;
  const isClaimed = tree.isPictureOfProject && isClaimedToExist(entry);
  if (isClaimed && !existsDeeper(checkup, place) && !isMadeByCode(checkup, place)) return dead;
  return deletion && { ...dead, isLead: true };
}

export function deadTreeEntries(checkup: Checkup, file: BasedFile): DeadPath[] {
  const blocks = codeBlockLines(checkup.disk.prose(file), TREE_LANGUAGES);
  const trees = blocks.filter(isDrawnTree).map(readDrawnTree).filter((entries) => entries.length > 1);
  return trees.flatMap((entries) => {
    const based = seenFrom(checkup, file, entries[0]);
    if (!based) return [];
    const tree = placeTree(checkup, based, entries);
    return entries.map((entry) => deadEntry(checkup, tree, entry)).filter(isDefined);
  });
}
