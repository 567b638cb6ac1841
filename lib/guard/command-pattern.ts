// Reads a rule for a command, such as `git push --force`.

import { takesFiles } from "./programs.ts";
import type { CommandPattern } from "./types.ts";

const QUOTED = /"[^"]*"|'[^']*'/g;
const WORD = /(?:"[^"]*"|'[^']*'|[^\s"'])+/g;
const ASSIGNMENT = /^[A-Za-z_]\w*=/;

export function commandPattern(text: string, unless: string[] = []): CommandPattern {
  const all = (text.match(WORD) ?? []).map((word) => word.replace(QUOTED, (quoted) => quoted.slice(1, -1)));
  const start = all.findIndex((word) => !ASSIGNMENT.test(word));
  if (start < 0) return { variables: {}, words: [], unless };
  const variables = Object.fromEntries(all.slice(0, start).map((word) => word.split(/=(.*)/, 2)));
  return { variables, words: all.slice(start), unless };
}

export function commandProblem(text: string): string | undefined {
  const unquoted = text.replace(QUOTED, "");
  if (/["']/.test(unquoted)) return "has a quote that is not closed";
  if (/[|&;<>()`]/.test(unquoted)) {
    return "is more than one program with its words. Give each program its own entry, or quote the word";
  }
  const [program] = commandPattern(text).words;
  if (!program || /^-|[*?]|\/$/.test(program)) return "must begin with a program's name, as git push --force does";
  if (/^\.\w[^/]*$/.test(program)) return "looks like a file. Put it under hide, read_only or protect";
  if (unquoted.includes("*") && !takesFiles(program)) {
    return "has a wildcard. Leave it out: a rule holds whatever other words the call has";
  }
  return undefined;
}
