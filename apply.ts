// ai-superpower: links one instruction library into every git project under a dev root.
//
// This module stands alone, so that it can be run from a URL and read first. It follows the data:
//
//   text and files → options → library → config → projects → plan → carry out → report → run
//
// It holds the three first steps of a project: the .ai link, the ignore line and the docs. The library lists them with
// its own, such as wiring the agents. Steps only add to a Plan. `write` alone changes a project, and git alone changes the
// library's history.
//
// The library's modules are loaded when they are needed. "Run", at the end, declares what this script expects of
// them. They import what is exported here, and every export is promised to later releases.

export const VERSION = "0.1.0";
export const NAME = "ai-superpower";
export const MARKER_FILE = ".ai-superpower";
export const VERSION_FILE = ".ai-superpower.version";
export const TEMP_FILE = ".ai-superpower.tmp";
export const DOCS = ["ai-context.md", "architecture.md"];
export const MAX_FILE_BYTES = 4 * 2 ** 20;

/** Ends the run with a message for the user: status 2 for bad usage or config, otherwise 1. */
export class Failure extends Error {
  constructor(message: string, readonly status: number = 1) {
    super(message);
  }
}

/** Something in a project that a step must leave alone. It becomes a warning. */
export class Obstacle extends Error {
  /** `isLasting` says that the user has chosen it so, and need not hear of it on every run. */
  readonly isLasting: boolean;

  constructor(message?: string, options: ErrorOptions & { isLasting?: boolean } = {}) {
    super(message, options);
    this.isLasting = options.isLasting ?? false;
  }
}

/** The result of `call`, or undefined where it throws an error of a kind that means no result. */
function unless<T>(meansNoResult: (error: unknown) => boolean, call: () => T): T | undefined {
  try {
    return call();
  } catch (error) {
    if (meansNoResult(error)) return undefined;
    throw error;
  }
}

// ── Paths ───────────────────────────────────────────────────────────────────────────────────────

// These are released exports. Unlike those of node:path, they neither expect nor keep a slash at the end.

export const isAbsolute = (path: string): boolean => path.startsWith("/");
export const basename = (path: string): string => path.slice(path.lastIndexOf("/") + 1);

export function dirname(path: string): string {
  const slash = path.lastIndexOf("/");
  if (slash < 0) return ".";
  return slash === 0 ? "/" : path.slice(0, slash);
}

export function join(...parts: string[]): string {
  const path = parts.filter((part) => part !== "").join("/");
  const names: string[] = [];
  for (const name of path.split("/")) {
    if (name === "" || name === ".") continue;
    const canGoUp = names.length > 0 && names.at(-1) !== "..";
    if (name !== "..") names.push(name);
    else if (canGoUp) names.pop();
    else if (!isAbsolute(path)) names.push("..");
  }
  if (isAbsolute(path)) return `/${names.join("/")}`;
  return names.length > 0 ? names.join("/") : ".";
}

export const resolve = (from: string, path: string): string => isAbsolute(path) ? join(path) : join(from, path);

/** The way from one absolute path to another. */
export function relative(from: string, to: string): string {
  const fromNames = join(from).split("/").filter(Boolean);
  const toNames = join(to).split("/").filter(Boolean);
  let shared = 0;
  while (shared < fromNames.length && fromNames[shared] === toNames[shared]) shared++;
  const wayUp = fromNames.slice(shared).map(() => "..");
  return [...wayUp, ...toNames.slice(shared)].join("/");
}

/** A folder counts as inside itself. */
export function isInside(folder: string, path: string): boolean {
  if (path === folder) return true;
  const tidy = join(folder);
  return path.startsWith(tidy === "/" ? tidy : `${tidy}/`);
}

// ── Text and files ──────────────────────────────────────────────────────────────────────────────

type Encoding = "utf-8" | "utf-8-bom" | "utf-16le" | "utf-16le-bom" | "utf-16be" | "utf-16be-bom" | "latin1";
export type TextFile = { kind: "file"; text: string; encoding: Encoding; mode?: number };
export type State =
  | TextFile
  | { kind: "link"; target: string }
  | { kind: "folder" | "absent" | "special"; mode?: number };
export type Json = Record<string, unknown>;
type Listing = Map<string, State["kind"]>;
type Listings = Map<string, Listing>;

/** What macOS leaves in any folder that Finder has shown. Such a file is nobody's. */
export const FINDERS_FILE = /^(\.DS_Store|\._.+)$/;

export const ABSENT: State = { kind: "absent" };
const UTF8 = new TextDecoder("utf-8", { fatal: true, ignoreBOM: true });
const READ_BUFFER = new Uint8Array(MAX_FILE_BYTES + 1);

export const textFile = (text: string): TextFile => ({ kind: "file", text, encoding: "utf-8" });
export const withLf = (text: string): string => text.includes("\r") ? text.replace(/\r\n?/g, "\n") : text;
export const eolOf = (text: string): string => text.includes("\r\n") ? "\r\n" : "\n";
export const sameJson = (a: unknown, b: unknown): boolean => JSON.stringify(a) === JSON.stringify(b);
export const isRecord = (value: unknown): value is Json =>
  typeof value === "object" && value !== null && !Array.isArray(value);

/** UTF-16 shows in its byte-order mark, or in the zero half of a first letter that is ASCII. */
function unicodeFormOf([first, second]: Uint8Array): "utf-8" | "utf-16le" | "utf-16be" {
  if ((first === 0xff && second === 0xfe) || (first > 0 && second === 0)) return "utf-16le";
  if ((first === 0xfe && second === 0xff) || (first === 0 && second > 0)) return "utf-16be";
  return "utf-8";
}

/** `encode` restores any input exactly: bytes that are no Unicode come back one to a character. */
export function decode(bytes: Uint8Array): TextFile {
  const form = unicodeFormOf(bytes);
  const decoder = form === "utf-8" ? UTF8 : new TextDecoder(form, { fatal: true, ignoreBOM: true });
  const text = unless((error) => error instanceof TypeError, () => decoder.decode(bytes));
  if (text === undefined) {
    // TextDecoder's own "latin1" is Windows-1252, which moves some bytes to other characters.
    const onePerByte = new TextDecoder("utf-16").decode(Uint16Array.from(bytes));
    return { kind: "file", text: onePerByte, encoding: "latin1" };
  }
  if (text.startsWith("\ufeff")) return { kind: "file", text: text.slice(1), encoding: `${form}-bom` };
  return { kind: "file", text, encoding: form };
}

export function encode({ text, encoding }: TextFile): Uint8Array {
  if (encoding === "latin1") return Uint8Array.from(text, (character) => character.charCodeAt(0));
  const whole = encoding.endsWith("-bom") ? `\ufeff${text}` : text;
  if (encoding.startsWith("utf-8")) return new TextEncoder().encode(whole);
  const isLittleEndian = encoding.startsWith("utf-16le");
  const view = new DataView(new ArrayBuffer(whole.length * 2));
  for (let i = 0; i < whole.length; i++) view.setUint16(i * 2, whole.charCodeAt(i), isLittleEndian);
  return new Uint8Array(view.buffer);
}

/** Two 32-bit multiplicative hashes. They notice edits; they are no defence against forgery. Users' files hold them. */
export function fingerprint(text: string): string {
  let low = 0x811c9dc5;
  let high = text.length;
  for (let i = 0; i < text.length; i++) {
    const code = text.charCodeAt(i);
    const rotated = high << 5 | high >>> 27;
    low = Math.imul(low ^ code, 0x01000193);
    high = Math.imul(rotated ^ code, 0x9e3779b1);
  }
  const asHex = (half: number): string => (half >>> 0).toString(16).padStart(8, "0");
  return asHex(low) + asHex(high);
}

/** The object that a plain JSON text holds, if it holds one. */
export function parseJson(text: string): Json | undefined {
  const data = unless((error) => error instanceof SyntaxError, () => JSON.parse(text));
  return isRecord(data) ? data : undefined;
}

const OS_ERROR = / \(os error \d+\)/;
export const isOsError = (error: unknown): error is Error => error instanceof Error && OS_ERROR.test(error.message);
export const causeOf = (error: Error): string => error.message.split(OS_ERROR)[0];

/** An error that the user can mend, as opposed to a bug. */
export const isExpected = (error: unknown): error is Error =>
  error instanceof Failure || error instanceof Obstacle || isOsError(error);

const { NotFound, NotADirectory, FilesystemLoop } = Deno.errors;
const isMissing = (error: unknown): boolean =>
  [NotFound, NotADirectory, FilesystemLoop].some((kind) => error instanceof kind);

/** The result of a file call, or undefined where its path leads nowhere. */
export const ifPresent = <T>(call: () => T): T | undefined => unless(isMissing, call);
/** The result of a file call, or undefined where the system refuses it for any reason. */
export const ifAllowed = <T>(call: () => T): T | undefined => unless(isOsError, call);

function kindOf(entry: Deno.DirEntry | Deno.FileInfo | undefined): State["kind"] {
  if (!entry) return "absent";
  if (entry.isFile) return "file";
  if (entry.isDirectory) return "folder";
  return entry.isSymlink ? "link" : "special";
}

export const kindAt = (path: string): State["kind"] => kindOf(ifPresent(() => Deno.lstatSync(path)));
export const realPath = (path: string): string | undefined => ifPresent(() => Deno.realPathSync(path));
export const envValue = (name: string): string | undefined => Deno.env.get(name);

/** An absolute path with every link followed, as far as the path exists. */
export function resolveLinks(path: string): string {
  return realPath(path) ?? join(resolveLinks(dirname(path)), basename(path));
}

export function list(folder: string): Listing {
  const listing: Listing = new Map();
  for (const entry of Deno.readDirSync(folder)) listing.set(entry.name, kindOf(entry));
  return listing;
}

/** `name` as the listing spells it: a twin in another letter case is the same file on macOS. */
export function spelling(listing: Listing, name: string): string {
  if (listing.has(name)) return name;
  const folded = name.toLowerCase();
  for (const other of listing.keys()) {
    if (other.toLowerCase() === folded) return other;
  }
  return name;
}

export function readFile(path: string): TextFile {
  using file = Deno.openSync(path);
  let size = 0;
  while (true) {
    const count = file.readSync(READ_BUFFER.subarray(size));
    if (!count) break; // The file has ended, or the buffer is full.
    size += count;
  }
  if (size > MAX_FILE_BYTES) throw new Obstacle(`${basename(path)} is over the limit of 4 MiB`);
  return decode(READ_BUFFER.subarray(0, size));
}

/** What is at a path. Follows no link and opens only regular files, so a FIFO can't hang the run. */
export function stateAt(path: string, kind: State["kind"] = kindAt(path)): State {
  if (kind === "file") return ifPresent(() => readFile(path)) ?? ABSENT;
  if (kind !== "link") return { kind };
  const target = ifPresent(() => Deno.readLinkSync(path));
  return target === undefined ? ABSENT : { kind, target };
}

/** The text of a regular file, through links, with LF line ends. Another run may delete it at any moment. */
export function textAt(path: string): string | undefined {
  return ifPresent(() => {
    if (!Deno.statSync(path).isFile) return undefined;
    return withLf(readFile(path).text);
  });
}

const lockedFolders = new Set<string>();

/**
 * Waits until no other run is changing `folder`. The system drops the lock when a process dies. A run may hold it
 * across several plans, each of which asks for it again.
 */
export function lock(folder: string): Disposable | undefined {
  if (lockedFolders.has(folder)) return undefined;
  using opened = new DisposableStack();
  lockedFolders.add(folder);
  opened.defer(() => void lockedFolders.delete(folder));
  // Some network file systems have no locks. Writes are still atomic.
  ifAllowed(() => {
    const file = opened.use(Deno.openSync(folder));
    file.lockSync(true);
  });
  return opened.move();
}

// ── Options ─────────────────────────────────────────────────────────────────────────────────────

/** The commands, by what people do with them. The help, the hints and the completions are made from this. */
const COMMANDS: Record<string, Record<string, string>> = {
  "Every day": {
    list: "show each rule, skill, server, subagent and hook, and where it comes from",
    add: "add a rule of your own, or subscribe to a git repo such as your team's",
    edit: "open an item or the config in your editor, or write a new item",
    disable: "switch an item off",
    enable: "switch it on again",
    remove: "take out an item of your own, or a source",
    update: "fetch what is new in your sources and the library, and ask",
    approve: "say yes to the servers and hooks that wait for it",
    guard: "list what the guard has stopped, let one call pass, or try a command",
    status: "say what is set up, and what to run next",
  },
  "Moving in and out": {
    import: "bring in the rules, skills and servers that your agents already have",
    export: "write the rules into a project, for teammates and cloud agents",
    undo: "take the set-up back, and with --global that of your home folder too",
  },
  "In a project": {
    context: "show what each agent loads here, and what it skips",
    doctor: "find broken, stale and wasteful instruction files",
    memory: "keep your own notes on the project",
    teach: "record what an agent has learned of the code",
  },
  "Now and then": {
    hook: "run the guard and your hooks, as the agents do",
    refresh: "bring your agents up to date, and set up nothing new",
    generate: "rebuild the library's generated files",
    completions: "print the completions for bash, zsh or fish",
    help: "explain a command and its options",
  },
};
const SUMMARIES: Record<string, string> = Object.assign({}, ...Object.values(COMMANDS));

