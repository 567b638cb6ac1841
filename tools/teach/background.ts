// Finds the optional docs on a project's stack, architecture and conventions, which an agent reads before the code.

import { type Config, DOCS, ifPresent, type Plan } from "../../apply.ts";
import { readDoc } from "../../lib/formats/doc-marker.ts";
import { docsPlace } from "../../steps/project/docs-place.ts";

const ARCHITECTURE = DOCS[1];
const BACKGROUND_NAMES = ["stack.md", ARCHITECTURE, "conventions.md"];
const STALE_AFTER_MS = 30 * 24 * 3600 * 1000;

/** `background` has the paths of the docs, and `notes` says which are old. One that is missing is no gap. */
export type Background = { background: string[]; notes: string[] };

/** The path of the set-up's own architecture.md in a docs folder, once it has been filled in. */
function filledArchitectureIn(plan: Plan, folder: string): string | undefined {
  const path = plan.locate(`${folder}/${ARCHITECTURE}`);
  const target = plan.followIfLink(path);
  const file = plan.look(target);
  if (file.kind !== "file") return undefined;
  return readDoc(file.text).status === "unfilled" ? undefined : path;
}

function filledArchitectureDocs(plan: Plan, config: Config): string[] {
  const place = plan.attempt("docs", "the docs were skipped", () => docsPlace(plan, config));
  const folders = new Set([place?.folder ?? "docs", "docs"]);
  const paths: string[] = [];
  for (const folder of folders) {
    const path = plan.attempt(folder, `${folder} was skipped`, () => filledArchitectureIn(plan, folder));
    if (path !== undefined) paths.push(path);
  }
  return paths;
}

export function findBackground(plan: Plan, config: Config): Background {
  const architectureDocs = filledArchitectureDocs(plan, config);
  const background: string[] = [];
  const notes: string[] = [];
  for (const name of BACKGROUND_NAMES) {
    const usualPath = plan.locate(`ai-context/${name}`);
    const otherPaths = name === ARCHITECTURE ? architectureDocs : [];
    for (const path of new Set([usualPath, ...otherPaths])) {
      const info = ifPresent(() => Deno.statSync(plan.absolute(path)));
      if (!info?.mtime) continue;
      background.push(path);
      const age = Date.now() - info.mtime.getTime();
      if (age > STALE_AFTER_MS) notes.push(`${path} has not changed for over 30 days`);
    }
  }
  return { background, notes };
}
