// Reads the files in which Claude Code finds limits on an MCP server: the user's, a project's and an administrator's.

import { dirname, join } from "node:path";
import { ifAllowed, isRecord, type Json, Obstacle } from "../../../apply.ts";
import { valueAt } from "../../formats/data.ts";
import { parseJsonc } from "../../formats/jsonc.ts";
import { checkoutAt } from "../../git/checkout.ts";
import { namesIn } from "../../library/layers.ts";
import { statIfAllowed } from "../../system/files.ts";
import { ancestors } from "../../system/paths.ts";
import { inHome } from "../folders.ts";
import { readSettingsFile } from "../settings-file.ts";

export type Settings = { path: string; data: Json };

const USERS_SETTINGS = "$CLAUDE_CONFIG_DIR/settings.json";
/** From the lowest rank to the highest. */
export const PROJECTS_SETTINGS = [".claude/settings.json", ".claude/settings.local.json"];
/** Claude uses the first of these that exists. It holds, for each project, the servers that /mcp has disabled. */
const STATE_FILES = ["$CLAUDE_CONFIG_DIR/.claude.json", "$HOME/.claude.json"];
const MANAGED_FOLDER = Deno.build.os === "darwin" ? "/Library/Application Support/ClaudeCode" : "/etc/claude-code";

/** Undefined if there is no such file. */
function readSettings(path: string): Settings | undefined {
  const info = statIfAllowed(path);
  if (!info?.isFile) return undefined;
  const file = ifAllowed(() => readSettingsFile(path));
  if (!file) throw new Obstacle(`${path} can't be read, so its rules can't be checked. Make it readable`);
  const data = parseJsonc(file.text);
  if (!data) throw new Obstacle(`${path} is not a JSON object, so its rules can't be checked. Correct it`);
  return { path, data };
}

function readAll(paths: string[]): Settings[] {
  return paths.map(readSettings).filter((settings) => settings !== undefined);
}

/** The folder that Claude was started in, the root of its checkout, and for a worktree the main checkout. */
function projectFolders(start: string): string[] {
  for (const folder of ancestors(start)) {
    const checkout = checkoutAt(folder);
    if (!checkout) continue;
    const isWorktree = checkout.commonDir !== checkout.gitDir;
    const mainCheckout = isWorktree ? dirname(checkout.commonDir) : folder;
    return [...new Set([start, folder, mainCheckout])];
  }
  return [start];
}

function managedPaths(): string[] {
  const dropIns = join(MANAGED_FOLDER, "managed-settings.d");
  const names = namesIn(dropIns).filter((name) => name.endsWith(".json"));
  return [join(MANAGED_FOLDER, "managed-settings.json"), ...names.map((name) => join(dropIns, name))];
}

/** What Claude's state holds for each of the folders. */
function statesOf(folders: string[], home: string): Settings[] {
  const [state] = readAll(STATE_FILES.map((path) => inHome(path, home)));
  if (!state) return [];
  const ofFolders = folders.map((folder) => valueAt(state.data, ["projects", folder]));
  return ofFolders.filter(isRecord).map((data) => ({ path: state.path, data }));
}

/** The settings that hold in every project. */
export function settingsEverywhere(home: string): Settings[] {
  return readAll([inHome(USERS_SETTINGS, home), ...managedPaths()]);
}

/** All the settings that hold when Claude is started in the folder `start`. */
export function settingsIn(start: string, home: string): Settings[] {
  const folders = projectFolders(start);
  const projectsPaths = folders.flatMap((folder) => PROJECTS_SETTINGS.map((name) => join(folder, name)));
  return [...settingsEverywhere(home), ...readAll(projectsPaths), ...statesOf(folders, home)];
}
