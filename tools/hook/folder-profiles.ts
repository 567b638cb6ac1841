// Finds what `projects` says of any folder as a run would, whether or not a run has seen it.

import { type Project, realPath } from "../../apply.ts";
import { checkoutAt, gitRoot } from "../../lib/git/checkout.ts";
import type { ActiveProfiles, SwitchedOff } from "../../lib/guard/active.ts";
import { type ProjectRule, ruleFromStored } from "../../lib/library/project-rules.ts";
import { devRootAround, type Treatment, treatmentOf } from "../../lib/library/treatment.ts";
import { ifPossible } from "../../lib/system/files.ts";
import { newMemo } from "../../lib/system/memo.ts";

const memo = newMemo();

export function projectAround(folder: string): Project | undefined {
  return ifPossible(() => {
    const root = gitRoot(realPath(folder) ?? folder);
    return root === undefined ? undefined : checkoutAt(root);
  });
}

/** A `path` counts from a dev root, so it matches nothing that lies outside them all. */
function treatmentIn(folder: string, rules: ProjectRule[], library: string): Treatment {
  const project = projectAround(folder);
  if (!project) return { profiles: [] };
  const root = devRootAround(project, library);
  const usable = rules.filter(({ path }) => root !== undefined || path === undefined);
  return treatmentOf(usable, project, () => root!, memo);
}

/** In lower case. */
export function profileNamesIn(folder: string, rules: ProjectRule[], library: string): string[] {
  return treatmentIn(folder, rules, library).profiles.map((name) => name.toLowerCase());
}

export function namesOffIn(folder: string, { library, projects }: SwitchedOff): string[] {
  return treatmentIn(folder, projects.map(ruleFromStored), library).off ?? [];
}

export function storedProfileNamesIn(folder: string, { library, projects }: ActiveProfiles): string[] {
  return memo(`profiles in ${folder}`, () => profileNamesIn(folder, projects.map(ruleFromStored), library));
}
