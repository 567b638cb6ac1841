// One thing that `import` can take, and where it would go.

import { type TextFile, withLf } from "../../apply.ts";

/** `files` count from the layer that takes them. `origin` is where it was found, and `body` tells it from others. */
export type Offer = {
  kind: "rule" | "scoped rule" | "guide" | "workflow" | "repeated rule";
  name: string;
  origin: string;
  body: string;
  globs?: string[];
  description?: string;
  /** A workflow's files, by their paths in its folder. */
  files?: Map<string, TextFile>;
  /** For a repeated rule, the file that has it in each project. */
  copies?: string[];
};

/** What is not taken, and why. `isFault` says that it could not be read, or holds a secret. */
export type Skipped = { origin: string; reason: string; isFault?: true };
export type Found = Offer | Skipped;

export const isOffer = (found: Found): found is Offer => "kind" in found;

/** Text without the spacing, capitals, markers and final stops that differ between two copies of it. */
export const essenceOf = (text: string): string =>
  withLf(text).split("\n").map((line) => line.trim().replace(/^([-*+]|\d+\.)\s+/, "").replace(/\.$/, "")).join(" ")
    .replace(/\s+/g, " ").trim().toLowerCase();
