// `status` names what only some agents have, until it is imported or left.

import assert from "node:assert/strict";
import { join } from "node:path";
import { FOLDER, read, snapshot, writeTree } from "../../support/files.ts";
import { imported, skill } from "../../support/import.ts";
import { publishReleased, RELEASES } from "../../support/released.ts";
import { failed, personal, quote, succeeded, test } from "../../support/sandbox.ts";

const DOCS = { "docs/guide.md": "# Guide\n" };
const RULES = ["Use tabs", "Write tests first", "Keep commits small", "Name things well", "Ask before you delete"]
  .map((rule) => `- ${rule}.\n`).join("");
const HELPER = "---\nname: helper\ndescription: Helps.\n---\nHelp with the task.\n";

const status = async (box, ...args) => succeeded(await box.run(["status", ...args])).out;
const statusJson = async (box) => JSON.parse(await status(box, "--json"));
const unshared = async (box) =>
  (await statusJson(box)).unshared.map(({ agents, kind, name }) => `${agents}: ${kind} ${name}`).sort();
const append = (box, path, text) => Deno.writeTextFileSync(join(box.home, path), text, { append: true });

function addServer(box, name, command = name) {
  writeTree(box.home, { ".claude.json": JSON.stringify({ mcpServers: { [name]: { type: "stdio", command } } }) });
}

async function setUp(box, agents, files = {}, scope = ["--global"]) {
  writeTree(box.home, { ".claude": FOLDER, ...files });
  box.repo("shop", DOCS);
  await box.apply("--agents", agents, ...scope);
}

test("what one agent gains is named until an import shares it, and so is a later change", async (box) => {
  await setUp(box, "claude,codex");
  assert.match(await status(box), /^Next +nothing to do$/m);
  append(box, ".claude/CLAUDE.md", RULES);
  append(box, ".codex/AGENTS.md", "\nAnswer in French.\n");
  addServer(box, "notes");
  writeTree(box.home, { ".claude/skills/pdf/SKILL.md": skill("pdf"), ".claude/agents/helper.md": HELPER });

  const before = snapshot(box.home, { times: true });
  const text = (await status(box)).replace(/\s+/g, " ");
  assert.deepEqual(snapshot(box.home, { times: true }), before);
  assert.match(
    text,
    /Unshared only claude has the rules in ~\/\.claude\/CLAUDE\.md, the skill pdf, the server notes, the subagent helper only codex has the rules in ~\/\.codex\/AGENTS\.md .*Next `\S+ import`: .*--leave/,
  );
  assert.deepEqual((await statusJson(box)).unshared.find(({ kind }) => kind === "server"), {
    kind: "server",
    name: "notes",
    path: join(box.home, ".claude.json"),
    agents: ["claude"],
    isChange: false,
  });

  await imported(box, "--yes");
  await box.apply("--yes");
  assert.deepEqual(await unshared(box), []);
  writeTree(box.home, { ".claude/CLAUDE.md": read(box.home, ".claude/CLAUDE.md").replace("- Use tabs.\n", "") });
  assert.deepEqual(await unshared(box), []);
  append(box, ".claude/CLAUDE.md", "- Never force-push.\n");
  addServer(box, "notes", "notes-2");
  assert.match(
    await status(box),
    /only claude has what is new in ~\/\.claude\/CLAUDE\.md, a change to the server notes/,
  );
  await imported(box, "--yes", "--move");
  await box.apply("--yes");
  assert.deepEqual(await unshared(box), []);
  append(box, ".claude/CLAUDE.md", "- Sign each tag.\n");
  assert.deepEqual(await unshared(box), ["claude: rule claude"]);
});

