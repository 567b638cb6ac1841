// Plans the export of one project: from what its record lists to what the library gives today, or to nothing.

import { dirname, relative } from "node:path";
import {
  ABSENT,
  isInside,
  Obstacle,
  pathList,
  Plan,
  type State,
  type Telling,
  type TextFile,
  textFile,
  withLf,
} from "../../apply.ts";
import { exportBlockIn, hasStrayMarker, withExportBlock, withoutExportBlock } from "../../lib/formats/export-block.ts";
import { outline } from "../../lib/formats/markdown.ts";
import { shellPath } from "../../lib/formats/shell.ts";
import { askAbout } from "../../lib/git/checkout.ts";
import { linksKeptAsFiles } from "../../lib/git/tracked.ts";
import { ifPossible, textIfReadable } from "../../lib/system/files.ts";
import { saveCopy } from "../../lib/system/saved-copy.ts";
import {
  type Choice,
  EXPORT_FOLDER,
  type ExportRecord,
  NEXT_RECORD_PATH,
  RECORD_PATH,
  recordText,
  SKILLS_FOLDER,
} from "../../lib/wiring/export-record.ts";
import { readManifest } from "../../lib/wiring/manifest.ts";
import { FOR_CLAUDE_ALONE, isTeamsWorkflow, type Layout, layoutOf, type Placed } from "./layout.ts";
import { exportedProfiles, libraryExport, runsTool } from "./library-text.ts";
import { isMergeOfExports, withUnlistedFiles } from "./merged.ts";
import { BLOCK, exportSoFar, hasMark, isEdited, isOurWiring, markOf } from "./ownership.ts";
import { profilesToExport } from "./profiles.ts";
import { choiceAfter, nameOfItem, optionalItems, selectionOf } from "./selection.ts";
import { hasUncommittedEdits, lacksCommit, type SharedLibrary } from "./shared-library.ts";
import { warnOfLimits } from "./warnings.ts";

/** What is not chosen stays as the export was made. `force` replaces what has been edited, and keeps a copy. */
export type ExportChoices = Partial<Choice> & { realFiles?: boolean; force?: boolean };

const NO_EXPORT: ExportRecord = {
  realFiles: false,
  minimal: false,
  with: [],
  without: [],
  profiles: [],
  workflows: [],
  sources: [],
  paths: {},
};

/** Where a path of the record is. A folder above it that has become a link makes it another's. */
function recordedPaths(plan: Plan, { paths }: ExportRecord): [path: string, mark: string][] {
  return Object.entries(paths).filter(([path]) => ifPossible(() => plan.locate(path)) === path);
}

function checkNoConflict(plan: Plan, before: ExportRecord): void {
  for (const [path] of recordedPaths(plan, before)) {
    const file = plan.look(path);
    if (file.kind !== "file" || !/^<{7} /m.test(file.text)) continue;
    if (!askAbout(plan.project, ["--literal-pathspecs", "ls-files", "--unmerged", "--", path])) continue;
    throw new Obstacle(`${path} has a merge conflict. For the exported text, take either side, and export again`);
  }
}

function textOf(wanted: Placed | undefined): string | undefined {
  if (wanted === undefined || "link" in wanted) return undefined;
  return "block" in wanted ? withExportBlock("", wanted.block) : wanted.file.text;
}

/** What looks like the work of a merge is replaced unasked, and a copy is kept all the same. */
function keepEdits(plan: Plan, before: ExportRecord, layout: Layout, force: boolean): void {
  const changed = recordedPaths(plan, before).filter(([path, mark]) => isEdited(plan.look(path), mark));
  const edited = changed.filter(([path, mark]) => !isMergeOfExports(plan, path, mark, textOf(layout.get(path))));
  const paths = edited.map(([path]) => path);
  if (paths.length > 0 && !force) {
    const remedy = `Move the edit into the library or into the team's own text, and then pass --force`;
    throw new Obstacle(`the exported text in ${pathList(paths)} has been edited. ${remedy}, which keeps a copy`);
  }
  for (const [path] of changed) {
    const file = plan.look(path);
    if (file.kind === "folder") throw new Obstacle(`${path} has become a folder. Move it away`);
    if (file.kind !== "file" || file.text === textOf(layout.get(path))) continue;
    const copy = relative(plan.project.dir, saveCopy(plan, path, file));
    plan.warn(path, `the ${paths.includes(path) ? "edited" : "merged"} ${path} is kept as ${copy}`);
  }
}

function checkMarkers(path: string, { text }: TextFile): void {
  if (!hasStrayMarker(text)) return;
  throw new Obstacle(`${path} must have one export-begin marker and one export-end marker below it. Mend those lines`);
}

