// For `import --move`: which entries of the home folder go, or are emptied, so that no agent finds a source any more.

import { basename, dirname, join, relative, resolve } from "node:path";
import { isInside, kindAt, Obstacle, resolveLinks } from "../../../apply.ts";
import { CACHE_FILE } from "../../../lib/collection/files.ts";
import { isText } from "../../../lib/collection/offer.ts";
import type { Dotfiles } from "../../../lib/git/dotfiles.ts";
import { treeAt } from "../../../lib/system/tree.ts";
import { inRealFolder } from "../../../lib/wiring/home-manifest.ts";
import type { Removal } from "../../../steps/home/moved.ts";
import type { Source } from "./delivery.ts";
import type { Reader } from "../../shared/imports/readers.ts";

/** Such as dotfiles, .dots, dotclaude or my-config. */
const DOTFILES_NAME = /^\.|dot[-_]?(files?|claude|s)\b|(^|[-_]|my)configs?$/i;

/** `ways` are the paths by which agents get to the source. */
type Surroundings = { home: string; dotfiles: Dotfiles; readers: Reader[]; ways: string[] };

/** The repo that an entry lies in, unless that is plainly one of dotfiles. */
function projectAround(entry: string, { home, dotfiles, ways }: Surroundings): string | undefined {
  const repo = dotfiles.checkoutAround(dirname(entry))?.dir;
  if (!repo || isInside(repo, home) || DOTFILES_NAME.test(basename(repo))) return undefined;
  const isReachedWithoutLink = ways.includes(entry);
  const fromHome = ways.filter((way) => isInside(home, way)).map((way) => relative(home, way));
  const holdsAgentsFolder = fromHome.some((way) => isInside(repo, resolveLinks(`${home}/${way.split("/")[0]}`)));
  const isStowPackage = fromHome.some((way) => entry.endsWith(`/${way}`) && entry !== `${repo}/${way}`);
  return isReachedWithoutLink || holdsAgentsFolder || isStowPackage ? undefined : repo;
}

/** A skill may need what an import leaves behind, such as its node_modules. */
function checkNothingLeftBehind({ offer, real }: Source): void {
  if (kindAt(real) !== "folder") return;
  const copied = [...offer.files!.keys()];
  for (const name of [".git", "node_modules"]) {
    if (kindAt(`${real}/${name}`) !== "absent") throw new Obstacle(`the imported copy lacks its ${name}`);
  }
  for (const [name, { kind }] of treeAt(real)) {
    const isCovered = kind === "folder" || CACHE_FILE.test(name) || copied.some((file) => isInside(name, file));
    if (!isCovered) throw new Obstacle(`the imported copy lacks its ${name}`);
  }
}

/** Without the file, an import of it would lead nowhere, or an agent would load another one in its place. */
const mustExist = (real: string, readers: Reader[]): boolean => readers.some(({ needed }) => needed.has(real));

/**
 * A rule that is linked keeps its links, and loses its text. Anything else must free its name, so its links go, and
 * what they lead to stays unless an agent finds that too. A project's file is never changed.
 */
export function removalsFor(source: Source, around: Surroundings): Removal[] {
  const { offer, real } = source;
  const entries = [...new Set(around.ways.map(inRealFolder))];
  const hasLink = entries.some((entry) => entry !== real);
  const staysEmpty = isText(offer) && (hasLink || mustExist(real, around.readers)) && !projectAround(real, around);
  if (staysEmpty) return [{ path: real, staysEmpty }];

  checkNothingLeftBehind(source);
  for (const entry of entries) {
    const project = projectAround(entry, around);
    if (project) throw new Obstacle(`it lies in the project ${project}`);
  }
  return entries.map((path) => ({ path }));
}

/** Where a link leads, if that is to its own path in a package, as Stow links it. */
function stowedTarget(link: string, target: string, home: string): string | undefined {
  const original = resolve(dirname(link), target);
  const asLinked = original.replaceAll("/dot-", "/.");
  return asLinked.endsWith(`/${relative(home, link)}`) ? original : undefined;
}

/** The files and folders that stay in a Stow package while their links go. */
export function stowedOriginals(removals: Removal[], home: string): string[] {
  const originals = new Set<string>();
  for (const { path } of removals.filter(({ staysEmpty }) => !staysEmpty)) {
    for (const [name, state] of treeAt(path)) {
      const original = state.kind === "link" && stowedTarget(join(path, name), state.target, home);
      if (original) originals.add(resolve(original, relative(join(path, name), path)));
    }
  }
  return [...originals].filter((original) => !removals.some(({ path }) => isInside(path, original)));
}
