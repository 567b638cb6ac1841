// What `doctor` has to say: one finding, and the result for a whole project. `--json` prints both as they are.

import { type RuleId, RULES, type Severity } from "../rules.ts";

export type Finding = { rule: RuleId; severity: Severity; file: string; line: number; message: string; remedy: string };

/** A finding as a check gives it. The line is 1 and the severity the rule's usual one, unless they are stated. */
export type Fault = Omit<Finding, "severity" | "line"> & { severity?: Severity; line?: number } & Partial<Details>;

/** What may be stale, but a program can't prove to be. It is for the context-audit skill, and is no finding. */
export type Lead = Pick<Finding, "rule" | "file" | "line" | "message">;

/** On one line, `from` is to become `to`. */
export type Correction = { line: number; from: string; to: string };

type Details = {
  /** What the finding is about. Unlike its line and message, this stays the same from commit to commit. */
  subject: string;
  /** What `--fix` would do about it. */
  corrections: Correction[];
};

export type DetailedFinding = Finding & Details;

/** Counts and line numbers. */
const NUMBER = /\b\d+\b/g;

export type Examined = {
  path: string;
  /** How many instruction files were examined. */
  files: number;
  /** Those of them that hold the project's own words, as paths from its root. */
  instructionFiles: string[];
  /** The most that any agent loads at the start. */
  tokens: number;
  errors: number;
  warnings: number;
  findings: Finding[];
  leads: Lead[];
  /** What `--fix` changed, or with `--diff` would change. */
  fixes?: (Correction & { file: string })[];
  diff?: string;
};

export function findingOf({ rule, severity, file, line, message, remedy }: Fault): Finding {
  return { rule, severity: severity ?? RULES[rule].severity, file, line: line ?? 1, message, remedy };
}

export function detailedFindingOf(fault: Fault): DetailedFinding {
  const subject = fault.subject ?? fault.message.replace(NUMBER, "");
  return { ...findingOf(fault), subject, corrections: fault.corrections ?? [] };
}

/** Whether a finding's file is the home folder, a path in it, or an absolute path. */
export function isOutsideProject({ file }: Finding): boolean {
  return /^(~$|~\/|\/)/.test(file);
}
