// The .ai link and its ignore line. Git is the judge.

import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { join } from "node:path";
import { exists, FIFO, FOLDER, link, read, readBytes, snapshot, utf16, writeTree } from "./support/files.ts";
import { test } from "./support/sandbox.ts";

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
