// Lists a project's source files as a tree, by their names and sizes. No file is opened.

import { join } from "node:path";
import { ifAllowed, list, type State } from "../../apply.ts";
import { wordsOf } from "../../lib/formats/words.ts";
import { gitListing } from "./git-files.ts";
import { isTestFileName } from "./test-names.ts";

/** The extensions of the languages that a scan knows. */
const SOURCE_EXTENSION =
  /\.([cm]?[tj]s|[tj]sx|vue|svelte|py|java|kt|scala|rb|go|exs?|cs|rs|php|swift|dart|cc?|hh?|[ch](pp|xx))$/i;
/** What a minifier or a code generator wrote, as in `app.min.js`, `cart.pb.go`, `cart_pb2.py` and `cart.d.ts`. */
const BUILT_FILE = /\.(min|pb|g|gen|generated|designer)\.|_pb2(_grpc)?\.py$|\.d\.[cm]?ts$/i;
/** Hidden names, and folders of tests, caches and dependencies. */
const NEVER_SOURCE = /^(\..*|tests?|__(tests|mocks|pycache)__|node_modules)$/is;
/** A file that makes its folder a package. */
const MANIFEST = /^(package\.json|cargo\.toml|go\.mod|pyproject\.toml|pom\.xml|build\.gradle(\.kts)?|.*\.csproj)$/i;

/**
 * `words` are those of its name, up to the first dot.
 * One that is not `isRegular` stands for a link, a pipe, or a file or folder that can't be looked at.
 */
export type Source = {
  path: string;
  name: string;
  words: string[];
  size: number;
  modified: number;
  isRegular: boolean;
};

/** `count` is the number of sources in it, at any depth. `isPackage` says that it has a manifest. */
export type Folder = {
  path: string;
  name: string;
  files: Source[];
  folders: Folder[];
  count: number;
  isPackage: boolean;
};

/** The project's folder on disk, and whether git would list a path in it. */
type Checkout = { dir: string; isListed: (path: string) => boolean };

/** The sources in a folder, at any depth. */
export function sourcesIn(folder: Folder): Source[] {
  return [...folder.files, ...folder.folders.flatMap(sourcesIn)];
}

/** The folders in a folder, at any depth. */
export function foldersIn(folder: Folder): Folder[] {
  return folder.folders.flatMap((inner) => [inner, ...foldersIn(inner)]);
}

export function bytesIn(files: Source[]): number {
  return files.reduce((sum, file) => sum + file.size, 0);
}

export function countOf(files: Source[], folders: Folder[]): number {
  let count = files.length;
  for (const folder of folders) count += folder.count;
  return count;
}

function isSourceName(name: string): boolean {
  if (!SOURCE_EXTENSION.test(name)) return false;
  return !isTestFileName(name) && !BUILT_FILE.test(name);
}

function irregularSource(path: string, name: string): Source {
  const beforeFirstDot = name.split(".")[0];
  return { path, name, words: wordsOf(beforeFirstDot), size: 0, modified: 0, isRegular: false };
}

/** Undefined for a file that is no source, is ignored or is empty. */
function readSource(checkout: Checkout, path: string, name: string, kind: State["kind"]): Source | undefined {
  if (!isSourceName(name)) return undefined;
  // Git lists no pipe or device, ignored or not.
  if (kind !== "special" && !checkout.isListed(path)) return undefined;

  const source = irregularSource(path, name);
  if (kind !== "file") return source;
  const info = ifAllowed(() => Deno.lstatSync(join(checkout.dir, path)));
  if (!info) return source;
  if (info.size === 0) return undefined;
  return { ...source, size: info.size, modified: info.mtime?.getTime() ?? 0, isRegular: true };
}

function readFolder(checkout: Checkout, path: string, name: string): Folder {
  const empty: Folder = { path, name, files: [], folders: [], count: 0, isPackage: false };
  const listing = ifAllowed(() => list(join(checkout.dir, path)));
  if (!listing) return { ...empty, files: [irregularSource(path, name)], count: 1 };
  const isOtherRepo = path !== "" && listing.has(".git");
  if (isOtherRepo) return empty;

  const entryNames = [...listing.keys()].sort();
  const files: Source[] = [];
  const folders: Folder[] = [];
  for (const entryName of entryNames) {
    if (NEVER_SOURCE.test(entryName)) continue;
    const entryPath = join(path, entryName);
    const kind = listing.get(entryName)!;
    if (kind !== "folder") {
      const source = readSource(checkout, entryPath, entryName, kind);
      if (source) files.push(source);
    } else if (checkout.isListed(entryPath)) {
      const folder = readFolder(checkout, entryPath, entryName);
      if (folder.count > 0) folders.push(folder);
    }
  }
  const isPackage = entryNames.some((entryName) => MANIFEST.test(entryName));
  return { path, name, files, folders, count: countOf(files, folders), isPackage };
}

/** The tree under `dir`. Its paths start from there, and its root has an empty path and name. */
export function readSources(dir: string): Folder {
  return readFolder({ dir, isListed: gitListing(dir) }, "", "");
}
