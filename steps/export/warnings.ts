// What stands between an export and the agents that are to read it: size limits, other files, and git's ignore rules.

import { dirname } from "node:path";
import { encode, isInside, pathList, Plan, type Project, type State } from "../../apply.ts";
import { descriptionOf } from "../../lib/agents/descriptions.ts";
import { readersOfExport } from "../../lib/agents/export-readers.ts";
import { COMMON_FILE } from "../../lib/agents/instruction-files.ts";
import { CODEX_CAP } from "../../lib/agents/loading/codex.ts";
import { AGENTS } from "../../lib/agents/loading/model.ts";
import { exportBlockIn, withoutExportBlock } from "../../lib/formats/export-block.ts";
import { generatedMark } from "../../lib/formats/generator-marks.ts";
import { outline } from "../../lib/formats/markdown.ts";
import { askAbout, nulSeparated } from "../../lib/git/checkout.ts";
import { isTracked, linksKeptAsFiles, trackedPaths } from "../../lib/git/tracked.ts";
import { ifPossible, statIfAllowed } from "../../lib/system/files.ts";
import { ancestors } from "../../lib/system/paths.ts";
import { readExportRecord, RECORD_PATH } from "../../lib/wiring/export-record.ts";
import { CLAUDE_FILE, IMPORTS_COMMON_FILE, type Layout } from "./layout.ts";

/**
 * How many bytes of one instruction file an agent takes. Droid's figure is from its code, which counts characters. The
 * others are from the vendors' documentation, and one user of Devin has reported a cut at under 20,000 bytes.
 */
const FILE_LIMITS: [agent: string, bytes: number][] = [["Antigravity", 24_000], ["Devin", 32 * 1024], [
  "Droid",
  80_000,
]];

const bytesOf = (state: State): number => state.kind === "file" ? encode(state).length : 0;

/** What a name at the root leads to once the plan is carried out. */
function plannedFile(plan: Plan, name: string): { path: string; file: State } {
  let path = name;
  const state = plan.look(name);
  if (state.kind === "link") {
    path = ifPossible(() => plan.follow(name)) ?? ifPossible(() => plan.follow(state.target)) ?? name;
  }
  return { path, file: plan.look(path) };
}

/** The largest sum of the nested files that Codex loads with the root's, and the folder in which it loads those. */
function heaviestNestedFiles(plan: Plan): { folder: string; bytes: number } {
  const nested = [...trackedPaths(plan)].filter((path) => path.endsWith(`/${COMMON_FILE}`));
  const sizes = new Map(nested.map((path) => [dirname(path), statIfAllowed(plan.absolute(path))?.size ?? 0]));
  let heaviest = { folder: ".", bytes: 0 };
  for (const folder of sizes.keys()) {
    const bytes = ancestors(folder).reduce((sum, above) => sum + (sizes.get(above) ?? 0), 0);
    if (bytes > heaviest.bytes) heaviest = { folder, bytes };
  }
  return heaviest;
}

function warnOfSize(plan: Plan, file: State): void {
  const bytes = bytesOf(file);
  const limits = [...FILE_LIMITS, ["Codex", CODEX_CAP] as const].filter(([, limit]) => bytes > limit);
  if (limits.length > 0) {
    const passed = limits.map(([agent, limit]) => `${agent} after ${limit}`).join(", ");
    plan.warn(COMMON_FILE, `${COMMON_FILE} has ${bytes} bytes, and is cut by ${passed}. Shorten the team's text`);
  }
  if (bytes > CODEX_CAP) return;
  const nested = heaviestNestedFiles(plan);
  if (bytes + nested.bytes <= CODEX_CAP) return;
  const size = `the ${COMMON_FILE} files down to ${nested.folder}/ have ${bytes + nested.bytes} bytes`;
  plan.warn(
    COMMON_FILE,
    `${size}, and Codex cuts them after ${CODEX_CAP} when it starts there. Shorten the team's text`,
  );
}

function warnOfOtherFiles(plan: Plan, layout: Layout): void {
  const override = "AGENTS.override.md";
  if (plan.has(override) && isTracked(plan, override)) {
    plan.warn(override, `Codex and pi lack the rules: they read ${override} in place of ${COMMON_FILE}`);
  }
  const claude = plannedFile(plan, CLAUDE_FILE);
  if (claude.file.kind === "file" && !layout.has(claude.path) && IMPORTS_COMMON_FILE.test(claude.file.text)) {
    const remedy = `Make it a link to ${COMMON_FILE}, or delete it if it holds nothing else`;
    plan.warn(CLAUDE_FILE, `Copilot gets all of ${COMMON_FILE} twice, because ${CLAUDE_FILE} imports it. ${remedy}`);
  }
  if ("file" in (layout.get(COMMON_FILE) ?? {})) {
    const remedy = `To avoid that, rename ${CLAUDE_FILE} to ${COMMON_FILE} before an export`;
    plan.warn(COMMON_FILE, `${COMMON_FILE} is a copy of ${CLAUDE_FILE}, and Droid reads both. ${remedy}`);
  }
}

