// A second import: finds what the first one made of an offer, and decides how the offer changes that.

import { dirname, extname, join, relative } from "node:path";
import { withLf } from "../../../apply.ts";
import { filesAt, hashOf, hashOfOffer } from "../../../lib/collection/files.ts";
import { isAddOn, isText, type Offer, type Placed, type Skipped, type Update } from "../../../lib/collection/offer.ts";
import { bodyOf } from "../../../lib/formats/front-matter.ts";
import { type Entry, type Imports, inTarget, placesOf, sourcesOf } from "./record.ts";
import type { Target } from "./target.ts";
import { differenceFrom } from "./difference.ts";
import { areRelated } from "./likeness.ts";
import { saysAll, union } from "./meaning.ts";

/** It ends the section in which an imported copy stops, so that an addition does not come to stand under its heading. */
const FRESH_HEADING = "# More rules";
const EDITED = "the imported copy may have edits that this would replace";

/** An import of a release that kept no record has no `entry`. */
export type Earlier = { path: string; entry?: Entry };

export function alreadyThere(offer: Offer, path: string): Skipped {
  const reason = isAddOn(offer) ? `the ${offer.kind} ${offer.name} is already there` : "it is already there";
  return { origin: offer.origin, reason, present: { ...offer, path } };
}

/** For a further copy of a skill or a subagent, which never replaces the one at `path`. */
export function furtherCopy(offer: Offer, path: string): Skipped {
  const reason = differenceFrom(offer, path);
  return reason ? { origin: offer.origin, reason } : alreadyThere(offer, path);
}

/** The text of a rule, a subagent or a workflow in a layer, with its front matter. */
export function mainTextAt(path: string): string {
  const files = filesAt(path);
  return withLf((files.get("") ?? files.get("SKILL.md"))?.text ?? "");
}

/** What the record has of the same source, in the same target. One that the user has deleted does not count. */
export function recordedImport(imports: Imports, target: Target, offer: Offer): Earlier | undefined {
  const isSameKind = (key: string): boolean => key.startsWith("workflows/") === (offer.kind === "workflow");
  const fromSource = new Map([...imports.of(offer)].filter(([key]) => isSameKind(key)));
  for (const [key, entry] of inTarget(fromSource, target)) return { path: join(target.layer, key), entry };
  return undefined;
}

/** Of the paths that an import with no record would have given it, the one that holds a version of the offer. */
export function unrecordedImport(imports: Imports, target: Target, offer: Offer, paths: string[]): Earlier | undefined {
  const unclaimed = paths.filter((path) => !imports.entries.has(relative(target.layer, path)));
  const path = unclaimed.find((candidate) => areRelated(bodyOf(mainTextAt(candidate)), offer.body));
  return path ? { path } : undefined;
}

/** An offer that takes the place of something. Whether that was edited is known only from the record. */
export function asUpdate(offer: Offer, path: string, earlier: Earlier, hash: string): Placed {
  const isUnedited = earlier.entry?.hash === hash && !earlier.entry.moved;
  const update: Update = { how: isUnedited ? "replaces" : "replaces an edit", path: earlier.path, hash };
  return { ...offer, path, update, caution: isUnedited ? undefined : EDITED };
}

/** After a move the source starts empty, so what it holds now comes on top of the first import. */
function asAddition(offer: Offer, path: string, hash: string): Placed {
  const text = mainTextAt(path).trimEnd();
  const paragraphs = offer.body.split(/\n{2,}/);
  const firstNew = paragraphs.findIndex((paragraph) => !saysAll(bodyOf(text), paragraph));
  const newPart = paragraphs.slice(Math.max(firstNew, 0)).join("\n\n");
  const keepsMeaning = (addition: string): boolean => saysAll(bodyOf(`${text}\n\n${addition}`), offer.body);
  const body = [newPart, offer.body].find(keepsMeaning) ?? `${FRESH_HEADING}\n\n${offer.body}`;
  return { ...offer, body, path, text: `${text}\n\n${body}\n`, update: { how: "adds", path, hash } };
}

/** `freePath` is where the offer would go if it were new. It goes there if a new scope calls for another folder. */
export function placeAgain(offer: Offer, earlier: Earlier, freePath: string): Placed | Skipped {
  const { path, entry } = earlier;
  const hash = hashOf(filesAt(path));
  const offered = hashOfOffer(offer);
  if (offered === hash || offered === entry?.hash) return alreadyThere(offer, path);

  const staysInFolder = dirname(path) === dirname(freePath) && extname(path) === extname(freePath);
  const places = placesOf(offer);
  const lacksFirstSource = entry?.also !== undefined && !places.includes(entry.source);
  if (lacksFirstSource && !isText(offer)) return furtherCopy(offer, path);

  // The layer's copy may hold lines that came from elsewhere, or that are nowhere else now.
  const lacksSomeSource = entry?.also !== undefined && sourcesOf(entry).some((source) => !places.includes(source));
  if ((entry?.moved || lacksSomeSource) && isText(offer)) {
    const body = bodyOf(mainTextAt(path));
    if (saysAll(body, offer.body)) return alreadyThere(offer, path);
    if (offer.kind === "rule" && staysInFolder && !areRelated(body, offer.body)) return asAddition(offer, path, hash);
    const merged = staysInFolder && entry?.hash === hash && lacksSomeSource ? union(body, offer.body) : undefined;
    if (merged) return { ...offer, body: merged, path, update: { how: "merges", path, hash } };
    // Without its entry, the copy counts as edited, and is replaced only if the user picks that.
    return asUpdate(offer, staysInFolder ? path : freePath, { path }, hash);
  }
  return asUpdate(offer, staysInFolder ? path : freePath, earlier, hash);
}
