// What the user has switched off in an agent does not come back on through `import`.

import assert from "node:assert/strict";
import { join } from "node:path";
import { exists, link, SAVED_AS, writeTree } from "../../support/files.ts";
import { imported, namesOf, reasons, skill } from "../../support/import.ts";
import { test } from "../../support/sandbox.ts";

const json = JSON.stringify;
const codexEntry = (selector, enabled = false) => `[[skills.config]]\n${selector}\nenabled = ${enabled}\n`;
const SKILLS = { ".agents/skills/off/SKILL.md": skill("off"), ".agents/skills/on/SKILL.md": skill("on") };

test("a skill that Codex has switched off stays off after a move, and so does its copy in Claude", async (box) => {
  const path = join(box.home, ".codex/skills/off/SKILL.md");
  writeTree(box.home, {
    ".codex/skills/off/SKILL.md": skill("off"),
    ".claude/skills/off/SKILL.md": skill("off"),
    ".codex/skills/on/SKILL.md": skill("on"),
    ".codex/config.toml": codexEntry(`path = "${path}"`),
  });
  await box.apply("--global");
  const { found, skipped } = await imported(box, "--yes", "--move");
  assert.deepEqual(namesOf(found), ["on"]);
  assert.match(reasons(skipped), /\.codex\/skills\/off: ~\/\.codex\/config\.toml switches it off for codex/);
  assert.deepEqual([exists(path), exists(box.home, ".agents/skills/off")], [true, false]);
  assert.ok(exists(box.home, ".agents/skills/on"));
});

test("each agent's switch for a skill holds, and leaves the other skills alone", async (box) => {
  writeTree(box.home, { ...SKILLS, linked: link(".agents/skills/off") });
  const switches = [
    [".codex/config.toml", codexEntry('name = "off"') + codexEntry('name = "on"') + codexEntry('name = "on"', true)],
    [".codex/config.toml", codexEntry('path = "~/linked"')],
    ...Object.values(SAVED_AS).map((save) => [".codex/config.toml", save(codexEntry('name = "off"'))]),
    [".claude/settings.json", json({ skillOverrides: { off: "off", on: "name-only" } })],
    [".claude/settings.json", json({ permissions: { deny: ["Skill(off *)", "Agent(on)"] } })],
    [".gemini/settings.json", json({ skills: { disabled: ["OFF"] } })],
    [".qwen/settings.json", json({ skills: { disabled: ["off"] } })],
    [".qwen/settings.json", json({ skills: { defaultDisabled: ["off", "on"], enabled: ["on"] } })],
    [".copilot/settings.json", json({ disabledSkills: ["off"] })],
    [".config/opencode/opencode.jsonc", json({ permission: { skill: { "o*": "deny", on: "allow" } } })],
    [".config/kilo/kilo.json", json({ permission: { skill: { off: "deny" } } })],
    [".pi/agent/settings.json", json({ skills: ["-skills/off/SKILL.md"] })],
    [".pi/agent/settings.json", json({ skills: ["!o*", "+~/.agents/skills/on"] })],
    [".pi/agent/settings.json", json({ skills: ["!~/.agents/skills/of*"] })],
  ];
  for (const [file, text] of switches) {
    writeTree(box.home, { [file]: text });
    const { found, skipped } = await imported(box);
    assert.deepEqual(namesOf(found), ["on"], `${file}: ${text}`);
    assert.ok(reasons(skipped).includes(`skills/off: ~/${file} switches it off`), reasons(skipped));
    writeTree(box.home, { [file]: null });
  }
  assert.deepEqual(namesOf((await imported(box)).found), ["off", "on"]);
});

test("a rule, command, subagent or server that is switched off is skipped", async (box) => {
  const server = { command: "run" };
  writeTree(box.home, {
    ".claude/settings.json": json({
      claudeMdExcludes: ["**/rules/old.md"],
      skillOverrides: { ship: "off" },
      permissions: { deny: ["Agent(critic)"] },
      deniedMcpServers: [{ serverName: "denied" }],
    }),
    ".claude/rules/old.md": "Use tabs.\n",
    ".claude/rules/kept.md": "Use spaces.\n",
    ".claude/commands/ship.md": "Ship it.\n",
    ".claude/agents/critic.md": skill("critic"),
    ".claude.json": json({ mcpServers: { denied: server, allowed: server } }),
    ".gemini/settings.json": json({ agents: { overrides: { scout: { enabled: false } } } }),
    ".gemini/agents/scout.md": skill("scout"),
    ".config/opencode/opencode.json": json({
      agent: { planner: { disable: true } },
      mcp: { muted: { type: "local", command: ["run"] } },
      tools: { "muted_*": false },
    }),
    ".config/opencode/agents/planner.md": skill("planner"),
    ".cline/rules/paused.md": "---\ndisabled: true\n---\nShout.\n",
    ".cline/workflows/release.md": "---\nenabled: false\n---\nRelease.\n",
    ".agents/skills/asleep/SKILL.md": "---\ndescription: Sleep.\ndisabled: true\n---\nSleep.\n",
  });
  const { found, skipped } = await imported(box);
  assert.deepEqual(namesOf(found), ["allowed", "kept"]);
  assert.equal(skipped.filter(({ reason }) => /switches it off|is switched off/.test(reason)).length, 10);
});

test("a project's own settings switch off its skills and servers", async (box) => {
  const shop = box.repo("shop", {
    ...SKILLS,
    ".mcp.json": json({ mcpServers: { declined: { command: "run" }, accepted: { command: "run" } } }),
    ".claude/settings.local.json": json({ skillOverrides: { off: "off" }, disabledMcpjsonServers: ["declined"] }),
  });
  assert.deepEqual(namesOf((await imported(box, shop, join(shop, ".mcp.json"))).found), ["accepted", "on"]);
});
