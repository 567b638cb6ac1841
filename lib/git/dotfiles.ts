// Finds what holds the files of the home folder: a git repo, as Stow, yadm or a repo in that folder have it, or chezmoi.

import { basename, dirname, join, relative } from "node:path";
import { ifAllowed, isInside, list, type Project } from "../../apply.ts";
import { ifPossible, statIfAllowed, textIfReadable } from "../system/files.ts";
import { newMemo } from "../system/memo.ts";
import { ancestors } from "../system/paths.ts";
import { folderFromVariable } from "../system/variables.ts";
import { askAbout, checkoutAt } from "./checkout.ts";
import { chezmoiEntryFor, chezmoiSource } from "./chezmoi.ts";
import { ruleFor } from "./exclude.ts";
import { gitSetting } from "./settings.ts";
import { trackedPathsIn } from "./tracked.ts";

/** Where yadm kept its repo before version 3, from the home folder. */
const OLD_YADM_REPOS = [".config/yadm/repo.git", ".yadm/repo.git"];

/** A bare repo gets an index only by being used with a work tree. */
function isUsedBareRepo(folder: string): boolean {
  return ["index", "HEAD", "objects"].every((name) => statIfAllowed(join(folder, name)) !== undefined);
}

/** The repos that have no .git, and are used with the home folder as their work tree. */
function bareReposOf(home: string): Project[] {
  const inside = (folder: string): string[] =>
    [...ifAllowed(() => list(folder))?.keys() ?? []].map((name) => join(folder, name));
  const candidates = [
    ...inside(home).filter((path) => basename(path) !== ".git"),
    ...inside(join(folderFromVariable("XDG_CONFIG_HOME", ".config", home), "vcsh/repo.d")),
    join(folderFromVariable("XDG_DATA_HOME", ".local/share", home), "yadm/repo.git"),
    ...OLD_YADM_REPOS.map((path) => join(home, path)),
  ];
  return candidates.filter(isUsedBareRepo).map((gitDir) => ({ path: gitDir, dir: home, gitDir, commonDir: gitDir }));
}

/** What `git check-ignore --verbose` answers: FILE:LINE:RULE, a tab, and the path. It quotes an unusual file name. */
const FILE_AND_RULE = /^"?(?<file>.*?)"?:\d+:(?<rule>[^\t]*)\t/;

/** The ignore rule that has the last word on a path, and the file that holds it. */
function decidingRuleOf(repo: Project, path: string): Record<string, string> | undefined {
  const answer = askAbout(repo, ["check-ignore", "--verbose", "--no-index", "--", `./${relative(repo.dir, path)}`]);
  return answer?.match(FILE_AND_RULE)?.groups;
}

export const CHEZMOI = "chezmoi";

/** A git `repo`, or chezmoi with its `entry` for a file. `path` names it to the user, and its files count from `dir`. */
export type Tracker = { path: string; dir: string } & ({ repo: Project } | { repo?: undefined; entry: string });

/** The repos around one home folder. Each question goes to git once. Paths are absolute, and lead through no link. */
export class Dotfiles {
  private readonly memo = newMemo();

  constructor(private readonly home: string) {}

  /** The checkout that `folder` is in. */
  checkoutAround(folder: string): Project | undefined {
    return this.memo(`around ${folder}`, () => {
      const checkout = ifPossible(() => checkoutAt(folder));
      if (checkout || folder === "/") return checkout;
      return this.checkoutAround(dirname(folder));
    });
  }

  /** The repos whose status would list `path`. */
  reposOf(path: string): Project[] {
    const checkout = this.checkoutAround(dirname(path));
    const isBelowHome = checkout !== undefined && !isInside(checkout.dir, this.home);
    const repos = checkout ? [checkout] : [];
    if (isBelowHome || !isInside(this.home, path)) return repos;
    return [...repos, ...this.memo("bare", () => bareReposOf(this.home))];
  }

  /** What tracks `path`, if anything does. */
  trackerOf(path: string): Tracker | undefined {
    const { home } = this;
    const repo = this.reposOf(path).find((repo) => {
      const tracked = this.memo(`tracked ${repo.gitDir}`, () => trackedPathsIn(repo));
      return tracked.has(relative(repo.dir, path));
    });
    if (repo) return { path: repo.path, dir: repo.dir, repo };
    const source = this.memo("chezmoi", () => chezmoiSource(home));
    const entry = source && chezmoiEntryFor(path, source, home);
    return entry === undefined ? undefined : { path: CHEZMOI, dir: home, entry };
  }

  /** What the tracker holds for a path: what the user has committed, or is about to. */
  trackedText(tracker: Tracker, path: string): string {
    if (!tracker.repo) return textIfReadable(tracker.entry) ?? "";
    return askAbout(tracker.repo, ["cat-file", "blob", `:${relative(tracker.dir, path)}`]) ?? "";
  }

  /** The repo whose status would list a new file at `path`, were we not to hide it. */
  listerOf(path: string): Project | undefined {
    return this.reposOf(path).find((repo) => {
      const setting = this.memo(`untracked ${repo.gitDir}`, () => gitSetting(repo, "status.showUntrackedFiles"));
      if (/^(no|false|off|0)$/i.test(setting ?? "")) return false;
      const match = decidingRuleOf(repo, path);
      if (!match || match.rule.startsWith("!")) return true;
      return match.file.endsWith("info/exclude") && match.rule === ruleFor(relative(repo.dir, path));
    });
  }

  private hasNegations(folder: string): boolean {
    return this.memo(`negations ${folder}`, () => /^!/m.test(textIfReadable(join(folder, ".gitignore")) ?? ""));
  }

  /** The `!` rule of a .gitignore that would make git list a new file at `path`, whatever info/exclude says. */
  negationFor(path: string): { repo: Project; rule: string } | undefined {
    for (const repo of this.reposOf(path)) {
      const folders = ancestors(dirname(path)).filter((folder) => isInside(repo.dir, folder));
      if (!folders.some((folder) => this.hasNegations(folder))) continue;
      const match = decidingRuleOf(repo, path);
      if (match?.rule.startsWith("!") && match.file.endsWith(".gitignore")) return { repo, rule: match.rule };
    }
    return undefined;
  }
}
