// Finds a project's own terms: words such as `task` and `project`, which name a layer in most projects and a subject
// in this one.

import { wordsOf } from "../../lib/formats/words.ts";
import { type Folder, foldersIn, type Source, sourcesIn } from "./sources.ts";
import { AMBIGUOUS_WORDS, ENTRY_LAYERS, type ProjectTerms } from "./vocabulary.ts";
import { firstWordKey, keyOf } from "./word-keys.ts";

/** What a library may be about. A large file of such a name is no mere role. */
const LIBRARY_CLASSES = ["client", "server", "request", "response", "command", "task", "query"];
const LARGE_FILE_BYTES = 10_000;
/** What follows a subject in the name of one of its main classes. */
const MAIN_CLASS_ROLES = ["controller", "service", "entity", "model"];
/** As in `useCart.ts`, `use-cart.ts` and `cart.hook.ts`. */
const UI_HOOK = /^use[A-Z_-]|\.hook\./;

export function isModelsFolder(folder: Folder): boolean {
  return ["model", "models", "entity", "entities"].includes(folder.name.toLowerCase());
}

export function isHooksFolder(folder: Folder): boolean {
  return ["hook", "hooks"].includes(folder.name.toLowerCase());
}

/** React's hooks serve every subject. Git hooks, plug-in hooks and the like are one. */
export function holdsUiHooks(folder: Folder): boolean {
  return sourcesIn(folder).some((file) => UI_HOOK.test(file.name));
}

/** Holds for `models/task.rb`, `TaskController.kt`, `task.service.ts` and a large `client.py`. */
function isMainClass(file: Source, folder: Folder): boolean {
  const wordsBeforeExtension = wordsOf(file.name).slice(0, -1);
  const [subject, ...roles] = wordsBeforeExtension;
  if (roles.length > 0) return roles.length === 1 && MAIN_CLASS_ROLES.includes(roles[0]);
  if (isModelsFolder(folder)) return true;
  return LIBRARY_CLASSES.includes(subject) && file.size >= LARGE_FILE_BYTES;
}

/** In a layer such as `routes/`, the keys of the files that have one word for a name, other than the layer's own. */
function keysInEntryLayer(folder: Folder, files: Source[]): Set<string> {
  const layerWords = wordsOf(folder.name);
  if (!ENTRY_LAYERS.has(layerWords)) return new Set();
  const oneWordFiles = files.filter((file) => file.words.length === 1);
  const keys = new Set(oneWordFiles.map((file) => keyOf(file.words)));
  keys.delete(keyOf(layerWords));
  return keys;
}

/** A term has a main class of its own, or a file in two layers: `routes/task.go` and `services/task.go`. */
export function findProjectTerms(root: Folder): ProjectTerms {
  const terms: ProjectTerms = new Set();
  const seenInALayer = new Set<string>();
  for (const folder of [root, ...foldersIn(root)]) {
    if (isHooksFolder(folder) && !holdsUiHooks(folder)) terms.add(keyOf(["hook"]));

    const ambiguousFiles = folder.files.filter((file) => AMBIGUOUS_WORDS.hasWord(file.words[0] ?? ""));
    for (const file of ambiguousFiles) {
      if (isMainClass(file, folder)) terms.add(firstWordKey(file.words));
    }
    for (const key of keysInEntryLayer(folder, ambiguousFiles)) {
      if (seenInALayer.has(key)) terms.add(key);
      seenInALayer.add(key);
    }
  }
  return terms;
}
