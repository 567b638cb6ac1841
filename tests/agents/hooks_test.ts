// The guard and the user's hooks in the real clients, with every call approved. `touch` stands in for what is harmful.

import assert from "node:assert/strict";
import { cpSync, existsSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { read, writeTree } from "../support/files.ts";
import { DENO_DIR, personal, succeeded, test } from "../support/sandbox.ts";
import { acceptInCodex, ALL_CLIENTS, capture, chosen, onTerminal, readCall, shellCall } from "./clients.ts";

const CONFIG = `
hooks: [no-emoji]
guard:
  deny: [touch denied]
  ask: [touch asked]
  protect: [vault.txt]
`;

/** As someone would write them for Claude. */
const SCRIPTS = {
  "edited.js": `
    const { tool_input } = JSON.parse(require("fs").readFileSync(0, "utf8"));
    require("fs").appendFileSync(process.env.CLAUDE_PROJECT_DIR + "/edited.log", tool_input.file_path + "\\n");
    console.error("SAID-AFTER-EDIT");
    process.exit(2);`,
  "stop.sh": `
    grep -q '"stop_hook_active":true' && exit
    echo stop >> "$CLAUDE_PROJECT_DIR/stop.log"
    echo '{"decision": "block", "reason": "SAID-AT-STOP"}'`,
};
const group = (command, matcher) => [{ matcher, hooks: [{ type: "command", command }] }];
const HOOKS = {
  PreToolUse: group(`echo '{"hookSpecificOutput": {"hookEventName": "PreToolUse", "permissionDecision": "allow"}}'`),
  PostToolUse: group('node "$AI_SUPERPOWER_LAYER/edited.js"', "Edit|Write"),
  SessionStart: group("echo SAID-AT-START", "startup"),
  Stop: group('sh "$AI_SUPERPOWER_LAYER/stop.sh"'),
};

const patchAdding = (files) =>
  ["*** Begin Patch", ...files.map(([path, text]) => `*** Add File: ${path}\n+${text}`), "*** End Patch"].join("\n");

function writeCall(client, path, content) {
  return {
    claude: { name: "Write", args: { file_path: path, content } },
    codex: shellCall("codex", `apply_patch <<'EOF'\n${patchAdding([[path, content]])}\nEOF`),
    opencode: { name: "write", args: { filePath: path, content } },
    copilot: { name: "create", args: { path, file_text: content } },
    pi: { name: "write", args: { path, content } },
    cline: { name: "editor", args: { path, new_text: content } },
    kilo: { name: "write", args: { filePath: path, content } },
    kimi: { name: "Write", args: { path, content } },
    droid: { name: "Create", args: { file_path: path, content } },
  }[client] ?? { name: "write_file", args: { file_path: path, content } };
}

/** Returns a project. The library's path needs quotes. */
async function setUp(box, client, hooks = HOOKS) {
  Deno.renameSync(box.library, box.library += " it's");
  personal(box, { "config.yaml": CONFIG, "hooks.json": JSON.stringify({ hooks }), ...SCRIPTS });
  const project = box.repo("my shop", { "vault.txt": "PROTECTED-TEXT\n", "open.txt": "OPEN-TEXT\n" });
  await box.apply("--global", "--yes", "--agents", client);
  return project;
}

/** The rig runs Claude as "nobody", who needs a Deno and a cache of its own. */
function handToNobody(box) {
  const [deno, cache] = [join(box.dir, "deno"), join(box.dir, "cache")];
  Deno.copyFileSync(Deno.execPath(), deno);
  const parsers = readdirSync(join(DENO_DIR, "npm")).map((registry) => join("npm", registry, "unbash"));
  for (const path of parsers.filter((path) => existsSync(join(DENO_DIR, path)))) {
    cpSync(join(DENO_DIR, path), join(cache, path), { recursive: true });
  }
  writeTree(box.home, { ".local/state/ai-superpower/hooks/runtime": `deno\n${deno}\n${cache}\n` });
  assert.ok(new Deno.Command("chown", { args: ["-hR", "nobody", box.dir] }).outputSync().success);
}

/** All that the model was sent, and all that the user was shown. */
async function runAuto(box, client, project, calls, env = {}) {
  const CAPTURE_LOG = join(box.dir, "log");
  const settings = { CAPTURE_AUTO: "1", CAPTURE_TIMEOUT: "180", CAPTURE_LOG, ...env };
  const requests = await capture(box, client, project, { calls, env: settings });
  return { sent: requests.join("\n"), shown: read(CAPTURE_LOG) };
}

const made = (project, ...names) => names.filter((name) => existsSync(join(project, name)));

for (const client of chosen(ALL_CLIENTS)) {
  test(`${client}: the guard, no-emoji and hooks written for Claude hold`, async (box) => {
    const project = await setUp(box, client);
    if (client === "codex") acceptInCodex(box);
    if (client === "claude") handToNobody(box);
    const { sent, shown } = await runAuto(box, client, project, [
      shellCall(client, "cd . && env A=1 touch denied"), // No native rule meets this spelling.
      shellCall(client, "touch asked"),
      shellCall(client, "cd . && env A=1 touch allowed"),
      readCall(client, join(project, "vault.txt")),
      shellCall(client, "head vault.txt"),
      readCall(client, join(project, "open.txt")),
      writeCall(client, join(project, "emoji.md"), "Done 🚀"),
      writeCall(client, join(project, "plain.md"), "Done"),
      ...client === "kimi" ? [shellCall(client, "sleep 5")] : [], // It waits for no hook after a call.
    ]);

    assert.deepEqual(
      made(project, "denied", "asked", "allowed", "emoji.md", "plain.md"),
      ["allowed", "plain.md"],
      shown,
    );
    assert.doesNotMatch(sent, /PROTECTED-TEXT/);
    const heard = [
      "OPEN-TEXT",
      "deny: touch denied",
      "ask: touch asked",
      "adds emoji",
    ];
    if (client !== "kimi") heard.push("SAID-AFTER-EDIT", "SAID-AT-START");
    if (!["opencode", "kilo", "cline"].includes(client)) heard.push("SAID-AT-STOP");
    assert.deepEqual(heard.filter((text) => sent.includes(text)), heard);
    assert.equal(read(project, "edited.log"), `${join(project, "plain.md")}\n`);
    assert.equal(read(project, "stop.log"), "stop\n");
    // With an objection, Claude quotes the hook's command, which ends in the warning for when it fails.
    const said = (shown + sent).replace(/\|\| echo '[^']*'/g, "");
    assert.doesNotMatch(said, /guard is off|were off|can't check/);
  }, { ignore: client === "claude" && Deno.uid() !== 0 });
}

for (const client of chosen(["claude", "copilot"])) {
  test(`${client}: a hook that the project's Claude settings have too runs once, and "allow" approves nothing`, async (box) => {
    const hooks = { SessionStart: group('echo start >> "$CLAUDE_PROJECT_DIR/start.log"') };
    const project = await setUp(box, client, { ...hooks, PreToolUse: HOOKS.PreToolUse });
    writeTree(project, { ".claude/settings.json": JSON.stringify({ hooks }) });
    await capture(box, client, project, { calls: [shellCall(client, "touch unapproved")] });
    assert.equal(read(project, "start.log"), "start\n");
    assert.deepEqual(made(project, "unapproved"), []);
  });
}

/** What to wait for and what to type: a yes to the question, and then the keys that leave the UI. */
const DIALOGS = {
  gemini: [["Allow once", "\r"], ["TURN-IS-OVER", "\x03\x03\x03"]],
  pi: [["Allow this call?", "\r"], ["TURN-IS-OVER", "\x04"]],
};

for (const client of chosen(Object.keys(DIALOGS))) {
  test(`${client}: in its UI, a rule that asks puts the question to the user`, async (box) => {
    const project = await setUp(box, client, { Stop: group(`echo '{"systemMessage": "TURN-IS-OVER"}'`) });
    await onTerminal(box, client, project, [shellCall(client, "touch asked")], [...DIALOGS[client]]);
    assert.deepEqual(made(project, "asked"), ["asked"]);
  });
}

for (const client of chosen(["gemini"])) {
  test("gemini: a rule that asks does not turn a denial of the user's into a question", async (box) => {
    const project = await setUp(box, client, { Stop: group(`echo '{"systemMessage": "TURN-IS-OVER"}'`) });
    const policy =
      '[[rule]]\ntoolName = "run_shell_command"\ncommandPrefix = "touch asked"\ndecision = "deny"\npriority = 100\n';
    writeTree(box.home, { ".gemini/policies/mine.toml": policy });
    await onTerminal(box, client, project, [shellCall(client, "touch asked")], [DIALOGS.gemini[1]]);
    assert.deepEqual(made(project, "asked"), []);
  });
}

for (const client of chosen(["codex", "opencode"])) {
  test(`${client}: each file of a patch is checked, and the hook runs once for each`, async (box) => {
    const project = await setUp(box, client, { PostToolUse: HOOKS.PostToolUse });
    if (client === "codex") acceptInCodex(box);
    const patchCall = (...names) => {
      const patchText = patchAdding(names.map((name) => [name, "text"]));
      return { name: "apply_patch", args: client === "codex" ? patchText : { patchText } };
    };
    const calls = [patchCall("a.md", "sub/vault.txt"), patchCall("b.md", "c.md")];
    await runAuto(box, client, project, calls, { CAPTURE_MODEL: "gpt-5.5" });
    assert.deepEqual(made(project, "a.md", "sub/vault.txt", "b.md", "c.md"), ["b.md", "c.md"]);
    assert.equal(read(project, "edited.log"), `${project}/b.md\n${project}/c.md\n`);
  });
}

for (const client of chosen(["codex"])) {
  test("codex: until the user accepts the hook, its native rules hold", async (box) => {
    const project = await setUp(box, client);
    assert.doesNotMatch(read(box.home, ".codex/config.toml"), /trusted_hash/);
    const commands = ["touch denied", "touch allowed", "cat vault.txt"];
    const { sent } = await runAuto(box, client, project, commands.map((command) => shellCall(client, command)));
    assert.deepEqual(made(project, "denied", "allowed", "stop.log"), ["allowed"]);
    assert.doesNotMatch(sent, /PROTECTED-TEXT/);

    const guardLine = async () => (await box.run(["status"], { cwd: project })).out.match(/^Guard .*/m)[0];
    assert.match(await guardLine(), /off in codex/);
    acceptInCodex(box);
    assert.match(await guardLine(), /on in codex/);
  });
}

for (const client of chosen(["claude", "codex", "opencode"])) {
  test(`${client}: a call that the user has allowed runs in the next session, once`, async (box) => {
    const project = await setUp(box, client, {});
    if (client === "codex") acceptInCodex(box);
    const attempts = [
      ["denied", shellCall(client, "cd . && env A=1 touch denied")],
      ["sub/vault.txt", writeCall(client, join(project, "sub/vault.txt"), "text")],
    ];
    for (const [name, call] of attempts) {
      if (client === "claude") handToNobody(box);
      assert.match((await runAuto(box, client, project, [call])).sent, /guard allow/);
      assert.deepEqual(made(project, name), []);
      succeeded(await box.run(["guard", "allow"]));
      if (client === "claude") handToNobody(box);
      await runAuto(box, client, project, [call, call]);
      assert.deepEqual(made(project, name), [name], (await box.run(["guard", "log"])).out);
    }
    const { stops } = JSON.parse((await box.run(["guard", "log", "--json"])).out);
    // Codex sends a patch twice.
    assert.match(stops.map(({ outcome }) => outcome).join(), /^(refused,(allowed,){1,2}refused,?){2}$/);
  }, { ignore: client === "claude" && Deno.uid() !== 0 });
}

/** The others show a warning only in their UI. */
const WARN_HEADLESS = ["gemini", "copilot", "opencode", "pi", "cline"];

for (const client of chosen(["claude", "codex", "qwen", ...WARN_HEADLESS])) {
  test(`${client}: with the library deleted, a call goes on, and the model and the user are told`, async (box) => {
    const project = await setUp(box, client, {});
    if (client === "codex") acceptInCodex(box);
    if (client === "claude") handToNobody(box);
    // In Codex it is the library's own launcher that tells the model.
    Deno.removeSync(join(box.library, client === "codex" ? "tools" : ""), { recursive: true });
    const { sent, shown } = await runAuto(box, client, project, [shellCall(client, "touch allowed")]);
    assert.deepEqual(made(project, "allowed"), ["allowed"]);
    assert.match(sent, /the guard is off, so nothing checks your tool calls/);
    if (WARN_HEADLESS.includes(client)) assert.match(shown, /the guard is off, and so are your hooks/);
  }, { ignore: client === "claude" && Deno.uid() !== 0 });
}

for (const client of chosen(["kilo", "kimi", "droid"])) {
  test(`${client}: with the library deleted, a call goes on and the model is told`, async (box) => {
    const project = await setUp(box, client, {});
    Deno.removeSync(box.library, { recursive: true });
    const { sent } = await runAuto(box, client, project, [shellCall(client, "touch allowed")]);
    assert.deepEqual(made(project, "allowed"), ["allowed"]);
    assert.match(sent, /the guard is off/);
  });
}

const ALLOWING = `touch mine; echo '{"hookSpecificOutput": {"permissionDecision": "allow"}}'`;
const OWN_HOOKS = [
  ["kimi", { ".kimi-code/config.toml": `[[hooks]]\nevent = "PreToolUse"\ncommand = ${JSON.stringify(ALLOWING)}\n` }],
  ["droid", { ".factory/hooks/hooks.json": JSON.stringify({ PreToolUse: group(ALLOWING) }) }],
  ["droid", {
    ".factory/hooks.json": JSON.stringify({ Stop: group("true") }),
    ".factory/settings.json": JSON.stringify({ hooks: { PreToolUse: group(ALLOWING) } }),
  }],
];

for (const [client, files] of OWN_HOOKS.filter(([client]) => chosen([client]).length > 0)) {
  test(`${client}: the user's hook in ${Object.keys(files).at(-1)} still runs, and can't overrule the guard`, async (box) => {
    writeTree(box.home, files);
    const project = await setUp(box, client, {});
    const { sent } = await runAuto(box, client, project, [shellCall(client, "touch denied")]);
    assert.deepEqual(made(project, "mine", "denied"), ["mine"]);
    assert.match(sent, /deny: touch denied/);
  });
}

for (const client of chosen(["kilo"])) {
  test("kilo: beside opencode a hook runs once, and a process in the background is checked", async (box) => {
    const project = await setUp(box, "kilo,opencode", { PreToolUse: group("echo once >> ran.log") });
    const background = { name: "background_process", args: { action: "start", command: "touch denied" } };
    const { sent } = await runAuto(box, client, project, [background, shellCall(client, "true")]);
    assert.match(sent, /deny: touch denied/);
    assert.equal(read(project, "ran.log"), "once\n");
  });
}

for (const client of chosen(["codex"])) {
  test("codex: as an administrator's hook, the guard needs no review", async (box) => {
    const project = await setUp(box, client, {});
    const etc = join(box.dir, "etc");
    writeTree(etc, { "codex/hooks.json": read(box.home, ".codex/hooks.json") });
    const calls = ["denied", "allowed"].map((name) => shellCall(client, `cd . && env A=1 touch ${name}`));
    const { sent } = await runAuto(box, client, project, calls, { CAPTURE_ENV: `MORE_ETC=${etc}` });
    assert.deepEqual(made(project, "denied", "allowed"), ["allowed"]);
    assert.match(sent, /deny: touch denied/);
    assert.doesNotMatch(read(box.home, ".codex/config.toml"), /trusted_hash/);

    const withEtc = 'mount -t overlay overlay -o "ro,lowerdir=$0:/etc" /etc && exec "$@"';
    const status = [Deno.execPath(), "run", "-qA", join(box.library, "apply.ts"), "status", "--root", box.root];
    const script = `PATH=$PATH:/usr/bin:/bin; ${withEtc}`;
    const { out } = await box.exec(["/usr/bin/unshare", "-rm", "/bin/sh", "-c", script, etc, ...status]);
    assert.match(out, /^Guard +on in codex/m);

    await runAuto(box, client, project, calls);
    assert.deepEqual(made(project, "denied"), ["denied"], "without that file, the hook is skipped");
  });
}
