// What the guard knows of common programs: how they spell their flags, and what they do with a file.

import type { Rule } from "./types.ts";

export const setOf = (words: string): Set<string> => new Set(words.trim().split(/\s+/));

export type Spelling = {
  /** Flags that take the next word as their value. */
  values?: string;
  /** Short flags that take the rest of their word, and never the next one. */
  attached?: string;
  /** Each flag with the usual names of what it means. */
  means?: Record<string, string>;
};

const FORCE = { "-f": "--force" };
const GREP: Spelling = {
  values: "-e -f -m -A -B -C -d --regexp --file --max-count --include --exclude --exclude-dir --context",
  means: { "-e": "--regexp", "-f": "--file" },
};
const AWK: Spelling = { values: "-F -v -f", means: { "-f": "--file" } };

/** By program, and for git by subcommand too. */
const SPELLINGS = new Map(Object.entries<Spelling>({
  "git": { values: "-C -c --git-dir --work-tree --namespace --config-env" },
  "git push": {
    values: "-o --push-option --repo --receive-pack",
    means: { ...FORCE, "-n": "--dry-run", "-d": "--delete", "-u": "--set-upstream" },
  },
  "git commit": {
    values: "-m -F -C -c -t --message --file --author --date --trailer --fixup --squash --template",
    attached: "-u -S",
    means: { "-n": "--no-verify", "-a": "--all", "-m": "--message", "-F": "--file" },
  },
  "git merge": { values: "-m -F -s -X --message", attached: "-S" },
  "git tag": { values: "-m -F -u --message", means: { ...FORCE, "-d": "--delete" } },
  "git stash": { values: "-m --message" },
  "git add": { means: { ...FORCE, "-A": "--all" } },
  "git clean": {
    values: "-e --exclude",
    means: { ...FORCE, "-n": "--dry-run", "-i": "--interactive", "-e": "--exclude" },
  },
  "git checkout": { values: "-b -B --orphan", means: { ...FORCE, "-p": "--patch" } },
  "git switch": { values: "-c -C --create", means: { "-f": "--discard-changes", "--force": "--discard-changes" } },
  "git restore": {
    values: "-s --source",
    means: { "-S": "--staged", "-W": "--worktree", "-s": "--source", "-p": "--patch", "-h": "--help" },
  },
  "git branch": {
    values: "-u --format --sort",
    means: { ...FORCE, "-d": "--delete", "-D": "--delete --force", "-r": "--remotes" },
  },
  "git log": { values: "-S -G -n --grep --author", means: { "-p": "--patch", "-u": "--patch" } },
  "git grep": GREP,
  "git rm": { means: { ...FORCE, "-n": "--dry-run" } },
  "git worktree": { means: FORCE },
  "rm": { means: { ...FORCE, "-r": "--recursive", "-R": "--recursive" } },
  "grep": GREP,
  "egrep": GREP,
  "fgrep": GREP,
  "rg": {
    values: `${GREP.values} -g -t -T -r --glob --iglob --type --replace`,
    means: { ...GREP.means, "-g": "--glob" },
  },
  "sed": { values: "-e -f --expression --file", attached: "-i", means: { "-e": "--regexp", "-f": "--file" } },
  "awk": AWK,
  "gawk": AWK,
  "head": { values: "-n -c" },
  "tail": { values: "-n -c" },
}));

export const spellingOf = (command: string): Spelling | undefined => SPELLINGS.get(command);

/** With any program, the word after one of these is prose or a pattern: neither a file nor a subcommand. */
export const TEXT_FLAGS = setOf(`--message --title --body --description --notes --comment --subject --search --grep
  --label --exclude --exclude-dir --ignore --ignore-pattern --filter --query --jq`);

/** Their long flags have one dash, so `-name` is not four flags. */
export const ONE_DASH = setOf("find terraform tofu terragrunt go java openssl ffmpeg xcodebuild gcc clang packer");

/** They print the text of the files that they are given, or much of it. */
export const PRINTERS = setOf(`cat bat batcat tac nl head tail less more strings xxd od hexdump base64 sort uniq rev
  grep egrep fgrep rg ag sed awk gawk jq yq diff column paste fold tr tee`);

export const INTERPRETER = /^(python[\d.]*|node|deno|bun|ruby|perl|php)$/;

/** Their first word is a pattern or a script, unless a flag gives that. */
export const PATTERN_FIRST = new Set([...setOf("grep egrep fgrep rg ag sed awk gawk jq yq"), "git grep"]);

/** They neither read nor write the text of a file that they are given. */
export const NAME_ONLY = setOf(`echo printf ls tree stat test [ du df wc file realpath readlink dirname basename which
  type cd pushd mkdir chmod chown find fd export unset local declare readonly true false : tr man help`);

/** The same for git's subcommands. */
export const GIT_NAME_ONLY = setOf(`check-ignore check-attr ls-files ls-tree status reset branch switch config remote
  push pull fetch rev-list rev-parse update-index`);

const FILE_TAKERS = setOf(
  "rm rmdir mv cp ln touch chmod chown chgrp dd shred truncate tar rsync scp kill pkill killall",
);

/** Whether the program has no subcommands, so that a rule's word may stand anywhere in its call. */
export const takesFiles = (program: string): boolean => FILE_TAKERS.has(program) || PRINTERS.has(program);

const GROUPS = /^(gh|glab|aws|git (stash|remote|worktree|submodule|reflog)|docker (compose|system|volume|image))( |$)/;

/** How many of the operands after `command` name a subcommand: two in `gh pr merge`, none in `git push origin`. */
export function subcommandCount(command: string, firstOperand: string): number {
  // make takes any number of targets.
  if (takesFiles(command) || command === "make") return 0;
  const groups = GROUPS.test(`${command} ${firstOperand}`) ? 1 : 0;
  return command.startsWith("git ") ? groups : groups + 1;
}

/** `git` for /usr/bin/git. */
export const programName = (word: string): string => word.slice(word.lastIndexOf("/") + 1).toLowerCase();

export function programsOf({ commands = [], saying = [] }: Rule): string[] {
  return [...commands.map(({ words }) => programName(words[0])), ...saying.flatMap(({ programs }) => programs)];
}

export const COPIERS = setOf("cp mv ln install");
export const EDITORS = setOf("chmod chown chflags chattr touch patch sponge ed ex vi vim nvim nano emacs");
/** For them, `-i` means in place. */
export const STREAM_EDITORS = setOf("sed gsed perl ruby yq awk gawk");

/** A command that has none of these, and no `>`, changes no file that the shipped list is about. */
export const WRITERS = new Set([
  ...COPIERS,
  ...EDITORS,
  ...STREAM_EDITORS,
  ...setOf("rm unlink shred rimraf trash find tee truncate dd python python3 node deno bun php curl wget"),
]);
