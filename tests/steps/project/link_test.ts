// The .ai link and its ignore line. Git is the judge.

import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { join } from "node:path";
import { exists, FIFO, FOLDER, link, read, readBytes, snapshot, utf16, writeTree } from "../../support/files.ts";
import { failed, test } from "../../support/sandbox.ts";

test("a broken link, or one to another library, is made anew", async (box) => {
  writeTree(box.dir, { "other/.ai-superpower": "", "other/.ai": FOLDER });
  const targets = ["/no/such/folder", ".ai", join(box.dir, "other/.ai")];
  const projects = targets.map((target, i) => box.repo(`p${i}`, { ".ai": link(target) }));
  assert.equal((await box.apply()).out.match(/git rm --cached \.ai/g).length, 3);
  for (const project of projects) assert.equal(Deno.readLinkSync(join(project, ".ai")), join(box.library, ".ai"));
});

test("the user's own .ai is kept, with no ignore line and no agents, and docs are still made", async (box) => {
  const own = [{ ".ai": "mine" }, { ".ai/a.md": "mine" }, { ".ai": link("docs") }, { ".AI/a.md": "mine" }];
  const projects = own.map((files, i) => box.repo(`p${i}`, { ...files, "docs/a.md": "" }));
  const report = await box.applyJson("--agents", "all");
  for (const project of projects) assert.deepEqual(box.status(project), ["docs/ai-context.md", "docs/architecture.md"]);
  for (const project of projects) assert.ok(!exists(project, ".claude"));
  for (const { warnings } of report.projects) assert.match(warnings[0], /is your own/);
});

test(".gitignore gets the line once and keeps its bytes, line endings and mode", async (box) => {
  const latin1 = Buffer.from("# caf\xe9\n", "latin1");
  const cases = [
    ["", "/.ai\n"],
    ["dist", "\n/.ai\n"],
    ["dist\r\nbuild", "\r\n/.ai\r\n"],
    [".ai/\n.aider*\n", "/.ai\n"],
    ["# .ai\n .ai\n.ai\t\n", "/.ai\n"],
    [latin1, "/.ai\n"],
    [".ai\n!.*\n", "/.ai\n"],
    ["/.ai\n", ""],
    ["\ufeff.ai\r\n", ""],
    ["x\n.ai  ", ""],
    ["!.ai\n.ai\n!.ai/\n", ""],
  ];
  const projects = cases.map(([text], i) => box.repo(`p${i}`, { ".gitignore": text }));
  for (const project of projects) Deno.chmodSync(join(project, ".gitignore"), 0o666);
  await box.apply();
  await box.apply();
  cases.forEach(([text, added], i) => {
    assert.deepEqual(readBytes(projects[i], ".gitignore"), Buffer.concat([Buffer.from(text), Buffer.from(added)]));
    assert.equal(Deno.statSync(join(projects[i], ".gitignore")).mode & 0o777, 0o666);
    assert.ok(!box.status(projects[i]).includes(".ai"), JSON.stringify(text));
  });
});

test("a .gitignore that can't be used is left, with a warning, and info/exclude hides the link", async (box) => {
  writeTree(box.home, { ignore: "dist\n" });
  const unusable = [link(join(box.home, "ignore")), utf16("dist\r\n"), FOLDER, `#${"x".repeat(5 * 2 ** 20)}\n`, FIFO];
  const projects = unusable.map((_, i) => box.repo(`p${i}`));
  projects.forEach((project, i) => writeTree(project, { ".gitignore": unusable[i] }));
  const skip = /(^|\/)(\.ai|\.git|\.ai-superpower\.version)$/;
  const before = snapshot(box.root, { skip });
  for (const { warnings } of (await box.applyJson()).projects) assert.match(warnings[0], /using info\/exclude/);
  assert.deepEqual(snapshot(box.root, { skip }), before);
  assert.equal(read(box.home, "ignore"), "dist\n");
  writeTree(projects.at(-1), { ".gitignore": null }); // Git itself hangs on a FIFO.
  for (const project of projects) assert.ok(!box.status(project).includes(".ai"));
});

test("a deliberate !.ai is left, with a warning", async (box) => {
  const shop = box.repo("shop", { ".gitignore": ".*\n!.ai\n" });
  assert.match((await box.apply()).out, /⚠ {2}\.gitignore says !\.ai/);
  assert.equal(read(shop, ".gitignore"), ".*\n!.ai\n");
});

test("our ignore line goes once the team commits a .ai folder, and a line of theirs is pointed out", async (box) => {
  const [uncommitted, committed] = ["a", "b"].map((name) => box.repo(name, { ".gitignore": "dist\n" }));
  const theirs = box.repo("c", { ".gitignore": "/.ai\n" });
  await box.apply();
  box.commit(committed);
  for (const repo of [uncommitted, committed, theirs]) {
    writeTree(repo, { ".ai": null, ".ai/team.md": "Team.\n" });
    box.git(repo, "add", "--force", ".ai");
    box.git(repo, "commit", "-qm", "Add our own .ai");
    writeTree(repo, { ".ai/new.md": "New.\n" });
  }
  const { projects } = await box.applyJson();
  for (const repo of [uncommitted, committed]) {
    assert.deepEqual([read(repo, ".gitignore"), box.status(repo).includes(".ai/new.md")], ["dist\n", true]);
  }
  assert.match(projects[2].warnings.join(), /hides new files in the team's \.ai folder/);
  assert.equal(read(theirs, ".gitignore"), "/.ai\n");
});

const DOCS = { "docs/a.md": "" };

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
