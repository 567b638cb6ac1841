// `memory`: keeps .agents.local.md, a scratchpad of what may hold only for this user or machine, and moves what
// keeps coming back to a file that the team shares.

import { Failure, parseFlags, Plan, usageError } from "../apply.ts";
import { DOC_MARKER } from "../lib/formats/doc-marker.ts";
import { editable, splitLines } from "../lib/formats/markdown.ts";
import { saveCopy } from "../lib/system/saved-copy.ts";
import { SCRATCHPAD } from "../lib/wiring/scratchpad-link.ts";
import { compress } from "./memory/compress.ts";
import { standaloneText, withoutBullets } from "./memory/facts.ts";
import { asBullets, splitOffDate } from "./memory/log-input.ts";
import { findNote, type Note, notesIn, repeatOf, withNotes } from "./memory/notes.ts";
import { type Item, readyItems, withItems, withoutItems } from "./memory/promote.ts";
import { SESSION_LOG } from "./memory/scratchpad.ts";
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

Keeps .agents.local.md, a scratchpad outside git for what may hold only for you or this machine.

  init                        create it, ignore it, and have your agents load it
  log                         add the notes on stdin, one a line. One that begins with "preference:" or
                              "dead end:" goes to that section, and the rest under today's date
  repeat WORDS                log the note that has these words again, since it has come up again
  forget WORDS                delete the note that has these words
  status                      show its size, and the items that are ready: those logged on three days
  compress [--force]          past ${MAX_SCRATCHPAD_LINES} lines, merge repeated bullets and list those that keep coming back
  promote [--yes|--pick 1,3]  move ready items to the team's AGENTS.md, or else to ai-context.md
          [--to FILE]         or to another Markdown file. A generated one is refused`;

const LOG_EXAMPLE = "echo 'what you learned' | ai-superpower memory log";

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

function planNotes(plan: Plan, notes: Note[], date: string): Result {
  const { path, file } = openScratchpad(plan);
  const text = inFile(path, () => withNotes(file.text, notes, date));
  putNotes(plan, { ...file, text });
  const ready = inFile(path, () => readyFactsLoggedAgain(file.text, text));
  const lineCount = countLines(text);
  const places = [...Map.groupBy(notes, ({ section }) => section)].map(([section, { length }]) => {
    return `${plural(length, "note")} under ${section === SESSION_LOG ? date : section}`;
  });
  return {
    data: { date, bullets: notes.length, lines: lineCount, ready },
    lines: [`Logged ${places.join(", ")} in ${SCRATCHPAD}`, ...advice(lineCount, ready)],
  };
}

async function logCommand(args: string[]): Promise<Result> {
  const [, words] = parseFlags(args, {}, Infinity);
  if (words.length > 0) throw usageError(`give the notes on stdin: ${LOG_EXAMPLE}`);
  const space = workspace();
  const input = splitOffDate(readInput(LOG_EXAMPLE));
  const bullets = asBullets(input.notes);
  if (bullets.length === 0) throw usageError("there is nothing to log: give one note a line on stdin");

  if (!hasScratchpad(space.project)) await ensureScratchpad(space);
  return editNotes(space.project, (plan) => planNotes(plan, notesIn(bullets), input.date ?? today()));
}

function wordsOfNote(command: string, args: string[]): string {
  const [, given] = parseFlags(args, {}, Infinity);
  const words = given.join(" ").trim();
  if (words === "") throw usageError(`give some words of the note: ai-superpower memory ${command} 'port 4000'`);
  return words;
}

function repeatCommand(args: string[]): Result {
  const words = wordsOfNote("repeat", args);
  return editNotes(workspace().project, (plan) => {
    const { path, file } = openScratchpad(plan);
    const [earlier] = inFile(path, () => findNote(file.text, words));
    const { data, lines } = planNotes(plan, [repeatOf(earlier)], today());
    const note = standaloneText(earlier);
    return { data: { ...data, note }, lines: [`Repeats: ${note}`, ...lines] };
  });
}

/** No copy is kept of what the user wants gone. The note is printed whole, so a wrong one can be logged again. */
function forgetCommand(args: string[]): Result {
  const words = wordsOfNote("forget", args);
  return editNotes(workspace().project, (plan) => {
    const { path, file } = openScratchpad(plan);
    const copies = inFile(path, () => findNote(file.text, words));
    putNotes(plan, { ...file, text: withoutBullets(editable(file.text).lines, copies) });
    const note = standaloneText(copies[0]);
    return { data: { note }, lines: [`Forgot: ${note}`] };
  });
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
  repeat: repeatCommand,
  forget: forgetCommand,
  status: statusCommand,
  compress: compressCommand,
  promote: promoteCommand,
};
export const WORDS = Object.keys(COMMANDS);

export const run = (args: string[]): Promise<number> => runCommand(COMMANDS, args);