function helpSection([title, commands]: [string, Record<string, string>]): string {
  return [`${title}:`, ...Object.entries(commands).map(([name, summary]) => `  ${name.padEnd(16)}${summary}`)].join(
    "\n",
  );
}

const HELP = `Usage: ${NAME} [options]   connect your agents, and set up every git project under the dev root
       ${NAME} COMMAND     \`help COMMAND\` explains each one

${Object.entries(COMMANDS).map(helpSection).join("\n\n")}

Options of the set-up:
  --global        connect the agents in your home folder, for every folder; later runs remember it
  --home-only     do that and touch no project, as in a container; remembered until --root
  --root DIR      the dev root (default: the current folder, or a checkout's parent)
  --repo URL      clone the library from this git URL or path
  --agents LIST   the agents to connect: auto, all, none, or names with commas
  --private       change nothing that git shows; each project remembers it until --no-private
  --yes           create missing docs folders and approve servers and hooks without asking
  --describe      ask for a one-line description before creating docs
  --dry-run       print what would change and write nothing
  --diff          as --dry-run, with each file's changes as a unified diff
  --check         as --dry-run, and exit 1 if anything would change
  --keep-going    go on to the next project after a failed write
  --verbose       name each file that is written, and repeat the warnings that never change
  --json          print one JSON document in place of the text
  --update, --undo, --help, --version   the first three do what the commands of those names do

Exit status: 0 done, 1 something failed or --check found drift, 2 bad usage or config.`;

const UNDO_HELP = `Usage: ${NAME} undo [--global] [--root DIR] [--dry-run | --diff] [--json]

Leaves each project as it was before the first set-up. Your personal folder stays, and so does each file that you have
edited since.

  --global     also disconnect the agents in your home folder, and give back what \`import --move\` took
  --root DIR   the dev root, or one project
  --dry-run    print what would change and write nothing
  --diff       as --dry-run, with each file's changes`;

type Flags = Record<string, "string" | "boolean">;
type Values<F extends Flags> = { [K in keyof F]?: F[K] extends "string" ? string : boolean };
/** `noDevRoot` is for a run on the home folder alone: --home-only is given, or remembered. */
export type Options = Values<typeof FLAGS> & { writes: boolean; noDevRoot?: boolean };

const FLAGS = {
  "root": "string",
  "repo": "string",
  "agents": "string",
  "global": "boolean",
  "home-only": "boolean",
  "update": "boolean",
  "dry-run": "boolean",
  "diff": "boolean",
  "check": "boolean",
  "undo": "boolean",
  "private": "boolean",
  "no-private": "boolean",
  "verbose": "boolean",
  "yes": "boolean",
  "describe": "boolean",
  "keep-going": "boolean",
  "json": "boolean",
  "version": "boolean",
} as const;

export const usageError = (problem: string): Failure => new Failure(`${problem}. See --help.`, 2);

/** A command or an option that there is none of. `main` adds the nearest one that is `known`. */
class Mistyped extends Failure {
  constructor(readonly problem: string, readonly typed: string, readonly known: string[]) {
    super(usageError(problem).message, 2);
  }
}

/** `--name`, `-n` or `--name=value`. */
const FLAG = /^(?<flag>--?(?<name>[^=]+))(?:=(?<inline>.*))?$/s;

/** Parses flags and up to `maxWords` other words. */
export function parseFlags<const F extends Flags>(args: string[], flags: F, maxWords: number): [Values<F>, string[]] {
  const values: Record<string, string | boolean> = {};
  const words: string[] = [];
  const rest = [...args];
  while (rest.length > 0) {
    const arg = rest.shift()!;
    if (arg === "--") continue; // `deno task` passes on the separator that `npm run` has taught people to type.
    const parts = arg.match(FLAG)?.groups;
    if (!parts) {
      words.push(arg);
      continue;
    }
    const { flag, name, inline } = parts;
    if (flag !== `--${name}` || !Object.hasOwn(flags, name)) {
      throw new Mistyped(`unknown option ${flag}`, flag, Object.keys(flags).map((known) => `--${known}`));
    }
    if (flags[name] === "boolean") {
      if (inline !== undefined) throw usageError(`${flag} takes no value`);
      values[name] = true;
      continue;
    }
    let value: string | undefined = inline;
    if (value === undefined && !rest[0]?.startsWith("--")) value = rest.shift();
    if (!value) throw usageError(`${flag} needs a value`);
    values[name] = value;
  }
  if (words.length > maxWords) throw usageError(`unexpected argument "${words[maxWords]}"`);
  return [values as Values<F>, words];
}

const unknownCommand = (word: string): Failure =>
  new Mistyped(`unknown command "${word}"`, word, [...Object.keys(SUMMARIES), "--version"]);

function parseOptions(args: string[]): Options {
  const [values, [word]] = parseFlags(args, FLAGS, Infinity);
  if (word !== undefined) {
    if (Object.hasOwn(SUMMARIES, word)) throw usageError(`the command ${word} goes before its options`);
    throw unknownCommand(word);
  }
  for (const name of ["undo", "dry-run", "diff", "check", "global"] as const) {
    if (values.update && values[name]) throw usageError(`--update can't be combined with --${name}`);
  }
  if (values.private && values["no-private"]) throw usageError("--private can't be combined with --no-private");
  const options: Options = { ...values, writes: !values["dry-run"] && !values.diff && !values.check };
  return isForHomeAlone(options) ? withoutDevRoot(options) : options;
}

/** The folder that --home-only clones the library into. It is ours alone, so it is never taken for a dev root. */
function dataFolder(): string {
  const data = envValue("XDG_DATA_HOME");
  const base = data?.startsWith("/") ? data : join(homeProject().dir, ".local/share");
  return ifAllowed(() => resolveLinks(join(base, NAME))) ?? join(base, NAME);
}

/** The data folder's .gitignore. It also marks that folder, for a run that lacks the first one's XDG_DATA_HOME. */
const HIDE_ALL = `# Made by ${NAME} --home-only.\n/*\n`;
const isDataFolder = (folder: string): boolean =>
  unless(isExpected, () => textAt(join(folder, ".gitignore"))) === HIDE_ALL;

function isForHomeAlone({ root, version, "home-only": isAsked }: Options): boolean {
  if (isAsked) return true;
  if (root || version || !homeFolder()) return false;
  return storedHomeManifest()?.homeOnly === true || isDataFolder(defaultDevRoot());
}

function withoutDevRoot(options: Options): Options {
  if (!homeFolder()) throw new Failure("--home-only needs a home folder. Set HOME to one that exists.", 2);
  const forProjects = (["root", "private", "no-private", "describe"] as const).find((name) => options[name]);
  if (forProjects) {
    const remedy = options["home-only"] ? "Leave one of them out" : "Name a dev root with --root";
    throw usageError(`--${forProjects} is for projects, and this run is --home-only. ${remedy}`);
  }
  return { ...options, noDevRoot: true, global: options.global ?? options["home-only"] };
}

const IS_PIPED = import.meta.url.includes("$deno$stdin");

/** The library that this script is part of; none for a URL, a pipe, a binary or a lone file. */
export function ownCheckout(): string | undefined {
  const script = import.meta.filename;
  if (Deno.build.standalone || !script || IS_PIPED) return undefined;
  const folder = dirname(Deno.realPathSync(script));
  return isLibrary(folder) ? folder : undefined;
}

const hasModules = (): boolean => Deno.build.standalone || ownCheckout() !== undefined;

/** Where the user stands: `deno task` moves to the checkout and leaves the old place in INIT_CWD. */
export function userFolder(): string {
  const before = envValue("INIT_CWD");
  return before && Deno.cwd() === ownCheckout() ? before : Deno.cwd();
}

export function homeFolder(): string | undefined {
  const home = envValue("HOME");
  return home ? realPath(home) : undefined;
}

function defaultDevRoot(): string {
  const checkout = ownCheckout();
  return checkout ? dirname(checkout) : Deno.cwd();
}

export function devRoot(named: string | undefined): string {
  const path = named ? resolve(userFolder(), named) : defaultDevRoot();
  const root = realPath(path);
  if (!root || kindAt(root) !== "folder") {
    throw new Failure(`the dev root ${path} is not an existing folder. Create it, or correct --root.`, 2);
  }
  if (!named && (root === "/" || root === homeFolder())) {
    throw new Failure(`not setting up every repo under ${root} unasked. If you mean it, pass --root ${root}`, 2);
  }
  return root;
}

// ── Library ─────────────────────────────────────────────────────────────────────────────────────

/** `source` is where the files are read. It differs from `path` when a run plans from a temporary copy. */
export type Library = { path: string; source: string; cloned: boolean; news?: string[]; warnings: string[] };
export type Origin = { url: string; branch?: string };
/** Makes the library at `target`, and returns warnings. */
type Cloner = (repo: string | undefined, target: string) => string[];

/** What a script tells the library's own script. Scripts of every release send and read this. */
type Handover = { library: Library; piped: boolean; pull?: boolean; origin?: Origin };
const HANDOVER_VARIABLE = "AI_SUPERPOWER_HANDOVER";
/** Marks a clone at a tag or commit, and says how to move on. */
const PIN_FILE = `.git/${NAME}-pin`;
const CLONE_PREFIX = ".ai-superpower.clone-";

