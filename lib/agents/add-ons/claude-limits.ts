// Claude Code gets the shared servers from a plugin, and so calls a tool mcp__plugin_shared_SERVER__TOOL where it would
// have said mcp__SERVER__TOOL. This finds the limits that are set on the plain name and miss the plugin's.

import { isRecord, type Json, Obstacle, sameJson } from "../../../apply.ts";
import { valueAt } from "../../formats/data.ts";
import { stringsIn } from "../../formats/front-matter.ts";
import { compileGlob } from "../../formats/glob.ts";
import { type Settings, settingsEverywhere } from "./claude-settings.ts";

export const PLAIN_PREFIX = "mcp__";
/** The plugin in the home folder, and that in a project. Claude loads only one plugin of a name. */
export const PLUGINS = ["shared", "profile"] as const;
export type Plugin = typeof PLUGINS[number];
export const prefixOf = (plugin: Plugin): string => `${PLAIN_PREFIX}plugin_${plugin}_`;

/**
 * In the file at `path`, `setting` names `plain`, and would have to name `renamed` to hold.
 * A hook that can't stop a call has no `decision`.
 */
export type MissedLimit = { decision?: "deny" | "ask"; path: string; setting: string; plain: string; renamed: string };

type HookGroup = { path: string; event: string; matcher: string; hooks: unknown };

const DECIDING_EVENTS = ["PreToolUse", "PermissionRequest"];
const HOOK_SWITCHES = ["disableAllHooks", "allowManagedHooksOnly"];
/** Claude takes such a matcher for a list of whole names, and any other for a regular expression. */
const LIST_OF_NAMES = /^[\w|, -]+$/;
/** A run of the characters that a tool's name is made of. */
const TOOL_LIKE_WORD = /[\w-]+/g;

function inPlugin(text: string, plugin: Plugin): string {
  return text.replaceAll(PLAIN_PREFIX, prefixOf(plugin));
}

function recordsIn(value: unknown): Json[] {
  return Array.isArray(value) ? value.filter(isRecord) : [];
}

// ── Permission rules ────────────────────────────────────────────────────────────────────────────

/** A rule names a tool, a whole server, or a pattern with stars. */
function ruleMatches(rule: string, tool: string): boolean {
  return tool.startsWith(`${rule}__`) || compileGlob(rule)(tool);
}

function rulesIn({ data }: Settings, decision: string): string[] {
  return stringsIn(valueAt(data, ["permissions", decision]));
}

/** Whether Claude's own rules already give that decision for the plugin's form of the tool. */
function holdsInPlugin(tool: string, all: Settings[], plugin: Plugin, decision: "deny" | "ask"): boolean {
  const rules = all.flatMap((settings) => rulesIn(settings, decision));
  return rules.some((rule) => ruleMatches(rule, inPlugin(tool, plugin)));
}

function missedRules(tool: string, all: Settings[], plugin: Plugin, decision: "deny" | "ask"): MissedLimit[] {
  if (holdsInPlugin(tool, all, plugin, decision)) return [];
  const setting = `permissions.${decision}`;
  return all.flatMap((settings) => {
    const rules = rulesIn(settings, decision).filter((rule) => ruleMatches(rule, tool));
    return rules.map((rule) => ({
      decision,
      path: settings.path,
      setting,
      plain: rule,
      renamed: inPlugin(rule, plugin),
    }));
  });
}

// ── Lists of servers that are switched off ──────────────────────────────────────────────────────

/** An item is a name, or an object with a `serverName`. */
function serversIn({ data }: Settings, setting: string): string[] {
  const fromObjects = recordsIn(data[setting]).map(({ serverName }) => serverName);
  return [...stringsIn(data[setting]), ...stringsIn(fromObjects)];
}

function missedServers(tool: string, all: Settings[], plugin: Plugin, setting: string): MissedLimit[] {
  const listed = all.flatMap((settings) => serversIn(settings, setting));
  const missed: MissedLimit[] = [];
  for (const settings of all) {
    for (const server of serversIn(settings, setting)) {
      const renamed = `plugin:${plugin}:${server}`;
      if (!tool.startsWith(`${PLAIN_PREFIX}${server}__`) || listed.includes(renamed)) continue;
      missed.push({ decision: "deny", path: settings.path, setting, plain: server, renamed });
    }
  }
  return missed;
}

