// What git remembers: which files were deleted, where they went, and when an instruction was written.
// Git is started only when a question is put, and never in a shallow or partial clone.

import { basename, join } from "node:path";
import { git, GitFailure, type Project } from "../../apply.ts";
import { ancestors } from "../../steps/paths.ts";
import type { Disk } from "../loading/disk.ts";
import { hasWord, NOT_CODE_ENDINGS } from "./code.ts";

const MAX_COMMITS = 3000;
const MAX_MOVES = 5;
/** Should a clone lack objects after all, git fails and fetches nothing. */
const OFFLINE = { GIT_NO_LAZY_FETCH: "1", GIT_ALLOW_PROTOCOL: "none" };
/** Each commit opens with a \x01 and its id. No program that the repo's settings name is run. */
const LOG = "log --format=%x01%H --no-show-signature --no-ext-diff --no-textconv --no-color --no-renames".split(" ");
const OWN_CODE = [
  ...NOT_CODE_ENDINGS.map((ending) => `:(exclude,icase)*${ending}`),
  ...["node_modules", "vendor", "site-packages", "third_party", "Pods"].map((name) => `:(exclude,glob)**/${name}/**`),
];

/** A file or folder that `commit` deleted, or moved away. */
export type Loss = { path: string; commit: string };
export type Hit = { path: string; text: string };

export class History {
  constructor(private readonly disk: Disk, private readonly project: Project, private readonly agentFiles: string[]) {}

  isWhole(): boolean {
    const names = (folder: string): string[] => this.disk.names(join(this.project.commonDir, folder));
    return !names(".").includes("shallow") && !names("objects/pack").some((name) => name.endsWith(".promisor"));
  }

  /** Git's answer, or nothing if it has none. */
  private ask(...args: string[]): string {
    return this.disk.once(`git ${args.join("\0")}`, () => {
      try {
        return this.isWhole() ? git(this.project.dir, args, OFFLINE) : "";
      } catch (error) {
        if (error instanceof GitFailure) return "";
        throw error;
      }
    });
  }

  /** The commits within reach, newest first. */
  private commits(): string[] {
    const list = (): string => this.ask("rev-list", "--date-order", `--max-count=${MAX_COMMITS}`, "HEAD", "--");
    return this.disk.once("commits", () => list().split("\n").filter(Boolean));
  }

  private log(...args: string[]): { commit: string; body: string }[] {
    const commits = this.commits();
    if (commits.length === 0) return [];
    const range = commits.length < MAX_COMMITS ? "HEAD" : `${commits.at(-1)}..HEAD`;
    return this.ask(...LOG, "--date-order", range, ...args).split("\x01").slice(1).map((entry) => {
      const [commit] = entry.split(/\W/, 1);
      return { commit, body: entry.slice(commit.length) };
    });
  }

  /** Every deleted file, and each folder above one, with the last commit that deleted something there. */
  losses(): Loss[] {
    return this.disk.once("losses", () => {
      const last = new Map<string, string>();
      for (const { commit, body } of this.log("--diff-filter=D", "--name-only", "-z", "--")) {
        const paths = body.replace(/^\0\n/, "").split("\0").filter(Boolean).flatMap(ancestors);
        for (const path of paths) if (path !== "." && !last.has(path)) last.set(path, commit);
      }
      return [...last].map(([path, commit]) => ({ path, commit }));
    });
  }

  /** The losses whose paths end in `tail`, newest first. */
  lossesOf(tail: string): Loss[] {
    const byName = this.disk.once("losses by name", () => Map.groupBy(this.losses(), ({ path }) => basename(path)));
    return byName.get(basename(tail))?.filter(({ path }) => `/${path}`.endsWith(`/${tail}`)) ?? [];
  }

  /** Where a commit put a file, or most of a folder's files. */
  private nextPlace({ path, commit }: Loss): string | undefined {
    const fields = this.ask("diff-tree", "-r", "-z", "-M", "--diff-filter=R", "--name-status", `${commit}^`, commit);
    const places = [...fields.matchAll(/R\d+\0([^\0]+)\0([^\0]+)/g)].flatMap(([, from, to]) => {
      if (from === path) return [to];
      const inner = from.slice(path.length);
      return from.startsWith(`${path}/`) && to.endsWith(inner) ? [to.slice(0, -inner.length)] : [];
    });
    return [...Map.groupBy(places, (place) => place).values()].find(({ length }) => length > places.length / 2)?.[0];
  }

  /** Where the lost path is today, after any number of moves. */
  movedTo(loss: Loss, moves: number = MAX_MOVES): string | undefined {
    const place = this.nextPlace(loss);
    if (!place || this.disk.stat(join(this.project.dir, place))) return place;
    const again = this.lossesOf(place).find(({ path }) => path === place);
    return again && moves > 1 ? this.movedTo(again, moves - 1) : undefined;
  }

  /** The commit that first put `word` in an instruction file. For text that is not committed, the newest one. */
  writtenIn(word: string): string | undefined {
    const additions = this.disk.once("additions", () => {
      const files = this.agentFiles.slice(0, 500).map((name) => `:(literal)${name}`);
      return this.log("--patch", "--unified=0", "--", ...files)
        .map(({ commit, body }) => ({ commit, added: body.match(/^\+(?!\+\+ ).*/gm)?.join("\n") ?? "" }));
    });
    return additions.findLast(({ added }) => hasWord(added, word))?.commit ?? this.commits()[0];
  }

  /** Whether the path went only after an instruction file had named it. A later mention may be a note of its going. */
  outlived(word: string, { commit }: Loss): boolean {
    return this.commits().indexOf(commit) < this.commits().indexOf(this.writtenIn(word) ?? "");
  }

  /** The lines of code that hold any of the words: in a commit, or else in the tracked files as they are. */
  linesWith(words: string[], commit?: string, paths: string[] = OWN_CODE): Hit[] {
    const options = ["-I", "-F", "-w", "-z", "--no-color", "--no-line-number", "--no-column", "--no-textconv"];
    const patterns = words.flatMap((word) => ["-e", word]);
    const found = this.ask("grep", ...options, ...patterns, ...commit ? [commit] : [], "--", ...paths);
    return found.split("\n").filter((line) => line.includes("\0")).map((line) => {
      const [place, text] = line.split("\0");
      return { path: commit ? place.slice(commit.length + 1) : place, text };
    });
  }
}
