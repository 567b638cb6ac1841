// Takes an item out of the personal folder, with its import record, and keeps a copy.

import { basename, join } from "node:path";
import { ABSENT, fingerprint, type Json, type Plan, resolveLinks, type State } from "../../apply.ts";
import { patchJsonc } from "../../lib/formats/jsonc.ts";
import { type HookDefinition, spelledIn, withoutHook } from "../../lib/library/hook-file.ts";
import { isMeantBy } from "../../lib/library/inventory.ts";
import { saveCopy, savedFolder } from "../../lib/system/saved-copy.ts";
import { treeAt } from "../../lib/system/tree.ts";
import { inRealFolder } from "../../lib/wiring/home-manifest.ts";
import { readSettings } from "../../lib/wiring/settings.ts";
import { planListRemoval } from "../../steps/config-lists.ts";
import { checkedText } from "../shared/edit.ts";
import { planRecord } from "../shared/imports/record.ts";
import { readTarget } from "../shared/imports/target.ts";
import type { Item } from "../shared/items.ts";
import { importKeyOf, warnOfOriginal } from "../shared/original.ts";

const OWNER_ONLY = 0o700;

function forOwnerOnly(state: State): State {
  if (state.kind === "link") return state;
  return { ...state, mode: state.kind === "folder" ? OWNER_ONLY : state.mode! & OWNER_ONLY };
}

function withoutServer(data: Json, name: string): Json {
  const key = spelledIn(data, "mcpServers")!;
  const { [name]: _server, ...others } = data[key] as Json;
  return { ...data, [key]: others };
}

/** A server or a hook shares its file with the others. */
function planEntryRemoval(plan: Plan, { kind, name, path: named, definition }: Item): void {
  const path = resolveLinks(named);
  const file = checkedText(path, plan.look(path))!;
  const data = readSettings(path, file);
  const rest = kind === "server" ? withoutServer(data, name) : withoutHook(data, definition as HookDefinition);
  const message = `removed the ${kind} ${name}. The old file is kept as ${saveCopy(plan, path, file)}`;
  plan.put(path, { ...file, text: patchJsonc(path, file.text, rest) }, message);
}

/** Of a link, only the link goes. A skill's SKILL.md goes last, so that a killed run leaves a skill to remove again. */
function planFileRemoval(plan: Plan, { kind, name, path: named }: Item): void {
  const path = inRealFolder(named);
  const top = plan.look(path);
  if (top.kind === "link") {
    return plan.put(path, ABSENT, `removed the ${kind} ${name}. It was a link, and ${resolveLinks(path)} stays`);
  }
  const tree = treeAt(path);
  const copy = join(savedFolder(plan.project), `${fingerprint(JSON.stringify([...tree]))}-${basename(path)}`);
  for (const [file, state] of tree) {
    plan.put(join(copy, file), forOwnerOnly(state));
  }
  const inside = [...tree.keys()].filter((file) => file !== "" && file !== "SKILL.md").reverse();
  for (const file of [...inside, ...tree.has("SKILL.md") ? ["SKILL.md"] : []]) plan.put(join(path, file), ABSENT);
  plan.put(path, ABSENT, `removed the ${kind} ${name}. It is kept as ${copy}`);
}

/** `isLastOfName` says that no other item has its name. */
export function planItemRemoval(plan: Plan, item: Item, isLastOfName: boolean): void {
  const { name, definition } = item;
  warnOfOriginal(plan, item);
  planRecord(plan, readTarget("personal", undefined), (entries) => entries.delete(importKeyOf(item)));
  // `edit` has switched off the source's item of which this is a copy.
  const isOriginal = (entry: unknown): boolean => String(entry).toLowerCase().endsWith(`/${name.toLowerCase()}`);
  if (isLastOfName) planListRemoval(plan, "disable", (entry) => isMeantBy(String(entry).toLowerCase(), item));
  else planListRemoval(plan, "disable", isOriginal, `switched the source's ${name} on again`);
  if (definition) planEntryRemoval(plan, item);
  else planFileRemoval(plan, item);
}
