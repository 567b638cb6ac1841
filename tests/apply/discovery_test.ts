// Which folders are projects, and config.yaml.

import assert from "node:assert/strict";
import { join } from "node:path";
import { exists, FIFO, FOLDER, link, read, SAVED_AS, snapshot, writeTree } from "../support/files.ts";
import { publishReleased, publishToday, RELEASES } from "../support/released.ts";
import { CHECKOUT, failed, test } from "../support/sandbox.ts";

const found = async (box) => (await box.applyJson("--dry-run")).projects.map((project) => project.path);

test("projects are found to the depth of find -maxdepth 4, in path order, the dev root included", async (box) => {
  for (const path of ["z", "a/b/c", "a/b/c2/d", "a", "-first", "."]) {
    Deno.mkdirSync(join(box.root, path), { recursive: true });
    box.git(join(box.root, path), "init", "-q");
  }
  assert.deepEqual(await found(box), [".", "-first", "a", "a/b/c", "z"]);
});

test("worktrees and nested repos are projects; submodules of either layout are not", async (box) => {
  box.mixedRepos();
  box.repo("bare/embedded");
  box.git(join(box.root, "bare"), "submodule", "-q", "add", "./embedded", "embedded");
  assert.deepEqual(await found(box), ["bare", "clients/acme/api", "own", "shop", "shop-next", "shop/plugins/pay"]);
});

test("the scan skips symlinks, hidden folders, the exclude list and opted-out folders", async (box) => {
  for (const path of ["shop", ".hidden/a", "web/node_modules/a", "out/inner", "../outside"]) box.repo(path);
  writeTree(box.root, { alias: link("../outside"), "out/.ai-superpower": "" });
  assert.deepEqual(await found(box), ["shop"]);
});

test("a worktree whose repo is gone is a warning", async (box) => {
  writeTree(box.root, { "lost/.git": "gitdir: /no/such/folder\n", "odd/.git": `gitdir: ${box.home}\n` });
  const { projects, warnings } = await box.applyJson("--agents", "all");
  assert.deepEqual(projects, []);
  assert.equal(warnings.filter((warning) => warning.includes("git worktree repair")).length, 2);
  assert.deepEqual(snapshot(box.home), {});
});

const CONFIG = "# Réglages\nmax_depth: 5\nexclude:\n  - archive/*\n  - '*.bak'\n  - ./top/\ndocs_folders: [notes]\n";
const SPELLINGS = {
  "plain text": { "config.yaml": CONFIG },
  "a quoted number": { "config.yaml": CONFIG.replace("5", '"5"') },
  "other letter case": { "Config.YAML": CONFIG.replace("max_depth", "Max_Depth") },
  ...Object.fromEntries(Object.entries(SAVED_AS).map(([name, save]) => [name, { "config.yaml": save(CONFIG) }])),
};

test("config.yaml sets depth, exclusions and docs folders, however it was saved", async (box) => {
  for (const path of ["a/b/c/d", "archive/old", "x/archive/kept", "x/y.bak", "top", "x/top"]) box.repo(path);
  for (const [name, files] of Object.entries(SPELLINGS)) {
    writeTree(box.library, files);
    const { projects, warnings } = await box.applyJson("--dry-run", "--yes");
    assert.deepEqual(projects.map((project) => project.path), ["a/b/c/d", "x/archive/kept", "x/top"], name);
    assert.ok(projects[0].changes.some((change) => change.path === "notes/ai-context.md"), name);
    assert.deepEqual(warnings, [], name);
    writeTree(box.library, { [Object.keys(files)[0]]: null });
  }
});

