// Finds a deny or an ask, of the user's or the team's, that something of ours keeps from holding.

import { isRecord, type Json } from "../../../apply.ts";
import { describeLimit, missedLimitsOnServer, prefixOf } from "../../../lib/agents/add-ons/claude-limits.ts";
import { PROJECTS_SETTINGS, settingsIn } from "../../../lib/agents/add-ons/claude-settings.ts";
import { inHome } from "../../../lib/agents/folders.ts";
import { ifPossible } from "../../../lib/system/files.ts";
import type { Checkup } from "../shared/checkup.ts";

// ── opencode: a table replaces a word ───────────────────────────────────────────────────────────

/** For each permission, a key by which a table is known as one that an earlier release wrote. */
const OUR_KEYS: Record<string, RegExp> = {
  edit: /^\*.*\/(instructions|workflows)\/\*$/,
  external_directory: /^\/.*\/(instructions|workflows)\/\*$/,
  skill: /^codebase-teach$/,
};

/** In the order in which opencode merges them. */
function opencodeFiles(checkup: Checkup): string[] {
  const { home } = checkup.place;
  const usersFolder = inHome("$XDG_CONFIG_HOME/opencode", home);
  const folders = [usersFolder, checkup.project.dir, checkup.absolute(".opencode"), inHome("$HOME/.opencode", home)];
  const files = folders.flatMap((folder) => [`${folder}/opencode.json`, `${folder}/opencode.jsonc`]);
  return [`${usersFolder}/config.json`, ...files];
}

function hidesWord(table: Json, word: unknown): boolean {
  const isLimit = word === "deny" || word === "ask";
  return isLimit && table["*"] !== word && table["*"] !== "deny";
}

function checkOpencodeTables(checkup: Checkup, permission: string): void {
  const settings = opencodeFiles(checkup)
    .map((path) => ({ path, value: checkup.disk.setting(path, "permission", permission) }))
    .filter(({ value }) => value !== undefined);
  const wordIndex = settings.findLastIndex(({ value }) => typeof value === "string");
  if (wordIndex < 0) return;
  const word = settings[wordIndex];
  const tables = settings.slice(wordIndex + 1);
  const merged: Json = Object.assign({}, ...tables.map(({ value }) => value));
  if (!hidesWord(merged, word.value)) return;

  for (const { path, value } of tables) {
    const isOurs = isRecord(value) && Object.keys(value).some((key) => OUR_KEYS[permission].test(key));
    if (!isOurs) continue;
    checkup.report({
      rule: "permission-lost",
      file: checkup.show(path),
      message: `the table permission.${permission} replaces "${word.value}" in ${checkup.show(word.path)}`,
      remedy: `Delete the table, which an earlier set-up wrote, or begin it with "*": "${word.value}".`,
    });
  }
}

// ── Claude: hooks are off, so nothing holds a shared server to its plain name's limits ──────────

/** The project's file that switches Claude's hooks off, if one does. */
function fileWithHooksOff(checkup: Checkup): string | undefined {
  const deciding = PROJECTS_SETTINGS.findLast((file) => checkup.setting(file, "disableAllHooks") !== undefined);
  return deciding && checkup.setting(deciding, "disableAllHooks") === true ? deciding : undefined;
}

function checkClaudeServers(checkup: Checkup): void {
  const setup = checkup.library?.setup;
  const file = fileWithHooksOff(checkup);
  if (!file || !setup?.atUserLevel?.includes("claude")) return;

  // Other rules report a file that can't be read.
  const servers = ifPossible(() => setup.addOns().servers) ?? [];
  const settings = ifPossible(() => settingsIn(checkup.project.dir, checkup.place.home)) ?? [];
  const withoutHooks = settings.map(({ path, data }) => ({ path, data: { ...data, hooks: undefined } }));
  for (const { name } of servers) {
    const [missed] = missedLimitsOnServer(name, withoutHooks);
    if (!missed) continue;
    const limit = describeLimit({ ...missed, path: checkup.show(missed.path) });
    checkup.report({
      rule: "permission-lost",
      file,
      message: `${limit}, and with disableAllHooks that does not hold for the shared server ${name}`,
      remedy: `Name ${missed.renamed} there too, or deny ${prefixOf("shared")}${name} in .claude/settings.local.json.`,
    });
  }
}

export function checkPermissions(checkup: Checkup): void {
  for (const permission of Object.keys(OUR_KEYS)) checkOpencodeTables(checkup, permission);
  checkClaudeServers(checkup);
}
