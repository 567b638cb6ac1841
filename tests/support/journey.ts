// The round trip that every way of starting must pass.

import assert from "node:assert/strict";
import { join } from "node:path";
import { exists, read, snapshot } from "./files.ts";
import { succeeded } from "./sandbox.ts";

/** `start(...args)` runs the product on `box.mixedRepos()`: set up, change nothing, and undo. */
export async function setUpRepeatAndUndo(box, start) {
  const skip = /^(ai-superpower|\.ai-superpower\.version)$/;
  box.mixedRepos();
  const before = snapshot(box.root, { skip });

  const { out } = succeeded(await start("--agents", "all"));
  assert.match(out, /6 found, 5 linked, 5 templated/);
  for (const project of ["shop", "shop-next", "shop/plugins/pay", "clients/acme/api", "bare"]) {
    const folder = join(box.root, project);
    assert.equal(Deno.readLinkSync(join(folder, ".ai")), join(box.root, "ai-superpower/.ai"));
    assert.match(read(folder, ".claude/rules/ai-superpower-always.md"), /ai-root-instructions\.md READ/);
    assert.deepEqual(box.status(folder).filter((path) => !/^(\.gitignore|docs\/|plugins\/)/.test(path)), []);
  }
  assert.deepEqual(box.status(join(box.root, "own")), ["docs/ai-context.md", "docs/architecture.md"]);
  assert.deepEqual(box.status(join(box.root, "shop/third-party")), []);
  assert.deepEqual(box.status(join(box.root, "ai-superpower")), []);
  assert.ok(!exists(box.root, "bare/docs"));

  const after = snapshot(box.root, { skip, times: true });
  succeeded(await start("--agents", "all"));
  assert.deepEqual(snapshot(box.root, { skip, times: true }), after);

  succeeded(await start("--undo"));
  assert.deepEqual(snapshot(box.root, { skip }), before);
  assert.deepEqual(snapshot(box.home), {});
}
