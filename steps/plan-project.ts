// The steps of one project, in order.

import type { Options, Plan } from "../apply.ts";
import { type AgentSetup, isServed, planAgents } from "./agents.ts";
import { type Answers, standingAnswers } from "./choices.ts";
import { planDocs } from "./docs.ts";
import { planIgnore, planWantedLink } from "./hiding.ts";
import { planSharing, SCRATCHPAD } from "./shared-notes.ts";

type Step = (plan: Plan, setup: AgentSetup, answers: Answers) => void;

const STEPS: [name: string, ifBlocked: string, step: Step][] = [
  ["link", "link, ignore line and agents skipped", planWantedLink],
  ["ignore", ".ai is not ignored", planIgnore],
  ["docs", "docs skipped", planDocs],
  ["notes", `${SCRATCHPAD} was left alone`, (plan, _setup, answers) => isServed(plan, answers) && planSharing(plan)],
  ["agents", "agents skipped", planAgents],
];

/** `said` is what the user has just answered, if they were asked. */
export function planProject(plan: Plan, setup: AgentSetup, options: Partial<Options>, said?: Answers): void {
  const answers = { ...standingAnswers(plan, setup, options), ...said };
  for (const [name, ifBlocked, step] of STEPS) {
    plan.step = name;
    plan.attempt(".", ifBlocked, () => step(plan, setup, answers));
  }
  plan.sweep();
}
