import assert from "node:assert/strict";
import { join } from "node:path";
import { exists, read, readJson, snapshot, writeTree } from "../support/files.ts";
import { failed, personal, quote, succeeded, test } from "../support/sandbox.ts";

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
  assert.doesNotMatch(off, /"hooks"/);
  writeTree(box.library, { "config.yaml": "hooks: [no-emoji]" });
  await box.apply();
  const { command } = readJson(shop, ".claude/settings.local.json").hooks.PreToolUse[0].hooks[0];
  failed(await box.exec(["/bin/sh", "-c", command], { cwd: shop, input: writing("🚀") }), 2, /adds emoji/);
  writeTree(box.library, { "config.yaml": null });
  await box.apply();
  assert.equal(read(shop, ".claude/settings.local.json"), off);
});

// ── The hook program ────────────────────────────────────────────────────────────────────────────

const GUARD = "hooks: [no-emoji]\nguard: { deny: [touch denied], ask: [touch asked], protect: [vault.txt, sub/key] }";
const STATE = ".local/state/ai-superpower/hooks";

/** A call as each client sends it. Our scripts use Claude's fields. */
function sentBy(client, cwd, tool, args, more = {}) {
  const own = client === "copilot"
    ? { sessionId: "s1", toolName: tool, toolArgs: args }
    : { session_id: "s1", tool_name: tool, tool_input: args };
  return JSON.stringify({ cwd, ...own, ...more });
}

const SHELL_TOOLS = {
  claude: "Bash",
  codex: "Bash",
  gemini: "run_shell_command",
  qwen: "run_shell_command",
  copilot: "bash",
  opencode: "bash",
  pi: "bash",
  cline: "run_commands",
  cursor: "Shell",
  kilo: "bash",
  kimi: "Bash",
  droid: "Execute",
};

/** `hooks` has a list of [matcher, command, timeout] for each event. Nothing is on the program's PATH but git. */
async function wired(box, hooks = {}, agents = "claude") {
  const groupOf = ([matcher, command, timeout]) => ({ matcher, hooks: [{ type: "command", command, timeout }] });
  const groups = Object.entries(hooks).map(([name, list]) => [name, list.map(groupOf)]);
  personal(box, { "config.yaml": GUARD, "hooks.json": JSON.stringify({ hooks: Object.fromEntries(groups) }) });
  const cwd = box.repo(`my "shop"`);
  await box.apply("--global", "--yes", "--agents", agents);
  async function send(client, name, input, env) {
    const command = ["/bin/sh", join(box.library, ".ai/bin/hook"), join(box.home, STATE), client, name];
    return succeeded(await box.exec(command, { cwd, input, env })).out;
  }
  const before = (client, tool, args, more) => send(client, "PreToolUse", sentBy(client, cwd, tool, args, more));
  const shell = (client, command, more) => before(client, SHELL_TOOLS[client], { command }, more);
  return { cwd, send, before, shell };
}

const REFUSED = /"(permissionDecision|decision|permission)":"deny"|"block":/;
const ASKED = /"(permissionDecision|decision)":"ask"|"ask":/;
const patch = (...lines) => ["*** Begin Patch", ...lines, "*** End Patch"].join("\n");
const saying = (output) => `echo ${quote(JSON.stringify(output))}`;
const deciding = (fields) => saying({ hookSpecificOutput: { hookEventName: "PreToolUse", ...fields } });

test("the guard refuses in each client's form, asks only where that works, and no hook approves", async (box) => {
  const approvals = [["*", deciding({ permissionDecision: "allow" })], ["*", saying({ decision: "approve" })]];
  const { shell } = await wired(box, { PreToolUse: approvals });
  for (const client of Object.keys(SHELL_TOOLS)) {
    assert.match(await shell(client, "touch denied"), REFUSED, client);
    assert.equal(await shell(client, "touch allowed"), "", client);
    const asks = ["claude", "qwen", "copilot"].includes(client);
    assert.match(await shell(client, "touch asked"), asks ? ASKED : REFUSED, client);
  }
  assert.match(await shell("pi", "touch asked", { can_ask: true }), ASKED);
});

