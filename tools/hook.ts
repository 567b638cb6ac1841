// `hook no-emoji`: a Claude Code hook that keeps new emoji out of files.

import { resolve } from "node:path";
import { Failure, isRecord, parseFlags, parseJson, print, printError, textAt, usageError } from "../apply.ts";
import { readInput } from "./shared/input.ts";

export const HELP = `Usage: ai-superpower hook no-emoji

Reads a Claude Code hook event on stdin. For a prompt it prints a reminder. For Write, Edit, MultiEdit and
NotebookEdit it exits 2 if the call adds an emoji. ALLOW_EMOJIS=1 lets everything pass.

To wire it into Claude Code, set \`hooks: [no-emoji]\` in config.yaml and run the set-up.`;

const REMINDER = "Write no emoji into files: a hook rejects such edits. Text symbols and emoji already there are fine.";
const MAX_EVENT_BYTES = 64 * 2 ** 20;

/** Emoji sequences, and pictographs that have no use as text. A bare ©, ™, ✓ or arrow is neither. */
const EMOJI = new RegExp(
  String.raw`\p{RGI_Emoji}|[\p{Emoji}&&\p{Extended_Pictographic}&&[\u{1F000}-\u{1FFFF}]]|[#*0-9]\u20e3`,
  "gv",
);

type Json = Record<string, unknown>;

const asText = (value: unknown): string =>
  Array.isArray(value) ? value.join("") : typeof value === "string" ? value : "";

/** The emoji that `after` has more of than `before`. */
function addedEmoji(before: string, after: string): string[] {
  const emojiIn = (text: string): string[] =>
    text.match(/[#*0-9]?\P{ASCII}+/gu)?.flatMap((run) => run.match(EMOJI) ?? []) ?? [];
  const old = Map.groupBy(emojiIn(before), (emoji) => emoji);
  return [...new Set(emojiIn(after).filter((emoji) => !old.get(emoji)?.pop()))];
}

/** The text that a tool call replaces, and the text that it puts there. */
function textsOf(event: Json): [string, string] {
  const input = isRecord(event.tool_input) ? event.tool_input : {};
  const onDisk = (path: unknown): string => textAt(resolve(asText(event.cwd), asText(path))) ?? "";
  if (event.tool_name === "Write") return [onDisk(input.file_path), asText(input.content)];
  if (event.tool_name === "NotebookEdit") {
    const cells = [parseJson(onDisk(input.notebook_path))?.cells].flat().filter(isRecord);
    const cell = cells.find((cell, i) => cell.id === input.cell_id || `cell-${i}` === input.cell_id);
    if (input.edit_mode === "delete") return ["", ""];
    return [input.edit_mode === "insert" ? "" : asText(cell?.source), asText(input.new_source)];
  }
  const edits = event.tool_name === "Edit" ? [input] : event.tool_name === "MultiEdit" ? [input.edits].flat() : [];
  const joined = (key: string): string => edits.filter(isRecord).map((edit) => asText(edit[key])).join("\n");
  return [joined("old_string"), joined("new_string")];
}

export function run(args: string[]): number {
  const [, [name]] = parseFlags(args, {}, 1);
  if (name !== "no-emoji") throw usageError("the only hook is no-emoji");
  const input = readInput("ai-superpower hook no-emoji < event.json", MAX_EVENT_BYTES);
  if (Deno.env.get("ALLOW_EMOJIS") === "1") return 0;
  const event = parseJson(input);
  // Status 1, because Claude Code takes 2 as an order to block the call.
  if (!event) throw new Failure("stdin is not the JSON object that Claude Code sends to a hook.", 1);
  if (event.hook_event_name === "UserPromptSubmit" || (!event.tool_name && "prompt" in event)) print(REMINDER);
  const added = addedEmoji(...textsOf(event));
  if (added.length === 0) return 0;
  printError(`this edit adds emoji (${added.join(" ")}). Write it again with words or plain symbols.`);
  return 2;
}
