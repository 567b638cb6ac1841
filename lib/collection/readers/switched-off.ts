// Keeps `import` from bringing back a skill, command, rule or subagent that the user has switched off. An imported
// copy has another path and reaches every agent, so one agent's switch is enough to leave the item where it is.

import { basename, dirname, join, relative, resolve } from "node:path";
import { homeFolder, isRecord, type Json, realPath, withTilde } from "../../../apply.ts";
import { inHome } from "../../agents/folders.ts";
import type { Disk } from "../../agents/loading/disk.ts";
import { globTest } from "../../agents/loading/globs.ts";
import type { AgentName } from "../../agents/loading/model.ts";
import { valueAt } from "../../formats/data.ts";
import { stringsIn } from "../../formats/front-matter.ts";
import { type Found, isOffer, isText, type Offer } from "../offer.ts";
import { projectOf } from "./rule-file.ts";
import { SKILL_FILE } from "./skill-folder.ts";

/** A slash command counts as a skill. `names` are in lower case, and `file` has the item's text. */
type Item = { kind: "skill" | "rule" | "subagent"; names: string[]; file: string };

/** A path among the `files` that begins with no variable counts from the root of the item's project. */
type Switches = { files: string[]; isOff: (item: Item, settings: Json, folder: string) => boolean };

const isAmong = ({ names }: Item, list: unknown): boolean =>
  stringsIn(list).some((name) => names.includes(name.toLowerCase()));

const fromFolder = (folder: string, path: string): string =>
  path.startsWith("~/") ? join(homeFolder() ?? "/", path.slice(2)) : resolve(folder, path);

/** Whether a path leads to the item, or to another copy of the same skill, whose place the import would take. */
function isAt(item: Item, path: string): boolean {
  const file = path.endsWith(".md") ? path : join(path, SKILL_FILE);
  const real = realPath(file);
  if (!real) return false;
  return real === realPath(item.file) || (basename(file) === SKILL_FILE && isAmong(item, basename(dirname(file))));
}

function isOffInClaude(item: Item, settings: Json): boolean {
  const { kind, names, file } = item;
  if (kind === "rule") {
    return stringsIn(settings.claudeMdExcludes).some((glob) => globTest(glob, "anchored")(relative("/", file)));
  }
  if (kind === "skill" && names.some((name) => valueAt(settings, ["skillOverrides", name]) === "off")) return true;
  const denial = kind === "skill" ? /^Skill\((.+?)(?:[ :]\*)?\)$/ : /^(?:Agent|Task)\((.+)\)$/;
  return isAmong(item, stringsIn(valueAt(settings, ["permissions", "deny"])).map((rule) => rule.match(denial)?.[1]));
}

/** An entry has a name or a path, and the last one for a skill decides. */
function isOffInCodex(item: Item, settings: Json, folder: string): boolean {
  const entries = [valueAt(settings, ["skills", "config"])].flat().filter(isRecord);
  const deciding = entries.findLast(({ name, path }) => {
    return typeof path === "string" ? isAt(item, fromFolder(folder, path)) : isAmong(item, name);
  });
  return item.kind === "skill" && deciding?.enabled === false;
}

function isOffInGemini(item: Item, settings: Json): boolean {
  if (item.kind === "skill") return isAmong(item, valueAt(settings, ["skills", "disabled"]));
  const isDisabled = (name: string): boolean => valueAt(settings, ["agents", "overrides", name, "enabled"]) === false;
  return item.kind === "subagent" && item.names.some(isDisabled);
}

function isOffInQwen(item: Item, settings: Json): boolean {
  const isListed = (...key: string[]): boolean => item.kind === "skill" && isAmong(item, valueAt(settings, key));
  if (isListed("skills", "disabled") || isListed("slashCommands", "disabled")) return true;
  return isListed("skills", "defaultDisabled") && !isListed("skills", "enabled");
}

/** Of the patterns for skills, the last that matches decides. */
function isOffInOpencode({ kind, names }: Item, settings: Json): boolean {
  if (kind === "subagent") return names.some((name) => valueAt(settings, ["agent", name, "disable"]) === true);
  const patterns = valueAt(settings, ["permission", "skill"]);
  if (kind !== "skill" || !isRecord(patterns)) return false;
  const deciding = Object.keys(patterns).findLast((pattern) => names.some(globTest(pattern, "anchored")));
  return deciding !== undefined && patterns[deciding] === "deny";
}

