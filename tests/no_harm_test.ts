// A project that is set up builds, ships and pulls as it did before.

import { parse as parseToml } from "npm:smol-toml@1.9.1";
import assert from "node:assert/strict";
import { join } from "node:path";
import { exists, read, snapshot, writeTree } from "./support/files.ts";
import { failed, quote, succeeded, test } from "./support/sandbox.ts";

const DOCS = { "docs/a.md": "" };
const append = (folder, path, text) => Deno.writeTextFileSync(join(folder, path), text, { append: true });
const onTerminal = async (box, answers) =>
  succeeded(await box.onTerminal(box.command(["--root", box.root]).map(quote).join(" "), answers));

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

const SITES = {
  mkdocs: { "mkdocs.yml": "site_name: x\n" },
  named: { "mkdocs.yml": "docs_dir: ./docs/pages/\n" },
  sphinx: { "docs/conf.py": "" },
  source: { "docs/source/conf.py": "" },
  docusaurus: { "website/docusaurus.config.js": "path: '../docs'" },
  vitepress: { "docs/.vitepress/config.ts": "" },
  pages: { "docs/_config.yml": "" },
  built: { "docs/index.html": "" },
  ignored: { ".gitignore": "/docs/\n" },
};

test("a docs folder that belongs to a site gets nothing, and ai-context/ is offered in its place", async (box) => {
  const sites = Object.entries(SITES).map(([name, files]) => box.repo(name, { ...DOCS, ...files }));
  const plain = box.repo("plain", { ...DOCS, "mkdocs.yml": "docs_dir: site\n", ".gitignore": "docs/_build\n" });
  assert.equal((await box.apply()).out.match(/docs\/ belongs to .*Create ai-context\//g).length, sites.length);
  await box.apply("--yes");
  for (const site of sites) {
    assert.deepEqual(
      [exists(site, "docs/ai-context.md"), exists(site, "ai-context/ai-context.md")],
      [false, true],
      site,
    );
  }
  assert.ok(exists(plain, "docs/ai-context.md"));
  await box.apply("--check");
});

test("when a site takes the folder, our unfilled copies go, and a filled or tracked doc stays and wins", async (box) => {
  const [unfilled, filled, tracked] = ["unfilled", "filled", "tracked"].map((name) => box.repo(name, DOCS));
  const elsewhere = box.repo("elsewhere", { ...DOCS, "ai-context/ai-context.md": "Facts.\n" });
  await box.apply();
  writeTree(filled, { "docs/ai-context.md": "Facts.\n" });
  box.commit(tracked);
  for (const project of [unfilled, filled, tracked]) writeTree(project, { "mkdocs.yml": "" });
  await box.apply("--yes", "--agents", "codex");
  const docs = (project) => Object.keys(snapshot(join(project, "docs"))).sort();
  assert.deepEqual([unfilled, filled, tracked, elsewhere].map(docs), [
    ["a.md"],
    ["a.md", "ai-context.md"],
    ["a.md", "ai-context.md", "architecture.md"],
    ["a.md"],
  ]);
  for (const project of [filled, elsewhere]) assert.equal(read(project, ".ai-context.md"), "Facts.\n");
});

test("every worktree that git lists is wired, and one that the scan passes over shows nothing", async (box) => {
  const shop = box.repo("shop", DOCS);
  const add = (path) => (box.git(shop, "worktree", "add", "-q", path), join(shop, path));
  const [hidden, deep, outside, optedOut] = [".claude/worktrees/w", "../a/b/c/d", "../../away", "../out/x"].map(add);
  writeTree(box.root, { "out/.ai-superpower": "" });
  const before = snapshot(box.root);
  await box.apply("--yes", "--agents", "claude");
  for (const worktree of [hidden, deep]) {
    assert.deepEqual([exists(worktree, ".claude/rules/ai-superpower-always.md"), box.status(worktree)], [true, []]);
  }
  assert.ok(!exists(outside, ".ai") && !exists(optedOut, ".ai"));
  await box.apply("--undo");
  assert.deepEqual(snapshot(box.root), before);
});

test("a bare repo's folder is no project, in either layout, and its worktrees are", async (box) => {
  const source = box.repo("../source", { "AGENTS.md": "Team.\n" });
  for (const [name, bare] of [["box", ".bare"], ["crate", ".git"]]) {
    box.git(box.root, "clone", "-q", "--bare", source, join(name, bare));
    if (bare === ".bare") writeTree(box.root, { "box/.git": "gitdir: ./.bare\n" });
    writeTree(box.root, { [`${name}/CLAUDE.md`]: "Beside the repo.\n" });
    box.git(join(box.root, name), "worktree", "add", "-q", "main");
  }
  assert.deepEqual((await box.applyJson("--agents", "claude")).projects.map(({ path }) => path), [
    "box/main",
    "crate/main",
  ]);
  assert.match(
    (await box.run(["context", "--agent", "claude"], { cwd: join(box.root, "crate/main") })).out,
    /✓ {2}AGENTS\.md/,
  );
});

test("with the ignore line stashed, the link is still not staged, and no rule hides a team's .ai", async (box) => {
  const shop = box.repo("shop", { ".gitignore": "dist\n", "apps/shop/.ai/a.md": "" });
  const next = join(box.root, "next");
  box.git(shop, "worktree", "add", "-q", next);
  box.commit(next, { ".ai/a.md": "" });
  await box.apply();
  writeTree(shop, { "apps/shop/.ai/new.md": "" });
  writeTree(next, { ".ai/new.md": "" });
  assert.deepEqual([box.status(shop), box.status(next)], [[".gitignore", "apps/shop/.ai/new.md"], [".ai/new.md"]]);
  box.git(shop, "stash");
  box.git(shop, "add", "-A");
  assert.deepEqual(box.status(shop), ["apps/shop/.ai/new.md"]);
});

test("--private changes nothing that git shows, is remembered, and --no-private is the way back", async (box) => {
  const shown = ["docs/ai-context.md", "docs/architecture.md"];
  const earlier = box.repo("earlier", { ".gitignore": "dist" });
  const committed = box.repo("committed", DOCS);
  await box.apply("--yes");
  box.commit(committed);
  const fresh = box.repo("fresh", DOCS);
  const negated = box.repo("negated", { ".gitignore": "!.claude/**\n" });
  const projects = [earlier, committed, fresh, negated];
  await box.apply("--private", "--agents", "all");
  box.git(fresh, "worktree", "add", "-q", "../fresh-next");
  await box.apply("--yes", "--agents", "all");
  for (const project of [...projects, `${fresh}-next`]) {
    assert.deepEqual([exists(project, ".ai"), box.status(project)], [true, []], project);
  }
  assert.ok(!exists(earlier, "docs") && exists(fresh, ".codex/config.toml"));
  failed(await box.tryApply("--private", "--no-private"), 2, /can't be combined/);
  await box.apply("--no-private");
  assert.deepEqual(box.status(fresh), [".gitignore", ...shown]);
});

test("lines typed into our blocks are kept, and a block that has lost its end is mended", async (box) => {
  const damage = [
    (text) => text.replaceAll("# ai-superpower end\n", "/private.txt\n# why\n*.log\n$&"),
    (text) => `${text.replaceAll("# ai-superpower end\n", "")}/private.txt\n/.claude/mine\n`,
  ];
  const projects = damage.map((_, i) => box.repo(`p${i}`));
  await box.apply("--agents", "claude");
  const whole = read(projects[0], ".git/info/exclude").replace("# mine\n", "");
  projects.forEach((project, i) =>
    writeTree(project, { ".git/info/exclude": damage[i](read(project, ".git/info/exclude")) })
  );
  await box.apply();
  const users = ["/private.txt\n# why\n*.log\n".repeat(2) + "# mine\n", "# mine\n/private.txt\n/.claude/mine\n"];
  projects.forEach((project, i) => assert.equal(read(project, ".git/info/exclude"), whole + users[i]));
  await box.apply("--undo");
  projects.forEach((project, i) => assert.equal(read(project, ".git/info/exclude"), users[i]));
});

test("the run names the library's uncommitted edits in one line, and not a file that was only touched", async (box) => {
  box.publish();
  const shop = box.repo("shop");
  const guide = (name) => `.ai/instructions/skills/${name}.instructions.md`;
  assert.deepEqual((await box.applyJson()).warnings, []);
  Deno.utimeSync(join(shop, guide("git")), 1, 1);
  assert.deepEqual((await box.applyJson()).warnings, []);
  append(shop, guide("helm"), "\n");
  writeTree(shop, { ".ai/new.md": "" });
  assert.match(
    (await box.applyJson()).warnings.join("\n"),
    /^the library has uncommitted edits.*helm\.instructions\.md, \.ai\/new\.md$/,
  );
  writeTree(shop, { [guide("git")]: read(shop, guide("git")).replace("# Git", "# GIT") });
  assert.match((await box.applyJson()).warnings[0], /git\.instructions\.md/);
});

test("a library with SHA-256 hashes gets the same notice of edits", async (box) => {
  box.git(box.library, "init", "-q", "--object-format=sha256");
  box.commit(box.library);
  assert.deepEqual((await box.applyJson()).warnings, []);
  writeTree(box.library, { ".ai/new.md": "" });
  assert.match((await box.applyJson()).warnings.join(), /every project: \.ai\/new\.md$/);
});

test("a folder with a library of its own is left to it, and a mere clone of the library stops nothing", async (box) => {
  const [job, tool] = ["work/job", "oss/tool"].map((name) => box.repo(name));
  box.git(box.root, "clone", "-q", box.publish(), "oss/ai-superpower");
  succeeded(await box.run(["--root", join(box.root, "work"), "--repo", box.library]));
  assert.match((await box.apply()).out, /work is another dev root/);
  await box.apply("--undo");
  assert.equal(Deno.readLinkSync(join(job, ".ai")), join(box.root, "work/ai-superpower/.ai"));
  await box.apply();
  assert.equal(Deno.readLinkSync(join(tool, ".ai")), join(box.library, ".ai"));
});

test("run inside a new clone, it uses the library of the dev root above, and leaves no file of its own", async (box) => {
  await box.apply("--repo", box.publish());
  const fresh = box.repo("clients/fresh", { "src/a.ts": "" });
  const input = read(box.library, "apply.ts");
  for (const cwd of [join(fresh, "src"), fresh]) {
    succeeded(await box.exec([Deno.execPath(), "run", "-A", "-"], { cwd, input }));
  }
  assert.equal(Deno.readLinkSync(join(fresh, ".ai")), join(box.root, "ai-superpower/.ai"));
  assert.deepEqual(Object.keys(snapshot(fresh, { skip: /^\.git$/ })).sort(), [".ai", ".gitignore", "src", "src/a.ts"]);
});

test("a library cloned into a dev root that is a repo stays out of its git status", async (box) => {
  box.repo(".", { ".gitignore": "/.ai\n" });
  await box.apply("--repo", box.publish());
  assert.deepEqual(box.status(box.root), []);
});

test("a no to the docs folder is remembered, and --yes still creates it", async (box) => {
  const shop = box.repo("shop");
  await onTerminal(box, [["[y/N]", "n\n"]]);
  assert.doesNotMatch((await onTerminal(box, [])).out, /docs folder/);
  await box.apply("--check");
  await box.apply("--yes");
  assert.ok(exists(shop, "docs/ai-context.md"));
});
