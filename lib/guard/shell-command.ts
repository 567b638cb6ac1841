// Holds a shell command against the guard's rules.

import type { Arguments } from "./arguments.ts";
import { type Change, changesOf } from "./changes.ts";
import { argumentsOf, isNamedBy } from "./commands.ts";
import { bothSpellings, coveredFile, type Files } from "./files.ts";
import type { Losses } from "./loss/loss.ts";
import { shownFiles, usedFiles } from "./named-files.ts";
import { infoAt, newAllowance, pathsOf } from "./paths.ts";
import { programsOf } from "./programs.ts";
import { removes, uncheckedVariables } from "./removal.ts";
import { callsIn } from "./script.ts";
import { type Call, type Finding, type Place, type Rule, TooComplex, type ToolCall, type Word } from "./types.ts";

/** One program that the command would start, with its words sorted and what it would do to files. */
type Step = { call: Call; given: Arguments; changes: Change[] };

/** `ifEmpty` are the steps as they would be if the `empty` variables held no text. */
type Command = { steps: Step[]; empty: string[]; ifEmpty: Step[]; place: Place; losses: () => Promise<Losses> };

/** Of all the paths in one command. */
const MAX_PATH_CHARACTERS = 2_000_000;

function pathsIn(steps: Step[], wordsOf: (step: Step) => Word[]): string[] {
  const paths: string[] = [];
  const allowance = newAllowance();
  let characters = 0;
  for (const step of steps.filter(({ call }) => call.reach === "sure")) {
    for (const word of wordsOf(step)) {
      const found = pathsOf(word, step.call.cwd, allowance);
      paths.push(...found);
      characters += found.join().length;
      if (characters > MAX_PATH_CHARACTERS) throw new TooComplex();
    }
  }
  return bothSpellings(paths);
}

function stepsOf(calls: Call[], rules: Rule[], { home }: Place): Step[] {
  const allowance = newAllowance();
  const needsChanges = rules.some((rule) => rule.readOnly || rule.removes === "only-copy");
  return calls.map((call) => {
    const given = argumentsOf(call);
    const changes = needsChanges && call.reach !== "elsewhere" ? changesOf(call, given, home, allowance) : [];
    return { call, given, changes };
  });
}

const callsBefore = (step: Step, steps: Step[]): Call[] => steps.slice(0, steps.indexOf(step)).map(({ call }) => call);

async function removalFinding(rule: Rule, steps: Step[], { place, losses }: Command): Promise<Finding | undefined> {
  const here = steps.filter(({ call }) => call.reach !== "elsewhere");
  if (rule.removes !== "only-copy") {
    const allowance = newAllowance();
    const what = rule.removes === "home" ? "home" : "project";
    return here.some(({ call, given }) => removes(what, call, given, place, allowance)) ? { rule } : undefined;
  }
  const isAtStake = ({ how, path }: Change): boolean =>
    how === "removed" ? infoAt(path) !== undefined : how === "replaced" && infoAt(path)?.isFile === true;
  const atStake = here.filter(({ changes }) => changes.some(isAtStake));
  for (const step of atStake) {
    const detail = await (await losses()).ofChanges(step.changes, callsBefore(step, steps));
    if (detail) return { rule, detail };
  }
  return atStake.length > 0 ? { rule, isHarmless: true } : undefined;
}

async function removalFindingEitherWay(rule: Rule, command: Command): Promise<Finding | undefined> {
  const asWritten = await removalFinding(rule, command.steps, command);
  if (asWritten && !asWritten.isHarmless) return asWritten;
  const ifEmpty = await removalFinding(rule, command.ifEmpty, command);
  if (!ifEmpty || ifEmpty.isHarmless) return asWritten;
  const variables = command.empty.map((name) => `$${name}`).join(" or ");
  const remedy = `That is if ${variables} is empty. Write the path out, or use \${${command.empty[0]}:?}.`;
  return { rule, detail: [ifEmpty.detail, remedy].filter(Boolean).join(" ") };
}

async function gitFinding(rule: Rule, { steps, place, losses }: Command): Promise<Finding | undefined> {
  const named = steps.filter(({ call }) =>
    call.program === "git" && call.reach !== "elsewhere" && isNamedBy(rule, call, argumentsOf(call, true), place.home)
  );
  for (const step of named) {
    const detail = await (await losses()).ofGitCommand(step.call, callsBefore(step, steps));
    if (detail) return { rule, detail };
  }
  return named.length > 0 ? { rule, isHarmless: true } : undefined;
}

export async function findingsInCommand(
  toolCall: ToolCall,
  text: string,
  rules: Rule[],
  place: Place,
  losses: () => Promise<Losses>,
): Promise<Finding[]> {
  const sought = new Set(rules.filter(({ list }) => list === "hard-limits").flatMap(programsOf));
  const read = (empty: string[]): Step[] =>
    stepsOf(callsIn(text, toolCall.cwd, place, { sought, empty }), rules, place);
  const steps = read([]);
  const mayRemove = rules.some((rule) => rule.removes) &&
    steps.some(({ call }) => /^(rm|rimraf|find)$/.test(call.program));
  const empty = mayRemove ? uncheckedVariables(text) : [];
  const command: Command = { steps, empty, ifEmpty: empty.length > 0 ? read(empty) : [], place, losses };
  const files: Files = {
    used: rules.some((rule) => rule.protects) ? pathsIn(steps, ({ call }) => usedFiles(call)) : [],
    shown: rules.some((rule) => rule.hides) ? pathsIn(steps, ({ call, given }) => shownFiles(call, given)) : [],
    changes: steps.flatMap(({ changes }) => changes),
  };

  async function findingOf(rule: Rule): Promise<Finding | undefined> {
    if (rule.removes) return await removalFindingEitherWay(rule, command);
    if (rule.asksGit) return await gitFinding(rule, command);
    const counted = steps.filter(({ call }) => call.reach === "sure" || rule.list === "hard-limits");
    if (counted.some(({ call, given }) => isNamedBy(rule, call, given, place.home))) return { rule };
    const file = coveredFile(rule, files, toolCall, place);
    return file === undefined ? undefined : { rule, file };
  }
  const findings: Finding[] = [];
  for (const rule of rules) {
    const finding = await findingOf(rule);
    if (finding) findings.push(finding);
    if (finding && !finding.isHarmless && rule.decision === "deny") break;
  }
  return findings;
}
