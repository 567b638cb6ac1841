// The cases in which a project goes without the .ai link.

import { ABSENT, aiWas, Obstacle, type Plan, sameJson, type Setup } from "../../apply.ts";
import { negationsOf } from "../../lib/git/gitignore.ts";
import type { Preferences } from "./preferences.ts";

export function hasLinkTo(plan: Plan, ai: string): boolean {
  return plan.kind(".ai") === "link" && sameJson(plan.look(".ai"), { kind: "link", target: ai });
}

/** An Obstacle says that git would list the link in a private project. */
export function wantsLink(plan: Plan, { link, isPrivate }: Preferences): boolean {
  if (!link) return false;
  const [negation] = isPrivate ? negationsOf(plan, [".ai"]) : [];
  if (negation) {
    throw new Obstacle(`.gitignore says ${negation.text}, so git would list .ai in this private project`, {
      isLasting: true,
    });
  }
  return true;
}

/** Takes our link away where the config wants none. */
export function planUnwantedLink(plan: Plan, { ai }: Setup): void {
  if (hasLinkTo(plan, ai)) plan.put(".ai", ABSENT, aiWas("removed"));
}
