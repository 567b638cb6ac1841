// Keeps the file from which the hook program takes the guard's rules and the approved hooks.

import { join } from "node:path";
import { ABSENT, isRecord, type Library, NAME, parseJson, type Plan, type Project, sameJson } from "../../apply.ts";
import type { AgentSetup } from "../../lib/agents/setup.ts";
import {
  ACTIVE_FILE,
  ACTIVE_VERSION,
  type ActiveHooks,
  type ActiveProfile,
  type ActiveProfiles,
  allHooksOf,
  hasGuard,
  LOG_FOLDER,
  type SwitchedOff,
  type UsersHook,
} from "../../lib/guard/active.ts";
import { guardRulesOf, NO_GUARD } from "../../lib/guard/rules.ts";
import type { GuardRules } from "../../lib/guard/types.ts";
import { labelOf } from "../../lib/guard/wording.ts";
import type { FullConfig } from "../../lib/library/config.ts";
import { conditionInWords, ruleFromStored, storedRule } from "../../lib/library/project-rules.ts";
import { ifPossible } from "../../lib/system/files.ts";
import { putPrivateRecord } from "../../lib/system/privacy.ts";
import { activeProfilesOf, guardRulesOfProfile, isHookOf } from "./active-profiles.ts";
import { guardsOwn } from "./guards-own.ts";

export const hooksFolder = (home: Project): string => join(home.gitDir, NAME, "hooks");
const activePath = (home: Project): string => join(hooksFolder(home), ACTIVE_FILE);
export const hookRuntimePath = (home: Project): string => join(hooksFolder(home), "runtime");
export const keptFolder = (home: Project): string => join(hooksFolder(home), "kept");

/** Undefined if it is missing or damaged. */
export function readActiveHooks(plan: Plan): ActiveHooks | undefined {
  const file = ifPossible(() => plan.look(activePath(plan.project)));
  const data = file?.kind === "file" ? parseJson(file.text) : undefined;
  const isSound = data?.version === ACTIVE_VERSION && Array.isArray(data.hooks) && data.hooks.every(isRecord);
  return isSound ? data as ActiveHooks : undefined;
}

export function guardRulesFor(library: Library, config: FullConfig): GuardRules | undefined {
  if (!config.hooks.includes("hard-limits")) return guardRulesOf(config.guard, undefined);
  return guardRulesOf(config.guard, library.source, guardsOwn(library, config));
}

/** Undefined if no entry of `projects` switches a rule off. */
export function switchedOffFor(library: Library, config: FullConfig): SwitchedOff | undefined {
  const projects = config.projects.filter(({ off }) => off?.length);
  if (projects.length === 0) return undefined;
  // This fails for a name that the shipped list does not have.
  const off = projects.flatMap(({ off, place }) => off!.map((text) => ({ text, file: place })));
  guardRulesOf({ ...NO_GUARD, off }, library.source);
  return { library: library.path, projects: projects.map(storedRule) };
}

/** Whether it has rules, if only for some projects. */
export function isGuardConfigured(library: Library, { config, profiles }: AgentSetup): boolean {
  if (guardRulesFor(library, config)) return true;
  return profiles.some((profile) => guardRulesOfProfile(profile, library, config));
}

/** A misspelt `guard` or `hooks` must not take rules away, so those stay until every key is known. */
function guardToKeep(plan: Plan, wanted: GuardRules | null, config: FullConfig): GuardRules | null {
  if (!config.hasUnknownKey) return wanted;
  const wantedRules = wanted?.rules ?? [];
  const before = readActiveHooks(plan)?.guard?.rules ?? [];
  const lost = before.filter((old) => !wantedRules.some(({ list, name }) => list === old.list && name === old.name));
  if (lost.length === 0) return wanted;
  plan.warn(
    ".",
    "config.yaml has an unknown key, so the guard keeps the rules that it no longer names. Correct the key",
  );
  return { rules: [...wantedRules, ...lost] };
}

/** So too for a misspelt `projects` or `sources`, by which a profile would lose its projects. */
function profilesToKeep(
  plan: Plan,
  wanted: ActiveProfiles | undefined,
  config: FullConfig,
): ActiveProfiles | undefined {
  const before = config.hasUnknownKey ? readActiveHooks(plan)?.profiles : undefined;
  const isLost = (old: ActiveProfile): boolean =>
    old.guard !== null && !wanted?.all.some(({ label }) => label === old.label);
  if (!before?.all.some(isLost)) return wanted;
  plan.warn(".", "config.yaml has an unknown key, so the guard keeps the profiles that it had. Correct the key");
  return before;
}

