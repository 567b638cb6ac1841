// File systems on which two spellings name one file.

import assert from "node:assert/strict";
import { join } from "node:path";
import { ABSENT, Plan } from "../../apply.ts";
import { exists, writeTree } from "../support/files.ts";
import { personal, test } from "../support/sandbox.ts";

test("a rule that is renamed in letter case stays, because the old name goes before the new one is written", async (box) => {
  const scoped = '---\npaths: ["**/*.sql"]\n---\nUse joins.\n';
  const layer = personal(box, { "instructions/behavior/50-Me.md": "Mine.\n", "instructions/behavior/SQL.md": scoped });
  const shop = box.repo("shop");
  for (const args of [["--agents", "claude,qwen"], ["--agents", "claude,qwen", "--global"]]) {
    await box.apply(...args);
    for (const { name } of [...Deno.readDirSync(join(layer, "instructions/behavior"))]) {
      const flipped = name.replace(
        /[a-z]+(?=\.md)/i,
        (word) => /[A-Z]/.test(word) ? word.toLowerCase() : word.toUpperCase(),
      );
      Deno.renameSync(join(layer, "instructions/behavior", name), join(layer, "instructions/behavior", flipped));
    }
    const { home, projects } = await box.applyJson(...args);
    const { changes, warnings } = home ?? projects[0];
    const renamed = changes.filter(({ path }) => /(50-me|sql)\.md$/i.test(path));
    const actions = [...Map.groupBy(renamed, ({ path }) => path.toLowerCase()).values()];
    assert.ok(actions.length >= 2);
    for (const pair of actions) assert.deepEqual(pair.map(({ action }) => action), ["remove", "create"], pair[0].path);
    assert.deepEqual(warnings.filter((warning) => !/docs/.test(warning)), []);
    await box.apply(...args, "--check");
  }
  assert.ok(!exists(shop, ".claude"));
});

test("where two spellings are one entry, a plan that removes one knows that the other is gone", (box) => {
  writeTree(box.root, { "Same": "", "Apart": "", "apart": "" });
  if (!exists(box.root, "same")) Deno.linkSync(join(box.root, "Same"), join(box.root, "same"));
  const plan = new Plan({ path: "~", dir: box.root, gitDir: box.root, commonDir: box.root, isHome: true });
  for (const name of ["Same", "Apart"]) plan.put(join(box.root, name), ABSENT);
  assert.deepEqual(["same", "apart"].map((name) => plan.has(join(box.root, name))), [false, true]);
}, { ignore: Deno.build.os === "darwin" });
