// The ignore matcher, with `git check-ignore` as the judge. PROPERTY_RUNS multiplies the number of cases.

import * as fc from "npm:fast-check@5.0.1";
import assert from "node:assert/strict";
import { join } from "node:path";
import { decidingRule, ignoreRules } from "../../../lib/git/ignore-rules.ts";
import { gitSetting, ignoresCase } from "../../../lib/git/settings.ts";
import { writeTree } from "../../support/files.ts";
import { test } from "../../support/sandbox.ts";

/** Puts each case's rules into a folder of its own, so that one call of git judges them all. Counts the matches. */
async function assertAgreement(box, cases) {
  const repo = box.repo("repo");
  cases.forEach(([rules], i) => writeTree(repo, { [`${i}/.gitignore`]: rules }));
  const asked = cases.flatMap(([rules, paths], i) => paths.map((path) => ({ rules, path, full: `${i}/${path}` })));
  let matched = 0;
  for (const ignoreCase of [false, true]) {
    const command = ["git", "-c", `core.ignorecase=${ignoreCase}`, "check-ignore", "--no-index", "-nvz", "--stdin"];
    const { out } = await box.exec(command, { cwd: repo, input: asked.map(({ full }) => `${full}\0`).join("") });
    const fields = out.split("\0");
    asked.forEach(({ rules, path }, i) => {
      const ours = decidingRule(ignoreRules(rules, ignoreCase), path)?.text ?? "";
      assert.equal(ours, fields[i * 4 + 2], JSON.stringify({ rules, path, ignoreCase }));
      if (ours) matched++;
    });
  }
  return matched;
}

test("stars, classes, escapes, slashes in brackets, trailing spaces and letter case match as in git", async (box) => {
  const matched = await assertAgreement(box, [
    ["a/**.md", ["a/x.md", "a/b/x.md"]],
    ["[[:digit:]]", ["1", "a"]],
    ["[\\]]", ["]", "\\]", "\\"]],
    ["/a[!x]b\n/c[/]d", ["a/b", "ayb", "c/d"]],
    ["a\\ \nb  \nc\t", ["a ", "a", "b", "b ", "c", "c\t"]],
    ["*.MD\n!readme.md", ["x.md", "README.MD"]],
    ["?", ["é", "e"]],
  ]);
  assert.equal(matched, 19);
});

test("random rules decide random paths as git does", async (box) => {
  const piece = fc.oneof(
    { arbitrary: fc.constantFrom(..."aaabbA//*"), weight: 6 },
    { arbitrary: fc.constantFrom("**", "**/", "/**", "?", "*"), weight: 3 },
    { arbitrary: fc.constantFrom(..."1é.[]-!^\\ #\r", "\\ ", "\\A", "\\/", "[:", ":]"), weight: 2 },
    fc.constantFrom("[a-b]", "[!a]", "[A-B]", "[A]", "[]a]", "[\\]]", "[.-1]", "[a-]", "[b-a]", "[--1]", "[a-\\b]"),
    fc.constantFrom("digit", "upper", "lower", "alpha", "punct", "space", "nope", "").map((name) => `[[:${name}:]]`),
  );
  // Versions of git differ on two stars that follow a rule's plain beginning, as in `a**/b`.
  const isSettled = (rule) => !/^!?[^*?[\\]*[^*?[\\/]\*\*/.test(rule) || /^!\*\*/.test(rule);
  const rule = fc.tuple(fc.constantFrom("", "", "!"), fc.array(piece, { minLength: 1, maxLength: 4 }))
    .map(([not, pieces]) => not + pieces.join("")).filter(isSettled);
  const name = fc.string({ unit: fc.constantFrom(..."aaaabbAB1é]-[ \\"), minLength: 1, maxLength: 2 });
  const path = fc.array(name, { minLength: 1, maxLength: 3 }).map((names) => names.join("/"));
  const one = fc.tuple(
    fc.array(rule, { minLength: 1, maxLength: 3 }).map((rules) => rules.join("\n")),
    fc.array(path, { minLength: 12, maxLength: 12 }),
  );
  const cases = await fc.sample(one, { seed: 20261220, numRuns: 1500 * Number(Deno.env.get("PROPERTY_RUNS") ?? 1) });
  assert.ok(await assertAgreement(box, cases) > cases.length, "many paths match a rule");
});

test("git's settings are read as git reads them, however the file is written", (box) => {
  const dir = box.repo("repo");
  const project = { dir, gitDir: join(dir, ".git") };
  writeTree(dir, { ".git/more": "[test]\nkey = included\n" });
  const configs = [
    "[test]\n\tkey = one\n[other]\n\tkey = two\n",
    "[Test]\r\n\tKey=one\r\n# key = no\r\n\tkey = two\r\n\tkeys = no\r\n",
    '[test]\n\tkey = "a ; b" # why\n',
    "[test] key = inline\n",
    "[include]\n\tpath = more\n",
  ];
  for (const config of configs) {
    writeTree(dir, { ".git/config": config });
    assert.equal(gitSetting(project, "test.key"), box.git(dir, "config", "test.key"), config);
  }
  for (const [line, expected] of [["ignorecase = true", true], ["ignoreCase", true], ["ignorecase = false", false]]) {
    writeTree(dir, { ".git/config": `[core]\n${line}\n` });
    assert.equal(ignoresCase(project), expected, line);
  }
});

test("with core.ignorecase, a rule in another letter case that shows the link is outranked", async (box) => {
  const shop = box.repo("shop", { ".gitignore": ".ai\n!.A*\n" });
  box.git(shop, "config", "core.ignorecase", "true");
  await box.apply();
  assert.deepEqual(box.status(shop), [".gitignore"]);
});
