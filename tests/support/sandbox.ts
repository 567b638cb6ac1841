// A scratch machine for each test: its own HOME, PATH, dev root and copy of the library.

import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, dirname, join } from "node:path";
import { writeTree } from "./files.ts";
import { WarmProcess } from "./warm.ts";

export const CHECKOUT = join(import.meta.dirname, "../..");
const SHIPPED = [
  ...[".ai", ".ai-superpower", ".gitattributes", ".gitignore", "apply.ts"],
  ...[".claude-plugin", "deno.json", "deno.lock", "lib", "scripts", "steps", "templates", "tools"],
];

const text = (bytes) => new TextDecoder().decode(bytes);
export const DENO_DIR =
  JSON.parse(text(new Deno.Command(Deno.execPath(), { args: ["info", "--json"] }).outputSync().stdout)).denoDir;

export function which(command) {
  return Deno.env.get("PATH").split(delimiter).map((folder) => join(folder, command)).find(existsSync);
}

export function gitIsAtLeast(major, minor) {
  const answer = text(new Deno.Command(which("git"), { args: ["--version"] }).outputSync().stdout);
  const [ownMajor, ownMinor] = answer.match(/\d+/g).map(Number);
  return ownMajor > major || (ownMajor === major && ownMinor >= minor);
}