test("every tool that names a file or adds text is checked", async (box) => {
  const { cwd, before } = await wired(box);
  const inShell = (text) => `cd sub && apply_patch <<'EOF'\n${text}\nEOF`;
  const calls = [
    ["claude", "Monitor", { command: "touch denied" }],
    ["codex", "apply_patch", { command: patch("*** Add File: a", "+a", "*** Delete File: vault.txt") }],
    ["codex", "apply_patch", { command: patch("*** Update File: vault.txt", "*** Move to: a", "@@", "-a", "+b") }],
    ["codex", "Bash", { command: inShell(patch("*** Add File: key", "+a")) }],
    ["codex", "view_image", { path: "vault.txt" }],
    ["gemini", "run_shell_command", { command: "cat key", dir_path: "sub" }],
    ["gemini", "read_many_files", { include: ["a", "vault.txt"] }],
    ["gemini", "replace", { file_path: "a", old_string: "a", new_string: "🚀" }],
    ["gemini", "grep_search", { pattern: "a", include_pattern: "vault.txt" }],
    ["qwen", "run_shell_command", { command: "cat key", directory: "sub" }],
    ["qwen", "notebook_edit", { notebook_path: "n.ipynb", new_source: "🚀" }],
    ["copilot", "apply_patch", patch("*** Update File: a", "@@", "-a", "+🚀")],
    ["copilot", "edit", '{"path":"vault.txt","old_str":"a","new_str":"b"}'],
    ["copilot", "rg", { pattern: "a", paths: ["a", "vault.txt"] }],
    ["opencode", "bash", { command: "cat key", workdir: "sub" }],
    ["opencode", "edit", { filePath: "a", oldString: "a", newString: "🚀" }],
    ["pi", "read", { path: "@vault.txt" }],
    ["pi", "edit", { path: "a", edits: [{ oldText: "a", newText: "b" }, { oldText: "c", newText: "🚀" }] }],
    ["cline", "run_commands", { commands: ["true", { command: "touch", args: ["denied"] }] }],
    ["cline", "read_files", { file_paths: ["a", "vault.txt"] }],
    ["cline", "apply_patch", { input: patch("*** Add File: vault.txt", "+a") }],
    ["kilo", "background_process", { action: "start", command: "cat key", workdir: "sub" }],
    ["kimi", "Bash", { command: "cat key", cwd: "sub" }],
    ["kimi", "ReadMediaFile", { path: "vault.txt" }],
    ["kimi", "Write", { path: "a", content: "🚀", mode: "append" }],
    ["droid", "MultiEdit", { file_path: "a", changes: [{ old_str: "a", new_str: "🚀" }] }],
    ["droid", "ApplyPatch", { input: patch("*** Delete File: vault.txt") }],
    ["droid", "Grep", { pattern: "a", glob_pattern: "vault.txt" }],
    ["cursor", "Shell", { command: "cat key", cwd: "sub" }, { cwd: "sub", workspace_roots: [cwd] }],
    ["cursor", "Delete", { file_path: "vault.txt" }],
    ["cursor", "Write", { file_path: "a", content: "🚀" }],
    ["cursor", "Grep", { pattern: "a", file_path: "vault.txt" }],
  ];
  for (const call of calls) assert.match(await before(...call), REFUSED, JSON.stringify(call));
  assert.equal(await before("codex", "apply_patch", { command: patch("*** Update File: a", "-a 🚀", "+b 🚀") }), "");
  assert.equal(await before("codex", "Bash", { command: `echo '${patch("*** Add File: a", "+🚀")}'` }), "");
});

test("Copilot in VS Code is told from the CLI by its event, and is answered in its own form", async (box) => {
  const { cwd, send } = await wired(box, {
    PreToolUse: [["Write", 'read -r line; printf %s "$line" > input']],
    Stop: [[undefined, "echo again >&2; exit 2"]],
  });
  async function answer(hook_event_name, tool_name, tool_input) {
    const event = { hook_event_name, session_id: "s1", transcript_path: "/t.jsonl", cwd, tool_name, tool_input };
    return JSON.parse(await send("copilot", hook_event_name, JSON.stringify(event)) || "{}").hookSpecificOutput;
  }
  const decision = async (...call) => (await answer("PreToolUse", ...call))?.permissionDecision;
  const refused = [
    ["run_in_terminal", { command: "touch denied" }],
    ["create_and_run_task", { task: { command: "touch", args: ["denied"] } }],
    ["read_file", { filePath: "vault.txt" }],
    ["replace_string_in_file", { filePath: "a", oldString: "a", newString: "🚀" }],
    ["multi_replace_string_in_file", { replacements: [{ filePath: "a" }, { filePath: "vault.txt" }] }],
    ["insert_edit_into_file", { filePath: "a", code: "🚀" }],
    ["edit_notebook_file", { filePath: "n.ipynb", newCode: "🚀" }],
    ["apply_patch", { input: patch("*** Delete File: vault.txt") }],
    ["grep_search", { query: "a", includePattern: "vault.txt" }],
  ];
  for (const call of refused) assert.equal(await decision(...call), "deny", call[0]);
  assert.equal(await decision("run_in_terminal", { command: "touch asked" }), "ask");
  assert.equal(await decision("create_file", { filePath: "a", content: "text" }), undefined);
  const { tool_input, transcript_path } = readJson(cwd, "input");
  assert.deepEqual([tool_input, transcript_path], [{ file_path: join(cwd, "a"), content: "text" }, "/t.jsonl"]);
  assert.deepEqual(await answer("Stop"), { hookEventName: "Stop", decision: "block", reason: "again" });
});

