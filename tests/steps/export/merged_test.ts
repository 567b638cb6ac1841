// Exporting again after two branches have each exported.

import assert from "node:assert/strict";
import { read, snapshot, writeTree } from "../../support/files.ts";
import { succeeded, test, which } from "../../support/sandbox.ts";

const RECORD = ".agents/ai-superpower/export.json";
const GUIDE = ".agents/ai-superpower/skills/git.instructions.md";
const WORKING_TREE = { skip: /^\.git$/ };
const exportIn = async (box, cwd, ...args) => succeeded(await box.run(["export", ...args], { cwd })).out;

/** `left` and `main` have exported other changes to the same files, and the library has come to hold both. */
async function twoBranches(box) {
  const shop = box.repo("shop", { "AGENTS.md": "The team.\n" });
  const source = ".ai/instructions/skills/git.instructions.md";
  const git = read(box.library, source);
  const left = {
    ".ai/instructions/behavior/05-left.md": "## Left\n\nOne.\n",
    ".ai/instructions/skills/left.md": "---\ndescription: Left.\n---\nLeft.\n",
    ".ai/workflows/left/SKILL.md": "---\nname: left\ndescription: Left.\n---\nRun `go.sh`.\n",
    ".ai/workflows/left/go.sh": "#!/bin/sh\n",
    [source]: git.replace("# Git\n", "# Git\n\nLeft.\n"),
  };
  const right = { ".ai/instructions/behavior/15-right.md": "## Right\n\nTwo.\n", [source]: `${git}\nRight.\n` };
  async function exportOn(branch, files) {
    box.git(shop, "checkout", "-q", "-B", branch, "base");
    writeTree(box.library, files);
    await exportIn(box, shop);
    box.commit(shop);
  }
  await exportIn(box, shop);
  box.commit(shop);
  box.git(shop, "tag", "base");
  await exportOn("left", left);
  const withoutLeft = Object.fromEntries(Object.keys(left).map((path) => [path, null]));
  await exportOn("main", { ...withoutLeft, ...right, ".ai/workflows/left": null });
  await exportOn("both", { ...left, [source]: `${left[source]}\nRight.\n` });
  const wanted = snapshot(shop, WORKING_TREE);
  box.git(shop, "checkout", "-q", "main");
  box.git(shop, "branch", "-qD", "both");
  box.git(shop, "reflog", "expire", "--expire=now", "--all");
  return { shop, wanted };
}

const inConflict = (box, cwd, ...args) =>
  box.exec([which("git"), "-c", "user.name=T", "-c", "user.email=t@example.com", ...args], { cwd });

test("taking either side of a conflict and exporting again gives the export of today's library", async (box, t) => {
  const { shop, wanted } = await twoBranches(box);
  const start = box.git(shop, "rev-parse", "HEAD");
  const takeFiles = (sideOf) => async () => {
    assert.equal((await inConflict(box, shop, "merge", "left")).code, 1);
    const paths = box.git(shop, "diff", "--name-only", "--diff-filter=U").split("\n");
    for (const path of paths) box.git(shop, "checkout", sideOf(path), "--", path);
  };
  const ways = {
    "our files": takeFiles(() => "--ours"),
    "their files": takeFiles(() => "--theirs"),
    "our record and their rules": takeFiles((path) => path === RECORD ? "--ours" : "--theirs"),
    "our lines, in a merge commit": () => box.git(shop, "merge", "-q", "-X", "ours", "left"),
    "their lines, in a rebase": () => box.git(shop, "rebase", "-q", "-X", "theirs", "left"),
    "a squash, whose branch is gone"() {
      box.git(shop, "merge", "-q", "--squash", "-X", "ours", "left");
      box.commit(shop);
      box.git(shop, "branch", "-qD", "left");
      box.git(shop, "reflog", "expire", "--expire=now", "--all");
    },
  };
  for (const [name, resolve] of Object.entries(ways)) {
    await t.step(name, async () => {
      box.git(shop, "reset", "-q", "--hard", start);
      box.git(shop, "clean", "-qfd");
      await resolve();
      assert.doesNotMatch(await exportIn(box, shop), /edited|its own/);
      assert.deepEqual(snapshot(shop, WORKING_TREE), wanted);
    });
  }
});

test("a line that someone adds or deletes during a merge still counts as an edit", async (box) => {
  const { shop } = await twoBranches(box);
  box.git(shop, "merge", "-q", "-X", "ours", "left");
  const merged = read(shop, GUIDE);
  for (const text of [`${merged}Sign commits.\n`, merged.replace("## Conflicts\n", "")]) {
    writeTree(shop, { [GUIDE]: text });
    assert.match((await box.run(["export"], { cwd: shop })).out, /in \S+git\.instructions\.md has been edited/);
    assert.equal(read(shop, GUIDE), text);
  }
});
