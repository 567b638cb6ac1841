// The MCP servers and subagents of a profile, which only its own projects get.

import assert from "node:assert/strict";
import { exists, read, readJson, snapshot, writeTree } from "../../support/files.ts";
import { personal, succeeded, test } from "../../support/sandbox.ts";

const CONFIG = "projects:\n  - { path: acme/*, profiles: [acme] }\n  - { path: beta/*, profiles: [beta] }\n";
const servers = (...entries) =>
  JSON.stringify({ mcpServers: Object.fromEntries(entries.map(([name, command]) => [name, { command }])) });
const subagent = (name, text) => `---\nname: ${name}\ndescription: Helps.\n---\n${text}\n`;
const LAYER = {
  "config.yaml": CONFIG,
  "profiles/acme/mcp.json": servers(["db", "acme-db"]),
  "profiles/acme/agents/helper.md": subagent("helper", "Help as acme-helper."),
  "profiles/beta/mcp.json": servers(["db", "beta-db"]),
};
const AGENTS = ["--agents", "claude,codex,gemini,opencode,copilot,qwen,pi,cursor,cline"];
const CLAUDES_SERVERS = ".claude/skills/ai-superpower-mcp/.mcp.json";

/** The files outside .git and the state folder that hold a text. */
function filesWith(folder, text) {
  const files = snapshot(folder, { skip: /^(\.git|\.config\/ai-superpower|\.local)$/ });
  return Object.keys(files).filter((path) => JSON.stringify(files[path]).includes(text)).sort();
}

const contextOf = async (box, agent, cwd) =>
  JSON.parse(succeeded(await box.run(["context", "--json", "--agent", agent], { cwd })).out).agents[0];
const statusOf = async (box) => JSON.parse(succeeded(await box.run(["status", "--root", box.root, "--json"])).out);

test("two clients each have a server called db, once it is approved, and no other project has either", async (box) => {
  personal(box, LAYER);
  const [acme, beta, own] = ["acme/api", "beta/api", "own"].map((path) => box.repo(path));
  const before = [snapshot(box.root), snapshot(box.home)];
  assert.match((await box.apply(...AGENTS)).out, /servers and subagents need --global, so no agent has db, helper/);
  assert.match(
    (await box.apply("--global", ...AGENTS)).out,
    /server db of \S*profiles\/beta\/mcp.json.* needs your yes/,
  );
  assert.deepEqual(filesWith(acme, "acme-db"), []);
  assert.deepEqual((await statusOf(box)).waiting, ["db", "db"]);

  const dryRun = await box.applyJson("--yes", "--dry-run", ...AGENTS);
  assert.match(JSON.stringify(dryRun), /\.pi\/mcp\.json/);
  await box.apply("--yes", ...AGENTS);
  const serverFiles = [
    CLAUDES_SERVERS,
    ...[".codex/config.toml", ".cursor/mcp.json", ".gemini/settings.json", ".github/mcp.json"],
    ...[".opencode/opencode.json", ".pi/mcp.json", ".qwen/settings.json"],
  ];
  assert.deepEqual([filesWith(acme, "acme-db"), filesWith(beta, "beta-db")], [serverFiles, serverFiles]);
  assert.equal(filesWith(acme, "acme-helper").length, 7);
  for (const folder of [beta, own, box.home]) assert.deepEqual(filesWith(folder, "acme-"), []);
  assert.deepEqual(box.status(acme), box.status(own));
  await box.apply("--check", ...AGENTS);

  const inAcme = await contextOf(box, "codex", acme);
  assert.deepEqual(inAcme.servers, [{ name: "db", layer: "profile acme", given: true }]);
  assert.deepEqual(inAcme.subagents, [{ name: "helper", layer: "profile acme", given: true }]);
  assert.deepEqual((await contextOf(box, "codex", own)).servers, []);
  const { lacks } = (await statusOf(box)).agents.find(({ name }) => name === "cline");
  assert.deepEqual(lacks.map(({ what, reason }) => `${what}: ${reason}`), [
    "lacks the server db of profile acme: no way to give it one in some projects alone is known",
    "lacks the subagent helper of profile acme: ai-superpower can't give it one yet",
    "lacks the server db of profile beta: no way to give it one in some projects alone is known",
  ]);

  personal(box, { "profiles/acme/mcp.json": servers(["db", "changed-db"]) });
  assert.match((await box.apply(...AGENTS)).out, /until then the old one stays/);
  assert.deepEqual(filesWith(acme, "acme-db"), serverFiles);

  personal(box, { "config.yaml": CONFIG.replace("acme/*", "nothing") });
  await box.apply(...AGENTS);
  assert.deepEqual(filesWith(acme, "acme-"), []);
  personal(box, LAYER);
  await box.apply("--undo", "--global");
  assert.deepEqual([snapshot(box.root), snapshot(box.home)], before);
});

