// What the hook program is told of the profiles: their guard rules, hooks and text, and which projects they are for.

import type { Library } from "../../apply.ts";
import type { AgentSetup } from "../../lib/agents/setup.ts";
import { bodyOf } from "../../lib/formats/front-matter.ts";
import type { ActiveProfile, ActiveProfiles, UsersHook } from "../../lib/guard/active.ts";
import { addedLists, guardRulesOf, NO_GUARD } from "../../lib/guard/rules.ts";
import type { GuardRules } from "../../lib/guard/types.ts";
import type { FullConfig } from "../../lib/library/config.ts";
import type { Profile } from "../../lib/library/profiles.ts";
import { storedRule } from "../../lib/library/project-rules.ts";
import { routeTable } from "../../lib/library/routes.ts";
import { guardsOwn } from "./guards-own.ts";

/** The limits that the user has switched off stay off here too. */
export function guardRulesOfProfile({ layers }: Profile, library: Library, config: FullConfig): GuardRules | undefined {
  const inUse = layers.filter(({ isOff }) => !isOff);
  const lists = inUse.map(({ guard }) => guard ?? NO_GUARD).reduce(addedLists, { ...NO_GUARD, off: config.guard.off });
  const addsHardLimits = inUse.some(({ hasHardLimits }) => hasHardLimits) && !config.hooks.includes("hard-limits");
  return addsHardLimits
    ? guardRulesOf(lists, library.source, guardsOwn(library, config))
    : guardRulesOf(lists, undefined);
}

export const isHookOf = ({ layers }: Profile, { folder }: UsersHook): boolean =>
  layers.some(({ path }) => path === folder);

function activeProfileOf(profile: Profile, library: Library, config: FullConfig, hooks: UsersHook[]): ActiveProfile {
  const { layers: [{ label, givenBy, heading }], rules, guides } = profile;
  const routes = routeTable(guides.map((guide) => [guide, guide.path]));
  return {
    label,
    givenBy: givenBy!,
    guard: guardRulesOfProfile(profile, library, config) ?? null,
    hooks: hooks.filter((hook) => isHookOf(profile, hook)),
    heading: heading!,
    texts: [...rules.map(({ text }) => text), routes].map(bodyOf).filter(Boolean),
    files: rules.map(({ path }) => path),
  };
}

/** `hooks` are all that are approved. Undefined if no profile has anything for the program to do. */
export function activeProfilesOf(library: Library, setup: AgentSetup, hooks: UsersHook[]): ActiveProfiles | undefined {
  const all = setup.profiles
    .map((profile) => activeProfileOf(profile, library, setup.config, hooks))
    .filter(({ guard, hooks, texts }) => guard || hooks.length > 0 || texts.length > 0);
  if (all.length === 0) return undefined;
  const projects = setup.config.projects.filter(({ profiles }) => profiles.length > 0).map(storedRule);
  return { library: library.path, projects, all };
}
