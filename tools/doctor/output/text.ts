// Lays out `doctor`'s results for a terminal: the findings by project, a verdict, and a table.

import { paint, printable } from "../../../apply.ts";
import { forTerminal } from "../../../steps/diff.ts";
import { plural } from "../../shared/plural.ts";
import type { Examined, Finding } from "../shared/finding.ts";
import { sum } from "../shared/lists.ts";

const HEADER = ["Project", "Files", "Tokens", "Errors", "Warnings"];

function findingLines({ rule, severity, file, line, message, remedy }: Finding): string[] {
  const sign = severity === "error" ? paint("red", "✗") : paint("yellow", "⚠");
  const statement = printable(`${file}:${line}  ${message}`);
  const ruleTag = paint("dim", `[${rule}]`);
  return [`  ${sign}  ${statement}  ${ruleTag}`, `     ${paint("dim", printable(remedy))}`];
}

/** The diff if there is one, since nothing was written then, and else what was fixed. */
export function fixLines({ fixes = [], diff }: Examined): string[] {
  if (diff) return diff.replace(/\n$/, "").split("\n").map(forTerminal);
  return fixes.map(({ file, line, from, to }) => {
    const statement = printable(`${file}:${line}  changed ${from} to ${to}`);
    return `  ${paint("green", "✓")}  ${statement}`;
  });
}

function projectLines(result: Examined): string[] {
  const lines = [...result.findings.flatMap(findingLines), ...fixLines(result)];
  if (lines.length === 0) return [];
  return [paint("bold", `▸ ${printable(result.path)}`), ...lines, ""];
}

const isOfTemplate = ({ rule }: Finding): boolean => rule === "doc-unfilled";

function withoutTemplates(result: Examined): Examined {
  const findings = result.findings.filter((finding) => !isOfTemplate(finding));
  return { ...result, findings, warnings: findings.length - result.errors };
}

/** The set-up gives each project two templates, so they are one warning for the whole run. */
function templateWarning(results: Examined[]): string | undefined {
  const byProject = results.map(({ findings }) => findings.filter(isOfTemplate)).filter(({ length }) => length > 0);
  if (byProject.length === 0) return undefined;
  const docs = byProject.length === 1
    ? printable(byProject[0].map(({ file }) => file).join(" and "))
    : `${byProject.flat().length} docs in ${byProject.length} projects, which --json lists`;
  const statement = `Still marked as a template: ${docs}. Fill in each, and delete its line 1.`;
  return `${paint("yellow", "⚠")}  ${statement}  ${paint("dim", "[doc-unfilled]")}`;
}

function verdictOf(results: Examined[], warningsOfRun: number, since: string | undefined): string {
  const errors = sum(results.map((result) => result.errors));
  const warnings = sum(results.map((result) => result.warnings)) + warningsOfRun;
  const projects = plural(results.length, "project");
  const scope = since === undefined ? projects : `${projects} since ${printable(since)}`;
  if (errors + warnings === 0) return `No findings in ${scope}`;
  return `${plural(errors, "error")} and ${plural(warnings, "warning")} in ${scope}`;
}

/** The project's name is set to the left, and the numbers to the right. */
function alignRow(cells: string[], widths: number[]): string {
  const padded = cells.map((cell, column) =>
    column === 0 ? cell.padEnd(widths[column]) : cell.padStart(widths[column])
  );
  return padded.join("  ");
}

function tableLines(results: Examined[]): string[] {
  const rows = results.map(({ path, files, tokens, errors, warnings }) => {
    return [printable(path), files, tokens, errors, warnings].map(String);
  });
  const widths = HEADER.map((title) => title.length);
  for (const row of rows) {
    for (const [column, cell] of row.entries()) widths[column] = Math.max(widths[column], cell.length);
  }
  const header = paint("bold", alignRow(HEADER, widths));
  return [header, ...rows.map((row) => alignRow(row, widths))];
}

export function asText(all: Examined[], since?: string): string {
  const results = all.map(withoutTemplates);
  const ofTemplates = templateWarning(all);
  const lines = results.flatMap(projectLines);
  if (ofTemplates) lines.push(ofTemplates, "");
  return [...lines, verdictOf(results, ofTemplates ? 1 : 0, since), "", ...tableLines(results)].join("\n");
}
