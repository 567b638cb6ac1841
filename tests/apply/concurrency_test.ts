// Runs at the same time.

import assert from "node:assert/strict";
import { join } from "node:path";
import { Plan, textFile } from "../../apply.ts";
import { snapshot, writeTree } from "../support/files.ts";
import { succeeded, test } from "../support/sandbox.ts";

const SETTINGS = { ".gemini/settings.json": '{ "theme": "mine" }' };

for (const scope of [[], ["--global"]]) {
  test(`runs ${scope} at the same time, from the first clone on, end as one run does`, async (box) => {
    box.mixedRepos();
    for (let i = 0; i < 10; i++) writeTree(box.repo(`p${i}`, { ".gitignore": "dist" }), SETTINGS);
    const state = () => [box.root, box.home].map((folder) => snapshot(folder, { skip: /^ai-superpower$|\.version$/ }));
    const before = state();
    const args = ["--repo", box.publish(), "--yes", "--agents", "all", ...scope];
    const together = async (...more) =>
      (await Promise.all([1, 2, 3, 4].map(() => box.tryApply(...more)))).forEach(succeeded);
    await together(...args);
    const after = state();
    await together("--undo", "--repo", box.library, ...scope);
    assert.deepEqual(state(), before);
    await box.apply(...args);
    assert.deepEqual(state(), after);
  });
}

test("a folder that another run makes while this one plans is no obstacle", (box) => {
  const folder = join(box.home, ".codex");
  class Overtaken extends Plan {
    kind(path) {
      const kind = super.kind(path);
      if (path === folder) Deno.mkdirSync(folder, { recursive: true });
      return kind;
    }
  }
  const plan = new Overtaken({ path: "~", dir: box.home, gitDir: box.home, commonDir: box.home });
  plan.put(join(folder, "AGENTS.md"), textFile(""));
  assert.deepEqual(plan.changes.map(({ path }) => path), [join(folder, "AGENTS.md")]);
});
