// Makes copies of the library's instruction files, for agents that can't take a file as it was saved. Most often, an
// agent needs other front matter.

import { basename, dirname } from "node:path";
import { type Json, sameJson } from "../../apply.ts";
import { WIRING_MARKER } from "../formats/fingerprinted-text.ts";
import { bodyOf, frontMatterOf, isException, splitScope } from "../formats/front-matter.ts";
import { unlinted } from "../formats/marked-block.ts";
import { type Instruction, nameOf } from "./items.ts";
import { globsAsCode } from "./routes.ts";

/** The text of the comment that marks a file as our copy. Its fingerprint is still to be filled in. */
export const COPY_NOTICE = `${WIRING_MARKER} A copy; edit its source instead. fingerprint:`;

/** A copy of a Markdown file, with our marker. The caller fills in the fingerprint. */
export function asCopy(text: string, frontMatter: string = frontMatterOf(text)): string {
  const markedBody = `<!-- ${COPY_NOTICE} -->\n\n${unlinted(bodyOf(text))}\n`;
  // Front matter must open the file, so the marker goes below it.
  return frontMatter === "" ? markedBody : `${frontMatter}\n${markedBody}`;
}

/** Front matter with these fields. A list is one item a line, since Qwen takes no other form. */
export function frontMatterWith(fields: Json): string {
  const lines: string[] = [];
  for (const [key, value] of Object.entries(fields)) {
    if (Array.isArray(value)) {
      lines.push(`${key}:`);
      for (const item of value) lines.push(`  - ${JSON.stringify(item)}`);
    } else if (value !== undefined) {
      lines.push(`${key}: ${JSON.stringify(value)}`);
    }
  }
  return `---\n${lines.join("\n")}\n---\n`;
}

/** Copies from several folders land in one, so a prefix keeps their names apart. */
function namePrefix({ file, layer }: Instruction): string {
  const folder = basename(dirname(file));
  if (folder === "constraints") return `${layer.copyPrefix}limits-`;
  if (folder === "behavior" || folder === "rules") return `${layer.copyPrefix}rule-`;
  return layer.copyPrefix;
}

/** Only Claude knows exceptions. Qwen and Copilot take one for "all other files", so a copy says them in words. */
function withExceptionsWorded(text: string, excepted: string[]): string {
  if (excepted.length === 0) return text;
  return `${frontMatterOf(text)}Do not apply what follows to files that match ${globsAsCode(excepted)}.\n\n${
    bodyOf(text)
  }`;
}

/** A copy loads apart from the always-on text, so it has to say whose it is. */
function withOwnerNamed({ text, layer }: Instruction): string {
  return layer.ownerNote ? `${frontMatterOf(text)}${layer.ownerNote}\n\n${bodyOf(text)}` : text;
}

/** What the placeholder for a guide with globs stands for: its name, and a copy for each way to name a scope. */
export function scopedForms(guide: Instruction): Record<string, string> {
  const { included, excepted } = splitScope(guide.globs);
  const text = withExceptionsWorded(withOwnerNamed(guide), excepted);
  const globsWithCommas = included.join(",");
  return {
    name: namePrefix(guide) + nameOf(guide.file),
    // Copilot reads a project's .claude/rules too, and goes by `applyTo` first.
    with_paths: asCopy(text, frontMatterWith({ paths: included, applyTo: "no-file" })),
    with_exceptions: asCopy(text, frontMatterWith({ paths: guide.globs, applyTo: "no-file" })),
    with_apply_to: asCopy(text, frontMatterWith({ applyTo: globsWithCommas })),
    // Cursor reads this line without a YAML parser, and takes quotes for part of a glob.
    with_globs: asCopy(text, `---\nglobs: ${globsWithCommas}\nalwaysApply: false\n---\n`),
    with_trigger: asCopy(text, frontMatterWith({ trigger: "glob", globs: globsWithCommas })),
    with_file_match: asCopy(text, frontMatterWith({ inclusion: "fileMatch", fileMatchPattern: included })),
  };
}

/** Whether a field of the saved file gives its scope in the form that agents need, so that a link will do. */
export function hasScopeIn({ fields, globs, encoding }: Instruction, field: "paths" | "applyTo"): boolean {
  if (globs.some(isException)) return false;
  const neededValue = field === "paths" ? globs : globs.join(",");
  return encoding === "utf-8" && sameJson(fields[field], neededValue);
}
