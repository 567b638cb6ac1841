// Tells whether a call is the command that a rule names.

import { type Arguments, type Flag, hasFlag, type Operand, readArguments } from "./arguments.ts";
import { absolute, infoAt } from "./paths.ts";
import { programName, spellingOf, subcommandCount, takesFiles } from "./programs.ts";
import type { Call, CommandPattern, Rule } from "./types.ts";

/** Where git works, by its `-C`. */
export function folderOfGit({ args, cwd }: Call): string {
  let folder = cwd;
  for (let at = 0; args[at]?.text.startsWith("-"); at++) {
    if (args[at].text === "-C") folder = absolute(args[at + 1]?.text ?? "", folder);
    if (/^-[Cc]$/.test(args[at].text)) at++;
  }
  return folder;
}

/**
 * Adds the flags that git reads into other words: `+main` forces a push, and a checkout of a file needs no `--`. The
 * name of a folder may also be that of a branch, so it counts only for a rule that `asksGit`.
 */
export function argumentsOf(call: Call, asksGit = false): Arguments {
  const given = readArguments(call.program, call.args);
  const texts = given.operands.map(({ text }) => text);
  function isPath(text: string): boolean {
    if (/^\.\.?(\/|$)|\*/.test(text)) return true;
    if (!asksGit) return infoAt(absolute(text, call.cwd))?.isFile ?? false;
    return /^:|\/$/.test(text) || infoAt(absolute(text, folderOfGit(call))) !== undefined;
  }
  if (given.command === "git checkout" && texts.some(isPath)) given.flags.push({ name: "--" });
  if (given.command !== "git push") return given;
  if (texts.some((text) => text.startsWith("+"))) given.flags.push({ name: "--force" });
  if (texts.some((text) => /^:./.test(text))) given.flags.push({ name: "--delete" });
  // A rule that names a branch also holds for HEAD:main.
  const branches = texts.map((text) => ({ text: text.replace(/^\+?([^:]*:)?(refs\/heads\/)?/, "") }));
  return { ...given, operands: [...given.operands, ...branches] };
}

/** One spelling for `~`, `$HOME/` and the home folder's path, and for `./build/` and `build`. */
function plain(text: string, home: string): string {
  return text.replace(/^(~|\$HOME|\$\{HOME\})(?=\/|$)/, () => home).replace(/^\.\/(?=.)|(?<=.)\/$/g, "");
}

/** Whether the operands begin with these words, apart from what may be the values of flags. */
function beginsWith(operands: Operand[], words: string[]): boolean {
  let matched = 0;
  for (const { text, mayBeValue } of operands) {
    if (matched === words.length) break;
    // `cargo +nightly publish` picks a toolchain.
    const isOption = mayBeValue || text.startsWith("+");
    if (text === words[matched]) matched++;
    else if (!isOption) return false;
  }
  return matched === words.length;
}

function hasWantedFlag(wanted: Flag, given: Arguments): boolean {
  const usualName = spellingOf(given.command)?.means?.[wanted.name];
  const named = given.flags.filter(({ name }) => name === wanted.name || name === usualName);
  if (wanted.value === undefined) return named.length > 0;
  const text = wanted.value.text.toLowerCase();
  const hasValue = (flag: Flag): boolean => flag.value?.text.toLowerCase() === text;
  const isLoose = given.operands.some((operand) => operand.mayBeValue && operand.text.toLowerCase() === text);
  return named.some((flag) => hasValue(flag) || (flag.value === undefined && isLoose));
}

function hasWantedOperands(wanted: Arguments, given: Arguments, cwd: string, home: string): boolean {
  if (wanted.operands.length === 0) return true;
  const leading = wanted.operands.slice(0, subcommandCount(wanted.command, wanted.operands[0].text));
  const firstOther = leading.findIndex(({ text, mayBeValue }) => mayBeValue || !/^[a-z][\w:-]*$/.test(text));
  const subcommands = firstOther < 0 ? leading : leading.slice(0, firstOther);
  if (!beginsWith(given.operands, subcommands.map(({ text }) => text))) return false;
  const operands = given.operands.map(({ text }) => plain(text, home));
  const paths = takesFiles(given.command) ? operands.map((text) => absolute(text, cwd)) : [];
  const values = given.flags.map(({ value }) => value?.text);
  return wanted.operands.every(({ text, mayBeValue }) => {
    const word = plain(text, home);
    return operands.includes(word) || paths.includes(word) || (mayBeValue && values.includes(text));
  });
}

export function isCommand(pattern: CommandPattern, call: Call, given: Arguments, home: string): boolean {
  const [program, ...words] = pattern.words;
  if (programName(program) !== call.program) return false;
  const wanted = readArguments(call.program, words.map((text) => ({ text })));
  const isAnySubcommand = wanted.command === call.program;
  if (!isAnySubcommand && wanted.command !== given.command) return false;
  if (hasFlag(given, ...pattern.unless) && !hasFlag(wanted, ...pattern.unless)) return false;
  const hasVariables = Object.entries(pattern.variables).every(([name, value]) => call.variables[name] === value);
  const hasFlags = wanted.flags.every((flag) => hasWantedFlag(flag, given));
  return hasVariables && hasFlags && hasWantedOperands(wanted, given, call.cwd, home);
}

/** A call's variables, words and input as one text, with a line break before the input. */
function textOfCall({ variables, args, input }: Call): string {
  const words = [...Object.entries(variables).map((pair) => pair.join("=")), ...args.map(({ text }) => text)];
  return `${words.join(" ")}\n${input ?? ""}`;
}

/** Whether the call is one of the rule's `commands`, or says what its `saying` names. */
export function isNamedBy(rule: Rule, call: Call, given: Arguments, home: string): boolean {
  const says = (pattern: string): boolean => new RegExp(pattern, "im").test(textOfCall(call));
  const isNamed = rule.commands?.some((pattern) => isCommand(pattern, call, given, home)) ||
    rule.saying?.some(({ programs, text }) => programs.includes(call.program) && says(text));
  return Boolean(isNamed) && !(rule.unlessSaying && says(rule.unlessSaying));
}
