// Reads one file of rules for `import`, in any agent's form, with its scope and with the text that it imports.

import { basename, dirname, join, relative, resolve } from "node:path";
import {
  homeFolder,
  isInside,
  type Json,
  Obstacle,
  readFile,
  realPath,
  resolveLinks,
  textFile,
} from "../../../apply.ts";
import { primaryFileNames, projectRuleFolders, userPlaces } from "../../agents/instruction-files.ts";
import { type Disk, MAX_BYTES, type Source } from "../../agents/loading/disk.ts";
import { claudeImports } from "../../agents/loading/imports.ts";
import { lineAt } from "../../formats/data.ts";
import { EXPORT_NOTICE, withoutExportBlock } from "../../formats/export-block.ts";
import { bodyOf, globsIn, isException, scopeIn, stringsIn } from "../../formats/front-matter.ts";
import { asGlob } from "../../formats/glob.ts";
import { withoutBlock } from "../../formats/marked-block.ts";
import { findSecrets } from "../../formats/secrets.ts";
import { gitRoot } from "../../git/checkout.ts";
import { nameOf } from "../../library/items.ts";
import { ancestors } from "../../system/paths.ts";
import { isWiring } from "../../wiring/unwire.ts";
import { type Offer, slugFor } from "../offer.ts";

/** Ruler and rulesync generate the agents' own files, so their folder is the source. */
export const GENERATORS = [".ruler", ".rulesync"];

const MAX_IMPORT_DEPTH = 8;
/** Markdown, plain text, or a file such as .cursorrules. */
const PROSE_FILE = /\.(md|mdc|mdx|markdown|txt)$|\/\.\w+rules$/i;
/** A name such as .cursorrules, also of an agent that has no description. */
const DOT_RULES_NAME = /^\.\w+rules$/;
/** What sets a personal file apart from the team's, as in CLAUDE.local.md. */
const PERSONAL_SUFFIX = /\.(local|override)$/;
const RULESYNC_ROOT_NAME = "overview";
/** The first folder of a relative path whose name begins with a dot, and all that follows. */
const FROM_DOT_FOLDER = /(^|\/)\.[^/]+.*/;
/** The same, but not at the start of the path. */
const FROM_INNER_DOT_FOLDER = /\/\.[^/]+.*/;
const BULLET_SIGN = /^[-*+] +/;
const OPENING_HEADING = /^#+ (?<title>.+)/;

/** Imports may not leave the folder `within`. `included` has the real path of each file whose text is in already. */
type Inlining = { disk: Disk; within?: string; included: Set<string> };

/** Whether a whole file is of the wiring or of an export. */
export const isAllOurs = (text: string): boolean => isWiring(textFile(text)) || bodyOf(text).startsWith(EXPORT_NOTICE);

/** A file's text less what the wiring or an export has put there. */
export const usersPart = (text: string): string => isAllOurs(text) ? "" : withoutBlock(withoutExportBlock(text));

/** The user's part of a file, with LF line ends. */
export function textWithoutWiring(disk: Disk, path: string): string {
  const source = disk.read(path);
  if (!source) throw new Obstacle("it does not exist");
  if (source.problem) throw new Obstacle(`it ${source.problem}`);
  if (readFile(source.real).encoding === "latin1") throw new Obstacle("it is in a legacy encoding. Save it as UTF-8");
  return usersPart(source.text);
}

/** Throws with the place of the first secret in a text. The secret itself is never shown. */
export function checkNoSecret(path: string, text: string): void {
  const [secret] = findSecrets(text);
  if (!secret) return;
  const place = `${path}:${lineAt(text, secret.index)}`;
  throw new Obstacle(`${place} holds what looks like ${secret.kind}. Take it out, and run again`);
}