test("a tracked file stays as it is, and a name that is taken is said", async (box) => {
  personal(box, {
    ...LAYER,
    "mcp.json": servers(["docs", "all-docs"]),
    "profiles/acme/mcp.json": servers(["db", "acme-db"], ["docs", "acme-docs"], ["team", "acme-team"]),
  });
  const acme = box.repo("acme/api", {
    ".mcp.json": servers(["team", "teams-own"]),
    ".pi/mcp.json": "{}\n",
    ".claude/agents/theirs.md": subagent("helper", "The team's."),
  });
  writeTree(acme, { ".cursor/mcp.json": servers(["mine", "my-own"]) });
  const { out } = await box.apply("--global", "--yes", "--agents", "claude,copilot,pi,cursor");
  assert.match(out, /server docs of profile acme is not given to .*mcp.json has one of that name for all projects/);
  assert.match(out, /server team is not given to claude: \S*\.mcp.json has one of that name, and it wins/);
  assert.match(out, /servers db, team are not given to copilot: it reads the project's .mcp.json in place of ours/);
  assert.match(out, /subagent helper is not given to claude, copilot: \S*theirs.md has one of that name/);
  assert.match(out, /pi lacks this project's servers: .pi\/mcp.json is tracked by git/);
  assert.equal(read(acme, ".pi/mcp.json"), "{}\n");
  assert.deepEqual(Object.keys(readJson(acme, CLAUDES_SERVERS).mcpServers), ["db"]);
  assert.deepEqual(Object.keys(readJson(acme, ".cursor/mcp.json").mcpServers), ["mine", "db", "team"]);
  assert.equal(exists(acme, ".claude/agents/helper.md"), false);
  assert.match(JSON.stringify((await statusOf(box)).notes), /pi lacks this project's servers/);
});

test("Claude's limits on a server's plain name hold for a profile's server", async (box) => {
  personal(box, LAYER);
  const acme = box.repo("acme/api", { ".claude/settings.json": '{"permissions":{"deny":["mcp__db__drop"]}}' });
  await box.apply("--global", "--yes", "--agents", "claude");
  const [{ matcher }] = readJson(acme, ".claude/skills/ai-superpower-mcp/hooks/hooks.json").hooks.PreToolUse;
  const answerTo = async (tool_name) => {
    assert.match(tool_name, new RegExp(matcher));
    const input = JSON.stringify({ tool_name, cwd: acme });
    return succeeded(await box.run(["hook", "server-limits"], { input })).out;
  };
  assert.match(await answerTo("mcp__plugin_profile_db__drop"), /"deny"/);
  assert.equal(await answerTo("mcp__plugin_profile_db__select"), "");

  writeTree(box.home, { ".claude/settings.json": '{"permissions":{"deny":["mcp__db"]}}' });
  assert.match((await box.apply()).out, /Name mcp__plugin_profile_db there too/);
  assert.equal(exists(acme, CLAUDES_SERVERS), false);
});
