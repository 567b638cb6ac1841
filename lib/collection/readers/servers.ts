// Reads an MCP server for `import`, in any client's form, and puts variables in place of its secrets.

import { Obstacle, sameJson } from "../../../apply.ts";
import { isSwitchedOffBeside, type UsersServer } from "../../agents/add-ons/users-own.ts";
import { readSettingsFile } from "../../agents/settings-file.ts";
import { valueAt } from "../../formats/data.ts";
import { BadFile } from "../../library/bad-file.ts";
import { SERVER_NAME, serversIn } from "../../library/server-file.ts";
import { type LiteralSecret, literalSecrets } from "../../library/server-secrets.ts";
import { inCommonSpelling, withHomeVariable } from "../../library/server-spelling.ts";
import {
  type Definition,
  describeDefinition,
  mapValues,
  REFERENCE,
  referencesIn,
  type Texts,
  valuesOf,
} from "../../library/server.ts";
import { readSettings } from "../../wiring/settings.ts";
import { DIALECTS, type ServerDialect } from "../dialects.ts";
import { type Found, isOffer, type Offer, slugFor } from "../offer.ts";
import { commonForm, fieldsLeftBehind, recordOrEmpty, reference } from "./server-fields.ts";

/** What VS Code asks the user for. The group is its id. */
const INPUT_REFERENCE = /\$\{input:([^{}]+)\}/g;
/** opencode's {env:NAME}, or Cursor's ${env:NAME}. */
const ENV_REFERENCE = /\$?\{env:(\w+)\}/g;
/** A whole value that is $NAME, perhaps after a word such as "Bearer ". Gemini and Qwen take that. */
const BARE_REFERENCE = /^(\w+ )?\$([A-Z_][A-Z0-9_]*)$/;
/** A name such as API_KEY or TOKEN, which does not say whose secret it is. */
const GENERIC_SECRET_NAME = /^((api|auth|access)_?)?(key|token|secret|password)$/i;
/** Every environment has these. */
const STANDARD_VARIABLES = ["HOME", "PATH", "PWD", "SHELL", "TMPDIR", "USER"];
/** Text that means the same inside a line for a shell as in a variable. */
const PLAIN_TEXT = /^[\p{L}\p{N}_ .,:/=+@-]*$/u;

/** For a file that the user has named, which may be of no known client. */
function dialectOfFile(path: string): ServerDialect {
  const dialects = Object.values(DIALECTS).map(({ servers }) => servers);
  return dialects.find((dialect) => dialect?.file?.test(path)) ?? { timeout: "by its size" };
}

/** A value with each client's way to name a variable turned into ${NAME}. */
function withCommonReferences(value: string, [field]: string[]): string {
  const text = String(value).replace(ENV_REFERENCE, (_, variable) => reference(variable)).replaceAll("${/}", "/");
  const readsFile = text.includes("{file:");
  const runsCommand = field !== "args" && text.startsWith("!");
  if (readsFile || runsCommand) throw new Obstacle(`its ${field} reads a file or runs a command`);
  if (!["env", "headers", "cwd"].includes(field)) return text;
  return text.replace(BARE_REFERENCE, (_, scheme = "", variable) => scheme + reference(variable));
}

function asVariableName(text: string): string {
  const name = text.toUpperCase().replace(/\W/g, "_");
  return /^\d/.test(name) ? `_${name}` : name;
}

/** A variable of the server's keeps its name if that says whose it is. API_KEY would clash with another server's. */
function variableFor(server: string, { at: [field], label = "secret" }: LiteralSecret): string {
  const name = label.toLowerCase() === "authorization" ? "token" : label.replace(/^x-/i, "");
  const keepsName = field === "env" && !GENERIC_SECRET_NAME.test(name);
  return asVariableName(keepsName ? name : `${server}_${name}`);
}

/** `variables` says where each secret was. Its value is never shown. */
function withVariablesForSecrets(server: string, given: Definition): { definition: Definition; variables: Texts } {
  const secrets = literalSecrets(given);
  const variables: Texts = {};

  function replaceSecrets(value: string, at: string[]): string {
    let text = value;
    for (const secret of secrets.filter((secret) => sameJson(secret.at, at))) {
      let variable = variableFor(server, secret);
      if (Object.hasOwn(variables, variable)) variable += `_${Object.keys(variables).length + 1}`;
      variables[variable] = at.join(".");
      text = text.replaceAll(secret.value, () => reference(variable));
    }
    return text;
  }

  const definition = mapValues(given, replaceSecrets);
  return { definition, variables };
}

