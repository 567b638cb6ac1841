// What a run needs to know of a repo is what git itself says, however the repo is set up.

import assert from "node:assert/strict";
import { join } from "node:path";
import { exists, read, readBytes, writeTree } from "../../support/files.ts";
import { personal, quote, succeeded, test, which } from "../../support/sandbox.ts";

const DOCS = { "docs/guide.md": "# Guide\n" };
const GUIDE = ".ai/instructions/skills/git.instructions.md";
const THEIRS_ARE_PRIVATE = { "config.yaml": "projects:\n  - { remote: forge.example/them/*, private: true }\n" };

const ORIGINS = {
  "a mirror that is only pushed to": [
    ["remote", "add", "origin", "https://forge.example/them/app"],
    ["remote", "set-url", "--add", "origin", "https://mirror.example/me/app"],
  ],
  "a short form that insteadOf spells out": [
    ["config", "url.git@forge.example:them/.insteadOf", "them:"],
    ["remote", "add", "origin", "them:app"],
  ],
  "an address that insteadOf sends to a cache": [
    ["config", "url.https://cache.example/.insteadOf", "https://forge.example/"],
    ["remote", "add", "origin", "https://forge.example/them/app"],
  ],
  "an address in an included file": [
    ["config", "--file", ".git/more", "remote.origin.url", "https://forge.example/them/app"],
    ["config", "include.path", "more"],
  ],
};

test("a remote rule goes by the address that git fetches from", async (box) => {
  personal(box, THEIRS_ARE_PRIVATE);
  const theirs = Object.values(ORIGINS).map((commands, i) => {
    const project = box.repo(`theirs-${i}`, DOCS);
    for (const command of commands) box.git(project, ...command);
    return project;
  });
  const mine = box.repo("mine", DOCS);
  box.git(mine, "remote", "add", "origin", "https://forge.example/me/app");
  box.git(mine, "remote", "set-url", "--add", "origin", "https://forge.example/them/app");
  await box.apply();
  Object.keys(ORIGINS).forEach((name, i) => assert.deepEqual(box.status(theirs[i]), [], name));
  assert.equal(box.status(mine).length, 3);
});

test("git is asked about a repo that another user owns, as in a container", async (box) => {
  personal(box, THEIRS_ARE_PRIVATE);
  const app = box.repo("app", { ...DOCS, ".gemini/settings.json": "{}" });
  box.git(app, "remote", "add", "origin", "https://forge.example/them/app");
  succeeded(await box.exec([which("chown"), "-R", "12345", app]));
  const { out } = await box.apply("--agents", "claude,gemini");
  assert.match(out, /settings\.json is tracked by git/);
  assert.deepEqual([exists(app, ".gitignore"), exists(app, ".claude/rules")], [false, true]);
}, { ignore: Deno.uid() !== 0 });

test("the library's edits are those that git status lists, and looking writes no index", async (box) => {
  writeTree(box.library, { ".gitignore": "*~\n" });
  box.publish();
  const edits = async () => (await box.applyJson("--dry-run")).warnings;
  writeTree(box.library, { [`${GUIDE}~`]: "An editor's backup.\n" });
  Deno.utimeSync(join(box.library, GUIDE), 1e9, 1e9);
  const index = readBytes(box.library, ".git/index");
  assert.deepEqual(await edits(), []);
  assert.deepEqual(readBytes(box.library, ".git/index"), index);

  writeTree(box.library, { [GUIDE]: `${read(box.library, GUIDE)}- More.\n` });
  box.git(box.library, "add", GUIDE);
  assert.deepEqual(await edits(), [`the library has uncommitted edits, which reach every project: ${GUIDE}`]);
});

test("core.hooksPath counts as the last file that git reads sets it", async (box) => {
  box.publish();
  const warnings = async (first, included) => {
    writeTree(box.home, {
      ".gitconfig": `[core]\n\thooksPath = ${first}\n[include]\n\tpath = more\n`,
      "more": `[core]\n\thooksPath = ${included}\n`,
    });
    return (await box.applyJson("--global", "--agents", "codex")).warnings.join();
  };
  assert.match(await warnings(".git/hooks", "/elsewhere"), /core\.hooksPath is \/elsewhere/);
  assert.equal(await warnings("/elsewhere", ".git/hooks"), "");
});

test("a run after one that could not read git's config repairs what that one did", async (box) => {
  personal(box, THEIRS_ARE_PRIVATE);
  box.publish();
  const app = box.repo("app", DOCS);
  box.git(app, "remote", "add", "origin", "https://forge.example/them/app");
  const config = read(app, ".git/config");
  writeTree(app, { ".git/config": "[broken" });
  await box.apply();
  await box.apply();
  writeTree(app, { ".git/config": config });
  await box.apply();
  assert.deepEqual(box.status(app), []);
  await box.apply("--check");
});

test("a re-run asks git nothing about an ordinary project", async (box) => {
  box.publish();
  box.repo("shop", { ...DOCS, ".gitignore": ".env*\n!.env.example\n" });
  await box.apply("--agents", "all");
  writeTree(box.bin, { git: null });
  writeTree(box.bin, { git: `#!/bin/sh\npwd >> "$TMPDIR/calls"\nexec ${quote(which("git"))} "$@"\n` });
  Deno.chmodSync(join(box.bin, "git"), 0o755);
  await box.apply("--agents", "all");
  assert.deepEqual([...new Set(read(box.env.TMPDIR, "calls").trim().split("\n"))], [box.library]);
});
