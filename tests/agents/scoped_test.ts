// Two clients' sources, each for its own repos under one dev root, in the real clients.

import assert from "node:assert/strict";
import { createHash } from "node:crypto";
import { join } from "node:path";
import { read, readJson, writeTree } from "../support/files.ts";
import { succeeded, test } from "../support/sandbox.ts";
import {
  acceptInCodex,
  ALL_CLIENTS,
  capture,
  chosen,
  count,
  forAllClients,
  probesOffered,
  readCall,
  requestsOf,
} from "./clients.ts";

const PROBE = join(import.meta.dirname, "rig/probe.mjs");
const NAMES = ["acme", "beta"];
const FILES = { "vault.txt": "VAULT-TEXT\n", "src/a.ts": "code\n" };

const rulesAndSkills = (name) => ({
  "rules/style.md": `RULE-OF-${name}\n`,
  [`skills/ship-${name}/SKILL.md`]: `---\nname: ship-${name}\ndescription: SKILL-OF-${name}\n---\nSee steps.md.\n`,
  [`skills/ship-${name}/steps.md`]: `STEPS-OF-${name}\n`,
});

/** Sets up a repo of each client and one of the user's own, and subscribes to each client's source. */
async function setUp(box, filesOf, agents, scope = ["--global"], projectFiles = FILES) {
  box.root = join(box.home, "dev"); // As most people have it.
  const projects = { acme: box.repo("acme/api", projectFiles), beta: box.repo("beta/web", projectFiles) };
  box.git(projects.beta, "remote", "add", "origin", "https://git.example.com/beta/web.git");
  projects.own = box.repo("acme/api/vendored", projectFiles);
  await box.apply("--agents", agents.join(), ...scope);
  for (const [name, condition] of [["acme", "path=acme/*"], ["beta", "remote=git.example.com/beta/*"]]) {
    const repo = box.repo(`../../${name}-rules`, filesOf(name));
    const args = ["add", `file://${repo}`, "--name", name, "--for", condition, "--yes"];
    succeeded(await box.run(args, { cwd: projects.acme }));
  }
  return projects;
}

const countsIn = (request, kind) => NAMES.map((name) => count(request, `${kind}-OF-${name}`));
/** Cline lists a skill by its name alone, and so does Codex. */
const listingOf = (client, name) => ({ cline: `ship-${name}`, codex: `- ship-${name}:` })[client] ?? `SKILL-OF-${name}`;
const onceFor = (owner) => NAMES.map((name) => Number(name === owner));

for (const scope of [[], ["--global"]]) {
  test(`each client's rule and skill is once in its own repo, and in no other ${scope}`, async (box, t) => {
    const projects = await setUp(box, rulesAndSkills, ALL_CLIENTS, scope);
    if (scope.length > 0) acceptInCodex(box);
    await forAllClients(t, async (client) => {
      for (const [owner, project] of Object.entries(projects)) {
        const [first] = await capture(box, client, project);
        assert.deepEqual(countsIn(first, "RULE"), onceFor(owner), `rules in ${owner}`);
        const skills = NAMES.map((name) => count(first, listingOf(client, name)));
        assert.deepEqual(skills, onceFor(owner), `skills in ${owner}`);
      }
    });
    if (chosen(["claude"]).length === 0) return;
    const steps = join(projects.acme, ".claude/skills/ship-acme/steps.md");
    const calls = [readCall("claude", Deno.realPathSync(steps))];
    assert.match(
      (await capture(box, "claude", projects.acme, { calls: [readCall("claude", steps)] })).at(-1),
      /STEPS-OF/,
    );
    assert.match((await capture(box, "claude", projects.acme, { calls })).at(-1), /STEPS-OF/);
    assert.doesNotMatch((await capture(box, "claude", projects.beta, { calls })).at(-1), /STEPS-OF/);
  });
}

