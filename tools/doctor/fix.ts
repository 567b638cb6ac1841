// `doctor --fix`: makes the corrections that findings carry, where the text is the project's own to edit.

import { Failure, Obstacle, Plan, type Project, withLf } from "../../apply.ts";
import { outsideRegions } from "../../lib/formats/generated-regions.ts";
import { generatedMark } from "../../lib/formats/generator-marks.ts";
import { outline, splitLines } from "../../lib/formats/markdown.ts";
import { diffLines } from "../../steps/diff.ts";
import { edit, openText, Refusal } from "../shared/edit.ts";
import { isFeatureFile } from "../shared/feature-files.ts";
import type { Correction, DetailedFinding, Examined } from "./shared/finding.ts";
import { literally } from "./shared/regex.ts";

/** What would make a match the end of a longer name or path, or the start of one. */
const NO_NAME_BEFORE = String.raw`(?<![\p{Script=Latin}\w./@~-])`;
const NO_NAME_AFTER = String.raw`(?![\p{Script=Latin}\w/\{<-]|\.\w|(?<=/)\*(?!\*(?:\s|$)))`;

/** `notes` say what was left alone, and why. */
type Fixed = Required<Pick<Examined, "fixes" | "diff">> & { notes: string[] };

function corrected(line: string, { from, to }: Correction): string {
  return line.replace(new RegExp(NO_NAME_BEFORE + literally(from) + NO_NAME_AFTER, "gu"), () => to);
}

/** Whether some tool writes the line, and would undo an edit. A feature file is made from no other text. */
function generatedLineTest(name: string, text: string): (line: number) => boolean {
  if (isFeatureFile(name)) return () => false;
  const doc = outline(text);
  if (generatedMark(doc) !== undefined) return () => true;
  const regions = outsideRegions(doc).blocks.filter((block) => !doc.blocks.includes(block));
  return (line) => regions.some(({ start, end }) => start < line && line <= end);
}

function planFile(plan: Plan, name: string, corrections: Correction[], fixed: Fixed): void {
  const { path, file } = openText(plan, name);
  if (!file) return;
  const isGenerated = generatedLineTest(name, withLf(file.text));
  const lines = splitLines(file.text);
  for (const correction of corrections) {
    const { line } = correction;
    const oldLine = lines[line - 1] ?? "";
    const newLine = corrected(oldLine, correction);
    if (newLine === oldLine) continue;
    if (isGenerated(line)) {
      fixed.notes.push(`${name}:${line} is generated, so it was not fixed. Correct the text that it is made from.`);
      continue;
    }
    lines[line - 1] = newLine;
    fixed.fixes.push({ file: name, ...correction });
  }
  const newFile = { ...file, text: lines.join("") };
  if (newFile.text === file.text) return;
  plan.put(path, newFile);
  fixed.diff += `${diffLines(path, file, newFile).join("\n")}\n`;
}

function planFixes(plan: Plan, findings: DetailedFinding[]): Fixed {
  const fixed: Fixed = { fixes: [], diff: "", notes: [] };
  for (const [name, ofFile] of Map.groupBy(findings, ({ file }) => file)) {
    const corrections = ofFile.flatMap((finding) => finding.corrections).sort((a, b) => a.line - b.line);
    try {
      planFile(plan, name, corrections, fixed);
    } catch (error) {
      if (!(error instanceof Obstacle || error instanceof Failure)) throw error;
      fixed.notes.push(`${name} was not fixed: ${error instanceof Refusal ? error.problem : error.message}`);
    }
  }
  return { ...fixed, notes: [...new Set(fixed.notes)] };
}

export function fixFindings(project: Project, findings: DetailedFinding[], writes: boolean): Fixed {
  const fixable = findings.filter(({ corrections }) => corrections.length > 0);
  if (!writes || fixable.length === 0) return planFixes(new Plan(project), fixable);
  return edit(project, (plan) => planFixes(plan, fixable));
}
