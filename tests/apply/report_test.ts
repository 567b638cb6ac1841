// What a run prints, and the modes that only look.

import assert from "node:assert/strict";
import { exists, snapshot, writeTree } from "../support/files.ts";
import { quote, succeeded, test, which } from "../support/sandbox.ts";

test("each action is a line under its project, and a quiet project prints nothing", async (box) => {
  const commit = box.git(box.publish(), "rev-parse", "--short", "HEAD");
  box.repo("done", { "docs/a.md": "" });
  await box.apply();
  box.repo("clients/acme/api", { "docs/architecture.md": "" });
  assert.deepEqual((await box.apply("--agents", "none")).out.split("\n"), [
    `Dev root  ${box.root}`,
    "",
    "▸ clients/acme/api",
    "  ✓  .ai symlinked",
    "  ✓  .ai added to .gitignore",
    "  ✓  created docs/ai-context.md",
    "",
    `Library   ${commit} (as on the last run)`,
    "Projects  2 found, 1 linked, 1 templated, 0 refreshed, 0 connected, 0 without docs, 0 failed",
    "",
  ]);
});

test("--dry-run and --check write nothing, and --check exits 1 only on drift", async (box) => {
  box.mixedRepos();
  const all = { skip: /^$/, times: true };
  const before = snapshot(box.dir, all);
  assert.match((await box.apply("--dry-run", "--agents", "all")).out, /\.ai would be symlinked[^]*would have created/);
  assert.equal((await box.tryApply("--check")).code, 1);
  assert.deepEqual(snapshot(box.dir, all), before);
  await box.apply();
  assert.match((await box.apply("--check")).out, /⚠/);
  assert.equal((await box.tryApply("--check", "--yes")).code, 1);
});

test("--json is one document with the fields that the manual gives", async (box) => {
  const commit = box.git(box.publish(), "rev-parse", "--short", "HEAD");
  box.repo("shop", { ".gitignore": "" });
  assert.deepEqual(await box.applyJson(), {
    ok: true,
    dryRun: false,
    root: box.root,
    library: { path: box.library, previous: null, commit, cloned: false, news: [], changes: [] },
    warnings: [],
    projects: [{
      path: "shop",
      changes: [
        { step: "link", action: "create", path: ".ai", message: ".ai symlinked" },
        { step: "ignore", action: "update", path: ".gitignore", message: ".ai added to .gitignore" },
        { step: "ignore", action: "update", path: ".git/info/exclude", message: "" },
      ],
      warnings: ["no docs folder, so no docs. Create docs/, or run with --yes"],
      hasDocs: false,
    }],
    summary: { found: 1, changed: 1, linked: 1, templated: 0, refreshed: 0, wired: 0, withoutDocs: 1, failed: 0 },
  });
});

test("odd project names work, and their control characters are escaped", async (box) => {
  const names = ["a b", "-rf", "naïve 日本", "q'\"$(x)*", "esc\x1b[2J\nline\u009b\u202e", "__proto__"];
  const projects = names.map((name) => box.repo(name, { "docs/a.md": "" }));
  const { out } = await box.apply("--agents", "all");
  assert.ok(out.includes("▸ esc\\u001b[2J\\u000aline\\u009b\\u202e\n"), out);
  for (const project of projects) {
    assert.deepEqual(box.status(project), [".gitignore", "docs/ai-context.md", "docs/architecture.md"]);
  }
  const json = (await box.apply("--json", "--check")).out;
  assert.ok(!json.includes("\u009b"));
  assert.deepEqual(JSON.parse(json).projects.map((project) => project.path), names.toSorted());
});

test("a long run shows progress on a terminal alone, and clears it before a question", async (box) => {
  box.repo("a", { "docs/a.md": "" });
  box.repo("b");
  writeTree(box.dir, { "slow-clock.js": "let now = 0; performance.now = () => now += 1000;" });
  const command = box.command(["--root", box.root], ["--preload", `${box.dir}/slow-clock.js`]);
  const { out } = succeeded(await box.onTerminal(command.map(quote).join(" "), [["[y/N]", "n\n"]]));
  assert.ok(out.includes("1 of 2 projects\r\x1b[K\r\n\x1b[1m▸ b"), out);
  assert.equal(succeeded(await box.exec(command)).err, "");
});

test("a closed pipe prints no stack and does not cut the work short", async (box) => {
  const last = ["a", "b", "c"].map((name) => box.repo(name)).at(-1);
  const child = box.spawn(box.command(["--root", box.root]), { stdin: "null" });
  await child.stdout.cancel();
  assert.equal(await new Response(child.stderr).text(), "");
  assert.equal((await child.status).code, 0);
  assert.ok(exists(last, ".ai"));
});

const EIGHT = ["--agents", "claude,codex,gemini,opencode,copilot,qwen,pi,cline"];

test("on a narrow terminal each agent is named, nothing overflows, and each question is under its project", async (box) => {
  const [a, b, c] = ["a", "b", "c"].map((name) => box.repo(name));
  const line = box.command(["--root", box.root, "--global", ...EIGHT]).map(quote).join(" ");
  const answers = [["Create docs/?", "n\n"], ["Create docs/?", "all\n"]];
  const { out } = await box.onTerminal(`${which("stty")} cols 80; ${line}`, answers, { env: { NO_COLOR: "1" } });
  const text = out.replaceAll("\r\x1b[K", "").replaceAll("\r", "");
  assert.deepEqual(
    text.match(/(?<=✓ {2}connected )\w+(,\s+\w+)*/g).join().match(/\w+/g).sort(),
    EIGHT[1].split(",").sort(),
  );
  assert.deepEqual(
    text.split("\n").filter((one) => one.length > 80 && !one.includes(box.dir)),
    [],
  );
  assert.match(text, /▸ a\n {2}\? {2}a has no docs folder.*\n {2}✓[^▸]*▸ b\n {2}\? {2}b has.*\n {2}✓[^▸]*▸ c\n {2}✓/);
  assert.deepEqual([a, b, c].map((project) => exists(project, "docs")), [false, true, true]);
});
