// What an imported item needs from outside itself is named.

import assert from "node:assert/strict";
import { basename, join } from "node:path";
import { exists, writeTree } from "../../support/files.ts";
import { imported, reasons, skill } from "../../support/import.ts";
import { personal, succeeded, test } from "../../support/sandbox.ts";

test("an item of a plugin that needs the plugin's files names them, and is taken only if picked", async (box) => {
  const plugin = box.repo("plugin", {
    "shared/list.md": "One.\n",
    "lib/common.sh": "true\n",
    "skills/check/SKILL.md": skill("check", "Go through ${CLAUDE_PLUGIN_ROOT}/shared/list.md."),
    "skills/build/SKILL.md": skill("build"),
    "skills/build/scripts/run.sh": '. "$(dirname "$0")/../../../lib/common.sh"\n',
    "skills/next/SKILL.md": skill("next", "Then see [whole](../whole/SKILL.md)."),
    "skills/whole/SKILL.md": skill("whole", "Import from '../utils/x.ts', as docs/a.md says."),
    "skills/whole/docs/a.md": "Back to ../SKILL.md\n",
    "skills/whole/README.md": "See ../../shared/list.md\n",
    "agents/critic.md": skill("critic", "Run $CLAUDE_PLUGIN_ROOT/lib/common.sh"),
  });
  for (const places of [[`file://${plugin}`], [join(plugin, "skills"), join(plugin, "agents")]]) {
    const { found, skipped } = await imported(box, ...places);
    assert.deepEqual(found.filter(({ caution }) => caution).map(({ name }) => name), ["build", "check", "critic"]);
    assert.equal(skipped.length, 4, reasons(skipped));
    assert.match(reasons(skipped), /check: .*: \$\{CLAUDE_PLUGIN_ROOT\}\/shared\/list\.md$/m);
    assert.match(reasons(skipped), /build: .*: \.\.\/\.\.\/lib\/common\.sh$/m);
    assert.match(reasons(skipped), /next: .*: \.\.\/whole\/SKILL\.md$/m);
    assert.match(reasons(skipped), /critic\.md: .*: \$CLAUDE_PLUGIN_ROOT\/lib\/common\.sh$/m);
  }
  const taken = await imported(box, `file://${plugin}`, "--yes");
  assert.deepEqual(taken.imported.map((path) => basename(path)), ["next", "whole"]);
});

test("a skill that reads a file beside its folder is not moved away from that", async (box) => {
  writeTree(box.home, {
    ".claude/skills/check/SKILL.md": skill("check", "Read ../shared/list.md first."),
    ".claude/skills/shared/list.md": "One.\n",
  });
  await box.apply("--global");
  const { moved, skipped } = await imported(box, "--yes", "--move");
  assert.deepEqual(moved, []);
  assert.match(reasons(skipped), /check: .*\.\.\/shared\/list\.md/);
  assert.ok(!exists(personal(box), "workflows/check"));
});

test("a move leaves a skill in place that needs a file beside it", async (box) => {
  writeTree(box.home, {
    ".claude/skills/lint/SKILL.md": "---\nname: lint\ndescription: Lints.\n---\nRead ../../shared/list.md first.\n",
    ".claude/shared/list.md": "A list.\n",
  });
  await box.apply("--global", "--agents", "claude");
  const { out } = succeeded(await box.run(["import", "--root", box.root, "--pick", "1", "--move", "--json"]));
  const { moved, left } = JSON.parse(out);
  assert.deepEqual([moved, left.map(({ reason }) => reason)], [[], ["it needs files that are not copied with it"]]);
});
