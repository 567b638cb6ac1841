// Tells what differs between two states of a source, item by item.

import { basename, relative } from "node:path";
import { ABSENT, isInside, type Outcome, pathList, sameJson, type State } from "../../apply.ts";
import type { Mirror } from "../../lib/collection/mirror.ts";
import type { HookDefinition } from "../../lib/library/hook-file.ts";
import type { Thing } from "../../lib/library/inventory.ts";
import { conditionInWords } from "../../lib/library/project-rules.ts";
import { type Source, withTightening } from "../../lib/library/sources.ts";
import { ifPossible } from "../../lib/system/files.ts";
import { type Tree, treeAt } from "../../lib/system/tree.ts";
import { diffLines } from "../diff.ts";
import { isSameFile } from "./copy.ts";
import { thingsIn } from "./fetch.ts";
import { STAMP_FILE } from "./lock.ts";

export type SourceChange = Outcome["changes"][number];

/** One thing that the user should hear of. `path` counts from the source. */
type Told = { words: string; path: string; definition?: object };

const VERBS = { create: "added", update: "changed", remove: "removed" };

function toldOf({ kind, name, layer, path, definition }: Thing, { folder }: Source): Told {
  const inProfile = layer.profiles ? "" : ` of the profile ${basename(layer.path)}`;
  const hook = kind === "hook" ? definition as HookDefinition : undefined;
  return {
    words: `the ${kind} ${hook ? `${hook.event} ${hook.command}` : name}${inProfile}`,
    path: relative(folder, path),
    definition,
  };
}

/** What the source's config.yaml does, entry by entry. */
function settingsOf({ tightening: { guard, hasHardLimits, disable, projects } }: Source): Told[] {
  return [
    ...Object.entries(guard).flatMap(([list, entries]) => entries.map(({ text }) => `the guard rule ${list}: ${text}`)),
    ...hasHardLimits ? ["the guard's hard-limits"] : [],
    ...disable.map((name) => `the setting that disables ${name} in the library`),
    ...projects.flatMap((rule) => rule.profiles.map((name) => `the profile ${name} for ${conditionInWords(rule)}`)),
  ].map((words) => ({ words, path: "config.yaml", definition: {} }));
}

function contentsOf(source: Source): Map<string, Told> {
  const told = [...thingsIn(source).map((thing) => toldOf(thing, source)), ...settingsOf(withTightening(source))];
  return new Map(told.map((one) => [one.words, one]));
}

const changeOf = (action: SourceChange["action"], { words, path }: Told): SourceChange => ({
  step: "source",
  action,
  path,
  message: `${VERBS[action]} ${words}`,
});

/** All that a source holds, as coming or as going. */
export const allOf = (source: Source, action: "create" | "remove"): SourceChange[] =>
  [...contentsOf(source).values()].map((told) => changeOf(action, told));

function changedFiles(old: Tree, now: Tree): string[] {
  const names = [...new Set([...old.keys(), ...now.keys()])].filter((name) => name !== STAMP_FILE);
  const isFile = (name: string): boolean => old.get(name)?.kind === "file" || now.get(name)?.kind === "file";
  return names.filter((name) => isFile(name) && !isSameFile(old.get(name), now.get(name))).sort();
}

/** Each file that differs is accounted for: by an item, or in a last line of its own. */
export function changesBetween(old: Source, now: Source): { changes: SourceChange[]; diff: string[] } {
  const [oldTree, newTree] = [treeAt(old.folder), treeAt(now.folder)];
  const files = changedFiles(oldTree, newTree);
  const [before, after] = [ifPossible(() => contentsOf(old)) ?? new Map<string, Told>(), contentsOf(now)];
  const changes: SourceChange[] = [];
  for (const [words, told] of after) {
    const earlier = before.get(words);
    const differs = told.definition
      ? !sameJson(told.definition, earlier?.definition)
      : files.some((file) => isInside(told.path, file));
    if (!earlier) changes.push(changeOf("create", told));
    else if (differs) changes.push(changeOf("update", told));
  }
  for (const [words, told] of before) {
    if (!after.has(words)) changes.push(changeOf("remove", told));
  }
  const others = files.filter((file) => !changes.some(({ path }) => isInside(path, file)));
  if (others.length > 0 && before.size > 0) changes.push(changeOf("update", { words: pathList(others), path: "." }));

  const fileIn = (tree: Tree, name: string): State => tree.get(name)?.kind === "file" ? tree.get(name)! : ABSENT;
  const diff = files.flatMap((name) => diffLines(`${now.name}/${name}`, fileIn(oldTree, name), fileIn(newTree, name)));
  return { changes, diff };
}

/** What the user should know before they say yes. */
export function warningsOf({ leftOut, withScripts }: Mirror, source: Source, changes: SourceChange[]): string[] {
  const byReason = Map.groupBy(leftOut, ({ reason, isPart }) => `${isPart} ${reason}`);
  const ignored = source.tightening.ignored.map((warning) => warning.replace(`${source.folder}/`, "its "));
  const scripts = withScripts.filter((name) =>
    changes.some(({ action, path }) => action !== "remove" && basename(path) === name)
  );
  return [
    ...[...byReason.values()].map((group) =>
      `left out ${group[0].isPart ? "of " : ""}${pathList(group.map(({ origin }) => origin))}: ${group[0].reason}`
    ),
    ...ignored,
    ...scripts.length > 0 ? [`an agent may run the scripts in ${scripts.join(", ")}. Nothing of them is run now`] : [],
  ];
}
