// The notice of the library's uncommitted edits.

import assert from "node:assert/strict";
import { join } from "node:path";
import { exists, read, snapshot, writeTree } from "../../support/files.ts";
import { test } from "../../support/sandbox.ts";

test("Finder's files are no edit of the library, and keep no folder of ours alive", async (box) => {
  writeTree(box.library, { ".gitignore": "" });
  box.publish();
  const shop = box.repo("shop", { "src/.DS_Store": "" });
  const before = snapshot(shop);
  await box.apply("--yes", "--agents", "claude,pi");
  writeTree(box.library, { ".ai/.DS_Store": "", ".ai/instructions/behavior/._10-principles.md": "" });
  writeTree(shop, { ".claude/.DS_Store": "", ".claude/rules/.DS_Store": "", "docs/.DS_Store": "" });
  assert.deepEqual((await box.applyJson("--global", "--agents", "claude,pi")).warnings, []);
  assert.ok(!exists(shop, ".claude"));
  writeTree(box.home, { ".claude/rules/ai-superpower/.DS_Store": "", ".local/state/ai-superpower/.DS_Store": "" });
  await box.apply("--undo", "--global");
  assert.deepEqual([snapshot(shop), snapshot(box.home)], [before, {}]);
});

const append = (folder, path, text) => Deno.writeTextFileSync(join(folder, path), text, { append: true });

test("the run names the library's uncommitted edits in one line, and not a file that was only touched", async (box) => {
  box.publish();
  const shop = box.repo("shop");
  const guide = (name) => `.ai/instructions/skills/${name}.instructions.md`;
  assert.deepEqual((await box.applyJson()).warnings, []);
  Deno.utimeSync(join(shop, guide("git")), 1, 1);
  assert.deepEqual((await box.applyJson()).warnings, []);
  append(shop, guide("helm"), "\n");
  writeTree(shop, { ".ai/new.md": "" });
  assert.match(
    (await box.applyJson()).warnings.join("\n"),
    /^the library has uncommitted edits.*helm\.instructions\.md, \.ai\/new\.md$/,
  );
  writeTree(shop, { [guide("git")]: read(shop, guide("git")).replace("# Git", "# GIT") });
  assert.match((await box.applyJson()).warnings[0], /git\.instructions\.md/);
});

test("a library with SHA-256 hashes gets the same notice of edits", async (box) => {
  box.git(box.library, "init", "-q", "--object-format=sha256");
  box.commit(box.library);
  assert.deepEqual((await box.applyJson()).warnings, []);
  writeTree(box.library, { ".ai/new.md": "" });
  assert.match((await box.applyJson()).warnings.join(), /every project: \.ai\/new\.md$/);
});
