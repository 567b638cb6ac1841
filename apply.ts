// ai-superpower: links one instruction library into every git project under a dev root.
//
// This module stands alone, so that it can be run from a URL and read first. It follows the data:
//
//   text and files → options → library → config → projects → plan → carry out → report
//
// Steps only add to a Plan. `write` alone changes a project, and git alone changes the library's history.

import { basename, dirname, isAbsolute, join, normalize, relative, resolve } from "node:path";
import { loadAll, YAMLException } from "npm:js-yaml@5.6.0";

const VERSION = "0.1.0";
const NAME = "ai-superpower";
const MARKER_FILE = ".ai-superpower";
const VERSION_FILE = ".ai-superpower.version";
const TEMP_FILE = ".ai-superpower.tmp";
const SCRATCHPAD = ".agents.local.md";
const DOCS = ["ai-context.md", "architecture.md"];
const TOOLS = ["context", "doctor", "generate", "hook", "memory", "teach"];
const MAX_FILE_BYTES = 4 * 2 ** 20;

/** Ends the run with a message for the user: status 2 for bad usage or config, otherwise 1. */
class Failure extends Error {
  constructor(message: string, readonly status: number = 1) {
    super(message);
  }
}

/** Something in a project that a step must leave alone. It becomes a warning. */
class Obstacle extends Error {}

// ── Text and files ──────────────────────────────────────────────────────────────────────────────

type Encoding = "utf-8" | "utf-8-bom" | "utf-16le" | "utf-16le-bom" | "utf-16be" | "utf-16be-bom" | "latin1";
export type TextFile = { kind: "file"; text: string; encoding: Encoding };
export type State = TextFile | { kind: "link"; target: string } | { kind: "folder" | "absent" | "special" };
type Listing = Map<string, State["kind"]>;

const ABSENT: State = { kind: "absent" };
const UTF8 = new TextDecoder("utf-8", { fatal: true, ignoreBOM: true });
const READ_BUFFER = new Uint8Array(MAX_FILE_BYTES + 1);

const textFile = (text: string): TextFile => ({ kind: "file", text, encoding: "utf-8" });
const withLf = (text: string): string => text.includes("\r") ? text.replace(/\r\n?/g, "\n") : text;
const eolOf = (text: string): string => text.includes("\r\n") ? "\r\n" : "\n";
const sameJson = (a: unknown, b: unknown): boolean => JSON.stringify(a) === JSON.stringify(b);
const isRecord = (value: unknown): value is Record<string, unknown> =>
  typeof value === "object" && value !== null && !Array.isArray(value);

/** `encode` restores any input exactly: bytes that are no Unicode come back one to a character. */
function decode(bytes: Uint8Array): TextFile {
  const [a, b] = bytes;
  const little = (a === 0xff && b === 0xfe) || (a > 0 && b === 0);
  const big = (a === 0xfe && b === 0xff) || (a === 0 && b > 0);
  const label = little ? "utf-16le" : big ? "utf-16be" : "utf-8";
  try {
    const decoder = label === "utf-8" ? UTF8 : new TextDecoder(label, { fatal: true, ignoreBOM: true });
    const text = decoder.decode(bytes);
    if (text.startsWith("\ufeff")) return { kind: "file", text: text.slice(1), encoding: `${label}-bom` };
    return { kind: "file", text, encoding: label };
  } catch (error) {
    if (!(error instanceof TypeError)) throw error;
    return { kind: "file", text: new TextDecoder("utf-16").decode(Uint16Array.from(bytes)), encoding: "latin1" };
  }
}

function encode({ text, encoding }: TextFile): Uint8Array {
  if (encoding === "latin1") return Uint8Array.from(text, (character) => character.charCodeAt(0));
  const whole = encoding.endsWith("-bom") ? `\ufeff${text}` : text;
  if (encoding.startsWith("utf-8")) return new TextEncoder().encode(whole);
  const view = new DataView(new ArrayBuffer(whole.length * 2));
  for (let i = 0; i < whole.length; i++) view.setUint16(i * 2, whole.charCodeAt(i), encoding.includes("le"));
  return new Uint8Array(view.buffer);
}

/** Two 32-bit multiplicative hashes. They notice edits; they are no defence against forgery. */
function fingerprint(text: string): string {
  let low = 0x811c9dc5, high = text.length;
  for (let i = 0; i < text.length; i++) {
    low = Math.imul(low ^ text.charCodeAt(i), 0x01000193);
    high = Math.imul((high << 5 | high >>> 27) ^ text.charCodeAt(i), 0x9e3779b1);
  }
  return [low, high].map((half) => (half >>> 0).toString(16).padStart(8, "0")).join("");
}

/** A generated file holds `fingerprint:` once, followed by the fingerprint of all its other text. */
const stamp = (text: string): string => text.replace("fingerprint:", `fingerprint:${fingerprint(text)}`);
const isUnedited = (text: string): boolean =>
  text.includes("fingerprint:") && stamp(withLf(text).replace(/(?<=fingerprint:)\w*/, "")) === withLf(text);

const isOsError = (error: unknown): error is Error => error instanceof Error && /\(os error \d+\)/.test(error.message);
const causeOf = (error: Error): string => error.message.replace(/ \(os error \d+\).*/s, "");

/** The result of a file call, or undefined where its path leads nowhere. */
function ifPresent<T>(call: () => T): T | undefined {
  try {
    return call();
  } catch (error) {
    const { NotFound, NotADirectory, FilesystemLoop } = Deno.errors;
    if ([NotFound, NotADirectory, FilesystemLoop].some((kind) => error instanceof kind)) return undefined;
    throw error;
  }
}

function kindOf(entry: Deno.DirEntry | Deno.FileInfo | undefined): State["kind"] {
  if (!entry) return "absent";
  return entry.isFile ? "file" : entry.isDirectory ? "folder" : entry.isSymlink ? "link" : "special";
}

const kindAt = (path: string): State["kind"] => kindOf(ifPresent(() => Deno.lstatSync(path)));
const realPath = (path: string): string | undefined => ifPresent(() => Deno.realPathSync(path));

function list(folder: string): Listing {
  const listing: Listing = new Map();
  for (const entry of Deno.readDirSync(folder)) listing.set(entry.name, kindOf(entry));
  return listing;
}

/** `name` as the listing spells it: a twin in another letter case is the same file on macOS. */
function spelling(listing: Listing, name: string): string {
  if (listing.has(name)) return name;
  const folded = name.toLowerCase();
  for (const other of listing.keys()) if (other.toLowerCase() === folded) return other;
  return name;
}

function readFile(path: string): TextFile {
  using file = Deno.openSync(path);
  let size = 0;
  for (let count; (count = file.readSync(READ_BUFFER.subarray(size)));) size += count;
  if (size > MAX_FILE_BYTES) throw new Obstacle(`${basename(path)} is over the limit of 4 MiB`);
  return decode(READ_BUFFER.subarray(0, size));
}

/** What is at a path. Follows no link and opens only regular files, so a FIFO can't hang the run. */
function stateAt(path: string, kind: State["kind"] = kindAt(path)): State {
  if (kind === "file") return ifPresent(() => readFile(path)) ?? ABSENT;
  if (kind === "link") return ifPresent((): State => ({ kind, target: Deno.readLinkSync(path) })) ?? ABSENT;
  return { kind };
}

/** The text of a regular file, through links, with LF line ends. */
function textAt(path: string): string | undefined {
  return ifPresent(() => Deno.statSync(path))?.isFile ? withLf(readFile(path).text) : undefined;
}

/** Matches as git does: `*` and `?` stop at a slash, `**` does not. It never backtracks. */
function globMatches(glob: string, path: string): boolean {
  let reached = [0];
  for (const [token] of glob.matchAll(/\*\*\/|\*+|\[[!^]?\]?(?:\[:\w+:\]|[^\]])*\]|\\?./gs)) {
    const next: number[] = [];
    for (let end = reached[0], open = false; end <= path.length; end++) {
      open = reached.includes(end) || (open && (token !== "*" || path[end - 1] !== "/"));
      if (token === "**/" ? reached.includes(end) || path[end - 1] === "/" : token[0] === "*" && open) next.push(end);
      else if (token[0] !== "*" && reached.includes(end) && characterMatches(token, path[end])) next.push(end + 1);
    }
    if (next.length === 0) return false;
    reached = next;
  }
  return reached.includes(path.length);
}

