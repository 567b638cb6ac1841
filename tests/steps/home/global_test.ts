// --global, judged by the files. tests/agents/global_test.ts checks it against the real clients.

import { parse as parseToml } from "npm:smol-toml@1.9.1";
import assert from "node:assert/strict";
import { cpSync } from "node:fs";
import { dirname, join } from "node:path";
import { exists, FOLDER, link, read, readBytes, readJson, SAVED_AS, snapshot, writeTree } from "../../support/files.ts";
import { failed, personal, readRules, succeeded, test } from "../../support/sandbox.ts";

const CLIS = ["--agents", "claude,codex,gemini,opencode,copilot,qwen,pi,cline"];
const PRINCIPLES = ".ai/instructions/behavior/10-principles.md";
const RULE = ".claude/rules/ai-superpower/10-principles.md";
const OWN = {
  ".claude/CLAUDE.md": "Mine.\n",
  ".claude/settings.json": '{ "permissions": { "allow": [] } }',
  ".codex/AGENTS.md": "Mine.\n",
  ".codex/config.toml": '# Mine\ndeveloper_instructions = "Be brief." # why\n',
  ".gemini/settings.json": '{\n  // Mine\n  "context": { "fileName": "AGENTS.md" }\n}\n',
};
const entriesOf = (project) => [...Deno.readDirSync(project)].map(({ name }) => name).sort();
const findings = async (box, cwd) =>
  JSON.parse((await box.run(["doctor", "--json"], { cwd })).out).projects
    .flatMap((project) => project.findings).map(({ rule, file }) => `${rule} ${file}`);

test("it moves the wiring out of the projects, prints each grant, and later runs remember it", async (box) => {
  const shop = box.repo("shop", { "docs/a.md": "" });
  await box.apply(...CLIS);
  const before = snapshot(box.dir);
  const planned = await box.applyJson("--global", "--dry-run");
  assert.equal((await box.tryApply("--global", "--check")).code, 1);
  assert.deepEqual(snapshot(box.dir), before);

  const { home, projects } = await box.applyJson("--global");
  assert.deepEqual([home, projects], [planned.home, planned.projects]);
  assert.deepEqual(entriesOf(shop), [".ai", ".git", ".gitignore", "docs"]);
  assert.equal(Deno.readLinkSync(join(box.home, RULE)), join(box.library, PRINCIPLES));
  const grants = home.changes.filter(({ message }) => / to /.test(message)).map(({ path }) => path);
  assert.deepEqual(grants, [
    ".claude/settings.json",
    ".gemini/policies/zz-ai-superpower.toml",
    ".opencode/ai-superpower.md",
  ]);
  assert.deepEqual(readJson(box.home, ".claude/settings.json"), {
    permissions: { allow: readRules(box, "./") },
  });

  const fresh = box.repo("fresh", { "CLAUDE.md": "", ".gemini/settings.json": "{}" });
  const wired = snapshot(box.home, { times: true });
  assert.deepEqual((await box.applyJson()).summary.wired, 0);
  assert.deepEqual([box.status(fresh), snapshot(box.home, { times: true })], [[".gitignore"], wired]);
  await box.apply("--check");
});

test("a project is wired for its doc only once that is filled in, and editors keep their rule there", async (box) => {
  const shop = box.repo("shop", { "docs/a.md": "", ".cursorrules": "" });
  writeTree(box.home, { ".claude": FOLDER, ".codex": FOLDER, ".devin": FOLDER });
  assert.match((await box.apply("--global")).out, /windsurf keeps its rule in each project: /);
  assert.ok(exists(shop, ".cursor/rules/ai-superpower.mdc") && exists(shop, ".windsurf") && !exists(shop, ".claude"));
  writeTree(shop, { "docs/ai-context.md": "Facts.\n", "docs/architecture.md": "Parts.\n", ".devin/rules/a.md": "" });
  assert.ok((await findings(box, shop)).includes("wiring-outdated .ai-context.md"));
  await box.apply();
  assert.equal(read(shop, ".ai-context.md"), "Facts.\n");
  assert.match(read(shop, ".claude/rules/ai-superpower.md"), /@\.\.\/\.\.\/docs\/ai-context\.md/);
  assert.ok(exists(shop, ".devin/rules/ai-superpower.md") && !exists(shop, ".windsurf"));
  assert.deepEqual(await findings(box, shop), []);
});

