// An import notes its changes in a journal before it makes the first, and removes that once the agents have them. So
// the next import can finish one that was killed, and does not take its files for the user's own.

import { createHash } from "node:crypto";
import { join } from "node:path";
import {
  ABSENT,
  causeOf,
  encode,
  Failure,
  homeFolder,
  ifPresent,
  isExpected,
  kindAt,
  lock,
  NAME,
  parseJson,
  pathList,
  type Plan,
  printError,
  type Project,
  type State,
  textFile,
  write,
} from "../../../apply.ts";
import { checkedRecord } from "../../../lib/formats/record.ts";
import { edit, FailedWrite } from "../../shared/edit.ts";

const VERSION = 1;

/** `from` tells what the path must hold for the step to be made. */
export type Step = { path: string; from: string; to: State };
export type Work = { project: Project; steps: Step[] };

/** It lies in the home folder itself, so that no folder is made for it and left behind. */
function journalPath(): string | undefined {
  const home = homeFolder();
  return home && join(home, `.${NAME}-import.json`);
}

/** While it is held, no set-up, undo or other import changes the home folder. It is never held during a question. */
export function lockHome(): Disposable | undefined {
  const home = homeFolder();
  return home ? lock(home) : undefined;
}

/** A mode makes no difference. */
export function printOf(state: State): string {
  if (state.kind === "file") return createHash("sha256").update(encode(state)).digest("hex");
  return state.kind === "link" ? `link ${state.target}` : state.kind;
}

/** Plans the steps that are still to be made. Returns the paths that someone else has changed, which stay so. */
function planSteps(plan: Plan, steps: Step[]): string[] {
  for (const { path, from, to } of steps) {
    if (printOf(plan.look(path)) === from) plan.put(path, to);
  }
  const lastStates = new Map(steps.map(({ path, to }) => [path, to]));
  return [...lastStates].filter(([path, to]) => printOf(plan.look(path)) !== printOf(to)).map(([path]) => path);
}

function keepJournal(work: Work): void {
  const path = journalPath();
  if (!path) return;
  try {
    write(path, { ...textFile(JSON.stringify({ version: VERSION, ...work })), mode: 0o600 });
  } catch (error) {
    // A home folder may be read-only while the layer is not. The import goes on without a journal.
    if (!(error instanceof Failure)) throw error;
  }
}

export function dropJournal(): void {
  const path = journalPath();
  if (path && kindAt(path) === "file") write(path, ABSENT);
}

const changedMeanwhile = (paths: string[]): string =>
  `${pathList(paths)} was changed during the import, and stays as it is`;

/** The journal stays, for the caller to drop. The caller holds the lock of the home folder, which guards it. */
export function writeWithJournal(work: Work): void {
  try {
    const changed = edit(work.project, (plan) => planSteps(plan, work.steps), () => keepJournal(work));
    if (changed.length > 0) throw new Failure(`${changedMeanwhile(changed)}. Run again.`);
  } catch (error) {
    // A full disk may have room later, but a place that is closed to us stays closed.
    if (error instanceof FailedWrite && error.isRefused) dropJournal();
    throw error;
  }
}

/** Makes the changes that an earlier import did not get to. Returns the work, if there is a journal. */
export function finishJournal(): Work | undefined {
  const path = journalPath();
  // It holds whole skills, so it may be over the limit of what is read elsewhere.
  const text = path && ifPresent(() => Deno.readTextFileSync(path));
  if (text === undefined) return undefined;
  const work = checkedRecord<Work>(path!, parseJson(text), {
    version: VERSION,
    isSound: ({ steps }) => Array.isArray(steps),
    remedy: "Delete it, and run again",
    isFatal: true,
  });
  try {
    const changed = edit(work.project, (plan) => planSteps(plan, work.steps));
    printError("the last import was cut short, and is finished now");
    if (changed.length > 0) printError(changedMeanwhile(changed));
  } catch (error) {
    if (!isExpected(error)) throw error;
    throw new Failure(`the last import can't be finished:\n  ${causeOf(error)}\nMend that, or delete ${path}.`);
  }
  return work;
}
