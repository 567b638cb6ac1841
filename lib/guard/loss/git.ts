// Asks git about a repo, for a hook that must answer soon. It changes nothing there.

import { childOf } from "../paths.ts";

/** For all the questions about one call of a tool. */
const SECONDS = 3;
/** GIT_DIR and its kin would name another repo. A binary that may only run git may pass no LD_*. */
const KEPT_FROM_GIT = /^(GIT_(DIR|WORK_TREE|INDEX_FILE|COMMON_DIR|OBJECT_DIRECTORY|PREFIX)$|LD_|DYLD_)/;
const SETTINGS = ["-c", "core.fsmonitor=", "-c", "core.quotePath=false", "--no-optional-locks"];

/** What would be lost can't be told. The message says why. */
export class Unsure extends Error {}

/** `staged` and `unstaged` are the two letters of `git status --short`. */
export type Entry = { path: string; staged: string; unstaged: string };

export class Git {
  private readonly deadline = AbortSignal.timeout(SECONDS * 1000);

  /** Undefined if git says no, by status 1. */
  async tryAsk(folder: string, ...args: string[]): Promise<string | undefined> {
    const inherited = Object.entries(Deno.env.toObject()).filter(([name]) => !KEPT_FROM_GIT.test(name));
    const env = { ...Object.fromEntries(inherited), LC_ALL: "C" };
    const options = { args: [...SETTINGS, ...args], cwd: folder, env, clearEnv: true, signal: this.deadline };
    // A program that git has started may keep the pipes open after git is ended.
    const late = new Promise<undefined>((done) => this.deadline.addEventListener("abort", () => done(undefined)));
    let output: Deno.CommandOutput | undefined;
    try {
      if (!this.deadline.aborted) output = await Promise.race([new Deno.Command("git", options).output(), late]);
    } catch {
      throw new Unsure("git could not be started there");
    }
    if (!output || output.signal) throw new Unsure("git gave no quick answer");
    if (output.code > 1) throw new Unsure("git could not tell");
    return output.success ? new TextDecoder().decode(output.stdout).replace(/\n$/, "") : undefined;
  }

  async ask(folder: string, ...args: string[]): Promise<string> {
    const answer = await this.tryAsk(folder, ...args);
    if (answer === undefined) throw new Unsure("git could not tell");
    return answer;
  }

  /** For a question with `-z`. */
  async list(folder: string, ...args: string[]): Promise<string[]> {
    return (await this.ask(folder, ...args)).split("\0").filter(Boolean);
  }

  topOf(folder: string): Promise<string> {
    return this.ask(folder, "rev-parse", "--show-toplevel");
  }

  /** Undefined if no commit has that name. */
  commitOf(folder: string, name: string): Promise<string | undefined> {
    return this.tryAsk(folder, "rev-parse", "--quiet", "--verify", "--end-of-options", `${name}^{commit}`);
  }

  /** `args` are further flags of `git status`, and paths. */
  async status(folder: string, top: string, ...args: string[]): Promise<Entry[]> {
    const lines = await this.list(folder, "status", "--porcelain", "-z", "--no-renames", ...args);
    return lines.map((line) => {
      return { staged: line[0], unstaged: line[1], path: childOf(top, line.slice(3).replace(/\/$/, "")) };
    });
  }
}

/** A file that was only deleted holds nothing that could be lost. */
export const hasEdits = ({ staged, unstaged }: Entry): boolean => /[MATU]/.test(staged + unstaged);
