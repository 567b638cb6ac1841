// What the user has chosen for a repo. The ignore block in info/exclude remembers it, for all the repo's worktrees.

import { type Options, type Plan, worktreeName } from "../apply.ts";
import { readBlocks } from "./exclude-blocks.ts";

export const PRIVATE = "# note: private";
export const NO_DOCS = "# note: no docs folder wanted";

/** A worktree that no run has seen goes by what the others have noted. */
export function hasNoted(plan: Plan, note: string): boolean {
  const blocks = readBlocks(plan).filter(({ kind }) => kind === "ignore");
  const own = blocks.find(({ owner }) => owner === worktreeName(plan.project));
  return (own ? [own] : blocks).some(({ lines }) => lines.includes(note));
}

export const isMadePrivate = (plan: Plan, options: Partial<Options>): boolean =>
  options.private ?? (!options["no-private"] && hasNoted(plan, PRIVATE));

/** Whether a run must change nothing that git shows. */
export const isPrivate = (plan: Plan, options: Partial<Options>): boolean =>
  plan.project.isUnscanned ?? isMadePrivate(plan, options);
