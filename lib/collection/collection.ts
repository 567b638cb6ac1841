// Reads a fetched repo: its skills, rules, subagents and hooks at any depth, checked and with licences.

import { basename, dirname, join, relative } from "node:path";
import { encode, isInside, Obstacle, readFile, resolveLinks, type TextFile } from "../../apply.ts";
import type { Forms } from "../agents/add-ons/add-ons.ts";
import { primaryFileNames } from "../agents/instruction-files.ts";
import { Disk, MAX_BYTES } from "../agents/loading/disk.ts";
import { claudeImports } from "../agents/loading/imports.ts";
import { lineAt } from "../formats/data.ts";
import { readFrontMatter } from "../formats/front-matter.ts";
import { ancestors } from "../system/paths.ts";
import { subagentFormAt } from "./add-ons.ts";
import { readSubagentFile } from "./users-add-ons.ts";
import type { Fetched } from "./fetch.ts";
import { type Files, filesOf, LICENCE_FILE } from "./files.ts";
import { readConfinedPlace } from "./find.ts";
import { firstHidden } from "./hidden-text.ts";
import { type Found, isForHooks, isOffer, isText, type Offer, orSkipped, slugFor } from "./offer.ts";
import { readHooksAndRules } from "./readers/claude-hooks.ts";

const SKILL_FILE = "SKILL.md";
/** Other people's code, and samples for a repo's own tests. */
const PASSED_OVER = /(^|\/)(node_modules|vendor|fixtures|testdata)\//;
/** In capitals, since security.md or changelog.md may well be a rule or a command. */
const ABOUT_THE_REPO = /^(README|[Rr]eadme|CHANGELOG|CONTRIBUTING|LICEN[CS]E|SECURITY|CODE_OF_CONDUCT)[._]/;
const RULE_FILE = /\.mdc$|\.instructions\.md$|(^|\/)\.\w+rules$|(^|\/)(rules|\.\w+rules|\.ruler)\/.*\.md$/;
const IN_AGENTS_FOLDER = /(^|\/)(sub)?agents?\/|\.agent\.md$/;
const IN_COMMANDS_FOLDER = /(^|\/)(commands?|prompts)\/.*\.(md|toml)$/;
const SCRIPT_NAME = /\.(sh|bash|zsh|fish|py|[cm]?[jt]s|rb|pl|php|lua|ps1|bat|cmd|exe)$/i;
const TEXT_NAME = /^$|\.(md|mdc|txt)$/i;
/** Claude runs !`command` and a block that opens with ```! when it opens a skill. */
const INLINE_COMMAND = /(^|\s)!`[^`\n]+`|^```!/m;
/** An import that counts from the home folder, from the root, or from a folder above. */
const OUTWARD_IMPORT = /^(~\/|\/)|(^|\/)\.\.\//;
/** With this folder Claude takes a skill for a plugin, and starts its hooks and servers unasked. */
const PLUGIN_MANIFEST = /^\.claude-plugin\//;
const FOR_CONTRIBUTORS = "it may be meant for those who work on that repo";
/** A hooks.json, or Claude's settings as a project or a repo of dotfiles keeps them. */
const HOOKS_OR_SETTINGS = /(^|\/)hooks\.json$|claude\/settings\.json$/i;
const FOREIGN_COMMAND = "it is someone else's command, and your agents would run it in every project";

type Repo = Fetched & { disk: Disk; forms?: Forms; knownRules?: RegExp };

// ── Finding ─────────────────────────────────────────────────────────────────────────────────────

/** A collection may sort its subagents by topic, in folders of any name. */
function isSubagent({ disk, folder }: Repo, path: string): boolean {
  if (path.endsWith(".toml")) return path.includes(".codex/agents/");
  const source = path.endsWith(".md") ? disk.read(join(folder, path)) : undefined;
  if (!source) return false;
  const { fields, fault } = disk.frontMatter(source);
  if (IN_AGENTS_FOLDER.test(path)) return "description" in fields || fault !== undefined || source.bytes > MAX_BYTES;
  return "name" in fields && "description" in fields && ("tools" in fields || "model" in fields);
}

function readSubagentAt({ folder, forms }: Repo, path: string): Found[] {
  const formByName = path.endsWith(".agent.md") ? forms?.subagents.copilot : undefined;
  return readSubagentFile(join(folder, path), subagentFormAt(`/${path}`, forms) ?? formByName);
}

