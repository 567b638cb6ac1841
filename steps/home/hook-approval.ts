// Asks the user to approve each hook. It is a command that runs on their machine, and a pull can change it.

import { homeProject, type Json, Plan } from "../../apply.ts";
import { askAboutServers, type Commands } from "../../lib/agents/add-ons/approval.ts";
import { settingsEverywhere } from "../../lib/agents/add-ons/claude-settings.ts";
import { valueAt } from "../../lib/formats/data.ts";
import { allHooksOf, type UsersHook } from "../../lib/guard/active.ts";
import { hookNameOf, type LayerHook } from "../../lib/library/hook-file.ts";
import { ifPossible } from "../../lib/system/files.ts";
import { type Ask, isYes } from "../../lib/system/terminal.ts";
import { describeHook, hooksMissingFrom, readActiveHooks } from "./active-hooks.ts";

const approvedHooks = (plan: Plan): UsersHook[] => allHooksOf(readActiveHooks(plan));

/** The hooks that are new, or have changed since they were approved. */
export function hooksAwaitingApproval(plan: Plan, hooks: LayerHook[]): LayerHook[] {
  const approved = approvedHooks(plan);
  return hooks.filter(({ hook }) => hooksMissingFrom(approved, [hook]).length > 0);
}

export const describeLayerHook = ({ hook, path }: LayerHook): string => `${describeHook(hook)} of ${path}`;

/** Returns the hooks that the user says yes to. They are asked before the home folder is locked. */
function askAboutHooks(hooks: LayerHook[], ask: Ask): LayerHook[] {
  const accepted: LayerHook[] = [];
  for (const hook of hooksAwaitingApproval(new Plan(homeProject()), hooks)) {
    const answer = ask(`Your agents would run ${describeLayerHook(hook)}. Allow it? [y/N]`);
    if (isYes(answer)) accepted.push(hook);
  }
  return accepted;
}

export function askAboutCommands({ servers, hooks }: Commands, ask: Ask): Commands {
  return { servers: askAboutServers(servers, ask), hooks: askAboutHooks(hooks, ask) };
}

/**
 * The hooks that may run, with a warning for each of the others. A hook has no name by which to know a changed one. So
 * an approved hook stays for as long as another of its layer and event waits, which may be its successor.
 */
export function approveHooks(plan: Plan, hooks: LayerHook[], accepted: LayerHook[]): UsersHook[] {
  const waiting = hooksAwaitingApproval(plan, hooks).filter((hook) => !accepted.includes(hook));
  const current = hooks.filter((hook) => !waiting.includes(hook)).map(({ hook }) => hook);
  const mayReplace = ({ hook }: LayerHook, old: UsersHook): boolean =>
    hook.event === old.event && hook.folder === old.folder;
  const kept = hooksMissingFrom(current, approvedHooks(plan)).filter((old) =>
    waiting.some((hook) => mayReplace(hook, old))
  );

  for (const hook of waiting) {
    const meanwhile = kept.some((old) => mayReplace(hook, old)) ? "the old one stays" : "it is off";
    const remedy = `Run \`approve\`, or \`disable ${hookNameOf(hook.hook)}\``;
    plan.warn(".", `${describeLayerHook(hook)} needs your yes, and until then ${meanwhile}. ${remedy}`, {
      isLack: true,
    });
  }
  return [...current, ...kept];
}

/** An imported hook stays in Claude's settings too. Once it is changed or deleted here, that copy would run on unnoticed. */
export function warnOfHooksLeftInClaude(plan: Plan, hooks: UsersHook[]): void {
  const isGone = (old: UsersHook): boolean => !hooks.some(({ command }) => command === old.command);
  for (const old of approvedHooks(plan).filter(isGone)) {
    const settings = ifPossible(() => settingsEverywhere(plan.project.dir)) ?? [];
    const hasIt = (data: Json): boolean =>
      JSON.stringify(valueAt(data, ["hooks", old.event]) ?? []).includes(JSON.stringify(old.command));
    const file = settings.find(({ data }) => hasIt(data));
    if (file) {
      plan.warn(file.path, `Claude still runs ${describeHook(old)} from ${file.path}. Change or delete it there too`);
    }
  }
}
