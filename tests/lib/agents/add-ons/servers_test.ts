// The library's MCP servers, judged by the files that each client gets.

import { parse as parseToml } from "npm:smol-toml@1.9.1";
import assert from "node:assert/strict";
import { join } from "node:path";
import { readForms } from "../../../../lib/agents/add-ons/add-ons.ts";
import { serverEntryFor } from "../../../../lib/agents/add-ons/server-entry.ts";
import { serversIn } from "../../../../lib/library/server-file.ts";
import { exists, read, readJson, SAVED_AS, snapshot, writeTree } from "../../../support/files.ts";
import { CHECKOUT, failed, personal, quote, succeeded, test } from "../../../support/sandbox.ts";

const DB = { command: "git", args: ["--db"], env: { DB_TOKEN: "${DB_TOKEN}", MODE: "ro" } };
const WEB = { type: "http", url: "https://mcp.example.com/x", headers: { Authorization: "Bearer ${WEB_TOKEN}" } };
const SECRET = "ghp_" + "k9Jq2LmZ7vRt4XcB8nHs3WdF6gYp1AeU5oIt";
const CLAUDE = ".claude/skills/ai-superpower-mcp/.mcp.json";
const fileWith = (mcpServers) => JSON.stringify({ mcpServers }, null, 2);
const codexOf = (box) => JSON.parse(JSON.stringify(parseToml(read(box.home, ".codex/config.toml")).mcp_servers ?? {}));
const allText = (box) => JSON.stringify(snapshot(box.home));

test("each client gets its own form, no secret is written, and undo leaves the home folder as it was", async (box) => {
  box.repo("shop");
  personal(box, { "mcp.json": fileWith({ db: DB, web: WEB }) });
  writeTree(box.home, {
    ".codex/AGENTS.md": "Mine.\n",
    ".codex/config.toml": '# mine\n[mcp_servers.own]\ncommand = "own" # kept\n',
    ".copilot/mcp-config.json": '{\n\t"mcpServers": {}\n}',
  });
  const before = snapshot(box.home);
  assert.match((await box.apply()).out, /servers and subagents need --global, so no agent has db, web/);
  assert.match(
    (await box.apply("--global", "--agents", "all", "--dry-run")).out,
    /would have approved the new server db/,
  );
  assert.deepEqual(snapshot(box.home), before);

  const env = { DB_TOKEN: SECRET, WEB_TOKEN: SECRET };
  const { out } = succeeded(await box.run(["--root", box.root, "--global", "--agents", "all", "--yes"], { env }));
  assert.match(out, /approved the new server db of .*"command": "git", "args": \[ "--db" \], "env": .*"MODE": "ro"/);
  assert.match(out, /the servers db, web are not given to cline: it expands no \$\{NAME\}/);
  assert.ok(!allText(box).includes(SECRET));
  assert.deepEqual(readJson(box.home, CLAUDE).mcpServers, { db: DB, web: WEB });
  assert.deepEqual(codexOf(box), {
    own: { command: "own" },
    db: { ...DB, env: { MODE: "ro" }, env_vars: ["DB_TOKEN"] },
    web: { url: WEB.url, bearer_token_env_var: "WEB_TOKEN" },
  });
  assert.deepEqual(readJson(box.home, ".opencode/opencode.json").mcp.db, {
    type: "local",
    command: ["git", "--db"],
    environment: { DB_TOKEN: "{env:DB_TOKEN}", MODE: "ro" },
  });
  assert.equal(
    readJson(box.home, ".qwen/extensions/ai-superpower/qwen-extension.json").mcpServers.web.httpUrl,
    WEB.url,
  );
  assert.equal(readJson(box.home, ".cursor/mcp.json").mcpServers.db.env.DB_TOKEN, "${env:DB_TOKEN}");
  await box.apply("--check", "--agents", "all");

  const { agents } = JSON.parse(succeeded(await box.run(["context", "--json"])).out);
  const serversOf = (name) => agents.find(({ agent }) => agent === name).servers;
  assert.deepEqual(serversOf("codex")[0], { name: "db", layer: "personal", given: true });
  assert.match(serversOf("cline")[0].reason, /expands no/);

  await box.apply("--undo", "--global");
  assert.deepEqual(snapshot(box.home), before);
});

