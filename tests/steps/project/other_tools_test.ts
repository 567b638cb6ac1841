// The real npm and Prettier in a project that is set up.

import assert from "node:assert/strict";
import { join } from "node:path";
import { exists, read, snapshot, writeTree } from "../../support/files.ts";
import { publishReleased, publishToday, RELEASES } from "../../support/released.ts";
import { succeeded, test, which } from "../../support/sandbox.ts";

const PRETTIER = [Deno.execPath(), "run", "-q", "-A", "--no-config", "npm:prettier@3.10.3"];

for (const scope of [[], ["--global"]]) {
  test(`npm packs what it did before, with notes logged and every agent wired ${scope}`, async (box) => {
    const manifest = '{"name":"shop","version":"1.0.0"}';
    const files = {
      "package.json": manifest,
      "docs/ai-context.md": "Facts.\n",
      "docs/architecture.md": "",
      ".npmignore": "test\n",
    };
    const shop = box.repo("shop", { ...files, ".github/.gitignore": "secret\n", ".github/secret": "" });
    const packed = async () => {
      const { out } = succeeded(
        await box.exec([which("npm"), "pack", "--dry-run", "--json"], {
          cwd: shop,
          env: { PATH: Deno.env.get("PATH") },
        }),
      );
      return Object.values(JSON.parse(out))[0].files.map(({ path }) => path);
    };
    const before = await packed();
    await box.apply("--agents", "all", ...scope);
    succeeded(await box.run(["memory", "log"], { cwd: shop, input: "a note" }));
    assert.deepEqual([await packed(), box.status(shop)], [before, [".gitignore"]]);
  });
}

test("what we write passes Prettier's defaults, and reformatting it in another style is no edit", async (box) => {
  const shop = box.repo("shop", { "src/orders/a.ts": "export {};\n" });
  writeTree(box.library, {
    "config.yaml": "hooks: [no-emoji]\n",
    ".ai/instructions/behavior/99.md": "* odd   __style__\n",
  });
  const before = snapshot(shop);
  await box.apply("--yes", "--agents", "all");
  succeeded(await box.exec([...PRETTIER, "--check", "."], { cwd: shop }));
  succeeded(
    await box.exec([...PRETTIER, "--write", "--use-tabs", "--prose-wrap=always", "--print-width=40", "."], {
      cwd: shop,
    }),
  );
  assert.doesNotMatch((await box.apply("--check")).out, /⚠/);
  await box.apply("--undo");
  assert.deepEqual(snapshot(shop), before);

  await box.apply("--yes", "--agents", "all");
  succeeded(await box.run(["memory", "log"], { cwd: shop, input: "a note" }));
  succeeded(await box.run(["teach", "write", "orders"], { cwd: shop, input: '{"overview":"Text.","rules":"- One"}' }));
  succeeded(await box.run(["teach", "report"], { cwd: shop }));
  succeeded(await box.exec([...PRETTIER, "--check", "."], { cwd: shop }));
});

test("what the release wrote is still ours after Prettier, and its links, line and block are migrated", async (box) => {
  publishReleased(box, RELEASES.format1);
  const shop = box.repo("shop", { "CLAUDE.md": "Team.\n", "apps/web/.ai/a.md": "" });
  await box.apply("--yes", "--agents", "all");
  succeeded(await box.run(["memory", "log"], { cwd: shop, input: "an old note" }));
  succeeded(await box.exec([...PRETTIER, "--write", "."], { cwd: shop }));
  writeTree(shop, {
    ".git/info/exclude": read(shop, ".git/info/exclude").replace("# ai-superpower end", "/private.txt\n$&"),
  });
  publishToday(box);
  assert.doesNotMatch((await box.apply()).out, /⚠/);
  assert.ok(!exists(shop, "CLAUDE.local.md") && !exists(shop, ".pi/APPEND_SYSTEM.md"));
  assert.ok(Deno.lstatSync(join(shop, ".codex/config.toml")).isFile);
  assert.doesNotMatch(read(shop, ".claude/settings.local.json"), /additionalDirectories/);
  assert.equal(read(shop, ".gitignore"), "/.ai\n");
  await box.apply("--undo");
  assert.match(read(shop, ".agents.local.md"), /an old note/);
  assert.deepEqual([box.status(shop), read(shop, ".git/info/exclude")], [
    [],
    "/private.txt\n# mine\n/.agents.local.md\n",
  ]);
});
