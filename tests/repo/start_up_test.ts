// What the commands that run most often may load. Each module costs them time, whether or not it is called.

import assert from "node:assert/strict";
import { join } from "node:path";
import { read, writeTree } from "../support/files.ts";
import { succeeded, test } from "../support/sandbox.ts";

/** Runs a command, and then asks V8 for the address of every script. */
const PROBE = `
import { Session } from "node:inspector/promises";
const { main } = await import(new URL("library/apply.ts", import.meta.url).href);
Deno.exitCode = await main(Deno.args);
const urls = [];
const session = new Session();
session.connect();
session.on("Debugger.scriptParsed", ({ params }) => urls.push(params.url));
await session.post("Debugger.enable");
Deno.writeTextFileSync(new URL("loaded.json", import.meta.url), JSON.stringify(urls));`;

/** The library's modules and the npm packages that a command loads. */
async function loadedBy(box, args, options) {
  writeTree(box.dir, { "probe.js": PROBE });
  const deno = [Deno.execPath(), "run", "-q", "-A", "--config", join(box.library, "deno.json")];
  succeeded(await box.exec([...deno, join(box.dir, "probe.js"), ...args], options));
  const urls = JSON.parse(read(box.dir, "loaded.json"));
  const modules = urls.map((url) => url.split(`${box.library}/`)[1]).filter(Boolean);
  const packages = urls.map((url) => url.match(/\/npm\/.*?([^/]+)\/\d+\.\d+\.\d+[^/]*\//)?.[1]).filter(Boolean);
  assert.ok(modules.includes("apply.ts"));
  return { modules, packages: [...new Set(packages)].sort() };
}

const matching = (modules, pattern) => modules.filter((path) => pattern.test(path));
const FOR_OTHER_RUNS = /^(lib\/agents\/loading\/|steps\/(export\/|home-only|refresh|undo|update)|tools\/)/;

test("a run with nothing to do loads the code of its scope, and the loading models only for an export", async (box) => {
  const shop = box.repo("shop", { "docs/guide.md": "# Guide\n" });
  async function loadedWhenIdle(...args) {
    await box.apply(...args);
    return await loadedBy(box, ["--root", box.root, ...args]);
  }

  const inProjects = await loadedWhenIdle("--agents", "all");
  assert.deepEqual(matching(inProjects.modules, FOR_OTHER_RUNS), []);
  assert.deepEqual(matching(inProjects.modules, /^steps\/home\/wire/), []);
  assert.deepEqual(inProjects.packages, ["eslint-visitor-keys", "js-yaml", "jsonc-parser", "toml-eslint-parser"]);

  const global = await loadedWhenIdle("--agents", "all", "--global");
  assert.deepEqual(matching(global.modules, FOR_OTHER_RUNS), []);
  assert.deepEqual(global.packages, [...inProjects.packages, "markdown-it"].sort());

  succeeded(await box.run(["export"], { cwd: shop }));
  const exported = await loadedWhenIdle("--agents", "all");
  assert.ok(exported.modules.includes("lib/agents/loading/model.ts"));
});

test("memory loads the set-up's code only to wire a new scratchpad", async (box) => {
  const cwd = box.repo("shop");
  await box.apply("--agents", "claude");
  const first = await loadedBy(box, ["memory", "log"], { cwd, input: "A first note" });
  assert.ok(first.modules.includes("steps/refresh.ts"));

  for (const command of ["log", "status"]) {
    const { modules, packages } = await loadedBy(box, ["memory", command], { cwd, input: "Another note" });
    assert.deepEqual(matching(modules, /^(lib\/agents\/(setup|loading|add-ons)|steps\/(refresh|home))/), []);
    assert.deepEqual(packages, ["js-yaml", "markdown-it"]);
  }
});

test("status finds what only one agent has without the shell parser that an import of hooks needs", async (box) => {
  box.repo("shop");
  await box.apply("--agents", "claude,codex", "--global");
  const { modules, packages } = await loadedBy(box, ["status"]);
  assert.ok(modules.includes("lib/collection/find.ts"));
  assert.ok(!packages.includes("unbash"));
});
