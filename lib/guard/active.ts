// What the hook program runs. A set-up writes it into the state folder, and the program reads nothing else. So a config
// that is broken, or a hook that waits for a yes, changes nothing for the agents.

import type { GuardRules, Rule } from "./types.ts";

export const HOOK_EVENTS = ["PreToolUse", "PostToolUse", "SessionStart", "Stop"] as const;
export type HookEvent = typeof HOOK_EVENTS[number];

/** One command of a hooks.json. `timeout` is in seconds, and `folder` is that of its layer. */
export type UsersHook = { event: HookEvent; matcher?: string; command: string; timeout?: number; folder: string };

export const ACTIVE_FILE = "active.json";
export const ACTIVE_VERSION = 1;
/** Beside that file: what the guard has stopped, and what the user has allowed. */
export const LOG_FOLDER = "log";
/** No program has this name. A set-up and `status` send it as a trial, and then the guard must refuse it. */
export const TRIAL_COMMAND = "ai-superpower-trial";

/** An entry of the config's `projects`, with each condition as its glob. */
export type StoredRule = {
  path?: string;
  has?: string;
  remote?: string;
  within?: string;
  profiles: string[];
  off?: string[];
};

/** The entries of `projects` that switch some of the shipped list off. The `library` is as for profiles. */
export type SwitchedOff = { library: string; projects: StoredRule[] };

/** `texts` are its rules and routes, for a folder that is not wired yet. The rules are in the `files`. */
export type ActiveProfile = {
  label: string;
  givenBy: string[];
  guard: GuardRules | null;
  hooks: UsersHook[];
  heading: string;
  texts: string[];
  files: string[];
};

/** `projects` says which of them a folder gets. The `library` tells which dev root a path counts from. */
export type ActiveProfiles = { library: string; projects: StoredRule[]; all: ActiveProfile[] };

/**
 * Each `hooks` has those that the user has approved, and is the record of that approval. What is for some projects only
 * stands apart under `profiles`, so that an older program does not run it everywhere.
 */
export type ActiveHooks = {
  version: number;
  guard: GuardRules | null;
  noEmoji: boolean;
  hooks: UsersHook[];
  profiles?: ActiveProfiles;
  switchedOff?: SwitchedOff;
};

/** Whether it is a shipped rule with one of these names. */
export const isAmong = (names: string[], { list, name }: Rule): boolean =>
  list === "hard-limits" && names.includes(name);

export function namesOffSomewhere(switchedOff: SwitchedOff | undefined): string[] {
  return switchedOff?.projects.flatMap(({ off }) => off ?? []) ?? [];
}

/** A native rule holds in every folder. So a profile's rules get none, nor does one that is off in some project. */
export function rulesForBackstops({ guard, switchedOff }: ActiveHooks): GuardRules {
  const names = namesOffSomewhere(switchedOff);
  return { ...guard, rules: guard?.rules.filter((rule) => !isAmong(names, rule)) ?? [] };
}

export function allHooksOf(active: ActiveHooks | undefined): UsersHook[] {
  return active ? [active, ...active.profiles?.all ?? []].flatMap(({ hooks }) => hooks) : [];
}

/** Whether the guard has rules, if only for some projects. */
export function hasGuard(active: ActiveHooks | undefined): boolean {
  return active !== undefined && [active, ...active.profiles?.all ?? []].some(({ guard }) => guard);
}

/** Whether it does more than give a new worktree its rules. */
export function hasGuardOrHooks(active: ActiveHooks): boolean {
  return hasGuard(active) || active.noEmoji || allHooksOf(active).length > 0;
}
