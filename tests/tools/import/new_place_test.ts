// The imported copy is as private as its source, and a move says when git would not carry it to another machine.

import assert from "node:assert/strict";
import { join } from "node:path";
import { link, snapshot, writeTree } from "../../support/files.ts";
import { personal, succeeded, test } from "../../support/sandbox.ts";

const skill = (name) => `---\nname: ${name}\ndescription: Does it.\n---\nSteps of ${name}.\n`;
const run = async (box, ...args) =>
  succeeded(await box.run(["import", "--root", box.root, "--yes", ...args], { cwd: box.home }));
const chmod = (box, mode, ...paths) => paths.forEach((path) => Deno.chmodSync(join(box.home, path), mode));
const modeOf = (...parts) => Deno.statSync(join(...parts)).mode & 0o777;

function readableByOthers(folder) {
  const files = Object.keys(snapshot(folder)).filter((path) => Deno.statSync(join(folder, path)).isFile);
  return files.filter((path) => (modeOf(folder, path) & 0o077) !== 0);
}

test("all that comes from a private source is private", async (box) => {
  const closed = {
    ".claude/CLAUDE.md": "Mine.\n",
    ".claude/notes.md": "Imported.\n",
    ".claude/commands/fix.md": "Fix it.\n",
    ".claude/agents/critic.md": skill("critic"),
    ".claude/settings.json": JSON.stringify({
      permissions: { deny: ["Bash(terraform destroy:*)"] },
      hooks: { Stop: [{ hooks: [{ type: "command", command: "true" }] }] },
    }),
    ".claude.json": JSON.stringify({ mcpServers: { notes: { command: "notes" } } }),
    ".gemini/GEMINI.md": "Twins.\n",
  };
  writeTree(box.home, {
    ...closed,
    ".codex/AGENTS.md": "Twins.\n",
    ".claude/rules/open.md": "For all.\n",
    ".claude/rules/importing.md": "@../notes.md\n",
    ".claude/skills/ship/SKILL.md": skill("ship"),
    ".claude/skills/ship/go.sh": "#!/bin/sh\n",
  });
  chmod(box, 0o600, ...Object.keys(closed));
  chmod(box, 0o700, ".claude/skills/ship");
  chmod(box, 0o755, ".claude/skills/ship/go.sh");
  await box.apply("--global", "--agents", "claude,codex,gemini");
  assert.match((await run(box, "--move")).out, /Imported 10 of 10[^]*Moved/);
  assert.deepEqual(readableByOthers(personal(box)), ["instructions/behavior/50-open.md"]);
  assert.equal(modeOf(personal(box), "workflows/ship/go.sh"), 0o700);
  const state = join(box.home, ".local/state/ai-superpower");
  assert.deepEqual([modeOf(state, "moved.json"), modeOf(state, "saved/moved")], [0o600, 0o700]);
});

test("a file of the layer is closed when it gets private text, or when its source has been closed", async (box) => {
  writeTree(box.home, { ".claude/CLAUDE.md": "Mine.\n", ".claude/rules/changed.md": "One.\n" });
  personal(box, { "mcp.json": "{}\n" });
  await run(box);
  assert.equal(readableByOthers(personal(box)).length, 4);
  writeTree(box.home, {
    ".claude/rules/changed.md": "Two.\n",
    ".claude.json": JSON.stringify({ mcpServers: { notes: { command: "notes" } } }),
  });
  chmod(box, 0o600, ".claude/CLAUDE.md", ".claude/rules/changed.md", ".claude.json");
  await run(box);
  assert.deepEqual(readableByOthers(personal(box)), []);
});

async function moveInHomeRepo(box, ignoreRules, ...args) {
  box.git(box.home, "init", "-q");
  box.commit(box.home, { ".gitignore": ignoreRules, ".claude/CLAUDE.md": "Mine.\n" });
  await box.apply("--global", "--agents", "claude");
  return await run(box, "--move", ...args);
}

test("a move of a tracked file says first that git ignores the new place", async (box) => {
  const { out } = await moveInHomeRepo(box, ".config/*\n");
  assert.match(out, /Git ignores the new place, ~\/\.config\/ai-superpower\/.*50-claude\.md[^]*Moved 1 original/);
  assert.doesNotMatch(out, /Commit it/);
});

test("it says so with --json too", async (box) => {
  assert.match((await moveInHomeRepo(box, ".config/*\n", "--json")).err, /Git ignores the new place/);
});

test("it says to commit if an exception lets the new place in", async (box) => {
  const { out } = await moveInHomeRepo(box, ".config/*\n!.config/ai-superpower\n");
  assert.match(out, /Commit it along with the imported files/);
  assert.doesNotMatch(out, /new place/);
});

test("it says when the new place lies outside the dotfiles", async (box) => {
  box.repo("../home/dotfiles", { "claude/CLAUDE.md": "Mine.\n" });
  writeTree(box.home, { ".claude/CLAUDE.md": link("../dotfiles/claude/CLAUDE.md") });
  await box.apply("--global", "--agents", "claude");
  assert.match((await run(box, "--move")).out, /The new place, .* is in no git repo/);
});