export function withoutCredentials(text: string): string {
  const userAndPassword = /(?<=:\/\/)[^/\s]*@/g;
  const tokenInQuery = /(?<=[?&]\w*token=)[^&\s'"]+/gi;
  return text.replace(userAndPassword, "").replace(tokenInQuery, "***");
}

/** A URL as it goes into the library's git config. Over ssh, the user name is no secret and is needed. */
export const storedUrl = (url: string): string => url.replace(/^(https?:\/\/)[^/]*@/, "$1");

export class GitFailure extends Failure {}

/** Inside a git hook, GIT_DIR and its kin name another repo. A binary that may only run git may pass no LD_*. */
const KEPT_FROM_GIT = /^(GIT_(DIR|WORK_TREE|INDEX_FILE|COMMON_DIR|OBJECT_DIRECTORY|PREFIX)$|LD_|DYLD_)/;
/** With these, git starts no program that a repo's own settings name. */
const RUN_NOTHING = ["-c", "core.fsmonitor=", "-c", "core.hooksPath=/dev/null"];
/** With these, git leaves nothing running in the background, where it would outlive our lock. */
const STAY_ATTACHED = ["-c", "gc.autoDetach=false", "-c", "maintenance.autoDetach=false"];

export function git(folder: string, args: string[], extraEnv: Record<string, string> = {}): string {
  const inherited = Object.entries(Deno.env.toObject()).filter(([name]) => !KEPT_FROM_GIT.test(name));
  const env = { ...Object.fromEntries(inherited), ...extraEnv };
  const allArgs = [...RUN_NOTHING, ...STAY_ATTACHED, ...args];
  let output: Deno.CommandOutput;
  try {
    output = new Deno.Command("git", { args: allArgs, cwd: folder, clearEnv: true, env })
      .outputSync();
  } catch (error) {
    const isNotFound = error instanceof NotFound || error instanceof Deno.errors.NotCapable;
    if (isNotFound) throw new GitFailure("git was not found. Install git and put it on PATH.");
    throw error;
  }
  const stdout = new TextDecoder().decode(output.stdout).trimEnd();
  if (output.success) return stdout;
  const stderr = new TextDecoder().decode(output.stderr).trimEnd();
  throw new GitFailure(withoutCredentials(stderr || stdout));
}

/** For questions that git answers with "no" by failing. */
export const askGit = (folder: string, args: string[]): string | undefined =>
  unless((error) => error instanceof GitFailure, () => git(folder, args));

/** Runs git work and puts what it was for, and what to do, around git's reason for a failure. */
export function explainGit<T>(problem: string, remedy: string, work: () => T): T {
  try {
    return work();
  } catch (error) {
    if (!(error instanceof GitFailure)) throw error;
    const reason = error.message.split("\n").map((line) => `  ${line}`);
    throw new GitFailure([`${withoutCredentials(problem)}:`, ...reason, remedy].join("\n"));
  }
}

export function isLibrary(folder: string): boolean {
  const hasMarkerAndText = (): boolean =>
    kindAt(join(folder, MARKER_FILE)) !== "absent" && kindAt(join(folder, ".ai")) === "folder";
  return ifAllowed(hasMarkerAndText) ?? false;
}

export const isCheckout = (folder: string): boolean => isLibrary(folder) && kindAt(join(folder, "apply.ts")) === "file";

/** A checkout that is `root` or lies directly in it. The usual name goes first. */
export function findLibrary(root: string): string | undefined {
  const names = [...list(root).keys()].filter((name) => !name.startsWith(".")).sort();
  for (const name of [NAME, ".", ...names]) {
    const folder = join(root, name);
    if (isCheckout(folder)) return realPath(folder);
  }
  return undefined;
}

/** The library that the .ai in `folder` belongs to. */
export function linkedLibrary(folder: string): string | undefined {
  const ai = ifAllowed(() => realPath(join(folder, ".ai")));
  return ai && isCheckout(dirname(ai)) ? dirname(ai) : undefined;
}

const GITLAB_RAW_URL = /^(?<repo>https?:\/\/.+?)\/-\/raw\/(?<branch>.+)\/[^/]+$/;
const GITHUB_OR_GITEA_RAW_URL =
  /^(?<repo>https?:\/\/[^/]+\/[^/]+\/.+?)\/raw\/(?:(?:branch|tag|commit|refs\/heads|refs\/tags)\/)?(?<branch>.+)\/[^/]+$/;

/** The repo behind a raw file URL of GitHub, GitLab or Gitea. */
export function originOf(rawUrl: string): Origin | undefined {
  const withoutQuery = rawUrl.replace(/[?#].*/, "");
  const url = withoutQuery.replace(/raw\.githubusercontent\.com\/([^/]+\/[^/]+)/, "github.com/$1/raw");
  const match = url.match(GITLAB_RAW_URL) ?? url.match(GITHUB_OR_GITEA_RAW_URL);
  if (!match) return undefined;
  const { repo, branch } = match.groups!;
  return { url: `${repo}.git`, branch };
}

export function tempFolder(options: Deno.MakeTempOptions = { prefix: `${NAME}-` }): Disposable & { path: string } {
  const path = Deno.makeTempDirSync(options);
  return { path, [Symbol.dispose]: () => Deno.removeSync(path, { recursive: true }) };
}

/** Moves a new clone to a branch. At a tag or commit, it is marked as pinned. */
function switchTo(ref: string, clone: string): void {
  const isBranch = askGit(clone, ["switch", "--quiet", "--", ref]) !== undefined;
  if (isBranch) return;
  const defaultBranch = git(clone, ["rev-parse", "--abbrev-ref", "HEAD"]);
  git(clone, ["switch", "--quiet", "--detach", "--", ref]);
  const moveOn = `run \`git switch ${defaultBranch}\` there, and then --update`;
  Deno.writeTextFileSync(join(clone, PIN_FILE), `the library stays at ${ref}. To move on, ${moveOn}`);
}

/** What to tell the user of a library that is still at the tag or commit that it was cloned at. */
function pinNotice(library: string): string | undefined {
  const notice = textAt(join(library, PIN_FILE));
  if (!notice) return undefined;
  const isOnBranch = askGit(library, ["symbolic-ref", "--quiet", "HEAD"]) !== undefined;
  return isOnBranch ? undefined : notice;
}

export function cloneFrom({ url, branch }: Origin, target: string): void {
  explainGit(`could not clone ${url}`, "Check the address and your access to it, then run again.", () => {
    git(userFolder(), ["clone", "--quiet", "--origin", "origin", "--", url, target]);
    if (storedUrl(url) !== url) git(target, ["remote", "set-url", "origin", storedUrl(url)]);
    if (branch && branch !== "HEAD") switchTo(branch, target);
  });
  if (!isCheckout(target)) {
    const needs = `it needs ${MARKER_FILE}, .ai/ and apply.ts on its default branch`;
    throw new Failure(`${withoutCredentials(url)} is not an ${NAME} library: ${needs}. Correct --repo.`);
  }
}

/** The library of a dev root above `folder`. A run leaves its version file in each dev root. */
function libraryAbove(folder: string): string | undefined {
  const above = dirname(folder);
  if (above === folder) return undefined;
  const isDevRoot = kindAt(join(above, VERSION_FILE)) === "file";
  const library = isDevRoot ? findLibrary(above) : undefined;
  return library ?? libraryAbove(above);
}

/** The global library, where this run or an earlier one is --home-only. No dev root need hold it. */
function libraryOfHome({ noDevRoot }: Options): string | undefined {
  const global = globalLibrary();
  if (!global || !isCheckout(global)) return undefined;
  const serves = noDevRoot || storedHomeManifest()?.homeOnly === true || isDataFolder(dirname(global));
  return serves ? global : undefined;
}

function existingLibrary(root: string, options: Options): string | undefined {
  const checkout = ownCheckout();
  if (checkout && !options.repo) return checkout;
  if (options.noDevRoot) return libraryOfHome(options) ?? ifPresent(() => findLibrary(root));
  const inRoot = findLibrary(root) ?? linkedLibrary(root) ?? libraryOfHome(options);
  if (inRoot) return inRoot;
  // Run inside a project, it must not clone a second library into that project.
  const isProject = kindAt(join(root, ".git")) !== "absent";
  return isProject || !options.repo ? libraryAbove(root) : undefined;
}

function cloneNamedRepo(repo: string | undefined, target: string): string[] {
  const origin = repo ? { url: repo } : originOf(import.meta.url);
  if (!origin) throw usageError("there is no library yet: name its repo with --repo URL");
  cloneFrom(origin, target);
  return [];
}

/** A place for a clone that lives as long as `cleanup`. */
const temporaryPlace = (cleanup: DisposableStack): string => join(cleanup.use(tempFolder()).path, NAME);

/** A temporary clone, for an undo by a lone script after the library was deleted. None if its repo is out of reach. */
function cloneForUndo(repo: string | undefined, cleanup: DisposableStack): string | undefined {
  if (hasModules()) return undefined;
  const source = temporaryPlace(cleanup);
  try {
    cloneNamedRepo(repo, source);
    return source;
  } catch (error) {
    if (error instanceof Failure) return undefined;
    throw error;
  }
}

/** Clones beside its place and then renames, so that a killed run leaves no half library. Returns warnings. */
function cloneInto(path: string, repo: string | undefined, clone: Cloner): string[] {
  const root = dirname(path);
  const killedClones = [...list(root).keys()].filter((name) => name.startsWith(CLONE_PREFIX));
  for (const name of killedClones) Deno.removeSync(join(root, name), { recursive: true });
  using temp = tempFolder({ dir: root, prefix: CLONE_PREFIX });
  const warnings = clone(repo, join(temp.path, NAME));
  Deno.renameSync(join(temp.path, NAME), path);
  return warnings;
}

/** Makes the data folder, with a rule that hides it from any repo of dotfiles around it. */
function makeDataFolder(folder: string): void {
  write(folder, { kind: "folder" });
  using _lock = lock(folder);
  if (kindAt(join(folder, ".gitignore")) === "absent") write(join(folder, ".gitignore"), textFile(HIDE_ALL));
}

/** Finds the library or clones it. A dry run's temporary clone lives as long as `cleanup`. */
function findOrClone(root: string, options: Options, clone: Cloner, cleanup: DisposableStack): Library {
  const clonesIntoData = options.noDevRoot && options.writes && !options.undo && !existingLibrary(root, options);
  if (clonesIntoData) makeDataFolder(root);
  using _lock = lock(root);
  const found = existingLibrary(root, options);
  if (found) return { path: found, source: found, cloned: false, warnings: [] };

  const path = join(root, options.noDevRoot ? "library" : NAME);
  if (options.undo) {
    const source = cloneForUndo(options.repo, cleanup) ?? path;
    return { path, source, cloned: false, warnings: [] };
  }
  if (kindAt(path) !== "absent") {
    const otherPlace = options.noDevRoot ? "set XDG_DATA_HOME" : "choose another --root";
    throw new Failure(`${path} exists and is not an ${NAME} library. Rename it, or ${otherPlace}.`);
  }
  const source = options.writes ? path : temporaryPlace(cleanup);
  const warnings = options.writes ? cloneInto(path, options.repo, clone) : clone(options.repo, source);
  return { path, source, cloned: true, warnings };
}

/** An older script would refuse the option before it pulls, or take its own parent for a dev root. */
function checkKnowsHomeOnly({ path, source, cloned }: Library): void {
  if (textAt(join(source, "apply.ts"))?.includes("--home-only")) return;
  if (!cloned) throw new Failure(`the library ${path} is too old for --home-only. Run \`git pull\` there first.`);
  Deno.removeSync(source, { recursive: true }); // It would stand in the way of a newer one.
  throw new Failure("the library in that repo is too old for --home-only. Update it there, or correct --repo.");
}

/** Runs the library's own script, so that the code always matches the templates and steps that it reads. */
async function handOver(handover: Handover, args: string[]): Promise<number> {
  using cleanup = new DisposableStack();
  const { source } = handover.library;
  let script = join(source, "apply.ts");
  // A package.json in the dev root, or above it, is not about this script.
  const env: Record<string, string> = { DENO_NO_PACKAGE_JSON: "1" };
  // The script of a library of format 1 pulls only when it is started as a lone file.
  const isFormat1 = kindAt(join(source, "steps")) === "absent";
  if (handover.pull && isFormat1) {
    const loneCopy = join(cleanup.use(tempFolder()).path, "apply.ts");
    Deno.copyFileSync(script, loneCopy);
    script = loneCopy;
  } else {
    env[HANDOVER_VARIABLE] = JSON.stringify(handover);
  }
  const child = new Deno.Command(Deno.execPath(), { args: ["run", "--quiet", "-A", script, ...args], env }).spawn();
  const { code } = await child.status;
  return code;
}

// ── Config ──────────────────────────────────────────────────────────────────────────────────────

/** Keys of config.yaml. The library reads and checks that file, so that this script needs no package. */
export type Config = {
  docs_folders: string[];
  max_depth: number;
  exclude: string[];
  agents: string[];
  hooks: string[];
  doctor_disable: string[];
  teach_max_files_per_context: number;
  disable: string[];
};

export const SCAN_DEFAULTS = {
  max_depth: 4,
  exclude: ["node_modules", "bower_components", "vendor", "deps", "_deps", "Pods", "venv", "__pycache__"],
};

// ── Projects ────────────────────────────────────────────────────────────────────────────────────

/** `gitDir` is a project's own git folder. `commonDir` is the one that it shares with its worktrees. */
type GitFolders = { gitDir: string; commonDir: string };
/** `isUnscanned` marks a worktree that only git's list led to. */
export type Project = GitFolders & { path: string; dir: string; seen?: Listings; isHome?: true; isUnscanned?: true };

/** The home folder is planned like a project, by absolute paths. Its receipt lies in the user's state folder. */
export function homeProject(): Project {
  const home = homeFolder();
  if (!home) throw new Failure("--global needs a home folder. Set HOME to one that exists.", 2);
  const state = envValue("XDG_STATE_HOME");
  const gitDir = resolveLinks(state?.startsWith("/") ? state : join(home, ".local/state"));
  return { path: "~", dir: home, gitDir, commonDir: home, isHome: true };
}

/** `kind` is that of the .git in `dir`. Every project needs this on every run, so it is read without starting git. */
export function gitFolders(dir: string, kind: State["kind"]): GitFolders {
  const dotGit = `${dir}/.git`;
  if (kind === "folder") return { gitDir: dotGit, commonDir: dotGit };

  const noRepository = new Obstacle("its .git leads to no repository. For a moved worktree, run `git worktree repair`");
  const namedGitDir = textAt(dotGit)?.match(/^gitdir: (.+)/)?.[1] ?? ".git";
  const gitDir = realPath(resolve(dir, namedGitDir));
  if (!gitDir || kindAt(join(gitDir, "HEAD")) !== "file") throw noRepository;
  const namedCommonDir = textAt(join(gitDir, "commondir"))?.trim() ?? ".";
  const commonDir = realPath(resolve(gitDir, namedCommonDir));
  if (!commonDir || kindAt(join(commonDir, "objects")) === "absent") throw noRepository;
  return { gitDir, commonDir };
}

/** The folders of a repo's linked worktrees. This too is needed of every project, and is read without git. */
function worktreesOf(commonDir: string): string[] {
  const register = `${commonDir}/worktrees`;
  const folders: string[] = [];
  for (const name of list(register).keys()) {
    const entry = `${register}/${name}`;
    const dotGit = textAt(`${entry}/gitdir`)?.trim();
    if (!dotGit) continue;
    const folder = realPath(dirname(resolve(entry, dotGit)));
    if (folder && kindAt(`${folder}/.git`) === "file") folders.push(folder);
  }
  return folders;
}

const SUBMODULE_GIT_FOLDER = /\.git\/(worktrees\/[^/]+\/)?modules\//;

/** The folders that a project's .gitmodules names. `listing` is that of `dir`. */
function submodulesOf(dir: string, listing: Listing): string[] {
  if (listing.get(".gitmodules") !== "file") return [];
  const answer = askGit(dir, ["config", "--file", ".gitmodules", "--null", "--get-regexp", "^submodule\\..*\\.path$"]);
  // Each setting is a key, a line break and a value.
  const settings = answer?.split("\0").filter(Boolean) ?? [];
  return settings.map((setting) => resolve(dir, setting.slice(setting.indexOf("\n") + 1)));
}

/** Whether a folder only holds a bare repo. Git is asked only about one that looks as if it might. */
function holdsBareRepo(dir: string, gitDir: string, listing: Listing, hasWorktrees: boolean): boolean {
  const mayBeBare = hasWorktrees || listing.size === 1 || listing.get(".git") !== "folder";
  return mayBeBare && askGit(dir, ["--git-dir", gitDir, "config", "--bool", "core.bare"]) === "true";
}

/** `isExcluded` is given a folder's name and its path from the dev root. */
export type Scan = {
  maxDepth: number;
  isExcluded: (name: string, path: string) => boolean;
  /** An undo also wants a folder that is no repo, if a run has once taken it for one. */
  isForUndo?: boolean;
};

/** One walk through a dev root. A `dir` is absolute, and a `path` counts from the dev root. */
class Scanner {
  /** By their `dir`. */
  readonly projects = new Map<string, Project>();
  private readonly submodules = new Set<string>();
  private readonly worktrees = new Set<string>();
  /** The folders that some run has taken for its dev root. */
  private readonly innerRoots: string[] = [];

  constructor(private readonly root: string, private readonly scan: Scan, private readonly warnings: string[]) {}

  visit(dir: string, path: string, depth: number): void {
    this.orWarn(path, () => {
      const listing = list(dir);
      // A project's plan will need the listing of its docs folder.
      if (/\/doc[^/]*$/i.test(dir)) this.projects.get(dirname(dir))?.seen?.set(basename(dir), listing);
      if (listing.has(MARKER_FILE)) return;
      if (listing.has(VERSION_FILE) && depth > 1) this.innerRoots.push(dir);
      if (listing.has(".git")) this.addProject(dir, path, listing);
      if (depth === this.scan.maxDepth || this.submodules.has(dir)) return;

      for (const [name, kind] of listing) {
        if (kind !== "folder" || name.startsWith(".")) continue;
        const childPath = path === "." ? name : `${path}/${name}`;
        const childDir = dir === "/" ? `/${name}` : `${dir}/${name}`;
        if (this.scan.isExcluded(name, childPath) || this.submodules.has(childDir)) continue;
        this.visit(childDir, childPath, depth + 1);
      }
    });
  }

  /** Adds the worktrees inside the dev root that lie where the walk does not go. */
  addUnvisitedWorktrees(): void {
    for (const dir of [...this.worktrees]) {
      if (this.projects.has(dir) || !isInside(this.root, dir) || this.isOptedOut(dir)) continue;
      const path = relative(this.root, dir);
      this.orWarn(path, () => this.addProject(dir, path, list(dir), true));
    }
  }

  /** A folder whose projects are linked to a library in it, other than `library`, is another dev root. */
  dropOtherDevRoots(library: string): void {
    for (const innerRoot of this.innerRoots) {
      const other = findLibrary(innerRoot);
      if (!other || other === library) continue;
      const inside = [...this.projects.keys()].filter((dir) => isInside(innerRoot, dir));
      if (!inside.some((dir) => linkedLibrary(dir) === other)) continue;
      this.warnings.push(`${relative(this.root, innerRoot)} is another dev root, and is left to its library ${other}`);
      for (const dir of inside) this.projects.delete(dir);
    }
  }

  private addProject(dir: string, path: string, listing: Listing, isUnscanned?: true): void {
    const { gitDir, commonDir } = gitFolders(dir, listing.get(".git")!);
    const inGitFolder = list(commonDir);
    const isRepo = inGitFolder.has("HEAD") || (this.scan.isForUndo === true && inGitFolder.has(NAME));
    if (!isRepo) return;
    const worktrees = inGitFolder.get("worktrees") === "folder" ? worktreesOf(commonDir) : [];
    for (const worktree of worktrees) this.worktrees.add(worktree);

    const isMainCheckout = gitDir === commonDir;
    if (isMainCheckout && SUBMODULE_GIT_FOLDER.test(gitDir)) {
      this.submodules.add(dir);
      return;
    }
    if (isMainCheckout && holdsBareRepo(dir, gitDir, listing, worktrees.length > 0)) return;
    this.projects.set(dir, { path, dir, gitDir, commonDir, seen: new Map([[".", listing]]), isUnscanned });
    for (const submodule of submodulesOf(dir, listing)) this.submodules.add(submodule);
  }

  private isOptedOut(dir: string): boolean {
    if (dir === this.root) return false;
    return kindAt(join(dir, MARKER_FILE)) !== "absent" || this.isOptedOut(dirname(dir));
  }

  private orWarn(path: string, work: () => void): void {
    try {
      work();
    } catch (error) {
      if (!isExpected(error)) throw error;
      this.warnings.push(`${path} was skipped: ${causeOf(error)}`);
    }
  }
}

/** The projects under a dev root, sorted by path. `library` is the one in use. */
export function findProjects(root: string, library: string, scan: Scan, warnings: string[]): Project[] {
  const scanner = new Scanner(root, scan, warnings);
  scanner.visit(root, ".", 1);
  scanner.addUnvisitedWorktrees();
  scanner.dropOtherDevRoots(library);
  const sortKey = ({ path }: Project): string => path === "." ? "" : path;
  return [...scanner.projects.values()].sort((a, b) => sortKey(a) < sortKey(b) ? -1 : 1);
}

// ── Plan ────────────────────────────────────────────────────────────────────────────────────────

/**
 * How a change is told. One with an empty message, such as a parent folder, is made but not printed.
 * `ifDryRun` stands in where "would have" can't go before the message. Wiring with the same
 * `brief` shares that line, or else is told with its paths.
 */
export type Telling = {
  message: string;
  ifDryRun?: string;
  wiring?: "added" | "removed";
  brief?: string;
};
/**
 * Works a change out anew from what its path holds by now. Undefined if that bears on the rest of the plan. A whole
 * plan takes too long to fit between the saves of a busy agent, so changes to settings have this.
 */
type Redo = (now: State) => State | undefined;
export type Change = Telling & { step: string; path: string; from: State; to: State; redo?: Redo };

/**
 * One that `isLasting` is left out of a quiet re-run. One that `isLack` says what an agent goes without, which `status`
 * shows in a place of its own. `lines` are shown below it as they are, for the user to copy.
 */
type WarningDetails = { isLasting?: boolean; isLack?: boolean; lines?: string[] };
export type Warning = WarningDetails & { step: string; path: string; message: string };

const OUTSIDE_OR_IN_GIT = /^\.\.(\/|$)|(^|\/)\.git(\/|$)/i;
/** One line with no line break, which is not JSON. */
const COULD_BE_PATH = /^[^{\n][^\n]{0,4095}$/;
const MAX_LINKS = 40;

/**
 * The changes for one project, and a view of the project as it will be after them. Paths count from the
 * project; those in its git folders are absolute.
 */
export class Plan {
  readonly changes: Change[] = [];
  warnings: Warning[] = [];
  /** The name of the step that is adding to the plan. */
  step = "";
  /** Whether the project will have our .ai link. */
  linked = false;
  /** The path of each doc by its name, if the project has a docs folder. */
  readonly docs = new Map<string, string>();
  /** What has been read at each path, or is planned for it. */
  private readonly states = new Map<string, State>();
  /** The absolute paths that are to be removed, by their spelling in lower case. */
  private readonly removed = new Map<string, string>();
  /** The folders that are to be made. A link that one replaces must not show what it leads to. */
  private readonly newFolders = new Set<string>();
  private submodules?: string[];

  constructor(readonly project: Project, readonly listings: Listings = new Map()) {}

  absolute(path: string): string {
    return isAbsolute(path) ? path : `${this.project.dir}/${path}`;
  }

  list(folder: string): Listing {
    let listing = this.listings.get(folder);
    if (!listing) {
      const isFolder = folder === "." || this.kind(folder) === "folder";
      listing = isFolder ? list(this.absolute(folder)) : new Map();
      this.listings.set(folder, listing);
    }
    return listing;
  }

  kind(path: string): State["kind"] {
    if (!isAbsolute(path)) return this.list(dirname(path)).get(basename(path)) ?? "absent";
    const known = this.states.get(path);
    if (known) return known.kind;
    if (this.newFolders.has(dirname(path))) return "absent";
    return this.isRemovedUnderAnotherName(path) ? "absent" : kindAt(path);
  }

  /** On a disk that ignores case, two spellings are one entry. */
  private isRemovedUnderAnotherName(path: string): boolean {
    const twin = this.removed.get(path.toLowerCase());
    if (twin === undefined) return false;
    const inodeOf = (entry: string): number | null | undefined => ifPresent(() => Deno.lstatSync(entry))?.ino;
    return inodeOf(twin) === inodeOf(path);
  }

  has(path: string): boolean {
    return this.kind(path) !== "absent";
  }

  look(path: string): State {
    let state = this.states.get(path);
    if (!state) {
      state = stateAt(this.absolute(path), this.kind(path));
      if (state.kind === "file" && this.standsInForLink(path, state)) state = { kind: "link", target: state.text };
      this.states.set(path, state);
    }
    return state;
  }

  /**
   * With core.symlinks=false, git checks a link out as a file that holds its target. Whatever is written into that
   * file is committed as the link's target, and other machines can't check such a commit out.
   */
  private standsInForLink(path: string, { text }: TextFile): boolean {
    if (isAbsolute(path) || !COULD_BE_PATH.test(text)) return false;
    if (!askIndex(this.project, path)?.startsWith("120000 ")) return false;
    const { dir, gitDir } = this.project;
    return askGit(dir, ["--git-dir", gitDir, "config", "--bool", "core.symlinks"]) === "false";
  }

  /** Whether there is a link at `path`, or the file that git has put in place of one. */
  isLink(path: string): boolean {
    const kind = this.kind(path);
    return kind === "link" || (kind === "file" && this.look(path).kind === "link");
  }

  /** Where `path` leads if it is a link, and else `path`. */
  followIfLink(path: string): string {
    return this.isLink(path) ? this.follow(path) : path;
  }

  /** Where a link leads, if that is among the project's own files. The project's root is "". */
  follow(path: string): string {
    const real = this.destinationOf(path);
    if (real === undefined) throw new Obstacle(`${path} is a link that leads nowhere`);
    const inProject = relative(this.project.dir, real);
    if (OUTSIDE_OR_IN_GIT.test(inProject)) throw new Obstacle(`${path} is a link that leaves the project`);
    return inProject === "" ? "" : this.locate(inProject);
  }

  /** The absolute path at the end of a chain of links, some of which may be git's stand-ins. */
  private destinationOf(link: string): string | undefined {
    let real = realPath(this.absolute(link));
    for (let hops = 0; real !== undefined && hops < MAX_LINKS; hops++) {
      const path = relative(this.project.dir, real);
      const state = OUTSIDE_OR_IN_GIT.test(path) || kindAt(real) !== "file" ? ABSENT : this.look(path);
      if (state.kind !== "link") return real;
      real = realPath(resolve(dirname(real), state.target));
    }
    return undefined;
  }

  /** The real path of an entry, in the letter case on disk, once every folder above it has proved safe. */
  locate(path: string): string {
    const names = path.split("/");
    const leaves = names.at(-1) === "." || names.some((name) => ["", "..", ".git"].includes(name.toLowerCase()));
    if (leaves) throw new Obstacle(`${path} leaves the project's own files`);

    let folder = "";
    for (const name of names.slice(0, -1)) {
      if (name === ".") continue;
      folder = this.entryIn(folder, name);
      folder = this.followIfLink(folder);
      if (folder !== "") this.checkFolder(folder);
    }
    return this.entryIn(folder, names.at(-1)!);
  }

  /** The path of `name` in `folder`, as it is spelled on disk. The project's root is "". */
  private entryIn(folder: string, name: string): string {
    if (folder === "") return spelling(this.list("."), name);
    return `${folder}/${spelling(this.list(folder), name)}`;
  }

  private checkFolder(path: string): void {
    const kind = this.kind(path);
    if (kind !== "folder" && kind !== "absent") throw new Obstacle(`${path} is not a folder`);
    const listing = this.list(path);
    const isEmpty = listing.keys().every((name) => FINDERS_FILE.test(name));
    const isRepo = isEmpty ? this.isSubmodule(path) : listing.has(".git");
    if (isRepo) throw new Obstacle(`${path} is another repository`);
  }

  private isSubmodule(path: string): boolean {
    this.submodules ??= submodulesOf(this.project.dir, this.list("."));
    return this.submodules.includes(this.absolute(path));
  }

  /** Plans for `path` to be `to`, with any folders above it. */
  put(path: string, to: State, telling: string | Telling = "", redo?: Redo): void {
    const from = this.look(path);
    if (from.kind === to.kind && sameJson(from, to)) return;

    const parent = dirname(path);
    const parentKind = parent === "." ? "folder" : this.kind(parent); // Asked once: another run may be making it.
    if (parentKind === "absent") this.put(parent, { kind: "folder" });
    else if (parentKind !== "folder") throw new Obstacle(`${parent} is not a folder`);

    const told = typeof telling === "string" ? { message: telling } : telling;
    this.changes.push({ ...told, step: this.step, path, from, to, redo });
    this.states.set(path, to);
    if (isAbsolute(path)) {
      if (to.kind === "absent") this.removed.set(path.toLowerCase(), path);
      if (to.kind === "folder" && from.kind === "absent") this.newFolders.add(path);
      return;
    }
    if (to.kind === "folder") this.listings.set(path, new Map());
    if (to.kind === "absent") this.list(parent).delete(basename(path));
    else this.list(parent).set(basename(path), to.kind);
  }

  /** Removes a file of our own without reading it. */
  discard(path: string): void {
    const kind = this.kind(path);
    if (kind === "absent" || kind === "folder") return;
    this.states.set(path, { kind: "special" });
    this.put(path, ABSENT);
  }

  /** So too for a folder of our own, with all that is in it. */
  discardAll(path: string, message = ""): void {
    if (this.kind(path) !== "folder") return this.discard(path);
    for (const name of list(path).keys()) this.discardAll(`${path}/${name}`);
    this.states.set(path, { kind: "special" });
    this.put(path, ABSENT, message);
  }

  /** The names in a folder, once the plan is carried out. */
  private namesLeftIn(folder: string): string[] {
    if (!isAbsolute(folder)) return [...this.list(folder).keys()];
    const onDisk = ifPresent(() => [...list(folder).keys()]) ?? [];
    const planned = [...this.states.keys()].filter((path) => dirname(path) === folder).map(basename);
    return [...onDisk, ...planned].filter((name) => this.has(`${folder}/${name}`));
  }

  /** Whether the plan leaves nothing in a folder. A killed run's temporary file and Finder's do not count, and go. */
  leavesEmpty(folder: string): boolean {
    this.discard(`${folder}/${TEMP_FILE}`);
    const names = this.namesLeftIn(folder);
    const isFinders = (name: string): boolean => FINDERS_FILE.test(name) && this.kind(`${folder}/${name}`) === "file";
    if (!names.every(isFinders)) return false;
    for (const name of names) this.discard(`${folder}/${name}`);
    return true;
  }

  /** Removes the temporary files of a killed run from every folder that the plan has looked into. */
  sweep(): void {
    for (const [folder, listing] of this.listings) {
      if (listing.has(TEMP_FILE)) this.discard(join(folder, TEMP_FILE));
    }
  }

  warn(path: string, message: string, details: WarningDetails = {}): void {
    if (this.warnings.some((warning) => warning.message === message)) return;
    this.warnings.push({ step: this.step, path, message, ...details });
  }

  /** What an error in the work on `path` says is in the way. Any other error is thrown on. */
  obstacleAt(path: string, error: unknown): Obstacle {
    if (error instanceof Obstacle) return error;
    if (isOsError(error)) return new Obstacle(error.message.replace(OS_ERROR, ""));
    if (error instanceof RangeError) return new Obstacle(`${path} is nested too deeply`);
    throw error;
  }

  /** Does `work`, or warns of what stood in its way. */
  attempt<T>(path: string, consequence: string, work: () => T): T | undefined {
    try {
      return work();
    } catch (error) {
      const { message, isLasting } = this.obstacleAt(path, error);
      this.warn(path, `${consequence}: ${message}`, { isLasting });
      return undefined;
    }
  }
}

/** What git's index has for a path, beginning with its mode. Naming the git folder lets git read another user's. */
function askIndex({ dir, gitDir }: Project, path: string): string | undefined {
  return askGit(dir, ["--git-dir", gitDir, "--literal-pathspecs", "ls-files", "--stage", "--", path]);
}

const gitTracks = (project: Project, path: string): boolean => Boolean(askIndex(project, path));

/** Refuses a path that is missing only because a sparse checkout leaves it out. */
function checkNotSparse(plan: Plan, path: string): void {
  if (plan.has(path)) return;
  const isSparse = kindAt(`${plan.project.gitDir}/info/sparse-checkout`) === "file";
  if (isSparse && gitTracks(plan.project, path)) {
    throw new Obstacle(`${path} is tracked, and outside the sparse checkout`);
  }
}

// ── Plan: the steps of one project ──────────────────────────────────────────────────────────────

/** What the steps need beside the project. A template gives its doc's text for a description. */
export type Setup = { ai: string; config: Config; templates: Map<string, (description?: string) => string> };

/** `ifBlocked` opens the warning when an Obstacle stops the step. The steps after it still run. */
export type Step = { name: string; ifBlocked: string; run: () => void };

export const aiWas = (done: string): Telling => ({ message: `.ai ${done}`, ifDryRun: `.ai would be ${done}` });

/** A link that is broken, or leads to another library, may be made anew. Any other is the user's. */
function checkMayRelink(plan: Plan, target: string): void {
  const real = realPath(plan.absolute(".ai"));
  if (real === undefined) return;
  if (basename(real) === ".ai" && isLibrary(dirname(real))) return;
  throw new Obstacle(`.ai is your own link to ${target}. Remove it to use the library here`, { isLasting: true });
}

export function planLink(plan: Plan, { ai }: Setup): void {
  const name = plan.locate(".ai");
  const kind = plan.kind(name);
  if (name !== ".ai" || (kind !== "link" && kind !== "absent")) {
    throw new Obstacle(`${name} is your own ${kind}. Rename it to use the library here`, { isLasting: true });
  }
  const now = plan.look(".ai");
  const leadsElsewhere = now.kind === "link" && now.target !== ai;
  if (leadsElsewhere) checkMayRelink(plan, now.target);

  plan.put(".ai", { kind: "link", target: ai }, aiWas(leadsElsewhere ? "relinked" : "symlinked"));
  plan.linked = true;
  if (leadsElsewhere && gitTracks(plan.project, ".ai")) {
    plan.warn(".ai", "git tracks the .ai link, which fits only one machine. Run `git rm --cached .ai`");
  }
}

/** The file with one more line at its end. */
export function withLine(file: TextFile, line: string): TextFile {
  const eol = eolOf(file.text);
  const lacksLastBreak = file.text !== "" && !file.text.endsWith("\n");
  return { ...file, text: file.text + (lacksLastBreak ? eol : "") + line + eol };
}

/** The project's .gitignore, if git and this tool can both use it. */
export function gitignoreOf(plan: Plan): TextFile {
  const name = plan.locate(".gitignore");
  checkNotSparse(plan, name);
  const file = plan.look(name);
  if (name !== ".gitignore") throw new Obstacle(`git may not read ${name}; rename it to .gitignore`);
  if (file.kind === "absent") return textFile("");
  if (file.kind !== "file") throw new Obstacle(`git can't use a .gitignore that is a ${file.kind} entry`);
  if (file.encoding.startsWith("utf-16")) throw new Obstacle("git can't use a UTF-16 .gitignore; save it as UTF-8");
  return file;
}

/** Git drops trailing spaces from a rule, but not tabs. */
export const IGNORES_AI = /(^|\n)\/?\.ai *\r?(\n|$)/;
export const UNIGNORES_AI = /(^|\n)!\/?\.ai *\r?(\n|$)/;

/** Adds `/.ai` to .gitignore, unless the user has said `!.ai`. False if that file can't be used. */
export function planIgnoreLine(plan: Plan): boolean {
  const file = plan.attempt(".gitignore", "using info/exclude for .ai", () => gitignoreOf(plan));
  if (!file) return false;
  const isDecided = IGNORES_AI.test(file.text) || UNIGNORES_AI.test(file.text);
  if (!isDecided) plan.put(".gitignore", withLine(file, "/.ai"), aiWas("added to .gitignore"));
  return true;
}

/** Creates the docs that `folder` lacks. */
export function seedDocs(plan: Plan, { templates }: Setup, folder: string, description?: string): void {
  for (const [name, render] of templates) {
    const path = plan.locate(`${folder}/${name}`);
    plan.attempt(path, `${path} was left alone`, () => {
      checkNotSparse(plan, path);
      const kind = plan.kind(path);
      if (kind === "absent") plan.put(path, textFile(render(description)), `created ${path}`);
      else if (kind !== "file" && kind !== "link") throw new Obstacle("it is not a regular file");
    });
    plan.docs.set(name, path);
  }
}

// ── Plan: undo by receipt ───────────────────────────────────────────────────────────────────────

/** For each path that was changed: its state before, and fingerprints of the states that we gave it. */
type Entry = { before: State; wrote: string[] };
type Receipt = { version: number; paths: Record<string, Entry> };

/** What an undo needs beyond the receipt. The library knows every kind of wiring. */
export type Undoer = {
  /** The user's part of a file that they or another worktree have written to. */
  usersPart: (plan: Plan, path: string, file: TextFile, before: State) => State;
  wiredPaths: (plan: Plan) => string[];
};

export const receiptPath = ({ gitDir }: Project): string => `${gitDir}/${NAME}/receipt.json`;
export const excludePath = ({ commonDir }: Project): string => `${commonDir}/info/exclude`;

/** The owner of a block in info/exclude. The home folder has one in a repo of dotfiles. */
export function worktreeName({ gitDir, commonDir, isHome }: Project): string {
  if (isHome) return "~";
  return gitDir === commonDir ? "." : basename(gitDir);
}

const isExcludeFile = (project: Project, path: string): boolean =>
  project.isHome ? path.endsWith("/info/exclude") : path === excludePath(project);

export const homeManifestPath = ({ gitDir }: Project): string => `${gitDir}/${NAME}/global.json`;
export const stateId = (state: State): string => fingerprint(JSON.stringify(state));

/** The receipt's names for the two paths that it records outside the project's own files. */
export const gitPaths = (project: Project): Map<string, string> =>
  new Map([[".git/info", `${project.commonDir}/info`], [".git/info/exclude", excludePath(project)]]);

const isEntry = (entry: unknown): boolean => isRecord(entry) && isRecord(entry.before) && Array.isArray(entry.wrote);

/** Undefined if there is none, or it is damaged. */
export function readReceipt(project: Project): Receipt | undefined {
  const path = receiptPath(project);
  const info = ifPresent(() => Deno.lstatSync(path));
  // It holds the old text of several files, so it may be over the limit for one.
  if (!info?.isFile || info.size >= 16 * MAX_FILE_BYTES) return undefined;
  const data = parseJson(decode(Deno.readFileSync(path)).text);
  if (!data) return undefined;
  if (Number(data.version) > 1) throw new Obstacle(`${path} was written by a newer ${NAME}`);
  const isSound = isRecord(data.paths) && Object.values(data.paths).every(isEntry);
  return isSound ? data as Receipt : undefined;
}

/** Ours is the last line that names the link. */
function withoutIgnoreLine(file: TextFile): TextFile {
  const lines = file.text.split(/(?<=\n)/);
  const ours = lines.findLastIndex((line) => /^\/?\.ai(\r?\n)?$/.test(line));
  return ours < 0 ? file : { ...file, text: lines.toSpliced(ours, 1).join("") };
}

/** What a path should hold without us: its old state, or, if the user has edited it, their part. */
export function withoutUs(plan: Plan, path: string, now: State, { before, wrote }: Entry, undoer: Undoer): State {
  if (isExcludeFile(plan.project, path) && now.kind === "file") {
    // Other worktrees write here too, so the old state may be out of date.
    const left = undoer.usersPart(plan, path, now, before);
    const isEmptied = sameJson(left, { ...now, text: "" }) && !sameJson(left, before);
    return isEmptied ? ABSENT : left;
  }
  if (wrote.includes(stateId(now)) || sameJson(now, { ...before, mode: undefined })) return before;
  if (now.kind !== "file") return now;
  // CRLF or a BOM from a checkout is no edit.
  const asWritten = textFile(withLf(now.text));
  if (before.kind === "absent" && wrote.includes(stateId(asWritten))) return before;
  if (path === ".gitignore") return withoutIgnoreLine(now);
  return plan.attempt(path, "our part of it was not removed", () => undoer.usersPart(plan, path, now, before)) ?? now;
}

export const UNWIRED: Telling = { message: "disconnected the agents", wiring: "removed" };

/** The files that list what is wired. */
const isManifest = (project: Project, path: string): boolean =>
  isExcludeFile(project, path) || path === homeManifestPath(project);

function undoMessage(plan: Plan, path: string, to: State): string {
  if (to.kind !== "absent") return `restored ${path}`;
  const isTracked = plan.kind(path) === "file" && gitTracks(plan.project, path);
  return isTracked ? `removed ${path}, which git tracks: \`git restore\` brings it back` : `removed ${path}`;
}

function undoPath(plan: Plan, path: string, entry: Entry, wired: string[], undoer: Undoer): void {
  const now = plan.look(path);
  const to = withoutUs(plan, path, now, entry, undoer);
  if (now.kind === "folder") {
    if (plan.leavesEmpty(path)) plan.put(path, to);
    return;
  }
  if (isManifest(plan.project, path)) {
    plan.put(path, to);
    return;
  }
  const redo: Redo = (saved) => withoutUs(new Plan(plan.project), path, saved, entry, undoer);
  plan.put(path, to, wired.includes(path) ? UNWIRED : undoMessage(plan, path, to), redo);
  const holdsEdits = to.kind !== "absent" && !sameJson(to, entry.before);
  if (holdsEdits) plan.warn(path, `kept your edits in ${path}`);
}

function planUndoByReceipt(plan: Plan, { paths }: Receipt, undoer: Undoer): void {
  const { project } = plan;
  const wired = undoer.wiredPaths(plan);
  const inGitFolder = gitPaths(project);

  function undo(name: string): void {
    plan.attempt(name, `kept ${name}`, () => {
      if (project.isHome) plan.discard(`${dirname(name)}/${TEMP_FILE}`);
      const path = project.isHome ? name : inGitFolder.get(name) ?? plan.locate(name);
      undoPath(plan, path, paths[name], wired, undoer);
    });
  }

  function partOf(name: string): "aboveReceipt" | "manifest" | "other" {
    if (receiptPath(project).startsWith(`${name}/`)) return "aboveReceipt";
    return inGitFolder.has(name) || isManifest(project, name) ? "manifest" : "other";
  }

  const childrenFirst = Object.keys(paths).sort().reverse();
  const { other = [], manifest = [], aboveReceipt = [] } = Object.groupBy(childrenFirst, partOf);
  // The manifest and the receipt account for the rest, so they go last.
  other.forEach(undo);
  manifest.forEach(undo);
  plan.discard(receiptPath(project));
  aboveReceipt.forEach(undo);
}

export function planUndo(plan: Plan, undoer: Undoer, withoutReceipt: (plan: Plan) => void): void {
  const { project } = plan;
  plan.step = "undo";
  plan.attempt(".", "not undone", () => {
    const receipt = readReceipt(project);
    const folder = dirname(receiptPath(project));
    if (project.isHome) {
      // No receipt lists what the hook program needs to start, or what it has written.
      for (const name of ["runtime", "kept"]) plan.discardAll(`${folder}/hooks/${name}`);
      plan.discardAll(`${folder}/hooks/log`, "removed the guard's log");
    } else {
      plan.discard(`${project.commonDir}/info/${TEMP_FILE}`);
      plan.discard(VERSION_FILE); // The project may once have been a dev root.
    }
    if (receipt) planUndoByReceipt(plan, receipt, undoer);
    else withoutReceipt(plan);
    if (plan.kind(folder) === "folder" && plan.leavesEmpty(folder)) plan.put(folder, ABSENT);
    plan.sweep();
  });
}

// ── Carry out ───────────────────────────────────────────────────────────────────────────────────

/** How a file system says that it has no symlinks: EPERM, ENOSYS, and ENOTSUP on macOS and on Linux. */
const NO_SYMLINKS = /os error (1|38|45|95)\)/;

function removeIfPresent(path: string): void {
  ifPresent(() => Deno.removeSync(path));
}

/** Someone else has changed a path since a plan looked at it. */
class Overtaken extends Failure {}

function isStill(path: string, expected: State): boolean {
  if (expected.kind === "special") return true; // It is ours, and was discarded unread.
  const now = unless(isExpected, () => stateAt(path));
  if (expected.kind === "link" && now?.kind === "file") return now.text === expected.target; // Git's stand-in.
  if (expected.kind === "folder" && now?.kind === "folder") return list(path).size === 0; // It is about to go.
  return sameJson(now, { ...expected, mode: undefined });
}

function checkIsStill(path: string, expected: State | undefined): void {
  if (!expected || isStill(path, expected)) return;
  throw new Overtaken(`could not write ${path}: another program keeps changing it`);
}

/** Has `make` create a temporary entry beside `path`, and renames that into place. */
function replaceWith(path: string, expected: State | undefined, make: (temp: string) => void): void {
  const temp = `${dirname(path)}/${TEMP_FILE}`;
  if (kindAt(temp) !== "absent") removeIfPresent(temp);
  try {
    make(temp);
    checkIsStill(path, expected);
    Deno.renameSync(temp, path);
  } catch (error) {
    removeIfPresent(temp);
    throw error;
  }
}

/** A file that is there keeps its mode unless another is asked for, and its owner where root writes it. */
function writeFile(path: string, file: TextFile, expected?: State): void {
  const old = ifPresent(() => Deno.lstatSync(path));
  const mode = file.mode ?? (old?.isFile ? old.mode! & 0o7777 : undefined);
  replaceWith(path, expected, (temp) => {
    Deno.writeFileSync(temp, encode(file), { createNew: true, mode });
    const rootReplacesUsersFile = old !== undefined && old.uid !== 0 && Deno.lstatSync(temp).uid === 0;
    if (rootReplacesUsersFile) Deno.chownSync(temp, old.uid, old.gid);
  });
}

/** The umask would take bits from a mode that was asked for. */
function writeFolder(path: string, mode: number | undefined): void {
  Deno.mkdirSync(path, { recursive: true, mode });
  const lacksBits = mode !== undefined && (Deno.statSync(path).mode! & mode) !== mode;
  if (lacksBits) Deno.chmodSync(path, mode);
}

function writeLink(path: string, target: string, expected?: State): void {
  const isNew = (expected?.kind ?? "absent") === "absent" && kindAt(path) === "absent";
  if (isNew) Deno.symlinkSync(target, path);
  else replaceWith(path, expected, (temp) => Deno.symlinkSync(target, temp));
}

function remove(path: string, expected?: State): void {
  if (kindAt(path) !== "absent") checkIsStill(path, expected);
  removeIfPresent(path);
}

/**
 * Makes one change, atomically, unless the path no longer holds what is `expected`. The caller holds the lock that
 * guards the folder's temporary file.
 */
export function write(path: string, to: State, expected?: State): void {
  try {
    if (to.kind === "file") writeFile(path, to, expected);
    else if (to.kind === "link") writeLink(path, to.target, expected);
    else if (to.kind === "folder") writeFolder(path, to.mode);
    else if (to.kind === "absent") remove(path, expected);
    else throw new Failure(`could not write ${path}: it is no file, link or folder`);
  } catch (error) {
    if (!isOsError(error)) throw error;
    const noLinks = to.kind === "link" && NO_SYMLINKS.test(error.message);
    const advice = ". This file system refuses symlinks: on WSL, keep the dev root under ~ and not under /mnt/c";
    throw new Failure(`could not write ${path}: ${causeOf(error)}${noLinks ? advice : ""}`);
  }
}

/** Records how to take a plan back, ahead of its first write. */
export type Recorder = (plan: Plan) => void;

/** How often a change, and then the whole plan, is worked out before a busy file counts as a failure. */
const MAX_TRIES = 20;

function makeChange(path: string, { from, to, redo }: Change): void {
  for (let tries = 1;; tries++) {
    try {
      return write(path, to, from);
    } catch (error) {
      if (!(error instanceof Overtaken) || !redo || tries === MAX_TRIES) throw error;
      const next = unless(isExpected, () => {
        from = stateAt(path);
        return redo(from);
      });
      if (next?.kind !== "file") throw error;
      to = { ...next, mode: to.kind === "file" ? to.mode : undefined };
    }
  }
}

/** Writes the plan. After a failed write, the outcome's `error` says why, and its changes end with the last one made. */
export function carryOut(plan: Plan, record?: Recorder): Outcome {
  if (plan.changes.length > 0) record?.(plan);
  for (const [done, change] of plan.changes.entries()) {
    const path = plan.absolute(change.path);
    try {
      makeChange(path, change);
    } catch (error) {
      if (!(error instanceof Failure)) throw error;
      const failure = { error: error.message, failedAt: path, isOvertaken: error instanceof Overtaken };
      return { ...outcomeOf(plan, plan.changes.slice(0, done)), ...failure };
    }
  }
  return outcomeOf(plan);
}

/**
 * Plans a project and, where that finds work, plans again under its lock and carries that out. Editors and agents
 * don't take that lock, so a file that one of them has saved meanwhile leads to another plan.
 */
export function settle(project: Project, fill: (plan: Plan) => void, writes: boolean, record?: Recorder): Outcome {
  const firstPlan = new Plan(project, new Map(project.seen));
  project.seen = undefined; // The scan's listings are freed with the plan, and a later plan reads the disk anew.
  fill(firstPlan);
  // Another run may be halfway through an undo, so that step's warnings are only believed under the lock too.
  const hasWork = firstPlan.changes.length > 0 || firstPlan.warnings.some(({ step }) => step === "undo");
  if (!hasWork) return outcomeOf(firstPlan);
  if (!writes) {
    const planned = firstPlan.changes.map((change) => ({ ...change, path: firstPlan.absolute(change.path) }));
    return { ...outcomeOf(firstPlan), planned };
  }

  using _lock = lock(project.commonDir);
  const made: Outcome[] = [];
  for (let count = 1;; count++) {
    const plan = new Plan(project);
    fill(plan);
    const outcome = carryOut(plan, record);
    made.push(outcome);
    if (outcome.isOvertaken && count < MAX_TRIES) continue;
    // A warning may tell of a change that is made by now, such as where a copy was kept.
    const warnings = [...new Set(made.flatMap(({ warnings }) => warnings))];
    return { ...outcome, changes: made.flatMap(({ changes }) => changes), warnings };
  }
}

// ── Report ──────────────────────────────────────────────────────────────────────────────────────

type Action = Telling & { step: string; action: "create" | "update" | "remove"; path: string; diff?: string };
export type Outcome = {
  path: string;
  changes: Action[];
  warnings: string[];
  hasDocs: boolean;
  error?: string;
  /** The absolute path that could not be written. */
  failedAt?: string;
  /** The error is that someone else has changed a file since it was planned. */
  isOvertaken?: boolean;
  /** What more there is to say of each warning, by its text. */
  details?: Map<string, WarningDetails>;
  /** After a dry run with changes: those changes in full, each with an absolute path. */
  planned?: Change[];
};
type Count = "found" | "changed" | "linked" | "templated" | "refreshed" | "wired" | "withoutDocs" | "failed";

const COLOURS = { bold: 1, dim: 2, red: 31, green: 32, yellow: 33 };

function actionOf(from: State, to: State): Action["action"] {
  if (to.kind === "absent") return "remove";
  return from.kind === "absent" ? "create" : "update";
}

/** `made` are the changes that were carried out, if that is not all of them. */
function outcomeOf(plan: Plan, made: Change[] = plan.changes): Outcome {
  const { project } = plan;
  const changes = made.map(({ from, to, path, ...told }): Action => ({
    ...told,
    action: actionOf(from, to),
    path: isAbsolute(path) ? relative(project.dir, path) : path,
  }));
  const warnings = plan.warnings.map(({ message }) => message);
  const details = new Map(plan.warnings.map((warning) => [warning.message, warning]));
  return { path: project.path, changes, warnings, hasDocs: plan.docs.size > 0, details };
}

/** An outcome with only the fields that --json promises. */
export function asJson({ path, changes, warnings, hasDocs, error, details }: Outcome): Outcome {
  const withLines = (warning: string): string => [warning, ...details?.get(warning)?.lines ?? []].join("\n");
  return {
    path,
    changes: changes.map(({ step, action, path, message, diff }) => ({ step, action, path, message, diff })),
    warnings: warnings.map(withLines),
    hasDocs,
    error,
  };
}

export const unicodeEscape = (character: string): string =>
  `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;
export const printable = (text: string): string =>
  text.replace(/[\p{Cc}\p{Bidi_Control}\u2028\u2029]/gu, unicodeEscape);

export function paint(colour: keyof typeof COLOURS, text: string): string {
  if (Deno.noColor || !Deno.stdout.isTerminal()) return text;
  return `\x1b[${COLOURS[colour]}m${text}\x1b[0m`;
}

/** A reader that has gone away, as `head` does, must not stop the work half done. */
export function send(stream: typeof Deno.stdout, text: string): void {
  let unsent: Uint8Array = new TextEncoder().encode(text);
  while (unsent.length > 0) {
    try {
      const count = stream.writeSync(unsent);
      unsent = unsent.subarray(count);
    } catch (error) {
      if (error instanceof Deno.errors.BrokenPipe) return;
      if (!(error instanceof Deno.errors.WouldBlock)) throw error;
    }
  }
}

export function print(...lines: string[]): void {
  if (lines.length > 0) send(Deno.stdout, `${lines.join("\n")}\n`);
}

export function printJson(data: unknown): void {
  const controlsThatJsonKeeps = /[\u007f-\u009f]|\p{Bidi_Control}/gu;
  print(JSON.stringify(data, null, 2).replace(controlsThatJsonKeeps, unicodeEscape));
}

export function printError(message: string): void {
  const lines = withoutCredentials(message).split("\n").map(printable);
  send(Deno.stderr, `${NAME}: ${lines.join("\n")}\n`);
}

/** Shortens a/x, a/y to a/{x,y}. */
export function pathList(paths: string[]): string {
  const parts: string[] = [];
  for (const [folder, inside] of Map.groupBy(paths, (path) => dirname(path))) {
    if (inside.length === 1 || folder === ".") parts.push(...inside);
    else parts.push(`${folder}/{${inside.map((path) => basename(path)).join(",")}}`);
  }
  return parts.join(", ");
}

/** The text with `~` for the home folder. A path in quotes stays, since a shell would not expand the `~` there. */
export function withTilde(text: string): string {
  const home = homeFolder();
  if (!home || home === "/") return text;
  const parts = text.split(`${home}/`);
  let result = parts[0];
  for (const part of parts.slice(1)) {
    const beginsWord = /(^|[\s(`])$/.test(result);
    result += (beginsWord ? "~/" : `${home}/`) + part;
  }
  return result;
}

/** What stands between backticks is one word, so that a command can be copied. */
const WORD = /(?:`[^`]*`|\S)+/g;

/** Breaks a text between words, to fit a terminal in which it is indented by `indent` columns. */
export function fitted(text: string, indent: number): string {
  const columns = Deno.stdout.isTerminal() ? ifAllowed(Deno.consoleSize)?.columns : undefined;
  if (!columns || indent + text.length <= columns) return text;
  const lines: string[] = [];
  for (const word of text.match(WORD) ?? []) {
    const last = lines.length - 1;
    const fits = last >= 0 && indent + lines[last].length + 1 + word.length <= columns;
    if (fits) lines[last] += ` ${word}`;
    else lines.push(word);
  }
  return lines.join(`\n${" ".repeat(indent)}`);
}

/** The columns before the text of a line with a mark. */
const MARK_WIDTH = 5;

const markedLine = (mark: string, text: string): string =>
  `  ${mark}  ${fitted(printable(withTilde(text)), MARK_WIDTH)}`;
const warningLine = (text: string): string => markedLine(paint("yellow", "⚠"), text);
const headingLines = (place: string): string[] => ["", paint("bold", `▸ ${printable(withTilde(place))}`)];

function renderOpening(root: string, { path, cloned, news, warnings }: Library, options: Options): string[] {
  const lines = [options.noDevRoot ? "Dev root  none: the home folder only" : `Dev root  ${withTilde(root)}`];
  if (cloned) lines.push(`${options.writes ? "Cloned" : "Would clone"} the library to ${withTilde(path)}`);
  else if (news?.length) lines.push("New in the library:", ...news.map((line) => `  ${line}`));
  else if (news && options.update) lines.push("The library is already up to date");
  return [...lines.map(printable), ...warnings.map(warningLine)];
}

function sentenceOf({ message, ifDryRun }: Telling, writes: boolean): string {
  if (writes) return message;
  return ifDryRun ?? `would have ${message}`;
}

/** One line for the changes that are told in the same words. */
function describeChanges(changes: Action[], writes: boolean, verbose: boolean): string[] {
  const pathsOf = (some: Action[]): string => pathList(some.map(({ path }) => path));
  const told = changes.filter(({ message }) => message !== "");
  if (told.length === 0 && changes.length > 0) return [sentenceOf({ message: `tidied ${pathsOf(changes)}` }, writes)];

  function wordsOf(change: Action): string {
    const { brief } = change;
    return sentenceOf(brief && !verbose ? { message: brief } : change, writes);
  }
  const lines: string[] = [];
  for (const [words, group] of Map.groupBy(told, wordsOf)) {
    const namesPaths = verbose && group[0].wiring !== undefined;
    lines.push(namesPaths ? `${words}: ${pathsOf(group)}` : words);
  }
  return lines;
}

/** The lines that go under an outcome's heading. */
function renderBody({ changes, warnings, error, details }: Outcome, writes: boolean, verbose: boolean): string[] {
  const lines: string[] = [];
  for (const line of describeChanges(changes, writes, verbose)) {
    lines.push(markedLine(paint("green", writes ? "✓" : "○"), line));
  }
  for (const warning of warnings) {
    lines.push(warningLine(warning));
    for (const line of details?.get(warning)?.lines ?? []) lines.push(" ".repeat(MARK_WIDTH + 2) + printable(line));
  }
  if (error) lines.push(markedLine(paint("red", "✗"), error));
  return lines;
}

export function renderOutcome(outcome: Outcome, writes: boolean, verbose = !writes): string[] {
  const body = renderBody(outcome, writes, verbose);
  return body.length > 0 ? [...headingLines(outcome.path), ...body] : [];
}

/** Prints the text of a run as it goes. With --json it prints nothing. */
class Report {
  /** How many lasting warnings were left out. */
  leftOut = 0;
  private isOpened = false;
  private lastPlace?: string;
  /** A later run in a dev root repeats no lasting warning, unless it changes that place. */
  private readonly isQuiet: boolean;
  readonly isFirstRun: boolean;

  constructor(
    private readonly root: string,
    private readonly library: Library,
    private readonly options: Options,
    private readonly differ?: StepModules["diff"],
  ) {
    this.isFirstRun = kindAt(join(root, VERSION_FILE)) !== "file";
    this.isQuiet = options.writes && !options.verbose && !this.isFirstRun;
  }

  say(...lines: string[]): void {
    if (this.options.json) return;
    if (!this.isOpened) print(...renderOpening(this.root, this.library, this.options));
    this.isOpened = true;
    print(...lines);
  }

  /** A question and the outcome that follows it share one heading. */
  heading(place: string): void {
    if (place !== this.lastPlace) this.say(...headingLines(place));
    this.lastPlace = place;
  }

  private warningsToShow({ changes, warnings, details }: Outcome): string[] {
    if (!this.isQuiet || changes.length > 0) return warnings;
    return warnings.filter((warning) => !details?.get(warning)?.isLasting);
  }

  /** `clearLine` is called before anything is printed. */
  outcome(outcome: Outcome | undefined, clearLine?: () => void): void {
    if (!outcome) return;
    const { writes, verbose = !writes && !this.differ } = this.options;
    const warnings = this.warningsToShow(outcome);
    this.leftOut += outcome.warnings.length - warnings.length;
    const diffLines = this.differ?.addDiffs(outcome) ?? [];
    outcome.planned = undefined; // It holds the text of each file, and a run keeps every outcome.
    const body = renderBody({ ...outcome, warnings }, writes, verbose);
    if (body.length === 0) return;
    clearLine?.();
    this.heading(outcome.path);
    this.say(...body, ...diffLines);
  }
}

function summarize(found: number, outcomes: Outcome[]): Record<Count, number> {
  const count = (test: (outcome: Outcome) => boolean): number => outcomes.filter(test).length;
  const countWith = (test: (change: Action) => boolean): number => count(({ changes }) => changes.some(test));
  const isDoc = ({ step, message }: Action): boolean => step === "docs" && message !== "";
  return {
    found,
    changed: count(({ changes }) => changes.length > 0),
    linked: countWith(({ step, action }) => step === "link" && action !== "remove"),
    templated: countWith((change) => isDoc(change) && change.action === "create"),
    refreshed: countWith((change) => isDoc(change) && change.action === "update"),
    wired: countWith(({ wiring }) => wiring === "added"),
    withoutDocs: count(({ hasDocs }) => !hasDocs),
    failed: count(({ error }) => error !== undefined),
  };
}

function renderSummary(summary: Record<Count, number>, options: Options): string {
  const { found, changed, linked, templated, refreshed, wired, withoutDocs, failed } = summary;
  if (found === 0) return "Projects  none found under the dev root";
  const counts = options.undo
    ? `${changed} restored`
    : `${linked} linked, ${templated} templated, ${refreshed} refreshed, ${wired} connected, ${withoutDocs} without docs`;
  const label = "Projects  ";
  return label + fitted(`${found} found, ${counts}, ${failed} failed`, label.length);
}

// ── Run ─────────────────────────────────────────────────────────────────────────────────────────

/** What a run does to the projects: a set-up, or an undo. */
type Work = {
  projects: Project[];
  /** What was done beforehand for the sources, in the library, and in the home folder. */
  sources?: Outcome[];
  rebuilt?: Outcome;
  home?: Outcome;
  /** Asks the user what a project needs, before it is planned and locked. */
  ask?: (project: Project) => void;
  fill: (plan: Plan) => void;
  record?: Recorder;
  /** Shows how far the run is. Without a text, clears that. */
  progress?: (text?: string) => void;
  /** How the user can start this program, for a message. */
  command?: () => string;
  /** Sees to the version file and the library's hooks. Returns the library's commit now and on the run before. */
  finish: (stopped: boolean) => { previous: string | null; commit: string; hooks?: Outcome };
};

export type Run = {
  /** The dev root. With `options.noDevRoot`, it is the folder that a library would be cloned into. */
  root: string;
  library: Library;
  options: Options;
  /** The script came in on stdin, so that a question needs the terminal opened anew. */
  piped: boolean;
  /** Why --update could not pull the library. It goes on for the sake of the sources. */
  failedPull?: string;
  /** Prints the heading of a project, or of "~", ahead of a question about it. */
  heading: (place: string) => void;
};

/** Where a pull can get commits. `origin` is the repo that this script came from. `fetchCopy` is a binary's own. */
export type Sources = { origin?: Origin; fetchCopy?: (library: string) => string | undefined };

/** What this script expects of each module that it loads from the library's steps folder, by the module's name. */
export type StepModules = {
  "set-up": { setUp: (run: Run) => Work | Promise<Work> };
  "undo": { undo: (run: Run) => Work };
  "update": { pull: (library: Library, options: Options, sources: Sources) => void };
  /** `addDiffs` gives each change of a dry run its `diff`, and returns those as lines for a terminal. */
  "diff": { addDiffs: (outcome: Outcome) => string[] };
  /** Words to put after a mistyped command or option. */
  "hint": { hint: (typed: string, known: string[]) => string };
  /** Only in a binary, which carries a copy of the library. */
  "bundle": { clone: Cloner; embedded: () => Sources };
};

/**
 * What it expects of each module in the library's tools folder. `run` returns the exit status. It is also given the
 * summary of each command, and the options of the set-up.
 */
type ToolModule = {
  HELP: string;
  run: (args: string[], summaries: Record<string, string>, options: string[]) => number | Promise<number>;
};

/** Loads a module of the library. Its address is worked out here, or Deno would fetch it with this script. */
export async function load<Module>(path: string): Promise<Module> {
  const url = new URL(path, import.meta.url);
  const isMissing = url.protocol === "file:" && ifPresent(() => Deno.statSync(url)) === undefined;
  if (!isMissing) return await import(url.href);
  const needs = `${basename(path).replace(".ts", "")} needs the ${dirname(path)}/ folder beside apply.ts`;
  throw new Failure(`${needs}. Run it from a checkout or the binary.`, 2);
}

const loadSteps = <Name extends keyof StepModules>(name: Name): Promise<StepModules[Name]> => load(`steps/${name}.ts`);

function storedHomeManifest(): Json | undefined {
  if (!homeFolder()) return undefined;
  return parseJson(textAt(homeManifestPath(homeProject())) ?? "");
}

/** The library that is wired in the home folder, if there is one. */
export function globalLibrary(): string | undefined {
  const manifest = storedHomeManifest();
  if (typeof manifest?.library !== "string") return undefined;
  const recorded = manifest.library;
  // Someone who moves a folder may leave a link at its old place.
  return ifAllowed(() => realPath(recorded)) ?? recorded;
}

/** Only one library is global, for as long as it exists. */
export function checkMayBeGlobal({ path }: Library): void {
  const other = globalLibrary();
  if (!other || other === path || !isLibrary(other)) return;
  throw new Failure(`${other} is the global library, and there can be only one. Run --undo --global there first.`, 2);
}

/** Undoes the home folder if --global asks for that, or else says that it stays wired. */
export function undoHome(library: Library, options: Options, fill: (plan: Plan) => void): Outcome | undefined {
  if (options.global) {
    checkMayBeGlobal(library);
    return settle(homeProject(), fill, options.writes);
  }
  if (globalLibrary()) {
    library.warnings.push("your agents stay connected in your home folder. `undo --global` takes that back too");
  }
  return undefined;
}

/** One of our blocks in info/exclude: its worktree, the rules that it names as ours, and its lines. */
const EXCLUDE_BLOCK = /^# ai-superpower \w+ for (.+?)\r?\n(?:# ours: (.*)\r?\n)?([^]*?)^# ai-superpower end\r?\n/gm;

/** The text of info/exclude without one worktree's blocks. A line that the user has typed into one stays. */
function withoutExcludeBlocks(text: string, worktree: string): string {
  return text.replace(EXCLUDE_BLOCK, (block: string, owner: string, ourRules: string | undefined, body: string) => {
    if (owner !== worktree) return block;
    if (!ourRules) return "";
    const isOurs = (line: string): boolean => /^# [a-z]+: /.test(line) || ourRules.split("\t").includes(line.trim());
    return body.split(/(?<=\n)/).filter((line) => !isOurs(line)).join("");
  });
}

/** Without the library, an undo can take our blocks out of info/exclude, but no values out of edited settings. */
const RECEIPT_ALONE: Undoer = {
  wiredPaths: () => [],
  usersPart(plan, path, file) {
    if (/\.(jsonc?|toml)$/.test(path)) throw new Obstacle(`${path} has changed since. Take our values out by hand`);
    return { ...file, text: withoutExcludeBlocks(file.text, worktreeName(plan.project)) };
  },
};

/** The one job that needs no library. */
function undoAlone({ root, library, options }: Run): Work {
  const scan: Scan = {
    maxDepth: SCAN_DEFAULTS.max_depth,
    isExcluded: (name) => SCAN_DEFAULTS.exclude.includes(name),
    isForUndo: true,
  };
  const withoutReceipt = (plan: Plan): void => {
    if (plan.kind(".ai") === "link") throw new Obstacle("there is no undo receipt here. Run again with --repo URL");
  };
  const fill = (plan: Plan): void => planUndo(plan, RECEIPT_ALONE, withoutReceipt);
  return {
    home: undoHome(library, options, fill),
    projects: options.noDevRoot ? [] : findProjects(root, library.path, scan, library.warnings),
    fill,
    finish: (stopped) => {
      if (options.writes && !stopped) write(join(root, VERSION_FILE), ABSENT);
      return { previous: null, commit: "unknown" };
    },
  };
}

async function jobFor(run: Run): Promise<Work> {
  if (!hasModules()) return undoAlone(run);
  if (run.options.undo) return (await loadSteps("undo")).undo(run);
  return (await loadSteps("set-up")).setUp(run);
}

/** The loop over the projects. It stops at a failed write, unless it is to keep going. */
function runProjects({ projects, ask, fill, record, progress }: Work, options: Options, report: Report): Outcome[] {
  const outcomes: Outcome[] = [];
  for (const project of projects) {
    ask?.(project);
    const outcome = settle(project, fill, options.writes, record);
    outcomes.push(outcome);
    report.outcome(outcome, progress);
    if (outcome.error && !options["keep-going"]) break;
    progress?.(`${outcomes.length} of ${projects.length} projects`);
  }
  progress?.();
  return outcomes;
}

function renderClosing(
  { previous, commit }: ReturnType<Work["finish"]>,
  summary: Record<Count, number>,
  drift: boolean,
  options: Options,
): string[] {
  const comparison = previous === commit ? "as on the last run" : `previous: ${previous ?? "none"}`;
  const lines = ["", options.noDevRoot ? `Library   ${commit}` : `Library   ${commit} (${comparison})`];
  if (!options.update && !options.noDevRoot) lines.push(renderSummary(summary, options));
  const verdict = drift ? "the above would change" : "nothing needs to change";
  if (!options.writes) lines.push(`Dry run   nothing was written or pulled; ${verdict}`);
  return lines;
}

/** Someone who only reads most of their repos should learn that they need not change them. */
function renderPrivateHint(outcomes: Outcome[], options: Options): string[] {
  const gitShows = ({ step, path, action }: Action): boolean =>
    action !== "remove" && (path === ".gitignore" || step === "docs");
  const count = outcomes.filter(({ changes }) => changes.some(gitShows)).length;
  if (count < 2 || options.undo || options["no-private"]) return [];
  const text = `${options.writes ? "shows" : "would show"} changes in ${count} repos. With --private, it shows none`;
  return [`Git       ${text}`];
}

/** Carries a job out, reports it, and returns the exit status. */
function runJob(job: Work, { root, library, options, failedPull }: Run, report: Report): number {
  const { sources = [], rebuilt, home } = job;
  report.say();
  for (const source of sources) report.outcome(source);
  report.outcome(home);
  report.outcome(rebuilt);
  if (home?.error) throw new Failure(`${home.error}.\nMend that and run again. No project was changed.`);

  const outcomes = runProjects(job, options, report);
  const summary = summarize(job.projects.length, outcomes);
  const stopped = summary.failed > 0 && !options["keep-going"];
  const finished = job.finish(stopped);
  const { previous, commit, hooks } = finished;
  report.outcome(hooks);

  const { path, cloned, news = [] } = library;
  const libraryChanges = [rebuilt, hooks].flatMap((outcome) => outcome ? asJson(outcome).changes : []);
  const homeChanges = [home, ...sources].flatMap((outcome) => outcome?.changes ?? []);
  const drift = cloned || summary.changed > 0 || libraryChanges.length > 0 || homeChanges.length > 0;
  const hasFailed = summary.failed > 0 || failedPull !== undefined || sources.some(({ error }) => error);
  const ok = !hasFailed && !(options.check && drift);
  if (options.json) {
    printJson({
      ok,
      error: failedPull && withoutCredentials(failedPull),
      dryRun: !options.writes,
      root: options.noDevRoot ? null : root,
      library: { path, previous, commit, cloned, news, changes: libraryChanges },
      warnings: [...library.warnings, ...hooks?.warnings ?? []],
      sources: sources.length > 0 ? sources.map(asJson) : undefined,
      home: home && asJson(home),
      projects: outcomes.map(asJson),
      summary,
    });
  } else {
    report.say(...renderClosing(finished, summary, drift, options));
    if (report.isFirstRun) report.say(...renderPrivateHint(outcomes, options));
    const status = `\`${job.command?.() ?? NAME} status\``;
    if (report.leftOut > 0) report.say(printable(`Notes     ${report.leftOut} as before; ${status} lists them`));
  }
  if (failedPull) printError(failedPull);
  if (stopped) printError(`${outcomes.at(-1)!.error}.\nMend that and run again, or pass --keep-going to go past it.`);
  return ok ? 0 : 1;
}