function readCommand({ disk, folder }: Repo, path: string): Found[] {
  const origin = join(folder, path);
  const found = readConfinedPlace(disk, origin, folder);
  const isTakenForRule = found.some((one) => isOffer(one) && isText(one));
  return isTakenForRule ? [{ origin, reason: "it is a command of no agent that is known here" }] : found;
}

/** A fault in such a file does not fail the import of the repo's skills. */
function readForeignHooks(path: string): Found[] {
  return orSkipped(path, () => readHooksAndRules(path)).map((one) => {
    if (!isOffer(one)) return { ...one, isFault: undefined };
    return { ...one, caution: one.hook ? FOREIGN_COMMAND : FOR_CONTRIBUTORS };
  });
}

function readLooseFile(repo: Repo, path: string): Found[] {
  const { disk, folder } = repo;
  if (repo.knownRules?.test(path)) return readConfinedPlace(disk, join(folder, path), folder);
  if (ABOUT_THE_REPO.test(basename(path))) return [];
  if (HOOKS_OR_SETTINGS.test(path)) {
    const file = join(folder, path);
    return isInside(resolveLinks(folder), resolveLinks(file)) ? readForeignHooks(file) : [];
  }
  if (IN_COMMANDS_FOLDER.test(path)) return readCommand(repo, path);
  if (isSubagent(repo, path)) return readSubagentAt(repo, path);
  if (RULE_FILE.test(path)) return readConfinedPlace(disk, join(folder, path), folder);
  if (!primaryFileNames().includes(basename(path))) return [];
  const found = readConfinedPlace(disk, join(folder, path), folder);
  return found.map((one) => isOffer(one) ? { ...one, caution: FOR_CONTRIBUTORS } : one);
}

function readSkill({ disk, folder, leftOut }: Repo, path: string): Found[] {
  const lacking = leftOut.find(({ origin }) => path === "." || isInside(path, origin));
  if (lacking) throw new Obstacle(`its ${relative(path, lacking.origin)} is ${lacking.reason}`);
  return readConfinedPlace(disk, join(folder, path), folder);
}

