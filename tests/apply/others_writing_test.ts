// Someone else saves a file between the plan and the write.

import assert from "node:assert/strict";
import { join } from "node:path";
import { ABSENT, settle, textFile } from "../../apply.ts";
import { exists, link, read, readJson, writeTree } from "../support/files.ts";
import { succeeded, test } from "../support/sandbox.ts";

const projectAt = (dir) => ({ path: ".", dir, gitDir: dir, commonDir: dir });

/** Settles `fill`, and has `files` saved right after the plan that is to be carried out. */
function overtaken(box, files, fill) {
  let plans = 0;
  return settle(projectAt(box.root), (plan) => {
    fill(plan);
    if (++plans === 2) writeTree(box.root, files);
  }, true);
}

test("a save between the plan and the write is kept, whatever was to become of the path", (box) => {
  const append = (plan) => plan.put("a", textFile(`${plan.look("a").text ?? ""}ours\n`), "wrote a");
  assert.deepEqual(overtaken(box, { a: "new\n" }, append).changes.map(({ message }) => message), ["wrote a"]);
  assert.equal(read(box.root, "a"), "new\nours\n");
  overtaken(box, { a: "edited\n" }, append);
  assert.equal(read(box.root, "a"), "edited\nours\n");

  overtaken(box, { a: "keep\n" }, (plan) => plan.look("a").text.includes("ours") && plan.put("a", ABSENT));
  assert.equal(read(box.root, "a"), "keep\n");
  overtaken(box, { b: "mine\n" }, (plan) => plan.has("b") || plan.put("b", { kind: "link", target: "a" }));
  assert.equal(read(box.root, "b"), "mine\n");
  writeTree(box.root, { "c/old": link("a") });
  const outcome = overtaken(box, { "c/new": "mine\n" }, (plan) => {
    plan.put("c/old", ABSENT);
    if (plan.leavesEmpty("c")) plan.put("c", ABSENT);
  });
  assert.deepEqual([outcome.error, exists(box.root, "c/old"), read(box.root, "c/new")], [undefined, false, "mine\n"]);
});

test("a file that never holds still is named, and keeps its last save", (box) => {
  let saves = 0;
  const { error } = settle(projectAt(box.root), (plan) => {
    plan.put("a", textFile("ours"));
    writeTree(box.root, { a: `save ${++saves}` });
  }, true);
  assert.match(error, /\/a: another program keeps changing it/);
  assert.equal(read(box.root, "a"), `save ${saves}`);
});

/** Preloaded: adds a deny rule, as an agent would, during each of our first three writes to the settings. */
const AGENT = `const real = Deno.writeFileSync;
let count = 0;
Deno.writeFileSync = (path, ...rest) => {
  real(path, ...rest);
  if (!path.endsWith("/.claude/.ai-superpower.tmp") || ++count > 3) return;
  const file = path.replace(".ai-superpower.tmp", "settings.json");
  const settings = JSON.parse(Deno.readTextFileSync(file));
  settings.permissions.deny.push(\`Bash(\${Deno.env.get("RULE")}\${count})\`);
  Deno.writeTextFileSync(file, JSON.stringify(settings));
};`;

test("rules that an agent adds during --global and during its undo are all kept", async (box) => {
  writeTree(box.home, { ".claude/settings.json": '{"permissions":{"deny":[]}}' });
  writeTree(box.dir, { "agent.js": AGENT });
  const run = async (RULE, ...args) => {
    const command = box.command(["--root", box.root, "--global", ...args], ["--preload", join(box.dir, "agent.js")]);
    succeeded(await box.exec(command, { env: { RULE } }));
    return readJson(box.home, ".claude/settings.json");
  };
  const rules = (name) => [1, 2, 3].map((count) => `Bash(${name}${count})`);
  const { permissions } = await run("a", "--agents", "claude");
  assert.deepEqual(permissions.deny, rules("a"));
  assert.ok(permissions.allow.length > 0);
  await box.apply("--check", "--agents", "claude");
  assert.deepEqual(await run("b", "--undo"), { permissions: { deny: [...rules("a"), ...rules("b")] } });
});