/** Claude reads no AGENTS.md where it starts at or below a CLAUDE.md. A rule for it would load twice everywhere else. */
function warnOfNestedClaudeFiles(plan: Plan, layout: Layout): void {
  const tracked = [...trackedPaths(plan)];
  const rootFiles = descriptionOf("claude").project.files;
  if (rootFiles.some((name) => tracked.includes(name) || layout.has(name))) return;
  const nested = tracked.filter((path) => path.endsWith(`/${CLAUDE_FILE}`));
  const hiding = nested.filter((path) => !layout.has(ifPossible(() => plan.followIfLink(path)) ?? path));
  if (hiding.length === 0) return;
  const folders = pathList(hiding.map((path) => dirname(path).replace(/\/\.claude$/, "")));
  const hasNestedCommonFiles = tracked.some((path) => path.endsWith(`/${COMMON_FILE}`));
  const where = hasNestedCommonFiles ? `beside each ${COMMON_FILE} that has no ${CLAUDE_FILE}` : "at the root";
  const remedy = `Run \`ln -s ${COMMON_FILE} ${CLAUDE_FILE}\` ${where}, and commit that`;
  const cause = `the ${CLAUDE_FILE} there hides ${COMMON_FILE}`;
  plan.warn(CLAUDE_FILE, `Claude lacks the rules when it starts in ${folders}: ${cause}. ${remedy}`);
}

function warnOfGenerators(plan: Plan, layout: Layout): void {
  for (const [path, wanted] of layout) {
    const file = plan.look(path);
    if (!("block" in wanted) || file.kind !== "file") continue;
    if (!generatedMark(outline(withoutExportBlock(file.text)))) continue;
    plan.warn(path, `${path} says that a tool generates it. Run the export again after that tool`);
  }
}

function warnOfUncommittedText(plan: Plan, layout: Layout): void {
  for (const { path, from } of plan.changes) {
    const getsFirstBlock = from.kind === "file" && from.text !== "" && !exportBlockIn(from.text);
    if (!getsFirstBlock || !("block" in (layout.get(path) ?? {})) || isTracked(plan, path)) continue;
    const remedy = "If it is yours alone, run `export --remove`, have git ignore it, and export again";
    plan.warn(path, `${path} was never committed, and is taken for the team's. ${remedy}`);
  }
}

export function warnOfLimits(plan: Plan, layout: Layout): void {
  warnOfSize(plan, plannedFile(plan, COMMON_FILE).file);
  warnOfOtherFiles(plan, layout);
  warnOfNestedClaudeFiles(plan, layout);
  warnOfGenerators(plan, layout);
  warnOfUncommittedText(plan, layout);
}

/** The exported paths that `git add` would pass over. The wiring of another worktree can hide them too. */
export function ignoredPaths(project: Project): string[] {
  const record = ifPossible(() => readExportRecord(new Plan(project)));
  if (!record) return [];
  const args = ["--literal-pathspecs", "ls-files", "-z", "--others", "--ignored", "--exclude-standard"];
  return nulSeparated(askAbout(project, [...args, "--", RECORD_PATH, ...Object.keys(record.paths)]));
}

/** Names the agents that miss the export in this clone alone, where git has put plain files in place of links. */
export function standInWarnings(project: Project): string[] {
  const links = linksKeptAsFiles(project);
  const misses = (agent: string): string[] => {
    const { files, fallback_files, skills } = descriptionOf(agent).project;
    return links.filter((link) => [...files, ...fallback_files, ...skills].some((path) => isInside(path, link)));
  };
  const affected = Object.keys(AGENTS).filter((agent) => misses(agent).length > 0);
  const readers = readersOfExport(affected, project.dir);
  const lacks = Map.groupBy(affected, (agent) => {
    if (!readers.includes(agent) && misses(agent).some((link) => link.endsWith(".md"))) return "rules";
    return misses(agent).some((link) => !link.endsWith(".md")) ? "skills" : undefined;
  });
  return [...lacks].filter(([what]) => what !== undefined).map(([what, agents]) => {
    const cause = `core.symlinks is false, so git has made plain files of ${
      pathList([...new Set(agents.flatMap(misses))])
    }`;
    return `in this clone, ${
      agents.join(", ")
    } can't load the exported ${what}: ${cause}. Replace those links with files (--real-files does so for ours), or clone with links`;
  });
}
