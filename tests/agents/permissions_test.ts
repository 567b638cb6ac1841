// What the user or a team has denied, or must be asked about, stays so in the real clients. Headless, a question counts
// as a no. Each test has a control, in which the same call goes through. The manual has the results.

import assert from "node:assert/strict";
import { join } from "node:path";
import { exists, read, readJson, writeTree } from "../support/files.ts";
import { personal, test } from "../support/sandbox.ts";
import { capture, forEachClient } from "./clients.ts";

const PROBE = join(import.meta.dirname, "rig/probe.mjs");
const CLAUDE = ".claude/settings.json";
const GEMINI = ".gemini/settings.json";
const GEMINI_POLICY = ".gemini/policies/mine.toml";
const OPENCODE = ".config/opencode/opencode.json";
const QWEN = ".qwen/settings.json";
const QWEN_TOOLS = ["agent", "edit", "write_file", "run_shell_command"];

/** Sets fields of a table in a JSON file, and keeps whatever else is there, as a user's editor would. */
function setIn(folder, file, table, fields) {
  const data = exists(folder, file) ? readJson(folder, file) : {};
  writeTree(folder, { [file]: JSON.stringify({ ...data, [table]: { ...data[table], ...fields } }) });
}

function geminiRule(toolName, decision, priority) {
  const word = decision === "ask" ? "ask_user" : decision;
  return `[[rule]]\ntoolName = "${toolName}"\ndecision = "${word}"\npriority = ${priority}\n`;
}

/** Puts `tool` in the list for the decision, and empties the other. */
function denyOrAsk(decision, tool, deny = "deny", ask = "ask") {
  return { [deny]: decision === "deny" ? [tool] : [], [ask]: decision === "ask" ? [tool] : [] };
}

function codexRule(folder, decision) {
  const word = { allow: "allow", ask: "prompt", deny: "forbidden" }[decision];
  writeTree(folder, { ".codex/rules/mine.rules": `prefix_rule(pattern=["touch"], decision="${word}")\n` });
}

/** For each client: the home files that allow a `call` which makes a file, and how to limit that at each level. */
const WRITING = {
  claude: {
    home: { [CLAUDE]: '{"permissions":{"allow":["Write"]}}' },
    call: (path) => ({ name: "Write", args: { file_path: path, content: "x" } }),
    user: (home, decision) => setIn(home, CLAUDE, "permissions", denyOrAsk(decision, "Write")),
    project: (shop, decision) => setIn(shop, CLAUDE, "permissions", denyOrAsk(decision, "Write")),
  },
  codex: {
    home: { ".codex/config.toml": 'sandbox_mode = "workspace-write"\n' },
    call: (path) => ({ name: "exec_command", args: { cmd: `touch '${path}'` } }),
    user: codexRule,
    project: codexRule,
  },
  gemini: {
    home: { [GEMINI_POLICY]: geminiRule("write_file", "allow", 5) },
    call: (path) => ({ name: "write_file", args: { file_path: path, content: "x" } }),
    user: (home, decision) => writeTree(home, { [GEMINI_POLICY]: geminiRule("write_file", decision, 5) }),
    project: (shop, decision) =>
      setIn(shop, GEMINI, "tools", denyOrAsk(decision, "write_file", "exclude", "confirmationRequired")),
  },
  opencode: {
    home: {},
    call: (path) => ({ name: "write", args: { filePath: path, content: "x" } }),
    user: (home, decision) => setIn(home, OPENCODE, "permission", { edit: decision }),
    project: (shop, decision) => setIn(shop, "opencode.json", "permission", { edit: decision }),
  },
  // Headless, it refuses each tool that is not allowed, and it takes `touch` for an edit.
  qwen: {
    home: { [QWEN]: JSON.stringify({ tools: { approvalMode: "default" }, permissions: { allow: QWEN_TOOLS } }) },
    call: (path) => ({ name: "run_shell_command", args: { command: `touch '${path}'` } }),
    user: (home, decision) => setIn(home, QWEN, "permissions", denyOrAsk(decision, "run_shell_command")),
    project: (shop, decision) => setIn(shop, QWEN, "permissions", denyOrAsk(decision, "run_shell_command")),
  },
};

/** Whether the client makes the file at `path`, when the model makes the `calls`. */
async function makes(box, client, shop, path, calls) {
  writeTree("/", { [path]: null });
  await capture(box, client, shop, { calls });
  return exists(path);
}

