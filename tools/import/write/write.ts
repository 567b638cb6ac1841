// Writes what the user has taken into the layer, and notes in its record where each item came from.

import { join, relative } from "node:path";
import {
  ABSENT,
  homeFolder,
  homeProject,
  type Json,
  lock,
  Plan,
  printError,
  type Project,
  realPath,
  resolveLinks,
  type TextFile,
  textFile,
  withLine,
} from "../../../apply.ts";
import { ALWAYS_ON, filesAt, filesOf, hashOf, hashOfOffer } from "../../../lib/collection/files.ts";
import { isForHooks, type Offer, type Placed, type Update, withTwins } from "../../../lib/collection/offer.ts";
import { patchJsonc } from "../../../lib/formats/jsonc.ts";
import { frontMatterWith } from "../../../lib/library/copies.ts";
import { permissionsOf } from "../../../lib/system/files.ts";
import { ancestors } from "../../../lib/system/paths.ts";
import { saveCopy } from "../../../lib/system/saved-copy.ts";
import { inRealFolder } from "../../../lib/wiring/home-manifest.ts";
import { readSettings } from "../../../lib/wiring/settings.ts";
import { asBullet } from "../../shared/bullets.ts";
import { checkedText, edit, Refusal } from "../../shared/edit.ts";
import { canDecline, declinedKeyOf } from "../../shared/imports/declined.ts";
import { planGuardRules, planHook, recordHooksAndRules } from "../../shared/imports/hooks-in-layer.ts";
import {
  cameFrom,
  type Entries,
  entryFor,
  keyOf,
  placesOf,
  planRecord,
  RECORD_FILE,
  withSources,
} from "../../shared/imports/record.ts";
import type { Target } from "../../shared/imports/target.ts";
import { printOf, type Step, writeWithJournal } from "./journal.ts";
import { forOwnerOnly, isPrivate } from "./privacy.ts";

/** `present` are the offers that the layer has already. `declined` are copies, as they were found. */
type Decided = { taken: Placed[]; present: Placed[]; declined: Offer[] };

const isOpen = (path: string): boolean => (permissionsOf(path) & 0o077) !== 0;

function keepEdits(plan: Plan, path: string, file: TextFile): void {
  plan.warn(path, `the old ${path} is kept as ${saveCopy(plan, path, { ...file, mode: 0o600 })}`);
}

function planServer(plan: Plan, path: string, { name, definition, update }: Placed): void {
  const file = checkedText(path, plan.look(path)) ?? textFile("");
  if (update?.how === "replaces an edit") keepEdits(plan, path, file);
  const data = readSettings(path, file);
  const key = Object.keys(data).find((spelled) => spelled.toLowerCase() === "mcpservers") ?? "mcpServers";
  const servers = { ...data[key] as Json, [name]: definition };
  plan.put(path, { ...file, text: patchJsonc(path, file.text, { ...data, [key]: servers }) });
}

function planRepeatedRule(plan: Plan, path: string, { body }: Offer): void {
  const heading = `${frontMatterWith(ALWAYS_ON)}\n## Rules for every project\n\n`;
  let file = checkedText(path, plan.look(path)) ?? textFile(heading);
  for (const line of asBullet(body)) file = withLine(file, line);
  plan.put(path, file);
}

function planNewFiles(plan: Plan, path: string, offer: Offer): void {
  if (plan.has(path)) throw new Refusal(`${path} has appeared since it was listed. Run again`);
  for (const [name, file] of filesOf(offer)) plan.put(join(path, name), file);
}

/** A file that only its owner can read stays so. */
function planOverwrite(plan: Plan, path: string, file: TextFile): void {
  plan.put(path, plan.has(path) && !isOpen(path) ? forOwnerOnly(file) : file);
}

/** A file that a dotfile manager has linked is changed where it lies. */
function planUpdate(plan: Plan, offer: Placed, update: Update): void {
  const old = filesAt(update.path);
  const files = filesOf(offer);
  for (const [name, file] of old) {
    const path = join(update.path, name);
    if (update.how === "replaces an edit" && file.text !== files.get(name)?.text) keepEdits(plan, path, file);
    if (!files.has(name) || update.path !== offer.path) plan.put(inRealFolder(path), ABSENT);
  }
  for (const [name, file] of files) planOverwrite(plan, resolveLinks(join(offer.path, name)), file);
  // This comes after the plan has read the files, so that no save can fall between the check and the plan.
  const isAsListed = hashOf(filesAt(update.path)) === update.hash;
  if (!isAsListed) throw new Refusal(`${update.path} has changed since it was listed. Run again`);
}

function planImport(plan: Plan, offer: Placed, { layer }: Target): void {
  const path = resolveLinks(offer.path);
  if (offer.kind === "server") planServer(plan, path, offer);
  else if (offer.hook) planHook(plan, path, offer.hook);
  else if (offer.kind === "guard rules") planGuardRules(plan, path, offer);
  else if (offer.kind === "repeated rule") planRepeatedRule(plan, path, offer);
  else if (offer.update) planUpdate(plan, offer, offer.update);
  else planNewFiles(plan, path, offer);
  for (const [name, file] of offer.licences ?? []) plan.put(resolveLinks(join(layer, name)), file);
}

