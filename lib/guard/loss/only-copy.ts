// Finds what removing or replacing files would take away for good.

import type { Change } from "../changes.ts";
import { childOf, ifThere, infoAt, isKnown, isWithin, lastName, parentOf, repoAround } from "../paths.ts";
import type { Place } from "../types.ts";
import { type Git, hasEdits } from "./git.ts";
import { isEnvFile, isJustMade, isKeptThoughIgnored, isMadeAgain, isRecent, isTemporary } from "./replaceable.ts";

/** As in "the uncommitted edits in" and a path. */
export type Loss = { what: string; path?: string };

/** `place` has no links in it. What is in one of the `saved` paths has been copied or moved by then. */
export type Scene = { place: Place; git: Git; saved: string[] };

/** `what` says what a file is, if it is worth keeping. Names are judged below `base`. */
type Search = { scene: Scene; base: string; what: (file: string) => string | undefined; left: { names: number } };

const MAX_NAMES = 20_000;
const MAX_COMPARED_BYTES = 2 ** 20;
const HISTORY = /\/\.git(\/objects|\/refs)?$/;
/** Agents keep their own notes and plans here, and rewrite them. */
const AGENTS_NOTES = /\/\.(claude|codex|gemini|cursor)\/(projects|plans|memory|memories|todos)\//;

const entryInfo = (path: string): Deno.FileInfo | undefined => ifThere(() => Deno.lstatSync(path));
const isRepo = (folder: string): boolean => entryInfo(childOf(folder, ".git")) !== undefined;
const isSaved = (path: string, { saved }: Scene): boolean => saved.some((folder) => isWithin(path, folder));

/** The files from before the conversation at or under a path, and each repo there that `stopsAtRepos`. */
function* oldFiles(path: string, search: Search, stopsAtRepos: boolean): Generator<string> {
  if (search.left.names-- <= 0 || isMadeAgain(path, search.base) || isSaved(path, search.scene)) return;
  const info = entryInfo(path);
  if (info?.isFile && !isJustMade(info, search.scene.place)) yield path;
  if (!info?.isDirectory) return;
  if (stopsAtRepos && isRepo(path)) return yield path;
  const names = ifThere(() => [...Deno.readDirSync(path)].map(({ name }) => name).sort()) ?? [];
  for (const name of names) yield* oldFiles(childOf(path, name), search, stopsAtRepos);
}

function newSearch(scene: Scene, base: string, what: Search["what"]): Search {
  return { scene, base, what, left: { names: MAX_NAMES } };
}

/** A repo in which nothing is old is one that the agent has just made or cloned. */
function isNewRepo(repo: string, scene: Scene): boolean {
  return oldFiles(repo, newSearch(scene, repo, () => undefined), false).next().done === true;
}

async function historyLoss(repo: string, { git }: Scene): Promise<Loss[]> {
  // A worktree's commits are in the repo that it belongs to.
  if (!entryInfo(childOf(repo, ".git"))?.isDirectory) return [];
  if (await git.ask(repo, "rev-list", "-1", "--branches", "--not", "--remotes")) {
    return [{ what: "the unpushed commits of", path: repo }];
  }
  return await git.commitOf(repo, "refs/stash") ? [{ what: "the stash of", path: repo }] : [];
}

async function repoLoss(repo: string, scene: Scene): Promise<Loss[]> {
  const isWorktree = entryInfo(childOf(repo, ".git"))?.isFile;
  if (!isWorktree && isNewRepo(repo, scene)) return [];
  return [...await historyLoss(repo, scene), ...await lossInRepo(repo, [repo], scene)];
}

/** The first thing at or under a path that is worth keeping. */
async function firstLoss(path: string, search: Search): Promise<Loss[]> {
  for (const found of oldFiles(path, search, true)) {
    if (isRepo(found)) {
      const losses = await repoLoss(found, search.scene);
      if (losses.length > 0) return losses;
      continue;
    }
    const what = search.what(found);
    if (what) return [{ what: isEnvFile(found) ? "the env file" : what, path: found }];
  }
  return [];
}

function linesOf(text: string): string[] {
  return text.split("\n").map((line) => line.trim()).filter(Boolean);
}