for (const [client, writing] of Object.entries(WRITING)) {
  for (const level of ["user", "project"]) {
    test(`${client}'s ${level} settings hold before a run, and after one in either scope`, async (box, t) => {
      const shop = box.repo("shop");
      const path = join(shop, "made");
      writeTree(box.home, writing.home);
      const decide = (decision) => writing[level](level === "user" ? box.home : shop, decision);
      const writes = () => makes(box, client, shop, path, [writing.call(path)]);
      async function assertEachHolds() {
        for (const decision of ["allow", "ask", "deny"]) {
          decide(decision);
          assert.equal(await writes(), decision === "allow", decision);
        }
      }

      await t.step("before", assertEachHolds);
      for (const scope of [[], ["--global"]]) {
        await t.step(scope[0] ?? "in the project", async () => {
          await box.apply(...scope, "--agents", client);
          assert.equal(await writes(), false, "denied before the run");
          decide("allow");
          await box.apply(...scope, "--agents", client);
          await assertEachHolds();
        });
      }
    });
  }
}

// ── Skills ──────────────────────────────────────────────────────────────────────────────────────

async function opensGuide(box, client, shop) {
  const call = { name: client === "gemini" ? "activate_skill" : "skill", args: { name: "helm-guide" } };
  const requests = await capture(box, client, shop, { calls: [call] });
  return requests.at(-1).includes("Every resource name");
}

test("Gemini's grant yields to the user's rules, even of the lowest priority, and to a team's settings", async (box) => {
  const shop = box.repo("shop");
  await box.apply("--global", "--agents", "gemini");
  assert.ok(await opensGuide(box, "gemini", shop));
  for (const decision of ["ask", "deny"]) {
    writeTree(box.home, { [GEMINI_POLICY]: geminiRule("activate_skill", decision, 0) });
    assert.equal(await opensGuide(box, "gemini", shop), false, `the user's ${decision}`);
  }
  writeTree(box.home, { [GEMINI_POLICY]: null });
  for (const decision of ["ask", "deny"]) {
    setIn(shop, GEMINI, "tools", denyOrAsk(decision, "activate_skill", "exclude", "confirmationRequired"));
    assert.equal(await opensGuide(box, "gemini", shop), false, `the team's ${decision}`);
  }
});

test("opencode's one word holds for our skills, and for writing into their folders", async (box) => {
  const shop = box.repo("shop");
  await box.apply("--global", "--agents", "opencode");
  const path = join(box.home, ".agents/skills/feature-work/made");
  for (const decision of [undefined, "ask", "deny"]) {
    setIn(shop, "opencode.json", "permission", { skill: decision, external_directory: decision });
    assert.equal(await opensGuide(box, "opencode", shop), decision === undefined, decision);
    assert.equal(await makes(box, "opencode", shop, path, [WRITING.opencode.call(path)]), !decision, decision);
  }
});

// ── Servers ─────────────────────────────────────────────────────────────────────────────────────

async function shareServer(box, agents) {
  box.install("deno");
  personal(box, { "mcp.json": JSON.stringify({ mcpServers: { db: { command: "node", args: [PROBE, "db"] } } }) });
  await box.apply("--global", "--yes", "--agents", agents);
}

test("Claude's limits on a server's plain name hold for the shared one", async (box, t) => {
  const shop = box.repo("shop");
  writeTree(box.home, { [CLAUDE]: '{"permissions":{"allow":["mcp__plugin_shared_db"]}}' });
  await shareServer(box, "claude");
  async function answer(env = { CAPTURE_PATH: box.bin }) {
    const calls = [{ name: "mcp__plugin_shared_db__probe_db_absent", args: {} }];
    return (await capture(box, "claude", shop, { calls, env })).at(-1);
  }
  const CALLED = /called probe_db/;
  assert.match(await answer(), CALLED);

  const refusing = [{ matcher: "mcp__db__.*", hooks: [{ type: "command", command: "exit 2" }] }];
  const LIMITS = {
    "the user's deny": [box.home, CLAUDE, { permissions: { allow: ["mcp__plugin_shared_db"], deny: ["mcp__db"] } }],
    "the user's ask": [box.home, CLAUDE, { permissions: { allow: ["mcp__plugin_shared_db"], ask: ["mcp__db__*"] } }],
    "a team's deny": [shop, CLAUDE, { permissions: { deny: ["mcp__db__probe_db_absent"] } }],
    "a local ask": [shop, ".claude/settings.local.json", { permissions: { ask: ["mcp__db"] } }],
    "a team's hook": [shop, CLAUDE, { hooks: { PreToolUse: refusing } }],
    "a denied server": [shop, CLAUDE, { deniedMcpServers: [{ serverName: "db" }] }],
    "a disabled server": [box.home, ".claude.json", { projects: { [shop]: { disabledMcpServers: ["db"] } } }],
  };
  for (const [name, [folder, file, settings]] of Object.entries(LIMITS)) {
    await t.step(name, async () => {
      const before = exists(folder, file) ? read(folder, file) : null;
      writeTree(folder, { [file]: JSON.stringify(settings) });
      const request = await answer();
      writeTree(folder, { [file]: before });
      assert.doesNotMatch(request, CALLED);
      assert.match(request, /which Claude knows here as/);
    });
  }

  await t.step("a hook that can't start refuses", async () => {
    writeTree(box.library, { ".ai/bin/ai-superpower": null });
    assert.doesNotMatch(await answer(), CALLED);
  });
});

