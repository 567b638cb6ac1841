// Writes an MCP server of the library as an entry for one client's settings. Where the client can't take the server,
// an Obstacle says why.
//
// Clients differ most in how they refer to a variable. A ${NAME} is respelled for each and never expanded, so that no
// secret is written to a file.

import { type Json, Obstacle } from "../../../apply.ts";
import type { Leniency } from "../../formats/jsonc.ts";
import { inCommonSpelling, PROJECT_VARIABLES } from "../../library/server-spelling.ts";
import {
  allReferences,
  type Definition,
  type DefinitionValue,
  mapValues,
  type Reference,
  referencesIn,
  respelled,
  type Texts,
  valuesOf,
  withFallback,
} from "../../library/server.ts";
import type { Row, Value } from "../../wiring/row.ts";

/** One client of templates/servers.yaml, which explains each field. */
export type ServerForm = {
  path: string | string[];
  accepts?: Leniency[];
  key: string;
  theirs?: (string | string[])[];
  guard?: Row;
  beside?: Row[];
  stdio: Texts;
  http: Texts;
  sse?: Texts;
  options?: Texts;
  usual_timeout?: number;
  project?: Texts;
  starts_in_project?: boolean;
  passes_variables?: boolean;
  reference?: string;
  expands?: string[];
  defaults?: boolean;
  misreads?: string;
  in_project?: Partial<ServerForm>;
  own_file?: boolean;
  begins_with?: Value[];
  hidden_by?: string;
};

/** What the {placeholders} in a client's template for an entry stand for. */
type PlaceholderValues = Definition & {
  forwarded?: string[];
  bearer?: string;
  bearer_alone?: string;
  header_variables?: Texts;
};

