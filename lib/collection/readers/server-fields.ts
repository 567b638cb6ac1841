// Translates the fields of one client's entry for an MCP server into those of mcp.json. Each field is taken, or named
// as one that stays with its client, or makes the server be skipped.

import { isRecord, type Json, Obstacle, sameJson } from "../../../apply.ts";
import type { Definition } from "../../library/server.ts";
import type { ServerDialect } from "../dialects.ts";

const COMMAND_FIELDS = ["command", "args", "env", "environment", "env_vars", "cwd"];
const URL_FIELDS = ["url", "httpUrl", "serverUrl"];
const REMOTE_FIELDS = [
  ...URL_FIELDS,
  "headers",
  "http_headers",
  "env_http_headers",
  "bearer_token_env_var",
  "bearerTokenEnvVar",
];
const TYPE_FIELDS = ["type", "transport", "transportType"];
const TIMEOUT_FIELDS = [
  "timeout",
  "startup_timeout_sec",
  "startup_timeout_ms",
  "tool_timeout_sec",
  "discoveryTimeoutMs",
  "startupTimeoutMs",
  "toolTimeoutMs",
  "timeoutMs",
];
const ALLOW_LISTS = ["includeTools", "enabled_tools", "enabledTools", "tools"];
const DENY_LISTS = ["excludeTools", "disabled_tools", "disabledTools"];
/** Of a server that is switched on, they say nothing that an agent would miss. */
const REMARKS = ["description", "$comment", "enabled", "disabled"];
/** Fields that say what a client has approved or how it runs the server, and that limit nothing. */
const CLIENT_ONLY_FIELD =
  /^(trust|autoApprove|alwaysAllow|exposure|required|targets|\w*timeout\w*|default_tools_approval_mode)$/i;

const SSE_URL = /\/sse\/?(\?.*)?$/;
/** What Codex does with a call that it need not ask about. Any other mode asks. */
const MODES_THAT_LIMIT_NOTHING = ["approve", "auto"];

export const recordOrEmpty = (value: unknown): Json => isRecord(value) ? value : {};
export const reference = (variable: unknown): string => `\${${variable}}`;

/** Cline's CLI nests the command or the address under `transport`. */
function flattened(entry: Json): Json {
  const { transport, ...rest } = entry;
  return isRecord(transport) ? { ...rest, ...transport } : entry;
}

/** Codex saves "always allow" under `tools`. */
function isSavedApprovals(tools: unknown): boolean {
  const isApproval = (tool: unknown): boolean =>
    MODES_THAT_LIMIT_NOTHING.some((mode) => sameJson(tool, { approval_mode: mode }));
  return isRecord(tools) && Object.values(tools).every(isApproval);
}

function fateOf(field: string, value: unknown, hasCommand: boolean): "taken" | "left" | "lost" {
  const [ownFields, otherKindsFields] = hasCommand ? [COMMAND_FIELDS, REMOTE_FIELDS] : [REMOTE_FIELDS, COMMAND_FIELDS];
  if ([...ownFields, ...TYPE_FIELDS, ...TIMEOUT_FIELDS, ...DENY_LISTS, ...REMARKS].includes(field)) return "taken";
  if (ALLOW_LISTS.includes(field) && Array.isArray(value)) return "taken";
  const saysNothing = [[], {}, null].some((nothing) => sameJson(value, nothing));
  if (saysNothing) return "taken";
  if (field === "tools") return isSavedApprovals(value) ? "left" : "lost";
  if (field === "default_tools_approval_mode" && !MODES_THAT_LIMIT_NOTHING.includes(String(value))) return "lost";
  if (URL_FIELDS.includes(field)) return "lost";
  return otherKindsFields.includes(field) || CLIENT_ONLY_FIELD.test(field) ? "left" : "lost";
}

function fieldsWithFate(entry: Json, fate: ReturnType<typeof fateOf>): string[] {
  return Object.keys(entry).filter((field) => fateOf(field, entry[field], Boolean(entry.command)) === fate);
}

/** The fields that stay with the client. */
export function fieldsLeftBehind(entry: Json): string[] {
  return fieldsWithFate(flattened(entry), "left");
}

function checkImportable(entry: Json): void {
  if (entry.enabled === false || entry.disabled === true || entry.exposure === "hidden") {
    throw new Obstacle("it is switched off");
  }
  const [lost] = fieldsWithFate(entry, "lost");
  if (lost) throw new Obstacle(`its "${lost}" would be lost`);
}

