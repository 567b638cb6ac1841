// The doctor command: its output, exit status and limits. The rules are in rules_test.ts.

import assert from "node:assert/strict";
import { join } from "node:path";
import { FIFO, link, read, SAVED_AS, snapshot, writeTree } from "../../support/files.ts";
import { failed, succeeded, test } from "../../support/sandbox.ts";

const SICK = { "CLAUDE.md": "# T\n\nSee `src/gone.ts` now.\n\n@gone.md\n", "src/a.ts": "" };
const doctor = (box, ...args) => box.run(["doctor", "--root", box.root, ...args]);

test("the text is grouped by project, worst first, with remedies and a table at the end", async (box) => {
  box.repo("a-healthy", { "AGENTS.md": "Be brief.\n" });
  box.repo("sick", SICK);
  const { code, out } = await doctor(box);
  assert.equal(code, 1);
  assert.deepEqual(out.split("\n"), [
    "▸ sick",
    "  ✗  CLAUDE.md:5  @gone.md does not exist  [import-missing]",
    "     Correct the path, which counts from this file, or delete the import.",
    "  ⚠  CLAUDE.md:3  src/gone.ts does not exist  [path-missing]",
    "     Correct the path, or delete the passage.",
    "",
    "1 error and 1 warning in 2 projects",
    "",
    "Project    Files  Tokens  Errors  Warnings",
    "sick           1      10       1         1",
    "a-healthy      1       3       0         0",
    "",
  ]);
});

test("errors exit 1, --strict counts warnings, and rules can be switched off in three places", async (box) => {
  const cwd = join(box.repo("sick", SICK), "src");
  const status = async (...args) => (await box.run(["doctor", ...args], { cwd })).code;
  assert.deepEqual([await status(), await status("--disable", "import-missing")], [1, 0]);
  writeTree(box.library, { "config.yaml": "doctor_disable: [import-missing]" });
  assert.deepEqual([await status(), await status("--strict")], [0, 1]);
  writeTree(cwd, { "../config.yaml": "doctor_disable: [Path-Missing]" });
  assert.equal(await status("--strict"), 0);
  failed(await doctor(box, "--disable", "nope"), 2, /unknown rule "nope"/);
  failed(await doctor(box, "--format", "xml"), 2, /unknown format "xml"/);
});

test("GitHub annotations and SARIF name each file from the root, and odd names stay text", async (box) => {
  box.repo("a,b:c%\n::error", { "CLAUDE.md": "@gone.md\n" });
  const remedy = "Correct the path, which counts from this file, or delete the import.";
  assert.equal(
    (await doctor(box, "--format", "github")).out,
    `::error file=a%2Cb%3Ac%25%0A%3A%3Aerror/CLAUDE.md,line=1,title=import-missing::@gone.md does not exist. ${remedy}\n`,
  );
  const { version, runs: [{ tool, results }] } = JSON.parse((await doctor(box, "--format", "sarif")).out);
  assert.equal(version, "2.1.0");
  assert.ok(tool.driver.rules.some(({ id }) => id === "import-missing"));
  for (const { id, fullDescription, help } of tool.driver.rules) {
    assert.match(fullDescription.text, /^[A-Z].{30,1000}\.$/, id);
    assert.match(help.text, new RegExp(`^[A-Z].*\\. To switch the rule off, add ${id} `));
  }
  assert.deepEqual(results, [{
    ruleId: "import-missing",
    level: "error",
    message: { text: `@gone.md does not exist. ${remedy}` },
    locations: [{
      physicalLocation: { artifactLocation: { uri: "a%2Cb%3Ac%25%0A%3A%3Aerror/CLAUDE.md" }, region: { startLine: 1 } },
    }],
  }]);
});