/** Finds or clones the library, and says whether it is to be pulled. A checkout pulls itself only when asked. */
function bootstrap(root: string, options: Options, clone: Cloner, cleanup: DisposableStack): Handover {
  const library = findOrClone(root, options, clone, cleanup);
  const isDue = !options.undo && (options.update || library.source !== ownCheckout());
  const pin = isDue ? pinNotice(library.source) : undefined;
  if (pin) library.warnings.push(pin);
  const pull = isDue && options.writes && !library.cloned && !pin;
  return { library, piped: IS_PIPED, pull, origin: originOf(import.meta.url) };
}

async function runSetUpOrUndo(options: Options, args: string[]): Promise<number> {
  using cleanup = new DisposableStack();
  const root = options.noDevRoot ? dataFolder() : devRoot(options.root);
  const binary = Deno.build.standalone ? await loadSteps("bundle") : undefined;
  const handed: Handover | null = JSON.parse(envValue(HANDOVER_VARIABLE) ?? "null");
  const start = handed ?? bootstrap(root, options, binary?.clone ?? cloneNamedRepo, cleanup);
  const { library, piped, origin } = start;
  const argsWithRoot = options.noDevRoot ? args : [...args, "--root", root];

  const isAnotherScript = !handed && !binary && library.source !== ownCheckout();
  if (isAnotherScript && isLibrary(library.source)) {
    if (options.noDevRoot) checkKnowsHomeOnly(library);
    return await handOver(start, argsWithRoot);
  }
  let failedPull: string | undefined;
  if (start.pull) {
    const { pull } = await loadSteps("update");
    try {
      pull(library, options, binary?.embedded() ?? { origin });
    } catch (error) {
      if (!options.update || !(error instanceof Failure)) throw error;
      failedPull = error.message;
      library.news = undefined;
    }
    const mayHaveNewScript = !binary && Boolean(library.news?.length);
    if (mayHaveNewScript) return await handOver({ library, piped }, argsWithRoot);
  }
  const report = new Report(root, library, options, options.diff ? await loadSteps("diff") : undefined);
  const run: Run = { root, library, options, piped, failedPull, heading: (place) => report.heading(place) };
  return runJob(await jobFor(run), run, report);
}

