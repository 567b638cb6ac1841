// Finds rules, skills and slash commands for `import`: in a file or folder that was named, or in the places where
// agents look at user level.

import { basename, dirname, join } from "node:path";
import { askGit, isInside, resolveLinks } from "../../apply.ts";
import {
  projectCommandFolders,
  projectInstructions,
  projectSkillFolders,
  userPlaces,
} from "../agents/instruction-files.ts";
import type { Disk } from "../agents/loading/disk.ts";
import { ancestors } from "../system/paths.ts";
import { type Found, orSkipped } from "./offer.ts";
import { COMMAND_FILE, commandFolderOf, readCommandFile } from "./readers/command-file.ts";
import { withOutsideFiles } from "./readers/outside-files.ts";
import { GENERATORS, isAllOurs, isAtUserLevel, isDisabled, projectOf, readRuleFile } from "./readers/rule-file.ts";
import { readSkillFolder, SKILL_FILE } from "./readers/skill-folder.ts";
import { skipSwitchedOff } from "./readers/switched-off.ts";

const RULE_FILE = /\.(md|mdc|txt)$/i;
const FOLDERS_WITHOUT_RULES = ["agent", "agents", "subagents", "node_modules"];

/**
 * `ours` are the folders whose files reach agents already. `visited` has real paths, so that none is read twice.
 * No link or import may lead out of the real folder `within`. `isAmongSkills` holds below a folder of skills.
 */
type Search = { disk: Disk; ours: string[]; visited: Set<string>; within?: string; isAmongSkills?: boolean };

function readExisting(search: Search, paths: string[]): Found[] {
  return paths.filter((path) => search.disk.stat(path)).flatMap((path) => readPlace(search, path));
}

function readInside(search: Search, folder: string, names: string[]): Found[] {
  return readExisting(search, names.map((name) => join(folder, name)));
}

/** Such as api/.ruler. */
function generatorsBelow(project: string): string[] {
  const patterns = GENERATORS.map((name) => `:(glob)*/**/${name}/**`);
  const answer = askGit(project, ["ls-files", "-z", "--cached", "--others", "--exclude-standard", "--", ...patterns]);
  const files = (answer ?? "").split("\0").filter((file) => file !== "");
  const folders = files.flatMap((file) => ancestors(join(project, file)));
  return [...new Set(folders)].filter((path) => GENERATORS.includes(basename(path)) && isInside(project, path));
}

function readProject(search: Search, folder: string): Found[] {
  const sources = readInside(search, folder, GENERATORS);
  const agentsOwn = [...projectInstructions(), ...projectSkillFolders(), ...projectCommandFolders()];
  const atRoot = sources.length > 0 ? sources : readInside(search, folder, agentsOwn);
  return [...atRoot, ...readExisting(search, generatorsBelow(folder))];
}

/** A loose file at any depth in a folder of skills, such as a README or the output of a trial, is no rule. */
function mayHoldRules({ disk, isAmongSkills }: Search, folder: string, name: string): boolean {
  if (name.startsWith(".")) return false;
  if (disk.stat(join(folder, name))?.isDirectory) return !FOLDERS_WITHOUT_RULES.includes(name);
  return !isAmongSkills && RULE_FILE.test(name);
}

/** The wiring may link or copy a SKILL.md alone, into a folder of its own. */
function isOurSkill({ disk, ours }: Search, folder: string): boolean {
  const skill = disk.read(join(folder, SKILL_FILE));
  return skill !== undefined && (ours.some((place) => isInside(place, skill.real)) || isAllOurs(skill.text));
}

function switchedOffInside(disk: Disk, file: string, origin: string): Found[] | undefined {
  const source = disk.read(file);
  if (!source || !isDisabled(disk.frontMatter(source).fields)) return undefined;
  return [{ origin, reason: "its front matter switches it off" }];
}

/** A link in a cloned repo must not pull the user's own files into a skill. A skill that is in use is the user's. */
function fenceFor({ within }: Search, folder: string): string | undefined {
  if (within) return within;
  const project = projectOf(join(folder, SKILL_FILE));
  return project && !isAtUserLevel(folder) ? resolveLinks(project) : undefined;
}

function isCommandOrFolder(disk: Disk, folder: string, name: string): boolean {
  if (name.startsWith(".") || /^readme\.md$/i.test(name)) return false;
  return COMMAND_FILE.test(name) || disk.stat(join(folder, name))?.isDirectory === true;
}

function readFolder(search: Search, folder: string): Found[] {
  const { disk } = search;
  const skill = join(folder, SKILL_FILE);
  if (disk.read(skill)?.nonFile === "dead link") return [{ origin: skill, reason: "it is a link that leads nowhere" }];
  if (disk.has(skill)) {
    if (isOurSkill(search, folder)) return [];
    return switchedOffInside(disk, skill, folder) ?? readSkillFolder(disk, folder, fenceFor(search, folder));
  }
  if (basename(folder) === ".rulesync") return readInside(search, folder, ["rules", "skills", "commands"]);
  const names = disk.names(folder);
  if (commandFolderOf(disk, folder)) {
    return readInside(search, folder, names.filter((name) => isCommandOrFolder(disk, folder, name)));
  }
  if (disk.stat(join(folder, ".git"))) return readProject(search, folder);
  const sources = readInside(search, folder, GENERATORS);
  if (sources.length > 0) return sources;
  const inside = { ...search, isAmongSkills: search.isAmongSkills || basename(folder) === "skills" };
  return readInside(inside, folder, names.filter((name) => mayHoldRules(inside, folder, name)));
}

function readOneFile(search: Search, path: string): Found[] {
  const { disk, within } = search;
  if (ancestors(dirname(path)).some((folder) => isOurSkill(search, folder))) return [];
  const switchedOff = switchedOffInside(disk, path, path);
  if (switchedOff) return switchedOff;
  const commands = commandFolderOf(disk, path);
  if (commands) return readCommandFile(disk, path, commands);
  const rule = readRuleFile(disk, path, within);
  return rule ? withOutsideFiles(rule) : [];
}

function readPlace(search: Search, path: string): Found[] {
  const { disk, ours, visited, within } = search;
  const real = resolveLinks(path);
  if (within && !isInside(within, real)) return [{ origin: path, reason: "it is a link that leads out of its repo" }];
  if (visited.has(real) || ours.some((folder) => isInside(folder, real))) return [];
  visited.add(real);
  if (basename(path) === SKILL_FILE) return readPlace(search, dirname(path));
  return orSkipped(path, () => disk.stat(path)?.isDirectory ? readFolder(search, path) : readOneFile(search, path));
}

/** For a source that is someone else's: no link and no `@` import is followed out of the folder `within`. */
export function readConfinedPlace(disk: Disk, path: string, within: string): Found[] {
  return readPlace({ disk, ours: [], visited: new Set(), within: resolveLinks(within) }, path);
}

/** What lies in one of the folders `ours` is left out. */
export function readNamedPlace(disk: Disk, path: string, ours: string[]): Found[] {
  return skipSwitchedOff(disk, readPlace({ disk, ours, visited: new Set() }, path));
}

/** What lies in one of the folders `ours` is left out. */
export function readUserLevel(disk: Disk, home: string, ours: string[]): Found[] {
  return skipSwitchedOff(disk, readExisting({ disk, ours, visited: new Set() }, userPlaces(home)));
}
