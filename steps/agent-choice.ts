// Which agents are wired: those that the user names, or those that the machine and the project show.

import { isAbsolute, join } from "node:path";
import { Failure, homeFolder, isOsError, type Plan } from "../apply.ts";
import type { Agent, AgentTable } from "./agent-table.ts";

/** A folder on PATH may be anything, and closed to us. */
function statIfAllowed(path: string): Deno.FileInfo | undefined {
  try {
    return Deno.statSync(path);
  } catch (error) {
    if (isOsError(error)) return undefined;
    throw error;
  }
}

function isOnMachine(agent: Agent): boolean {
  const home = homeFolder();
  if (home && agent.home.some((name) => statIfAllowed(join(home, name))?.isDirectory)) return true;
  const folders = (Deno.env.get("PATH") ?? "").split(":").filter(isAbsolute);
  const isExecutable = (info: Deno.FileInfo | undefined): boolean => Boolean(info?.isFile && info.mode! & 0o111);
  return agent.commands.some((command) => folders.some((folder) => isExecutable(statIfAllowed(join(folder, command)))));
}

/** `origin` says where the choice was made, for an error. */
export function agentChooser(table: AgentTable, choice: string[], origin: string): (plan: Plan) => string[] {
  const all = Object.keys(table.agents);
  const names = choice.map((name) => name.trim().toLowerCase());
  const word = names.join();
  if (word === "none" || word === "all") return () => word === "all" ? all : [];
  if (word === "auto") {
    const installed = all.filter((name) => isOnMachine(table.agents[name]));
    return (plan) =>
      all.filter((name) => installed.includes(name) || table.agents[name].project.some((path) => plan.has(path)));
  }
  const unknown = names.find((name) => !all.includes(name));
  if (unknown === undefined) return () => all.filter((name) => names.includes(name));
  throw new Failure(
    `${origin}: unknown agent "${unknown}". Use auto, all or none alone, or any of ${all.join(", ")}.`,
    2,
  );
}
