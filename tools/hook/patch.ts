// Reads the patches of `apply_patch`, with which some models change several files at once, as calls of Claude's tools.

import { absolute, edit, implied, remove, write } from "./calls.ts";
import { asText, type Call } from "./event.ts";

const FILE_HEADER = /^\s*\*\*\* (?<action>Add|Update|Delete) File:(?<path>.*)/;
const MOVE_HEADER = "*** Move to:";
const PATCH_COMMAND = /(?:^|[;&|(])[ \t]*apply_?patch[ \t]/m;
const LEADING_CD = /^\s*cd[ \t]+(?:'([^']*)'|"([^"]*)"|([^\s;&]+))/;

type Section = { action: string; path: string; lines: string[] };

function sectionsOf(patch: string): Section[] {
  const sections: Section[] = [];
  for (const line of patch.split(/\r?\n/)) {
    if (line.startsWith("*** End Patch")) break;
    const header = line.match(FILE_HEADER)?.groups;
    if (header) sections.push({ action: header.action, path: header.path.trim(), lines: [] });
    else sections.at(-1)?.lines.push(line);
  }
  return sections;
}

/** The lines that begin with one of the `marks`, without it. */
function textMarked(lines: string[], ...marks: string[]): string {
  return lines.filter((line) => marks.includes(line[0])).map((line) => `${line.slice(1)}\n`).join("");
}

function callsOfSection(cwd: string, { action, path, lines }: Section): Call[] {
  if (action === "Add") return [write(cwd, path, textMarked(lines, "+"))];
  if (action === "Delete") return [remove(cwd, path)];
  const movedTo = lines.find((line) => line.startsWith(MOVE_HEADER))?.slice(MOVE_HEADER.length).trim();
  const change = edit(cwd, movedTo ?? path, textMarked(lines, " ", "-"), textMarked(lines, " ", "+"));
  return movedTo ? [implied(edit(cwd, path, "", "")), change] : [change];
}

export function patchCalls(cwd: string, patch: unknown): Call[] {
  return sectionsOf(asText(patch)).flatMap((section) => callsOfSection(cwd, section));
}

/** The changes of a patch that a shell command gives to `apply_patch`. */
export function patchCallsInShell(cwd: string, command: unknown): Call[] {
  const text = asText(command);
  const start = text.indexOf("*** Begin Patch");
  if (start < 0) return [];
  const ahead = text.slice(0, start);
  if (!PATCH_COMMAND.test(ahead)) return [];
  const folder = ahead.match(LEADING_CD)?.slice(1).join("");
  return patchCalls(absolute(cwd, folder), text.slice(start));
}