function isOffInCopilot(item: Item, settings: Json): boolean {
  return item.kind === "skill" && isAmong(item, settings.disabledSkills);
}

/** `-path` takes one item out. `!glob` takes out those that match, but for any that a `+path` brings back. */
function isOffInPi(item: Item, settings: Json, folder: string): boolean {
  if (item.kind !== "skill") return false;
  const isSkillFolder = basename(item.file) === SKILL_FILE;
  const entries = stringsIn(isSkillFolder ? settings.skills : settings.prompts);
  const after = (sign: string): string[] => entries.filter((entry) => entry[0] === sign).map((entry) => entry.slice(1));
  // The paths of the skills in .agents/skills count from .agents.
  const bases = [folder, inHome("$HOME/.agents", homeFolder() ?? "/")];
  const isNamed = (path: string): boolean => bases.some((base) => isAt(item, fromFolder(base, path)));
  if (after("-").some(isNamed)) return true;
  const paths = (isSkillFolder ? [item.file, dirname(item.file)] : [item.file]).map((path) => relative("/", path));
  const matches = (glob: string): boolean =>
    paths.some(globTest(glob, "name")) || bases.some((base) => paths.some(globTest(fromFolder(base, glob), "name")));
  return after("!").some(matches) && !after("+").some(isNamed);
}

function configsOf(name: string): string[] {
  return [`$XDG_CONFIG_HOME/${name}`, `$HOME/.${name}`, "."].flatMap((folder) => {
    return [`${folder}/${name}.json`, `${folder}/${name}.jsonc`];
  });
}

/** Null for an agent that has no such switch in a settings file, as far as is known. */
const SWITCHES: Record<AgentName, Switches | null> = {
  claude: {
    files: ["$CLAUDE_CONFIG_DIR/settings.json", ".claude/settings.json", ".claude/settings.local.json"],
    isOff: isOffInClaude,
  },
  codex: { files: ["$CODEX_HOME/config.toml"], isOff: isOffInCodex },
  gemini: { files: ["$GEMINI_CLI_HOME/.gemini/settings.json", ".gemini/settings.json"], isOff: isOffInGemini },
  opencode: { files: configsOf("opencode"), isOff: isOffInOpencode },
  copilot: { files: ["$COPILOT_HOME/settings.json", "$COPILOT_HOME/config.json"], isOff: isOffInCopilot },
  qwen: { files: ["$QWEN_HOME/settings.json", ".qwen/settings.json"], isOff: isOffInQwen },
  pi: { files: ["$PI_CODING_AGENT_DIR/settings.json", ".pi/settings.json"], isOff: isOffInPi },
  kilo: { files: configsOf("kilo"), isOff: isOffInOpencode },
  cline: null,
  kimi: null,
  droid: null,
  cursor: null,
  windsurf: null,
  amp: null,
  antigravity: null,
  kiro: null,
};

function itemOf(disk: Disk, offer: Offer): Item {
  const file = disk.stat(offer.origin)?.isDirectory ? join(offer.origin, SKILL_FILE) : offer.origin;
  const names = [offer.name, ...stringsIn(disk.frontMatter(disk.read(file)!).fields.name)];
  const kind = isText(offer) ? "rule" : offer.kind === "subagent" ? "subagent" : "skill";
  return { kind, names: names.map((name) => name.toLowerCase()), file };
}

function settingsFiles({ files }: Switches, project: string | undefined): string[] {
  const home = homeFolder();
  return files.flatMap((path) => {
    if (path.startsWith("$")) return home ? [inHome(path, home)] : [];
    return project ? [join(project, path)] : [];
  });
}

function whyOff(disk: Disk, item: Item): string | undefined {
  const project = projectOf(item.file);
  for (const [agent, switches] of Object.entries(SWITCHES)) {
    if (!switches) continue;
    for (const path of settingsFiles(switches, project)) {
      const settings = disk.setting(path);
      if (!isRecord(settings) || !switches.isOff(item, settings, dirname(path))) continue;
      return `${withTilde(path)} switches it off for ${agent}. To import it, switch it on there`;
    }
  }
  return undefined;
}

/** Each offer that an agent's settings switch off is skipped. `found` has no servers and no hooks. */
export function skipSwitchedOff(disk: Disk, found: Found[]): Found[] {
  return found.map((one) => {
    const reason = isOffer(one) ? whyOff(disk, itemOf(disk, one)) : undefined;
    return reason ? { origin: one.origin, reason } : one;
  });
}
