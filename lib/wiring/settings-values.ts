// Adds one of our values to the parsed data of a settings file, records what the user had there, and takes the value
// out again. `Added` in manifest.ts explains the kinds of value. These functions change the data that they are given.

import { isRecord, type Json, Obstacle, sameJson } from "../../apply.ts";
import { sameData, valueAt } from "../formats/data.ts";
import { isBlockEdited, withBlock, withoutBlock } from "../formats/marked-block.ts";
import type { Added } from "./manifest.ts";
import type { Value } from "./row.ts";

// ── What the user had ───────────────────────────────────────────────────────────────────────────
//
// The stored field `had` counts what was there before our value: 1 for the file, and 1 more for each level of the key.
// For the key a.b, 2 says that the file and `a` were there, and `b` was not. A count of 0 is left out.

function countWhatUserHad(data: Json, key: string[], isUsersFile: boolean): number {
  let count = isUsersFile ? 1 : 0;
  for (let depth = 1; depth <= key.length; depth++) {
    if (valueAt(data, key.slice(0, depth)) !== undefined) count++;
  }
  return count;
}

export function userHadFile({ had }: Added): boolean {
  return Boolean(had);
}

/** Whether the first `depth` names of the value's key led to something before it was added. */
function userHadKey({ had = 0 }: Added, depth: number): boolean {
  return had > depth;
}

/**
 * A value as the manifest records it, with what taking it out must leave. `data` does not have it yet.
 * The record is stored as JSON, so the order of its fields must stay.
 */
export function recordOf(path: string, value: Value, data: Json, isUsersFile: boolean): Added {
  const { key, set, add, block, entry } = value;
  const had = countWhatUserHad(data, key, isUsersFile);
  const wrapsUsersString = add !== undefined && typeof valueAt(data, key) === "string";
  return {
    path,
    key,
    set,
    add,
    entry,
    // A block is known by its markers, so its text is not recorded.
    block: block ? "marked" : block,
    had: had > 0 ? had : undefined,
    wrapped: wrapsUsersString ? true : undefined,
  };
}

// ── Adding ──────────────────────────────────────────────────────────────────────────────────────

/**
 * The table that holds the last name of the value's key, which is made if it is missing. Undefined if a setting of the
 * user's is in the way of a value to `set`, since the user's wins.
 */
function ensureParentTable(data: Json, { path, key, set }: Added): Json | undefined {
  let table = data;
  for (const name of key.slice(0, -1)) {
    const inner = valueAt(table, [name]) ?? {};
    if (!isRecord(inner)) {
      if (set !== undefined) return undefined;
      throw new Obstacle(`${path} has a "${name}" that is not an object`);
    }
    table[name] = inner;
    table = inner;
  }
  return table;
}

/** Adds a value, and says whether it was new. A block always counts as new. */
export function addValue(data: Json, value: Added): boolean {
  const table = ensureParentTable(data, value);
  if (!table) return false;
  const { path, key, set, add, block, entry } = value;
  const name = key.at(-1)!;
  const current = valueAt(table, [name]);

  if (block !== undefined) {
    if (current !== undefined && typeof current !== "string") {
      throw new Obstacle(`${path} has a "${name}" that is not text`);
    }
    table[name] = withBlock(current ?? "", block);
    return true;
  }

  if (add !== undefined) {
    const items = typeof current === "string" ? [current] : current ?? [];
    if (!Array.isArray(items)) throw new Obstacle(`${path} has a "${name}" that is not a list`);
    if (items.some((item) => sameData(item, add))) return false;
    table[name] = [...items, add];
    return true;
  }

  if (current !== undefined) return false;
  table[name] = structuredClone(entry ?? set);
  return true;
}

// ── Taking out ──────────────────────────────────────────────────────────────────────────────────

/** Whether a table still has each field of our entry. Otherwise the user has made it their own. */
export function holdsEntry(table: unknown, { entry }: Added): boolean {
  if (!isRecord(table) || !isRecord(entry)) return false;
  return Object.keys(entry).every((field) => sameData(table[field], entry[field]));
}

function isAsAdded(current: unknown, value: Added): boolean {
  return value.entry ? holdsEntry(current, value) : sameJson(current, value.set);
}

/** A list without our item. A single value of the user's that we made into a list becomes single again. */
function withoutAddedItem(items: unknown[], { add, wrapped }: Added): unknown {
  const remaining = items.filter((item) => !sameData(item, add));
  return wrapped && remaining.length === 1 ? remaining[0] : remaining;
}

function isEmptyTableOrList(value: unknown): boolean {
  return sameJson(value, {}) || sameJson(value, []);
}

/** Takes a value out of `table`, which holds the name at `depth` in its key, counting from 1. */
function removeFromTable(table: Json, value: Added, depth: number): void {
  const name = value.key[depth - 1];
  const current = valueAt(table, [name]);
  if (depth < value.key.length && isRecord(current)) {
    removeFromTable(current, value, depth + 1);
  } else if (value.add !== undefined && Array.isArray(current)) {
    table[name] = withoutAddedItem(current, value);
  } else if (isAsAdded(current, value)) {
    delete table[name];
  }
  if (isEmptyTableOrList(table[name]) && !userHadKey(value, depth)) delete table[name];
}

/** A block stands in a top-level string. */
function removeBlock(data: Json, value: Added): void {
  const [name] = value.key;
  const current = data[name];
  if (typeof current !== "string" || isBlockEdited(current)) return;
  data[name] = withoutBlock(current);
  if (data[name] === "" && !userHadKey(value, 1)) delete data[name];
}

/** Takes out a value that is still as it was added, and what that leaves empty and the user did not have. */
export function removeValue(data: Json, value: Added): void {
  if (value.block === undefined) removeFromTable(data, value, 1);
  else removeBlock(data, value);
}
