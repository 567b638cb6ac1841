// Finds what one of git's own commands would discard, by asking git.

import { type Arguments, hasFlag, readArguments } from "../arguments.ts";
import { folderOfGit } from "../commands.ts";
import { absolute, childOf, infoAt, isKnown, withoutLinks } from "../paths.ts";
import type { Call } from "../types.ts";
import { hasEdits, Unsure } from "./git.ts";
import { type Loss, lossInRepo, type Scene } from "./only-copy.ts";

/** `words` are the operands, and `folder` is where git works. */
type Asked = Scene & { call: Call; given: Arguments; words: string[]; folder: string };

const OTHER_REPO = /^(--git-dir|--work-tree|--namespace|--pathspec-from-file|GIT_(DIR|WORK_TREE|INDEX_FILE)$)/;
const MAIN_BRANCH = /^(main|master|trunk|develop)$/;

const valueOf = ({ flags }: Arguments, name: string): string | undefined =>
  flags.findLast((flag) => flag.name === name)?.value?.text;

async function commitNamed({ git, folder }: Asked, name: string): Promise<string> {
  const commit = await git.commitOf(folder, name);
  if (!commit) throw new Unsure(`git knows no commit ${name}`);
  return commit;
}

/** From a `source`, files come into the index too, and take the place of untracked ones. Without, they come from it. */
async function overwritten({ git, folder }: Asked, paths: string[], source: string | undefined): Promise<Loss[]> {
  const top = await git.topOf(folder);
  const entries = await git.status(folder, top, "--untracked-files=no", "--", ...paths);
  const edited = entries.filter((entry) => hasEdits(source ? entry : { ...entry, staged: " " }));
  const notInIndex = ["diff-index", "--cached", "--name-only", "-z", "--diff-filter=D"];
  const arriving = source ? await git.list(folder, ...notInIndex, source, "--", ...paths) : [];
  const inTheWay = arriving.map((name) => childOf(top, name)).filter(infoAt);
  return [
    ...edited.map(({ path }) => ({ what: "the uncommitted edits in", path })),
    ...inTheWay.map((path) => ({ what: "the untracked file", path })),
  ];
}

/** Whether one of the `refs` has a commit that neither the `kept` commits nor any other branch or tag has. */
async function hasOwnCommits({ git, folder }: Asked, refs: string[], kept: string[]): Promise<boolean> {
  const others = ["heads", "remotes", "tags"].flatMap((kind) => {
    // origin/HEAD only points to another branch.
    const without = [...refs, "refs/remotes/*/HEAD"].map((ref) => `--exclude=${ref}`);
    return [...without, `--glob=refs/${kind}/*`];
  });
  return await git.ask(folder, "rev-list", "-1", ...refs, "--not", ...kept, ...others, "--") !== "";
}

async function reset(asked: Asked): Promise<Loss[]> {
  const target = await commitNamed(asked, asked.words[0] ?? "HEAD");
  const branch = await asked.git.ask(asked.folder, "rev-parse", "--symbolic-full-name", "HEAD");
  const dropsCommits = await hasOwnCommits(asked, [branch], [target]);
  return [
    ...await overwritten(asked, [], target),
    ...dropsCommits ? [{ what: "commits that no other branch has" }] : [],
  ];
}

async function checkout(asked: Asked): Promise<Loss[]> {
  const { call, given, words, git, folder } = asked;
  const startsWithPaths = call.args.at(-words.length - 1)?.text === "--";
  const source = words.length > 0 && !startsWithPaths ? await git.commitOf(folder, words[0]) : undefined;
  const paths = words.slice(source ? 1 : 0);
  if (!hasFlag(given, "--force")) return paths.length > 0 ? await overwritten(asked, paths, source) : [];
  // A name that is no commit may be a branch of the server's, which git then checks out.
  const mayBeBranch = !source && !startsWithPaths;
  return await overwritten(asked, mayBeBranch ? [] : paths, mayBeBranch ? "HEAD" : source);
}

async function switchBranch(asked: Asked): Promise<Loss[]> {
  return await overwritten(asked, [], await commitNamed(asked, asked.words[0] ?? "HEAD"));
}

async function restore(asked: Asked): Promise<Loss[]> {
  const source = valueOf(asked.given, "--source") ?? (hasFlag(asked.given, "--staged") ? "HEAD" : undefined);
  return await overwritten(asked, asked.words, source && await commitNamed(asked, source));
}

