// A dev root that a released commit set up, brought to today's code in each way that a user has.

import assert from "node:assert/strict";
import { join } from "node:path";
import { exists, read, snapshot, writeTree } from "../support/files.ts";
import { publishReleased, publishToday, RELEASES } from "../support/released.ts";
import { CHECKOUT, personal, succeeded, test } from "../support/sandbox.ts";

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
  test(`after an upgrade from format 1 by ${way}, a run keeps everything and undo restores every byte`, async (box) => {
    const clone = join(box.root, "ai-superpower");
    box.git(box.root, "clone", "-q", publishReleased(box, RELEASES.format1), clone);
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

const LAYER = {
  "instructions/behavior/50-me.md": "My personal rule.\n",
  "profiles/work/rules.md": "My work rule.\n",
  "agents/reader.md": "---\nname: reader\ndescription: Reads code.\n---\nRead the code that you are given.\n",
  "config.yaml": "projects:\n  - { path: clients/**, profiles: [work] }\n",
  "mcp.json": '{"mcpServers":{"notes":{"command":"notes-server"}}}',
};

for (const [way, upgrade] of Object.entries(UPGRADES)) {
  test(`after an upgrade from format 2 by ${way}, the home folder keeps its wiring, layer and approvals`, async (box) => {
    box.install("deno");
    const clone = join(box.root, "ai-superpower");
    box.git(box.root, "clone", "-q", publishReleased(box, RELEASES.format2), clone);
    const run = async (...args) => succeeded(await box.exec([DENO, "task", "-q", "apply", ...args], { cwd: clone }));
    box.mixedRepos();
    personal(box, LAYER);
    writeTree(box.home, { ".claude/settings.json": '{ "theme": "mine" }', ".codex/AGENTS.md": "Mine.\n" });
    const before = [snapshot(box.root, PROJECTS_ONLY), snapshot(box.home)];
    await run("--global", "--yes", "--agents", "all");
    const approvals = read(box.home, ".local/state/ai-superpower/servers.json");
    const record = ".git/ai-superpower-last-run";
    if (!exists(clone, record)) writeTree(clone, { [record]: "0\n{}\n" });

    publishToday(box);
    await upgrade(box, clone, run);
    assert.equal(read(clone, "apply.ts"), read(CHECKOUT, "apply.ts"));
    const { home, projects } = JSON.parse((await run("--json")).out);
    assert.deepEqual(projects.filter(({ path }) => path !== "own").flatMap(({ warnings }) => warnings), []);
    assert.doesNotMatch(home.warnings.join(), /needs your yes|your own/);
    assert.equal(read(box.home, ".local/state/ai-superpower/servers.json"), approvals);
    assert.match(read(box.home, ".codex/config.toml"), /My personal rule\.[^]*notes-server/);
    assert.match(read(box.home, ".claude/agents/reader.md"), /Read the code/);
    assert.match(read(box.root, "clients/acme/api/.ai-profile.md"), /My work rule\./);
    assert.ok(!exists(clone, record));
    await run("--check");

    await run("--undo", "--global");
    assert.deepEqual([snapshot(box.root, PROJECTS_ONLY), snapshot(box.home)], before);
  });
}

const SKILL = (text) => `---\nname: lint\ndescription: Lints.\n---\n${text}\n`;

for (const [way, upgrade] of Object.entries(UPGRADES)) {
  test(`after an upgrade from format 3 by ${way}, the guard, a move, a git import and an export go on`, async (box) => {
    box.install("deno");
    const clone = join(box.root, "ai-superpower");
    box.git(box.root, "clone", "-q", publishReleased(box, RELEASES.format3), clone);
    const shop = box.repo("shop", { "AGENTS.md": "# Shop\n" });
    const skills = box.repo("../skills", { "lint/SKILL.md": SKILL("One.") });
    const tool = (...args) => box.exec([DENO, "run", "-qA", join(clone, "apply.ts"), ...args], { cwd: shop });
    const run = async (...args) => succeeded(await tool(...args));
    const hooks = { Stop: [{ hooks: [{ type: "command", command: "true" }] }] };
    personal(box, {
      ...LAYER,
      "config.yaml": "hooks: [hard-limits]\nguard: { deny: [touch denied] }\n",
      "hooks.json": JSON.stringify({ hooks }),
    });
    writeTree(box.home, { ".claude/CLAUDE.md": "- Answer in verse.\n" });
    const state = () => [snapshot(box.root, PROJECTS_ONLY), snapshot(box.home, { skip: /^\.config\/ai-superpower$/ })];
    const before = state();
    await run("--global", "--yes", "--agents", "claude,codex,gemini");
    await run("import", "--yes", "--move");
    await run("import", `file://${skills}`, "--yes");
    await run("export");
    assert.ok(!exists(box.home, ".claude/CLAUDE.md"));
    const codexHooks = read(box.home, ".codex/hooks.json");

    publishToday(box);
    await upgrade(box, clone, run);
    assert.equal(read(clone, "apply.ts"), read(CHECKOUT, "apply.ts"));
    assert.equal(read(box.home, ".codex/hooks.json"), codexHooks, "Codex would ask to review its hooks again");
    const input = JSON.stringify({ tool_name: "Bash", tool_input: { command: "touch denied" } });
    const { command } = JSON.parse(codexHooks).hooks.PreToolUse[0].hooks[0];
    assert.match((await box.exec(["/bin/sh", "-c", command], { input, cwd: shop })).out, /"deny"/);
    assert.doesNotMatch((await run()).out, /needs your yes|your own/);
    await run("--check");
    assert.match(read(box.home, ".codex/AGENTS.md"), /Answer in verse/);
    box.commit(skills, { "lint/SKILL.md": SKILL("Two.") });
    await run("import", "--update", "--yes");
    assert.equal(read(box.home, ".claude/skills/lint/SKILL.md"), SKILL("Two."));
    await run("export");
    await run("export", "--check");

    await run("export", "--remove");
    await run("--undo", "--global");
    assert.deepEqual(state(), before);
  });
}
