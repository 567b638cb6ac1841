// `import` offers nothing that an export has written into a project.

import assert from "node:assert/strict";
import { join } from "node:path";
import { read, readJson, SAVED_AS, writeTree } from "../../support/files.ts";
import { imported, skill } from "../../support/import.ts";
import { succeeded, test } from "../../support/sandbox.ts";

const TEAMS_RULE = "Run the linter before each commit.";
const textsOf = ({ found }) => found.map(({ text }) => text);

async function exportedRepo(box, name, files, ...args) {
  const project = box.repo(name, { "name.txt": name, ...files });
  succeeded(await box.run(["export", ...args], { cwd: project }));
  box.commit(project);
  return project;
}

test("of projects with an export, only the rules that the teams repeat are offered", async (box) => {
  await exportedRepo(box, "shop", { "AGENTS.md": `- ${TEAMS_RULE}\n` });
  await exportedRepo(box, "api", { "CLAUDE.md": `- ${TEAMS_RULE}\n`, "GEMINI.md": "Other.\n" }, "--real-files");
  await exportedRepo(box, "blog", { "AGENTS.md": `- ${TEAMS_RULE}\n`, "CLAUDE.md": "Other.\n" });
  assert.deepEqual(textsOf(await imported(box)), [TEAMS_RULE]);
});

test("no file of an export is offered, whether it is named, or its project, or its repo's URL", async (box) => {
  writeTree(box.library, { ".ai/workflows/tidy/SKILL.md": skill("tidy"), ".ai/workflows/tidy/list.txt": "One.\n" });
  const files = { "AGENTS.md": `${TEAMS_RULE}\n`, ".agents/skills/own/SKILL.md": skill("own") };
  const shop = await exportedRepo(box, "shop", files, "--real-files");
  const teams = ["Do own.", TEAMS_RULE];
  assert.deepEqual(textsOf(await imported(box, shop)).sort(), teams);
  assert.deepEqual(textsOf(await imported(box, `file://${shop}`)).sort(), teams);

  const exported = Object.keys(readJson(shop, ".agents/ai-superpower/export.json").paths);
  assert.ok(exported.includes(".claude/skills/tidy/list.txt"));
  assert.deepEqual(textsOf(await imported(box, ...exported.map((path) => join(shop, path)))), [TEAMS_RULE]);

  const markdown = exported.filter((path) => path.endsWith(".md")).map((path) => [path, read(shop, path)]);
  for (const [how, save] of Object.entries(SAVED_AS)) {
    writeTree(shop, Object.fromEntries(markdown.map(([path, text]) => [path, save(text)])));
    assert.deepEqual(textsOf(await imported(box, shop)).sort(), teams, how);
  }
});
