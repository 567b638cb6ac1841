// Finds add-ons for `import`: the MCP servers and subagents that a named place holds.

import { basename, join } from "node:path";
import { kindAt, realPath, resolveLinks } from "../../apply.ts";
import type { Forms } from "../agents/add-ons/add-ons.ts";
import type { SubagentForm } from "../agents/add-ons/subagent-copy.ts";
import { hasDescription, subagentFiles } from "../agents/add-ons/users-own.ts";
import { Disk } from "../agents/loading/disk.ts";
import { type Found, orSkipped } from "./offer.ts";
import { readHooksAndRules } from "./readers/claude-hooks.ts";
import { readServerFile } from "./readers/servers.ts";
import { skipSwitchedOff } from "./readers/switched-off.ts";
import { readSubagentFile } from "./users-add-ons.ts";

const SETTINGS_FILE = /\.(jsonc?|toml)$/i;
/** A client's folder of subagents, such as .gemini/agents or opencode/agent, or a path up to two levels below it. */
const IN_CLIENTS_FOLDER =
  /\/(?:\.(?<dotted>[\w-]+)|(?<plain>opencode|kilo))\/(?:(?:sub)?agents?|droids)(\/[^/]+){0,2}$/;
/** The clients whose folder has another name. */
const FOLDER_OWNERS = new Map([["github", "copilot"], ["factory", "droid"], ["kimi-code", "kimi"]]);
/** Claude looks at any depth. */
const IN_CLAUDES_FOLDER = "/.claude/agents/";
const AGENTS_FOLDER_NAME = /^((sub)?agents?|droids)$/;
/** A Markdown file right inside any folder called agents. */
const IN_AGENTS_FOLDER = /\/agents\/[^/]+\.md$/;

/** The client in whose folder of subagents a path lies, as in .gemini/agents/x.md. */
function clientOf(path: string): string | undefined {
  const folder = path.match(IN_CLIENTS_FOLDER)?.groups;
  if (!folder) return path.includes(IN_CLAUDES_FOLDER) ? "claude" : undefined;
  if (path.endsWith(".toml")) return "codex";
  const name = folder.dotted ?? folder.plain;
  return FOLDER_OWNERS.get(name) ?? name;
}

/** Outside a client's folder, the name agents/ may mean anything, so a subagent must also have a description. */
function holdsSubagents(path: string): boolean {
  if (clientOf(path)) return true;
  if (IN_AGENTS_FOLDER.test(path)) return hasDescription(path);
  if (basename(path) !== "agents") return false;
  const isRepo = realPath(join(path, ".git")) !== undefined;
  return !isRepo && subagentFiles(path).some(hasDescription);
}

/** How the client in whose folder a file lies writes its subagents. */
export function subagentFormAt(path: string, forms: Forms | undefined): SubagentForm | undefined {
  const client = clientOf(path);
  return client ? forms?.subagents[client] : undefined;
}

/** Only right inside a folder of subagents is a file with no description a fault, and not a note. */
function subagentsInNamedFolder(path: string): string[] {
  const files = subagentFiles(path);
  return AGENTS_FOLDER_NAME.test(basename(path)) ? files : files.filter(hasDescription);
}

/** Undefined if the named place is neither a settings file nor holds subagents, going by its name. */
export function readNamedAddOns(path: string, forms: Forms | undefined): Found[] | undefined {
  const isFolder = kindAt(resolveLinks(path)) === "folder";
  if (holdsSubagents(path)) {
    const files = isFolder ? subagentsInNamedFolder(path) : [path];
    return skipSwitchedOff(new Disk(), files.flatMap((file) => readSubagentFile(file, subagentFormAt(file, forms))));
  }
  if (!isFolder && SETTINGS_FILE.test(path)) {
    return orSkipped(path, () => [...readServerFile(path), ...readHooksAndRules(path)]);
  }
  return undefined;
}
