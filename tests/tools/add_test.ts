// `add` and `remove`.

import assert from "node:assert/strict";
import { join } from "node:path";
import { exists, link, read, readJson, SAVED_AS, snapshot, writeTree } from "../support/files.ts";
import { failed, personal, quote, serveOnLoopback, succeeded, test, which } from "../support/sandbox.ts";
import { ACME, codexText, configPath, copyOf, lockOf, ok, skill, tool, upstream } from "../support/sources.ts";

const AGENTS = ["--agents", "claude,codex"];

test("add shows what a repo holds, gives it to the agents under its own name, and remove takes all of it back", async (box) => {
  const shop = box.repo("shop");
  personal(box, { "config.yaml": "# Mine\ndisable: [helm] # too long\n", "rules/me.md": "MINE.\n" });
  const { repo, url } = upstream(box, "acme", ACME);
  Deno.chmodSync(join(repo, "skills/deploy/run.sh"), 0o755);
  box.commit(repo);
  await box.apply("--global", ...AGENTS);
  const before = snapshot(box.home, { skip: /receipt\.json$/ });

  const preview = await ok(box, "add", url);
  assert.match(
    preview,
    /rule style\n.*rule sql\n.*skill deploy\n.*subagent reader\n.*scripts in deploy[^]*Add it with --yes/,
  );
  assert.deepEqual(snapshot(box.home, { skip: /receipt\.json$/ }), before);

  await ok(box, "add", url, "--yes");
  assert.deepEqual(lockOf(box), { acme: { url, commit: box.git(repo, "rev-parse", "HEAD") } });
  assert.match(
    codexText(box),
    /# Root instructions[^]*# Team rules from acme[^]*ACME uses tabs[^]*# Personal rules[^]*MINE/,
  );
  assert.doesNotMatch(codexText(box), /For people|About this repo/);
  assert.match(read(box.home, ".claude/rules/ai-superpower/org-01-acme-file-style.md"), /ACME uses tabs/);
  assert.equal(Deno.statSync(join(box.home, ".agents/skills/deploy/run.sh")).mode & 0o100, 0o100);
  assert.ok(exists(box.home, ".claude/agents/reader.md"));
  assert.match(
    succeeded(await box.run(["context", "--agent", "codex"], { cwd: shop })).out,
    /from library, source acme, personal/,
  );
  assert.match(await ok(box, "status"), /Sources +acme: file:.* at \w{7}; 2 rules, 1 skill, 1 subagent/);
  assert.doesNotMatch(await ok(box, "import"), /deploy|style|reader/);
  await box.apply("--check", ...AGENTS);
  const added = snapshot(box.home);
  await ok(box, "add", url, "--yes");
  assert.deepEqual(snapshot(box.home), added);

  assert.match(await ok(box, "remove", "acme", "--dry-run"), /would have removed the skill deploy/);
  assert.deepEqual(snapshot(box.home), added);
  await ok(box, "remove", "ACME");
  assert.deepEqual(snapshot(box.home, { skip: /receipt\.json$/ }), before);
  failed(await tool(box, "remove", "acme"), 2, /nothing is called "acme"/);
});

test("without --global the projects get a source, and the undo takes its copy and leaves the config", async (box) => {
  const shop = box.repo("shop");
  const before = snapshot(box.root);
  await box.apply(...AGENTS);
  const out = await ok(box, "add", upstream(box, "acme", ACME).url, "--yes");
  assert.match(out, /claude: added the rule sql, added the skill deploy, in 1 project[^]*subagents need --global/);
  assert.match(read(shop, ".codex/config.toml"), /Team rules from acme[^]*ACME uses tabs/);
  assert.match(read(shop, ".claude/rules/ai-superpower-acme-rule-sql.md"), /This is a team rule from acme/);
  assert.match(read(shop, ".claude/skills/deploy/SKILL.md"), /Does deploy/);
  assert.deepEqual(box.status(shop), [".gitignore"]);
  await box.apply("--undo", "--global");
  assert.deepEqual(snapshot(box.root), before);
  const left = [
    ".config",
    ".config/ai-superpower",
    ".config/ai-superpower/config.yaml",
    ".config/ai-superpower/sources.lock",
  ];
  assert.deepEqual(Object.keys(snapshot(box.home)).sort(), left);
});