test("what the user leaves is news again only when it changes, and --yes passes over it", async (box) => {
  await setUp(box, "claude,codex", { ".claude/CLAUDE.md": RULES, ".claude/skills/pdf/SKILL.md": skill("pdf") });
  addServer(box, "notes");
  assert.match(succeeded(await box.run(["import", "--root", box.root])).out, /use --leave/);
  succeeded(await box.run(["import", "--root", box.root, "--leave", "--pick", "2"]));
  assert.deepEqual(await unshared(box), ["claude: rule claude", "claude: server notes"]);
  const left = await imported(box, "--leave");
  assert.deepEqual([left.declined.map(({ name }) => name), left.imported], [["claude", "pdf", "notes"], []]);
  assert.match(await status(box), /^Next +nothing to do$/m);

  writeTree(box.home, { ".claude/skills/pdf/forms.md": "Forms.\n" });
  assert.deepEqual(await unshared(box), ["claude: skill pdf"]);
  assert.deepEqual((await imported(box, "--yes")).imported, [join(personal(box), "workflows/pdf")]);
  const { declined } = JSON.parse(read(personal(box), "imports.json"));
  assert.deepEqual(Object.keys(declined), ["~/.claude.json#notes", "~/.claude/CLAUDE.md"]);
  append(box, ".claude/CLAUDE.md", "- Never force-push.\n");
  assert.deepEqual(await unshared(box), ["claude: rule claude"]);
  failed(await box.run(["import", "--leave", "--yes"]), 2, /--leave can't be combined/);

  publishReleased(box, RELEASES.format3);
  assert.match(JSON.stringify((await imported(box)).skipped), /pdf","reason":"it is already there/);
});

test("an item that is unticked in the picker is left, and starts unticked the next time", async (box) => {
  await setUp(box, "claude,codex", { ".claude/skills/pdf/SKILL.md": skill("pdf") });
  const command = `/bin/stty cols 80 rows 24; ${box.command(["import", "--root", box.root]).map(quote).join(" ")}`;
  for (const keys of ["\x1b[B \r", "\r"]) {
    assert.match(succeeded(await box.onTerminal(command, [["pdf", keys]])).out, /Imported 0 of 1[^]*Left 1 of 1/);
    assert.deepEqual(await unshared(box), []);
  }
});

test("what each connected agent has, or can't have, is not named", async (box) => {
  await setUp(box, "claude,codex,pi", {
    ".claude/CLAUDE.md": RULES,
    ".codex/AGENTS.md": RULES,
    ".pi/agent/AGENTS.md": RULES,
    ".claude/agents/helper.md": HELPER,
    ".codex/agents/helper.toml": 'name = "helper"\ndescription = "Helps."\ndeveloper_instructions = "Help."\n',
    ".gemini/GEMINI.md": "Gemini is not connected.\n",
  });
  assert.deepEqual(await unshared(box), []);
  append(box, ".codex/AGENTS.md", "- Never force-push.\n");
  writeTree(box.home, { ".agents/skills/pdf/SKILL.md": skill("pdf") });
  assert.deepEqual(await unshared(box), ["codex,pi: skill pdf", "codex: rule codex"]);
  await box.apply("--agents", "codex");
  assert.deepEqual(await unshared(box), []);
});

for (const scope of [[], ["--global"]]) {
  test(`nothing of ours is named, in any agent ${scope}`, async (box) => {
    personal(box, {
      "instructions/behavior/50-me.md": RULES,
      "instructions/skills/py.instructions.md": '---\napplyTo: "**/*.py"\n---\nUse type hints.\n',
      "workflows/pdf/SKILL.md": skill("pdf"),
      "agents/helper.md": HELPER,
      "mcp.json": '{"mcpServers":{"notes":{"command":"notes-server"}}}',
      "config.yaml": "hooks: [hard-limits]\n",
    });
    await setUp(box, "all", {}, [...scope, "--yes"]);
    const named = async () => JSON.parse(await status(box, "--json", "--root", box.root)).unshared;
    assert.deepEqual(await named(), []);
    // What we wrote is now out of date, and is still ours.
    personal(box, { "instructions": null, "workflows": null, "agents": null, "mcp.json": null });
    assert.deepEqual(await named(), []);
    writeTree(box.home, { ".claude/agents/own.md": HELPER });
    assert.deepEqual((await named()).map(({ name }) => name), ["helper"]);
  });
}

test("an agent's broken file hides nothing else, and a damaged record is a note", async (box) => {
  await setUp(box, "claude,codex,gemini", { ".claude/skills/pdf/SKILL.md": skill("pdf") });
  const oddServers = { a: null, b: { command: 5 }, c: { command: "c", args: 5, env: [] }, d: { url: {} }, e: [] };
  for (const text of ["{", "[]", "\0\x01", '{"mcpServers":7}', JSON.stringify({ mcpServers: oddServers })]) {
    const paths = [".claude.json", ".claude/settings.json", ".codex/config.toml", ".gemini/settings.json"];
    writeTree(box.home, Object.fromEntries(paths.map((path) => [path, text])));
    writeTree(box.home, { ".codex/agents/x.toml": text, ".gemini/commands/x.toml": text, ".gemini/GEMINI.md": null });
    assert.ok((await unshared(box)).includes("claude: skill pdf"), text);
  }
  writeTree(box.home, { ".claude.json": '{"mcpServers":{"a":{"command":"a","args":[{"toString":1}]}}}' });
  assert.match(await status(box), /^Next /m);
  writeTree(box.home, { ".claude.json": null });
  personal(box, { "imports.json": '{"version":1,"items":{},"declined":[]}' });
  assert.match(await status(box, "--verbose"), /what only some agents have is not known: .*imports\.json is\s+damaged/);
});