/** `help` and `undo` are other ways to say their options, and `guard test` is `hook test`. */
function inUsualForm(args: string[]): string[] {
  const [first, ...rest] = args;
  if (first === "--") return inUsualForm(rest);
  if (first === "help") return [...rest.filter((word) => word !== "help"), "--help"];
  if (first === "guard" && rest[0] === "test") return ["hook", ...rest];
  return first === "undo" ? ["--undo", ...rest] : args;
}

async function dispatch(typed: string[]): Promise<number> {
  const args = inUsualForm(typed);
  const [first = "", ...rest] = args;
  const wantsHelp = args.includes("--help") || args.includes("-h");
  if (wantsHelp && (first === "undo" || args.includes("--undo"))) {
    print(UNDO_HELP);
    return 0;
  }
  if (Object.hasOwn(SUMMARIES, first)) {
    const tool = await load<ToolModule>(`tools/${first}.ts`);
    if (!wantsHelp) return await tool.run(rest, SUMMARIES, Object.keys(FLAGS));
    print(tool.HELP);
    return 0;
  }
  if (wantsHelp) {
    if (typed[0] === "help" && !first.startsWith("-")) throw unknownCommand(first);
    print(HELP);
    return 0;
  }
  const options = parseOptions(args);
  if (!options.version) return await runSetUpOrUndo(options, args);
  print(`${NAME} ${VERSION}`);
  return 0;
}

