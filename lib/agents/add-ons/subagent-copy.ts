// Writes a subagent of the library as a file in one client's own form, with its limit on tools translated.
// Where the client can't take the subagent, or would lose its limit, an Obstacle says why.

import { type Json, Obstacle } from "../../../apply.ts";
import { withFingerprint } from "../../formats/fingerprinted-text.ts";
import { tomlOf } from "../../formats/toml.ts";
import { COPY_NOTICE, frontMatterWith } from "../../library/copies.ts";
import type { Subagent } from "../../library/subagent-file.ts";

/** One client of templates/subagents.yaml, which explains each field. */
export type SubagentForm = {
  folder: string;
  also_reads?: string[];
  ending: string;
  body?: string;
  fields?: Json;
  keeps?: string[];
  allow?: string;
  deny?: string;
  deny_each?: string;
  others?: string[];
  read_only?: Json;
  no_limit?: string;
  tools?: Record<string, string[]>;
  aliases?: Record<string, string[]>;
  refused_names?: string;
  shortest_body?: number;
  shared_prefix?: string | string[];
  in_project?: Partial<SubagentForm>;
};

/** A subagent's limit, in the client's names for tools. Without `allowed`, it may use all but the `denied` ones. */
type Limit = { allowed?: string[]; denied: string[] };

/** How Claude's name for a tool of an MCP server begins: mcp__SERVER__TOOL, or mcp__SERVER for all of them. */
const MCP_PREFIX = "mcp__";
/** A comment in YAML and in TOML alike, so no model is sent it. */
const MARKER_LINE = `# ${COPY_NOTICE}\n`;
const EDITING_TOOLS = ["edit", "write", "multiedit", "notebookedit"];

/** Bash for Bash(git diff:*), in lower case. */
function toolOf(nameOrPattern: string): string {
  return nameOrPattern.split("(")[0].toLowerCase();
}

function isToolOfServer(tool: string, server: string): boolean {
  return `${tool}__`.startsWith(`${MCP_PREFIX}${server}__`);
}

/** The client's names for one of Claude's tools, if they are known. `servers` names the servers among the add-ons. */
function translateTool(tool: string, form: SubagentForm, servers: string[]): string[] | undefined {
  if (form.tools) {
    const known = Object.keys(form.tools).find((name) => name.toLowerCase() === tool.toLowerCase());
    return known ? form.tools[known] : undefined;
  }
  const isFromAddOn = servers.some((server) => isToolOfServer(tool, server));
  const prefixes = isFromAddOn ? [form.shared_prefix ?? []].flat() : [];
  return [tool, ...prefixes.map((prefix) => tool.replace(MCP_PREFIX, prefix))];
}

/** A name that the client lacks is left out. */
function translateTools(tools: string[], form: SubagentForm, servers: string[]): string[] {
  const translated = tools.flatMap((tool) => translateTool(tool, form, servers) ?? []);
  return [...new Set(translated)];
}

/** Whether a list of allowed tools shuts out `denied` already, in a client that is given no MCP tool by name. */
function isShutOut(denied: string, allowed: string[] | undefined): boolean {
  if (!allowed) return false;
  if (denied.startsWith(MCP_PREFIX)) return true;
  const tool = toolOf(denied);
  if (tool.includes("*")) return false;
  // Clients have one tool for several of these.
  const isEditing = (name: string): boolean => EDITING_TOOLS.includes(name);
  const isDelegating = (name: string): boolean => name === "task" || name === "agent";
  const overlaps = (name: string): boolean =>
    name === tool || [isEditing, isDelegating].some((isOfKind) => isOfKind(name) && isOfKind(tool));
  return !allowed.some((name) => overlaps(name.toLowerCase()));
}

/** To leave a name out narrows a list of allowed tools, but may widen one of denied tools. */
function checkKeepsDenials({ tools, denied }: Subagent, form: SubagentForm, servers: string[]): void {
  const lost = denied.find((tool) => !translateTool(tool, form, servers) && !isShutOut(tool, tools));
  if (lost) throw new Obstacle(`it has no form of the limit ${lost}`);
}