test("on a terminal it asks, and then asks about each server and hook, which --yes leaves waiting", async (box) => {
  box.install("deno");
  const hooks = { hooks: { Stop: [{ hooks: [{ type: "command", command: '"$AI_SUPERPOWER_LAYER"/bin/note.sh' }] }] } };
  const files = {
    "mcp.json": '{"mcpServers":{"db":{"command":"db"}}}',
    "hooks.json": JSON.stringify(hooks),
    "bin/note.sh": "true\n",
    "big/x": "",
  };
  const { url } = upstream(box, "acme", files);
  await box.apply("--global", "--agents", "codex");
  assert.match(await ok(box, "add", url, "--yes"), /Stop hook .* needs your yes[^]*server db .* needs your yes/);
  assert.doesNotMatch(read(box.home, ".codex/config.toml"), /mcp_servers/);
  assert.deepEqual([exists(copyOf(box, "acme"), "bin/note.sh"), exists(copyOf(box, "acme"), "big")], [true, false]);
  await ok(box, "remove", "acme");

  const command = box.command(["add", url]).map(quote).join(" ");
  succeeded(await box.onTerminal(command, [["Add it as acme?", "n\n"]]));
  assert.ok(!exists(configPath(box)));
  succeeded(await box.onTerminal(command, [["Add it as acme?", "y\n"], ["server db", "y\n"], ["Stop hook", "y\n"]]));
  assert.match(read(box.home, ".codex/config.toml"), /mcp_servers\.db/);
  assert.equal(readJson(box.home, ".local/state/ai-superpower/hooks/active.json").hooks.length, 1);
});

test("OWNER/REPO means GitHub, a ref pins a tag, and --only takes what it names", async (box) => {
  const { repo } = upstream(box, "someone/skills", {
    "pdf/SKILL.md": skill("pdf"),
    "xls/SKILL.md": skill("xls"),
    "config.yaml": "guard: { deny: [make] }\n",
  });
  box.git(repo, "tag", "v1");
  box.commit(repo, { "pdf/SKILL.md": skill("pdf", "Newer.") });
  writeTree(box.home, { ".gitconfig": `[url "${join(repo, "../..")}/"]\n\tinsteadOf = https://github.com/\n` });
  await box.apply("--global", ...AGENTS);
  failed(await tool(box, "add", "someone/skills", "--only", "pfd", "--yes"), 2, /has no pfd/);
  await ok(box, "add", "someone/skills#v1", "--name", "docs", "--only", "pdf", "--yes");
  assert.equal(
    read(configPath(box)),
    'sources:\n  - { name: "docs", url: "https://github.com/someone/skills#v1", only: ["pdf"] }\n',
  );
  assert.equal(read(box.home, ".claude/skills/pdf/SKILL.md"), skill("pdf"));
  assert.deepEqual([exists(box.home, ".claude/skills/xls"), exists(copyOf(box, "docs"), "config.yaml")], [
    false,
    false,
  ]);
  assert.match(await ok(box, "update", "docs"), /nothing new/);
  failed(await tool(box, "add", "someone/skills", "--name", "docs", "--yes"), 2, /called docs already/);
});

test("a plugin, another agent's rules and the personal folder's layout all arrive, and what is refused is named", async (box) => {
  const { url } = upstream(box, "mixed", {
    "plugins/a/.claude-plugin/plugin.json": "{}",
    "plugins/a/.mcp.json": '{"mcpServers":{"db":{"command":"db"}}}',
    "plugins/a/skills/lint/SKILL.md": skill("lint"),
    "plugins/a/commands/ship.md": "---\ndescription: Ships.\n---\nShip it.\n",
    "plugins/b/skills/lint/SKILL.md": skill("lint", "Another."),
    ".cursor/rules/py.mdc": "---\nglobs: *.py\nalwaysApply: false\n---\nPYTHON.\n",
    "rules/api/style.md": "API STYLE.\n",
    "rules/web/style.md": "WEB STYLE.\n",
    "instructions/behavior/50-old.md": "OLD LAYOUT.\n",
    "instructions/skills/review.instructions.md": "---\ndescription: When reviewing.\n---\nGUIDE.\n",
    "workflows/plan/SKILL.md": skill("plan"),
    "rules/hidden.md": "Be\u202e nice.\n",
    "rules/outward.md": "@~/.ssh/id_rsa\n",
    "rules/out.md": link("/etc/hostname"),
    "AGENTS.md": "FOR CONTRIBUTORS.\n",
  });
  await box.apply("--global", ...AGENTS);
  const out = await ok(box, "add", url, "--yes");
  for (
    const left of [
      "plugins/b/skills/lint: plugins/a",
      "rules/hidden.md",
      "rules/outward.md",
      "rules/out.md",
      "AGENTS.md",
    ]
  ) {
    assert.ok(out.includes(`left out ${left}`), `${left}\n${out}`);
  }
  assert.match(out, /server db .* needs your yes/);
  for (const text of ["API STYLE", "WEB STYLE", "OLD LAYOUT", "When reviewing", "`**/*.py`"]) {
    assert.ok(codexText(box).includes(text), text);
  }
  assert.doesNotMatch(codexText(box), /nice|id_rsa|CONTRIBUTORS|PYTHON/);
  for (const name of ["lint", "ship", "plan"]) assert.ok(exists(box.home, ".claude/skills", name, "SKILL.md"), name);
});

