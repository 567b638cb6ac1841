// Paths for the guard, parts of which may be unknown. It can't use node:path, which is slow to load.

import { compileGlob } from "../formats/glob.ts";
import { type Place, UNKNOWN, type Word } from "./types.ts";

/** How many more names on disk the globs of one call may be compared with. After that, a glob stands for itself. */
export type Allowance = { names: number };

export const newAllowance = (): Allowance => ({ names: 10_000 });

/** Opening a folder counts as so many names. */
const FOLDER_COST = 10;
const MAX_PATH_LENGTH = 4096;
const MAX_PATH_DEPTH = 64;

export const isKnown = (text: string): boolean => !text.includes(UNKNOWN);
export const parentOf = (path: string): string => path.slice(0, path.lastIndexOf("/")) || "/";
export const lastName = (path: string): string => path.slice(path.lastIndexOf("/") + 1);
export const childOf = (folder: string, name: string): string => folder === "/" ? `/${name}` : `${folder}/${name}`;

export function isWithin(path: string, folder: string): boolean {
  return path === folder || path.startsWith(childOf(folder, ""));
}

export function absolute(path: string, cwd: string): string {
  if (path.length > MAX_PATH_LENGTH || cwd.length > MAX_PATH_LENGTH) return `/${UNKNOWN}`;
  const isRooted = path.startsWith("/") || path.startsWith(UNKNOWN);
  const names: string[] = [];
  for (const name of (isRooted ? path : `${cwd}/${path}`).split("/")) {
    if (name === "" || name === ".") continue;
    if (name !== "..") names.push(name);
    // What lies above an unknown folder is unknown too.
    else if (isKnown(names.at(-1) ?? "")) names.pop();
  }
  if (names.length > MAX_PATH_DEPTH) return `/${UNKNOWN}/${names.at(-1)}`;
  return `/${names.join("/")}`;
}

/** A word of a command need not be a path at all, so any error means that there is no such file. */
export function ifThere<T>(look: () => T): T | undefined {
  try {
    return look();
  } catch {
    return undefined;
  }
}

export const infoAt = (path: string): Deno.FileInfo | undefined => ifThere(() => Deno.statSync(path));

/** The path of what would be removed or renamed. For a link, that is the link itself. */
export const entryAt = (path: string): string => childOf(withoutLinks(parentOf(path)), lastName(path));

/** Follows the links in the path, or in its folder if the file is yet to be made. */
export function withoutLinks(path: string): string {
  const real = ifThere(() => Deno.realPathSync(path));
  if (real !== undefined) return real;
  const folder = ifThere(() => Deno.realPathSync(parentOf(path)));
  return folder === undefined ? path : childOf(folder, lastName(path));
}

/** The paths on disk that a shell would put in a glob's place. */
function matchesOnDisk(glob: string, allowance: Allowance): string[] {
  let found = ["/"];
  function namesIn(folder: string): string[] {
    const names: string[] = [];
    allowance.names -= FOLDER_COST;
    if (allowance.names <= 0) return names;
    for (const { name } of Deno.readDirSync(folder)) {
      if (allowance.names <= 0) break;
      allowance.names--;
      names.push(name);
    }
    return names;
  }
  for (const part of glob.split("/").slice(1)) {
    if (!/[*?[]/.test(part)) {
      found = found.map((folder) => childOf(folder, part));
      continue;
    }
    const matches = compileGlob(part);
    const isMatch = (name: string): boolean => matches(name) && (part.startsWith(".") || !name.startsWith("."));
    found = found.flatMap((folder) => {
      const names = ifThere(() => namesIn(folder)) ?? [];
      return names.filter(isMatch).map((name) => childOf(folder, name));
    });
  }
  return found.filter(infoAt);
}

/** The paths that a word names. A glob that matches nothing stands for itself, as in a shell. */
export function pathsOf(word: Word, cwd: string, allowance: Allowance): string[] {
  const path = absolute(word.text, cwd);
  const matches = word.isGlob ? matchesOnDisk(path, allowance) : [];
  return matches.length > 0 ? matches : [path];
}

/** A repo of dotfiles in the home folder does not count. */
export function repoAround(path: string, home: string): string | undefined {
  for (let folder = path; folder !== "/" && folder !== home; folder = parentOf(folder)) {
    if (infoAt(childOf(folder, ".git"))) return folder;
  }
  return undefined;
}

/** An agent may be started in a subfolder of its repo. */
export const projectRoot = ({ home, project }: Place): string => repoAround(absolute(project, "/"), home) ?? project;
