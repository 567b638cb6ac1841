// `--home-only`: the home folder is wired, and no project is touched, on this run or a later one.

import assert from "node:assert/strict";
import { join } from "node:path";
import { exists, FOLDER, link, read, readJson, snapshot, writeTree } from "../support/files.ts";
import { publishReleased, publishToday, RELEASES } from "../support/released.ts";
import { CHECKOUT, failed, personal, quote, succeeded, test } from "../support/sandbox.ts";

const DENO = Deno.execPath();
const DATA = ".local/share/ai-superpower";
const MANIFEST = ".local/state/ai-superpower/global.json";
const EVERY_BYTE = { times: true, skip: /^$/ };

function piped(box, args, options) {
  const input = read(CHECKOUT, "apply.ts");
  return box.exec([DENO, "run", "-qA", "--no-config", "-", ...args], { input, ...options });
}

/** The command that the run has added. */
const command = (box, args, options) => box.exec([join(box.home, ".local/bin/ai-superpower"), ...args], options);
const json = async (running) => JSON.parse(succeeded(await running).out);

test("piped in a mounted project, it and every later run leave that alone, until --root", async (box, t) => {
  const shop = box.repo("shop", { "docs/a.md": "", "package.json": '{"dependencies":{"left-pad":"1.3.0"}}' });
  writeTree(shop, { ".ai": link("/host/dev/ai-superpower/.ai") });
  const before = snapshot(box.root, EVERY_BYTE);
  const there = { cwd: shop, env: { XDG_DATA_HOME: "relative" } };
  const first = ["--repo", box.publish(), "--home-only", "--agents", "claude,codex,cursor"];
  const library = join(box.home, DATA, "library");

  await t.step("a dry run writes nothing", async () => {
    assert.match(succeeded(await piped(box, [...first, "--diff"], there)).out, /Would clone[^]*\+\+\+ ~\/\.codex/);
    assert.deepEqual(snapshot(box.home), {});
  });
  await t.step("the first run", async () => {
    const { out } = succeeded(await piped(box, first, there));
    assert.match(out, /connected claude[^]*connected codex[^]*cursor has no rules here/);
    assert.doesNotMatch(out, /Projects/);
    assert.equal(readJson(box.home, MANIFEST).library, library);
  });
  await t.step("later runs, from any folder", async () => {
    const { root, projects } = await json(command(box, ["--check", "--json"], there));
    assert.deepEqual([root, projects], [null, []]);
    succeeded(await command(box, [], { cwd: box.home }));
    succeeded(await piped(box, ["--global"], there));
    succeeded(await command(box, ["doctor", "--strict"], { cwd: "/" }));
    succeeded(await command(box, ["doctor"], there));
    failed(await command(box, ["--private"], there), 2, /--private is for projects.*--root/);
    const status = await json(command(box, ["status", "--json"], there));
    assert.deepEqual([status.scope, status.homeOnly, status.roots, status.next], ["global", true, [], null]);
    assert.deepEqual(status.agents.map(({ wired }) => wired), ["home", "home", "no"]);
  });
  await t.step("--update and a plain pull", async () => {
    box.commit(box.library, { ".ai/instructions/behavior/90-a.md": "Rule one.\n" });
    succeeded(await command(box, ["--update"], there));
    assert.match(read(box.home, ".codex/AGENTS.md"), /Rule one/);
    box.commit(box.library, { ".ai/instructions/behavior/91-b.md": "Rule two.\n" });
    box.git(library, "pull", "-q");
    assert.match(read(box.home, ".codex/AGENTS.md"), /Rule two/);
    assert.equal(readJson(box.home, MANIFEST).homeOnly, true);
    assert.deepEqual(snapshot(box.root, EVERY_BYTE), before);
  });
  await t.step("--root ends the mode, with the same library", async () => {
    assert.match(succeeded(await piped(box, ["--root", box.root], there)).out, /--home-only ends/);
    assert.equal(Deno.readLinkSync(join(shop, ".ai")), join(library, ".ai"));
    assert.ok(!exists(box.root, "ai-superpower") && !readJson(box.home, MANIFEST).homeOnly);
    assert.match(succeeded(await command(box, [])).out, /the projects in .*dev stay as they are/);
  });
});

test("in a home folder that is a repo it asks nothing, git shows nothing, and undo keeps the library", async (box) => {
  box.git(box.home, "init", "-q");
  personal(box, { "mcp.json": '{"mcpServers":{"notes":{"command":"notes-server"}}}' });
  box.commit(box.home);
  const env = { XDG_DATA_HOME: join(box.home, "my data") };
  const line = box.command(["--repo", box.publish(), "--home-only", "--agents", "claude"]).map(quote).join(" ");
  assert.match(succeeded(await box.onTerminal(line, [], { cwd: "/", env })).out, /needs\s+your\s+yes/);
  assert.deepEqual(box.status(box.home), []);
  const status = await json(command(box, ["status", "--json"]));
  assert.deepEqual([status.waiting, status.notes], [["notes"], []]);

  assert.match(succeeded(await command(box, ["--undo"])).out, /stay connected in your home folder/);
  const { out } = succeeded(await command(box, ["--undo", "--global"], { cwd: box.home }));
  assert.match(out, /the library stays.*delete ~\/my data\/ai-superpower/);
  assert.ok(!exists(box.home, ".claude") && !exists(box.home, ".local"));
  assert.ok(!exists(box.home, "my data/ai-superpower/library/.git/hooks/post-merge"));
  assert.deepEqual(box.status(box.home), []);
});

