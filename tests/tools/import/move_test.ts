// `import` on a lived-in home folder: twins, a second import, the picker, --move, and the undo of that.

import assert from "node:assert/strict";
import { join } from "node:path";
import { exists, link, read, readJson, SAVED_AS, snapshot, utf16, writeTree } from "../../support/files.ts";
import { failed, personal, quote, succeeded, test } from "../../support/sandbox.ts";

const RULES = ["Use tabs", "Name things", "Test first", "Keep it short", "Ask early"].map((r) => `- ${r}.\n`).join("");
const MINE = "instructions/behavior/50-claude.md";
const skill = (name, body = "Steps.") => `---\nname: ${name}\ndescription: Does it.\n---\n${body}\n`;
const run = (box, args) => box.run(["import", "--root", box.root, ...args], { cwd: box.home });
const json = async (box, ...args) => JSON.parse(succeeded(await run(box, ["--json", ...args])).out);
const goGlobal = (box, agents) => box.apply("--global", "--agents", agents);
const homeWithoutLayer = (box) => snapshot(box.home, { skip: /^\.config\/ai-superpower/ });
const reasons = (box, left) => left.map(({ origin, reason }) => `${origin}: ${reason}`.replaceAll(box.home, "~"));

test("a move leaves each rule, skill and subagent once, and the undo gives every byte back", async (box) => {
  writeTree(box.home, {
    ".config/other": "",
    ".claude/CLAUDE.md": utf16(`# CLAUDE.md\r\n\r\n${RULES}`),
    ".codex/AGENTS.md": `# Codex\n\n${RULES}- Only Codex had this.\n`,
    ".gemini/GEMINI.md": link("../.codex/AGENTS.md"),
    ".claude/rules/py.md": '---\npaths: ["**/*.py"]\n---\nPython rule.\n',
    ".agents/skills/ship/SKILL.md": skill("ship"),
    ".agents/skills/ship/bin/go.sh": "#!/bin/sh\n",
    ".claude/skills/ship-workspace/run-1/output.md": "No rule.\n",
    ".claude/skills/ship": link("../../.agents/skills/ship"),
    ".claude/agents/critic.md": skill("critic", "Find the faults in it."),
  });
  Deno.chmodSync(join(box.home, ".agents/skills/ship/bin"), 0o700);
  Deno.chmodSync(join(box.home, ".agents/skills/ship/bin/go.sh"), 0o775);
  Deno.chmodSync(join(box.home, ".agents/skills/ship"), 0o777);
  Deno.chmodSync(join(box.home, ".claude/CLAUDE.md"), 0o600);
  const before = homeWithoutLayer(box);
  await goGlobal(box, "claude,codex,gemini");
  const { found, moved, left, twice } = await json(box, "--yes", "--move");
  assert.deepEqual([found.length, moved.length, left, twice], [4, 5, [], []]);
  assert.ok(read(personal(box), MINE).endsWith(`${RULES}- Only Codex had this.\n`));
  assert.equal(Deno.readLinkSync(join(box.home, ".gemini/GEMINI.md")), "../.codex/AGENTS.md");
  assert.deepEqual([exists(box.home, ".claude/CLAUDE.md"), read(box.home, ".codex/AGENTS.md")], [false, ""]);
  for (const folder of [".claude", ".agents"]) {
    assert.equal(Deno.readLinkSync(join(box.home, folder, "skills/ship")), join(personal(box), "workflows/ship"));
  }
  await box.apply("--check", "--agents", "claude,codex,gemini");
  assert.deepEqual((await json(box)).found, []);

  personal(box, { "instructions/behavior/60-later.md": "Later.\n" });
  assert.match((await box.apply("--undo", "--global", "--diff")).out, /\+Python rule\./);
  const { out } = await box.apply("--undo", "--global");
  assert.match(out, /since the move: instructions\/behavior\/60-later\.md\n/);
  assert.deepEqual(homeWithoutLayer(box), before);
  assert.equal(Deno.statSync(join(box.home, ".agents/skills/ship")).mode & 0o777, 0o777, "whatever the umask");
});

