// Leaves out of the source tree what is not the product: tests, examples, vendored code, migrations and build scripts.

import { isBesideProduct, isForeign, namesTests, wordsOf } from "./names.ts";
import { countOf, type Folder, type Source, sourcesIn } from "./sources.ts";

/** As in `OrderingTests` and `Shop.Tests.Web`. */
const TEST_FOLDER = /[a-z]Tests?$|\.Tests?(\.|$)/;
/** Go's `emailmock`. A larger folder of such a name is a mocking library's own code. */
const MOCK_PACKAGE = /mocks?$/;
const MOST_FILES_IN_A_MOCK = 5;
const TEST_PACKAGE = /(^|[._-])(test(s|ing)?|specs|bench(marks?)?|e2e|examples?|samples?)([._-]|$)/i;
const TOOL_CONFIG = /\.config\.\w+$/;
/** Browser libraries that people copy in beside their own scripts. */
const COPIED_LIBRARY = /^(jquery|bootstrap\.bundle|vue|htmx|alpine|popper|lodash|moment|d3)([.-].*)?\.js$/i;
const LIBRARY_BYTES = 10_000;
const PLAIN_SCRIPT = /\.[cm]?js$/i;
/** More than the `index.php` and its few neighbours that a framework puts into `public/`. */
const FILES_TO_BE_A_SOURCE_ROOT = 5;

/** A `public/` is mostly served as it is. One with TypeScript, Vue, PHP or headers in it is where people write code. */
export const isPublicSource = (folder: Folder): boolean =>
  /^public$/i.test(folder.name) &&
  sourcesIn(folder).filter(({ name }) => !PLAIN_SCRIPT.test(name)).length >= FILES_TO_BE_A_SOURCE_ROOT;

function isNeverProduct({ name, isPackage, count }: Folder): boolean {
  if (MOCK_PACKAGE.test(name) && count <= MOST_FILES_IN_A_MOCK) return true;
  return isForeign(...wordsOf(name)) || namesTests(name) || TEST_FOLDER.test(name) ||
    (isPackage && TEST_PACKAGE.test(name));
}

function standsBesideProduct(folder: Folder, top: Folder): boolean {
  const isAppDatabase = /^(db|database)$/.test(folder.name) && top.folders.some(({ name }) => name === "app");
  return isAppDatabase || (isBesideProduct(...wordsOf(folder.name)) && !isPublicSource(folder));
}

const isCopiedLibrary = ({ name, size }: Source): boolean => size >= LIBRARY_BYTES && COPIED_LIBRARY.test(name);

/** A C# project has its code at its top, so `Tools/` there is no less the product than any other folder. */
const isPackageTop = ({ isPackage, files }: Folder): boolean =>
  isPackage && !files.some(({ name }) => name.endsWith(".cs"));

/** `isTop` says that the folder is the top of the repo or of a package. */
export function productOf(folder: Folder, isTop = true): Folder {
  const folders = folder.folders
    .filter((inner) => !isNeverProduct(inner) && !(isTop && standsBesideProduct(inner, folder)))
    .map((inner) => productOf(inner, isPackageTop(inner)))
    .filter(({ count }) => count > 0);
  const files = folder.files.filter((file) => !isCopiedLibrary(file) && !(isTop && TOOL_CONFIG.test(file.name)));
  return { ...folder, files, folders, count: countOf(files, folders) };
}
