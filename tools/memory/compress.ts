// Merges the scratchpad's repeated bullets, and moves those that keep coming back to Ready to Promote.

import { type Block, editable, outline } from "../shared/markdown.ts";
import { plural } from "../shared/plural.ts";
import {
  appendTo,
  asBullet,
  type Bullet,
  bulletsOf,
  COMPRESSION_LOG,
  factKey,
  READY,
  SEEN,
  SESSION_LOG,
  withoutBlocks,
} from "./scratchpad.ts";

const ENTRIES_TO_BE_READY = 3;

export type Compressed = { text: string; merged: number; ready: string[] };

/** The bullet as it must read away from its place: "retry" under "Failed:" is not the fact "retry". */
function standalone({ label, text }: Bullet): string {
  return (label ? `${label.replace(/\s+/g, " ").replace(/:?$/, ":")} ` : "") + text.replace(SEEN, "");
}

function entriesBehind(copies: Bullet[]): number {
  const entries = [...Map.groupBy(copies, (copy) => copy.entry).values()];
  const counts = entries.map((same) =>
    same.reduce((most, { text }) => Math.max(most, +(text.match(SEEN)?.[1] ?? 1)), 1)
  );
  return counts.reduce((sum, count) => sum + count, 0);
}

/** Date headings that `emptied` names and that have nothing under them any more. */
function withoutEmptyEntries(text: string, emptied: Set<string>): string {
  const { blocks, lines } = outline(text);
  const isEmpty = (block: Block, next?: Block): boolean =>
    block.kind === "heading" && emptied.has(block.title) && /^\d{4}-\d\d-\d\d$/.test(block.title) &&
    (!next || (next.kind === "heading" && next.level <= block.level)) &&
    !lines.slice(block.end, next?.start).join("").trim();
  return withoutBlocks(lines, blocks.filter((block, i) => isEmpty(block, blocks[i + 1])));
}

function mergeOnce(text: string): Compressed {
  const doc = editable(text);
  const bullets = bulletsOf(doc).filter(({ section, text }) => section && section !== COMPRESSION_LOG && text.trim());
  const listed = new Set(
    bullets.filter(({ section }) => section === READY).map((bullet) => factKey(standalone(bullet))),
  );
  const groups = Map.groupBy(bullets, (bullet) => JSON.stringify([bullet.section, bullet.label, factKey(bullet.text)]));
  const removed: Bullet[] = [];
  const ready: string[] = [];
  for (const copies of groups.values()) {
    const [first] = copies;
    const fact = standalone(first);
    const entries = first.section === SESSION_LOG ? entriesBehind(copies) : 0;
    // A label can't be put before a nested block without changing what the block is.
    const movable = entries > 0 && !(first.label && first.text.includes("\n"));
    const moves = movable && (entries >= ENTRIES_TO_BE_READY || listed.has(factKey(fact)));
    for (const copy of moves ? copies : copies.slice(1)) removed.push(copy);
    if (moves && !listed.has(factKey(fact))) {
      listed.add(factKey(fact));
      ready.push(fact);
    } else if (!moves && entries > 1 && copies.length > 1 && !doc.codeLines.has(first.start)) {
      const [, line, eol] = doc.lines[first.start].match(/^(.*?)[ \t]*([\r\n]*)$/s)!;
      doc.lines[first.start] = `${line.replace(SEEN, "")} <!-- seen in ${entries} entries -->${eol}`;
    }
  }
  if (removed.length === 0) return { text, merged: 0, ready };

  const merged = removed.length - ready.length;
  const emptied = new Set(removed.flatMap(({ entry }) => entry?.title ?? []));
  const shorter = withoutEmptyEntries(withoutBlocks(doc.lines, removed), emptied);
  return { text: appendTo(shorter, READY, ready.flatMap(asBullet)), merged, ready };
}

export function compress(text: string, date: string): Compressed {
  const total: Compressed = { text, merged: 0, ready: [] };
  // A moved bullet can meet a twin in its new place, so this goes on until nothing changes.
  for (let pass = mergeOnce(text); pass.text !== total.text; pass = mergeOnce(pass.text)) {
    Object.assign(total, {
      text: pass.text,
      merged: total.merged + pass.merged,
      ready: total.ready.concat(pass.ready),
    });
  }
  if (total.text === text) return total;
  const note = `- ${date}: merged ${
    plural(total.merged, "repeated bullet")
  }; ${total.ready.length} became ready to promote`;
  return { ...total, text: appendTo(total.text, COMPRESSION_LOG, [note]) };
}
