// A git checkout as a place to plan for, and the way to ask git about one.

import { join } from "node:path";
import { askGit, gitFolders, kindAt, type Project } from "../../apply.ts";
import { ancestors } from "../system/paths.ts";

/** Whether `dir` has a .git that git would take for one. An empty folder of that name is none. */
export function hasDotGit(dir: string): boolean {
  const kind = kindAt(join(dir, ".git"));
  return kind === "folder" ? kindAt(join(dir, ".git/HEAD")) !== "absent" : kind !== "absent";
}

/** Undefined if `dir` has no .git. */
export function checkoutAt(dir: string): Project | undefined {
  if (!hasDotGit(dir)) return undefined;
  return { path: dir, dir, ...gitFolders(dir, kindAt(join(dir, ".git"))) };
}

export type Checkout = Pick<Project, "dir" | "gitDir">;

/**
 * Asks git something that only reads. Undefined if git fails. The git folder is named, because git refuses to look
 * for one that another user owns, as in a folder that is mounted into a container.
 */
export function askAbout({ dir, gitDir }: Checkout, args: string[]): string | undefined {
  return askGit(dir, ["--git-dir", gitDir, "--work-tree", dir, ...args]);
}

/** The items of an answer that git has parted with NUL characters. */
export const nulSeparated = (answer: string | undefined): string[] => answer?.split("\0").filter(Boolean) ?? [];

/** The nearest folder, from `folder` upwards, that has a .git. */
export function gitRoot(folder: string): string | undefined {
  return ancestors(folder).find(hasDotGit);
}

export const isBareRepo = (path: string): boolean =>
  ["HEAD", "objects", "refs"].every((name) => kindAt(join(path, name)) !== "absent");
