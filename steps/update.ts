// Pulls the library: fetches its upstream, lists what is new, and has that merged.

import { join, resolve } from "node:path";
import {
  askGit,
  explainGit,
  Failure,
  git,
  GitFailure,
  kindAt,
  type Library,
  lock,
  type Options,
  type Origin,
  realPath,
  storedUrl,
  userFolder,
  withoutCredentials,
} from "../apply.ts";
import { mergeKeepingEdits } from "./merge.ts";

/** `origin` is the repo that the running script came from. `fetchCopy` is how a binary works offline. */
export type Sources = { origin?: Origin; fetchCopy?: (library: string) => string | undefined };

/** Fetches, and returns the commit to catch up with. */
function fetchUpstream(library: Library, options: Options, sources: Sources): string {
  const { path } = library;
  const branch = git(path, ["branch", "--show-current"]);
  if (!branch) throw new GitFailure("it is not on a branch");
  const origin = askGit(path, ["config", "remote.origin.url"]);
  const named = options.repo && (realPath(resolve(userFolder(), options.repo)) ?? options.repo);
  if (named && origin && storedUrl(named) !== storedUrl(origin) && named !== realPath(resolve(path, origin))) {
    library.warnings.push(withoutCredentials(`--repo is not used: the library's origin is ${origin}`));
  }
  // The stored address has no credentials, so those given for this run are put in its place.
  const given = named || sources.origin?.url;
  const signIn = given && given !== origin && storedUrl(given) === origin
    ? ["-c", `url.${given}.insteadOf=${origin}`]
    : [];
  try {
    if (named && !origin) git(path, ["fetch", "--quiet", "--", named, "HEAD"]);
    else git(path, [...signIn, "fetch", "--quiet", "--prune"]);
    const upstream = askGit(path, ["rev-parse", "--verify", named && !origin ? "FETCH_HEAD" : "@{upstream}"]);
    if (!upstream) throw new GitFailure(`the branch ${branch} has no upstream branch, or that is gone`);
    return upstream;
  } catch (error) {
    if (!sources.fetchCopy || named || !(error instanceof GitFailure)) throw error;
    const copy = sources.fetchCopy(path);
    if (!copy && options.update) throw error;
    if (origin) library.warnings.push(`the library was not pulled from its origin: ${error.message.split("\n")[0]}`);
    return copy ?? "HEAD";
  }
}

export function pull(library: Library, options: Options, sources: Sources): void {
  const { path } = library;
  using _lock = lock(path);
  if (kindAt(join(path, ".git")) === "absent") {
    throw new Failure(`the library ${path} is not a git checkout, so it can't be pulled. Replace it with a clone.`);
  }
  const problem = `could not pull the library ${path}, which is unchanged`;
  const access = "Put it on a branch whose upstream you can reach (`git remote set-url` changes the address).";
  const upstream = explainGit(problem, access, () => fetchUpstream(library, options, sources));
  library.news = git(path, ["log", "--oneline", "--no-decorate", "--no-color", `HEAD..${upstream}`])
    .split("\n").filter(Boolean);
  if (library.news.length === 0) return;
  const byHand = "Commit or drop your changes there, run `git pull --no-rebase`, and resolve any conflict.";
  explainGit(problem, byHand, () => mergeKeepingEdits(path, upstream));
}
