// `list`: every rule, guide, skill, subagent, server and hook. It writes nothing.

import { paint, parseFlags, print, printable, printJson, usageError } from "../apply.ts";
import { didYouMean } from "../lib/formats/nearest.ts";
import { KINDS } from "../lib/library/inventory.ts";
import { type Row, rowsOf } from "./list/rows.ts";
import { placeFor } from "./shared/deliver.ts";
import { kindCalled } from "./shared/items.ts";
import { configOf } from "./shared/workspace.ts";

export const WORDS = KINDS.map((kind) => `${kind}s`);
export const FLAGS = { names: "boolean", root: "string", json: "boolean" } as const;

export const HELP = `Usage: ai-superpower list [KIND] [--names | --json]

Shows what your agents are given, or one KIND of it: ${WORDS.join(", ")}. For each item it
says where it comes from, its commit, the projects that it is for, whether it is on, and about how many tokens it adds
to each request. A server's tools are not counted. \`context\` shows what one agent loads in one folder.

  --names      print the names alone, for a script
  --root DIR   use the library of this dev root
  --json       print one JSON document in place of the text`;

const HEADINGS = ["KIND", "NAME", "FROM", "VERSION", "FOR", "STATE", "TOKENS", ""];

function cellsOf(row: Row): string[] {
  const projects = row.for === null ? "all" : row.for.join(" or ") || "no project";
  const tokens = row.state === "on" && row.kind !== "hook" ? String(row.tokens ?? "?") : "-";
  return [row.kind, row.name, row.from, row.version ?? "-", projects, row.state, tokens, row.command ?? ""].map(
    printable,
  );
}

function table(rows: Row[]): string[] {
  const cells = [HEADINGS, ...rows.map(cellsOf)];
  const widths = HEADINGS.map((_, column) => Math.max(...cells.map((line) => line[column].length)));
  const [heading, ...lines] = cells.map((line) =>
    line.map((cell, column) => cell.padEnd(widths[column])).join("  ").trimEnd()
  );
  return [
    paint("bold", heading),
    ...lines.map((line, index) => rows[index].state === "on" ? line : paint("dim", line)),
  ];
}

export function run(args: string[]): number {
  const [flags, [word]] = parseFlags(args, FLAGS, 1);
  const kind = word && kindCalled(word);
  if (word && !kind) {
    const remedy = /^source/i.test(word) ? "`status` shows your sources" : `The kinds are ${WORDS.join(", ")}`;
    throw usageError(`unknown kind "${word}"${didYouMean(word, WORDS)}. ${remedy}`);
  }
  const { library } = placeFor(flags.root);
  const all = rowsOf(library, configOf(library));
  const rows = (kind ? [kind] : KINDS).flatMap((wanted) => all.filter((row) => row.kind === wanted));

  if (flags.json) printJson({ ok: true, items: rows });
  else if (flags.names) print(...new Set(rows.map(({ name }) => printable(name))));
  else if (rows.length === 0) {
    print(`You have no ${kind}. \`edit ${kind} NAME\` writes one, and \`import\` finds those of your agents.`);
  } else {print(
      ...table(rows),
      ...rows.some(({ state }) => state === "waiting") ? ["", "`approve` asks about what is waiting."] : [],
    );}
  return 0;
}