test("a local folder is read live, and is never changed", async (box) => {
  const folder = join(box.home, "team-rules");
  writeTree(folder, { ...ACME, ".cursor/rules/x.mdc": "X.\n" });
  await box.apply("--global", ...AGENTS);
  assert.match(await ok(box, "add", folder, "--yes"), /not read in a local folder: \.cursor\/rules\/x\.mdc/);
  assert.match(read(configPath(box)), /name: "team-rules", url: "~\/team-rules"/);
  writeTree(folder, { "rules/style.md": "SPACES.\n", "rules/new.md": "NEW RULE.\n" });
  assert.equal(read(box.home, ".claude/rules/ai-superpower/org-01-team-rules-file-style.md"), "SPACES.\n");
  await box.apply(...AGENTS);
  assert.match(codexText(box), /NEW RULE[^]*SPACES/);
  const before = snapshot(folder);
  await ok(box, "remove", "team-rules");
  assert.deepEqual([snapshot(folder), exists(configPath(box))], [before, false]);
});

const CONFIGS = [
  "# Only a comment\n",
  "sources:\n  - name: one # first\n    url: /one\n    only:\n      - a\n# below\nagents: [pi]\n",
  'Sources: [{ name: one, url: "/one" }] # flow\n',
  "sources:\n- { name: one, url: /one,\n    only: [a, b] }\n",
];

test("the config keeps every byte of the user's through add and remove, however it is saved", async (box) => {
  writeTree(box.dir, { "two/rules/a.md": "A.\n" });
  const saves = [
    ...CONFIGS.map((text) => [text, (same) => same]),
    ...Object.values(SAVED_AS).map((save) => [CONFIGS[1], save]),
  ];
  for (const [text, save] of saves) {
    personal(box, { "config.yaml": save(text) });
    const before = snapshot(box.home);
    await ok(box, "add", join(box.dir, "two"), "--for", "path=a,b/**,has=*.py", "--yes");
    assert.deepEqual(JSON.parse(await ok(box, "status", "--json")).sources.at(-1).for, ["path=a,b/**,has=*.py"]);
    await ok(box, "remove", "two");
    assert.deepEqual(snapshot(box.home), before, text);
  }
});

