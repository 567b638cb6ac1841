// --undo and its receipt.

import assert from "node:assert/strict";
import { join } from "node:path";
import { exists, FOLDER, link, read, readJson, snapshot, writeTree } from "../support/files.ts";
import { readRules, succeeded, test } from "../support/sandbox.ts";

const RECEIPT = ".git/ai-superpower/receipt.json";

test("undo restores an old link, an empty folder, a settings file and a last line with no newline", async (box) => {
  const shop = box.repo("shop", { ".gitignore": "dist" });
  const settings = '{ "permissions": {"allow": ["Bash(ls)"]} }';
  writeTree(shop, {
    ".ai": link("/gone"),
    ".codex": FOLDER,
    ".claude/settings.local.json": settings,
    ".git/info": null,
  });
  const before = snapshot(box.dir);
  await box.apply("--yes", "--agents", "all");
  await box.apply("--agents", "claude");
  const applied = snapshot(box.dir);
  assert.equal((await box.tryApply("--undo", "--check")).code, 1);
  assert.deepEqual(snapshot(box.dir), applied);
  await box.apply("--undo");
  assert.deepEqual(snapshot(box.dir), before);
  assert.ok(!exists(box.root, ".ai-superpower.version"));
  assert.equal((await box.applyJson("--undo")).summary.changed, 0);
});

test("a dev root that is itself a project, with a .gitignore near the limit, is set up and restored", async (box) => {
  box.repo(".", { ".gitignore": "#\n".repeat(2_000_000) });
  const before = snapshot(box.root, { skip: /^$/ });
  await box.apply();
  assert.deepEqual(box.status(box.root), [".gitignore"]);
  await box.apply("--undo");
  assert.deepEqual(snapshot(box.root, { skip: /^$/ }), before);
});

test("undo leaves what a teammate's run committed, and takes back a refresh", async (box) => {
  const shop = box.repo("shop");
  await box.apply("--yes");
  box.commit(shop);
  box.git(box.root, "clone", "-q", shop, "clone");
  const before = snapshot(join(box.root, "clone"));
  await box.apply("--undo");
  assert.deepEqual(snapshot(join(box.root, "clone")), before);
  writeTree(box.library, { "templates/ai-context.md": "<!-- ai-superpower:template -->\nNew.\n" });
  assert.equal((await box.applyJson()).summary.refreshed, 1);
  await box.apply("--undo");
  assert.deepEqual(snapshot(join(box.root, "clone")), before);
});

test("what the user edited stays and is named, also when a later run wrote to the file again", async (box) => {
  const shop = box.repo("shop");
  await box.apply("--yes", "--agents", "claude,qwen");
  const settings = readJson(shop, ".claude/settings.local.json");
  writeTree(shop, {
    ".gitignore": ".ai\ndist\n",
    ".git/info/exclude": `${read(shop, ".git/info/exclude")}secret\n`,
    "docs/ai-context.md": "# Mine\n",
    ".qwen/QWEN.local.md": `${read(shop, ".qwen/QWEN.local.md")}My note\n`,
    ".claude/settings.local.json": JSON.stringify({ ...settings, model: "mine" }),
  });
  writeTree(box.library, { "config.yaml": "hooks: [no-emoji]" });
  await box.apply("--agents", "claude,qwen,codex");
  const { out } = await box.apply("--undo");
  for (const path of [".gitignore", "docs/ai-context.md", ".qwen/QWEN.local.md"]) {
    assert.ok(out.includes(`kept your edits in ${path}`), out);
  }
  assert.equal(read(shop, ".gitignore"), "dist\n");
  assert.equal(read(shop, ".git/info/exclude"), "# mine\nsecret\n");
  assert.deepEqual(readJson(shop, ".claude/settings.local.json"), { model: "mine" });
  assert.deepEqual(box.status(shop), [
    ".claude/settings.local.json",
    ".gitignore",
    ".qwen/QWEN.local.md",
    "docs/ai-context.md",
  ]);
});

