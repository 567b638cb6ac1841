// Finds a project's bounded contexts, and samples the source files of each.

import { join } from "node:path";
import { askGit, ifPresent, isOsError, list, type Plan } from "../../apply.ts";

export const FEATURES = "ai-context/features";
const SOURCE_ROOTS = ["src", "app", "features", "domain"];
const NEVER_SOURCE = ["__tests__", "test", "tests", "node_modules", "__pycache__", "__mocks__"];
const NO_CONTEXT = ["shared", "utils", "common", "lib", "types", "hooks", "components", ...NEVER_SOURCE];
const SOURCE = /\.(tsx?|jsx?|py|java|kt|rb|go|exs?|cs|rs|php|swift)$/i;
const NOT_SAMPLED = /\.(test|spec|min)\.|^test_|_test\.|\.d\.ts$/i;
const STALE_MS = 30 * 24 * 3600 * 1000;
const COMMITS_READ = 2000;

export type Context = { slug: string; dirs: string[]; files: string[]; skipped: string[]; hasFeatureFile: boolean };

/** What git knows, where it is there to ask: which files it would list, and when clean ones last changed. */
type History = { listed?: Set<string>; committedAt: (path: string) => number | undefined };

export function slugOf(name: string): string {
  return name.normalize().replace(/(?<=[\p{Ll}\d])(?=\p{Lu})|(?<=\p{Lu})(?=\p{Lu}\p{Ll}{2})/gu, "-").toLowerCase()
    .replace(/[^\p{L}\p{M}\p{N}]+/gu, "-").replace(/^-|-$/g, "");
}

/** The feature files by slug. */
export function featureFiles(plan: Plan): Map<string, string> {
  const folder = plan.locate(`${FEATURES}/x`).slice(0, -2);
  const names = [...plan.list(folder)].filter(([name, kind]) =>
    /^(?!readme\.)[^_.].*\.md$/is.test(name) && kind !== "folder"
  )
    .map(([name]) => name).sort();
  return new Map(names.map((name) => [slugOf(name.slice(0, -3)), `${folder}/${name}`]));
}

/** A fresh clone gives every file the same time, so a clean file counts from its last commit. */
function readHistory(dir: string, roots: string[]): History {
  const paths = (...args: string[]): string[] | undefined =>
    askGit(dir, ["-c", "protocol.allow=never", args[0], "-z", ...args.slice(1), "--", ...roots])?.split("\0");
  const tracked = paths("ls-files");
  if (!tracked) return { committedAt: () => undefined };
  const times = new Map(tracked.map((path) => [path, 0]));
  const log = ["log", `-${COMMITS_READ}`, "--name-only", "--no-renames", "--no-show-signature", "--format=/%ct"];
  let time = 0;
  for (const field of paths(...log) ?? []) {
    const path = field.replace(/^\n/, "");
    if (path.startsWith("/")) time = Number(path.slice(1)) * 1000;
    else if (times.get(path) === 0) times.set(path, time);
  }
  for (const path of paths("diff-index", "--name-only", "HEAD") ?? tracked) times.delete(path);
  const untracked = paths("ls-files", "--others", "--exclude-standard") ?? [];
  return { listed: new Set([...tracked, ...untracked]), committedAt: (path) => times.get(path) };
}

function isReadableText(path: string): boolean {
  using file = Deno.openSync(path);
  const head = new Uint8Array(8192);
  const bytes = head.subarray(0, file.readSync(head) ?? 0);
  const isUtf16 = (bytes[0] === 0xff && bytes[1] === 0xfe) || (bytes[0] === 0xfe && bytes[1] === 0xff);
  return isUtf16 || !bytes.includes(0);
}

function sample(dir: string, context: Context, history: History, limit: number): void {
  const candidates: { path: string; changed: number; modified: number }[] = [];
  const orSkip = (path: string, work: () => unknown): void => {
    try {
      if (work() === false) context.skipped.push(path);
    } catch (error) {
      if (!isOsError(error)) throw error;
      context.skipped.push(path);
    }
  };
  const walk = (folder: string): void => {
    for (const [name, kind] of list(join(dir, folder))) {
      const path = `${folder}/${name}`;
      if (name.startsWith(".") || NEVER_SOURCE.includes(name.toLowerCase())) continue;
      if (kind === "folder") orSkip(path, () => walk(path));
      else if (!SOURCE.test(name) || NOT_SAMPLED.test(name)) continue;
      else if (kind !== "file") context.skipped.push(path);
      else if (history.listed?.has(path) !== false) {
        orSkip(path, () => {
          const { mtime, size } = Deno.lstatSync(join(dir, path));
          const modified = mtime!.getTime();
          if (size > 0) candidates.push({ path, modified, changed: history.committedAt(path) ?? modified });
        });
      }
    }
  };
  for (const folder of context.dirs) orSkip(folder, () => walk(folder));
  candidates.sort((a, b) => b.changed - a.changed || b.modified - a.modified || (a.path < b.path ? -1 : 1));
  for (const { path } of candidates) {
    if (context.files.length === limit) break;
    orSkip(path, () => isReadableText(join(dir, path)) && context.files.push(path));
  }
  context.skipped.sort();
}

function backgroundNotes(plan: Plan): string[] {
  return ["stack", "architecture", "conventions"].flatMap((name) => {
    const path = plan.locate(`ai-context/${name}.md`);
    const modified = ifPresent(() => Deno.statSync(plan.absolute(path)))?.mtime;
    if (!modified) return [`${path} is missing (optional background)`];
    return Date.now() - modified.getTime() > STALE_MS ? [`${path} has not changed for over 30 days`] : [];
  });
}

export function scan(plan: Plan, limit: number): { contexts: Context[]; notes: string[] } {
  const features = featureFiles(plan);
  const contexts = new Map<string, Context>();
  const contextFor = (slug: string): Context => {
    if (!contexts.has(slug)) {
      contexts.set(slug, { slug, dirs: [], files: [], skipped: [], hasFeatureFile: features.has(slug) });
    }
    return contexts.get(slug)!;
  };
  const notes = backgroundNotes(plan);
  const roots = SOURCE_ROOTS.map((name) => plan.locate(name)).filter((root) => plan.kind(root) === "folder");
  for (const root of roots) {
    for (const [name, kind] of [...plan.attempt(root, `${root} was skipped`, () => plan.list(root)) ?? []].sort()) {
      const isContext = kind === "folder" && !name.startsWith(".") && !NO_CONTEXT.includes(name.toLowerCase());
      if (isContext && slugOf(name)) contextFor(slugOf(name)).dirs.push(`${root}/${name}`);
    }
  }
  for (const slug of features.keys()) if (slug) contextFor(slug);
  const history = roots.length > 0 ? readHistory(plan.project.dir, roots) : { committedAt: () => undefined };
  for (const context of contexts.values()) sample(plan.project.dir, context, history, limit);
  return {
    contexts: [...contexts.values()].sort((a, b) => a.slug < b.slug ? -1 : 1),
    notes: [...notes, ...plan.warnings.map(({ message }) => message)],
  };
}
