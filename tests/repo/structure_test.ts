// The shape of the source: which way imports run, and what apply.ts promises.

import assert from "node:assert/strict";
import { readdirSync } from "node:fs";
import { join, relative } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import * as script from "../../apply.ts";
import { read, writeTree } from "../support/files.ts";
import { publishReleased, RELEASES } from "../support/released.ts";
import { CHECKOUT, succeeded, test } from "../support/sandbox.ts";

/** A module may import from its own folder, and from those after it. */
const ORDER = [
  ...[
    "tools/",
    "steps/",
    "lib/collection/",
    "lib/agents/",
    "lib/wiring/",
    "lib/library/",
    "lib/guard/",
    "lib/git/",
    "lib/formats/",
    "lib/system/",
  ],
  "apply.ts",
];

/** Each module under `root` with the local modules that it imports, types included, as Deno sees them. */
async function importGraph(box, root) {
  const modules = ["lib", "steps", "tools"].flatMap((folder) =>
    readdirSync(join(root, folder), { recursive: true }).filter((name) => name.endsWith(".ts"))
      .map((name) => pathToFileURL(join(root, folder, name)))
  );
  writeTree(box.dir, { "all.ts": modules.map((url) => `import "${url}";\n`).join("") });
  const { out } = succeeded(await box.exec([Deno.execPath(), "info", "--json", "--no-config", "all.ts"]));
  const isLocal = (url) => url?.startsWith(`${pathToFileURL(root)}/`);
  const nameOf = (url) => relative(root, fileURLToPath(url));
  return new Map(
    JSON.parse(out).modules.filter(({ specifier }) => isLocal(specifier)).map(({ specifier, dependencies = [] }) => [
      nameOf(specifier),
      dependencies.map(({ code, type }) => (code ?? type).specifier).filter(isLocal).map(nameOf),
    ]),
  );
}

function wrongWayImports(graph) {
  const rank = (module) => ORDER.findIndex((start) => module.startsWith(start));
  const toolOf = (module) => module.match(/^tools\/(?!shared\/)(\w[\w-]*)/)?.[1];
  return [...graph].flatMap(([module, imports]) =>
    imports.filter((other) => {
      const isAnotherTools = toolOf(other) !== undefined && toolOf(other) !== toolOf(module);
      return rank(module) < 0 || rank(other) < rank(module) || isAnotherTools;
    }).map((other) => `${module} → ${other}`)
  );
}

function circles(graph) {
  const found = [];
  const done = new Set();
  function visit(module, trail) {
    if (trail.includes(module)) found.push([...trail.slice(trail.indexOf(module)), module].join(" → "));
    if (trail.includes(module) || done.has(module)) return;
    for (const other of graph.get(module)) visit(other, [...trail, module]);
    done.add(module);
  }
  for (const module of [...graph.keys()].sort()) visit(module, []);
  return found;
}

test("imports run one way, and never in a circle", async (box) => {
  const graph = await importGraph(box, box.library);
  assert.deepEqual(graph.get("apply.ts"), []);
  assert.deepEqual(wrongWayImports(graph), []);
  assert.deepEqual(circles(graph), []);
});

test("that check notices an import of a type alone", async (box) => {
  writeTree(box.root, {
    "tools/a.ts": 'import "./b/part.ts";',
    "tools/b/part.ts": "",
    "steps/x.ts": 'import type { Y } from "../lib/git/y.ts"; export type X = Y[];',
    "lib/git/y.ts": 'export type Y = { x: import("../../steps/x.ts").X };',
  });
  const graph = await importGraph(box, box.root);
  assert.deepEqual(wrongWayImports(graph).sort(), ["lib/git/y.ts → steps/x.ts", "tools/a.ts → tools/b/part.ts"]);
  assert.deepEqual(circles(graph), ["lib/git/y.ts → steps/x.ts → lib/git/y.ts"]);
});

Deno.test("apply.ts imports nothing at its start, and names no other source file", () => {
  const text = read(CHECKOUT, "apply.ts");
  assert.doesNotMatch(text, /^import /m);
  assert.deepEqual([...new Set(text.match(/[\w-]+\.ts\b/g))], ["apply.ts"]);
});

test("apply.ts has the exports of the last release, and no more", async (box) => {
  publishReleased(box, RELEASES.format3);
  const exportsOf = (folder) => read(folder, "apply.ts").match(/(?<=^export (async )?\w+ )\w+/gm);
  const today = exportsOf(CHECKOUT);
  assert.deepEqual(today.sort(), exportsOf(box.library).sort());
  const released = await import(pathToFileURL(join(box.library, "apply.ts")).href);
  for (const [name, value] of Object.entries(released)) assert.equal(typeof script[name], typeof value, name);
});

Deno.test("noted still tells the witness, and returns its subject", () => {
  const heard = [];
  script.witness.note = (...args) => heard.push(args);
  assert.equal(script.noted("entry", "/a"), "/a");
  delete script.witness.note;
  assert.deepEqual(heard, [["entry", "/a"]]);
});
