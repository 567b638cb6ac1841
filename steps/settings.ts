// Merges our values into a settings file, and takes them out again.

import {
  ABSENT,
  type Added,
  isRecord,
  type Json,
  Obstacle,
  removeValue,
  sameJson,
  type State,
  type TextFile,
  textFile,
} from "../apply.ts";
import type { Value } from "./agent-table.ts";
import { hasComments, type Leniency, parseJsonc, patchJsonc } from "./jsonc.ts";

/** A file's next state, and the values in it that are ours. */
export type Merged = { to: State; values: (Value & Added)[] };

/** Adds a value, and says whether it was new. */
function addValue(data: Json, value: Added, [name, ...rest]: string[] = value.key): boolean {
  const { path, set, add } = value;
  const now = Object.hasOwn(data, name) ? data[name] : undefined;
  if (rest.length > 0) {
    const inner = now ?? {};
    if (!isRecord(inner) && add === undefined) return false;
    if (!isRecord(inner)) throw new Obstacle(`${path} has a "${name}" that is not an object`);
    data[name] = inner;
    return addValue(inner, value, rest);
  }
  if (add === undefined) {
    if (now === undefined) data[name] = structuredClone(set);
    return now === undefined;
  }
  const items = typeof now === "string" ? [now] : now ?? [];
  if (!Array.isArray(items)) throw new Obstacle(`${path} has a "${name}" that is not a list`);
  if (items.some((item) => sameJson(item, add))) return false;
  data[name] = [...items, add];
  return true;
}

function readSettings(path: string, file: TextFile, accepts: Leniency[] | undefined): Json {
  if (file.encoding === "latin1") throw new Obstacle(`${path} is in a legacy encoding. Save it as UTF-8`);
  const data = parseJsonc(file.text, accepts);
  if (data) return data;
  if (!parseJsonc(file.text)) throw new Obstacle(`${path} is not a JSON object. Correct it`);
  const refused = accepts!.includes("comments") ? "trailing commas" : "comments or trailing commas";
  throw new Obstacle(`${path} has ${refused}, which its agent does not accept. Remove them`);
}

const isSameValue = (a: Value, b: Value): boolean => sameJson([a.key, a.add], [b.key, b.add]);

/** Brings a file from holding the `old` values to holding the `wanted` ones. Without `accepts`, any form is read. */
export function mergeSettings(path: string, now: State, old: Added[], wanted: Value[], accepts?: Leniency[]): Merged {
  if (now.kind !== "file" && now.kind !== "absent") throw new Obstacle(`${path} is not a regular file`);
  const file = now.kind === "file" ? now : textFile("");
  const data = readSettings(path, file, accepts);
  const original = JSON.stringify(data);
  for (const value of old.toReversed()) if (!wanted.some((one) => isSameValue(one, value))) removeValue(data, value);
  const values = wanted.map((value) => ({ ...value, path }))
    .flatMap((value) => addValue(data, value) ? [value] : old.filter((one) => isSameValue(one, value)));
  if (JSON.stringify(data) === original) return { to: now, values };
  const text = patchJsonc(path, file.text, data);
  return { to: sameJson(data, {}) && !hasComments(text) ? ABSENT : { ...file, text }, values };
}