/** No other client asks for a value, so each of VS Code's inputs becomes a variable. */
function withoutInputs(server: string, given: Definition): { definition: Definition; variables: Texts } {
  const variables: Texts = {};
  const definition = mapValues(given, (value, at) =>
    value.replace(INPUT_REFERENCE, (_whole, id) => {
      const variable = asVariableName(`${server}_${id}`);
      variables[variable] ??= at.join(".");
      return reference(variable);
    }));
  return { definition, variables };
}

function withHomeInArguments(definition: Definition): Definition {
  return mapValues(definition, (text, [field]) => field === "args" ? withHomeVariable(text) : text);
}

const isInCommandLine = ([field]: string[]): boolean => field === "command" || field === "args";

/** The variables that the command line names and that the server's own env sets, other than by passing them on. */
function ownVariables(asWritten: Definition): string[] {
  const env = asWritten.env ?? {};
  const namesIn = (text: string): string[] => referencesIn(text).map(({ name }) => name);
  const named = valuesOf(asWritten).filter(({ at }) => isInCommandLine(at)).flatMap(({ text }) =>
    namesIn(String(text))
  );
  return named.filter((name) =>
    Object.hasOwn(env, name) && !namesIn(withCommonReferences(env[name], ["env"])).includes(name)
  );
}

/**
 * A program such as mcp-remote fills in a ${NAME} in its arguments from the env that it is given. In a shared server
 * the agent fills it in first, from the user's environment. So the value from env takes its place.
 */
function withOwnVariablesFilledIn(definition: Definition, names: string[]): Definition {
  function valueFor(whole: string, name: string): string {
    if (!names.includes(name)) return whole;
    const value = definition.env![name];
    if (!STANDARD_VARIABLES.includes(name) && PLAIN_TEXT.test(value.replace(REFERENCE, ""))) return value;
    throw new Obstacle(
      `its args name ${
        reference(name)
      }, which its env sets, and other agents would fill in another value. Write the value in its place`,
    );
  }
  return mapValues(definition, (text, at) => isInCommandLine(at) ? text.replace(REFERENCE, valueFor) : text);
}

function offerOf({ name: givenName, path, entry, isSwitchedOff }: UsersServer, dialect: ServerDialect): Offer {
  if (isSwitchedOff) throw new Obstacle("it is switched off");
  const name = SERVER_NAME.test(givenName) ? givenName : slugFor(givenName);
  const asWritten = commonForm(entry, dialect);
  const common = mapValues(asWritten, withCommonReferences);
  const inputs = withoutInputs(name, dialect.hasHomeInArguments ? withHomeInArguments(common) : common);
  const secrets = withVariablesForSecrets(name, inCommonSpelling(inputs.definition));
  const variables = { ...inputs.variables, ...secrets.variables };
  const shared = withOwnVariablesFilledIn(secrets.definition, ownVariables(asWritten));
  // It is read back as a layer's file would be, which checks it.
  const [{ definition }] = serversIn(JSON.stringify({ mcpServers: { [name]: shared } }), path, "");
  return { kind: "server", name, origin: path, body: describeDefinition(definition), definition, variables };
}

function readServer(server: UsersServer, dialect: ServerDialect): Found {
  try {
    return offerOf(server, dialect);
  } catch (error) {
    if (!(error instanceof Obstacle || error instanceof BadFile)) throw error;
    const problem = error instanceof BadFile ? error.problem : error.message;
    return { origin: server.path, reason: `the server ${server.name}: ${problem}` };
  }
}

/** The servers of the file `origin`, and one line that names the settings which stay behind. */
export function readClientsServers(origin: string, servers: UsersServer[], dialect: ServerDialect): Found[] {
  const found: Found[] = [];
  const leftBehind: string[] = [];
  for (const server of servers) {
    const result = readServer(server, dialect);
    found.push(result);
    const fields = isOffer(result) ? fieldsLeftBehind(server.entry) : [];
    leftBehind.push(...fields.map((field) => `${server.name}.${field}`));
  }
  if (leftBehind.length === 0) return found;
  return [...found, { origin, reason: `only these settings stay behind: ${leftBehind.join(", ")}`, isPart: true }];
}

/** A file that the user has named, whichever client it is for. */
export function readServerFile(path: string): Found[] {
  const data = readSettings(path, readSettingsFile(path));
  // VS Code's settings.json has them under mcp.servers.
  const inEditorSettings = valueAt(data, ["mcp", "servers"]);
  const table = recordOrEmpty(data.mcpServers ?? data.mcp_servers ?? inEditorSettings ?? data.mcp ?? data.servers);
  const servers = Object.entries(table).map(([name, entry]) => {
    return { name, path, entry: recordOrEmpty(entry), isSwitchedOff: isSwitchedOffBeside(name, path, data) };
  });
  return readClientsServers(path, servers, dialectOfFile(path));
}
