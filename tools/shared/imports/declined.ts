// What the user has chosen to leave with the agents that have it. The choice holds until the thing changes.

import { hashOfOffer } from "../../../lib/collection/files.ts";
import { type Found, isForHooks, isOffer, type Offer, withTwins } from "../../../lib/collection/offer.ts";
import { portable } from "../../../lib/system/paths.ts";
import type { Declined } from "./record.ts";

/** Hooks and the guard's rules are often meant for one agent, so `status` never asks to share them. */
export function canDecline(offer: Offer): boolean {
  return !isForHooks(offer) && offer.kind !== "repeated rule" && !offer.upstream;
}

export function declinedKeyOf({ kind, name, origin }: Offer): string {
  return portable(origin) + (kind === "server" ? `#${name}` : "");
}

export const isDeclined = (declined: Declined, copy: Offer): boolean =>
  declined.get(declinedKeyOf(copy)) === hashOfOffer(copy);

/** Each thing as it was found. An item that was made of it may have the lines of its twins, or only its new part. */
export class Copies {
  private readonly byKey: Map<string, Offer>;

  constructor(found: Found[]) {
    this.byKey = new Map(found.filter(isOffer).filter(canDecline).map((copy) => [declinedKeyOf(copy), copy]));
  }

  of(item: Offer): Offer[] {
    return withTwins(item).filter(canDecline).flatMap((twin) => this.byKey.get(declinedKeyOf(twin)) ?? []);
  }
}
