// The hooks in the library's own git folder, which refresh copies and links after a pull.

import { dirname, join, resolve } from "node:path";
import {
  ABSENT,
  homeFolder,
  isInside,
  kindAt,
  type Library,
  Obstacle,
  type Outcome,
  type Plan,
  type Project,
  realPath,
  sameJson,
  settle,
  TEMP_FILE,
} from "../../apply.ts";
import { checkoutAt } from "../../lib/git/checkout.ts";
import { gitSetting } from "../../lib/git/settings.ts";
import { addHook, leadsToRefresh, refreshCommand, removeHook } from "./hook-file.ts";
import { rememberHowStarted, runtimePath } from "./last-start.ts";
import { otherHomeOf, putRefreshSettings, refreshSettingsIn, refreshSettingsPath } from "./refresh-settings.ts";

/** Each hook with the test that it makes first. A rebase checks out and commits many times, and then rewrites once. */
const HOOKS = {
  "post-merge": "true",
  "post-rewrite": '[ "$1" = rebase ]',
  "post-commit": "git symbolic-ref -q HEAD >/dev/null",
  "post-checkout": '[ "$3" = 1 ] && git merge-base --is-ancestor "$1" "$2" 2>/dev/null',
};

/** What the hooks are to keep fresh from now on: the home folder if `isGlobal`, and one dev root more or less. */
export type HookDuties = { isGlobal: boolean; addRoot?: string; dropRoot?: string };

const hooksFolder = ({ commonDir }: Project): string => join(commonDir, "hooks");

/** No dev root in the list lies inside another. */
function rootsAfter(before: string[], { addRoot, dropRoot }: HookDuties): string[] {
  const outside = (root: string): string[] => before.filter((other) => !isInside(root, other));
  if (dropRoot) return outside(dropRoot);
  if (!addRoot || before.some((other) => isInside(other, addRoot))) return before;
  return [...outside(addRoot), addRoot];
}

/** With core.hooksPath set, git runs only the hooks there, which other repos may share. They are the user's to edit. */
function warnOfHooksPath(plan: Plan): void {
  const { project } = plan;
  const setting = gitSetting(project, "core.hookspath");
  if (!setting) return;
  const folder = resolve(project.dir, setting.replace(/^~(?=\/)/, () => homeFolder() ?? "~"));
  if (realPath(folder) === hooksFolder(project)) return;
  if (leadsToRefresh(join(folder, "post-merge"))) return;
  const remedy = `Use --update, or have post-merge and post-rewrite there run ${refreshCommand(project.path)}`;
  plan.warn(".", `core.hooksPath is ${setting}, so a git pull in the library can't update your agents. ${remedy}`);
}

function addHooks(plan: Plan): void {
  for (const [name, condition] of Object.entries(HOOKS)) {
    const path = join(hooksFolder(plan.project), name);
    plan.attempt(path, "a pull may not update your agents", () => addHook(plan, path, condition));
  }
}

function removeIfEmpty(plan: Plan, folder: string): void {
  if (plan.kind(folder) === "folder" && plan.leavesEmpty(folder)) plan.put(folder, ABSENT);
}

function removeHooks(plan: Plan, madeFolder: boolean): void {
  const folder = hooksFolder(plan.project);
  for (const name of Object.keys(HOOKS)) removeHook(plan, join(folder, name));
  plan.discard(join(folder, TEMP_FILE));
  if (madeFolder) removeIfEmpty(plan, folder);
  const settingsPath = refreshSettingsPath(plan.project);
  plan.discard(settingsPath);
  plan.discard(runtimePath(plan.project));
  removeIfEmpty(plan, dirname(settingsPath));
}

/** With no dev root left, and nothing global, the hooks go. */
function planHooks(plan: Plan, duties: HookDuties): void {
  const folder = hooksFolder(plan.project);
  const settings = refreshSettingsIn(plan);
  const roots = rootsAfter(settings?.roots ?? [], duties).filter((root) => kindAt(root) === "folder");
  const isWanted = duties.isGlobal || roots.length > 0;
  if (!isWanted && !settings) return;
  if (plan.kind(folder) === "link") {
    throw new Obstacle(`${folder} is a link. Have its hooks run ${refreshCommand(plan.project.path)}`);
  }
  const madeFolder = settings?.madeFolder ?? !plan.has(folder);
  if (isWanted) {
    if (!sameJson(roots, settings?.roots)) putRefreshSettings(plan, roots, madeFolder);
    warnOfHooksPath(plan);
    addHooks(plan);
  } else {
    removeHooks(plan, madeFolder);
  }
}

/** A library that can't take hooks, such as a read-only one, gets a warning: the run itself has worked. */
export function updateHooks(library: Library, duties: HookDuties, writes: boolean): Outcome | undefined {
  const checkout = checkoutAt(library.source);
  if (!checkout) return undefined;
  // Only a run on a dev root takes the hooks over from another home folder.
  const namesRoot = duties.addRoot !== undefined || duties.dropRoot !== undefined;
  if (!namesRoot && otherHomeOf(library.source)) return undefined;
  const consequence = "a git pull in the library will not update your agents";
  function fill(plan: Plan): void {
    plan.step = "hooks";
    plan.attempt(".", consequence, () => planHooks(plan, duties));
  }
  const { error, ...outcome } = settle({ ...checkout, path: library.path }, fill, writes);
  if (error) outcome.warnings.push(`${consequence}: ${error}`);
  if (writes) rememberHowStarted(checkout);
  return outcome;
}
