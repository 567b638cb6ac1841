// The git hooks in the library, run by real pulls.

import assert from "node:assert/strict";
import { join } from "node:path";
import { exists, read, snapshot, writeTree } from "../../support/files.ts";
import { succeeded, test } from "../../support/sandbox.ts";

const PRINCIPLES = ".ai/instructions/behavior/10-principles.md";
const CODEX = ".codex/AGENTS.md";
const NEWS = {
  ".ai/instructions/behavior/90-new.md": "Upstream rule.\n",
  ".ai/workflows/new/SKILL.md": "Steps.\n",
};

/** A clone of `box.library` in the dev root, with a way to run it and to run git there as the user does. */
function cloned(box) {
  box.install("deno");
  const clone = join(box.root, "ai-superpower");
  box.git(box.root, "clone", "-q", box.publish(), clone);
  const identity = ["-c", "user.name=Test", "-c", "user.email=test@example.com"];
  return {
    clone,
    run: async (...args) => succeeded(await box.exec([Deno.execPath(), "run", "-A", join(clone, "apply.ts"), ...args])),
    git: async (...args) => succeeded(await box.exec(["git", ...identity, ...args], { cwd: clone })),
  };
}

const PULLS = {
  "a fast-forward": [false, ["pull"]],
  "a merge": [true, ["pull", "--no-rebase", "--no-edit"]],
  "a rebase": [true, ["pull", "--rebase"]],
  "a rebase that only moves forward": [false, ["rebase", "origin/main"]],
};
for (const [way, [hasCommit, command]] of Object.entries(PULLS)) {
  test(`${way} refreshes the wiring with the user's stashed edits, and sets up no new project`, async (box) => {
    const { clone, run, git } = cloned(box);
    if (hasCommit) box.commit(clone, { "notes.md": "" });
    writeTree(clone, {
      [PRINCIPLES]: `${read(clone, PRINCIPLES)}- My edit.\n`,
      ".ai/instructions/behavior/80-me.md": "My file.\n",
    });
    await run("--global", "--agents", "claude,codex");
    const fresh = box.repo("fresh");
    box.commit(box.library, NEWS);
    await git("fetch");
    await git(...command);
    assert.match(read(box.home, CODEX), /My edit\.[^]*My file\.\n\nUpstream rule\./);
    assert.equal(read(box.home, ".claude/rules/ai-superpower/90-new.md"), "Upstream rule.\n");
    assert.equal(read(box.home, ".agents/skills/new/SKILL.md"), "Steps.\n");
    assert.deepEqual([exists(fresh, ".ai"), box.git(clone, "stash", "list")], [false, ""]);
    await run("refresh", "--check");
  });
}

test("--update refreshes too, and a hook uses the folders of the last run", async (box) => {
  const { run, git } = cloned(box);
  box.env.CODEX_HOME = join(box.dir, "codex");
  await run("--global", "--agents", "codex");
  box.commit(box.library, NEWS);
  await run("--update");
  assert.match(read(box.dir, "codex/AGENTS.md"), /Upstream rule/);
  delete box.env.CODEX_HOME;
  box.commit(box.library, { ".ai/instructions/behavior/90-new.md": "Changed rule.\n" });
  await git("pull");
  assert.deepEqual([/Changed rule/.test(read(box.dir, "codex/AGENTS.md")), exists(box.home, ".codex")], [true, false]);
});

test("the user's hooks still run and are restored, and a hook that can't run says so and fails no pull", async (box) => {
  const { clone, run, git } = cloned(box);
  const hooks = join(clone, ".git/hooks");
  writeTree(hooks, {
    "post-merge": '#!/bin/sh -e\necho mine > "$HOME/ran"\nexit 0',
    "post-rewrite": "#!/usr/bin/env python3\n",
  });
  for (const name of ["post-merge", "post-rewrite"]) Deno.chmodSync(join(hooks, name), 0o755);
  const before = snapshot(hooks);
  assert.match(
    (await run("--global", "--agents", "codex")).out,
    /post-rewrite is not an executable shell script\. Have it run/,
  );
  box.commit(box.library, NEWS);
  writeTree(box.bin, { deno: null });
  writeTree(clone, { ".git/ai-superpower/runtime": "deno\n/uninstalled/deno\n\n" });
  assert.match((await git("pull")).err, /was not refreshed\. Run the set-up again/);
  assert.equal(read(box.home, "ran"), "mine\n");
  await run("--undo", "--global");
  assert.deepEqual(snapshot(hooks), before);
});

test("core.hooksPath is left as it is, and the run and doctor say what that means", async (box) => {
  const { clone, run } = cloned(box);
  writeTree(box.home, { ".gitconfig": "[core]\n\thooksPath = ~/hooks\n", "hooks/pre-commit": "" });
  const config = read(clone, ".git/config");
  assert.match(
    (await run("--global", "--agents", "codex")).out,
    /core\.hooksPath is ~\/hooks, so a git pull .* refresh/,
  );
  assert.match((await run("doctor")).out, /core\.hooksPath.*copy-stale/);
  assert.deepEqual([read(clone, ".git/config"), Object.keys(snapshot(join(box.home, "hooks")))], [config, [
    "pre-commit",
  ]]);
});
