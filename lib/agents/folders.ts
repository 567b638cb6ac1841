// Paths in the home folder that an environment variable can move, written in the templates as in $CODEX_HOME/x.

import { join, resolve } from "node:path";
import { Failure } from "../../apply.ts";
import { folderFromVariable } from "../system/variables.ts";
import { descriptions, type FolderVariable } from "./descriptions.ts";

/** The variables that belong to no single agent. */
const XDG_VARIABLES: FolderVariable[] = [
  { name: "XDG_CONFIG_HOME", usual: ".config" },
  { name: "XDG_STATE_HOME", usual: ".local/state" },
];

/** `$NAME`, alone or with a path after it. */
const BEGINS_WITH_VARIABLE = /^\$(?<variable>\w+)\/?(?<rest>.*)/s;

export function allVariables(): FolderVariable[] {
  const ofAgents = descriptions().map(({ variable }) => variable).filter((variable) => variable !== undefined);
  return [...ofAgents, ...XDG_VARIABLES];
}

/** The name of each such variable. They are sorted, because refresh.json stores them in this order. */
export function folderVariables(): string[] {
  const names = new Set(allVariables().map(({ name }) => name));
  return [...names].sort();
}

/** The folder that a variable names, or its usual one. */
export function folderOf(variable: string, home: string): string {
  const known = allVariables().find(({ name }) => name === variable);
  if (!known) {
    throw new Failure(`templates/agents.yaml names $${variable}. It may name ${folderVariables().join(", ")}.`, 2);
  }
  return folderFromVariable(variable, known.usual, home);
}

/** The absolute form of a path that begins with such a variable or with $HOME, or that counts from the home folder. */
export function inHome(path: string, home: string): string {
  const parts = path.match(BEGINS_WITH_VARIABLE)?.groups;
  if (!parts) return resolve(home, path);
  if (parts.variable === "HOME") return resolve(home, parts.rest);
  return join(folderOf(parts.variable, home), parts.rest);
}
