// A dev root that the released commit set up, brought to today's code in each way that a user has.

import assert from "node:assert/strict";
import { join } from "node:path";
import { exists, read, snapshot, writeTree } from "./support/files.ts";
import { publishReleased, publishToday } from "./support/released.ts";
import { CHECKOUT, succeeded, test } from "./support/sandbox.ts";

const DENO = Deno.execPath();
const PRINCIPLES = ".ai/instructions/behavior/10-principles.md";
const PROJECTS_ONLY = { skip: /^(ai-superpower|\.ai-superpower\.version)$/ };

function asLoneFile(box, script) {
  const lone = join(box.dir, "lone.ts");
  Deno.copyFileSync(script, lone);
  return box.exec([DENO, "run", "-q", "-A", lone, "--update"], { cwd: box.root });
}

const UPGRADES = {
  "--update": async (_box, _clone, run) => assert.match((await run("--update")).out, /Today's release/),
  "a plain git pull": (box, clone) => box.git(clone, "pull", "-q"),
  "the released script as a lone file": async (box, clone) => succeeded(await asLoneFile(box, join(clone, "apply.ts"))),
  "today's script as a lone file": async (box) => succeeded(await asLoneFile(box, join(CHECKOUT, "apply.ts"))),
};

for (const [way, upgrade] of Object.entries(UPGRADES)) {
  test(`after an upgrade by ${way}, a run keeps everything and undo restores every byte`, async (box) => {
    const clone = join(box.root, "ai-superpower");
    box.git(box.root, "clone", "-q", publishReleased(box), clone);
    const run = async (...args) => succeeded(await box.exec([DENO, "task", "-q", "apply", ...args], { cwd: clone }));
    box.mixedRepos();
    const shop = join(box.root, "shop");
    writeTree(shop, { "CLAUDE.md": "Team.\n", ".gemini/settings.json": '{"theme":"mine"}' });
    const before = snapshot(box.root, PROJECTS_ONLY);
    writeTree(clone, { ".ai/instructions/behavior/80-me.md": "My rule.\n" });
    await run("--yes", "--agents", "all");
    assert.ok(!exists(clone, "steps"));

    publishToday(box);
    await upgrade(box, clone, run);
    assert.equal(read(clone, "apply.ts"), read(CHECKOUT, "apply.ts"));
    assert.equal(read(shop, PRINCIPLES), read(CHECKOUT, PRINCIPLES));
    const { projects } = JSON.parse((await run("--json")).out);
    assert.deepEqual(projects.filter(({ path }) => path !== "own").flatMap(({ warnings }) => warnings), []);
    assert.match(read(box.root, "bare/.claude/rules/ai-superpower-always.md"), /My rule\./);
    await run("--check");

    await run("--undo");
    assert.deepEqual(snapshot(box.root, PROJECTS_ONLY), before);
    assert.deepEqual(snapshot(box.home), {});
  });
}
