// Reads a slash command, in any agent's form, as a workflow that only the user starts.

import { basename, dirname, join, relative } from "node:path";
import { homeFolder, isInside, type Json, Obstacle, textFile, withLf } from "../../../apply.ts";
import { descriptions } from "../../agents/descriptions.ts";
import { inHome } from "../../agents/folders.ts";
import type { Disk } from "../../agents/loading/disk.ts";
import { bodyOf, stringsIn } from "../../formats/front-matter.ts";
import { parseToml } from "../../formats/toml.ts";
import { frontMatterWith } from "../../library/copies.ts";
import { ancestors } from "../../system/paths.ts";
import { dialectOf } from "../dialects.ts";
import { type Found, type Offer, type Skipped, slugFor } from "../offer.ts";
import { skillTextOf, type Syntax } from "./command-text.ts";
import { checkNoSecret, fieldsOf, textWithoutWiring } from "./rule-file.ts";

/** A folder of slash commands, and the agent that they were written for. */
export type CommandFolder = { path: string; agent: string };

type Command = { fields: Json; prompt: string };

export const COMMAND_FILE = /(\.prompt)?\.(md|toml)$/i;
const USED_FIELDS = ["name", "description", "argument-hint", "arguments", "disable-model-invocation"];
/** These hold the agent back while the command runs. */
const LIMITING_FIELDS = ["tools", "disallowed-tools", "disallowedTools", "hooks", "permission", "agent", "mode"];
/** The values of `agent` and `mode` that name an agent's usual self. */
const USUAL_AGENTS = ["agent", "build", "general", "general-purpose"];
const MAX_DESCRIPTION_LENGTH = 200;
const CODEX_POLICY = `# Codex ignores disable-model-invocation and reads this instead.
policy:
  allow_implicit_invocation: false
`;

function agentsFolderAround(path: string): CommandFolder | undefined {
  const home = homeFolder() ?? "/";
  for (const { name, project, user } of descriptions()) {
    const atHome = user.commands.map((place) => inHome(place, home)).find((folder) => isInside(folder, path));
    // Such a path ends alike in a project, a home folder and a repo of dotfiles.
    const endings = [...project.commands, ...user.commands].map((place) => inHome(place, "/"));
    const folder = atHome ?? ancestors(path).find((above) => endings.some((ending) => above.endsWith(ending)));
    if (folder) return { path: folder, agent: name };
  }
  return undefined;
}

/** A plugin, rulesync or a repo of dotfiles has a plain commands/, in Claude's form unless its parent says otherwise. */
function plainFolderAround(disk: Disk, path: string): CommandFolder | undefined {
  for (const folder of ancestors(path)) {
    if (disk.stat(join(folder, ".git"))) return undefined;
    const parent = basename(dirname(folder)).replace(/^(\.|dot[_-])/, "");
    const isAgents = descriptions().some(({ name }) => name === parent);
    const isNamedSo = basename(folder) === "commands" || (isAgents && /^(command|prompts)$/.test(basename(folder)));
    const isAmongRules = /\/(rules|instructions|\.ruler|\.\w+rules)\//i.test(folder);
    if (isNamedSo && !isAmongRules) return { path: folder, agent: isAgents ? parent : "claude" };
  }
  return undefined;
}

/** The folder of slash commands that `path` is or lies in. */
export function commandFolderOf(disk: Disk, path: string): CommandFolder | undefined {
  const folder = agentsFolderAround(path) ?? plainFolderAround(disk, path);
  if (folder) return folder;
  return path.endsWith(".prompt.md") ? { path: dirname(path), agent: "copilot" } : undefined;
}

function parseTomlCommand(text: string): Command {
  const data = parseToml(text);
  if (!data) throw new Obstacle("it is not valid TOML. Correct it");
  const { prompt, ...fields } = data;
  if (typeof prompt !== "string") throw new Obstacle("it has no prompt. Give it one");
  return { fields, prompt: withLf(prompt).trim() };
}

function isLimit(field: string, value: unknown): boolean {
  if (!LIMITING_FIELDS.includes(field) || value === null) return false;
  return typeof value !== "string" || !USUAL_AGENTS.includes(value);
}

/** A list, or one string with spaces. */
function argumentNames(fields: Json): string[] {
  return stringsIn(fields.arguments).flatMap((names) => names.trim().split(/\s+/));
}

/** YAML takes a hint such as [file] for a list. */
function hintOf(fields: Json): string | undefined {
  const hint = fields["argument-hint"];
  const words = stringsIn(hint).join(", ");
  if (words === "") return undefined;
  return Array.isArray(hint) ? `[${words}]` : words;
}

/** Some agents list the workflow to the model whatever its fields say, so the description says it too. */
function descriptionOf({ fields, prompt }: Command, name: string): string {
  const firstLine = prompt.split("\n")[0].replace(/^#+ /, "").slice(0, MAX_DESCRIPTION_LENGTH);
  const summary = stringsIn(fields.description)[0]?.trim() || firstLine;
  return `${summary.replace(/[\s.:]+$/, "")}. Use only when the user asks for ${name} by name.`;
}

function workflowOf(command: Command, path: string, folder: CommandFolder, syntax: Syntax): Offer {
  const name = slugFor(relative(folder.path, path).replace(COMMAND_FILE, ""));
  const body = skillTextOf(command.prompt, syntax, argumentNames(command.fields));
  const frontMatter = frontMatterWith({
    name,
    description: descriptionOf(command, name),
    "argument-hint": hintOf(command.fields),
    "disable-model-invocation": true,
  });
  const files = new Map([
    ["SKILL.md", textFile(`${frontMatter}\n${body}\n`)],
    ["agents/openai.yaml", textFile(CODEX_POLICY)],
  ]);
  return { kind: "workflow", name, origin: path, body, files, prompt: command.prompt };
}

function fieldsLeftOut(path: string, fields: Json): Skipped[] {
  const names = Object.keys(fields).filter((name) => !USED_FIELDS.includes(name));
  if (names.length === 0) return [];
  const reason = `only the fields that other agents would misread or take for a permission: ${names.join(", ")}`;
  return [{ origin: path, reason, isPart: true }];
}

/** The workflow, and what it lacks of the command. */
export function readCommandFile(disk: Disk, path: string, folder: CommandFolder): Found[] {
  if (!COMMAND_FILE.test(path)) return [{ origin: path, reason: "a slash command is a .md or a .toml file" }];
  const text = textWithoutWiring(disk, path);
  checkNoSecret(path, text);
  const isToml = /\.toml$/i.test(path);
  const command = isToml ? parseTomlCommand(text) : { fields: fieldsOf(disk, path), prompt: bodyOf(text) };
  if (command.prompt === "") return [{ origin: path, reason: "it has no prompt" }];

  const limit = Object.keys(command.fields).find((field) => isLimit(field, command.fields[field]));
  if (limit) {
    return [{ origin: path, reason: `other agents would run it without the limit that its field ${limit} sets` }];
  }
  const syntax = dialectOf(isToml ? "gemini" : folder.agent, "commands");
  return [workflowOf(command, path, folder, syntax), ...fieldsLeftOut(path, command.fields)];
}