test("what is written to a source after a move is added to the layer, and the undo keeps both texts", async (box) => {
  writeTree(box.home, { ".claude/CLAUDE.md": RULES });
  assert.match(succeeded(await run(box, ["--yes", "--move"])).out, /Left ~\/\.claude\/CLAUDE\.md: .*--global/);
  await goGlobal(box, "claude");
  assert.match(succeeded(await run(box, ["--yes", "--move"])).out, /^-- Use tabs\.\n[^]*Moved 1 original/m);
  writeTree(box.home, { ".claude/CLAUDE.md": "A new thought.\n" });
  await json(box, "--yes");
  assert.ok(read(personal(box), MINE).endsWith(`${RULES}\nA new thought.\n`));
  await box.apply("--undo", "--global");
  assert.equal(read(box.home, ".claude/CLAUDE.md"), `${RULES}A new thought.\n`);
});

test("an undo leaves a file that has taken an original's place, and says where the original is", async (box) => {
  writeTree(box.home, { ".claude/rules/style.md": RULES });
  await goGlobal(box, "claude");
  succeeded(await run(box, ["--yes", "--move"]));
  writeTree(box.home, { ".claude/rules/style.md": "Another rule.\n" });
  const { home } = await box.applyJson("--undo", "--global");
  assert.equal(read(box.home, ".claude/rules/style.md"), "Another rule.\n");
  assert.equal(read(home.warnings.join().match(/not given back from (\S+): it has been changed/)[1]), RULES);
});

test("a source stays if some agent would be without it, or if it may not be changed", async (box) => {
  const shop = box.repo("shop", { "style.md": "Team style.\n" });
  writeTree(box.home, {
    ".claude/CLAUDE.md": "Borrowed by opencode.\n",
    ".config/opencode/opencode.json": "{}",
    ".claude/rules/locked.md": "Locked.\n",
    ".claude/rules/shared.md": "For two accounts.\n",
    ".claude-work/rules/shared.md": link("../../.claude/rules/shared.md"),
    ".claude/rules/team.md": link(join(shop, "style.md")),
    ".claude/skills/built/SKILL.md": skill("built"),
    ".claude/skills/built/node_modules/x.js": "",
    ".codex/skills/fixed/SKILL.md": skill("fixed", "Run ~/.codex/skills/fixed/go.sh"),
    ".claude/skills/off/SKILL.md": skill("off"),
    ".config/ai-superpower/config.yaml": "disable: [off]\n",
  });
  Deno.chmodSync(join(box.home, ".claude/rules/locked.md"), 0o444);
  await goGlobal(box, "claude,codex");
  const before = snapshot(join(box.home, ".claude/skills/off"));
  const { moved, left } = await json(box, "--yes", "--move");
  assert.deepEqual(reasons(box, left).sort(), [
    "~/.claude/CLAUDE.md: opencode reads it, and is not connected in your home folder",
    "~/.claude/rules/locked.md: ~/.claude/rules/locked.md is read-only",
    "~/.claude/rules/shared.md: claude in ~/.claude-work reads it, and would not get its text from us in every folder",
    "~/.claude/skills/built: the imported copy lacks its node_modules",
    "~/.claude/skills/off: claude reads it, and would not get our skill off",
    "~/.codex/skills/fixed: its files name .codex/skills/fixed, which would be gone",
  ]);
  assert.deepEqual(snapshot(join(box.home, ".claude/skills/off")), before);
  assert.deepEqual([moved.length, exists(box.home, ".claude/rules/team.md")], [1, false]);
  assert.equal(read(shop, "style.md"), "Team style.\n", "of a project's file, only the link goes");
});

test("in a repo of dotfiles the link stays a link, and the move says that git will show it", async (box) => {
  const repo = box.repo("../home/dotfiles", { "claude/CLAUDE.md": "Mine.\n\n@more.md\n", "claude/more.md": "More.\n" });
  writeTree(box.home, { ".claude/CLAUDE.md": link("../dotfiles/claude/CLAUDE.md") });
  await goGlobal(box, "claude");
  assert.match(succeeded(await run(box, ["--yes", "--move"])).out, /Git will show this change in ~\/dotfiles/);
  assert.deepEqual([box.status(repo), read(box.home, ".claude/CLAUDE.md")], [["claude/CLAUDE.md"], ""]);
  assert.match(read(box.home, ".claude/rules/ai-superpower/personal-file-50-claude.md"), /Mine\.\n\nMore\./);
  await box.apply("--undo", "--global");
  assert.deepEqual(box.status(repo), []);
});

