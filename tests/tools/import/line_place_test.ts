// A line's place is a part of its meaning, so an original goes only if its lines keep their places.

import assert from "node:assert/strict";
import { join } from "node:path";
import { firstUnsaid, saysAll, union } from "../../../tools/shared/imports/meaning.ts";
import { exists, read, snapshot, writeTree } from "../../support/files.ts";
import { personal, succeeded, test } from "../../support/sandbox.ts";

const MINE = "instructions/behavior/50-claude.md";
const rules = (always, never) =>
  `## Always\n\n- Run the tests\n- Use tabs\n${always}\n## Never\n\n- Force-push\n${never}`;
const PUSHES = rules("- git push\n", "");
const NEVER_PUSHES = rules("", "- git push\n");
const skill = (body, description = "Ships it.") => `---\nname: ship\ndescription: ${description}\n---\n${body}`;
const run = async (box, ...args) =>
  succeeded(await box.run(["import", "--root", box.root, ...args], { cwd: box.home }));
const json = async (box, ...args) => JSON.parse((await run(box, "--json", ...args)).out);
const goGlobal = (box) => box.apply("--global", "--agents", "claude,codex");

Deno.test("texts with the same lines differ if a line stands elsewhere", () => {
  const pairs = [
    [PUSHES, NEVER_PUSHES],
    ["# Never let agents do this\n- git push", "# CLAUDE.md\n- git push"],
    ["Always\n---\n- a\n\nNever\n---\n- git push", "Always\n---\n- a\n- git push"],
    ["Always:\n- a\nNever:\n- git push", "Always:\n- a\n- git push"],
    ["**Never**\ngit push", "git push"],
    ["Do not run these.\n- git push", "- git push"],
    ["<never>\ngit push\n</never>", "git push"],
    ["<!--\n- git push\n-->", "- git push"],
    ["- Always\n  - a\n- Never\n  - git push", "- Always\n  - a\n  - git push"],
    ["1. Push\n2. Test", "1. Test\n2. Push"],
    ["```py\nif a:\n    b()\n    c()\n```", "```py\nif a:\n    b()\nc()\n```"],
    ["- git branch -D", "- git branch -d"],
    ["- git add .", "- git add"],
  ];
  for (const [text, part] of pairs) {
    assert.deepEqual([saysAll(text, part), saysAll(text, text), saysAll(part, part)], [false, true, true], text);
  }
  const inWords = 'it has "git push" under "Never", and ours has that under "Always"';
  assert.equal(firstUnsaid(PUSHES, NEVER_PUSHES, "ours"), inWords);
  assert.ok(saysAll("# Codex\r\n\r\n## Git\r\n* other\r\n* push  early.\r\n", "# My rules\n## Git\n\n- Push early"));
});

Deno.test("a union keeps each copy's own section together", () => {
  const [first, second] = ["- a\n\n## Always\n\n- b", "- a\n\n## Never\n\n- c"];
  assert.equal(union(first, second), "- a\n\n## Always\n\n- b\n\n## Never\n\n- c");
  assert.equal(union(PUSHES, NEVER_PUSHES), undefined);
});

Deno.test("copies that word one line differently have no union, and those that each add a line have one", () => {
  const unionWith = (first, second) => union(rules(`- ${first}\n`, ""), rules(`- ${second}\n`, ""));
  assert.equal(unionWith("Push when done", "Do not push when done"), undefined);
  assert.equal(unionWith("git branch -d", "git branch -D"), undefined);
  assert.equal(unionWith("Ask early", "Write short commits"), rules("- Ask early\n- Write short commits\n", "").trim());
  assert.match(unionWith("Tell Claude", "Tell Codex"), /Tell Claude\n- Tell Codex/);
});

