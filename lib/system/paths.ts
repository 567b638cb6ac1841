// Paths as text.

import { dirname, join, relative } from "node:path";
import { homeFolder, isInside } from "../../apply.ts";

/** `path` and every folder above it, nearest first. A relative path ends at ".". */
export function ancestors(path: string): string[] {
  return path === dirname(path) ? [path] : [path, ...ancestors(dirname(path))];
}

/** A path in a form that fits a machine with another home folder. */
export function portable(path: string): string {
  const home = homeFolder();
  return home && isInside(home, path) ? join("~", relative(home, path)) : path;
}