/** Undefined if there is nothing to run. */
export function activeHooksOf(
  plan: Plan,
  library: Library,
  setup: AgentSetup,
  approved: UsersHook[],
): ActiveHooks | undefined {
  const { config } = setup;
  const hooks = approved.filter((hook) => !setup.profiles.some((profile) => isHookOf(profile, hook)));
  const profiles = profilesToKeep(plan, activeProfilesOf(library, setup, approved), config);
  const guard = guardToKeep(plan, guardRulesFor(library, config) ?? null, config);
  const noEmoji = config.hooks.includes("no-emoji");
  if (!guard && !noEmoji && hooks.length === 0 && !profiles) return undefined;
  return { version: ACTIVE_VERSION, guard, noEmoji, hooks, profiles, switchedOff: switchedOffFor(library, config) };
}

function guardsOf(active: ActiveHooks | undefined): GuardRules[] {
  return [active, ...active?.profiles?.all ?? []].flatMap((part) => part?.guard ?? []);
}

/** Each rule that `before` has and `after` lacks. A shipped list that goes as a whole is named once. */
function rulesLost(before: ActiveHooks | undefined, after: ActiveHooks | undefined): string[] {
  const partsOf = (active: ActiveHooks | undefined): { label?: string; guard: GuardRules | null }[] =>
    active ? [active, ...active.profiles?.all ?? []] : [];
  return partsOf(before).flatMap(({ label, guard }) => {
    const holding = partsOf(after).filter((part) => part.label === undefined || part.label === label);
    const left = holding.flatMap((part) => part.guard?.rules ?? []);
    const lost = guard?.rules.filter((old) => !left.some((rule) => labelOf(rule) === labelOf(old))) ?? [];
    const hasShipped = left.some(({ list }) => list === "hard-limits");
    const names = new Set(lost.map((rule) => rule.list !== "hard-limits" || hasShipped ? labelOf(rule) : rule.list));
    return [...names].map((name) => label === undefined ? `"${name}"` : `"${name}" of ${label}`);
  });
}

/** As in `"hard-limits: skip-hooks" for path=team/**`. */
function rulesOffInProjects(active: ActiveHooks | undefined): string[] {
  return (active?.switchedOff?.projects ?? []).flatMap((stored) => {
    const projects = conditionInWords(ruleFromStored(stored));
    return (stored.off ?? []).map((name) => `"hard-limits: ${name}" for ${projects}`);
  });
}

function describeChanges(before: ActiveHooks | undefined, after: ActiveHooks | undefined): string {
  const changes: string[] = [];
  if (!hasGuard(before) && hasGuard(after)) changes.push("switched the guard on");
  else if (hasGuard(before) && !hasGuard(after)) changes.push("switched the guard off");
  else if (!sameJson(guardsOf(before), guardsOf(after))) changes.push("updated the guard's rules");
  const [wereOff, areOff] = [rulesOffInProjects(before), rulesOffInProjects(after)];
  const nowOff = [...rulesLost(before, after), ...areOff.filter((rule) => !wereOff.includes(rule))];
  if (nowOff.length > 0) changes.push(`switched off ${nowOff.join(", ")}`);
  const nowOn = hasGuard(after) ? wereOff.filter((rule) => !areOff.includes(rule)) : [];
  if (nowOn.length > 0) changes.push(`switched on again ${nowOn.join(", ")}`);
  if (Boolean(before?.noEmoji) !== Boolean(after?.noEmoji)) {
    changes.push(`switched no-emoji ${after?.noEmoji ? "on" : "off"}`);
  }
  const oldHooks = allHooksOf(before);
  const newHooks = allHooksOf(after);
  for (const hook of hooksMissingFrom(oldHooks, newHooks)) changes.push(`approved ${describeHook(hook)}`);
  for (const hook of hooksMissingFrom(newHooks, oldHooks)) changes.push(`dropped ${describeHook(hook)}`);
  return changes.join(", and ");
}

/** Those of `hooks` that `others` does not have. */
export function hooksMissingFrom(others: UsersHook[], hooks: UsersHook[]): UsersHook[] {
  return hooks.filter((hook) => !others.some((other) => sameJson(other, hook)));
}

export function describeHook({ event, matcher, command }: UsersHook): string {
  return `the ${event} hook ${JSON.stringify(command)}${matcher ? ` for ${matcher}` : ""}`;
}

export function putActiveHooks(plan: Plan, active: ActiveHooks): void {
  const before = readActiveHooks(plan);
  const hasSameProfiles = sameJson(before?.profiles ?? null, active.profiles ?? null);
  const otherwise = hasSameProfiles ? "updated the list of hooks" : "noted the profiles, for new worktrees and clones";
  const message = describeChanges(before, active) || otherwise;
  putPrivateRecord(plan, activePath(plan.project), active, message);
}

export function removeActiveHooks(plan: Plan): void {
  const folder = hooksFolder(plan.project);
  if (plan.kind(folder) !== "folder") return;
  plan.put(activePath(plan.project), ABSENT, describeChanges(readActiveHooks(plan), undefined));
  plan.discard(hookRuntimePath(plan.project));
  plan.discardAll(keptFolder(plan.project));
  plan.discardAll(join(folder, LOG_FOLDER), "removed the guard's log");
  if (plan.leavesEmpty(folder)) plan.put(folder, ABSENT);
}