test("two agents' files that disagree on a line's place both stay, until the user picks one", async (box) => {
  writeTree(box.home, { ".claude/CLAUDE.md": PUSHES, ".codex/AGENTS.md": NEVER_PUSHES });
  await goGlobal(box);
  const { out } = await run(box, "--yes", "--move");
  assert.match(out, /"git push" under "Always", and ~\/\.codex\/AGENTS\.md has that under "Never"[^]*Imported 0 of 2/);
  assert.equal(read(box.home, ".claude/CLAUDE.md"), PUSHES);

  assert.equal((await json(box, "--pick", "1", "--move")).moved.length, 1);
  assert.ok(read(personal(box), MINE).endsWith(PUSHES));
  const { found, imported, moved } = await json(box, "--yes", "--move");
  assert.match(found[0].caution, /"git push" under "Never", and .*50-claude\.md has that under "Always"/);
  assert.deepEqual([imported, moved], [[], []]);
  assert.ok(read(box.home, ".codex/AGENTS.md").includes(NEVER_PUSHES));
});

test("of two merged copies, one that moves a line replaces nothing unasked", async (box) => {
  writeTree(box.home, { ".claude/CLAUDE.md": PUSHES, ".codex/AGENTS.md": PUSHES });
  await json(box, "--yes");
  writeTree(box.home, { ".codex/AGENTS.md": NEVER_PUSHES });
  const { found, imported } = await json(box, "--yes");
  assert.match(found[0].diff, /^\+- git push$/m);
  assert.deepEqual([imported, read(personal(box), MINE).endsWith(PUSHES)], [[], true]);
});

test("an original stays if the imported copy has its lines in other places", async (box) => {
  writeTree(box.home, {
    ".claude/CLAUDE.md": PUSHES,
    ".claude/skills/ship/SKILL.md": skill("1. Test\n2. Push\n"),
    ".codex/skills/ship/SKILL.md": skill("1. Push\n2. Test\n"),
    ".gemini/skills/ship/SKILL.md": skill("1. Test\n2. Push\n", "Only when the user asks."),
  });
  await box.apply("--global", "--agents", "claude,codex,gemini");
  await json(box, "--yes");
  personal(box, { [MINE]: `---\napplyTo: "**"\n---\n\n${NEVER_PUSHES}` });
  const { left } = await json(box, "--yes", "--move");
  const reasonFor = (path) => left.find(({ origin }) => origin.endsWith(path)).reason;
  assert.match(reasonFor("CLAUDE.md"), /"git push" under "Always", and the copy has that under "Never"/);
  assert.match(reasonFor(".codex/skills/ship"), /"Test" at another point in the order/);
  assert.match(reasonFor(".gemini/skills/ship"), /in its description/);
  assert.ok(exists(box.home, ".claude/CLAUDE.md") && exists(box.home, ".codex/skills/ship/SKILL.md"));
});

test("what a moved file gains does not come to stand under the imported copy's last heading", async (box) => {
  writeTree(box.home, { ".claude/CLAUDE.md": PUSHES });
  await goGlobal(box);
  await json(box, "--yes", "--move");
  for (const [text, added] of [["- Commit often\n", "# More rules\n\n"], ["## Always\n\n- Rebase\n", ""]]) {
    const before = read(personal(box), MINE);
    writeTree(box.home, { ".claude/CLAUDE.md": text });
    assert.equal((await json(box, "--yes", "--move")).moved.length, 1);
    assert.equal(read(personal(box), MINE), `${before}\n${added}${text}`);
  }
});

test("a rule with no heading does not continue another file's section where an agent gets all in one text", async (box) => {
  writeTree(box.home, { ".claude/CLAUDE.md": PUSHES, ".codex/AGENTS.md": "- Commit often\n" });
  await goGlobal(box);
  assert.equal((await json(box, "--yes", "--move")).moved.length, 2);
  const texts = Object.values(snapshot(join(box.home, ".codex"))).join();
  assert.match(texts, /- Force-push\n\n# More rules\n\n- Commit often/);
});
