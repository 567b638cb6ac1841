// Checks the size of AGENTS.md and CLAUDE.md: their lines, which go with every request, and the bytes that Codex takes.

import { basename, dirname } from "node:path";
import { CODEX_CAP } from "../../../lib/agents/loading/codex.ts";
import { predict } from "../../../lib/agents/loading/model.ts";
import { splitLines } from "../../../lib/formats/markdown.ts";
import type { Checkup } from "../shared/checkup.ts";
import type { Finding } from "../shared/finding.ts";
import type { Instructions, NamedSource } from "../shared/instructions.ts";
import { checkLineLimit, type LineLimit } from "./line-limit.ts";
import { largestSections } from "./sections.ts";

const TRIM = "Keep only lines that an agent would go wrong without; move the rest into path-scoped rules or skills.";
const AGENTS_MD_LIMIT: LineLimit = { rule: "agents-md-long", maxLines: 120, remedy: TRIM };
const CLAUDE_MD_LIMIT: LineLimit = { rule: "claude-md-long", maxLines: 200, remedy: TRIM };
const NEAR_CODEX_CAP = 0.9 * CODEX_CAP;

/** A nested file loads only for work in its folder, unless it is imported. */
function loadsAtStart(checkup: Checkup, file: Instructions): boolean {
  if (file.base === ".") return true;
  return checkup.entries().some(({ path, skipped }) => path === file.path && !skipped);
}

export function checkLengthAtStart(checkup: Checkup, file: Instructions): void {
  if (!loadsAtStart(checkup, file)) return;
  const name = basename(file.name).toUpperCase();
  if (name === "AGENTS.MD") checkLineLimit(checkup, file, AGENTS_MD_LIMIT);
  if (name === "CLAUDE.MD") checkLineLimit(checkup, file, CLAUDE_MD_LIMIT);
}

/** The cap counts every AGENTS.md from the project root down to the folder that Codex starts in. */
function checkAgainstCap(checkup: Checkup, file: NamedSource): void {
  const { entries } = predict("codex", { ...checkup.place, cwd: dirname(file.path) });
  const entry = entries.find(({ path }) => path === file.path);
  const remedy = "Move what only some tasks need into files that this one points to.";
  const fault = { rule: "agents-md-cap", file: file.name, subject: "length", remedy } as const;
  if (entry?.isCut || entry?.skipped?.why === "cap") {
    const line = Math.max(1, splitLines(entry.text).length);
    const cause = entry.note ?? entry.skipped!.reason;
    const message = `Codex drops the text from here on: ${cause}${largestSections(file.text)}`;
    checkup.report({ ...fault, severity: "error", line, message });
  } else if (file.bytes >= NEAR_CODEX_CAP && file.bytes <= CODEX_CAP) {
    const message = `${file.bytes} bytes, near Codex's cap of ${CODEX_CAP}${largestSections(file.text)}`;
    checkup.report({ ...fault, message });
  }
}

/** An AGENTS.md may be a link to a context file that is examined under another name. Exported text counts too. */
export function checkCodexCap(checkup: Checkup): void {
  const contextFiles = new Set(checkup.files.filter(({ kind }) => kind === "context").map((file) => file.real));
  for (const name of checkup.tree.named("AGENTS.md")) {
    const source = checkup.read(name);
    if (source && contextFiles.has(source.real)) checkAgainstCap(checkup, { ...source, name });
  }
}

/** Whether a finding says that a file is long, when another says that it is at Codex's cap. */
export function repeatsCap(checkup: Checkup, finding: Finding, all: Finding[]): boolean {
  if (finding.rule !== AGENTS_MD_LIMIT.rule && finding.rule !== CLAUDE_MD_LIMIT.rule) return false;
  const real = checkup.read(finding.file)?.real;
  return all.some(({ rule, file }) => rule === "agents-md-cap" && checkup.read(file)?.real === real);
}
