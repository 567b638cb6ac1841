// Which docs folders are published sites, and what those get.

import assert from "node:assert/strict";
import { join } from "node:path";
import { exists, FIFO, read, SAVED_AS, snapshot, writeTree } from "../../support/files.ts";
import { test } from "../../support/sandbox.ts";

const PAGES = { "docs/intro.md": "", "docs/guide/install.md": "" };
const LINKS = "# Summary\n\n- [Intro](intro.md)\n  - [Install](guide/install.md)\n";
const BY_NAME = `_sidebar.md _Sidebar.md toc.yml TOC.yml _toc.yml docs.json mint.json nav.adoc .pages .nav.yml _meta.js
  sidebars.ts sidebar.json modules/ROOT/nav.adoc source/_toctree.yml en/_meta.json guide/_category_.json`;

const SITES = [
  ...BY_NAME.split(/\s+/).map((name) => [name, ""]),
  ...Object.values(SAVED_AS).map((save) => ["SUMMARY.md", save(LINKS)]),
  ["../docmd.config.js", "export default { srcDir: 'docs', navigation: [] };"],
  ["src/SUMMARY.md", LINKS],
  ["navigation.md", LINKS],
  ["manifest.json", '{"routes": [{"path": "./intro.md"}, {"path": "./guide/install.md"}]}'],
  ["config.json", '{"sections": [{"to": "intro"}, {"to": "guide/install"}]}'],
  ["_data/navigation.yml", "- url: /docs/intro/\n- url: /guide/install.html\n"],
];

const NOTES = [
  ["SUMMARY.md", "# Summary\n\nWe moved to queues.\nIt took a week.\n\n- [Intro](intro.md)\n"],
  ["navigation.md", "# Navigation\n\nThe app has three tabs.\n"],
  ["README.md", LINKS],
  ["index.md", LINKS],
  ["manifest.json", '{"name": "shop", "icons": [{"path": "intro.png"}]}'],
  ["config.json", '{"intro": true, "port": 80}'],
  ["menu.json", '{"items": ["soup", "../../bread"]}'],
  ["index.json", `{"path": "${"a/".repeat(2 ** 22)}"}`],
  ["meta.json", `{"path": "${"a/".repeat(2 ** 16)}"}`],
  ["budget.pages", ""],
  ["guide/toc.yml", ""],
];

test("a docs folder with a navigation file gets no templates, and a folder of notes does", async (box) => {
  const repos = (kind, cases) =>
    cases.map(([name, text], i) => [name, box.repo(`${kind}${i}`, { ...PAGES, [`docs/${name}`]: text })]);
  const [sites, notes] = [repos("site", SITES), repos("notes", NOTES)];
  writeTree(notes[0][1], { "docs/toc.md": FIFO });
  const { out } = await box.apply();
  for (const [name, site] of sites) assert.ok(!exists(site, "docs/ai-context.md"), name);
  for (const [name, folder] of notes) assert.ok(exists(folder, "docs/ai-context.md"), name);
  assert.match(out, /docs\/ belongs to a site \(it has toc\.yml\)/);
});

const DOCS = { "docs/a.md": "" };

const SITE_BUILDERS = {
  mkdocs: { "mkdocs.yml": "site_name: x\n" },
  named: { "mkdocs.yml": "docs_dir: ./docs/pages/\n" },
  sphinx: { "docs/conf.py": "" },
  source: { "docs/source/conf.py": "" },
  docusaurus: { "website/docusaurus.config.js": "path: '../docs'" },
  vitepress: { "docs/.vitepress/config.ts": "" },
  pages: { "docs/_config.yml": "" },
  built: { "docs/index.html": "" },
  ignored: { ".gitignore": "/docs/\n" },
};

test("a docs folder that belongs to a site gets nothing, and ai-context/ is offered in its place", async (box) => {
  const sites = Object.entries(SITE_BUILDERS).map(([name, files]) => box.repo(name, { ...DOCS, ...files }));
  const plain = box.repo("plain", { ...DOCS, "mkdocs.yml": "docs_dir: site\n", ".gitignore": "docs/_build\n" });
  assert.equal((await box.apply()).out.match(/docs\/ belongs to .*Create ai-context\//g).length, sites.length);
  await box.apply("--yes");
  for (const site of sites) {
    assert.deepEqual(
      [exists(site, "docs/ai-context.md"), exists(site, "ai-context/ai-context.md")],
      [false, true],
      site,
    );
  }
  assert.ok(exists(plain, "docs/ai-context.md"));
  await box.apply("--check");
});

test("when a site takes the folder, our unfilled copies go, and a filled or tracked doc stays and wins", async (box) => {
  const [unfilled, filled, tracked] = ["unfilled", "filled", "tracked"].map((name) => box.repo(name, DOCS));
  const elsewhere = box.repo("elsewhere", { ...DOCS, "ai-context/ai-context.md": "Facts.\n" });
  await box.apply();
  writeTree(filled, { "docs/ai-context.md": "Facts.\n" });
  box.commit(tracked);
  for (const project of [unfilled, filled, tracked]) writeTree(project, { "mkdocs.yml": "" });
  await box.apply("--yes", "--agents", "codex");
  const docs = (project) => Object.keys(snapshot(join(project, "docs"))).sort();
  assert.deepEqual([unfilled, filled, tracked, elsewhere].map(docs), [
    ["a.md"],
    ["a.md", "ai-context.md"],
    ["a.md", "ai-context.md", "architecture.md"],
    ["a.md"],
  ]);
  for (const project of [filled, elsewhere]) assert.equal(read(project, ".ai-context.md"), "Facts.\n");
});
