// Which paths git tracks in a project.

import { Obstacle, type Plan } from "../../apply.ts";
import { askAbout, type Checkout, nulSeparated } from "./checkout.ts";

export function trackedPathsIn(checkout: Checkout): Set<string> {
  const answer = askAbout(checkout, ["ls-files", "-z"]);
  if (answer === undefined) throw new Obstacle(`\`git ls-files\` fails in ${checkout.dir}. Run it there to see why`);
  return new Set(nulSeparated(answer));
}

/** Git is asked once for each plan, and only when a step needs to know. */
const trackedByPlan = new WeakMap<Plan, Set<string>>();

export function trackedPaths(plan: Plan): Set<string> {
  let paths = trackedByPlan.get(plan);
  if (!paths) {
    paths = trackedPathsIn(plan.project);
    trackedByPlan.set(plan, paths);
  }
  return paths;
}

export const isTracked = (plan: Plan, path: string): boolean => trackedPaths(plan).has(path);

/** The links in git's index, where git keeps those as plain files because core.symlinks is false. */
export function linksKeptAsFiles(checkout: Checkout): string[] {
  if (askAbout(checkout, ["config", "--bool", "core.symlinks"]) !== "false") return [];
  const entries = nulSeparated(askAbout(checkout, ["ls-files", "-z", "--stage"]));
  return entries.filter((entry) => entry.startsWith("120000 ")).map((entry) => entry.slice(entry.indexOf("\t") + 1));
}
