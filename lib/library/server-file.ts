// Reads and checks mcp.json, the file in which a layer defines MCP servers for all agents.

import type { Node } from "npm:jsonc-parser@4.0.0-next.2";
import { lineAt } from "../formats/data.ts";
import { isEnabled } from "./items.ts";
import { faultAt, fileOfLayer, parseFile, readObject, type SourceFile } from "./json-tree.ts";
import type { Layer } from "./layers.ts";
import { literalSecrets } from "./server-secrets.ts";
import { type Definition, REFERENCE, type Server, type Texts } from "./server.ts";

export const SERVER_FILE = "mcp.json";
/** What every client takes as a server's name. */
export const SERVER_NAME = /^[A-Za-z0-9][\w-]{0,63}$/;

type ServerType = "stdio" | "http" | "sse";

const TIMEOUTS = ["startup_timeout_sec", "tool_timeout_sec"];
const TOOL_LISTS = ["includeTools", "excludeTools"];
const REMOTE_FIELDS = ["url", "headers", ...TIMEOUTS, ...TOOL_LISTS];
const FIELDS: Record<ServerType, string[]> = {
  stdio: ["command", "args", "env", "cwd", ...TIMEOUTS, ...TOOL_LISTS],
  http: REMOTE_FIELDS,
  sse: REMOTE_FIELDS,
};
/** Clients count milliseconds in 31 bits. */
const LONGEST_TIMEOUT = 2_000_000;
/** One whole name. Clients differ on patterns, so a limit with one would not hold in all. */
const TOOL_NAME = /^[\w./:-]+$/;
/** Keys that a server may have, and that no client is given. */
const REMARKS = ["description", "$comment"];
/** The clients' spellings of each type, in lower case. */
const TYPE_NAMES: Record<ServerType, string[]> = {
  stdio: ["stdio"],
  http: ["http", "streamable-http", "streamablehttp"],
  sse: ["sse"],
};
/** What the name of a variable and of a header may be. */
const KEY_FORMS = { env: /^[A-Za-z_]\w*$/, headers: /^[\w-]+$/ };
/** An http or https address, or any text that opens with a reference. */
const URL_OR_REFERENCE = /^(https?:\/\/\S+$|\$\{)/i;

/** A string, or a number or boolean as text. */
function readText(file: SourceFile, node: Node, subject: string): string {
  if (!["string", "number", "boolean"].includes(node.type)) {
    throw faultAt(file, node, `${subject} must be text, in quotes`);
  }
  // Cursor's ${env:NAME} means the same as ${NAME}, and its ${/} is a slash.
  const text = String(node.value).replaceAll("${env:", "${").replaceAll("${/}", "/");
  if (text.includes("\0")) throw faultAt(file, node, `${subject} holds a NUL character. Take it out`);
  const withoutReferences = text.replace(REFERENCE, "");
  if (withoutReferences.includes("${")) {
    throw faultAt(file, node, `${subject} has a reference that is not \${NAME}. Correct it`);
  }
  return text;
}

function readArguments(file: SourceFile, node: Node): string[] {
  if (node.type !== "array") throw faultAt(file, node, 'args must be a list, such as ["-y", "server"]');
  return node.children!.map((item) => readText(file, item, "an argument"));
}

function readNamedTexts(file: SourceFile, node: Node, field: "env" | "headers"): Texts {
  const texts: Texts = {};
  for (const [key, value] of readObject(file, node, field)) {
    if (!KEY_FORMS[field].test(key)) throw faultAt(file, value, `"${key}" can't be a name in ${field}. Correct it`);
    texts[key] = readText(file, value, key);
  }
  return texts;
}

function readSeconds(file: SourceFile, node: Node, field: string): number {
  if (node.type === "number" && node.value > 0 && node.value <= LONGEST_TIMEOUT) return node.value;
  throw faultAt(file, node, `${field} must be a number of seconds, above 0 and up to ${LONGEST_TIMEOUT}`);
}

function readToolNames(file: SourceFile, node: Node, field: string): string[] {
  const isName = (item: Node): boolean => item.type === "string" && TOOL_NAME.test(item.value);
  if (node.type !== "array" || !node.children!.every(isName)) {
    throw faultAt(file, node, `${field} must be a list of whole names of tools, such as ["query"]`);
  }
  // A client may take an empty list for no limit.
  if (field === "includeTools" && node.children!.length === 0) {
    throw faultAt(file, node, "includeTools allows no tool. Name one, or add the server to disable");
  }
  return node.children!.map((item) => item.value);
}

function readField(file: SourceFile, node: Node, field: string): number | string | string[] | Texts {
  if (TIMEOUTS.includes(field)) return readSeconds(file, node, field);
  if (TOOL_LISTS.includes(field)) return readToolNames(file, node, field);
  if (field === "args") return readArguments(file, node);
  if (field === "env" || field === "headers") return readNamedTexts(file, node, field);

  const text = readText(file, node, field);
  if (node.type !== "string" || text.trim() === "") throw faultAt(file, node, `${field} must be text, and not empty`);
  if (field === "url" && !URL_OR_REFERENCE.test(text)) {
    throw faultAt(file, node, "url must be an http or https address");
  }
  return text;
}

/** Refuses a key that a server of this type can't have, and a `type` that says otherwise. */
function checkKeys(file: SourceFile, name: string, type: ServerType, properties: Map<string, Node>): void {
  for (const [key, node] of properties) {
    if (key === "type") {
      const statedType = String(node.value).toLowerCase();
      if (TYPE_NAMES[type].includes(statedType)) continue;
      const fitting = type === "stdio" ? '"stdio"' : '"http" or "sse"';
      throw faultAt(file, node, `the type of ${name} must be ${fitting}. No other kind of server can be shared`);
    }
    const isField = FIELDS[type].some((field) => field.toLowerCase() === key);
    if (!isField && !REMARKS.includes(key)) {
      const allowed = FIELDS[type].join(", ");
      throw faultAt(file, node, `${name} has "${key}", which can't be shared. The keys are type, ${allowed}`);
    }
  }
}

/** The node of one string of a definition. `at` is as `valuesOf` gives it. */
function nodeAt(file: SourceFile, properties: Map<string, Node>, at: string[]): Node {
  const [field, key] = at;
  const fieldNode = properties.get(field)!;
  if (key === undefined) return fieldNode;
  if (field === "args") return fieldNode.children![Number(key)];
  return readObject(file, fieldNode, field).get(key)!;
}

function checkNoSecrets(file: SourceFile, name: string, definition: Definition, properties: Map<string, Node>): void {
  const [secret] = literalSecrets(definition);
  if (!secret) return;
  const [field] = secret.at;
  const problem = `${name} has what looks like a secret in ${field}. Put it in a variable, and write \${NAME} here`;
  throw faultAt(file, nodeAt(file, properties, secret.at), problem);
}

function typeOf(properties: Map<string, Node>): ServerType {
  if (properties.has("command")) return "stdio";
  const statedType = String(properties.get("type")?.value).toLowerCase();
  return statedType === "sse" ? "sse" : "http";
}

function readDefinition(file: SourceFile, node: Node, name: string): Definition {
  const properties = new Map<string, Node>();
  for (const [key, value] of readObject(file, node, name)) properties.set(key.toLowerCase(), value);
  if (properties.has("command") === properties.has("url")) {
    throw faultAt(file, node, `${name} needs a command or a url, and not both`);
  }
  const type = typeOf(properties);
  checkKeys(file, name, type, properties);

  const definition: Record<string, unknown> = type === "sse" ? { type } : {};
  for (const field of FIELDS[type]) {
    const fieldNode = properties.get(field.toLowerCase());
    if (fieldNode) definition[field] = readField(file, fieldNode, field);
  }
  checkNoSecrets(file, name, definition, properties);
  return definition;
}

/** The servers in the text of an mcp.json, which has LF line ends. */
export function serversIn(text: string, path: string, layer: string): Server[] {
  const file = { path, text };
  const tree = parseFile(file);
  if (!tree) return [];

  const servers: Server[] = [];
  const lowerCaseNames = new Set<string>();
  for (const [key, table] of readObject(file, tree, "the file")) {
    // Such as $schema.
    if (key.startsWith("$")) continue;
    if (key.toLowerCase() !== "mcpservers") {
      throw faultAt(file, table, `unknown key "${key}". Servers go under "mcpServers"`);
    }
    for (const [name, node] of readObject(file, table, key)) {
      if (!SERVER_NAME.test(name)) {
        throw faultAt(file, node, `"${name}" can't be a server's name. Use letters, digits, - and _`);
      }
      if (lowerCaseNames.has(name.toLowerCase())) throw faultAt(file, node, `"${name}" is there twice. Delete one`);
      lowerCaseNames.add(name.toLowerCase());
      const definition = readDefinition(file, node, name);
      servers.push({ name, layer, path, line: lineAt(text, node.offset), definition });
    }
  }
  return servers;
}

function serversOfLayer(layer: Layer): Server[] {
  const file = fileOfLayer(layer, SERVER_FILE);
  return file ? serversIn(file.text, file.path, layer.label).filter(({ name }) => isEnabled(name, layer)) : [];
}

/** A later layer's server replaces an earlier one's of the same name. */
export function readServers(layers: Layer[]): Server[] {
  const byName = new Map<string, Server>();
  for (const server of layers.flatMap(serversOfLayer)) byName.set(server.name.toLowerCase(), server);
  return [...byName.values()];
}
