// An offer is one thing that `import` has found and can take. Here are its shapes, and the tests for whether two
// texts say the same.

import { causeOf, isExpected, type TextFile, withLf } from "../../apply.ts";
import { slugOf } from "../formats/words.ts";
import type { HookDefinition } from "../library/hook-file.ts";
import type { Definition, Texts } from "../library/server.ts";

const MAX_NAME_LENGTH = 60;
/** The sign of a bullet or the number of a list item, with the space after it. */
const LIST_MARKER = /^([-*+]|\d+\.)\s+/;

/** A repo at one commit. `source` has no credentials, and `ref` is what the user asked for, if anything. */
export type Upstream = { source: string; ref?: string; commit: string };

export type GuardList = "deny" | "ask" | "protect" | "read_only";

/**
 * `origin` is where it was found, and `body` tells it from others. Guard rules come as one offer for each list, which is
 * its `name`, with a rule on each line of its `body`.
 */
export type Offer = {
  kind:
    | "rule"
    | "scoped rule"
    | "guide"
    | "workflow"
    | "repeated rule"
    | "server"
    | "subagent"
    | "hook"
    | "guard rules";
  name: string;
  origin: string;
  body: string;
  globs?: string[];
  description?: string;
  /** A workflow's files, by their paths in its folder. */
  files?: Map<string, TextFile>;
  /** For a repeated rule, the file that has it in each project. */
  copies?: string[];
  /** The real path of each file whose text a rule holds, through `@` imports. */
  included?: string[];
  /** A slash command's text, as it was written. */
  prompt?: string;
  /** A subagent's whole file. */
  text?: string;
  /** A server, and for each variable that stands for a secret now, where in the entry that was. */
  definition?: Definition;
  variables?: Texts;
  hook?: HookDefinition;
  /** The same or nearly the same thing, as it was found in other places. */
  twins?: Offer[];
  /** For an offer from git. Its `origin` is its path in that repo. */
  upstream?: Upstream;
  /** The path that it had in that repo when it was imported, if it has been moved since. */
  formerOrigin?: string;
  /** The licence files that go with a rule or subagent from git, by their paths in the layer. */
  licences?: Map<string, TextFile>;
  /** What in it can be run, or lets something run. */
  scripts?: string[];
  /** Why --yes passes over it. It is taken only if it is picked. */
  caution?: string;
};

/** What an offer does to an earlier import at `path`. `hash` is of what is there now. */
export type Update = { how: "replaces" | "replaces an edit" | "adds" | "merges"; path: string; hash: string };

/** An offer with the path that it would be written to. */
export type Placed = Offer & { path: string; update?: Update };

/**
 * What is not taken, and why. `isFault` says that it could not be read, or holds a secret. `present` is an offer
 * that a layer has already, with its path there. `isPart` says that the rest of `origin` is offered. `items` are the
 * hooks or rules that the reason is about.
 */
export type Skipped = {
  origin: string;
  reason: string;
  isFault?: true;
  isPart?: true;
  present?: Placed;
  items?: string[];
};
export type Found = Offer | Skipped;

/** What the user calls a thing of this kind. */
export const wordFor = (kind: Offer["kind"]): string => kind === "workflow" ? "skill" : kind;

export const isAddOn = ({ kind }: Offer): boolean => kind === "server" || kind === "subagent";
export const isForHooks = ({ kind }: Offer): boolean => kind === "hook" || kind === "guard rules";
export const isText = ({ kind }: Offer): boolean => ["rule", "scoped rule", "guide"].includes(kind);
export const withTwins = (offer: Offer): Offer[] => [offer, ...offer.twins ?? []];
export const isOffer = (found: Found): found is Offer => "kind" in found;
export const isPlaced = (found: Found): found is Placed => "path" in found;
export const isSkipped = (found: Found): found is Skipped => "reason" in found;

/** Reads one place. What is wrong there is a result, so that the others are still read. */
export function orSkipped(origin: string, read: () => Found[]): Found[] {
  try {
    return read();
  } catch (error) {
    if (!isExpected(error)) throw error;
    return [{ origin, reason: causeOf(error), isFault: true }];
  }
}

/** A name for an offer that is fit for a file. */
export function slugFor(text: string): string {
  return slugOf(text).slice(0, MAX_NAME_LENGTH) || "rules";
}

/** Text without the spacing, capitals, markers and final stops that differ between two copies of it. */
export function essenceOf(text: string): string {
  const lines = withLf(text).split("\n");
  const bareLines = lines.map((line) => line.trim().replace(LIST_MARKER, "").replace(/\.$/, ""));
  return bareLines.join(" ").replace(/\s+/g, " ").trim().toLowerCase();
}

/** Whether the lines from `start` on, joined by spaces, come to exactly `wanted` at the end of some line. */
function spellsOut(lines: string[], start: number, wanted: string): boolean {
  let joined = lines[start];
  for (let next = start + 1; next < lines.length; next++) {
    if (!wanted.startsWith(`${joined} `)) break;
    joined += ` ${lines[next]}`;
  }
  return joined === wanted;
}

/** Whether `text` has `part` as whole lines, however either is wrapped. "Never force-push" does not have "force-push". */
export function hasPassage(text: string, part: string): boolean {
  const lines = text.split("\n").map(essenceOf).filter((line) => line !== "");
  const wanted = essenceOf(part);
  return lines.some((_, start) => spellsOut(lines, start, wanted));
}
