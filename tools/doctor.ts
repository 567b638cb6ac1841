// `doctor`: finds broken, stale and wasteful instruction files. It runs nothing of a project's, and writes only
// with --fix.

import { basename, join, relative } from "node:path";
import {
  devRoot,
  findLibrary,
  globalLibrary,
  isInside,
  linkedLibrary,
  load,
  ownCheckout,
  parseFlags,
  print,
  printError,
  printJson,
  type Project,
  usageError,
  userFolder,
} from "../apply.ts";
import { gitRoot } from "../lib/git/checkout.ts";
import type { FullConfig } from "../lib/library/config.ts";
import { newMemo } from "../lib/system/memo.ts";
import { projectsIn } from "../steps/scan.ts";
import {
  type Examination,
  examineHome,
  examineProject,
  readStandard,
  requireKnownRules,
  type Standard,
  tally,
} from "./doctor/examine.ts";
import { fixFindings } from "./doctor/fix.ts";
import { asGithubAnnotations } from "./doctor/output/github.ts";
import { asSarif } from "./doctor/output/sarif.ts";
import { asText, fixLines } from "./doctor/output/text.ts";
import type { Examined } from "./doctor/shared/finding.ts";
import { baseCommit, NoBaseCommit } from "./doctor/since/base-commit.ts";
import { libraryAround, libraryFor, projectAround } from "./shared/workspace.ts";

export const HELP = `Usage: ai-superpower doctor [options]

Finds broken, stale and wasteful instruction files in the project that you stand in.

  --root DIR       examine every project under DIR, and DIR itself if it is one
  --source         check the repo as a source: what would those who subscribe to it lack?
  --strict         exit 1 on warnings too
  --since REF      report only what is new since this branch left REF, such as origin/main
  --fix            correct the paths that git shows were renamed, and the versions that a lock file gives
  --diff           show what --fix would change, and write nothing
  --disable LIST   skip these rules, with commas; doctor_disable in config.yaml does the same
  --format NAME    text (default), json, github or sarif
  --json           the same as --format json

In a file, <!-- doctor-ignore: RULE --> silences a rule for the next line or block.

Exit status: 0 no errors, 1 errors, 2 bad usage or config.`;

export const FLAGS = {
  root: "string",
  source: "boolean",
  strict: "boolean",
  since: "string",
  fix: "boolean",
  diff: "boolean",
  disable: "string",
  format: "string",
  json: "boolean",
} as const;
const FORMATS = ["text", "json", "github", "sarif"];

type Options = {
  root?: string;
  isSource: boolean;
  isStrict: boolean;
  format: string;
  disabled: string[];
  since?: string;
  fixes: boolean;
  showsDiff: boolean;
};

function readOptions(args: string[]): Options {
  const [flags] = parseFlags(args, FLAGS, 0);
  const defaultFormat = flags.json ? "json" : "text";
  const format = flags.format?.toLowerCase() ?? defaultFormat;
  if (!FORMATS.includes(format)) throw usageError(`unknown format "${flags.format}": use ${FORMATS.join(", ")}`);
  if (flags.json && format !== "json") throw usageError(`--json can't be combined with --format ${format}`);
  const disabled = flags.disable?.toLowerCase().split(",").map((id) => id.trim()) ?? [];
  requireKnownRules(disabled, "--disable");
  const { root, since } = flags;
  const showsDiff = Boolean(flags.diff);
  if (flags.source && (root || since || flags.fix || showsDiff)) {
    throw usageError("--source can't be combined with --root, --since, --fix or --diff");
  }
  return {
    root,
    isSource: Boolean(flags.source),
    isStrict: Boolean(flags.strict),
    format,
    disabled,
    since,
    fixes: flags.fix || showsDiff,
    showsDiff,
  };
}

/** What a run examines: the project that the user stands in, all under a folder, or the home folder alone. */
type Scope =
  | { kind: "project"; root: string; project: Project }
  | { kind: "folder"; root: string }
  | { kind: "home"; root: string };

function chooseScope(rootOption: string | undefined): Scope {
  const cwd = Deno.realPathSync(userFolder());
  if (rootOption) return { kind: "folder", root: devRoot(rootOption) };
  // Outside any repo, the home folder's wiring is all that there is to examine.
  if (!gitRoot(cwd) && globalLibrary() !== undefined) return { kind: "home", root: cwd };
  const project = projectAround(cwd);
  return { kind: "project", root: project.dir, project };
}

/** The library for the home folder, and for each project that is linked to none. */
function defaultLibraryOf({ kind, root }: Scope): string | undefined {
  if (kind === "project") return libraryFor(root);
  return findLibrary(root) || libraryFor(root);
}

