// The rows that make each client start the hook program, for the events that something is waiting for.

import { join } from "node:path";
import type { Library, Plan, Project } from "../../apply.ts";
import { droidHookFile } from "../../lib/agents/add-ons/droid-hooks.ts";
import { type HookForm, readHookForms } from "../../lib/agents/add-ons/hook-forms.ts";
import type { Placeholders } from "../../lib/agents/placeholders.ts";
import { expandRows } from "../../lib/agents/rows.ts";
import { shellWord } from "../../lib/formats/shell.ts";
import {
  type ActiveHooks,
  allHooksOf,
  hasGuard,
  hasGuardOrHooks,
  HOOK_EVENTS,
  type HookEvent,
  rulesForBackstops,
} from "../../lib/guard/active.ts";
import { backstopsOf } from "../../lib/guard/backstops.ts";
import type { Manifest } from "../../lib/wiring/manifest.ts";
import type { AgentWire } from "../../lib/wiring/rewire.ts";
import type { Row } from "../../lib/wiring/row.ts";
import { hooksFolder } from "./active-hooks.ts";

/** Without `active`, nothing is wired. */
export type HookWiring = { active?: ActiveHooks; forms: Record<string, HookForm>; placeholders: Placeholders };

/** The `part` of the rows that start the program. */
export const HOOK_PART = "hooks";

/** The words of the command, up to the client's name. */
export const hookCommand = (library: string, home: Project): string[] => [
  "/bin/sh",
  join(library, ".ai/bin/hook"),
  hooksFolder(home),
];

function eventsNeeded(active: ActiveHooks): HookEvent[] {
  const events = new Set(allHooksOf(active).map(({ event }) => event));
  if (hasGuard(active) || active.noEmoji) events.add("PreToolUse");
  if (active.profiles?.all.some(({ texts }) => texts.length > 0)) events.add("SessionStart");
  return HOOK_EVENTS.filter((event) => events.has(event));
}

export function hookWiringOf(library: Library, home: Project, active: ActiveHooks | undefined): HookWiring {
  if (!active) return { forms: {}, placeholders: {} };
  const events = eventsNeeded(active);
  // A session's start is where a client can be told that the guard is off.
  const withStart = new Set(events.includes("PreToolUse") ? [...events, "SessionStart"] : events);
  const command = hookCommand(library.path, home);
  const placeholders: Placeholders = {
    hook: [command.map(shellWord).join(" ")],
    hook_argv: [JSON.stringify(command)],
    events: [JSON.stringify(events)],
    event: [...withStart].map((name) => ({ name, camel: name[0].toLowerCase() + name.slice(1) })),
    no_emoji: active.noEmoji ? ["yes"] : [],
    ...Object.fromEntries(HOOK_EVENTS.map((event) => [event, events.includes(event) ? ["yes"] : []])),
    ...backstopsOf(rulesForBackstops(active)),
  };
  return { active, forms: readHookForms(library.source), placeholders };
}

/** Droid's row for a file, with the events that belong there. */
function expandForDroid(row: Row, placeholders: Placeholders, home: string, manifest: Manifest): Row[] {
  const events = placeholders.event as { name: string }[];
  const event = events.filter(({ name }) => droidHookFile(name, home, manifest) === row.path);
  return expandRows([row], { ...placeholders, event });
}

export function hookRowsFor(agent: string, hooks: HookWiring, home: string, manifest: Manifest): Row[] {
  const { active, forms, placeholders } = hooks;
  const isForProfilesAlone = active !== undefined && !hasGuardOrHooks(active);
  const optional = isForProfilesAlone
    ? "has no profile in a new worktree until the next run"
    : "runs neither the guard nor your hooks";
  const rows = (forms[agent]?.rows ?? []).map(({ backstop, script: _, ...row }): Row => {
    if (backstop) return { ...row, optional: "lacks the guard's native rules" };
    return { ...row, optional, part: HOOK_PART };
  });
  if (agent === "droid") return rows.flatMap((row) => expandForDroid(row, placeholders, home, manifest));
  return expandRows(rows, placeholders);
}

/** Says which of the `agents` run no hook, and which can't do all that a hook of the user's may want. */
export function hookLimitWarnings({ active, forms }: HookWiring, agents: string[]): string[] {
  if (!active || !hasGuardOrHooks(active)) return [];
  const without = agents.filter((agent) => !forms[agent]);
  const warnings = without.length > 0 ? [`neither the guard nor a hook runs in ${without.join(", ")}`] : [];
  const events = new Set(allHooksOf(active).map(({ event }) => event));
  for (const agent of agents) {
    for (const event of events) {
      const limit = forms[agent]?.limits?.[event];
      if (limit) warnings.push(`${event} hooks in ${agent}: ${limit}`);
    }
  }
  return warnings;
}

/** That dialog is the user's to answer. */
export function warnOfHookReview(plan: Plan, hookWires: AgentWire[], active: ActiveHooks | undefined): void {
  const paths = hookWires.filter(({ agent }) => agent === "codex").map(({ path }) => path);
  if (!plan.changes.some(({ path }) => paths.includes(path))) return;
  const what = active && hasGuardOrHooks(active) ? "the guard and your hooks" : "a new worktree's profile";
  plan.warn(".", `codex skips ${what} until you start it and accept "Hooks need review"`);
}
