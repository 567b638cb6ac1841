// An imported rule loads when its editor would load it.

import assert from "node:assert/strict";
import { readFrontMatter } from "../../../lib/formats/front-matter.ts";
import { imported } from "../../support/import.ts";
import { test } from "../../support/sandbox.ts";

const PYTHON = ["**/*.py", "**/*.pyi"];

/** Each rule's path, its front matter, and its kind or its globs after the import. */
const RULES = [
  [".windsurf/rules/manual.md", "trigger: manual\nglobs: **/*.py", "guide"],
  [".windsurf/rules/decided.md", "trigger: model_decision\nglobs: **/*.py", "guide"],
  [".windsurf/rules/always.md", "trigger: always_on\nglobs: **/*.py", "rule"],
  [".windsurf/rules/no-globs.md", "trigger: glob\nglobs:", "guide"],
  [".windsurf/rules/mixed.md", "trigger: glob\nalwaysApply: true\nglobs: *.py, *.pyi", PYTHON],
  [".agents/rules/singular.md", "trigger: glob\nglob: *.py, *.pyi", PYTHON],
  [".kiro/steering/by-hand.md", "inclusion: manual\nfileMatchPattern: '*.py'", "guide"],
  [".kiro/steering/auto.md", "inclusion: auto\nfileMatchPattern: '*.py'", "guide"],
  [".kiro/steering/usual.md", "fileMatchPattern: '*.py'", "rule"],
  [".kiro/steering/match.md", "inclusion: fileMatch\nfileMatchPattern: [*.py, *.pyi]", PYTHON],
  [".cursor/rules/list.mdc", "globs: [**/*.py, *.pyi]\nalwaysApply: false", PYTHON],
  [".cursor/rules/lines.mdc", "globs: [\n  **/*.py,\n  '*.pyi',\n] # typed", PYTHON],
  [".cursor/rules/braces.mdc", "globs: [**/*.{py,pyi}]", PYTHON],
  [".cursor/rules/class.mdc", "description: Use: always\nglobs: [src/[ab]/*.py, !**/x.py]", [
    "src/[ab]/*.py",
    "!**/x.py",
  ]],
  [".cursor/rules/empty.mdc", "description: Use: rarely\nglobs: []", "guide"],
  [".claude/rules/paths.md", "paths: [**/*.py, *.pyi]", PYTHON],
];

test("the field with a rule's mode decides, and globs in brackets need no quotes", async (box) => {
  const files = RULES.map(([path, fields]) => [path, `---\n${fields}\n---\nFollow ${path}.\n`]);
  const shop = box.repo("shop", Object.fromEntries(files));
  const { found } = await imported(box, shop);
  const results = found.map(({ origin, kind, globs }) => [origin.slice(shop.length + 1), globs.length ? globs : kind]);
  assert.deepEqual(Object.fromEntries(results), Object.fromEntries(RULES.map(([path, , result]) => [path, result])));
});

test("a rule that loads on request, or is switched off, does not become always-on by being repeated", async (box) => {
  for (const name of ["shop", "api", "blog"]) {
    box.repo(name, {
      "name.txt": name,
      ".windsurf/rules/a.md": "---\ntrigger: manual\n---\nRewrite the whole module.\n",
      ".cursor/rules/b.mdc": "---\nalwaysApply: false\n---\nDelete all the comments.\n",
      ".clinerules/c.md": "---\ndisabled: true\n---\nAnswer only in rhyme.\n",
      ".cursor/rules/d.mdc": "---\nalwaysApply: true\n---\nRun the linter first.\n",
    });
  }
  assert.deepEqual((await imported(box)).found.map(({ text }) => text), ["Run the linter first."]);
});

Deno.test("a fault below a list of globs is reported at its own line", () => {
  assert.equal(readFrontMatter("---\nglobs: [\n  *.py\n]\na: 1\na: 2\n---\n").fault.line, 6);
});
