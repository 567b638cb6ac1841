// `update`, `--update`, and the lock file.

import assert from "node:assert/strict";
import { cpSync } from "node:fs";
import { join } from "node:path";
import { exists, read, SAVED_AS, snapshot, writeTree } from "../support/files.ts";
import { failed, personal, quote, succeeded, test } from "../support/sandbox.ts";
import { ACME, codexText, copyOf, lockOf, ok, skill, tool, upstream } from "../support/sources.ts";

const AGENTS = ["--agents", "claude,codex"];
const SIX_CHANGES = {
  "rules/style.md": "## Style\n\nACME uses spaces.\n",
  "skills/deploy/run.sh": "#!/bin/sh\necho again\n",
  "rules/tests.md": "ACME tests first.\n",
  "skills/audit/SKILL.md": skill("audit"),
  "rules/sql.md": null,
  "agents/reader.md": null,
};

async function subscribed(box, name = "acme", files = ACME) {
  const { repo, url } = upstream(box, name, files);
  await ok(box, "add", url, "--yes");
  return repo;
}

test("update lists each addition, change and removal, and takes them only on a yes", async (box) => {
  await box.apply("--global", ...AGENTS);
  const repo = await subscribed(box);
  await ok(box, "update", "--check");
  box.commit(repo, { ...SIX_CHANGES, "config.yaml": "guard: { deny: [terraform destroy] }\n" });
  const before = snapshot(box.home);
  await box.apply(...AGENTS);

  const check = await tool(box, "update", "acme", "--check", "--json");
  assert.equal(check.code, 1);
  assert.deepEqual(JSON.parse(check.out).sources[0].changes.slice(0, -1).map(({ message }) => message).sort(), [
    "added the guard rule deny: terraform destroy",
    "added the rule tests",
    "added the skill audit",
    "changed the rule style",
    "changed the skill deploy",
    "removed the rule sql",
    "removed the subagent reader",
  ]);
  assert.match(
    await ok(box, "update", "--diff"),
    /--- acme\/rules\/style\.md[^]*-ACME uses tabs\.\n\+ACME uses spaces\./,
  );
  assert.match(await ok(box, "update", "acme"), /Take the changes with --yes/);
  const command = box.command(["update", "acme"]).map(quote).join(" ");
  succeeded(await box.onTerminal(command, [["(or diff)", "diff\n"], ["[y/N]", "n\n"]]));
  assert.deepEqual(snapshot(box.home), before);

  box.install("deno");
  succeeded(await box.onTerminal(command, [["(or diff)", "y\n"]]));
  assert.equal(lockOf(box).acme.commit, box.git(repo, "rev-parse", "HEAD"));
  assert.match(codexText(box), /uses spaces[^]*tests first/);
  assert.doesNotMatch(codexText(box), /\*\.sql/);
  assert.deepEqual([".claude/skills/audit", ".claude/agents/reader.md"].map((path) => exists(box.home, path)), [
    true,
    false,
  ]);
  assert.equal((await box.run(["hook", "test", "terraform destroy"])).code, 1);
  await ok(box, "update", "--check");
});

test("with no name it pulls the library too, and one that is out of reach or broken stops no other", async (box) => {
  const origin = join(box.dir, "origin");
  box.git(box.dir, "clone", "-q", box.publish(), origin);
  box.git(box.library, "remote", "add", "-f", "origin", origin);
  box.git(box.library, "branch", "-u", "origin/main");
  await box.apply("--global", ...AGENTS);
  const gone = await subscribed(box, "gone", { "rules/a.md": "GONE STAYS.\n" });
  const broken = await subscribed(box, "broken", { "rules/b.md": "GOOD STATE.\n", "config.yaml": "disable: [helm]\n" });
  const acme = await subscribed(box);
  writeTree(gone, { ".": null });
  box.commit(broken, { "rules/b.md": "BAD STATE.\n", "config.yaml": "guard: [\n" });
  box.commit(acme, SIX_CHANGES);
  box.commit(origin, { ".ai/instructions/behavior/90-new.md": "LIBRARY NEWS.\n" }, "Add a rule");

  assert.match((await tool(box, "update", "--check")).out, /would have pulled \w+ Add a rule/);
  assert.match((await box.tryApply("--update")).out, /need your yes[^]*changed the rule style/);
  assert.match(codexText(box), /LIBRARY NEWS[^]*ACME uses tabs/);
  writeTree(origin, { ".": null });
  const { code, out, err } = await tool(box, "update", "--yes");
  assert.equal(code, 1);
  assert.match(out, /source gone\n.*could not fetch.*It stays at \w{7}[^]*source broken\n.*config\.yaml: line 2/);
  assert.match(err, /could not pull the library/);
  assert.match(codexText(box), /GONE STAYS[^]*GOOD STATE[^]*ACME uses spaces/);
  await box.apply("--check", ...AGENTS);
});

test("a second machine gets the locked commit after upstream has moved on, and then needs no network", async (box) => {
  const repo = await subscribed(box);
  box.commit(repo, SIX_CHANGES);
  const dotfiles = join(box.home, ".config");
  const lock = read(dotfiles, "ai-superpower/sources.lock");
  box.home = box.env.HOME = join(box.dir, "second");
  cpSync(dotfiles, join(box.home, ".config"), { recursive: true });
  personal(box, { "sources.lock": SAVED_AS["UTF-16 with CRLF"](lock) });
  const before = snapshot(join(box.home, ".config"));

  Deno.renameSync(repo, `${repo}-away`);
  const offline = await box.tryApply("--global", ...AGENTS);
  assert.deepEqual([offline.code, /could not fetch/.test(offline.out), /Root instructions/.test(codexText(box))], [
    1,
    true,
    true,
  ]);
  assert.match(await ok(box, "status"), /not fetched[^]*Stale +the copy of the source acme/);
  assert.match((await box.tryApply("--check", ...AGENTS)).out, /would have fetched its pinned commit/);
  Deno.renameSync(`${repo}-away`, repo);
  await box.apply(...AGENTS);
  assert.match(codexText(box), /ACME uses tabs/);
  assert.deepEqual(snapshot(join(box.home, ".config")), before);

  writeTree(repo, { ".": null });
  await box.apply("--check", ...AGENTS);
  personal(box, { "sources.lock": `<<<<<<< HEAD\n${lock}` });
  failed(await box.tryApply(), 2, /sources\.lock is damaged/);
});

test("an entry that was typed in waits for update, and an edit in our copy is kept", async (box) => {
  const { repo, url } = upstream(box, "acme", ACME);
  personal(box, { "config.yaml": `sources:\n  - { name: acme, url: "${url}" }\n` });
  assert.match((await box.apply("--global", ...AGENTS)).out, /has not been fetched.*`update acme`/);
  assert.match(await ok(box, "status"), /Next .*update acme/);
  await ok(box, "update", "acme", "--yes");
  writeTree(copyOf(box, "acme"), { "skills/deploy/SKILL.md": "MY EDIT\n" });
  box.commit(repo, SIX_CHANGES);
  const [, copy] = (await ok(box, "update", "acme", "--yes")).match(/was edited here.*kept as ~\/(\S+)/);
  assert.deepEqual([read(box.home, copy), read(box.home, ".claude/skills/deploy/SKILL.md")], [
    "MY EDIT\n",
    skill("deploy"),
  ]);
});