test("a second import updates the first, and replaces an edit only if that is picked", async (box) => {
  const server = (word) => JSON.stringify({ mcpServers: { notes: { command: "notes", args: [word] } } });
  const ship = { ".claude/skills/ship/SKILL.md": skill("ship"), ".claude/skills/ship/old.md": "Old.\n" };
  writeTree(box.home, { ".claude/CLAUDE.md": RULES, ".claude.json": server("one"), ...ship });
  await json(box, "--yes");
  const layer = personal(box);
  assert.equal(readJson(layer, "imports.json").items[MINE].source, "~/.claude/CLAUDE.md");
  for (const [name, save] of Object.entries(SAVED_AS)) {
    const texts = [MINE, "imports.json"].map((file) => [file, read(layer, file)]);
    personal(box, Object.fromEntries(texts.map(([file, text]) => [file, save(text)])));
    writeTree(box.home, { ".claude/CLAUDE.md": `Now ${name}.\n` });
    assert.deepEqual((await json(box, "--yes")).imported, [join(layer, MINE)], name);
  }
  writeTree(box.home, { ".claude/skills/ship/old.md": null, ".claude.json": server("two") });
  assert.equal((await json(box, "--yes")).imported.length, 2);
  assert.deepEqual(Object.keys(snapshot(join(layer, "workflows/ship"))), ["SKILL.md"]);
  assert.deepEqual(readJson(layer, "mcp.json").mcpServers.notes.args, ["two"]);

  personal(box, { [MINE]: "My edit.\n" });
  assert.deepEqual((await json(box)).found, []);
  writeTree(box.home, { ".claude/CLAUDE.md": "Changed again.\n" });
  assert.match(succeeded(await run(box, ["--yes"])).out, /Only with --pick[^]*-My edit\.[^]*Imported 0 of 1/);
  const { err } = succeeded(await run(box, ["--pick", "1"]));
  assert.equal(read(err.match(/kept as (\S+)/)[1]), "My edit.\n");
  assert.match(read(layer, MINE), /Changed again/);

  personal(box, { "imports.json": '{"items": {"../x": {"source": "a", "hash": "b"}}}' });
  failed(await run(box, []), 2, /no path in its folder/);
});

test("an import that has no record is taken for one, and is not doubled", async (box) => {
  const layer = personal(box, { [MINE]: `---\napplyTo: "**"\n---\n\n${RULES}` });
  writeTree(box.home, { ".claude/CLAUDE.md": `${RULES}- One more.\n` });
  const { found, imported } = await json(box, "--yes");
  assert.deepEqual([found.map(({ path }) => path), imported], [[join(layer, MINE)], []]);
  writeTree(box.home, { ".claude/CLAUDE.md": RULES });
  await json(box, "--yes");
  writeTree(box.home, { ".claude/CLAUDE.md": `${RULES}- One more.\n` });
  assert.deepEqual((await json(box, "--yes")).imported, [join(layer, MINE)]);
});

test("the picker drops a whole group with one key, and offers the move", async (box) => {
  const skills = { ".claude/skills/a/SKILL.md": skill("a"), ".claude/skills/b/SKILL.md": skill("b") };
  writeTree(box.home, { ".claude/CLAUDE.md": RULES, ...skills });
  await goGlobal(box, "claude");
  const command = `/bin/stty cols 100 rows 30; ${box.command(["import", "--root", box.root]).map(quote).join(" ")}`;
  const down = "\x1b[B";
  const answers = [["Skills and commands (2)", `${down}${down} \r`], ["Move it", "y"], ["keep a copy?", "y"]];
  assert.match(succeeded(await box.onTerminal(command, answers)).out, /Imported 1 of 3[^]*Moved 1 original/);
  assert.deepEqual([exists(box.home, ".claude/CLAUDE.md"), exists(personal(box), "workflows")], [false, false]);
});

