// Rewrites the prompt of a slash command as the text of a skill that means the same in every agent.
//
// Agents fill in different placeholders, count arguments from 0 or from 1, and run embedded shell with or without a
// question. So the text keeps one placeholder, $ARGUMENTS, and says all else in words.

import { Obstacle } from "../../../apply.ts";

/** What one agent expands in a prompt. */
export type Syntax = {
  /** The number of the first argument, where `$1` stands for one. */
  firstArgument?: 0 | 1;
  /** The highest `$N` also takes all arguments after it. */
  lastTakesRest?: true;
  /** `$NAME` is given as NAME=value, and `$$` is a dollar sign. */
  hasNamedArguments?: true;
  /** `$@`, `${1:-default}` and `${@:2}`. */
  hasShellArguments?: true;
  /** `${input:name}`, `${file}` and `${selection}`. */
  hasEditorVariables?: true;
  /** `{{args}}`, `!{command}` and `@{path}`. */
  hasBraces?: true;
  /** A command in backticks after `!`, and `@path`. */
  hasBangs?: true;
};

const ALL_ARGUMENTS = "$ARGUMENTS";
/** An argument as this file words it. */
const WORDED_ARGUMENT = /<arguments? [^<>\n]+>/;
/** `$ARGUMENTS[1]` or `$1`, and no price such as $150 or $4,050. */
const NUMBERED_ARGUMENT = /\$ARGUMENTS\[(\d+)\]|(?<!\\)\$(\d)(?!\w|[.,]\d)/g;
const DOLLAR_BEFORE_DIGIT = /\$(?=\d)/g;
const DOLLAR_SIGN = "<$>";
/** A fenced block of code, closed or not. */
const CODE_BLOCK = /^[ \t]*(`{3,}|~{3,})[^]*?(^[ \t]*\1[ \t]*$|(?![^]))/gm;
const NAMED_ARGUMENT_OR_DOLLAR = /\$\$|\$(?!ARGUMENTS\b)([A-Z][A-Z0-9_]*)/g;
const ARGUMENT_WITH_DEFAULT = /\$\{(\d+|@|ARGUMENTS):-([^}]*)\}/g;
const ARGUMENT_RANGE = /\$\{@:(\d+)(?::(\d+))?\}/g;
const EDITOR_INPUT = /\$\{input:([^:}]+)(?::([^}]*))?\}/g;
const EDITOR_VARIABLES: Record<string, string> = {
  selection: "the selected text",
  selectedText: "the selected text",
  file: "the current file",
  fileBasename: "the current file's name",
  fileBasenameNoExtension: "the current file's name without its ending",
  fileDirname: "the current file's folder",
  workspaceFolder: "the project's root",
  workspaceFolderBasename: "the project's name",
};
const INLINE_SHELL = /(?<![\w`])!`([^`\n]+)`/g;
const SHELL_BLOCK = /^([ \t]*)(`{3,})![ \t]*$/gm;
const OPENING_OF_EXPANSION = /[!@]\{/;
const FILE_MENTION = /(?<!\S)@[\w.~/$<-]*[./$<]\w/;
/** Variables that lead to files beside the command, which the workflow lacks. */
const OWN_FOLDER = /\$\{CLAUDE_(PLUGIN_ROOT|PLUGIN_DATA|SKILL_DIR)\}/;

/** The ticks around it are more than any run inside. */
function asCode(text: string): string {
  const runs = text.match(/`+/g);
  if (!runs) return `\`${text}\``;
  const ticks = "`".repeat(Math.max(...runs.map((run) => run.length)) + 1);
  return `${ticks} ${text} ${ticks}`;
}

const outputOf = (command: string): string => `(run ${asCode(command.trim())} first, and use its output here)`;
const contentsOf = (path: string): string => `(read ${asCode(path.trim())} first, and use its contents here)`;

/** The position of the brace that closes the one at `opening`. */
function closingBrace(text: string, opening: number): number {
  let depth = 0;
  for (let position = opening; position < text.length; position++) {
    if (text[position] === "{") depth++;
    if (text[position] === "}") depth--;
    if (depth === 0) return position;
  }
  throw new Obstacle(`it has a ${text[opening - 1]}{ that no brace closes. Correct it`);
}

function withBracesWorded(prompt: string): string {
  let worded = "";
  let rest = prompt.replaceAll("{{args}}", () => ALL_ARGUMENTS);
  while (OPENING_OF_EXPANSION.test(rest)) {
    const start = rest.search(OPENING_OF_EXPANSION);
    const end = closingBrace(rest, start + 1);
    const inside = rest.slice(start + 2, end);
    const words = rest[start] === "!" ? outputOf(inside) : contentsOf(inside);
    worded += rest.slice(0, start) + words;
    rest = rest.slice(end + 1);
  }
  return worded + rest;
}

function withBangsWorded(prompt: string): string {
  return prompt
    .replace(SHELL_BLOCK, "$1Run this first, and use its output here:\n\n$1$2sh")
    .replace(INLINE_SHELL, (_whole, command: string) => outputOf(command));
}

/** Claude and opencode would run what follows a `!` and a backtick, also where the command's own agent did not. */
function withNothingToRun(text: string): string {
  return text.replaceAll("!`", "! `").replaceAll("```!", "``` !");
}

function withShellArgumentsWorded(prompt: string): string {
  return prompt
    .replace(ARGUMENT_WITH_DEFAULT, (_whole, which: string, fallback: string) => {
      const subject = /\d/.test(which) ? `argument ${which}` : "arguments as given";
      return `<${subject}, or else "${fallback}">`;
    })
    .replace(ARGUMENT_RANGE, (_whole, from: string, count?: string) => {
      const to = count === undefined ? "the last" : Number(from) + Number(count) - 1;
      return `<arguments ${from} to ${to}>`;
    })
    .replaceAll("$@", () => ALL_ARGUMENTS);
}

function withNumbersWorded(prompt: string, first: number, lastTakesRest: boolean): string {
  const numbers = [...prompt.matchAll(NUMBERED_ARGUMENT)].map(([, indexed, bare]) => Number(indexed ?? bare));
  const highest = Math.max(...numbers);
  return prompt.replace(NUMBERED_ARGUMENT, (whole: string, indexed?: string, bare?: string) => {
    const number = Number(indexed ?? bare);
    if (number < first) return whole;
    const position = number - first + 1;
    return lastTakesRest && number === highest ? `<arguments ${position} to the last>` : `<argument ${position}>`;
  });
}

/** `names` are those that the front matter gives to the arguments, in order. */
function withDeclaredNamesWorded(prompt: string, names: string[]): string {
  return prompt.replace(/\$(\w+)/g, (whole: string, name: string) => {
    return names.includes(name) ? `<argument ${names.indexOf(name) + 1}>` : whole;
  });
}

function withNamesWorded(prompt: string): string {
  return prompt.replace(NAMED_ARGUMENT_OR_DOLLAR, (_whole, name?: string) => name ? `<argument ${name}>` : "$");
}

function withEditorVariablesWorded(prompt: string): string {
  return prompt
    .replace(EDITOR_INPUT, (_whole, name: string, hint?: string) => `<argument ${hint ? `${name}: ${hint}` : name}>`)
    .replace(/\$\{(\w+)\}/g, (whole: string, name: string) => {
      return Object.hasOwn(EDITOR_VARIABLES, name) ? `<${EDITOR_VARIABLES[name]}>` : whole;
    });
}

const proseOf = (prompt: string): string => prompt.replace(CODE_BLOCK, "");

/** A prompt that takes its arguments as a whole, and has a `$1` only in its samples of code, means that as code. */
function takesNumberedArguments(prompt: string): boolean {
  const takesWhole = /\$ARGUMENTS(?!\[)/.test(prompt);
  return !takesWhole || prompt.includes("$ARGUMENTS[") || proseOf(prompt).search(NUMBERED_ARGUMENT) >= 0;
}

function withArgumentsWorded(prompt: string, syntax: Syntax, names: string[]): string {
  let text = withDeclaredNamesWorded(prompt, names);
  if (syntax.hasShellArguments) text = withShellArgumentsWorded(text);
  if (syntax.hasEditorVariables) text = withEditorVariablesWorded(text);
  if (syntax.firstArgument !== undefined && takesNumberedArguments(prompt)) {
    text = withNumbersWorded(text, syntax.firstArgument, syntax.lastTakesRest ?? false);
  }
  return syntax.hasNamedArguments ? withNamesWorded(text) : text;
}

/** Most agents fill in nothing, and pass the user's words on beside the text. */
function argumentsNote(text: string): string | undefined {
  const whereElse = "the words that the user gave after the command";
  if (WORDED_ARGUMENT.test(text)) {
    return `Arguments: ${ALL_ARGUMENTS}\n\nFill in each \`<argument …>\` from ${whereElse}. Quoted words are one argument.`;
  }
  if (text.includes(ALL_ARGUMENTS)) return `Where ARGUMENTS stands after a dollar sign, use ${whereElse}.`;
  return undefined;
}

function checkKeepsMeaning(text: string): void {
  const [variable] = text.match(OWN_FOLDER) ?? [];
  if (variable) throw new Obstacle(`it needs the files at ${variable}. Make it a skill that holds them`);
}

/** Throws if the prompt can't keep its meaning. `names` are those that its front matter gives to the arguments. */
export function skillTextOf(prompt: string, syntax: Syntax, names: string[]): string {
  let text = withArgumentsWorded(prompt, syntax, names);
  if (syntax.hasBraces) text = withBracesWorded(text);
  if (syntax.hasBangs) text = withBangsWorded(text);
  checkKeepsMeaning(text);

  const mentionsFiles = syntax.hasBangs && FILE_MENTION.test(proseOf(prompt));
  const filesNote = mentionsFiles ? "Read each file that is named after an @, unless you have its text." : undefined;
  // Claude and opencode would put an argument in place of any `$1` that is left.
  const inert = withNothingToRun(text).replace(DOLLAR_BEFORE_DIGIT, () => DOLLAR_SIGN);
  const dollarNote = inert.includes(DOLLAR_SIGN) ? `Read each \`${DOLLAR_SIGN}\` as a plain dollar sign.` : undefined;
  const parts = [inert, filesNote, dollarNote, argumentsNote(text)];
  return parts.filter((part) => part !== undefined).join("\n\n");
}
