// Claude's state file is read although it is large, and any file over its limit is named.

import assert from "node:assert/strict";
import { join } from "node:path";
import { exists, writeTree } from "../../support/files.ts";
import { imported, namesOf, reasons } from "../../support/import.ts";
import { personal, succeeded, test } from "../../support/sandbox.ts";

const MIB = 2 ** 20;
const SERVERS = { mcpServers: { notes: { command: "notes-server" } } };
const largeState = (data) => JSON.stringify({ history: "x".repeat(6 * MIB), ...data });

function grow(path, mib) {
  writeTree("/", { [path]: "" });
  Deno.truncateSync(path, mib * MIB);
}

test("import, the set-up and context all read a .claude.json of 6 MB", async (box) => {
  const shop = box.repo("shop", { "CLAUDE.md": "@~/style.md\n" });
  const projects = { [shop]: { hasClaudeMdExternalIncludesApproved: true } };
  writeTree(box.home, {
    ".claude.json": largeState({ ...SERVERS, projects }),
    ".claude/x": "",
    "style.md": "Terse.\n",
  });
  assert.deepEqual(namesOf((await imported(box, join(box.home, ".claude.json"))).found), ["notes"]);
  assert.deepEqual(namesOf((await imported(box, "--yes")).found), ["notes"]);

  const { out, err } = await box.apply("--global", "--yes");
  assert.match(out + err, /not given to claude: you have your own of that name in .*\.claude\.json/);
  assert.ok(!exists(box.home, ".claude/skills/ai-superpower-mcp"));

  const context = succeeded(await box.run(["context", "--agent", "claude", "--json"], { cwd: shop }));
  assert.ok(JSON.parse(context.out).agents[0].loaded.some(({ path }) => path === "~/style.md"), context.out);
});

test("each command names a .claude.json that is over its limit", async (box) => {
  const shop = box.repo("shop");
  writeTree(box.home, { ".claude/x": "" });
  personal(box, { "mcp.json": JSON.stringify(SERVERS) });
  grow(join(box.home, ".claude.json"), 257);
  const named = /\.claude\.json is over the limit of 256 MiB/;
  assert.match(reasons((await imported(box)).skipped), named);
  const { out, err } = await box.apply("--global", "--yes");
  assert.match(out + err, named);
  assert.match(succeeded(await box.run(["context", "--agent", "claude"], { cwd: shop })).err, named);
});

test("import names each other file that is too large or is broken", async (box) => {
  const shop = box.repo("shop");
  writeTree(box.home, { ".claude/CLAUDE.md": "Be brief.\n@big.md\n", ".cursor/mcp.json": "{ broken" });
  for (const name of [".codex/config.toml", ".claude/agents/a.md", ".claude/big.md"]) grow(join(box.home, name), 5);
  grow(join(shop, "AGENTS.md"), 2);
  const { found, skipped } = await imported(box);
  assert.deepEqual(found, []);
  assert.match(reasons(skipped), /config\.toml is over the limit of 4 MiB/);
  assert.match(reasons(skipped), /a\.md is over the limit of 4 MiB/);
  assert.match(reasons(skipped), /CLAUDE\.md: it imports .*big\.md, which is over 1 MiB/);
  assert.match(reasons(skipped), /AGENTS\.md: it is over 1 MiB/);
  assert.match(reasons(skipped), /mcp\.json is not a JSON object/);
});
