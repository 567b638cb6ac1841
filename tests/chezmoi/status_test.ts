// --global in a home folder that the real chezmoi manages. It needs `chezmoi` on PATH.

import assert from "node:assert/strict";
import { join } from "node:path";
import { exists, snapshot, writeTree } from "../support/files.ts";
import { personal, succeeded, test, which } from "../support/sandbox.ts";

const FILES = {
  ".claude/settings.json": '{ "theme": "mine" }\n',
  ".claude/skills/mine/SKILL.md": "---\nname: mine\ndescription: Mine.\n---\nSteps.\n",
  ".codex/config.toml": "# Mine\n",
  ".codex/AGENTS.md": "Mine.\n",
  ".gemini/settings.json": "{}\n",
};

for (const flags of [[], ["--template"], ["--exact"]]) {
  test(`chezmoi status stays empty, and its apply takes nothing away, after add ${flags}`, async (box) => {
    assert.ok(which("chezmoi"), "put chezmoi on PATH");
    const chezmoi = async (...args) => succeeded(await box.exec([which("chezmoi"), "--no-tty", ...args])).out;
    box.install("deno");
    box.repo("shop");
    writeTree(box.home, FILES);
    Deno.chmodSync(join(box.home, ".codex/config.toml"), 0o600);
    personal(box, { "config.yaml": "hooks: [hard-limits]\n", "mcp.json": '{"mcpServers":{"db":{"command":"db"}}}' });
    await chezmoi("init");
    await chezmoi("add", ...flags, ...[".claude", ".codex", ".gemini"].map((name) => join(box.home, name)));

    await box.apply("--global", "--yes", "--agents", "all");
    assert.equal(await chezmoi("status"), "");
    assert.ok(exists(box.root, "shop/.codex/config.toml"), "Codex gets its rules in the project");
    const wired = snapshot(box.home, { skip: /chezmoi/ });
    await chezmoi("apply", "--force");
    assert.deepEqual(snapshot(box.home, { skip: /chezmoi|^\.cache/ }), wired);
    await box.apply("--undo", "--global");
    assert.equal(await chezmoi("status"), "");
  });
}