/** The projects under `root`, and the library if it is there: the scan for the set-up leaves it out. */
function projectsUnder(root: string, config: FullConfig, warnings: string[]): Project[] {
  const library = findLibrary(root) ?? ownCheckout();
  const projects = projectsIn(root, library ?? root, config, warnings);
  if (!library || !isInside(root, library)) return projects;
  const gitDir = join(library, ".git");
  return [...projects, { path: relative(root, library) || ".", dir: library, gitDir, commonDir: gitDir }];
}

function projectsOf(scope: Scope, config: FullConfig, warnings: string[]): Project[] {
  if (scope.kind === "home") return [];
  if (scope.kind === "project") return [{ ...scope.project, path: basename(scope.root) }];
  return projectsUnder(scope.root, config, warnings);
}

/** The commit to compare each project with. Among several projects, one that lacks `ref` is examined in full. */
function baseCommits(projects: Project[], ref: string | undefined, warnings: string[]): Map<Project, string> {
  const commits = new Map<Project, string>();
  if (ref === undefined) return commits;
  const failures: NoBaseCommit[] = [];
  for (const project of projects) {
    try {
      commits.set(project, baseCommit(project, ref));
    } catch (error) {
      if (!(error instanceof NoBaseCommit)) throw error;
      failures.push(error);
    }
  }
  if (commits.size === 0) throw failures[0] ?? usageError("--since needs a git project: change to one, or use --root");
  for (const { message } of failures) warnings.push(`${message} Until then, all of its findings are shown.`);
  return commits;
}

/** After a fix, the result has the findings that are left. */
function examineAndFix(project: Project, examine: () => Examination, options: Options, warnings: string[]): Examined {
  const { result, details } = examine();
  if (!options.fixes) return result;
  const { fixes, diff, notes } = fixFindings(project, details, !options.showsDiff);
  for (const note of notes) warnings.push(`${project.path}: ${note}`);
  if (options.showsDiff) return { ...result, fixes, diff };
  const afterwards = fixes.length > 0 ? examine().result : result;
  return { ...afterwards, fixes };
}

/** The results, worst first. What could not be entered, compared or fixed is added to `warnings`. */
function examineAll(scope: Scope, options: Options, warnings: string[]): Examined[] {
  const memo = newMemo();
  const hasOwnRow = scope.kind === "folder";
  const standardOf = (library: string | undefined): Standard => {
    return memo(library ?? "", () => readStandard(library, hasOwnRow));
  };
  const defaultLibrary = defaultLibraryOf(scope);
  const defaultStandard = standardOf(defaultLibrary);

  const { disabled, since } = options;
  const projects = projectsOf(scope, defaultStandard.config, warnings);
  const commits = baseCommits(projects, since, warnings);
  const results: Examined[] = [];
  for (const project of projects) {
    const standard = standardOf(linkedLibrary(project.dir) ?? defaultLibrary);
    const examine = (): Examination => {
      // A fix may change a file that has been read for another project, or through a link in the home folder.
      const known = options.fixes ? { ...standard, memo: newMemo() } : standard;
      return examineProject(project, known, { disabled, since: commits.get(project) });
    };
    results.push(examineAndFix(project, examine, options, warnings));
  }
  // No commit changes the home folder.
  if (since === undefined) {
    const home = examineHome(defaultStandard, disabled);
    if (scope.kind === "home" || home.findings.length > 0) results.push(home);
  }
  return results.sort((a, b) => b.errors - a.errors || b.warnings - a.warnings);
}

function printResults(results: Examined[], { format, since }: Options, scope: Scope): void {
  // The other formats have no place for a fix.
  if (format !== "text") {
    for (const line of results.flatMap(fixLines)) console.error(line);
  }
  const isSingleProject = scope.kind === "project";
  if (format === "sarif") {
    printJson(asSarif(results, isSingleProject));
  } else if (format === "github") {
    for (const line of asGithubAnnotations(results, isSingleProject)) print(line);
  } else {
    print(asText(results, since));
  }
}

/** A source's rules speak of other repos, so no other check applies. */
async function examineSource({ root }: Scope, { disabled }: Options): Promise<Examined> {
  const { checkSource } = await load<typeof import("./doctor/source.ts")>("tools/doctor/source.ts");
  const { findings, files } = checkSource(root, libraryAround(root));
  const enabled = findings.filter(({ rule }) => !disabled.includes(rule));
  return { path: basename(root), files, instructionFiles: [], tokens: 0, ...tally(enabled), leads: [] };
}

export async function run(args: string[]): Promise<number> {
  const options = readOptions(args);
  const scope = chooseScope(options.root);
  const warnings: string[] = [];
  const results = options.isSource ? [await examineSource(scope, options)] : examineAll(scope, options, warnings);

  const fails = (result: Examined): boolean => result.errors > 0 || (options.isStrict && result.warnings > 0);
  const ok = !results.some(fails);
  if (options.format === "json") {
    printJson({ ok, root: scope.root, warnings, projects: results });
  } else {
    for (const warning of warnings) printError(warning);
    printResults(results, options, scope);
  }
  return ok ? 0 : 1;
}
