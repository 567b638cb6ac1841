// Finds the files that a call would read or write, and those whose text it would print.

import { type Arguments, type Flag, hasFlag, readArguments } from "./arguments.ts";
import { absolute, infoAt } from "./paths.ts";
import { printsText } from "./printing.ts";
import {
  GIT_NAME_ONLY,
  INTERPRETER,
  NAME_ONLY,
  PATTERN_FIRST,
  setOf,
  spellingOf,
  takesFiles,
  TEXT_FLAGS,
} from "./programs.ts";
import type { Call, Word } from "./types.ts";

/** As in open('.env') and readFileSync(".env"). */
const OPENED_IN_CODE = /\b(?:open|Path|read\w{0,12}|file_get_contents)\(\s?["']([^"']{1,300})["']/g;
/** Has a dot or a slash, and nothing of prose, code or a URL. */
const LIKE_A_PATH = /^(?!.*:\/\/)(?=.*[./])[^\s(){}|^!"'\\]+$/;
const GIT_PRINTERS = /^git (show|blame|cat-file)$/;
const FILE_FLAGS = setOf("--file --include --glob");

function usesOnlyNames(given: Arguments): boolean {
  const [program, subcommand] = given.command.split(" ");
  if (program !== "git") return NAME_ONLY.has(program) || (program === "rg" && hasFlag(given, "--files"));
  if (subcommand === "rm") return hasFlag(given, "--cached");
  if (subcommand === "restore") return hasFlag(given, "--staged") && !hasFlag(given, "--worktree");
  if (subcommand === "log") return !hasFlag(given, "--patch");
  return GIT_NAME_ONLY.has(subcommand) || hasFlag(given, "--stat", "--name-only", "--name-status");
}

export function fileOperands(given: Arguments): Word[] {
  if (!PATTERN_FIRST.has(given.command) || hasFlag(given, "--regexp", "--expression", "--file")) return given.operands;
  // The `.` of `jq --arg name value .` is its third operand.
  const named = given.flags.filter(({ name }) => name === "--arg" || name === "--argjson").length;
  const isYqCommand = given.command === "yq" && /^(e|eval)$/.test(given.operands[0]?.text);
  return given.operands.slice(1 + 2 * named + (isYqCommand ? 1 : 0));
}

function fileValues(given: Arguments): Word[] {
  const isKnownProgram = spellingOf(given.command) !== undefined;
  const namesFile = ({ name }: Flag): boolean => isKnownProgram ? FILE_FLAGS.has(name) : !TEXT_FLAGS.has(name);
  const values = given.flags.filter(namesFile).flatMap(({ value }) => value ?? []);
  return values.filter(({ text }) => !text.startsWith("!"));
}

/** The paths within a word, as in if=.env, @.env, HEAD:.env and .env:/app/.env. */
function partsOf(word: Word): Word[] {
  if (!/[=@:]/.test(word.text) || !LIKE_A_PATH.test(word.text)) return [word];
  const value = word.text.slice(word.text.indexOf("=") + 1);
  return value.split(/[@:]/).filter(Boolean).map((text) => ({ ...word, text }));
}

/** What follows `-x` of zip, and the like, is what the program leaves out. */
function withoutExclusions(call: Call, words: Word[]): Word[] {
  const start = call.program === "zip" ? call.args.findIndex(({ text }) => text === "-x") : -1;
  if (start < 0) return words;
  const excluded = new Set(call.args.slice(start).map(({ text }) => text));
  return words.filter(({ text }) => !excluded.has(text));
}

function openedInCode(call: Call): Word[] {
  if (!INTERPRETER.test(call.program)) return [];
  return call.args.flatMap(({ text }) => [...text.matchAll(OPENED_IN_CODE)].map((match) => ({ text: match[1] })));
}

export function usedFiles(call: Call): Word[] {
  const given = readArguments(call.program, call.args.slice(0, call.ownCount));
  const redirected = [...call.inputs, ...call.outputs];
  if (usesOnlyNames(given)) return redirected;
  const words = withoutExclusions(call, [...fileOperands(given), ...fileValues(given)]).flatMap(partsOf);
  // The `secrets` of `kubectl get secrets` is no file, even beside a folder of that name.
  function isFile({ text }: Word): boolean {
    if (text === "") return false;
    if (LIKE_A_PATH.test(text)) return true;
    if (takesFiles(call.program)) return true;
    return infoAt(absolute(text, call.cwd))?.isFile ?? false;
  }
  return [...redirected, ...words.filter(isFile), ...openedInCode(call)];
}

export function shownFiles(call: Call, given: Arguments): Word[] {
  if (!call.isShown) return [];
  if (GIT_PRINTERS.test(given.command) && !usesOnlyNames(given)) return given.operands.flatMap(partsOf);
  if (!printsText(given)) return [];
  if (call.program === "tee" || call.program === "tr") return call.inputs;
  return [...call.inputs, ...fileOperands(given)];
}
