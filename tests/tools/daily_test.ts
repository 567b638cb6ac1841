// The commands that change one item: `add --rule`, `edit`, `disable`, `enable`, `remove` and `approve`.

import assert from "node:assert/strict";
import { join } from "node:path";
import { exists, link, read, readJson, snapshot, writeTree } from "../support/files.ts";
import { failed, personal, quote, succeeded, test } from "../support/sandbox.ts";
import { ACME, codexText, configPath, ok, skill, tool, upstream } from "../support/sources.ts";

const GLOBAL = ["--global", "--agents", "claude,codex,gemini"];
const SERVERS =
  '{\n  // Mine.\n  "mcpServers": {\n    "db": { "command": "db" },\n    "web": { "command": "web" }\n  }\n}\n';
const HOOKS = '{"hooks":{"Stop":[{"hooks":[{"command":"one"},{"command":"two"}]}]}}';

const stateOf = async (box, name) =>
  JSON.parse(await ok(box, "list", "--json")).items.filter((item) => item.name === name || item.command?.endsWith(name))
    .map(({ state }) => state);
const hookCalled = async (box, command) =>
  JSON.parse(await ok(box, "list", "hooks", "--json")).items.find((item) => item.command?.endsWith(command)).name;
/** An editor that appends a line. */
const appending = (line) => ({ env: { EDITOR: `printf '%s\\n' ${quote(line)} >>` } });
const edit = (box, options, ...args) => box.run(["edit", ...args, "--root", box.root], options);

