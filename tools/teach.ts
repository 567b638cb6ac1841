// `teach`: the mechanical half of the codebase-teach skill, in which an agent records a project's business rules.
// It lists the bounded contexts and what to read of each, writes one feature file for each, and reports the gaps.

import { eolOf, Failure, isExpected, parseFlags, Plan, textFile, usageError } from "../apply.ts";
import { editable, insertLines } from "../lib/formats/markdown.ts";
import { slugOf } from "../lib/formats/words.ts";
import { edit, inFile, openText, Refusal, today } from "./shared/edit.ts";
import { FEATURES } from "./shared/feature-files.ts";
import { type Result, runCommand } from "./shared/input.ts";
import { plural } from "./shared/plural.ts";
import { projectSetting, type Workspace, workspace } from "./shared/workspace.ts";
import { blockLines, findAutoBlocks, replaceBlock } from "./teach/auto-blocks.ts";
import { type Bodies, changedSections, filledBlocks, KEYS, writeSections } from "./teach/feature-file.ts";
import {
  beyondTheList,
  coverageOf,
  gapsOf,
  isTaught,
  NO_CONTEXTS,
  type Progress,
  renderReport,
  shortFolderList,
  skippedIn,
} from "./teach/report.ts";
import { type Context, featureFiles, type Scan, scan } from "./teach/scan.ts";
import { readBodies } from "./teach/write-input.ts";

export const HELP = `Usage: ai-superpower teach COMMAND [--json]

The mechanical half of the codebase-teach skill. The agent does the understanding.

  scan         list the bounded contexts, largest first, and the files to read for each
  write SLUG   write ${FEATURES}/SLUG.md from a JSON object on stdin, with Markdown
               under any of: ${KEYS.join(", ")}
  report       write teach-report.md`;

const REPORT = "teach-report.md";
/** Words with spaces, hyphens or underscores between them, and so never a path. */
const PLAIN_NAME = /^[\p{L}\p{N}][\p{L}\p{M}\p{N} _-]*$/u;
const LONGEST_SLUG = 80;

function scanProject(space: Workspace, plan: Plan): Scan {
  const sampleSize = projectSetting(space, "teach_max_files_per_context");
  return scan(plan, space.config, sampleSize);
}

function contextLines(context: Context): string[] {
  const folders = shortFolderList(context.dirs);
  const state = context.hasFeatureFile ? "has a feature file" : "no feature file yet";
  const facts = folders === "" ? state : `${plural(context.total, "file")} in ${folders}, ${state}`;
  return [
    `${context.slug}  (${facts})`,
    ...context.files.map((path) => `  ${path}`),
    ...context.skipped.map((path) => `  ${path} (skipped: binary or unreadable)`),
  ];
}

function scanCommand(args: string[]): Result {
  parseFlags(args, {}, 0);
  const space = workspace();
  const found = scanProject(space, new Plan(space.project));

  const lines = found.contexts.flatMap(contextLines);
  if (lines.length === 0) lines.push(`No contexts: ${NO_CONTEXTS}`);
  lines.push(...beyondTheList(found));
  for (const note of found.notes) lines.push(`Note: ${note}`);
  return { data: found, lines };
}

/** "User profile" for `user-profile`. */
function titleOf(slug: string): string {
  return slug[0].toUpperCase() + slug.slice(1).replaceAll("-", " ");
}

function planFeatureFile(plan: Plan, slug: string, bodies: Bodies): Result {
  const name = featureFiles(plan).get(slug) ?? `${FEATURES}/${slug}.md`;
  if (plan.kind(plan.locate(name)) === "link") throw new Failure(`${name} is a link. Make it a regular file.`);
  const { path, file } = openText(plan, name);
  const old = file ?? textFile(`# ${titleOf(slug)}\n`);
  const text = inFile(path, () => writeSections(old.text, bodies, today()));
  plan.put(path, { ...old, text });

  const created = file === undefined;
  const sections = changedSections(old.text, text);
  const data = { path, created, sections };
  if (sections.length === 0) return { data, lines: [`${path} has nothing new`] };
  const verb = created ? "Created" : "Updated";
  return { data, lines: [`${verb} ${path}: ${sections.join(", ")}`] };
}

function writeCommand(args: string[]): Result {
  const [, words] = parseFlags(args, {}, 1);
  const name = words[0] ?? "";
  const slug = slugOf(name);
  if (!slug || slug.length > LONGEST_SLUG || !PLAIN_NAME.test(name)) {
    throw usageError(`"${name}" is no slug: give a name from \`teach scan\`, such as user-profile`);
  }
  const { project } = workspace();
  const bodies = readBodies();
  return edit(project, (plan) => planFeatureFile(plan, slug, bodies));
}

/** A feature file that can't be read is a gap in the report, and no reason to stop. */
function progressOf(plan: Plan, context: Context, featureFile: string | undefined): Progress {
  if (!featureFile) return { ...context, blocks: [] };
  try {
    const { file } = openText(plan, featureFile);
    const blocks = inFile(featureFile, () => filledBlocks(file?.text ?? ""));
    return { ...context, blocks };
  } catch (error) {
    if (!isExpected(error)) throw error;
    const problem = error instanceof Refusal ? `${error.problem}.` : error.message;
    return { ...context, blocks: [], problem };
  }
}

/** The text with `body` in its first generated block, which is added at the end if there is none. */
function withReportBody(text: string, body: string): string {
  const doc = editable(text);
  const [block] = findAutoBlocks(doc);
  if (block) return replaceBlock(text, block, body, today());
  return insertLines(doc.lines, doc.lines.length, blockLines(body, today()), eolOf(text));
}

/** Returns the path that the report goes to. */
function planReport(plan: Plan, body: string): string {
  const { path, file } = openText(plan, REPORT);
  const old = file ?? textFile("# Teach report\n");
  const text = inFile(path, () => withReportBody(old.text, body));
  plan.put(path, { ...old, text });
  return path;
}

function reportCommand(args: string[]): Result {
  parseFlags(args, {}, 0);
  const space = workspace();
  const view = new Plan(space.project);
  const found = scanProject(space, view);
  const features = featureFiles(view);
  const contexts = found.contexts.map((context) => progressOf(view, context, features.get(context.slug)));
  const body = renderReport(contexts, found);
  const path = edit(space.project, (plan) => planReport(plan, body));

  const data = {
    path,
    contexts: contexts.length,
    taught: contexts.filter(isTaught).length,
    coverage: coverageOf(contexts),
    skipped: skippedIn(contexts),
    gaps: gapsOf(contexts, found.notes),
  };
  const summary = `Wrote ${path}: ${data.taught} of ${data.contexts} contexts taught (${data.coverage}%)`;
  return { data, lines: [summary, ...data.gaps.map((gap) => `Gap: ${gap}`)] };
}

const COMMANDS = { scan: scanCommand, write: writeCommand, report: reportCommand };
export const WORDS = Object.keys(COMMANDS);
export const FLAGS = { json: "boolean" } as const;

export const run = (args: string[]): Promise<number> => runCommand(COMMANDS, args);
