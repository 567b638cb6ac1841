// The scratchpad behind its link: it outlives cleaning, and worktrees share it.

import assert from "node:assert/strict";
import { join } from "node:path";
import { mergeNotes } from "../../../steps/project/merge-notes.ts";
import { read, writeTree } from "../../support/files.ts";
import { succeeded, test } from "../../support/sandbox.ts";

const PAD = ".agents.local.md";
const log = async (box, cwd, input) => succeeded(await box.run(["memory", "log"], { cwd, input }));

test("notes come back after git clean, and outlive the worktree that they were logged in", async (box) => {
  const shop = box.repo("shop");
  const next = join(box.root, "next");
  box.git(shop, "worktree", "add", "-q", next);
  await box.apply("--agents", "qwen");
  await log(box, shop, "first note");
  await log(box, next, "second note");
  box.git(shop, "worktree", "remove", "--force", next);
  box.git(shop, "clean", "-fdxq");
  await box.apply("--agents", "qwen");
  assert.match(read(shop, PAD), /first note[^]*second note/);
  assert.match(read(shop, ".qwen/QWEN.local.md"), /@\.\.\/\.agents\.local\.md/);
});

test("a plain file in the link's place is taken in, with nothing lost on either side", async (box) => {
  const shop = box.repo("shop");
  await log(box, shop, "shared note");
  writeTree(shop, { [PAD]: null });
  writeTree(shop, { [PAD]: "## Session Log\n\n### 2020-01-01\n\n- own note\n" });
  await box.apply();
  assert.ok(Deno.lstatSync(join(shop, PAD)).isSymlink);
  assert.match(read(shop, PAD), /### 2020-01-01\n\n- own note\n\n### \S+\n\n- shared note\n/);
});

Deno.test("merging keeps each entry whole, and changes nothing where nothing is new", () => {
  const entry = (date, note) => `### ${date}\n\n- ${note}\n`;
  const kept = `# Pad\n\n## Gotchas\n\n- a\n\n## Session Log\n\n${entry("d1", "x")}`;
  assert.equal(mergeNotes(`${kept}\n\n`, "# Pad\n## GOTCHAS\n- a\n"), `${kept}\n\n`);
  assert.equal(
    mergeNotes(kept, `## Session Log\n\n${entry("d2", "x")}## Gotchas\n- a\n- b\n  more\n## Own\ntext`),
    `# Pad\n\n## Gotchas\n\n- a\n\n- b\n  more\n\n## Session Log\n\n${entry("d1", "x")}\n${
      entry("d2", "x")
    }\n## Own\ntext\n`,
  );
});