test("bad config exits 2, names the file and the key or line, and writes nothing", async (box) => {
  const shop = box.repo("shop");
  const cases = [
    ["max_depth: deep", /max_depth must be a whole number/],
    ["max_depth: 0", /max_depth must be a whole number/],
    ["exclude: vendor", /exclude must be a list/],
    ["docs_folders: [docs, ../shared]", /docs_folders has "..\/shared"/],
    ["docs_folders: [/etc]", /docs_folders has "\/etc"/],
    ["docs_folders: ['..\\up']", /docs_folders has/],
    ["docs_folders: [.git/hooks]", /docs_folders has/],
    ["agents: [emacs]", /agents: unknown agent "emacs"/],
    ["hooks: [no-puns]", /hooks may only list no-emoji/],
    ["agents: all\nexclude: [a\n  b: c: d", /line \d+/],
    ["- a list", /expected one set of/],
    [`# ${"x".repeat(5 * 2 ** 20)}`, /over the limit of 4 MiB/],
    [FIFO, /not a regular file/],
  ];
  for (const [content, message] of cases) {
    writeTree(box.library, { "config.yaml": content });
    assert.match(failed(await box.tryApply(), 2, message).err, /config\.yaml/);
  }
  assert.ok(!exists(shop, ".ai"));
});

test("an unknown key is a warning; an empty file, an empty value and the shipped file are fine", async (box) => {
  writeTree(box.library, { "config.yaml": "max_dpeth: 3\n" });
  assert.match((await box.apply()).out, /⚠.*unknown key "max_dpeth"/);
  for (const text of ["", "# only a comment\n", "exclude:\n", read(CHECKOUT, "config.yaml")]) {
    writeTree(box.library, { "config.yaml": text });
    assert.deepEqual((await box.applyJson()).warnings, []);
  }
});

test("a folder with an empty .git is left alone, and what format 2 put there can be undone", async (box) => {
  writeTree(box.root, { "plain/.git": FOLDER, "plain/docs/a.md": "" });
  const inner = box.repo("plain/inner");
  const before = snapshot(join(box.root, "plain"), { skip: /^inner/ });
  assert.deepEqual((await box.applyJson()).projects.map(({ path }) => path), ["plain/inner"]);
  assert.ok(exists(inner, ".ai"));

  publishReleased(box, RELEASES.format2);
  await box.apply();
  assert.ok(exists(box.root, "plain/.ai"));
  publishToday(box);
  await box.apply("--undo");
  assert.deepEqual(snapshot(join(box.root, "plain"), { skip: /^inner/ }), before);
});

const DOCS = { "docs/a.md": "" };

test("every worktree that git lists is wired, and one that the scan passes over shows nothing", async (box) => {
  const shop = box.repo("shop", DOCS);
  const add = (path) => (box.git(shop, "worktree", "add", "-q", path), join(shop, path));
  const [hidden, deep, outside, optedOut] = [".claude/worktrees/w", "../a/b/c/d", "../../away", "../out/x"].map(add);
  writeTree(box.root, { "out/.ai-superpower": "" });
  const before = snapshot(box.root);
  await box.apply("--yes", "--agents", "claude");
  for (const worktree of [hidden, deep]) {
    assert.deepEqual([exists(worktree, ".claude/rules/ai-superpower-always.md"), box.status(worktree)], [true, []]);
  }
  assert.ok(!exists(outside, ".ai") && !exists(optedOut, ".ai"));
  await box.apply("--undo");
  assert.deepEqual(snapshot(box.root), before);
});

test("a bare repo's folder is no project, in either layout, and its worktrees are", async (box) => {
  const source = box.repo("../source", { "AGENTS.md": "Team.\n" });
  for (const [name, bare] of [["box", ".bare"], ["crate", ".git"]]) {
    box.git(box.root, "clone", "-q", "--bare", source, join(name, bare));
    if (bare === ".bare") writeTree(box.root, { "box/.git": "gitdir: ./.bare\n" });
    writeTree(box.root, { [`${name}/CLAUDE.md`]: "Beside the repo.\n" });
    box.git(join(box.root, name), "worktree", "add", "-q", "main");
  }
  assert.deepEqual((await box.applyJson("--agents", "claude")).projects.map(({ path }) => path), [
    "box/main",
    "crate/main",
  ]);
  assert.match(
    (await box.run(["context", "--agent", "claude"], { cwd: join(box.root, "crate/main") })).out,
    /✓ {2}AGENTS\.md/,
  );
});
