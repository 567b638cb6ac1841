// The description of each agent: the variable that moves its folder, and the places where it looks for instructions.
// They stand in templates/agents.yaml, whose header explains each key. This reads the copy that lies beside the
// running code, not a library's, so they are there with no library at all, and always fit the loading models.

import { load as parseYaml } from "npm:js-yaml@5.6.0";
import { Failure, isRecord, type Json, withoutCredentials } from "../../apply.ts";
import { readYaml } from "../formats/yaml.ts";

/** The places that an agent reads in a project, or at user level. */
export type Places = {
  files: string[];
  personal_files: string[];
  fallback_files: string[];
  prompt_files: string[];
  borrowed_files: string[];
  rules: string[];
  borrowed_rules: string[];
  skills: string[];
  commands: string[];
};

/** `usual` is the folder that counts when the variable is not set, from the home folder. */
export type FolderVariable = { name: string; usual: string };

export type Description = {
  name: string;
  alias?: string;
  /** The paths that show that a project uses this agent. */
  signs: string[];
  /** The folders in the home folder that show that the user has it. */
  homeSigns: string[];
  /** It stands under `newer_agents`. */
  isNewer: boolean;
  variable?: FolderVariable;
  project: Places;
  /** Each path begins with a variable, as in $CODEX_HOME/AGENTS.md. */
  user: Places;
};

const NO_PLACES: Places = {
  files: [],
  personal_files: [],
  fallback_files: [],
  prompt_files: [],
  borrowed_files: [],
  rules: [],
  borrowed_rules: [],
  skills: [],
  commands: [],
};

const TABLE_URL = new URL("../../templates/agents.yaml", import.meta.url);
const IS_ON_DISK = TABLE_URL.protocol === "file:";
const TABLE_PATH = IS_ON_DISK ? decodeURIComponent(TABLE_URL.pathname) : withoutCredentials(TABLE_URL.href);

async function fetchTable(): Promise<unknown> {
  try {
    const response = await fetch(TABLE_URL);
    if (!response.ok) throw new Error(`status ${response.status}`);
    return parseYaml(await response.text());
  } catch (error) {
    const cause = withoutCredentials((error as Error).message);
    throw new Failure(`${TABLE_PATH} could not be read: ${cause}. Run this from a checkout or the binary.`, 2);
  }
}

/** A tool that runs from a URL has the file there too. It is fetched at once, since its readers can't wait. */
const fetchedTable = IS_ON_DISK ? undefined : await fetchTable();

function malformed(): Failure {
  const problem = `${TABLE_PATH} is missing or not in the form that its header gives`;
  return new Failure(`${problem}. See \`git diff\` there.`, 2);
}

function asRecord(value: unknown): Json {
  if (!isRecord(value)) throw malformed();
  return value;
}

function asText(value: unknown): string {
  if (typeof value !== "string") throw malformed();
  return value;
}

function asTexts(value: unknown): string[] {
  if (!Array.isArray(value)) throw malformed();
  return value.map(asText);
}

function readPlaces(value: unknown): Places {
  const places = { ...NO_PLACES };
  for (const [kind, paths] of Object.entries(asRecord(value ?? {}))) {
    if (!Object.hasOwn(NO_PLACES, kind)) throw malformed();
    places[kind as keyof Places] = asTexts(paths);
  }
  return places;
}

function readVariable(value: unknown): FolderVariable {
  const { name, usual } = asRecord(value);
  return { name: asText(name), usual: asText(usual) };
}

function readDescription(name: string, entry: Json, isNewer: boolean): Description {
  const reads = asRecord(entry.reads ?? {});
  return {
    name,
    alias: entry.alias === undefined ? undefined : asText(entry.alias),
    signs: asTexts(entry.project),
    homeSigns: asTexts(entry.home),
    isNewer,
    variable: entry.variable === undefined ? undefined : readVariable(entry.variable),
    project: readPlaces(reads.project),
    user: readPlaces(reads.user),
  };
}

function readDescriptions(): Description[] {
  const table = IS_ON_DISK ? readYaml(TABLE_PATH) : asRecord(fetchedTable);
  const newer = asRecord(table.newer_agents ?? {});
  const entries = { ...asRecord(table.agents), ...newer };
  return Object.entries(entries).map(([name, entry]) => readDescription(name, asRecord(entry), name in newer));
}

let cached: Description[] | undefined;

/** All of them, in the order of the file. It is read when first needed. */
export function descriptions(): Description[] {
  cached ??= readDescriptions();
  return cached;
}

export function descriptionOf(agent: string): Description {
  const description = descriptions().find(({ name }) => name === agent);
  if (!description) throw malformed();
  return description;
}