/** A text that is one ${NAME} and nothing else. The group is the name. */
const SOLE_REFERENCE = /^\$\{(\w+)\}$/;
const BEARER_SCHEME = /^Bearer /i;
/** What a shell that was started in the project's folder calls the project's variables. */
const PROJECT_IN_SHELL = new Map([["workspaceFolder", "${PWD}"], ["workspaceFolderBasename", "${PWD##*/}"]]);
/** Statements for `sh` that go to the folder in the first argument, and drop that argument. */
const ENTER_FOLDER = 'CDPATH= cd -- "$1" || exit; shift';
/** What has a meaning to a shell between double quotes. */
const SPECIAL_IN_DOUBLE_QUOTES = /["$`\\]/g;

function hasReference(text: string): boolean {
  return referencesIn(text).length > 0;
}

/** The variable's name, if the text is a reference to it and nothing else. */
function soleVariable(text: string): string | undefined {
  return text.match(SOLE_REFERENCE)?.[1];
}

function isOfProject({ name }: Reference): boolean {
  return PROJECT_VARIABLES.includes(name);
}

function environmentReferences(definition: Definition): Reference[] {
  return allReferences(definition).filter((reference) => !isOfProject(reference));
}

/** The variables that a definition sets to plain text. */
function plainVariables({ env = {} }: Definition): Texts {
  return Object.fromEntries(Object.entries(env).filter(([_name, text]) => !hasReference(text)));
}

// ── A shell that expands what the client won't ──────────────────────────────────────────────────

function escapeInDoubleQuotes(text: string): string {
  return text.replace(SPECIAL_IN_DOUBLE_QUOTES, "\\$&");
}

function shellReference(reference: Reference): string {
  return PROJECT_IN_SHELL.get(reference.name) ?? "${" + escapeInDoubleQuotes(withFallback(reference)) + "}";
}

/** A word for `sh`, in which the references and nothing else are expanded. */
function expandingWord(text: string): string {
  return `"${respelled(text, shellReference, escapeInDoubleQuotes)}"`;
}

/** The same server, started by a shell that expands its references. Each is read before any variable is set. */
function throughShell(definition: Definition): Definition {
  const { command, args = [], env = {}, cwd } = definition;
  const words = cwd ? [cwd, command!, ...args] : [command!, ...args];
  const assignments = Object.entries(env)
    .filter(([_name, text]) => hasReference(text))
    .map(([name, text]) => `${name}=${expandingWord(text)}`);

  const statements = [`set -- ${words.map(expandingWord).join(" ")}`];
  if (assignments.length > 0) statements.push(`export ${assignments.join(" ")}`);
  if (cwd) statements.push(ENTER_FOLDER);
  statements.push('exec "$@"');
  return { command: "sh", args: ["-c", statements.join("; ")], env: plainVariables(definition) };
}

/** For a client that takes no `cwd`. The words stay arguments, so that what it expands in them is never run. */
function startedInFolder({ cwd, command, args = [], ...rest }: PlaceholderValues): PlaceholderValues {
  return { ...rest, command: "sh", args: ["-c", `${ENTER_FOLDER}; exec "$@"`, "sh", cwd!, command!, ...args] };
}

// ── The clients' ways to refer to a variable ────────────────────────────────────────────────────

/** Forwarding a variable does the work of `"NAME": "${NAME}"` in env. Any other reference needs a shell. */
function needsMoreThanForwarding({ at, text }: DefinitionValue): boolean {
  const [field, key] = at;
  const isPassedOnAsItIs = field === "env" && soleVariable(text) === key && !PROJECT_VARIABLES.includes(key);
  return hasReference(text) && !isPassedOnAsItIs;
}

/** For a client that expands nothing, and passes on the variables that it is told to, or all. */
function withForwarding(definition: Definition): PlaceholderValues {
  const names = environmentReferences(definition).map(({ name }) => name);
  const forwarded = [...new Set(names)];
  if (valuesOf(definition).some(needsMoreThanForwarding)) return { ...throughShell(definition), forwarded };
  return { ...definition, env: plainVariables(definition), forwarded };
}

function spellReference(reference: Reference, form: ServerForm): string {
  if (isOfProject(reference)) return form.project![reference.name];
  if (reference.fallback !== undefined && !form.defaults) throw new Obstacle("it takes no ${NAME:-default}");
  return form.reference!.replace("NAME", () => withFallback(reference));
}

/** The first of the project's variables in a definition for which the client has no spelling. */
function unspelledProjectVariable(definition: Definition, form: ServerForm): string | undefined {
  return allReferences(definition).filter(isOfProject).find(({ name }) => !form.project?.[name])?.name;
}

/** For a client that expands references, in its own spelling, in some or all fields. */
function withClientsReferences(definition: Definition, form: ServerForm): Definition {
  const { expands = [] } = form;
  const spell = (reference: Reference): string => spellReference(reference, form);
  const fieldsWithReferences = valuesOf(definition).filter(({ text }) => hasReference(text)).map(({ at }) => at[0]);
  const unexpandedField = fieldsWithReferences.find((field) => !expands.includes(field));
  const needsShell = unexpandedField !== undefined || unspelledProjectVariable(definition, form) !== undefined;
  if (!needsShell) return mapValues(definition, (text) => respelled(text, spell));

  const canUseShell = Boolean(definition.command) && expands.includes("env");
  if (!canUseShell) {
    const where = form.reference ? ` in ${unexpandedField}` : "";
    throw new Obstacle(`it expands no \${NAME}${where}`);
  }
  // The client hands each variable to the shell, which puts it in its place.
  const handedOver = Object.fromEntries(
    environmentReferences(definition).map((reference) => [reference.name, spell(reference)]),
  );
  const inShell = throughShell(definition);
  return { ...inShell, env: { ...inShell.env, ...handedOver } };
}

/** The NAME in `Authorization: Bearer ${NAME}`. */
function bearerVariable(header: string, text: string): string | undefined {
  if (header.toLowerCase() !== "authorization" || !BEARER_SCHEME.test(text)) return undefined;
  return soleVariable(text.replace(BEARER_SCHEME, ""));
}

/** For a client that takes the name of a variable for a whole header, or for the bearer token. */
function withHeaderVariables({ url, headers = {} }: Definition, form: ServerForm): PlaceholderValues {
  let bearer: string | undefined;
  const headerVariables: Texts = {};
  const otherHeaders: Texts = {};
  for (const [header, text] of Object.entries(headers)) {
    const tokenVariable = bearerVariable(header, text);
    const variable = soleVariable(text);
    if (tokenVariable) bearer = tokenVariable;
    else if (variable) headerVariables[header] = variable;
    else otherHeaders[header] = text;
  }
  const rest = withClientsReferences({ url, headers: otherHeaders }, form);
  return { ...rest, bearer, header_variables: headerVariables };
}

/** For a client that takes the name of a variable for the bearer token, and for no other header. */
function withBearerAlone(definition: Definition, form: ServerForm): PlaceholderValues {
  const { bearer, header_variables = {}, ...rest } = withHeaderVariables(definition, form);
  if (!isEmpty(header_variables)) throw new Obstacle("it expands no ${NAME}");
  return { ...rest, bearer_alone: bearer };
}

// ── The entry ───────────────────────────────────────────────────────────────────────────────────

/** The placeholders that a template names tell which of those ways its client has. */
function placeholderValues(definition: Definition, template: Texts, form: ServerForm): PlaceholderValues {
  const placeholders = Object.values(template);
  if (placeholders.includes("{forwarded}") || (form.passes_variables && definition.command)) {
    return withForwarding(definition);
  }
  if (placeholders.includes("{bearer}")) return withHeaderVariables(definition, form);
  if (placeholders.includes("{bearer_alone}")) return withBearerAlone(definition, form);
  return withClientsReferences(definition, form);
}

/** Refuses plain text that the client would take for a reference or a command. */
function checkNothingMisread(definition: Definition, { misreads, expands = [], passes_variables }: ServerForm): void {
  if (!misreads) return;
  for (const { at: [field], text } of valuesOf(definition)) {
    if (!expands.includes(field) && !passes_variables) continue;
    const withoutReferences = respelled(text, () => " ");
    if (new RegExp(misreads).test(withoutReferences)) {
      throw new Obstacle(`it would expand or run the plain text in ${field}. For a variable, write \${NAME}`);
    }
  }
}

function checkKnowsProject(definition: Definition, form: ServerForm): void {
  const variable = unspelledProjectVariable(definition, form);
  const shellKnowsIt = definition.command && form.starts_in_project;
  if (variable && !shellKnowsIt) throw new Obstacle(`it has nothing for \${${variable}}`);
}

/** A timeout that a client can't take is left out. A limit on tools is not. */
function checkKeepsLimits(definition: Definition, template: Texts): void {
  for (const list of ["includeTools", "excludeTools"] as const) {
    const isLost = !isEmpty(definition[list]) && !Object.values(template).includes(`{${list}}`);
    if (isLost) throw new Obstacle(`it would lose the limit in ${list}`);
  }
}

function inMilliseconds(seconds: number | undefined): number | undefined {
  return seconds === undefined ? undefined : Math.ceil(seconds * 1000);
}

/** Where one timeout covers both the start and each call, it must cut neither short. */
function longerTimeout({ startup_timeout_sec, tool_timeout_sec }: Definition, form: ServerForm): number | undefined {
  if (startup_timeout_sec === undefined && tool_timeout_sec === undefined) return undefined;
  const usual = form.usual_timeout ?? 0;
  return Math.ceil(Math.max(startup_timeout_sec ?? usual, tool_timeout_sec ?? usual));
}

/** What the placeholders in a client's `options` stand for. */
function optionValues(definition: Definition, form: ServerForm): Json {
  const longer = longerTimeout(definition, form);
  return {
    startup_sec: definition.startup_timeout_sec,
    startup_ms: inMilliseconds(definition.startup_timeout_sec),
    tool_sec: definition.tool_timeout_sec,
    tool_ms: inMilliseconds(definition.tool_timeout_sec),
    longer_sec: longer,
    longer_ms: inMilliseconds(longer),
    includeTools: definition.includeTools,
    excludeTools: definition.excludeTools,
  };
}

/** Nothing, or a text, list or table with nothing in it. */
function isEmpty(value: unknown): boolean {
  return typeof value !== "number" && Object.keys(value ?? {}).length === 0;
}

/** The template with its placeholders filled in, less the fields that this leaves empty. */
function fillTemplate(template: Texts, values: Json): Json {
  const entry: Json = {};
  for (const [field, text] of Object.entries(template)) {
    const isPlaceholder = text.startsWith("{");
    const value = isPlaceholder ? values[text.slice(1, -1)] : text;
    if (!isEmpty(value)) entry[field] = value;
  }
  return entry;
}

function templateFor({ command, type }: Definition, form: ServerForm): Texts {
  if (command) return { ...form.stdio, ...form.options };
  if (type !== "sse") return { ...form.http, ...form.options };
  if (!form.sse) throw new Obstacle("it takes no SSE server");
  return { ...form.sse, ...form.options };
}

export function serverEntryFor(asWritten: Definition, form: ServerForm): Json {
  const definition = inCommonSpelling(asWritten);
  const template = templateFor(definition, form);
  checkNothingMisread(definition, form);
  checkKnowsProject(definition, form);
  checkKeepsLimits(definition, template);

  let values = placeholderValues(definition, template, form);
  if (values.cwd && !Object.values(template).includes("{cwd}")) values = startedInFolder(values);
  const argv = [values.command, ...values.args ?? []];
  return fillTemplate(template, { ...values, argv, ...optionValues(definition, form) });
}
