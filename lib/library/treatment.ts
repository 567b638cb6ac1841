// Applies the config's rules to one project: which profiles it gets, and whether it is private or goes without the link.

import { basename, dirname, join, relative } from "node:path";
import { ifAllowed, isInside, kindAt, list, type Project, realPath, VERSION_FILE } from "../../apply.ts";
import { asGlob, compileGlob } from "../formats/glob.ts";
import { hasDotGit } from "../git/checkout.ts";
import { originOfCheckout, type RemoteOrigin, repoOf } from "../git/remote.ts";
import { ignoresCase } from "../git/settings.ts";
import { sshHostOf } from "../git/ssh-config.ts";
import type { Memo } from "../system/memo.ts";
import { ancestors } from "../system/paths.ts";
import type { Pattern, ProjectRule } from "./project-rules.ts";

/** What the rules that match a project come to. `doubt` says why it is private although no rule is sure to match. */
export type Treatment = { profiles: string[]; private?: boolean; link?: boolean; off?: string[]; doubt?: string };

/** The dev root that `folder` is in. A run on one project must see the same paths as a run on all. */
export function devRootOf(folder: string, library: string): string {
  const marked = ancestors(folder).filter((above) => kindAt(join(above, VERSION_FILE)) === "file");
  if (marked.includes(dirname(library))) return dirname(library);
  return marked.at(-1) ?? folder;
}

/** The dev root that a project lies in, or else that of its main checkout. Undefined if neither is in one. */
export function devRootAround({ dir, commonDir }: Project, library: string): string | undefined {
  const roots = [dir, dirname(commonDir)].map((folder) => devRootOf(folder, library));
  return roots.find((root) => kindAt(join(root, VERSION_FILE)) === "file");
}

/**
 * A test for paths as the scan spells them. The glob may name its folders through a link, or on macOS in another
 * letter case. Accents may be stored in either of Unicode's forms.
 */
function pathTest({ glob }: Pattern, root: string): (path: string) => boolean {
  const names = glob.split("/");
  const firstWild = names.findIndex((name) => /[*?[\\]/.test(name));
  const plainCount = firstWild < 0 ? names.length : firstWild;
  const real = ifAllowed(() => realPath(join(root, ...names.slice(0, plainCount))));
  const spellings = [glob];
  if (real && isInside(root, real)) spellings.push(join(asGlob(relative(root, real)), ...names.slice(plainCount)));
  const tests = spellings.map((spelling) => compileGlob(spelling.normalize()));
  return (path) => tests.some((matches) => matches(path.normalize()));
}

/** A worktree is treated as its main checkout is, wherever it lies. */
function matchesPath(pattern: Pattern, project: Project, root: string, memo: Memo): boolean {
  const { dir, commonDir } = project;
  const folders = basename(commonDir) === ".git" ? [dir, dirname(commonDir)] : [dir];
  const paths = folders.filter((folder) => isInside(root, folder)).map((folder) => relative(root, folder) || ".");
  if (paths.some(memo(`path ${pattern.glob} in ${root}`, () => pathTest(pattern, root)))) return true;
  const inAnyCase = memo(`path ${pattern.glob} in any case`, () => compileGlob(pattern.glob, true));
  return paths.some(inAnyCase) && ignoresCase(project);
}

function hasFile(pattern: Pattern, { dir }: Project): boolean {
  const folder = dirname(pattern.glob);
  const names = ifAllowed(() => [...list(join(dir, folder)).keys()]) ?? [];
  return names.some((name) => pattern.matches(join(folder, name)));
}

/** Whether the pattern would match, were the origin on the host that the pattern names. */
function mayMatchRemote({ glob }: Pattern, { doubt }: RemoteOrigin): boolean {
  if (!doubt) return false;
  if (doubt.path === undefined) return true;
  const [host, ...path] = repoOf(glob).split("/");
  return compileGlob(host === "**" ? repoOf(glob) : path.join("/"))(doubt.path);
}

/** Later rules win, and profiles and `off` add up. `root` is asked for only if a rule needs it. */
export function treatmentOf(rules: ProjectRule[], project: Project, root: () => string, memo: Memo): Treatment {
  const treatment: Treatment = { profiles: [] };
  let origin: RemoteOrigin | undefined;
  for (const rule of rules) {
    const { path, has, remote, within } = rule;
    if (within && !treatment.profiles.includes(within)) continue;
    if (path && !matchesPath(path, project, root(), memo)) continue;
    if (has && !hasFile(has, project)) continue;
    if (remote) origin ??= originOfCheckout(project, (alias) => memo(`ssh ${alias}`, () => sshHostOf(alias)));

    if (!remote || origin!.names.some((name) => remote.matches(name))) {
      treatment.profiles = [...new Set([...treatment.profiles, ...rule.profiles])];
      treatment.link = rule.link ?? treatment.link;
      if (rule.off) treatment.off = [...treatment.off ?? [], ...rule.off];
      if (rule.private === undefined) continue;
      treatment.private = rule.private;
      treatment.doubt = undefined;
    } else if (rule.private && !treatment.private && mayMatchRemote(remote, origin!)) {
      treatment.private = true;
      treatment.doubt = `${origin!.doubt!.reason}, so the rule at ${rule.place} may match`;
    }
  }
  return treatment;
}

/** `path: work` is an easy slip for `path: work/**`. */
export function pathWarnings(rules: ProjectRule[], root: () => string): string[] {
  const warnings: string[] = [];
  for (const { place, path } of rules) {
    if (!path) continue;
    const folder = join(root(), path.glob);
    const isPlainFolder = kindAt(folder) === "folder" && !hasDotGit(folder);
    if (isPlainFolder) {
      warnings.push(`${place}: ${path.glob} is no project. For those inside it, write ${path.glob}/**`);
    }
  }
  return warnings;
}
