// The compiled binary, moved away from its checkout, on a machine with only git.

import assert from "node:assert/strict";
import { createHash } from "node:crypto";
import { join } from "node:path";
import { exists, read, readBytes, snapshot, writeTree } from "../support/files.ts";
import { setUpRepeatAndUndo } from "../support/journey.ts";
import { publishReleased, publishToday, RELEASES } from "../support/released.ts";
import { failed, serveOnLoopback, succeeded, test } from "../support/sandbox.ts";
import { ACME, upstream } from "../support/sources.ts";

async function compile(box, name, ...args) {
  succeeded(await box.exec([Deno.execPath(), "task", "compile", ...args], { cwd: box.library }));
  const built = join(box.library, "dist/ai-superpower");
  assert.equal(
    read(box.library, "dist/SHA256SUMS"),
    `${createHash("sha256").update(readBytes(built)).digest("hex")}  ai-superpower\n`,
  );
  const path = join(box.bin, name);
  Deno.renameSync(built, path);
  const env = { DENO_DIR: join(box.dir, "no-cache"), LD_LIBRARY_PATH: "/opt/lib" };
  return (words, options) => box.exec([path, ...words], { cwd: box.root, env, ...options });
}

test("with no Deno and no repo to reach, the binary does every job", async (box, t) => {
  box.publish();
  const binary = await compile(box, "ai-superpower");
  const smokeTest = ["/bin/bash", join(box.library, "scripts/smoke-test.sh"), join(box.bin, "ai-superpower")];
  succeeded(await box.exec(smokeTest, { env: { PATH: "/usr/bin:/bin" } }));
  Deno.removeSync(box.library, { recursive: true });

  await t.step("--home-only, its later runs and its undo", async () => {
    const home = join(box.dir, "container");
    Deno.mkdirSync(home);
    const options = { cwd: box.repo("../mounted"), env: { HOME: home, DENO_DIR: join(box.dir, "no-cache") } };
    const before = snapshot(options.cwd, { times: true, skip: /^$/ });
    succeeded(await binary(["--home-only", "--agents", "claude"], options));
    succeeded(await binary(["--check"], options));
    const launcher = join(home, ".local/share/ai-superpower/library/.ai/bin/ai-superpower");
    succeeded(await box.exec([launcher], options));
    assert.equal(JSON.parse(succeeded(await binary(["status", "--json"], options)).out).homeOnly, true);
    assert.ok(exists(home, ".claude/rules"));
    succeeded(await binary(["--undo", "--global"], options));
    assert.ok(!exists(home, ".claude"));
    assert.deepEqual(snapshot(options.cwd, { times: true, skip: /^$/ }), before);
  });
  await t.step("the guard and a hook of the user's", async () => {
    const home = join(box.dir, "guarded");
    const hooks = { PreToolUse: [{ hooks: [{ type: "command", command: 'echo "$LD_LIBRARY_PATH" >&2; exit 2' }] }] };
    writeTree(join(home, ".config/ai-superpower"), {
      "config.yaml": "guard: { deny: [touch denied] }",
      "hooks.json": JSON.stringify({ hooks }),
    });
    const env = { HOME: home, DENO_DIR: join(box.dir, "no-cache"), LD_LIBRARY_PATH: "/opt/lib" };
    succeeded(await binary(["--home-only", "--yes", "--agents", "codex"], { cwd: home, env }));
    const wired = JSON.parse(read(home, ".codex/hooks.json")).hooks.PreToolUse[0].hooks[0].command;
    async function answerTo(command) {
      const input = JSON.stringify({ tool_name: "Bash", tool_input: { command } });
      return (await box.exec(["/bin/sh", "-c", wired], { input, env: { ...env, PATH: "" } })).out;
    }
    assert.match(await answerTo("touch denied"), /"deny".*deny: touch denied/);
    assert.match(await answerTo("touch allowed"), /"deny".*"\/opt\/lib"/);
  });
  await t.step("a source", async () => {
    const home = join(box.dir, "member");
    Deno.mkdirSync(home);
    const options = { cwd: home, env: { HOME: home, DENO_DIR: join(box.dir, "no-cache") } };
    const { repo, url } = upstream(box, "acme", ACME);
    succeeded(await binary(["--home-only", "--agents", "codex"], options));
    succeeded(await binary(["add", url, "--yes"], options));
    box.commit(repo, { "rules/style.md": "ACME uses spaces.\n" });
    succeeded(await binary(["update", "--yes"], options));
    assert.match(read(home, ".codex/AGENTS.md"), /ACME uses spaces/);
    succeeded(await binary(["doctor", "--source"], { ...options, cwd: repo }));
    succeeded(await binary(["remove", "acme"], options));
    assert.doesNotMatch(read(home, ".codex/AGENTS.md"), /ACME/);
  });
  await t.step("set up, repeat and undo", () => setUpRepeatAndUndo(box, (...args) => binary(args)));
  await t.step("each tool, directly and through the launcher", async () => {
    succeeded(await binary(["--agents", "claude"]));
    const cwd = join(box.root, "shop");
    const launcher = (words, options) => box.exec([join(cwd, ".ai/bin/ai-superpower"), ...words], options);
    for (const run of [binary, launcher]) {
      assert.match(succeeded(await run(["memory", "log"], { cwd, input: "note" })).out, /Logged 1/);
      assert.match(
        succeeded(await run(["teach", "write", "a"], { cwd, input: '{"rules":"x"}' })).out,
        /features\/a\.md/,
      );
      assert.match(succeeded(await run(["context"], { cwd })).out, /\.agents\.local\.md/);
      assert.match(succeeded(await run(["doctor"], { cwd })).out, /doc-unfilled/);
      succeeded(await run(["generate", "--check"], { cwd }));
      failed(
        await run(["hook", "no-emoji"], { cwd, input: '{"tool_name":"Edit","tool_input":{"new_string":"🚀"}}' }),
        2,
        /emoji/,
      );
    }
  });
  await t.step("a named repo that fails, or a missing git, is an error", async () => {
    failed(await binary(["--root", box.home, "--repo", join(box.dir, "gone")]), 1, /could not clone/);
    failed(await binary(["--root", box.home], { env: { PATH: box.home } }), 1, /git was not found/);
    assert.ok(!exists(box.home, "ai-superpower"));
  });
});