test("CRLF from a checkout is no edit, and the output says which removed files git tracks", async (box) => {
  const shop = box.repo("shop");
  await box.apply("--yes");
  box.commit(shop);
  for (const path of [".gitignore", "docs/ai-context.md"]) {
    writeTree(shop, { [path]: read(shop, path).replaceAll("\n", "\r\n") });
  }
  assert.match((await box.apply("--undo")).out, /removed \.gitignore, which git tracks/);
  assert.deepEqual(snapshot(shop, { skip: /^\.git$/ }), {});
});

test("undo works after the dev root and the library have moved", async (box) => {
  box.repo("shop");
  const before = snapshot(box.root);
  await box.apply("--yes", "--agents", "all");
  for (const name of ["root", "library"]) Deno.renameSync(box[name], box[name] += "-moved");
  await box.apply();
  const { permissions } = readJson(box.root, "shop/.claude/settings.local.json");
  assert.deepEqual(permissions.allow, readRules(box));
  await box.apply("--undo");
  assert.deepEqual(snapshot(box.root), before);
});

test("with the library deleted, the script alone undoes, and with its repo in reach edited settings too", async (box) => {
  const [shop, other] = ["shop", "other"].map((name) => box.repo(name, { ".gitignore": "dist" }));
  box.git(shop, "worktree", "add", "-q", ".claude/worktrees/w");
  const before = snapshot(box.root);
  await box.apply("--repo", box.publish(), "--yes", "--agents", "all");
  writeTree(box.root, { "ai-superpower": null });
  const undo = async (cwd, ...args) =>
    succeeded(
      await box.exec([Deno.execPath(), "run", "-A", "-", "--undo", ...args], {
        cwd,
        input: read(box.library, "apply.ts"),
      }),
    );

  const settings = ".claude/settings.local.json";
  writeTree(other, { [settings]: JSON.stringify({ ...readJson(other, settings), model: "mine" }) });
  await undo(other, "--repo", box.library);
  assert.deepEqual(readJson(other, settings), { model: "mine" });
  writeTree(other, { ".claude": null });

  writeTree(shop, { ".git/info/exclude": read(shop, ".git/info/exclude").replace("\n/.ai\n", "$&/mine\n") });
  await undo(box.root);
  assert.equal(read(shop, ".git/info/exclude"), "/mine\n# mine\n");
  writeTree(shop, { ".git/info/exclude": "# mine\n" });
  assert.deepEqual(snapshot(box.root, { skip: /^$/ }), before);
});

test("with a lost or damaged receipt, set-up goes on and undo removes what is plainly ours", async (box) => {
  const projects = [null, "{broken"].map((_, i) => box.repo(`p${i}`, { "docs/a.md": "" }));
  await box.apply("--agents", "all");
  writeTree(projects[0], { [RECEIPT]: null });
  writeTree(projects[1], { [RECEIPT]: "{broken" });
  await box.apply("--check");
  assert.match((await box.apply("--undo")).out, /no undo receipt/);
  for (const project of projects) {
    assert.deepEqual(Object.keys(snapshot(project, { skip: /^\.git$/ })).sort(), [".gitignore", "docs", "docs/a.md"]);
  }
});

test("a receipt from a newer release is neither used nor overwritten", async (box) => {
  const shop = box.repo("shop");
  writeTree(shop, { [RECEIPT]: '{"version":2}' });
  await box.apply();
  assert.match((await box.apply("--undo")).out, /written by a newer ai-superpower/);
  assert.equal(read(shop, RECEIPT), '{"version":2}');
  assert.ok(exists(shop, ".ai"));
});

test("a receipt can't make undo write outside the project", async (box) => {
  const shop = box.repo("shop", { out: link(box.home) });
  await box.apply();
  const receipt = readJson(shop, RECEIPT);
  const entry = { before: { kind: "file", text: "x", encoding: "utf-8" }, wrote: receipt.paths[".ai"].wrote };
  for (const path of ["../../home/a", join(box.home, "b"), "out/c", ".git/d"]) receipt.paths[path] = entry;
  writeTree(shop, { [RECEIPT]: JSON.stringify(receipt) });
  await box.apply("--undo");
  assert.deepEqual(snapshot(box.home), {});
  assert.ok(!exists(shop, ".git/d") && !exists(shop, ".ai"));
});