function textAt(path: string): string | undefined {
  const info = infoAt(path);
  return info?.isFile && info.size <= MAX_COMPARED_BYTES ? ifThere(() => Deno.readTextFileSync(path)) : undefined;
}

/** It is still what `cp .env.example .env` has made. */
function isAsItsExample(file: string): boolean {
  const example = isEnvFile(file) ? textAt(childOf(parentOf(file), ".env.example")) : undefined;
  return Boolean(example) && lastName(file) !== ".env.example" && example === textAt(file);
}

export async function lossInRepo(repo: string, paths: string[], scene: Scene): Promise<Loss[]> {
  const literal = paths.map((path) => `:(literal)${path}`);
  const entries = await scene.git.status(
    repo,
    repo,
    "--untracked-files=normal",
    "--ignored=matching",
    "--",
    ...literal,
  );
  const losses: Loss[] = entries.filter((entry) => hasEdits(entry) && !isSaved(entry.path, scene))
    .map(({ path }) => ({ what: "the uncommitted edits in", path }));
  const untracked = newSearch(scene, repo, () => "the untracked file");
  const ignored = newSearch(scene, repo, (file) => {
    return isKeptThoughIgnored(file.slice(repo.length)) && !isAsItsExample(file) ? "the ignored file" : undefined;
  });
  for (const { path: listed, staged } of entries.filter(({ staged }) => staged === "?" || staged === "!")) {
    // Git names a whole folder even where only a part of it was asked about.
    const parts = paths.some((path) => isWithin(listed, path)) ? [listed] : paths.filter((p) => isWithin(p, listed));
    for (const part of parts) losses.push(...await firstLoss(part, staged === "?" ? untracked : ignored));
  }
  return losses;
}

async function lossOfRemoving(paths: string[], scene: Scene): Promise<Loss[]> {
  const { place } = scene;
  const present = [...new Set(paths)].filter((path) => {
    return isKnown(path) && !isTemporary(path, place) && entryInfo(path)?.isSymlink === false;
  });
  const losses: Loss[] = [];
  for (const repo of present.filter((path) => HISTORY.test(path)).map((path) => path.replace(HISTORY, ""))) {
    if (!isNewRepo(repo, scene) && !isSaved(repo, scene)) losses.push(...await historyLoss(repo, scene));
  }
  const ofWork = present.filter((path) => !/\/\.git(\/|$)/.test(path));
  const byRepo = Map.groupBy(ofWork, (path) => isRepo(path) ? undefined : repoAround(parentOf(path), place.home));
  for (const [repo, group] of byRepo) {
    if (repo) losses.push(...await lossInRepo(repo, group, scene));
    for (const path of repo ? [] : group) {
      // ~/bin holds the user's own scripts, where any other bin holds what was built or installed.
      const base = [place.project, childOf(place.home, "bin")].find((folder) => isWithin(path, folder)) ?? place.home;
      losses.push(...await firstLoss(path, newSearch(scene, base, () => "the file")));
    }
  }
  return losses;
}

/** A new text that keeps half of the old lines is an edit. Of an env file, it must keep every value. */
function keepsEnough({ path, text, from }: Change): boolean {
  const [before, after] = [textAt(path), from === undefined ? text : textAt(from)];
  if (before === undefined || after === undefined) return false;
  const kept = new Set(linesOf(after));
  const lines = linesOf(before).filter((line) => !isEnvFile(path) || !line.startsWith("#"));
  const lostCount = lines.filter((line) => !kept.has(line)).length;
  return lostCount <= (isEnvFile(path) ? 0 : lines.length / 2);
}

/** Agents write a file anew that they have been working on, so one that has changed lately is theirs to replace. */
function losesText(change: Change, place: Place): boolean {
  const info = entryInfo(change.path);
  if (!info?.isFile || AGENTS_NOTES.test(change.path)) return false;
  return (isEnvFile(change.path) || !isRecent(info.mtime, place)) && !keepsEnough(change);
}

export function lossOfChanges(changes: Change[], scene: Scene): Promise<Loss[]> {
  const gone = changes.filter((change) => {
    return change.how === "removed" || (change.how === "replaced" && losesText(change, scene.place));
  });
  return lossOfRemoving(gone.map(({ path }) => path), scene);
}