test("a newer binary updates the library of an older one and keeps the user's edits", async (box) => {
  const shop = box.repo("shop");
  box.publish();
  const older = await compile(box, "older");
  succeeded(await older(["--agents", "claude"]));
  box.commit(join(box.root, "ai-superpower"), { ".ai/instructions/behavior/70-mine.md": "My commit.\n" });
  const principles = ".ai/instructions/behavior/10-principles.md";
  writeTree(shop, { [principles]: `${read(shop, principles)}- My edit.\n` });
  succeeded(await older([]));

  writeTree(box.library, { ".ai/instructions/behavior/90-new.md": "New rule.\n" });
  succeeded(await box.run(["generate"]));
  box.commit(box.library, {}, "Add a rule");
  const newer = await compile(box, "newer");
  assert.match(succeeded(await newer(["--update"])).out, /Add a rule/);
  assert.match(succeeded(await older(["--update"])).out, /already up to date/);
  assert.match(read(shop, ".claude/rules/ai-superpower-always.md"), /My edit\.[^]*My commit\.[^]*New rule\./);
});

test("a binary holds its origin without credentials, works while that is down, and pulls when it is back", async (box) => {
  let up = false;
  await using server = serveOnLoopback((request) => {
    const path = join(box.library, ".git", new URL(request.url).pathname);
    return up && exists(path) ? new Response(readBytes(path)) : new Response("down", { status: 404 });
  });
  box.git(
    box.publish(),
    "remote",
    "add",
    "origin",
    `http://user:pw-${server.addr.port}-pw@127.0.0.1:${server.addr.port}/`,
  );
  const binary = await compile(box, "ai-superpower");
  assert.ok(!readBytes(box.bin, "ai-superpower").includes(`pw-${server.addr.port}-pw`));
  assert.match(succeeded(await binary([])).out, /is out of reach: the library was made from the copy in this binary/);
  assert.match(succeeded(await binary([])).out, /was not pulled/);
  box.commit(box.library, {}, "Upstream news");
  box.git(box.library, "update-server-info");
  up = true;
  assert.match(succeeded(await binary(["--update"])).out, /Upstream news/);
});

const CLAUDES_RULES = {
  [RELEASES.format1]: ".claude/AGENTS.md",
  [RELEASES.format2]: ".claude/rules/ai-superpower-always.md",
  [RELEASES.format3]: ".claude/rules/ai-superpower-always.md",
};

for (const [commit, rules] of Object.entries(CLAUDES_RULES)) {
  test(`the binary of ${commit}, with today's library, either works or says to replace it, and can undo`, async (box) => {
    const shop = box.repo("shop");
    const before = snapshot(shop);
    publishReleased(box, commit);
    const released = await compile(box, "released", "--repo", box.library);
    succeeded(await released(["--agents", "all"]));
    publishToday(box);
    const { code, err } = await released([]);
    assert.ok(exists(box.root, "ai-superpower/lib"), "it pulled");
    assert.ok(code === 0 || (code === 2 && /Replace this binary/.test(err)), err);
    assert.match(read(shop, rules), /ai-root-instructions\.md READ/);
    succeeded(await released(["--undo"]));
    assert.deepEqual(snapshot(shop), before);
  });
}
