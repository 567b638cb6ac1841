// Asks the user what the docs of one project need.

import { type Answers, type Options, Plan, planDocs, type Project, type Setup } from "../apply.ts";
import { markdownText } from "./markdown-text.ts";
import { type Ask, isYes } from "./terminal.ts";

export function interview(project: Project, setup: Setup, options: Options, ask: Ask | undefined): Answers {
  if (!ask || (options.yes && !options.describe)) return { createDocs: options.yes };
  const trial = new Plan(project);
  trial.attempt(".", "", () => planDocs(trial, setup, { createDocs: true }));
  const newFolder = trial.changes.findLast(({ to }) => to.kind === "folder")?.path;
  const createDocs = newFolder !== undefined &&
    (options.yes || isYes(ask(`${project.path} has no docs folder. Create ${newFolder}/? [y/N]`)));
  const seedsDocs = newFolder === undefined ? trial.changes.length > 0 : createDocs;
  if (!options.describe || !seedsDocs) return { createDocs };
  return { createDocs, description: markdownText(ask(`Describe ${project.path} in one line (Enter skips):`)) };
}
