// Fills the tables of the manual that are made from the data that the code uses. A page asks for one with the lines
// `<!-- begin table NAME, made by deno task docs -->` and `<!-- end table -->`. To add a table, list it in TABLES.

import { readdirSync } from "node:fs";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { agentFilesTable, agentsTable, serversTable, subagentsTable } from "./docs-agents.ts";
import { doctorRulesTable, hardLimitsTable } from "./docs-rules.ts";

const CHECKOUT = dirname(dirname(fileURLToPath(import.meta.url)));

/** Each gives its rows of cells, with the headings first. */
export const TABLES: Record<string, (checkout: string) => string[][]> = {
  "agents": agentsTable,
  "agent-files": agentFilesTable,
  "servers": serversTable,
  "subagents": subagentsTable,
  "doctor-rules": doctorRulesTable,
  "hard-limits": hardLimitsTable,
};

/** The groups are the opening line, the table's name and the closing line. */
export const REGION = /^(<!-- begin table ([\w-]+).*-->)$[^]*?^(<!-- end table -->)$/gm;

/** The paths of the manual's pages, from the checkout's root. */
export function pages(): string[] {
  const inDocs = readdirSync(join(CHECKOUT, "docs"), { recursive: true, encoding: "utf8" });
  return ["README.md", ...inDocs.filter((name) => name.endsWith(".md")).map((name) => join("docs", name))];
}

function asMarkdown([headings, ...rows]: string[][]): string {
  const asLine = (cells: string[]): string => `| ${cells.map((cell) => cell.replaceAll("|", "\\|")).join(" | ")} |`;
  return [headings, headings.map(() => "---"), ...rows].map(asLine).join("\n");
}

/** The text of a page, with each of its tables made anew. */
export function withFreshTables(text: string): string {
  return text.replace(REGION, (_region, opening: string, name: string, closing: string) => {
    if (!Object.hasOwn(TABLES, name)) throw new Error(`A page asks for the table ${name}. Add it to scripts/docs.ts.`);
    return [opening, asMarkdown(TABLES[name](CHECKOUT)), closing].join("\n\n");
  });
}

if (import.meta.main) {
  for (const page of pages()) {
    const text = Deno.readTextFileSync(join(CHECKOUT, page));
    const fresh = withFreshTables(text);
    if (fresh === text) continue;
    Deno.writeTextFileSync(join(CHECKOUT, page), fresh);
    console.log(`Updated ${page}`);
  }
}
