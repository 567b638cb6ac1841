// An imported server whose arguments name a variable of its own env gets the same words as before.

import assert from "node:assert/strict";
import { join } from "node:path";
import { parseToml } from "../../../lib/formats/toml.ts";
import { read, readJson, writeTree } from "../../support/files.ts";
import { imported, namesOf, reasons } from "../../support/import.ts";
import { personal, succeeded, test } from "../../support/sandbox.ts";

test("a header that is built from the server's env keeps its scheme, and its secret is not written", async (box) => {
  writeTree(box.home, {
    ".codex/config.toml": '[mcp_servers.remote]\ncommand = "echo"\n' +
      'args = ["--header", "Authorization:${AUTH}", "--region=${REGION}"]\n' +
      'env = { AUTH = "Bearer hunter2hunter2", REGION = "eu" }\n',
  });
  const { found: [{ variables }] } = await imported(box, "--yes");
  assert.deepEqual(variables, ["AUTH"]);
  assert.doesNotMatch(read(personal(box), "mcp.json"), /hunter2/);

  writeTree(box.home, { ".codex/config.toml": null });
  await box.apply("--global", "--yes");
  const { command, args, env } = parseToml(read(box.home, ".codex/config.toml")).mcp_servers.remote;
  box.install("sh", "echo");
  const started = succeeded(await box.exec([command, ...args], { env: { ...env, AUTH: "hunter2hunter2" } }));
  assert.equal(started.out, "--header Authorization:Bearer hunter2hunter2 --region=eu\n");
});

test("a variable from outside stays one, and a server that could get other words is skipped", async (box) => {
  const mcpServers = {
    renamed: { command: "run --id ${ID}", env: { ID: "${env:MY_ID}" } },
    passed: { command: "run", args: ["${ID}", "${OTHER}"], env: { ID: "${env:ID}" } },
    outer: { command: "run", args: ["${env:ID}"], env: { ID: "7" } },
    home: { command: "run", args: ["${HOME}/notes"], env: { HOME: "/sandbox" } },
    quoted: { command: "sh", args: ["-c", 'run "${NAME}"'], env: { NAME: 'a "b"' } },
  };
  writeTree(box.dir, { "servers.json": JSON.stringify({ mcpServers }) });
  const { found, skipped } = await imported(box, join(box.dir, "servers.json"), "--yes");
  assert.deepEqual(namesOf(found), ["outer", "passed", "renamed"]);
  const { renamed, passed, outer } = readJson(personal(box), "mcp.json").mcpServers;
  assert.deepEqual([renamed.args, passed.args, outer.args], [["--id", "${MY_ID}"], ["${ID}", "${OTHER}"], ["${ID}"]]);
  assert.match(reasons(skipped), /server home: its args name \$\{HOME\}, which its env sets/);
  assert.match(reasons(skipped), /server quoted: its args name \$\{NAME\}/);
});
