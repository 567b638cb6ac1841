// Reads a subagent for `import`, in any client's form. A layer names tools as Claude does, so its limits are translated.

import { isRecord, type Json, Obstacle } from "../../../apply.ts";
import type { SubagentForm } from "../../agents/add-ons/subagent-copy.ts";
import type { UsersSubagent } from "../../agents/add-ons/users-own.ts";
import { bodyOf, readFrontMatter, stringsIn } from "../../formats/front-matter.ts";
import { parseToml } from "../../formats/toml.ts";
import { BadFile } from "../../library/bad-file.ts";
import { frontMatterWith } from "../../library/copies.ts";
import { subagentIn, toolsIn } from "../../library/subagent-file.ts";
import { type Found, isOffer, type Offer, slugFor } from "../offer.ts";
import { withOutsideFiles } from "./outside-files.ts";
import { checkNoSecret } from "./rule-file.ts";

/** Fields that tune one client, and limit no tool. */
const CLIENT_ONLY_FIELD =
  /^(mode|kind|temperature|top_p|timeout_mins|model_reasoning_effort|nickname_candidates|target|targets|display_?name)$/i;

/** The `mode`, `kind` and `model` that every shared subagent has anyway. */
const USUAL_VALUES = ["subagent", "local", "inherit"];
/** What a subagent gets that may only read, in a client that has one switch for that. */
const READING_TOOLS = ["Read", "Grep", "Glob"];
/** The clients' names for fields that Claude has too. */
const CLAUDES_FIELDS = new Map([["is_background", "background"], ["max_turns", "maxTurns"]]);

/** How the client in whose folder the subagent lies writes one. It is empty for any other folder. */
type Form = Partial<SubagentForm>;

/** Claude's names for one tool of a client. None if it has no such tool. */
function claudeNamesFor(tool: string, { tools, aliases = {} }: Form): string[] {
  if (!tools || tool === "*") return [tool];
  if (Object.hasOwn(aliases, tool)) return aliases[tool];
  const known = Object.keys(tools).find((claudeName) => claudeName === tool || tools[claudeName].includes(tool));
  return known ? [known] : [];
}

function translatedTools(value: unknown, form: Form): string[] {
  const isTextOrListOfTexts = stringsIn(value).length === [value].flat().length;
  if (!isTextOrListOfTexts) throw new Obstacle("its tools are not a list, and that limit would be lost");
  return toolsIn(value).flatMap((tool) => claudeNamesFor(tool, form));
}

function toolsWithNoName(value: unknown, form: Form): string[] {
  return toolsIn(value).filter((tool) => claudeNamesFor(tool, form).length === 0);
}

/** A tool that other agents have no name for is left out of the allowed ones, which only narrows them. */
function toolList(field: "tools" | "disallowedTools", value: unknown, form: Form): string[] {
  const translated = translatedTools(value, form);
  const [unknown] = toolsWithNoName(value, form);
  const mayLeaveOut = field === "tools" && translated.length > 0;
  if (unknown && !mayLeaveOut) throw new Obstacle(`other agents have no name for its tool ${unknown}`);
  return [...new Set(translated)];
}

/** Cursor's and Codex's switches. */
function isReadOnlySwitch(field: string, value: unknown): boolean {
  // In front matter that had to be read forgivingly, true and false are texts.
  if (field === "readonly") return ["true", "false"].includes(String(value));
  return field === "sandbox_mode" && value === "read-only";
}

function readingToolsOf(allowed: unknown): string[] {
  const tools = toolsIn(allowed ?? "*");
  return READING_TOOLS.filter((tool) => tools.includes("*") || tools.includes(tool));
}

/** Claude's names for the tools in opencode's `permission`, which can be kept only if all that it does is deny them. */
function deniedTools(permission: unknown, { tools = {}, deny_each }: Form): string[] {
  const lost = new Obstacle(`its "${deny_each}" would be lost`);
  if (!isRecord(permission)) throw lost;
  const denied: string[] = [];
  for (const [tool, decision] of Object.entries(permission)) {
    const claudeNames = Object.keys(tools).filter((claudeName) => tools[claudeName].includes(tool));
    if (decision !== "deny" || claudeNames.length === 0) throw lost;
    denied.push(...claudeNames);
  }
  return denied;
}

/** A client's model means nothing to the others. */
function staysBehind(field: string, form: Form): boolean {
  if (CLIENT_ONLY_FIELD.test(field)) return true;
  return field === "model" && form.folder !== undefined && !form.keeps?.includes(field);
}

function commonFields(fields: Json, form: Form): Json {
  const common: Json = {};
  let isReadOnly = false;
  for (const [field, value] of Object.entries(fields)) {
    // The name and the text are written apart from the other fields.
    if (field === "name" || field === form.body || staysBehind(field, form)) continue;
    if (field === "tools" || field === "disallowedTools") common[field] = toolList(field, value, form);
    else if (field === form.deny_each) common.disallowedTools = deniedTools(value, form);
    else if (isReadOnlySwitch(field, value)) isReadOnly ||= String(value) !== "false";
    else common[CLAUDES_FIELDS.get(field) ?? field] = value;
  }
  if (isReadOnly) common.tools = readingToolsOf(common.tools);
  return common;
}

/** A form with a `body` is TOML, with the text under that key. Any other is Markdown with front matter. */
function parse(text: string, form: Form): { fields: Json; body: string } {
  if (form.body) {
    const fields = parseToml(text) ?? {};
    return { fields, body: String(fields[form.body] ?? "").trim() };
  }
  const { fields, fault } = readFrontMatter(text);
  if (fault) throw new Obstacle(`its front matter is broken at line ${fault.line}: ${fault.reason}. Correct it`);
  return { fields, body: bodyOf(text) };
}

function offerOf({ name: givenName, path, text }: UsersSubagent, form: Form): Offer {
  const { fields, body } = parse(text, form);
  checkNoSecret(path, text);
  const name = slugFor(givenName);
  const saved = `${frontMatterWith({ name, ...commonFields(fields, form) })}\n${body}\n`;
  // It is read back as a layer's file would be, which checks it.
  subagentIn(saved, path, "");
  return { kind: "subagent", name, origin: path, body, text: saved };
}

function readSubagent(subagent: UsersSubagent, form: Form): Found {
  try {
    return offerOf(subagent, form);
  } catch (error) {
    if (!(error instanceof Obstacle || error instanceof BadFile)) throw error;
    const reason = error instanceof BadFile ? error.problem : error.message;
    return { origin: subagent.path, reason, isFault: true };
  }
}

/** The subagent, and a line that names what of it stays behind, if anything does. */
export function readWithLeftovers(subagent: UsersSubagent, form: Form = {}): Found[] {
  const found = readSubagent(subagent, form);
  if (!isOffer(found)) return [found];
  const { fields } = parse(subagent.text, form);
  const settings = Object.keys(fields).filter((field) => {
    return staysBehind(field, form) && !USUAL_VALUES.includes(String(fields[field]));
  });
  const tools = toolsWithNoName(fields.tools, form).map((tool) => `the tool ${tool}`);
  const leftBehind = [...settings, ...tools].join(", ");
  const results = withOutsideFiles(found);
  if (leftBehind === "") return results;
  return [...results, {
    origin: subagent.path,
    reason: `only these settings stay behind: ${leftBehind}`,
    isPart: true,
  }];
}
