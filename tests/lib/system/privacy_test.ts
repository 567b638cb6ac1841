// Every copy is as private as its source.

import assert from "node:assert/strict";
import { join } from "node:path";
import { snapshot, writeTree } from "../../support/files.ts";
import { personal, test } from "../../support/sandbox.ts";

const PRIVATE_FILES = {
  "instructions/behavior/50-me.md": "HUSH rule.\n",
  "instructions/behavior/60-py.md": '---\npaths: ["*.py"]\n---\nHUSH scoped.\n',
  "instructions/skills/me.md": "---\ndescription: A guide.\n---\nHUSH guide.\n",
  "workflows/me/SKILL.md": "---\nname: me\ndescription: A skill.\n---\nHUSH skill.\n",
  "profiles/work/rules.md": "HUSH profile.\n",
  "agents/reader.md": "---\nname: reader\ndescription: Reads.\n---\nHUSH subagent.\n",
  "mcp.json": '{"mcpServers":{"notes":{"command":"HUSH"}}}',
};

/** The files outside the personal folder that hold the private text, and those of them that others may read. */
function copies(box) {
  const files = Object.entries(snapshot(box.dir, { skip: /^library$|^home\/\.config\/ai-superpower$/ }));
  const all = files.filter(([, entry]) => entry.includes("HUSH"));
  return { count: all.length, open: all.filter(([, entry]) => !entry.startsWith("100600")).map(([path]) => path) };
}

for (const scope of [[], ["--global"]]) {
  test(`copies of a private file are private ${scope}, also if it became so later, and undo restores modes`, async (box) => {
    box.repo("shop");
    const layer = personal(box, { ...PRIVATE_FILES, "config.yaml": "projects:\n  - { profiles: [work] }\n" });
    writeTree(box.home, { ".codex/AGENTS.md": "Mine.\n", ".codex/config.toml": "# Mine\n" });
    const state = () => snapshot(box.dir, { skip: /^library$|\.version$|^home\/\.config\/ai-superpower$/ });
    const before = state();
    const args = ["--agents", "all", "--yes", ...scope];
    await box.apply(...args);
    assert.ok(copies(box).open.length > 5);
    for (const name of Object.keys(PRIVATE_FILES)) Deno.chmodSync(join(layer, name), 0o600);
    for (const _ of ["after a chmod", "on a first run"]) {
      await box.apply(...args);
      const { count, open } = copies(box);
      assert.deepEqual([count > 5, open], [true, []]);
      await box.apply("--check", ...args);
      await box.apply("--undo", ...scope);
      assert.deepEqual(state(), before);
    }
  });
}

test("a project's copy of the instructions in a private Codex config is private", async (box) => {
  box.repo("shop");
  writeTree(box.home, { ".codex/config.toml": 'developer_instructions = "HUSH"\n' });
  Deno.chmodSync(join(box.home, ".codex/config.toml"), 0o600);
  await box.apply("--agents", "codex");
  const { count, open } = copies(box);
  assert.deepEqual([count > 1, open], [true, []]);
});
