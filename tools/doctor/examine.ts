// Runs every kind of check on one project, or on the home folder, and sums up the findings of the rules that are on.

import { join } from "node:path";
import { Failure, isOsError, kindAt, type Project } from "../../apply.ts";
import { estimateTokens } from "../../lib/agents/loading/session.ts";
import type { AgentSetup } from "../../lib/agents/setup.ts";
import { didYouMean } from "../../lib/formats/nearest.ts";
import { maskSecrets } from "../../lib/formats/secrets.ts";
import type { FullConfig } from "../../lib/library/config.ts";
import { type Memo, newMemo } from "../../lib/system/memo.ts";
import { setupAsWired } from "../../steps/refresh.ts";
import { asLibrary, configOf, projectSetting } from "../shared/workspace.ts";
import { checkForm } from "./form/check.ts";
import { checkLibrary } from "./library/check.ts";
import { RULES } from "./rules.ts";
import { checkServersAndSubagents } from "./servers/check.ts";
import { checkSetup } from "./setup/check.ts";
import { checkHome } from "./setup/home.ts";
import { Checkup, type LibraryInUse } from "./shared/checkup.ts";
import { type DetailedFinding, type Examined, type Finding, findingOf } from "./shared/finding.ts";
import { isRule } from "./shared/ignore-comments.ts";
import { sum } from "./shared/lists.ts";
import { withProjectAt } from "./since/base-commit.ts";
import { mayComeFromCommit, newFindings } from "./since/new-findings.ts";
import { checkSize } from "./size/check.ts";
import { repeatsCap } from "./size/context-files.ts";
import { checkTruth } from "./truth/check.ts";
import { checkWaste } from "./waste/check.ts";
import { checkLoadedTwiceAtHome } from "./waste/loaded-twice.ts";

const CHECKS = [checkSetup, checkSize, checkTruth, checkWaste, checkForm, checkLibrary];
const MAX_MESSAGE_LENGTH = 500;

/** What a project is held to: the library that it is linked to, if any, and that library's config. */
export type Standard = { library?: LibraryInUse; config: FullConfig; memo: Memo };

/** Undefined for a library whose text can't be read, as in a merge conflict. `generated-stale` reports that. */
function setupIfSound(library: string, config: FullConfig): AgentSetup | undefined {
  if (kindAt(join(library, "templates/agents.yaml")) !== "file") return undefined;
  try {
    return setupAsWired(asLibrary(library), config);
  } catch (error) {
    if (error instanceof Failure && error.status === 1) return undefined;
    throw error;
  }
}

export function readStandard(library: string | undefined, hasOwnRow: boolean): Standard {
  const config = configOf(library);
  const memo = newMemo();
  if (!library) return { config, memo };
  return { config, memo, library: { path: library, setup: setupIfSound(library, config), hasOwnRow } };
}

/** Throws on an id that is no rule's. `origin` says where the user wrote it. */
export function requireKnownRules(ids: string[], origin: string): void {
  const unknown = ids.find((id) => !isRule(id));
  if (unknown === undefined) return;
  const known = Object.keys(RULES);
  const problem = `unknown rule "${unknown}"${didYouMean(unknown, known)}`;
  throw new Failure(`${origin}: ${problem}. The rules are ${known.join(", ")}.`, 2);
}

/** The rules that the project's own config.yaml switches off. A fault there is a finding, and stops nothing. */
function disabledByProject(checkup: Checkup, config: FullConfig): string[] {
  const { project } = checkup;
  try {
    const ids = projectSetting({ project, config }, "doctor_disable");
    requireKnownRules(ids, "doctor_disable");
    return ids;
  } catch (error) {
    if (!(error instanceof Failure || isOsError(error))) throw error;
    checkup.report({
      rule: "settings-invalid",
      file: "config.yaml",
      message: error.message.replace(`${project.dir}/`, ""),
      remedy: "Until then, it switches no rule off.",
    });
    return [];
  }
}

function mostTokensAtStart(checkup: Checkup): number {
  const totals = checkup.sessions.map(({ session }) => sum(session.entries.map(({ text }) => estimateTokens(text))));
  return Math.max(...totals);
}

function withSafeMessage(finding: Finding): Finding {
  return { ...findingOf(finding), message: maskSecrets(finding.message).slice(0, MAX_MESSAGE_LENGTH) };
}

function bySeverityAndPlace(a: Finding, b: Finding): number {
  return a.severity.localeCompare(b.severity) || a.file.localeCompare(b.file, "en") || a.line - b.line;
}

export function tally(all: Finding[]): Pick<Examined, "errors" | "warnings" | "findings"> {
  const findings = all.map(withSafeMessage).sort(bySeverityAndPlace);
  const errors = findings.filter(({ severity }) => severity === "error").length;
  return { errors, warnings: findings.length - errors, findings };
}

function runChecks(project: Project, standard: Standard): { checkup: Checkup; disabledHere: string[] } {
  const { library, config, memo } = standard;
  const checkup = new Checkup(project, config, memo, library);
  const disabledHere = disabledByProject(checkup, config);
  for (const check of CHECKS) check(checkup);
  return { checkup, disabledHere };
}

function newSince(
  commit: string,
  checkup: Checkup,
  standard: Standard,
  findings: DetailedFinding[],
): DetailedFinding[] {
  const { project, tree } = checkup;
  const candidates = findings.filter((finding) => mayComeFromCommit(checkup, finding));
  if (candidates.length === 0) return [];
  const before = withProjectAt(project, commit, tree.unentered, (copy) => runChecks(copy, standard).checkup.findings);
  return newFindings(candidates, before);
}

/** With `since`, a commit, only the findings that it did not have count. */
type Selection = { disabled: string[]; since?: string };

export type Examination = { result: Examined; details: DetailedFinding[] };

export function examineProject(project: Project, standard: Standard, selection: Selection): Examination {
  const { config } = standard;
  requireKnownRules(config.doctor_disable, "config.yaml: doctor_disable");
  const { checkup, disabledHere } = runChecks(project, standard);
  const disabled = [...selection.disabled, ...config.doctor_disable, ...disabledHere];
  const enabled = checkup.findings.filter(({ rule }) => !disabled.includes(rule));
  const distinct = enabled.filter((finding) => !repeatsCap(checkup, finding, enabled));
  const details = selection.since ? newSince(selection.since, checkup, standard, distinct) : distinct;
  const leads = checkup.leads.filter(({ rule }) => !disabled.includes(rule));
  const result = {
    path: project.path,
    files: checkup.files.length,
    instructionFiles: checkup.filesWithProjectsWords.map(({ name }) => name).sort(),
    tokens: mostTokensAtStart(checkup),
    ...tally(details),
    leads: leads.map((lead) => ({ ...lead, message: maskSecrets(lead.message) })),
  };
  return { result, details };
}

export function examineHome({ library, config }: Standard, disabledByUser: string[]): Examined {
  const findings = [...checkHome(), ...checkLoadedTwiceAtHome(), ...checkServersAndSubagents(library?.setup)];
  const disabled = [...disabledByUser, ...config.doctor_disable];
  const enabled = findings.filter(({ rule }) => !disabled.includes(rule));
  return { path: "~", files: 0, instructionFiles: [], tokens: 0, ...tally(enabled), leads: [] };
}