function remove(plan: Plan, path: string, mark: string): void {
  const now = plan.look(path);
  if (mark === BLOCK) {
    if (now.kind !== "file") return;
    checkMarkers(path, now);
    const text = withoutExportBlock(now.text);
    if (withLf(text) !== "" && withLf(text) !== FOR_CLAUDE_ALONE) {
      plan.put(path, { ...now, text }, `removed the rules from ${path}`);
      return;
    }
  }
  plan.put(path, ABSENT, tellingFor(path, "removed"));
  for (let folder = dirname(path); folder !== "."; folder = dirname(folder)) {
    if (!plan.has(folder)) continue; // A killed run has come this far.
    if (plan.kind(folder) !== "folder" || !plan.leavesEmpty(folder)) break;
    plan.put(folder, ABSENT);
  }
}

/** The guides share one line of the output, and so do the workflows. */
function tellingFor(path: string, done: string): Telling {
  const message = `${done} ${path}`;
  if (path.startsWith(`${EXPORT_FOLDER}/`)) return { message, brief: `${done} files in ${EXPORT_FOLDER}/` };
  const folder = path.match(/^\.\w+\/skills\//)?.[0];
  return { message, brief: folder && `${done} skills in ${folder}` };
}

function putBlock(plan: Plan, path: string, body: string, head: string): void {
  const now = plan.look(path);
  if (now.kind === "absent") {
    plan.put(path, textFile(withExportBlock(head, body)), tellingFor(path, "created"));
    return;
  }
  if (now.kind !== "file") throw new Obstacle(`${path} is not a regular file. Move it away`);
  checkMarkers(path, now);
  const hasBlock = exportBlockIn(now.text) !== undefined;
  if (now.encoding !== "utf-8" && now.encoding !== "utf-8-bom") {
    throw new Obstacle(`${path} is not saved as UTF-8, which agents expect. Save it so`);
  }
  const { unclosed } = outline(now.text);
  if (!hasBlock && unclosed !== undefined) {
    throw new Obstacle(`${path}:${unclosed + 1}: this code fence or HTML block is never closed. Close it`);
  }
  const message = hasBlock ? `updated the rules in ${path}` : `added the rules to ${path}`;
  plan.put(path, { ...now, text: withExportBlock(now.text, body) }, message);
}

function putWhole(plan: Plan, path: string, to: State, isOurs: boolean): void {
  const now = plan.look(path);
  if (hasMark(now, markOf(to))) return;
  if (now.kind !== "absent" && !isOurs) throw new Obstacle(`${path} is the project's own. Rename or remove it`);
  plan.put(path, to, tellingFor(path, now.kind === "absent" ? "created" : "updated"));
}

function stateOf(wanted: { file: TextFile } | { link: string }): State {
  return "file" in wanted ? wanted.file : { kind: "link", target: wanted.link };
}

function removeWiringInTheWay(plan: Plan, layout: Layout): void {
  for (const wired of readManifest(plan).paths) {
    const isInTheWay = [...layout.keys()].some((path) => isInside(wired, path));
    if (isInTheWay && isOurWiring(plan, wired)) plan.put(wired, ABSENT);
  }
}

function marksOf(layout: Layout): ExportRecord["paths"] {
  const marks = [...layout].map(([path, wanted]) => [path, "block" in wanted ? BLOCK : markOf(stateOf(wanted))]);
  return Object.fromEntries(marks);
}

function planFiles(plan: Plan, layout: Layout, before: ExportRecord): void {
  for (const [path, mark] of recordedPaths(plan, before)) {
    const wanted = layout.get(path);
    const keepsItsForm = wanted !== undefined && ("block" in wanted) === (mark === BLOCK);
    if (!keepsItsForm) remove(plan, path, mark);
  }
  removeWiringInTheWay(plan, layout);
  for (const [path, wanted] of layout) {
    if ("block" in wanted) putBlock(plan, path, wanted.block, wanted.head ?? "");
    else putWhole(plan, path, stateOf(wanted), Object.hasOwn(before.paths, path));
  }
}

/** The record is indented as the project's formatter has left it, or has left package.json. */
function indentOfJson(plan: Plan): string | undefined {
  const texts = [RECORD_PATH, "package.json"].map((path) => textIfReadable(plan.absolute(path)) ?? "");
  return texts.map((text) => text.match(/^[ \t]+(?=")/m)?.[0]).find(Boolean);
}

function planLayout(plan: Plan, layout: Layout, before: ExportRecord, chosen: ExportRecord): void {
  const record = { ...chosen, paths: marksOf(layout) };
  const indent = indentOfJson(plan);
  const nextPath = plan.locate(NEXT_RECORD_PATH);
  const trial = new Plan(plan.project);
  planFiles(trial, layout, before);
  // A commit of the library or of a source that changes nothing here does not make the export stale.
  const withoutCommits = (whole: ExportRecord): string =>
    recordText({ ...whole, commit: "", sources: whole.sources.map((source) => ({ ...source, commit: "", time: 0 })) });
  const isSame = withoutCommits(record) === withoutCommits(before);
  if (isSame && trial.changes.length === 0 && plan.changes.length === 0 && !plan.has(nextPath)) return;

  // A killed run's files are recorded before its list of them is replaced.
  if (plan.has(nextPath)) plan.put(plan.locate(RECORD_PATH), textFile(recordText(before, indent)));
  plan.put(nextPath, textFile(recordText(record)));
  planFiles(plan, layout, before);
  putWhole(plan, plan.locate(RECORD_PATH), textFile(recordText(record, indent)), true);
  plan.put(nextPath, ABSENT);
}

/** With core.symlinks=false, git would commit a file in the place of a link as that link's target. */
function checkKeepsLinks(plan: Plan): void {
  const written = plan.changes.filter(({ to }) => to.kind === "file").map(({ path }) => path);
  const links = written.length > 0 ? linksKeptAsFiles(plan.project).filter((path) => written.includes(path)) : [];
  if (links.length === 0) return;
  const remedy = `Run \`git rm --cached ${links.map(shellPath).join(" ")}\`, and export again`;
  throw new Obstacle(`git would commit the new ${pathList(links)} as a link, since core.symlinks is false. ${remedy}`);
}

function checkIsNoStepBack(shared: SharedLibrary, { commit }: ExportRecord): void {
  if (!commit || !lacksCommit(shared, commit)) return;
  const cause = `the export comes from the commit ${commit.slice(0, 7)}, which your library does not have`;
  throw new Obstacle(`${cause}. Pull the library, or pass --force to put yours in its place`);
}

/** Returns the names of the guides and skills that are left out by choice. */
export function planExport(plan: Plan, shared: SharedLibrary, choices: ExportChoices): string[] {
  plan.step = "export";
  const recorded = exportSoFar(plan);
  const profileNames = profilesToExport(shared, plan.project, recorded?.profiles ?? []);
  const profiles = exportedProfiles(shared, profileNames);
  const skills = [shared.content, ...profiles].flatMap(({ workflows }) => workflows);
  const before = recorded ? withUnlistedFiles(plan, recorded, skills.map(({ name }) => name)) : NO_EXPORT;
  checkNoConflict(plan, before);

  const items = optionalItems(shared.content, profiles).filter((item) => !("name" in item && runsTool(item)));
  const choice = choiceAfter(before, choices, items);
  const selection = selectionOf(plan, choice, items, Object.keys(before.paths));
  const wantedSkills = skills.filter((skill) => !selection.leftOut.includes(skill)).map(({ name }) => name);
  const taken = wantedSkills.filter((name) => isTeamsWorkflow(plan, `${SKILLS_FOLDER}/${name}`, before));
  const exported = libraryExport(shared, profiles, taken, selection);
  for (const name of taken) {
    plan.warn(SKILLS_FOLDER, `the skill ${name} was left out: the project has its own`, { isLasting: true });
  }
  for (const loss of exported.losses) plan.warn(".", loss, { isLasting: true });
  for (const { name } of shared.sources.filter(({ url }) => /^(\/|file:)/.test(url))) {
    plan.warn(".", `the source ${name} is a repo on this machine, which teammates and CI can't fetch`, {
      isLasting: true,
    });
  }
  const realFiles = choices.realFiles ?? before.realFiles;
  const record = {
    commit: shared.commit,
    realFiles,
    ...choice,
    profiles: profileNames,
    workflows: [...exported.workflows.keys()],
    sources: shared.sources,
    paths: before.paths,
  };
  const layout = layoutOf(plan, exported, record);
  keepEdits(plan, before, layout, choices.force === true);
  planLayout(plan, layout, before, record);
  if (plan.changes.length > 0 && !choices.force) checkIsNoStepBack(shared, before);
  checkKeepsLinks(plan);
  warnOfLimits(plan, layout);
  if (plan.changes.length > 0 && hasUncommittedEdits(shared)) {
    plan.warn(".", "the library has uncommitted edits, and they are in this export. Commit them there too");
  }
  return [...new Set(selection.leftOut.map(nameOfItem))].sort();
}

export function planExportRemoval(plan: Plan, choices: ExportChoices): void {
  plan.step = "export";
  const before = exportSoFar(plan);
  if (!before) return;
  checkNoConflict(plan, before);
  keepEdits(plan, before, new Map(), choices.force === true);
  for (const [path, mark] of recordedPaths(plan, before)) remove(plan, path, mark);
  for (const path of [NEXT_RECORD_PATH, RECORD_PATH]) remove(plan, plan.locate(path), "");
}