test("the user's own settings and auto memory are examined with the project", async (box) => {
  const cwd = box.repo("shop", { "TEAM.md": "x" });
  await box.apply("--agents", "codex,gemini,pi");
  const memory = `.claude/projects/${cwd.replace(/[^A-Za-z0-9]/g, "-")}/memory/MEMORY.md`;
  writeTree(box.home, {
    ".codex/config.toml": 'project_doc_fallback_filenames = ["TEAM.md"]',
    ".gemini/settings.json": '{"context":{"fileName":["TEAM.md","ABSENT.md"]}}',
    [memory]: "line\n".repeat(201),
  });
  const [{ findings }] = JSON.parse((await box.run(["doctor", "--json"], { cwd })).out).projects;
  assert.deepEqual(findings.map(({ rule, file }) => `${rule} ${file}`).sort(), [
    `auto-memory-long ~/${memory}`,
    ...[".codex/config.toml", ".gemini/settings.json"].map((file) => `setting-overridden ${file}`),
  ]);
});

test("a secret is never echoed, in any format or by any other rule", async (box) => {
  const secret = "Zq8Lm3Vt7Kp2Rw9Xn4Bc6Hd1Fs5Gj0YeUaTi";
  box.repo("shop", { "CLAUDE.md": `@ghp_${secret}.md\n`, ".claude/settings.json": `{"token": ghp_${secret}}` });
  for (const format of ["text", "json", "github", "sarif"]) {
    const { out, err } = await doctor(box, "--format", format);
    assert.ok(out.includes("a GitHub token") && !(out + err).includes(secret.slice(0, 6)), out);
  }
});

test("the findings are the same however the files were saved", async (box) => {
  const files = { ...SICK, ".claude/rules/a.md": "---\npaths: old/**\n---\nx\n", ".claude/settings.json": "{\n}\n" };
  box.repo("plain", files);
  for (const [name, save] of Object.entries(SAVED_AS)) {
    box.repo(name, Object.fromEntries(Object.entries(files).map(([path, text]) => [path, text && save(text)])));
  }
  const { projects } = JSON.parse((await doctor(box, "--json")).out);
  assert.equal(projects.length, 6);
  for (const { findings } of projects) assert.deepEqual(findings, projects.at(-1).findings);
  assert.equal(projects[0].findings.length, 3);
});

test("doctor and context write nothing and run nothing of a project's", async (box) => {
  const shop = box.repo("shop", { ...SICK, "CLAUDE.local.md": "x" });
  await box.apply("--yes", "--agents", "all");
  box.git(shop, "update-index", "--index-version=4");
  writeTree(shop, { "spy.sh": `#!/bin/sh\necho ran > "$HOME/ran"\n`, ".codex": null });
  Deno.chmodSync(join(shop, "spy.sh"), 0o755);
  box.git(shop, "config", "core.fsmonitor", join(shop, "spy.sh"));
  const before = snapshot(box.dir, { times: true });
  assert.match((await doctor(box)).out, /tracked by git/);
  succeeded(await box.run(["context", "src/a.ts"], { cwd: shop }));
  assert.deepEqual(snapshot(box.dir, { times: true }), before);
});

test("files built to be slow, endless or explosive end in an answer", async (box) => {
  const fill = (unit) => unit.repeat(100_000 / unit.length);
  const everywhere = (content) =>
    Object.fromEntries(["AGENTS.md", "CLAUDE.md", "GEMINI.md", ".claude/rules/a.md"].map((name) => [name, content]));
  const imports = Array.from({ length: 30 }, (_, i) => `@./f${i}.md`).join("\n");
  const projects = [
    ...["`", "[", "> ", "- ", "@", "*a ", " ", "<!--", "`a/b.c` "].map((unit) => everywhere(`@x.md ${fill(unit)}x`)),
    everywhere(`---\npaths: "${"{a,b}".repeat(40)}${"*a".repeat(40)}"\na: &a [*a]\n---\n`),
    everywhere(link("/dev/zero")),
    { ...everywhere(imports), ...Object.fromEntries(Array.from({ length: 30 }, (_, i) => [`f${i}.md`, imports])) },
    {
      ".claude": link(".claude"),
      ".github": "a file",
      "docs": link("/"),
      ".ai": link(".ai"),
      "config.yaml": "doctor_disable: [",
    },
  ].map((files, i) => box.repo(`p${i}`, files));
  writeTree(projects[0], {
    ".gitignore": FIFO,
    "package.json": FIFO,
    ".gemini/settings.json": FIFO,
    "config.yaml": FIFO,
  });
  assert.equal(JSON.parse((await doctor(box, "--json")).out).projects.length, projects.length);
  for (const cwd of projects) succeeded(await box.run(["context", "a".repeat(60)], { cwd }));
});