/** A copy that has joined an item since its import is a source of it from now on. */
function recordSources(entries: Entries, offer: Placed, target: Target): void {
  const key = keyOf(target, offer);
  const known = entries.get(key);
  if (known && !offer.upstream && cameFrom(known, offer)) entries.set(key, withSources(known, placesOf(offer)));
}

/** Repeated rules have no one source. After an addition the old hash stays, so that the file counts as edited. */
function recordTaken(entries: Entries, offer: Placed, target: Target): void {
  if (offer.kind === "repeated rule") return;
  if (isForHooks(offer)) return recordHooksAndRules(entries, offer);
  if (offer.update?.how === "adds") return recordSources(entries, offer, target);
  if (offer.update?.how === "merges") {
    const key = keyOf(target, offer);
    entries.set(key, { ...entries.get(key)!, hash: hashOfOffer(offer) });
    return recordSources(entries, offer, target);
  }
  if (offer.update) entries.delete(relative(target.layer, offer.update.path));
  entries.set(keyOf(target, offer), entryFor(offer));
}

/** An exact copy that has no entry gets one. So does an unchanged item from git, for its new ref, path and commit. */
function recordPresent(entries: Entries, offer: Placed, target: Target): void {
  const key = keyOf(target, offer);
  if (offer.kind === "server" || key.startsWith("../")) return;
  const [known, entry] = [entries.get(key), entryFor(offer)];
  if (!known && hashOf(filesAt(offer.path)) === entry.hash) entries.set(key, entry);
  const hasNewAddress = known?.ref !== entry.ref || known?.path !== entry.path;
  if (known?.hash === entry.hash && cameFrom(known, offer) && hasNewAddress) entries.set(key, entry);
  recordSources(entries, offer, target);
}

/** The plan is made for the nearest folder that exists, as if that were a project. */
function asProject(target: Target): Project {
  const dir = realPath(ancestors(target.layer).find((folder) => realPath(folder))!)!;
  const placeForCopies = homeFolder() ? homeProject().gitDir : dir;
  return { path: dir, dir, gitDir: placeForCopies, commonDir: dir };
}

/** Closes what an earlier import has written at `place`, if others can read it. */
function planClosing(plan: Plan, place: string): void {
  for (const name of filesAt(place).keys()) {
    const path = resolveLinks(join(place, name));
    const file = plan.look(path);
    if (file.kind === "file" && isOpen(path)) plan.put(path, forOwnerOnly({ ...file, mode: permissionsOf(path) }));
  }
}

/** Returns the paths that get something from a private source. */
function planImports(plan: Plan, { taken, present, declined }: Decided, target: Target): Set<string> {
  const privatePaths = new Set<string>();
  for (const offer of taken) {
    const countBefore = plan.changes.length;
    planImport(plan, offer, target);
    if (isPrivate(offer)) plan.changes.slice(countBefore).forEach(({ path }) => privatePaths.add(path));
  }
  const record = resolveLinks(join(target.layer, RECORD_FILE));
  let holdsPrivate = privatePaths.size > 0 || declined.some((copy) => isPrivate({ ...copy, path: record }));
  planRecord(plan, target, (entries, allDeclined) => {
    for (const copy of declined) allDeclined.set(declinedKeyOf(copy), hashOfOffer(copy));
    for (const copy of taken.filter(canDecline).flatMap(withTwins)) allDeclined.delete(declinedKeyOf(copy));
    for (const offer of taken) recordTaken(entries, offer, target);
    for (const offer of present) {
      recordPresent(entries, offer, target);
      const entry = entries.get(keyOf(target, offer));
      if (!entry || !cameFrom(entry, offer) || !isPrivate(offer)) continue;
      planClosing(plan, offer.path);
      holdsPrivate = true;
    }
  });
  if (holdsPrivate) {
    planClosing(plan, record);
    privatePaths.add(record);
  }
  return privatePaths;
}

export function writeImports(decided: Decided, target: Target): void {
  const project = asProject(target);
  using _lock = lock(project.commonDir);
  const plan = new Plan(project);
  const privatePaths = planImports(plan, decided, target);
  const steps = plan.changes.map(({ path, from, to }): Step => {
    return { path, from: printOf(from), to: to.kind === "file" && privatePaths.has(path) ? forOwnerOnly(to) : to };
  });
  writeWithJournal({ project, steps });
  for (const { message } of plan.warnings) printError(message);
}

/** From now on the layer may hold the only copy of these, so no import replaces it unasked. */
export function recordAsMoved(items: Placed[], target: Target): void {
  edit(asProject(target), (plan) =>
    planRecord(plan, target, (entries) => {
      for (const item of items) {
        const entry = entries.get(keyOf(target, item));
        if (entry && entry.commit === undefined) entry.moved = true;
      }
    }));
}