test("with the library deleted, the script alone undoes the home folder", async (box) => {
  const shop = box.repo("shop");
  const before = snapshot(box.root, EVERY_BYTE);
  const there = { cwd: shop, env: { XDG_DATA_HOME: join(box.dir, "data") } };
  succeeded(await piped(box, ["--repo", box.publish(), "--home-only", "--agents", "claude"], there));
  writeTree(box.dir, { data: null });
  succeeded(await piped(box, ["--undo", "--global"], there));
  assert.deepEqual([snapshot(box.home), snapshot(box.root, EVERY_BYTE)], [{}, before]);
});

test("on a machine with a dev root, the projects keep their agents and their upkeep", async (box) => {
  box.publish();
  box.repo("shop", { "docs/a.md": "" });
  await box.apply("--global", "--agents", "claude,codex");
  const before = snapshot(box.root, EVERY_BYTE);
  const { out } = succeeded(await piped(box, ["--home-only", "--agents", "gemini", "--dry-run"]));
  assert.match(out, /count on claude, codex[^]*stay as they are/);
  succeeded(await box.run(["--home-only", "--agents", "gemini"]));
  const { agents, homeOnly } = readJson(box.home, MANIFEST);
  assert.deepEqual([agents, homeOnly], [["claude", "codex", "gemini"], undefined]);
  assert.deepEqual(readJson(box.library, ".git/ai-superpower/refresh.json").roots, [box.root]);
  assert.match(succeeded(await box.run(["--home-only", "--undo"])).out, /may lack the rules until .* --root/);
  assert.deepEqual(snapshot(box.root, EVERY_BYTE), before);
});

test("projects that are wired one by one are named, and the next run on them takes their copy out", async (box) => {
  const shop = box.repo("shop");
  await box.apply("--repo", box.publish(), "--agents", "claude");
  const launcher = join(box.root, "ai-superpower/.ai/bin/ai-superpower");
  const { out } = succeeded(await box.exec([launcher, "--home-only", "--agents", "claude"]));
  assert.match(out, /stay connected on their own, and so get the rules twice/);
  assert.ok(exists(shop, ".claude/rules/ai-superpower-always.md"));
  succeeded(await command(box, []));
  assert.ok(!exists(shop, ".claude/rules/ai-superpower-always.md"));
});

test("the host's library and projects, mounted at their own paths, stay the host's", async (box) => {
  box.install("deno");
  box.publish();
  const shop = box.repo("shop", { "docs/a.md": "" });
  await box.apply("--agents", "claude");
  const mounted = () => [snapshot(box.root, EVERY_BYTE), snapshot(box.library, EVERY_BYTE)];
  const before = mounted();
  const inContainer = (name) => {
    writeTree(box.dir, { [name]: FOLDER });
    return { cwd: shop, env: { HOME: join(box.dir, name) } };
  };

  const launcher = join(shop, ".ai/bin/ai-superpower");
  const { out } = succeeded(await box.exec([launcher, "--home-only", "--agents", "claude"], inContainer("a")));
  assert.match(out, /hooks serve the home folder/);
  succeeded(await box.run(["--undo", "--global"], inContainer("a")));
  assert.deepEqual(snapshot(join(box.dir, "a")), {});

  const cloned = await piped(box, ["--repo", box.library, "--home-only", "--agents", "claude"], inContainer("b"));
  assert.match(succeeded(cloned).out, /arrive twice there in claude\. A run with --global/);
  assert.equal(
    (await json(box.run(["refresh", "--json"], inContainer("b")))).library,
    join(box.dir, "b", DATA, "library"),
  );
  failed(await box.run([], inContainer("b")), 2, /--home-only has connected your home folder to .*--root/);
  assert.deepEqual(mounted(), before);
});

test("options for projects, a missing home folder and a library that is too old are refused", async (box) => {
  for (const more of [["--root", box.root], ["--private"], ["--no-private"], ["--describe"]]) {
    failed(await box.run(["--home-only", ...more]), 2, new RegExp(`${more[0]} is for projects`));
  }
  failed(await box.run(["--home-only"], { env: { HOME: "" } }), 2, /--home-only needs a home folder/);
  const args = ["--repo", publishReleased(box, RELEASES.format2), "--home-only", "--agents", "claude"];
  failed(await piped(box, args), 1, /too old for --home-only/);
  const released = read(box.library, "apply.ts");
  publishToday(box);
  succeeded(await piped(box, args));

  // The released script hands over to today's library, which keeps the mode.
  succeeded(await piped(box, ["--update"], { input: released, cwd: join(box.home, DATA) }));
  assert.equal(readJson(box.home, MANIFEST).homeOnly, true);
});

test("with no agent on the machine, a global run says so and names --agents", async (box) => {
  writeTree(box.home, { ".local/bin/ai-superpower": "The name is taken.\n" });
  const { out } = await box.apply("--global");
  assert.match(out, /made .* the global library[^]*no agent was found.*--agents/);
  assert.match((await box.apply()).out, /no agent was found/);
  assert.doesNotMatch((await box.apply("--agents", "none")).out, /no agent was found/);
  assert.doesNotMatch(out + (await box.apply("--undo", "--global")).out, /tidied/);
});

test("--check exits 1 for an approval only where the run would give it", async (box) => {
  personal(box, { "mcp.json": '{"mcpServers":{"db":{"command":"db"}}}' });
  const run = (...args) => box.run(["--home-only", "--agents", "codex", ...args]);
  succeeded(await run());
  assert.match(succeeded(await run("--check")).out, /needs your yes/);
  assert.equal((await run("--check", "--yes")).code, 1);
});
