// `export --source`.

import assert from "node:assert/strict";
import { join } from "node:path";
import { exists, FOLDER, read, readJson, snapshot, writeTree } from "../../support/files.ts";
import { failed, succeeded, test } from "../../support/sandbox.ts";
import { ACME, ok, upstream } from "../../support/sources.ts";

const RECORD = ".agents/ai-superpower/export.json";

test("an export has the sources that were named, follows their updates, and is checked with an empty home folder", async (box) => {
  const cwd = box.repo("shop");
  const run = async (...args) => succeeded(await box.run(["export", ...args], { cwd })).out;
  const { repo, url } = upstream(box, "acme", { ...ACME, "config.yaml": "disable: [helm]\n" });
  await ok(box, "add", url, "--yes");
  await ok(box, "add", upstream(box, "secret", { "rules/a.md": "ANOTHER CLIENT.\n" }).url, "--yes");
  await run();
  const plain = snapshot(cwd);
  assert.doesNotMatch(JSON.stringify(plain), /ACME|ANOTHER/);
  failed(await box.run(["export", "--source", "acne"], { cwd }), 2, /Yours are acme, secret/);

  await run("--source", "acme");
  const { version, sources: [{ time: _time, ...recorded }] } = readJson(cwd, RECORD);
  assert.deepEqual([version, recorded], [2, { name: "acme", url, commit: box.git(repo, "rev-parse", "HEAD") }]);
  const [, guide] = read(cwd, "AGENTS.md").match(/# Team rules from acme\n\n## Style[^]*`(.*sql\.md)`/);
  assert.match(read(cwd, guide), /SQL in capitals/);
  assert.ok(exists(cwd, ".claude/skills/deploy/run.sh"));
  assert.doesNotMatch(JSON.stringify(snapshot(cwd)), new RegExp(`ANOTHER|helm\\.instr|${box.home}`));

  box.commit(repo, { "rules/style.md": "ACME uses spaces.\n" });
  writeTree(box.dir, { ci: FOLDER });
  const inCi = () => box.run(["export", "--check"], { cwd, env: { HOME: join(box.dir, "ci") } });
  succeeded(await inCi());
  assert.deepEqual(snapshot(join(box.dir, "ci")), {});
  await ok(box, "update", "acme", "--yes");
  assert.match(await ok(box, "status"), /Exports +stale in shop/);
  await run();
  assert.match(read(cwd, "AGENTS.md"), /ACME uses spaces/);
  succeeded(await inCi());
  writeTree(repo, { ".": null });
  assert.match((await inCi()).out, /the export has the source acme: could not fetch/);

  await run("--without", "acme");
  assert.deepEqual(snapshot(cwd), plain);
});

test("a member whose copy is older takes nothing back, and agents get an exported source once", async (box) => {
  const cwd = box.repo("shop");
  const { repo, url } = upstream(box, "acme", ACME);
  await box.apply("--agents", "claude,codex");
  await ok(box, "add", url, "--name", "mine", "--yes");
  writeTree(repo, { "rules/style.md": "ACME uses spaces.\n" });
  box.gitWith({ GIT_COMMITTER_DATE: "2099-01-01T00:00:00Z" }, repo, "commit", "-qam", "Later");
  writeTree(box.dir, { lead: FOLDER });
  for (const args of [["add", url, "--yes"], ["export", "--source", "acme"]]) {
    succeeded(await box.run(args, { cwd, env: { HOME: join(box.dir, "lead") } }));
  }
  await box.apply("--agents", "claude,codex");
  succeeded(await box.run(["export"], { cwd }));
  assert.match(read(cwd, "AGENTS.md"), /ACME uses spaces/);
  assert.doesNotMatch(
    read(cwd, ".codex/config.toml") + read(cwd, ".claude/rules/ai-superpower-always.md"),
    /ACME uses/,
  );
});

test("agents get what a source has added since the export, and a withdrawn commit leaves the export", async (box) => {
  const cwd = box.repo("shop");
  const { repo, url } = upstream(box, "acme", ACME);
  await box.apply("--global", "--agents", "claude");
  await ok(box, "add", url, "--yes");
  succeeded(await box.run(["export", "--source", "acme"], { cwd }));
  writeTree(repo, { "rules/bad.md": "WITHDRAWN.\n" });
  box.git(repo, "add", "-A");
  box.gitWith({ GIT_COMMITTER_DATE: "2099-01-01T00:00:00Z" }, repo, "commit", "-qm", "Later");
  await ok(box, "update", "acme", "--yes");
  const { agents: [{ loaded }] } = JSON.parse(
    succeeded(await box.run(["context", "--agent", "claude", "--json"], { cwd })).out,
  );
  assert.deepEqual(["file-bad", "file-style"].map((name) => loaded.some(({ path }) => path.includes(name))), [
    true,
    false,
  ]);

  succeeded(await box.run(["export"], { cwd }));
  assert.match(read(cwd, "AGENTS.md"), /WITHDRAWN/);
  box.git(repo, "reset", "-q", "--hard", "HEAD~1");
  assert.match(await ok(box, "update", "acme", "--yes"), /from the newer/);
  succeeded(await box.run(["export"], { cwd }));
  assert.doesNotMatch(read(cwd, "AGENTS.md"), /WITHDRAWN/);
});

test("a source that is for other projects is exported only by force", async (box) => {
  const cwd = box.repo("beta/web");
  await box.apply("--agents", "none");
  await ok(box, "add", upstream(box, "alpha", ACME).url, "--for", "path=alpha/**", "--yes");
  assert.match(
    (await box.run(["export", "--source", "alpha"], { cwd })).out,
    /is for path=alpha\/\*\*, and not for this/,
  );
  assert.ok(!exists(cwd, "AGENTS.md"));
  succeeded(await box.run(["export", "--source", "alpha", "--force"], { cwd }));
  assert.match(read(cwd, "AGENTS.md"), /ACME uses tabs/);
});
