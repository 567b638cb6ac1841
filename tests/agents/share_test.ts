// Shared servers and subagents, and the plugin, in the real clients.

import assert from "node:assert/strict";
import { join } from "node:path";
import { exists, readJson, snapshot, writeTree } from "../support/files.ts";
import { personal, succeeded, test } from "../support/sandbox.ts";
import { ALL_CLIENTS, capture, count, forAllClients, probesOffered, requestsOf } from "./clients.ts";

const PROBE = join(import.meta.dirname, "rig/probe.mjs");
/** On a busy machine, Claude would send its first request before the servers are up. */
const CLAUDE_WAITS = "MCP_CONNECTION_NONBLOCKING=0 MCP_CONNECT_TIMEOUT_MS=60000";
const env = { CAPTURE_ENV: `MY_TOKEN=dummy123 PROBE_PORT=7391 ${CLAUDE_WAITS}` };
const stdio = (name, more) => ({ command: "node", args: [PROBE, name], ...more });
const LAYER = {
  "mcp.json": JSON.stringify({
    mcpServers: {
      same: stdio("same", { env: { MY_TOKEN: "${MY_TOKEN}" } }),
      renamed: stdio("renamed", { env: { PROBE: "x ${MY_TOKEN}" } }),
      argument: { command: "node", args: [PROBE, "argument", "--with=${MY_TOKEN}"] },
      fallback: stdio("fallback", { env: { PROBE: "${UNSET:-dummy123}" } }),
      plain: stdio("plain", { env: { PROBE: "dummy123" } }),
      bearer: { type: "http", url: "http://127.0.0.1:7391/bearer", headers: { Authorization: "Bearer ${MY_TOKEN}" } },
      header: { url: "http://127.0.0.1:7391/header", headers: { "X-Key": "${MY_TOKEN}" } },
      address: { url: "http://127.0.0.1:${PROBE_PORT}/address", headers: { "X-Key": "${MY_TOKEN}" } },
    },
  }),
  "agents/helper.md": "---\nname: helper\ndescription: MARK1X\n---\nHelp with the task.\n",
  "agents/team/reader.md":
    "---\nname: reader\ndescription: MARK2X\ntools: Read, Grep, TaskList, mcp__gone__x\n---\nMARK3X Only read.\n",
};

/** Headless, these three keep tools from the model until the user has allowed them. */
function allowAsUser(box) {
  const pi = readJson(box.home, ".pi/agent/mcp.json");
  for (const server of Object.values(pi.mcpServers)) server.exposure = "direct";
  writeTree(box.home, {
    ".pi/agent/mcp.json": JSON.stringify(pi),
    ".gemini/policies/mine.toml": '[[rule]]\ntoolName = "*"\ndecision = "allow"\npriority = 100\n',
    ".qwen/settings.json": JSON.stringify({
      ...readJson(box.home, ".qwen/settings.json"),
      tools: { approvalMode: "yolo" },
    }),
  });
}

const task = { description: "d", prompt: "go" };
const START_READER = {
  claude: [{ name: "Agent", args: { ...task, subagent_type: "reader", run_in_background: false } }, ["Grep", "Read"]],
  gemini: [{ name: "invoke_agent", args: { prompt: "go", agent_name: "reader" } }, [
    "complete_task",
    "grep_search",
    "read_file",
  ]],
  opencode: [{ name: "task", args: { ...task, subagent_type: "reader" } }, ["grep", "read"]],
  copilot: [{ name: "task", args: { ...task, name: "r", agent_type: "reader", mode: "sync" } }, ["grep", "view"]],
  qwen: [{ name: "agent", args: { ...task, subagent_type: "reader", run_in_background: false } }, [
    "grep_search",
    "read_file",
  ]],
  kilo: [{ name: "task", args: { ...task, subagent_type: "reader" } }, ["grep", "read"]],
  kimi: [{ name: "Agent", args: { ...task, subagent_type: "reader" } }, ["Grep", "Read", "ReadMediaFile"]],
};
/** Claude may add a placeholder, which is no tool that can be used. */
const toolsOf = ({ tools }) =>
  tools.flatMap((tool) => tool.functionDeclarations ?? tool.function ?? tool).map(({ name }) => name)
    .filter((name) => name !== "DeferredToolPlaceholder").sort();

