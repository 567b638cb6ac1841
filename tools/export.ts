// `export`: writes the library into a project as plain files for the team to commit, and keeps them current.

import { basename, join } from "node:path";
import {
  asJson,
  causeOf,
  devRoot,
  Failure,
  homeFolder,
  isOsError,
  kindAt,
  type Library,
  Obstacle,
  type Outcome,
  parseFlags,
  Plan,
  print,
  printable,
  printJson,
  type Project,
  renderOutcome,
  settle,
  usageError,
  userFolder,
} from "../apply.ts";
import { shellPath } from "../lib/formats/shell.ts";
import { ownBlock } from "../lib/git/exclude-blocks.ts";
import { ownConfig } from "../lib/library/config.ts";
import { conditionInWords } from "../lib/library/project-rules.ts";
import type { Source } from "../lib/library/sources.ts";
import { devRootOf, treatmentOf } from "../lib/library/treatment.ts";
import { newMemo } from "../lib/system/memo.ts";
import { isYes, terminal } from "../lib/system/terminal.ts";
import { type ExportedSource, NEXT_RECORD_PATH, RECORD_PATH } from "../lib/wiring/export-record.ts";
import { keepReceipt, leaveFoldersToUndo } from "../lib/wiring/receipt.ts";
import { addDiffs } from "../steps/diff.ts";
import { fetchRecorded } from "../steps/export/fetch-recorded.ts";
import { exportSoFar } from "../steps/export/ownership.ts";
import { type ExportChoices, planExport, planExportRemoval } from "../steps/export/plan.ts";
import { readSharedLibrary } from "../steps/export/shared-library.ts";
import { fromThisMachine, namedSource, type SourceToExport } from "../steps/export/sources.ts";
import { ignoredPaths, standInWarnings } from "../steps/export/warnings.ts";
import { planRefresh, setupAsWired } from "../steps/refresh.ts";
import { projectsIn } from "../steps/scan.ts";
import { sourceCalled } from "./shared/items.ts";
import { plural } from "./shared/plural.ts";
import { asLibrary, configOf, libraryAround, projectAround } from "./shared/workspace.ts";

export const HELP =
  `Usage: ai-superpower export [--minimal] [--source NAME] [--root DIR] [--diff | --dry-run | --check] [--remove] [--json]

Writes the library into the project that you stand in, as plain files for the team to commit: the rules in AGENTS.md,
the guides and the skills. Teammates, cloud agents and CI then need nothing installed. Nothing personal goes in.
Later exports remember what you choose.

  --minimal      write only the rules, and the guides that fit the project's files
  --full         go back to all guides and skills
  --with LIST    add these guides and skills, with commas
  --without LIST take these guides, skills or sources out
  --source LIST  add these sources of yours
  --root DIR     refresh every project under DIR that has an export
  --diff         show each file's changes, and write nothing
  --dry-run      name the changes, and write nothing
  --check        as --dry-run, and exit 1 if an export is stale
  --remove       take the export out
  --real-files   write copies in place of links, as for teammates on Windows
  --links        go back to links
  --force        replace an export from another library, or edited text, of which it keeps a copy`;

export const FLAGS = {
  "root": "string",
  "diff": "boolean",
  "dry-run": "boolean",
  "check": "boolean",
  "remove": "boolean",
  "minimal": "boolean",
  "full": "boolean",
  "with": "string",
  "source": "string",
  "without": "string",
  "real-files": "boolean",
  "links": "boolean",
  "force": "boolean",
  "json": "boolean",
} as const;

/** `named` are the sources to add, and `without` may name sources too. */
type Request = ExportChoices & {
  removes: boolean;
  writes: boolean;
  subscribed: Source[];
  named: SourceToExport[];
  without: string[];
  fetch: (recorded: ExportedSource) => Promise<SourceToExport>;
};

/** One whose record is damaged counts, so that the run says so. */
function hasExport(project: Project): boolean {
  return [RECORD_PATH, NEXT_RECORD_PATH].some((path) => kindAt(join(project.dir, path)) === "file");
}

function projectHere(library: string): Project {
  const project = projectAround(Deno.realPathSync(userFolder()));
  if (project.dir === library || project.dir === homeFolder()) {
    const what = project.dir === library ? "the library" : "your home folder";
    throw usageError(`${project.dir} is ${what}. Run this in a project, or pass --root DIR`);
  }
  return { ...project, path: basename(project.dir) };
}

