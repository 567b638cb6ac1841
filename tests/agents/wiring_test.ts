// What the real clients send from a wired project. docs/reference/agents.md has the results.

import assert from "node:assert/strict";
import { join } from "node:path";
import { exists, read, writeTree } from "../support/files.ts";
import { succeeded, test } from "../support/sandbox.ts";
import { ALL_CLIENTS, assertAlwaysOn, capture, chosen, count, forAllClients, listsSkill, readCall } from "./clients.ts";

const HELM = ".ai/instructions/skills/helm.instructions.md";
const HELM_TEXT = "Every resource name";
const TOLD_TO_READ = "read the project's `ai-context.md`";
const WORKFLOWS = ["test-workflow", "feature-work", "project-bootstrap", "project-memory"];
const LOAD_NO_DOC = ["kimi", "droid"];
const DOCS = {
  ".gitignore": ".ai\n",
  "docs/ai-context.md": "CONTEXT-FACT\n",
  "docs/architecture.md": "",
  "src/a.ts": "",
  "Chart.yaml": "name: a\n",
};
const teamFiles = (...names) => Object.fromEntries(names.map((name) => [name, `TEAM-${name}\n`]));

async function wire(box) {
  writeTree(box.library, {
    ".ai/workflows/test-workflow/SKILL.md": "---\nname: test-workflow\ndescription: For a test.\n---\nSteps.\n",
  });
  await box.apply("--agents", "all");
}

for (const team of [[], ["AGENTS.md"], ["CLAUDE.md"], ["AGENTS.md", "CLAUDE.md", "GEMINI.md"]]) {
  test(`with ${team.join(", ") || "no team file"}, each client gains the library and loses nothing`, async (box, t) => {
    const shop = box.repo("shop", { ...DOCS, ...teamFiles(...team) });
    const teamIn = (request) => team.map((name) => count(request, `TEAM-${name}`));
    const before = {};
    for (const client of team.length ? chosen(ALL_CLIENTS) : []) {
      before[client] = teamIn((await capture(box, client, shop))[0]);
    }
    await wire(box);
    await forAllClients(t, async (client) => {
      const [request] = await capture(box, client, shop);
      assertAlwaysOn(request);
      for (const name of WORKFLOWS) assert.ok(listsSkill(request, name), name);
      assert.equal(
        request.includes("codebase-teach"),
        ["gemini", "opencode", "cline", "kilo"].includes(client),
        "four can't keep it from the model",
      );
      assert.deepEqual(teamIn(request), before[client] ?? []);
      const lacksDoc = LOAD_NO_DOC.includes(client) || (client === "codex" && team.includes("AGENTS.md"));
      assert.equal(count(request, "CONTEXT-FACT"), lacksDoc ? 0 : 1);
      assert.ok(request.includes(TOLD_TO_READ));
      assert.deepEqual(box.status(shop), []);
    });
    await box.apply("--check", "--agents", "all");
  });
}

test("a behavior file added upstream arrives after git pull alone", async (box, t) => {
  const shop = box.repo("shop", { ...DOCS, ...teamFiles("AGENTS.md") });
  await box.apply("--repo", box.publish(), "--agents", "all");
  writeTree(box.library, { ".ai/instructions/behavior/90-new.md": 'NEW-RULE with """ and \\n\n' });
  succeeded(await box.run(["generate"]));
  box.commit(box.library);
  box.git(join(box.root, "ai-superpower"), "pull", "-q");
  await forAllClients(
    t,
    async (client) => assert.equal(count((await capture(box, client, shop))[0], 'NEW-RULE with """ and \\n'), 1),
  );
});

test("most clients read the Helm guide through the link, and Copilot gets it by applyTo", async (box, t) => {
  const shop = box.repo("shop", DOCS);
  await wire(box);
  assert.ok(read(shop, HELM).includes(HELM_TEXT));
  await forAllClients(t, async (client) => {
    // Kimi refuses the link, and tells the model the real path to use.
    const path = join(client === "kimi" ? box.library : shop, HELM);
    const reading = capture(box, client, shop, { calls: [readCall(client, path)] });
    if (client === "kilo") return await assert.rejects(reading, /permission requested: external_directory/);
    const [first, second] = await reading;
    assert.deepEqual([first.includes(HELM_TEXT), second.includes(HELM_TEXT)], [
      false,
      client !== "gemini" && client !== "copilot",
    ]);
  });
  const [, second] = await capture(box, "copilot", shop, { calls: [readCall("copilot", join(shop, "Chart.yaml"))] });
  assert.equal(count(second, HELM_TEXT), 1);
});