test("macOS's ._ files are not reported", async (box) => {
  const cwd = box.repo("shop", { "AGENTS.md": "# Shop\n" });
  const litter = new Uint8Array([0, 5, 22, 7, 0, 2, 0, 0, 0xff, 0xfe]);
  const names = [
    "._AGENTS.md",
    ".claude/rules/._a.md",
    ".cursor/rules/._a.mdc",
    ".claude/agents/._a.md",
    ".claude/skills/._a",
  ];
  await box.apply("--global", "--agents", "all");
  writeTree(cwd, Object.fromEntries(names.map((name) => [name, litter])));
  writeTree(box.home, {
    ".claude/rules/._mine.md": litter,
    ".config/ai-superpower/instructions/behavior/._a.md": litter,
  });
  writeTree(box.library, { ".ai/instructions/behavior/._10-principles.md": litter, ".ai/workflows/._a": litter });
  for (const folder of [cwd, box.library]) {
    assert.doesNotMatch((await box.run(["doctor", "--json"], { cwd: folder })).out, /\._/);
  }
});

test("among many projects, each gets the result that it gets alone", async (box) => {
  const rule = "Keep every function short, and name it for the one thing that it does in the shop.\n";
  writeTree(box.home, { ".claude/CLAUDE.md": rule });
  box.repo("shop", { "CLAUDE.md": `${rule}\n@docs/more.md\n`, "docs/more.md": "More.\n" });
  box.repo("shop/plugins/pay", SICK);
  box.repo("web", { "AGENTS.md": "Be brief.\n", "CLAUDE.md": "@docs/../AGENTS.md\n@../shop/docs/more.md\n" });
  const { projects } = JSON.parse((await doctor(box, "--json")).out);
  assert.equal(new Set(projects.map(({ tokens }) => tokens)).size, 3);
  for (const { path, ...together } of projects) {
    const { out } = await box.run(["doctor", "--json"], { cwd: join(box.root, path) });
    const { path: _name, ...alone } = JSON.parse(out).projects[0];
    assert.deepEqual(together, alone, path);
  }
});

test("unfilled templates are one warning for the run in the text, and one each in the JSON", async (box) => {
  const [cwd] = ["a", "b", "c"].map((name) => box.repo(name));
  await box.apply("--yes", "--agents", "claude");
  const { out } = succeeded(await doctor(box));
  assert.match(out, /^⚠ {2}Still marked as a template: 6 docs in 3 projects.*\n\n0 errors and 1 warning in/);
  assert.equal(JSON.parse((await doctor(box, "--json")).out).projects.flatMap(({ findings }) => findings).length, 6);
  const alone = await box.run(["doctor", "--strict"], { cwd });
  assert.equal(alone.code, 1);
  assert.match(alone.out, /^⚠.*: \S*ai-context\.md and \S*architecture\.md\. Fill/);
});

test("exported text gets no finding, and the team's own text beside it does", async (box) => {
  const rule = `Run \`npm run lint\`, and read \`src/gone.ts\`.\n\n${"- You MUST be brief.\n".repeat(40)}`;
  writeTree(box.library, {
    ".ai/instructions/behavior/90-team.md": rule,
    ".ai/workflows/ship/SKILL.md": "---\nname: ship\ndescription: Ships a release.\n---\n\nSee [the list](gone.md).\n",
  });
  const cwd = box.repo("shop", { "AGENTS.md": "# Shop\n", "package.json": "{}", "src/a.ts": "" });
  succeeded(await box.run(["export"], { cwd }));
  succeeded(await box.run(["doctor", "--strict"], { cwd }));
  Deno.writeTextFileSync(join(cwd, "AGENTS.md"), "\nSee `src/gone.ts`.\n", { append: true });
  const [{ findings }] = JSON.parse((await box.run(["doctor", "--json"], { cwd })).out).projects;
  const lastLine = read(cwd, "AGENTS.md").trimEnd().split("\n").length;
  assert.deepEqual(findings.map(({ rule, line }) => [rule, line]), [["path-missing", lastLine]]);
});
