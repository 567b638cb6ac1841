// Codex passes over a skill whose SKILL.md is a link, and many dotfile managers link each file on its own. This finds
// or makes a folder in which that file is real. Some agents take no linked workflow at all, and always get a copy.

import { basename, dirname, join } from "node:path";
import { kindAt, realPath, textAt, withLf } from "../../apply.ts";
import { withFingerprint } from "../formats/fingerprinted-text.ts";
import { asCopy } from "../library/copies.ts";
import type { Workflow } from "../library/items.ts";
import { namesIn } from "../library/layers.ts";
import type { Alternative } from "../wiring/wire-row.ts";
import type { Placeholders, PlaceholderValue } from "./placeholders.ts";

/** The values of {workflow}, and for each folder that has to be made, the rows that make it. */
export type ListableWorkflows = { values: PlaceholderValue[]; rowsByFolder: Map<string, Alternative[]> };

/** The folder that all of a workflow's entries lead into under their own names, if there is one. */
function mirroredFolder(folder: string): string | undefined {
  const realSkill = realPath(join(folder, "SKILL.md"));
  if (!realSkill || basename(realSkill) !== "SKILL.md") return undefined;
  const other = dirname(realSkill);
  const hasAll = namesIn(folder).every((name) => kindAt(join(other, name)) !== "absent");
  return hasAll ? other : undefined;
}

/** A copy of SKILL.md, with a link to each entry beside it. */
function rowsForCopy(folder: string, copy: string, skillText: string): Alternative[] {
  return namesIn(folder).map((name) => {
    const path = join(copy, name);
    return name === "SKILL.md"
      ? { path, text: withFingerprint(asCopy(skillText)) }
      : { path, link: join(folder, name) };
  });
}

/** `store` is where a folder is made, if one must be. */
export function listableWorkflows(workflows: Workflow[], store: string): ListableWorkflows {
  const listable: ListableWorkflows = { values: [], rowsByFolder: new Map() };
  for (const { name, path } of workflows) {
    const skill = join(path, "SKILL.md");
    const linkedText = kindAt(skill) === "link" ? textAt(skill) : undefined;
    const usable = linkedText === undefined ? path : mirroredFolder(path);
    const folder = usable ?? join(store, name);
    if (!usable) listable.rowsByFolder.set(folder, rowsForCopy(path, folder, linkedText!));
    listable.values.push({ name, path: folder });
  }
  return listable;
}

/** The values of {skill} and {skill_part}, with which rows make a copy of SKILL.md and link each entry beside it. */
export function copiedWorkflows(workflows: Workflow[]): Placeholders {
  const placeholders: Placeholders = { skill: [], skill_part: [] };
  for (const { name, path, source } of workflows) {
    const text = textAt(join(source, "SKILL.md"));
    if (text === undefined) continue;
    placeholders.skill.push({ name, copy: asCopy(withLf(text)) });
    const entries = namesIn(source).filter((entry) => entry !== "SKILL.md");
    placeholders.skill_part.push(...entries.map((entry) => ({ name: join(name, entry), path: join(path, entry) })));
  }
  return placeholders;
}
