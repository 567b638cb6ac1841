// imports.json in a layer: where each imported item came from, and a hash of what was written for it. It also
// has what the user chose not to import.

import { join, relative } from "node:path";
import { isInside, isRecord, type Json, type Plan, realPath, resolveLinks, textAt, textFile } from "../../../apply.ts";
import { hashOfOffer } from "../../../lib/collection/files.ts";
import { type Offer, type Placed, withTwins } from "../../../lib/collection/offer.ts";
import { parseJsonc } from "../../../lib/formats/jsonc.ts";
import { checkedRecord } from "../../../lib/formats/record.ts";
import { portable } from "../../../lib/system/paths.ts";
import { Refusal } from "../edit.ts";
import type { Target } from "./target.ts";

export const RECORD_FILE = "imports.json";
const VERSION = 1;
const OPTIONAL_TEXTS = ["path", "ref", "commit"];

/**
 * An item from git has its `path` in the repo, and a `commit`. `also` are the other copies that were merged into it.
 * `moved` says that a source has given the text up.
 */
export type Entry = {
  source: string;
  also?: string[];
  path?: string;
  ref?: string;
  commit?: string;
  hash: string;
  moved?: true;
};
/** By each item's path in the layer. A server's has # and its name after that. */
export type Entries = Map<string, Entry>;
/** The hash that each thing had when the user chose to leave it, by its place. A server's has # and its name. */
export type Declined = Map<string, string>;
/** A release that does not know `declined` reads the items all the same, so the version stays. */
type Stored = { items: Record<string, Entry>; declined?: Record<string, string> };

function isEntry(entry: unknown): boolean {
  if (!isRecord(entry) || typeof entry.source !== "string" || typeof entry.hash !== "string") return false;
  const also = entry.also ?? [];
  if (!Array.isArray(also) || also.some((source) => typeof source !== "string")) return false;
  return OPTIONAL_TEXTS.every((key) => entry[key] === undefined || typeof entry[key] === "string");
}

function isSound({ items, declined = {} }: Json): boolean {
  if (!isRecord(items) || !isRecord(declined)) return false;
  return Object.values(items).every(isEntry) && Object.values(declined).every((hash) => typeof hash === "string");
}

function readStored(path: string): Stored {
  const text = textAt(path);
  if (text === undefined) return { items: {} };
  return checkedRecord<Stored>(path, parseJsonc(text), {
    version: VERSION,
    isSound,
    remedy: "Correct it, or delete it to forget where each item came from",
    isFatal: true,
  });
}

export function readDeclined({ layer }: Target): Declined {
  return new Map(Object.entries(readStored(join(layer, RECORD_FILE)).declined ?? {}));
}

export function readRecord({ layer }: Target): Entries {
  const path = join(layer, RECORD_FILE);
  const entries = Object.entries(readStored(path).items);
  const stray = entries.find(([key]) => key.split("/").some((name) => ["", ".", ".."].includes(name)));
  if (stray) throw new Refusal(`${path} names "${stray[0]}", which is no path in its folder. Take that item out`, 2);
  return new Map(entries);
}

/** The entries of the files that lie in the target, less those that the user has deleted. */
export function inTarget(entries: Entries, { layer, folder, isProfile }: Target): Entries {
  const there = [...entries].filter(([key]) => {
    const path = join(layer, key);
    const isInTarget = isProfile ? isInside(folder, path) : !key.startsWith("profiles/");
    return isInTarget && realPath(path) !== undefined;
  });
  return new Map(there);
}

export function keyOf({ layer }: Target, { kind, name, path }: Placed): string {
  return relative(layer, path) + (kind === "server" ? `#${name}` : "");
}

export const sourcesOf = ({ source, also = [] }: Entry): string[] => [source, ...also];
export const placesOf = (offer: Offer): string[] => withTwins(offer).map(({ origin }) => portable(origin));

/** The entry, with each of `sources` among its own. */
export function withSources(entry: Entry, sources: string[]): Entry {
  const also = [...new Set([...sourcesOf(entry), ...sources])].slice(1);
  return also.length > 0 ? { ...entry, also } : entry;
}

const gitPlace = (source: string, path = "."): string => `${source}\0${path}`;

/** How an entry and an offer name each place that they came from. */
const originsOfEntry = (entry: Entry): string[] =>
  entry.path === undefined ? sourcesOf(entry) : [gitPlace(entry.source, entry.path)];
const originsOfOffer = (offer: Offer): string[] =>
  offer.upstream ? [gitPlace(offer.upstream.source, offer.formerOrigin ?? offer.origin)] : placesOf(offer);

export function cameFrom(entry: Entry, offer: Offer): boolean {
  return originsOfOffer(offer).some((origin) => originsOfEntry(entry).includes(origin));
}

/** A record, with a quick way to the entries that came from an offer's source. */
export class Imports {
  private readonly keysByOrigin = new Map<string, string[]>();

  constructor(readonly entries: Entries) {
    for (const [key, entry] of entries) {
      for (const origin of originsOfEntry(entry)) {
        this.keysByOrigin.set(origin, [...this.keysByOrigin.get(origin) ?? [], key]);
      }
    }
  }

  of(offer: Offer): Entries {
    const keys = originsOfOffer(offer).flatMap((origin) => this.keysByOrigin.get(origin) ?? []);
    return new Map(keys.sort().map((key) => [key, this.entries.get(key)!]));
  }

  /** For each offer that an earlier import has merged with other copies, the key of that item. */
  mergedInto(offers: Offer[]): Map<Offer, string> {
    const keys = new Map<Offer, string>();
    for (const offer of offers) {
      for (const [key, { also }] of this.of(offer)) if (also) keys.set(offer, key);
    }
    return keys;
  }
}

export function entryFor(offer: Offer): Entry {
  const hash = hashOfOffer(offer);
  if (!offer.upstream) return withSources({ source: portable(offer.origin), hash }, placesOf(offer));
  const { source, ref, commit } = offer.upstream;
  return { source, path: offer.origin, ref, commit, hash };
}

const sortedByKey = (map: Map<string, unknown>): Json =>
  Object.fromEntries([...map].sort(([a], [b]) => a < b ? -1 : 1));

/** Lets `change` edit the record, and plans the file if it differs then. */
export function planRecord(plan: Plan, target: Target, change: (entries: Entries, declined: Declined) => void): void {
  const entries = readRecord(target);
  const declined = readDeclined(target);
  const asText = (): string => {
    const stored = { items: sortedByKey(entries), declined: declined.size > 0 ? sortedByKey(declined) : undefined };
    return `${JSON.stringify({ version: VERSION, ...stored }, null, 2)}\n`;
  };
  const before = asText();
  change(entries, declined);
  if (asText() !== before) plan.put(resolveLinks(join(target.layer, RECORD_FILE)), textFile(asText()));
}
