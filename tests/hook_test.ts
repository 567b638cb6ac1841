import assert from "node:assert/strict";
import { read, readJson, writeTree } from "./support/files.ts";
import { failed, succeeded, test } from "./support/sandbox.ts";

const event = (tool_name, tool_input) => JSON.stringify({ hook_event_name: "PreToolUse", tool_name, tool_input });
const hook = (box, input, env) => box.run(["hook", "no-emoji"], { input, env });
const writing = (content, file_path = "new.md") => event("Write", { file_path, content });

test("a call that adds an emoji of any kind is blocked, with the reason", async (box) => {
  const emoji = ["🚀", "✅", "❤️", "🇫🇮", "1️⃣", "👩🏽‍💻", "🌡"];
  const { err } = failed(await hook(box, writing(emoji.join(" and "))), 2, /adds emoji/);
  assert.ok(err.includes(`(${emoji.join(" ")})`), err);
  const calls = [
    event("Edit", { old_string: "a 🚀", new_string: "a 🚀🚀" }),
    event("MultiEdit", { edits: [{ old_string: "a", new_string: "b" }, { old_string: "c", new_string: "🚀" }] }),
    event("NotebookEdit", { notebook_path: "n.ipynb", new_source: "🚀" }),
  ];
  for (const call of calls) failed(await hook(box, call), 2, /🚀/);
  succeeded(await hook(box, writing("🚀"), { ALLOW_EMOJIS: "1" }));
});

test("text symbols, emoji that were there, and other tools pass", async (box) => {
  writeTree(box.dir, { "old.md": "a 🚀\n", "n.ipynb": '{"cells":[{"id":"c1","source":["\\ud83d\\ude80"]}]}' });
  const calls = [
    writing("© ™ ® ✓ ✔ → ↔ ⚠ # 1 * 日本語 é"),
    writing("b 🚀\n", "old.md"),
    event("Edit", { old_string: "a 🚀", new_string: "🚀 b" }),
    event("NotebookEdit", { notebook_path: "n.ipynb", cell_id: "c1", new_source: "x 🚀" }),
    event("Bash", { command: "echo 🚀" }),
  ];
  for (const call of calls) assert.deepEqual(await hook(box, call), { code: 0, signal: null, out: "", err: "" });
});

test("a prompt gets a one-line reminder, and bad input or config blocks nothing", async (box) => {
  writeTree(box.library, { "config.yaml": "max_depth: [" });
  const prompt = JSON.stringify({ hook_event_name: "UserPromptSubmit", prompt: "add 🚀" });
  assert.match(succeeded(await hook(box, prompt)).out, /^Write no emoji.*\n$/);
  failed(await hook(box, "not json"), 1, /not the JSON object/);
});

test("config turns the hook on and off, and the wired command runs from an oddly named library", async (box) => {
  Deno.renameSync(box.library, box.library += " it's $HOME");
  box.install("deno");
  const shop = box.repo("shop");
  await box.apply("--agents", "claude");
  const off = read(shop, ".claude/settings.local.json");
  assert.doesNotMatch(off, /hooks/);
  writeTree(box.library, { "config.yaml": "hooks: [no-emoji]" });
  await box.apply();
  const { command } = readJson(shop, ".claude/settings.local.json").hooks.PreToolUse[0].hooks[0];
  failed(await box.exec(["/bin/sh", "-c", command], { cwd: shop, input: writing("🚀") }), 2, /adds emoji/);
  writeTree(box.library, { "config.yaml": null });
  await box.apply();
  assert.equal(read(shop, ".claude/settings.local.json"), off);
});
