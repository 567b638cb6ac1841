// The values that one project's own files give to the placeholders of the agent table.

import { dirname } from "node:path";
import { DOCS, homeFolder, isInside, type Plan, type Project } from "../../apply.ts";
import type { Placeholders } from "../../lib/agents/placeholders.ts";
import type { AgentSetup } from "../../lib/agents/setup.ts";
import { DOC_MARKER } from "../../lib/formats/doc-marker.ts";
import { asGlob } from "../../lib/formats/glob.ts";
import { checkoutAt, hasDotGit } from "../../lib/git/checkout.ts";
import { ancestors } from "../../lib/system/paths.ts";
import { isNotesLink, notesPath, SCRATCHPAD } from "../../lib/wiring/scratchpad-link.ts";

/** Whether agents may be given a file. A link out of the project would hand them a stranger's choice of your files. */
function isLoadable(plan: Plan, path: string): boolean {
  if (/\p{Cc}/u.test(path)) return false;
  if (plan.kind(path) !== "link") return plan.kind(path) === "file";
  if (path === SCRATCHPAD && isNotesLink(plan.look(path))) return plan.kind(notesPath(plan.project)) === "file";
  const real = plan.attempt(path, "not given to agents", () => plan.follow(path));
  return real ? plan.kind(real) === "file" : false;
}

function isFilled(plan: Plan, doc: string): boolean {
  const file = plan.look(plan.followIfLink(doc));
  return file.kind === "file" && !file.text.startsWith(DOC_MARKER);
}

/** Project wiring names the doc from the start, so that filling it in needs no run. Global wiring waits for that. */
function docToLoad(plan: Plan, setup: AgentSetup): string[] {
  const doc = plan.docs.get(DOCS[0]);
  if (!doc || !isLoadable(plan, doc)) return [];
  if (!setup.atUserLevel) return [doc];
  return plan.attempt(doc, "not given to agents", () => isFilled(plan, doc)) ? [doc] : [];
}

/** Whether Claude would find rules of ours in `dir`. At user level, a repo has only its profiles'. */
function hasOwnRules(dir: string, setup: AgentSetup): boolean {
  if (dir === homeFolder() || !hasDotGit(dir)) return false;
  if (!setup.atUserLevel?.includes("claude")) return true;
  return setup.treatmentOf(checkoutAt(dir)!).profiles.length > 0;
}

/** The repos that a project lies in, as globs. Claude would load their rules too. */
function reposAbove({ dir }: Project, setup: AgentSetup): string[] {
  const parent = dirname(dir);
  return setup.memo(`repos above ${parent}`, () => {
    return ancestors(parent).filter((folder) => hasOwnRules(folder, setup)).map(asGlob);
  });
}

export function projectPlaceholders(plan: Plan, setup: AgentSetup): Placeholders {
  const { dir, commonDir } = plan.project;
  const doc = docToLoad(plan, setup);
  const scratchpad = isLoadable(plan, SCRATCHPAD) ? [SCRATCHPAD] : [];
  const notesLieOutside = plan.kind(SCRATCHPAD) === "link" && !isInside(dir, commonDir);
  return {
    doc,
    scratchpad,
    project_file: [...doc, ...scratchpad],
    shared_scratchpad: notesLieOutside ? scratchpad : [],
    repo_above: reposAbove(plan.project, setup),
  };
}
