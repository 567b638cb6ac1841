// Paths as text.

import { dirname, join } from "node:path";

/** `path` and every folder above it, nearest first. A relative path ends at ".". */
export function ancestors(path: string): string[] {
  return path === dirname(path) ? [path] : [path, ...ancestors(dirname(path))];
}

export const isInside = (folder: string, path: string): boolean =>
  path === folder || path.startsWith(join(folder, "/"));
