// The loading model of Copilot CLI: which instruction files it loads, and in which order. A note says where VS Code differs.

import { basename, dirname, join } from "node:path";
import { descriptionOf } from "../descriptions.ts";
import { copilotImports } from "./imports.ts";
import type { ImportRules, LoadingModel, RuleStyle, Session } from "./session.ts";

export const COPILOT_RULES: RuleStyle = {
  name: /\.instructions\.md$/,
  field: "applyTo",
  style: "name",
  everything: ["**", "**/*", "*"],
};

/** A Markdown file whose name does not begin with a dot. */
const VISIBLE_MARKDOWN = /\/[^./][^/]*\.md$/;
/** How Copilot reads Claude's rules. */
const BORROWED_RULES: RuleStyle = { ...COPILOT_RULES, name: VISIBLE_MARKDOWN, otherField: "paths" };

const IMPORTS: ImportRules = {
  find: copilotImports,
  maxDepth: 8,
  refusal: "it lies outside the project",
  resolvesLinks: true,
  repeats: "in another file",
};

/** Copilot follows no import in Gemini's file. */
function loadFile(session: Session, path: string, within: string): void {
  const isGeminiFile = descriptionOf("gemini").project.files.includes(basename(path));
  session.load(path, "text", isGeminiFile ? undefined : { ...IMPORTS, within });
}

function loadFilesIn(session: Session, folders: string[], names: string[]): void {
  for (const path of session.present(folders, names)) loadFile(session, path, session.place.root);
}

/** The user's rules, and then those in each of the folders. */
function loadRules(session: Session, folders: string[]): void {
  const { root } = session.place;
  const { rules, borrowed_rules } = session.description.project;
  for (const path of session.userPaths("rules")) session.loadRules(path, root, COPILOT_RULES);
  for (const folder of folders) {
    for (const name of rules) session.loadRules(join(folder, name), root, COPILOT_RULES);
    for (const name of borrowed_rules) session.loadRules(join(folder, name), root, BORROWED_RULES);
  }
}

const RULE_FOLDERS_SETTING = "chat.instructionsFilesLocations";
const VS_CODE_SETTINGS = [
  "$XDG_CONFIG_HOME/Code/User/settings.json",
  "$HOME/Library/Application Support/Code/User/settings.json",
];
/** Each of Claude's rule folders as that setting names it, with what our rules are called there. */
const OURS_FOR_CLAUDE = { "~/.claude/rules": "ai-superpower", ".claude/rules": "ai-superpower-always.md" };

/** By its source, VS Code takes no `applyTo` in Claude's folders, and reads the user's too. */
function noteTwiceInVsCode(session: Session): void {
  const { disk, home, root } = session.place;
  if (!session.entries.some(({ path, skipped }) => !skipped && basename(path).startsWith("ai-superpower"))) return;
  const settings = [join(root, ".vscode/settings.json"), ...VS_CODE_SETTINGS.map((path) => session.inHome(path))];
  const folders = Object.entries(OURS_FOR_CLAUDE).filter(([folder, name]) => {
    const values = settings.map((path) => disk.setting(path, RULE_FOLDERS_SETTING, folder));
    const isRead = values.find((value) => value !== undefined) !== false;
    return isRead && disk.stat(folder.startsWith("~") ? join(home, folder.slice(1), name) : join(root, folder, name));
  }).map(([folder]) => `"${folder}"`).join(" and ");
  if (!folders) return;
  session.notes.push(
    `in VS Code it gets the rules twice, since it loads Claude's too. Set ${folders} to false in ${RULE_FOLDERS_SETTING}`,
  );
}

function load(session: Session): void {
  const { root } = session.place;
  const { files, borrowed_files } = session.description.project;
  // The root comes first, and then the folders from the start upward.
  const belowRoot = session.folders(root).slice(1);
  const folders = [root, ...belowRoot.toReversed()];
  // It looks into another agent's folder, as for .claude/CLAUDE.md, only on the way to a file.
  const borrowedAtStart = borrowed_files.filter((name) => !name.includes("/"));

  for (const path of session.userPaths("files")) loadFile(session, path, dirname(path));
  loadFilesIn(session, folders, files);
  loadFilesIn(session, folders, borrowedAtStart);
  loadRules(session, folders);

  session.turnToFile();
  const nested = session.foldersToFile().toReversed();
  loadRules(session, folders);
  loadFilesIn(session, nested, [...files, ...borrowed_files]);
  loadRules(session, nested);
  noteTwiceInVsCode(session);
}

export const copilot: LoadingModel = { load, ruleStyle: COPILOT_RULES };