test("the user's own files stay, and undo restores them around later edits; plain undo leaves the home", async (box) => {
  box.publish();
  const shop = box.repo("shop");
  writeTree(box.home, OWN);
  const before = [box.home, shop, box.library].map((folder) => snapshot(folder));
  await box.apply("--global", ...CLIS);
  for (const path of [".claude/CLAUDE.md", ".codex/AGENTS.md"]) assert.equal(read(box.home, path), OWN[path]);
  assert.match(
    parseToml(read(box.home, ".codex/config.toml")).developer_instructions,
    /^Be brief\.\n[^]*## Principles/,
  );
  assert.match(read(box.home, ".gemini/settings.json"), /\/\/ Mine\n.*\["AGENTS\.md", /);

  const wired = snapshot(box.home);
  assert.match((await box.apply("--undo")).out, /your agents stay connected/);
  assert.deepEqual([snapshot(box.home), exists(box.library, ".git/hooks/post-merge")], [wired, true]);

  const edits = {
    ".codex/config.toml": '\n[projects."/a"]\n',
    ".gemini/settings.json": "// More\n",
    ".claude/settings.json": "\n",
  };
  for (const [path, more] of Object.entries(edits)) writeTree(box.home, { [path]: read(box.home, path) + more });
  writeTree(box.library, { [PRINCIPLES]: `${read(box.library, PRINCIPLES)}- More.\n` });
  await box.apply();
  box.git(box.library, "checkout", "--", ".");
  await box.apply("--undo", "--global");
  for (const [path, more] of Object.entries(edits)) assert.equal(read(box.home, path), OWN[path] + more);
  writeTree(box.home, OWN);
  assert.deepEqual([box.home, shop].map((folder) => snapshot(folder)), before.slice(0, 2));
  const hooks = (entries) => Object.entries(entries).filter(([path]) => /^\.git\/(hooks|ai-superpower)/.test(path));
  assert.deepEqual(hooks(snapshot(box.library)), hooks(before[2]));
});

test("text written around our block in Codex's AGENTS.md is kept, and text inside it is saved", async (box) => {
  const path = ".codex/AGENTS.md";
  await box.apply("--global", "--agents", "codex");
  writeTree(box.home, { [path]: `Above.\n\n${read(box.home, path).replace("## Principles", "Inside.")}Below.\n` });
  assert.match(read(box.home, (await box.apply()).out.match(/The old file is kept as ~(.+)/)[1]), /Inside\./);
  assert.match(read(box.home, path), /^Above\.[^]*## Principles[^]*Below\.\n$/);
  await box.apply("--undo", "--global");
  assert.equal(read(box.home, path), "Above.\nBelow.\n");
});

test("settings keep the form that they were saved in, and a UTF-16 rule reaches agents as UTF-8", async (box) => {
  for (const [name, save] of Object.entries(SAVED_AS)) {
    writeTree(box.home, Object.fromEntries(Object.entries(OWN).map(([path, text]) => [path, save(text)])));
    writeTree(box.library, { ".ai/instructions/behavior/99.md": save("Größe.\n") });
    const before = snapshot(box.home);
    assert.deepEqual((await box.applyJson("--global", ...CLIS)).home.warnings, [], name);
    assert.deepEqual(readBytes(box.home, ".gemini/settings.json").subarray(0, 4), save("{\n  ").subarray(0, 4), name);
    assert.match(read(box.home, ".claude/rules/ai-superpower/99.md"), /Größe\./, name);
    await box.apply("--check");
    await box.apply("--undo", "--global");
    assert.deepEqual(snapshot(box.home), before, name);
  }
});

test("a dotfile manager's links stay links, also where it adopts a file later", async (box) => {
  const dotfiles = box.repo("../dotfiles", { "claude/CLAUDE.md": "", "codex.toml": "# Mine\n" });
  writeTree(box.home, {
    ".claude": link(join(dotfiles, "claude")),
    ".codex/config.toml": link("../../dotfiles/codex.toml"),
  });
  personal(box, { "config.yaml": "edit_tracked_dotfiles: true\n" });
  await box.apply("--global", "--agents", "claude,codex,gemini");
  assert.deepEqual(box.status(dotfiles), ["codex.toml", "claude/settings.json"]);
  assert.ok(Deno.lstatSync(join(box.home, ".codex/config.toml")).isSymlink && exists(dotfiles, "claude/rules"));
  assert.match(read(dotfiles, "codex.toml"), /^project_doc_fallback_filenames.*\n# Mine\n$/);

  const settings = ".gemini/settings.json";
  writeTree(dotfiles, { "gemini.json": read(box.home, settings).replace("{", '{ "mine": 1,') });
  writeTree(box.home, { [settings]: link(join(dotfiles, "gemini.json")) });
  await box.apply("--undo", "--global");
  assert.deepEqual([box.status(dotfiles), readJson(box.home, settings)], [["gemini.json"], { mine: 1 }]);
});

test("an agent whose place is read-only or taken keeps its project wiring, and the run says why", async (box) => {
  const shop = box.repo("shop");
  writeTree(box.home, {
    ...OWN,
    ".qwen": link("/gone"),
    ".agents/skills/feature-work/SKILL.md": "Mine.\n",
    ".gemini/x": "",
  });
  for (const path of [".codex/config.toml", ".claude/settings.json"]) Deno.chmodSync(join(box.home, path), 0o444);
  Deno.chmodSync(join(box.home, ".gemini"), 0o555);
  const { home: { warnings } } = await box.applyJson("--global", "--agents", "claude,codex,gemini,qwen,pi");
  assert.deepEqual(warnings.map((warning) => warning.replaceAll(box.home, "~")), [
    "claude will ask before it reads a guide: ~/.claude/settings.json is read-only",
    "codex stays connected in each project: ~/.codex/config.toml is read-only",
    "gemini stays connected in each project: ~/.gemini is read-only",
    "qwen stays connected in each project: ~/.qwen is a link that leads nowhere",
    "pi lacks a skill: ~/.agents/skills/feature-work is your own. Rename or remove it to let ours in",
  ]);
  for (const [path, text] of Object.entries(OWN)) assert.equal(read(box.home, path), text);
  assert.deepEqual([".claude", ".codex", ".gemini", ".qwen", ".pi"].map((name) => exists(shop, name)), [
    false,
    true,
    true,
    true,
    false,
  ]);
});

test("variables move the wiring, the receipt and what context reads, and dropping an agent leaves no trace", async (box) => {
  const moved = join(box.dir, "moved");
  Object.assign(box.env, { CLAUDE_CONFIG_DIR: join(moved, "claude"), XDG_STATE_HOME: join(moved, "state") });
  await box.apply("--global", "--agents", "claude,qwen");
  await box.apply("--agents", "claude");
  assert.deepEqual(Object.keys(snapshot(box.home)), [".local", ".local/bin", ".local/bin/ai-superpower"]);
  assert.equal(Deno.statSync(join(moved, "state/ai-superpower/receipt.json")).mode & 0o777, 0o600);
  assert.match(
    succeeded(await box.run(["context"])).out,
    /^▸ claude[^▸]*moved\/claude\/rules[^▸]*Not found on this machine/,
  );
  await box.apply("--undo", "--global");
  assert.ok(!exists(moved));
});

test("a second library is refused, warned of without --global, and takes over once the first is gone", async (box) => {
  const shop = box.repo("shop");
  await box.apply("--global", "--agents", "claude");
  const first = box.library;
  cpSync(first, box.library += "-two", { recursive: true });
  const before = snapshot(box.dir);
  for (const args of [["--global"], ["--global", "--undo"]]) {
    failed(await box.tryApply(...args), 2, /library is the global library/);
  }
  assert.deepEqual(snapshot(box.dir), before);
  assert.match((await box.apply()).out, /get its rules as well as this one's/);
  assert.deepEqual(await findings(box, shop), ["rules-twice .ai"]);

  Deno.removeSync(first, { recursive: true });
  assert.deepEqual(await findings(box, shop), ["link-broken ~"]);
  await box.apply("--global");
  assert.equal(Deno.readLinkSync(join(box.home, RULE)), join(box.library, PRINCIPLES));
  assert.doesNotMatch(read(box.home, ".claude/settings.json"), /library\/\.ai/);
  await box.apply("--undo", "--global");
  assert.deepEqual(snapshot(box.home), {});
});

test("undo clears the home folder with the library deleted, or with the receipt lost", async (box) => {
  await box.apply("--global", ...CLIS);
  writeTree(box.home, { ".local/state/ai-superpower/receipt.json": null });
  await box.apply("--undo", "--global");
  assert.deepEqual(
    Object.keys(snapshot(box.home)).filter((path) => !Deno.lstatSync(join(box.home, path)).isDirectory),
    [],
  );

  writeTree(box.home, OWN);
  const before = snapshot(box.home);
  await box.apply("--global", ...CLIS);
  const input = read(box.library, "apply.ts");
  writeTree(box.dir, { library: null });
  succeeded(await box.exec([Deno.execPath(), "run", "-A", "-", "--undo", "--global"], { cwd: box.root, input }));
  assert.deepEqual(snapshot(box.home), before);
});

test("doctor reports a stale copy, outside any repo too, and the launcher mends it from there", async (box) => {
  box.install("deno");
  await box.apply("--global", "--agents", "claude,codex");
  assert.deepEqual(await findings(box, box.dir), []);
  writeTree(box.library, { [PRINCIPLES]: "Edited.\n" });
  assert.deepEqual(await findings(box, box.dir), ["copy-stale ~/.codex/AGENTS.md"]);
  const launcher = (...args) => box.exec([join(box.library, ".ai/bin/ai-superpower"), ...args]);
  assert.equal((await launcher("refresh", "--check")).code, 1);
  assert.match(succeeded(await launcher("refresh")).out, /updated your agents in your home folder/);
  assert.deepEqual(await findings(box, box.dir), []);
});

test("with no home folder, or a manifest that can't be read, nothing changes", async (box) => {
  const shop = box.repo("shop");
  failed(await box.run(["--root", box.root, "--global"], { env: { HOME: "/gone" } }), 2, /needs a home folder/);
  for (const [text, message] of [['{"version":2}', /newer/], ['{"paths":7}', /damaged/]]) {
    writeTree(box.home, { ".local/state/ai-superpower/global.json": text });
    failed(await box.tryApply("--global"), 2, message);
  }
  assert.ok(!exists(shop, ".ai"));
});

const SKILL = "---\nname: review\ndescription: Reviews.\n---\nReview it.\n";

test("a workflow whose SKILL.md is a link is given as a folder in which that file is real", async (box) => {
  writeTree(box.home, { "kept/review.md": SKILL, "kept/notes.md": "Notes.\n", "stow/workflows/plan/SKILL.md": SKILL });
  personal(box, {
    "workflows/review/SKILL.md": link(join(box.home, "kept/review.md")),
    "workflows/review/notes.md": link(join(box.home, "kept/notes.md")),
    "workflows/plan/SKILL.md": link(join(box.home, "stow/workflows/plan/SKILL.md")),
  });
  const shop = box.repo("shop");
  const before = [snapshot(box.home), snapshot(shop)];
  for (const [place, args] of [[shop, []], [box.home, ["--global"]]]) {
    await box.apply("--agents", "claude,codex", ...args);
    for (const name of ["review", "plan"]) {
      assert.ok(Deno.lstatSync(join(place, ".agents/skills", name, "SKILL.md")).isFile);
    }
    assert.match(read(place, ".agents/skills/review/SKILL.md"), /^---\nname: review\n[^]*Review it\./);
    assert.equal(read(place, ".agents/skills/review/notes.md"), "Notes.\n");
    assert.deepEqual(box.status(shop), [".gitignore"]);
    await box.apply("--agents", "claude,codex", "--check");
  }
  const { allow } = readJson(box.home, ".claude/settings.json").permissions;
  for (const rule of ["kept/notes.md", "stow/workflows/**"]) {
    assert.ok(allow.includes(`Read(/${box.home}/${rule})`), rule);
  }
  await box.apply("--undo", "--global");
  assert.deepEqual([snapshot(box.home), snapshot(shop)], before);
});

test("--global adds the command where its name is free, and says if its folder is not on PATH", async (box) => {
  box.publish();
  const command = join(box.home, ".local/bin/ai-superpower");
  assert.match((await box.apply("--global")).out, /added the command ~\/\.local\/bin\/ai-superpower\. .* not on PATH/);
  assert.match(succeeded(await box.exec([command, "status"])).out, /^Scope +global/m);

  Deno.removeSync(command);
  await box.apply();
  assert.ok(!exists(command), "only --global brings it back");
  box.env.PATH += `:${dirname(command)}`;
  assert.match((await box.apply("--global")).out, /added the command ~\/\.local\/bin\/ai-superpower\n/);

  writeTree(box.home, { ".local/bin/ai-superpower": "Mine.\n" });
  await box.apply("--global");
  await box.apply("--undo", "--global");
  assert.equal(read(command), "Mine.\n");
});
