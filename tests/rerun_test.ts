// A re-run skips what the last run found settled. It must always come to what a full plan comes to.

import * as fc from "npm:fast-check@5.0.1";
import assert from "node:assert/strict";
import { readdirSync } from "node:fs";
import { join, relative } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { answerTo } from "../steps/answers.ts";
import { exists, FIFO, FOLDER, link, read, readJson, SAVED_AS, snapshot, writeTree } from "./support/files.ts";
import { CHECKOUT, personal, quote, succeeded, test } from "./support/sandbox.ts";

const RECORD = ".git/ai-superpower-last-run";
/** A project that is planned shows by the reading of its .gitignore. */
const DOCS = { "docs/guide.md": "# Guide\n", ".gitignore": "" };
const SCOPES = { "in projects": ["--agents", "all"], "global": ["--global", "--agents", "claude,codex,gemini,pi"] };

/** A run, with what it read, the projects that it planned, and whether it loaded the steps. */
async function spied(box, args, env = {}) {
  const log = join(box.env.TMPDIR, "spy.json");
  const spy = ["--preload", join(import.meta.dirname, "support/spy.ts")];
  const command = box.command(["--root", box.root, "--json", ...args], spy);
  const { out } = await box.exec(command, { env: { SPY_LOG: log, ...env } });
  const calls = readJson(log);
  const opened = calls.filter(([name]) => name === "openSync").map(([, path]) => path);
  return {
    report: JSON.parse(out),
    subjects: new Set(calls.map(([, subject]) => subject)),
    planned: [...new Set(opened.flatMap((path) => relative(box.root, path).match(/^(.+)\/\.gitignore$/)?.[1] ?? []))],
    loadedSteps: opened.includes(join(box.library, "templates/agents.yaml")),
  };
}

/** Runs until a run `isDone`. Files must be a moment old before a run relies on their times. */
async function runUntil(box, args, isDone = (run) => !run.loadedSteps) {
  for (let tries = 0; tries < 60; tries++) {
    const run = await spied(box, args);
    if (isDone(run)) return run;
    await sleep(50);
  }
  assert.fail("every run planned again");
}

/** A run's error and warnings. */
const told = ({ error, warnings = [], home, projects = [] }) =>
  new Set([error, ...warnings, ...[home, ...projects].flatMap((one) => one?.warnings ?? [])]);

/** Projects that between them take most of the ways through the steps. */
function settledRoot(box) {
  box.publish();
  personal(box, {
    "instructions/behavior/50-mine.md": "Be brief.\n",
    "profiles/work/rules.md": "Sign your commits.\n",
    "config.yaml":
      "projects:\n  - { has: Chart.yaml, profiles: [work] }\n  - { remote: example.com/**, private: true }\n",
  });
  const shop = box.repo("shop", { ...DOCS, ".gitignore": "dist\n.ai\n", ".agents.local.md": "Tracked notes.\n" });
  box.git(shop, "worktree", "add", "-q", join(box.root, "shop-next"));
  box.repo("clients/acme/api", { "docs/ai-context.md": "# API\n", "Chart.yaml": "", "AGENTS.md": "Team rules.\n" });
  writeTree(box.repo("blog", { ...DOCS, ".gitignore": "!keep\n" }), { ".agents.local.md": "My notes.\n" });
}

for (const [scope, args] of Object.entries(SCOPES)) {
  test(`${scope}: a re-run loads no step, yet looks at all that a full plan reads and reports the same`, async (box) => {
    settledRoot(box);
    const quick = await runUntil(box, args);
    const full = await spied(box, [...args, "--dry-run"]);
    assert.deepEqual(quick.planned, []);
    assert.deepEqual(full.planned, ["blog", "clients/acme/api", "shop", "shop-next"]);
    assert.deepEqual([...full.subjects.difference(quick.subjects)].filter((one) => !one.startsWith("file:")), []);
    assert.deepEqual({ ...quick.report, dryRun: true }, full.report);
  });

  test(`${scope}: after a random change to anything that was read, a re-run leaves a full plan nothing to do or say`, async (box) => {
    settledRoot(box);
    const { subjects } = await runUntil(box, args);
    const isData = (path) => /^(dev|home)\/|^library\/(\.ai\/|\.git\/hooks\/|templates\/.*\.md)/.test(path);
    const paths = [...subjects].map((path) => relative(box.dir, path)).filter(isData).sort();
    const change = fc.tuple(fc.constantFrom(...paths), fc.constantFrom(null, "", "Mine.\n", FOLDER, link("nowhere")));
    const numRuns = 6 * Number(Deno.env.get("PROPERTY_RUNS") ?? 1);
    const pristine = join(box.env.TMPDIR, "pristine.tar");
    const folders = ["dev", "home", "library/.ai", "library/templates", "library/.git/hooks"];
    box.install("tar");
    succeeded(await box.exec(["tar", "cf", pristine, ...folders]));
    const property = fc.asyncProperty(change, async ([path, content]) => {
      await runUntil(box, args);
      writeTree(box.dir, { [path]: null });
      writeTree(box.dir, { [path]: content });
      const { report } = await spied(box, args);
      const left = JSON.parse((await box.tryApply("--json", "--dry-run", ...args)).out);
      const undone = [left.library, left.home, ...left.projects ?? []].flatMap((one) => one?.changes ?? []);
      if (report.ok) assert.deepEqual([...undone, ...told(left).difference(told(report))], []);
      else assert.ok(left.error || undone.length > 0, "the run failed where there was nothing to do");
      for (const folder of folders) writeTree(box.dir, { [folder]: null });
      succeeded(await box.exec(["tar", "xf", pristine]));
    });
    await fc.assert(property, { seed: 20261220, numRuns, endOnFailure: true });
  });
}

