// Translates one of Claude Code's deny or ask rules into an entry of `guard:`, or says why the guard can't mean the same.

import { Failure, Obstacle } from "../../../apply.ts";
import { findSecrets } from "../../formats/secrets.ts";
import { argumentsOf, isCommand } from "../../guard/commands.ts";
import { takesFiles } from "../../guard/programs.ts";
import { type GuardLists, guardRulesOf, readGuardLists } from "../../guard/rules.ts";
import { callsIn } from "../../guard/script.ts";
import { TooComplex } from "../../guard/types.ts";
import type { GuardList } from "../offer.ts";

export type GuardEntry = { list: GuardList; text: string };

const RULE = /^(?<tool>[^(]*)(\((?<inside>.*)\))?$/s;
const WRITING_TOOLS = ["Edit", "Write", "MultiEdit", "NotebookEdit"];
/** `:*` or ` *`, which stand for any further words. */
const ANY_REST = /(:\*| \*+)$/;
/** A star right after a whole name or flag, as in `git push*`. */
const STAR_AFTER_NAME = /(?<=(^| )-{0,2}[a-z]([\w-]*[a-z\d])?)\*$/i;
/** What builds and package managers write. People deny reading it to save tokens, and commands must go on naming it. */
const GENERATED =
  /(^|\/)(node_modules|vendor|dist|build|target|coverage|\.next|\.?venv|__pycache__|\.git|[^/]*[.-]lock(\.json|\.yaml)?)[/*]*$/;
/** A rule is tried on a command in a place that does not exist. */
const NOWHERE = { home: "/nonexistent/home", project: "/nonexistent/project" };

const INNER_WILDCARD = "the guard has no such wildcard";
const NOT_A_COMMAND = "a rule of the guard is one program with plain words";

/** Undefined if the set-up would refuse the entry. */
function asLists({ list, text }: GuardEntry): GuardLists | undefined {
  try {
    return readGuardLists({ [list]: [text] }, "");
  } catch (error) {
    if (!(error instanceof Failure)) throw error;
    return undefined;
  }
}

function stops(lists: GuardLists, command: string): boolean {
  const [pattern] = guardRulesOf(lists, undefined)!.rules[0].commands!;
  try {
    const calls = callsIn(command, NOWHERE.project, NOWHERE);
    return calls.some((call) => isCommand(pattern, call, argumentsOf(call), NOWHERE.home));
  } catch (error) {
    if (!(error instanceof TooComplex)) throw error;
    return false;
  }
}

/** Whether further words would leave it the same act, as with `rm -rf /` and unlike with `env` or `git stash`. */
function isSpecific([program, ...args]: string[]): boolean {
  return args.length > 1 || args.some((word) => word.startsWith("-") || takesFiles(program));
}

function commandEntry(list: "deny" | "ask", pattern: string): GuardEntry {
  const start = pattern.replace(ANY_REST, "").replace(STAR_AFTER_NAME, "").trim();
  const words = start.split(/ +/).filter((word) => word !== "*");
  const entry = { list, text: words.join(" ") };
  if (/[|&;<>()`\\]/.test(start)) throw new Obstacle(NOT_A_COMMAND);
  if (start.startsWith("*") || /\*|[=:]$/.test(entry.text)) throw new Obstacle(INNER_WILDCARD);
  const lists = asLists(entry);
  if (!lists) throw new Obstacle(NOT_A_COMMAND);
  if (!pattern.includes("*") && !isSpecific(words)) {
    throw new Obstacle("Claude stops only the bare command, and the guard would stop it with any arguments");
  }
  if (/^\/\S+$/.test(entry.text)) throw new Obstacle("the guard would stop the program by any path");
  const example = start.replaceAll("*", "something");
  if (!stops(lists, example)) throw new Obstacle(start.includes("*") ? INNER_WILDCARD : NOT_A_COMMAND);
  return entry;
}

/** Claude's patterns are git's, so a slash inside ties one to the project. It lets `folder/**` hold at any depth. */
function withGuardsAnchor(pattern: string, base: string | undefined): string {
  if (pattern.startsWith("//")) return pattern.slice(1);
  if (pattern.startsWith("/")) {
    if (!base) throw new Obstacle("a single / counts from where Claude finds the file, which is not known");
    return base + pattern;
  }
  if (/^(~|\.|\*\*)\//.test(pattern)) return pattern;
  return pattern.replace(/\/(\*\*)?$/, "").includes("/") ? `./${pattern}` : pattern;
}

function fileEntry(list: "protect" | "read_only", pattern: string, base: string | undefined): GuardEntry {
  if (pattern.startsWith("!")) throw new Obstacle(`an exception would also loosen your other ${list} entries`);
  if (list === "protect" && GENERATED.test(pattern)) {
    throw new Obstacle("protect would also stop builds and git from naming these files");
  }
  const entry: GuardEntry = { list, text: withGuardsAnchor(pattern, base) };
  if (!asLists(entry)) throw new Obstacle(`${list} takes no pattern for every file, and none with .., $ or braces`);
  return entry;
}

/**
 * `base` is the folder that a path with one leading slash counts from. `denied` is the whole deny list. Undefined for a
 * rule that another one of those covers.
 */
export function guardEntryFor(
  rule: string,
  decision: "deny" | "ask",
  base: string | undefined,
  denied: string[],
): GuardEntry | undefined {
  const { tool = "", inside = "" } = rule.trim().match(RULE)?.groups ?? {};
  const pattern = inside.trim();
  if (findSecrets(rule).length > 0) throw new Obstacle("a secret must not go into config.yaml");
  if (!["Bash", "Read", ...WRITING_TOOLS].includes(tool)) throw new Obstacle("the guard knows only commands and files");
  if (["", "*", ":*"].includes(pattern)) throw new Obstacle("the guard has no rule for a whole tool");
  if (tool === "Bash") return commandEntry(decision, pattern);
  if (decision === "ask") throw new Obstacle("the guard can refuse a file, but not ask about it");
  if (tool === "Read") return fileEntry("protect", pattern, base);
  if (denied.includes(`Read(${inside})`)) return undefined;
  return fileEntry("read_only", pattern, base);
}
