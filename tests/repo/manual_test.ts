// The manual holds together: each link leads to a file and a heading, the README lists each page, and the tables that
// are made from data are fresh.

import assert from "node:assert/strict";
import { dirname, join } from "node:path";
import { readProse } from "../../lib/formats/prose.ts";
import { outline } from "../../lib/formats/markdown.ts";
import { pages, REGION, TABLES, withFreshTables } from "../../scripts/docs.ts";
import { exists, read } from "../support/files.ts";
import { CHECKOUT } from "../support/sandbox.ts";

const PAGES = pages();

/** As GitHub makes them. */
function anchorsOf(page) {
  const headings = outline(read(CHECKOUT, page)).blocks.filter(({ kind }) => kind === "heading");
  return headings.map(({ title }) => title.toLowerCase().replace(/[^\p{L}\p{N} _-]/gu, "").replaceAll(" ", "-"));
}

function linksOf(page) {
  const targets = readProse(read(CHECKOUT, page)).links.map(({ text }) => text).filter((text) => !/^\w+:/.test(text));
  return targets.map((target) => {
    const [path, anchor] = target.split("#");
    return { target, path: path ? join(dirname(page), path) : page, anchor };
  });
}

Deno.test("each link in the manual leads to a file, and to a heading in it", () => {
  const dead = PAGES.flatMap((page) =>
    linksOf(page).filter(({ path, anchor }) => !exists(CHECKOUT, path) || (anchor && !anchorsOf(path).includes(anchor)))
      .map(({ target }) => `${page}: ${target}`)
  );
  assert.deepEqual(dead, []);
});

Deno.test("the README links to each page", () => {
  const linked = linksOf("README.md").map(({ path }) => path);
  assert.deepEqual(PAGES.filter((page) => !linked.includes(page)), ["README.md", "docs/ai-context.md"]);
});

Deno.test("each table that is made from data is fresh", () => {
  const stale = PAGES.filter((page) => withFreshTables(read(CHECKOUT, page)) !== read(CHECKOUT, page));
  assert.deepEqual(stale, [], `Run \`deno task docs\` to update ${stale.join(", ")}.`);
});

Deno.test("each table that is made from data stands once in the manual", () => {
  const names = PAGES.flatMap((page) => [...read(CHECKOUT, page).matchAll(REGION)].map(([, , name]) => name));
  assert.deepEqual(names.sort(), Object.keys(TABLES).sort());
});
