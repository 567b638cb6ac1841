// Looks after a project's two docs: refreshes those that are still unfilled, and takes back those that it should lack.

import { ABSENT, DOCS, eolOf, type Plan, type Setup, type TextFile } from "../../apply.ts";
import { docFingerprint, readDoc } from "../../lib/formats/doc-marker.ts";
import { saveCopy } from "../../lib/system/saved-copy.ts";
import { wasCreatedByUs } from "../../lib/wiring/receipt.ts";
import { contextDocIn, type DocsPlace, isOurUnfilledDoc } from "./docs-place.ts";
import { NO_DOCS_NOTE, type Preferences } from "./preferences.ts";

/** A private project gets no docs, and neither does a site's folder. A doc of the user's that is there still counts. */
const getsNoDocs = ({ folder, site }: DocsPlace, { isPrivate }: Preferences): boolean =>
  isPrivate || site?.folder === folder;

/** The folder in which missing docs are to be created, if any. */
export function folderToSeed(place: DocsPlace, preferences: Preferences): string | undefined {
  if (getsNoDocs(place, preferences)) return undefined;
  return place.exists || preferences.createDocs ? place.folder : undefined;
}

const docsIn = (plan: Plan, folder: string): string[] => DOCS.map((name) => plan.locate(`${folder}/${name}`));

/** Removes the docs in `folder` that hold nothing of the user's, and that git does not track. */
export function removeUnfilledDocs(plan: Plan, folder: string, why = ""): void {
  for (const path of docsIn(plan, folder)) {
    if (isOurUnfilledDoc(plan, path)) plan.put(path, ABSENT, `removed ${path}${why}`);
  }
}

/** Only docs that a run here created are taken back: git would show the loss of any other. */
function takeDocsBack(plan: Plan, folder: string): void {
  if (!docsIn(plan, folder).some((path) => wasCreatedByUs(plan.project, path))) return;
  removeUnfilledDocs(plan, folder);
  if (wasCreatedByUs(plan.project, folder) && plan.leavesEmpty(folder)) plan.put(folder, ABSENT);
}

function refreshDoc(plan: Plan, path: string, render: (description?: string) => string): void {
  const file = plan.look(path);
  if (file.kind !== "file" || file.text === render()) return;
  const { status, description } = readDoc(file.text);
  if (status === "owned") return;
  if (status === "edited") {
    const advice = "To own it, delete line 1; to reset it, delete the fingerprint there";
    plan.warn(path, `${path} was edited and is kept. ${advice}`);
    return;
  }

  const encoding = file.encoding === "latin1" ? "utf-8" : file.encoding;
  const fresh: TextFile = { ...file, encoding, text: render(description).replaceAll("\n", eolOf(file.text)) };
  if (status === "reset") {
    const copy = saveCopy(plan, path, file);
    plan.put(path, fresh, `reset ${path}, saving the old text in ${copy}`);
  } else if (docFingerprint(file.text) !== docFingerprint(fresh.text)) {
    plan.put(path, fresh, `refreshed ${path}`);
  }
}

/** It follows the seeding of the docs. `place` is undefined if it could not be chosen. */
export function planDocsUpkeep(plan: Plan, setup: Setup, place: DocsPlace, preferences: Preferences): void {
  if (place.folder === undefined) return;
  const { folder, exists, site } = place;
  if (site) removeUnfilledDocs(plan, site.folder, `: that folder belongs to ${site.tool}`);
  if (preferences.isPrivate && exists) takeDocsBack(plan, folder);

  if (folderToSeed(place, preferences)) {
    for (const [name, path] of plan.docs) {
      plan.attempt(path, `${path} was left alone`, () => refreshDoc(plan, path, setup.templates.get(name)!));
    }
  } else if (getsNoDocs(place, preferences)) {
    const doc = exists ? contextDocIn(plan, folder) : undefined;
    if (doc && plan.has(doc)) plan.docs.set(DOCS[0], doc);
  } else if (!preferences.notes.includes(NO_DOCS_NOTE)) {
    const cause = site ? `${site.folder}/ belongs to ${site.tool}` : "no docs folder";
    plan.warn(folder, `${cause}, so no docs. Create ${folder}/, or run with --yes`, { isLasting: true });
  }
}