test("the picker ends with a line for each group, and after a cancel with no picks", async (box) => {
  const skills = [..."abcdef"].map((name) => [`.claude/skills/${name}/SKILL.md`, skill(name)]);
  writeTree(box.home, { ".claude/CLAUDE.md": RULES, ...Object.fromEntries(skills) });
  const command = `/bin/stty cols 100 rows 30; ${box.command(["import", "--root", box.root]).map(quote).join(" ")}`;
  const press = (key) => box.onTerminal(command, [["Skills and commands (6)", key]], { env: { NO_COLOR: "1" } });
  const showsCursor = "\x1b[?25h";

  const cancelled = await press("\x03");
  assert.deepEqual([cancelled.code, exists(personal(box), "imports.json")], [1, false]);
  const entered = succeeded(await press("\r"));
  assert.match(entered.out, /rules: 1 of 1\r\n.*CLAUDE\.md \(5 lines\)\r\n.*commands: 6 of 6\r\n\r\nImported 7 of 7/);
  for (const { out } of [cancelled, entered]) {
    assert.doesNotMatch(out, /a \(.*b \(/, "two picks share a line");
    assert.ok(out.includes(showsCursor));
  }
});

test("each copy that was merged into a rule updates it", async (box) => {
  writeTree(box.home, { ".agents/AGENTS.md": RULES, ".config/opencode/AGENTS.md": "@../../.agents/AGENTS.md\n" });
  await goGlobal(box, "opencode");
  const { imported } = await json(box, "--yes", "--move");
  for (const added of ["- One more.\n", "- One more.\n- And another.\n"]) {
    writeTree(box.home, { ".agents/AGENTS.md": RULES + added });
    assert.deepEqual((await json(box, "--yes")).imported, imported);
    assert.ok(read(imported[0]).endsWith(`---\n\n${RULES}${added}`));
  }
  assert.deepEqual((await json(box)).found, []);
});

test("a command that a skill holds is moved, and status names no move for one that differs", async (box) => {
  writeTree(box.home, {
    ".claude/skills/foo/SKILL.md": skill("foo", `${RULES}It costs $1.`),
    ".claude/skills/bar/SKILL.md": skill("bar", RULES),
    ".gemini/commands/foo.md": `---\ndescription: Does it.\n---\n${RULES}It costs $1.\n`,
    ".gemini/commands/bar.toml": `prompt = """\n${RULES}- Only here.\n"""\n`,
  });
  const before = snapshot(join(box.home, ".gemini"));
  await goGlobal(box, "claude,gemini");
  const { moved, left } = await json(box, "--yes", "--move");
  assert.equal(moved.length, 3);
  assert.match(reasons(box, left).join(), /^~\/.gemini\/commands\/bar.toml: .*differs.*delete this one$/);
  assert.deepEqual((await json(box, "--yes", "--move")).skipped, left);
  const { out } = await box.run(["status", "--root", box.root], { cwd: box.home });
  assert.match(out, /The last move left it: the imported copy differs/);
  assert.doesNotMatch(out, /import --move/);
  await box.apply("--undo", "--global");
  assert.deepEqual([snapshot(join(box.home, ".gemini")), exists(box.home, ".local/state")], [before, false]);
});

test("a move names what Stow would link again, before and after", async (box) => {
  const files = { "ai/.claude/skills/ship/SKILL.md": skill("ship"), "ai/.claude/agents/critic.md": skill("critic") };
  const repo = box.repo("../home/dotfiles", files);
  writeTree(box.home, {
    ".claude/skills/ship/SKILL.md": link("../../../dotfiles/ai/.claude/skills/ship/SKILL.md"),
    ".claude/agents/critic.md": link("../../dotfiles/ai/.claude/agents/critic.md"),
  });
  await goGlobal(box, "claude");
  const { out } = succeeded(await run(box, ["--yes", "--move"]));
  const list = "stand:\n  ~/dotfiles/ai/.claude/skills/ship\n  ~/dotfiles/ai/.claude/agents/critic.md\n";
  assert.deepEqual(out.split("Moved 2 originals").map((half) => half.includes(list)), [true, true], out);
  assert.deepEqual(box.status(repo), []);
});

test("the undo of two moves of one file says where the later text is", async (box) => {
  writeTree(box.home, { ".claude/CLAUDE.md": RULES });
  await goGlobal(box, "claude");
  await json(box, "--yes", "--move");
  writeTree(box.home, { ".claude/CLAUDE.md": "A new thought.\n" });
  await json(box, "--yes", "--move");
  const warnings = (await box.applyJson("--undo", "--global")).home.warnings.join("\n");
  assert.equal(read(box.home, ".claude/CLAUDE.md"), RULES);
  assert.equal(read(warnings.match(/at a later move is in (\S+)/)[1]), "A new thought.\n");
});
