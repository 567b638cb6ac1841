// `export`: the library as plain files that a team commits.

import assert from "node:assert/strict";
import { cpSync } from "node:fs";
import { join } from "node:path";
import { notOnce, timesLoaded } from "../support/export.ts";
import { exists, link, read, readBytes, readJson, SAVED_AS, snapshot, writeTree } from "../support/files.ts";
import { failed, personal, succeeded, test } from "../support/sandbox.ts";

const RECORD = ".agents/ai-superpower/export.json";
const TEAM = "# Shop\n\nRun `make test` before you commit.\n";
const WORKING_TREE = { skip: /^\.git$/ };

const tryExport = (box, cwd, ...args) => box.run(["export", ...args], { cwd });
const exportIn = async (box, cwd, ...args) => succeeded(await tryExport(box, cwd, ...args)).out;
const exportedFiles = (project) => Object.keys(readJson(project, RECORD).paths);
const newRule = (box, text) => writeTree(box.library, { ".ai/instructions/behavior/40-new.md": `## New\n\n${text}\n` });

test("an export holds nothing personal or of this machine, and each route leads to a file", async (box) => {
  personal(box, {
    "instructions/behavior/50-mine.md": "Call me Sam.\n",
    "instructions/skills/git.instructions.md": "My git.\n",
    "config.yaml": "disable: [helm]\n",
  });
  writeTree(box.library, { "config.yaml": "disable: [diagrams]\n" });
  const shop = box.repo("shop", { "AGENTS.md": TEAM });
  await exportIn(box, shop);

  const files = exportedFiles(shop).filter((path) => !path.startsWith(".claude/"));
  const all = files.map((path) => read(shop, path)).join("\n");
  assert.doesNotMatch(
    all,
    /Call me Sam|My git|READ\b|LAUNCHER|\.ai[/`]|codebase-teach|diagrams\.instr/,
  );
  assert.ok(!all.includes(box.dir));
  assert.match(all, /helm\.instructions\.md/);
  assert.match(all, /Never stage what git ignores/, "a sentence beside a dropped one stays");
  const routes = [...read(shop, "AGENTS.md").matchAll(/`(\.agents\/[^`]+)`/g)].map(([, path]) => path);
  assert.equal(routes.length, 10);
  for (const path of routes) assert.ok(exists(shop, path), path);
  assert.deepEqual(readJson(shop, RECORD).workflows, ["feature-work", "project-bootstrap", "project-memory"]);
  assert.ok(read(shop, "AGENTS.md").startsWith(TEAM));

  box.commit(shop);
  succeeded(await box.run(["doctor", "--strict"], { cwd: shop }));
});

test("each agent gets the rules once and keeps the team's files, and --remove restores every byte", async (box, t) => {
  const layouts = {
    "no file": {},
    "AGENTS.md": { "AGENTS.md": TEAM, "src/AGENTS.md": "Nested.\n" },
    "CLAUDE.md": { "CLAUDE.md": TEAM, ".claude/skills/own/SKILL.md": "Ours.\n" },
    "three files": { "AGENTS.md": TEAM, "CLAUDE.md": "For Claude.\n", "GEMINI.md": "For Gemini." },
    "a link to AGENTS.md": { "AGENTS.md": TEAM, "CLAUDE.md": link("AGENTS.md"), "GEMINI.md": link("AGENTS.md") },
    "a link to CLAUDE.md": { "CLAUDE.md": TEAM, "AGENTS.md": link("CLAUDE.md") },
    "a file in .claude": { ".claude/CLAUDE.md": TEAM },
    "linked skills": { ".agents/skills/own/SKILL.md": "Ours.\n", ".claude/skills": link("../.agents/skills") },
  };
  for (const [name, files] of Object.entries(layouts)) {
    await t.step(name, async () => {
      const project = box.repo(name, files);
      const before = snapshot(project, WORKING_TREE);
      const teamsBefore = await timesLoaded(box, project, TEAM);
      await exportIn(box, project);
      assert.deepEqual(notOnce(await timesLoaded(box, project, "## Hard limits")), []);
      const teamsNow = await timesLoaded(box, project, TEAM);
      for (const [agent, times] of Object.entries(teamsBefore)) {
        if (times > 0) assert.equal(teamsNow[agent], times, agent);
      }
      await exportIn(box, project, "--check");
      await exportIn(box, project, "--remove");
      assert.deepEqual(snapshot(project, WORKING_TREE), before);
    });
  }
});

test("files that mirror each other stay mirrors, and --real-files leaves no link", async (box) => {
  const mirrored = box.repo("mirrored", { "AGENTS.md": TEAM, "CLAUDE.md": TEAM });
  await exportIn(box, mirrored);
  assert.equal(read(mirrored, "CLAUDE.md"), read(mirrored, "AGENTS.md"));

  const shop = box.repo("shop", { "CLAUDE.md": TEAM });
  await exportIn(box, shop);
  const withLinks = snapshot(shop, WORKING_TREE);
  await exportIn(box, shop, "--real-files");
  assert.doesNotMatch(Object.values(snapshot(shop, WORKING_TREE)).join("\n"), /^120777/m);
  assert.match(read(shop, ".claude/skills/feature-work/SKILL.md"), /# Feature work/);
  writeTree(shop, { "CLAUDE.md": `Newer.\n${read(shop, "CLAUDE.md")}` });
  await exportIn(box, shop);
  assert.equal(read(shop, "AGENTS.md"), read(shop, "CLAUDE.md"));
  writeTree(shop, { "CLAUDE.md": read(shop, "CLAUDE.md").replace("Newer.\n", "") });
  await exportIn(box, shop, "--links");
  assert.deepEqual(snapshot(shop, WORKING_TREE), withLinks);
});

test("a team's file keeps its BOM and line ends, and a Windows checkout is current", async (box) => {
  for (const form of ["a BOM", "CRLF"]) {
    const bytes = SAVED_AS[form](TEAM.trimEnd());
    const project = box.repo(form, { "AGENTS.md": bytes });
    await exportIn(box, project);
    assert.deepEqual(readBytes(project, "AGENTS.md").subarray(0, bytes.length), bytes);
    assert.equal(/[^\r]\n/.test(read(project, "AGENTS.md")), form !== "CRLF");
    box.commit(project);
    const clone = join(box.dir, `clone with ${form}`);
    box.git(box.dir, "clone", "-q", "-c", "core.autocrlf=true", "-c", "core.symlinks=false", project, clone);
    await exportIn(box, clone, "--check");
    await exportIn(box, project, "--remove");
    assert.deepEqual(readBytes(project, "AGENTS.md"), bytes);
  }
});

test("only `export` changes an export, and --check, --root, status and doctor know a stale one", async (box) => {
  const shop = box.repo("shop", { "AGENTS.md": TEAM });
  const blog = box.repo("blog");
  await box.apply("--agents", "claude,codex");
  box.commit(shop);
  await exportIn(box, shop);
  assert.ok(box.status(shop).includes(".agents/skills/feature-work/SKILL.md"), "the wiring no longer hides it");
  box.commit(shop);

  newRule(box, "Prefer tabs.");
  await box.apply();
  assert.deepEqual(box.status(shop), []);
  assert.match(read(shop, ".claude/rules/ai-superpower-always.md"), /Prefer tabs/, "what the export lacks arrives");
  assert.equal((await tryExport(box, shop, "--check")).code, 1);
  assert.match(await exportIn(box, box.dir, "--root", box.root, "--diff"), /^\+Prefer tabs\.$/m);
  assert.deepEqual(box.status(shop), []);
  assert.match((await box.run(["doctor"], { cwd: shop })).out, /export-stale/);
  assert.match((await box.run(["status", "--root", box.root])).out, /Exports +.*shop[^]*Next .*export --root/);

  await exportIn(box, box.dir, "--root", box.root);
  assert.deepEqual(box.status(shop), ["AGENTS.md"]);
  assert.ok(!exists(blog, RECORD));
  box.commit(shop);
  const { out } = await box.apply("--undo");
  assert.doesNotMatch(out, /kept your edits/);
  await exportIn(box, shop, "--check");
});

test("an edit inside the export is never lost", async (box) => {
  const shop = box.repo("shop", { "AGENTS.md": TEAM });
  await exportIn(box, shop);
  const guide = ".agents/ai-superpower/skills/git.instructions.md";
  writeTree(shop, {
    "AGENTS.md": read(shop, "AGENTS.md").replace("## Principles", "## Principles\n\n- Our own."),
    [guide]: `${read(shop, guide)}Sign commits.\n`,
  });
  const edited = snapshot(shop, WORKING_TREE);
  for (const args of [[], ["--check"], ["--remove"]]) {
    const { code, out } = await tryExport(box, shop, ...args);
    assert.equal(code, 1);
    assert.match(out, /git\.instructions\.md, AGENTS\.md has been edited.*--force/);
    assert.deepEqual(snapshot(shop, WORKING_TREE), edited);
  }
  const out = await exportIn(box, shop, "--force");
  const copies = [...out.matchAll(/is kept as (\S+)/g)].map(([, path]) => read(shop, path)).join("");
  assert.match(copies, /Sign commits[^]*Our own/);
  await exportIn(box, shop, "--check");
});

test("what is in the way of an export is named, and nothing is written", async (box, t) => {
  writeTree(box.dir, { "outside.md": "Not ours.\n" });
  const cases = [
    [{ "AGENTS.md": link("../../outside.md") }, /AGENTS.md is a link that leaves the project/],
    [{ "agents.md": TEAM }, /agents.md is in the way of AGENTS.md/],
    [{ "AGENTS.md": "```sh\nmake\n" }, /AGENTS.md:1: this code fence/],
    [{ "AGENTS.md": SAVED_AS["UTF-16 with CRLF"](TEAM) }, /not saved as UTF-8/],
    [{ "AGENTS.md": "<!-- ai-superpower:export-begin -->\nHalf.\n" }, /one export-end marker/],
    [{ [RECORD]: "<<<<<<< HEAD\n" }, /export.json is damaged/],
    [{ ".agents/ai-superpower/skills/git.instructions.md": "Ours.\n" }, /is the project's own/],
  ];
  for (const [index, [files, message]] of cases.entries()) {
    await t.step(message.source, async () => {
      const project = box.repo(`p${index}`, files);
      const { code, out } = await tryExport(box, project);
      assert.equal(code, 1);
      assert.match(out, message);
      assert.deepEqual(box.status(project), []);
    });
  }
  failed(await tryExport(box, box.repo("none"), "--remove"), 1, /has no export/);
  failed(await tryExport(box, box.publish()), 2, /is the library/);
});

test("a file that git ignores is neither changed nor published", async (box) => {
  const shop = box.repo("shop", {
    ".gitignore": "CLAUDE.md\nGEMINI.md\n",
    "CLAUDE.md": "Mine.\n",
    "GEMINI.md": "Mine.\n",
  });
  assert.match(await exportIn(box, shop, "--real-files"), /Gemini may lack the rules: git ignores GEMINI.md/);
  assert.deepEqual([read(shop, "CLAUDE.md"), read(shop, "GEMINI.md")], ["Mine.\n", "Mine.\n"]);
  assert.doesNotMatch(read(shop, "AGENTS.md"), /Mine/);
  const blog = box.repo("blog", { ".gitignore": "AGENTS.md\n", "AGENTS.md": "Mine.\n" });
  assert.match((await tryExport(box, blog)).out, /nothing was changed: git ignores AGENTS.md/);
});

test("a fork's rules go in whole, its ignored files don't, and a library that is behind reverts nothing", async (box) => {
  const old = join(box.dir, "old");
  box.git(box.dir, "clone", "-q", box.publish(), old);
  newRule(box, "- Never commit `.ai` or *.ai files, `.agents.local.md` or keys.");
  box.commit(box.library);
  writeTree(box.library, {
    ".git/info/exclude": "local.*\n",
    ".ai/workflows/feature-work/local.txt": "Mine.\n",
    ".ai/instructions/behavior/local.md": "Mine.\n",
  });
  const shop = box.repo("shop");
  writeTree(shop, { "CLAUDE.md": "Perhaps mine.\n" });
  const out = await exportIn(box, shop);
  assert.match(out, /CLAUDE.md was never committed/);
  assert.doesNotMatch(out, /uncommitted edits/);
  assert.match(read(shop, "AGENTS.md"), /Never commit `.ai` or \*.ai files/);
  assert.doesNotMatch(Object.values(snapshot(shop, WORKING_TREE)).join(), /Mine\./);
  box.commit(box.library, { "README.md": "No change to the export.\n" });
  await exportIn(box, shop, "--check");

  box.commit(shop);
  const fromOld = (...args) =>
    box.exec([Deno.execPath(), "run", "-q", "-A", join(old, "apply.ts"), "export", ...args], { cwd: shop });
  assert.match((await fromOld()).out, /which your library does not have. Pull the library/);
  assert.deepEqual(box.status(shop), []);
  succeeded(await fromOld("--force"));
  newRule(box, "A draft.");
  assert.match(await exportIn(box, shop), /the library has uncommitted edits/);
});

test("an export, and Antigravity's folder, make no other agent count as installed", async (box) => {
  writeTree(box.home, { ".gemini/antigravity/state": "" });
  const shop = box.repo("shop");
  await exportIn(box, shop);
  const { out } = await box.apply();
  assert.match(out, /connected antigravity/);
  assert.doesNotMatch(out, /gemini|claude/);
  assert.match((await box.run(["context"], { cwd: shop })).out, /▸ antigravity/);
});

test("a record can't make an export remove a file that it did not write", async (box) => {
  writeTree(box.dir, { "outside.md": "" });
  const paths = { "../../outside.md": "block", ".git/HEAD": "block", "README.md": "block", "Makefile": "0123" };
  const record = JSON.stringify({ version: 1, profiles: [], workflows: [], paths });
  const shop = box.repo("shop", { [RECORD]: record, "README.md": "Hello.\n", "Makefile": "all:\n" });
  assert.match((await tryExport(box, shop, "--remove")).out, /Makefile has been edited/);
  assert.deepEqual(box.status(shop), []);
  assert.ok(exists(box.dir, "outside.md"));
});

test("an export warns of size limits, ignored files and a team's workflow of the same name", async (box) => {
  const shop = box.repo("shop", {
    "AGENTS.md": "A long line of the team's.\n".repeat(1100),
    ".gitignore": ".claude/\n",
    ".agents/skills/feature-work/SKILL.md": "Ours.\n",
  });
  const out = await exportIn(box, shop);
  assert.match(out, /AGENTS.md has 3\d{4} bytes, and is cut by .*Codex after 32768/);
  assert.match(out, /git add -f -- \.claude\/skills\/project-bootstrap \.claude\/skills\/project-memory\n/);
  assert.equal((await tryExport(box, shop, "--check")).code, 1, "a clone would lack those");
  assert.match(out, /feature-work was left out/);
  assert.equal(read(shop, ".agents/skills/feature-work/SKILL.md"), "Ours.\n");

  const blog = box.repo("blog", { "api/AGENTS.md": "A long line of the team's.\n".repeat(1100) });
  assert.match(await exportIn(box, blog), /files down to api\/ have 3\d{4} bytes, and Codex cuts/);
});

test("the library's profiles count, and give the same bytes wherever a clone lies", async (box) => {
  writeTree(box.library, {
    "config.yaml": "projects:\n  - { path: work/**, profiles: [work, mine] }\n  - { has: go.mod, profiles: [go] }\n",
    "profiles/work/tickets.md": "Name the ticket.\n",
    "profiles/go/tests.md": "---\npaths: ['**/*_test.go']\n---\nUse tables.\n",
    ".ai/workflows/ship/SKILL.md": "---\nname: ship\ndescription: Ship.\n---\nRun `.ai/workflows/ship/go.sh`.\n",
    ".ai/workflows/ship/go.sh": "#!/bin/sh\r\n",
  });
  Deno.chmodSync(join(box.library, ".ai/workflows/ship/go.sh"), 0o775);
  personal(box, { "profiles/mine/own.md": "Mine alone.\n", "profiles/work/own.md": "My work.\n" });
  const api = box.repo("work/api", { "go.mod": "" });
  await box.apply("--agents", "claude");
  await exportIn(box, api);
  assert.match(read(api, "AGENTS.md"), /Name the ticket[^]*`\.agents\/ai-superpower\/profiles\/go\/tests\.md`/);
  assert.doesNotMatch(read(api, "AGENTS.md"), /Mine alone|My work/);
  assert.match(read(api, ".agents/skills/ship/SKILL.md"), /Run `\.agents\/skills\/ship\/go\.sh`/);
  assert.ok(Deno.statSync(join(api, ".agents/skills/ship/go.sh")).mode & 0o100);
  const wired = read(api, ".claude/rules/ai-superpower-always.md");
  assert.match(wired, /My work[^]*Mine alone/);
  assert.doesNotMatch(wired, /Name the ticket/);

  box.commit(api);
  const [clone, otherLibrary] = [join(box.dir, "ci/checkout"), join(box.dir, "ci/library")];
  box.git(box.dir, "clone", "-q", api, clone);
  cpSync(box.library, otherLibrary, { recursive: true });
  const command = [Deno.execPath(), "run", "-q", "-A", join(otherLibrary, "apply.ts"), "export", "--check"];
  succeeded(await box.exec(command, { cwd: clone, env: { HOME: join(box.dir, "ci") } }));
});

test("someone with the tool gets the rules once, with their own and with what the export leaves out", async (box) => {
  const layer = personal(box, {
    "instructions/behavior/50-mine.md": "Call me Sam.\n",
    "instructions/skills/git.instructions.md": "My git.\n",
  });
  const shop = box.repo("shop", { "AGENTS.md": TEAM });
  await exportIn(box, shop);
  box.commit(shop);
  writeTree(box.home, {
    ".codex/config.toml": `[projects."${shop}"]\ntrust_level = "trusted"\n`,
    ".pi/agent/trust.json": JSON.stringify({ [shop]: true }),
  });
  await box.apply("--agents", "all");
  for (
    const text of [
      "## Hard limits",
      "Call me Sam",
      "ai-root-instructions.md READ",
      "memory log",
      `${layer}/instructions/skills/git`,
    ]
  ) {
    assert.deepEqual(notOnce(await timesLoaded(box, shop, text)), [], text);
  }

  writeTree(shop, { "CLAUDE.local.md": "Hides AGENTS.md.\n", "AGENTS.override.md": "So does this.\n" });
  await box.apply();
  const { claude, codex, pi, gemini } = await timesLoaded(box, shop, "## Hard limits");
  assert.deepEqual([claude, codex, pi, gemini], [1, 1, 1, 1]);
  writeTree(shop, { "CLAUDE.local.md": null, "AGENTS.override.md": null });

  writeTree(box.home, { ".codex/AGENTS.md": "My own file.\n" });
  await box.apply("--global", "--agents", "claude,codex,pi,gemini");
  const times = await timesLoaded(box, shop, "## Hard limits");
  assert.deepEqual([times.claude, times.codex, times.pi, times.gemini], [1, 1, 1, 2]);
  const mine = await timesLoaded(box, shop, "Call me Sam");
  assert.deepEqual([mine.claude, mine.codex, mine.pi, mine.gemini], [1, 1, 1, 1]);
  const { out } = await box.run(["context", "--agent", "gemini"], { cwd: shop });
  assert.match(out, /gets the library's rules twice: from the project's export, and from ~/);
  assert.doesNotMatch((await box.run(["doctor"], { cwd: shop })).out, /loaded-twice|repeated-passage|wiring-/);
});

test("each part of a team's own text that an export leaves out is named, and none of ours", async (box) => {
  assert.doesNotMatch(await exportIn(box, box.repo("blog")), /⚠/);
  const root = ".ai/ai-root-instructions.md";
  writeTree(box.library, {
    [root]: `${read(box.library, root)}- Ask Kim before you touch \`.ai/bin\`.\n`,
    ".ai/instructions/behavior/40-new.md":
      "## New\n\nBe brief. Sign as `.ai/instructions/skills/git.instructions.md` " +
      "says.\n\n```sh\ncat .ai/owners\n```\n\n## In `.ai/notes`\n\nKeep them short.\n",
    ".ai/workflows/ship/SKILL.md": "---\nname: ship\ndescription: Ship.\n---\nTag it. See `.ai/releases.txt`.\n",
    ".ai/workflows/tidy/SKILL.md":
      "---\nname: tidy\ndescription: Tidy.\n---\n```sh\n.ai/bin/ai-superpower doctor\n```\n",
  });
  const shop = box.repo("shop");
  const { projects: [{ warnings }] } = JSON.parse(await exportIn(box, shop, "--minimal", "--with", "ship", "--json"));
  assert.deepEqual(warnings.map((warning) => warning.replace(/, since .*? lacks/, "")), [
    "the skill tidy was left out: it runs ai-superpower",
    "left out of workflows/ship/SKILL.md (library): See `.ai/releases.txt`.",
    "left out of ai-root-instructions.md (library): Ask Kim before you touch `.ai/bin`.",
    "left out of instructions/behavior/40-new.md (library): Sign as `.ai/instructions/skills/git.instructions.md` says.",
    "left out of instructions/behavior/40-new.md (library): ```sh cat .ai/owners ```",
    'left out of instructions/behavior/40-new.md (library): the section "In `.ai/notes`"',
  ]);
  assert.match(read(shop, "AGENTS.md"), /Be brief\.\n/);
});

test("an export warns where a nested CLAUDE.md hides it from Claude, and the remedy works", async (box) => {
  const shop = box.repo("shop", { "apps/web/CLAUDE.md": "Web.\n" });
  const inWeb = async () =>
    (await box.run(["context", "--agent", "claude", "--json"], { cwd: `${shop}/apps/web` })).out;
  const loaded = async () => JSON.parse(await inWeb()).agents[0].loaded.length;
  assert.match(
    await exportIn(box, shop),
    /Claude lacks the rules when it starts in apps\/web: .*ln -s AGENTS.md CLAUDE.md/,
  );
  assert.equal(await loaded(), 1);
  box.commit(shop, { "CLAUDE.md": link("AGENTS.md") });
  assert.doesNotMatch(await exportIn(box, shop, "--check"), /⚠/);
  assert.equal(await loaded(), 2);
});

test("the record is laid out as Prettier would have it, and the markers fit markdownlint's 80 columns", async (box) => {
  const shop = box.repo("shop", { "package.json": '{\n    "name": "shop"\n}\n' });
  await exportIn(
    box,
    shop,
    "--minimal",
    "--with",
    "feature-work,project-bootstrap,file-editing,documentation,debugging",
  );
  assert.match(read(shop, RECORD), /^ {4}"with": \[\n {8}"debugging",\n/m);
  assert.match(read(shop, RECORD), /^ {4}"workflows": \["feature-work", "project-bootstrap"\],$/m);
  assert.doesNotMatch(read(shop, "AGENTS.md") + read(shop, "GEMINI.md"), /^<!--.{77}/m);
});
