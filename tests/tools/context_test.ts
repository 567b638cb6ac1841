// The context command's output. tests/agents/context_test.ts checks its predictions against the real clients.

import assert from "node:assert/strict";
import { join } from "node:path";
import { CLIS } from "../../lib/agents/loading/model.ts";
import { writeTree } from "../support/files.ts";
import { failed, succeeded, test } from "../support/sandbox.ts";

const context = async (box, cwd, ...args) => succeeded(await box.run(["context", ...args], { cwd })).out;

test("it lists what loads, in order and with sizes, and what is skipped, with the reason", async (box) => {
  writeTree(box.home, { ".claude/CLAUDE.md": "Mine.\n" });
  const shop = box.repo("shop", {
    "AGENTS.md": "Team.\n",
    "CLAUDE.md": "@style.md\n@../outside.md\n",
    "style.md": "One.\nTwo.\n",
    "../outside.md": "x",
    ".claude/rules/ts.md": '---\npaths: "**/*.ts"\n---\nTS.\n',
    ".claude/rules/py.md": '---\npaths: "**/*.py"\n---\nPy.\n',
  });
  const [{ framing }] = JSON.parse(await context(box, shop, "--json", "--agent", "claude", "src/new.ts")).agents;
  assert.ok(framing > box.dir.length, "Claude names each of the four files by its full path");
  assert.deepEqual((await context(box, shop, "--agent", "Claude", "src/new.ts")).replace(/ +/g, " ").split("\n"), [
    `▸ claude 4 files, about ${20 + framing} tokens`,
    " ✓ ~/.claude/CLAUDE.md 1 line 2 tokens",
    " ✓ CLAUDE.md 2 lines 7 tokens",
    " ✓ style.md 2 lines 3 tokens imported by CLAUDE.md:1",
    " ✓ .claude/rules/ts.md 4 lines 8 tokens on reading the file",
    ` ✗ ${box.root}/outside.md skipped: it lies outside the folder that Claude started in, which needs your approval; imported by CLAUDE.md:2`,
    " ✗ AGENTS.md skipped: hidden by CLAUDE.md",
    " ✗ .claude/rules/py.md skipped: only for **/*.py",
    "",
  ]);
});

test("it lists the skills that the model is told of, and counts their descriptions", async (box) => {
  const skill = (name, more = "") => `---\nname: ${name}\ndescription: ${"word ".repeat(80)}\n${more}---\nSteps.\n`;
  const shop = box.repo("shop", {
    ".agents/skills/deploy/SKILL.md": skill("deploy"),
    ".agents/skills/release/SKILL.md": skill("release", "disable-model-invocation: true\n"),
  });
  const { agents } = JSON.parse(await context(box, shop, "--json"));
  const skillsOf = (name) => agents.find(({ agent }) => agent === name).skills.map(({ name }) => name);
  assert.deepEqual(["claude", "codex", "gemini"].map(skillsOf), [[], ["deploy"], ["deploy", "release"]]);
  assert.deepEqual(skillsOf("pi"), [], "it has not been told to trust the folder");
  assert.match(await context(box, shop, "--agent", "codex"), /1 skill, about \d\d? tokens/, "it is told only the name");
  writeTree(box.home, { ".codex/config.toml": "[features]\nomit_skill_descriptions = false\n" });
  assert.match(await context(box, shop, "--agent", "codex"), /0 files and 1 skill, about 1\d\d tokens\n.*skill deploy/);
});

test("Codex's cap and its trust dialog are given as reasons", async (box) => {
  const shop = box.repo("shop", { "AGENTS.md": "text\n".repeat(7000), "api/AGENTS.md": "More.\n" });
  await box.apply("--agents", "codex");
  const [{ loaded, skipped }] = JSON.parse(await context(box, join(shop, "api"), "--json", "--agent", "codex")).agents;
  assert.deepEqual(loaded.map(({ path, tokens }) => [path, tokens]), [["AGENTS.md", 8192]]);
  assert.match(loaded[0].note, /cut after 32768 bytes/);
  assert.match(
    skipped.map(({ path, reason }) => `${path} ${reason}`).join(),
    /config\.toml .* trust.*api\/AGENTS\.md over Codex's cap/,
  );
});