/** The flags are put together anew, so that nothing in the call can undo the dry run. */
async function clean(asked: Asked): Promise<Loss[]> {
  const { given, words, git, folder } = asked;
  const flags = given.flags.flatMap(({ name, value }) => {
    if (name === "--exclude") return [`--exclude=${value?.text}`];
    return ["-d", "-x", "-X", "--force"].includes(name) ? [name] : [];
  });
  const lines = (await git.ask(folder, "clean", ...flags, "--dry-run", "--", ...words)).split("\n");
  const names = lines.flatMap((line) => line.match(/^Would remove (.*)/)?.[1] ?? []);
  if (names.some((name) => name.startsWith('"'))) throw new Unsure("a file has an unusual name");
  const paths = names.map((name) => absolute(name, withoutLinks(folder)));
  return paths.length > 0 ? await lossInRepo(await git.topOf(folder), paths, asked) : [];
}

/** A stash whose files are in the work tree as it has them, as after `git stash apply`, is a second copy. */
async function dropStash({ words: [action, named = "0"], git, folder }: Asked): Promise<Loss[]> {
  const name = /^\d+$/.test(named) ? `stash@{${named}}` : named;
  if (!await git.commitOf(folder, "refs/stash")) return [];
  const stash = action === "drop" ? await git.commitOf(folder, name) : undefined;
  if (!stash) return [{ what: "every stash" }];
  const top = await git.topOf(folder);
  const files = await git.list(top, "diff-tree", "-r", "--name-only", "-z", `${stash}^`, stash);
  const differing = await git.list(top, "diff", "--no-ext-diff", "--no-renames", "--name-only", "-z", stash);
  const hasUntracked = await git.commitOf(folder, `${stash}^3`) !== undefined;
  return hasUntracked || files.some((file) => differing.includes(file)) ? [{ what: `the changes in ${name}` }] : [];
}

async function lostBranches(asked: Asked, refs: string[]): Promise<Loss[]> {
  if (refs.length === 0 || !await hasOwnCommits(asked, refs, [])) return [];
  return [{ what: `commits that only ${refs.map((ref) => ref.replace(/^refs\/\w+\//, "")).join(" or ")} has` }];
}

async function deleteBranch(asked: Asked): Promise<Loss[]> {
  const refs: string[] = [];
  for (const name of asked.words) {
    if (/^[-@]/.test(name)) throw new Unsure(`${name} is no plain name`);
    if (await asked.git.commitOf(asked.folder, `refs/heads/${name}`)) refs.push(`refs/heads/${name}`);
  }
  return await lostBranches(asked, refs);
}

/** The server's branch is taken to be as it was at the last fetch. */
async function deleteOnServer(asked: Asked): Promise<Loss[]> {
  const { given, words: [remote, ...specs], git, folder } = asked;
  const deleted = hasFlag(given, "--delete") ? specs : specs.filter((spec) => spec.startsWith(":"));
  const refs: string[] = [];
  for (const name of deleted.map((spec) => spec.replace(/^:?(refs\/(heads|tags)\/)?/, ""))) {
    if (MAIN_BRANCH.test(name)) return [{ what: `the branch ${name} on the server` }];
    const ref = `refs/remotes/${remote}/${name}`;
    if (await git.commitOf(folder, ref)) refs.push(ref);
    else await commitNamed(asked, name);
  }
  return await lostBranches(asked, refs);
}

/** Even its new files count, since they are the work that the worktree was made for. */
async function removeWorktree(asked: Asked): Promise<Loss[]> {
  const worktree = withoutLinks(absolute(asked.words[1] ?? "", asked.folder));
  if (!infoAt(childOf(worktree, ".git"))) throw new Unsure("no worktree was found at that path");
  const entries = await asked.git.status(worktree, worktree, "--untracked-files=normal");
  return entries.flatMap((entry) => {
    if (hasEdits(entry)) return { what: "the uncommitted edits in", path: entry.path };
    return entry.staged === "?" ? { what: "the untracked", path: entry.path } : [];
  });
}

const ANSWERS = new Map(Object.entries<(asked: Asked) => Promise<Loss[]>>({
  "git reset": reset,
  "git checkout": checkout,
  "git switch": switchBranch,
  "git restore": restore,
  "git rm": (asked) => overwritten(asked, asked.words, "HEAD"),
  "git clean": clean,
  "git stash": dropStash,
  "git branch": deleteBranch,
  "git push": deleteOnServer,
  "git worktree": removeWorktree,
}));

/** Throws Unsure if it can't be told. */
export async function lossOfGitCommand(call: Call, scene: Scene): Promise<Loss[]> {
  const given = readArguments(call.program, call.args);
  const folder = folderOfGit(call);
  const texts = call.args.map(({ text }) => text);
  const answer = ANSWERS.get(given.command);
  const hasGlobOfNames = given.command === "git worktree" && call.args.some(({ isGlob }) => isGlob);
  const isPlain = [folder, ...texts].every(isKnown) && !hasGlobOfNames &&
    ![...texts, ...Object.keys(call.variables)].some((text) => OTHER_REPO.test(text));
  if (!answer || !isPlain) throw new Unsure("only running the command would tell what it is about");
  return await answer({ ...scene, call, given, folder, words: given.operands.map(({ text }) => text) });
}
