// Switching the guard and the user's hooks on and off: approval, pulls, `status`, `doctor` and the undo.

import assert from "node:assert/strict";
import { join } from "node:path";
import { exists, link, read, readJson, SAVED_AS, snapshot, writeTree } from "../../support/files.ts";
import { failed, personal, quote, succeeded, test } from "../../support/sandbox.ts";

const ACTIVE = ".local/state/ai-superpower/hooks/active.json";
const CLAUDES_HOOKS = ".claude/skills/ai-superpower-hooks/hooks/hooks.json";

const afterEdit = (...commands) =>
  JSON.stringify(
    {
      hooks: {
        PostToolUse: [{ matcher: "Edit|Write", hooks: commands.map((command) => ({ type: "command", command })) }],
      },
    },
    null,
    2,
  );
const activeCommands = (box) => readJson(box.home, ACTIVE).hooks.map(({ command }) => command);
const statusOf = async (box) => JSON.parse(succeeded(await box.run(["status", "--root", box.root, "--json"])).out);

/** What Claude would be told of a shell command, by the command line that is wired for it. */
async function answerTo(box, command) {
  const [{ hooks: [hook] }] = readJson(box.home, CLAUDES_HOOKS).hooks.PreToolUse;
  const input = JSON.stringify({
    hook_event_name: "PreToolUse",
    cwd: box.root,
    tool_name: "Bash",
    tool_input: { command },
  });
  return succeeded(await box.exec(["/bin/sh", "-c", hook.command], { input })).out;
}

test("nothing is wired until it is configured, and switching it off or undoing leaves nothing", async (box) => {
  const empty = snapshot(box.home);
  await box.apply("--global", "--agents", "all");
  const without = snapshot(box.home, { skip: /receipt\.json|\.config$/ });
  assert.doesNotMatch(Object.keys(without).join("\n"), /hook|plugins/);

  writeTree(box.library, { "config.yaml": "hooks: [hard-limits]\nguard: { deny: [terraform destroy] }\n" });
  const { out } = await box.apply("--agents", "all");
  assert.match(out, /switched the guard on/);
  assert.match(out, /neither the guard nor a hook runs in windsurf, amp, antigravity, kiro/);
  assert.doesNotMatch(out, /does not start/);
  assert.match(await answerTo(box, "terraform destroy"), /"deny"/);
  await box.apply("--check", "--agents", "all");

  writeTree(box.library, { "config.yaml": "" });
  assert.match((await box.apply("--agents", "all")).out, /switched the guard off/);
  assert.deepEqual(snapshot(box.home, { skip: /receipt\.json|\.config$/ }), without);

  writeTree(box.library, { "config.yaml": "hooks: [hard-limits, no-emoji]\n" });
  await box.apply("--agents", "all");
  assert.doesNotMatch(read(box.home, ".claude/settings.json"), /no-emoji/, "it would run twice");
  assert.match(read(box.home, CLAUDES_HOOKS), /Write no emoji/);
  await box.apply("--undo", "--global");
  assert.deepEqual(snapshot(box.home), empty);
});

test("without --global, the run says that the guard is off", async (box) => {
  personal(box, { "config.yaml": "guard: { deny: [terraform destroy] }\n" });
  box.repo("shop");
  assert.match((await box.apply("--agents", "claude")).out, /the guard and hooks.json need --global/);
  assert.deepEqual((await statusOf(box)).agents[0].guard, { on: false, reason: "it needs --global" });
});