test("it covers the CLIs, and an editor that has files here, marked as not run", async (box) => {
  const rules = { "a.mdc": "alwaysApply: true", "b.mdc": "globs: *.ts", "c.mdc": "description: d" };
  const shop = box.repo(
    "shop",
    Object.fromEntries(
      Object.entries(rules).map(([name, field]) => [`.cursor/rules/${name}`, `---\n${field}\n---\nx`]),
    ),
  );
  const { agents } = JSON.parse(await context(box, shop, "--json", "src/a.ts"));
  assert.deepEqual(agents.map(({ agent }) => agent), [...Object.keys(CLIS), "cursor"]);
  const { verified, loaded, skipped } = agents.at(-1);
  assert.deepEqual([verified, loaded.map(({ when }) => when), skipped[0].reason], [
    false,
    ["start", "file"],
    "loaded only on request",
  ]);
});

test("Cursor loads Claude's files, and the rules of every folder above the project", async (box) => {
  box.root = join(box.home, "dev");
  const always = (text) => `---\nalwaysApply: true\n---\n${text}\n`;
  writeTree(box.home, { ".cursor/rules/mine.mdc": always("Mine."), "dev/.cursorrules": "Not read.\n" });
  const files = {
    "AGENTS.md": "Team.\n",
    "CLAUDE.md": "Team.\n",
    "CLAUDE.local.md": "long\n".repeat(30_000),
    "src/CLAUDE.md": "Nested.\n",
    ".claude/skills/ship/SKILL.md": "---\nname: ship\ndescription: Ships.\n---\nSteps.\n",
  };
  const answerIn = async (cwd) =>
    JSON.parse(await context(box, cwd, "--json", "--agent", "cursor", "src/a.ts")).agents[0];
  const { loaded, skipped, skills } = await answerIn(box.repo("shop", files));
  assert.deepEqual(
    loaded.map(({ path }) => path),
    ["~/.cursor/rules/mine.mdc", "AGENTS.md", "CLAUDE.local.md", "src/CLAUDE.md"],
  );
  assert.match(loaded[2].note, /cut after 102400 bytes/);
  assert.deepEqual(skipped, [{ path: "CLAUDE.md", reason: "the same as AGENTS.md" }]);
  assert.deepEqual(skills.map(({ name }) => name), ["ship"]);
  assert.deepEqual((await answerIn(box.repo("../../outside"))).loaded, []);
});

test("it says when Copilot in VS Code gets the rules from Claude's folder too, and how to stop that", async (box) => {
  const shop = box.repo("shop");
  const notes = async () => JSON.parse(await context(box, shop, "--json", "--agent", "copilot")).agents[0].notes.join();
  await box.apply("--agents", "copilot");
  assert.equal(await notes(), "");
  await box.apply("--agents", "claude,copilot");
  assert.match(await notes(), /in VS Code it gets the rules twice.*Set ".claude\/rules" to false/);
  await box.apply("--global", "--agents", "claude,copilot");
  assert.match(await notes(), /Set "~\/.claude\/rules" to false/);
  const settings = { "chat.instructionsFilesLocations": { "~/.claude/rules": false } };
  writeTree(box.home, { ".config/Code/User/settings.json": JSON.stringify(settings) });
  assert.equal(await notes(), "");
});

test("bad usage exits 2", async (box) => {
  const cwd = box.repo("shop", { "src/a.ts": "" });
  failed(await box.run(["context", "--agent", "emacs"], { cwd }), 2, /unknown agent/);
  failed(await box.run(["context", "../x"], { cwd }), 2, /outside the project/);
  failed(await box.run(["context", "src"], { cwd }), 2, /is a folder/);
});
