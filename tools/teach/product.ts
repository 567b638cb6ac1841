// Leaves out of the source tree what is not the product: tests, examples, vendored code, migrations and build scripts.

import { isBesideProduct, isForeign, wordsOf } from "./names.ts";
import { countOf, type Folder } from "./sources.ts";

const TEST_FOLDER = /[a-z]Tests?$|\.Tests?(\.|$)/;
const TEST_PACKAGE = /(^|[._-])(test(s|ing)?|specs|bench(marks?)?|e2e|examples?|samples?)([._-]|$)/i;

/** `isTop` says that the folder is the top of the repo or of a package. */
export function productOf(folder: Folder, isTop = true): Folder {
  const isApp = folder.folders.some(({ name }) => name === "app");
  const isOther = ({ name, isPackage }: Folder): boolean =>
    isForeign(...wordsOf(name)) || (isTop && isBesideProduct(...wordsOf(name))) ||
    (isTop && isApp && /^(db|database)$/.test(name)) ||
    TEST_FOLDER.test(name) || (isPackage && TEST_PACKAGE.test(name));
  // A C# project has its code at its top, so `Tools/` there is no less the product than any other folder.
  const folders = folder.folders.filter((inner) => !isOther(inner))
    .map((inner) => productOf(inner, inner.isPackage && !inner.files.some(({ name }) => name.endsWith(".cs"))))
    .filter(({ count }) => count > 0);
  const files = folder.files.filter(({ name }) => !isTop || !/\.config\.\w+$/.test(name));
  return { ...folder, files, folders, count: countOf(files, folders) };
}
