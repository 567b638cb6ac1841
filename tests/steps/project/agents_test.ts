// The agents step, judged by git and the files. tests/agents/ checks it against the real clients.

import { parse as parseToml } from "npm:smol-toml@1.9.1";
import assert from "node:assert/strict";
import { join } from "node:path";
import { descriptions } from "../../../lib/agents/descriptions.ts";
import { exists, FOLDER, link, read, readBytes, readJson, SAVED_AS, snapshot, writeTree } from "../../support/files.ts";
import { readRules, test } from "../../support/sandbox.ts";

const READY = { ".gitignore": ".ai\n", "docs/ai-context.md": "# Facts\n", "docs/architecture.md": "# Parts\n" };
const SETTINGS = ".claude/settings.local.json";
const GEMINI = ".gemini/settings.json";
const wiredAgents = (project) => read(project, ".git/info/exclude").match(/# agents: (.*)/)?.[1];

test("all agents are wired, git shows none of it, and the one permission is printed", async (box) => {
  const shop = box.repo("shop", READY);
  const { out } = await box.apply("--agents", "ALL");
  const all = descriptions().map(({ name }) => name);
  assert.equal(wiredAgents(shop), all.join(" "));
  assert.deepEqual(box.status(shop), []);
  const others = all.filter((name) => name !== "claude").join(", ");
  assert.deepEqual(out.match(/connected [a-z].*/g), [
    `connected claude (may read ${box.library}/.ai/{instructions,workflows})`,
    `connected ${others}`,
  ]);
  for (const path of Object.keys(snapshot(shop))) Deno.statSync(join(shop, path)); // No link dangles.
  for (const name of ["AGENTS.md", "CLAUDE.md", "GEMINI.md"]) assert.ok(!exists(shop, name));
  for (
    const path of [
      ".cursor/rules/ai-superpower.mdc",
      ".windsurf/rules/ai-superpower.md",
      ".clinerules/ai-superpower.md",
    ]
  ) {
    assert.ok(Deno.lstatSync(join(shop, path)).isFile);
    assert.match(read(shop, path), /read `\.ai\/generated\/always\.md`/);
  }
});

test("auto wires an agent for its command, its home folder or the project's own files", async (box) => {
  const plain = box.repo("plain", { ...READY, "AGENTS.md": "" });
  const cursor = box.repo("cursor", { ...READY, ".cursorrules": "" });
  await box.apply();
  assert.deepEqual([wiredAgents(plain), wiredAgents(cursor)], [undefined, "cursor"]);
  writeTree(box.bin, { codex: link("git"), qwen: "not executable" });
  writeTree(box.home, { ".gemini": FOLDER });
  await box.apply();
  assert.deepEqual([wiredAgents(plain), wiredAgents(cursor)], ["codex gemini", "codex gemini cursor"]);
  writeTree(box.bin, { codex: null });
  await box.apply("--check");
});

test("a list wires exactly those agents, the flag wins over config, and none removes all wiring", async (box) => {
  const shop = box.repo("shop", READY);
  const skip = /^\.git\/ai-superpower$/;
  await box.apply();
  const before = snapshot(shop, { skip });
  writeTree(box.library, { "config.yaml": "agents: [Claude, gemini]" });
  await box.apply();
  assert.equal(wiredAgents(shop), "claude gemini");
  await box.apply("--agents", "pi, qwen");
  assert.ok(exists(shop, ".pi") && !exists(shop, ".claude") && !exists(shop, ".gemini"));
  await box.apply("--agents", "none");
  assert.deepEqual(snapshot(shop, { skip }), before);
});

test("Claude's rule is the same whatever team files come, and a nested project leaves out the one above", async (box) => {
  const [shop, inner] = ["shop", "shop/inner"].map((name) => box.repo(name, { ...READY, "AGENTS.md": "" }));
  await box.apply("--agents", "claude");
  writeTree(shop, { "CLAUDE.md": "", "../CLAUDE.md": "", "CLAUDE.local.md": "mine" });
  await box.apply("--check");
  assert.deepEqual(readJson(inner, SETTINGS).claudeMdExcludes, [join(shop, ".claude/rules/ai-superpower-*.md")]);
});

test("--verbose and --dry-run name the files of the wiring", async (box) => {
  box.repo("shop", READY);
  for (const flag of ["--dry-run", "--verbose"]) {
    assert.match((await box.apply("--agents", "qwen", flag)).out, /connected qwen: \.qwen\/QWEN/);
  }
});

test("each workflow gets its own link, which goes when the workflow does; the user's skills stay", async (box) => {
  const shop = box.repo("shop", READY);
  writeTree(box.library, { ".ai/workflows/odd [name]/SKILL.md": "text", ".ai/workflows/README.md": "" });
  writeTree(shop, { ".claude/skills/mine/SKILL.md": "" });
  await box.apply("--agents", "claude,codex");
  for (const folder of [".claude", ".agents"]) assert.equal(read(shop, folder, "skills/odd [name]/SKILL.md"), "text");
  assert.ok(!exists(shop, ".agents/skills/README.md"));
  assert.deepEqual(box.status(shop), [".claude/skills/mine/SKILL.md"]);
  writeTree(box.library, { ".ai/workflows/odd [name]": null });
  await box.apply();
  assert.ok(!exists(shop, ".claude/skills/odd [name]") && exists(shop, ".claude/skills/mine"));
  assert.doesNotMatch(read(shop, ".git/info/exclude"), /odd/);
});

test("worktrees stay connected on their own in the common info/exclude", async (box) => {
  const shop = box.repo("shop", READY);
  const next = join(box.root, "next");
  box.git(shop, "worktree", "add", "-q", next);
  box.commit(next, { ".devin/rules/a.md": "" });
  await box.apply("--agents", "all");
  assert.ok(exists(next, ".devin/rules/ai-superpower.md") && exists(shop, ".windsurf"));
  assert.deepEqual([box.status(shop), box.status(next)], [[], []]);
  await box.apply("--check");
  box.git(shop, "worktree", "remove", "--force", next);
  await box.apply("--undo");
  assert.equal(read(shop, ".git/info/exclude"), "# mine\n");
});

test("values are merged into the user's settings, in the form that the file was saved in", async (box) => {
  const format = (data) => `${JSON.stringify(data, null, "\t")}\n`;
  const own = { env: { NAME: 'é "q" \\' }, permissions: { allow: ["Bash(ls)"] } };
  const forms = Object.values(SAVED_AS).map((save, i) => [box.repo(`p${i}`, READY), save]);
  for (const [project, save] of forms) writeTree(project, { [SETTINGS]: save(format(own)) });
  await box.apply("--agents", "claude");
  own.permissions.allow.push(...readRules(box));
  for (const [project, save] of forms) assert.deepEqual(readBytes(project, SETTINGS), save(format(own)));
});

test("comments are kept where the agent accepts them, and undo restores the file around a later edit", async (box) => {
  const shop = box.repo("shop", READY);
  const own = {
    [GEMINI]: '{\n  // Easy on the eyes\n  "theme": "mine"\n}\n',
    ".opencode/opencode.json": '/* Mine */ {\n\t"instructions": [\n\t\t"a.md", // why\n\t],\n}',
    [SETTINGS]: "// Claude ignores this file\n{}",
  };
  writeTree(shop, own);
  const { projects: [{ warnings }] } = await box.applyJson("--agents", "claude,gemini,opencode");
  assert.match(warnings.join("\n"), /^claude is not fully connected: .*has comments or trailing commas.*$/);
  assert.match(read(shop, GEMINI), /\/\/ Easy on the eyes\n {2}"theme": "mine",\n[^]*always\.md/);
  assert.match(read(shop, ".opencode/opencode.json"), /"a\.md", \/\/ why\n\t\t"\.ai\/generated\/always\.md",\n/);
  await box.apply("--check", "--agents", "claude,gemini,opencode");
  writeTree(shop, { [GEMINI]: read(shop, GEMINI).replace("mine", "dark") });
  await box.apply("--undo");
  for (const [path, text] of Object.entries(own)) assert.equal(read(shop, path), text.replace('"mine"', '"dark"'));
});

test("the user's own settings file stays visible to git, which then refuses to overwrite it", async (box) => {
  const shop = box.repo("shop", READY);
  box.git(shop, "switch", "-q", "-c", "team");
  box.commit(shop, { [GEMINI]: "{}" });
  box.git(shop, "switch", "-q", "main");
  writeTree(shop, { [GEMINI]: '{"theme":"mine"}' });
  await box.apply("--agents", "gemini");
  await box.apply("--check", "--agents", "gemini");
  assert.deepEqual(box.status(shop), [GEMINI]);
  assert.throws(() => box.git(shop, "switch", "team"), /would be overwritten/);
  await box.apply("--agents", "none");
  assert.deepEqual(readJson(shop, GEMINI), { theme: "mine" });
});

test("a settings file that is broken for a while stays hidden, and its values stay ours to remove", async (box) => {
  const shop = box.repo("shop", READY);
  await box.apply("--agents", "claude");
  const text = read(shop, SETTINGS);
  writeTree(shop, { [SETTINGS]: `${text},` });
  await box.apply();
  await box.apply("--check");
  assert.deepEqual(box.status(shop), []);
  writeTree(shop, { [SETTINGS]: text });
  await box.apply("--agents", "none");
  assert.ok(!exists(shop, SETTINGS));
});

test("Gemini keeps loading the names that the project, or else the user, had set", async (box) => {
  const [plain, own] = ["plain", "own"].map((name) => box.repo(name, READY));
  writeTree(own, { [GEMINI]: '{"context":{"fileName":"TEAM.md"}}' });
  writeTree(box.home, { [GEMINI]: '// mine\n{"context":{"fileName":["AGENTS.md","GEMINI.md"]}}' });
  await box.apply("--agents", "gemini");
  const ours = [".ai/generated/always.md", "docs/ai-context.md"];
  assert.deepEqual(readJson(plain, GEMINI).context.fileName, ["AGENTS.md", "GEMINI.md", ...ours]);
  assert.deepEqual(readJson(own, GEMINI).context.fileName, ["TEAM.md", ...ours]);
});

test("settings that can't be rewritten without loss are left, with a warning", async (box) => {
  const texts = [
    '{"a":1,}',
    '{"a":1,"a":2}',
    '{"n":12345678901234567890}',
    '{"context":7}',
    "[]",
    `{"a":${"[".repeat(500_000)}${"]".repeat(500_000)}}`,
    "{",
    link("/x"),
  ];
  texts.forEach((text, i) => writeTree(box.repo(`p${i}`, READY), { [GEMINI]: text }));
  for (const { changes, warnings } of (await box.applyJson("--agents", "gemini")).projects) {
    assert.ok(!changes.some((change) => change.path === GEMINI));
    assert.match(warnings[0], /gemini is not fully connected: \.gemini\/settings\.json/);
  }
});

test("tracked files stay as they are, in every kind of index, even when deleted", async (box) => {
  const tracked = {
    ...READY,
    [GEMINI]: "{}",
    ".opencode/opencode.json": "{}",
    ".codex/config.toml": "",
    [`x/${SETTINGS}`]: "",
  };
  const projects = ["--index-version=2", "--index-version=4", "--split-index"].map((flag, i) => {
    const project = box.repo(`p${i}`, tracked);
    box.git(project, "update-index", flag);
    writeTree(project, { ".codex": null });
    return project;
  });
  for (const { warnings } of (await box.applyJson("--agents", "all")).projects) {
    assert.deepEqual(warnings.map((warning) => warning.match(/(\S+) is tracked/)[1]), [".codex/config.toml", GEMINI]);
  }
  for (const project of projects) {
    assert.deepEqual(box.status(project), [".codex/config.toml"]);
    assert.ok(exists(project, SETTINGS) && exists(project, ".opencode/opencode.jsonc"));
  }
});

test("the user's own files and edits to ours are kept, and the warning says what to do", async (box) => {
  const shop = box.repo("shop", READY);
  const own = { ".codex/config.toml": "model = 'x'", ".qwen/QWEN.local.md": "Mine\n", ".clinerules": "Mine\n" };
  writeTree(shop, { ...own, ".pi/APPEND_SYSTEM.md": link("/my/dotfiles/pi.md") });
  const { out } = await box.apply("--agents", "all");
  for (const [path, text] of Object.entries(own)) assert.equal(read(shop, path), text);
  assert.equal(Deno.readLinkSync(join(shop, ".pi/APPEND_SYSTEM.md")), "/my/dotfiles/pi.md");
  assert.ok(exists(shop, ".cline/rules/ai-superpower.md"));
  const lines = out.match(/Add these lines to it: (.*)/)[1].replaceAll("  ", "\n");
  const edited = `${read(shop, ".cursor/rules/ai-superpower.mdc")}My note\n`;
  writeTree(shop, { ".qwen/QWEN.local.md": `Mine\n${lines}\n`, ".cursor/rules/ai-superpower.mdc": edited });
  assert.doesNotMatch((await box.apply()).out, /qwen/);
  assert.equal(read(shop, ".cursor/rules/ai-superpower.mdc"), edited);
  assert.ok(!box.status(shop).includes(".cursor/rules/ai-superpower.mdc"));
  assert.match((await box.apply("--agents", "none")).out, /kept your edits in \.cursor/);
});

test("wiring follows folder links inside the project, and none that leave it", async (box) => {
  const inside = box.repo("inside", {
    ...READY,
    ".claude/skills": link("../.agents/skills"),
    ".agents/skills/a/SKILL.md": "",
  });
  const files = {
    ".claude": link(box.home),
    ".github": link("../inside"),
    ".pi": link(".git"),
    ".qwen": link("nowhere"),
  };
  const out = box.repo("out", { ...READY, ...files, "docs/ai-context.md": link(join(box.library, "deno.json")) });
  await box.apply("--agents", "all");
  assert.match(read(inside, ".claude/skills/feature-work/SKILL.md"), /name: feature-work/);
  assert.deepEqual([box.status(inside), box.status(out), snapshot(box.home)], [[], [], {}]);
  assert.ok(!exists(out, ".git/APPEND_SYSTEM.md") && !exists(out, ".ai-context.md"));
  await box.apply("--check", "--agents", "all");
});

test("a .gitignore rule that makes git list wiring is named, and only then", async (box) => {
  const shown = box.repo("shown", { ...READY, ".gitignore": ".ai\n!.claude/rules/**\n" });
  const hidden = box.repo("hidden", { ...READY, ".gitignore": ".ai\n.claude/\n!*.md\n!.claude/skills/\n" });
  const { projects } = await box.applyJson("--agents", "claude");
  assert.deepEqual([box.status(hidden), box.status(shown).at(-1)], [[], ".claude/rules/ai-superpower.md"]);
  assert.deepEqual(projects.map((project) => project.warnings.length), [0, 1]);
});

test("a local edit is drift, and any text reaches the generated files whole and as valid TOML", async (box) => {
  const shop = box.repo("shop", READY);
  await box.apply("--agents", "claude,codex");
  const text = 'Say """ and \'\'\' and C:\\new\\u0041 \x00\x1b\x7f\t$& {text} {toml} fingerprint: 🙂 "\\';
  for (const [name, save] of Object.entries(SAVED_AS)) {
    writeTree(shop, { ".ai/instructions/behavior/99-Odd.MD": save(`---\nhidden: yes\n---\n${name}\n${text}`) });
    assert.equal((await box.tryApply("--check")).code, 1);
    assert.doesNotMatch((await box.apply()).out, /old text/);
    const copies = [
      read(shop, ".claude/rules/ai-superpower-always.md"),
      parseToml(read(shop, ".codex/config.toml")).developer_instructions,
    ];
    for (const copy of [read(shop, ".ai/generated/always.md"), ...copies]) {
      assert.ok(copy.includes(`\n\n${name}\n${text}\n`));
    }
  }
});

test("a behavior file in a legacy encoding is named in a warning", async (box) => {
  writeTree(box.library, { ".ai/instructions/behavior/99.md": Uint8Array.of(0x63, 0xe9) });
  assert.match((await box.applyJson()).warnings[0], /99\.md was read as Latin-1/);
});

test("text written to a generated file through a project's link is saved before the rebuild", async (box) => {
  box.publish();
  const shop = box.repo("shop", { ...READY, "CLAUDE.md": "" });
  await box.apply();
  Deno.writeTextFileSync(join(shop, ".ai/generated/always.md"), "Remember this.\n", { append: true });
  assert.match(read((await box.apply()).out.match(/the old text in (.+)/)[1]), /Remember this/);
});

const append = (folder, path, text) => Deno.writeTextFileSync(join(folder, path), text, { append: true });

test("text written to a settings or memory file stays in its project, through a pull and an undo", async (box) => {
  const [shop, other] = ["shop", "other"].map((name) => box.repo(name, { "CLAUDE.md": "" }));
  await box.apply("--repo", box.publish(), "--agents", "all");
  const notes = {
    ".codex/config.toml": '\n[mcp_servers.x]\ncommand = "SECRET"\n',
    ".claude/rules/ai-superpower-always.md": "SECRET\n",
    "CLAUDE.local.md": "SECRET\n",
    ".claude/CLAUDE.md": "SECRET\n",
    ".pi/APPEND_SYSTEM.md": "SECRET\n",
  };
  for (const [path, text] of Object.entries(notes)) append(shop, path, text);
  box.commit(box.library, { ".ai/instructions/behavior/90-new.md": "Upstream rule.\n" });
  const clone = join(box.root, "ai-superpower");
  box.git(clone, "pull", "-q");
  for (const project of [shop, other]) {
    assert.match(parseToml(read(project, ".codex/config.toml")).developer_instructions, /Upstream rule/);
    assert.match(read(project, ".claude/rules/ai-superpower-always.md"), /Upstream rule/);
  }
  assert.doesNotMatch(JSON.stringify([snapshot(other), snapshot(join(clone, ".ai"))]), /SECRET/);
  await box.apply("--undo");
  for (const [path, text] of Object.entries(notes)) {
    assert.ok(read(shop, path).endsWith(text) && !read(shop, path).includes("Upstream"), path);
  }
});

test("a project's Codex settings carry the user's own, which they would otherwise replace", async (box) => {
  const shop = box.repo("shop");
  writeTree(box.home, {
    ".codex/config.toml": 'developer_instructions = "Mine."\nproject_doc_fallback_filenames = ["TEAM.md"]\n',
  });
  await box.apply();
  const config = parseToml(read(shop, ".codex/config.toml"));
  assert.match(config.developer_instructions, /Mine\.[^]*## Principles/);
  assert.deepEqual(config.project_doc_fallback_filenames, ["TEAM.md", ".ai-context.md"]);
});
