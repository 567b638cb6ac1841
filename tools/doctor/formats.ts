// Findings as text, as GitHub annotations and as SARIF.

import { join } from "node:path";
import { paint, printable } from "../../apply.ts";
import { plural } from "../shared/plural.ts";
import { type Finding, RULES } from "./rules.ts";

/** `files` counts the instruction files examined. `tokens` is the most that any agent loads at the start. */
export type Examined = {
  path: string;
  files: number;
  tokens: number;
  errors: number;
  warnings: number;
  findings: Finding[];
};

function table(projects: Examined[]): string[] {
  const rows = projects.map(({ path, files, tokens, errors, warnings }) =>
    [printable(path), files, tokens, errors, warnings].map(String)
  );
  const header = ["Project", "Files", "Tokens", "Errors", "Warnings"];
  const widths = header.map((title, i) => rows.reduce((widest, row) => Math.max(widest, row[i].length), title.length));
  const line = (row: string[]): string =>
    row.map((cell, i) => i ? cell.padStart(widths[i]) : cell.padEnd(widths[i])).join("  ");
  return [paint("bold", line(header)), ...rows.map(line)];
}

export function asText(projects: Examined[]): string {
  const groups = projects.filter(({ findings }) => findings.length > 0).flatMap(({ path, findings }) => [
    paint("bold", `▸ ${printable(path)}`),
    ...findings.flatMap(({ rule, severity, file, line, message, remedy }) => [
      `  ${severity === "error" ? paint("red", "✗") : paint("yellow", "⚠")}  ${
        printable(`${file}:${line}  ${message}`)
      }  ${paint("dim", `[${rule}]`)}`,
      `     ${paint("dim", printable(remedy))}`,
    ]),
    "",
  ]);
  const total = (key: "errors" | "warnings"): number => projects.reduce((sum, project) => sum + project[key], 0);
  const verdict = groups.length
    ? `${plural(total("errors"), "error")} and ${plural(total("warnings"), "warning")}`
    : "No findings";
  return [...groups, `${verdict} in ${plural(projects.length, "project")}`, "", ...table(projects)].join("\n");
}

/** Each finding with its path from `base` on; a user-level file has none there. */
function located(projects: Examined[], single: boolean): (Finding & { path?: string })[] {
  return projects.flatMap(({ path, findings }) =>
    findings.map((finding) => ({
      ...finding,
      path: /^(~$|~\/|\/)/.test(finding.file) ? undefined : join(single ? "." : path, finding.file),
    }))
  );
}

export function asGithub(projects: Examined[], single: boolean): string[] {
  const data = (text: string): string => printable(text.replace(/[%\r\n]/g, encodeURIComponent));
  const property = (text: string): string => data(text).replace(/[:,]/g, encodeURIComponent);
  return located(projects, single).map(({ rule, severity, path, file, line, message, remedy }) =>
    `::${severity} file=${property(path ?? file)},line=${line},title=${rule}::${data(`${message}. ${remedy}`)}`
  );
}

export function asSarif(projects: Examined[], single: boolean, version: string): object {
  const rules = Object.entries(RULES).map(([id, [level, why, finds, remedy]]) => ({
    id,
    shortDescription: { text: why },
    fullDescription: { text: `${finds} ${why}` },
    help: { text: `${remedy} To switch the rule off, add ${id} to doctor_disable in config.yaml.` },
    defaultConfiguration: { level },
  }));
  const results = located(projects, single).map(({ rule, severity, path, file, line, message, remedy }) => ({
    ruleId: rule,
    level: severity,
    // SARIF reads brackets as links and braces as placeholders.
    message: { text: `${message}. ${remedy}`.replace(/[[\]\\]/g, "\\$&").replace(/[{}]/g, "$&$&") },
    locations: [{
      physicalLocation: {
        artifactLocation: { uri: (path ?? file).toWellFormed().split("/").map(encodeURIComponent).join("/") },
        region: { startLine: line },
      },
    }],
  }));
  return {
    $schema: "https://json.schemastore.org/sarif-2.1.0.json",
    version: "2.1.0",
    runs: [{ tool: { driver: { name: "ai-superpower doctor", version, rules } }, results }],
  };
}
