// Hides what we add to the home folder from any repo of dotfiles that it lies in.

import { basename, dirname, join, relative } from "node:path";
import { excludePath, type Plan, type Project } from "../../apply.ts";
import { WIRING_MARKER, withFingerprint } from "../../lib/formats/fingerprinted-text.ts";
import { shellPath, shellWord } from "../../lib/formats/shell.ts";
import type { Dotfiles } from "../../lib/git/dotfiles.ts";
import { seenFromHome } from "../../lib/git/exclude-blocks.ts";
import { putBlock, ruleFor } from "../../lib/git/exclude.ts";
import type { HomeManifest } from "../../lib/wiring/home-manifest.ts";
import type { Manifest } from "../../lib/wiring/manifest.ts";
import type { Alternative } from "../../lib/wiring/wire-row.ts";
import type { DotfilesGuard } from "./dotfiles-guard.ts";

/** Sets our block in a repo's info/exclude. `rules` count from that repo's root. */
export function putHiddenPaths(plan: Plan, excludeFile: string, rules: string[]): void {
  const hide = (): void => putBlock(plan, "wiring", rules, undefined, seenFromHome(excludeFile));
  plan.attempt(excludeFile, "git may list some of our files", hide);
}

/** A .gitignore in a folder of our own outranks any `!` rule above it, and hides itself too. */
export function selfIgnoreRows(guard: DotfilesGuard, stateFolder: string, before: Manifest): Alternative[] {
  // One that is there already keeps git from naming the rule that it outranks.
  const earlier = before.paths.filter((path) => basename(path) === ".gitignore").map((path) => dirname(path));
  const folders = new Set([...earlier, ...guard.exposedFolders]);
  if (guard.dotfiles.negationFor(join(stateFolder, "global.json"))) folders.add(stateFolder);
  const text = withFingerprint(`# ${WIRING_MARKER} fingerprint:\n*\n`);
  return [...folders].map((folder) => ({ path: join(folder, ".gitignore"), text }));
}

/** Lists `paths` in the info/exclude of each repo that would show them. Returns those files. */
export function planHiding(plan: Plan, dotfiles: Dotfiles, paths: string[], before: HomeManifest): string[] {
  const rulesByFile = new Map<string, string[]>();
  for (const path of paths) {
    for (const repo of dotfiles.reposOf(path)) {
      const rules = rulesByFile.get(excludePath(repo)) ?? [];
      rulesByFile.set(excludePath(repo), [...rules, ruleFor(relative(repo.dir, path))]);
    }
  }
  for (const file of before.excludeFiles) {
    if (!rulesByFile.has(file) && plan.has(file)) putHiddenPaths(plan, file, []);
  }
  for (const [file, rules] of rulesByFile) putHiddenPaths(plan, file, rules);
  return [...rulesByFile.keys()];
}

/** Our links hold absolute paths, which fit no other machine that shares the dotfiles. */
export function warnOfCommittedWiring(plan: Plan, committed: Map<string, Project>): void {
  for (const [repoPath, entries] of Map.groupBy(committed, ([, repo]) => repo.path)) {
    const [[, repo]] = entries;
    const place = repo.gitDir === repoPath ? `--git-dir ${shellPath(repoPath)} -C ~` : `-C ${shellPath(repo.dir)}`;
    const paths = entries.map(([path]) => `  ${shellWord(relative(repo.dir, path))}`);
    const command = [`git ${place} rm -q --cached --`, ...paths];
    const lines = command.map((line, index) => index < command.length - 1 ? `${line} \\` : line);
    const problem = `${repoPath} tracks some of our files, which fit only one machine, so git shows each repair`;
    plan.warn(repoPath, `${problem}. Run this, and commit:`, { isLasting: true, lines });
  }
}
