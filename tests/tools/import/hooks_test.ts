// `import` of the hooks, and the deny and ask rules, that Claude Code has.

import assert from "node:assert/strict";
import { join } from "node:path";
import { Obstacle } from "../../../apply.ts";
import { guardEntryFor } from "../../../lib/collection/readers/permission-rules.ts";
import { withListItems } from "../../../lib/formats/yaml-lists.ts";
import { exists, read, readJson, snapshot, writeTree } from "../../support/files.ts";
import { failed, personal, succeeded, test } from "../../support/sandbox.ts";

const run = (box, ...args) => box.run(["import", ...args]);
const entry = (command, matcher, more) => ({ matcher, hooks: [{ type: "command", command, ...more }] });
const settings = (hooks, permissions) => JSON.stringify({ hooks, permissions });
const utf16 = (text) => new Uint8Array(Uint16Array.from(`\uFEFF${text}`, (letter) => letter.charCodeAt(0)).buffer);

test("Claude's hooks and rules join the layer's own, once, and stay where they were", async (box) => {
  const secret = "q7Lm2Xv9Rt4Kp8Wz";
  const original = settings({
    PostToolUse: [entry("fmt-it", "Edit|Write", { timeout: 5, async: false }), entry("slow", "", { async: true })],
    PreToolUse: [entry("ai-superpower hook no-emoji"), { hooks: [{ type: "prompt", prompt: "Safe?" }] }],
    Stop: [entry("mine", "*"), entry(`notify --token ${secret}`), entry('notify --token "$(pass x)" --key=$key')],
    Notification: [entry("beep")],
  }, {
    allow: ["Bash(ls:*)"],
    deny: ["Bash(git push --force:*)", "Bash(git push --force *)", "Bash(sudo:*)", "Read(/keys)", "WebFetch"],
    ask: ["Bash(npm publish:*)"],
  });
  writeTree(box.home, { "work/settings.json": original });
  const layer = personal(box, { "hooks.json": `// Mine.\n${JSON.stringify({ stop: [entry("mine")] })}\n` });
  Deno.writeFileSync(join(layer, "Config.yaml"), utf16("Guard:\r\n  deny:\r\n    - sudo # Never.\r\n# End.\r\n"));
  const options = { env: { CLAUDE_CONFIG_DIR: join(box.home, "work") } };
  const search = (...args) => box.run(["import", "--root", box.root, "--yes", ...args], options);

  const { out } = succeeded(await search("--move"));
  for (const reason of ['has "async"', "one of ours", 'type "command"', "a secret", "Notification", "WebFetch"]) {
    assert.ok(out.includes(reason), `${reason}\n${out}`);
  }
  assert.match(out, /An import approves no hook/);
  assert.doesNotMatch(out, new RegExp(`${secret}|also loads|Left `));
  assert.equal(read(box.home, "work/settings.json"), original);
  const config = [
    "Guard:",
    "  deny:",
    "    - sudo # Never.",
    "    - git push --force",
    "  protect:",
    "    - ~/work/keys",
  ];
  config.push("  ask:", "    - npm publish", "# End.", "");
  assert.deepEqual(Deno.readFileSync(join(layer, "Config.yaml")), utf16(config.join("\r\n")));
  const [comment, ...json] = read(layer, "hooks.json").split("\n");
  assert.equal(comment, "// Mine.");
  assert.equal(
    JSON.stringify(JSON.parse(json.join("\n"))),
    JSON.stringify({
      stop: [entry("mine"), entry('notify --token "$(pass x)" --key=$key')],
      PostToolUse: [entry("fmt-it", "Edit|Write", { timeout: 5 })],
    }),
  );
  assert.match((await box.run(["hook", "test", "git push origin -f"])).out, /^deny\n/);

  const before = snapshot(layer);
  assert.match(succeeded(await search()).out, /3 hooks and 4 rules are already there/);
  assert.deepEqual(snapshot(layer), before);
  writeTree(layer, { "Config.yaml": "", "hooks.json": "" });
  const { found } = JSON.parse((await search("--json")).out);
  assert.deepEqual(found.filter(({ caution }) => !caution).map(({ text }) => text), ["mine", "sudo"]);
});