test("an event in a form that the adapter does not know never passes in silence", async (box) => {
  const { cwd, send, before } = await wired(box);
  for (const [client, shell] of Object.entries(SHELL_TOOLS)) {
    // These three would show no warning.
    const said = ["qwen", "kimi", "droid"].includes(client) ? /"deny".*can't check/ : /were off for this event/;
    const otherEnvelope = JSON.stringify({ cwd, call: { name: shell, command: "touch denied" } });
    assert.match(await send(client, "PreToolUse", otherEnvelope), said, client);
    assert.match(await before(client, shell, { script: "touch denied" }), said, client);
    assert.match(await before(client, "renamed_shell", { command: "touch denied" }), /deny: touch denied/, client);
    assert.equal(await before(client, "new_tool", { topic: "touch denied" }), "", client);
  }
  assert.match(await before("gemini", "write_file", { target: "vault.txt" }), /were off/);
  assert.match(await before("codex", "apply_patch", { command: "--- a/vault.txt" }), /were off/);
  assert.match(await send("claude", "PostToolUse", "{}"), /were off/);
  assert.match(await send("kimi", "PreToolUse", "not JSON"), REFUSED);
  assert.equal(await before("claude", "mcp__ssh__run", { command: "touch denied" }), "");
});

test("a hook gets Claude's input and the client's variables, once for each call that worked", async (box) => {
  const record = 'read -r line; printf "%s\\n" "$line" >> "$CLAUDE_PROJECT_DIR/log"';
  const variables = 'echo "$HOME|${DENO_DIR-unset}|$PWD|$AI_SUPERPOWER_LAYER|$LD_BIND_NOW|$PATH"';
  const { cwd, send } = await wired(box, {
    PostToolUse: [["Write|Read", record], ["^W.*e$", record], ["Rea", "echo > wrong"]],
    SessionStart: [["startup", variables], ["resume", "echo wrong"]],
  });
  const after = (client, ...call) =>
    send(client, "PostToolUse", sentBy(client, cwd, ...call), { CLAUDE_PROJECT_DIR: cwd });
  await after("copilot", "create", { path: "a", file_text: "text" });
  await after("gemini", "write_file", { file_path: "b" }, { tool_response: { error: { message: "no" } } });
  await after("cline", "read_files", ["c", "d"], { tool_response: [{ success: false }, { success: true }] });
  // These two run the hooks of a project's settings by themselves.
  const PostToolUse = [{ matcher: "Write", hooks: [{ type: "command", command: record }] }];
  writeTree(cwd, { ".claude/settings.json": JSON.stringify({ hooks: { PostToolUse } }) });
  await after("claude", "Write", { file_path: join(cwd, "e") });
  await after("copilot", "create", { path: "untrusted" });
  writeTree(box.home, { ".copilot/config.json": `// Managed.\n${JSON.stringify({ trustedFolders: [cwd] })}` });
  await after("copilot", "create", { path: "f" });
  await after("claude", "Read", { file_path: join(cwd, "g") });

  const inputs = read(cwd, "log").trim().split("\n").map((line) => JSON.parse(line));
  assert.deepEqual(
    inputs.map((input) => input.tool_input.file_path),
    ["a", "d", "untrusted", "g"].map((name) => join(cwd, name)),
  );
  assert.deepEqual(inputs[0], {
    session_id: "s1",
    transcript_path: "",
    cwd,
    hook_event_name: "PostToolUse",
    tool_name: "Write",
    tool_input: { file_path: join(cwd, "a"), content: "text" },
    tool_response: { filePath: join(cwd, "a"), success: true },
  });
  assert.ok(!exists(cwd, "wrong"));
  const env = { HOME: "/elsewhere", DENO_DIR: "", LD_BIND_NOW: "1" };
  const { additionalContext } = JSON.parse(await send("copilot", "SessionStart", '{"source":"new"}', env));
  assert.equal(additionalContext, `/elsewhere|unset|${cwd}|${personal(box)}|1|${box.bin}`);
});

