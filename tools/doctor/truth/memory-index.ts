// Checks that memory.md and the topics in memory/ agree, and that each entry says when to read its topic.

import type { Piece } from "../../../lib/formats/prose.ts";
import type { Checkup } from "../shared/checkup.ts";
import type { Instructions } from "../shared/instructions.ts";
import { uniqueBy } from "../shared/lists.ts";

/** A Markdown file right in the project's memory/, in the group. */
const TOPIC_PATH = /(?<![\w/]|\.\.\/)(?:\.\/)?(memory\/[^/<>*#]+?\.md)/i;
const CUE = /read when\W*\w/i;
const CUE_COLUMN = /\|\s*read when/i;

/** The first mention of each topic. Its text is the topic's path. */
function entriesOf(checkup: Checkup, index: Instructions): Piece[] {
  const { links, spans, texts } = checkup.disk.prose(index);
  const mentions: Piece[] = [];
  for (const piece of [...links, ...spans, ...texts]) {
    const topic = piece.text.replaceAll("%20", " ").match(TOPIC_PATH)?.[1];
    if (topic) mentions.push({ ...piece, text: topic });
  }
  return uniqueBy(mentions, ({ text }) => text.toLowerCase());
}

/** In a table with a "Read when" column, any second cell is taken for the cue. */
function hasCue(index: Instructions, { around }: Piece): boolean {
  if (CUE.test(around)) return true;
  if (!around.startsWith("|") || !CUE_COLUMN.test(index.text)) return false;
  const filledCells = around.split("|").filter((cell) => cell.trim() !== "");
  return filledCells.length > 1;
}

function checkEntry(checkup: Checkup, index: Instructions, entry: Piece): void {
  const topic = entry.text;
  const fault = { rule: "memory-index", file: index.name, line: entry.line } as const;
  if (!checkup.exists(topic)) {
    checkup.report({ ...fault, message: `${topic} does not exist`, remedy: "Delete this entry." });
  } else if (!hasCue(index, entry)) {
    const remedy = 'Add "Read when" and the task, path or error that calls for it.';
    checkup.report({ ...fault, message: `the entry for ${topic} has no cue`, remedy });
  }
}

export function checkMemoryIndex(checkup: Checkup): void {
  const files = checkup.filesOfKind("memory");
  const index = files.find(({ name }) => !name.includes("/"));
  const topics = files.filter(({ name }) => name.includes("/"));
  const listed = new Set<string>();
  if ([...checkup.tree.notCheckedOut].some((path) => path.toLowerCase() === "memory.md")) return;
  if (index) {
    for (const entry of entriesOf(checkup, index)) {
      checkEntry(checkup, index, entry);
      listed.add(entry.text.toLowerCase());
    }
  }
  for (const { name } of topics) {
    if (listed.has(name.toLowerCase())) continue;
    checkup.report({
      rule: "memory-index",
      file: name,
      message: "this topic has no entry in memory.md",
      remedy: 'Add a line there with a link and a "Read when" cue.',
    });
  }
}