test("a new or changed server needs a yes, and a pull never gives one", async (box) => {
  const upstream = box.publish();
  box.install("deno");
  await box.apply("--repo", upstream, "--global", "--agents", "claude,codex");
  const library = join(box.root, "ai-superpower");
  const run = (...args) => box.exec(["deno", "run", "-qA", join(library, "apply.ts"), "--root", box.root, ...args]);
  const pull = (servers) => {
    box.commit(box.library, { ".ai/mcp.json": fileWith(servers) });
    box.git(library, "pull", "--quiet");
  };
  pull({ db: DB, web: WEB });
  assert.deepEqual([codexOf(box), exists(box.home, CLAUDE)], [{}, false]);
  assert.match(succeeded(await run()).out, /new server db of .*"--db".* needs your yes, and until then it is off/);
  assert.equal((await run("--check")).code, 1);

  const typed = [['"MODE": "ro" } } Allow it? [y/N]', "y\n"], ["[y/N]", "n\n"]];
  succeeded(await box.onTerminal(`deno run -qA ${quote(join(library, "apply.ts"))} --root ${quote(box.root)}`, typed));
  assert.deepEqual(Object.keys(codexOf(box)), ["db"]);

  pull({ db: { ...DB, args: ["--other"] } });
  assert.match(succeeded(await run("--update", "--yes")).out, /changed server db .*"--other".*the old one stays/);
  assert.deepEqual(readJson(box.home, CLAUDE).mcpServers.db.args, ["--db"]);
  succeeded(await run("--yes"));
  assert.deepEqual(readJson(box.home, CLAUDE).mcpServers.db.args, ["--other"]);

  pull({});
  pull({ db: { ...DB, args: ["--other"] } });
  assert.deepEqual([codexOf(box), exists(box.home, ".claude/skills/ai-superpower-mcp")], [{}, false]);
  assert.deepEqual(box.status(library), []);
});

test("the user's own server wins, what a client saves is kept, and disable takes a server out", async (box) => {
  const layer = personal(box, { "mcp.json": fileWith({ db: DB, web: WEB }) });
  const own = fileWith({ db: { command: "mine" } });
  writeTree(box.home, { ".claude.json": own, ".copilot/mcp-config.json": own });
  const { out } = await box.apply("--global", "--agents", "claude,codex,copilot", "--yes");
  assert.match(
    out,
    /server db is not given to claude: you have your own of that name in .*\.claude\.json, and it wins/,
  );
  assert.deepEqual(Object.keys(readJson(box.home, CLAUDE).mcpServers), ["web"]);

  const copilot = readJson(box.home, ".copilot/mcp-config.json").mcpServers;
  assert.deepEqual(copilot, { db: { command: "mine" }, web: WEB });
  const edited = fileWith({ ...copilot, web: { ...WEB, url: "https://mine.example.com" } });
  const saved =
    '\n[mcp_servers.db.tools.query]\napproval_mode = "approve"\n\n[projects."/x"]\ntrust_level = "trusted"\n';
  writeTree(box.home, {
    ".codex/config.toml": read(box.home, ".codex/config.toml") + saved,
    ".copilot/mcp-config.json": edited,
  });
  writeTree(layer, { "mcp.json": fileWith({ db: { command: "git" }, web: WEB }) });
  await box.apply("--yes");
  assert.deepEqual(codexOf(box).db, { command: "git", tools: { query: { approval_mode: "approve" } } });
  await box.apply("--check");

  writeTree(layer, { "config.yaml": "disable: [DB]\n" });
  assert.doesNotMatch((await box.apply()).out, /nothing of that name/);
  assert.deepEqual(Object.keys(codexOf(box)), ["web"]);
  await box.apply("--undo", "--global");
  assert.equal(read(box.home, ".codex/config.toml").trim(), '[projects."/x"]\ntrust_level = "trusted"');
  assert.equal(read(box.home, ".copilot/mcp-config.json"), edited);
});

