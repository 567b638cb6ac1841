// Asks git about a project's commits. Git is started only when a question is put, and the history of a shallow or
// partial clone is not read.

import { git, GitFailure, type Project } from "../../../apply.ts";
import type { Disk } from "../../../lib/agents/loading/disk.ts";

const MAX_COMMITS = 3000;
/** Keeps a command line short enough for every system. */
export const MAX_ARGUMENTS = 500;
/** Should a clone lack objects after all, git fails and fetches nothing. */
export const OFFLINE = { GIT_NO_LAZY_FETCH: "1", GIT_ALLOW_PROTOCOL: "none" };
/** The settings that name a remote from which git would fetch missing objects. */
const PARTIAL_CLONE_KEYS = String.raw`^(remote\..*\.promisor|extensions\.partialclone)$`;

const COMMIT_START = "\x01";
/** Each commit opens with COMMIT_START and its id, then its parents' ids. */
const LOG_FORMAT = "--format=%x01%H%x20%P";
/** With these, the repo's settings neither change the output nor run a program. */
const PLAIN_OUTPUT = ["--no-show-signature", "--no-ext-diff", "--no-textconv", "--no-color", "--no-renames"];
const PARENT_IDS = /^[ \da-f]*/;
/** With -z, a change is a status letter and a path, each ended by a NUL. */
const CHANGE = /([A-Z])\0([^\0]+)\0?/g;

/** `body` is all that git prints of a commit after its id. */
type LogEntry = { id: string; body: string };
type Commit = { id: string; parents: string[]; changes: { status: string; path: string }[] };

export function literalPathspec(path: string): string {
  return `:(literal)${path}`;
}

function commitOf({ id, body }: LogEntry): Commit {
  const parents = body.match(PARENT_IDS)![0].split(" ").filter(Boolean);
  const changes = [...body.matchAll(CHANGE)].map(([, status, path]) => ({ status, path }));
  return { id, parents, changes };
}

export class GitLog {
  constructor(private readonly disk: Disk, private readonly project: Project) {}

  /** Whether the clone has its whole history: it is neither shallow nor partial. */
  isComplete(): boolean {
    if (this.run(["rev-parse", "--is-shallow-repository"]) === "true") return false;
    const settings = this.run(["config", "--get-regexp", PARTIAL_CLONE_KEYS]).split("\n").filter(Boolean);
    return settings.every((setting) => setting.endsWith(" false"));
  }

  /** Git's answer. It is empty if git has none, or the history is not complete. */
  ask(args: string[]): string {
    return this.isComplete() ? this.run(args) : "";
  }

  /** The commits within reach, newest first. This is the one walk of the history: the rest looks commits up by id. */
  commits(): Commit[] {
    return this.disk.once("commits", () => {
      const entries = this.log(["--date-order", `--max-count=${MAX_COMMITS}`, "--name-status", "-z", "HEAD", "--"]);
      return entries.map(commitOf);
    });
  }

  /** 0 for the newest commit, and -1 for one that is out of reach. */
  age(commit: string | undefined): number {
    return this.commits().findIndex(({ id }) => id === commit);
  }

  /** What each commit did to these files, newest first. */
  patches(files: string[]): LogEntry[] {
    const wanted = new Set(files.slice(0, MAX_ARGUMENTS));
    const touching = this.commits().filter(({ changes }) => changes.some(({ path }) => wanted.has(path)));
    const ids = touching.slice(0, MAX_ARGUMENTS).map(({ id }) => id);
    if (ids.length === 0) return [];
    const pathspecs = [...wanted].map(literalPathspec);
    const entries = this.log(["--no-walk=unsorted", "--patch", "--text", "--unified=0", ...ids, "--", ...pathspecs]);
    // Without its zero bytes, a file in UTF-16 has the ASCII names that are looked for.
    return entries.map(({ id, body }) => ({ id, body: body.replaceAll("\0", "") }));
  }

  private log(args: string[]): LogEntry[] {
    const output = this.ask(["log", LOG_FORMAT, ...PLAIN_OUTPUT, ...args]);
    const entries = output.split(COMMIT_START).slice(1);
    return entries.map((entry) => {
      const [id] = entry.split(/\W/, 1);
      return { id, body: entry.slice(id.length) };
    });
  }

  private run(args: string[]): string {
    return this.disk.once(`git ${args.join("\0")}`, () => {
      try {
        return git(this.project.dir, args, OFFLINE);
      } catch (error) {
        if (error instanceof GitFailure) return "";
        throw error;
      }
    });
  }
}
