// Lists the programs that a shell command would start, each with its words and its folder. Nothing is run.
//
// Every branch counts as taken, and every `cd` as done. After a syntax error, all that the parser could read counts,
// since a shell runs the lines before it.

import {
  type Assignment,
  type Command,
  type For,
  forEachChild,
  parse,
  type Pipeline,
  type Redirection,
  type SyntaxNode,
} from "npm:unbash@6.0.6";
import { readArguments } from "./arguments.ts";
import { guessedStart } from "./guesses.ts";
import { absolute } from "./paths.ts";
import { printsText } from "./printing.ts";
import { programName, setOf } from "./programs.ts";
import { type Call, type Place, type Reach, TooComplex, UNKNOWN, type Word } from "./types.ts";
import { MAX_TEXT_LENGTH, type Shell, textOf, textOfParts, wordsOf } from "./words.ts";
import { ownWordCount, startedBy, startsNothing } from "./wrappers.ts";

/** Where in the command we are. `found` is shared by the whole walk. */
type Context = {
  shell: Shell;
  isShown: boolean;
  /** The text on stdin, if it is known. */
  input?: string;
  depth: number;
  reach: Reach;
  sought: Set<string>;
  found: { calls: Call[]; steps: number; characters: number };
};

type Streams = Pick<Call, "inputs" | "outputs" | "isShown" | "input">;

/** The programs that are `sought` are also found behind one that we don't know. The `empty` variables hold no text. */
export type Assumptions = { sought?: Set<string>; empty?: string[] };

const MAX_DEPTH = 200;
const MAX_STEPS = 50_000;
const MAX_ROUNDS = 8;
const ASSIGNMENT = /^([A-Za-z_]\w*)=(.*)$/s;
const DECLARERS = setOf("export local declare readonly typeset");

function spend({ found, depth }: Context, steps: number, characters = 0): void {
  found.steps += steps;
  found.characters += characters;
  if (depth > MAX_DEPTH || found.steps > MAX_STEPS || found.characters > 4 * MAX_TEXT_LENGTH) throw new TooComplex();
}

/** What happens in a subshell is forgotten after it. */
function inSubshell(context: Context): Context {
  const { shell } = context;
  spend(context, shell.variables.size / 20);
  return { ...context, shell: { ...shell, variables: new Map(shell.variables) } };
}

function streamsOf(redirects: readonly Redirection[], context: Context): Streams {
  const { shell } = context;
  const streams: Streams = { inputs: [], outputs: [], isShown: context.isShown, input: context.input };
  for (const redirect of redirects) {
    if (redirect.type === "HereDoc") {
      const { parts, text } = redirect.body;
      streams.input = parts ? textOfParts(parts, shell) : text;
      spend(context, 1, streams.input.length);
      continue;
    }
    if (redirect.target === undefined) continue;
    const text = textOf(redirect.target, shell);
    spend(context, 1, text.length);
    if (redirect.type === "HereString") streams.input = text;
    else if (redirect.operator.startsWith("<")) streams.inputs.push({ text });
    else if (!/^(\d|-|\/dev\/(stdout|stderr|tty))$/.test(text)) {
      streams.outputs.push({ text, isAppended: redirect.operator.endsWith(">>") });
      const descriptor = redirect.descriptor?.type === "FileDescriptor" ? redirect.descriptor.value : 1;
      if (descriptor === 1) streams.isShown = false;
    }
  }
  return streams;
}

function changeFolder(program: string, args: Word[], shell: Shell): void {
  const target = args.find(({ text }) => !/^-./.test(text));
  const before = shell.cwd;
  if (program === "popd") {
    shell.cwd = shell.stack.at(-1) ?? `/${UNKNOWN}`;
    shell.stack = shell.stack.slice(0, -1);
    return;
  }
  if (program === "pushd") shell.stack = [...shell.stack, before];
  let folder = target?.text ?? shell.variables.get("HOME");
  if (folder === "-") folder = shell.variables.get("OLDPWD");
  shell.cwd = absolute(folder === undefined || target?.isGlob ? UNKNOWN : folder, before);
  shell.variables.set("OLDPWD", before);
}

