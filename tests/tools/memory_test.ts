import assert from "node:assert/strict";
import { join } from "node:path";
import { withExportBlock } from "../../lib/formats/export-block.ts";
import { generatedMark } from "../../lib/formats/generator-marks.ts";
import { outline } from "../../lib/formats/markdown.ts";
import { compress } from "../../tools/memory/compress.ts";
import { readyItems, withItems } from "../../tools/memory/promote.ts";
import { exists, FIFO, link, read, readBytes, readJson, SAVED_AS, snapshot, writeTree } from "../support/files.ts";
import { CHECKOUT, failed, quote, succeeded, test } from "../support/sandbox.ts";

const PAD = ".agents.local.md";
const memory = (box, cwd, args, input) => box.run(["memory", ...args], { cwd, input });
const log = (...entries) =>
  `## Session Log\n${entries.map((text, i) => `\n### 2026-01-0${i + 1}\n\n${text}\n`).join("")}`;
const undated = (text) => text.replace(/- \d{4}-\d\d-\d\d: /, "- DATE: ");

const READY = `## Ready to Promote

- handlers return a Result | src/api/result.ts
- never edit applied migrations | they have run in production
- \`a | b\` hangs on port 4000 | stop the dev server
- rule: keep the core free of I/O
- just a thought
`;

