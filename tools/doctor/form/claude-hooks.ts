// Finds hooks in Claude's settings whose script can't be started.

import { relative } from "node:path";
import { isInside, isRecord, type Json } from "../../../apply.ts";
import { lineAt } from "../../../lib/formats/data.ts";
import type { Checkup } from "../shared/checkup.ts";
import type { NamedSource } from "../shared/instructions.ts";
import { asList } from "../shared/lists.ts";
import { hasUnquotedProjectDir, scriptsStartedBy } from "./hook-command.ts";

/** What is installed, built or linked on each machine. */
const IN_BUILT_FOLDER = /(^|\/)(node_modules|dist|build|\.venv|\.ai)\//;

/** The settings hold a list of groups for each event, and each group holds a list of hooks. */
function hooksIn(byEvent: unknown): Json[] {
  if (!isRecord(byEvent)) return [];
  const groups = Object.values(byEvent).flat().filter(isRecord);
  return groups.flatMap((group) => asList(group.hooks)).filter(isRecord);
}

/** A team's hook may name what each member installs, builds or checks out. */
function mayBeMadeLater(checkup: Checkup, script: string, settingsName: string): boolean {
  const { dir } = checkup.project;
  if (checkup.tree.notCheckedOut.has(relative(dir, script))) return true;
  if (isInside(dir, script)) return IN_BUILT_FOLDER.test(relative(dir, script));
  const isPersonal = settingsName.includes(".local.");
  return !isPersonal;
}

export function checkClaudeHooks(checkup: Checkup, settings: NamedSource, byEvent: unknown): void {
  const projectPathHasSpace = /\s/.test(checkup.project.dir);
  for (const { command, args } of hooksIn(byEvent)) {
    if (typeof command !== "string") continue;
    const line = lineAt(settings.text, settings.text.indexOf(JSON.stringify(command)));
    const fault = { rule: "hook-script-missing", file: settings.name, line } as const;
    const isReadByShell = !args;
    if (isReadByShell && projectPathHasSpace && hasUnquotedProjectDir(command)) {
      checkup.report({
        ...fault,
        message: "$CLAUDE_PROJECT_DIR has no quotes, so the shell splits this project's path at its space",
        remedy: 'Write "$CLAUDE_PROJECT_DIR", with the quotes.',
      });
    }
    const missing = scriptsStartedBy(command, checkup.place).find((path) => !checkup.disk.stat(path));
    if (missing && !mayBeMadeLater(checkup, missing, settings.name)) {
      checkup.report({
        ...fault,
        message: `the hook runs ${checkup.show(missing)}, which does not exist`,
        remedy: "Restore the script, or delete the hook.",
      });
    }
  }
}
