// The manual holds together: each link leads to a file and a heading, and the README lists each page.

import assert from "node:assert/strict";
import { readdirSync } from "node:fs";
import { dirname, join } from "node:path";
import { readProse } from "../../lib/formats/prose.ts";
import { outline } from "../../lib/formats/markdown.ts";
import { exists, read } from "../support/files.ts";
import { CHECKOUT } from "../support/sandbox.ts";

const inDocs = readdirSync(join(CHECKOUT, "docs"), { recursive: true }).filter((name) => name.endsWith(".md"));
const PAGES = ["README.md", ...inDocs.map((name) => join("docs", name))];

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
