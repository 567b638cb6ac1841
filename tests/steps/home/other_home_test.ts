// A container that takes its host's agent folders, or single files of them.

import assert from "node:assert/strict";
import { cpSync } from "node:fs";
import { join } from "node:path";
import { exists, FOLDER, link, read, snapshot, writeTree } from "../../support/files.ts";
import { CAN_MOUNT, personal, quote, succeeded, test, which } from "../../support/sandbox.ts";

/** Runs --home-only with another home folder and library, in which each of `mounts` is the host's. */
async function inContainer(box, mounts, ...args) {
  const [home, library] = [join(box.dir, "container"), join(box.dir, "container-library")];
  if (!exists(library)) cpSync(box.library, library, { recursive: true });
  writeTree(home, Object.fromEntries(mounts.map((path) => [path, path.endsWith(".json") ? "" : FOLDER])));
  const lines = mounts.map((path) => `mount --bind ${quote(join(box.home, path))} ${quote(join(home, path))}`);
  lines.push([Deno.execPath(), "run", "-qA", join(library, "apply.ts"), "--home-only", ...args].map(quote).join(" "));
  const env = { HOME: home, PATH: "/usr/bin:/bin" };
  return succeeded(await box.exec([which("unshare"), "-rm", "sh", "-ec", lines.join("\n")], { env })).out;
}

test(
  "every agent folder that a container mounts stays as its host wired it, through a run and an undo",
  async (box) => {
    box.install("deno");
    personal(box, { "instructions/behavior/50-me.md": "Host rule.\n", "config.yaml": "hooks: [hard-limits]\n" });
    await box.apply("--global", "--agents", "all");
    writeTree(box.dir, { "container/.config/ai-superpower/config.yaml": "hooks: [hard-limits]\n" });
    const inside = (folder) => [...Deno.readDirSync(join(box.home, folder))].map(({ name }) => join(folder, name));
    const mounts = [...inside("."), ...inside(".config")].filter((path) =>
      !/^\.(local|config)$|ai-superpower$/.test(path) && Deno.statSync(join(box.home, path)).isDirectory
    );
    const before = snapshot(box.home);
    const out = await inContainer(box, mounts, "--agents", "all");
    assert.match(out, /claude has no rules here[^\n]*is shared with another home folder/);
    assert.deepEqual(snapshot(box.home), before);
    await inContainer(box, mounts, "--agents", "all", "--check");
    await inContainer(box, mounts, "--undo");
    assert.deepEqual(snapshot(box.home), before);
  },
  { ignore: !CAN_MOUNT },
);

test("the same holds for a link into another home folder, and the other agents are wired", async (box) => {
  await box.apply("--global", "--agents", "claude");
  const before = snapshot(box.home);
  const [home, library] = [join(box.dir, "other"), join(box.dir, "other-library")];
  cpSync(box.library, library, { recursive: true });
  writeTree(home, { ".claude": link(join(box.home, ".claude")) });
  const command = [Deno.execPath(), "run", "-qA", join(library, "apply.ts"), "--home-only", "--agents", "claude,codex"];
  assert.match(succeeded(await box.exec(command, { env: { HOME: home } })).out, /shared with another home folder/);
  assert.deepEqual(snapshot(box.home), before);
  assert.ok(read(home, ".codex/AGENTS.md").includes(library));
});

test("a settings file that is mounted alone is left, and every agent gets its rules", async (box) => {
  writeTree(box.home, { ".claude/settings.json": '{ "theme": "mine" }' });
  const args = [[".claude/settings.json"], "--agents", "claude,codex"];
  assert.match(await inContainer(box, ...args), /settings\.json is mounted as a single file/);
  assert.equal(read(box.home, ".claude/settings.json"), '{ "theme": "mine" }');
  assert.ok(exists(box.dir, "container/.claude/rules/ai-superpower/00-root.md"));
  assert.ok(exists(box.dir, "container/.codex/AGENTS.md"));
  await inContainer(box, ...args, "--check");
}, { ignore: !CAN_MOUNT });