test("from a subfolder, all but three clients get the always-on text", async (box, t) => {
  const shop = box.repo("shop", DOCS);
  await wire(box);
  await forAllClients(t, async (client) => {
    const [request] = await capture(box, client, join(shop, "src"));
    assertAlwaysOn(request, ["gemini", "pi", "cline"].includes(client) ? 0 : 1);
    assert.equal(request.includes("CONTEXT-FACT"), ["codex", "opencode", "copilot", "qwen", "kilo"].includes(client));
    assert.equal(request.includes("test-workflow"), client !== "gemini" && client !== "qwen");
  });
});

test(
  "in a worktree nested in its wired repo, each client gets the text once, and most get the scratchpad",
  async (box, t) => {
    const shop = box.repo("shop", { ...DOCS, ...teamFiles("CLAUDE.md") });
    const next = join(shop, "next");
    box.git(shop, "worktree", "add", "-q", next);
    await wire(box);
    succeeded(await box.run(["memory", "log"], { cwd: next, input: "SCRATCH-NOTE" }));
    await forAllClients(t, async (client) => {
      const [request] = await capture(box, client, next);
      assertAlwaysOn(request);
      assert.equal(count(request, "SCRATCH-NOTE"), ["codex", "kilo", ...LOAD_NO_DOC].includes(client) ? 0 : 1);
    });
  },
);

test("the user can start codebase-teach where it is kept from the model", async (box, t) => {
  const shop = box.repo("shop", DOCS);
  await wire(box);
  const prompts = { claude: "/", codex: "$", opencode: "/", qwen: "/", pi: "/skill:" };
  for (const [client, prefix] of Object.entries(prompts)) {
    await t.step(client, async () => {
      assert.match(
        (await capture(box, client, shop, { prompt: `${prefix}codebase-teach` }))[0],
        /Only the user starts this skill/,
      );
    });
  }
});

test("with the hook on, Claude Code is blocked from writing an emoji, and not from writing plain text", async (box) => {
  const shop = box.repo("shop", DOCS);
  writeTree(box.library, { "config.yaml": "hooks: [no-emoji]\n" });
  box.install("deno");
  await wire(box);
  const write = (name, content) => ({ name: "Write", args: { file_path: join(shop, name), content } });
  const requests = await capture(box, "claude", shop, {
    calls: [write("emoji.md", "Done 🚀\n"), write("plain.md", "Done ✓\n")],
    env: { CAPTURE_CLAUDE_MODE: "acceptEdits", CAPTURE_PATH: box.bin },
  });
  assert.match(requests[0], /Write no emoji into files/);
  assert.match(requests[1], /this edit adds emoji/);
  assert.ok(!exists(shop, "emoji.md"));
  assert.equal(read(shop, "plain.md"), "Done ✓\n");
});

test("with GEMINI_CLI_HOME set, Gemini keeps the team's AGENTS.md", async (box) => {
  const shop = box.repo("shop", { ...DOCS, ...teamFiles("AGENTS.md") });
  box.env.GEMINI_CLI_HOME = join(box.dir, "moved");
  writeTree(box.env.GEMINI_CLI_HOME, { ".gemini/settings.json": '{"context":{"fileName":"AGENTS.md"}}' });
  await wire(box);
  const [request] = await capture(box, "gemini", shop, {
    env: { CAPTURE_ENV: `GEMINI_CLI_HOME=${box.env.GEMINI_CLI_HOME}` },
  });
  assertAlwaysOn(request);
  assert.equal(count(request, "TEAM-AGENTS.md"), 1);
});

test("pi loads project wiring only in a trusted folder, and context says so", async (box) => {
  const shop = box.repo("shop", DOCS);
  await wire(box);
  assertAlwaysOn((await capture(box, "pi", shop, { env: { CAPTURE_TRUST: "0" } }))[0], 0);
  assert.match((await box.run(["context", "--agent", "pi"], { cwd: shop })).out, /loads nothing[^]*told to trust/);
});

test("Claude can't edit the library unasked, with edits accepted, and a nested project gets the text once", async (box) => {
  const [, inner] = ["shop", "shop/inner"].map((name) => box.repo(name, DOCS));
  await wire(box);
  const text = read(box.library, HELM);
  for (const folder of [box.library, inner]) {
    const file_path = join(folder, HELM);
    const edit = { name: "Edit", args: { file_path, old_string: "# Helm charts", new_string: "# Mine" } };
    const options = { calls: [readCall("claude", file_path), edit], env: { CAPTURE_CLAUDE_MODE: "acceptEdits" } };
    const [first, second] = await capture(box, "claude", inner, options);
    assertAlwaysOn(first);
    assert.deepEqual([second.includes(HELM_TEXT), read(box.library, HELM)], [true, text]);
  }
});
