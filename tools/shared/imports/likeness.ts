// How alike two texts are, by the lines that they share. That finds the copies and versions of a text. Whether they
// mean the same is for meaning.ts to say.

import { dirname } from "node:path";
import { sameJson, withTilde } from "../../../apply.ts";
import { essenceOf, isText, type Offer } from "../../../lib/collection/offer.ts";
import { firstDisagreement, union, withoutTitle } from "./meaning.ts";

/** The share of the longer text's lines that two copies have in common. */
const NEARLY_SAME = 0.8;
/** The same, for two versions of one text. */
const RELATED = 0.5;

/** What each line says, less the title. */
export function linesOf(text: string): Set<string> {
  return new Set(withoutTitle(text).split("\n").map(essenceOf).filter((line) => line !== ""));
}

function sharedPart(first: Set<string>, second: Set<string>): number {
  return first.intersection(second).size / Math.max(first.size, second.size, 1);
}

export const areRelated = (first: string, second: string): boolean =>
  sharedPart(linesOf(first), linesOf(second)) >= RELATED;

/** Things that are found by the lines of their text, so that not every two of them need to be compared. */
export class ByLine<Thing> {
  private readonly things = new Map<string, Set<Thing>>();

  add(thing: Thing, text: string): void {
    for (const line of linesOf(text)) this.things.set(line, (this.things.get(line) ?? new Set<Thing>()).add(thing));
  }

  /** Those that have at least half of the lines of `text`. */
  like(text: string): Thing[] {
    const lines = linesOf(text);
    const counts = new Map<Thing, number>();
    for (const line of lines) {
      for (const thing of this.things.get(line) ?? []) counts.set(thing, (counts.get(thing) ?? 0) + 1);
    }
    return [...counts.keys()].filter((thing) => counts.get(thing)! >= lines.size * RELATED);
  }
}

/** Why a rule is taken only if it is picked: every agent would get it beside `other`, which disagrees with it. */
export function cautionBeside(body: string, other: string, otherPath: string): string | undefined {
  const difference = areRelated(body, other) && firstDisagreement(body, other, withTilde(otherPath));
  return difference ? `${difference}. Make the two agree, or pick the one that all agents should get` : undefined;
}

function mayBeTwins(first: Offer, second: Offer): boolean {
  if (first.kind !== second.kind || first.upstream || second.upstream) return false;
  if (isText(first)) return sameJson(first.globs, second.globs) && dirname(first.origin) !== dirname(second.origin);
  return (first.kind === "workflow" || first.kind === "subagent") && first.name === second.name;
}

/** `first` is the copy that was found first, and `offer` is that with its twins. */
type Item = { first: Offer; offer: Offer };
const textOf = ({ prompt, body }: Offer): string => prompt ?? body;

/** Returns false if the two can't be one item without a change of meaning. */
function addTwin(item: Item, twin: Offer): boolean {
  const body = isText(twin) ? union(item.offer.body, twin.body) : item.offer.body;
  if (body === undefined) return false;
  item.offer = { ...item.offer, body, twins: [...item.offer.twins ?? [], twin] };
  return true;
}

/** A new item. If it and another disagree on a line, neither is taken unasked. */
function itemBeside(others: Item[], offer: Offer): Item {
  let { caution } = offer;
  for (const other of isText(offer) ? others : []) {
    const { body, origin } = other.offer;
    caution ??= cautionBeside(offer.body, body, origin);
    other.offer = { ...other.offer, caution: other.offer.caution ?? cautionBeside(body, offer.body, offer.origin) };
  }
  return { first: offer, offer: { ...offer, caution } };
}

/**
 * A rule gets the lines that only its twins have. Of a skill or a subagent, the first is taken as it is. `mergedInto`
 * has, for each copy that an earlier import has merged with others, what it made of them.
 */
export function joinTwins(offers: Offer[], mergedInto: Map<Offer, string>): Offer[] {
  const items: Item[] = [];
  const byLine = new ByLine<Item>();
  const byEarlierImport = new Map<string | undefined, Item>();
  for (const offer of offers) {
    const earlier = byEarlierImport.get(mergedInto.get(offer));
    const alike = [...earlier ? [earlier] : [], ...byLine.like(textOf(offer))];
    const others = alike.filter(({ first }) => mayBeTwins(first, offer));
    const isNearlySame = ({ first }: Item): boolean =>
      sharedPart(linesOf(textOf(first)), linesOf(textOf(offer))) >= NEARLY_SAME;
    let item = others.find((other) => other === earlier || isNearlySame(other));
    if (!item || !addTwin(item, offer)) {
      item = itemBeside(others, offer);
      items.push(item);
      byLine.add(item, textOf(offer));
    }
    if (!earlier && mergedInto.has(offer)) byEarlierImport.set(mergedInto.get(offer), item);
  }
  return items.map(({ offer }) => offer);
}