/** Copies for single agents, in folders such as .claude, and translations come after the original. */
function originalsFirst(paths: string[]): string[] {
  const rank = (path: string): number => (/(^|\/)(\.[^/]+|docs?)\//.test(path) ? 1000 : 0) + path.split("/").length;
  return paths.toSorted((a, b) => rank(a) - rank(b));
}

// ── Checking ────────────────────────────────────────────────────────────────────────────────────

function isScript(name: string, { text, mode = 0 }: TextFile): boolean {
  return SCRIPT_NAME.test(name) || text.startsWith("#!") || ((mode & 0o111) !== 0 && !TEXT_NAME.test(name));
}

export function checkNothingHidden(name: string, file: TextFile): void {
  const isBinary = file.text.includes("\0") && !TEXT_NAME.test(name) && !file.text.startsWith("#!");
  const mayBeImage = file.encoding === "latin1" && /\.(pdf|png|jpe?g|gif|webp)$/i.test(name);
  // An agent reads a file as UTF-8 even if one byte of it is not.
  const text = file.encoding === "latin1" ? new TextDecoder().decode(encode(file)) : file.text;
  const hidden = isBinary || mayBeImage ? undefined : firstHidden(text);
  if (!hidden) return;
  const place = name ? `${name}:${lineAt(text, hidden.index)}` : "it";
  throw new Obstacle(`${place} holds ${hidden.name}, a character that is invisible or turns text round`);
}

function checkNoOutwardImport(disk: Disk, { origin, body }: Offer): void {
  const source = { path: origin, real: `${origin} as offered`, text: body, bytes: body.length, utf16: false };
  const outward = claudeImports(disk, source).find(({ target }) => OUTWARD_IMPORT.test(target));
  if (outward) throw new Obstacle(`it imports ${outward.target}, which lies outside the repo`);
}

function scriptsIn(files: Files): string[] {
  const scripts = [...files].filter(([name, file]) => name !== "" && isScript(name, file)).map(([name]) => name);
  const text = files.get(SKILL_FILE)?.text ?? "";
  const { fields } = readFrontMatter(text);
  if (INLINE_COMMAND.test(text)) scripts.push(`commands inside ${SKILL_FILE}`);
  for (const field of ["hooks", "allowed-tools"]) {
    if (field in fields) scripts.push(`${field} in ${SKILL_FILE}`);
  }
  return scripts;
}

/** Those of the nearest folder that has any, by their paths in the repo. */
function licencesFor({ disk, folder }: Repo, origin: string): Files {
  for (const above of ancestors(origin).filter((path) => isInside(folder, path))) {
    const paths = disk.names(above).filter((name) => LICENCE_FILE.test(name)).map((name) => join(above, name));
    const files = paths.filter((path) => disk.stat(path)?.isFile && !SCRIPT_NAME.test(path));
    if (files.length > 0) return new Map(files.map((path) => [relative(folder, path), readFile(path)]));
  }
  return new Map();
}

/** A skill takes its licence into its own folder. That of a rule or a subagent goes where no agent loads it. */
function withLicences(repo: Repo, offer: Offer): Offer {
  const licences = [...licencesFor(repo, offer.origin)];
  if (offer.files) {
    const own = [...offer.files].filter(([name]) => !PLUGIN_MANIFEST.test(name));
    const added = licences.map(([path, file]): [string, TextFile] => [basename(path), file]);
    return { ...offer, files: new Map([...added, ...own]) };
  }
  const ownerAndName = slugFor(repo.upstream.source.replace(/\.git$/, "").split(/[/:]/).slice(-2).join("-"));
  return { ...offer, licences: new Map(licences.map(([path, file]) => [join("licenses", ownerAndName, path), file])) };
}

function checked(repo: Repo, found: Offer): Offer {
  const offer = isForHooks(found) ? found : withLicences(repo, found);
  const files = filesOf(offer);
  const hiddenInName = firstHidden([relative(repo.folder, offer.origin), ...files.keys()].join("/"));
  if (hiddenInName) throw new Obstacle(`a file's name holds the invisible character ${hiddenInName.name}`);
  for (const [name, file] of files) checkNothingHidden(name, file);
  if (isText(offer)) checkNoOutwardImport(repo.disk, offer);
  return { ...offer, upstream: repo.upstream, scripts: offer.hook ? [offer.hook.command] : scriptsIn(files) };
}

/** Paths count from the repo, since its folder is about to go. */
function withPathsInRepo(found: Found, folder: string): Found {
  const origin = relative(folder, found.origin) || ".";
  if (isOffer(found)) return { ...found, origin };
  return { ...found, origin, reason: found.reason.replaceAll(`${folder}/`, "") };
}

/** `knownRules` matches further paths that are rules. */
export function readCollection(fetched: Fetched, forms: Forms | undefined, knownRules?: RegExp): Found[] {
  const repo: Repo = { ...fetched, disk: new Disk(), forms, knownRules };
  const { folder } = repo;
  const paths = originalsFirst(repo.paths.filter((path) => !PASSED_OVER.test(path)));
  const skills = paths.filter((path) => basename(path) === SKILL_FILE).map((path) => dirname(path));
  const skillFolders = new Set(skills);
  const isInSkill = (path: string): boolean => ancestors(path).slice(1).some((above) => skillFolders.has(above));
  // A repo that is one skill may hold further ones.
  const isOwnSkill = (path: string): boolean => !ancestors(path).slice(1, -1).some((above) => skillFolders.has(above));

  const found = [
    ...skills.filter(isOwnSkill).flatMap((path) => orSkipped(join(folder, path), () => readSkill(repo, path))),
    ...paths.filter((path) => !isInSkill(path))
      .flatMap((path) => orSkipped(join(folder, path), () => readLooseFile(repo, path))),
  ];
  const results = found.flatMap((one) => isOffer(one) ? orSkipped(one.origin, () => [checked(repo, one)]) : [one]);
  // What may not be taken comes last, so that nothing counts as there already because of it.
  const needsPick = (one: Found): number => Number(isOffer(one) && one.caution !== undefined);
  results.sort((a, b) => needsPick(a) - needsPick(b));
  const leftOut = repo.leftOut.filter(({ origin }) => !isInSkill(origin));
  return [
    ...results.map((one) => withPathsInRepo(one, folder)),
    ...leftOut.map(({ origin, reason }) => ({ origin, reason: `it is ${reason}` })),
  ];
}