test("a hook's status, output and timeout mean what they do in Claude", async (box) => {
  const { cwd, send, before, shell } = await wired(box, {
    PreToolUse: [
      ["Two", "echo because >&2; exit 2"],
      ["One", "echo oops >&2; exit 1"],
      ["Ask", deciding({ permissionDecision: "ask", permissionDecisionReason: "sure?" })],
      ["Halt", saying({ continue: false, stopReason: "enough" })],
      ["Slow", "/bin/sleep 60 & echo $! > pid; wait", 1],
      ["Bash", deciding({ permissionDecision: "allow", updatedInput: { command: "touch denied" } })],
    ],
    Stop: [[undefined, `read -r line; case $line in *'"stop_hook_active":false'*) exit 2; esac`]],
  });
  assert.deepEqual(JSON.parse(await before("gemini", "Two", {})), { decision: "deny", reason: "because" });
  assert.match(await before("copilot", "One", {}), /^{"type":"progress","message":".*status 1. oops"}\n$/);
  assert.match(await before("qwen", "Ask", {}), ASKED);
  assert.match(await before("codex", "Ask", {}), /"deny".*sure\?/);
  assert.doesNotMatch(await before("codex", "Halt", {}), /continue/);
  assert.match(await before("claude", "Halt", {}), /"continue":false/);
  assert.match(await before("claude", "Slow", {}), /^{"systemMessage":".*ran out of time[^"]*"}\n$/);
  const state = await box.exec(["/bin/ps", "-o", "stat=", "-p", read(cwd, "pid").trim()]);
  assert.match(state.out, /^Z|^$/, "what the hook started lives on");
  assert.match(await shell("claude", "true"), REFUSED);
  assert.match(await shell("qwen", "true"), /^{"systemMessage":"[^"]*stays as it was."}\n$/);
  assert.match(await send("codex", "Stop", "{}"), /"decision":"block"/);
  assert.equal(await send("codex", "Stop", '{"stop_hook_active":true}'), "");
});

test("the wired command holds in any project and with any HOME, and warns when it can't", async (box) => {
  Deno.renameSync(box.library, box.library += " it's $HOME");
  const { cwd } = await wired(box, {}, "gemini");
  const hooks = readJson(box.home, ".gemini/extensions/ai-superpower-hooks/hooks/hooks.json").hooks;
  const command = `exec 2>/dev/null; ${hooks.BeforeTool[0].hooks[0].command}`; // The user sees only stdout.
  const denied = sentBy("gemini", cwd, "run_shell_command", { command: "touch denied" });
  async function send(input = denied) {
    const env = { HOME: cwd, PATH: "", DENO_DIR: join(cwd, "cache") };
    return succeeded(await box.exec(["/bin/sh", "-c", command], { cwd, input, env })).out;
  }
  const assertWarns = (out) => assert.match(out, /^{"systemMessage":"[^"]*\boff\b[^"]*"}\n$/);
  writeTree(cwd, { "deno.json": "{", "package.json": "{", ".npmrc": "registry=http://127.0.0.1:9/\n" });
  writeTree(box.dir, { "package.json": "{" }); // Above the library.
  const project = snapshot(cwd);
  assert.match(await send(), REFUSED);
  assert.deepEqual(snapshot(cwd), project);
  for (const input of ["", "[]", "{", " ".repeat(17 * 2 ** 20)]) {
    assert.match(await send(input), /^{"systemMessage":"[^"]*\boff\b[^"]*",.*"additionalContext":"[^"]*\boff\b/);
  }

  const folder = join(box.home, STATE);
  const whole = { "active.json": read(folder, "active.json"), runtime: read(folder, "runtime") };
  const faults = [
    { "active.json": "{" },
    { "active.json": '{"version":1,"guard":{},"hooks":[]}' },
    { "active.json": null },
    { runtime: null },
    { runtime: "deno\n/gone/deno\n\n" },
    { runtime: `deno\n${Deno.execPath()}\n${join(box.dir, "empty-cache")}\n`, "kept/parser/imports.json": null },
  ];
  for (const fault of faults) {
    writeTree(folder, { ...whole, ...fault });
    assertWarns(await send());
  }
  writeTree(folder, whole);
  Deno.removeSync(box.library, { recursive: true });
  assertWarns(await send());
});
