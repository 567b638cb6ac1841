// Says what a change to an agent's files means to the user, such as "added the skill pdf, updated 2 rules". Each file
// of ours bears its item's name, so this needs no record of the run before.

import { basename } from "node:path";
import type { State } from "../../apply.ts";
import { sameData } from "../formats/data.ts";
import type { Added } from "./manifest.ts";

/** Without a `name`, it is about all of its kind, as for the one file that holds every rule. */
export type News = { verb: "added" | "updated" | "removed"; kind: string; name?: string };

const RULES: News = { verb: "updated", kind: "rules" };
const SETTINGS: News = { verb: "updated", kind: "settings" };
const HOOKS: News = { verb: "updated", kind: "hooks" };

const HOOK_FILE = /\/ai-superpower-hooks[/.]|\/hooks\.json$|\/hooks\/ai-superpower\.json$|\.rules$/;
const IN_SKILL = /(?:^|\/)(?:skills|workflows|\.ai-workflows)\/(?!ai-superpower-)([^/]+?)(?:\.md$|$|\/)/;
const SUBAGENT = /(?:^|\/)agents\/([^/]+?)(?:\.agent)?\.(?:md|toml)$/;
/** The root instructions, which change with any switch. */
const ROOT_STEM = "00-root";
const TEXT_ENDING = /(\.instructions)?\.(mdc?|txt)$/;
/** What the name of an always-on rule's file, or of a scoped rule's copy, has before the rule's own name. */
const BEFORE_RULE_NAME = /^(ai-superpower-)?(.*?\b(file|rule)-|(always-)?(?=\d+-))/;

/** Our own part of a path, since any folder above the agent's may be called skills too. */
const endOf = (path: string): string => path.match(/.*\/(\.[^/]+\/.*)/)?.[1] ?? path.split("/").slice(-4).join("/");

function verbOf(from: State, to: State): News["verb"] {
  if (to.kind === "absent") return "removed";
  return from.kind === "absent" ? "added" : "updated";
}

function newsOfServers(old: Added[], now: Added[]): News[] {
  const byName = (values: Added[]): Map<string, unknown> =>
    new Map(values.filter(({ entry }) => entry).map(({ key, entry }) => [key.at(-1)!, entry]));
  const [before, after] = [byName(old), byName(now)];
  const names = [...new Set([...before.keys(), ...after.keys()])];
  return names.filter((name) => !sameData(before.get(name), after.get(name))).map((name) => {
    if (!after.has(name)) return { verb: "removed", kind: "server", name };
    return { verb: before.has(name) ? "updated" : "added", kind: "server", name };
  });
}

/** `old` and `now` are our values in the file, if it holds settings. */
export function newsOf(path: string, from: State, to: State, old: Added[], now: Added[]): News[] {
  const end = `/${endOf(path)}`;
  const servers = newsOfServers(old, now);
  if (servers.length > 0) return servers;
  if (HOOK_FILE.test(end)) return [HOOKS];
  if (old.length + now.length > 0) return [now.some(({ block }) => block !== undefined) ? RULES : SETTINGS];

  const verb = verbOf(from, to);
  const skill = end.match(IN_SKILL)?.[1];
  if (skill?.endsWith("-guide")) return [{ verb, kind: "guide", name: skill.replace(/-guide$/, "") }];
  if (skill) {
    const isSideFile = !end.endsWith(`/${skill}`) && !end.endsWith("/SKILL.md");
    return [{ verb: isSideFile ? "updated" : verb, kind: "skill", name: skill }];
  }
  const subagent = end.match(SUBAGENT)?.[1];
  if (subagent) return [{ verb, kind: "subagent", name: subagent }];
  if (!TEXT_ENDING.test(end)) return [SETTINGS];
  const stem = basename(end).replace(TEXT_ENDING, "");
  const isOneRule = BEFORE_RULE_NAME.test(stem) && !stem.endsWith(ROOT_STEM);
  return [isOneRule ? { verb, kind: "rule", name: stem.replace(BEFORE_RULE_NAME, "") } : RULES];
}

export const isSameItem = (a: News, b: News): boolean => a.kind === b.kind && a.name === b.name;

/** An item with several files is new, or gone, if its main file is. */
function oneForEachItem(news: News[]): News[] {
  const byItem = Map.groupBy(news, ({ kind, name }) => `${kind} ${name}`);
  return [...byItem.values()].map((all) => {
    const verbs = new Set(all.map(({ verb }) => verb).filter((verb) => verb !== "updated"));
    return { ...all[0], verb: verbs.size === 1 ? [...verbs][0] : "updated" };
  });
}

/** What goes along with an item, such as a list of files in the settings, is left out. */
export function inWords(news: News[]): string {
  const items = oneForEachItem(news);
  const isTold = ({ kind, name }: News): boolean => {
    if (name !== undefined) return true;
    if (kind === RULES.kind) return !items.some((other) => other.kind === "rule");
    return items.every((other) => other.name === undefined && other.kind !== RULES.kind);
  };
  const groups = Map.groupBy(items.filter(isTold), ({ verb, kind }) => `${verb} ${kind}`);
  return [...groups.values()].map((group) => {
    const [{ verb, kind, name }] = group;
    if (name === undefined) return `${verb} the ${kind}`;
    return group.length === 1 ? `${verb} the ${kind} ${name}` : `${verb} ${group.length} ${kind}s`;
  }).join(", ");
}