test(
  "servers arrive with their secrets, and subagents with their limits, beside a team's .mcp.json",
  async (box, t) => {
    personal(box, LAYER);
    const shop = box.repo("shop", { ".mcp.json": JSON.stringify({ mcpServers: { team: stdio("team") } }) });
    const before = snapshot(box.home);
    await box.apply("--global", "--yes", "--agents", ALL_CLIENTS.join());
    await box.apply("--undo", "--global");
    assert.deepEqual(snapshot(box.home), before);
    await box.apply("--global", "--yes", "--agents", ALL_CLIENTS.join());
    allowAsUser(box);
    await forAllClients(t, async (client) => {
      const [call, tools] = START_READER[client] ?? [];
      const requests = await requestsOf(box, client, shop, {
        env: { ...env, CAPTURE_AUTO: client === "droid" ? "1" : "0" }, // Else it offers no Task tool.
        calls: call ? [call] : [],
      });
      const first = JSON.stringify(requests[0]);
      const [{ servers, subagents }] =
        JSON.parse(succeeded(await box.run(["context", "--json", "--agent", client], { cwd: shop })).out).agents;
      const given = (things) => things.filter(({ given }) => given).map(({ name }) => name);
      const needed = client === "cline" ? ["plain"] : ["same", "renamed", "argument", "plain", "bearer"];
      if (!["cline", "kimi"].includes(client)) needed.push("header");
      assert.deepEqual(needed.filter((name) => !given(servers).includes(name)), []);
      assert.deepEqual(
        (await probesOffered(box, client, shop, env)).filter((name) => !name.startsWith("probe_team")),
        given(servers).map((name) => `probe_${name}_arrived`).sort(),
      );
      if (["claude", "copilot"].includes(client)) assert.match(first, /probe_team/);

      // Droid lists both, but starts none without a network.
      const listed = call || client === "droid" ? ["helper", "reader"] : client === "codex" ? ["helper"] : [];
      assert.deepEqual(given(subagents), listed);
      assert.deepEqual(
        [count(first, "MARK1X"), count(first, "MARK2X")],
        ["helper", "reader"].map((name) => Number(listed.includes(name))),
      );
      if (call) {
        assert.deepEqual(toolsOf(requests.find((request) => JSON.stringify(request).includes("MARK3X"))), tools);
      }
    });
  },
);

const WITH_EXTRA_TOOL = { PROBE: "dummy123", PROBE_TOOLS: "probe_extra_arrived" };
const WITH_OPTIONS = {
  events: {
    type: "sse",
    url: "http://127.0.0.1:7391/events",
    headers: { "X-Probe": "dummy123" },
    startup_timeout_sec: 60,
  },
  line: { command: `node '${PROBE}' line dummy123` },
  home: { command: "node", args: [PROBE, "home", "@${userHome}${/}notes/in-home"] },
  project: { command: "node", args: [PROBE, "project", "@${workspaceFolder}/in-project"], cwd: "/" },
  folder: { command: "node", args: [PROBE, "folder", "@in-home"], cwd: "~/notes" },
  relative: { command: "node", args: [PROBE, "relative", "@in-src"], cwd: "src" },
  timed: stdio("timed", { env: { PROBE: "dummy123" }, startup_timeout_sec: 120, tool_timeout_sec: 90.5 }),
  allowing: stdio("allowing", { env: WITH_EXTRA_TOOL, includeTools: ["probe_allowing_arrived"] }),
  denying: stdio("denying", { env: WITH_EXTRA_TOOL, excludeTools: ["probe_extra_arrived"] }),
};
/** The servers that each client can't take. */
const SKIPPED = {
  claude: ["allowing", "denying"],
  codex: ["events"],
  opencode: ["allowing", "denying"],
  kilo: ["allowing", "denying"],
  copilot: ["project"],
  pi: ["events", "allowing", "denying"],
  cline: ["home", "project", "folder", "allowing", "denying"],
};

test(
  "servers arrive with their folders, an editor's variables and their lists of tools, and over SSE",
  async (box, t) => {
    personal(box, { "mcp.json": JSON.stringify({ mcpServers: WITH_OPTIONS }) });
    const shop = box.repo("shop", { "in-project": "dummy123", "src/in-src": "dummy123" });
    writeTree(box.home, { "notes/in-home": "dummy123" });
    await box.apply("--global", "--yes", "--agents", ALL_CLIENTS.join());
    allowAsUser(box);
    await forAllClients(t, async (client) => {
      const given = Object.keys(WITH_OPTIONS).filter((name) => !SKIPPED[client]?.includes(name));
      assert.deepEqual(
        await probesOffered(box, client, shop, env),
        given.map((name) => `probe_${name}_arrived`).sort(),
      );
    });
  },
);

test("the plugin validates and installs, works with no .ai, and is listed once beside --global", async (box) => {
  const fork = join(box.dir, "fork");
  box.git(box.dir, "clone", "--quiet", box.publish(), fork);
  const shop = box.repo("shop");
  const claude = async (prompt) => (await capture(box, "claude", shop, { prompt }))[0];
  assert.match(await claude(`plugin validate ${fork}`), /Validation passed/);
  await claude(`plugin marketplace add ${fork}`);
  await claude("plugin install ai-superpower@ai-superpower");
  box.install("deno");
  assert.match(await claude("/ai-superpower:feature-work"), /# Feature work/);
  for (const name of ["project-bootstrap", "project-memory", "codebase-teach", "context-audit"]) {
    const request = await claude(`/ai-superpower:${name}`);
    const folder = request.match(/Base directory for this skill: (.*)/)[1];
    assert.ok(folder.endsWith(name) && request.includes("../../bin/ai-superpower"), name);
    const launcher = join(folder, "../../bin/ai-superpower");
    const args = name === "codebase-teach" ? ["teach", "scan"] : ["memory", "init"];
    succeeded(await box.exec([launcher, ...args], { cwd: shop }));
  }
  assert.deepEqual([exists(shop, ".agents.local.md"), exists(shop, ".ai")], [true, false]);

  await box.apply("--global", "--agents", "claude");
  assert.deepEqual((await claude("hello")).match(/^- \S*feature-work/gm), ["- ai-superpower:feature-work"]);
});
