// Decides which files carry an export in one project, so that each agent gets the rules once and still loads all that
// the team has written.

import { dirname, relative } from "node:path";
import { NAME, Obstacle, type Plan, type TextFile, textFile, withLf } from "../../apply.ts";
import { descriptionOf } from "../../lib/agents/descriptions.ts";
import { COMMON_FILE } from "../../lib/agents/instruction-files.ts";
import { valueAt } from "../../lib/formats/data.ts";
import { withExportBlock, withoutExportBlock } from "../../lib/formats/export-block.ts";
import { stringsIn } from "../../lib/formats/front-matter.ts";
import { parseJsonc } from "../../lib/formats/jsonc.ts";
import { unlinted } from "../../lib/formats/marked-block.ts";
import { isIgnored } from "../../lib/git/gitignore.ts";
import { isTracked } from "../../lib/git/tracked.ts";
import { ifPossible, textIfReadable } from "../../lib/system/files.ts";
import { EXPORT_FOLDER, type ExportRecord, SKILLS_FOLDER } from "../../lib/wiring/export-record.ts";
import type { LibraryExport } from "./library-text.ts";
import { BLOCK, isOurWiring } from "./ownership.ts";

/** A `block` goes into a file that is or may become the team's. `head` is the front matter of a new one. */
export type Placed = { block: string; head?: string } | { file: TextFile } | { link: string };
/** By each real path in the project. */
export type Layout = Map<string, Placed>;

export const CLAUDE_FILE = "CLAUDE.md";
const GEMINI_FILE = "GEMINI.md";
/** Copilot reads each of these beside AGENTS.md, and takes files with the same text for one. */
const POSSIBLE_MIRRORS = [CLAUDE_FILE, GEMINI_FILE, ".github/copilot-instructions.md"];
const CLAUDE_RULE = `.claude/rules/${NAME}-export.md`;
/** Copilot reads Claude's rules too, unless they are scoped to nothing. */
export const FOR_CLAUDE_ALONE = "---\napplyTo: no-file\n---\n";
const RULES_COPY = `${EXPORT_FOLDER}/rules.md`;
const NEEDS_NO_HEADING = "<!-- markdownlint-disable-file first-line-heading -->";
export const IMPORTS_COMMON_FILE = /(?<=^|\s)@(\.\.?\/)?AGENTS\.md\b/;

/** One of the project's instruction files, after any link. `text` is the team's part of it. */
type TeamFile = { path: string; text: string };

/** No teammate has such a file, and no export may publish its text. */
const isPersonal = (plan: Plan, path: string): boolean =>
  !isTracked(plan, path) && isIgnored(plan.project, path) === true;

/** Undefined if there is no such file, or none of it is the team's. */
function teamFile(plan: Plan, name: string, before: ExportRecord): TeamFile | undefined {
  const located = plan.locate(name);
  if (located !== name && located.toLowerCase() === name.toLowerCase()) {
    throw new Obstacle(`${located} is in the way of ${name}, and most agents don't read it. Rename it to ${name}`);
  }
  const isAllOurs = Object.hasOwn(before.paths, located) && before.paths[located] !== BLOCK;
  if (!plan.has(located) || isAllOurs) return undefined;
  const path = plan.followIfLink(located);
  const file = plan.look(path);
  if (file.kind !== "file") throw new Obstacle(`${name} is not a regular file. Move it away`);
  const text = withLf(withoutExportBlock(file.text)).trim();
  if (text === "" && path === located) return undefined;
  if (isPersonal(plan, located) || isPersonal(plan, path)) {
    throw new Obstacle(`git ignores ${name}, so it is yours alone or generated. Move it away, or commit it`);
  }
  return { path, text };
}

/** As `teamFile`, where the name need not be written to. */
function teamFileIfAny(plan: Plan, name: string, before: ExportRecord): TeamFile | undefined {
  return ifPossible(() => teamFile(plan, name, before));
}

/** The places of the rules for the agents that read AGENTS.md. Returns the team's file that has them, if one does. */
function placeInCommonFile(plan: Plan, layout: Layout, body: string, record: ExportRecord): TeamFile | undefined {
  const common = teamFile(plan, COMMON_FILE, record);
  const claude = common ? undefined : teamFileIfAny(plan, CLAUDE_FILE, record);
  const main = common ?? claude;
  layout.set(main?.path ?? COMMON_FILE, { block: body });
  if (!claude || claude.path === COMMON_FILE) return main;

  // A new AGENTS.md with other text would hide the team's CLAUDE.md from opencode, pi, Kilo and Amp.
  const withRules = withExportBlock(withLf((plan.look(claude.path) as TextFile).text), body);
  layout.set(COMMON_FILE, record.realFiles ? { file: textFile(withRules) } : { link: CLAUDE_FILE });
  return main;
}

