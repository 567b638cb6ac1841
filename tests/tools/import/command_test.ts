// `import`, from files and by searching.

import assert from "node:assert/strict";
import { join } from "node:path";
import { hasPassage } from "../../../lib/collection/offer.ts";
import { exists, link, read, SAVED_AS, snapshot, writeTree } from "../../support/files.ts";
import { failed, personal, quote, succeeded, test } from "../../support/sandbox.ts";

const TOKEN = `ghp_${"Zq8Lm3Vt7Kp2Rw9Xn4Bc6Hd1Fs5Gj0YeUaTi"}`;
const run = (box, args, cwd) => box.run(["import", ...args], { cwd });
const json = async (box, args, cwd) => JSON.parse(succeeded(await run(box, ["--json", ...args], cwd)).out);
const filesIn = (folder) =>
  Object.keys(snapshot(folder)).filter((path) => Deno.lstatSync(join(folder, path)).isFile).sort();

test("each agent's form keeps its scope, no source changes, and a second import finds nothing new", async (box) => {
  box.publish();
  const shop = box.repo("shop", {
    "CLAUDE.md": "Claude rule.\n",
    "AGENTS.md": link("CLAUDE.md"),
    "GEMINI.md": "Gemini rule.\n",
    "api/AGENTS.md": "API rule.\n",
    ".cursorrules": "Old Cursor rule.\n",
    ".cursor/rules/ts.mdc": "---\ndescription:\nglobs: *.ts,src/**/*.{a,b}\nalwaysApply: false\n---\nTS rule.\n",
    ".cursor/rules/all.mdc": "---\nglobs: *.ts\nalwaysApply: true\n---\nAlways rule.\n",
    ".cursor/rules/git.mdc": "---\ndescription: When you commit: always\n---\nGit rule.\n",
    ".github/instructions/py.instructions.md": '---\napplyTo: "**/*.py"\n---\nPython rule.\n',
    ".claude/rules/web/css.md": '---\npaths:\n  - "web/**"\n---\nCSS rule.\n',
    ".claude/skills/ship/SKILL.md": "---\nname: ship\ndescription: Ship.\n---\nSteps.\n",
    ".claude/skills/ship/logo.png": Uint8Array.of(0x89, 0xff, 0, 1),
  });
  Deno.chmodSync(join(shop, ".claude/skills/ship/logo.png"), 0o755);
  box.commit(shop);
  await box.apply("--agents", "all");
  const before = snapshot(box.dir);
  assert.match(
    succeeded(await run(box, [".", "api/AGENTS.md"], shop)).out,
    /1\. AGENTS\.md: rule, 1 line → .*50-shop\.md\n2\. GEMINI\.md[^]*Nothing was written/,
  );
  assert.deepEqual(snapshot(box.dir), before);

  const { out } = succeeded(await run(box, [".", "api/AGENTS.md", "--yes"], shop));
  assert.match(out, /take it out of:\n {2}AGENTS\.md, GEMINI\.md/);
  const layer = personal(box);
  assert.deepEqual(filesIn(layer), [
    "imports.json",
    ...["all", "shop-2", "shop-3", "shop"].map((name) => `instructions/behavior/50-${name}.md`),
    ...["css", "git-2", "py", "shop-api", "ts"].map((name) => `instructions/skills/${name}.instructions.md`),
    ...["SKILL.md", "logo.png"].map((name) => `workflows/ship/${name}`),
  ]);
  const scope = (name) => read(layer, `instructions/skills/${name}.instructions.md`).match(/applyTo: "(.*)"/)?.[1];
  assert.deepEqual(["css", "git-2", "py", "shop-api", "ts"].map(scope), [
    "web/**",
    undefined,
    "**/*.py",
    "api/**",
    "**/*.ts,src/**/*.a,src/**/*.b",
  ]);
  assert.deepEqual(snapshot(join(layer, "workflows/ship")), snapshot(join(shop, ".claude/skills/ship")));
  assert.match(
    read(shop, ".codex/config.toml"),
    /Gemini rule\.[^]*When you commit: always/,
    "wired agents have it at once",
  );
  assert.deepEqual(box.status(shop), [".gitignore"]);
  assert.deepEqual((await json(box, [".", "--yes"], shop)).imported, []);
});

test("imports are put in place, however the files were saved, and none leaves a repo", async (box) => {
  const files = {
    "CLAUDE.md":
      "# Größe\n\n@docs/a.md\n\nSee @package.json and `@code.md`, ask @alice.\n\n@gone.md\n\n@../outside.md\n",
    "docs/a.md": "---\ntitle: a\n---\nFrom A.\n\n@b.md\n",
    "docs/b.md": "From B.\n\n@../CLAUDE.md\n",
    "package.json": "{}\n",
    "../outside.md": "Private.\n",
  };
  for (const [name, save] of Object.entries(SAVED_AS)) {
    const shop = box.repo(name, Object.fromEntries(Object.entries(files).map(([path, text]) => [path, save(text)])));
    assert.equal(
      (await json(box, ["CLAUDE.md"], shop)).found[0].text,
      "# Größe\n\nFrom A.\n\nFrom B.\n\nSee `package.json` and `@code.md`, ask @alice.\n\n@gone.md\n\n@../outside.md\n\npackage.json:\n\n```\n{}\n```",
      name,
    );
  }
});

