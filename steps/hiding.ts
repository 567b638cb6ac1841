// Keeps the link and the wiring out of `git status`, and says where the project's own `!` rules undo that.

import {
  ABSENT,
  aiWas,
  gitignoreOf,
  IGNORES_AI,
  type Plan,
  planIgnoreLine,
  UNIGNORES_AI,
  VERSION_FILE,
  withLine,
} from "../apply.ts";
import { putBlock, ruleFor } from "./exclude.ts";
import { ignoresCase } from "./git-config.ts";
import { decidingRule, type IgnoreRule, ignoreRules } from "./ignore-rules.ts";

/** For each path, the `!` rule in .gitignore, if any, that makes git list it whatever info/exclude says. */
function negationsOf(plan: Plan, paths: string[]): IgnoreRule[] {
  const file = plan.kind(".gitignore") === "file" ? plan.look(".gitignore") : ABSENT;
  if (file.kind !== "file" || !/^!/m.test(file.text)) return [];
  const rules = ignoreRules(file.text, ignoresCase(plan.project));
  const negations = rules.filter(({ negated }) => negated);
  return paths.filter((path) => negations.some(({ matches }) => matches(path, false)))
    .flatMap((path) => decidingRule(rules, path) ?? []).filter(({ negated }) => negated);
}

/** A later rule outranks a broad one such as `!.*`. One that names the link is the user's wish. */
function outrankNegation(plan: Plan): void {
  const [negation] = negationsOf(plan, [".ai"]);
  if (!negation) return;
  if (UNIGNORES_AI.test(negation.text)) {
    return plan.warn(
      ".gitignore",
      `.gitignore says ${negation.text}, so git lists the link. Delete that line to hide it`,
    );
  }
  const file = gitignoreOf(plan);
  plan.put(".gitignore", withLine(file, IGNORES_AI.test(file.text) ? "/.ai" : ".ai"), aiWas("added to .gitignore"));
}

export function planIgnore(plan: Plan): void {
  if (!plan.linked) return;
  const hasGitignore = planIgnoreLine(plan);
  const excluded = [...hasGitignore ? [] : [".ai"], ...plan.project.path === "." ? [VERSION_FILE] : []];
  if (excluded.length > 0) {
    putBlock(plan, "ignore", excluded.map(ruleFor), hasGitignore ? undefined : aiWas("added to info/exclude"));
  }
  if (hasGitignore) outrankNegation(plan);
}

export function warnOfVisibleWiring(plan: Plan, paths: string[]): void {
  for (const { text } of negationsOf(plan, paths)) {
    plan.warn(".gitignore", `git lists some wiring because .gitignore says ${text}. Don't commit it`);
  }
}