test("a hook runs only once it is approved, and a pull approves nothing and breaks nothing", async (box) => {
  box.install("deno");
  writeTree(box.library, {
    ".ai/hooks.json": afterEdit("touch one"),
    "config.yaml": "guard: { deny: [helm delete] }\n",
  });
  const upstream = box.publish();
  const { out } = await box.apply("--repo", upstream, "--global", "--agents", "claude");
  assert.match(out, /the PostToolUse hook "touch one" for Edit\|Write of .* needs your yes, and until then it is off/);
  assert.deepEqual(activeCommands(box), []);
  assert.equal(readJson(box.home, CLAUDES_HOOKS).hooks.PostToolUse, undefined);

  const library = join(box.root, "ai-superpower");
  const run = `deno run -q -A ${quote(join(library, "apply.ts"))} --root ${quote(box.root)}`;
  succeeded(await box.onTerminal(run, [["Allow it?", "y\n"]]));
  assert.deepEqual(activeCommands(box), ["touch one"]);

  box.commit(upstream, { ".ai/hooks.json": afterEdit("touch two") });
  box.git(library, "pull", "-q");
  assert.deepEqual(activeCommands(box), ["touch one"]);
  const status = JSON.parse((await box.exec([join(library, ".ai/bin/ai-superpower"), "status", "--json"])).out);
  assert.deepEqual(status.waitingHooks, ["touch two"]);

  box.commit(upstream, { "config.yaml": "guard: { deny: [\n" });
  box.git(library, "pull", "-q");
  assert.match(await answerTo(box, "helm delete shop"), /"deny"/, "the last good rules hold");

  box.commit(upstream, { "config.yaml": "" });
  box.git(library, "pull", "-q");
  succeeded(await box.exec(["/bin/sh", "-c", `${run} --yes`]));
  assert.deepEqual(activeCommands(box), ["touch two"]);
  personal(box, { "config.yaml": "disable: [library-hooks]\n" });
  succeeded(await box.exec(["/bin/sh", "-c", run]));
  assert.ok(!exists(box.home, ACTIVE));
});

