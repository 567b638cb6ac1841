// The set-up as a job. It plans only what may have changed since the last run, and where nothing has, nothing.

import { type Job, type Library, load, type Options, type Outcome } from "../apply.ts";
import { Evidence, holds } from "./evidence.ts";
import { keyOf, type LastRun, readLastRun, saveLastRun } from "./last-run.ts";
import type { Prepared } from "./prepare.ts";
import { SingleScan } from "./scan.ts";
import { SettledProjects } from "./settled.ts";
import { settleVersionFile } from "./version-file.ts";

/** The job, but for the version file. */
type Work = Omit<Job, "finish"> & { finish: () => Outcome | undefined };
/** What a run that has changed nothing can tell the next. */
type Keep = (found: Omit<LastRun, "scan">) => void;

/** The last run counts only if the reads that all projects depend on are as they were. `common` then holds them. */
function resume(last: LastRun | undefined): { last?: LastRun; common: Evidence } {
  const common = new Evidence();
  for (const { question, subject } of last?.common.questions ?? []) common.note(question, subject);
  return last && common.proof()?.digest === last.common.digest ? { last, common } : { common: new Evidence() };
}

/**
 * Plans the projects that are not known to be settled. `warnings` are those that preparing gave. With `keep`, it
 * gathers evidence until the first change.
 */
function plannedWork(
  { fillFor, hooks, ...job }: Prepared,
  settled: SettledProjects,
  common: Evidence,
  warnings: string[],
  keep: Keep | undefined,
): Work {
  let isWatching = keep !== undefined && common.proof() !== undefined;
  let hasWiring = false;
  return {
    ...job,
    fillFor: (project) => {
      const fill = settled.recall(project) ?? (isWatching ? settled.watch(project, fillFor) : fillFor(project));
      return (plan) => {
        if (fill(plan)) hasWiring = true;
        if (plan.changes.length > 0) isWatching = false;
      };
    },
    finish: () => {
      const proof = isWatching && common.proof();
      if (!keep || !proof) return hooks(hasWiring);
      const ofHooks = new Evidence();
      const outcome = ofHooks.gather(() => hooks(hasWiring));
      const found = settled.forRecord();
      const ofRest = found.settled.length === job.projects.length ? ofHooks.proof() : undefined;
      keep({ ...found, common: proof, rest: ofRest && { ...ofRest, warnings, home: job.home, hooks: outcome } });
      return outcome;
    },
  };
}

/** `piped` says that the script came in on stdin. */
export async function begin(root: string, library: Library, options: Options, piped: boolean): Promise<Job> {
  const key = keyOf(root, library, options, piped);
  const { last, common } = resume(key ? readLastRun(library, key) : undefined);
  const settled = new SettledProjects(last);
  const scan = new SingleScan(root, library.path);
  let work: Work;
  // The quick way: nothing has changed, so the library is not even read.
  if (last?.rest && holds(last.rest) && settled.areAll(scan.projectsFor(last.scan))) {
    const { warnings, home, hooks } = last.rest;
    library.warnings.push(...warnings);
    work = { projects: scan.projectsFor(last.scan), home, fillFor: (one) => settled.recall(one)!, finish: () => hooks };
  } else {
    const { prepare } = await load<typeof import("./prepare.ts")>("steps/prepare.ts");
    const warnedBefore = library.warnings.length;
    const start = (): Prepared => prepare(root, library, options, piped, scan.projectsFor);
    const prepared = key ? common.gather(start) : start();
    const keep: Keep | undefined = key
      ? (found) => saveLastRun(library, key, { scan: scan.config, ...found })
      : undefined;
    work = plannedWork(prepared, settled, common, library.warnings.slice(warnedBefore), keep);
  }
  library.warnings.push(...scan.warnings);
  return {
    ...work,
    finish: (stopped) => ({
      hooks: work.finish(),
      ...settleVersionFile(root, library, work.projects, options, stopped),
    }),
  };
}
