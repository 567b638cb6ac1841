// `memory`: keeps .agents.local.md, a personal scratchpad of what was learned in a project, and moves what keeps
// coming back to a file that the team shares.

import { Failure, parseFlags, Plan, usageError } from "../apply.ts";
import { DOC_MARKER } from "../lib/formats/doc-marker.ts";
import { splitLines } from "../lib/formats/markdown.ts";
import { saveCopy } from "../lib/system/saved-copy.ts";
import { SCRATCHPAD } from "../lib/wiring/scratchpad-link.ts";
import { compress } from "./memory/compress.ts";
import { asBullets, splitOffDate } from "./memory/log-input.ts";
import { type Item, readyItems, withItems, withoutItems } from "./memory/promote.ts";
import { addEntry } from "./memory/scratchpad.ts";
import {
  editNotes,
  ensureScratchpad,
  hasScratchpad,
  openScratchpad,
  putNotes,
  type Scratchpad,
} from "./memory/storage.ts";
import { openTeamFile } from "./memory/team-file.ts";
import { inFile, today } from "./shared/edit.ts";
import { choose, readInput, type Result, runCommand } from "./shared/input.ts";
import { plural } from "./shared/plural.ts";
import { MAX_SCRATCHPAD_LINES } from "./shared/scratchpad-size.ts";
import { type Workspace, workspace } from "./shared/workspace.ts";

const COMPRESS_FLAGS = { force: "boolean" } as const;
const PROMOTE_FLAGS = { yes: "boolean", pick: "string", to: "string" } as const;
export const FLAGS = { ...COMPRESS_FLAGS, ...PROMOTE_FLAGS, json: "boolean" } as const;

export const HELP = `Usage: ai-superpower memory COMMAND [--json]

Keeps .agents.local.md, a personal scratchpad that stays out of git.

  init                        create it, ignore it, and have your agents load it
  log                         append the notes on stdin as one dated entry
  status                      show its size, and the items that are ready: those logged three times
  compress [--force]          past ${MAX_SCRATCHPAD_LINES} lines, merge repeated bullets and list those that keep coming back
  promote [--yes|--pick 1,3]  move ready items to the team's AGENTS.md, or else to ai-context.md
          [--to FILE]         or to another Markdown file. A generated one is refused`;

const LOG_EXAMPLE = "echo 'what you learned' | ai-superpower memory log";
const UNINDENTED = /^\S/;

const countLines = (text: string): number => splitLines(text).length;
const readyLine = (fact: string): string => `Ready to promote: ${fact}`;

/** What to do next, given the scratchpad's length and the facts that are ready. */
function advice(lineCount: number, ready: string[]): string[] {
  const lines = ready.map(readyLine);
  if (ready.length > 0) lines.push("Run `memory promote` to share what is ready with the team");
  if (lineCount > MAX_SCRATCHPAD_LINES) lines.push(`It has ${lineCount} lines: run \`memory compress\``);
  return lines;
}

async function initCommand(args: string[]): Promise<Result> {
  parseFlags(args, {}, 0);
  const created = await ensureScratchpad(workspace());
  return {
    data: { path: SCRATCHPAD, created },
    lines: [created ? `${SCRATCHPAD} created` : `${SCRATCHPAD} is in place`],
  };
}

/** The ready facts that `newText` states more often than `oldText` does. */
function readyFactsLoggedAgain(oldText: string, newText: string): string[] {
  const oldCounts = new Map(readyItems(oldText).map((item) => [item.text, item.copies.length]));
  const grown = readyItems(newText).filter((item) => item.copies.length > (oldCounts.get(item.text) ?? 0));
  return grown.map((item) => item.text);
}

async function logCommand(args: string[]): Promise<Result> {
  const [, words] = parseFlags(args, {}, Infinity);
  if (words.length > 0) throw usageError(`give the notes on stdin: ${LOG_EXAMPLE}`);
  const space = workspace();
  const input = splitOffDate(readInput(LOG_EXAMPLE));
  const date = input.date ?? today();
  const bullets = asBullets(input.notes);
  if (bullets.length === 0) throw usageError("there is nothing to log: give one note a line on stdin");

  if (!hasScratchpad(space.project)) await ensureScratchpad(space);
  const { lineCount, ready } = editNotes(space.project, (plan) => {
    const { path, file } = openScratchpad(plan);
    const text = inFile(path, () => addEntry(file.text, bullets, date));
    putNotes(plan, { ...file, text });
    const ready = inFile(path, () => readyFactsLoggedAgain(file.text, text));
    return { lineCount: countLines(text), ready };
  });

  const noteCount = bullets.filter((line) => UNINDENTED.test(line)).length;
  return {
    data: { date, bullets: noteCount, lines: lineCount, ready },
    lines: [`Logged ${plural(noteCount, "note")} under ${date} in ${SCRATCHPAD}`, ...advice(lineCount, ready)],
  };
}

