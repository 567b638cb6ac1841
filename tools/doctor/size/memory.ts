// Checks the size of what agents remember: the scratchpad, gotchas, the index and its topics, and Claude's MEMORY.md.

import { AUTO_MEMORY, autoMemoryPath } from "../../../lib/agents/loading/claude.ts";
import { outline, sectionOf, titleKey } from "../../../lib/formats/markdown.ts";
import { MAX_SCRATCHPAD_LINES } from "../../shared/scratchpad-size.ts";
import type { Checkup } from "../shared/checkup.ts";
import type { Instructions } from "../shared/instructions.ts";
import { allMatches } from "../shared/regex.ts";
import { checkLineLimit } from "./line-limit.ts";

const MAX_GOTCHAS = 30;
const MAX_INDEX_ENTRIES = 50;
const MAX_TOPIC_LINES = 150;
const GOTCHAS_TITLE = /^(known )?gotchas$/;
const TOPIC_PATH = /memory\/[^\s/)\]`]+\.md/gi;

export function checkScratchpadLength(checkup: Checkup, file: Instructions): void {
  const remedy = "Run `ai-superpower memory compress`, then `memory promote` or `memory forget`.";
  checkLineLimit(checkup, file, { rule: "scratchpad-long", maxLines: MAX_SCRATCHPAD_LINES, remedy });
}

export function checkGotchas(checkup: Checkup, { name, text }: Instructions): void {
  if (!/gotchas/i.test(text)) return; // Spares most files the parsing.
  const doc = outline(text);
  const heading = doc.blocks.find((block) => block.kind === "heading" && GOTCHAS_TITLE.test(titleKey(block.title)));
  if (!heading) return;
  const section = sectionOf(doc, heading, (next) => next.level <= heading.level);
  const blocks = doc.blocks.filter(({ start }) => section.start < start && start < section.end);
  const gotchas = blocks.filter(({ kind }) => kind === "bullet" || kind === "step");
  if (gotchas.length <= MAX_GOTCHAS) return;
  checkup.report({
    rule: "memory-cap",
    file: name,
    line: section.start + 1,
    message: `${gotchas.length} gotchas, over the limit of ${MAX_GOTCHAS}`,
    remedy: "Move those that share a subject into a topic in memory/.",
  });
}

export function checkMemoryFileSize(checkup: Checkup, file: Instructions): void {
  const isTopic = file.name.includes("/");
  if (isTopic) {
    const remedy = "Split the topic, and delete what is no longer true.";
    checkLineLimit(checkup, file, { rule: "memory-cap", maxLines: MAX_TOPIC_LINES, remedy });
    return;
  }
  const entries = new Set(allMatches(file.text, TOPIC_PATH));
  if (entries.size <= MAX_INDEX_ENTRIES) return;
  const message = `${entries.size} entries, over the limit of ${MAX_INDEX_ENTRIES}`;
  checkup.report({ rule: "memory-cap", file: file.name, message, remedy: "Merge related topics." });
}

/** The MEMORY.md that Claude keeps for this project in the home folder, and any that the project keeps for Claude. */
export function checkAutoMemory(checkup: Checkup): void {
  const inProject = checkup.tree.named("MEMORY.md").filter((name) =>
    name === "MEMORY.md" || name.startsWith(".claude/")
  );
  const paths = [autoMemoryPath(checkup.place), ...inProject.map((name) => checkup.absolute(name))];
  const rule = "auto-memory-long";
  const remedy = "Keep one line for each entry, and move the detail into topic files.";
  for (const path of paths) {
    const source = checkup.disk.read(path);
    if (!source) continue;
    const name = checkup.show(path);
    if (source.bytes > AUTO_MEMORY.bytes) {
      checkup.report({ rule, file: name, message: `${source.bytes} bytes, over the 25 KB that load`, remedy });
    } else {
      checkLineLimit(checkup, { ...source, name }, { rule, maxLines: AUTO_MEMORY.lines, remedy });
    }
  }
}
