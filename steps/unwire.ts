// Recognises our wiring by sight, and takes it out.

import { dirname } from "node:path";
import { ABSENT, type Added, type Manifest, type Plan, type State, UNWIRED } from "../apply.ts";
import { isTracked } from "./git-index.ts";
import { mergeSettings } from "./settings.ts";
import { isUnedited } from "./stamp.ts";

export const WIRING_MARKER = "ai-superpower:wiring";

/** Where our links lead, after the climb to the project's root: the library, the scratchpad, or the doc in its folder. */
const LINK_TARGETS = [/^\.ai\//i, /^\.agents\.local\.md$/i, /^(?!\/|.*(^|\/)\.\.?\/)(.*\/)?ai-context\.md$/i];

export function isWiring(state: State): boolean {
  if (state.kind === "file") return state.text.includes(WIRING_MARKER) && isUnedited(state.text);
  return state.kind === "link" && LINK_TARGETS.some((target) => target.test(state.target.replace(/^(\.\.\/)+/, "")));
}

/** What is left of a wired file once our part, such as the given values, is taken out. */
export function unwire(path: string, now: State, values: Added[]): State {
  if (values.length > 0) return mergeSettings(path, now, values, []).to;
  return isWiring(now) ? ABSENT : now;
}

export const valuesIn = ({ values }: Manifest, path: string): Added[] => values.filter((value) => value.path === path);

/** Takes our part out of a listed file. False if that can't be done now. */
export function removeWiring(plan: Plan, listed: string, manifest: Manifest): boolean {
  return plan.attempt(listed, "wiring was not removed", () => {
    const path = plan.locate(listed);
    const to = unwire(path, plan.look(path), valuesIn(manifest, path));
    if (to.kind === "file" && to.text.includes(WIRING_MARKER)) plan.warn(path, `kept your edits in ${path}`);
    if (to === plan.look(path) || isTracked(plan, path)) return true;
    plan.put(path, to, UNWIRED);
    for (let folder = dirname(path); folder !== "." && plan.leavesEmpty(folder); folder = dirname(folder)) {
      plan.put(folder, ABSENT);
    }
    return true;
  }) ?? false;
}