test("init creates the scratchpad from a subfolder, hides it from git, and is safe to repeat", async (box) => {
  const shop = box.repo("shop", { "src/a.ts": "" });
  succeeded(await memory(box, join(shop, "src"), ["init"]));
  assert.deepEqual(read(shop, PAD).match(/(?<=^## ).*/gm), [
    ...["Preferences", "Dead Ends", "Ready to Promote", "Session Log", "Compression Log"],
  ]);
  assert.deepEqual(box.status(shop), []);
  Deno.writeTextFileSync(join(shop, PAD), "mine");
  const before = snapshot(shop, { times: true });
  assert.deepEqual(JSON.parse((await memory(box, shop, ["init", "--json"])).out), {
    ok: true,
    path: PAD,
    created: false,
  });
  assert.deepEqual(snapshot(shop, { times: true }), before);
});

test("init adds the scratchpad to the wired agents alone, and undo leaves it in place and ignored", async (box) => {
  const shop = box.repo("shop", { ".cursorrules": "" });
  await box.apply("--yes", "--agents", "gemini,claude");
  succeeded(await memory(box, shop, ["init"]));
  assert.ok(readJson(shop, ".gemini/settings.json").context.fileName.includes(PAD));
  assert.ok(!exists(shop, ".cursor"));
  await box.apply("--check", "--agents", "gemini,claude");
  await box.apply("--undo");
  assert.ok(exists(shop, PAD) && !exists(shop, ".gemini"));
  assert.deepEqual(box.status(shop), []);
});

test("log appends a dated entry of bullets, and its text can't open a section", async (box) => {
  const shop = box.repo("shop");
  succeeded(await memory(box, shop, ["log"], "plain line\n\n* a bullet\n  with more\n\n## Gotchas\n```sh\nmake\n"));
  succeeded(await memory(box, shop, ["log"], "### 2026-02-03\n- second"));
  const entry = "- plain line\n- a bullet\n  with more\n- Gotchas:\n\n  ```sh\n  make\n";
  const [, date, rest] = read(shop, PAD).match(/## Session Log\n\n### (\S+)\n\n([^]*)/);
  assert.ok(Math.abs(Date.parse(date) - Date.now()) < 2 * 86_400_000);
  assert.equal(rest, `${entry}\n### 2026-02-03\n\n- second\n\n## Compression Log\n`);
  assert.deepEqual(box.status(shop), []);
  failed(await memory(box, shop, ["log"], " \n"), 2, /nothing to log/);
});

test("log keeps steps whole and notes under their lead-in, so compress can't mix them up", async (box) => {
  const shop = box.repo("shop");
  const steps = "1. Run:\n   ```sh\n   npm ci\n   ```\n2. Migrate\n   - needs Postgres\n";
  for (const notes of ["Worked:\n- pin node", "## Failed\n- pin node\n- retry", "Failed:\n  - pin node", steps]) {
    succeeded(await memory(box, shop, ["log"], notes));
  }
  assert.match((await memory(box, shop, ["compress", "--force"])).out, /no repeated bullets/);
  for (const text of ["- Worked:\n  - pin node\n", "- Failed:\n  - pin node\n  - retry\n", steps]) {
    assert.ok(read(shop, PAD).includes(`\n\n${text}\n`), text);
  }
});

test("promote puts no item under a lead-in that would change its meaning", async (box) => {
  const never = "Never do any of these:\n\n- push to main\n";
  const shop = box.repo("shop", {
    "AGENTS.md": `## Boundaries\n\n${never}`,
    [PAD]: "## Ready to Promote\n- rule: use pnpm",
  });
  succeeded(await memory(box, shop, ["promote", "--yes"]));
  assert.equal(read(shop, "AGENTS.md"), `## Boundaries\n\n- use pnpm\n\n${never}`);
});

test("compress merges repeats, counts entries across runs, notes the run and keeps a backup", async (box) => {
  const shop = box.repo("shop");
  const original = log("- Use pnpm.\n- twice\n- once", "* use  pnpm\n- twice\n- twice", "- use pnpm");
  writeTree(shop, { [PAD]: original });
  assert.match(succeeded(await memory(box, shop, ["compress"])).out, /within 300/);
  assert.equal(read(shop, PAD), original);
  const { backup } = JSON.parse((await memory(box, shop, ["compress", "--force", "--json"])).out);
  assert.equal(read(backup), original);
  assert.equal(
    undated(read(shop, PAD)),
    `${
      log("- once", "- twice <!-- seen in 2 entries -->")
    }\n## Ready to Promote\n\n- Use pnpm. <!-- seen in 3 entries -->\n\n` +
      "## Compression Log\n\n- DATE: merged 4 repeated bullets; 1 became ready to promote\n",
  );
  succeeded(
    await memory(box, shop, ["log"], `twice\n${Array.from({ length: 300 }, (_, i) => `fact ${i}`).join("\n")}`),
  );
  assert.match((await memory(box, shop, ["compress"])).out, /Ready to promote: twice\n/);
  assert.deepEqual(box.status(shop), [PAD]);
});

test("compress leaves bullets that only look alike", async (box) => {
  const shop = box.repo("shop");
  const text = "## Patterns\n\n- retry\n\n## Dead Ends\n\n- retry\n\n" +
    log(
      "Worked:\n- retry\n\nFailed:\n- retry",
      "- set `A  B`\n- set `A B`\n- PATH\n- path",
      "```\n- x\n- x\n```\n1. go\n1. go",
    );
  writeTree(shop, { [PAD]: text });
  assert.match((await memory(box, shop, ["compress", "--force"])).out, /no repeated bullets/);
  assert.equal(read(shop, PAD), text);
});

test("promote lists without --yes, and then moves items under the right headings of AGENTS.md", async (box) => {
  const team = "# Team\n\n```\n## Patterns\n```\n\n## GOTCHAS\n\n- old\n\n### Detail\n\ntext";
  const shop = box.repo("shop", { "AGENTS.md": team, "docs/ai-context.md": "" });
  writeTree(shop, { [PAD]: READY });
  assert.match(succeeded(await memory(box, shop, ["promote"])).out, /^1\. Patterns: handlers[^]*md:7: not in the form/);
  assert.equal(read(shop, "AGENTS.md"), team);
  failed(await memory(box, shop, ["promote", "--pick", "5"]), 2, /from 1 to 4/);
  succeeded(await memory(box, shop, ["promote", "--pick", "3"]));
  succeeded(await memory(box, shop, ["promote", "--yes"]));
  const expected = team.replace("- old\n", "- old\n- `a | b` hangs on port 4000 | stop the dev server\n") +
    "\n\n## Patterns\n\n- handlers return a Result | src/api/result.ts\n" +
    "\n## Boundaries\n\n- never edit applied migrations | they have run in production\n- keep the core free of I/O\n";
  assert.equal(read(shop, "AGENTS.md"), expected);
  assert.equal(read(shop, PAD), "## Ready to Promote\n\n- just a thought\n");
  writeTree(shop, { [PAD]: READY });
  succeeded(await memory(box, shop, ["promote", "--yes"]));
  assert.equal(read(shop, "AGENTS.md"), expected);
});

test("on a terminal the user picks, and an unfilled ai-context.md becomes theirs", async (box) => {
  const shop = box.repo("shop");
  writeTree(shop, { [PAD]: READY });
  failed(await memory(box, shop, ["promote", "--yes"]), 1, /no AGENTS\.md or ai-context\.md/);
  await box.apply("--yes");
  const answers = ["n\n", "y\n", "\n", "n\n"].map((answer) => ["[y/N]", answer]);
  succeeded(await box.onTerminal(box.command(["memory", "promote"]).map(quote).join(" "), answers, { cwd: shop }));
  assert.match(
    read(shop, "docs/ai-context.md"),
    /^# AI context[^]*## Boundaries\n\n<!--.*-->\n\n- never edit.*\n\n## Gotchas/,
  );
  assert.equal(read(shop, PAD), READY.replace(/- never.*\n/, ""));
  assert.doesNotMatch((await box.apply("--check")).out, /⚠/);
});

test("every command gives the same result however the files were saved, and keeps their form", async (box) => {
  const pad = `# Notes é\n\n##\u00a0ready to PROMOTE\n\n${
    log("- trap | fix", "- trap | fix").replace("Session Log", "SESSION LOG")
  }`;
  const results = [];
  for (const save of [(text) => text, ...Object.values(SAVED_AS)]) {
    const shop = box.repo(`p${results.length}`, { [PAD]: save(pad), "AGENTS.md": save("# Team\n") });
    const commands = [["log"], ["repeat", "TRAP"], ["forget", "slow"], ["compress", "--force"], ["promote", "--yes"]];
    for (const args of commands) {
      succeeded(await memory(box, shop, args, save("trap | fix\nslow seeds\npreference: tabs\n")));
    }
    results.push([shop, save]);
  }
  const [[plain], ...others] = results;
  assert.equal(read(plain, PAD).match(/ready to promote\n\n/gi).length, 1);
  assert.equal(read(plain, "AGENTS.md"), "# Team\n\n## Gotchas\n\n- trap | fix\n");
  for (const [shop, save] of others) {
    for (const name of [PAD, "AGENTS.md"]) assert.deepEqual(readBytes(shop, name), save(read(plain, name)));
  }
});

test("a scratchpad that can't be edited safely gives an error and stays as it is", async (box) => {
  const shop = box.repo("shop");
  writeTree(box.home, { "notes.md": READY });
  const cases = [
    ["## Session Log\n\n```\nopen", /md:3: this code fence/],
    [Uint8Array.of(35, 10, 0xe9, 10), /md:2: not UTF-8/],
    ["x".repeat(5 * 2 ** 20), /over the limit of 4 MiB/],
    [link(join(box.home, "notes.md")), /leaves the project/],
    [FIFO, /not a regular file/],
  ];
  for (const [content, message] of cases) {
    writeTree(shop, { [PAD]: content });
    const before = snapshot(box.dir);
    for (const args of [["log"], ["repeat", "x"], ["forget", "x"], ["compress", "--force"], ["promote", "--yes"]]) {
      failed(await memory(box, shop, args, "x"), 1, message);
    }
    assert.deepEqual(snapshot(box.dir), before);
  }
  failed(await memory(box, box.home, ["init"]), 2, /not inside a git project/);
  failed(await memory(box, shop, ["erase"]), 2, /unknown command "erase"/);
});

test("logs at the same moment all arrive", async (box) => {
  const shop = box.repo("shop");
  const notes = ["one", "two", "three", "four", "five", "six"];
  (await Promise.all(notes.map((note) => memory(box, shop, ["log"], note)))).forEach(succeeded);
  assert.deepEqual(read(shop, PAD).match(/(?<=^- ).*/gm).sort(), notes.sort());
  assert.equal(read(shop, ".git/info/exclude"), `# mine\n/${PAD}\n`);
});

test("a fact logged on three days is ready at once, and promote takes every copy of it", async (box) => {
  const shop = box.repo("shop", { "AGENTS.md": "# Team\n" });
  const json = async (args, input) => JSON.parse(succeeded(await memory(box, shop, [...args, "--json"], input)).out);
  assert.deepEqual(await json(["status"]), { ok: true, path: null, lines: 0, ready: [] });
  await json(["log"], "### 2026-01-01\nTests need Postgres.\nonce");
  assert.deepEqual((await json(["log"], "### 2026-01-02\ntests need Postgres\ntests need Postgres")).ready, []);
  const third = await memory(box, shop, ["log"], "### 2026-01-03\ntests need Postgres");
  assert.match(third.out, /^Ready to promote: Tests need Postgres\.$/m);
  assert.deepEqual((await json(["log"], "### 2026-01-04\nother")).ready, []);
  assert.match((await memory(box, shop, ["status"])).out, /1 item ready\nReady to promote: Tests need/);
  assert.deepEqual((await json(["promote", "--yes"])).moved, [{ text: "Tests need Postgres.", section: "Gotchas" }]);
  assert.equal(read(shop, "AGENTS.md"), "# Team\n\n## Gotchas\n\n- Tests need Postgres.\n");
  assert.match(read(shop, PAD), /Log\n\n### 2026-01-01\n\n- once\n\n### 2026-01-04\n\n- other\n/);
});

Deno.test("compress changes neither what is ready nor where it goes", () => {
  const facts = "- never push on Fridays\n- seeds are slow\n- rule: use pnpm\n\nFailed:\n\n- retry";
  const pad = `## Ready to Promote\n\n- rule: use pnpm\n\n${log(facts, facts, `- two\n${facts}`, "- two")}`;
  for (const text of [pad, compress(pad, "2026-01-05").text]) {
    assert.deepEqual(readyItems(text).map(({ section, text }) => `${section}: ${text}`), [
      "Boundaries: use pnpm",
      "Boundaries: never push on Fridays",
      "Gotchas: seeds are slow",
      "Gotchas: Failed: retry",
    ]);
  }
});

test("promote refuses a file that a tool would overwrite, and names one that it can write", async (box) => {
  const doc = { "docs/ai-context.md": "# Context\n" };
  const cases = [
    [{ "AGENTS.md": "<!-- Generated by Ruler -->\n# Team\n", ".ruler/AGENTS.md": "# Team\n" }, ".ruler/AGENTS.md"],
    [{
      "AGENTS.md": link("CLAUDE.md"),
      "CLAUDE.md": "# Team\n",
      ".rulesync/rules/a.md": "---\nroot: false\n---\n",
      ".rulesync/rules/team.md": SAVED_AS.CRLF("---\nroot: true\n---\n# Team\n"),
    }, ".rulesync/rules/team.md"],
    [{ "AGENTS.md": link(join(box.library, ".ai/ai-root-instructions.md")), ...doc }, "docs/ai-context.md"],
    [{ "AGENTS.md": "# Team\n\n> **Auto-generated. Do not edit.**\n", ...doc }, "docs/ai-context.md"],
  ];
  for (const [i, [files, instead]] of cases.entries()) {
    const shop = box.repo(`p${i}`, { ...files, [PAD]: "## Ready to Promote\n\n- rule: use pnpm\n" });
    const before = snapshot(box.dir);
    const { err } = failed(await memory(box, shop, ["promote", "--yes"]), 1, /lose the note|into the library/);
    assert.ok(err.includes(`memory promote --to ${instead}`), err);
    assert.deepEqual(snapshot(box.dir), before);
    succeeded(await memory(box, shop, ["promote", "--yes", "--to", instead]));
    assert.match(read(shop, instead), /## Boundaries\s+- use pnpm/);
  }
  const shop = box.repo("shop", { "AGENTS.md": "<!-- @generated -->\n", [PAD]: READY });
  failed(await memory(box, shop, ["promote", "--yes", "--to", "AGENTS.md"]), 1, /is generated.*with --to FILE/);
  failed(await memory(box, shop, ["promote", "--yes", "--to", PAD]), 2, /--to takes/);
  failed(await memory(box, shop, ["promote", "--yes", "--to", "gone.md"]), 1, /there is no gone\.md/);
});

Deno.test("a generator's mark is told from advice about other files", () => {
  const body = "\n\n## A\n\na\n\n## B\n\nb\n\n## C\n\nc\n";
  const marked = [
    "\n\n<!-- Source: .ruler/AGENTS.md -->",
    "Please also reference the following rules as needed:",
    "# AGENTS.md\n<!-- Generated by APM CLI from .apm/ primitives -->",
    "<!--\n  Code generated by make docs; DO NOT EDIT.\n-->",
    "# AUTO-GENERATED FILE",
    "# Team\n\n> [!WARNING]\n> This file is automatically generated from `rules/`.",
    "---\n# generated by sync.sh\nname: x\n---",
    "<!-- DO NOT EDIT THIS FILE, run make -->",
    read(CHECKOUT, ".ai/generated/always.md"),
  ].map((header) => header + body);
  for (const text of [...marked, `# Team${body}\n---\n*This file was generated by APM CLI. Do not edit manually.*\n`]) {
    assert.ok(generatedMark(outline(text)), text);
  }
  const written = [
    "# Team\n\nDo not edit files in dist/. They are generated by the build.",
    "# Team\n\n- `schema.ts`: generated by Prisma. Do not edit.",
    "# Team\n\n## Do not edit\n\n- vendor/",
    "# Team\n\n`schema.ts` comes from Prisma. Do not edit.",
    "# Team\n\nTypes in `gen/` are\ngenerated by protoc.",
    "# Team\n\n**Generated:** 2026-01-01",
    "# Team\n\nDo not edit this file without asking.",
    "# Team\n\nGenerated files are in gen/.",
    "```\n<!-- Generated by Ruler -->\n```",
    "<!-- BEGIN:x -->\n<!-- Generated by x. Do not edit. -->\n<!-- END:x -->",
    read(CHECKOUT, "templates/ai-context.md"),
  ];
  for (const text of written) assert.equal(generatedMark(outline(text + body)), undefined, text);
});

Deno.test("promote keeps out of the regions that tools rewrite", () => {
  const item = { text: "new", section: "Gotchas" };
  const edges = [
    ["<!-- BEGIN:nextjs-agent-rules -->", "<!-- END:nextjs-agent-rules -->"],
    ["<!-- AGENTSGEN:START section=rules -->", "<!-- AGENTSGEN:END section=rules -->"],
    ["<laravel-boost-guidelines>", "</laravel-boost-guidelines>"],
    ["<!-- ai-superpower:begin Generated; fingerprint:0 -->", "<!-- ai-superpower:end -->"],
  ];
  for (const [open, close] of edges) {
    const region = `${open}\n\n## Gotchas\n\n- theirs\n\n${close}\n`;
    assert.equal(withItems(region, [item]), `${region}\n## Gotchas\n\n- new\n`);
    assert.equal(withItems(`## Gotchas\n\n- old\n\n${region}`, [item]), `## Gotchas\n\n- old\n- new\n\n${region}`);
  }
  const exported = withExportBlock("", "## Repository gotchas\n\n- theirs");
  assert.equal(withItems(exported, [item]), `${exported}\n## Gotchas\n\n- new\n`);
});

Deno.test("promote uses the team's own heading for a section, unless that is narrower or means the opposite", () => {
  const promoted = (title, section) => withItems(`# Rules\n\n## ${title}\n\n- old\n`, [{ text: "new", section }]);
  for (const title of ["Repository gotchas", "7. Common Pitfalls", "Tips & gotchas", "Project-specific gotchas"]) {
    assert.equal(promoted(title, "Gotchas"), `# Rules\n\n## ${title}\n\n- old\n- new\n`);
  }
  const others = { "Windows gotchas": "Gotchas", "Anti-patterns": "Patterns", "Module boundaries": "Boundaries" };
  for (const [title, section] of Object.entries(others)) {
    assert.ok(promoted(title, section).endsWith(`- old\n\n## ${section}\n\n- new\n`), title);
  }
});

test("a day counts once, also after compress, and repeat logs an earlier note in its own words", async (box) => {
  const shop = box.repo("shop");
  const ready = async (args, input) =>
    JSON.parse(succeeded(await memory(box, shop, [...args, "--json"], input)).out).ready;
  const trap = "Tests hang on port 4000 | stop the dev server";
  for (const day of [1, 1, 1, 2]) assert.deepEqual(await ready(["log"], `### 2026-01-0${day}\n${trap}`), []);
  assert.deepEqual(await ready(["compress", "--force"]), []);
  assert.deepEqual(await ready(["log"], `### 2026-01-02\n${trap}`), []);
  assert.deepEqual(await ready(["repeat", "PORT", "4000"]), [trap]);

  writeTree(shop, { [PAD]: log("Failed:\n\n- retry", "#### Failed:\n\n- retry") });
  assert.deepEqual(await ready(["repeat", "retry"]), ["Failed: retry"]);
});

test("log files preferences and dead ends once, and no preference is ever ready", async (box) => {
  const shop = box.repo("shop", { "AGENTS.md": "# Team\n" });
  const notes = "Preference: tabs\nprefers small commits\ndead end: pin node | still hangs\nprefer pnpm";
  const { out } = succeeded(await memory(box, shop, ["log"], `### 2026-01-01\n${notes}`));
  assert.match(out, /^Logged 2 notes under Preferences, 1 note under Dead Ends, 1 note under 2026-01-01 in/);
  for (const day of [2, 3]) await memory(box, shop, ["log"], `### 2026-01-0${day}\n${notes}`);
  const filed = "## Preferences\n\n- tabs\n- prefers small commits\n\n## Dead Ends\n\n- pin node | still hangs\n\n## R";
  assert.ok(read(shop, PAD).includes(filed), read(shop, PAD));
  assert.deepEqual(readyItems(read(shop, PAD)).map(({ text }) => text), ["prefer pnpm"]);

  // As an earlier release left them: in the log, or listed as ready by compress.
  const entry = "- short replies\n- I prefer rebase";
  const listed = "## Ready to Promote\n\n- prefers small commits <!-- seen in 3 entries -->\n\n";
  const old = box.repo("old", { "AGENTS.md": "# Team\n" });
  writeTree(old, { [PAD]: `## Patterns\n\n- mine\n\n## Gotchas\n\n${listed}${log(entry, entry, entry)}` });
  succeeded(await memory(box, old, ["log"], "preference: Short replies."));
  assert.deepEqual(JSON.parse((await memory(box, old, ["compress", "--force", "--json"])).out).ready, []);
  assert.match((await memory(box, old, ["promote", "--yes"])).out, /^Nothing was promoted/);
  for (const kept of ["- mine", "- I prefer rebase", listed]) assert.ok(read(old, PAD).includes(kept), kept);
});

test("forget deletes every copy of one note, and nothing if the words fit none or several", async (box) => {
  const shop = box.repo("shop");
  failed(await memory(box, shop, ["forget", "x"]), 1, /there is no \.agents\.local\.md/);
  const pad = `## Gotchas\n\n- Use pnpm.\n\n${log("- use pnpm <!-- seen in 2 entries -->", "- use pnpm 9 in CI\n- b")}`;
  writeTree(shop, { [PAD]: pad });
  for (const command of ["forget", "repeat"]) {
    failed(await memory(box, shop, [command, "pnpm"]), 1, /2 notes have those words.*"use pnpm 9 in CI"/);
    failed(await memory(box, shop, [command, "yarn"]), 1, /no note has the words "yarn"/);
    failed(await memory(box, shop, [command, " "]), 2, /give some words/);
  }
  assert.equal(read(shop, PAD), pad);
  assert.equal(succeeded(await memory(box, shop, ["forget", "use pnpm"])).out, "Forgot: Use pnpm.\n");
  assert.equal(JSON.parse((await memory(box, shop, ["forget", "in ci", "--json"])).out).note, "use pnpm 9 in CI");
  assert.equal(read(shop, PAD), "## Gotchas\n\n## Session Log\n\n### 2026-01-02\n\n- b\n");
});
