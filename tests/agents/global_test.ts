// What the real clients send with --global. docs/reference/agents.md has the results.

import assert from "node:assert/strict";
import { join } from "node:path";
import { read, writeTree } from "../support/files.ts";
import { succeeded, test } from "../support/sandbox.ts";
import {
  ALL_CLIENTS,
  assertAlwaysOn,
  capture,
  chosen,
  count,
  forAllClients,
  goGlobal,
  listsSkill,
  MARKER,
  markersOf,
  readCall,
} from "./clients.ts";

const PRINCIPLES = ".ai/instructions/behavior/10-principles.md";
const WORKFLOWS = ["feature-work", "project-bootstrap", "project-memory"];
/** These can be given neither a link nor the name of another file. */
const TAKE_ONLY_A_COPY = ["codex", "kimi", "droid"];
const TEAM = {
  "AGENTS.md": "MARK1X\n",
  "GEMINI.md": "MARK2X\n",
  ".codex/config.toml": 'model_reasoning_effort = "low"\n',
  ".gemini/settings.json": '{ "context": { "fileName": ["AGENTS.md"] } }\n',
  "src/a.ts": "",
};
const USER = {
  ".claude/CLAUDE.md": "MARK10X\n",
  ".codex/AGENTS.md": "MARK11X\n",
  ".codex/config.toml": '# Mine\ndeveloper_instructions = "MARK12X"\n',
  ".gemini/GEMINI.md": "MARK13X\n",
  ".config/opencode/AGENTS.md": "MARK14X\n",
  ".config/opencode/opencode.json": '{"$schema":"https://opencode.ai/config.json","instructions":["~/notes.md"]}',
  "notes.md": "MARK15X\n",
  ".copilot/copilot-instructions.md": "MARK16X\n",
  ".qwen/QWEN.md": "MARK17X\n",
  ".pi/agent/APPEND_SYSTEM.md": "MARK18X\n",
  ".cline/rules/mine.md": "MARK19X\n",
  ".config/kilo/kilo.json": '{"instructions":["~/notes.md"]}',
  ".kilo/rules/mine.md": "MARK20X\n",
  ".kimi-code/AGENTS.md": "MARK21X\n",
  ".factory/AGENTS.md": "MARK22X\n",
  ".agents/AGENTS.md": "MARK23X\n",
};

/** A subfolder of a worktree that no run has seen. */
function freshWorktree(box, shop, name = "w") {
  box.git(shop, "worktree", "add", "-q", join(box.dir, name));
  return join(box.dir, name, "src");
}

async function assertContextAgrees(box, client, cwd, request) {
  const { out } = succeeded(await box.run(["context", "--json", "--agent", client], { cwd }));
  const { project, agents: [{ loaded }] } = JSON.parse(out);
  assert.deepEqual(markersOf(box, project, loaded).sort(), (request.match(MARKER) ?? []).sort(), out);
}

test(
  "in a fresh worktree's subfolder, each client gains the rules and workflows, and loses nothing",
  async (box, t) => {
    writeTree(box.home, USER);
    writeTree(box.library, { ".ai/instructions/behavior/99.md": "MARK99X\n" });
    const shop = box.repo("shop", TEAM);
    const before = {};
    const earlier = freshWorktree(box, shop, "earlier");
    for (const client of chosen(ALL_CLIENTS)) before[client] = (await capture(box, client, earlier))[0].match(MARKER);
    await goGlobal(box);
    const cwd = freshWorktree(box, shop);
    await forAllClients(t, async (client) => {
      const [request] = await capture(box, client, cwd);
      assertAlwaysOn(request);
      for (const name of WORKFLOWS) assert.ok(listsSkill(request, name), name);
      assert.deepEqual(request.match(MARKER).sort(), [...before[client], "MARK99X"].sort());
      await assertContextAgrees(box, client, cwd, request);
    });
    assert.deepEqual([box.status(shop), box.status(cwd)], [[".gitignore"], []]);
    await box.apply("--repo", box.library, "--check");
  },
);

