// --global after folders have moved, and with several accounts of one agent.

import assert from "node:assert/strict";
import { join } from "node:path";
import { isInside } from "../../../apply.ts";
import { exists, read, snapshot, writeTree } from "../../support/files.ts";
import { publishReleased, publishToday, RELEASES } from "../../support/released.ts";
import { failed, succeeded, test } from "../../support/sandbox.ts";

const RULE = "rules/ai-superpower/10-principles.md";

const NEW_RULE = { ".ai/instructions/behavior/90-new.md": "New rule.\n" };

const runIn = async (box, library, ...args) =>
  succeeded(await box.exec([Deno.execPath(), "run", "-qA", join(library, "apply.ts"), ...args]));

for (const wiredBy of ["today's code", "format 2"]) {
  test(`after the dev root is moved, a plain run repairs the home folder that ${wiredBy} wired`, async (box) => {
    const upstream = wiredBy === "format 2" ? publishReleased(box, RELEASES.format2) : box.publish();
    box.git(box.root, "clone", "-q", upstream, "ai-superpower");
    box.repo("shop");
    await runIn(box, join(box.root, "ai-superpower"), "--global", "--agents", "claude,codex");
    const moved = join(box.dir, "code");
    Deno.renameSync(box.root, moved);
    if (wiredBy !== "format 2") {
      failed(await box.exec([join(box.home, ".local/bin/ai-superpower")]), 1, /library has moved/);
    }
    const library = join(moved, "ai-superpower");
    publishToday(box);
    box.git(library, "-c", "core.hooksPath=/dev/null", "pull", "-q");

    assert.doesNotMatch((await runIn(box, library)).out, /is gone/);
    assert.ok(isInside(library, Deno.realPathSync(join(box.home, ".claude", RULE))));
    assert.doesNotMatch(read(box.home, ".claude/settings.json") + read(box.home, ".codex/AGENTS.md"), /\/dev\//);
    assert.deepEqual([".ai/generated", ".claude", ".codex"].map((name) => exists(moved, "shop", name)), [
      true,
      false,
      false,
    ]);
    await runIn(box, library, "--check");
  });
}

test("a library that is still reached through a link at its old place is the global one", async (box) => {
  const shop = box.repo("shop");
  await box.apply("--global", "--agents", "claude");
  const old = box.library;
  Deno.renameSync(old, box.library += "-moved");
  Deno.symlinkSync(box.library, old);
  await box.apply();
  assert.ok(Deno.readLinkSync(join(box.home, ".claude", RULE)).startsWith(box.library) && !exists(shop, ".claude"));
});

test("two accounts both stay wired and fresh, until one's folder is deleted or all is undone", async (box) => {
  box.publish();
  const atWork = { env: { CLAUDE_CONFIG_DIR: "~/.claude-work", CODEX_HOME: join(box.home, "codex-work") } };
  await box.apply("--global", "--agents", "claude,codex");
  succeeded(await box.run(["--root", box.root, "--global"], atWork));
  await box.apply("--check");
  box.commit(box.library, NEW_RULE);
  for (const folder of [".claude", ".claude-work"]) {
    assert.ok(exists(box.home, folder, "rules/ai-superpower/90-new.md"));
  }
  for (const folder of [".codex", "codex-work"]) assert.match(read(box.home, folder, "AGENTS.md"), /New rule/);

  assert.match(
    succeeded(await box.run(["status"])).out,
    /claude: rules, skills in ~\/\.claude and ~\/\.claude-work/,
  );

  writeTree(box.home, { "codex-work": null });
  await box.apply();
  assert.deepEqual([exists(box.home, "codex-work"), exists(box.home, ".claude-work", RULE)], [false, true]);
  await box.apply("--undo", "--global");
  assert.deepEqual(snapshot(box.home), {});
});

test("a plain run without the variable makes no folder for an account that the user does not have", async (box) => {
  succeeded(
    await box.run(["--root", box.root, "--global", "--agents", "claude"], { env: { CLAUDE_CONFIG_DIR: "~/c" } }),
  );
  await box.apply();
  assert.deepEqual([exists(box.home, "c", RULE), exists(box.home, ".claude")], [true, false]);
});

test("the account that format 2 wired stays when a run names another", async (box) => {
  publishReleased(box, RELEASES.format2);
  await box.apply("--global", "--agents", "claude");
  box.git(box.library, "config", "core.hooksPath", "/dev/null");
  publishToday(box);
  succeeded(await box.run(["--root", box.root, "--global"], { env: { CLAUDE_CONFIG_DIR: "~/work" } }));
  assert.deepEqual([".claude", "work"].map((folder) => exists(box.home, folder, RULE)), [true, true]);
});
