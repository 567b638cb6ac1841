// Tells whether a call removes the home folder or the project.

import { type Arguments, hasFlag } from "./arguments.ts";
import {
  absolute,
  type Allowance,
  childOf,
  entryAt,
  isKnown,
  isWithin,
  lastName,
  parentOf,
  pathsOf,
  withoutLinks,
} from "./paths.ts";
import type { Call, Place, Word } from "./types.ts";

/** With only these after its folders, find picks every file. */
const FIND_ALL = /^( (-delete|-depth|-xdev|-print|-type f|-mindepth 1))+$/;

/** The folders of a find that deletes every file in them. */
export function findsEverything({ args }: Call): Word[] {
  if (!args.some(({ text }) => text === "-delete")) return [];
  const start = args.findIndex(({ text }) => text.startsWith("-"));
  const tests = args.slice(start).map(({ text }) => ` ${text}`).join("");
  if (!FIND_ALL.test(tests)) return [];
  return start === 0 ? [{ text: "." }] : args.slice(0, start);
}

function removedWords(call: Call, given: Arguments): Word[] {
  if (call.program === "rm") return hasFlag(given, "--recursive") ? given.operands : [];
  if (call.program === "rimraf" || call.program === "trash") return given.operands;
  return call.program === "find" ? findsEverything(call) : [];
}

/** The paths that would be gone or left empty. Removing a link leaves its target, unless a slash follows it. */
function lostPaths(word: Word, cwd: string, allowance: Allowance): string[] {
  const path = absolute(word.text, cwd);
  if (word.text === "" || !isKnown(path)) return [];
  if (word.isGlob && /^\*+$/.test(lastName(path))) return [withoutLinks(parentOf(path))];
  return pathsOf(word, cwd, allowance).map(word.text.endsWith("/") ? withoutLinks : entryAt);
}

export function removes(
  what: "home" | "project",
  call: Call,
  given: Arguments,
  place: Place,
  allowance: Allowance,
): boolean {
  const lost = removedWords(call, given).flatMap((word) => lostPaths(word, call.cwd, allowance));
  if (lost.length === 0 || !place[what].startsWith("/")) return false;
  const folder = withoutLinks(place[what]);
  const needed = what === "project" ? childOf(folder, ".git") : folder;
  return lost.some((path) => isWithin(needed, path) || isWithin(place[what], path));
}

/** The variables that the command uses and that may be empty: the agent has not set them, and nothing checks them. */
export function uncheckedVariables(command: string): string[] {
  if (/\bset -[a-z]*u|\bnounset\b/.test(command)) return [];
  const namesIn = (pattern: RegExp): string[] => [...command.matchAll(pattern)].map(([, name]) => name);
  const checked = new Set([...namesIn(/\$\{(\w+):?[-?=]/g), ...namesIn(/ -[nzde] "?\$\{?(\w+)/g), "PWD", "OLDPWD"]);
  return [...new Set(namesIn(/\$\{?(\w+)/g))].filter((name) => !checked.has(name) && !Deno.env.get(name));
}
