// Whether the layer's copy of a skill, a command or a subagent says all that another copy does.

import { type Json, sameJson, withLf } from "../../../apply.ts";
import { filesAt, filesOf } from "../../../lib/collection/files.ts";
import type { Offer } from "../../../lib/collection/offer.ts";
import { bodyOf, readFrontMatter } from "../../../lib/formats/front-matter.ts";
import { parseToml } from "../../../lib/formats/toml.ts";
import { firstUnsaid, saysAll } from "./meaning.ts";

/** Fields that change neither what a skill or subagent does once it runs, nor what it may do. */
const LABELS = ["name", "description", "color", "argument-hint", "license"];
const REMEDY = "Put what you want to keep into the imported copy, and delete this one";

export function fieldsThatCount(path: string, text: string): Json {
  const fields = path.endsWith(".toml") ? parseToml(text) ?? {} : readFrontMatter(text).fields;
  const names = Object.keys(fields).filter((name) => !LABELS.includes(name)).sort();
  return Object.fromEntries(names.map((name) => [name, fields[name]]));
}

function textDifference(ours: string, body: string): string | undefined {
  const unsaid = firstUnsaid(bodyOf(ours), body, "the copy");
  return unsaid && `text: ${unsaid}`;
}

/** An agent goes by the description when it decides to use a skill or a subagent. */
const descriptionIn = (text: string): string => String(readFrontMatter(text).fields.description ?? "").trim();

function partThatDiffers(offer: Offer, inLayer: string): string | undefined {
  const files = filesAt(inLayer);
  // A command is its prompt. Its fields and its side file are of our making.
  if (offer.prompt !== undefined) {
    const ours = withLf(files.get("SKILL.md")?.text ?? "");
    return saysAll(bodyOf(ours), offer.body) ? undefined : textDifference(ours, offer.prompt);
  }
  for (const [name, file] of filesOf(offer)) {
    const [ours, theirs] = [withLf(files.get(name)?.text ?? ""), withLf(file.text)];
    const isSideFile = name !== "" && name !== "SKILL.md";
    if (isSideFile) {
      if (!files.has(name) || ours !== theirs) return name;
      continue;
    }
    const inText = textDifference(ours, bodyOf(theirs));
    if (inText) return inText;
    if (!sameJson(fieldsThatCount(name, ours), fieldsThatCount(name, theirs))) return "settings";
    if (descriptionIn(theirs) !== "" && descriptionIn(ours) !== descriptionIn(theirs)) return "description";
  }
  return undefined;
}

/** How the copy at `inLayer` falls short of the offer, and what to do. Undefined if it does not. */
export function differenceFrom(offer: Offer, inLayer: string): string | undefined {
  const part = partThatDiffers(offer, inLayer);
  return part && `the imported copy differs from it in its ${part}. ${REMEDY}`;
}
