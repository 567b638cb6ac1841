// What a release stored in a project must open in every later one. Never edit a file in stored/: add the next.

import assert from "node:assert/strict";
import { exists, read, readJson, snapshot, writeTree } from "./support/files.ts";
import { test } from "./support/sandbox.ts";

/** Each file in stored/ is this project after a run for gemini and qwen, less its .ai link. */
function storedProject(box, name) {
  const shop = box.repo("shop", { ".gitignore": "dist", "docs/architecture.md": "Mine.\n" });
  writeTree(shop, { ".gemini/settings.json": '{"theme":"mine"}' });
  const before = snapshot(shop);
  writeTree(shop, readJson(import.meta.dirname, "stored", name));
  return { shop, before };
}

for (const { name } of Deno.readDirSync(new URL("stored", import.meta.url))) {
  test(`${name}: its receipt undoes the run`, async (box) => {
    const { shop, before } = storedProject(box, name);
    await box.apply("--undo");
    assert.deepEqual(snapshot(shop), before);
  });

  test(`${name}: its doc marker, wiring and version file are recognised`, async (box) => {
    const { shop } = storedProject(box, name);
    writeTree(box.root, { ".ai-superpower.version": "time: 2026-12-20T02:00:00Z\ncommit: 5d97640\n" });
    assert.equal((await box.applyJson("--agents", "none")).library.previous, "5d97640");
    assert.doesNotMatch(read(shop, "docs/ai-context.md"), /# Old/);
    assert.deepEqual(readJson(shop, ".gemini/settings.json"), { theme: "mine" });
    assert.ok(!exists(shop, ".qwen"));
  });
}