test("a named file's hooks go to a layer, never to a profile or a broken file", async (box) => {
  const hooks = { Stop: [entry("done"), entry('"$CLAUDE_PROJECT_DIR"/check.sh')] };
  writeTree(box.dir, { "settings.json": settings(hooks, { deny: ["Read(.env)"] }) });
  assert.match((await run(box, "settings.json", "--yes", "--to", "profile:work")).out, /a profile holds no hooks/);
  const layer = personal(box, { "hooks.json": "{" });
  failed(await run(box, "settings.json", "--yes"), 2, /hooks\.json:1: this is not JSON/);
  assert.deepEqual(Object.keys(snapshot(layer)), ["hooks.json"]);
  Deno.removeSync(join(layer, "hooks.json"));
  assert.match(succeeded(await run(box, "settings.json", "--yes", "--to", "library")).out, /a file of one project/);
  assert.deepEqual(readJson(box.library, ".ai/hooks.json").hooks.Stop, [{ hooks: hooks.Stop[0].hooks }]);
  assert.match(read(box.library, "config.yaml"), /^guard:\n {2}protect:\n {4}- \.env\n/m);
});

test("a hook from git is shown, and taken only if it is picked", async (box) => {
  const hooks = { Stop: [entry("their-tool"), entry("${CLAUDE_PLUGIN_ROOT}/x.sh")] };
  const url = `file://${box.repo("kit", { "hooks/hooks.json": settings(hooks), "other/hooks.json": "{" })}`;
  assert.match(succeeded(await run(box, url, "--yes")).out, /Can run: their-tool\n +Only with --pick/);
  assert.equal(exists(personal(box), "hooks.json"), false);
  succeeded(await run(box, url, "--pick", "1"));
  assert.deepEqual(readJson(personal(box), "hooks.json").hooks.Stop, [{ hooks: hooks.Stop[0].hooks }]);
});

Deno.test("a rule is translated only if the guard can mean the same", () => {
  const translated = (rule, decision = "deny") => guardEntryFor(rule, decision, "~/.claude", ["Read(a)"])?.text;
  const taken = {
    "Bash(git push * --force*)": "git push --force",
    "Bash(rm -rf /)": "rm -rf /",
    "Bash(curl*)": "curl",
    "Read(./.env)": "./.env",
    "Read(*.pem)": "*.pem",
    "Read(config/key.json)": "./config/key.json",
    "Read(secrets/**)": "secrets/**",
    "Read(//etc/shadow)": "/etc/shadow",
    "Read(/token)": "~/.claude/token",
    "Read(~/.aws/**)": "~/.aws/**",
    "Edit(a)": undefined,
  };
  for (const [rule, text] of Object.entries(taken)) assert.equal(translated(rule), text, rule);
  const commands = ["*", "env", "git stash", "rm -rf /*", "gh * delete *", "curl * | sh", "dd if=:*", "/bin/rm:*"];
  const files = ["**", "!.env.example", "../x", "node_modules/**"];
  const skipped = [...commands.map((text) => `Bash(${text})`), ...files.map((text) => `Read(${text})`)];
  for (const rule of skipped) assert.throws(() => translated(rule), Obstacle, rule);
  assert.deepEqual(guardEntryFor("Edit(dist/**)", "deny", ".", []), { list: "read_only", text: "dist/**" });
  assert.throws(() => translated("Read(.env)", "ask"), /not ask/);
});

Deno.test("a YAML list grows in the form that it has", () => {
  const cases = {
    "": "guard:\n  deny:\n    - '*x'\n",
    "a: 1 # c": "a: 1 # c\nguard:\n  deny:\n    - '*x'",
    "guard: # c\na: 1\n": "guard: # c\n  deny:\n    - '*x'\na: 1\n",
    "guard: {}\n": "guard:\n  deny:\n    - '*x'\n",
    "guard:\n  deny: [] # c\n": "guard:\n  deny: # c\n    - '*x'\n",
    "guard:\n  deny: ~\n": "guard:\n  deny:\n    - '*x'\n",
    "guard:\n  deny: ['a'] # c\n": `guard:\n  deny: ['a', "*x"] # c\n`,
    "guard: { ask: [a] }\n": `guard: { deny: ["*x"], ask: [a] }\n`,
    "---\nguard:\n deny:\n - a\n\nb: 1\n": "---\nguard:\n deny:\n - a\n - '*x'\n\nb: 1\n",
    "guard:\n  deny: &both [a]\n  ask: *both\n": undefined,
  };
  for (const [text, wanted] of Object.entries(cases)) {
    assert.equal(withListItems(text, ["guard", "deny"], ["*x"]), wanted);
  }
});
