// Keeps what the hook program needs in the state folder, where no cleaner of caches goes. .ai/bin/hook looks there first.

import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import {
  envValue,
  homeProject,
  ifAllowed,
  ifPresent,
  isInside,
  type Json,
  list,
  lock,
  type Plan,
  type Project,
  readFile,
  realPath,
  TEMP_FILE,
  type TextFile,
  textFile,
} from "../../apply.ts";
import { statIfAllowed } from "../../lib/system/files.ts";
import { planFiles } from "../sources/copy.ts";
import { keptFolder } from "./active-hooks.ts";

const CACHES_AT_HOME = [".npm", ".cache", "Library/Caches"];

/** npx and its like unpack a program into a cache, or into the temp folder. */
export function isInCache(path: string): boolean {
  const atHome = CACHES_AT_HOME.map((name) => join(homeProject().dir, name));
  const named = [envValue("npm_config_cache"), envValue("XDG_CACHE_HOME"), envValue("TMPDIR") || "/tmp"];
  const real = (folder: string): string => ifAllowed(() => realPath(folder)) ?? folder;
  return [...atHome, ...named].some((folder) => folder && isInside(real(folder), real(path)));
}

/** A copy is given the time of its original, so that neither has to be read. */
function isCopyOf(original: Deno.FileInfo, copy: Deno.FileInfo | undefined): boolean {
  const secondsOf = ({ mtime }: Deno.FileInfo): number => Math.floor(Number(mtime) / 1000);
  return copy?.size === original.size && secondsOf(copy) === secondsOf(original);
}

/** A hard link takes no room while the original is there, but it can't reach another disk. */
function linkOrCopy(original: string, copy: string): void {
  try {
    Deno.linkSync(original, copy);
  } catch {
    Deno.copyFileSync(original, copy);
    const { mtime } = Deno.statSync(original);
    Deno.utimeSync(copy, mtime!, mtime!);
  }
}

/**
 * Keeps this run's Deno or binary if it lies in a cache, and else drops the one that was kept. A plan holds only text, so
 * this is done by hand. The rename leaves a hook that is running, or about to start, with a whole program.
 */
export function keepProgram(home: Project): void {
  const program = Deno.execPath();
  const kept = join(keptFolder(home), Deno.build.standalone ? "binary" : "deno");
  const temp = join(keptFolder(home), TEMP_FILE);
  const remove = (path: string): void => ifPresent(() => Deno.removeSync(path));
  using _lock = lock(home.commonDir);
  for (const name of ["binary", "deno", TEMP_FILE]) {
    const path = join(keptFolder(home), name);
    if (path !== kept) remove(path);
  }
  if (isCopyOf(Deno.statSync(program), statIfAllowed(kept))) return;
  if (!isInCache(program)) return remove(kept);
  Deno.mkdirSync(keptFolder(home), { recursive: true });
  try {
    linkOrCopy(program, temp);
    Deno.renameSync(temp, kept);
  } finally {
    remove(temp);
  }
}

/**
 * `parser` is what the program has told of the shell parser: its `specifier`, and the `url` of its main module in Deno's
 * cache. A binary tells nothing, since it has the parser built in. The import map is written last.
 */
export function planKeptParser(plan: Plan, parser: Json): void {
  const folder = join(keptFolder(plan.project), "parser");
  if (typeof parser.specifier !== "string" || typeof parser.url !== "string") return plan.discardAll(folder);
  const main = fileURLToPath(parser.url);
  const version = parser.specifier.replace("npm:", "");
  const files = new Map<string, TextFile>([["package.json", textFile('{ "type": "module" }\n')]]);
  for (const name of list(dirname(main)).keys()) {
    if (name.endsWith(".js")) files.set(join(version, name), readFile(join(dirname(main), name)));
  }
  const imports = { [parser.specifier]: `./${version}${main.slice(dirname(main).length)}` };
  files.set("imports.json", textFile(`${JSON.stringify({ imports })}\n`));
  planFiles(plan, folder, files);
}