test("Ruler's and rulesync's folders are read in place of the files that they generate", async (box) => {
  const shop = box.repo("shop", {
    "AGENTS.md": "Generated.\n",
    ".ruler/style.md": "Ruler rule.\n",
    ".ruler/ruler.toml": "",
    ".rulesync/rules/overview.md": '---\nroot: true\nglobs: ["src/**"]\n---\nRoot rule.\n',
    ".rulesync/rules/go.md": '---\nroot: false\ntargets: ["*"]\nglobs: ["**/*.go"]\n---\nGo rule.\n',
    ".rulesync/skills/lint/SKILL.md": "Steps.\n",
  });
  const { found } = await json(box, [shop]);
  assert.deepEqual(found.map(({ kind, text }) => `${kind}: ${text}`), [
    "rule: Ruler rule.",
    "scoped rule: Go rule.",
    "rule: Root rule.",
    "workflow: Steps.",
  ]);
});

test("--to names the library or a profile, and --pick and a terminal choose", async (box) => {
  writeTree(box.root, { "a.md": "Rule A.\n", "b.md": "Rule B.\n", "c.md": "Rule C.\n", "skill/SKILL.md": "Steps.\n" });
  succeeded(await run(box, ["a.md", "b.md", "--to", "library", "--pick", "2"], box.root));
  assert.deepEqual(read(box.library, ".ai/generated/always.md").match(/Rule [A-C]\./g), ["Rule B."]);
  const command = box.command(["import", "a.md", "b.md", "c.md", "skill", "--to", "profile:work"]).map(quote).join(" ");
  const { out } = succeeded(
    await box.onTerminal(`/bin/stty cols 80 rows 24; ${command}`, [["c.md", "\x1b[B \r"]], { cwd: box.root }),
  );
  assert.match(out, /Skipped b\.md: it is already there[^]*Skipped skill: a profile holds rules/);
  assert.deepEqual(filesIn(personal(box)), ["imports.json", "profiles/work/c.md"]);
  for (
    const args of [["a.md", "--to", "profile:../x"], ["gone.md"], ["a.md", "--pick", "9"], ["a.md", "--root", "."]]
  ) {
    failed(await run(box, args, box.root), 2, /See --help/);
  }
});

test("a secret is refused wherever it stands, and is never shown", async (box) => {
  writeTree(box.root, {
    "a.md": "@key.md\n",
    "key.md": `Use\n${TOKEN}\n`,
    "skill/SKILL.md": "Steps.\n",
    "skill/run.sh": TOKEN,
    "ok.md": "Fine.\n",
  });
  const { code, out } = await run(box, ["a.md", "skill", "ok.md", "--yes"], box.root);
  assert.equal(code, 1);
  assert.match(out, /key\.md:2 holds what looks like a GitHub token[^]*run\.sh:1/);
  assert.ok(!out.includes(TOKEN));
  assert.deepEqual(filesIn(personal(box)), ["imports.json", "instructions/behavior/50-ok.md"]);
});

test("alone, it lists user-level files and rules that three repos repeat, with forks and worktrees as one", async (box) => {
  writeTree(box.home, { ".claude/CLAUDE.md": "Mine, at user level.\n", ".gemini/GEMINI.md": "Mine, at user level.\n" });
  const shared =
    "This file provides guidance to Claude Code.\n\n- Use pnpm for everything\n\n## Never\n\n- push straight to main\n";
  const repos = ["a", "b", "c"].map((name) => box.repo(name, { "CLAUDE.md": `${shared}\nOnly in ${name} here.\n` }));
  box.repo("d", { ".cursorrules": "* use  pnpm for everything.\n", "docs/notes.md": "Only in a here.\n" });
  box.git(box.root, "clone", "-q", repos[0], "fork");
  box.git(join(box.root, "fork"), "remote", "set-url", "origin", "https://example.com/me/renamed.git");
  box.git(box.root, "clone", "-q", repos[0], "fork-two");
  box.git(repos[0], "worktree", "add", "-q", "../a-next");
  await box.apply("--global", "--agents", "all");
  const { found, imported } = await json(box, ["--root", box.root]);
  assert.deepEqual(found.map(({ text, projects }) => [text, projects]), [
    ["Mine, at user level.", undefined],
    ["Use pnpm for everything", 4],
    ["Never: push straight to main", 3],
  ]);
  assert.deepEqual([imported, exists(personal(box))], [[], false]);
  await json(box, ["--root", box.root, "--yes"]);
  assert.match(
    read(box.home, ".codex/AGENTS.md"),
    /Mine, at user level\.[^]*\n- Use pnpm for everything\n- Never: push straight to main\n/,
  );
  assert.deepEqual((await json(box, ["--root", box.root])).found, []);
});

Deno.test("a rule is there already only as whole lines, however they are wrapped", () => {
  const text = "- Never force-push.\n- Run the tests\n  before a commit.\n";
  const parts = [
    "Force-push.",
    "Run the tests before a commit",
    "* never force-push\n* Run the tests before\na commit",
  ];
  assert.deepEqual(parts.map((part) => hasPassage(text, part)), [false, true, true]);
});
