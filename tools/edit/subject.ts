// Works out which file `edit` opens, and what must be written first.

import { basename, join, relative } from "node:path";
import { Failure, type Json, type Plan, resolveLinks, textFile, usageError } from "../../apply.ts";
import { ALWAYS_ON } from "../../lib/collection/files.ts";
import { patchJsonc } from "../../lib/formats/jsonc.ts";
import { readConfig } from "../../lib/library/config.ts";
import { frontMatterWith } from "../../lib/library/copies.ts";
import { HOOK_FILE, spelledIn } from "../../lib/library/hook-file.ts";
import { isForAll, namesIn, personalFolder } from "../../lib/library/layers.ts";
import { SERVER_FILE } from "../../lib/library/server-file.ts";
import { treeAt } from "../../lib/system/tree.ts";
import { readSettings } from "../../lib/wiring/settings.ts";
import { personalConfig, planListAddition } from "../../steps/config-lists.ts";
import { checkedText } from "../shared/edit.ts";
import {
  allItems,
  checkNewName,
  describeItem,
  type Item,
  itemsCalled,
  type Kind,
  kindAndNames,
  theOnly,
  unknownName,
} from "../shared/items.ts";

/** A file that is missing starts as `outline`. An item that others keep is copied first, if the user agrees. */
export type Subject = { path: string; outline?: string; example?: string; copyOf?: Item; item?: Item };

export const NO_DESCRIPTION = "Say here when an agent should use this.";

function inPersonal(name: string): string {
  const folder = personalFolder()!;
  return join(folder, namesIn(folder).find((spelled) => spelled.toLowerCase() === name) ?? name);
}

function servers(name = "NAME"): Subject {
  const example = `"${name}": { "command": "npx", "args": ["-y", "PACKAGE"] }, or { "url": "https://HOST/mcp" }`;
  return { path: inPersonal(SERVER_FILE), outline: '{\n  "mcpServers": {\n  }\n}\n', example };
}

function hooks(): Subject {
  const example = '"PostToolUse": [{ "matcher": "Edit", "hooks": [{ "type": "command", "command": "COMMAND" }] }]';
  return { path: inPersonal(HOOK_FILE), outline: '{\n  "hooks": {\n  }\n}\n', example };
}

function newSubject(kind: Kind, name: string): Subject {
  checkNewName(name);
  const file = (path: string, fields: Json): Subject => ({
    path: join(personalFolder()!, path),
    outline: `${frontMatterWith(fields)}\n`,
  });
  const description = NO_DESCRIPTION;
  const subjects: Record<Kind, Subject> = {
    rule: file(`rules/${name}.md`, ALWAYS_ON),
    guide: file(`instructions/skills/${name}.md`, { description }),
    skill: file(`skills/${name}/SKILL.md`, { name, description }),
    subagent: file(`agents/${name}.md`, { name, description }),
    server: servers(name),
    hook: hooks(),
  };
  return subjects[kind];
}

const mainFileOf = (kind: Kind, path: string): string => kind === "skill" ? join(path, "SKILL.md") : path;

/** Where a personal item takes the place of this one. A library's profile has its counterpart of the same name. */
function placeOfCopy(item: Item): string {
  const { kind, layer, path } = item;
  if (layer.sourceName && !isForAll(layer)) {
    throw new Failure(
      `${describeItem(item)} is for some projects, and a personal copy would reach all. Change it in its repo.`,
      2,
    );
  }
  if (kind === "hook") {
    throw new Failure(
      `hooks add up, so a copy would not replace it. Run \`disable ${item.name}\`, and \`edit ${HOOK_FILE}\`.`,
      2,
    );
  }
  const folder = join(personalFolder()!, isForAll(layer) ? "" : join("profiles", basename(layer.path)));
  const file = relative(layer.path, path).replace(/^instructions\/behavior\//, "rules/").replace(
    /^workflows\//,
    "skills/",
  );
  return join(folder, kind === "server" ? SERVER_FILE : file);
}

/** A server joins the user's others. */
function planServerCopy(plan: Plan, { name, definition }: Item, path: string, message: string): void {
  const file = checkedText(path, plan.look(path)) ?? textFile("");
  const data = readSettings(path, file);
  const key = spelledIn(data, "mcpServers") ?? "mcpServers";
  const wanted = { ...data, [key]: { ...data[key] as Json, [name]: definition } };
  plan.put(path, { ...file, text: patchJsonc(path, file.text, wanted) }, message);
}

/** A skill's SKILL.md comes last, so that a killed run leaves no half skill in the place of a whole one. */
export function planCopy(plan: Plan, item: Item): void {
  const path = resolveLinks(placeOfCopy(item));
  const message = `copied ${describeItem(item)}. \`remove ${item.name}\` takes the copy out again`;
  if (item.kind === "server") {
    planServerCopy(plan, item, path, message);
  } else {
    const files = [...treeAt(resolveLinks(item.path))].filter(([, { kind }]) => kind !== "folder");
    files.sort(([a], [b]) => Number(a === "SKILL.md") - Number(b === "SKILL.md"));
    if (plan.has(mainFileOf(item.kind, path))) throw new Failure(`${path} is in the way of the copy. Move it away.`);
    for (const [name, file] of files) plan.put(join(path, name), file, message);
  }
  // Otherwise each run would say that two items have this name.
  const entry = `${item.layer.sourceName}/${item.name}`.toLowerCase();
  if (item.layer.sourceName && item.isOn) planListAddition(plan, "disable", [entry], `switched off ${entry}`);
}

/** The whole files come first, so that one with a fault in it can be opened. */
export function subjectOf(words: string[], library: string): Subject {
  const { kind, names: [name = "config", further] } = kindAndNames(words);
  if (further) throw usageError("edit takes one name at a time");
  if (!kind && ["config", "config.yaml"].includes(name)) return { path: personalConfig(), outline: "" };
  if (!kind && name === SERVER_FILE) return servers();
  if (!kind && name === HOOK_FILE) return hooks();

  const config = readConfig(library, []);
  const { items } = allItems(library, config);
  const called = itemsCalled(items, name, kind);
  if (called.length === 0 && kind) return newSubject(kind, name);
  if (called.length === 0) {
    throw unknownName(
      name,
      items.map((item) => item.name),
      `, and \`edit rule ${name}\` or \`edit skill ${name}\` writes a new one`,
    );
  }
  const own = called.filter(({ layer }) => !layer.isShared);
  const item = theOnly(own.length > 0 ? own : called, "edit");
  if (item.isShipped) return { path: personalConfig(), outline: "" };
  const isLive = config.sources.some((source) => source.isLive && source.name === item.layer.sourceName);
  if (!item.layer.isShared || isLive) return { path: mainFileOf(item.kind, item.path), item };
  return { path: mainFileOf(item.kind, placeOfCopy(item)), copyOf: item };
}
