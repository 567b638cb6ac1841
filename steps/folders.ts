// The variables that move an agent's folder. A path in the agent table may begin with one, as in $CODEX_HOME/x.

import { envValue, Failure, isExpected, join, resolve, textAt } from "../apply.ts";

/** Each with the folder that it stands for when it is not set, from the home folder. */
const USUAL_FOLDERS = {
  CLAUDE_CONFIG_DIR: ".claude",
  CLINE_DIR: ".cline",
  CODEX_HOME: ".codex",
  COPILOT_HOME: ".copilot",
  GEMINI_CLI_HOME: ".",
  PI_CODING_AGENT_DIR: ".pi/agent",
  QWEN_HOME: ".qwen",
  XDG_CONFIG_HOME: ".config",
  XDG_STATE_HOME: ".local/state",
};
export type FolderVariable = keyof typeof USUAL_FOLDERS;
export const FOLDER_VARIABLES = Object.keys(USUAL_FOLDERS) as FolderVariable[];

/** A relative value would name another folder wherever the agent starts, so it counts as none. */
export function folderOf(variable: FolderVariable, home: string): string {
  const value = envValue(variable)?.replace(/^~(?=\/|$)/, () => home);
  return value?.startsWith("/") ? join(value) : join(home, USUAL_FOLDERS[variable]);
}

/** The absolute form of a path that begins with such a variable or with $HOME, or that counts from the home folder. */
export function inHome(path: string, home: string): string {
  const [, variable, rest] = path.match(/^\$(\w+)\/?(.*)/s) ?? [];
  if (!variable || variable === "HOME") return resolve(home, rest ?? path);
  if (Object.hasOwn(USUAL_FOLDERS, variable)) return join(folderOf(variable as FolderVariable, home), rest);
  throw new Failure(`templates/agents.yaml names $${variable}. It may name ${FOLDER_VARIABLES.join(", ")}.`, 2);
}

/** For a file that counts as missing where it can't be read, as a client's settings do for that client. */
export function textIfReadable(path: string): string | undefined {
  try {
    return textAt(path);
  } catch (error) {
    if (isExpected(error)) return undefined;
    throw error;
  }
}
