// The questions that `import` asks on a terminal. This module is loaded only when there is one to ask.

import { confirm, groupMultiselect, isCancel, log } from "npm:@clack/prompts@1.9.0";
import process from "node:process";
import { Failure, printable } from "../../../apply.ts";
import type { Placed } from "../../../lib/collection/offer.ts";
import { GROUPS, labelFor } from "./listing.ts";
import { withoutEcho } from "./without-echo.ts";

/** The columns that the library keeps free beside a label. It counts its colour codes among them. */
const MARGIN = 20;
const SHORTEST_SUBJECT = 20;
const USUAL_COLUMNS = 80;
/** Of a group with more picks, only their number is repeated. */
const FEW_PICKS = 5;

/** Standard output may be taken by --json. */
const output = Deno.stderr.isTerminal() ? process.stderr : process.stdout;

function shortened(text: string, width: number): string {
  const characters = [...printable(text)];
  return characters.length > width ? `${characters.slice(0, Math.max(width - 1, 0)).join("")}…` : characters.join("");
}

/** Each item takes one line, so that as many as possible are in sight. */
function lineFor(offer: Placed): string {
  const { subject, facts } = labelFor(offer);
  const ending = facts.length > 0 ? ` (${facts.join(", ")})` : "";
  const room = (output.columns || USUAL_COLUMNS) - MARGIN - ending.length;
  return shortened(subject, Math.max(room, SHORTEST_SUBJECT)) + ending;
}

function optionFor(offer: Placed, index: number): { value: number; label: string } {
  return { value: index, label: lineFor(offer) };
}

/** The user's own things are ticked at the start, and other people's new ones are not. */
function isTicked({ caution, upstream, update, kind }: Placed): boolean {
  return !caution && kind !== "repeated rule" && (!upstream || update !== undefined);
}

function summaryLines(offers: Placed[], picked: Placed[]): string[] {
  const lines: string[] = [];
  for (const [kind, title] of Object.entries(GROUPS)) {
    const group = offers.filter((offer) => offer.kind === kind);
    if (group.length === 0) continue;
    const picks = picked.filter((offer) => offer.kind === kind);
    lines.push(`${title}: ${picks.length} of ${group.length}`);
    if (picks.length <= FEW_PICKS) lines.push(...picks.map((offer) => `  ${lineFor(offer)}`));
  }
  return lines;
}

export async function pick(offers: Placed[]): Promise<Placed[]> {
  const options: Record<string, ReturnType<typeof optionFor>[]> = {};
  for (const [kind, title] of Object.entries(GROUPS)) {
    const group = offers.map(optionFor).filter(({ value }) => offers[value].kind === kind);
    if (group.length > 0) options[`${title} (${group.length})`] = group;
  }
  const initialValues = [...offers.keys()].filter((index) => isTicked(offers[index]));
  const message = "Import which? Space ticks an item or a whole group.";
  const answer = await withoutEcho(
    output,
    (screen) => groupMultiselect({ message, options, initialValues, required: false, output: screen }),
  );
  if (isCancel(answer)) throw new Failure("cancelled. Nothing was written.");
  const picked = offers.filter((_, index) => answer.includes(index));
  log.step(["Picked", ...summaryLines(offers, picked)].join("\n"), { output });
  return picked;
}

export async function agrees(message: string, initialValue: boolean): Promise<boolean> {
  const answer = await confirm({ message, initialValue, output });
  return answer === true;
}
