// The ways to start, and the command line.

import assert from "node:assert/strict";
import { join } from "node:path";
import { originOf } from "../../apply.ts";
import { exists, link, read, snapshot, writeTree } from "../support/files.ts";
import { setUpRepeatAndUndo } from "../support/journey.ts";
import { failed, gitIsAtLeast, quote, serveOnLoopback, succeeded, test, which } from "../support/sandbox.ts";

const DENO = Deno.execPath();

/** Serves `folder` on loopback as a git host does: raw files as text/plain, and the repo over plain HTTP. */
function gitHost(box) {
  box.git(box.publish(), "update-server-info");
  return serveOnLoopback((request) => {
    const path = new URL(request.url).pathname
      .replace(/\/team\/library\/raw\/\w+\/\w+\//, "").replace("/team/library.git/", ".git/");
    if (!exists(box.library, path)) return new Response("not found", { status: 404 });
    return new Response(Deno.readFileSync(join(box.library, path)), { headers: { "content-type": "text/plain" } });
  });
}

const rawUrl = (server) => `http://127.0.0.1:${server.addr.port}/team/library/raw/branch/main/apply.ts`;
const fromUrl = (server, ...args) => [DENO, "run", "-q", "-A", `--reload=${rawUrl(server)}`, rawUrl(server), ...args];

test("from a raw URL with --repo, it sets up, repeats and undoes", async (box) => {
  await using server = gitHost(box);
  const start = (...args) => box.exec(fromUrl(server, "--repo", `file://${box.library}`, ...args), { cwd: box.root });
  await setUpRepeatAndUndo(box, start);
});

test("from a raw URL alone, it clones the repo and branch behind that URL, beside a package.json too", async (box) => {
  await using server = gitHost(box);
  box.git(box.library, "switch", "-q", "-c", "default");
  box.git(box.library, "update-server-info");
  writeTree(box.root, { "package.json": "{}" });
  const shop = box.repo("shop");
  succeeded(await box.exec(fromUrl(server), { cwd: box.root }));
  assert.match(box.git(join(box.root, "ai-superpower"), "remote", "get-url", "origin"), /\/team\/library\.git$/);
  assert.equal(box.git(join(box.root, "ai-superpower"), "branch", "--show-current"), "main");
  assert.ok(exists(shop, ".ai/ai-root-instructions.md"));
});

test("from a raw URL, --home-only leaves the project that it stands in alone, and pulls next time", async (box) => {
  await using server = gitHost(box);
  const shop = box.repo("shop", { "deno.json": "{}", "package.json": "{}" });
  const before = snapshot(box.root, { times: true, skip: /^$/ });
  const line = fromUrl(server, "--home-only", "--agents", "codex").toSpliced(2, 0, "--no-config");
  succeeded(await box.exec(line, { cwd: shop }));
  box.commit(box.library, { ".ai/instructions/behavior/90-new.md": "A new rule.\n" });
  box.git(box.library, "update-server-info");
  succeeded(await box.exec(line, { cwd: shop }));
  assert.match(read(box.home, ".codex/AGENTS.md"), /A new rule\./);
  assert.deepEqual(snapshot(box.root, { times: true, skip: /^$/ }), before);
});

test("a raw URL of a tag or commit clones that version and stays there, and the way to move on works", async (box) => {
  await using server = gitHost(box);
  const first = box.git(box.library, "rev-parse", "HEAD");
  box.git(box.library, "tag", "v1");
  box.commit(box.library, {}, "Later work");
  box.git(box.library, "update-server-info");
  for (const ref of ["tag/v1", `commit/${first}`]) {
    writeTree(box.root, { "ai-superpower": null });
    const clone = join(box.root, "ai-superpower");
    const run = async (command) => succeeded(await box.exec(command, { cwd: box.root })).out;
    const pinned = fromUrl(server).map((word) => word.replace("branch/main", ref));
    await run(pinned);
    const [, moveOn] = (await run([...pinned, "--update"])).match(
      /the library stays at \w+\. To move on, run `git (.*?)`/,
    );
    assert.equal(box.git(clone, "rev-parse", "HEAD"), first);
    box.git(clone, ...moveOn.split(" "));
    assert.match(await run(pinned), /the library follows a branch, and was not pulled/);
    assert.doesNotMatch(await run(fromUrl(server, "--update")), /⚠/);
    assert.equal(box.git(clone, "log", "-1", "--format=%s"), "Later work");
  }
});

test("a library that is pinned to a tag stays there in a reftable clone too", async (box) => {
  await using server = gitHost(box);
  box.git(box.library, "tag", "v1");
  box.commit(box.library, {}, "Later work");
  box.git(box.library, "update-server-info");
  const pinned = fromUrl(server).map((word) => word.replace("branch/main", "tag/v1"));
  const options = { cwd: box.root, env: { GIT_DEFAULT_REF_FORMAT: "reftable" } };
  succeeded(await box.exec(pinned, options));
  assert.ok(exists(box.root, "ai-superpower/.git/reftable"));
  const commit = box.git(box.library, "rev-parse", "--short", "v1");
  assert.match(succeeded(await box.exec(pinned, options)).out, new RegExp(`stays at v1[^]*Library +${commit}`));
}, { ignore: !gitIsAtLeast(2, 45) });

test("piped into deno in a pnpm workspace, it works and leaves that workspace as it was", async (box) => {
  const manifest = '{"private":true,"workspaces":["*"],"dependencies":{"left-pad":"1"}}';
  writeTree(box.root, { "package.json": manifest, "pnpm-workspace.yaml": "packages: ['*']\n" });
  const shop = box.repo("shop", { "package.json": '{"name":"shop"}' });
  const piped = { cwd: box.root, input: read(box.library, "apply.ts") };
  succeeded(await box.exec([DENO, "run", "-A", "--no-config", "-", "--repo", box.publish()], piped));
  const entries = [...Deno.readDirSync(box.root)].map(({ name }) => name).sort();
  assert.deepEqual(entries, [".ai-superpower.version", "ai-superpower", "package.json", "pnpm-workspace.yaml", "shop"]);
  assert.deepEqual([exists(shop, ".ai"), read(box.root, "package.json")], [true, manifest]);
});

test("as a task in a fresh clone, it sets up the clone's parent, repeats and undoes", async (box) => {
  box.git(box.root, "clone", "-q", box.publish(), "ai-superpower");
  const cwd = join(box.root, "ai-superpower");
  await setUpRepeatAndUndo(box, (...args) => box.exec([DENO, "task", "apply", ...args], { cwd }));
});

test("after deno install -g, it sets up, repeats and undoes", async (box) => {
  box.install("deno");
  box.git(box.root, "clone", "-q", box.publish(), "ai-superpower");
  const install = [DENO, "install", "-g", "-A", "--root", join(box.dir, "global"), "-n", "ai-superpower", "apply.ts"];
  succeeded(await box.exec(install, { cwd: join(box.root, "ai-superpower") }));
  const command = join(box.dir, "global/bin/ai-superpower");
  await setUpRepeatAndUndo(box, (...args) => box.exec([command, ...args]));
  succeeded(await box.exec([command, "memory", "init"], { cwd: join(box.root, "shop") }));
});

test("piped into deno, it reopens the terminal for the question", async (box) => {
  const shop = box.repo("shop");
  const line = `${quote(DENO)} run -q -A - --repo ${quote(box.publish())} < ${quote(join(box.library, "apply.ts"))}`;
  succeeded(await box.onTerminal(line, [["[y/N]", "y\n"]], { cwd: box.root }));
  assert.ok(exists(shop, "docs/ai-context.md"));
});

test("the library's own script gets the options, and its exit status is passed on", async (box) => {
  const lone = join(box.dir, "lone.ts");
  Deno.copyFileSync(join(box.library, "apply.ts"), lone);
  writeTree(box.library, { "apply.ts": `console.log(Deno.args.join(" ")); Deno.exit(7);` });
  const { code, out } = await box.exec([DENO, "run", "-A", lone, "--repo", box.publish(), "--yes"], { cwd: box.root });
  assert.equal(code, 7);
  assert.equal(out, `--repo ${box.library} --yes --root ${box.root}\n`);
});

test("with no tools folder it sets projects up, and says why a tool is missing", async (box) => {
  writeTree(box.library, { tools: null });
  const shop = box.repo("shop");
  await box.apply("--agents", "claude");
  assert.ok(exists(shop, ".claude/rules/ai-superpower-always.md"));
  failed(await box.run(["doctor"], { cwd: shop }), 2, /needs the tools\/ folder/);
});

test("through a link to the script or to its folder, steps and tools work, and so do their errors", async (box) => {
  const shop = box.repo("shop", { ".codex/config.toml": "" });
  writeTree(box.dir, { "link.ts": link("library/apply.ts"), "alias": link("library") });
  for (const script of ["link.ts", "alias/apply.ts"]) {
    const run = (...args) => box.exec([DENO, "run", "-A", join(box.dir, script), ...args], { cwd: shop });
    assert.match(succeeded(await run("--root", box.root, "--verbose")).out, /⚠ {2}codex is not fully connected/);
    failed(await run("memory", "mislay"), 2, /unknown command/);
  }
});

test("under deno task, a relative --root counts from where the user stands", async (box) => {
  const shop = box.repo("shop");
  const task = [DENO, "task", "--config", join(box.library, "deno.json"), "apply", "--", "--root", "dev"];
  succeeded(await box.exec(task, { cwd: box.dir }));
  assert.ok(exists(shop, ".ai"));
});

test("the launcher runs a tool in a linked project with nothing on PATH but Deno", async (box) => {
  const shop = box.repo("my shop", { "package.json": "{}", "deno.json": "{ broken", "src/a.ts": "" });
  await box.apply("--agents", "claude");
  writeTree(box.bin, { "git": null, "ai-superpower": "#!/bin/sh\nexec deno run\n" });
  Deno.chmodSync(join(box.bin, "ai-superpower"), 0o755);
  const launch = () => box.exec(["/bin/sh", "-c", "../.ai/bin/ai-superpower memory init"], { cwd: join(shop, "src") });
  failed(await launch(), 1, /found no deno/);
  box.install("deno");
  succeeded(await launch());
  assert.ok(exists(shop, ".agents.local.md") && !exists(shop, "node_modules"));
});

test("with no tool named, the launcher works on its own project alone", async (box) => {
  const [shop, other] = ["shop", "other"].map((name) => box.repo(name));
  await box.apply();
  box.install("deno");
  succeeded(await box.exec([join(shop, ".ai/bin/ai-superpower"), "--undo"]));
  assert.deepEqual([exists(shop, ".ai"), exists(other, ".ai")], [false, true]);
});

test("the home folder is refused as a dev root unless it is named", async (box) => {
  const shop = box.repo("shop");
  failed(await box.run([], { env: { HOME: box.dir } }), 2, new RegExp(`--root ${box.dir}`));
  assert.ok(!exists(shop, ".ai"));
  succeeded(await box.run(["--root", box.dir], { env: { HOME: box.dir } }));
  assert.ok(exists(shop, ".ai"));
});

test("bad usage exits 2, names the cause and writes nothing", async (box) => {
  box.repo("shop");
  const before = snapshot(box.dir, { skip: /^$/ });
  const cases = [
    [["--frobnicate"], /unknown option --frobnicate/],
    [["--constructor"], /unknown option --constructor/],
    [["docter"], /unknown command "docter"/],
    [["--repo"], /--repo needs a value/],
    [["--agents", "--yes"], /--agents needs a value/],
    [["--yes=no"], /--yes takes no value/],
    [["--agents", "claude,emacs"], /unknown agent "emacs"/],
    [["--update", "--undo"], /can't be combined/],
    [["--root", "missing"], /missing is not an existing folder/],
  ];
  for (const [args, message] of cases) failed(await box.tryApply(...args), 2, message);
  assert.deepEqual(snapshot(box.dir, { skip: /^$/ }), before);
});

test("--help and --version answer without a run", async (box) => {
  assert.match((await box.apply("--help")).out, /^Usage: ai-superpower/);
  assert.match((await box.apply("--version")).out, /^ai-superpower \d+\.\d+\.\d+\n$/);
  assert.ok(!exists(box.root, ".ai-superpower.version"));
});

test("the version file has the UTC time and the commit, and the summary names the one before", async (box) => {
  const first = box.git(box.publish(), "rev-parse", "--short", "HEAD");
  assert.match((await box.apply()).out, /none found under the dev root/);
  assert.match(read(box.root, ".ai-superpower.version"), new RegExp(`^time: \\d{4}-\\S+Z\ncommit: ${first}\n$`));
  box.commit(box.library);
  box.git(box.library, "pack-refs", "--all");
  const second = box.git(box.library, "rev-parse", "--short", "HEAD");
  assert.match((await box.apply()).out, new RegExp(`${second} \\(previous: ${first}\\)`));
});

Deno.test("the repo follows from a raw URL of GitHub, GitLab or Gitea", () => {
  const cases = {
    "https://raw.githubusercontent.com/o/r/main/apply.ts?token=x": ["https://github.com/o/r.git", "main"],
    "https://raw.githubusercontent.com/o/raw/refs/heads/team/a/apply.ts": ["https://github.com/o/raw.git", "team/a"],
    "https://github.com/o/r/raw/v1/apply.ts": ["https://github.com/o/r.git", "v1"],
    "https://gitlab.example/g/sub/r/-/raw/dev/apply.ts": ["https://gitlab.example/g/sub/r.git", "dev"],
    "https://example.com/gitea/o/r/raw/branch/main/apply.ts": ["https://example.com/gitea/o/r.git", "main"],
  };
  for (const [raw, [url, branch]] of Object.entries(cases)) assert.deepEqual(originOf(raw), { url, branch });
  assert.equal(originOf("https://example.com/apply.ts"), undefined);
});

test("with a cold cache on a terminal, nothing is drawn over the question", async (box) => {
  box.repo("shop");
  // It answers only after a while, as a person does: Deno redraws its download bar on a timer.
  const command = `${which("stty")} cols 100 rows 30; ${DENO} task apply --root ${box.root}`;
  const typing = `(${which("sleep")} 2; echo n) | ${which("script")} -qec '${command}' /dev/null`;
  const env = { DENO_DIR: join(box.dir, "cold"), TERM: "xterm", SHELL: "/bin/sh" };
  const { out } = succeeded(await box.exec(["/bin/sh", "-c", typing], { cwd: box.library, env }));
  assert.doesNotMatch(out.split("[y/N]")[1], /Download/);
}, { ignore: Deno.build.os !== "linux" });