test("only a new or changed project is planned, and everyday work is no change", async (box) => {
  box.publish();
  const args = ["--global", "--agents", "claude"];
  const [blog, shop] = ["blog", "shop", "wiki"].map((name) => box.repo(name, DOCS));
  await runUntil(box, args);

  box.commit(blog, { "docs/guide.md": "# A better guide\n" });
  assert.equal((await spied(box, args)).loadedSteps, false);

  Deno.removeSync(join(shop, ".ai"));
  box.repo("new/one", DOCS);
  const { planned, report } = await spied(box, args);
  assert.deepEqual(planned, ["new/one", "shop"]);
  assert.deepEqual([report.summary.found, report.summary.linked, report.summary.withoutDocs], [4, 2, 0]);

  await runUntil(box, args);
  Deno.removeSync(blog, { recursive: true });
  assert.equal((await spied(box, args)).report.summary.found, 3);
});

test("an edit that keeps a file's size and time is seen", async (box) => {
  box.publish();
  const path = join(box.repo("shop", DOCS), ".gitignore");
  await runUntil(box, []);
  const { atime, mtime, ctime } = Deno.statSync(path);
  await sleep(Math.max(0, ctime.getTime() + 1050 - Date.now()));
  Deno.writeTextFileSync(path, "/.aj\n");
  Deno.utimeSync(path, atime, mtime);
  await box.apply();
  assert.equal(read(path), "/.aj\n/.ai\n");
});

test("a file that is newer than the run's start proves nothing", (box) => {
  writeTree(box.root, { new: "text" });
  assert.ok(Number.isNaN(answerTo("entry", join(box.root, "new"))));
  assert.ok(Number.isInteger(answerTo("entry", Deno.execPath())));
});

test("other options, variables, code or installed agents are seen", async (box) => {
  box.publish();
  box.repo("shop", DOCS);
  writeTree(box.home, { ".claude": FOLDER });
  const changesAfter = async (change, args = [], env = {}) => {
    await runUntil(box, []);
    change();
    await sleep(100);
    const { report } = await spied(box, args, env);
    return report.projects[0].changes.map(({ path }) => path);
  };
  const hasSome = (paths, pattern) => assert.ok(paths.some((path) => pattern.test(path)), `${pattern} in ${paths}`);

  hasSome(await changesAfter(() => {}, ["--agents", "claude,qwen"]), /^\.qwen/);
  hasSome(await changesAfter(() => {}, [], { CODEX_HOME: box.root }), /^\.codex/);
  hasSome(await changesAfter(() => Deno.symlinkSync(Deno.execPath(), join(box.bin, "gemini"))), /^\.gemini/);
  const step = "steps/hiding.ts";
  const code = read(box.library, step).replace('["/.ai", "!/.ai/"]', '["/.ai", "!/.ai/", "/more"]');
  hasSome(await changesAfter(() => writeTree(box.library, { [step]: code })), /info\/exclude/);
});

test("what was read for several projects counts for each, whichever of them is planned again", async (box) => {
  box.publish();
  const args = ["--agents", "claude"];
  const [, second] = ["clients/a", "clients/b"].map((name) => box.repo(name, DOCS));
  await runUntil(box, args);
  writeTree(second, { "README.md": "" });
  await runUntil(box, args);
  box.git(box.dir, "init", "-q");
  const expected = await box.applyJson("--dry-run", ...args);
  assert.equal(expected.summary.changed, 2);
  assert.deepEqual((await box.applyJson(...args)).projects, expected.projects);
});

