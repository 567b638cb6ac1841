// Starts the user's editor.

import { askGit, envValue, isOsError } from "../../apply.ts";

/** The shell's statuses for a program that it can't run, and for one that it can't find. */
const NOT_STARTED = [126, 127];

/** Git knows the system's usual editor. Without a terminal, only one that the user has named is started. */
function editorCommand(): string | undefined {
  const named = envValue("VISUAL") || envValue("EDITOR");
  return named || (Deno.stdin.isTerminal() ? askGit("/", ["var", "GIT_EDITOR"]) : undefined);
}

/** Waits until the editor ends. False if none could be started. The variable may hold options, so a shell reads it. */
export function openInEditor(path: string): boolean {
  const editor = editorCommand();
  if (!editor) return false;
  try {
    const args = ["-c", `${editor} "$@"`, "editor", path];
    const { code } = new Deno.Command("/bin/sh", { args, stdin: "inherit", stdout: "inherit", stderr: "inherit" })
      .outputSync();
    return !NOT_STARTED.includes(code);
  } catch (error) {
    if (isOsError(error) || error instanceof Deno.errors.NotCapable) return false;
    throw error;
  }
}