function translateLimit(subagent: Subagent, form: SubagentForm, servers: string[]): Limit {
  checkKeepsDenials(subagent, form, servers);
  const denied = translateTools(subagent.denied, form, servers);
  if (!subagent.tools) return { denied };
  const allowed = translateTools(subagent.tools, form, servers).filter((tool) => !denied.includes(tool));
  // A client may take an empty list for no limit.
  if (allowed.length === 0) throw new Obstacle("it has none of the tools that are allowed");
  return { allowed, denied };
}

/**
 * For a client that takes `TOOL: deny` for each tool that the subagent may not use. It merges a team's subagent of the
 * same name into ours, and the last rule wins. A key that both have would keep our place, ahead of the team's
 * `"*": allow`, and so lose the team's own denial. So each of ours ends in a star.
 */
function asDenials({ allowed, denied }: Limit, form: SubagentForm): Json {
  const clientsTools = [...Object.values(form.tools!).flat(), ...form.others ?? []];
  const forbidden = allowed ? clientsTools.filter((tool) => !allowed.includes(tool)) : denied;
  return Object.fromEntries(forbidden.map((tool) => [`${tool}*`, "deny"]));
}

/** For a client that takes a list of allowed tools, and perhaps one of denied tools. */
function asLists({ allowed, denied }: Limit, form: SubagentForm): Json {
  if (!allowed && !form.deny) throw new Obstacle("it takes only a list of allowed tools. Name those in `tools`");
  const fields: Json = {};
  if (allowed) fields[form.allow!] = allowed;
  if (form.deny && denied.length > 0) fields[form.deny] = denied;
  return fields;
}

/** Whether a client's switch for "read only" can stand for the limit: no file may be edited, and no denial is lost. */
function fitsReadOnly({ tools, denied }: Subagent): boolean {
  const deniedNames = denied.map((tool) => tool.toLowerCase());
  if (!deniedNames.every((tool) => EDITING_TOOLS.includes(toolOf(tool)))) return false;
  const usable = (tools?.map(toolOf) ?? ["edit", "write"]).filter((tool) => !deniedNames.includes(tool));
  return !usable.some((tool) => EDITING_TOOLS.includes(tool));
}

/** The fields that tell the client which tools the subagent may use. */
function limitFields(subagent: Subagent, form: SubagentForm, servers: string[]): Json {
  const hasLimit = subagent.tools !== undefined || subagent.denied.length > 0;
  if (!hasLimit) return {};
  if (form.read_only && fitsReadOnly(subagent)) return form.read_only;
  if (!form.allow && !form.deny_each) throw new Obstacle(form.no_limit ?? "it can't limit a subagent's tools");
  const limit = translateLimit(subagent, form, servers);
  if (form.deny_each) return { [form.deny_each]: asDenials(limit, form) };
  return asLists(limit, form);
}

/** The text of the client's file. `servers` are the names of the servers among the add-ons. */
export function subagentFileFor(subagent: Subagent, form: SubagentForm, servers: string[]): string {
  const { name, description, body, extras } = subagent;
  if (form.refused_names && new RegExp(form.refused_names).test(name)) throw new Obstacle("it refuses that name");
  if (body.length < (form.shortest_body ?? 0)) throw new Obstacle("it refuses instructions that short");

  const keptExtras = Object.fromEntries(Object.entries(extras).filter(([field]) => form.keeps?.includes(field)));
  const fields = { name, description, ...form.fields, ...keptExtras, ...limitFields(subagent, form, servers) };
  // Only a TOML file has a field for the instructions.
  if (form.body) return withFingerprint(MARKER_LINE + tomlOf({ ...fields, [form.body]: `${body}\n` }));

  const markedFrontMatter = frontMatterWith(fields).replace("---\n", `---\n${MARKER_LINE}`);
  return withFingerprint(`${markedFrontMatter}\n${body}\n`);
}
