// Creates, reads and writes the personal scratchpad. As a rule its text lies in the repo's git folder, where all
// worktrees share it, and .agents.local.md is a link to that. It can also be a plain file, or the user's own link.

import { isAbsolute } from "node:path";
import {
  excludePath,
  Failure,
  isInside,
  load,
  Plan,
  printError,
  type Project,
  textAt,
  type TextFile,
  textFile,
  withLf,
  withLine,
} from "../../apply.ts";
import { parseExclude } from "../../lib/git/exclude-blocks.ts";
import { excludeFile } from "../../lib/git/exclude.ts";
import { isIgnored } from "../../lib/git/gitignore.ts";
import { ignoreRules, ignores } from "../../lib/git/ignore-rules.ts";
import { isTracked } from "../../lib/git/tracked.ts";
import { ifPossible } from "../../lib/system/files.ts";
import { isNotesLink, notesPath, SCRATCHPAD } from "../../lib/wiring/scratchpad-link.ts";
import { planScratchpadLink } from "../../steps/project/scratchpad.ts";
import { checkedText, edit, FailedWrite, openText } from "../shared/edit.ts";
import type { Workspace } from "../shared/workspace.ts";
import { SKELETON } from "./scratchpad.ts";

/** `path` is the name to show to the user. */
export type Scratchpad = { path: string; file: TextFile };

/** Plans whose notes go into a plain file in the project, because the git folder has refused them. */
const plansWithPlainFile = new WeakSet<Plan>();

/** Whether the scratchpad's name links to the git folder, or is free for such a link. */
function notesAreInGitFolder(plan: Plan): boolean {
  if (!plan.has(SCRATCHPAD)) return plan.locate(SCRATCHPAD) === SCRATCHPAD;
  return plan.kind(SCRATCHPAD) === "link" && isNotesLink(plan.look(SCRATCHPAD));
}

/** The path to write the notes to, and their present text. */
function openNotes(plan: Plan): { path: string; file?: TextFile } {
  if (!notesAreInGitFolder(plan)) return openText(plan, SCRATCHPAD);
  const pathInGit = notesPath(plan.project);
  const file = checkedText(SCRATCHPAD, plan.look(pathInGit));
  const path = plansWithPlainFile.has(plan) ? SCRATCHPAD : pathInGit;
  return { path, file };
}

/** The notes' name in the working tree. Only a path in the git folder is absolute. */
function nameInProject(path: string): string {
  return isAbsolute(path) ? SCRATCHPAD : path;
}

export function hasScratchpad(project: Project): boolean {
  const plan = new Plan(project);
  const { file } = openNotes(plan);
  return file !== undefined && plan.has(plan.locate(SCRATCHPAD));
}

export function openScratchpad(plan: Plan): Scratchpad {
  const { path, file } = openNotes(plan);
  if (!file) throw new Failure(`there is no ${SCRATCHPAD} in ${plan.project.dir}. Run \`memory init\` first.`);
  return { path: nameInProject(path), file };
}

export function putNotes(plan: Plan, file: TextFile): void {
  const { path } = openNotes(plan);
  plan.put(path, file);
}

function isRefusedByGitFolder(project: Project, error: unknown): boolean {
  return error instanceof FailedWrite && error.isRefused && isInside(project.commonDir, error.path);
}

/** An agent's sandbox may make .git read-only. The notes then go into a plain file, which the next run takes in. */
export function editNotes<T>(project: Project, fill: (plan: Plan) => T): T {
  try {
    return edit(project, (plan) => {
      planScratchpadLink(plan);
      const result = fill(plan);
      planScratchpadLink(plan); // The notes may be new.
      return result;
    });
  } catch (error) {
    if (!isRefusedByGitFolder(project, error)) throw error;
  }
  return edit(project, (plan) => {
    plansWithPlainFile.add(plan);
    return fill(plan);
  });
}

/**
 * Lists the file in info/exclude, unless a rule that will last covers it. The set-up's own block in that file does
 * not count: it goes with an undo, and the notes stay.
 */
function planExcludeLine(plan: Plan, name: string): void {
  const line = `/${name}`;
  const exclude = excludeFile(plan);
  const usersLines = withLf(parseExclude(exclude.text).usersText).split("\n");
  if (usersLines.includes(line)) return;
  const gitignoreRules = ignoreRules(textAt(plan.absolute(".gitignore")) ?? "", false);
  if (ignores(gitignoreRules, name)) return;
  plan.put(excludePath(plan.project), withLine(exclude, line));
}

function warnIfGitSees(project: Project, name: string, isGitFolderReadOnly: boolean): void {
  if (isIgnored(project, name) === false) {
    const cause = isGitFolderReadOnly
      ? "info/exclude is read-only, so git lists"
      : "a ! rule in .gitignore makes git list";
    printError(`${cause} ${name}. Add it to .gitignore`);
  }
  const isTrackedByGit = ifPossible(() => isTracked(new Plan(project), name));
  if (isTrackedByGit) printError(`${name} is tracked by git. Run \`git rm --cached ${name}\``);
}

/** Ignores the scratchpad, and only then creates it, and has the wired agents load it. Says whether it was new. */
export async function ensureScratchpad(space: Workspace): Promise<boolean> {
  const { name, isNew, isGitFolderReadOnly } = editNotes(space.project, (plan) => {
    const { path, file } = openNotes(plan);
    const name = nameInProject(path);
    const isGitFolderReadOnly = plansWithPlainFile.has(plan);
    if (!isGitFolderReadOnly) planExcludeLine(plan, name);
    putNotes(plan, file ?? textFile(SKELETON));
    return { name, isNew: file === undefined, isGitFolderReadOnly };
  });
  warnIfGitSees(space.project, name, isGitFolderReadOnly);
  const { refreshAgents } = await load<typeof import("./refresh-agents.ts")>("tools/memory/refresh-agents.ts");
  refreshAgents(space);
  return isNew;
}
