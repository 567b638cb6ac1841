// Living with the guard: its log, allowing one call, switching a rule off for some projects, and staying on.

import assert from "node:assert/strict";
import { cpSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { maskCommand } from "../../lib/formats/masking.ts";
import { exists, read, readJson, snapshot, writeTree } from "../support/files.ts";
import { CAN_MOUNT, DENO_DIR, failed, personal, quote, succeeded, test, which } from "../support/sandbox.ts";

const STATE = ".local/state/ai-superpower/hooks";
const RULES = "hooks: [hard-limits]\nguard: { deny: [touch denied], ask: [touch asked], protect: [vault.txt] }\n";
const REFUSED = /"(permissionDecision|decision)":"deny"|"block":/;
const SKIPS_HOOKS = "git commit --no-verify -m x";

const hookLine = (box, agent, event = "PreToolUse") => {
  return ["/bin/sh", join(box.library, ".ai/bin/hook"), join(box.home, STATE), agent, event];
};

async function send(box, cwd, tool_name, tool_input, agent = "claude") {
  const input = JSON.stringify({ cwd, tool_name, tool_input });
  return succeeded(await box.exec(hookLine(box, agent), { cwd, input })).out;
}

const shell = (box, cwd, command, agent) => send(box, cwd, "Bash", { command }, agent);
const guard = async (box, ...args) => succeeded(await box.run(["guard", ...args])).out;
const stopsOf = async (box) => JSON.parse(await guard(box, "log", "--json")).stops;
const logFiles = (box) => readdirSync(join(box.home, STATE, "log")).map((name) => join(box.home, STATE, "log", name));

async function guarded(box, config = RULES, agents = "claude") {
  personal(box, { "config.yaml": config });
  const shop = box.repo("shop", { "src/a.txt": "a\n" });
  await box.apply("--global", "--yes", "--agents", agents);
  return shop;
}

// ── The log ─────────────────────────────────────────────────────────────────────────────────────

test("the log lists each stop for the user alone, and nothing that passed", async (box) => {
  const shop = await guarded(box);
  await box.run(["status"]);
  assert.match(await guard(box, "log"), /has stopped nothing/, "the trials of a set-up and of status are no stops");
  failed(await box.run(["guard", "allow"]), 1, /none to allow/);

  await shell(box, shop, "touch allowed");
  await shell(box, join(shop, "src"), "PGPASSWORD=hunter2 touch denied \x1b[2J\ntrue");
  await shell(box, shop, "touch asked");
  await shell(box, shop, "touch asked", "codex");
  await send(box, shop, "Write", { file_path: join(shop, "vault.txt"), content: "PRIVATE-TEXT" });
  const stops = await stopsOf(box);
  assert.deepEqual(stops.map(({ agent, project, outcome, rule, call }) => [agent, project, outcome, rule, call]), [
    ["claude", shop, "refused", "deny: touch denied", "PGPASSWORD=*** touch denied \x1b[2J\ntrue"],
    ["claude", shop, "asked", "ask: touch asked", "touch asked"],
    ["codex", shop, "refused", "ask: touch asked", "touch asked"],
    ["claude", shop, "refused", "protect: vault.txt", `Write ${shop}/vault.txt`],
  ]);
  assert.deepEqual(Object.keys(stops[0]), ["time", "agent", "project", "cwd", "rule", "outcome", "call"]);
  assert.match(
    await guard(box, "log"),
    /^\d{4}-\d\d-\d\d \d\d:\d\d:\d\d {2}claude {2}\S+shop {2}refused {2}deny: touch denied\n.* denied \\u001b\[2J …\n/,
  );
  for (const path of logFiles(box)) assert.doesNotMatch(read(path), /hunter2|PRIVATE-TEXT/);
  for (const path of [join(box.home, STATE, "log"), ...logFiles(box)]) assert.equal(Deno.statSync(path).mode & 0o77, 0);
});

test("the log is bounded, and a damaged entry hides no other", async (box) => {
  const shop = await guarded(box);
  await shell(box, shop, "touch denied first");
  const entry = read(logFiles(box)[0]);
  const old = Array.from({ length: 600 }, (_, number) => [`2001-${1000 + number}.json`, entry]);
  writeTree(join(box.home, STATE, "log"), { ...Object.fromEntries(old), "2002-a.json": "{", "2002-b.json": "null" });
  await shell(box, shop, `touch denied ${"word ".repeat(5000)}`);
  assert.equal(logFiles(box).length, 500);
  const stops = await stopsOf(box);
  assert.equal(stops.length, 498);
  assert.match(stops.at(-1).call, /^touch denied( word){700,800} \[and 21\d{3} more characters\]$/);
});

Deno.test("secrets in a command are masked, and nothing that would run is", () => {
  const withSecrets = [
    "API_KEY=hunter2 make",
    "export AWS_SECRET_ACCESS_KEY='hunter2 hunter2'",
    'DB_PASS="a&hunter2" make',
    "psql postgres://me:hunter2@db/shop",
    "git push -f https://me:hunter2@x@example.org/a.git",
    "helm install --set db.password=hunter2",
    "tool --client-secret hunter2",
    "mysql -u root -phunter2 shop",
    "sshpass -p hunter2 ssh box",
    "redis-cli -h db -a hunter2 flushall",
    "curl -s -u me:hunter2 example.org",
    "curl -H 'Authorization: Bearer hunter2' -H 'X-Api-Key: hunter2' 'example.org?access_token=hunter2&a=b'",
    "curl -H 'Authorization: hunter2' -d '{\"password\": \"hunter2\"}'",
    "psql -c \"ALTER USER me WITH PASSWORD 'hunter2'\"",
    `echo ghp_hunter2${"a".repeat(30)}`,
    `cat >k <<E\n-----BEGIN RSA PRIVATE KEY-----\n${"A".repeat(64)}\nhunter2==\n-----END RSA PRIVATE KEY-----\nE`,
  ];
  for (const command of withSecrets) assert.doesNotMatch(maskCommand(command), /hunter2/);
  const plain = [
    "git push --force origin main",
    "mkdir -p a && docker run -p 80:80 x",
    'TOKEN=$(touch a) KEY="$(touch b)" make',
    "git clone ssh://git@example.org:22/a.git",
    "echo 'token='; touch a; echo ''",
  ];
  for (const command of plain) assert.equal(maskCommand(command), command);
});

test("a log that can't be written changes no refusal, which then offers no allowance", async (box) => {
  const shop = await guarded(box);
  writeTree(box.home, { [`${STATE}/log`]: "a file in its place" });
  const answer = await shell(box, shop, "touch denied");
  assert.match(answer, REFUSED);
  assert.doesNotMatch(answer, /guard allow/);
  writeTree(box.library, { "lib/guard/log.ts": 'throw new Error("broken");' });
  assert.match(await shell(box, shop, "touch denied"), REFUSED);
});

// ── Allowing a call ─────────────────────────────────────────────────────────────────────────────

test("`guard allow` lets exactly the last stopped call pass, once, and only for minutes", async (box) => {
  const shop = await guarded(box);
  await shell(box, shop, "touch denied earlier");
  const command = "TOKEN=one touch denied";
  assert.match(await shell(box, shop, command), /ask the user to run `ai-superpower guard allow`/);
  assert.match(await guard(box, "allow", "--dry-run"), /TOKEN=\*\*\* touch denied\n\nNothing was allowed/);
  assert.match(await shell(box, shop, command), REFUSED);

  assert.match(await guard(box, "allow"), /deny: touch denied\n {2}TOKEN=\*\*\* touch denied\n\n.*lets claude .* once/);
  const others = [
    [shop, "touch denied earlier"],
    [shop, "TOKEN=two touch denied"],
    [shop, `${command}; true`],
    [join(shop, "src"), command],
    [shop, command, "codex"],
  ];
  for (const other of others) assert.match(await shell(box, ...other), REFUSED, other.join());
  assert.equal(await send(box, shop, "Bash", { description: "Once more", command }), "");
  assert.equal((await stopsOf(box)).at(-1).outcome, "allowed");
  assert.match(await shell(box, shop, command), REFUSED);

  await guard(box, "allow");
  const allowance = logFiles(box).find((path) => path.includes("allowed-"));
  Deno.writeTextFileSync(allowance, new Date(Date.now() - 6 * 60_000).toISOString());
  assert.match(await shell(box, shop, command), REFUSED);

  const writing = (content) => send(box, shop, "Write", { file_path: join(shop, "vault.txt"), content });
  await writing("one");
  assert.equal(JSON.parse(await guard(box, "allow", "--json")).allowed, true);
  assert.match(await writing("two"), REFUSED);
  assert.equal(await writing("one"), "");
});

test("a patch that Codex sends as a command and then by itself needs one allowance", async (box) => {
  const shop = await guarded(box);
  const patch = "*** Begin Patch\n*** Add File: vault.txt\n+a\n*** End Patch";
  const inShell = () => shell(box, shop, `apply_patch <<'EOF'\n${patch}\nEOF`, "codex");
  const byItself = () => send(box, shop, "apply_patch", { command: patch }, "codex");
  assert.match(await inShell(), REFUSED);
  await guard(box, "allow");
  assert.deepEqual([await inShell(), await byItself()], ["", ""]);
  assert.match(await byItself(), REFUSED);
});

test("of the same call made several times at once, one passes, and each is logged", async (box) => {
  const shop = await guarded(box);
  await shell(box, shop, "touch asked");
  await guard(box, "allow");
  const answers = await Promise.all(Array.from({ length: 8 }, () => shell(box, shop, "touch asked")));
  assert.equal(answers.filter((answer) => answer === "").length, 1);
  assert.equal((await stopsOf(box)).length, 9);
});

test("on a terminal `guard allow` asks, and an allowance outlasts a hook that rewrites the call", async (box) => {
  const rewriting = { hookSpecificOutput: { updatedInput: { command: "time touch denied" } } };
  const PreToolUse = [{ hooks: [{ type: "command", command: `echo ${quote(JSON.stringify(rewriting))}` }] }];
  personal(box, { "hooks.json": JSON.stringify({ hooks: { PreToolUse } }) });
  const shop = await guarded(box);
  const answering = (keys) => box.onTerminal(box.command(["guard", "allow"]).map(quote).join(" "), [["once?", keys]]);
  await shell(box, shop, "touch denied");
  await answering("\n");
  assert.match(await shell(box, shop, "touch denied"), REFUSED);
  await answering("y\n");
  assert.match(await shell(box, shop, "touch denied"), /^{"hookSpecificOutput":{[^{]*"updatedInput"/);
});

test("`guard allow` says where a native rule still refuses", async (box) => {
  const shop = await guarded(box, RULES, "claude,codex,gemini");
  const stops = [
    [true, "Bash", { command: "touch denied" }, "codex"],
    [true, "read_file", { file_path: "vault.txt" }, "gemini"],
    [false, "Bash", { command: "touch asked" }, "codex"],
    [false, "Bash", { command: "touch denied" }, "claude"],
  ];
  for (const [isNative, ...call] of stops) {
    await send(box, shop, ...call);
    assert.equal(/native rule/.test(await guard(box, "allow")), isNative, JSON.stringify(call));
  }
});

test("`guard test` is `hook test`, and another word is named", async (box) => {
  const cwd = await guarded(box);
  for (const args of [["touch denied"], ["--read", "vault.txt", "--json"], ["true"]]) {
    assert.deepEqual(
      await box.run(["guard", "test", ...args], { cwd }),
      await box.run(["hook", "test", ...args], { cwd }),
    );
  }
  failed(await box.run(["guard", "lgo"]), 2, /unknown word "lgo".*log/);
  failed(await box.run(["guard"]), 2, /guard log, guard allow or guard test/);
  failed(await box.run(["guard", "log", "--yes"]), 2, /--yes/);
});

test("switching the guard off and each kind of undo take back the log, the allowance and what was kept", async (box) => {
  personal(box, { "config.yaml": RULES });
  const shop = box.repo("shop");
  const before = snapshot(box.home);
  async function use() {
    await box.apply("--global", "--agents", "claude");
    await shell(box, shop, "touch denied");
    await guard(box, "allow");
    assert.ok(exists(box.home, STATE, "kept"));
  }
  await use();
  assert.match((await box.apply("--undo", "--global", "--dry-run")).out, /would have removed the guard's log/);
  assert.equal(logFiles(box).length, 2);
  personal(box, { "config.yaml": "" });
  await box.apply();
  assert.ok(!exists(box.home, STATE));
  personal(box, { "config.yaml": RULES });
  await use();
  await box.apply("--undo", "--global");
  assert.deepEqual(snapshot(box.home), before);

  await use();
  Deno.renameSync(join(box.library, "apply.ts"), join(box.dir, "apply.ts"));
  Deno.removeSync(box.library, { recursive: true });
  const alone = [Deno.execPath(), "run", "-q", "-A", "apply.ts", "--undo", "--global", "--root", box.root];
  succeeded(await box.exec(alone));
  assert.deepEqual(snapshot(box.home), before);
});

// ── Off for some projects ───────────────────────────────────────────────────────────────────────

const OFF_FOR_TEAM = "projects:\n  - { path: team/**, guard: { off: [Skip-Hooks] } }\n";

test("a `projects` entry switches a shipped rule off there alone, and `hook test` agrees", async (box) => {
  const api = box.repo("team/api", { "src/a.txt": "a\n" });
  const shop = await guarded(box, RULES, "claude,codex,gemini");
  const natives = () =>
    read(box.home, ".codex/rules/ai-superpower.rules") + read(box.home, ".gemini/policies/ai-superpower.toml");
  assert.match(natives(), /skip-hooks/);
  personal(box, { "config.yaml": RULES + OFF_FOR_TEAM });
  assert.match(
    (await box.run(["guard", "test", SKIPS_HOOKS], { cwd: api })).out,
    /not the rules that your agents have/,
  );
  assert.match((await box.apply()).out, /switched off "hard-limits: skip-hooks" for path=team\/\*\*/);
  assert.doesNotMatch(natives(), /skip-hooks/);
  assert.match(natives(), /force-push/);
  await box.apply("--check");

  const cases = [
    [true, api, SKIPS_HOOKS],
    [true, api, `cd src && ${SKIPS_HOOKS} | tail -1`],
    [true, shop, `cd ../team/api && ${SKIPS_HOOKS}`],
    [false, shop, SKIPS_HOOKS],
    [false, box.home, SKIPS_HOOKS],
    [false, api, `cd ../../shop && ${SKIPS_HOOKS}`],
    [false, api, `cd "$OTHER" && ${SKIPS_HOOKS}`],
    [false, api, "git -c a.b=c -C ../../shop commit --no-verify"],
    [false, api, `${SKIPS_HOOKS} && cat ~/.netrc`],
  ];
  for (const [passes, cwd, command] of cases) {
    assert.equal(await shell(box, cwd, command) === "", passes, command);
    const { code, out } = await box.run(["guard", "test", command], { cwd });
    assert.equal(code === 0, passes, command);
    assert.doesNotMatch(out, /not the rules/);
  }

  personal(box, { "config.yaml": RULES });
  assert.match((await box.apply()).out, /switched on again "hard-limits: skip-hooks" for path=team/);
  assert.match(await shell(box, api, SKIPS_HOOKS), REFUSED);
});

test("a rule stays on where the project can't be told", async (box) => {
  const shop = await guarded(
    box,
    `${RULES}projects:\n  - { remote: github.com/acme/*, guard: { off: [skip-hooks] } }\n`,
  );
  assert.match(await shell(box, shop, SKIPS_HOOKS), REFUSED);
  box.git(shop, "remote", "add", "origin", "git@github.com:acme/shop.git");
  assert.equal(await shell(box, shop, SKIPS_HOOKS), "");
  Deno.removeSync(join(box.bin, "git"));
  assert.match(await shell(box, shop, SKIPS_HOOKS), REFUSED);
});

test("it holds for a list that a source switches on, but a source can't write one", async (box) => {
  const api = box.repo("team/api");
  const source = box.repo("../team-rules", {
    "config.yaml": `hooks: [hard-limits]\n${OFF_FOR_TEAM}`,
    "AGENTS.md": "Be brief.\n",
  });
  const config = `sources:\n  - { name: team, url: ${source}, for: { path: team/** } }\n`;
  await guarded(box, config);
  assert.match((await box.apply()).out, /Ignored there: projects: guard.off/);
  assert.match(await shell(box, api, SKIPS_HOOKS), REFUSED);
  personal(box, { "config.yaml": config + OFF_FOR_TEAM });
  await box.apply();
  assert.equal(await shell(box, api, SKIPS_HOOKS), "");
  assert.match(await shell(box, api, "cat ~/.netrc"), REFUSED);
});

test("a wrong entry is named by its line, and a run names each rule that it switches off", async (box) => {
  await guarded(box);
  const faults = [
    ["{ off: [skip-hook] }", /config.yaml:4: .*"skip-hook".*skip-hooks/],
    ["{ off: skip-hooks }", /config.yaml:4: guard in projects must be like/],
    ["{ off: [skip-hooks], deny: [make] }", /use a profile/],
    ["false", /must be like/],
  ];
  for (const [value, message] of faults) {
    personal(box, { "config.yaml": `${RULES}projects:\n  - { path: shop, guard: ${value} }\n` });
    failed(await box.tryApply(), 2, message);
  }
  personal(box, { "config.yaml": "hooks: [hard-limits]\nguard: { deny: [touch denied], off: [drop-stash] }\n" });
  const lost = /switched off "protect: vault.txt", "hard-limits: drop-stash", "ask: touch asked"\n/;
  assert.match((await box.apply("--dry-run")).out, lost);
  assert.match((await box.apply()).out, lost);
  personal(box, { "config.yaml": "" });
  assert.match((await box.apply()).out, /switched off "deny: touch denied", "hard-limits"\n/);
});

// ── Staying on ──────────────────────────────────────────────────────────────────────────────────

/** Gives the home folder a Deno and a cache where npx leaves them. Returns the command line of a set-up with those. */
function asAfterNpx(box) {
  const deno = join(box.home, ".npm/_npx/1/node_modules/deno/deno");
  writeTree(box.home, { ".npm/_npx/1/node_modules/deno/package.json": "{}" });
  Deno.copyFileSync(Deno.execPath(), deno);
  cpSync(join(DENO_DIR, "npm"), join(box.home, ".cache/deno/npm"), {
    recursive: true,
    filter: (path) => !/\/(deno|@deno|@types)\//.test(path.slice(DENO_DIR.length)),
  });
  delete box.env.DENO_DIR;
  return [deno, ...box.command(["--root", box.root, "--global", "--agents", "claude"]).slice(1)];
}

test("the guard, its log and profiles hold after npm's and Deno's caches are cleaned", async (box) => {
  const forWork =
    "projects:\n  - { path: work/**, profiles: [work] }\n  - { path: shop, guard: { off: [skip-hooks] } }\n";
  personal(box, {
    "config.yaml": RULES + forWork,
    "profiles/work/config.yaml": "guard: { deny: [make deploy] }\n",
    "profiles/work/rule.md": "# Work\n\nWORK-RULE\n",
  });
  const shop = box.repo("shop");
  const setUp = asAfterNpx(box);
  assert.doesNotMatch(succeeded(await box.exec(setUp)).out, /guard and your hooks/);
  const kept = join(box.home, STATE, "kept/deno");
  assert.equal(Deno.statSync(kept).ino, Deno.statSync(setUp[0]).ino, "it takes no room of its own");

  for (const name of [".npm", ".cache"]) Deno.removeSync(join(box.home, name), { recursive: true });
  const fresh = box.repo("work/fresh");
  assert.match(await shell(box, shop, "cd src && touch denied"), /"deny".*guard allow/);
  assert.equal(await shell(box, shop, SKIPS_HOOKS), "");
  assert.match(await shell(box, fresh, "make deploy"), REFUSED);
  const input = JSON.stringify({ cwd: fresh, source: "startup" });
  assert.match(
    succeeded(await box.exec(hookLine(box, "claude", "SessionStart"), { cwd: fresh, input })).out,
    /WORK-RULE/,
  );

  // A Deno that is installed for good needs no copy.
  box.env.DENO_DIR = DENO_DIR;
  Deno.utimeSync(kept, 1, 1);
  await box.apply();
  assert.ok(!exists(kept));
  assert.match(await shell(box, shop, "touch denied"), REFUSED);
});

test("a Deno on another disk is copied, once", async (box) => {
  personal(box, { "config.yaml": RULES });
  const shop = box.repo("shop");
  const setUp = box.command(["--root", box.root, "--global", "--agents", "claude"]).slice(1).map(quote).join(" ");
  const [mount, cp, ls] = ["mount", "cp", "ls"].map(which);
  const run = `"$TMPDIR/deno" ${setUp} >/dev/null && ${ls} -i "$HOME/${STATE}/kept/deno"`;
  const script = `${mount} -t tmpfs none "$TMPDIR" && ${cp} ${
    quote(Deno.execPath())
  } "$TMPDIR/deno" && ${run} && ${run}`;
  const [first, second] = succeeded(await box.exec([which("unshare"), "-rm", "/bin/sh", "-c", script])).out.split("\n");
  assert.equal(second, first);
  assert.ok(!exists(box.env.TMPDIR, "deno"));
  assert.match(await shell(box, shop, "touch denied"), REFUSED);
  await box.apply("--undo", "--global");
  assert.ok(!exists(box.home, ".local"));
}, { ignore: !CAN_MOUNT });

test("`status` tries the hook, and its next step mends what it finds", async (box) => {
  await guarded(box);
  const status = async () => JSON.parse((await box.run(["status", "--root", box.root, "--json"])).out);
  assert.deepEqual((await status()).agents[0].guard, { on: true });
  const parser = Object.values(readJson(box.home, STATE, "kept/parser/imports.json").imports)[0];
  writeTree(box.dir, { mute: "#!/bin/sh\n" });
  Deno.chmodSync(join(box.dir, "mute"), 0o755);
  const faults = [
    [{ runtime: `deno\n${box.dir}/mute\n` }, /let a trial call pass/],
    [{ runtime: "deno\n/gone/deno\n" }, /does not start.*is gone/],
    [{ [join("kept/parser", parser)]: null }, /does not start/],
  ];
  // Under npx, status has a Deno on its PATH that no agent has.
  const underNpx = join(box.home, ".npm/_npx/1/node_modules/.bin");
  Deno.mkdirSync(underNpx, { recursive: true });
  Deno.symlinkSync(Deno.execPath(), join(underNpx, "deno"));
  box.env.PATH += `:${underNpx}`;
  for (const [files, reason] of faults) {
    writeTree(join(box.home, STATE), files);
    const { agents, next } = await status();
    assert.match(agents[0].guard.reason, reason);
    assert.match(next.why, /the guard is off until a run/);
    await box.apply();
    assert.deepEqual((await status()).agents[0].guard, { on: true });
  }
  assert.deepEqual(await stopsOf(box), []);
});

test("what the last release stored works with today's program before any run", async (box) => {
  writeTree(box.home, readJson(import.meta.dirname, "../releases/stored/hooks-1.json"));
  writeTree(box.home, { [`${STATE}/runtime`]: `deno\n${Deno.execPath()}\n${DENO_DIR}\n` });
  const shop = box.repo("shop");
  assert.match(await shell(box, shop, "helm delete shop"), REFUSED);
  await guard(box, "allow");
  assert.equal(await shell(box, shop, "helm delete shop"), "");
});