/** Deno has no class of error for a package that it can't fetch. */
const NAMES_PACKAGE = /npm package|npm registry|registry\S* .*package/i;

/** The error, with what more can be said of a mistyped word or a missing package. */
async function withAdvice(error: unknown): Promise<unknown> {
  if (error instanceof Mistyped && hasModules()) {
    const { hint } = await loadSteps("hint");
    return usageError(error.problem + hint(error.typed, error.known));
  }
  if (error instanceof TypeError && NAMES_PACKAGE.test(error.message)) {
    const [cause] = error.message.split(/\n\s+at /);
    const remedy =
      "The first run needs npm's registry. Check your network, proxy and NPM_CONFIG_REGISTRY, and run again.";
    return new Failure(`Deno could not fetch a package:\n${cause}\n${remedy}`);
  }
  return error;
}

/** Runs a command line, and returns its exit status. */
export async function main(args: string[]): Promise<number> {
  // Through a link, the steps would import a second copy of this module. The real one runs instead.
  if (import.meta.main && ownCheckout() && kindAt(import.meta.filename!) === "link") {
    const names = Deno.realPathSync(import.meta.filename!).split("/");
    const realModule = await import(`file://${names.map(encodeURIComponent).join("/")}`);
    return await realModule.main(args);
  }
  try {
    return await dispatch(args);
  } catch (thrown) {
    const error = await withAdvice(thrown);
    if (!isExpected(error)) throw error;
    if (args.includes("--json")) printJson({ ok: false, error: withoutCredentials(error.message) });
    printError(error.message);
    return error instanceof Failure ? error.status : 1;
  }
}

