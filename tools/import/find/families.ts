// Tells which projects are one repo at heart: its worktrees, its other clones and its forks. `import` counts such a
// family once when it looks for rules that several projects repeat.

import { basename } from "node:path";
import { askGit, type Project } from "../../../apply.ts";
import { askAbout } from "../../../lib/git/checkout.ts";
import { repoOf } from "../../../lib/git/remote.ts";

/** Each remote as host/owner/repo. */
function remotesOf({ dir }: Project): string[] {
  const answer = askGit(dir, ["config", "--local", "--get-regexp", "^remote\\..*\\.url$"]);
  if (!answer) return [];
  // Each line is a key, a space and the URL.
  return answer.split("\n").map((line) => repoOf(line.slice(line.indexOf(" ") + 1)));
}

function firstCommitOf({ dir }: Project): string | undefined {
  const neverFetch = ["-c", "protocol.allow=never"];
  return askGit(dir, [...neverFetch, "rev-list", "--max-parents=0", "--first-parent", "HEAD"]);
}

/** Two projects that share any of these are of one family. */
function traitsOf(project: Project): string[] {
  const remotes = remotesOf(project);
  const traits = [project.commonDir, ...remotes];
  const firstCommit = firstCommitOf(project);
  if (firstCommit) traits.push(firstCommit);
  // A shallow clone lacks the true first commit, so only its name shows that it is a fork.
  const isShallow = askAbout(project, ["rev-parse", "--is-shallow-repository"]) === "true";
  if (isShallow) traits.push(...remotes.map((remote) => `name ${basename(remote)}`));
  return traits;
}

/** For each project, the one that stands for its whole family. */
export function familyHeads(projects: Project[]): Map<Project, Project> {
  // Each project leads to a relative, and in the end to the head of its family, which leads to none.
  const relatives = new Map<Project, Project>();
  function headOf(project: Project): Project {
    const relative = relatives.get(project);
    return relative ? headOf(relative) : project;
  }

  const firstWithTrait = new Map<string, Project>();
  for (const project of projects) {
    for (const trait of traitsOf(project)) {
      const earlier = firstWithTrait.get(trait);
      if (!earlier) firstWithTrait.set(trait, project);
      else if (headOf(earlier) !== headOf(project)) relatives.set(headOf(project), headOf(earlier));
    }
  }
  return new Map(projects.map((project) => [project, headOf(project)]));
}