test("add --rule reaches every agent at once, and remove takes it back and keeps a copy", async (box) => {
  await box.apply(...GLOBAL);
  const before = snapshot(box.home);
  assert.match(
    await ok(box, "add", "--rule", "Use pnpm, never npm.", "--dry-run"),
    /would have added the rule use-pnpm/,
  );
  assert.deepEqual(snapshot(box.home), before);

  const out = await ok(box, "add", "--rule", "Use pnpm, never npm.");
  assert.match(out, /claude, gemini: added the rule use-pnpm-never-npm/);
  assert.match(out, /codex: updated the rules/);
  assert.match(codexText(box), /^Use pnpm, never npm\.$/m);
  assert.match(await ok(box, "add", "--rule", "Use pnpm, never npm."), /you have that rule already/);
  assert.match(await ok(box, "add", "--rule", "Use pnpm, never npm or yarn."), /use-pnpm-never-npm-2/);
  assert.match(await ok(box, "add", "--rule", "Git"), /the rule git-2/);
  await ok(box, "add", "--rule=---\npaths: [a]\n---\n日本語で答える");
  assert.match(codexText(box), /paths: \[a\]\n---\n日本語で答える/);
  failed(await tool(box, "add", "--rule", "Mine.", "--name", "helm"), 2, /the guide helm \(library\) has that name/);
  failed(await tool(box, "add", "--rule", "Use", "tabs"), 2, /in quotes/);
  failed(await tool(box, "add", "--rule", "A.", "--name", "../a"), 2, /can't be a name/);

  const removed = await ok(box, "remove", "use-pnpm-never-npm");
  assert.match(removed, /removed the rule use-pnpm-never-npm\n/);
  assert.match(read(box.home, removed.match(/kept as ~\/(\S+)/)[1]), /never npm\./);
  assert.doesNotMatch(codexText(box), /never npm\./);
  assert.equal((await box.tryApply("--check")).code, 0);
});

test("without --global, the projects get a new rule, and share a line", async (box) => {
  const projects = ["a", "b"].map((name) => box.repo(name));
  await box.apply("--agents", "claude");
  assert.match(await ok(box, "add", "--rule", "Use tabs."), /claude: updated the rules.*, in 2 projects/);
  for (const project of projects) assert.match(read(project, ".claude/rules/ai-superpower-always.md"), /Use tabs/);
});

test("disable and enable switch any item, and keep the config's comments", async (box) => {
  const config = "# Mine.\r\nmax_depth: 3 # deep enough\r\ndisable:\r\n  # Too long.\r\n  - helm # no charts here\r\n";
  personal(box, {
    "config.yaml": config,
    "mcp.json": SERVERS,
    "hooks.json": HOOKS,
    "skills/pdf/SKILL.md": skill("pdf"),
  });
  await box.apply(...GLOBAL, "--yes");
  await ok(box, "add", upstream(box, "acme", ACME).url, "--yes");
  const subscribed = read(configPath(box));
  const names = ["PDF", "db", "acme/style", "reader", "diagrams", await hookCalled(box, "one")];

  const out = await ok(box, "disable", ...names);
  assert.match(out, /switched off the skill pdf \(personal\)/);
  assert.match(out, /removed the server db/);
  assert.ok(!exists(box.home, ".claude/skills/pdf") && !/ACME uses tabs/.test(codexText(box)));
  assert.doesNotMatch(out, /nothing of that name/);
  assert.deepEqual([await stateOf(box, "one"), await stateOf(box, "two")], [["off"], ["on"]]);
  assert.doesNotMatch(read(box.home, ".local/state/ai-superpower/hooks/active.json"), /"one"/);
  assert.match(await ok(box, "disable", "pdf"), /pdf is off already/);

  assert.match(await ok(box, "enable", ...names), /added the skill pdf/);
  assert.equal(read(configPath(box)), subscribed);
  await ok(box, "enable", "helm");
  assert.match(read(configPath(box)), /# deep enough\r\n {2}# Too long\.\r\n.*# no charts here\r\n/);
  assert.deepEqual(await stateOf(box, "helm"), ["on"]);

  await ok(box, "disable", "acme");
  failed(await tool(box, "enable", "deploy"), 1, /acme is off\. Run `enable acme`/);
  failed(await tool(box, "disable", "pfd"), 2, /nothing is called "pfd" \(did you mean pdf\?\)/);
});

test("the guard has a switch too, and what a source holds off or on stays so", async (box) => {
  await box.apply(...GLOBAL);
  const tryPush = () => box.run(["hook", "test", "git push --force"], { cwd: box.root });
  await ok(box, "enable", "hard-limits");
  assert.equal((await tryPush()).code, 1);
  await ok(box, "disable", "hard-limits");
  assert.equal((await tryPush()).code, 0);
  assert.ok(!exists(configPath(box)));

  await ok(
    box,
    "add",
    upstream(box, "acme", { ...ACME, "config.yaml": "hooks: [hard-limits]\ndisable: [helm]\n" }).url,
    "--yes",
  );
  failed(await tool(box, "disable", "hard-limits"), 1, /the source acme switches hard-limits on/);
  failed(await tool(box, "enable", "helm"), 1, /the source acme switches it off/);
});

test("remove takes out a skill, a server and a hook with their import records, and nothing of others", async (box) => {
  writeTree(box.dir, {
    "pdf/SKILL.md": skill("pdf"),
    "pdf/bin/run.sh": "#!/bin/sh\n",
    "linked/SKILL.md": skill("linked"),
  });
  Deno.chmodSync(join(box.dir, "pdf/bin/run.sh"), 0o755);
  const folder = personal(box, {
    "mcp.json": SERVERS,
    "hooks.json": HOOKS,
    "rules/db.md": "About the db.\n",
    "skills/linked": link(join(box.dir, "linked")),
  });
  await box.apply(...GLOBAL, "--yes");
  succeeded(await box.run(["import", join(box.dir, "pdf"), "--yes"]));

  const out = await ok(box, "remove", "pdf");
  const copy = join(box.home, out.match(/kept as ~\/(\S+)/)[1]);
  assert.equal(Deno.statSync(join(copy, "bin/run.sh")).mode & 0o777, 0o700);
  assert.match(out, /removed the skill pdf\n/);
  assert.deepEqual(readJson(folder, "imports.json").items, {});
  assert.ok(!exists(box.home, ".claude/skills/pdf"));
  await ok(box, "remove", "linked");
  assert.ok(exists(box.dir, "linked/SKILL.md"));

  failed(await tool(box, "remove", "db"), 2, /`remove rule personal\/db` or `remove server personal\/db`/);
  await ok(box, "remove", "server", "personal/db");
  assert.equal(read(folder, "mcp.json"), SERVERS.replace(/.*"db".*\n/, ""));
  assert.doesNotMatch(read(box.home, ".codex/config.toml"), /servers\.db/);
  await ok(box, "remove", await hookCalled(box, "one"));
  assert.deepEqual(readJson(folder, "hooks.json"), { hooks: { Stop: [{ hooks: [{ command: "two" }] }] } });
  failed(await tool(box, "remove", "helm"), 2, /not yours to remove\. `disable helm`/);
});

test("edit opens an item or the config, and the agents get what was saved", async (box) => {
  const folder = personal(box, { "rules/mine.md": "Mine.\n", "config.yaml": "disable: [\n" });
  succeeded(await edit(box, appending("  helm]")));
  await box.apply(...GLOBAL);
  assert.match(succeeded(await edit(box, appending("EDITED"), "mine")).out, /codex: updated the rules/);
  assert.match(codexText(box), /EDITED/);

  succeeded(await edit(box, appending("Steps."), "skill", "ship"));
  assert.match(read(box.home, ".claude/skills/ship/SKILL.md"), /name: "ship"[^]*Steps\./);
  const before = snapshot(box.home);
  for (const kind of ["skill", "subagent", "server"]) {
    succeeded(await edit(box, { env: { EDITOR: ":" } }, kind, "unsaved"));
  }
  assert.match(succeeded(await edit(box, {}, "skill", "unsaved")).err, /Make that file[^]*name: "unsaved"/);
  assert.deepEqual(snapshot(box.home), before);

  for (const env of [{}, { EDITOR: "no-such-editor" }]) {
    const { out, err } = succeeded(await edit(box, { env }, "mine"));
    assert.deepEqual([out, /no editor could be started/.test(err)], [`${join(folder, "rules/mine.md")}\n`, true]);
  }
  failed(await edit(box, {}, "mien"), 2, /did you mean mine\?/);
});

test("edit offers a personal copy of an item of the library or a source", async (box) => {
  await box.apply(...GLOBAL);
  await ok(box, "add", upstream(box, "acme", ACME).url, "--yes");
  await ok(box, "add", upstream(box, "beta", { "rules/b.md": "B.\n" }).url, "--for", "path=beta/*", "--yes");
  const library = snapshot(join(box.library, ".ai"));
  failed(await edit(box, appending("X"), "principles"), 1, /With --yes, you edit a personal copy/);
  failed(await edit(box, appending("X"), "b", "--yes"), 2, /a personal copy would reach all/);

  for (const name of ["principles", "style", "deploy", "git", "ai-root-instructions"]) {
    assert.doesNotMatch(succeeded(await edit(box, appending(`MY-${name}`), name, "--yes")).out, /both have/);
  }
  assert.deepEqual(codexText(box).match(/MY-[\w-]+|ACME uses tabs/g), [
    "MY-ai-root-instructions",
    "MY-principles",
    "ACME uses tabs",
    "MY-style",
  ]);
  assert.match(read(box.home, ".claude/skills/deploy/run.sh"), /echo deploy/);
  assert.match(read(box.home, ".claude/skills/deploy/SKILL.md"), /MY-deploy/);
  assert.deepEqual(await stateOf(box, "git"), ["replaced", "on"]);
  assert.deepEqual(snapshot(join(box.library, ".ai")), library);

  const removal = await ok(box, "remove", "style");
  assert.match(removal, /switched the source's style on again[^]*claude, gemini: updated the rule style/);
  assert.doesNotMatch(removal, /agents: removed the rule|files of ours/);
  assert.deepEqual(await stateOf(box, "style"), ["on"]);
  await ok(box, "remove", "acme");
  assert.doesNotMatch(read(configPath(box)), /acme/);

  const command = box.command(["edit", "helm", "--root", box.root]).map(quote).join(" ");
  await box.onTerminal(command, [["personal copy?", "y\n"]], appending("MY-helm"));
  assert.match(read(personal(box), "instructions/skills/helm.instructions.md"), /MY-helm/);
});

test("approve asks about servers and hooks, and touches no project", async (box) => {
  personal(box, { "mcp.json": SERVERS, "hooks.json": HOOKS });
  failed(await tool(box, "approve", "--yes"), 1, /--global/);
  box.repo("shop");
  await box.apply(...GLOBAL);
  box.repo("new");
  const [projects, home] = [snapshot(box.root), snapshot(box.home)];
  assert.match(await ok(box, "approve"), /the new server db[^]*Approve with --yes/);
  assert.deepEqual(snapshot(box.home), home);

  assert.match(await ok(box, "approve", "db", "--yes"), /claude: added the server db/);
  assert.deepEqual([await stateOf(box, "db"), await stateOf(box, "web")], [["on"], ["waiting"]]);
  const command = box.command(["approve", "--root", box.root]).map(quote).join(" ");
  await box.onTerminal(command, [["server web", "n\n"], ['"one"', "y\n"], ['"two"', "n\n"]]);
  assert.deepEqual([await stateOf(box, "web"), await stateOf(box, "one")], [["waiting"], ["on"]]);
  await ok(box, "approve", "--yes");
  assert.match(await ok(box, "approve"), /Nothing waits/);
  assert.deepEqual(snapshot(box.root), projects);
});

test("a change to an imported server says which agent keeps its own, and a removal takes its switch along", async (box) => {
  writeTree(box.home, { ".codex/config.toml": '[mcp_servers.db]\ncommand = "db"\n' });
  await box.apply(...GLOBAL);
  const before = snapshot(box.home);
  assert.match(await ok(box, "import", "--dry-run"), /\bdb\b/);
  assert.deepEqual(snapshot(box.home), before);
  await ok(box, "import", "--yes");
  await ok(box, "approve", "--yes");
  assert.match(await ok(box, "status"), /codex: .*uses its own server db/);
  const stays = /imported from ~\/\.codex\/config\.toml.*as it was/;
  assert.match(succeeded(await edit(box, appending(""), "db")).out, stays);
  assert.match(await ok(box, "disable", "db"), stays);
  assert.doesNotMatch(await ok(box, "remove", "db"), /nothing of that name/);
  assert.ok(!exists(configPath(box)));
});
