// The manual's tables of agents, made from templates/*.yaml. What an agent can take of a server or a subagent is found
// by giving a sample to the code that writes them.

import { dirname, join } from "node:path";
import { Obstacle } from "../apply.ts";
import { readForms } from "../lib/agents/add-ons/add-ons.ts";
import { readHookForms } from "../lib/agents/add-ons/hook-forms.ts";
import { serverEntryFor, type ServerForm } from "../lib/agents/add-ons/server-entry.ts";
import { subagentFileFor, type SubagentForm } from "../lib/agents/add-ons/subagent-copy.ts";
import { descriptions } from "../lib/agents/descriptions.ts";
import { allVariables } from "../lib/agents/folders.ts";
import { CLIS } from "../lib/agents/loading/model.ts";
import { readAgentTable } from "../lib/agents/table.ts";
import type { Definition } from "../lib/library/server.ts";
import type { Subagent } from "../lib/library/subagent-file.ts";
import type { Row } from "../lib/wiring/row.ts";

const SERVER_URL = "https://example.com/mcp";
const SERVER_SAMPLES: Record<string, Definition> = {
  "SSE": { type: "sse", url: SERVER_URL },
  "a list of tools": { command: "server", includeTools: ["read"] },
  "`${NAME}` in `env`": { command: "server", env: { TOKEN: "${TOKEN}" } },
  "`${NAME}` in a URL": { url: SERVER_URL + "/${TEAM}" },
  "`${NAME}` in part of a header": { url: SERVER_URL, headers: { Authorization: "Token ${TOKEN}" } },
  "`${NAME:-default}`": { command: "server", env: { LEVEL: "${LEVEL:-info}" } },
  "`${workspaceFolder}`": { command: "server", args: ["${workspaceFolder}"] },
};
const SUBAGENT_SAMPLE: Subagent = {
  name: "reviewer",
  description: "Reviews a diff.",
  body: "Report each fault.",
  denied: [],
  extras: {},
  layer: "",
  path: "",
};

const code = (text: string): string => `\`${text}\``;
const yesOrNo = (holds: boolean): string => holds ? "yes" : "no";
const firstOf = (paths: string | string[]): string => [paths].flat()[0];

/** A path of the templates as it is where no variable is set, with `*` for each placeholder. */
function shown(path: string): string {
  const variable = allVariables().find(({ name }) => path.startsWith(`$${name}/`));
  const usual = variable ? path.replace(`$${variable.name}`, join("~", variable.usual)) : path.replace("$HOME", "~");
  return code(usual.replace(/\{[\w.]+\}/g, "*"));
}

function isRefused(write: () => unknown): boolean {
  try {
    write();
    return false;
  } catch (error) {
    if (error instanceof Obstacle) return true;
    throw error;
  }
}

export function agentsTable(checkout: string): string[][] {
  const { servers, subagents } = readForms(checkout);
  const hooks = readHookForms(checkout);
  const rows = descriptions().map(({ name, alias, variable }) => [
    alias ? `${code(name)} or ${code(alias)}` : code(name),
    yesOrNo(name in CLIS),
    hooks[name]?.not_run ? "yes, not run" : yesOrNo(name in hooks),
    ...[servers, subagents].map((byAgent) => yesOrNo(name in byAgent)),
    variable ? code(variable.name) : "",
  ]);
  return [["Agent", "Tested", "Guard and hooks", "MCP servers", "Subagents", "Its folder is moved by"], ...rows];
}

function placeOfRules(rows: Row[]): string {
  const withRules = rows.filter((row) => /\{(source|source\.path|always|text)\}/.test(JSON.stringify(row)));
  const row = withRules.find(({ link }) => link) ?? withRules[0];
  if (!row) return "none";
  const path = shown(firstOf(row.path));
  if (row.link) return `linked: ${path}`;
  return JSON.stringify(row).includes("{text}") ? `copied: ${path}` : `named: ${path}`;
}

function placeOfSkills(rows: Row[]): string {
  const row = rows.find(({ path }) => /\{(workflow|shared_workflow|skill)\}/.test(firstOf(path)));
  if (!row) return "none";
  const path = firstOf(row.path);
  return row.link ? shown(dirname(path)) : `copied: ${shown(dirname(dirname(path)))}`;
}

export function agentFilesTable(checkout: string): string[][] {
  const rows = Object.entries(readAgentTable(checkout).agents).map(([name, { user = [], wiring }]) => [
    code(name),
    placeOfRules(user),
    placeOfRules(wiring),
    placeOfSkills(user),
    placeOfSkills(wiring),
  ]);
  return [["Agent", "Rules with `--global`", "Rules without", "Skills with `--global`", "Skills without"], ...rows];
}

function timeoutsOf({ options = {}, usual_timeout }: ServerForm): string {
  if (usual_timeout) return `one, usually ${usual_timeout} s`;
  const has = (placeholder: string): boolean => Object.values(options).some((value) => value.startsWith(placeholder));
  if (has("{startup_")) return "both";
  return has("{tool_") ? "calls" : "none";
}

export function serversTable(checkout: string): string[][] {
  const rows = Object.entries(readForms(checkout).servers).map(([name, form]) => {
    const refused = Object.entries(SERVER_SAMPLES).filter(([, sample]) =>
      isRefused(() => serverEntryFor(sample, form))
    );
    return [
      code(name),
      shown(firstOf(form.path)),
      form.in_project?.path ? shown(firstOf(form.in_project.path)) : "none",
      timeoutsOf(form),
      refused.map(([feature]) => feature).join(", "),
    ];
  });
  return [["Agent", "File", "For a profile", "Timeouts", "Skips a server with"], ...rows];
}

function outcomeOf(limit: Partial<Subagent>, form: SubagentForm): string {
  if (isRefused(() => subagentFileFor({ ...SUBAGENT_SAMPLE, ...limit }, form, []))) return "skipped";
  return form.read_only ? "if read-only" : "yes";
}

export function subagentsTable(checkout: string): string[][] {
  const rows = Object.entries(readForms(checkout).subagents).map(([name, form]) => [
    code(name),
    shown(form.folder),
    form.in_project?.folder ? shown(form.in_project.folder) : "none",
    outcomeOf({ tools: ["Read"] }, form),
    outcomeOf({ denied: ["Edit", "Write"] }, form),
  ]);
  return [["Agent", "Folder", "For a profile", "With `tools`", "With `disallowedTools` alone"], ...rows];
}