/** Does to our picture of the shell what a builtin would do to the shell. */
function followBuiltin(program: string, args: Word[], shell: Shell): void {
  if (program === "cd" || program === "pushd" || program === "popd") changeFolder(program, args, shell);
  if (program === "read" || program === "unset") args.forEach(({ text }) => shell.variables.delete(text));
  if (!DECLARERS.has(program)) return;
  for (const { text } of args) {
    const [, name, value] = text.match(ASSIGNMENT) ?? [];
    if (name === undefined) continue;
    shell.variables.set(name, value);
    if (program === "export") shell.exported = { ...shell.exported, [name]: value };
  }
}

/** Records a call, and what it starts in turn. Its first words may set variables, as they do after `env`. */
function visitWords(words: Word[], streams: Streams, outer: Context): void {
  const context = { ...outer, depth: outer.depth + 1, isShown: streams.isShown, input: streams.input };
  const { shell, found } = context;
  spend(context, words.length + Object.keys(shell.exported).length / 20);
  const firstOther = words.findIndex(({ text }) => !ASSIGNMENT.test(text));
  const start = firstOther < 0 ? words.length : firstOther;
  const assigned = words.slice(0, start).map(({ text }) => text.match(ASSIGNMENT)!.slice(1));
  const variables = { ...shell.exported, ...Object.fromEntries(assigned) };
  // A runner's `tool@latest` is the tool.
  const program = programName(words[start]?.text ?? "").replace(/(?<=.)@[^@]*$/, "");
  const args = words.slice(start + 1);
  const known = startedBy(program, args, streams.input);
  const started = startsNothing(known) ? guessedStart(program, args, context.sought) : known;
  const [ownCount, isWrapper] = [ownWordCount(args, known), !startsNothing(started)];
  found.calls.push({ program, args, ownCount, isWrapper, variables, cwd: shell.cwd, reach: context.reach, ...streams });
  followBuiltin(program, args, shell);
  if (!isWrapper) return;
  if (started.reach && context.reach !== "elsewhere") context.reach = started.reach;

  const staysInShell = program === "eval" || program === "builtin" || program === "command";
  const inner = staysInShell ? context : inSubshell(context);
  if (!staysInShell) {
    inner.shell.exported = variables;
    assigned.forEach(([name, value]) => inner.shell.variables.set(name, value));
  }
  if (started.folder !== undefined) inner.shell.cwd = absolute(started.folder, shell.cwd);
  for (const command of started.commands) visitWords(command, streams, inner);
  if (started.script !== undefined) visitScript(started.script, { ...inner, input: undefined });
}

function valueOf(assignment: Assignment, shell: Shell): string {
  const isPlain = assignment.value.type === "Word" && !assignment.append && !assignment.index;
  return isPlain ? textOf(assignment.value, shell) : UNKNOWN;
}

function commandWords(command: Command, context: Context): Word[] {
  const { shell } = context;
  const assignments = command.prefix.filter((part) => part.type === "Assignment");
  return [...assignments, ...command.name ? [command.name] : [], ...command.args].flatMap((part) => {
    const words = part.type === "Word" ? wordsOf(part, shell) : [{ text: `${part.name}=${valueOf(part, shell)}` }];
    words.forEach(({ text }) => spend(context, 0, text.length));
    return words;
  });
}

/** Returns what the command prints, where that is plain to see: it may be a script for the next one in a pipe. */
function visitCommand(command: Command, context: Context): string | undefined {
  // What `echo $(...)` captures, it prints.
  const printsWords = /^(echo|printf)$/.test(command.name?.value ?? "");
  const streams = streamsOf(command.redirects, context);
  visitChildren(command, { ...context, isShown: printsWords && streams.isShown, input: undefined });
  const words = commandWords(command, context);
  if (command.name === undefined) followBuiltin("local", words, context.shell);
  visitWords(words, streams, context);
  const args = words.slice(1).map(({ text }) => text);
  if (printsWords) return args.filter((text) => !/^(-[neE]+|%s(\\n)?)$/.test(text)).join(" ").replaceAll("\\n", "\n");
  return command.name?.value === "cat" && args.length === 0 ? streams.input : undefined;
}

