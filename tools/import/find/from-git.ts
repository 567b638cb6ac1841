// What `import URL` and `import --update` find. Nothing else fetches a source.

import { basename } from "node:path";
import { Failure, tempFolder } from "../../../apply.ts";
import type { Forms } from "../../../lib/agents/add-ons/add-ons.ts";
import { readCollection } from "../../../lib/collection/collection.ts";
import { type Address, fetchRepo, recordedAddress } from "../../../lib/collection/fetch.ts";
import { hashOfOffer } from "../../../lib/collection/files.ts";
import { type Found, isForHooks, isOffer, isText, type Offer, type Skipped } from "../../../lib/collection/offer.ts";
import { type Entries, type Entry, inTarget, readRecord } from "../../shared/imports/record.ts";
import type { Target } from "../../shared/imports/target.ts";

/** What was found for each place that is imported into. */
export type ByTarget = Map<Target, Found[]>;

export async function readRepo(address: Address, forms: Forms | undefined): Promise<Found[]> {
  using temp = tempFolder();
  const found = readCollection(await fetchRepo(address, temp.path), forms);
  return found.length > 0 ? found : [{ origin: address.source, reason: "it has no skill, rule or subagent" }];
}

/** Whether an offer has the kind and the name of the item that the record has under `key`. */
function isNamesake(offer: Offer, key: string, { path = "." }: Entry): boolean {
  if (key.startsWith("workflows/")) return offer.kind === "workflow" && offer.name === basename(key);
  if (key.startsWith("agents/")) return offer.kind === "subagent" && `${offer.name}.md` === basename(key);
  // Files such as AGENTS.md, which are taken only if picked, share their name with others that are no version of them.
  return isText(offer) && !offer.caution && basename(offer.origin) === basename(path);
}

/**
 * Marks the offers that their repo has moved since they were imported. The old path is gone, and the new one has the
 * same content, or else is the first of that name.
 */
export function withFormerOrigins(found: Found[], entries: Entries): Found[] {
  const origins = new Set(found.map(({ origin }) => origin));
  const fromGit = found.filter(isOffer).filter((offer) => offer.upstream && !isForHooks(offer));
  const formerOrigins = new Map<Found, string | undefined>();
  for (const [source, offers] of Map.groupBy(fromGit, ({ upstream }) => upstream!.source)) {
    const imported = [...entries].filter(([, entry]) => entry.source === source && entry.commit !== undefined);
    const claimed = new Set(imported.map(([, { path }]) => path));
    for (const [key, entry] of imported.filter(([, { path = "." }]) => !origins.has(path))) {
      const free = offers.filter((offer) => !claimed.has(offer.origin) && !formerOrigins.has(offer));
      const moved = free.find((offer) => hashOfOffer(offer) === entry.hash) ??
        free.find((offer) => isNamesake(offer, key, entry));
      if (moved) formerOrigins.set(moved, entry.path);
    }
  }
  return found.map((one) => formerOrigins.has(one) ? { ...one, formerOrigin: formerOrigins.get(one) } : one);
}

/** What a repo has now of the items that `entries` came from. */
function versionsOf(entries: Entries, inRepo: Found[]): Found[] {
  const found = withFormerOrigins(inRepo, entries);
  const byPath = Map.groupBy(found, (one) => isOffer(one) && one.formerOrigin || one.origin);
  return [...entries.values()].flatMap(({ source, path = "." }) => {
    return byPath.get(path) ?? [{ origin: path, reason: `${source} no longer has it. The imported copy stays` }];
  });
}

/** Names what a repo has beside the imported items. An update takes none of it. */
function notImported(inRepo: Found[], imported: Found[], { source, ref }: Entry): Skipped[] {
  const names = new Set(imported.filter(isOffer).map(({ kind, name }) => `${kind} ${name}`));
  const offers = inRepo.filter(isOffer).filter((offer) => !isForHooks(offer) && !offer.caution);
  const items = offers.filter(({ kind, name }) => !names.has(`${kind} ${name}`)).map(({ origin }) => origin);
  const reason = `new, or not picked before. To take some, import ${ref ? `${source}#${ref}` : source}`;
  return items.length > 0 ? [{ origin: source, reason, items }] : [];
}

/** One source that is out of reach does not stop the others. */
async function readOrFail({ source, ref }: Entry, forms: Forms | undefined): Promise<Found[] | Failure> {
  try {
    return await readRepo(recordedAddress(source, ref), forms);
  } catch (error) {
    if (error instanceof Failure) return error;
    throw error;
  }
}

/** The items of each target that came from git, as their repos have them now. Each repo is fetched once. */
export async function readUpdates(targets: Target[], forms: Forms | undefined): Promise<ByTarget> {
  const items = targets.flatMap((target) => {
    const fromGit = [...inTarget(readRecord(target), target)].filter(([, { commit }]) => commit !== undefined);
    return fromGit.map(([key, entry]) => ({ target, key, entry }));
  });
  const byTarget: ByTarget = new Map(targets.map((target) => [target, []]));
  for (const group of Map.groupBy(items, ({ entry }) => `${entry.source}#${entry.ref}`).values()) {
    const [{ target: firstTarget, entry }] = group;
    const inRepo = await readOrFail(entry, forms);
    if (inRepo instanceof Failure) {
      const reason = inRepo.message.replace(/\n */g, " ");
      byTarget.get(firstTarget)!.push({ origin: entry.source, reason, isFault: true });
      continue;
    }
    const imported: Found[] = [];
    for (const [target, own] of Map.groupBy(group, (item) => item.target)) {
      const versions = versionsOf(new Map(own.map(({ key, entry }) => [key, entry])), inRepo);
      byTarget.get(target)!.push(...versions);
      imported.push(...versions);
    }
    byTarget.get(firstTarget)!.push(...notImported(inRepo, imported, entry));
  }
  return byTarget;
}
