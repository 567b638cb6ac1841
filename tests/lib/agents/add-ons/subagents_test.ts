// The library's subagents, judged by the files that each client gets.

import { parse as parseToml } from "npm:smol-toml@1.9.1";
import assert from "node:assert/strict";
import { readForms } from "../../../../lib/agents/add-ons/add-ons.ts";
import { subagentFileFor } from "../../../../lib/agents/add-ons/subagent-copy.ts";
import { readFrontMatter } from "../../../../lib/formats/front-matter.ts";
import { subagentIn } from "../../../../lib/library/subagent-file.ts";
import { exists, read, SAVED_AS, snapshot, writeTree } from "../../../support/files.ts";
import { CHECKOUT, failed, personal, succeeded, test } from "../../../support/sandbox.ts";

const BODY = 'Say """{text}""" \\ fingerprint: ä.';
const agent = (name, more = "") => `---\nname: ${name}\ndescription: Use it: "always"\n${more}---\n${BODY}\n`;
const fieldsAt = (box, path) => readFrontMatter(read(box.home, path)).fields;

test("a subagent reaches each client that has them, with its limit or not at all, and undo takes it back", async (box) => {
  writeTree(box.library, { ".ai/agents/plain.md": agent("plain"), ".ai/agents/reader.md": agent("reader") });
  const layer = personal(box, { "agents/Reader.MD": agent("reader", "tools: Read, Grep\nmodel: opus\n") });
  writeTree(box.home, { ".qwen/agents/other-name.md": agent("plain") });
  const before = snapshot(box.home);
  const { out } = await box.apply("--global", "--agents", "all");
  assert.match(out, /the subagent reader is not given to codex: it can't limit a subagent's tools/);
  assert.match(out, /the subagent plain is not given to qwen: you have your own of that name/);
  const named = { name: "reader", description: 'Use it: "always"' };
  assert.deepEqual(fieldsAt(box, ".claude/agents/reader.md"), { ...named, model: "opus", tools: ["Read", "Grep"] });
  assert.deepEqual(fieldsAt(box, ".gemini/agents/reader.md"), { ...named, tools: ["read_file", "grep_search"] });
  assert.deepEqual(fieldsAt(box, ".cursor/agents/reader.md"), { ...named, readonly: true });
  assert.equal(parseToml(read(box.home, ".codex/agents/plain.toml")).developer_instructions, `${BODY}\n`);
  assert.ok(!exists(box.home, ".codex/agents/reader.toml"));
  assert.match(
    succeeded(await box.run(["context", "--agent", "codex"])).out,
    /✓ {2}subagent plain {2}from library\n.*✗ {2}subagent reader/,
  );

  for (const save of Object.values(SAVED_AS)) {
    writeTree(layer, { "agents/Reader.MD": save(agent("reader", "Tools: Read, Grep\nmodel: opus\n")) });
    await box.apply("--check", "--agents", "all");
  }
  writeTree(layer, { "config.yaml": "disable: [plain]\n", "agents/Reader.MD": agent("reader", "hooks: {}\n") });
  failed(await box.tryApply(), 2, /agents\/Reader\.MD:4: "hooks" can't be shared/);
  writeTree(layer, { "agents/Reader.MD": agent("reader", "tools: Read, Grep\nmodel: opus\n") });
  await box.apply();
  assert.ok(!exists(box.home, ".claude/agents/plain.md"));
  Deno.removeSync(`${layer}/config.yaml`);
  await box.apply("--undo", "--global");
  assert.deepEqual(snapshot(box.home), before);
});

test("subagents are found in subfolders, beside notes, old copies and a link that loops", async (box) => {
  const layer = personal(box, {
    "agents/top.md": agent("top"),
    "agents/old/top.md": agent("top", "model: opus\n"),
    "agents/team/review/deep.md": agent("deep"),
    "agents/team/mine.md": agent("mine"),
    "agents/team/notes.md": "Notes.\n",
  });
  Deno.symlinkSync("..", `${layer}/agents/team/up`);
  writeTree(box.home, { ".claude/agents/a/b/c.md": agent("mine") });
  const { out } = await box.apply("--global", "--agents", "claude");
  assert.match(out, /mine is not given to claude: you have your own/);
  assert.deepEqual([fieldsAt(box, ".claude/agents/deep.md").name, fieldsAt(box, ".claude/agents/top.md").model], [
    "deep",
    undefined,
  ]);
  writeTree(layer, { "agents/other/twin.md": agent("mine") });
  failed(await box.tryApply(), 2, /has the name mine too/);
});

Deno.test("a limit is translated or refused, and never widened", () => {
  const forms = readForms(CHECKOUT).subagents;
  const copy = (client, more) =>
    readFrontMatter(subagentFileFor(subagentIn(agent("an-agent", more), "a.md", ""), forms[client], ["db"])).fields;
  assert.deepEqual(copy("qwen", "disallowedTools: Bash\n").disallowedTools, ["run_shell_command"]);
  assert.deepEqual(copy("copilot", "tools: [Read, Bash]\ndisallowedTools: Bash\n").tools, ["view"]);
  assert.deepEqual(copy("opencode", "disallowedTools: Write\n").permission, { "edit*": "deny" });
  const { permission } = copy("opencode", "tools: Read\n");
  assert.deepEqual([permission["read*"], permission["bash*"], permission["*_**"]], [undefined, "deny", "deny"]);
  assert.deepEqual(copy("claude", "disallowedTools: mcp__db\n").disallowedTools, ["mcp__db", "mcp__plugin_shared_db"]);
  assert.throws(() => copy("gemini", "disallowedTools: Bash\n"), /takes only a list of allowed tools/);
  const lacking = "tools: Read, TaskList, Bash(git diff:*), mcp__db\ndisallowedTools: mcp__db__drop, Bash(rm:*)\n";
  assert.deepEqual(copy("gemini", lacking).tools, ["read_file"]);
  assert.deepEqual(copy("opencode", lacking).permission, permission);
  assert.throws(() => copy("gemini", "tools: Bash(git diff:*)\n"), /none of the tools/);
  for (const more of ["tools: Bash\ndisallowedTools: Bash(rm:*)\n", "tools: Write\ndisallowedTools: Edit(.env)\n"]) {
    assert.throws(() => copy("opencode", more), /no form of the limit/);
  }
  assert.throws(() => copy("qwen", "disallowedTools: mcp__db\n"), /no form of the limit mcp__db/);
  assert.equal(copy("cursor", "disallowedTools: Edit, Write\n").readonly, true);
  for (const more of ["tools: Read, Edit\n", "disallowedTools: Write\n", "disallowedTools: Edit, Write, WebFetch\n"]) {
    assert.throws(() => copy("cursor", more), /its only limit is readonly/);
  }
  assert.throws(() => copy("qwen", "tools: Bash\ndisallowedTools: Bash\n"), /none of the tools/);
  for (const more of ["tools: []\n", "tools:\n", "tools: { bash: false }\n", "permissionMode: plan\n"]) {
    assert.throws(() => copy("claude", more), /a\.md:4: /);
  }
  assert.throws(() => subagentFileFor(subagentIn(agent("main"), "a.md", ""), forms.qwen, []), /refuses that name/);
  assert.throws(() => subagentIn("Only text.\n", "a.md", ""), /a\.md:1: a subagent needs a name/);
});

test("import takes the clients' subagents with their limits, and leaves one whose limit would be lost", async (box) => {
  writeTree(box.home, {
    ".claude/agents/one.md": agent("one", "tools: Read\nmodel: opus\n"),
    ".codex/agents/two.toml":
      'name = "two"\ndescription = "Second"\nmodel = "gpt"\ndeveloper_instructions = "Do it."\n',
    ".codex/agents/boxed.toml":
      'name = "boxed"\ndescription = "B"\nsandbox_mode = "workspace-write"\ndeveloper_instructions = "B"\n',
    ".gemini/agents/three.md": agent("three", "tools: [read_file, replace]\n"),
    ".copilot/agents/five.agent.md": agent("five", "tools: [read, search, githubRepo]\n"),
    ".cursor/agents/seven.md": agent("seven", "readonly: true\nis_background: true\n"),
    ".qwen/agents/denying.md": agent("denying", "disallowedTools: [edit, cron_create]\n"),
    ".factory/droids/nine.md": agent("nine", "tools: read-only\nmodel: inherit\n"),
    ".kimi-code/agents/ten.md": agent("ten", "tools: [Read, FetchURL]\n"),
    ".claude/agents/team/a/b/eight.md": agent("eight"),
    ".claude/agents/team/notes.md": "Notes.\n",
    ".claude/agents/team/six.md": agent("six"),
    ".config/opencode/agent/four.md":
      "---\ndescription: Fourth\nmode: subagent\npermission: { bash: deny }\n---\nGo.\n",
  });
  const layer = personal(box);
  const { out } = succeeded(await box.run(["import", "--root", box.root, "--yes"]));
  assert.match(out, /Skipped .*boxed\.toml: "sandbox_mode" can't be shared/);
  const imported = (name) => readFrontMatter(read(layer, `agents/${name}.md`)).fields;
  assert.deepEqual([imported("one").model, imported("five").tools], ["opus", ["Read", "Grep", "Glob"]]);
  assert.match(out, /stay behind: the tool githubRepo/);
  assert.match(out, /denying\.md: other agents have no name for its tool cron_create/);
  assert.deepEqual([imported("seven").tools, imported("seven").background], [["Read", "Grep", "Glob"], "true"]);
  assert.deepEqual([imported("nine").tools, imported("ten").tools], [["Read", "LS", "Grep", "Glob"], [
    "Read",
    "WebFetch",
  ]]);
  assert.equal(imported("eight").name, "eight");
  assert.doesNotMatch(out, /notes\.md/);
  const named = [".claude/agents/team", ".config/opencode/agent/four.md"].map((path) => `${box.home}/${path}`);
  const { found, skipped } = JSON.parse(succeeded(await box.run(["import", "--json", ...named])).out);
  assert.deepEqual(found, []);
  assert.match(
    skipped.map(({ reason }) => reason).join(),
    /six is already there.*four is already there/,
  );
  assert.equal(read(layer, "agents/two.md"), '---\nname: "two"\ndescription: "Second"\n---\n\nDo it.\n');
  assert.deepEqual([imported("three").tools, imported("four").disallowedTools], [["Read", "Edit"], ["Bash"]]);
  assert.match(
    succeeded(await box.run(["import", `${box.home}/.gemini/agents`])).out,
    /subagent three is already there/,
  );
});
