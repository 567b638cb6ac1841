// The work of a move grows in step with the number of rules.

import assert from "node:assert/strict";
import { join } from "node:path";
import { writeTree } from "../../support/files.ts";
import { succeeded, test } from "../../support/sandbox.ts";

/** Preloaded into the product: counts how often it asks the system about a path. */
const COUNTER = `let count = 0;
for (const name of ["realPathSync", "lstatSync", "statSync", "openSync"]) {
  const real = Deno[name];
  Deno[name] = (...args) => (count++, real(...args));
}
addEventListener("unload", () => console.error(count));`;

async function fileCallsToMove(box, ruleCount) {
  writeTree(box.dir, { "home": null, "counter.js": COUNTER });
  for (let number = 0; number < ruleCount; number++) {
    writeTree(box.home, { [`.claude/rules/r${number}.md`]: `- Rule ${number}\n` });
  }
  await box.apply("--global", "--agents", "claude");
  const args = ["import", "--root", box.root, "--yes", "--move", "--json"];
  const { out, err } = succeeded(await box.exec(box.command(args, ["--preload", join(box.dir, "counter.js")])));
  assert.equal(JSON.parse(out).moved.length, ruleCount);
  return Number(err);
}

test("ten times the rules take at most ten times the file calls", async (box) => {
  const [few, many] = [await fileCallsToMove(box, 10), await fileCallsToMove(box, 100)];
  assert.ok(few > 0 && many <= few * 10, `${few} calls for 10 rules, and ${many} for 100`);
});