test("a fault names its file and line, changes nothing, and is what doctor reports", async (box) => {
  const shop = box.repo("shop");
  writeTree(box.library, { ".ai/mcp.json": fileWith({ db: { ...DB, env: { A: "b", KEY: SECRET } } }) });
  const before = [snapshot(box.home), snapshot(box.root)];
  const result = await box.tryApply("--global", "--yes", "--agents", "all");
  failed(result, 2, /\.ai\/mcp\.json:10: db has what looks like a secret in env/);
  assert.ok(!(result.out + result.err).includes(SECRET));
  assert.deepEqual([snapshot(box.home), snapshot(box.root)], before);
  const findings = async (env) =>
    JSON.parse((await box.run(["doctor", "--json"], { cwd: shop, env })).out).projects.flatMap(({ findings }) =>
      findings
    )
      .filter(({ rule }) => /^s(erver|hared)/.test(rule)).map(({ rule, line }) => `${rule}:${line}`);
  assert.deepEqual(await findings(), ["shared-file-invalid:10"]);

  writeTree(box.library, { ".ai/mcp.json": fileWith({ db: DB, gone: { command: "no-such-command" } }) });
  await box.apply("--global", "--yes", "--agents", "codex");
  assert.deepEqual(await findings(), ["server-command-missing:13", "server-variable-unset:3"]);
  assert.deepEqual(await findings({ DB_TOKEN: "x" }), ["server-command-missing:13"]);
});

test("mcp.json gives the same servers however it was saved", async (box) => {
  const text = `// ours\n${fileWith({ db: DB }).replace("mcpServers", "MCPServers").replace("${DB", "${env:DB")}\n`;
  for (const save of Object.values(SAVED_AS)) {
    personal(box, { "MCP.json": save(text) });
    await box.apply("--global", "--agents", "claude", "--yes");
    assert.deepEqual(readJson(box.home, CLAUDE).mcpServers, { db: DB });
  }
});

