// Sees through programs that start another one, such as sudo, env, xargs and sh -c.

import { setOf } from "./programs.ts";
import { type Reach, UNKNOWN, type Word } from "./types.ts";

/** What a program starts: commands as words, or a script as text. `folder` is where, if it says so. */
export type Started = { commands: Word[][]; script?: string; folder?: string; reach?: Reach };

type Wrapper = {
  /** Flags that take the next word. */
  values?: string;
  /** How many words of its own come before the command. */
  skips?: number;
  /** It starts a command only after one of these subcommands. */
  after?: string;
  /** Flags whose value is a script, flags whose value is the folder, and flags with which it starts nothing. */
  script?: string;
  folder?: string;
  idle?: string;
};

const RUNNER: Wrapper = { values: "-p --package --from --with", script: "-c --call" };
const RUN: Wrapper = { after: "run", values: "--with --python -p --group --extra -n --name -e --env-file" };

const WRAPPERS = new Map(Object.entries<Wrapper>({
  sudo: { values: "-u -g -h -p -C -R -T -U --user --group", folder: "-D --chdir", idle: "-l" },
  doas: { values: "-u" },
  env: { values: "-u --unset", folder: "-C --chdir", script: "-S --split-string" },
  command: { idle: "-v -V" },
  builtin: {},
  exec: { values: "-a" },
  nohup: {},
  setsid: {},
  busybox: {},
  caffeinate: { values: "-t -w" },
  time: { values: "-f -o" },
  nice: { values: "-n" },
  ionice: { values: "-c -n" },
  stdbuf: { values: "-i -o -e" },
  timeout: { values: "-k -s --signal --kill-after", skips: 1 },
  gtimeout: { values: "-k -s --signal --kill-after", skips: 1 },
  flock: { values: "-w -E", skips: 1, script: "-c" },
  su: { skips: Infinity, script: "-c --command" },
  xargs: { values: "-I -n -P -L -d -E -s -a --max-args --max-procs --delimiter" },
  parallel: { values: "-j" },
  watch: { values: "-n --interval" },
  "cross-env": {},
  npx: RUNNER,
  bunx: RUNNER,
  uvx: RUNNER,
  npm: { ...RUNNER, after: "exec x" },
  pnpm: { after: "exec dlx", values: "--filter -F", folder: "-C --dir" },
  yarn: { after: "exec dlx" },
  bundle: { after: "exec" },
  uv: RUN,
  poetry: RUN,
  pipenv: RUN,
  pipx: RUN,
  conda: RUN,
}));

export const SHELLS = setOf("sh bash zsh dash ksh ash fish");
export const NOTHING: Started = { commands: [] };

export const startsNothing = ({ commands, script }: Started): boolean => commands.length === 0 && script === undefined;

const isListed = (list: string | undefined, word: string): boolean => list?.split(" ").includes(word) ?? false;
const joined = (words: Word[]): string => words.map(({ text }) => text).join(" ");

function afterOwnWords(wrapper: Wrapper, args: Word[]): Started {
  let folder: string | undefined;
  let skips = wrapper.skips ?? 0;
  let needsSubcommand = wrapper.after !== undefined;
  for (let at = 0; at < args.length; at++) {
    const { text } = args[at];
    if (text.startsWith("-")) {
      const [name, inline] = text.split(/=(.*)/s);
      // In `sudo -iu name`, the last letter is the one that takes a value.
      const isCluster = /^-[a-zA-Z]{2}$/.test(name) && !isListed(wrapper.values, name.slice(0, 2));
      const flag = isCluster ? `-${name[2]}` : name;
      if (isListed(wrapper.idle, flag)) return NOTHING;
      const takesValue = [wrapper.values, wrapper.script, wrapper.folder].some((list) => isListed(list, flag));
      if (takesValue && inline === undefined) at++;
      const value = inline ?? args[at]?.text;
      if (isListed(wrapper.script, flag)) return { commands: [], script: value, folder };
      if (isListed(wrapper.folder, flag)) folder = value;
    } else if (needsSubcommand) {
      if (!isListed(wrapper.after, text)) return NOTHING;
      needsSubcommand = false;
    } else if (skips > 0) skips--;
    else return { commands: [args.slice(at)], folder };
  }
  return NOTHING;
}

/** `input` is the text on its stdin, if that is known. */
function startedByShell(args: Word[], input: string | undefined): Started {
  let hasScript = false;
  for (let at = 0; at < args.length; at++) {
    const { text } = args[at];
    if (!/^[-+]/.test(text)) return hasScript ? { commands: [], script: text } : NOTHING;
    const letters = /^[-+][a-zA-Z]+$/.test(text) ? text : "";
    if (letters.includes("n")) return NOTHING;
    if (letters.includes("s")) break;
    if (letters.includes("c")) hasScript = true;
    if (/o$/i.test(letters)) at++;
  }
  return { commands: [], script: input };
}

/** `{}` stands for a file of the name that find looks for, in a folder that we don't know. */
function startedByFind(args: Word[]): Started {
  const texts = args.map(({ text }) => text);
  const nameAt = texts.findIndex((text, at) => /^-i?name$/.test(text) && !/^(!|-not)$/.test(texts[at - 1]));
  const isSought = nameAt >= 0 && !texts.includes("-prune");
  const found = isSought ? `${UNKNOWN}/${texts[nameAt + 1]}` : UNKNOWN;
  const commands: Word[][] = [];
  let open: Word[] | undefined;
  for (const word of args) {
    if (open === undefined && /^-(exec|ok)(dir)?$/.test(word.text)) {
      open = [];
      commands.push(open);
    } else if (word.text === ";" || word.text === "+") open = undefined;
    else open?.push({ ...word, text: word.text.replaceAll("{}", () => found) });
  }
  return { commands, folder: texts.includes("-execdir") ? UNKNOWN : undefined };
}

export function startedBy(program: string, args: Word[], input: string | undefined): Started {
  if (SHELLS.has(program)) return startedByShell(args, input);
  if (program === "eval") return { commands: [], script: joined(args) };
  if (program === "trap") return { commands: [], script: args[0]?.text, folder: UNKNOWN };
  if (program === "find") return startedByFind(args);
  if (/^python[\d.]*$/.test(program) && args[0]?.text === "-m") return { commands: [args.slice(1)] };
  if (program === "git") {
    const start = args.findIndex(({ text }, at) => text === "foreach" && args[at - 1]?.text === "submodule");
    if (start < 0) return NOTHING;
    const script = joined(args.slice(start + 1)).replace(/^(--(recursive|quiet) )+/, "");
    return { commands: [], script, folder: UNKNOWN };
  }
  const wrapper = WRAPPERS.get(program);
  if (!wrapper) return NOTHING;
  const started = afterOwnWords(wrapper, args);
  const [command] = started.commands;
  if (command === undefined) return started;
  if (program === "watch") return { commands: [], script: joined(command) };
  if (program !== "xargs") return started;
  const fed = (input ?? UNKNOWN).split(/\s+/).filter(Boolean).map((text) => ({ text }));
  return { commands: [[...command, ...fed]] };
}

/** How many of a wrapper's first words are its own: the rest belong to the command that it starts. */
export function ownWordCount(args: Word[], started: Started): number {
  if (started.script !== undefined) return 0;
  const start = args.indexOf(started.commands[0]?.[0]);
  return start < 0 ? args.length : start;
}
