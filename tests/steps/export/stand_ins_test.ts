// A clone with core.symlinks=false, in which git has put a plain file in place of each link.

import assert from "node:assert/strict";
import { join } from "node:path";
import { link, read, snapshot, writeTree } from "../../support/files.ts";
import { succeeded, test } from "../../support/sandbox.ts";

const TEAM = "# Shop\n\nRun `make test`.\n";
const LAYOUTS = {
  "AGENTS.md leads to CLAUDE.md": { "CLAUDE.md": TEAM, "AGENTS.md": link("CLAUDE.md") },
  "a chain leads to a doc": { "docs/a.md": TEAM, "AGENTS.md": link("docs/a.md"), "CLAUDE.md": link("AGENTS.md") },
  "a folder is a link": { "AGENTS.md": TEAM, "skills/a/SKILL.md": "A\n", ".claude/skills": link("../skills") },
  "the export makes the link": { "CLAUDE.md": TEAM },
};

function cloneWithoutLinks(box, repo) {
  box.git(box.root, "clone", "-q", "-c", "core.symlinks=false", repo, "windows");
  return join(box.root, "windows");
}

for (const [name, files] of Object.entries(LAYOUTS)) {
  test(`both kinds of clone commit the same export where ${name}`, async (box) => {
    const linux = box.repo("linux", files);
    const windows = cloneWithoutLinks(box, linux);
    for (const cwd of [linux, windows]) {
      succeeded(await box.run(["export"], { cwd }));
      box.commit(cwd);
    }
    assert.equal(box.git(windows, "ls-tree", "-r", "HEAD"), box.git(linux, "ls-tree", "-r", "HEAD"));
    writeTree(box.root, { windows: null });
    succeeded(await box.run(["export", "--check"], { cwd: cloneWithoutLinks(box, linux) }));
  });
}

test("the agents that get no rules in such a clone are named, and no link's place is written to", async (box) => {
  const linux = box.repo("linux", { "CLAUDE.md": TEAM });
  assert.doesNotMatch(succeeded(await box.run(["export"], { cwd: linux })).out, /in this clone/);
  box.commit(linux);
  const cwd = cloneWithoutLinks(box, linux);
  const { out } = succeeded(await box.run(["export"], { cwd }));
  const [, agents] = out.match(/in this clone, (.*) can't load the exported rules: .*AGENTS\.md/);
  assert.deepEqual(["codex", "claude"].map((agent) => agents.includes(agent)), [true, false]);

  const before = snapshot(cwd);
  const refused = await box.run(["export", "--real-files"], { cwd });
  assert.deepEqual([refused.code, snapshot(cwd)], [1, before]);
  assert.match(refused.out, /Run `git rm --cached AGENTS\.md`/);
  box.git(cwd, "rm", "-q", "--cached", "AGENTS.md");
  succeeded(await box.run(["export", "--real-files"], { cwd }));
  box.commit(cwd);
  assert.doesNotMatch(box.git(cwd, "ls-tree", "-r", "HEAD"), /^120000/m);
});

test("the set-up and memory promote go by where such a link leads", async (box) => {
  const files = { "CLAUDE.md": TEAM, "AGENTS.md": link("CLAUDE.md"), "ignore": "a\n", ".gitignore": link("ignore") };
  const cwd = cloneWithoutLinks(box, box.repo("../linux", files));
  await box.apply("--agents", "none");
  writeTree(cwd, { ".agents.local.md": "## Ready to Promote\n\n- Prices are in cents | seen\n" });
  succeeded(await box.run(["memory", "promote", "--yes"], { cwd }));
  assert.deepEqual([read(cwd, "AGENTS.md"), read(cwd, ".gitignore")], ["CLAUDE.md", "ignore"]);
  assert.match(read(cwd, "CLAUDE.md"), /Prices are in cents/);
});
