// What an import would take, for `import` itself and for `status`.

import { join } from "node:path";
import { homeFolder, resolveLinks } from "../../../apply.ts";
import { readForms } from "../../../lib/agents/add-ons/add-ons.ts";
import { Disk } from "../../../lib/agents/loading/disk.ts";
import { readUserAddOns } from "../../../lib/collection/users-add-ons.ts";
import { readUserLevel } from "../../../lib/collection/find.ts";
import {
  type Found,
  isAddOn,
  isForHooks,
  isOffer,
  isPlaced,
  isSkipped,
  type Placed,
  type Skipped,
} from "../../../lib/collection/offer.ts";
import { ownConfig } from "../../../lib/library/config.ts";
import { readItems } from "../../../lib/library/items.ts";
import { isForAll, type Layer, layersOf } from "../../../lib/library/layers.ts";
import { asLibrary } from "../workspace.ts";
import { placeHooksAndRules } from "./hooks-in-layer.ts";
import { joinTwins } from "./likeness.ts";
import { placeAddOns, placeInstructions } from "./place.ts";
import { Imports, readRecord } from "./record.ts";
import type { Target } from "./target.ts";

/** What can be taken, and what can't. */
export type Findings = { offers: Placed[]; skipped: Skipped[] };

/** The layers that an offer is held against. What the user has switched off in them is still there. */
export function layersToCompare(library: string | undefined): Layer[] {
  if (!library) return [];
  return layersOf(asLibrary(library), { disable: [], sources: ownConfig(library, []).sources }).filter(isForAll);
}

/** The files in these folders reach agents already. */
export function ourFolders(target: Target, layers: Layer[]): string[] {
  const ours = [...layers.map(({ path }) => path), target.folder];
  for (const { path } of readItems(layers).workflows) ours.push(resolveLinks(join(path, "SKILL.md")));
  return ours;
}

/** The rules, skills, servers and subagents that the agents have at user level. */
export function readHome(target: Target, library: string | undefined, layers: Layer[]): Found[] {
  const home = homeFolder();
  if (!home) return [];
  const instructions = readUserLevel(new Disk(), home, ourFolders(target, layers));
  const addOns = library ? readUserAddOns(readForms(library), home) : [];
  return [...instructions, ...addOns];
}

export function placeAll(found: Found[], target: Target, library: string | undefined, layers: Layer[]): Findings {
  // What goes into the library is for people who lack the personal layer.
  const layersInView = target.isLibrary ? layers.slice(0, 1) : layers;
  const entries = readRecord(target);
  const imports = new Imports(entries);
  const copies = found.filter(isOffer);
  const offers = joinTwins(copies, imports.mergedInto(copies));
  const results = [
    ...placeInstructions(
      offers.filter((offer) => !isAddOn(offer) && !isForHooks(offer)),
      target,
      layersInView,
      imports,
    ),
    ...placeAddOns(offers.filter(isAddOn), target, layersInView, imports),
    ...placeHooksAndRules(offers.filter(isForHooks), target, layersInView, library, entries),
    ...found.filter(isSkipped),
  ];
  return { offers: results.filter(isPlaced), skipped: results.filter(isSkipped) };
}