test(
  "a pull alone brings a new rule and workflow to all, and a saved edit reaches those with no copy",
  async (box, t) => {
    const shop = box.repo("shop", { ...TEAM, ".codex/config.toml": 'developer_instructions = "Team."\n' });
    const library = await goGlobal(box);
    box.commit(box.library, {
      ".ai/instructions/behavior/90-new.md": 'NEW-RULE with """ and \\n\n',
      ".ai/workflows/new-workflow/SKILL.md": "---\nname: new-workflow\ndescription: For a test.\n---\nSteps.\n",
    });
    succeeded(await box.exec(["git", "pull", "-q"], { cwd: library }));
    writeTree(library, { [PRINCIPLES]: `${read(library, PRINCIPLES)}- SAVED-EDIT\n` });
    const cwd = freshWorktree(box, shop);
    await forAllClients(t, async (client) => {
      const [request] = await capture(box, client, cwd);
      assertAlwaysOn(request);
      assert.equal(count(request, 'NEW-RULE with """ and \\n'), 1);
      assert.ok(listsSkill(request, "new-workflow"));
      assert.equal(count(request, "SAVED-EDIT"), TAKE_ONLY_A_COPY.includes(client) ? 0 : 1);
    });
  },
);

test("all but Copilot, which asks first, reach a guide by the route in their request", async (box, t) => {
  const shop = box.repo("shop", TEAM);
  await goGlobal(box);
  const cwd = freshWorktree(box, shop);
  await forAllClients(t, async (client) => {
    const [request] = await capture(box, client, cwd);
    const [, route, name] = request.match(/a Helm chart \| `\.ai\/(.*\/(\w+)\.instructions\.md)`/);
    const [, library] = request.match(/has a `\.ai`:\s+(\S+)/);
    const skill = request.match(/is\s+the skill `NAME(-\w+)`/);
    const call = skill
      ? { name: client === "gemini" ? "activate_skill" : "skill", args: { name: name + skill[1] } }
      : readCall(client, library + route);
    const [first, second] = await capture(box, client, cwd, { calls: [call] });
    assert.deepEqual([first, second].map((text) => text.includes("Every resource name")), [
      false,
      client !== "copilot",
    ]);
  });
});

test("the grant lets Claude read the library, and not edit it", async (box) => {
  const shop = box.repo("shop", TEAM);
  const file = join(await goGlobal(box), PRINCIPLES);
  const text = read(file);
  const edit = { name: "Edit", args: { file_path: file, old_string: "## Principles", new_string: "## Mine" } };
  const options = { calls: [readCall("claude", file), edit], env: { CAPTURE_CLAUDE_MODE: "acceptEdits" } };
  assert.equal(count((await capture(box, "claude", shop, options))[1], "## Principles"), 2);
  assert.equal(read(file), text);
});

test(
  "in a project that is set up, the filled doc and the scratchpad arrive once, and an unfilled doc not at all",
  async (box, t) => {
    const shop = box.repo("shop", { "AGENTS.md": "MARK1X\n", "docs/ai-context.md": "MARK2X\n" });
    const unfilled = box.repo("unfilled", { "docs/a.md": "" });
    await goGlobal(box);
    succeeded(await box.run(["memory", "log"], { cwd: shop, input: "MARK3X" }));
    await forAllClients(t, async (client) => {
      const [request] = await capture(box, client, shop);
      assertAlwaysOn(request);
      assert.deepEqual(
        [count(request, "MARK2X"), count(request, "MARK3X")],
        TAKE_ONLY_A_COPY.includes(client) ? [0, 0] : [1, 1],
      );
      await assertContextAgrees(box, client, shop, request);
      assert.doesNotMatch((await capture(box, client, unfilled))[0], /Copy them from CI/);
    });
  },
);

test("with every client's folder moved by its variable, each has the rules outside any repo", async (box, t) => {
  const variables = "CLAUDE_CONFIG_DIR CLINE_DIR CODEX_HOME COPILOT_HOME GEMINI_CLI_HOME PI_CODING_AGENT_DIR QWEN_HOME";
  const moved = [...variables.split(" "), "KIMI_CODE_HOME", "XDG_CONFIG_HOME"].map((
    name,
  ) => [name, join(box.dir, name)]);
  Object.assign(box.env, Object.fromEntries(moved));
  writeTree(box.library, { ".ai/instructions/behavior/99.md": "MARK99X\n" });
  await goGlobal(box);
  const env = { CAPTURE_ENV: moved.map((pair) => pair.join("=")).join(" ") };
  await forAllClients(t, async (client) => {
    const [request] = await capture(box, client, box.env.TMPDIR, { env });
    assertAlwaysOn(request);
    assert.ok(listsSkill(request, "feature-work"));
    await assertContextAgrees(box, client, box.env.TMPDIR, request);
  });
});