/** Codex lists the variables that it passes on under `env_vars`: by name, or as tables with a name and a source. */
function envOf(entry: Json): Json {
  const env = { ...recordOrEmpty(entry.env ?? entry.environment) };
  for (const item of [entry.env_vars ?? []].flat()) {
    const { name, source = "local" }: Json = isRecord(item) ? item : { name: item };
    if (source !== "local") throw new Obstacle('the source in its "env_vars" would be lost');
    env[String(name)] = reference(name);
  }
  return env;
}

/** Codex and Kimi have fields of their own for the headers that come from variables. */
function headersOf(entry: Json): Json {
  const headers = { ...recordOrEmpty(entry.headers ?? entry.http_headers) };
  for (const [header, variable] of Object.entries(recordOrEmpty(entry.env_http_headers))) {
    headers[header] = reference(variable);
  }
  const bearer = entry.bearer_token_env_var ?? entry.bearerTokenEnvVar;
  if (bearer) headers.Authorization = `Bearer ${reference(bearer)}`;
  return headers;
}

function isSse(entry: Json, dialect: ServerDialect): boolean {
  if (entry.httpUrl) return false;
  const stated = String(TYPE_FIELDS.map((field) => entry[field]).find(Boolean) ?? "remote").toLowerCase();
  if (stated === "sse") return true;
  if (stated.includes("http")) return false;
  if (stated !== "remote") throw new Obstacle("only stdio, http and SSE servers can be shared");
  return dialect.urlIsSse || SSE_URL.test(String(entry.url ?? entry.serverUrl));
}

function connectionOf(entry: Json, dialect: ServerDialect): Json {
  // opencode has the command and its arguments in one list.
  const [command, ...args] = [entry.command ?? [], entry.args ?? []].flat();
  if (entry.command && typeof command !== "string") throw new Obstacle('its "command" must be text');
  if (entry.command) return { command, args, env: envOf(entry), cwd: entry.cwd };
  const url = entry.httpUrl ?? entry.url ?? entry.serverUrl;
  return { type: isSse(entry, dialect) ? "sse" : undefined, url, headers: headersOf(entry) };
}

/** Anything but a number stays as it is, to be refused later. */
function inSeconds(milliseconds: unknown): unknown {
  return typeof milliseconds === "number" ? milliseconds / 1000 : milliseconds;
}

/** Where the size must tell the unit, nobody means under a second, or over a quarter of an hour. */
function timeoutsOf(entry: Json, dialect: ServerDialect): Json {
  const isInSeconds = dialect.timeout === "by its size" ? Number(entry.timeout) < 1000 : dialect.timeout === "seconds";
  const timeout = isInSeconds ? entry.timeout : inSeconds(entry.timeout);
  const startup = entry.startup_timeout_sec ??
    inSeconds(entry.startup_timeout_ms ?? entry.startupTimeoutMs ?? entry.discoveryTimeoutMs);
  return {
    startup_timeout_sec: dialect.timeout === "ms for calls" ? startup : startup ?? timeout,
    tool_timeout_sec: entry.tool_timeout_sec ?? inSeconds(entry.toolTimeoutMs ?? entry.timeoutMs) ?? timeout,
  };
}

/** Copilot's `["*"]` allows every tool, and an empty list allows none. */
function toolListsOf(entry: Json): Json {
  const allowLists = ALLOW_LISTS.map((field) => entry[field]).filter(Array.isArray);
  const [first, ...others] = allowLists.filter((list) => !list.includes("*"));
  const includeTools = first?.filter((tool) => others.every((list) => list.includes(tool)));
  if (includeTools?.length === 0) throw new Obstacle("it allows none of its tools");
  return { includeTools, excludeTools: DENY_LISTS.flatMap((field) => entry[field] ?? []) };
}

function hasContent(value: unknown): boolean {
  return typeof value === "number" || Object.keys(value ?? {}).length > 0;
}

/** The entry in the form of mcp.json. Its types are not checked yet. */
export function commonForm(asWritten: Json, dialect: ServerDialect): Definition {
  const entry = flattened(asWritten);
  checkImportable(entry);
  const fields = { ...connectionOf(entry, dialect), ...timeoutsOf(entry, dialect), ...toolListsOf(entry) };
  return Object.fromEntries(Object.entries(fields).filter(([_field, value]) => hasContent(value)));
}
