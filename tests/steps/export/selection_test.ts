// `export --minimal`, `--with` and `--without`.

import assert from "node:assert/strict";
import { join } from "node:path";
import { notOnce, timesLoaded } from "../../support/export.ts";
import { exists, read, readJson, snapshot, writeTree } from "../../support/files.ts";
import { publishReleased, RELEASES } from "../../support/released.ts";
import { failed, quote, succeeded, test } from "../../support/sandbox.ts";
import { ACME, ok, upstream } from "../../support/sources.ts";

const RECORD = ".agents/ai-superpower/export.json";
const GUIDES = ".agents/ai-superpower/skills";
const WORKING_TREE = { skip: /^\.git$/ };

const exportIn = async (box, cwd, ...args) => succeeded(await box.run(["export", ...args], { cwd })).out;
const exportedFiles = (project) => Object.keys(readJson(project, RECORD).paths);

test("a minimal export has the rules and the guides that fit, and cites nothing that the project lacks", async (box) => {
  const shop = box.repo("shop", { "README.md": "# Shop\n", "deploy/values.yaml": "", "ci/templates/job.yaml": "" });
  const out = await exportIn(box, shop, "--minimal");
  assert.match(out, /Left out.*--with: debugging, diagrams, feature-work, .*helm/);
  assert.doesNotMatch(out, /⚠/);
  assert.deepEqual(exportedFiles(shop), [`${GUIDES}/documentation.instructions.md`, "AGENTS.md", "GEMINI.md"]);
  const all = box.status(shop).map((path) => read(shop, path)).join("");
  assert.ok(all.split("\n").length < 300);
  assert.match(all, /## Hard limits[^]*## Principles/);
  assert.doesNotMatch(all, /ai-context|architecture\.md|memory\.md|\.ai\/|(Profile|Personal|Team)\s+rules/);
  for (const [, path] of read(shop, "AGENTS.md").matchAll(/`([^`]+\.md)`/g)) assert.ok(exists(shop, path), path);
  box.commit(shop);
  await exportIn(box, shop, "--check");

  box.commit(shop, { "deploy/Chart.yaml": "", "docs/ai-context.md": "Use make.\n" });
  assert.equal((await box.run(["export", "--check"], { cwd: shop })).code, 1);
  await exportIn(box, shop);
  assert.match(read(shop, "AGENTS.md"), /skills\/helm\.instructions\.md[^]*## Project context[^]*## Required docs/);
  assert.match(read(shop, `${GUIDES}/documentation.instructions.md`), /## `ai-context.md`/);

  const bare = box.repo("bare");
  await exportIn(box, bare, "--minimal");
  assert.doesNotMatch(read(bare, "AGENTS.md"), /Read before|\|/);
});

test("--with and --without are remembered, and --full leads back to the plain export", async (box) => {
  const shop = box.repo("shop", { "README.md": "# Shop\n" });
  await exportIn(box, shop);
  const full = snapshot(shop, WORKING_TREE);
  assert.equal(readJson(shop, RECORD).version, 1);

  await exportIn(box, shop, "--minimal", "--with", "Git, feature-work", "--without", "documentation");
  const { projects: [{ leftOut, changes }] } = JSON.parse(await exportIn(box, shop, "--json"));
  assert.deepEqual([leftOut.includes("documentation"), leftOut.includes("git"), changes], [true, false, []]);
  assert.deepEqual(exportedFiles(shop), [
    `${GUIDES}/git.instructions.md`,
    ".agents/skills/feature-work/SKILL.md",
    ".claude/skills/feature-work",
    "AGENTS.md",
    "GEMINI.md",
  ]);
  await exportIn(box, shop, "--without", "git", "--with", "documentation");
  assert.deepEqual(exportedFiles(shop).filter((path) => path.startsWith(GUIDES)), [
    `${GUIDES}/documentation.instructions.md`,
  ]);

  for (const name of ["helmm", "context-audit"]) {
    const { code, out } = await box.run(["export", "--with", name], { cwd: shop });
    assert.equal(code, 1);
    assert.match(out, /nothing was changed: .* is no guide or skill that an export can have. Use debugging, /);
  }
  failed(await box.run(["export", "--minimal", "--full"], { cwd: shop }), 2, /can't be combined/);
  failed(await box.run(["export", "--with", "git", "--without", "git"], { cwd: shop }), 2, /git stands after both/);

  await exportIn(box, shop, "--full");
  assert.deepEqual(snapshot(shop, WORKING_TREE), full);
  await exportIn(box, shop, "--without", "helm");
  await exportIn(box, shop);
  assert.doesNotMatch(read(shop, "AGENTS.md") + exportedFiles(shop), /helm/i);
});

test("on a terminal, only a first export offers the minimal form", async (box) => {
  const command = box.command(["export"]).map(quote).join(" ");
  for (const [answer, isMinimal] of [["y\n", true], ["\n", undefined]]) {
    const cwd = box.repo(`shop-${isMinimal}`);
    await box.onTerminal(command, [["Make it minimal?", answer]], { cwd });
    assert.equal(readJson(cwd, RECORD).minimal, isMinimal);
    assert.match((await box.onTerminal(command, [], { cwd })).out, /^The export is current/);
  }
});

test("a team's and a profile's text are ranked, and a member gets once what the export leaves out", async (box) => {
  writeTree(box.library, {
    "config.yaml": "projects:\n  - { has: go.mod, profiles: [go] }\n",
    "profiles/go/style.md": "Run gofmt.\n",
    "profiles/go/proto.md": "---\npaths: ['**/*.proto']\ndescription: PROTO CUE.\n---\nNumber fields.\n",
  });
  const shop = box.repo("shop", { "go.mod": "", "README.md": "# Shop\n" });
  const sql = "---\npaths: ['**/*.sql']\ndescription: SQL CUE.\n---\nCapitals.\n";
  await ok(box, "add", upstream(box, "acme", { ...ACME, "rules/sql.md": sql }).url, "--yes");
  assert.match(await exportIn(box, shop, "--minimal", "--source", "acme"), /Left out.* deploy, .* proto, .*sql/);
  const rules = read(shop, "AGENTS.md");
  assert.match(rules, /come "Profile rules", then "Team rules from acme", and last\nthese root instructions/);
  assert.match(rules, /^# Team rules from acme$[^]*^# Profile rules$/m);
  assert.doesNotMatch(rules, /CUE|More guides|Personal/);
  box.commit(shop);

  writeTree(box.home, {
    ".codex/config.toml": `[projects."${shop}"]\ntrust_level = "trusted"\n`,
    ".pi/agent/trust.json": JSON.stringify({ [shop]: true }),
  });
  await box.apply("--agents", "all");
  const texts = ["## Hard limits", "## Required docs", "Run gofmt", "SQL CUE", "PROTO CUE", "write a README or other"];
  for (const text of [...texts, "`.ai/instructions/skills/git.instructions.md`", "feature-work/SKILL.md"]) {
    assert.deepEqual(notOnce(await timesLoaded(box, shop, text)), [], text);
  }
  for (const skill of ["feature-work", "deploy"]) assert.ok(exists(shop, `.claude/skills/${skill}/SKILL.md`), skill);
  await exportIn(box, shop, "--check");
});

test("the last release refuses a minimal export aloud, and knows a full one", async (box) => {
  const [minimal, full] = [box.repo("minimal"), box.repo("full")];
  await exportIn(box, minimal, "--minimal");
  await exportIn(box, full);
  for (const project of [minimal, full]) box.commit(project);
  publishReleased(box, RELEASES.format3);

  assert.match((await box.run(["export"], { cwd: minimal })).out, /nothing was changed: .* written by a newer/);
  assert.deepEqual(box.status(minimal), []);
  const { out } = await box.apply("--agents", "claude");
  assert.equal(out.match(/may get the exported rules twice/g).length, 1);
  assert.doesNotMatch(read(join(full, ".claude/rules/ai-superpower-always.md")), /## Hard limits/);
  assert.doesNotMatch(await exportIn(box, full, "--remove"), /edited/);
  assert.ok(!exists(full, "AGENTS.md"));
});