/** The fence is longer than any run of backticks inside. */
function asCodeBlock(path: string, text: string): string {
  const runs = text.match(/`+/g) ?? [];
  const fence = "`".repeat(Math.max(3, ...runs.map((run) => run.length + 1)));
  return `${basename(path)}:\n\n${fence}\n${text.trimEnd()}\n${fence}`;
}

/** The file that an import names, if it may be followed. */
function importedFile({ disk, within }: Inlining, parent: Source, target: string): Source | undefined {
  const path = target.startsWith("~/")
    ? join(homeFolder() ?? "/", target.slice(2))
    : resolve(dirname(parent.real), target);
  const source = disk.read(path);
  if (!source) return undefined;
  // A file of a cloned repo must not pull the user's own files into text that every agent is sent.
  if (within && !isInside(within, source.real)) return undefined;
  if (source.bytes > MAX_BYTES) throw new Obstacle(`it imports ${path}, which ${source.problem}`);
  return source.problem ? undefined : source;
}

/**
 * The body of a file with each `@` import put in its place, since half of the agents follow none. A line that is only
 * an import gives way to the text. Otherwise the sentence stays, and the text follows the file's own.
 */
function withImports(inlining: Inlining, path: string, depth: number): string {
  const { disk, included } = inlining;
  const text = textWithoutWiring(disk, path);
  checkNoSecret(path, text);
  const source = disk.read(path)!;
  included.add(source.real);
  if (depth > 0 && !PROSE_FILE.test(path)) return asCodeBlock(path, text);

  // The disk keeps parsed Markdown by `real`, and this text is not the file's.
  const unwired = { ...source, text, real: `${source.real} as imported` };
  const imports = depth < MAX_IMPORT_DEPTH ? claudeImports(disk, unwired) : [];
  const lines = text.split("\n");
  const appended: string[] = [];
  for (const { line, target } of imports) {
    const imported = importedFile(inlining, source, target);
    if (!imported) continue;
    const body = included.has(imported.real) ? "" : withImports(inlining, imported.path, depth + 1);
    const spelled = `@${target.replaceAll(" ", "\\ ")}`;
    const index = line - 1;
    const isAloneOnLine = lines[index].trim().replace(BULLET_SIGN, "") === spelled;
    if (isAloneOnLine) {
      lines[index] = body;
    } else {
      lines[index] = lines[index].replace(spelled, () => `\`${target}\``);
      if (body) appended.push(PROSE_FILE.test(imported.path) ? `From \`${target}\`:\n\n${body}` : body);
    }
  }
  return [bodyOf(lines.join("\n")), ...appended].join("\n\n").trim();
}

/** The repo that a file lies in. The home folder may be a repo of dotfiles, which is no project. */
export function projectOf(path: string): string | undefined {
  const repo = gitRoot(dirname(path));
  return repo === homeFolder() ? undefined : repo;
}

/** Whether some agent reads this at user level, if only through a link into a repo of dotfiles. */
export function isAtUserLevel(path: string): boolean {
  const home = homeFolder();
  if (!home) return false;
  const real = resolveLinks(path);
  function leadsHere(place: string): boolean {
    if (isInside(place, path) || isInside(realPath(place) ?? place, real)) return true;
    // A dotfile manager that links each file keeps the same layout in its repo.
    const counterpart = ancestors(path).find((folder) => basename(folder) === basename(place));
    return counterpart !== undefined && realPath(join(place, relative(counterpart, path))) === real;
  }
  return userPlaces(home).some(leadsHere);
}

const stemOf = (path: string): string => nameOf(path.replace(/\.(mdc|txt)$/i, ".md"));

/** Whether the file's name says which agent it is for, and nothing about what is in it. */
function hasGenericName(path: string): boolean {
  const stem = stemOf(path).toLowerCase().replace(PERSONAL_SUFFIX, "");
  if (stem === RULESYNC_ROOT_NAME || DOT_RULES_NAME.test(stem)) return true;
  return primaryFileNames().some((name) => stemOf(name).toLowerCase() === stem);
}

/** A file with a generic name is called after its project and folder, as in shop-api. */
function nameFor(path: string, project: string | undefined): string {
  if (!hasGenericName(path)) return slugFor(stemOf(path));
  if (!project) return slugFor(basename(dirname(path)));
  const projectAndFolder = relative(dirname(project), dirname(path));
  return slugFor(projectAndFolder.replace(FROM_INNER_DOT_FOLDER, ""));
}

/** The subfolder of its repo that a file speaks of: api, for api/AGENTS.md and for api/.ruler/style.md. */
function folderOf(path: string, project: string | undefined): string {
  if (!project) return "";
  const inProject = relative(project, path);
  const isAmongRules = [...GENERATORS, ...projectRuleFolders()].some((name) => inProject.includes(`/${name}/`));
  if (!isAmongRules && !hasGenericName(path)) return "";
  const folder = relative(project, dirname(path)).replace(FROM_DOT_FOLDER, "");
  return folder && !isAtUserLevel(path) ? folder : "";
}

/** Some write the globs of a rule in a subfolder from the repo's root, and some from that folder. */
function inFolder(glob: string, folder: string): string {
  if (isException(glob)) return `!${inFolder(glob.slice(1), folder)}`;
  const start = `${asGlob(folder)}/`;
  return glob.startsWith(start) ? glob : start + glob;
}

/** Without any globs, a file in a subfolder speaks of all that is there. */
function globsInFolder(globs: string[], folder: string): string[] {
  if (!folder) return globs;
  return (globs.length > 0 ? globs : ["**"]).map((glob) => inFolder(glob, folder));
}

/** `globs` are those in the editor's own field. A rule that is to load by globs, and has none, never loads by itself. */
function byGlobs(globs: unknown, fields: Json): string[] | undefined {
  if (globsIn(globs).length > 0) return scopeIn({ globs });
  const inOtherField = scopeIn(fields);
  return inOtherField.length > 0 ? inOtherField : undefined;
}

/**
 * The globs by which a rule loads: none if it is always on, and undefined if the agent or the user must pick it. An
 * editor keeps the globs when a rule is given another mode, so the field with the mode decides.
 */
export function scopeOf(path: string, fields: Json): string[] | undefined {
  const { alwaysApply, trigger, inclusion, fileMatchPattern } = fields;
  if (path.endsWith(".mdc")) return String(alwaysApply) === "true" ? [] : byGlobs(fields.globs, fields);
  if (trigger === "glob") return byGlobs(fields.globs ?? fields.glob, fields);
  if (trigger === "manual" || trigger === "model_decision") return undefined;
  if (inclusion === "fileMatch") return byGlobs(fileMatchPattern, fields);
  if (inclusion === "manual" || inclusion === "auto") return undefined;
  // Kiro's rules are always on unless they say otherwise, and so is the root file of rulesync.
  if (trigger === "always_on" || inclusion === "always" || fileMatchPattern || fields.root === true) return [];
  const globs = scopeIn(fields);
  const isOnlyDescribed = globs.length === 0 && fields.applyTo === undefined && fields.description !== undefined;
  return path.endsWith(".instructions.md") && isOnlyDescribed ? undefined : globs;
}

/** Cline's switch for a rule, a skill or a command. */
export const isDisabled = (fields: Json): boolean => (fields.disabled ?? fields.enabled === false) === true;

/** The fields of a file's front matter. It throws if that is broken. */
export function fieldsOf(disk: Disk, path: string): Json {
  const { fields, fault } = disk.frontMatter(disk.read(path)!);
  // A first line of --- that nothing closes is a rule across the page.
  if (fault && fault.line > 1) {
    throw new Obstacle(`its front matter is broken at line ${fault.line}: ${fault.reason}. Correct it`);
  }
  return fields;
}

/** Undefined if the file has no text of its own. No import leaves the folder `within`, or else the file's repo. */
export function readRuleFile(disk: Disk, path: string, within?: string): Offer | undefined {
  const project = projectOf(path);
  const included = new Set<string>();
  const body = withImports({ disk, within: within ?? project, included }, path, 0);
  if (!body) return undefined;

  const fields = fieldsOf(disk, path);
  const folder = folderOf(path, project);
  const scope = scopeOf(path, fields);
  const globs = scope ? globsInFolder(scope, folder) : [];
  const description = stringsIn(fields.description)[0]?.trim() || undefined;
  const rule = { name: nameFor(path, project), origin: path, body, globs, description, included: [...included] };
  if (globs.length > 0) return { ...rule, kind: "scoped rule" };
  if (scope) return { ...rule, kind: "rule" };
  // A guide is routed by its description, so it needs one.
  const title = body.match(OPENING_HEADING)?.groups?.title;
  const cue = description ?? title ?? stemOf(path);
  return { ...rule, kind: "guide", description: folder ? `Only in ${folder}/: ${cue}` : cue };
}