function characterMatches(token: string, character: string | undefined): boolean {
  if (character === undefined) return false;
  if (token !== "?" && !/^\[./s.test(token)) return token.at(-1) === character;
  if (token === "?" || token.includes("[:")) return character !== "/";
  const ranges = [...token.slice(1, -1).replace(/^[!^]/, "").matchAll(/(.)(?:-(.))?/gs)];
  return ranges.some(([, from, to = from]) => from <= character && character <= to) !== /^\[[!^]/.test(token);
}

/** Waits until no other run is changing `folder`. The system drops the lock when a process dies. */
function lock(folder: string): Disposable | undefined {
  try {
    using opened = new DisposableStack();
    opened.use(Deno.openSync(folder)).lockSync(true);
    return opened.move();
  } catch (error) {
    if (!isOsError(error)) throw error; // Some network file systems have no locks. Writes are still atomic.
  }
}

// ── Options ─────────────────────────────────────────────────────────────────────────────────────

const HELP = `Usage: ${NAME} [options]       set up or repair every git project under the dev root
       ${NAME} TOOL [--help]   run a tool in the project that you stand in

Options:
  --root DIR      the dev root (default: the current folder, or a checkout's parent)
  --repo URL      clone the library from this git URL or path
  --update        pull the library, say what is new, touch no project
  --dry-run       print what would change and write nothing
  --check         as --dry-run, and exit 1 if anything would change
  --undo          take back what was put into the projects
  --yes           create missing docs folders without asking
  --describe      ask for a one-line description before creating docs
  --agents LIST   the agents to wire: auto, all, none, or names with commas
  --keep-going    go on to the next project after a failed write
  --json          print one JSON document in place of the text
  --help, --version

Tools:
  context         what each agent loads here, and what it skips
  doctor          find broken, stale and wasteful instruction files
  memory          keep a personal scratchpad: init, log, compress, promote
  teach           record what an agent learned of the code: scan, write, report
  hook            the no-emoji hook for Claude Code
  generate        rebuild the library's always-on files

Exit status: 0 done, 1 something failed or --check found drift, 2 bad usage or config.`;

type Flags = Record<string, "string" | "boolean">;
type Values<F extends Flags> = { [K in keyof F]?: F[K] extends "string" ? string : boolean };
type Options = Values<typeof FLAGS> & { writes: boolean };

const FLAGS = {
  "root": "string",
  "repo": "string",
  "agents": "string",
  "update": "boolean",
  "dry-run": "boolean",
  "check": "boolean",
  "undo": "boolean",
  "yes": "boolean",
  "describe": "boolean",
  "keep-going": "boolean",
  "json": "boolean",
  "version": "boolean",
} as const;

const usageError = (problem: string): Failure => new Failure(`${problem}. See --help.`, 2);

/** Parses flags and up to `maxWords` other words. Loading node:util for this would slow every run. */
function parseFlags<const F extends Flags>(args: string[], flags: F, maxWords: number): [Values<F>, string[]] {
  const values: Record<string, string | boolean> = {};
  const words: string[] = [];
  for (const rest = [...args]; rest.length > 0;) {
    const arg = rest.shift()!;
    const [, flag, name, inline] = arg.match(/^(--?([^=]+))(?:=(.*))?$/s) ?? [];
    if (arg === "--") continue; // `deno task` passes on the separator that `npm run` has taught people to type.
    if (!flag) words.push(arg);
    else if (flag !== `--${name}` || !Object.hasOwn(flags, name)) throw usageError(`unknown option ${flag}`);
    else if (flags[name] === "boolean" && inline !== undefined) throw usageError(`${flag} takes no value`);
    else if (flags[name] === "boolean") values[name] = true;
    else {
      values[name] = inline ?? (rest[0]?.startsWith("--") ? "" : rest.shift() ?? "");
      if (!values[name]) throw usageError(`${flag} needs a value`);
    }
  }
  if (words.length > maxWords) throw usageError(`unexpected argument "${words[maxWords]}"`);
  return [values as Values<F>, words];
}

function parseOptions(args: string[]): Options {
  const [values] = parseFlags(args, FLAGS, 0);
  const clash = (["undo", "dry-run", "check"] as const).find((name) => values.update && values[name]);
  if (clash) throw usageError(`--update can't be combined with --${clash}`);
  return { ...values, writes: !values["dry-run"] && !values.check };
}

/** The library that this script is part of; none for a URL, a pipe, a binary or a lone file. */
function ownCheckout(): string | undefined {
  const script = import.meta.filename;
  if (Deno.build.standalone || !script || script.includes("$deno$stdin")) return undefined;
  const folder = dirname(Deno.realPathSync(script));
  return isLibrary(folder) ? folder : undefined;
}

/** Where the user stands: `deno task` moves to the checkout and leaves the old place in INIT_CWD. */
function userFolder(): string {
  return (Deno.cwd() === ownCheckout() && Deno.env.get("INIT_CWD")) || Deno.cwd();
}

function homeFolder(): string | undefined {
  const home = Deno.env.get("HOME");
  return home ? realPath(home) : undefined;
}

function devRoot(named: string | undefined): string {
  const checkout = ownCheckout();
  const path = named ? resolve(userFolder(), named) : checkout ? dirname(checkout) : Deno.cwd();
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

/** `source` differs from `path` only when a dry run plans from a temporary clone. */
type Library = { path: string; source: string; cloned: boolean; news?: string[]; warnings: string[] };
type Origin = { url: string; branch?: string };

/** Carries a Library, and whether to reopen the terminal, to the library's own script. */
const HANDOVER = "AI_SUPERPOWER_HANDOVER";
const EMBEDDED_REF = "refs/ai-superpower/embedded";
const CLONE_PREFIX = ".ai-superpower.clone-";

const withoutCredentials = (text: string): string =>
  text.replace(/(?<=:\/\/)[^/\s]*@/g, "").replace(/(?<=[?&]\w*token=)[^&\s'"]+/gi, "***");

/** A URL as it goes into the library's git config. Over ssh, the user name is no secret and is needed. */
const storedUrl = (url: string): string => url.replace(/^(https?:\/\/)[^/]*@/, "$1");

class GitFailure extends Failure {}

function git(folder: string, args: string[], extraEnv: Record<string, string> = {}): string {
  // Inside a git hook, GIT_DIR and its kin name another repo. A binary that may only run git may pass no LD_*.
  const foreign = /^(GIT_(DIR|WORK_TREE|INDEX_FILE|COMMON_DIR|OBJECT_DIRECTORY|PREFIX)$|LD_|DYLD_)/;
  const env = Object.fromEntries(Object.entries(Deno.env.toObject()).filter(([name]) => !foreign.test(name)));
  const runNothing = ["-c", "core.fsmonitor=false", "-c", "core.hooksPath=/dev/null"];
  const options = { args: [...runNothing, ...args], cwd: folder, clearEnv: true, env: { ...env, ...extraEnv } };
  let output: Deno.CommandOutput;
  try {
    output = new Deno.Command("git", options).outputSync();
  } catch (error) {
    if (!(error instanceof Deno.errors.NotFound || error instanceof Deno.errors.NotCapable)) throw error;
    throw new GitFailure("git was not found. Install git and put it on PATH.");
  }
  const text = (bytes: Uint8Array): string => new TextDecoder().decode(bytes).trimEnd();
  if (output.success) return text(output.stdout);
  throw new GitFailure(withoutCredentials(text(output.stderr) || text(output.stdout)));
}

/** For questions that git answers with "no" by failing. */
function askGit(folder: string, args: string[]): string | undefined {
  try {
    return git(folder, args);
  } catch (error) {
    if (error instanceof GitFailure) return undefined;
    throw error;
  }
}

/** Runs git work and puts what it was for, and what to do, around git's reason for a failure. */
function explainGit<T>(problem: string, remedy: string, work: () => T): T {
  try {
    return work();
  } catch (error) {
    if (!(error instanceof GitFailure)) throw error;
    // Git's advice after a merge is about the trial worktree, which is gone.
    const reason = error.message.split("\n").filter((line) => !/^Auto(-merging|matic merge)/.test(line));
    throw new GitFailure([`${withoutCredentials(problem)}:`, ...reason.map((line) => `  ${line}`), remedy].join("\n"));
  }
}

function isLibrary(folder: string): boolean {
  try {
    return kindAt(join(folder, MARKER_FILE)) !== "absent" && kindAt(join(folder, ".ai")) === "folder";
  } catch (error) {
    if (error instanceof Deno.errors.PermissionDenied) return false;
    throw error;
  }
}

const isCheckout = (folder: string): boolean => isLibrary(folder) && kindAt(join(folder, "apply.ts")) === "file";

function findLibrary(root: string): string | undefined {
  const names = [...list(root).keys()].filter((name) => !name.startsWith(".")).sort();
  const found = [NAME, ".", ...names].map((name) => join(root, name))
    .find(isCheckout);
  return found && realPath(found);
}

/** The library that the .ai in `folder` belongs to. */
function linkedLibrary(folder: string): string | undefined {
  try {
    const ai = realPath(join(folder, ".ai"));
    return ai && isCheckout(dirname(ai)) ? dirname(ai) : undefined;
  } catch (error) {
    if (isOsError(error)) return undefined;
    throw error;
  }
}

/** The repo behind a raw file URL of GitHub, GitLab or Gitea. */
export function originOf(rawUrl: string): Origin | undefined {
  const url = rawUrl.replace(/[?#].*/, "")
    .replace(/raw\.githubusercontent\.com\/([^/]+\/[^/]+)/, "github.com/$1/raw");
  const match = url.match(/^(https?:\/\/.+?)\/-\/raw\/(.+)\/[^/]+$/) ??
    url.match(/^(https?:\/\/[^/]+\/[^/]+\/.+?)\/raw\/(?:branch\/|refs\/heads\/)?(.+)\/[^/]+$/);
  return match ? { url: `${match[1]}.git`, branch: match[2] } : undefined;
}

function tempFolder(options: Deno.MakeTempOptions = { prefix: `${NAME}-` }): Disposable & { path: string } {
  const path = Deno.makeTempDirSync(options);
  return { path, [Symbol.dispose]: () => Deno.removeSync(path, { recursive: true }) };
}

/** Runs `work` on a copy of the binary's git bundle: git can't read inside the binary. */
function withBundle<T>(work: (bundle: string) => T): T {
  using temp = tempFolder();
  const bundle = join(temp.path, "library.bundle");
  Deno.writeFileSync(bundle, Deno.readFileSync(new URL("embedded/library.bundle", import.meta.url)));
  return work(bundle);
}

function defaultOrigin(): Origin | undefined {
  if (!Deno.build.standalone) return originOf(import.meta.url);
  const url = Deno.readTextFileSync(new URL("embedded/origin", import.meta.url));
  return url ? { url } : undefined;
}

function cloneFrom({ url, branch }: Origin, target: string): void {
  explainGit(`could not clone ${url}`, "Check the address and your access to it, then run again.", () => {
    git(userFolder(), ["clone", "--quiet", "--origin", "origin", "--", url, target]);
    if (storedUrl(url) !== url) git(target, ["remote", "set-url", "origin", storedUrl(url)]);
    if (branch) askGit(target, ["switch", "--quiet", "--", branch]); // A tag or commit leaves the default branch.
  });
  if (!isCheckout(target)) {
    const needs = `it needs ${MARKER_FILE}, .ai/ and apply.ts on its default branch`;
    throw new Failure(`${withoutCredentials(url)} is not an ${NAME} library: ${needs}. Correct --repo.`);
  }
}

/** Clones to `target`, and returns warnings. A binary falls back on its own copy unless `repo` was named. */
function clone(repo: string | undefined, target: string): string[] {
  const origin = repo ? { url: repo } : defaultOrigin();
  const warnings: string[] = [];
  if (!origin && !Deno.build.standalone) throw usageError("there is no library yet: name its repo with --repo URL");
  try {
    if (origin) cloneFrom(origin, target);
    if (origin) return warnings;
  } catch (error) {
    if (repo || !Deno.build.standalone || !(error instanceof GitFailure)) throw error;
    warnings.push(`${origin?.url} is out of reach: the library was made from the copy in this binary`);
  }
  withBundle((url) => cloneFrom({ url }, target));
  git(target, ["update-ref", EMBEDDED_REF, "HEAD"]);
  git(target, origin ? ["remote", "set-url", "origin", origin.url] : ["remote", "remove", "origin"]);
  return warnings;
}

/** Fetches, and returns the commit to catch up with. Only a library made by a binary takes a binary's copy. */
function fetchUpstream(library: Library, options: Options): string {
  const { path } = library;
  const branch = git(path, ["branch", "--show-current"]);
  if (!branch) throw new GitFailure("it is not on a branch");
  const embedded = askGit(path, ["rev-parse", "--quiet", "--verify", EMBEDDED_REF]) !== undefined;
  const origin = askGit(path, ["config", "remote.origin.url"]);
  const named = options.repo && (realPath(resolve(userFolder(), options.repo)) ?? options.repo);
  if (named && origin && storedUrl(named) !== storedUrl(origin) && named !== realPath(resolve(path, origin))) {
    library.warnings.push(withoutCredentials(`--repo is not used: the library's origin is ${origin}`));
  }
  const given = named || defaultOrigin()?.url;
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
    const worksOffline = Deno.build.standalone && !named && (embedded || !options.update);
    if (!worksOffline || !(error instanceof GitFailure)) throw error;
    if (origin) library.warnings.push(`the library was not pulled from its origin: ${error.message.split("\n")[0]}`);
    if (!embedded) return "HEAD";
    withBundle((bundle) => git(path, ["fetch", "--quiet", bundle, `+HEAD:${EMBEDDED_REF}`]));
    return git(path, ["rev-parse", EMBEDDED_REF]);
  }
}

/** Takes the files from commit `from` to `to`, and the branch to `head`. It refuses where that would lose text. */
function moveCheckout(path: string, from: string, to: string, head: string, scratchIndex: string): void {
  const differing = (...args: string[]): string[] =>
    git(path, ["diff", "--name-only", "--no-renames", "-z", ...args]).split("\0").filter(Boolean);
  // Git itself would overwrite a file that it ignores.
  const inTheWay = differing("--diff-filter=A", from, to).find((name) =>
    ["file", "link"].includes(kindAt(join(path, name)))
  );
  if (inTheWay) throw new GitFailure(`upstream adds ${inTheWay}, and you have a file of that name`);
  const keepsStaged = askGit(path, ["read-tree", "--dry-run", "-m", "-i", "HEAD", head]) !== undefined;
  const [halfStaged] = keepsStaged ? [] : new Set(differing("--staged")).intersection(new Set(differing()));
  if (halfStaged) throw new GitFailure(`${halfStaged} has staged changes that differ from the file`);

  const index = { GIT_INDEX_FILE: scratchIndex };
  git(path, ["read-tree", from], index);
  git(path, ["update-index", "-q", "--refresh"], index);
  git(path, ["read-tree", "-m", "-u", from, to], index);
  if (keepsStaged) git(path, ["read-tree", "-m", "-i", "HEAD", head]);
  git(path, ["reset", "--quiet", keepsStaged ? "--soft" : "--mixed", head]);
}

/**
 * Merges `upstream` with local commits and edits in a trial worktree. The library changes only once that
 * has worked, and the edits never leave it, not even for a stash.
 */
function mergeKeepingEdits(path: string, upstream: string): void {
  const known = askGit(path, ["var", "GIT_COMMITTER_IDENT"]) !== undefined;
  const author = known ? [] : ["-c", `user.name=${NAME}`, "-c", `user.email=${NAME}@localhost`];
  const merge = [
    ...author,
    "merge",
    "--quiet",
    "--ff",
    "--no-autostash",
    "--no-gpg-sign",
    "-m",
    "Merge the library's upstream",
  ];
  if (askGit(path, ["rev-parse", "--quiet", "--verify", "MERGE_HEAD"])) throw new GitFailure("a merge is under way");
  askGit(path, ["update-index", "-q", "--refresh"]); // `stash create` fails on a file that was only touched.
  const edits = git(path, [...author, "stash", "create"]) || git(path, ["rev-parse", "HEAD"]);
  const trial = join(git(path, ["rev-parse", "--absolute-git-dir"]), `${NAME}-trial`);
  const removeTrial = (): unknown => askGit(path, ["worktree", "remove", "--force", "--force", trial]);
  ifPresent(() => Deno.removeSync(trial, { recursive: true }));
  removeTrial();
  try {
    git(path, ["worktree", "add", "--quiet", "--detach", trial, "HEAD"]);
    git(trial, [...merge, upstream]);
    const merged = git(trial, ["rev-parse", "HEAD"]);
    git(trial, ["checkout", "--quiet", "--detach", edits]);
    git(trial, [...merge, merged]);
    moveCheckout(path, edits, git(trial, ["rev-parse", "HEAD"]), merged, join(trial, TEMP_FILE));
  } finally {
    removeTrial();
  }
}

function pull(library: Library, options: Options): void {
  const { path } = library;
  using _lock = lock(path);
  if (kindAt(join(path, ".git")) === "absent") {
    throw new Failure(`the library ${path} is not a git checkout, so it can't be pulled. Replace it with a clone.`);
  }
  const problem = `could not pull the library ${path}, which is unchanged`;
  const access = "Put it on a branch whose upstream you can reach (`git remote set-url` changes the address).";
  const upstream = explainGit(problem, access, () => fetchUpstream(library, options));
  library.news = git(path, ["log", "--oneline", "--no-decorate", "--no-color", `HEAD..${upstream}`])
    .split("\n").filter(Boolean);
  if (library.news.length === 0) return;
  const byHand = "Commit or drop your changes there, run `git pull --no-rebase`, and resolve any conflict.";
  explainGit(problem, byHand, () => mergeKeepingEdits(path, upstream));
}

/** Finds the library or clones it. A dry run's temporary clone lives as long as `cleanup`. */
function findOrClone(root: string, options: Options, cleanup: DisposableStack): Library {
  using _lock = lock(root);
  // Run inside a project that is set up, it must not clone a second library into that project.
  const found = (options.repo ? undefined : ownCheckout()) ?? findLibrary(root) ?? linkedLibrary(root);
  const path = found ?? join(root, NAME);
  if (found || options.undo) return { path, source: path, cloned: false, warnings: [] };
  if (kindAt(path) !== "absent") {
    throw new Failure(`${path} exists and is not an ${NAME} library. Rename it, or choose another --root.`);
  }
  if (!options.writes) {
    const source = join(cleanup.use(tempFolder()).path, NAME);
    return { path, source, cloned: true, warnings: clone(options.repo, source) };
  }
  const killedClones = [...list(root).keys()].filter((name) => name.startsWith(CLONE_PREFIX));
  for (const name of killedClones) Deno.removeSync(join(root, name), { recursive: true });
  using temp = tempFolder({ dir: root, prefix: CLONE_PREFIX });
  const warnings = clone(options.repo, join(temp.path, NAME));
  Deno.renameSync(join(temp.path, NAME), path);
  return { path, source: path, cloned: true, warnings };
}

/** The short hash of the library's commit. The branch's own file usually has it, which saves starting git. */
function commitOf(library: string): string {
  if (kindAt(join(library, ".git")) === "absent") return "unknown";
  const branch = textAt(join(library, ".git/HEAD"))?.match(/^ref: (.+)/)?.[1];
  const hash = (branch && textAt(join(library, ".git", branch))?.match(/^[0-9a-f]{40}/)?.[0]) ||
    askGit(library, ["rev-parse", "--verify", "HEAD"]);
  return hash?.slice(0, 7) ?? "unknown";
}

/** Runs the library's own script, so that the code always matches the templates that it reads. */
async function handOver(library: Library, root: string, args: string[]): Promise<number> {
  const piped = import.meta.url.includes("$deno$stdin");
  const command = new Deno.Command(Deno.execPath(), {
    args: ["run", "--quiet", "-A", join(library.source, "apply.ts"), ...args, "--root", root],
    env: { [HANDOVER]: JSON.stringify({ library, piped }) },
  });
  return (await command.spawn().status).code;
}

// ── Config ──────────────────────────────────────────────────────────────────────────────────────

export type Config = typeof DEFAULTS;

const DEFAULTS = {
  docs_folders: ["docs", "documentation", "doc"],
  max_depth: 4,
  exclude: ["node_modules", "bower_components", "vendor", "deps", "_deps", "Pods", "venv", "__pycache__"],
  agents: ["auto"],
  hooks: [] as string[],
  doctor_disable: [] as string[],
  teach_max_files_per_context: 10,
};

/** The top-level keys of a YAML file, in lower case. A missing or empty file has none. */
function readYaml(path: string): Record<string, unknown> {
  const bad = (problem: string): Failure => new Failure(`${path}: ${problem}. Correct the file and run again.`, 2);
  try {
    const text = textAt(path);
    if (text === undefined && kindAt(path) !== "absent") throw bad("not a regular file");
    const [data = {}, ...more] = loadAll(text ?? "").filter((document) => document !== null);
    if (!isRecord(data) || more.length > 0) throw bad("expected one set of `key: value` lines");
    return Object.fromEntries(Object.entries(data).map(([key, value]) => [key.toLowerCase(), value]));
  } catch (error) {
    if (error instanceof YAMLException) throw bad(`line ${(error.mark?.line ?? 0) + 1}: ${error.reason}`);
    if (error instanceof Obstacle || isOsError(error)) throw bad(causeOf(error));
    throw error;
  }
}

function configValue(key: keyof Config, value: unknown, file: string): number | string[] {
  const bad = (problem: string): Failure => new Failure(`${file}: ${key} ${problem}.`, 2);
  if (typeof DEFAULTS[key] === "number") {
    if (typeof value !== "object" && /^[1-9]\d*$/.test(String(value))) return Number(value);
    throw bad(`must be a whole number from 1 up, such as ${DEFAULTS[key]}`);
  }
  const items = key === "agents" && typeof value === "string" ? value.split(",") : value;
  if (!Array.isArray(items) || !items.every((item) => typeof item === "string" && /^\P{Cc}+$/u.test(item))) {
    throw bad("must be a list of names, such as [one, two]");
  }
  if (key !== "docs_folders" && key !== "exclude") {
    const names = items.map((item: string) => item.trim().toLowerCase());
    if (key === "hooks" && names.some((name) => name !== "no-emoji")) throw bad("may only list no-emoji");
    return names;
  }
  const paths = items.map((item: string) => item.trim().replace(/(?<=.)[\\/]+$/, ""));
  if (key === "exclude") return paths.map((path) => path.replace(/^\.\//, "/"));
  const folders = paths.map((path) => normalize(path.replaceAll("\\", "/")));
  const outside = folders.find((folder) => /^([/~]|\w:)|(^|\/)(\.\.|\.git|\.ai)(\/|$)/i.test(folder));
  if (outside) throw bad(`has "${outside}", which leaves the project's own files. Use a path such as docs`);
  return folders;
}

function readConfig(library: string | undefined, warnings: string[]): Config {
  const listing = library && ifPresent(() => list(library));
  if (!listing) return DEFAULTS;
  const file = join(library, spelling(listing, "config.yaml"));
  const config = { ...DEFAULTS };
  for (const [key, value] of Object.entries(readYaml(file))) {
    if (!Object.hasOwn(DEFAULTS, key)) {
      warnings.push(`${file}: unknown key "${key}". The keys are ${Object.keys(DEFAULTS).join(", ")}`);
    } else if (value !== null) Object.assign(config, { [key]: configValue(key as keyof Config, value, file) });
  }
  return config;
}

/** The shapes of templates/agents.yaml, which explains each field. */
type JsonValue = { key: string[]; set?: unknown; add?: unknown; inherit?: string; says?: string; needs?: string };
type Row = {
  path: string | string[];
  link?: string;
  text?: string;
  json?: JsonValue[];
  needs?: string;
  if_above?: string[];
  unless_above?: string[];
};
type Agent = { commands: string[]; home: string[]; project: string[]; wiring: Row[] };
type AgentTable = { version: number; generated: Record<string, string>; agents: Record<string, Agent> };
type Slots = Record<string, string[]>;

/** Everything that the steps need beside the project. `memo` lives for one run. */
export type Setup = {
  ai: string;
  config: Config;
  templates: Map<string, string>;
  table: AgentTable;
  slots: Slots;
  agentsFor: (plan: Plan) => string[];
  memo: <T>(key: string, make: () => T) => T;
};

function libraryFile(path: string): TextFile {
  if (ifPresent(() => Deno.statSync(path))?.isFile) return readFile(path);
  throw new Failure(`the library lacks ${path}. Bring it back with \`git restore\` there.`, 2);
}

function readAgentTable(library: string): AgentTable {
  const path = join(library, "templates/agents.yaml");
  const table = readYaml(path);
  if (Number(table.version) > 1) throw new Failure(`${path} needs a newer ${NAME}. Replace this binary.`, 2);
  const isAgent = (agent: unknown): boolean =>
    isRecord(agent) && ["commands", "home", "project", "wiring"].every((key) => Array.isArray(agent[key])) &&
    (agent as Agent).wiring.every((row) => row?.path && (row.link || row.text || Array.isArray(row.json)));
  if (isRecord(table.generated) && isRecord(table.agents) && Object.values(table.agents).every(isAgent)) {
    return table as AgentTable;
  }
  throw new Failure(`${path} is missing or not in the form that its header gives. See \`git diff\` there.`, 2);
}

/** The sorted names in a library folder, without hidden files. */
function namesIn(folder: string): string[] {
  return [...ifPresent(() => list(folder))?.keys() ?? []].filter((name) => /^[^.]\P{Cc}*$/u.test(name)).sort();
}

const FRONT_MATTER = /^---[ \t]*\n(?:.*\n)*?---[ \t]*(?:\n|$)/;

/** The values that the library gives to the `{slots}` of agents.yaml. */
function librarySlots({ path, source }: Library, config: Config): Slots {
  const header = (file: string): string | undefined => textAt(join(source, ".ai", file))?.match(FRONT_MATTER)?.[0];
  const workflows = namesIn(join(source, ".ai/workflows"))
    .filter((name) => ifPresent(() => Deno.statSync(join(source, ".ai/workflows", name)))?.isDirectory);
  const scoped = (folder: string): string[] =>
    namesIn(join(source, ".ai/instructions", folder))
      .filter((name) => /^applyTo:/m.test(header(`instructions/${folder}/${name}`) ?? ""));
  const userOnly = /^disable-model-invocation:\s*true/mi;
  return {
    library: [join(path, ".ai")],
    launcher: [`'${join(path, ".ai/bin", NAME).replaceAll("'", `'\\''`)}'`],
    workflow: workflows,
    user_workflow: workflows.filter((name) => userOnly.test(header(`workflows/${name}/SKILL.md`) ?? "")),
    skill: scoped("skills"),
    constraint: scoped("constraints"),
    no_emoji: config.hooks.filter((name) => name === "no-emoji"),
  };
}

function isOnMachine(agent: Agent): boolean {
  const home = homeFolder();
  const folders = (Deno.env.get("PATH") ?? "").split(":").filter(isAbsolute);
  const commands = agent.commands.flatMap((command) => folders.map((folder) => join(folder, command)));
  const stat = (path: string): Deno.FileInfo | undefined => {
    try {
      return Deno.statSync(path);
    } catch (error) {
      if (isOsError(error)) return undefined;
      throw error;
    }
  };
  return (home !== undefined && agent.home.some((name) => stat(join(home, name))?.isDirectory)) ||
    commands.map(stat).some((info) => info?.isFile && info.mode! & 0o111);
}

function agentChooser(table: AgentTable, choice: string[], origin: string): Setup["agentsFor"] {
  const all = Object.keys(table.agents);
  const names = choice.map((name) => name.trim().toLowerCase());
  const word = names.join();
  if (word === "none" || word === "all") return () => word === "all" ? all : [];
  if (word === "auto") {
    const installed = all.filter((name) => isOnMachine(table.agents[name]));
    return (plan) =>
      all.filter((name) => installed.includes(name) || table.agents[name].project.some((path) => plan.has(path)));
  }
  const unknown = names.find((name) => !all.includes(name));
  if (unknown === undefined) return () => all.filter((name) => names.includes(name));
  throw new Failure(
    `${origin}: unknown agent "${unknown}". Use auto, all or none alone, or any of ${all.join(", ")}.`,
    2,
  );
}

function readSetup(library: Library, config: Config, agentsOption?: string): Setup {
  const table = readAgentTable(library.source);
  const origin = agentsOption ? "--agents" : `${join(library.path, "config.yaml")}: agents`;
  const cache = new Map<string, unknown>();
  return {
    ai: join(library.path, ".ai"),
    config,
    templates: new Map(DOCS.map((name) => [name, withLf(libraryFile(join(library.source, "templates", name)).text)])),
    table,
    slots: librarySlots(library, config),
    agentsFor: agentChooser(table, agentsOption?.split(",") ?? config.agents, origin),
    memo: <T>(key: string, make: () => T): T => (cache.has(key) ? cache : cache.set(key, make())).get(key) as T,
  };
}

// ── Projects ────────────────────────────────────────────────────────────────────────────────────

/** `gitDir` is the project's own git folder. `commonDir` is the one that it shares with its worktrees. */
export type Project = { path: string; dir: string; gitDir: string; commonDir: string; listing?: Listing };

function gitFolders(dir: string, kind: State["kind"]): { gitDir: string; commonDir: string } {
  const dotGit = `${dir}/.git`;
  if (kind === "folder") return { gitDir: dotGit, commonDir: dotGit };
  const gitDir = realPath(resolve(dir, textAt(dotGit)?.match(/^gitdir: (.+)/)?.[1] ?? ".git"));
  const commonDir = gitDir && realPath(resolve(gitDir, textAt(join(gitDir, "commondir"))?.trim() ?? "."));
  if (commonDir && kindAt(join(gitDir, "HEAD")) === "file" && kindAt(join(commonDir, "objects")) !== "absent") {
    return { gitDir, commonDir };
  }
  throw new Obstacle("its .git leads to no repository. For a moved worktree, run `git worktree repair`");
}

function submodulesOf(dir: string, listing: Listing): string[] {
  if (listing.get(".gitmodules") !== "file") return [];
  const paths = textAt(`${dir}/.gitmodules`)?.match(/(?<=^[ \t]{0,80}path[ \t]{0,80}=).*/gm) ?? [];
  return paths.map((path) => resolve(dir, path.trim().replace(/^"(.*)"$/, "$1")));
}

function findProjects(root: string, config: Config, warnings: string[]): Project[] {
  const projects: Project[] = [];
  const submodules = new Set<string>();
  const plainNames = new Set(config.exclude);
  const globs = config.exclude.filter((pattern) => /[/*?[]/.test(pattern));
  const isExcluded = (name: string, path: string): boolean =>
    plainNames.has(name) ||
    globs.some((glob) => globMatches(glob.replace(/^\//, ""), glob.includes("/") ? path : name));

  function visit(dir: string, path: string, depth: number): void {
    const listing = list(dir);
    if (listing.has(MARKER_FILE)) return;
    if (listing.has(".git")) {
      const { gitDir, commonDir } = gitFolders(dir, listing.get(".git")!);
      if (gitDir === commonDir && /\.git\/(worktrees\/[^/]+\/)?modules\//.test(gitDir)) return;
      projects.push({ path, dir, gitDir, commonDir, listing });
      for (const submodule of submodulesOf(dir, listing)) submodules.add(submodule);
    }
    if (depth === config.max_depth) return;
    for (const [name, kind] of listing) {
      if (kind !== "folder" || name.startsWith(".")) continue;
      const child = depth === 1 ? name : `${path}/${name}`;
      const childDir = `${dir === "/" ? "" : dir}/${name}`;
      if (!isExcluded(name, child) && !submodules.has(childDir)) tryVisit(childDir, child, depth + 1);
    }
  }

  function tryVisit(dir: string, path: string, depth: number): void {
    try {
      visit(dir, path, depth);
    } catch (error) {
      if (!(error instanceof Obstacle || isOsError(error))) throw error;
      warnings.push(`${path} was skipped: ${causeOf(error)}`);
    }
  }

  tryVisit(root, ".", 1);
  return projects.sort((a, b) => a.path === "." || (b.path !== "." && a.path < b.path) ? -1 : 1);
}

// ── Plan ────────────────────────────────────────────────────────────────────────────────────────

/** A warning has no `to`. A change with no message, such as a parent folder, is made but not printed. */
export type Change = { step: string; path: string; message: string; from?: State; to?: State };

/**
 * The changes for one project, and a view of the project as it will be after them. Paths count from the
 * project; those in its git folders are absolute.
 */
class Plan {
  readonly changes: Change[] = [];
  readonly listings = new Map<string, Listing>();
  private readonly states = new Map<string, State>();
  private tracked?: (path: string) => boolean;
  step = "";
  linked = false;
  doc?: string;

  constructor(readonly project: Project, listing?: Listing) {
    if (listing) this.listings.set(".", listing);
  }

  absolute(path: string): string {
    return path.startsWith("/") ? path : `${this.project.dir}/${path}`;
  }

  list(folder: string): Listing {
    let listing = this.listings.get(folder);
    if (!listing) {
      listing = folder === "." || this.kind(folder) === "folder" ? list(this.absolute(folder)) : new Map();
      this.listings.set(folder, listing);
    }
    return listing;
  }

  kind(path: string): State["kind"] {
    if (path.startsWith("/")) return this.states.get(path)?.kind ?? kindAt(path);
    const slash = path.lastIndexOf("/");
    return this.list(slash < 0 ? "." : path.slice(0, slash)).get(path.slice(slash + 1)) ?? "absent";
  }

  has(path: string): boolean {
    return this.kind(path) !== "absent";
  }

  look(path: string): State {
    if (!this.states.has(path)) this.states.set(path, stateAt(this.absolute(path), this.kind(path)));
    return this.states.get(path)!;
  }

  /** Where a link leads, if that is among the project's own files. */
  follow(path: string): string {
    const real = realPath(this.absolute(path));
    const inner = real === undefined ? ".." : relative(this.project.dir, real);
    if (/^\.\.(\/|$)|(^|\/)\.git(\/|$)/i.test(inner)) {
      throw new Obstacle(`${path} is a link that ${real ? "leaves the project" : "leads nowhere"}`);
    }
    return inner && this.locate(inner);
  }

  /** The real path of an entry, in the letter case on disk, once every folder above it has proved safe. */
  locate(path: string): string {
    const names = path.split("/");
    let folder = "";
    for (let i = 0;; i++) {
      if (/^(\.\.|\.git|)$/i.test(names[i] ?? "")) throw new Obstacle(`${path} leaves the project's own files`);
      if (names[i] === ".") continue;
      let next = (folder && `${folder}/`) + spelling(this.list(folder || "."), names[i]);
      if (i === names.length - 1) return next;
      if (this.kind(next) === "link") next = this.follow(next);
      if (next) this.checkFolder(next);
      folder = next;
    }
  }

  private checkFolder(path: string): void {
    const kind = this.kind(path);
    if (kind !== "folder" && kind !== "absent") throw new Obstacle(`${path} is not a folder`);
    const { dir } = this.project;
    const listing = this.list(path);
    if (listing.has(".git") || (!listing.size && submodulesOf(dir, this.list(".")).includes(`${dir}/${path}`))) {
      throw new Obstacle(`${path} is another repository`);
    }
  }

  isTracked(path: string): boolean {
    return (this.tracked ??= trackedPaths(this.project))(path);
  }

  /** Refuses a path that is missing only because a sparse checkout leaves it out. */
  checkNotSparse(path: string): void {
    const isSparse = !this.has(path) && kindAt(`${this.project.gitDir}/info/sparse-checkout`) === "file";
    if (isSparse && this.isTracked(path)) throw new Obstacle(`${path} is tracked, and outside the sparse checkout`);
  }

  put(path: string, to: State, message = ""): void {
    const from = this.look(path);
    if (from.kind === to.kind && sameJson(from, to)) return;
    const parent = dirname(path);
    if (parent !== "." && this.kind(parent) !== "folder") {
      if (this.has(parent)) throw new Obstacle(`${parent} is not a folder`);
      this.put(parent, { kind: "folder" });
    }
    this.changes.push({ step: this.step, path, message, from, to });
    this.states.set(path, to);
    if (path.startsWith("/")) return;
    if (to.kind === "folder") this.listings.set(path, new Map());
    if (to.kind === "absent") this.list(parent).delete(basename(path));
    else this.list(parent).set(basename(path), to.kind);
  }

  /** Removes a file of our own without reading it. */
  discard(path: string): void {
    if (this.kind(path) === "absent" || this.kind(path) === "folder") return;
    this.states.set(path, { kind: "special" });
    this.put(path, ABSENT);
  }

  warn(path: string, message: string): void {
    if (this.changes.some((change) => !change.to && change.message === message)) return;
    this.changes.push({ step: this.step, path, message });
  }

  /** Does `work`, or warns of what stood in its way. */
  attempt<T>(path: string, consequence: string, work: () => T): T | undefined {
    try {
      return work();
    } catch (error) {
      if (error instanceof Obstacle) this.warn(path, `${consequence}: ${error.message}`);
      else if (isOsError(error)) this.warn(path, `${consequence}: ${error.message.replace(/ \(os error \d+\)/, "")}`);
      else if (error instanceof RangeError) this.warn(path, `${consequence}: ${path} is nested too deeply`);
      else throw error;
    }
  }
}
export type { Plan };

/**
 * Says whether git tracks a path. An ordinary index spells out each path after its length, which settles
 * nearly every case without starting a process. Git is asked about the rest.
 */
function trackedPaths({ dir, gitDir }: Project): (path: string) => boolean {
  const info = ifPresent(() => Deno.statSync(`${gitDir}/index`));
  if (!info?.isFile) return () => false;
  const bytewise = (bytes: Uint8Array): string => new TextDecoder("latin1").decode(bytes);
  const index = info.size < 16 * MAX_FILE_BYTES ? bytewise(Deno.readFileSync(`${gitDir}/index`)) : "";
  const ordinary = ["\x02", "\x03"].includes(index[7]) && !index.includes("sdir\0\0\0\0") &&
    !namesIn(gitDir).some((name) => name.startsWith("sharedindex."));
  let fromGit: Set<string> | undefined;
  return (path) => {
    const name = new TextEncoder().encode(path);
    if (ordinary && !index.includes(`${bytewise(name)}\0`)) return false;
    if (ordinary && index.includes(bytewise(Uint8Array.of(0, name.length, ...name, 0)))) return true;
    const listed = fromGit ? undefined : askGit(dir, ["ls-files", "-z"]);
    if (!fromGit && listed === undefined) throw new Obstacle("`git ls-files` fails here. Run it to see why");
    return (fromGit ??= new Set(listed!.split("\0"))).has(path);
  };
}

// ── Plan: the link ──────────────────────────────────────────────────────────────────────────────

function planLink(plan: Plan, { ai }: Setup): void {
  const name = plan.locate(".ai");
  const now = name === ".ai" && plan.kind(name) !== "file" ? plan.look(name) : undefined;
  if (now?.kind === "link" && now.target !== ai) {
    const real = realPath(plan.absolute(name));
    if (real && !(basename(real) === ".ai" && isLibrary(dirname(real)))) {
      throw new Obstacle(`.ai is your own link to ${now.target}. Remove it to use the library here`);
    }
  } else if (now?.kind !== "link" && now?.kind !== "absent") {
    throw new Obstacle(`${name} is your own ${plan.kind(name)}. Rename it to use the library here`);
  }
  plan.put(".ai", { kind: "link", target: ai }, now.kind === "link" ? ".ai relinked" : ".ai symlinked");
  plan.linked = true;
  if (now.kind === "link" && now.target !== ai && plan.isTracked(".ai")) {
    plan.warn(".ai", "git tracks the .ai link, which fits only one machine. Run `git rm --cached .ai`");
  }
}

// ── Plan: ignoring ──────────────────────────────────────────────────────────────────────────────

const excludePath = ({ commonDir }: Project): string => `${commonDir}/info/exclude`;
const worktreeName = ({ gitDir, commonDir }: Project): string => gitDir === commonDir ? "." : basename(gitDir);
const BLOCKS = /^# ai-superpower (ignore|wiring) for (.+?)\r?\n((?:[#/].*\r?\n)*?)# ai-superpower end\r?\n/gm;

/** The lines of this project's block in info/exclude, where each worktree has blocks of its own. */
function readBlock(plan: Plan, kind: string): string[] {
  const file = plan.look(excludePath(plan.project));
  if (file.kind !== "file" || !file.text.includes(NAME)) return [];
  const block = [...file.text.matchAll(BLOCKS)].find((m) => m[1] === kind && m[2] === worktreeName(plan.project));
  return block ? withLf(block[3]).split("\n").slice(0, -1) : [];
}

/** Drops this project's blocks of the given kinds, and all blocks of worktrees that are gone. */
function withoutBlocks(text: string, project: Project, kinds: string[]): string {
  return text.replace(BLOCKS, (block, kind, owner) => {
    if (owner === worktreeName(project)) return kinds.includes(kind) ? "" : block;
    return owner === "." || kindAt(join(project.commonDir, "worktrees", owner)) === "folder" ? block : "";
  });
}

function excludeFile(plan: Plan): TextFile {
  const path = excludePath(plan.project);
  const file = plan.look(path);
  if (file.kind === "absent") return textFile("");
  if (file.kind === "file" && !file.encoding.startsWith("utf-16")) return file;
  throw new Obstacle(`${path} is not a plain UTF-8 file. Make it one`);
}

/** Blocks go first in the file: taking one out restores every byte, and the user's own rules win. */
function putBlock(plan: Plan, kind: string, lines: string[], message = ""): void {
  if (readBlock(plan, kind).join("\n") === lines.join("\n")) return;
  const file = excludeFile(plan);
  const title = `# ai-superpower ${kind} for ${worktreeName(plan.project)}`;
  const block = lines.length ? [title, ...lines, "# ai-superpower end", ""].join(eolOf(file.text)) : "";
  // Git reads bytes, so our names are UTF-8 even in a file that is not.
  const bytes = file.encoding === "latin1" ? String.fromCharCode(...encode(textFile(block))) : block;
  plan.put(
    excludePath(plan.project),
    { ...file, text: bytes + withoutBlocks(file.text, plan.project, [kind]) },
    message,
  );
}

const ignoreRules = (text: string): string[] => text.split("\n").map((line) => line.replace(/\r$/, "").trimEnd());

function ruleMatches(rule: string, path: string, isFolder = false): boolean {
  if (!rule || rule.startsWith("#") || rule.length > 1000 || (rule.endsWith("/") && !isFolder)) return false;
  const glob = rule.replace(/^!/, "").replace(/\/$/, "");
  return glob.includes("/") ? globMatches(glob.replace(/^\//, ""), path) : globMatches(glob, basename(path));
}

/** The `!` rule, if any, that makes git list `path` whatever info/exclude says. */
function unignoredBy(rules: string[], path: string): string | undefined {
  if (!rules.some((rule) => rule.startsWith("!") && ruleMatches(rule, path))) return undefined;
  for (let folder = dirname(path); folder !== "."; folder = dirname(folder)) {
    if (rules.findLast((rule) => ruleMatches(rule, folder, true))?.startsWith("!") === false) return undefined;
  }
  const decisive = rules.findLast((rule) => ruleMatches(rule, path));
  return decisive?.startsWith("!") ? decisive : undefined;
}

function withLine(file: TextFile, line: string): TextFile {
  const eol = eolOf(file.text);
  return { ...file, text: file.text + (file.text === "" || file.text.endsWith("\n") ? "" : eol) + line + eol };
}

/** The project's .gitignore, if git and this tool can both use it. */
function gitignoreOf(plan: Plan): TextFile {
  const name = plan.locate(".gitignore");
  plan.checkNotSparse(name);
  const file = plan.look(name);
  if (name !== ".gitignore") throw new Obstacle(`git may not read ${name}; rename it to .gitignore`);
  if (file.kind === "absent") return textFile("");
  if (file.kind !== "file") throw new Obstacle(`git can't use a .gitignore that is a ${file.kind} entry`);
  if (file.encoding.startsWith("utf-16")) throw new Obstacle("git can't use a UTF-16 .gitignore; save it as UTF-8");
  return file;
}

function planIgnore(plan: Plan): void {
  if (!plan.linked) return;
  const file = plan.attempt(".gitignore", "using info/exclude for .ai", () => gitignoreOf(plan));
  const excluded = [...file ? [] : ["/.ai"], ...plan.project.path === "." ? [`/${VERSION_FILE}`] : []];
  if (excluded.length > 0) putBlock(plan, "ignore", excluded, file ? "" : ".ai added to info/exclude");
  if (!file) return;
  // Git drops trailing spaces from a rule, but not tabs.
  const present = /(^|\n)\/?\.ai *\r?(\n|$)/.test(file.text);
  const negation = file.text.includes("!") ? unignoredBy(ignoreRules(file.text), ".ai") : undefined;
  if (negation === "!.ai" || negation === "!/.ai") {
    plan.warn(".gitignore", `.gitignore says ${negation}, so git lists the link. Delete that line to hide it`);
  } else if (!present || negation) {
    plan.put(".gitignore", withLine(file, present ? "/.ai" : ".ai"), ".ai added to .gitignore");
  }
}

// ── Plan: docs ──────────────────────────────────────────────────────────────────────────────────

const DOC_MARKER = "<!-- ai-superpower:template";
const DESCRIPTION_SLOT = /^<!-- description.*-->$/m;

/** What the user has said for one project. */
type Answers = { createDocs?: boolean; description?: string };

/** The lines of a doc, without the blank ones and the spacing that editors change on saving. */
const docLines = (text: string): string[] =>
  withLf(text).replaceAll("\u00a0", " ").split("\n").map((line) => line.trimEnd()).filter(Boolean);
const docFingerprint = (text: string): string => fingerprint(docLines(text).slice(1).join("\n"));

/** Line 1 records the fingerprint of the text below it, and which line of that text is the user's description. */
function renderDoc(template: string, description?: string): string {
  const marked = template.startsWith(DOC_MARKER) ? template : `${DOC_MARKER} -->\n${template}`;
  const slot = description ? docLines(marked).findIndex((line) => DESCRIPTION_SLOT.test(line)) : -1;
  const text = slot > 0 ? marked.replace(DESCRIPTION_SLOT, () => description!) : marked;
  const fields = `fingerprint:${docFingerprint(text)}${slot > 0 ? ` description:${slot}` : ""}`;
  return `${DOC_MARKER} ${fields}${text.slice(DOC_MARKER.length)}`;
}

function readDoc(text: string): { status: "owned" | "unfilled" | "edited" | "reset"; description?: string } {
  if (!text.startsWith(DOC_MARKER)) return { status: "owned" };
  const lines = docLines(text);
  const recorded = lines[0].match(/fingerprint:(\w+)/)?.[1];
  if (!recorded) return { status: "reset" };
  if (recorded !== docFingerprint(text) || /-->./.test(lines[0])) return { status: "edited" };
  return { status: "unfilled", description: lines[Number(lines[0].match(/description:(\d+)/)?.[1])] };
}

/** One line that Markdown shows as typed, and in which no agent sees an import. */
function markdownText(text: string): string {
  return text.replace(/\p{Cc}/gu, " ").trim().replace(/[\\`*_[\]<>&|~@]|^[#+=-]|(?<=^\d+)[.)]/g, "\\$&");
}

function docsFolder(plan: Plan, config: Config): string | undefined {
  return config.docs_folders.find((folder) => {
    const kind = folder === "." ? "folder" : plan.kind(plan.locate(folder));
    return kind === "folder" || kind === "link";
  });
}

/** Plans to keep a copy of text that is about to be replaced, and says where. */
function saveCopy(plan: Plan, path: string, file: TextFile): string {
  const copy = `${plan.project.gitDir}/${NAME}/saved/${fingerprint(file.text)}-${basename(path)}`;
  plan.put(copy, file);
  return copy;
}

function planDoc(plan: Plan, path: string, render: (description?: string) => string, answers: Answers): void {
  plan.checkNotSparse(path);
  const file = plan.look(path);
  if (file.kind === "absent") return plan.put(path, textFile(render(answers.description)), `created ${path}`);
  if (file.kind !== "file" && file.kind !== "link") throw new Obstacle("it is not a regular file");
  if (file.kind !== "file" || file.text === render()) return;
  const { status, description } = readDoc(file.text);
  const encoding = file.encoding === "latin1" ? "utf-8" : file.encoding;
  const fresh: TextFile = { ...file, encoding, text: render(description).replaceAll("\n", eolOf(file.text)) };
  if (status === "unfilled" && docFingerprint(file.text) !== docFingerprint(fresh.text)) {
    plan.put(path, fresh, `refreshed ${path}`);
  } else if (status === "reset") {
    plan.put(path, fresh, `reset ${path}, saving the old text in ${saveCopy(plan, path, file)}`);
  } else if (status === "edited") {
    const advice = "To own it, delete line 1; to reset it, delete the fingerprint there";
    plan.warn(path, `${path} was edited and is kept. ${advice}`);
  }
}

function planDocs(plan: Plan, setup: Setup, answers: Answers): void {
  const [first] = setup.config.docs_folders;
  const folder = docsFolder(plan, setup.config) ?? (answers.createDocs ? first : undefined);
  if (folder === undefined) {
    if (first) plan.warn(first, `no docs folder, so no docs. Create ${first}/, or run with --yes`);
    return;
  }
  for (const [name, template] of setup.templates) {
    const path = plan.locate(`${folder}/${name}`);
    const render = (description?: string): string =>
      description ? renderDoc(template, description) : setup.memo(name, () => renderDoc(template));
    plan.attempt(path, `${path} was left alone`, () => planDoc(plan, path, render, answers));
    if (name === DOCS[0]) plan.doc = path;
  }
}

// ── Plan: agents ────────────────────────────────────────────────────────────────────────────────

/**
 * What is wired into a project: the files, and the values added to JSON files. Its block in info/exclude
 * holds this, so one write both hides wiring from git and marks it as ours to remove. The `visible` paths are
 * the user's own settings files. They are not hidden, because a checkout overwrites a hidden file unasked.
 */
type Manifest = { agents: string[]; paths: string[]; visible: string[]; values: Added[] };
type Added = JsonValue & { path: string };
type Wire = { path: string; to: State; values: Added[] };
type Json = Record<string, unknown>;

const WIRING_MARKER = "ai-superpower:wiring";

function readManifest(plan: Plan): Manifest {
  const manifest: Manifest = { agents: [], paths: [], visible: [], values: [] };
  for (const line of readBlock(plan, "wiring")) {
    if (line.startsWith("# agents: ")) manifest.agents = line.split(" ").slice(2);
    if (line.startsWith("/")) manifest.paths.push(line.slice(1).replace(/\\(.)/g, "$1"));
    const value = line.startsWith("# added: ") ? parseJson(line.slice(9)) : undefined;
    if (typeof value?.path === "string" && Array.isArray(value.key)) manifest.values.push(value as Added);
  }
  manifest.visible = [...new Set(manifest.values.map(({ path }) => path)).difference(new Set(manifest.paths))];
  manifest.paths.push(...manifest.visible);
  return manifest;
}

function putManifest(plan: Plan, { agents, paths, visible, values }: Manifest): void {
  const lines = [
    `# agents: ${agents.join(" ")}`,
    ...paths.filter((path) => !visible.includes(path)).map((path) => `/${path.replace(/[\\*?[ ]/g, "\\$&")}`),
    ...values.map(({ path, key, set, add }) => `# added: ${JSON.stringify({ path, key, set, add })}`),
  ];
  putBlock(plan, "wiring", paths.length ? [...new Set(lines)] : []);
}

function parseJson(text: string): Json | undefined {
  try {
    const data = JSON.parse(text);
    return isRecord(data) ? data : undefined;
  } catch (error) {
    if (error instanceof SyntaxError) return undefined;
    throw error;
  }
}

/** Copies of `value`, one for each value of the slot that it names: none if the slot is empty. */
function expand<T>(value: T, slots: Slots): T[] {
  const json = JSON.stringify(value);
  const slot = Object.keys(slots).find((name) => json.includes(`{${name}}`));
  if (!slot) return [value];
  return slots[slot].map((text) => JSON.parse(json.replaceAll(`{${slot}}`, () => JSON.stringify(text).slice(1, -1))));
}

function expandRows(rows: Row[], slots: Slots): Row[] {
  const isMet = (item: { needs?: string }): boolean => !item.needs || slots[item.needs]?.length > 0;
  const imports = { ...slots, doc: slots.doc.map((path) => path.replaceAll(" ", "\\ ")) };
  return rows.filter(isMet).flatMap((row): Row[] => {
    if (row.text) return [{ ...row, text: stamp(row.text.split("\n").flatMap((l) => expand(l, imports)).join("\n")) }];
    if (!row.json) return expand(row, slots);
    const values = row.json.filter(isMet).flatMap((value) => expand(value, slots));
    return [{ ...row, json: values.map(inherited) }];
  });
}

/** A project's setting replaces the user's own, so it starts from the user's value. */
function inherited(value: JsonValue): JsonValue {
  const home = value.inherit && homeFolder();
  const text = home && textAt(join(home, value.inherit!))?.replace(/("(?:\\.|[^"\\])*")|\/\/.*|\/\*[^]*?\*\//g, "$1");
  const own = value.key.reduce((data: unknown, name) => isRecord(data) ? data[name] : undefined, parseJson(text ?? ""));
  return own ? { ...value, set: [own].flat() } : value;
}

/** Adds a value, and says whether it was new. */
function addValue(data: Json, { path, key: [name, ...rest], set, add }: Added): boolean {
  const now = Object.hasOwn(data, name) ? data[name] : undefined;
  if (rest.length > 0) {
    const inner = now ?? {};
    if (!isRecord(inner) && add === undefined) return false;
    if (!isRecord(inner)) throw new Obstacle(`${path} has a "${name}" that is not an object`);
    data[name] = inner;
    return addValue(inner, { path, key: rest, set, add });
  }
  if (add === undefined) {
    if (now === undefined) data[name] = structuredClone(set);
    return now === undefined;
  }
  const items = typeof now === "string" ? [now] : now ?? [];
  if (!Array.isArray(items)) throw new Obstacle(`${path} has a "${name}" that is not a list`);
  if (items.some((item) => sameJson(item, add))) return false;
  data[name] = [...items, add];
  return true;
}

/** Takes out a value that is still as it was added, and what that leaves empty. */
function removeValue(data: Json, { key: [name, ...rest], set, add }: JsonValue): void {
  const now = Object.hasOwn(data, name) ? data[name] : undefined;
  if (rest.length > 0 && isRecord(now)) removeValue(now, { key: rest, set, add });
  else if (add !== undefined && Array.isArray(now)) data[name] = now.filter((item) => !sameJson(item, add));
  else if (!sameJson(now, set)) return;
  if (sameJson(data[name], set) || /^(\{\}|\[\])$/.test(JSON.stringify(data[name]))) delete data[name];
}

/** Brings a JSON file from holding the manifest's values to holding the `wanted` ones, in its own layout. */
function mergeJson(path: string, now: State, manifest: Manifest, wanted: JsonValue[]): Wire {
  if (now.kind !== "file" && now.kind !== "absent") throw new Obstacle(`${path} is not a regular file`);
  const file = now.kind === "file" ? now : textFile("");
  const data = parseJson(file.text.trim() || "{}");
  if (file.encoding === "latin1") throw new Obstacle(`${path} is in a legacy encoding. Save it as UTF-8`);
  if (!data) throw new Obstacle(`${path} is not a plain JSON object. Remove any comments and trailing commas`);
  const old = manifest.values.filter((value) => value.path === path);
  const original = JSON.stringify(data);
  const isSame = (a: JsonValue) => (b: JsonValue): boolean => sameJson([a.key, a.add], [b.key, b.add]);
  for (const value of old.toReversed()) if (!wanted.some(isSame(value))) removeValue(data, value);
  const values = wanted.map((value) => ({ ...value, path }))
    .flatMap((value) => addValue(data, value) ? [value] : old.filter(isSame(value)));
  if (JSON.stringify(data) === original) return { path, to: now, values };

  // Repeated keys and long numbers do not survive parsing.
  const compact = file.text.replace(/"(?:\\.|[^"\\])*"|\s+/g, (s) => s[0] === '"' ? JSON.stringify(JSON.parse(s)) : "");
  if (compact && compact !== original) throw new Obstacle(`${path} can't be rewritten without loss`);
  if (Object.keys(data).length === 0) return { path, to: ABSENT, values };
  const text = `${JSON.stringify(data, null, file.text.match(/^[ \t]+(?=")/m)?.[0] ?? 2)}\n`;
  return { path, to: { ...file, text: text.replaceAll("\n", eolOf(file.text)) }, values };
}

function isWiring(state: State): boolean {
  if (state.kind === "file") return state.text.includes(WIRING_MARKER) && isUnedited(state.text);
  const ourTargets = /^(\.\.\/)*(\.ai\/|\.agents\.local\.md$|([^/.][^/]*\/|\.\w[^/]*\/)*ai-context\.md$)/i;
  return state.kind === "link" && ourTargets.test(state.target);
}

const trackedObstacle = (path: string): Obstacle =>
  new Obstacle(`${path} is tracked by git, and tracked files stay as they are`);

/** The state for a link or text row. A file of the user's stays, and will do if it has the lines that matter. */
function wiredState(plan: Plan, path: string, { link, text }: Row): State {
  const now = plan.look(path);
  const target = "../".repeat(path.split("/").length - 1) + link;
  if (now.kind === "link" ? now.target === target : now.kind === "file" && now.text === text) return now;
  if (now.kind === "absent" || isWiring(now)) return text ? textFile(text) : { kind: "link", target };
  const imports = text?.match(/^@.*/gm);
  const essentials = imports ?? text?.split("\n").filter((line) => !line.includes("fingerprint:"));
  const missing = essentials?.filter((line) => now.kind !== "file" || !now.text.includes(line));
  if (missing?.length === 0) return now;
  if (plan.isTracked(path)) throw trackedObstacle(path);
  const advice = imports ? `Add these lines to it: ${missing!.join("  ")}` : "Rename it to let ours in";
  throw new Obstacle(`${path} is your own. ${advice}`);
}

function wireAt(plan: Plan, row: Row, wanted: string, before: Manifest): Wire {
  const path = plan.locate(wanted);
  if (path !== wanted && (path.toLowerCase() === wanted.toLowerCase() || /\p{Cc}/u.test(path))) {
    throw new Obstacle(`${path} is in the way of ${wanted}`);
  }
  const now = plan.look(path);
  const wire = row.json
    ? mergeJson(path, now, before, row.json)
    : { path, to: wiredState(plan, path, row), values: [] };
  if (wire.to !== now && plan.isTracked(path)) throw trackedObstacle(path);
  return wire;
}

/** Wires a row at the first of its paths that is free. */
function wireRow(plan: Plan, row: Row, before: Manifest): Wire {
  const [first, ...others] = typeof row.path === "string" ? [row.path] : row.path;
  try {
    return wireAt(plan, row, first, before);
  } catch (error) {
    if (!(error instanceof Obstacle) || others.length === 0) throw error;
    return wireRow(plan, { ...row, path: others }, before);
  }
}

/** Whether the project or a folder above it has one of `names` that is not our wiring or a user-level file. */
function isAtOrAbove(plan: Plan, names: string[], setup: Setup): boolean {
  const counts = (path: string, kind: State["kind"]): boolean =>
    kind === "file" || (kind === "link" && !isWiring(stateAt(path, kind)) && realPath(path) !== undefined);
  const inFolder = (folder: string): boolean =>
    setup.memo(`${names} ${folder}`, () => {
      const own = folder === homeFolder() ? names.filter((name) => !name.includes("/")) : names;
      return own.map((name) => join(folder, name)).some((path) => counts(path, kindAt(path))) ||
        (folder !== "/" && inFolder(dirname(folder)));
    });
  const kindIn = (name: string): State["kind"] =>
    Deno.build.os === "darwin" || plan.kind(dirname(name)) === "link" ? kindAt(plan.absolute(name)) : plan.kind(name);
  return names.some((name) => counts(plan.absolute(name), kindIn(name))) || inFolder(dirname(plan.project.dir));
}

/** A file for agents to load. A link out of the project would hand them a stranger's choice of your files. */
function loadable(plan: Plan, path: string | undefined): string[] {
  if (!path || !plan.has(path)) return [];
  const real = plan.kind(path) === "link" ? plan.attempt(path, "not given to agents", () => plan.follow(path)) : path;
  return real && plan.kind(real) === "file" && !/\p{Cc}/u.test(path) ? [path] : [];
}

function wantedWires(plan: Plan, setup: Setup, agents: string[], before: Manifest): (Wire & { agent: string })[] {
  const [doc, scratchpad] = [loadable(plan, plan.doc), loadable(plan, SCRATCHPAD)];
  const slots = { doc, scratchpad, project_file: [...doc, ...scratchpad] };
  const wires = new Map<string, Wire & { agent: string }>();
  for (const agent of agents) {
    const rows = (): Row[] => expandRows(setup.table.agents[agent].wiring, { ...setup.slots, ...slots });
    for (const row of setup.memo(`${agent} ${scratchpad} ${doc}`, rows)) {
      if (typeof row.path === "string" && wires.has(row.path)) continue;
      plan.attempt(String(row.path), `${agent} is not fully wired`, () => {
        if (row.if_above && !isAtOrAbove(plan, row.if_above, setup)) return;
        if (row.unless_above && isAtOrAbove(plan, row.unless_above, setup)) return;
        const wire = { agent, ...wireRow(plan, row, before) };
        const isOurs = wire.values.length > 0 || before.paths.includes(wire.path) || isWiring(wire.to);
        if (isOurs && !wires.has(wire.path)) wires.set(wire.path, wire);
      });
    }
  }
  return [...wires.values()];
}

/** What is left of a wired file once our part is taken out. */
function unwired(now: State, path: string, manifest: Manifest): State {
  if (manifest.values.some((value) => value.path === path)) return mergeJson(path, now, manifest, []).to;
  return isWiring(now) ? ABSENT : now;
}

/** Whether the plan leaves nothing in a folder. A killed run's temporary file does not count, and goes. */
function isEmptyAfter(plan: Plan, folder: string): boolean {
  plan.discard(`${folder}/${TEMP_FILE}`);
  const listing = folder.startsWith("/") ? list(folder) : plan.list(folder);
  return [...listing.keys()].every((name) => !plan.has(`${folder}/${name}`));
}

/** Takes our part out of a listed file. False if that can't be done now. */
function removeWiring(plan: Plan, listed: string, manifest: Manifest): boolean {
  return plan.attempt(listed, "wiring was not removed", () => {
    const path = plan.locate(listed);
    const to = unwired(plan.look(path), path, manifest);
    if (to.kind === "file" && to.text.includes(WIRING_MARKER)) plan.warn(path, `kept your edits in ${path}`);
    if (to === plan.look(path) || plan.isTracked(path)) return true;
    plan.put(path, to, "unwired");
    for (let folder = dirname(path); folder !== "." && isEmptyAfter(plan, folder); folder = dirname(folder)) {
      plan.put(folder, ABSENT);
    }
    return true;
  }) ?? false;
}

function warnOfVisibleWiring(plan: Plan, paths: string[]): void {
  const file = plan.kind(".gitignore") === "file" ? plan.look(".gitignore") : ABSENT;
  const rules = file.kind === "file" && file.text.includes("!") ? ignoreRules(file.text) : [];
  for (const rule of new Set(paths.map((path) => unignoredBy(rules, path)))) {
    if (rule) plan.warn(".gitignore", `git lists some wiring because .gitignore says ${rule}. Don't commit it`);
  }
}

function planAgents(plan: Plan, setup: Setup): void {
  const agents = plan.linked ? setup.agentsFor(plan) : [];
  const before = readManifest(plan);
  if (agents.length === 0 && before.paths.length === 0) return;
  excludeFile(plan);
  const wires = wantedWires(plan, setup, agents, before);
  const paths = wires.map((wire) => wire.path);
  const isUsersOwn = ({ path, values }: Wire): boolean =>
    values.length > 0 && plan.has(path) && !path.includes(".local.") &&
    (before.visible.includes(path) || !before.paths.includes(path));
  const visible = wires.filter(isUsersOwn).map((wire) => wire.path);
  const values = wires.flatMap((wire) => wire.values);
  const withOld = (old: string[]): Manifest => ({
    agents,
    paths: [...paths, ...old],
    visible: [...visible, ...before.visible.filter((path) => old.includes(path))],
    values: [...values, ...before.values.filter(({ path }) => old.includes(path))],
  });
  const changed = wires.filter((wire) => wire.to !== plan.look(wire.path));
  // While files change, the manifest lists old and new alike, so a killed run leaves nothing unaccounted for.
  if (changed.length > 0) putManifest(plan, withOld(before.paths));
  for (const { agent, path, to, values } of changed) {
    const says = values.flatMap((value) => value.says ?? []).join(" and ");
    plan.put(path, to, `wired ${agent}${says && ` to ${says}`}`);
  }
  const stale = before.paths.filter((path) => !paths.includes(path));
  putManifest(plan, withOld(stale.filter((path) => !removeWiring(plan, path, before))));
  plan.attempt(".gitignore", "git may list some wiring", () => warnOfVisibleWiring(plan, paths));
}

// ── Plan: the whole project, the library, and undo ──────────────────────────────────────────────

const STEPS: [name: string, ifBlocked: string, step: (plan: Plan, setup: Setup, answers: Answers) => void][] = [
  ["link", "link, ignore line and agents skipped", planLink],
  ["ignore", ".ai is not ignored", planIgnore],
  ["docs", "docs skipped", planDocs],
  ["agents", "agents skipped", planAgents],
];

/** Removes the temporary files of a killed run from every folder that the plan has looked into. */
function sweep(plan: Plan): void {
  for (const [folder, listing] of plan.listings) if (listing.has(TEMP_FILE)) plan.discard(join(folder, TEMP_FILE));
}

function planProject(plan: Plan, setup: Setup, answers: Answers): void {
  for (const [name, ifBlocked, step] of STEPS) {
    plan.step = name;
    plan.attempt(".", ifBlocked, () => step(plan, setup, answers));
  }
  sweep(plan);
}

/** The files that the always-on text is joined from. */
function alwaysOnFiles(library: string): string[] {
  const behavior = namesIn(join(library, ".ai/instructions/behavior")).filter((name) => /\.md$/i.test(name));
  return [".ai/ai-root-instructions.md", ...behavior.map((name) => `.ai/instructions/behavior/${name}`)];
}

function planGenerated(plan: Plan, table: AgentTable): void {
  const { dir } = plan.project;
  plan.step = "generate";
  const text = alwaysOnFiles(dir).map((path) => {
    const file = libraryFile(join(dir, path));
    if (/^<{7} /m.test(file.text) && askGit(dir, ["ls-files", "--unmerged", "--", path])) {
      throw new Failure(`${join(dir, path)} has a merge conflict. Resolve it and \`git add\` it, then run again.`);
    }
    if (file.encoding === "latin1") plan.warn(path, `${path} was read as Latin-1. Save it as UTF-8`);
    return withLf(file.text).replace(FRONT_MATTER, "").trim();
  }).join("\n\n");
  // One line of TOML for each line of text, so that git's union merge of two versions is valid TOML too.
  const toml = text.replace(/["\\]/g, "\\$&").replace(/[^\P{Cc}\n]|\ufeff/gu, unicodeEscape);
  for (const [path, template] of Object.entries(table.generated)) {
    const fresh = stamp(template.replace(/\{(text|toml)\}/, (_, slot) => slot === "toml" ? toml : text));
    const now = plan.look(plan.locate(path));
    if (now.kind === "file" && withLf(now.text) === fresh) continue;
    // Someone may have written to it through a project's link, as to CLAUDE.local.md. A merge leaves two stamps.
    const edited = now.kind === "file" && !isUnedited(now.text) && kindAt(plan.project.gitDir) === "folder";
    const copy = edited && saveCopy(plan, path, now);
    const merged = edited && now.text.split("fingerprint:").length > 2;
    plan.put(path, textFile(fresh), `rebuilt ${path}${copy && !merged ? `, saving the old text in ${copy}` : ""}`);
  }
  sweep(plan);
}

/** For each path that was changed: its state before, and fingerprints of the states that we gave it. */
type Entry = { before: State; wrote: string[] };
type Receipt = { version: number; paths: Record<string, Entry> };

const receiptPath = ({ gitDir }: Project): string => `${gitDir}/${NAME}/receipt.json`;
const stateId = (state: State): string => fingerprint(JSON.stringify(state));

/** The receipt's names for the two paths that it records outside the project's own files. */
function gitPaths(project: Project): Map<string, string> {
  return new Map([[".git/info", `${project.commonDir}/info`], [".git/info/exclude", excludePath(project)]]);
}

function readReceipt(project: Project): Receipt | undefined {
  // It holds the old text of several files, so it may be over the limit for one.
  const info = ifPresent(() => Deno.lstatSync(receiptPath(project)));
  const readable = info?.isFile && info.size < 16 * MAX_FILE_BYTES;
  const data = readable ? parseJson(decode(Deno.readFileSync(receiptPath(project))).text) : undefined;
  if (Number(data?.version) > 1) throw new Obstacle(`${receiptPath(project)} was written by a newer ${NAME}`);
  const isEntry = (entry: unknown): boolean => isRecord(entry) && isRecord(entry.before) && Array.isArray(entry.wrote);
  return isRecord(data?.paths) && Object.values(data.paths).every(isEntry) ? data as Receipt : undefined;
}

/** What a path should hold without us: its old state, or, if the user has edited it, their part. */
function withoutUs(plan: Plan, path: string, now: State, { before, wrote }: Entry, wired: Manifest): State {
  if (path === excludePath(plan.project) && now.kind === "file") {
    // Other worktrees write here too, so the old state may be out of date.
    const text = withoutBlocks(now.text, plan.project, ["ignore", "wiring"]);
    return text === "" && !(before.kind === "file" && before.text === "") ? ABSENT : { ...now, text };
  }
  if (wrote.includes(stateId(now))) return before;
  // CRLF or a BOM from a checkout is no edit.
  if (now.kind === "file" && before.kind === "absent" && wrote.includes(stateId(textFile(withLf(now.text))))) {
    return before;
  }
  if (now.kind !== "file" || sameJson(now, before)) return now;
  if (path !== ".gitignore") {
    return plan.attempt(path, "wiring was not removed", () => unwired(now, path, wired)) ?? now;
  }
  const ours = [...now.text.matchAll(/(?<=^|\n)\/?\.ai(\r?\n|$)/g)].at(-1);
  return ours ? { ...now, text: now.text.slice(0, ours.index) + now.text.slice(ours.index + ours[0].length) } : now;
}

/** Without a receipt, only what is plainly ours goes. The ignore line may have been there before. */
function planUndoBySight(plan: Plan, ai: string, config: Config, wired: Manifest): void {
  for (const path of wired.paths) removeWiring(plan, path, wired);
  for (const kind of ["wiring", "ignore"]) putBlock(plan, kind, []);
  if (plan.kind(".ai") !== "link" || !sameJson(plan.look(".ai"), { kind: "link", target: ai })) return;
  plan.put(".ai", ABSENT, "removed .ai");
  plan.warn(".gitignore", "no undo receipt here: delete the .ai line from .gitignore if you don't want it");
  const folder = docsFolder(plan, config);
  for (const path of folder ? DOCS.map((name) => plan.locate(`${folder}/${name}`)) : []) {
    const file = plan.look(path);
    const unfilled = file.kind === "file" && readDoc(file.text).status === "unfilled";
    if (unfilled && !plan.isTracked(path)) plan.put(path, ABSENT, `removed ${path}`);
  }
}

function undoPath(plan: Plan, name: string, entry: Entry, wired: Manifest): void {
  const path = gitPaths(plan.project).get(name) ?? plan.locate(name);
  const now = plan.look(path);
  const to = withoutUs(plan, path, now, entry, wired);
  const quiet = path.startsWith("/") || now.kind === "folder";
  if (now.kind === "folder" && !isEmptyAfter(plan, path)) return;
  const message = wired.paths.includes(path) ? "unwired" : `${to.kind === "absent" ? "removed" : "restored"} ${path}`;
  const committed = !quiet && to.kind === "absent" && now.kind === "file" && plan.isTracked(path);
  plan.put(path, to, quiet ? "" : committed ? `${message}, which git tracks: \`git restore\` brings it back` : message);
  if (!quiet && to.kind !== "absent" && !sameJson(to, entry.before)) plan.warn(path, `kept your edits in ${path}`);
}

function planUndoByReceipt(plan: Plan, { paths }: Receipt, wired: Manifest): void {
  // Children go before their folders, and info/exclude goes last: it hides the rest until then.
  const inGit = (name: string): number => Number(name.startsWith(".git/"));
  for (const name of Object.keys(paths).sort().reverse().sort((a, b) => inGit(a) - inGit(b))) {
    plan.attempt(name, `kept ${name}`, () => undoPath(plan, name, paths[name], wired));
  }
  plan.discard(receiptPath(plan.project));
}

function planUndo(plan: Plan, ai: string, config: Config): void {
  const { project } = plan;
  plan.step = "undo";
  plan.attempt(".", "not undone", () => {
    const receipt = readReceipt(project);
    plan.discard(`${project.commonDir}/info/${TEMP_FILE}`);
    plan.discard(VERSION_FILE); // The project may once have been a dev root.
    if (receipt) planUndoByReceipt(plan, receipt, readManifest(plan));
    else planUndoBySight(plan, ai, config, readManifest(plan));
    const folder = dirname(receiptPath(project));
    if (plan.kind(folder) === "folder" && isEmptyAfter(plan, folder)) plan.put(folder, ABSENT);
    sweep(plan);
  });
}

// ── Carry out ───────────────────────────────────────────────────────────────────────────────────

/** Makes one change, atomically. The caller holds the lock that guards the folder's temporary file. */
function write(path: string, to: State, newMode?: number): void {
  const temp = `${dirname(path)}/${TEMP_FILE}`;
  const removeTemp = (): unknown => ifPresent(() => Deno.removeSync(temp));
  try {
    if (to.kind === "absent") return void ifPresent(() => Deno.removeSync(path));
    if (to.kind === "folder") return Deno.mkdirSync(path, { recursive: true });
    const old = ifPresent(() => Deno.lstatSync(path));
    if (to.kind === "link" && !old) return Deno.symlinkSync(to.target, path);
    if (kindAt(temp) !== "absent") removeTemp();
    using _cleanup = { [Symbol.dispose]: removeTemp };
    const mode = old?.isFile ? old.mode! & 0o7777 : newMode;
    if (to.kind === "link") Deno.symlinkSync(to.target, temp);
    if (to.kind === "file") Deno.writeFileSync(temp, encode(to), { createNew: true, mode });
    if (to.kind === "file" && old?.uid && Deno.lstatSync(temp).uid === 0) Deno.chownSync(temp, old.uid, old.gid);
    Deno.renameSync(temp, path);
  } catch (error) {
    if (!isOsError(error)) throw error;
    const noLinks = to.kind === "link" && /os error (1|38|45|95)\)/.test(error.message);
    const advice = ". This file system refuses symlinks: on WSL, keep the dev root under ~ and not under /mnt/c";
    throw new Failure(`could not write ${path}: ${causeOf(error)}${noLinks ? advice : ""}`);
  }
}

/** Records how to take the plan back, ahead of the first write. */
function writeReceipt(plan: Plan): void {
  const { project } = plan;
  const receipt = readReceipt(project) ?? { version: 1, paths: {} };
  const onDisk = new Plan(project);
  const gitNames = new Map([...gitPaths(project)].map(([name, path]) => [path, name]));
  for (const [path, changes] of Map.groupBy(plan.changes.filter((change) => change.to), (change) => change.path)) {
    const name = gitNames.get(path) ?? path;
    if (name.startsWith("/") || basename(name) === TEMP_FILE) continue;
    const from = changes[0].from!;
    const entry = Object.hasOwn(receipt.paths, name) ? receipt.paths[name] : undefined;
    const before = entry ? withoutUs(onDisk, path, from, entry, readManifest(onDisk)) : from;
    receipt.paths[name] = { before, wrote: [from, ...changes.map((change) => change.to!)].map(stateId) };
  }
  const folder = dirname(receiptPath(project));
  if (!["folder", "absent"].includes(kindAt(folder))) throw new Obstacle(`${folder} is not a folder`);
  write(folder, { kind: "folder" });
  write(receiptPath(project), textFile(`${JSON.stringify(receipt)}\n`), 0o600); // Settings can hold secrets.
}

/** Writes the plan. After a failed write, `error` says why and `changes` ends with the last one made. */
function carryOut(plan: Plan, undoable: boolean): { changes: Change[]; error?: string } {
  try {
    if (undoable && plan.changes.some((change) => change.to)) writeReceipt(plan);
  } catch (error) {
    if (!(error instanceof Failure || error instanceof Obstacle || isOsError(error))) throw error;
    plan.changes.push({ step: "undo", path: ".", message: `no undo receipt was kept: ${error.message}` });
  }
  for (const [done, { path, to }] of plan.changes.entries()) {
    try {
      if (to) write(plan.absolute(path), to);
    } catch (error) {
      if (!(error instanceof Failure)) throw error;
      return { changes: plan.changes.slice(0, done), error: error.message };
    }
  }
  return { changes: plan.changes };
}

/** Plans a project and, where that finds work, plans again under its lock and carries that out. */
function settle(project: Project, fill: (plan: Plan) => void, mode: { writes: boolean; undoable: boolean }): Outcome {
  let plan = new Plan(project, project.listing);
  project.listing = undefined;
  fill(plan);
  // Another run may be at work, so a warning from an undo is only believed under the lock too.
  const isSettled = plan.changes.every((change) => !change.to && mode.undoable);
  if (!mode.writes || isSettled) return outcomeOf(plan, plan);
  using _lock = lock(project.commonDir);
  fill(plan = new Plan(project));
  return outcomeOf(plan, carryOut(plan, mode.undoable));
}

function generate(library: string, table: AgentTable, writes: boolean): Outcome {
  const project = { path: library, dir: library, gitDir: join(library, ".git"), commonDir: library };
  const outcome = settle(project, (plan) => planGenerated(plan, table), { writes, undoable: false });
  // Rebuilt files would stop a plain `git pull`. With these settings and .gitattributes, it merges them.
  if (writes && outcome.changes.length > 0 && kindAt(project.gitDir) !== "absent") {
    for (const setting of ["merge.autoStash true", "rebase.autoStash true", "pull.rebase false"]) {
      const [key, value] = setting.split(" ");
      if (askGit(library, ["config", key]) === undefined) askGit(library, ["config", key, value]);
    }
  }
  return outcome;
}

// ── Report ──────────────────────────────────────────────────────────────────────────────────────

type Action = { step: string; action: "create" | "update" | "remove"; path: string; message: string };
type Outcome = { path: string; changes: Action[]; warnings: string[]; hasDocs: boolean; error?: string };
type Summary = Record<
  "found" | "changed" | "linked" | "templated" | "refreshed" | "wired" | "withoutDocs" | "failed",
  number
>;

const COLOURS = { bold: 1, dim: 2, red: 31, green: 32, yellow: 33 };

function outcomeOf({ project, doc }: Plan, { changes, error }: { changes: Change[]; error?: string }): Outcome {
  const actions = changes.filter((change) => change.to).map(({ step, path, message, from, to }): Action => ({
    step,
    action: to!.kind === "absent" ? "remove" : from!.kind === "absent" ? "create" : "update",
    path: path.startsWith("/") ? relative(project.dir, path) : path,
    message,
  }));
  const warnings = changes.filter((change) => !change.to).map((change) => change.message);
  return { path: project.path, changes: actions, warnings, hasDocs: doc !== undefined, error };
}

const unicodeEscape = (character: string): string => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;
const printable = (text: string): string => text.replace(/[\p{Cc}\p{Bidi_Control}\u2028\u2029]/gu, unicodeEscape);

function paint(colour: keyof typeof COLOURS, text: string): string {
  return Deno.noColor || !Deno.stdout.isTerminal() ? text : `\x1b[${COLOURS[colour]}m${text}\x1b[0m`;
}

/** A reader that has gone away, as `head` does, must not stop the work half done. */
function send(stream: typeof Deno.stdout, text: string): void {
  for (let bytes = new TextEncoder().encode(text); bytes.length > 0;) {
    try {
      bytes = bytes.subarray(stream.writeSync(bytes));
    } catch (error) {
      if (error instanceof Deno.errors.BrokenPipe) return;
      if (!(error instanceof Deno.errors.WouldBlock)) throw error;
    }
  }
}

const print = (...lines: string[]): void => send(Deno.stdout, lines.map((line) => `${line}\n`).join(""));
const printJson = (data: unknown): void =>
  print(JSON.stringify(data, null, 2).replace(/[\u007f-\u009f]|\p{Bidi_Control}/gu, unicodeEscape));
const warningLine = (text: string): string => `  ${paint("yellow", "⚠")}  ${printable(text)}`;

function printError(message: string): void {
  send(Deno.stderr, `${NAME}: ${withoutCredentials(message).split("\n").map(printable).join("\n")}\n`);
}

/** Shortens a/x, a/y to a/{x,y}. */
function pathList(paths: string[]): string {
  const braced = (folder: string, inside: string[]): string => `${folder}/{${inside.map((path) => basename(path))}}`;
  return [...Map.groupBy(paths, (path) => dirname(path))]
    .flatMap(([folder, inside]) => inside.length > 1 && folder !== "." ? [braced(folder, inside)] : inside).join(", ");
}

function renderOpening(root: string, { path, cloned, news = [], warnings }: Library, options: Options): string[] {
  const lines = [`Dev root  ${root}`];
  if (cloned) lines.push(`${options.writes ? "Cloned" : "Would clone"} the library to ${path}`);
  else if (news.length > 0) lines.push("New in the library:", ...news.map((line) => `  ${line}`));
  else if (options.update) lines.push("The library is already up to date");
  return [...lines.map(printable), ...warnings.map(warningLine)];
}

function renderOutcome({ path, changes, warnings, error }: Outcome, writes: boolean): string[] {
  const said = changes.filter((change) => change.message);
  const lines = [...Map.groupBy(said, (change) => change.message)].map(([message, group]) =>
    /^(un)?wired/.test(message) ? `${message}: ${pathList(group.map((change) => change.path))}` : message
  );
  if (lines.length === 0 && changes.length > 0) lines.push(`tidied ${pathList(changes.map((change) => change.path))}`);
  const conditional = (line: string): string =>
    line.startsWith(".ai ") ? `.ai would be ${line.slice(4)}` : `would have ${line}`;
  const body = [
    ...lines.map((line) => `  ${paint("green", writes ? "✓" : "○")}  ${printable(writes ? line : conditional(line))}`),
    ...warnings.map(warningLine),
    ...error ? [`  ${paint("red", "✗")}  ${printable(error)}`] : [],
  ];
  return body.length > 0 ? ["", paint("bold", `▸ ${printable(path)}`), ...body] : [];
}

function summarize(found: number, outcomes: Outcome[]): Summary {
  const count = (test: (outcome: Outcome) => unknown): number => outcomes.filter(test).length;
  const did = (step: string, action?: string): number =>
    count((o) => o.changes.some((c) => c.step === step && c.message && (action ?? c.action) === c.action));
  return {
    found,
    changed: count((outcome) => outcome.changes.length),
    linked: did("link"),
    templated: did("docs", "create"),
    refreshed: did("docs", "update"),
    wired: count((outcome) => outcome.changes.some((change) => change.message.startsWith("wired"))),
    withoutDocs: count((outcome) => !outcome.hasDocs),
    failed: count((outcome) => outcome.error),
  };
}

function renderSummary(summary: Summary, options: Options): string {
  const { found, changed, linked, templated, refreshed, wired, withoutDocs, failed } = summary;
  if (found === 0) return "Projects  none found under the dev root";
  const counts = options.undo
    ? `${changed} restored`
    : `${linked} linked, ${templated} templated, ${refreshed} refreshed, ${wired} wired, ${withoutDocs} without docs`;
  return `Projects  ${found} found, ${counts}, ${failed} failed`;
}

/** Shows a counter on a terminal once a run has gone on for a moment. Without a text, clears it. */
function progressLine(): (text?: string) => void {
  let next = Deno.stderr.isTerminal() ? performance.now() + 400 : Infinity;
  let shown = false;
  return (text) => {
    if (text ? performance.now() < next : !shown) return;
    send(Deno.stderr, `\r\x1b[K${text ?? ""}`);
    shown = text !== undefined;
    if (shown) next = performance.now() + 100;
  };
}

type Ask = (question: string) => string;

/** A way to ask the user, if there is a terminal. `reopen` is for a script that came in on stdin. */
function terminal(reopen: boolean): Ask | undefined {
  let input: { readSync(buffer: Uint8Array): number | null } = Deno.stdin;
  try {
    if (reopen) input = Deno.openSync("/dev/tty");
    else if (!Deno.stdin.isTerminal()) return undefined;
  } catch (error) {
    if (isOsError(error)) return undefined;
    throw error;
  }
  return (question) => {
    send(Deno.stderr.isTerminal() || !Deno.stdout.isTerminal() ? Deno.stderr : Deno.stdout, `${printable(question)} `);
    const line = new Uint8Array(4096); // A terminal hands over one line at a time, and none longer.
    return new TextDecoder().decode(line.subarray(0, input.readSync(line) ?? 0)).trim();
  };
}

function interview(project: Project, setup: Setup, options: Options, ask: Ask | undefined): Answers {
  if (!ask || (options.yes && !options.describe)) return { createDocs: options.yes };
  const trial = new Plan(project);
  trial.attempt(".", "", () => planDocs(trial, setup, { createDocs: true }));
  const created = trial.changes.filter(({ from, path }) => from?.kind === "absent" && !path.startsWith("/"));
  const folder = created.findLast((change) => change.to!.kind === "folder")?.path;
  const createDocs = !folder || options.yes ||
    /^y(es)?$/i.test(ask(`${project.path} has no docs folder. Create ${folder}/? [y/N]`));
  if (!options.describe || !createDocs || created.length === 0) return { createDocs: !!folder && createDocs };
  return { createDocs, description: markdownText(ask(`Describe ${project.path} in one line (Enter skips):`)) };
}

// ── Run ─────────────────────────────────────────────────────────────────────────────────────────

type Filler = (project: Project, ask: Ask | undefined) => (plan: Plan) => void;

function runProjects(projects: Project[], options: Options, ask: Ask | undefined, fillFor: Filler): Outcome[] {
  const outcomes: Outcome[] = [];
  const progress = progressLine();
  const askOnClearLine = ask && ((question: string): string => (progress(), ask(question)));
  for (const project of projects) {
    const outcome = settle(project, fillFor(project, askOnClearLine), {
      writes: options.writes,
      undoable: !options.undo,
    });
    outcomes.push(outcome);
    const lines = options.json ? [] : renderOutcome(outcome, options.writes);
    if (lines.length > 0) progress();
    print(...lines);
    if (outcome.error && !options["keep-going"]) break;
    progress(`${outcomes.length} of ${projects.length} projects`);
  }
  progress();
  return outcomes;
}

/** Rewrites the version file, or for an undo removes it. Returns the commit of the run before. */
function recordVersion(root: string, guard: string, commit: string, mode: "write" | "remove" | "keep"): string | null {
  using _lock = lock(guard);
  const path = join(root, VERSION_FILE);
  const info = ifPresent(() => Deno.lstatSync(path));
  const previous = info?.isFile && info.size < 4096 ? textAt(path)?.match(/^commit: (\w+)/m)?.[1] : undefined;
  const text = `time: ${new Date().toISOString().replace(/\.\d+/, "")}\ncommit: ${commit}\n`;
  if (mode === "remove") write(join(root, TEMP_FILE), ABSENT);
  if (mode !== "keep") write(path, mode === "remove" ? ABSENT : textFile(text));
  return previous ?? null;
}

function apply(root: string, library: Library, options: Options, ask: Ask | undefined): number {
  const say = options.json ? (): void => {} : print;
  const { path, source, cloned, news = [], warnings } = library;
  const config = readConfig(source, warnings);
  const setup = options.undo ? undefined : readSetup(library, config, options.agents);
  const projects = options.update ? [] : findProjects(root, config, warnings);
  if (options.describe && options.writes && !ask) warnings.push("--describe needs a terminal; nothing was asked");
  const rebuilt = setup && generate(source, setup.table, options.writes);
  if (rebuilt?.error) throw new Failure(rebuilt.error);
  warnings.push(...rebuilt?.warnings.splice(0) ?? []);
  say(...renderOpening(root, library, options), ...rebuilt ? renderOutcome(rebuilt, options.writes) : []);

  const outcomes = runProjects(projects, options, options.writes ? ask : undefined, (project, ask) => {
    if (!setup) return (plan) => planUndo(plan, join(path, ".ai"), config);
    const answers = interview(project, setup, options, ask);
    return (plan) => planProject(plan, setup, answers);
  });
  const summary = summarize(projects.length, outcomes);
  const stopped = summary.failed > 0 && !options["keep-going"];
  const commit = commitOf(source);
  const guard = projects[0]?.dir === root ? projects[0].commonDir : root;
  const mode = !options.writes || options.update || stopped ? "keep" : options.undo ? "remove" : "write";
  const previous = recordVersion(root, guard, commit, mode);
  const about = { path, previous, commit, cloned, news, changes: rebuilt?.changes ?? [] };
  const drift = summary.changed > 0 || cloned || about.changes.length > 0;
  const ok = summary.failed === 0 && !(options.check && drift);

  say("", `Library   ${commit} (${previous === commit ? "as on the last run" : `previous: ${previous ?? "none"}`})`);
  if (!options.update) say(renderSummary(summary, options));
  if (!options.writes) {
    say(`Dry run   nothing was written or pulled; ${drift ? "the above would change" : "nothing needs to change"}`);
  }
  if (options.json) {
    printJson({ ok, dryRun: !options.writes, root, library: about, warnings, projects: outcomes, summary });
  }
  if (stopped) printError(`${outcomes.at(-1)!.error}.\nMend that and run again, or pass --keep-going to go past it.`);
  return ok ? 0 : 1;
}

/** What the tools get from this module. They import only its types. */
function host() {
  return {
    ...{ Failure, Obstacle, Plan, VERSION, SCRATCHPAD, DOC_MARKER, MAX_FILE_BYTES },
    ...{ decode, encode, textFile, withLf, eolOf, isRecord, parseJson, markdownText, globMatches },
    ...{ ifPresent, isOsError, kindAt, realPath, list, spelling, stateAt, textAt, lock, askGit },
    ...{ parseFlags, usageError, userFolder, homeFolder, devRoot, ownCheckout, isCheckout, findLibrary, linkedLibrary },
    ...{ readYaml, configValue, readConfig, readAgentTable, readSetup, alwaysOnFiles, generate },
    ...{ gitFolders, findProjects, docsFolder, readDoc, readManifest, planProject, planAgents },
    ...{ saveCopy, excludePath, excludeFile, withLine, ignoreRules, ruleMatches, carryOut, sweep },
    ...{ print, printJson, printError, printable, paint, renderOutcome, terminal },
  };
}
export type Host = ReturnType<typeof host>;

async function runTool(name: string, args: string[]): Promise<number> {
  const url = new URL(`tools/${name}.ts`, import.meta.url);
  if (url.protocol === "file:" && !ifPresent(() => Deno.statSync(url))) {
    throw new Failure(`${name} needs the tools/ folder beside apply.ts. Run it from a checkout or the binary.`, 2);
  }
  const tool: { HELP: string; run(args: string[], host: Host): number | Promise<number> } = await import(url.href);
  if (!args.includes("--help") && !args.includes("-h")) return tool.run(args, host());
  print(tool.HELP);
  return 0;
}

async function main(args: string[]): Promise<number> {
  if (TOOLS.includes(args[0])) return runTool(args[0], args.slice(1));
  const options = args.includes("--help") || args.includes("-h") ? undefined : parseOptions(args);
  if (!options || options.version) {
    print(options ? `${NAME} ${VERSION}` : HELP);
    return 0;
  }
  const root = devRoot(options.root);
  const handed: { library: Library; piped: boolean } | null = JSON.parse(Deno.env.get(HANDOVER) ?? "null");
  if (handed) return apply(root, handed.library, options, terminal(handed.piped));
  using cleanup = new DisposableStack();
  const library = findOrClone(root, options, cleanup);
  const isOwn = library.source === ownCheckout();
  if (options.writes && !options.undo && !library.cloned && (options.update || !isOwn)) pull(library, options);
  const runsHere = Deno.build.standalone || (isOwn && !library.news?.length) || !isLibrary(library.source);
  return runsHere ? apply(root, library, options, terminal(false)) : await handOver(library, root, args);
}

if (import.meta.main) {
  try {
    Deno.exit(await main(Deno.args));
  } catch (error) {
    if (!(error instanceof Failure || error instanceof Obstacle || isOsError(error))) throw error;
    if (Deno.args.includes("--json")) printJson({ ok: false, error: withoutCredentials(error.message) });
    printError(error.message);
    Deno.exit(error instanceof Failure ? error.status : 1);
  }
}
