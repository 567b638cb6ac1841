// --global in a home folder that is kept in git. tests/agents/dotfiles_test.ts checks it against the real clients.

import assert from "node:assert/strict";
import { basename, join } from "node:path";
import { realPath } from "../../../apply.ts";
import { DOTFILES, stow, stowedDotfiles } from "../../support/dotfiles.ts";
import { exists, FOLDER, link, read, readJson, snapshot, writeTree } from "../../support/files.ts";
import { publishReleased, publishToday, RELEASES } from "../../support/released.ts";
import { failed, personal, readRules, succeeded, test } from "../../support/sandbox.ts";

const CLIS = ["--agents", "claude,codex,gemini,opencode,copilot,qwen,pi,cline"];
const FILLED = { "docs/ai-context.md": "Facts.\n", "docs/architecture.md": "Parts.\n" };
const RULE = ".claude/rules/ai-superpower/10-principles.md";
const DENO = Deno.execPath();

test("a run leaves the repo's status clean, makes up for it in projects, and says so once", async (box) => {
  personal(box, { "instructions/behavior/50-me.md": "My personal rule.\n" });
  const dotfiles = stowedDotfiles(box);
  const shop = box.repo("shop", FILLED);
  const before = snapshot(box.home);
  const { out } = await box.apply("--global", ...CLIS);
  assert.deepEqual(box.status(dotfiles), []);
  assert.match(read(box.home, RULE), /## Principles/);
  assert.ok(exists(box.home, ".agents/skills/feature-work/SKILL.md"));
  assert.match(
    out,
    /claude will ask .*: ~\/dotfiles tracks claude\/\.claude\/settings\.json\. Either set edit_tracked_/,
  );
  assert.match(out, /^ +project_doc_fallback_filenames = \["\.ai-context\.md"\]$/m);
  assert.ok(readJson(shop, ".claude/settings.local.json").permissions.allow.includes(readRules(box)[0]));
  assert.match(read(shop, ".codex/config.toml"), /^project_doc_fallback_filenames = \["\.ai-context\.md"\]\n$/);

  assert.deepEqual((await box.applyJson()).home, { path: "~", changes: [], warnings: [], hasDocs: false });
  succeeded(await box.run(["doctor", "--strict"], { cwd: shop }));
  await box.apply("--undo", "--global");
  assert.deepEqual(snapshot(box.home), before);
});

test("the lines that it offers name the home folder as ~, and once they are committed nothing is lacking", async (box) => {
  Deno.renameSync(box.library, box.library = join(box.home, "the library"));
  const dotfiles = stowedDotfiles(box);
  const shop = box.repo("shop");
  const [warning] = (await box.applyJson("--global", "--agents", "claude")).home.warnings;
  const lines = warning.slice(warning.indexOf("\n"));
  assert.ok(!lines.includes(box.home), lines);
  const offered = JSON.parse(lines);
  assert.equal(offered.permissions.allow[0], "Read(~/the library/.ai/instructions/**)");

  box.commit(dotfiles, { "claude/.claude/settings.json": lines });
  await box.apply("--agents", "claude");
  assert.deepEqual([box.status(dotfiles), exists(shop, ".claude")], [[], false]);
  assert.deepEqual(readJson(box.home, ".local/state/ai-superpower/global.json").lacks, []);
});

test("the guard is on in a home folder that is a repo, and the lines for a tracked hooks.json fit any machine", async (box) => {
  Deno.renameSync(box.library, box.library = join(box.home, "the library"));
  const home = box.repo("../home", {
    ".gitignore": "/the library\n",
    ".config/ai-superpower/config.yaml": "hooks: [hard-limits]\nagents: [codex, copilot]\n",
  });
  assert.doesNotMatch((await box.apply("--global")).out, /neither the guard/);
  assert.match(
    read(home, ".codex/hooks.json") + read(home, ".copilot/hooks/ai-superpower.json"),
    /codex Pre[^]*copilot Pre/,
  );
  assert.deepEqual(box.status(home), []);

  await box.apply("--undo", "--global");
  box.commit(home, { ".codex/hooks.json": '{ "hooks": {} }\n' });
  const warning = (await box.applyJson("--global")).home.warnings.find((text) => text.includes("neither the guard"));
  assert.match(warning, /^codex runs neither the guard nor your hooks: /);
  const lines = warning.slice(warning.indexOf("\n"));
  assert.ok(!lines.includes(home), lines);
  box.commit(home, { ".codex/hooks.json": lines });
  assert.doesNotMatch((await box.apply()).out, /neither the guard/);
  const [{ hooks: [{ command }] }] = JSON.parse(lines).hooks.PreToolUse;
  const input = JSON.stringify({ cwd: box.root, tool_name: "Bash", tool_input: { command: "git reset --hard" } });
  assert.match((await box.exec(["/bin/sh", "-c", command], { input })).out, /"deny"/);
});

test("with both of Codex's files tracked, it gets its rules in each project, and a pull keeps those fresh", async (box) => {
  box.install("deno");
  box.publish();
  const dotfiles = stowedDotfiles(box, { ".codex/AGENTS.md": "Mine.\n" });
  const shop = box.repo("shop");
  assert.match((await box.apply("--global", "--agents", "codex")).out, /codex stays connected in each project: /);
  box.commit(box.library, { ".ai/instructions/behavior/90-new.md": "New rule.\n" });
  assert.match(read(shop, ".codex/config.toml"), /## Principles[^]*New rule\./);
  assert.deepEqual([box.status(dotfiles), (await box.applyJson("--agents", "codex")).home.warnings], [[], []]);
});

test("edit_tracked_dotfiles lets it edit them, and taking that back makes the repo clean again", async (box) => {
  const dotfiles = stowedDotfiles(box);
  personal(box, { "config.yaml": "edit_tracked_dotfiles: true\n" });
  assert.deepEqual((await box.applyJson("--global", "--agents", "claude,codex")).home.warnings, []);
  assert.deepEqual(box.status(dotfiles), ["claude/.claude/settings.json", "codex/.codex/config.toml"]);
  personal(box, { "config.yaml": "edit_tracked_dotfiles: false\n" });
  await box.apply();
  assert.deepEqual(box.status(dotfiles), []);
  personal(box, { "config.yaml": "edit_tracked_dotfiles: sometimes\n" });
  failed(await box.tryApply(), 2, /edit_tracked_dotfiles must be true or false/);
});

const UPGRADES = {
  "a pull alone": (box, clone) => box.git(clone, "pull", "-q"),
  "--update": (_box, _clone, run) => run("--update"),
};
for (const [way, upgrade] of Object.entries(UPGRADES)) {
  test(`${way} cleans up the repo that format 2 has dirtied`, async (box) => {
    const clone = join(box.root, "ai-superpower");
    box.git(box.root, "clone", "-q", publishReleased(box, RELEASES.format2), clone);
    const run = async (...args) => succeeded(await box.exec([DENO, "task", "-q", "apply", ...args], { cwd: clone }));
    const dotfiles = stowedDotfiles(box, { ".codex/AGENTS.md": "Mine.\n" });
    const shop = box.repo("shop");
    const before = snapshot(box.home);
    await run("--global", ...CLIS);
    assert.ok(box.status(dotfiles).length > 10);

    publishToday(box);
    await upgrade(box, clone, run);
    assert.deepEqual(box.status(dotfiles), []);
    assert.match(read(shop, ".codex/config.toml"), /## Principles/);
    await run("--check");
    await run("--undo", "--global");
    assert.deepEqual(snapshot(box.home), before);
  });
}

test("values of ours that the user has committed stay as they are, and the rules are not doubled", async (box) => {
  const dotfiles = stowedDotfiles(box, { ".codex/AGENTS.md": "Mine.\n" });
  const shop = box.repo("shop");
  personal(box, { "config.yaml": "edit_tracked_dotfiles: true\n" });
  await box.apply("--global", "--agents", "claude,codex");
  box.commit(dotfiles);
  personal(box, { "config.yaml": null, "instructions/behavior/50-me.md": "My personal rule.\n" });
  assert.match(
    (await box.apply()).out,
    /tracks codex\/\.codex\/config\.toml, so what we once put there is out of date/,
  );
  assert.deepEqual([box.status(dotfiles), exists(shop, ".codex")], [[], false]);
  await box.apply("--agents", "none");
  assert.deepEqual(box.status(dotfiles), []);
});

test("our links, committed on one machine, are known and mended on another, with the way to stop tracking them", async (box) => {
  const dotfiles = box.repo("../home/dotfiles", {
    "claude/.claude/x": "",
    "gemini/.gemini/x": "",
    "agents/.agents/x": "",
  });
  const linked = [".claude", ".gemini", ".agents"];
  stow(box, dotfiles, linked);
  await box.apply("--global", "--agents", "claude,gemini");
  box.git(dotfiles, "add", "--force", ".");
  box.git(dotfiles, "commit", "-qm", "Everything");

  const first = box.home;
  box.env.HOME = box.home = join(box.dir, "second-home");
  const clone = join(box.home, "dotfiles");
  box.git(box.dir, "clone", "-q", dotfiles, clone);
  stow(box, clone, linked);
  writeTree(box.dir, { [basename(first)]: null });
  Deno.renameSync(box.library, box.library += "-elsewhere");
  const { home } = await box.applyJson("--global", "--agents", "claude,gemini");
  assert.doesNotMatch(home.warnings.join(), /your own/);
  const advice = home.warnings.find((warning) => /tracks some of our files/.test(warning));
  for (
    const path of [RULE, ".claude/skills/feature-work/SKILL.md", ".gemini/extensions/ai-superpower/library-path.md"]
  ) {
    assert.ok(Deno.statSync(join(box.home, path)).isFile, path);
  }

  succeeded(await box.exec(["/bin/sh", "-c", advice.slice(advice.indexOf("\n"))]));
  box.git(clone, "commit", "-qm", "Stop tracking the wiring");
  assert.deepEqual([box.status(clone), (await box.applyJson()).home.warnings], [[], []]);
});

const HOME_AS_WORK_TREE = {
  "a repo in the home folder itself": ".git",
  "a bare repo beside the files": ".dotfiles",
  "yadm's repo": ".local/share/yadm/repo.git",
};
for (const [name, gitFolder] of Object.entries(HOME_AS_WORK_TREE)) {
  test(`${name} lists the same files after a run as before`, async (box) => {
    writeTree(box.home, { ".claude/settings.json": "{}\n", ".gemini/settings.json": "{}\n", [gitFolder]: FOLDER });
    const git = (...args) => box.git(box.home, "--git-dir", gitFolder, "--work-tree", ".", ...args);
    git("init", "-q");
    git("add", ".claude");
    git("commit", "-qm", "Settings");
    const status = git("status", "--porcelain", "-uall");
    await box.apply("--global", ...CLIS);
    assert.equal(git("status", "--porcelain", "-uall"), status);
    assert.deepEqual([read(box.home, ".claude/settings.json"), exists(box.home, RULE)], ["{}\n", true]);
    assert.match(read(box.home, ".gemini/settings.json"), /\.ai-context\.md/);
  });
}

test("a .gitignore that lets whole folders in does not show our files either", async (box) => {
  const claude = box.repo("../home/.claude", {
    ".gitignore": "*\n!.gitignore\n!rules/\n!rules/**\n!skills/\n!skills/**\n",
    "rules/mine.md": "My own rule.\n",
  });
  const shop = box.repo("shop");
  const before = snapshot(box.home);
  const { home } = await box.applyJson("--global", "--agents", "claude");
  assert.deepEqual([box.status(claude), exists(box.home, RULE), exists(claude, "skills")], [[], true, false]);
  assert.match(
    home.warnings.join("\n"),
    /^claude lacks a skill, except .* says !skills\/\*\*, so git would list[^\n]*$/,
  );
  assert.ok(exists(shop, ".claude/skills/feature-work/SKILL.md"));
  await box.apply("--check");
  await box.apply("--undo", "--global");
  assert.deepEqual(snapshot(box.home), before);
});

test("a repo of dotfiles under the dev root is private, and stays clean through a pull of its own", async (box) => {
  const upstream = box.repo("../upstream", { ...DOTFILES, "docs/a.md": "" });
  const dotfiles = join(box.root, "dotfiles");
  box.git(box.root, "clone", "-q", upstream, dotfiles);
  stow(box, dotfiles);
  const exclude = read(dotfiles, ".git/info/exclude");
  await box.apply("--global", ...CLIS);
  assert.deepEqual([box.status(dotfiles), exists(dotfiles, ".ai")], [[], true]);
  box.commit(upstream, { "claude/.claude/settings.json": "{}\n", "codex/.codex/config.toml": "" });
  box.git(dotfiles, "pull", "-q");
  await box.apply("--check");
  await box.apply("--undo", "--global");
  assert.equal(read(dotfiles, ".git/info/exclude"), exclude);
});

test("a project that is laid out like the home folder gets no wiring, which would apply everywhere", async (box) => {
  const dotfiles = box.repo("dotfiles", { ".claude/CLAUDE.md": "Mine.\n", "docs/a.md": "" });
  writeTree(box.home, { ".claude": link(join(dotfiles, ".claude")) });
  const before = snapshot(dotfiles);
  await box.apply();
  assert.deepEqual(snapshot(dotfiles), before);
});

test("with the library deleted, an undo takes our lines out of the repo's info/exclude", async (box) => {
  const dotfiles = stowedDotfiles(box);
  await box.apply("--global", "--agents", "claude");
  writeTree(dotfiles, { ".git/info/exclude": `${read(dotfiles, ".git/info/exclude")}typed-since\n` });
  const input = read(box.library, "apply.ts");
  writeTree(box.dir, { library: null });
  succeeded(await box.exec([DENO, "run", "-A", "-", "--undo", "--global"], { cwd: box.root, input }));
  assert.deepEqual([read(dotfiles, ".git/info/exclude"), box.status(dotfiles)], ["# mine\ntyped-since\n", []]);
});

test("a pull of the dotfiles can overwrite nothing of the user's, since none of it is hidden", async (box) => {
  const upstream = box.repo("../upstream", { "codex/.codex/notes.md": "" });
  const dotfiles = join(box.home, "dotfiles");
  box.git(box.home, "clone", "-q", upstream, dotfiles);
  stow(box, dotfiles, [".codex"]);
  const { home } = await box.applyJson("--global", "--agents", "codex");
  assert.match(home.warnings.join(), /would list a new codex\/\.codex\/config\.toml.*above its first table/);
  assert.deepEqual([box.status(dotfiles), exists(box.home, ".codex/config.toml")], [[], false]);

  writeTree(box.home, { ".codex/AGENTS.md": `Mine.\n\n${read(box.home, ".codex/AGENTS.md")}` });
  await box.apply();
  box.commit(upstream, { "codex/.codex/AGENTS.md": "From the other machine.\n" });
  assert.match((await box.exec(["git", "pull", "-q"], { cwd: dotfiles })).err, /would be overwritten/);
});

test("a repo that lists no untracked file, as yadm's does not, gets settings files that are not hidden", async (box) => {
  box.git(box.home, "init", "-q");
  box.git(box.home, "config", "status.showUntrackedFiles", "no");
  assert.deepEqual((await box.applyJson("--global", "--agents", "codex")).home.warnings, []);
  assert.deepEqual(box.status(box.home), [".codex/AGENTS.md", ".codex/config.toml"]);
});

test("after Stow has unfolded a folder and linked to our links, a run mends them and an undo leaves none", async (box) => {
  const dotfiles = stowedDotfiles(box);
  personal(box, { "instructions/behavior/50-sql.md": '---\napplyTo: "**/*.sql"\n---\nUse joins.\n' });
  await box.apply("--global", "--agents", "claude");
  const inPackage = snapshot(join(dotfiles, "claude"));
  writeTree(box.home, { ".claude/rules": null, ".claude/skills": null });
  stow(box, dotfiles, Object.keys(inPackage).filter((path) => !inPackage[path].startsWith("40")));

  assert.deepEqual((await box.applyJson("--agents", "claude")).home.warnings, []);
  const leadNowhere = () =>
    Object.keys(snapshot(join(box.home, ".claude"))).filter((path) => !realPath(join(box.home, ".claude", path)));
  assert.deepEqual([leadNowhere(), box.status(dotfiles)], [[], []]);
  assert.match(
    read(box.home, RULE) + read(box.home, ".claude/rules/ai-superpower/scoped/rule-50-sql.md"),
    /## Principles[^]*Use joins/,
  );
  await box.apply("--undo", "--global");
  assert.deepEqual([leadNowhere(), exists(box.home, RULE)], [[], false]);
});

test("after the repo is moved, a run mends the wiring and an undo leaves nothing in it", async (box) => {
  const dotfiles = stowedDotfiles(box, { ".config/ai-superpower/instructions/behavior/50-me.md": "Mine.\n" });
  writeTree(box.home, { ".config": null });
  stow(box, dotfiles, [".config"]);
  await box.apply("--global", "--agents", "claude");
  const moved = join(box.home, "moved");
  Deno.renameSync(dotfiles, moved);
  stow(box, moved, [
    ".claude/settings.json",
    ".claude/rules",
    ".claude/skills",
    ".codex/config.toml",
    ".agents",
    ".config",
  ]);
  await box.apply("--agents", "claude");
  assert.deepEqual([read(box.home, ".claude/rules/ai-superpower/personal-file-50-me.md"), box.status(moved)], [
    "Mine.\n",
    [],
  ]);
  await box.apply("--undo", "--global");
  assert.deepEqual([box.status(moved), read(moved, ".git/info/exclude")], [[], "# mine\n"]);
});

test("files that chezmoi manages count as tracked, wherever its source lies", async (box) => {
  const files = { ".claude/settings.json": "{}\n", ".codex/config.toml": "# Mine\n", ".codex/AGENTS.md": "Mine.\n" };
  writeTree(box.home, {
    ...files,
    ".config/chezmoi/chezmoi.toml": 'sourceDir = "~/dots"\n',
    "dots/.chezmoiroot": "home\n",
    "dots/home/private_dot_claude/settings.json.tmpl": "{}\n",
    "dots/home/dot_codex/private_config.toml": "# Mine\n",
    "dots/home/dot_codex/AGENTS.md": "Mine.\n",
    "dots/home/dot_agents/exact_skills/.keep": "",
  });
  const { out } = await box.apply("--global", "--agents", "claude,codex,pi");
  assert.match(out, /chezmoi tracks \.claude\/settings\.json/);
  for (const [path, text] of Object.entries(files)) assert.equal(read(box.home, path), text);
  assert.deepEqual([exists(box.home, ".claude/rules/ai-superpower"), exists(box.home, ".agents")], [true, false]);
});