/** Files that switch the server off, for the user and for a project. Codex has only our own entry at user level. */
const SWITCHED_OFF = {
  codex: { project: { ".codex/config.toml": "[mcp_servers.db]\nenabled = false\n" } },
  gemini: {
    user: { ".gemini/mcp-server-enablement.json": '{"db":{"enabled":false}}' },
    project: { [GEMINI]: '{"mcp":{"excluded":["db"]}}' },
  },
  opencode: {
    user: { [OPENCODE]: '{"mcp":{"db":{"enabled":false}}}' },
    project: { "opencode.json": '{"mcp":{"db":{"enabled":false}}}' },
  },
  copilot: {
    user: { ".copilot/settings.json": '{"disabledMcpServers":["db"]}' },
    project: { ".github/copilot/settings.json": '{"disabledMcpServers":["db"]}' },
  },
  qwen: { user: { [QWEN]: '{"mcp":{"excluded":["db"]}}' }, project: { [QWEN]: '{"mcp":{"excluded":["db"]}}' } },
};

test("a server that the user or a team has switched off by name stays off", async (box, t) => {
  const clients = Object.keys(SWITCHED_OFF);
  const shop = box.repo("shop");
  writeTree(box.home, { [GEMINI_POLICY]: geminiRule("*", "allow", 5) });
  await shareServer(box, clients.join());
  await forEachClient(t, async (client) => {
    const { user, project } = SWITCHED_OFF[client];
    const isOffered = async () => (await capture(box, client, shop))[0].includes("probe_db");
    assert.ok(await isOffered());
    writeTree(shop, project);
    assert.equal(await isOffered(), false, "project");
    if (!user) return;
    for (const file of Object.keys(project)) writeTree(shop, { [file]: null });
    writeTree(box.home, user);
    assert.equal(await isOffered(), false, "user");
  }, clients);
});

// ── Subagents ───────────────────────────────────────────────────────────────────────────────────

const task = { description: "d", prompt: "go", subagent_type: "helper" };
const START_HELPER = {
  claude: { name: "Agent", args: { ...task, run_in_background: false } },
  gemini: { name: "invoke_agent", args: { prompt: "go", agent_name: "helper" } },
  opencode: { name: "task", args: task },
  qwen: { name: "agent", args: { ...task, run_in_background: false } },
};
const helper = (fields = "") => `---\nname: helper\ndescription: Helps.\n${fields}---\nHelp with the task.\n`;

test("a team's deny and ask hold in a shared subagent", async (box, t) => {
  const clients = Object.keys(START_HELPER);
  personal(box, { "agents/helper.md": helper() });
  for (const client of clients) writeTree(box.home, WRITING[client].home);
  await box.apply("--global", "--agents", clients.join());
  await forEachClient(t, async (client) => {
    const shop = box.repo(client);
    const path = join(shop, "made");
    const calls = [START_HELPER[client], WRITING[client].call(path)];
    if (client === "gemini") calls.push({ name: "complete_task", args: { result: "Done." } });
    for (const decision of ["allow", "ask", "deny"]) {
      WRITING[client].project(shop, decision);
      assert.equal(await makes(box, client, shop, path, calls), decision === "allow", decision);
    }
  }, clients);
});

test("a team's opencode subagent keeps its denials beside ours of the same name", async (box) => {
  const shop = box.repo("shop");
  const path = join(shop, "made");
  const calls = [START_HELPER.opencode, { name: "bash", args: { command: "touch made", description: "d" } }];
  personal(box, { "agents/helper.md": helper("disallowedTools: Bash\n") });
  await box.apply("--global", "--agents", "opencode");
  assert.equal(await makes(box, "opencode", shop, path, calls), false, "ours alone");
  for (const decision of ["allow", "deny"]) {
    writeTree(shop, { ".opencode/agents/helper.md": helper(`permission: { "*": allow, bash: ${decision} }\n`) });
    assert.equal(await makes(box, "opencode", shop, path, calls), decision === "allow", decision);
  }
});