function placeInMirrors(plan: Plan, layout: Layout, main: TeamFile, record: ExportRecord): void {
  for (const name of POSSIBLE_MIRRORS) {
    const file = teamFileIfAny(plan, name, record);
    if (file?.text === main.text) layout.set(file.path, layout.get(main.path)!);
  }
}

const getsRules = (layout: Layout, { path, text }: TeamFile): boolean =>
  layout.has(path) || IMPORTS_COMMON_FILE.test(text);

/** Claude reads AGENTS.md only where it finds no file of its own. A new one would hide each nested AGENTS.md. */
function placeForClaude(plan: Plan, layout: Layout, body: string, record: ExportRecord): void {
  const names = descriptionOf("claude").project.files.filter((name) => {
    const path = plan.locate(name);
    return plan.has(path) && !isPersonal(plan, path);
  });
  const files = names.map((name) => teamFileIfAny(plan, name, record)).filter((file) => file !== undefined);
  if (names.length === 0 || files.some((file) => getsRules(layout, file))) return;
  layout.set(plan.locate(CLAUDE_RULE), { block: body, head: FOR_CLAUDE_ALONE });
}

function isCommonFileInGeminiSettings(plan: Plan): boolean {
  const path = ".gemini/settings.json";
  if (!plan.has(path) || !isTracked(plan, path)) return false;
  const settings = parseJsonc(textIfReadable(plan.absolute(path)) ?? "");
  return stringsIn(valueAt(settings, ["context", "fileName"])).includes(COMMON_FILE);
}

/** Gemini follows an import, and Copilot follows none in Gemini's file. */
function placeForGemini(plan: Plan, layout: Layout, body: string, record: ExportRecord): void {
  if (isCommonFileInGeminiSettings(plan)) return;
  const file = teamFile(plan, GEMINI_FILE, record);
  if (!file) {
    layout.set(GEMINI_FILE, { block: `${NEEDS_NO_HEADING}\n\n@./${COMMON_FILE}\n` });
  } else if (!getsRules(layout, file)) {
    // The team's own text in AGENTS.md is often the same as here, in other words.
    layout.set(file.path, { block: `\n@./${RULES_COPY}\n` });
    layout.set(plan.locate(RULES_COPY), { block: body });
  }
}

/** Whether the project has a workflow of its own in that folder. */
export function isTeamsWorkflow(plan: Plan, folder: string, before: ExportRecord): boolean {
  const path = plan.locate(folder);
  const isRecorded = Object.keys(before.paths).some((ours) => ours === path || ours.startsWith(`${path}/`));
  if (!plan.has(path) || isRecorded || isOurWiring(plan, path)) return false;
  return plan.kind(path) !== "folder" || plan.list(path).size > 0;
}

function placeWorkflow(layout: Layout, path: string, files: Map<string, TextFile>): void {
  for (const [name, file] of files) layout.set(`${path}/${name}`, { file });
}

function placeWorkflows(plan: Plan, layout: Layout, { workflows }: LibraryExport, record: ExportRecord): void {
  const [claudesFolder] = descriptionOf("claude").project.skills;
  for (const [name, files] of workflows) {
    const path = plan.locate(`${SKILLS_FOLDER}/${name}`);
    placeWorkflow(layout, path, files);
    plan.attempt(claudesFolder, `Claude lacks the skill ${name}`, () => {
      const forClaude = plan.locate(`${claudesFolder}/${name}`);
      if (forClaude === path) return; // The team has linked one folder to the other.
      if (isTeamsWorkflow(plan, forClaude, record)) throw new Obstacle(`${forClaude} is the project's own`);
      if (record.realFiles) placeWorkflow(layout, forClaude, files);
      else layout.set(forClaude, { link: relative(dirname(forClaude), path) });
    });
  }
}

/** `record` has the paths of the last export, and the choices for this one. */
export function layoutOf(plan: Plan, exported: LibraryExport, record: ExportRecord): Layout {
  const layout: Layout = new Map();
  const body = unlinted(exported.rules);
  const main = placeInCommonFile(plan, layout, body, record);
  if (main) placeInMirrors(plan, layout, main, record);
  plan.attempt(CLAUDE_FILE, "Claude may lack the rules", () => placeForClaude(plan, layout, body, record));
  plan.attempt(GEMINI_FILE, "Gemini may lack the rules", () => placeForGemini(plan, layout, body, record));
  for (const [path, file] of exported.guides) layout.set(plan.locate(path), { file });
  placeWorkflows(plan, layout, exported, record);
  return layout;
}
