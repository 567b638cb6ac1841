// `import --update` follows what a repo has moved, in every place that was imported into.

import assert from "node:assert/strict";
import { exists, read, readJson } from "../../support/files.ts";
import { personal, succeeded, test } from "../../support/sandbox.ts";

const skill = (name, body = "Steps.") => `---\nname: ${name}\ndescription: Does it.\n---\n${body}\n`;
const run = async (box, ...args) => succeeded(await box.run(["import", ...args]));
const json = async (box, ...args) => JSON.parse((await run(box, "--json", ...args)).out);
const pathsInRecord = (box) => Object.values(readJson(personal(box), "imports.json").items).map(({ path }) => path);

for (const how of ["--update", "its URL"]) {
  test(`what a repo has moved is followed by ${how}`, async (box) => {
    const repo = box.repo("kit", {
      "lint/SKILL.md": skill("lint"),
      "same/SKILL.md": skill("same"),
      "rules/go.md": "Go rule.\n",
      "agents/critic.md": skill("critic"),
    });
    await run(box, `file://${repo}`, "--yes");
    box.commit(repo, {
      ...{ "lint": null, "same": null, "rules": null, "agents": null },
      "skills/lint/SKILL.md": skill("lint", "Newer."),
      "skills/same/SKILL.md": skill("same"),
      "kit/rules/go.md": "Newer Go rule.\n",
      "kit/agents/critic.md": skill("critic", "Newer."),
    });
    const args = [how === "--update" ? how : `file://${repo}`, "--yes"];
    const { imported, skipped } = await json(box, ...args);
    assert.deepEqual([imported.length, skipped.map(({ reason }) => reason)], [3, ["it is already there"]]);
    assert.equal(read(personal(box), "workflows/lint/SKILL.md"), skill("lint", "Newer."));
    assert.deepEqual(pathsInRecord(box), ["kit/agents/critic.md", "kit/rules/go.md", "skills/lint", "skills/same"]);
    assert.deepEqual((await json(box, ...args)).found, []);
  });
}

test("a moved skill replaces no edit unasked", async (box) => {
  const repo = box.repo("kit", { "lint/SKILL.md": skill("lint") });
  await run(box, `file://${repo}`, "--yes");
  const layer = personal(box, { "workflows/lint/SKILL.md": skill("lint", "Mine.") });
  box.commit(repo, { "lint": null, "skills/lint/SKILL.md": skill("lint", "Newer.") });
  assert.match((await run(box, "--update", "--yes")).out, /Only with --pick[^]*Imported 0 of 1/);
  assert.equal(read(layer, "workflows/lint/SKILL.md"), skill("lint", "Mine."));
});

test("--update reaches every place unless --to names one, and names new items without taking them", async (box) => {
  const repo = box.repo("kit", { "rules/go.md": "First.\n" });
  for (const place of ["profile:acme", "personal", "library"]) await run(box, `file://${repo}`, "--to", place, "--yes");
  const copies = [
    [personal(box), "profiles/acme/go.md"],
    [personal(box), "instructions/behavior/50-go.md"],
    [box.library, ".ai/instructions/behavior/50-go.md"],
  ];
  const lastLines = () => copies.map((path) => read(...path).trim().split("\n").at(-1));
  box.commit(repo, { "rules/go.md": "Second.\n", "skills/fresh/SKILL.md": skill("fresh") });
  const { out } = await run(box, "--update", "--yes");
  assert.match(out, /new, or not picked before.*\n +skills\/fresh\n[^]*Imported 3 of 3/);
  assert.deepEqual([lastLines(), exists(personal(box), "workflows")], [["Second.", "Second.", "Second."], false]);

  box.commit(repo, { "rules/go.md": "Third.\n" });
  await run(box, "--update", "--to", "profile:acme", "--yes");
  assert.deepEqual(lastLines(), ["Third.", "Second.", "Second."]);
});
