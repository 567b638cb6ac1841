// `completions`: a script for the user's shell, made from the commands of the help and the options that each one parses.

import { load, NAME, parseFlags, print, usageError } from "../apply.ts";
import { didYouMean } from "../lib/formats/nearest.ts";
import { shellWord } from "../lib/formats/shell.ts";

/** `words` may follow its name. One that `takesItems` is offered the names from `list`. */
type Command = { name: string; summary: string; flags: string[]; words: string[]; takesItems: boolean };
type ToolModule = { FLAGS: object; WORDS?: string[] };

const TAKE_ITEMS = ["edit", "disable", "enable", "remove", "approve"];
const ITEMS = `${NAME} list --names 2>/dev/null`;

const asOptions = (flags: string[]): string[] => [...flags, "help"].map((flag) => `--${flag}`);

// An item's name is the user's text, so no script lets its shell expand one.

function bash(commands: Command[], setUp: string[]): string[] {
  const cases = commands.map(({ name, flags, words, takesItems }) =>
    `    ${name}) flags="${asOptions(flags).join(" ")}" words="${words.join(" ")}" items=${takesItems ? "yes" : ""} ;;`
  );
  return [
    "_ai_superpower() {",
    '  local current=${COMP_WORDS[COMP_CWORD]} command="" flags words items name',
    '  [ "$COMP_CWORD" -eq 1 ] || command=${COMP_WORDS[1]}',
    "  case $command in",
    ...cases,
    `    "") flags="${asOptions(setUp).join(" ")}" words="${commands.map(({ name }) => name).join(" ")}" ;;`,
    `    *) flags="${asOptions(setUp).join(" ")}" ;;`,
    "  esac",
    '  case $current in -*) words=$flags items="" ;; esac',
    '  COMPREPLY=($(compgen -W "$words" -- "$current"))',
    '  [ -z "$items" ] || while IFS= read -r name; do',
    '    case $name in "$current"*) COMPREPLY+=("$(printf %q "$name")") ;; esac',
    `  done < <(${ITEMS})`,
    "}",
    `complete -o default -F _ai_superpower ${NAME}`,
  ];
}

function zsh(commands: Command[], setUp: string[]): string[] {
  const cases = commands.map(({ name, flags, words, takesItems }) =>
    `    ${name}) flags=(${asOptions(flags).join(" ")}) names=(${
      takesItems ? `\${(f)"$(${ITEMS})"}` : words.join(" ")
    }) ;;`
  );
  return [
    `#compdef ${NAME}`,
    "_ai_superpower() {",
    "  local -a flags names summaries",
    "  summaries=(",
    ...commands.map(({ name, summary }) => `    ${shellWord(`${name}:${summary}`)}`),
    "  )",
    "  if (( CURRENT == 2 )) && [[ $PREFIX != -* ]]; then",
    "    _describe command summaries",
    "    return",
    "  fi",
    "  case $words[2] in",
    ...cases,
    `    *) flags=(${asOptions(setUp).join(" ")}) ;;`,
    "  esac",
    "  if [[ $PREFIX == -* ]]; then compadd -a flags; else compadd -a names || _files; fi",
    "}",
    `compdef _ai_superpower ${NAME}`,
    `[[ $funcstack[1] != _${NAME} ]] || _ai_superpower`,
  ];
}

function fish(commands: Command[], setUp: string[]): string[] {
  const line = (condition: string, rest: string): string => `complete -c ${NAME} -n '${condition}' ${rest}`;
  const options = (flags: string[]): string => [...flags, "help"].map((flag) => `-l ${flag}`).join(" ");
  return [
    line("__fish_use_subcommand", options(setUp)),
    ...commands.flatMap(({ name, summary, flags, words, takesItems }) => {
      const after = `test (commandline -opc)[2] = ${name} 2>/dev/null`;
      const offered = takesItems ? `(${ITEMS})` : words.join(" ");
      return [
        line("__fish_use_subcommand", `-f -a ${name} -d ${shellWord(summary)}`),
        line(after, options(flags)),
        ...offered ? [line(after, `-f -a '${offered}'`)] : [],
      ];
    }),
  ];
}

const SCRIPTS: Record<string, (commands: Command[], setUp: string[]) => string[]> = { bash, zsh, fish };

export const WORDS = Object.keys(SCRIPTS);
export const FLAGS = {};

export const HELP = `Usage: ai-superpower completions SHELL

Prints a script that completes commands, options and the names of items. Add one line to your shell's start-up file:

  bash   eval "$(ai-superpower completions bash)"
  zsh    eval "$(ai-superpower completions zsh)", after compinit
  fish   ai-superpower completions fish | source`;

export async function run(args: string[], summaries: Record<string, string>, setUp: string[]): Promise<number> {
  const [, [shell = ""]] = parseFlags(args, FLAGS, 1);
  if (!WORDS.includes(shell)) {
    throw usageError(`completions takes one of ${WORDS.join(", ")}${didYouMean(shell, WORDS)}`);
  }

  const commands: Command[] = [];
  for (const [name, summary] of Object.entries(summaries)) {
    const command: Command = { name, summary, flags: [], words: [], takesItems: TAKE_ITEMS.includes(name) };
    if (name === "help") command.words = Object.keys(summaries);
    else if (name === "undo") command.flags = setUp;
    else {
      const tool = await load<ToolModule>(`tools/${name}.ts`);
      Object.assign(command, { flags: Object.keys(tool.FLAGS), words: tool.WORDS ?? [] });
    }
    commands.push(command);
  }
  print(...SCRIPTS[shell](commands, setUp));
  return 0;
}
