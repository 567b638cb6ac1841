// What we write loosens no permission. tests/agents/permissions_test.ts shows the same with the real clients.

import assert from "node:assert/strict";
import { join } from "node:path";
import { missedLimitsOnTool } from "../../../lib/agents/add-ons/claude-limits.ts";
import { readFrontMatter } from "../../../lib/formats/front-matter.ts";
import { exists, read, readJson, snapshot, writeTree } from "../../support/files.ts";
import { publishReleased, publishToday, RELEASES } from "../../support/released.ts";
import { CHECKOUT, failed, personal, succeeded, test } from "../../support/sandbox.ts";

const OPENCODE = ".opencode/opencode.json";

test("opencode gets no permission in either scope, and the guides as skills at user level", async (box) => {
  const shop = box.repo("shop");
  await box.apply("--agents", "opencode");
  assert.deepEqual(Object.keys(readJson(shop, OPENCODE)), ["$schema", "instructions"]);

  await box.apply("--global", "--agents", "opencode");
  assert.deepEqual(Object.keys(readJson(box.home, OPENCODE)), ["$schema", "instructions"]);
  assert.match(read(box.home, ".opencode/skills/helm-guide/SKILL.md"), /# Helm charts/);
});

/** A clone of the release that wrote permissions for opencode, and a function that runs it. */
function releasedClone(box) {
  box.install("deno");
  const clone = join(box.root, "ai-superpower");
  box.git(box.root, "clone", "-q", publishReleased(box, RELEASES.format2), clone);
  const command = [Deno.execPath(), "task", "-q", "apply", "--root", box.root];
  const run = async (...args) => succeeded(await box.exec([...command, ...args], { cwd: clone }));
  return { clone, run };
}

const UPGRADES = {
  "a pull": (box, { clone }) => box.git(clone, "pull", "-q"),
  "a run": (_box, { run }) => run("--update"),
};

for (const [way, upgrade] of Object.entries(UPGRADES)) {
  test(`${way} takes the permissions of an earlier release out of the home folder, and leaves the user's`, async (box) => {
    const released = releasedClone(box);
    writeTree(box.home, {
      ".config/opencode/opencode.json": '{"permission":{"edit":"ask"}}',
      [OPENCODE]: '{ "permission": { "bash": "ask" } }',
    });
    const before = snapshot(box.home);
    await released.run("--global", "--agents", "opencode");
    assert.deepEqual(Object.keys(readJson(box.home, OPENCODE).permission), [
      "bash",
      "edit",
      "external_directory",
      "skill",
    ]);

    publishToday(box);
    await upgrade(box, released);
    assert.deepEqual(readJson(box.home, OPENCODE).permission, { bash: "ask" });
    await released.run("--undo", "--global");
    assert.deepEqual(snapshot(box.home), before);
  });

  test(`${way} takes the permissions of an earlier release out of a project`, async (box) => {
    const released = releasedClone(box);
    const shop = box.repo("shop");
    await released.run("--agents", "opencode");
    assert.deepEqual(readJson(shop, OPENCODE).permission, { skill: { "codebase-teach": "deny" } });

    publishToday(box);
    await upgrade(box, released);
    assert.equal(readJson(shop, OPENCODE).permission, undefined);
  });
}

test("a released binary, which reads today's templates, writes no permission and no hook that it lacks", async (box) => {
  const { clone, run } = releasedClone(box);
  const templates = ["agents", "servers", "subagents"].map((name) => `templates/${name}.yaml`);
  for (const path of templates) writeTree(clone, { [path]: read(CHECKOUT, path) });
  personal(box, { "mcp.json": '{"mcpServers":{"db":{"command":"git"}}}' });
  await run("--global", "--yes", "--agents", "claude,opencode");
  assert.equal(readJson(box.home, OPENCODE).permission, undefined);
  assert.ok(exists(box.home, ".opencode/skills/helm-guide/SKILL.md"));
  assert.deepEqual([exists(box.home, PLUGIN, ".mcp.json"), exists(box.home, PLUGIN, "hooks")], [true, false]);
});

Deno.test("no workflow grants itself a tool or a hook", () => {
  const folder = join(CHECKOUT, ".ai/workflows");
  for (const { name } of Deno.readDirSync(folder)) {
    const { fields } = readFrontMatter(read(folder, name, "SKILL.md"));
    assert.deepEqual([fields["allowed-tools"], fields.hooks], [undefined, undefined], name);
  }
});

// ── Claude's shared servers ─────────────────────────────────────────────────────────────────────

const CLAUDE = ".claude/settings.json";
const LOCAL = ".claude/settings.local.json";
const PLUGIN = ".claude/skills/ai-superpower-mcp";

const hookOn = (matcher, event = "PreToolUse") => ({
  hooks: { [event]: [{ matcher, hooks: [{ command: "check" }] }] },
});
const deny = (...rules) => ({ permissions: { deny: rules } });
const ask = (...rules) => ({ permissions: { ask: rules } });

function shareServer(box) {
  personal(box, { "mcp.json": '{"mcpServers":{"db":{"command":"git"}}}' });
  return box.apply("--global", "--yes", "--agents", "claude");
}

Deno.test("a limit is missed where it fits the plain name, and nothing as strict fits the plugin's", () => {
  const CASES = [
    ["deny", deny("mcp__db")],
    ["deny", deny("mcp__db__drop")],
    ["deny", deny("mcp__d*")],
    ["deny", deny("mcp__db"), ask("mcp__plugin_shared_db")],
    ["deny", { deniedMcpServers: [{ serverName: "db" }] }],
    ["deny", { disabledMcpServers: ["db"] }],
    ["deny", hookOn("mcp__db__.*")],
    ["deny", hookOn("Bash|mcp__db__drop", "PermissionRequest")],
    ["ask", ask("mcp__db__*")],
    ["", deny("mcp__db2", "mcp__db__dropped", "Bash(mcp__db)")],
    ["", deny("mcp__*")],
    ["", deny("mcp__db"), deny("mcp__plugin_shared_db__drop")],
    ["", ask("mcp__db", "mcp__plugin_shared_db")],
    ["", { permissions: { allow: ["mcp__db"] } }],
    ["", hookOn("mcp__db__.*"), hookOn("mcp__plugin_shared_db__.*")],
    ["", hookOn("mcp__.*"), hookOn(undefined)],
    ["", hookOn("mcp__db"), hookOn("(")],
    ["", hookOn("mcp__db__.*", "PostToolUse")],
    ["", { permissions: { deny: [null, 1] }, hooks: { PreToolUse: [null] }, deniedMcpServers: {} }],
  ];
  for (const [expected, ...files] of CASES) {
    const missed = missedLimitsOnTool("mcp__db__drop", files.map((data) => ({ path: "settings.json", data })));
    assert.equal(missed.map(({ decision }) => decision).join(), expected, JSON.stringify(files));
  }
});

test("the wired hook refuses or asks, never approves, and refuses when it fails", async (box) => {
  Deno.renameSync(box.library, box.library += " it's $HOME");
  box.install("deno");
  const shop = box.repo("shop", { "src/a.ts": "" });
  const worktree = join(box.dir, "worktree");
  box.git(shop, "worktree", "add", "-q", worktree);
  assert.match((await shareServer(box)).out, /run a hook that holds the shared servers/);
  const [{ matcher, hooks: [{ command }] }] = readJson(box.home, PLUGIN, "hooks/hooks.json").hooks.PreToolUse;
  const event = { hook_event_name: "PreToolUse", tool_name: "mcp__plugin_shared_db__drop", cwd: box.dir };
  assert.match(event.tool_name, new RegExp(matcher));
  const hook = (start, env = {}, input = JSON.stringify(event)) =>
    box.exec(["/bin/sh", "-c", command], { input, env: { CLAUDE_PROJECT_DIR: start, ...env } });
  const decision = async (start) => JSON.parse(succeeded(await hook(start)).out).hookSpecificOutput.permissionDecision;

  writeTree(shop, { [CLAUDE]: '{"permissions":{"allow":["mcp__db"]}}' });
  assert.equal(succeeded(await hook(shop)).out, "");
  writeTree(shop, { [LOCAL]: JSON.stringify(ask("mcp__db")) });
  for (const start of [shop, join(shop, "src"), worktree]) assert.equal(await decision(start), "ask", start);
  writeTree(box.home, { [CLAUDE]: JSON.stringify(deny("mcp__db__drop")) });
  assert.equal(await decision(shop), "deny");

  failed(await hook(shop, { PATH: "/nonexistent" }), 2, /found no/);
  failed(await hook(shop, {}, "{}"), 2, /no tool_name/);
  writeTree(shop, { [LOCAL]: "{" });
  failed(await hook(shop), 2, /settings\.local\.json is not a JSON object/);
});

test("Claude gets no shared server that the user has denied, or while the user's hooks are off", async (box) => {
  const REASONS = [
    [{ disableAllHooks: true }, /disableAllHooks\s+in/],
    [{ deniedMcpServers: [{ serverName: "db" }] }, /Name\s+plugin:shared:db/],
    [deny("mcp__d*"), /Name\s+mcp__plugin_shared_d\*/],
    [hookOn("mcp__db__.*", "PostToolUse"), /hooks\.PostToolUse\s+in/],
  ];
  await shareServer(box);
  assert.ok(exists(box.home, PLUGIN));
  for (const [settings, reason] of REASONS) {
    writeTree(box.home, { [CLAUDE]: JSON.stringify(settings) });
    assert.match((await shareServer(box)).out, reason);
    assert.ok(!exists(box.home, PLUGIN, ".mcp.json"));
  }
});

test("doctor reports a team's rule that misses a shared server because hooks are off, until it is repeated", async (box) => {
  const shop = box.repo("shop", { [CLAUDE]: JSON.stringify({ ...deny("mcp__db"), disableAllHooks: true }) });
  await shareServer(box);
  async function lost() {
    const { projects } = JSON.parse((await box.run(["doctor", "--json"], { cwd: shop })).out);
    return projects.flatMap(({ findings }) => findings).filter(({ rule }) => rule === "permission-lost");
  }
  const [{ file, remedy }] = await lost();
  assert.equal(file, CLAUDE);
  assert.match(remedy, /deny mcp__plugin_shared_db in/);
  for (const local of [deny("mcp__plugin_shared_db"), { disableAllHooks: false }]) {
    writeTree(shop, { [LOCAL]: JSON.stringify(local) });
    assert.deepEqual(await lost(), []);
  }
});