/** Those that the export has, and then those that are named now. */
async function sourcesFor(project: Project, { subscribed, named, without, fetch }: Request): Promise<SourceToExport[]> {
  const byName = new Map<string, SourceToExport>();
  const recordedSources = exportSoFar(new Plan(project))?.sources ?? [];
  for (const recorded of recordedSources.filter(({ name }) => !without.includes(name))) {
    const again = named.find(({ source }) => source.name === recorded.name);
    byName.set(recorded.name, again ?? fromThisMachine(recorded, subscribed) ?? await fetch(recorded));
  }
  for (const one of named) byName.set(one.source.name, one);
  return [...byName.values()];
}

/** One client's rules must not be committed to another's repo by a slip. */
function checkAreForProject(project: Project, library: Library, { named, subscribed, force }: Request): void {
  for (const { source: { name } } of force ? [] : named) {
    const { conditions } = sourceCalled(name, subscribed);
    const root = (): string => devRootOf(project.dir, library.path);
    if (conditions.length === 0 || treatmentOf(conditions, project, root, newMemo()).profiles.length > 0) continue;
    const projects = conditions.map(conditionInWords).join(" or ");
    throw new Obstacle(
      `the source ${name} is for ${projects}, and not for this project. --force exports it all the same`,
    );
  }
}

/** `leftOut` names the guides and skills that were not chosen. `isIncomplete` says that git ignores some of the export. */
type Exported = Outcome & { leftOut?: string[]; isIncomplete?: boolean };

/** The names after --without that are not those of sources. */
function itemsToTakeOut(plan: Plan, { without, subscribed }: Request): string[] {
  const sources = [...subscribed, ...exportSoFar(plan)?.sources ?? []];
  return without.filter((name) => !sources.some((source) => source.name === name));
}

/** Nothing is written in a project where something is in the way. */
async function planAndWrite(project: Project, library: Library, request: Request): Promise<Exported> {
  let sources: SourceToExport[] = [];
  let leftOut: string[] | undefined;
  function fill(plan: Plan): void {
    const choices = { ...request, without: itemsToTakeOut(plan, request) };
    if (request.removes) planExportRemoval(plan, choices);
    else leftOut = planExport(plan, readSharedLibrary(library, sources), choices);
    plan.sweep();
  }
  try {
    checkAreForProject(project, library, request);
    if (!request.removes) sources = await sourcesFor(project, request);
    const outcome = settle(project, fill, request.writes, leaveFoldersToUndo);
    return { ...outcome, leftOut };
  } catch (error) {
    if (!(error instanceof Obstacle) && !isOsError(error)) throw error;
    const problem = `nothing was changed: ${causeOf(error)}`;
    return { path: project.path, changes: [], warnings: [], hasDocs: false, error: problem };
  }
}

/** This machine's wiring gives what the export does not, and hides none of the export's paths from git. */
function rewire(project: Project, library: Library, outcome: Outcome): void {
  const isWired = ownBlock(new Plan(project), "ignore") ?? ownBlock(new Plan(project), "wiring");
  if (!isWired) return;
  const setup = setupAsWired(library, configOf(library.path));
  const { changes, error } = settle(project, (plan) => planRefresh(plan, setup), true, keepReceipt);
  if (error) outcome.warnings.push(`your own agents are not up to date: ${error}`);
  else if (changes.length > 0) outcome.changes.push({ ...REWIRED, step: "agents", action: "update", path: "." });
}

const REWIRED = { message: "updated your own set-up here to match, which git does not show" };

async function exportTo(project: Project, library: Library, request: Request): Promise<Exported> {
  const outcome = await planAndWrite(project, library, request);
  if (outcome.error) return outcome;
  if (request.writes) rewire(project, library, outcome);
  if (request.removes) return outcome;
  if (request.writes || outcome.changes.length === 0) outcome.warnings.push(...standInWarnings(project));
  const ignored = ignoredPaths(project);
  if (ignored.length === 0) return outcome;
  const warning = "git ignores some of the export, so teammates would lack it. Add that with:";
  outcome.warnings.push(warning);
  outcome.details?.set(warning, { lines: [`git add -f -- ${ignored.map(shellPath).join(" ")}`] });
  return { ...outcome, isIncomplete: true };
}