// ── Released exports that a run does not use ────────────────────────────────────────────────────

/** @deprecated The library's steps are one list, in its steps folder. */
export type Wanted = {
  link: boolean;
  ignoreLine: boolean;
  docsFolder?: string;
  description?: string;
  furtherSteps: Step[];
};

/** @deprecated Call `planLink`, `planIgnoreLine` and `seedDocs`. */
export function planSteps(plan: Plan, setup: Setup, wanted: Wanted): void {
  const { link, ignoreLine, docsFolder, description } = wanted;
  const steps: Step[] = [
    { name: "link", ifBlocked: "link, ignore line and agents skipped", run: () => link && planLink(plan, setup) },
    { name: "ignore", ifBlocked: ".ai is not ignored", run: () => ignoreLine && plan.linked && planIgnoreLine(plan) },
    {
      name: "docs",
      ifBlocked: "docs skipped",
      run: () => docsFolder && seedDocs(plan, setup, docsFolder, description),
    },
  ];
  for (const step of [...steps, ...wanted.furtherSteps]) {
    plan.step = step.name;
    plan.attempt(".", step.ifBlocked, step.run);
  }
  plan.sweep();
}

/** @deprecated */
export type Job = Omit<Work, "ask" | "fill"> & { fillFor: (project: Project) => (plan: Plan) => void };

/** @deprecated */
export type Prepared = {
  setup: Setup;
  scan: Scan;
  begin: (projects: Project[]) => Omit<Job, "projects" | "fillFor"> & {
    wantedFor: (project: Project) => (plan: Plan) => Wanted;
  };
};

/** @deprecated Only the argument type of `noted`. */
export type Question = "kind" | "entry" | "listing" | "real path" | "variable" | "once";

/** @deprecated It hears only of calls to `noted`, and a run makes none. */
export const witness: { note?: (question: Question, subject: string) => void } = {};

/** @deprecated Use `subject` itself: a run keeps no record of what it reads. */
export function noted(question: Question, subject: string): string {
  witness.note?.(question, subject);
  return subject;
}

// No top-level await: a step that imports this module would wait for it to finish, and it for the step.
if (import.meta.main) main(Deno.args).then(Deno.exit);
