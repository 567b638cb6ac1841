// Puts our lines into one git hook of the library, and takes them out again. The rest of the file is the user's.

import { join } from "node:path";
import { ABSENT, NAME, Obstacle, type Plan, type Project, textAt, type TextFile, textFile } from "../../apply.ts";
import { shellWord } from "../../lib/formats/shell.ts";
import { launcherOf } from "../../lib/library/layers.ts";
import { isExecutable, permissionsOf, textIfReadable } from "../../lib/system/files.ts";

const OUR_LINES = /^# ai-superpower begin\n[^]*?^# ai-superpower end\n/m;
/** The start of a hook that we made, and so may delete. */
const OUR_SHEBANG = "#!/bin/sh\n# Made by ai-superpower. Your own commands can go at the end.\n";
const SHELL_SHEBANG = /^#!.*\b(sh|bash|dash|zsh)\b[^\r\n]*\n/;
const OWNER_EXECUTES = 0o100;

/** The user has had a hook of their own run the refresh. */
const RUNS_REFRESH = /ai-superpower.* refresh/;

/** A comment, or a command that only prints, up to its end. */
const ONLY_WORDS = /(?<=^|\s)#.*|\b(?:echo|printf)\b(?:"(?:\\.|[^"\\])*"|'[^']*'|>&|[^\n;|&"'])*/g;
/** The repo's own hooks folder, by its usual path or by asking git. */
const NAMES_OWN_HOOKS = /\.git\/hooks|git-(common-)?dir[^]*hooks|GIT_DIR[^]*hooks/;

/** Whether a hook of the user's runs the refresh, or passes on to the repo's own hooks. To mention them is not enough. */
export function leadsToRefresh(path: string): boolean {
  if (!isExecutable(path)) return false;
  const commands = (textIfReadable(path) ?? "").replace(ONLY_WORDS, "");
  return RUNS_REFRESH.test(commands) || NAMES_OWN_HOOKS.test(commands);
}

/** Whether the library's hooks were written while it lay at `place`. */
export function hooksNameLibraryAt(checkout: Project, place: string): boolean {
  const hook = textIfReadable(join(checkout.commonDir, "hooks/post-commit")) ?? "";
  return hook.includes(refreshCommand(place));
}

export const refreshCommand = (library: string): string => `${launcherOf(library)} refresh`;

/**
 * They leave the hook's input to the user's own commands, and never fail. A pull can't rewrite the hook that it runs, so
 * any change to this text would leave `--check` failing after an upgrade.
 */
function ourLines(library: string, condition: string): string {
  const complaint = shellWord(`${NAME}: your agents' wiring was not refreshed. Run the set-up again.`);
  return [
    "# ai-superpower begin",
    `if ${condition}; then`,
    `  ${refreshCommand(library)} </dev/null || echo ${complaint} >&2`,
    "fi",
    "# ai-superpower end\n",
  ].join("\n");
}

const isShellScript = (path: string, file: TextFile): boolean =>
  SHELL_SHEBANG.test(file.text) && (permissionsOf(path) & OWNER_EXECUTES) !== 0;

/** Our lines go first in a shell script of the user's, which may end in `exit` or `exec`. */
export function addHook(plan: Plan, path: string, condition: string): void {
  const library = plan.project.path;
  const lines = ourLines(library, condition);
  const message = "added git hooks that update your agents after a pull";
  const now = plan.look(path);
  if (now.kind === "absent") {
    plan.put(path, { ...textFile(OUR_SHEBANG + lines), mode: 0o755 }, message);
  } else if (now.kind === "file" && OUR_LINES.test(now.text)) {
    plan.put(path, { ...now, text: now.text.replace(OUR_LINES, () => lines) }, message);
  } else if (now.kind === "file" && isShellScript(path, now)) {
    plan.put(path, { ...now, text: now.text.replace(SHELL_SHEBANG, (shebang) => shebang + lines) }, message);
  } else if (!RUNS_REFRESH.test((textAt(path) ?? "").replace(ONLY_WORDS, ""))) {
    throw new Obstacle(`${path} is not an executable shell script. Have it run ${refreshCommand(library)}`);
  }
}

export function removeHook(plan: Plan, path: string): void {
  const now = plan.look(path);
  if (now.kind !== "file" || !OUR_LINES.test(now.text)) return;
  const text = now.text.replace(OUR_LINES, "");
  plan.put(path, text === OUR_SHEBANG ? ABSENT : { ...now, text }, "removed our git hooks");
}