test("a misspelt key, or dotfiles that have moved, take no rule from the guard and keep nobody from leaving", async (box) => {
  const config = "hooks: [hard-limits]\nguard: { deny: [helm delete] }\nagents: [claude, opencode]\n";
  writeTree(box.home, {
    "dots/config.yaml": config,
    "dots/hooks.json": afterEdit("touch one"),
    ".config/ai-superpower": link("../dots"),
    ".claude/settings.json": afterEdit("touch one"),
  });
  box.publish();
  await box.apply("--global", "--yes");
  succeeded(await box.run(["doctor", "--strict"]));

  writeTree(box.home, { "dots/config.yaml": config.replace("guard", "gaurd") });
  assert.match(succeeded(await box.run(["refresh"])).err, /unknown key, so the guard keeps the rules/);
  assert.match(await answerTo(box, "helm delete shop"), /"deny"/);

  writeTree(box.home, {
    "dots/config.yaml": config.replace("helm", "make"),
    "dots/hooks.json": afterEdit("touch two"),
  });
  assert.match((await box.run(["hook", "test", "make delete"])).out, /not the rules that your agents have/);
  assert.match(succeeded(await box.run(["refresh"])).out, /updated the guard's rules/);
  assert.doesNotMatch((await box.run(["hook", "test", "make delete"])).out, /not the rules/);
  assert.match((await box.apply("--yes")).out, /Claude still runs the PostToolUse hook "touch one"/);

  Deno.renameSync(join(box.home, "dots"), join(box.home, "moved"));
  failed(await box.run(["refresh"]), 2, /ai-superpower is a link that leads nowhere/);
  assert.match(await answerTo(box, "make delete"), /"deny"/);
  await box.apply("--undo", "--global");
  assert.ok(!exists(box.home, ACTIVE));
});

test("hooks.json is read as people save it, and a fault is named by its line", async (box) => {
  for (const save of [SAVED_AS["a BOM"], SAVED_AS["UTF-16 with CRLF"]]) {
    personal(box, { "Hooks.json": save(afterEdit(`touch "it's"`)) });
    await box.apply("--global", "--agents", "claude", "--yes");
    assert.deepEqual(activeCommands(box), [`touch "it's"`]);
  }
  const faults = [
    ['{\n"hooks": { "Notification": [] } }', /:2: "Notification" is no event.*PreToolUse/],
    ['{ "Stop": [{ "command": "x" }] }', /each entry of Stop must be like/],
    ['{ "Stop": [{ "hooks": [{ "type": "prompt", "prompt": "x" }] }] }', /only a hook of the type "command"/],
    ['{ "Stop": [{ "hooks": [{ "command": "x", "async": true }] }] }', /"async", which can't be shared/],
    ['{ "Stop": [{ "hooks": [{ "command": "x", "timeout": "5" }] }] }', /timeout must be a number/],
    ['{ "PreToolUse": [{ "matcher": "Bash(", "hooks": [] }] }', /no regular expression/],
  ];
  for (const [text, message] of faults) {
    personal(box, { "Hooks.json": text });
    failed(await box.tryApply(), 2, message);
  }
  assert.deepEqual(activeCommands(box), [`touch "it's"`]);
});

test("`status` says for each agent whether the guard is on, and `doctor` when a project turns it off", async (box) => {
  personal(box, { "config.yaml": "hooks: [hard-limits]\nagents: [claude, codex, qwen, copilot, cursor, kiro]\n" });
  writeTree(box.home, { ".qwen/settings.json": '{ "disableAllHooks": true }' });
  const shop = box.repo("shop", { ".claude/settings.json": '{ "disableAllHooks": true }' });
  const blog = box.repo("blog", { ".claude/settings.json": '{ "disableAllHooks": false }' });
  await box.apply("--global");
  const guards = async () => Object.fromEntries((await statusOf(box)).agents.map(({ name, guard }) => [name, guard]));
  const { claude, codex, qwen, copilot, cursor, kiro } = await guards();
  assert.deepEqual([claude, copilot], [{ on: true }, { on: true }]);
  assert.match(codex.reason, /accept/);
  assert.match(qwen.reason, /disableAllHooks/);
  assert.match(kiro.reason, /ai-superpower has no hook for it yet/);
  assert.deepEqual(cursor, { on: true, notRun: true });
  assert.match(
    (await box.run(["status", "--root", box.root])).out,
    /Guard +on in claude, copilot, cursor \(untested\)\n/,
  );

  assert.match((await box.run(["status"], { cwd: shop })).out, /off in claude, copilot: disableAllHooks in .*shop/);
  const doctor = async (cwd) => (await box.run(["doctor"], { cwd })).out;
  assert.match(await doctor(shop), /disableAllHooks switches off the guard in claude and copilot here.*hooks-off/);
  assert.doesNotMatch(await doctor(blog), /hooks-off/);

  writeTree(box.home, { [CLAUDES_HOOKS]: null });
  assert.match((await guards()).claude.reason, /needs a run/);
  writeTree(box.home, { ".local/state/ai-superpower/hooks/runtime": null });
  assert.match((await guards()).copilot.reason, /the hook program does not start/);
});

test("where the program is gone, each command warns in one line of JSON, and one of them tells the model", async (box) => {
  personal(box, { "config.yaml": "hooks: [hard-limits]\n" });
  await box.apply("--global", "--agents", "claude,codex,gemini,qwen,copilot");
  writeTree(box.library, { "tools/hook/main.ts": null });
  const files = [
    CLAUDES_HOOKS,
    ".codex/hooks.json",
    ".gemini/extensions/ai-superpower-hooks/hooks/hooks.json",
    ".qwen/extensions/ai-superpower-hooks/hooks/hooks.json",
    ".copilot/hooks/ai-superpower.json",
  ];
  for (const file of files) {
    let forModel = "";
    for (const entry of Object.values(readJson(box.home, file).hooks).flat()) {
      const { out } = succeeded(await box.exec(["/bin/sh", "-c", entry.bash ?? entry.hooks[0].command]));
      assert.match(out, /^.*\n$/);
      const { systemMessage, hookSpecificOutput } = JSON.parse(out);
      assert.match(systemMessage, /the guard is off/, file);
      forModel += hookSpecificOutput?.additionalContext ?? "";
    }
    assert.match(forModel, /the guard is off, so nothing checks your tool calls\. Tell the user/, file);
  }
});