test("warnings come on every run until they are mended, and a terminal still gets its question", async (box) => {
  writeTree(box.library, { "config.yaml": "colour: red\n" });
  writeTree(box.home, { ".gitconfig": "[core]\n\thooksPath = /elsewhere\n", ".codex": "in the way" });
  box.publish();
  box.repo("bare");
  const args = ["--global", "--agents", "claude,codex"];
  const { report } = await runUntil(box, args);
  assert.deepEqual({ ...report, dryRun: true }, await box.applyJson("--dry-run", ...args));
  const warnings = [...told(report)].join("\n");
  for (const one of [/"colour"/, /hooksPath/, /\.codex is not a folder/, /no docs folder/]) assert.match(warnings, one);

  await box.onTerminal(box.command(["--root", box.root, ...args]).map(quote).join(" "), [["Create docs/?", "n\n"]]);
  await runUntil(box, args);
  writeTree(box.home, { ".gitconfig": "" });
  assert.doesNotMatch([...told(await box.applyJson(...args))].join("\n"), /hooksPath|no docs folder/);
});

test("a project is planned again after the system has failed a read", async (box) => {
  box.publish();
  const path = join(box.repo("shop", DOCS), "docs/ai-context.md");
  await runUntil(box, []);
  writeTree(box.library, { [RECORD]: null });
  assert.match((await spied(box, [], { SPY_FAIL: path })).report.projects[0].warnings.join(), /Input\/output error/);
  assert.deepEqual((await box.applyJson()).projects[0].warnings, []);
});

test("where git had to be asked, it is asked again", async (box) => {
  box.publish();
  box.repo("shop", DOCS);
  const args = ["--agents", "claude"];
  writeTree(box.home, { ".gitconfig": "[include]\n\tpath = more.gitconfig\n", "more.gitconfig": "" });
  const { report } = await runUntil(box, args, ({ planned }) => planned.length === 0);
  assert.deepEqual(report.warnings, []);
  writeTree(box.home, { "more.gitconfig": "[core]\n\thooksPath = /elsewhere\n" });
  assert.match((await box.applyJson(...args)).warnings.join(), /core\.hooksPath is \/elsewhere/);
});

test("a library file that was saved again within a second does not send every run to git", async (box) => {
  const path = join(box.library, ".ai/ai-root-instructions.md");
  const second = Math.floor(Date.now() / 1000) - 60;
  Deno.utimeSync(path, second, second + 0.25);
  box.publish();
  Deno.utimeSync(path, second, second + 0.75);
  box.git(box.library, "config", "core.trustctime", "false");
  box.repo("shop", DOCS);
  assert.deepEqual((await runUntil(box, [])).report.warnings, []);
});

test("a damaged record costs only time", async (box) => {
  box.publish();
  box.repo("shop", DOCS);
  const { report } = await runUntil(box, []);
  const text = read(box.library, RECORD);
  const damaged = ["", "0\nnull\n", text.slice(0, -9), text.replace('"shop"', '"shoe"'), "x".repeat(5e6), FIFO, FOLDER];
  for (const content of [...Object.values(SAVED_AS).map((save) => save(text)), ...damaged]) {
    writeTree(box.library, { [RECORD]: null });
    writeTree(box.library, { [RECORD]: content });
    assert.deepEqual(await box.applyJson(), report);
  }
});

test("a dry run keeps no record, git shows none, and an undo takes it away", async (box) => {
  box.publish();
  box.repo("shop", DOCS);
  const before = snapshot(box.dir, { skip: /^tmp\// });
  await runUntil(box, []);
  assert.deepEqual(box.status(box.library), []);
  Deno.removeSync(join(box.library, RECORD));
  await box.apply("--check");
  assert.ok(!exists(box.library, RECORD));

  await runUntil(box, []);
  await box.apply("--undo", "--dry-run");
  assert.ok(exists(box.library, RECORD));
  await box.apply("--undo");
  assert.deepEqual(snapshot(box.dir, { skip: /^tmp\// }), before);
});

Deno.test("no step reads a file or a variable without noting it", () => {
  // These give the answers, or read only the binary's own files and the terminal.
  const exempt = ["answers.ts", "bundle.ts", "terminal.ts"];
  const unnoted = /Deno\.(l?stat|open|read(Text)?File|readDir|readLink|realPath|env\.\w+|Command)(Sync)?\((?!noted\()/;
  const steps = readdirSync(join(CHECKOUT, "steps"), { recursive: true }).filter((name) => name.endsWith(".ts"));
  assert.deepEqual(steps.filter((name) => unnoted.test(read(CHECKOUT, "steps", name))).sort(), exempt);
});
