// Our hook in the files that also hold the user's own: Kimi's config.toml, Droid's three, and Cursor's hooks.json.

import assert from "node:assert/strict";
import { join } from "node:path";
import { parseToml } from "../../../lib/formats/toml.ts";
import { exists, read, readJson, snapshot, writeTree } from "../../support/files.ts";
import { personal, succeeded, test } from "../../support/sandbox.ts";

const guard = (box, on = true) => personal(box, { "config.yaml": on ? "guard: { deny: [touch denied] }\n" : "" });
const KIMI = ".kimi-code/config.toml";
const MINE = '[[hooks]]\nevent = "Stop" # mine\ncommand = "say done"\n';

test("Kimi's config keeps every byte of the user's, however its hooks are written", async (box) => {
  await box.apply("--global", "--agents", "kimi");
  const texts = [
    null,
    'default_model = "k2"\n\n[models.k2]\nmodel = "k2"\n',
    `# Mine.\n${MINE}\n[thinking]\nmode = "on"\n`,
    MINE.replaceAll("\n", "\r\n"),
    "hooks = []\n\n[thinking]\n",
    'hooks = [{ event = "Stop", command = "say done" }] # mine\n',
  ];
  for (const text of texts) {
    writeTree(box.home, { [KIMI]: text });
    guard(box);
    await box.apply();
    const before = parseToml(text ?? "");
    const after = parseToml(read(box.home, KIMI));
    const isOurs = ({ command }) => command.includes(" kimi ");
    assert.deepEqual({ ...after, hooks: after.hooks.filter((hook) => !isOurs(hook)) }, { hooks: [], ...before });
    assert.ok(after.hooks.some((hook) => isOurs(hook) && hook.event === "PreToolUse" && hook.timeout === 600));
    await box.apply("--check");
    guard(box, false);
    await box.apply();
    assert.equal(exists(box.home, KIMI) ? read(box.home, KIMI) : null, text);
  }
});

test("a hook that the user appends to Kimi's config is valid there, and stays after the undo", async (box) => {
  guard(box);
  await box.apply("--global", "--agents", "kimi");
  // Kimi may write the fields back in another order.
  const reordered = read(box.home, KIMI).replace(/^(event.*\n)(command.*\n)/gm, "$2$1");
  writeTree(box.home, { [KIMI]: `${reordered}\n${MINE}` });
  await box.apply("--check");
  await box.apply("--undo", "--global");
  assert.equal(read(box.home, KIMI).trim(), MINE.trim());
});

const [HOOKS, OLDER, SETTINGS] = ["hooks.json", "hooks/hooks.json", "settings.json"].map((name) => `.factory/${name}`);
const mine = (event) => JSON.stringify({ [event]: [{ hooks: [{ type: "command", command: "mine" }] }] }, null, 2);
const inSettings = (event) => `{ "model": "m", "hooks": ${mine(event)} }\n`;
const filesWithGuard = (box) =>
  [HOOKS, OLDER, SETTINGS].filter((name) =>
    exists(box.home, name) && read(box.home, name).includes("droid PreToolUse")
  );

test("Droid's hook goes into the file that counts for its event, so that none of the user's is hidden", async (box) => {
  guard(box);
  const layouts = [
    [{ [SETTINGS]: '{ "model": "m" }' }, HOOKS],
    [{ [SETTINGS]: inSettings("Stop") }, SETTINGS],
    [{ [OLDER]: mine("Stop") }, OLDER],
    [{ [HOOKS]: "{}", [OLDER]: mine("PreToolUse") }, HOOKS],
    [{ [HOOKS]: mine("Stop"), [SETTINGS]: inSettings("PreToolUse") }, SETTINGS],
    [{ [HOOKS]: '{ "PreToolUse": [] }', [SETTINGS]: inSettings("PreToolUse") }, HOOKS],
  ];
  for (const [files, expected] of layouts) {
    writeTree(box.home, { ".factory": null });
    writeTree(box.home, files);
    const before = snapshot(box.home);
    await box.apply("--global", "--agents", "droid");
    assert.deepEqual(filesWithGuard(box), [expected], JSON.stringify(files));
    if (expected !== HOOKS) assert.equal(exists(box.home, HOOKS), HOOKS in files);
    await box.apply("--check");
    await box.apply("--undo", "--global");
    assert.deepEqual(snapshot(box.home), before);
  }
});

test("Droid's hook moves when the user gives the event a hook in another file", async (box) => {
  guard(box);
  await box.apply("--global", "--agents", "droid");
  writeTree(box.home, { [SETTINGS]: inSettings("PreToolUse") });
  await box.apply();
  assert.deepEqual([filesWithGuard(box), exists(box.home, HOOKS)], [[SETTINGS], false]);
  assert.equal(readJson(box.home, SETTINGS).hooks.PreToolUse[0].hooks[0].command, "mine");
});

test("Cursor's hook stands beside the user's, and takes the event as Cursor hands it over", async (box) => {
  const own = '{\n  "version": 1,\n  "hooks": { "preToolUse": [{ "command": "./mine.sh" }] }\n}\n';
  writeTree(box.home, { ".cursor/hooks.json": own });
  const start = { SessionStart: [{ hooks: [{ type: "command", command: "pwd" }] }] };
  personal(box, { "hooks.json": JSON.stringify({ hooks: start }) });
  guard(box);
  const shop = box.repo("shop");
  await box.apply("--global", "--yes", "--agents", "cursor");
  const { preToolUse: [users, ours], sessionStart } = readJson(box.home, ".cursor/hooks.json").hooks;
  assert.deepEqual(users, { command: "./mine.sh" });

  async function send({ command }, event) {
    const script = `${command} <<'CURSOR_HOOK_EOF'\n${JSON.stringify(event)}\nCURSOR_HOOK_EOF`;
    const options = { cwd: join(box.home, ".cursor"), env: { CURSOR_PROJECT_DIR: shop } };
    return JSON.parse(succeeded(await box.exec(["/bin/sh", "-c", script], options)).out);
  }
  const call = { tool_name: "Shell", tool_input: { command: "touch denied", cwd: "" }, cwd: "" };
  assert.equal((await send(ours, call)).permission, "deny");
  assert.deepEqual(await send(sessionStart[0], {}), { additional_context: shop });
  await box.apply("--undo", "--global");
  assert.equal(read(box.home, ".cursor/hooks.json"), own);
  assert.match((await send(ours, call)).additional_context, /the guard is off/);
});
