// Turns the rows of the agent table into rows that can be wired: with their placeholders and variables filled in, and
// with the user's own values where ours would replace them.

import { homeFolder, ifAllowed, resolveLinks } from "../../apply.ts";
import { valueAt } from "../formats/data.ts";
import { withFingerprint } from "../formats/fingerprinted-text.ts";
import { parseJsonc } from "../formats/jsonc.ts";
import { hasBlock, withoutBlock, withoutMarkers } from "../formats/marked-block.ts";
import { parseToml } from "../formats/toml.ts";
import { textIfReadable } from "../system/files.ts";
import { isPrivateFile } from "../system/privacy.ts";
import type { Row, Setting, Value } from "../wiring/row.ts";
import { inHome } from "./folders.ts";
import { combinationsFor, filledCopies, fillIn, type Placeholders, placeholdersIn } from "./placeholders.ts";

/** The text that a run gives to files in the home folder, by real path. A dry run can't read that from the disk. */
export type PlannedTexts = Map<string, string>;

/** The user's own value of a setting: the last that one of its files gives. */
function usersValue(setting: Setting, planned: PlannedTexts): unknown {
  const home = homeFolder();
  if (!home) return undefined;
  const values = [setting.path].flat().map((name) => {
    const path = inHome(name, home);
    const real = ifAllowed(() => resolveLinks(path)) ?? path;
    const text = planned.get(real) ?? textIfReadable(path) ?? "";
    const data = path.endsWith(".toml") ? parseToml(text) : parseJsonc(text);
    return valueAt(data, setting.key);
  });
  return values.findLast((value) => value !== undefined);
}

/** A value that begins with the user's own, if it asks for that. Undefined if it then has nothing to set. */
function withInherited({ inherit, in_place_of_ours, ...value }: Value, planned: PlannedTexts): Value | undefined {
  if (!inherit) return value;
  if (value.key.at(-1) === "*") {
    const word = usersValue({ path: inherit, key: value.key.slice(0, -1) }, planned);
    return typeof word === "string" ? { ...value, set: word } : undefined;
  }
  const users = usersValue({ path: inherit, key: value.key }, planned);
  if (value.block === undefined) return users ? { ...value, set: [users].flat() } : value;
  if (in_place_of_ours) {
    if (typeof users !== "string" || !hasBlock(users)) return undefined;
    return { ...value, block: `${withoutBlock(users).trim()}\n\n${value.block}`.trim() };
  }
  if (typeof users !== "string") return value;
  return { ...value, block: `${withoutMarkers(users).trim()}\n\n${value.block}` };
}

function inheritsPrivateText({ inherit, key, block }: Value, planned: PlannedTexts): boolean {
  if (!inherit || block === undefined || typeof usersValue({ path: inherit, key }, planned) !== "string") return false;
  return [inherit].flat().some((name) => isPrivateFile(inHome(name, homeFolder()!)));
}

/** Each line is repeated for the values of its own placeholders. */
function expandText(text: string, placeholders: Placeholders): string {
  // An @ import ends at the first space that is not escaped.
  const escapedDocs = (placeholders.doc ?? []).map((path) => String(path).replaceAll(" ", "\\ "));
  const inImports = { ...placeholders, doc: escapedDocs };
  const lines = text.split("\n").flatMap((line) => filledCopies(line, line.startsWith("@") ? inImports : placeholders));
  return withFingerprint(lines.join("\n"));
}

/** Whether each placeholder that a row or value `needs` has a value. */
function hasItsNeeds({ needs = [] }: { needs?: string | string[] }, placeholders: Placeholders): boolean {
  return [needs].flat().every((name) => placeholders[name]?.length > 0);
}

function expandValues(values: Value[], placeholders: Placeholders, planned: PlannedTexts): Value[] {
  return values
    .filter((value) => hasItsNeeds(value, placeholders))
    .flatMap((value) => filledCopies(value, placeholders))
    .map((value) => withInherited(value, planned))
    .filter((value) => value !== undefined);
}

/** A text that points to files has nothing to say once all its placeholders are without a value. */
function pointsNowhere(text: string, placeholders: Placeholders): boolean {
  const names = placeholdersIn(text, placeholders);
  return names.length > 0 && names.every((name) => placeholders[name].length === 0);
}

function expandRow(row: Row, placeholders: Placeholders, planned: PlannedTexts): Row[] {
  if (!hasItsNeeds(row, placeholders)) return [];
  if (row.text && pointsNowhere(row.text, placeholders)) return [];
  if (row.unless_on && usersValue(row.unless_on, planned) === true) return [];

  // A fork's rows may still call their values `json`, as version 1 of the table did.
  const { text, json, values = json, otherwise, ...rest } = row;
  const rows = combinationsFor(rest, placeholders).map((combination): Row => ({
    ...fillIn(rest, combination),
    text: text && expandText(text, combination),
    values: values && expandValues(values, combination, planned),
    otherwise: otherwise && expandRow(otherwise, combination, planned)[0],
    isPrivate: values?.some((value) => inheritsPrivateText(value, planned)),
  }));
  return rows.filter((expanded) => expanded.values?.length !== 0);
}

/** A row that names a placeholder is repeated for each of its values. */
export function expandRows(rows: Row[], placeholders: Placeholders, planned: PlannedTexts = new Map()): Row[] {
  return rows.flatMap((row) => expandRow(row, placeholders, planned));
}

/** The row with each path that begins with a variable, such as $CODEX_HOME, made absolute. */
export function withFoldersResolved(row: Row): Row {
  const resolved = (path: string): string => path.startsWith("$") ? inHome(path, homeFolder() ?? "/") : path;
  const allResolved = (paths: string | string[]): string[] => [paths].flat().map(resolved);
  return {
    ...row,
    path: allResolved(row.path),
    if_has: row.if_has && resolved(row.if_has),
    unless_has: row.unless_has && resolved(row.unless_has),
    if_sets: row.if_sets?.map((setting) => ({ ...setting, path: allResolved(setting.path) })),
    otherwise: row.otherwise && withFoldersResolved(row.otherwise),
  };
}
