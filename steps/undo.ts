// The undo as a job. apply.ts undoes by receipt; this adds what needs the library.

import { dirname, join } from "node:path";
import {
  ABSENT,
  type Config,
  Failure,
  findProjects,
  homeFolder,
  homeManifestPath,
  kindAt,
  type Library,
  type Plan,
  planUndo,
  readReceipt,
  type Run,
  type StepModules,
  undoHome,
} from "../apply.ts";
import { approvalsPath } from "../lib/agents/add-ons/approval.ts";
import { putBlock } from "../lib/git/exclude.ts";
import { DEFAULTS } from "../lib/library/config-values.ts";
import { readConfig } from "../lib/library/config.ts";
import { personalFolder } from "../lib/library/layers.ts";
import { sourcesFolder } from "../lib/library/sources.ts";
import { ifPossible } from "../lib/system/files.ts";
import { progressLine } from "../lib/system/terminal.ts";
import { readExportRecord } from "../lib/wiring/export-record.ts";
import { readHomeManifest, tellOfManifest } from "../lib/wiring/home-manifest.ts";
import { readManifest } from "../lib/wiring/manifest.ts";
import { SCRATCHPAD } from "../lib/wiring/scratchpad-link.ts";
import { removeWiring, UNDOER } from "../lib/wiring/unwire.ts";
import { leftByUndo } from "./home-only.ts";
import { removeActiveHooks } from "./home/active-hooks.ts";
import { isGlobalLibrary } from "./home/global-library.ts";
import { putHiddenPaths } from "./home/hide.ts";
import { planUndoMoves, readMoves } from "./home/moved.ts";
import { contextDoc } from "./project/docs-place.ts";
import { removeUnfilledDocs } from "./project/docs.ts";
import { hasLinkTo } from "./project/link.ts";
import { planOwnTexts } from "./project/own-text.ts";
import { planPlainScratchpad } from "./project/scratchpad.ts";
import { scanFor } from "./scan.ts";
import { planCopyRemoval } from "./sources/copy.ts";
import { updateHooks } from "./upkeep/hooks.ts";
import { removeLastRunRecord } from "./upkeep/last-run-record.ts";
import { updateVersionFile } from "./upkeep/version-file.ts";

/** Without a receipt, only what is plainly ours goes. The ignore line may have been there before. */
function planUndoBySight(plan: Plan, ai: string, config: Config): void {
  const wired = readManifest(plan);
  for (const path of wired.paths) removeWiring(plan, path, wired);
  putBlock(plan, "wiring", []);
  putBlock(plan, "ignore", []);
  if (!hasLinkTo(plan, ai)) return;
  plan.put(".ai", ABSENT, "removed .ai");
  plan.warn(".gitignore", "no undo receipt here: delete the .ai line from .gitignore if you don't want it");
  const doc = contextDoc(plan, config);
  if (doc) removeUnfilledDocs(plan, dirname(doc));
}

/** An export may have taken the place of our links. That is no edit of the user's. */
function dropWarningsOfExport(plan: Plan): void {
  const exported = ifPossible(() => readExportRecord(plan))?.paths ?? {};
  plan.warnings = plan.warnings.filter(({ path }) => !Object.hasOwn(exported, path));
}

function planUndoProject(plan: Plan, ai: string, config: Config): void {
  plan.step = "undo";
  plan.attempt(SCRATCHPAD, `${SCRATCHPAD} stays a link`, () => planPlainScratchpad(plan));
  plan.attempt(".", "our text in the git folder stays", () => planOwnTexts(plan, new Map()));
  planUndo(plan, UNDOER, () => planUndoBySight(plan, ai, config));
  dropWarningsOfExport(plan);
}

function planUndoHome(plan: Plan): void {
  plan.step = "undo";
  const wired = readHomeManifest(plan);
  const recorded = plan.attempt(".", "not undone", () => readReceipt(plan.project)?.paths ?? {});
  const moves = plan.attempt(".", "not undone", () => readMoves(plan.project));
  if (!recorded || !moves) return;
  // The receipt does not account for what a dotfile manager has moved, and it may be lost.
  const unrecorded = wired.paths.filter((path) => !Object.hasOwn(recorded, path));
  for (const path of unrecorded) removeWiring(plan, path, wired);
  for (const path of wired.excludeFiles) {
    if (!Object.hasOwn(recorded, path)) putHiddenPaths(plan, path, []);
  }

  const layer = personalFolder();
  if (layer && wired.paths.length > 0 && kindAt(layer) === "folder") {
    plan.warn(layer, `what you keep in ${layer} stays there, and no agent loads it any more`);
  }
  plan.attempt(".", "the copies of your sources stay", () => planCopyRemoval(plan));
  planUndo(plan, UNDOER, () => {
    removeActiveHooks(plan);
    plan.discard(approvalsPath(plan.project));
    plan.discard(homeManifestPath(plan.project));
  });
  // Our wiring may hold the names of the originals, so they come back after it has gone.
  planUndoMoves(plan, moves, (folder) => recorded[folder]?.before.kind === "absent");
  tellOfManifest(plan, "removed the record of the global library");
}

/** The undo of a run without a dev root. */
function undoHomeAlone(run: Run): ReturnType<StepModules["undo"]["undo"]> {
  const { library, options } = run;
  const home = undoHome(library, options, planUndoHome);
  if (home) library.warnings.push(...leftByUndo(library));
  return {
    home,
    projects: [],
    fill() {},
    finish(stopped) {
      const hooks = home && updateHooks(library, { isGlobal: false }, options.writes);
      return { hooks, ...updateVersionFile(run, [], stopped) };
    },
  };
}

/** A config that is broken must not keep anyone from leaving. */
function configForUndo({ source, warnings }: Library): Config {
  try {
    return readConfig(source, warnings);
  } catch (error) {
    if (!(error instanceof Failure)) throw error;
    warnings.push(`${error.message} Until then, projects are looked for with the default max_depth and exclude`);
    return DEFAULTS;
  }
}

export const undo: StepModules["undo"]["undo"] = (run) => {
  const { root, library, options } = run;
  if (options.noDevRoot) return undoHomeAlone(run);
  const config = configForUndo(library);
  const projects = findProjects(root, library.path, { ...scanFor(config), isForUndo: true }, library.warnings);
  const staysGlobal = !options.global && isGlobalLibrary(library.path);
  if (options.writes) removeLastRunRecord(library);
  if (!options.global && !staysGlobal && homeFolder() && kindAt(sourcesFolder()) === "folder") {
    library.warnings.push(`the copies of your sources stay in ${sourcesFolder()}. --undo --global takes them too`);
  }
  return {
    home: undoHome(library, options, planUndoHome),
    projects,
    progress: progressLine(),
    fill: (plan) => planUndoProject(plan, join(library.path, ".ai"), config),
    finish(stopped) {
      const hooks = stopped
        ? undefined
        : updateHooks(library, { isGlobal: staysGlobal, dropRoot: root }, options.writes);
      return { hooks, ...updateVersionFile(run, projects, stopped) };
    },
  };
};