/** Whether what goes into this part of a pipe comes out of it. */
function passesOn(node: SyntaxNode): boolean {
  if (node.type !== "Command") return false;
  if (node.redirects.some(({ operator, descriptor }) => operator.includes(">") && !descriptor)) return false;
  const args = node.args.map((arg) => ({ text: arg.type === "Word" ? arg.value : arg.text }));
  return printsText(readArguments(programName(node.name?.value ?? ""), args));
}

function visitPipeline({ commands }: Pipeline, context: Context): void {
  if (commands.length === 1) return visit(commands[0], context);
  const lastToKeep = commands.findLastIndex((command) => !passesOn(command));
  let { input } = context;
  for (const [at, command] of commands.entries()) {
    const inner = { ...inSubshell(context), input, isShown: context.isShown && at >= lastToKeep };
    input = undefined;
    if (command.type === "Command") input = visitCommand(command, inner);
    else visit(command, inner);
  }
}

function visitLoop(loop: For, context: Context): void {
  const { shell } = context;
  const list = loop.wordlist ?? [];
  list.forEach((word) => visit(word, { ...context, isShown: false }));
  const values = list.flatMap((word) => wordsOf(word, shell));
  // What a glob stands for is not followed through a variable, except for its name.
  const texts = values.map(({ text, isGlob }) => isGlob ? text.replaceAll("*", UNKNOWN) : text).slice(0, MAX_ROUNDS);
  for (const text of texts.length > 0 ? texts : [UNKNOWN]) {
    shell.variables.set(loop.name.value, text);
    visit(loop.body, context);
  }
}

/** A function may be called from anywhere. If it changes folder, so may any later command. */
function visitFunction(body: SyntaxNode, context: Context): void {
  const inner = inSubshell(context);
  inner.shell.cwd = `/${UNKNOWN}`;
  inner.shell.variables.delete("OLDPWD");
  visit(body, inner);
  if (inner.shell.variables.has("OLDPWD")) context.shell.cwd = `/${UNKNOWN}`;
}

function visitChildren(node: SyntaxNode, context: Context): void {
  forEachChild(node, (child) => visit(child, context));
}

function visit(node: SyntaxNode, outer: Context): void {
  const context = { ...outer, depth: outer.depth + 1 };
  spend(context, 1);
  switch (node.type) {
    case "Command":
      visitCommand(node, context);
      return;
    case "Pipeline":
      return visitPipeline(node, context);
    case "For":
      return visitLoop(node, context);
    case "Function":
      return visitFunction(node.body, context);
    case "Redirected": {
      const streams = streamsOf(node.redirects, context);
      visitWords([], streams, context);
      return visitChildren(node, { ...context, isShown: streams.isShown, input: streams.input });
    }
    case "TestCommand":
      return visitChildren(node, { ...context, isShown: false });
    case "Subshell":
    case "CommandExpansion":
    case "ProcessSubstitution":
      return visitChildren(node, inSubshell(context));
    default:
      return visitChildren(node, context);
  }
}

function visitScript(text: string, context: Context): void {
  spend(context, 1, text.length);
  const script = parse(text);
  if (script.errors?.some(({ message }) => /nesting|depth/i.test(message))) throw new TooComplex();
  visit(script, context);
}

/** Throws TooComplex for a command that is too long or too deeply nested. */
export function callsIn(command: string, cwd: string, { home, project }: Place, assumed: Assumptions = {}): Call[] {
  if (command.length > MAX_TEXT_LENGTH) throw new TooComplex();
  const { sought = new Set<string>(), empty = [] } = assumed;
  const variables = new Map(empty.map((name) => [name, ""])).set("HOME", home || UNKNOWN);
  const shell: Shell = { cwd, project, variables, exported: {}, stack: [] };
  const found: Context["found"] = { calls: [], steps: 0, characters: 0 };
  visitScript(command.replaceAll("\r\n", "\n"), { shell, isShown: true, depth: 0, reach: "sure", sought, found });
  return found.calls;
}
