// `status` says "nothing to do" only when no row asks for an action.

import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { FOLDER, read, writeTree } from "../../support/files.ts";
import { skill } from "../../support/import.ts";
import { personal, succeeded, test } from "../../support/sandbox.ts";

const DOCS = { "docs/guide.md": "# Guide\n" };

const status = async (box, ...args) => succeeded(await box.run(["status", "--root", box.root, ...args])).out;
const next = async (box) => JSON.parse(await status(box, "--json")).next;

test("what only the user can mend is the next thing to do, until it is mended", async (box) => {
  writeTree(box.home, { ".claude": FOLDER });
  const layer = personal(box, {
    "config.yaml": "hooks: [hard-limits]\n",
    "mcp.json": '{"mcpServers":{"notes":{"command":"notes-server"}}}',
  });
  box.repo("shop", DOCS);
  await box.apply("--global", "--agents", "claude,gemini", "--yes");
  const settings = JSON.parse(read(box.home, ".claude/settings.json"));
  const cases = [
    [layer, { "config.yml": "" }, /a note/],
    [box.home, { ".claude/settings.json": JSON.stringify({ ...settings, disableAllHooks: true }) }, /guard off/],
    [box.home, { ".gemini/settings.json": "{" }, /in the way of a file for gemini/],
    [box.home, {
      ".claude/skills/a/SKILL.md": skill("a"),
      ".claude/skills/b/SKILL.md": skill("a").replace("name: a", "name: b"),
    }, /twice/],
  ];
  for (const [folder, files, why] of cases) {
    assert.equal(await next(box), null);
    const textNow = (path) => existsSync(join(folder, path)) ? read(folder, path) : null;
    const before = Object.fromEntries(Object.keys(files).map((path) => [path, textNow(path)]));
    writeTree(folder, files);
    await box.apply();
    succeeded(await box.run(["import", "--leave", "--root", box.root]));
    const step = await next(box);
    assert.deepEqual(Object.keys(step), ["command", "why"]);
    assert.match(step.why, why);
    assert.match(step.command, /status --verbose$/);
    assert.match(await status(box, "--verbose"), /^Next .*; see above$/m);
    writeTree(folder, before);
    await box.apply();
  }
  assert.equal(await next(box), null);
});

test("no agent, a blocked export and a guard without --global each have a next step", async (box) => {
  const shop = box.repo("shop", DOCS);
  await box.apply();
  assert.match((await next(box)).command, /--agents LIST/);
  await box.apply("--agents", "claude");
  succeeded(await box.run(["export"], { cwd: shop }));
  await box.apply();
  assert.equal(await next(box), null);
  writeTree(shop, { "AGENTS.md": read(shop, "AGENTS.md").replace("\n- ", "\n- Edited. ") });
  await box.apply();
  assert.match((await next(box)).why, /in the way of an export/);
  personal(box, { "config.yaml": "hooks: [hard-limits]\n" });
  await box.apply();
  assert.match((await next(box)).command, / --global/);
});

test("a note on what the user has chosen asks for nothing", async (box) => {
  box.repo("bare");
  await box.apply("--agents", "claude");
  assert.equal(await next(box), null);
  assert.match(await status(box), /no docs folder[^]*^Next +nothing, unless you want to act on a note$/m);
});
