// Which guides and skills an export has: all of them, or in a minimal one those that fit the project or were named.

import { Obstacle, type Plan } from "../../apply.ts";
import { isInScope } from "../../lib/agents/loading/globs.ts";
import { stringsIn } from "../../lib/formats/front-matter.ts";
import { didYouMean } from "../../lib/formats/nearest.ts";
import { trackedPaths } from "../../lib/git/tracked.ts";
import type { Content } from "../../lib/library/content.ts";
import { type Instruction, nameOf, type Workflow } from "../../lib/library/items.ts";
import type { Profile } from "../../lib/library/profiles.ts";
import type { Choice } from "../../lib/wiring/export-record.ts";

type Item = Instruction | Workflow;

/** `absentDocs` are docs of ours that the project does without, and that the exported text must not ask for. */
export type Selection = { leftOut: Item[]; absentDocs: string[] };

const OUR_DOCS = ["ai-context.md", "architecture.md"];

/** What --with and --without call it. */
export const nameOfItem = (item: Item): string =>
  ("name" in item ? item.name : nameOf(item.file).replace(/^\d+-/, "")).toLowerCase();

/** The globs of the files that a project must have one of. A guide's own may be too wide to tell by, as Helm's are. */
function signsOf({ fields, globs }: Instruction): string[] {
  return fields.export_if === undefined ? globs : stringsIn(fields.export_if);
}

/** All that an export can do without. Of the always-on rules, those are the library's that say `export_if`. */
export function optionalItems({ parts: [library], guides, workflows }: Content, profiles: Profile[]): Item[] {
  const rules = library.files.filter((rule) => signsOf(rule).length > 0);
  return [...rules, ...guides, ...workflows, ...profiles.flatMap(({ guides, workflows }) => [...guides, ...workflows])];
}

/** The recorded choice, changed by the one that is asked for now. */
export function choiceAfter(before: Choice, asked: Partial<Choice>, items: Item[]): Choice {
  const { minimal = before.minimal, with: added = [], without: removed = [] } = asked;
  const known = [...new Set(items.map(nameOfItem))].sort();
  const unknown = [...added, ...removed].find((name) => !known.includes(name));
  if (unknown !== undefined) {
    const problem = `"${unknown}"${didYouMean(unknown, known)} is no guide or skill that an export can have`;
    throw new Obstacle(`${problem}. Use ${known.join(", ")}`);
  }
  const kept = asked.minimal === false ? { with: [], without: [] } : before;
  const changed = (names: string[], more: string[], less: string[]): string[] =>
    [...new Set([...names, ...more])].filter((name) => !less.includes(name)).sort();
  return {
    minimal,
    with: minimal ? changed(kept.with, added, removed) : [],
    without: changed(kept.without, removed, added),
  };
}

/** It goes by the files that git tracks, which are the same in every clone. */
export function selectionOf(plan: Plan, choice: Choice, items: Item[], exportedPaths: string[]): Selection {
  const tracked = choice.minimal ? [...trackedPaths(plan)].filter((path) => !exportedPaths.includes(path)) : [];
  const hasMatch = (globs: string[]): boolean => tracked.some((path) => isInScope(path, globs, "gitignore"));
  function isWanted(item: Item): boolean {
    const name = nameOfItem(item);
    if (choice.without.includes(name)) return false;
    return !choice.minimal || choice.with.includes(name) || ("globs" in item && hasMatch(signsOf(item)));
  }
  return {
    leftOut: items.filter((item) => !isWanted(item)),
    absentDocs: choice.minimal && !hasMatch(["ai-context.md"]) ? OUR_DOCS : [],
  };
}
