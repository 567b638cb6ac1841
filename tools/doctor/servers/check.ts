// Runs the rules for the MCP servers and subagents that the library shares. No server is started.

import { join, normalize } from "node:path";
import { Obstacle } from "../../../apply.ts";
import { allDefined } from "../../../lib/agents/add-ons/add-ons.ts";
import type { AgentSetup } from "../../../lib/agents/setup.ts";
import { BadFile } from "../../../lib/library/bad-file.ts";
import { inCommonSpelling, PROJECT_VARIABLES } from "../../../lib/library/server-spelling.ts";
import { allReferences, type Definition, referencesIn, type Server } from "../../../lib/library/server.ts";
import { isExecutable } from "../../../lib/system/files.ts";
import { type Fault, type Finding, findingOf } from "../shared/finding.ts";

/** A relative path counts from wherever the agent starts, and a variable may be set there, so neither is judged. */
function isUninstalled(command: string): boolean {
  if (referencesIn(command).length > 0) return false;
  if (command.startsWith("/")) return !isExecutable(normalize(command));
  if (command.includes("/")) return false;
  const folders = Deno.env.get("PATH")?.split(":").filter(Boolean) ?? [];
  return !folders.some((folder) => isExecutable(join(folder, command)));
}

/** The variables that the server needs, having no default for them, and that are not set. */
function unsetVariables(definition: Definition): string[] {
  const withoutDefault = allReferences(definition).filter(({ fallback }) => fallback === undefined);
  const names = new Set(withoutDefault.map(({ name }) => name));
  return [...names].filter((name) => !PROJECT_VARIABLES.includes(name) && !Deno.env.get(name));
}

/** Undefined for a server that no agent can be given. The set-up and `context` say why. */
function definitionAsRun({ definition }: Server): Definition | undefined {
  try {
    return inCommonSpelling(definition);
  } catch (error) {
    if (error instanceof Obstacle) return undefined;
    throw error;
  }
}

function serverFaults(server: Server): Fault[] {
  const { name, path, line } = server;
  const definition = definitionAsRun(server);
  if (!definition) return [];
  const { command } = definition;
  const faults: Fault[] = [];
  if (command && isUninstalled(command)) {
    faults.push({
      rule: "server-command-missing",
      file: path,
      line,
      message: `the server ${name} runs ${command}, which is not installed`,
      remedy: `Install it, or add ${name} to disable.`,
    });
  }
  for (const variable of unsetVariables(definition)) {
    faults.push({
      rule: "server-variable-unset",
      file: path,
      line,
      message: `the server ${name} needs ${variable}, which is not set`,
      remedy: "Export it where your agents start.",
    });
  }
  return faults;
}

export function checkServersAndSubagents(setup: AgentSetup | undefined): Finding[] {
  if (!setup) return [];
  try {
    // This reads the subagents too, and throws on a fault in any of the files.
    const { servers } = allDefined(setup.addOns());
    // Commands and variables belong to a machine, so they are checked only where the library is the global one.
    if (!setup.atUserLevel) return [];
    return servers.flatMap(serverFaults).map(findingOf);
  } catch (error) {
    if (!(error instanceof BadFile)) throw error;
    const { path, line, problem } = error;
    const remedy = "Until then, the set-up does not run.";
    return [findingOf({ rule: "shared-file-invalid", file: path, line, message: problem, remedy })];
  }
}