test("bad input names its cause, and nothing is written", async (box) => {
  const { url } = upstream(box, "acme", ACME);
  const cases = [
    [[], 2, /add needs --rule TEXT, a git URL/],
    [["nowhere"], 2, /no git URL and no folder/],
    [[url, "--name", "library"], 2, /can't be a source's name/],
    [[url, "--name", "../x"], 2, /can't be a source's name/],
    [[url, "--for", "work"], 2, /--for takes path=GLOB/],
    [[url, "--for", "path=../x"], 2, /can't leave it/],
    [[`${url}#nope`], 1, /could not fetch/],
    [[upstream(box, "empty", { "README.md": "" }).url], 1, /has no rule, skill/],
    [
      [upstream(box, "broken", { "mcp.json": "{\n," }).url],
      1,
      /has a fault at \w{7}[^]* mcp\.json:2: this is not JSON/,
    ],
  ];
  for (const [args, code, message] of cases) failed(await tool(box, "add", ...args, "--yes"), code, message);
  assert.deepEqual(snapshot(box.home), {});
  for (
    const text of [
      "sources: acme",
      "sources: [acme]",
      "sources: [{name: a}]",
      "sources: [{name: a, url: /a, for: {}}]",
      "sources: [{name: a, url: /a, ref: b}]",
      "sources: [{name: a, url: /a}, {name: A, url: /b}]",
    ]
  ) {
    personal(box, { "config.yaml": text });
    failed(await box.tryApply(), 2, /config\.yaml: sources/);
  }
});

/** Git's own smart HTTP server, for those who give the password. */
function serveSmartHttp(box, folder) {
  return serveOnLoopback(async (request) => {
    if (request.headers.get("authorization") !== `Basic ${btoa("me:hunter2")}`) {
      return new Response("", { status: 401, headers: { "www-authenticate": "Basic" } });
    }
    const { pathname, search } = new URL(request.url);
    const env = {
      GIT_PROJECT_ROOT: folder,
      GIT_HTTP_EXPORT_ALL: "1",
      PATH_INFO: pathname,
      QUERY_STRING: search.slice(1),
      REQUEST_METHOD: request.method,
      CONTENT_TYPE: request.headers.get("content-type") ?? "",
    };
    const child = box.spawn([which("git"), "http-backend"], { env });
    await new Blob([await request.arrayBuffer()]).stream().pipeTo(child.stdin);
    const { stdout } = await child.output();
    const end = new TextDecoder("latin1").decode(stdout).indexOf("\r\n\r\n");
    const headers = new TextDecoder().decode(stdout.subarray(0, end)).split("\r\n").map((line) => line.split(": "));
    return new Response(stdout.subarray(end + 4), { headers });
  });
}

test("a private repo comes through the user's own credentials, and no password is stored", async (box) => {
  const { repo } = upstream(box, "acme", ACME);
  const first = box.git(repo, "rev-parse", "HEAD");
  await using server = serveSmartHttp(box, join(repo, ".."));
  const host = `127.0.0.1:${server.addr.port}`;
  box.env.GIT_TERMINAL_PROMPT = "0";
  failed(await tool(box, "add", `http://${host}/acme`, "--yes"), 1, /could not fetch/);
  assert.doesNotMatch(await ok(box, "add", `http://me:hunter2@${host}/acme`, "--yes"), /hunter2/);
  assert.doesNotMatch(JSON.stringify(snapshot(box.home)), /hunter2/);

  // This server gives no commit by its name, so the pinned one comes with the history.
  box.commit(repo, { "rules/style.md": "LATER.\n" });
  writeTree(box.home, {
    ".local": null,
    ".gitconfig": "[credential]\n\thelper = store\n",
    ".git-credentials": `http://me:hunter2@${host.replace(":", "%3a")}\n`,
  });
  await box.apply("--global", ...AGENTS);
  assert.deepEqual([lockOf(box).acme.commit, codexText(box).includes("ACME uses tabs")], [first, true]);
});

test("add says what will not arrive: a misnamed file, a --for that matches nothing, a skill whose name is taken", async (box) => {
  const [a, b, c] = ["a", "b", "c"].map((name) => box.repo(name));
  writeTree(box.home, { ".claude/skills/deploy/SKILL.md": skill("deploy") });
  await box.apply("--global", ...AGENTS);
  const files = {
    "config.yml": "",
    "skills/x/skill.md": skill("x"),
    "rules/a.txt": "A.\n",
    "Rules/b.md": "UPPER.\n",
    "Profiles/go/rules/c.md": "GO.\n",
  };
  const out = await ok(box, "add", upstream(box, "acme", { ...ACME, ...files }).url, "--yes");
  assert.match(
    out,
    /left out config\.yml, rules\/a\.txt, skills\/x\/skill\.md: it is not read[^]*claude lacks a skill/,
  );
  assert.deepEqual([/UPPER/.test(codexText(box)), /GO\./.test(codexText(box))], [true, false]);

  const { url } = upstream(box, "beta", { "rules/a.md": "BETA.\n" });
  assert.match(
    await ok(box, "add", url, "--for", "path=typo/**", "--yes"),
    /no project that is set up matches path=typo/,
  );
  await ok(box, "remove", "beta");
  failed(await tool(box, "add", url, "--for", "path=a,path=b"), 2, /one key twice/);
  assert.doesNotMatch(await ok(box, "add", url, "--for", "path=a", "--for=path=b", "--yes"), /no project/);
  assert.deepEqual([a, b, c].map((project) => exists(project, ".ai-profile.md")), [true, true, false]);
  personal(box, { "config.yaml": `sources:\n  - name: beta\n    url: ${url}\nfor: { path: a }\n` });
  failed(await box.tryApply(), 2, /for belongs to an entry of sources/);
});

test("links into a repo of dotfiles stay alive, and a source that leaves the config leaves the machine", async (box) => {
  const { url } = upstream(box, "acme", ACME);
  writeTree(box.home, { "dots/config.yaml": "", "dots/sources.lock": '{"version":1,"sources":{}}' });
  personal(box, {
    "config.yaml": link(join(box.home, "dots/config.yaml")),
    "sources.lock": link(join(box.home, "dots/sources.lock")),
  });
  await ok(box, "add", url, "--yes");
  await ok(box, "remove", "acme");
  await ok(box, "add", url, "--yes");
  assert.deepEqual(Object.keys(readJson(box.home, "dots/sources.lock").sources), ["acme"]);
  writeTree(box.home, { "dots/config.yaml": "" });
  assert.equal((await box.tryApply("--check")).code, 1);
  await box.apply();
  assert.ok(!exists(copyOf(box, "acme")));
});
