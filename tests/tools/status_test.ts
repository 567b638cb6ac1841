// The status command.

import assert from "node:assert/strict";
import { join } from "node:path";
import { stowedDotfiles } from "../support/dotfiles.ts";
import { FOLDER, read, snapshot, writeTree } from "../support/files.ts";
import { personal, succeeded, test } from "../support/sandbox.ts";

const DOCS = { "docs/guide.md": "# Guide\n" };

const EVERYTHING = { skip: /^tmp/, times: true };

const EIGHT = ["--agents", "claude,codex,gemini,opencode,copilot,qwen,pi,cline"];

const status = async (box, ...args) => succeeded(await box.run(["status", ...args])).out;

const statusJson = async (box) => JSON.parse(await status(box, "--json"));

test("status follows a machine from nothing to healthy, writes nothing, and its next command does the job", async (box) => {
  box.install("deno");
  const upstream = box.publish();
  box.git(box.root, "clone", "-q", upstream, "ai-superpower");
  box.library = join(box.root, "ai-superpower");
  writeTree(box.home, { ".claude": FOLDER, ".pi": FOLDER });
  box.repo("shop", DOCS);
  async function doNext(why) {
    const before = snapshot(box.dir, EVERYTHING);
    const now = await statusJson(box);
    assert.deepEqual(snapshot(box.dir, EVERYTHING), before);
    assert.match(now.next.why, why);
    succeeded(await box.exec(["/bin/sh", "-c", now.next.command]));
    assert.equal((await statusJson(box)).next, null);
    return now;
  }

  assert.equal((await doNext(/nothing is set up/)).scope, "none");
  box.repo("blog", DOCS);
  assert.deepEqual((await doNext(/not current/)).projects, { found: 2, needRun: ["blog"] });
  box.commit(upstream, { "notes.md": "" });
  assert.equal((await statusJson(box)).library.behind, 0);
  box.git(box.library, "fetch", "-q");
  assert.equal((await doNext(/behind/)).library.behind, 1);
  personal(box, { "instructions/behavior/50-me.md": "Mine.\n" });
  assert.deepEqual((await doNext(/not current/)).stale, ["the wiring in your home folder"]);
  personal(box, {
    "mcp.json": '{"mcpServers":{"notes":{"command":"notes-server"}}}',
    "agents/helper.md": "---\nname: helper\ndescription: Helps.\n---\nHelp with the task.\n",
  });
  const { waiting, next } = await statusJson(box);
  assert.deepEqual(waiting, ["notes"]);
  assert.match(next.command, / approve$/);
  succeeded(await box.run(["--root", box.root, "--yes"]));

  const text = await status(box);
  assert.match(text, /^Agents +claude: rules, skills, 1 server, 1 subagent\n +pi: .*; lacks the subagent helper$/m);
  assert.match(text, /^Personal +~\/\.config\/ai-superpower: 1 rule, 1 server, 1 subagent$/m);
  assert.match(text, /^Next +nothing to do$/m);
});

test("a healthy re-run is quiet, and status keeps its warnings on one screen", async (box) => {
  box.publish();
  stowedDotfiles(box);
  for (let i = 0; i < 8; i++) box.repo(`bare-${i}`);
  box.repo("own", { ...DOCS, ".ai/notes.md": "" });
  assert.match((await box.apply("--global", ...EIGHT)).out, /no docs folder/);
  const { out } = await box.apply();
  assert.doesNotMatch(out, /⚠|▸/);
  assert.match(out, /^Notes +9 as before; `~\/\.local\/bin\/ai-superpower status` lists them$/m);
  assert.match((await box.apply("--verbose")).out, /no docs folder/);
  assert.match((await box.applyJson()).projects[0].warnings[0], /no docs folder/);

  const text = await status(box);
  assert.ok(text.split("\n").length <= 20, text);
  assert.match(text, /bare-0, bare-1, bare-2 and 5 more: no docs folder[^]*own: .*\.ai is your own folder/);
  assert.match(text, /claude: rules, skills; will ask before it reads a guide/);
  assert.match(await status(box, "--verbose"), /^ +project_doc_fallback_filenames = /m);

  writeTree(box.root, { "own/docs/architecture.md": `${read(box.root, "own/docs/architecture.md")}Mine.\n` });
  assert.match((await box.apply()).out, /⚠ .* was edited and is kept/);
});
