// Finds the product in the source tree. Tests, vendored code, migrations and build output are never part of it. A folder
// such as `tools/` or `examples/` is, if it holds much of the source.

import { wordsOf } from "../../lib/formats/words.ts";
import { bytesIn, countOf, type Folder, type Source, sourcesIn } from "./sources.ts";
import { isGoTestPackageName, isTestFolderName } from "./test-names.ts";
import { FRAMEWORK_FOLDERS, ILLUSTRATIONS, NEVER_PRODUCT, NEVER_PRODUCT_AT_TOP, TOOLING } from "./vocabulary.ts";

/** `asides` are large folders of examples, docs or the like. They are not in `root`, and each makes one subject. */
export type Product = { root: Folder; asides: Folder[] };

/** A folder that is in no context, with the number of its source files. */
export type LeftOut = { dir: string; total: number };

/** The size of the project's own code. */
type Whole = { count: number; bytes: number };

/** Go's `emailmock`. A larger folder of such a name is a mocking library's own code. */
const MOCK_PACKAGE = /mocks?$/;
const MOST_FILES_IN_A_MOCK = 5;
/** A package with such a word in its name, as in `shop-specs`. */
const TEST_PACKAGE = /(^|[._-])(testing|specs)([._-]|$)/i;
/** A package with such a word in its name, as in `acme_examples`. */
const EXAMPLE_PACKAGE = /(^|[._-])(bench(marks?)?|examples?|samples?)([._-]|$)/i;
/** As in `vite.config.ts`. */
const TOOL_CONFIG = /\.config\.\w+$/;
/** Browser libraries that people copy in beside their own scripts. */
const COPIED_LIBRARY = /^(jquery|bootstrap\.bundle|vue|htmx|alpine|popper|lodash|moment|d3)([.-].*)?\.js$/i;
const LIBRARY_BYTES = 10_000;
/** `.js`, `.cjs` and `.mjs`. */
const PLAIN_SCRIPT = /\.[cm]?js$/i;
/** More than the `index.php` and its few neighbours that a framework puts into `public/`. */
const FILES_TO_BE_A_SOURCE_ROOT = 5;
/** The share of the source that is too much to leave out. */
const MUCH = 0.2;
/** Fewer files than this are much of a project only if they are most of it. */
const FEWEST_FILES = 3;
/** With this share of the source, examples are what the project is for. */
const NEARLY_ALL = 0.9;

/** A `public/` is mostly served as it is. One with TypeScript, Vue, PHP or headers in it is where people write code. */
export function isPublicSource(folder: Folder): boolean {
  if (folder.name.toLowerCase() !== "public") return false;
  const otherThanScripts = sourcesIn(folder).filter((file) => !PLAIN_SCRIPT.test(file.name));
  return otherThanScripts.length >= FILES_TO_BE_A_SOURCE_ROOT;
}

/** The top of the repo or of a package. A C# project has its code at its top, so `Tools/` there is like any folder. */
function isTop(folder: Folder): boolean {
  if (folder.path === "") return true;
  return folder.isPackage && !folder.files.some((file) => file.name.endsWith(".cs"));
}

function isNeverProduct(folder: Folder, parent: Folder): boolean {
  const { name, isPackage, count } = folder;
  if (MOCK_PACKAGE.test(name) && count <= MOST_FILES_IN_A_MOCK) return true;
  if (isPackage && TEST_PACKAGE.test(name)) return true;
  if (NEVER_PRODUCT.hasName(name) || isTestFolderName(name)) return true;
  if (isGoTestPackageName(name) && folder.files.some((file) => file.name.endsWith(".go"))) return true;
  if (!isTop(parent)) return false;
  const isBesideApp = parent.folders.some((sibling) => sibling.name === "app");
  if (isBesideApp && FRAMEWORK_FOLDERS.hasName(name)) return !isPublicSource(folder);
  return NEVER_PRODUCT_AT_TOP.hasName(name);
}

function isOwnFile(file: Source, folder: Folder): boolean {
  if (TOOL_CONFIG.test(file.name) && isTop(folder)) return false;
  const isCopiedLibrary = file.size >= LIBRARY_BYTES && COPIED_LIBRARY.test(file.name);
  return !isCopiedLibrary;
}

function withEntries(folder: Folder, files: Source[], innerFolders: Folder[]): Folder {
  const folders = innerFolders.filter((inner) => inner.count > 0);
  return { ...folder, files, folders, count: countOf(files, folders) };
}

/** The folder without what is never the product. */
export function ownCodeIn(folder: Folder): Folder {
  const files = folder.files.filter((file) => isOwnFile(file, folder));
  const folders = folder.folders.filter((inner) => !isNeverProduct(inner, folder));
  return withEntries(folder, files, folders.map(ownCodeIn));
}

/** Holds for `examples/`, `iOS Example/` and `packages/docs/`. */
function isIllustration(folder: Folder, parent: Folder): boolean {
  if (folder.isPackage && (EXAMPLE_PACKAGE.test(folder.name) || ILLUSTRATIONS.hasName(folder.name))) return true;
  if (!isTop(parent) || isPublicSource(folder)) return false;
  return ILLUSTRATIONS.hasName(folder.name) || wordsOf(folder.name).at(-1) === "example";
}

function holdsManyFiles(folder: Folder, whole: Whole): boolean {
  const share = folder.count / whole.count;
  return folder.count >= FEWEST_FILES ? share >= MUCH : share > 0.5;
}

function isMinorTooling(folder: Folder, parent: Folder, whole: Whole): boolean {
  if (!isTop(parent) || !TOOLING.hasName(folder.name)) return false;
  if (holdsManyFiles(folder, whole)) return false;
  const share = bytesIn(sourcesIn(folder)) / whole.bytes;
  return folder.count >= FEWEST_FILES ? share < MUCH : share <= 0.5;
}

function productIn(folder: Folder, whole: Whole): Product {
  const folders: Folder[] = [];
  const asides: Folder[] = [];
  for (const inner of folder.folders) {
    if (isIllustration(inner, folder)) {
      if (inner.count >= NEARLY_ALL * whole.count) folders.push(inner);
      else if (holdsManyFiles(inner, whole)) asides.push(inner);
    } else if (!isMinorTooling(inner, folder, whole)) {
      const product = productIn(inner, whole);
      folders.push(product.root);
      asides.push(...product.asides);
    }
  }
  return { root: withEntries(folder, folder.files, folders), asides };
}

export function productOf(tree: Folder): Product {
  const ownCode = ownCodeIn(tree);
  return productIn(ownCode, { count: ownCode.count, bytes: bytesIn(sourcesIn(ownCode)) });
}

/** The folders that have many of the tree's files, and none of those that are `kept`. */
export function largeFoldersLeftOut(tree: Folder, kept: Set<Source>): LeftOut[] {
  function leftOutIn(folder: Folder): LeftOut[] {
    if (folder.count < FEWEST_FILES || folder.count < MUCH * tree.count) return [];
    const hasKeptFile = sourcesIn(folder).some((file) => kept.has(file));
    return hasKeptFile ? folder.folders.flatMap(leftOutIn) : [{ dir: folder.path, total: folder.count }];
  }
  return tree.folders.flatMap(leftOutIn);
}