Deno.test("each kind of bad server is refused, and harmless values are not taken for secrets", () => {
  const parse = (server) => serversIn(fileWith({ s: server }), "mcp.json", "library");
  for (
    const [server, message] of [
      [{}, /:3: s needs a command or a url/],
      [{ command: "x", args: "y" }, /:5: args must be a list/],
      [{ command: "x", disabled: true }, /:5: s has "disabled"/],
      [{ type: "ws", url: "https://a.example" }, /:4: .*must be "http" or "sse"/],
      [{ url: "https://a.example", cwd: "/" }, /:5: s has "cwd"/],
      [{ command: "x", startup_timeout_sec: "120" }, /:5: startup_timeout_sec must be a number of seconds/],
      [{ command: "x", includeTools: [] }, /:5: includeTools allows no tool/],
      [{ command: "x", excludeTools: ["drop_*"] }, /:5: excludeTools must be a list of whole names/],
      [{ command: "npx x --api-key hunter2" }, /:4: .*secret in command/],
      [{ url: "a.example" }, /:4: url must be/],
      [{ command: "x", env: { A: "${input:a}" } }, /:6: A has a reference that is not/],
      [{ command: "x", env: { "A B": "c" } }, /can't be a name in env/],
      [{ command: "x", env: { DB_PASSWORD: "hunter2" } }, /secret in env/],
      [{ command: "x", env: { A: "${API_KEY:-hunter2}" } }, /secret in env/],
      [{ command: "x", args: ["--api-key", "hunter2"] }, /:7: .*secret in args/],
      [{ command: "x", args: ["--header", "Authorization: Bearer hunter2"] }, /secret in args/],
      [{ command: "x", args: ["postgres://me:hunter2@db/x"] }, /secret in args/],
      [{ command: "x", args: ["--config", '{"apiKey":"hunter2"}'] }, /secret in args/],
      [{ command: "x", env: { HEADERS: '{"Authorization": "Bearer hunter2"}' } }, /secret in env/],
      [{ command: "x", env: { ODD: "q7Lm2Zx9Rt4Vb8Nc3Hs6Wd1F" } }, /secret in env/],
      [{ url: "https://a.example/s/9f3b2c71-4d8e-4a65-b1c9-7e2d5a8f0c34/mcp" }, /secret in url/],
      [{ url: "https://a.example/?apiKey=hunter2" }, /secret in url/],
      [{ url: "https://a.example", headers: { Authorization: "Bearer hunter2" } }, /secret in headers/],
    ]
  ) assert.throws(() => parse(server), message);
  assert.throws(() => serversIn('{\n"mcpServers": {\n"a": {}}', "f", ""), /f:3: this is not JSON/);
  assert.throws(() => serversIn('{"servers": {}}', "f", ""), /Servers go under "mcpServers"/);
  const env = {
    MAX_TOKENS: "90000",
    TOKEN_FILE: "t.txt",
    GOOGLE_CREDENTIALS: "/k.json",
    AUTH: "none",
    API_KEY: "${K:-}",
  };
  const args = ["--token", "${T}", "-e", "API_KEY", "--header", "Authorization:${H}", "postgres://me:${P}@db/x"];
  args.push("@modelcontextprotocol/server-sequential-thinking@2025.7.1", "img@sha256:9f3b2c714d8e4a65b1c97e2d5a8f0c34");
  assert.deepEqual(parse({ command: "x", args, env })[0].definition, { command: "x", args, env });
});

Deno.test("text in a server stays text: through a shell, or by leaving out a client that would run it", () => {
  const { codex, pi, opencode, gemini } = readForms(CHECKOUT).servers;
  const odd = `a "b" $(echo c) \`d\` \\ 'e' $F`;
  const script = 'printf "%s|" "$1" "$A" "$B"';
  const { command, args } = serverEntryFor({
    command: "sh",
    args: ["-c", script, "sh", `${odd} \${A}`],
    env: { A: "${B}", B: "${NO:-$x}" },
  }, codex);
  const { stdout } = new Deno.Command(command, { args, env: { A: "1 *", B: "2" } }).outputSync();
  assert.equal(new TextDecoder().decode(stdout), `${odd} 1 *|2|$x|`);
  for (const [form, value] of [[pi, "!date"], [opencode, "{file:~/x}"], [gemini, "$HOME"]]) {
    assert.throws(
      () => serverEntryFor({ command: "x", env: { A: value } }, form),
      /would expand or run the plain text/,
    );
  }
});

test("import takes each client's servers once, with references in place of secrets", async (box) => {
  writeTree(box.home, {
    ".claude.json": fileWith({ hub: { type: "stdio", command: "git", args: [], env: { GITHUB_TOKEN: SECRET } } }),
    ".codex/config.toml":
      '[mcp_servers.web]\nurl = "https://mcp.example.com/x"\nbearer_token_env_var = "WEB_TOKEN"\n[mcp_servers.web.tools.a]\napproval_mode = "approve"\n',
    ".gemini/settings.json": fileWith({
      web: { httpUrl: WEB.url, headers: { Authorization: "Bearer $WEB_TOKEN" }, trust: true },
      limited: { command: "x", oauth: { enabled: true } },
    }),
    ".config/opencode/opencode.json": JSON.stringify({
      mcp: { docs: { type: "local", command: ["d", "--api-key", "hunter2"], environment: { A: "{env:B}" } } },
    }),
  });
  const layer = personal(box, { "mcp.json": '{\n  // mine\n  "mcpServers": {}\n}\n' });
  const { out } = succeeded(await box.run(["import", "--root", box.root, "--yes"]));
  assert.doesNotMatch(out, /ghp_|hunter2/);
  assert.match(out, /GITHUB_TOKEN, to the secret in env\.GITHUB_TOKEN of hub in .*\.claude\.json\n {2}DOCS_API_KEY/);
  assert.match(out, /the server web is already there[^]*limited: its "oauth" would be lost/);
  assert.deepEqual(JSON.parse(read(layer, "mcp.json").replace("// mine", "")).mcpServers, {
    hub: { command: "git", env: { GITHUB_TOKEN: "${GITHUB_TOKEN}" } },
    web: { url: WEB.url, headers: WEB.headers },
    docs: { command: "d", args: ["--api-key", "${DOCS_API_KEY}"], env: { A: "${B}" } },
  });
  await box.apply("--global", "--yes", "--agents", "all");
  assert.deepEqual(JSON.parse(succeeded(await box.run(["import", "--root", box.root, "--json"])).out).found, []);
});

test("an editor's variables and command line, a folder, timeouts, SSE and limits reach the agents that take them", async (box) => {
  const notes = { command: "git notes 'a b'", args: ["${userHome}${pathSeparator}n"] };
  const servers = {
    notes,
    here: { command: "git", args: ["${workspaceFolder}"] },
    slow: { command: "git", cwd: "/srv", startup_timeout_sec: 120 },
    events: { type: "sse", url: WEB.url },
    limited: { command: "git", excludeTools: ["drop"] },
    piped: { command: "git log | cat" },
  };
  const layer = personal(box, { "mcp.json": fileWith(servers) });
  const { out } = await box.apply("--global", "--yes", "--agents", "all");
  assert.match(out, /events is not given to codex, pi: it takes no SSE server/);
  assert.match(out, /here is not given to copilot, cline: it has nothing for \$\{workspaceFolder\}/);
  assert.match(out, /limited is not given to claude, .*: it would lose the limit in excludeTools/);
  assert.match(out, /piped is not given to claude, .*: its command is a line for a shell, with \| in it/);
  const claude = readJson(box.home, CLAUDE).mcpServers;
  const cursor = readJson(box.home, ".cursor/mcp.json").mcpServers;
  const gemini = readJson(box.home, ".gemini/extensions/ai-superpower/gemini-extension.json").mcpServers;
  assert.deepEqual(claude.notes, { command: "git", args: ["notes", "a b", "${HOME}/n"] });
  assert.deepEqual([cursor.here, cursor.events, claude.events], [servers.here, { url: WEB.url }, servers.events]);
  assert.deepEqual([codexOf(box).slow, codexOf(box).limited.disabled_tools], [servers.slow, ["drop"]]);
  // Gemini's one timeout covers calls too, which it gives ten minutes.
  assert.deepEqual(gemini.slow, { command: "git", cwd: "/srv", timeout: 600_000 });
  assert.doesNotMatch((await box.run(["doctor", "--json"], { cwd: box.repo("shop") })).out, /"server-/);

  writeTree(layer, { "mcp.json": fileWith({ notes, slow: { ...servers.slow, cwd: "/other" } }) });
  const waiting = (await box.apply()).out.match(/(new|changed) server \w+/g);
  assert.deepEqual([waiting, codexOf(box).slow.cwd], [["changed server slow"], "/srv"]);
});

test("a shell that enters a server's folder runs none of its text, and a path with a space stays whole", (box) => {
  const { claude, codex } = readForms(CHECKOUT).servers;
  const odd = `a "b" $(echo c)`;
  writeTree(box.home, { [`${odd}/x`]: "" });
  const printed = (definition, form) => {
    const { command, args } = serverEntryFor(definition, form);
    return new TextDecoder().decode(new Deno.Command(command, { args, cwd: box.home }).outputSync().stdout);
  };
  const list = { command: "ls", cwd: odd };
  assert.equal(printed(list, claude), "x\n");
  assert.equal(printed({ ...list, cwd: `\${workspaceFolder}/${odd}` }, codex), "x\n");
  const spaced = { command: "/Applications/My App.app/bin/server" };
  assert.deepEqual(serverEntryFor(spaced, claude), spaced);
  assert.deepEqual(serverEntryFor({ command: "A=b /bin/sh x" }, claude), {
    command: "/bin/sh",
    args: ["x"],
    env: { A: "b" },
  });
  assert.deepEqual(serverEntryFor({ command: "/bin/sh x" }, claude), { command: "/bin/sh", args: ["x"] });
});

test("import keeps what each client's fields mean, and names what it leaves", async (box) => {
  writeTree(box.home, {
    ".cursor/mcp.json": fileWith({
      line: { command: "npx s@latest --token hunter2 ${userHome}${/}n ${workspaceFolder}" },
      events: { url: "https://a.example/sse" },
    }),
    ".codex/config.toml": [
      '[mcp_servers.slow]\ncommand = "s"\ncwd = "/srv"\nstartup_timeout_sec = 120\nenabled_tools = ["a"]\nrequired = true',
      'env_vars = [{ name = "A" }]',
      '[mcp_servers.asking]\ncommand = "s"\n[mcp_servers.asking.tools.drop]\napproval_mode = "prompt"\n',
    ].join("\n"),
    ".gemini/settings.json": JSON.stringify({
      mcp: { excluded: ["off"] },
      mcpServers: {
        off: { command: "s" },
        none: { command: "s", includeTools: [] },
        ms: { command: "s", timeout: 900 },
      },
    }),
    ".qwen/settings.json": fileWith({ old: { url: WEB.url, timeout: 5000, excludeTools: ["drop"] } }),
    ".cline/data/settings/cline_mcp_settings.json": fileWith({
      nested: { transport: { type: "stdio", command: "s" }, timeout: 1200 },
    }),
    ".kimi-code/mcp.json": fileWith({
      moon: { url: WEB.url, bearerTokenEnvVar: "T", startupTimeoutMs: 2000, toolTimeoutMs: 3000, enabledTools: ["a"] },
    }),
    ".factory/mcp.json": fileWith({ robot: { type: "stdio", command: "s", timeoutMs: 4000, disabled: false } }),
    "app/.vscode/mcp.json": JSON.stringify({
      servers: { code: { command: "s", env: { K: "${input:api-key}" } }, open: { command: "s", args: ["${file}"] } },
    }),
  });
  const layer = personal(box);
  const { out } = succeeded(await box.run(["import", "--root", box.root, "--yes"]));
  for (
    const said of [
      /stay behind: slow\.required/,
      /asking: its "tools" would/,
      /off: it is switched off/,
      /none: it allows none/,
    ]
  ) {
    assert.match(out, said);
  }
  const named = succeeded(await box.run(["import", "--yes", join(box.home, "app/.vscode/mcp.json")]));
  assert.match(named.out, /open: \$\{file\} has a value in one client only/);
  assert.deepEqual(readJson(layer, "mcp.json").mcpServers, {
    line: { command: "npx", args: ["s@latest", "--token", "${LINE_TOKEN}", "${HOME}/n", "${workspaceFolder}"] },
    events: { type: "sse", url: "https://a.example/sse" },
    slow: { command: "s", env: { A: "${A}" }, cwd: "/srv", startup_timeout_sec: 120, includeTools: ["a"] },
    ms: { command: "s", startup_timeout_sec: 0.9, tool_timeout_sec: 0.9 },
    old: { type: "sse", url: WEB.url, tool_timeout_sec: 5, excludeTools: ["drop"] },
    nested: { command: "s", startup_timeout_sec: 1200, tool_timeout_sec: 1200 },
    moon: {
      url: WEB.url,
      headers: { Authorization: "Bearer ${T}" },
      startup_timeout_sec: 2,
      tool_timeout_sec: 3,
      includeTools: ["a"],
    },
    robot: { command: "s", tool_timeout_sec: 4 },
    code: { command: "s", env: { K: "${CODE_API_KEY}" } },
  });
});

test("Claude gets no server that its user's deny rules would miss", async (box) => {
  personal(box, { "mcp.json": fileWith({ db: DB, web: WEB }) });
  const deny = (...rules) =>
    writeTree(box.home, { ".claude/settings.json": JSON.stringify({ permissions: { deny: rules } }) });
  deny("mcp__db__drop", "mcp__website");
  assert.match(
    (await box.apply("--global", "--yes", "--agents", "claude")).out,
    /Name mcp__plugin_shared_db__drop there too/,
  );
  assert.deepEqual(Object.keys(readJson(box.home, CLAUDE).mcpServers), ["web"]);
  deny("mcp__db__drop", "mcp__plugin_shared_db__drop");
  await box.apply();
  assert.deepEqual(readJson(box.home, CLAUDE).mcpServers, { db: DB, web: WEB });
  assert.match(
    (await box.apply("--undo", "--global")).out,
    /ai-superpower stays there, and no agent loads it any more/,
  );
});
