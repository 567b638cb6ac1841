// Puts imported hooks into a layer's hooks.json and imported rules into its config.yaml, each one once.

import { dirname, join } from "node:path";
import { type Json, type Plan, textFile, withLf } from "../../../apply.ts";
import { hashOfValue } from "../../../lib/collection/files.ts";
import type { Offer, Placed, Skipped } from "../../../lib/collection/offer.ts";
import { patchJsonc } from "../../../lib/formats/jsonc.ts";
import { withListItems } from "../../../lib/formats/yaml-lists.ts";
import { libraryConfig, readConfig } from "../../../lib/library/config.ts";
import {
  HOOK_FILE,
  type HookDefinition,
  hooksIn,
  readHooks,
  spelledIn,
  withHook,
} from "../../../lib/library/hook-file.ts";
import { type Layer, namesIn, personalLayer } from "../../../lib/library/layers.ts";
import { readSettings } from "../../../lib/wiring/settings.ts";
import { checkedText, Refusal } from "../edit.ts";
import { plural } from "../plural.ts";
import { type Entries, entryFor } from "./record.ts";
import type { Target } from "./target.ts";

const CONFIG_FILE = "config.yaml";
const TAKEN_OUT = "you have changed or deleted this since you imported it";
const NO_PROFILE = "a profile holds no hooks and no rules of the guard. Import them without --to";

/** These tell one hook or rule from another, and are its key in the layer's record. */
const keyIn = (file: string, identity: unknown[]): string => `${file}#${hashOfValue(identity).slice(0, 16)}`;
export const hookKey = ({ event, matcher, command }: HookDefinition): string =>
  keyIn(HOOK_FILE, [event, matcher, command]);
const ruleKey = (list: string, text: string): string => keyIn(CONFIG_FILE, [list, text]);

/** The hook or the rules of an offer, by their keys. */
function partsOf({ hook, name, body }: Offer): [key: string, text: string][] {
  return hook ? [[hookKey(hook), body]] : body.split("\n").map((text) => [ruleKey(name, text), text]);
}

function knownKeys(target: Target, layers: Layer[], library: string | undefined): Set<string> {
  const { guard } = target.isLibrary ? libraryConfig(dirname(target.layer), []) : readConfig(library, []);
  const rules = Object.entries(guard).flatMap(([list, entries]) => entries.map(({ text }) => ruleKey(list, text)));
  return new Set([...rules, ...readHooks([...layers, personalLayer(target.layer)]).map(({ hook }) => hookKey(hook))]);
}

/** The library's config lies beside its .ai folder. */
function pathFor({ layer, isLibrary }: Target, { hook }: Offer): string {
  const folder = isLibrary && !hook ? dirname(layer) : layer;
  const name = hook ? HOOK_FILE : CONFIG_FILE;
  const names = namesIn(folder).filter((spelled) => spelled.toLowerCase() === name);
  return join(folder, names.includes(name) ? name : names[0] ?? name);
}

function alreadyThere(origin: string, present: Offer[]): Skipped {
  const hooks = present.filter(({ hook }) => hook).length;
  const rules = present.length - hooks;
  const counts = [...hooks ? [plural(hooks, "hook")] : [], ...rules ? [plural(rules, "rule")] : []];
  return { origin, reason: `${counts.join(" and ")} ${present.length > 1 ? "are" : "is"} already there`, isPart: true };
}

/** What the user has taken out of the layer since an import is an item of its own, which --yes passes over. */
export function placeHooksAndRules(
  offers: Offer[],
  target: Target,
  layers: Layer[],
  library: string | undefined,
  entries: Entries,
): (Placed | Skipped)[] {
  if (offers.length === 0) return [];
  if (target.isProfile) {
    const origins = new Set(offers.map(({ origin }) => origin));
    return [...origins].map((origin) => ({ origin, reason: NO_PROFILE, isPart: true }));
  }
  const known = knownKeys(target, layers, library);
  const placed: Placed[] = [];
  const present: Offer[] = [];
  for (const offer of offers) {
    const path = pathFor(target, offer);
    const fresh: string[] = [];
    const takenOut: string[] = [];
    for (const [key, text] of partsOf(offer)) {
      if (known.has(key)) present.push(offer);
      else if (entries.has(key)) takenOut.push(text);
      else fresh.push(text);
      known.add(key);
    }
    if (fresh.length > 0) placed.push({ ...offer, path, body: fresh.join("\n") });
    if (takenOut.length > 0) placed.push({ ...offer, path, body: takenOut.join("\n"), caution: TAKEN_OUT });
  }
  const byOrigin = Map.groupBy(present, ({ origin }) => origin);
  return [...placed, ...[...byOrigin].map(([origin, inFile]) => alreadyThere(origin, inFile))];
}

export function planHook(plan: Plan, path: string, hook: HookDefinition): void {
  const file = checkedText(path, plan.look(path)) ?? textFile("");
  const existing = hooksIn({ path, text: withLf(file.text) });
  if (existing.some((other) => hookKey(other) === hookKey(hook))) return;
  const data = readSettings(path, file);
  const key = spelledIn(data, "hooks") ?? "hooks";
  const hasEventsAtTop = existing.length > 0 && !Object.hasOwn(data, key);
  const wanted = hasEventsAtTop ? withHook(data, hook) : { ...data, [key]: withHook((data[key] ?? {}) as Json, hook) };
  plan.put(path, { ...file, text: patchJsonc(path, file.text, wanted) });
}

export function planGuardRules(plan: Plan, path: string, { name, body }: Offer): void {
  const file = checkedText(path, plan.look(path)) ?? textFile("");
  const text = withListItems(file.text, ["guard", name], body.split("\n"));
  if (text === undefined) {
    throw new Refusal(`${path} can't be edited without loss. Write guard.${name} there as a plain list, and run again`);
  }
  plan.put(path, { ...file, text });
}

/** What came from git gets no entry, so that --update never brings a new command. */
export function recordHooksAndRules(entries: Entries, offer: Placed): void {
  if (offer.upstream) return;
  const { source } = entryFor(offer);
  for (const [key, text] of partsOf(offer)) entries.set(key, { source, hash: hashOfValue(text) });
}