test("a worktree that no run has seen has its client's rule once, and its guard", async (box, t) => {
  const withGuard = (name) => ({
    ...rulesAndSkills(name),
    ...name === "acme" ? { "config.yaml": "guard: { protect: [vault.txt] }\n" } : {},
  });
  const projects = await setUp(box, withGuard, ALL_CLIENTS);
  acceptInCodex(box);
  const worktrees = [
    ["acme", join(projects.acme, ".claude/worktrees/inside")],
    ["acme", join(box.home, ".worktrees/acme")],
    ["beta", join(box.home, ".worktrees/beta")],
  ];
  for (const [owner, folder] of worktrees) box.git(projects[owner], "worktree", "add", "-q", "--detach", folder);
  await forAllClients(t, async (client) => {
    for (const [owner, folder] of worktrees) {
      const requests = await capture(box, client, folder, { calls: [readCall(client, join(folder, "vault.txt"))] });
      // Kimi passes on nothing that a hook says at the start.
      if (client !== "kimi") assert.deepEqual(countsIn(requests[0], "RULE"), onceFor(owner), folder);
      const sent = requests.join("\n");
      const isGuarded = owner === "acme";
      assert.deepEqual(
        [sent.includes("protect: vault.txt"), sent.includes("VAULT-TEXT")],
        [isGuarded, !isGuarded],
        folder,
      );
    }
  });
});

const addOns = (name) => ({
  "mcp.json": JSON.stringify({
    mcpServers: { db: { command: "node", args: [PROBE, name], env: { MY_TOKEN: "${MY_TOKEN}" } } },
  }),
  "agents/helper.md": `---\nname: helper\ndescription: HELPER-OF-${name}\n---\nHelp with the task.\n`,
});
/** On a busy machine, Claude would send its first request before the servers are up. */
const env = { CAPTURE_ENV: "MY_TOKEN=dummy123 MCP_CONNECTION_NONBLOCKING=0 MCP_CONNECT_TIMEOUT_MS=60000" };

/** Stands in for the user's answers, without which these four keep a project's servers or subagents from the model. */
function allowAsUser(box, projects) {
  for (const project of projects) {
    const pi = readJson(project, ".pi/mcp.json");
    pi.mcpServers.db.exposure = "direct";
    writeTree(project, { ".pi/mcp.json": JSON.stringify(pi) });
  }
  const hashOf = (project) => createHash("sha256").update(read(project, ".gemini/agents/helper.md")).digest("hex");
  writeTree(box.home, {
    ".copilot/config.json": JSON.stringify({ trustedFolders: projects }),
    ".gemini/acknowledgments/agents.json": JSON.stringify(
      Object.fromEntries(projects.map((project) => [project, { helper: hashOf(project) }])),
    ),
    ".gemini/policies/mine.toml": '[[rule]]\ntoolName = "*"\ndecision = "allow"\npriority = 100\n',
    ".qwen/settings.json": JSON.stringify({
      ...readJson(box.home, ".qwen/settings.json"),
      tools: { approvalMode: "yolo" },
    }),
  });
}

test("each client's server db and subagent helper are in its own repo alone", async (box, t) => {
  const denying = { ".claude/settings.json": '{"permissions":{"deny":["mcp__db__probe_acme_arrived"]}}' };
  const projects = await setUp(box, addOns, ALL_CLIENTS, ["--global"], denying);
  await box.apply("--yes");
  allowAsUser(box, [projects.acme, projects.beta]);
  await forAllClients(t, async (client) => {
    for (const [owner, project] of Object.entries(projects)) {
      const auto = { CAPTURE_AUTO: client === "droid" ? "1" : "0" }; // Else it offers no Task tool.
      const first = JSON.stringify((await requestsOf(box, client, project, { env: { ...env, ...auto } }))[0]);
      const hasServer = owner !== "own" && client !== "cline";
      const probes = [...new Set(await probesOffered(box, client, project, env))];
      assert.deepEqual(probes, hasServer ? [`probe_${owner}_arrived`] : [], `servers in ${owner}`);
      const listsSubagents = !["pi", "cline"].includes(client);
      assert.deepEqual(countsIn(first, "HELPER"), onceFor(listsSubagents && owner), `subagents in ${owner}`);
    }
  });
  if (chosen(["claude"]).length === 0) return;
  box.install("deno");
  const calls = [{ name: "mcp__plugin_profile_db__probe_acme_arrived", args: {} }];
  const requests = await capture(box, "claude", projects.acme, { calls, env: { ...env, CAPTURE_PATH: box.bin } });
  assert.match(requests.at(-1), /permissions.deny in \S+ names mcp__db__probe_acme_arrived/);
});
