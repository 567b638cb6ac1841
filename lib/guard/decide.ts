// The guard's decision on one tool call, in Claude Code's form. It refuses, asks or says nothing: it never approves.
//
// This runs before every call of a tool. So it imports neither apply.ts nor a node: module, loads the shell parser
// only for a shell command that a rule could hold for, and asks git only once a command has matched.

import { coveredFile, filesOfTool } from "./files.ts";
import { load } from "./load.ts";
import type { Losses } from "./loss/loss.ts";
import { absolute, infoAt, projectRoot } from "./paths.ts";
import { PRINTERS, programsOf, WRITERS } from "./programs.ts";
import {
  type Decision,
  type Finding,
  type GuardRules,
  type Place,
  type Rule,
  TooComplex,
  type ToolCall,
  UNKNOWN,
} from "./types.ts";
import { labelOf, reasonFor, TOO_COMPLEX } from "./wording.ts";

export type { ToolCall };

/** `reason` is the whole text for the model. `source` is the file that the rule stands in. */
export type Verdict = { decision: Decision; rule: string; reason: string; source?: string };

/** `harmless` names the rules that the call meets in its words, though it would lose nothing. */
export type Judgement = { verdict?: Verdict; harmless: string[] };

const REDIRECTS_TO_FILE = />(?!&\d|\s*\/dev\/null)/;

function verdictOf({ rule, file, detail }: Finding): Verdict {
  const shownFile = file?.replace(`/${UNKNOWN}`, "...").replaceAll(UNKNOWN, "*");
  const reason = reasonFor(rule, shownFile, detail);
  return { decision: rule.decision, rule: labelOf(rule), reason, source: rule.source };
}

/** A command that names no program of a rule needs no parsing. Any program may open a file of the user's rules. */
function mayMeet(command: string, rules: Rule[]): boolean {
  if (rules.some(({ list }) => list === "protect" || list === "read_only")) return true;
  const unquoted = command.replace(/\\\r?\n|["']/g, "").toLowerCase();
  // A backslash may escape a letter, or begin a line break for printf.
  const text = unquoted.replaceAll("\\", "") + " " + unquoted.replaceAll("\\n", " ");
  const words = new Set(text.split(/\W+/));
  const names = [...rules.flatMap(programsOf), ...WRITERS, ...PRINTERS, "git"];
  return REDIRECTS_TO_FILE.test(text) || names.some((name) => name.split(/\W+/).every((part) => words.has(part)));
}

async function findingsInFiles(
  call: ToolCall,
  rules: Rule[],
  place: Place,
  losses: () => Promise<Losses>,
): Promise<Finding[]> {
  const files = filesOfTool(call, call.cwd, place.home);
  const replaced = files.changes.filter(({ how, path }) => how === "replaced" && infoAt(path));
  const findings: Finding[] = [];
  for (const rule of rules) {
    const file = coveredFile(rule, files, call, place);
    if (file !== undefined) findings.push({ rule, file });
    if (rule.removes !== "only-copy" || replaced.length === 0) continue;
    const detail = await (await losses()).ofChanges(replaced, []);
    findings.push(detail ? { rule, detail, file: replaced[0].path } : { rule, isHarmless: true });
  }
  return findings;
}

async function findingsIn(call: ToolCall, rules: Rule[], place: Place): Promise<Finding[]> {
  let loaded: Losses | undefined;
  async function losses(): Promise<Losses> {
    const { Losses } = await load<typeof import("./loss/loss.ts")>(import.meta, "./loss/loss.ts");
    return loaded ??= new Losses(place);
  }
  if (call.tool_name !== "Bash") return await findingsInFiles(call, rules, place, losses);
  const { command } = call.tool_input;
  if (typeof command !== "string" || !mayMeet(command, rules)) return [];
  const { findingsInCommand } = await load<typeof import("./shell-command.ts")>(import.meta, "./shell-command.ts");
  return await findingsInCommand(call, command, rules, place, losses);
}

/** A denial wins over a question, wherever in the command each is met. */
export async function judge(call: ToolCall, { rules }: GuardRules, given: Place): Promise<Judgement> {
  const place = { ...given, project: projectRoot(given) };
  try {
    const findings = await findingsIn({ ...call, cwd: absolute(call.cwd || UNKNOWN, place.project) }, rules, place);
    const stops = findings.filter(({ isHarmless }) => !isHarmless);
    const deciding = stops.find(({ rule }) => rule.decision === "deny") ?? stops[0];
    const harmless = findings.filter(({ isHarmless }) => isHarmless).map(({ rule }) => labelOf(rule));
    return { verdict: deciding && verdictOf(deciding), harmless };
  } catch (error) {
    // A RangeError is a full stack.
    if (!(error instanceof TooComplex || error instanceof RangeError)) throw error;
    return { verdict: { decision: "ask", rule: "too complex to check", reason: TOO_COMPLEX }, harmless: [] };
  }
}

/** Undefined if the call passes. */
export async function decide(call: ToolCall, rules: GuardRules, place: Place): Promise<Verdict | undefined> {
  return (await judge(call, rules, place)).verdict;
}