// ── Hooks ───────────────────────────────────────────────────────────────────────────────────────

function hookGroupsIn({ path, data }: Settings): HookGroup[] {
  if (!isRecord(data.hooks)) return [];
  return Object.entries(data.hooks).flatMap(([event, groups]) =>
    recordsIn(groups).map(({ matcher, hooks }) => ({ path, event, matcher: String(matcher || "*"), hooks }))
  );
}

function matcherMatches(matcher: string, tool: string): boolean {
  if (matcher === "*") return true;
  if (LIST_OF_NAMES.test(matcher)) return matcher.split(/[|, ]+/).includes(tool);
  try {
    return new RegExp(matcher).test(tool);
  } catch (error) {
    if (error instanceof SyntaxError) return false;
    throw error;
  }
}

/** What such a hook would have said is not known, so one that can stop a call counts as a denial. */
function missedHooks(tool: string, all: Settings[], plugin: Plugin): MissedLimit[] {
  const groups = all.flatMap(hookGroupsIn);
  const running = groups.filter(({ matcher }) => matcherMatches(matcher, inPlugin(tool, plugin)));
  const missed: MissedLimit[] = [];
  for (const { path, event, matcher, hooks } of groups) {
    const runsAnyway = running.some((group) => group.event === event && sameJson(group.hooks, hooks));
    if (runsAnyway || !matcherMatches(matcher, tool)) continue;
    const decision = DECIDING_EVENTS.includes(event) ? "deny" : undefined;
    missed.push({ decision, path, setting: `hooks.${event}`, plain: matcher, renamed: inPlugin(matcher, plugin) });
  }
  return missed;
}

// ── All of them ─────────────────────────────────────────────────────────────────────────────────

/** `tool` is the plain name. */
export function missedLimitsOnTool(tool: string, all: Settings[], plugin: Plugin = "shared"): MissedLimit[] {
  if (holdsInPlugin(tool, all, plugin, "deny")) return [];
  return [
    ...missedRules(tool, all, plugin, "deny"),
    ...missedServers(tool, all, plugin, "deniedMcpServers"),
    ...missedServers(tool, all, plugin, "disabledMcpServers"),
    ...missedHooks(tool, all, plugin),
    ...missedRules(tool, all, plugin, "ask"),
  ];
}

/** A server's tools are not known until it runs. So this tries each that the settings name, and one that they don't. */
export function missedLimitsOnServer(server: string, all: Settings[], plugin: Plugin = "shared"): MissedLimit[] {
  const start = `${PLAIN_PREFIX}${server}__`;
  const words = JSON.stringify(all.map(({ data }) => data)).match(TOOL_LIKE_WORD) ?? [];
  const tools = new Set([...words.filter((word) => word.startsWith(start)), `${start}any`]);
  return [...tools].flatMap((tool) => missedLimitsOnTool(tool, all, plugin));
}

export function describeLimit({ setting, path, plain }: MissedLimit): string {
  return `${setting} in ${path} names ${plain}`;
}

/**
 * Throws an Obstacle if the settings that hold everywhere keep Claude from getting `server`. Our hook could enforce
 * most of their limits, but any project can switch hooks off.
 */
export function checkClaudeLimits(server: string, home: string, plugin: Plugin): void {
  const all = settingsEverywhere(home);
  for (const { path, data } of all) {
    const setting = HOOK_SWITCHES.find((name) => data[name] === true);
    if (!setting) continue;
    const cause = `${setting} in ${path} stops the hook that holds it to a project's rules`;
    throw new Obstacle(`${cause}. Add it with \`claude mcp add\``);
  }
  const [missed] = missedLimitsOnServer(server, all, plugin);
  if (missed) throw new Obstacle(`${describeLimit(missed)}. Name ${missed.renamed} there too`);
}
