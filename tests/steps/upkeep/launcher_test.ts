// Which Deno the launcher and the library's hooks start, and what they leave.

import assert from "node:assert/strict";
import { basename, dirname, join } from "node:path";
import { exists, FOLDER, read, writeTree } from "../../support/files.ts";
import { succeeded, test } from "../../support/sandbox.ts";

function script(path, text) {
  writeTree(dirname(path), { [basename(path)]: `#!/bin/sh\n${text}\n` });
  Deno.chmodSync(path, 0o755);
}

const runIn = async (box, library, ...args) =>
  succeeded(await box.exec([Deno.execPath(), "run", "-qA", join(library, "apply.ts"), ...args]));

test("a pull with only git on PATH, or with an old Deno there, uses the Deno of the last run", async (box) => {
  const clone = join(box.root, "ai-superpower");
  box.git(box.root, "clone", "-q", box.publish(), clone);
  await runIn(box, clone, "--global", "--agents", "codex");
  const { DENO_DIR: _cache, ...bareEnv } = box.env;
  box.env = bareEnv;
  for (const rule of ["First rule.", "Second rule."]) {
    box.commit(box.library, { ".ai/instructions/behavior/90-new.md": `${rule}\n` });
    succeeded(await box.exec(["git", "pull", "-q"], { cwd: clone }));
    assert.ok(read(box.home, ".codex/AGENTS.md").includes(rule));
    script(join(box.bin, "deno"), 'echo "deno 2.1.4 (stable)"; [ "$1" = --version ]');
  }
  assert.ok(!exists(box.home, ".cache"), "it used the cache of the last run too");
});

test("the launcher passes over Deno before 2.7, and goes on to npx", async (box) => {
  script(join(box.bin, "npx"), "echo from npx");
  for (
    const [version, expected] of Object.entries({ "1.46.3": "npx", "2.6.9": "npx", "2.7.0": "deno", "2.10.1": "deno" })
  ) {
    script(
      join(box.bin, "deno"),
      `if [ "$1" = --version ]; then echo "deno ${version} (stable)"; else echo from deno; fi`,
    );
    const { out } = await box.exec([join(box.library, ".ai/bin/ai-superpower"), "--version"]);
    assert.equal(out, `from ${expected}\n`, version);
  }
});

const SHARED_HOOKS = {
  "only names the folder in a message": [
    'command -v tool >/dev/null || { echo >&2 "\\nNo tool. Delete .git/hooks/post-merge; it is unused.\\n"; exit 2; }\ntool "$@"',
    true,
  ],
  "prints it with printf": [`printf >&2 "%s\\n" "See '.git/hooks'."`, true],
  "names the refresh in a comment": ["# ai-superpower refresh is not run from .git/hooks", true],
  "passes on to the repo's own hook": ['exec "$(git rev-parse --git-common-dir)/hooks/post-merge" "$@"', false],
  "runs the refresh": ["echo pulled; ai-superpower refresh", false],
};
test("a hook under core.hooksPath counts only if it leads to the refresh", async (box) => {
  box.publish();
  writeTree(box.home, { ".gitconfig": "[core]\n\thooksPath = ~/hooks\n" });
  for (const [name, [text, warns]] of Object.entries(SHARED_HOOKS)) {
    script(join(box.home, "hooks/post-merge"), text);
    const { warnings } = await box.applyJson("--global", "--agents", "codex");
    assert.equal(/core\.hooksPath/.test(warnings.join()), warns, name);
  }
});

const DOCS = { "docs/guide.md": "# Guide\n" };

test("right after a set-up, the launcher's --check finds nothing, and its run leaves no version file", async (box) => {
  box.install("deno");
  box.publish();
  writeTree(box.home, { ".claude": FOLDER });
  const shop = box.repo("clients/shop", DOCS);
  for (const args of [[], ["--global"]]) {
    await box.apply(...args);
    succeeded(await box.exec([join(shop, ".ai/bin/ai-superpower"), "--check"]));
    succeeded(await box.exec([join(shop, ".ai/bin/ai-superpower")]));
    assert.ok(!exists(shop, ".ai-superpower.version"));
    await box.apply("--check");
  }
});
