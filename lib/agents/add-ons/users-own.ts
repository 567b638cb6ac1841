// Finds the MCP servers and subagents that the user has given a client themselves. The library's add-ons yield to
// these, and `import` offers to take them in.

import { basename, dirname, join } from "node:path";
import { ifAllowed, isRecord, type Json, realPath, resolveLinks, textAt, textFile, withLf } from "../../../apply.ts";
import { valueAt } from "../../formats/data.ts";
import { readFrontMatter, stringsIn } from "../../formats/front-matter.ts";
import { parseJsonc } from "../../formats/jsonc.ts";
import { parseToml } from "../../formats/toml.ts";
import { filesInAgentsFolder } from "../../library/subagent-folder.ts";
import { ifPossible, statIfAllowed, textIfReadable } from "../../system/files.ts";
import { type Manifest, valuesIn } from "../../wiring/manifest.ts";
import { holdsEntry } from "../../wiring/settings-values.ts";
import { isWiring } from "../../wiring/unwire.ts";
import { inHome } from "../folders.ts";
import { readSettingsFile } from "../settings-file.ts";
import type { ServerForm } from "./server-entry.ts";
import type { SubagentForm } from "./subagent-copy.ts";

export type UsersServer = { name: string; path: string; entry: Json; isSwitchedOff?: boolean };
export type UsersSubagent = { name: string; path: string; text: string };

function isToml(path: string): boolean {
  return path.endsWith(".toml");
}

/** A file that its client can't read either is empty. An Obstacle names one that is too large for us. */
function settingsAt(path: string): Json {
  const file = statIfAllowed(path)?.isFile ? ifAllowed(() => readSettingsFile(path)) : undefined;
  const text = withLf(file?.text ?? "");
  return (isToml(path) ? parseToml(text) : parseJsonc(text)) ?? {};
}

/** The existing files in which the client looks for servers. */
export function serverFiles(form: ServerForm, home: string): string[] {
  const files: string[] = [];
  for (const place of [...stringsIn(form.path), ...form.theirs ?? []]) {
    // Of a list of alternatives, the client reads the first that exists.
    const alternatives = stringsIn(place).map((path) => inHome(path, home));
    const existing = alternatives.find((path) => realPath(path) !== undefined);
    if (existing) files.push(existing);
  }
  return files;
}

/** Some clients switch a server off outside its entry: in `settings`, or in a file beside that at `path`. */
export function isSwitchedOffBeside(name: string, path: string, settings: Json): boolean {
  const beside = (file: string): Json => settingsAt(join(dirname(path), file));
  if (/\.(claude|mcp)\.json$/.test(path)) {
    const files = [".claude/settings.json", ".claude/settings.local.json", "settings.json"].map(beside);
    const denied = files.flatMap((file) => file.deniedMcpServers).map((entry) => valueAt(entry, ["serverName"]));
    const declined = path.endsWith(".mcp.json") ? files.flatMap((file) => file.disabledMcpjsonServers) : [];
    return [...denied, ...declined].includes(name);
  }
  // opencode can switch off all the tools of a server.
  if ([`${name}*`, `${name}_*`].some((tools) => valueAt(settings, ["tools", tools]) === false)) return true;
  const allowed = valueAt(settings, ["mcp", "allowed"]);
  if (stringsIn(allowed).length > 0 && !stringsIn(allowed).includes(name)) return true;
  if (stringsIn(valueAt(settings, ["mcp", "excluded"])).includes(name)) return true;
  if (basename(path) === "mcp-config.json") return stringsIn(beside("settings.json").disabledMcpServers).includes(name);
  return valueAt(beside("mcp-server-enablement.json"), [name.toLowerCase(), "enabled"]) === false;
}

/** `manifest` tells the entries that are ours. */
export function usersServersIn(path: string, settings: Json, form: ServerForm, manifest: Manifest): UsersServer[] {
  const table = settings[form.key];
  if (!isRecord(table)) return [];
  const ourValues = valuesIn(manifest, resolveLinks(path));
  const servers: UsersServer[] = [];
  for (const [name, entry] of Object.entries(table)) {
    if (!isRecord(entry)) continue;
    const isOurs = ourValues.some((value) => value.key.at(-1) === name && holdsEntry(entry, value));
    if (!isOurs) servers.push({ name, path, entry, isSwitchedOff: isSwitchedOffBeside(name, path, settings) });
  }
  return servers;
}

export function usersServers(form: ServerForm, home: string, manifest: Manifest): UsersServer[] {
  return serverFiles(form, home).flatMap((path) => usersServersIn(path, settingsAt(path), form, manifest));
}

/** A client goes by the name inside the file, and by the file's name if there is none. */
function subagentName(path: string, text: string): string {
  const fields = isToml(path) ? parseToml(text) : readFrontMatter(text).fields;
  if (typeof fields?.name === "string") return fields.name;
  const [beforeFirstDot] = basename(path).split(".");
  return beforeFirstDot;
}

/** Undefined for an empty file, and for a copy of ours. It throws for one that can't be read. */
export function usersSubagent(path: string): UsersSubagent | undefined {
  const text = textAt(path) ?? "";
  if (text === "" || isWiring(textFile(text))) return undefined;
  return { name: subagentName(path, text), path, text };
}

export function hasDescription(path: string): boolean {
  const text = withLf(textIfReadable(path) ?? "");
  const fields = isToml(path) ? parseToml(text) : readFrontMatter(text).fields;
  return fields?.description !== undefined;
}

/** The files in a folder of subagents and below it. In a subfolder, one with no description is only a note. */
export function subagentFiles(folder: string): string[] {
  const files = filesInAgentsFolder(folder).filter((file) => file.endsWith(".md") || isToml(file));
  const withoutNotes = files.filter((file) => !file.includes("/") || hasDescription(join(folder, file)));
  return withoutNotes.map((file) => join(folder, file));
}

/** The files that a client takes for subagents at user level. */
export function clientsSubagentFiles(form: SubagentForm, home: string): string[] {
  const folders = [form.folder, ...form.also_reads ?? []];
  const files = folders.flatMap((folder) => subagentFiles(inHome(folder, home)));
  return files.filter((path) => isToml(path) === isToml(form.ending));
}

export function usersSubagents(form: SubagentForm, home: string): UsersSubagent[] {
  return clientsSubagentFiles(form, home).flatMap((path) => ifPossible(() => usersSubagent(path)) ?? []);
}
