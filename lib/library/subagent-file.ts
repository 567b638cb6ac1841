// Reads and checks the subagents in a layer's agents/ folder and below it. Each is a Markdown file in Claude Code's
// form: front matter with its name, description and tools, and its instructions below.

import { join } from "node:path";
import type { Json } from "../../apply.ts";
import { lineAt } from "../formats/data.ts";
import { bodyOf, frontMatterOf, readFrontMatter, stringsIn } from "../formats/front-matter.ts";
import { findSecrets } from "../formats/secrets.ts";
import { BadFile, savedText } from "./bad-file.ts";
import { isEnabled } from "./items.ts";
import type { Layer } from "./layers.ts";
import { filesInAgentsFolder } from "./subagent-folder.ts";

/** Without `tools`, it may use all but the `denied` ones. `extras` are the fields that only some clients have. */
export type Subagent = {
  name: string;
  description: string;
  body: string;
  tools?: string[];
  denied: string[];
  extras: Json;
  layer: string;
  path: string;
};

/** What every client takes as a subagent's name. */
const SUBAGENT_NAME = /^[a-z0-9][a-z0-9_-]{0,63}$/;
/** A name, perhaps with a limit in brackets, such as Bash(git diff). */
const TOOL_NAME = /^[\w.*-]+(\(.*\))?$/;
/** All up to the next comma. A comma in brackets, as in Agent(a, b), parts nothing. */
const TOOL_IN_LIST = /(?:\([^()]*\)|[^,])+/g;
const NAME_FIELD = /^name *:/im;

const EXTRAS = ["model", "color", "effort", "maxTurns", "skills", "memory", "background"];
/** Any other field could run a command, widen a permission, or be a limit that a copy would lose. */
const FIELDS = ["name", "description", "tools", "disallowedTools", ...EXTRAS];

/** The file that is being read. */
type SourceFile = { path: string; text: string };

/** The tools that a field names: in a list, or with commas. */
export function toolsIn(value: unknown): string[] {
  const names: string[] = [];
  for (const text of stringsIn(value)) {
    for (const [written] of text.matchAll(TOOL_IN_LIST)) names.push(written.trim());
  }
  return names.filter((name) => name !== "");
}

/** A fault on the line of a field, or on line 1 if the field is missing. */
function faultInField(file: SourceFile, field: string, problem: string): BadFile {
  const lines = frontMatterOf(file.text).toLowerCase().split("\n");
  const keys = lines.map((line) => line.split(":")[0].trim());
  const index = keys.indexOf(field.toLowerCase());
  return new BadFile(file.path, index < 0 ? 1 : index + 1, problem);
}

/** The fields of the front matter, under their names as FIELDS spells them. */
function readFields(file: SourceFile): Json {
  const { fields: asWritten, fault } = readFrontMatter(file.text);
  if (fault) throw new BadFile(file.path, fault.line, `the front matter is broken: ${fault.reason}. Correct it`);
  const fields: Json = {};
  for (const [key, value] of Object.entries(asWritten)) {
    const field = FIELDS.find((known) => known.toLowerCase() === key.toLowerCase());
    if (!field) throw faultInField(file, key, `"${key}" can't be shared. The fields are ${FIELDS.join(", ")}`);
    fields[field] = value;
  }
  return fields;
}

/** Undefined if the file does not have the field. */
function readTools(file: SourceFile, field: "tools" | "disallowedTools", value: unknown): string[] | undefined {
  if (value === undefined) return undefined;
  const items = Array.isArray(value) ? value : [value];
  const isAllText = items.every((item) => typeof item === "string");
  const names = toolsIn(value);
  const areToolNames = names.every((name) => TOOL_NAME.test(name));
  const allowsNothing = field === "tools" && names.length === 0;
  if (!isAllText || !areToolNames || allowsNothing) {
    throw faultInField(file, field, `${field} must name tools, such as Read, Grep`);
  }
  return names;
}

function readBody({ path, text }: SourceFile): string {
  const body = bodyOf(text);
  if (body !== "") return body;
  const lineBelowFrontMatter = lineAt(text, frontMatterOf(text).length);
  throw new BadFile(path, lineBelowFrontMatter, "a subagent needs its instructions below the front matter");
}

function checkNoSecrets({ path, text }: SourceFile): void {
  const [secret] = findSecrets(text);
  if (secret) throw new BadFile(path, lineAt(text, secret.index), `this looks like ${secret.kind}. Take it out`);
}

/** The subagent in the text of its file, which has LF line ends. */
export function subagentIn(text: string, path: string, layer: string): Subagent {
  const file = { path, text };
  const { name, description, tools, disallowedTools, ...extras } = readFields(file);
  if (typeof name !== "string" || !SUBAGENT_NAME.test(name.toLowerCase())) {
    throw faultInField(file, "name", "a subagent needs a name of letters, digits, - and _ in its front matter");
  }
  if (typeof description !== "string" || description.trim() === "") {
    const problem = "a subagent needs a description in its front matter, which says when to use it";
    throw faultInField(file, "description", problem);
  }
  const allowed = readTools(file, "tools", tools);
  const denied = readTools(file, "disallowedTools", disallowedTools) ?? [];
  const body = readBody(file);
  checkNoSecrets(file);
  return {
    name: name.toLowerCase(),
    description: description.trim(),
    body,
    tools: allowed?.includes("*") ? undefined : allowed,
    denied,
    extras,
    layer,
    path,
  };
}

/** In a subfolder, a file with no name in its front matter is only a note, as it is to Claude. */
function readSubagent(layer: Layer, file: string): Subagent | undefined {
  const path = join(layer.path, "agents", file);
  const text = savedText(join(layer.source, "agents", file), path);
  const isNote = depthOf(file) > 1 && !NAME_FIELD.test(frontMatterOf(text));
  return isNote ? undefined : subagentIn(text, path, layer.label);
}

function depthOf(path: string): number {
  return path.split("/").length;
}

function markdownFilesOf(layer: Layer): string[] {
  return filesInAgentsFolder(join(layer.source, "agents")).filter((file) => file.toLowerCase().endsWith(".md"));
}

/** Of two with one name, the one in the higher folder wins, so that an old copy may lie in a subfolder. */
function subagentsOfLayer(layer: Layer, files: string[]): Subagent[] {
  const byName = new Map<string, Subagent>();
  for (const file of files) {
    const subagent = readSubagent(layer, file);
    if (!subagent || !isEnabled(subagent.name, layer)) continue;
    const namesake = byName.get(subagent.name);
    if (!namesake) {
      byName.set(subagent.name, subagent);
    } else if (depthOf(namesake.path) === depthOf(subagent.path)) {
      throw new BadFile(subagent.path, 1, `${namesake.path} has the name ${namesake.name} too. Rename one`);
    }
  }
  return [...byName.values()];
}

/** A later layer's subagent replaces an earlier one's of the same name, and the user's file one at the same path. */
export function readSubagents(layers: Layer[]): Subagent[] {
  const filesByLayer = layers.map(markdownFilesOf);
  const byName = new Map<string, Subagent>();
  for (const [index, layer] of layers.entries()) {
    const replaced = new Set(
      filesByLayer.filter((_, later) => later > index && !layers[later].sourceName).flat().map((file) =>
        file.toLowerCase()
      ),
    );
    const files = filesByLayer[index].filter((file) => !replaced.has(file.toLowerCase()));
    for (const subagent of subagentsOfLayer(layer, files)) byName.set(subagent.name, subagent);
  }
  return [...byName.values()];
}