function closingLine(outcomes: Exported[], { removes, writes }: Request): string {
  const changed = outcomes.filter(({ changes }) => changes.some(({ step }) => step === "export")).length;
  const failed = outcomes.filter(({ error }) => error !== undefined).length;
  if (outcomes.length === 0) return "No project there has an export. Run `export` in a project to make one.";
  if (failed > 0) return `${plural(failed, "export")} could not be ${removes ? "removed" : "brought up to date"}.`;
  if (changed === 0 && outcomes.some(({ isIncomplete }) => isIncomplete)) return "Only that is left to do.";
  if (changed === 0) {
    return outcomes.length === 1 ? "The export is current." : `All ${outcomes.length} exports are current.`;
  }
  if (!writes) return `Nothing was written. ${plural(changed, "project")} would change.`;
  return `Commit these changes${changed > 1 ? ` in each of the ${changed} projects` : ""}.`;
}

/** No is the default, so that a script which happens to have a terminal gets the export that it always got. */
function asksForMinimal(): boolean {
  const ask = Deno.stdout.isTerminal() ? terminal(false) : undefined;
  if (!ask) return false;
  print("A full export has every guide and skill. A minimal one has the rules, and the guides that fit this project.");
  return isYes(ask("  ?  Make it minimal? [y/N]"));
}

function leftOutLines({ leftOut = [], changes }: Exported): string[] {
  if (leftOut.length === 0 || changes.length === 0) return [];
  return [`     Left out, until you name them after --with: ${printable(leftOut.join(", "))}`];
}

export async function run(args: string[]): Promise<number> {
  const [flags] = parseFlags(args, FLAGS, 0);
  if (flags["real-files"] && flags.links) throw usageError("--real-files can't be combined with --links");
  if (flags.minimal && flags.full) throw usageError("--minimal can't be combined with --full");
  if (flags.source && (flags.root || flags.remove)) {
    throw usageError("--source is for the project that you stand in, and can't be combined with --root or --remove");
  }
  const root = flags.root ? devRoot(flags.root) : undefined;
  const library = asLibrary(libraryAround(root ?? userFolder()));
  const subscribed = ownConfig(library.path, []).sources;
  const namesIn = (list = ""): string[] => list.toLowerCase().split(",").map((name) => name.trim()).filter(Boolean);
  using cleanup = new DisposableStack();
  const memo = newMemo();
  const request: Request = {
    subscribed,
    named: namesIn(flags.source).map((name) => namedSource(sourceCalled(name, subscribed))),
    minimal: flags.full ? false : flags.minimal,
    with: namesIn(flags.with),
    without: namesIn(flags.without),
    fetch: (recorded) =>
      memo(JSON.stringify(recorded), () => fetchRecorded(recorded, subscribed, library.path, cleanup)),
    realFiles: flags.links ? false : flags["real-files"],
    force: flags.force,
    removes: flags.remove === true,
    writes: !flags.diff && !flags["dry-run"] && !flags.check,
  };
  const inBoth = request.without.find((name) => request.with?.includes(name));
  if (inBoth) throw usageError(`${inBoth} stands after both --with and --without`);
  const projects = root
    ? projectsIn(root, library.path, configOf(library.path), []).filter(hasExport)
    : [projectHere(library.path)];
  if (request.removes && !root && !hasExport(projects[0])) {
    throw new Failure(`${projects[0].dir} has no export, so there is nothing to remove.`);
  }
  const isFirst = !root && !hasExport(projects[0]);
  if (isFirst && request.minimal === undefined && request.writes && !flags.json) request.minimal = asksForMinimal();

  const outcomes: Exported[] = [];
  for (const project of projects) outcomes.push(await exportTo(project, library, request));
  const diffs = outcomes.map((outcome) => flags.diff ? addDiffs(outcome) : []);
  const isStale = flags.check === true &&
    outcomes.some((outcome) => outcome.changes.length > 0 || outcome.isIncomplete);
  const ok = !isStale && outcomes.every(({ error }) => error === undefined);
  if (flags.json) {
    const inJson = outcomes.map((outcome) => ({ ...asJson(outcome), leftOut: outcome.leftOut }));
    printJson({ ok, dryRun: !request.writes, library: library.path, projects: inJson });
  } else {
    const lines: string[] = [];
    for (const [index, outcome] of outcomes.entries()) {
      lines.push(...renderOutcome(outcome, request.writes, false), ...leftOutLines(outcome), ...diffs[index]);
    }
    print([...lines, "", closingLine(outcomes, request)].join("\n").trimStart());
  }
  return ok ? 0 : 1;
}