export const quote = (word) => `'${word.replaceAll("'", `'\\''`)}'`;

/** What Deno needs to reach npm from this machine. */
const NETWORK_ENV = Object.fromEntries(
  Object.entries(Deno.env.toObject()).filter(([name]) =>
    /^(NODE_EXTRA_CA_CERTS|DENO_CERT|DENO_TLS_CA_STORE|NPM_CONFIG_REGISTRY|(HTTPS|NO)_PROXY|DENORT_BIN)$/i.test(name)
  ),
);

/**
 * The first free one of a row of numbered folders. Deno keeps compiled code by its path, so a library at a path that
 * an earlier test used starts several times faster.
 */
function claimFolder() {
  const temp = Deno.realPathSync(tmpdir());
  for (let number = 0;; number++) {
    const folder = join(temp, `ai-superpower-test-${number}`);
    try {
      Deno.mkdirSync(folder, { mode: 0o700 });
      return folder;
    } catch (error) {
      if (!(error instanceof Deno.errors.AlreadyExists)) throw error;
    }
  }
}

/** The folders that this test file has claimed and no sandbox is using, each with its process if it has one. */
const idlePlaces = [];

addEventListener("unload", () => {
  for (const { dir, warm } of idlePlaces) {
    warm?.stop();
    Deno.removeSync(dir, { recursive: true });
  }
});

/** The paths of the files at or below `name` in the checkout. */
function filesAt(name) {
  if (!Deno.statSync(join(CHECKOUT, name)).isDirectory) return [name];
  return [...Deno.readDirSync(join(CHECKOUT, name))].flatMap((entry) => filesAt(join(name, entry.name)));
}

const SHIPPED_FILES = SHIPPED.flatMap(filesAt);
/** What a process reads only once. */
const CODE = SHIPPED_FILES.filter((path) => /^(apply\.ts|deno\.|(lib|steps|tools|templates)\/)/.test(path));

/** Changes when the code in a library does. */
function stampOf(library) {
  try {
    return CODE.map((path) => Deno.lstatSync(`${library}/${path}`)).map(({ size, mtime }) => `${size} ${+mtime}`)
      .join();
  } catch {
    return undefined;
  }
}

function withoutStackTrace(result) {
  assert.doesNotMatch(result.err, /Uncaught|\n\s+at /, "a stack trace reached the user");
  return result;
}

export class Sandbox {
  place = idlePlaces.pop() ?? { dir: claimFolder() };
  dir = this.place.dir;
  home = join(this.dir, "home");
  bin = join(this.dir, "bin");
  root = join(this.dir, "dev");
  library = join(this.dir, "library");
  env = {
    ...NETWORK_ENV,
    HOME: this.home,
    PATH: this.bin,
    TMPDIR: join(this.dir, "tmp"),
    DENO_DIR,
    DENO_NO_UPDATE_CHECK: "1",
    GIT_CONFIG_NOSYSTEM: "1",
    // After a commit, merge or fetch, git may go on working in the background while a test looks at the files.
    GIT_CONFIG_COUNT: "2",
    GIT_CONFIG_KEY_0: "maintenance.auto",
    GIT_CONFIG_VALUE_0: "false",
    GIT_CONFIG_KEY_1: "gc.auto",
    GIT_CONFIG_VALUE_1: "0",
  };

  /** The library has no config.yaml, so the tests see the defaults whatever a fork has set. */
  constructor() {
    for (const folder of [this.home, this.bin, this.root, this.library, this.env.TMPDIR]) Deno.mkdirSync(folder);
    Deno.symlinkSync(which("git"), join(this.bin, "git"));
    this.ship();
  }

  /** Copies today's product into the library. */
  ship() {
    for (const folder of new Set(SHIPPED_FILES.map((path) => dirname(path)))) {
      Deno.mkdirSync(join(this.library, folder), { recursive: true });
    }
    for (const path of SHIPPED_FILES) Deno.copyFileSync(`${CHECKOUT}/${path}`, `${this.library}/${path}`);
    this.shipped = stampOf(this.library);
  }

  [Symbol.dispose]() {
    new Deno.Command("chmod", { args: ["-R", "u+rwx", this.dir] }).outputSync();
    for (const { name } of [...Deno.readDirSync(this.dir)]) Deno.removeSync(join(this.dir, name), { recursive: true });
    Deno.chownSync(this.dir, Deno.uid(), Deno.gid()); // A test may have given it to another user.
    idlePlaces.push(this.place);
  }

  /** Puts real commands on this machine's PATH. */
  install(...commands) {
    for (const name of commands) {
      Deno.symlinkSync(name === "deno" ? Deno.execPath() : which(name), join(this.bin, name));
    }
  }

  /** Runs git as a user with a name. The product's own git has none, as on a new machine. */
  git(folder, ...args) {
    return this.gitWith({}, folder, ...args);
  }

  gitWith(env, folder, ...args) {
    const settings = [
      "user.name=Test",
      "user.email=test@example.com",
      "init.defaultBranch=main",
      "protocol.file.allow=always",
    ];
    const result = new Deno.Command(which("git"), {
      args: [...settings.flatMap((setting) => ["-c", setting]), ...args],
      cwd: folder,
      clearEnv: true,
      // The library's hooks look for Deno.
      env: { ...this.env, PATH: dirname(Deno.execPath()) + delimiter + Deno.env.get("PATH"), ...env },
    }).outputSync();
    assert.ok(result.success, `git ${args.join(" ")}: ${text(result.stderr)}`);
    return text(result.stdout).trimEnd();
  }

  commit(folder, files = {}, message = "Change files") {
    writeTree(folder, files);
    this.git(folder, "add", "-A");
    this.git(folder, "commit", "-q", "--allow-empty", "-m", message);
  }

  /** A git repo under the dev root with `files` committed. */
  repo(path, files = {}) {
    const folder = join(this.root, path);
    Deno.mkdirSync(folder, { recursive: true });
    this.git(folder, "init", "-q", "--template=");
    writeTree(folder, { ".git/info/exclude": "# mine\n" });
    this.commit(folder, files);
    return folder;
  }

  /** Makes the library a git repo that others can clone. */
  publish() {
    this.git(this.library, "init", "-q");
    this.commit(this.library, {}, "First release");
    return this.library;
  }

  /** What `git status` lists, as paths. */
  status(folder) {
    return this.git(folder, "status", "--porcelain", "-uall", "-z").split("\0").filter(Boolean).map((l) => l.slice(3));
  }

  spawn([command, ...args], { cwd = this.dir, env = {}, ...more } = {}) {
    const stdio = { stdin: "piped", stdout: "piped", stderr: "piped" };
    return new Deno.Command(command, { args, cwd, clearEnv: true, env: { ...this.env, ...env }, ...stdio, ...more })
      .spawn();
  }

  async exec(command, { input = "", ...options } = {}) {
    const child = this.spawn(command, options);
    const bytes = typeof input === "string" ? new TextEncoder().encode(input) : input;
    const feeding = new Blob([bytes]).stream().pipeTo(child.stdin).catch((error) => error); // It may not read it all.
    const { code, signal, stdout, stderr } = await child.output();
    await feeding;
    return withoutStackTrace({ code, signal, out: text(stdout), err: text(stderr) });
  }

  /** The command line that runs the library's script. */
  command(args, denoFlags = []) {
    return [Deno.execPath(), "run", "-q", "-A", ...denoFlags, join(this.library, "apply.ts"), ...args];
  }

  /**
   * Runs the library's script, in the test file's long-lived process where that is the same. A process of its own is
   * for changed code, a run beside another, and any option of `Deno.Command`.
   */
  async run(args, options = {}) {
    const { cwd = this.dir, env = {}, input = "", ...more } = options;
    const { place } = this;
    const isAsShipped = this.library === join(this.dir, "library") && stampOf(this.library) === this.shipped;
    if (!isAsShipped || place.warm?.isBusy || Object.keys(more).length > 0) {
      return await this.exec(this.command(args), options);
    }
    if (!place.warm || place.warm.isDead) place.warm = new WarmProcess(this.library, this.env);
    return withoutStackTrace(await place.warm.run(args, { cwd, env: { ...this.env, ...env }, input }));
  }

  /** A run on the dev root, whatever its exit status. */
  tryApply(...args) {
    return this.run(["--root", this.root, ...args]);
  }

  async apply(...args) {
    return succeeded(await this.tryApply(...args));
  }

  async applyJson(...args) {
    return JSON.parse((await this.apply("--json", ...args)).out);
  }

  /** Runs a shell command on a pseudo-terminal, typing each answer once its question has appeared. */
  async onTerminal(shellCommand, answers = [], options = {}) {
    const script = Deno.build.os === "darwin"
      ? [which("script"), "-q", "/dev/null", "/bin/sh", "-c", shellCommand]
      : [which("script"), "-qec", shellCommand, "/dev/null"];
    const child = this.spawn(script, { ...options, stderr: "null", env: { SHELL: "/bin/sh", ...options.env } });
    const stuck = setTimeout(() => child.kill("SIGKILL"), 120_000);
    const keyboard = child.stdin.getWriter();
    let out = "", seen = 0;
    for await (const chunk of child.stdout.pipeThrough(new TextDecoderStream())) {
      out += chunk;
      if (!answers.length || !out.slice(seen).includes(answers[0][0])) continue;
      seen = out.length;
      await keyboard.write(new TextEncoder().encode(answers.shift()[1]));
    }
    const { code } = await child.status;
    clearTimeout(stuck);
    await keyboard.close();
    assert.deepEqual(answers, [], `not asked:\n${out}`);
    return { code, out };
  }

  /** Nested repos, a worktree, a submodule, one with no docs and one with its own .ai folder. */
  mixedRepos() {
    const docs = { "docs/guide.md": "# Guide\n" };
    const shop = this.repo("shop", { ...docs, ".gitignore": "dist" });
    this.repo("clients/acme/api", docs);
    this.repo("shop/plugins/pay", docs);
    this.repo("bare");
    this.repo("own", { ...docs, ".ai/notes.md": "mine\n" });
    const source = this.repo("../submodule-source", docs);
    this.git(shop, "submodule", "-q", "add", source, "third-party");
    this.git(shop, "commit", "-q", "-m", "Add a submodule");
    this.git(shop, "worktree", "add", "-q", join(dirname(shop), "shop-next"));
  }
}

export const serveOnLoopback = (handler) => Deno.serve({ hostname: "127.0.0.1", port: 0, onListen() {} }, handler);

/** Writes files into the personal layer, and returns its folder. */
export function personal(box, files = {}) {
  const layer = join(box.home, ".config/ai-superpower");
  writeTree(layer, files);
  return layer;
}

/** What Claude Code is granted. */
export function readRules(box, project = "/") {
  const folders = ["instructions", "workflows"];
  return [`/${box.library}/`, project].flatMap((start) => folders.map((name) => `Read(${start}.ai/${name}/**)`));
}

export function succeeded(result) {
  assert.equal(result.code, 0, `${result.out}\n${result.err}`);
  return result;
}

export function failed(result, code, message) {
  assert.equal(result.code, code, `${result.out}\n${result.err}`);
  assert.match(result.err, message);
  return result;
}

/** A test with a sandbox of its own. */
export function test(name, body, options = {}) {
  Deno.test(name, { sanitizeOps: false, sanitizeResources: false, ...options }, async (context) => {
    using box = new Sandbox();
    await body(box, context);
  });
}

/** Whether a test may have mounts of its own. */
export const CAN_MOUNT = which("unshare") !== undefined &&
  new Deno.Command("unshare", { args: ["-rm", "mount", "-t", "tmpfs", "none", tmpdir()] }).outputSync().success;