function statusCommand(args: string[]): Result {
  parseFlags(args, {}, 0);
  const { project } = workspace();
  if (!hasScratchpad(project)) {
    return {
      data: { path: null, lines: 0, ready: [] },
      lines: [`There is no ${SCRATCHPAD} yet. \`memory log\` creates it`],
    };
  }
  const { path, file } = openScratchpad(new Plan(project));
  const lineCount = countLines(file.text);
  const items = inFile(path, () => readyItems(file.text));
  const ready = items.map((item) => item.text);
  const summary = `${path} has ${plural(lineCount, "line")}, and ${plural(ready.length, "item")} ready`;
  return { data: { path, lines: lineCount, ready }, lines: [summary, ...advice(lineCount, ready)] };
}

function planCompression(plan: Plan, isForced: boolean): Result {
  const { path, file } = openScratchpad(plan);
  const before = countLines(file.text);
  const unchanged = { merged: 0, ready: [], before, after: before, backup: null };
  if (before <= MAX_SCRATCHPAD_LINES && !isForced) {
    return {
      data: unchanged,
      lines: [`${path} has ${before} lines, within ${MAX_SCRATCHPAD_LINES}. --force compresses it anyway`],
    };
  }
  const { text, merged, ready } = inFile(path, () => compress(file.text, today()));
  if (text === file.text) return { data: unchanged, lines: [`${path} has no repeated bullets`] };

  const backup = saveCopy(plan, path, file);
  putNotes(plan, { ...file, text });
  const after = countLines(text);
  return {
    data: { merged, ready, before, after, backup },
    lines: [
      `Merged ${plural(merged, "repeated bullet")}: ${before} lines are now ${after}`,
      ...ready.map(readyLine),
      `Backup: ${backup}`,
    ],
  };
}

function compressCommand(args: string[]): Result {
  const [flags] = parseFlags(args, COMPRESS_FLAGS, 0);
  const { project } = workspace();
  return editNotes(project, (plan) => planCompression(plan, flags.force ?? false));
}

/** Agents take no facts from a doc that still has its template marker. */
function withoutTemplateMarker(text: string): string {
  if (!text.startsWith(DOC_MARKER)) return text;
  const afterMarker = splitLines(text).slice(1).join("");
  return afterMarker.trimStart();
}

/** Moves items to the team's file. `shown` is the scratchpad as it was when the user chose them. */
function moveItems(space: Workspace, items: Item[], shown: Scratchpad, to: string | undefined): void {
  editNotes(space.project, (plan) => {
    const current = openScratchpad(plan);
    if (current.file.text !== shown.file.text) throw new Failure(`${shown.path} has changed. Run again.`);

    const team = openTeamFile(plan, space, to);
    const teamText = inFile(team.path, () => withItems(team.file.text, items));
    plan.put(team.path, { ...team.file, text: withoutTemplateMarker(teamText) });
    putNotes(plan, { ...shown.file, text: withoutItems(shown.file.text, items) });
  });
}

/** The numbered list for a user who can't be asked. */
function offerLines(items: Item[], target: string): string[] {
  const numbered = items.map((item, index) => `${index + 1}. ${item.section}: ${item.text}`);
  return [...numbered, `Move them to ${target} with --yes, or some with --pick 1,2`];
}

function wrongFormLine(path: string, item: Item): string {
  const line = item.copies[0].start + 1;
  return `${path}:${line}: not in the form "a | b". Add that, or begin it with pattern:, rule: or trap:  ${item.text}`;
}

function itemAsJson(item: Item): object {
  return { text: item.text, section: item.section ?? null };
}

function promoteCommand(args: string[]): Result {
  const [flags] = parseFlags(args, PROMOTE_FLAGS, 0);
  if (flags.yes && flags.pick) throw usageError("--yes can't be combined with --pick");
  const space = workspace();
  const preview = new Plan(space.project);
  const scratchpad = openScratchpad(preview);
  const ready = inFile(scratchpad.path, () => readyItems(scratchpad.file.text));
  const movable = ready.filter((item) => item.section !== undefined);

  let target: string | null = null;
  let moved: Item[] = [];
  let lines: string[] = [];
  if (movable.length > 0) {
    target = openTeamFile(preview, space, flags.to).path;
    const chosen = choose(movable, flags, (item) => `Move "${item.text}" to ${item.section} in ${target}? [y/N]`);
    if (chosen === undefined) {
      lines = offerLines(movable, target);
    } else if (chosen.length > 0) {
      moveItems(space, chosen, scratchpad, flags.to);
      moved = chosen;
      lines = moved.map((item) => `Moved to ${item.section} in ${target}: ${item.text}`);
    }
  }
  for (const item of ready) {
    if (item.section === undefined) lines.push(wrongFormLine(scratchpad.path, item));
  }
  if (lines.length === 0) lines.push("Nothing was promoted");

  const left = ready.filter((item) => !moved.includes(item));
  return { data: { target, moved: moved.map(itemAsJson), left: left.map(itemAsJson) }, lines };
}

const COMMANDS = {
  init: initCommand,
  log: logCommand,
  status: statusCommand,
  compress: compressCommand,
  promote: promoteCommand,
};
export const WORDS = Object.keys(COMMANDS);

export const run = (args: string[]): Promise<number> => runCommand(COMMANDS, args);
