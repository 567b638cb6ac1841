// Chooses the folder for a project's two docs.

import { ABSENT, type Config, DOCS, type Plan } from "../../apply.ts";
import { readDoc } from "../../lib/formats/doc-marker.ts";
import { isTracked } from "../../lib/git/tracked.ts";
import { ownerOfDocs } from "./docs-site.ts";

/** Where the docs go when the usual folder belongs to a site. */
const SPARE_FOLDER = "ai-context";

/** A docs folder that belongs to a `tool`, which would publish or delete our docs. */
type Site = { folder: string; tool: string };

/** `folder` holds the docs, or would if it were made. There is none if the config turns docs off. */
export type DocsPlace = { folder?: string; exists: boolean; site?: Site };

/** Where the folder of that name really is, if there is one. */
function realFolder(plan: Plan, name: string): string | undefined {
  if (name === ".") return name;
  const path = plan.locate(name);
  if (plan.isLink(path)) return plan.follow(path) || ".";
  return plan.kind(path) === "folder" ? path : undefined;
}

/** A doc that holds nothing of the user's, and that git does not track. */
export function isOurUnfilledDoc(plan: Plan, path: string): boolean {
  const file = plan.kind(path) === "file" ? plan.look(path) : ABSENT;
  if (file.kind !== "file") return false;
  const { status, description } = readDoc(file.text);
  return status === "unfilled" && !description && !isTracked(plan, path);
}

export const contextDocIn = (plan: Plan, folder: string): string => plan.locate(`${folder}/${DOCS[0]}`);

/** An existing ai-context.md wins. Then comes the first docs folder, unless that belongs to a site. */
export function docsPlace(plan: Plan, { docs_folders }: Config): DocsPlace {
  if (docs_folders.length === 0) return { exists: false };
  let firstExisting: string | undefined;
  let site: Site | undefined;
  for (const name of [...docs_folders, SPARE_FOLDER]) {
    // Only the first must be usable: a later one may be a link to anywhere.
    if (firstExisting && plan.kind(name) !== "folder") continue;
    const folder = realFolder(plan, name);
    if (!folder) continue;
    if (docs_folders.includes(name)) firstExisting ??= folder;

    const doc = contextDocIn(plan, folder);
    const hasDoc = plan.has(doc);
    const isCandidate = hasDoc || (folder === firstExisting && name !== SPARE_FOLDER);
    const tool = isCandidate && folder !== "." ? ownerOfDocs(plan, folder) : undefined;
    if (tool) site ??= { folder, tool };
    const isToBeRemoved = tool !== undefined && isOurUnfilledDoc(plan, doc);
    if (hasDoc && !isToBeRemoved) return { folder, exists: true, site };
  }

  if (!site) return { folder: firstExisting ?? docs_folders[0], exists: firstExisting !== undefined };
  const spare = realFolder(plan, SPARE_FOLDER);
  return { folder: spare ?? SPARE_FOLDER, exists: spare !== undefined, site };
}

/** The path of the project's ai-context.md, if it has a folder for it. */
export function contextDoc(plan: Plan, config: Config): string | undefined {
  const { folder, exists } = docsPlace(plan, config);
  return folder && exists ? contextDocIn(plan, folder) : undefined;
}
