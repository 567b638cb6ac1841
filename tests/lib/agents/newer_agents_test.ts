// The agents under `newer_agents` in templates/agents.yaml, and Devin, judged by the files and by `context`.
// tests/agents/ runs those that can be run.

import assert from "node:assert/strict";
import { join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { exists, FOLDER, link, read, snapshot, writeTree } from "../../support/files.ts";
import { publishReleased, RELEASES } from "../../support/released.ts";
import { CHECKOUT, personal, succeeded, test } from "../../support/sandbox.ts";

const READY = { ".gitignore": ".ai\n", "docs/ai-context.md": "# Facts\n", "docs/architecture.md": "# Parts\n" };
const wiredAgents = (project) => read(project, ".git/info/exclude").match(/# agents: (.*)/)?.[1];

/** The files that `context` says an agent loads, with the text of each. */
async function loadedBy(box, agent, cwd, ...file) {
  const { out } = succeeded(await box.run(["context", "--json", "--agent", agent, ...file], { cwd }));
  const [{ loaded }] = JSON.parse(out).agents;
  return loaded.map(({ path }) => ({ path, text: read(resolve(cwd, path.replace(/^~/, box.home))) }));
}

const pathsWith = (files, part) => files.filter(({ text }) => text.includes(part)).map(({ path }) => path);

test("a namesake's command or folder detects no agent, and its own folder does", async (box) => {
  const shop = box.repo("shop", { ...READY, ".agents/rules/team.md": "" });
  writeTree(box.bin, { amp: link("git"), kilo: link("git"), kiro: link("git"), droid: link("git") });
  writeTree(box.home, { ".gemini": FOLDER, ".config/amp/config.yml": "", ".agents/skills": FOLDER });
  await box.apply();
  assert.equal(wiredAgents(shop), "gemini");
  const folders = [".config/kilo", ".kimi-code", ".factory", ".local/share/amp", ".gemini/antigravity", ".kiro"];
  for (const folder of folders) writeTree(box.home, { [folder]: FOLDER });
  await box.apply();
  assert.equal(wiredAgents(shop), "gemini kilo kimi droid amp antigravity kiro");
});

test("with all wired globally beside the user's own files, each has the text once, and undo restores", async (box) => {
  const own = [".kimi-code/AGENTS.md", ".factory/AGENTS.md", ".config/amp/AGENTS.md", ".gemini/GEMINI.md"];
  writeTree(box.home, Object.fromEntries([...own, ".agents/AGENTS.md"].map((path) => [path, `Mine in ${path}.\n`])));
  const shop = box.repo("shop", READY);
  box.publish();
  const before = snapshot(box.home);
  await box.apply("--global", "--agents", "all");
  const expected = {
    kimi: "~/.kimi-code/SYSTEM.md",
    droid: "~/.factory/CLAUDE.md",
    amp: "~/.config/AGENTS.md",
    antigravity: "~/.gemini/config/rules/ai-superpower-always.md",
    kiro: "~/.kiro/steering/ai-superpower-always.md",
    devin: "~/.devin/rules/ai-superpower-always.md",
    gemini: "~/.gemini/extensions/ai-superpower/10-principles.md",
    cline: "~/.cline/rules/ai-superpower-always-10-principles.md",
  };
  for (const [agent, path] of Object.entries(expected)) {
    assert.deepEqual(pathsWith(await loadedBy(box, agent, shop), "## Principles"), [path], agent);
  }
  for (const path of own) assert.equal(read(box.home, path), `Mine in ${path}.\n`);
  await box.apply("--check");
  await box.apply("--undo", "--global");
  assert.deepEqual(snapshot(box.home), before);
});

test("Antigravity and Kiro get a scoped rule for its files alone, and Kiro a real copy of a workflow", async (box) => {
  personal(box, { "instructions/behavior/60-ts.md": '---\napplyTo: "src/**,*.ts"\n---\nSCOPED\n' });
  const shop = box.repo("shop", READY);
  await box.apply("--agents", "agy,kiro");
  for (const agent of ["antigravity", "kiro"]) {
    assert.equal(pathsWith(await loadedBy(box, agent, shop, "src/a.py"), "SCOPED").length, 1, agent);
    assert.deepEqual(pathsWith(await loadedBy(box, agent, shop, "a.py"), "SCOPED"), [], agent);
  }
  assert.ok(Deno.lstatSync(join(shop, ".kiro/skills/codebase-teach/SKILL.md")).isFile);
  assert.ok(exists(shop, ".kiro/skills/codebase-teach/agents/openai.yaml"));
  assert.deepEqual(box.status(shop), []);
  await box.apply("--agents", "none");
  assert.ok(!exists(shop, ".kiro") && !exists(shop, ".agents"));
});

test("Amp's plugin answers the start of a turn with a pointer to the rules", async (box) => {
  const shop = box.repo("shop", READY);
  await box.apply("--agents", "amp");
  const plugin = await import(pathToFileURL(join(shop, ".amp/plugins/ai-superpower.js")).href);
  const handlers = new Map();
  plugin.default({ on: (event, handler) => handlers.set(event, handler) });
  const [, path] = handlers.get("agent.start")().message.content.match(/^[^`]*`(.*)`[^`]*$/);
  assert.match(read(shop, path), /## Principles/);
});

test("import keeps the scope of Kiro's steering files", async (box) => {
  const shop = box.repo("shop", {
    ".kiro/steering/all.md": "Always.\n",
    ".kiro/steering/api.md": '---\ninclusion: fileMatch\nfileMatchPattern: "api/**"\n---\nFor the API.\n',
    ".kiro/steering/rare.md": "---\ninclusion: manual\n---\nOn request.\n",
  });
  const { found } = JSON.parse(succeeded(await box.run(["import", "--json", shop])).out);
  assert.deepEqual(found.map(({ kind }) => kind), ["rule", "scoped rule", "guide"]);
});

test("doctor names a skill that only Kilo gets twice, once Kilo is in use", async (box) => {
  const skill = (name) =>
    `---\nname: ${name}\ndescription: Reviews a change.\n---\nRead the diff, and list its faults.\n`;
  writeTree(box.home, {
    ".claude/skills/mine/SKILL.md": skill("mine"),
    ".agents/skills/other/SKILL.md": skill("other"),
  });
  const cwd = box.repo("shop");
  assert.doesNotMatch((await box.run(["doctor"], { cwd })).out, /loaded-twice/);
  writeTree(box.home, { ".config/kilo": FOLDER });
  assert.match((await box.run(["doctor"], { cwd })).out, /kilo gets this skill a second time/);
});

test("the released code wires its ten agents from today's table", async (box) => {
  publishReleased(box, RELEASES.format2);
  box.commit(box.library, { "templates/agents.yaml": read(CHECKOUT, "templates/agents.yaml") });
  const shop = box.repo("shop", READY);
  await box.apply();
  await box.apply("--global", "--agents", "all");
  assert.match(read(box.home, ".devin/rules/ai-superpower-always.md"), /## Principles/);
  assert.ok(exists(shop, ".cursor") && !exists(box.home, ".kiro"));
});
