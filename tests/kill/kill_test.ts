// kill -9 at every write.

import assert from "node:assert/strict";
import { cpSync } from "node:fs";
import { join } from "node:path";
import { exists, snapshot, writeTree } from "../support/files.ts";
import { succeeded, test } from "../support/sandbox.ts";
import { upstream } from "../support/sources.ts";

const KILL = join(import.meta.dirname, "../support/kill.ts");
const NO_RECEIPT = { skip: /(\.ai-superpower\.version|receipt\.json)$/ };
const PROJECT = { ".gitignore": "dist", "docs/ai-context.md": "<!-- ai-superpower:template -->\nMine.\n" };
const SETTINGS = { ".gemini/settings.json": '{ "theme": "mine" }' };

/** Kills `args` at its first write, then from the same start at its second, and so on. Calls `check` after each. */
async function killEverywhere(box, args, options, check) {
  const start = join(box.dir, "start");
  const copy = (
    from,
    to,
  ) => (writeTree(to, { ".": null }), cpSync(from, to, { recursive: true, verbatimSymlinks: true }));
  copy(box.root, start);
  const before = snapshot(box.root, NO_RECEIPT);
  succeeded(await box.run(args, options));
  const after = snapshot(box.root, NO_RECEIPT);
  for (let moment = 1;; moment++) {
    copy(start, box.root);
    const { signal } = await box.exec(box.command(args, ["--preload", KILL]), {
      ...options,
      env: { KILL_AT: `${moment}` },
    });
    if (signal !== "SIGKILL") return assert.ok(moment > 2, "it was killed more than once");
    const killed = snapshot(box.root, { skip: /\.tmp$|\.version$|(receipt|export\.next)\.json$/ });
    // A copy of a source has no stamp while its files change.
    for (const path of Object.keys({ ...before, ...killed }).filter((name) => !name.endsWith("/.source.json"))) {
      // Between a link and a folder of copies, there is a moment with neither, and without the folders above.
      const isBetween = args[0] === "export" && killed[path] === undefined &&
        [before[path], after[path]].some((entry) => entry?.startsWith("40"));
      assert.ok(
        isBetween || [before[path], after[path]].includes(killed[path]),
        `${path} is not whole after kill ${moment}`,
      );
    }
    await check({ moment, before, after });
  }
}

test("after a kill at any write, every file is whole, and the next run or an undo ends as normal", async (box) => {
  writeTree(box.repo("shop", PROJECT), SETTINGS);
  const args = ["--root", box.root, "--agents", "gemini"];
  await killEverywhere(box, args, {}, async ({ moment, before, after }) => {
    if (moment % 2) {
      succeeded(await box.run(args));
      assert.deepEqual(snapshot(box.root, NO_RECEIPT), after, `kill ${moment}`);
    }
    await box.apply("--undo");
    const saved = { skip: /\.git\/ai-superpower$/ }; // The copy of a reset doc is kept on purpose.
    assert.deepEqual(snapshot(box.root, saved), before, `kill ${moment}`);
  });
});

test("an undo that is killed at any write can be finished", async (box) => {
  writeTree(box.repo("shop", { ".gitignore": "dist" }), SETTINGS);
  await box.apply("--yes", "--agents", "gemini");
  await killEverywhere(box, ["--root", box.root, "--undo"], {}, async ({ moment, after }) => {
    await box.apply("--undo");
    assert.deepEqual(snapshot(box.root), after, `kill ${moment}`);
  });
});

test("the same holds in the home folder, for a global run and for its undo", async (box) => {
  box.env.HOME = join(box.root, ".home");
  writeTree(box.env.HOME, {
    ".codex/AGENTS.md": "",
    ".codex/config.toml": "# Mine\n",
    ".local/state/ai-superpower/a": "",
  });
  writeTree(box.library, { ".ai/workflows": null, ".ai/instructions/behavior": null });
  writeTree(box.library, { ".ai/mcp.json": '{"mcpServers": {"db": {"command": "db"}}}' });
  const args = ["--root", box.root, "--yes", "--global", "--agents", "codex,pi"];
  const clean = snapshot(box.root);
  await killEverywhere(box, args, {}, async ({ moment, after }) => {
    if (moment % 2) {
      succeeded(await box.run(args));
      assert.deepEqual(snapshot(box.root, NO_RECEIPT), after, `kill ${moment}`);
    }
    await box.apply("--undo", "--global");
    assert.deepEqual(snapshot(box.root), clean, `kill ${moment}`);
  });
  await killEverywhere(box, ["--root", box.root, "--undo", "--global"], {}, async ({ moment }) => {
    await box.apply("--undo", "--global");
    assert.deepEqual(snapshot(box.root), clean, `kill ${moment}`);
  });
});

const TOOL_RUNS = [
  [["memory", "compress", "--force"], ""],
  [["memory", "promote", "--yes"], ""],
  [["memory", "forget", "a | b"], ""],
  [["teach", "write", "orders"], '{"gotchas": "- cents"}'],
];
for (const [args, input] of TOOL_RUNS) {
  test(`${args.slice(0, 2).join(" ")} survives a kill at any write`, async (box) => {
    const cwd = box.repo("shop", {
      "AGENTS.md": "# Team\n",
      ".agents.local.md": "## Ready to Promote\n\n- a | b\n- a | b\n",
    });
    await killEverywhere(box, args, { cwd, input }, async ({ moment, after }) => {
      succeeded(await box.run(args, { cwd, input }));
      assert.deepEqual(snapshot(box.root, NO_RECEIPT), after, `kill ${moment}`);
    });
  });
}

test("a kill during the first clone leaves no half-made library", async (box) => {
  box.repo("shop");
  const args = ["--root", box.root, "--repo", box.publish()];
  const { signal } = await box.exec(box.command(args, ["--preload", KILL]), { env: { KILL_AT: "1" } });
  assert.equal(signal, "SIGKILL");
  assert.ok(!exists(box.root, "ai-superpower"));
  succeeded(await box.run(args));
  assert.deepEqual([...Deno.readDirSync(box.root)].map(({ name }) => name).sort(), [
    ".ai-superpower.version",
    "ai-superpower",
    "shop",
  ]);
});

test("an export that is killed at any write is finished by the next, or taken out by --remove", async (box) => {
  const cwd = box.repo("shop", { "CLAUDE.md": "# Team\n" });
  const skill = (text) => ({ ".ai/workflows/a/SKILL.md": `---\nname: a\ndescription: A.\n---\n${text}\n` });
  writeTree(box.library, {
    ".ai/workflows": null,
    ".ai/instructions/skills": null,
    ".ai/instructions/constraints": null,
  });
  writeTree(box.library, skill("One."));
  const clean = snapshot(box.root);
  for (const args of [["export"], ["export", "--real-files"], ["export", "--links"]]) {
    await killEverywhere(box, args, { cwd }, async ({ moment, after }) => {
      if (moment % 2) {
        succeeded(await box.run(args, { cwd }));
        assert.deepEqual(snapshot(box.root, NO_RECEIPT), after, `${args}, kill ${moment}`);
      }
      const { code, err } = await box.run(["export", "--remove"], { cwd });
      if (code !== 0) assert.match(err, /has no export/);
      else assert.deepEqual(snapshot(box.root), clean, `${args}, kill ${moment}`);
    });
    writeTree(box.library, skill(`After ${args}.`));
  }
});

test("add, update and remove are finished by the same command after a kill at any write", async (box) => {
  box.env.HOME = join(box.root, ".home");
  writeTree(box.env.HOME, { ".config/ai-superpower/config.yaml": "# Mine\n", ".local/state/ai-superpower/a": "" });
  const { repo, url } = upstream(box, "acme", { "rules/a.md": "A.\n", "rules/b.md": "B.\n" });
  await box.apply("--global", "--agents", "codex");
  for (const args of [["add", url, "--yes"], ["update", "acme", "--yes"], ["remove", "acme"]]) {
    await killEverywhere(box, args, {}, async ({ moment, after }) => {
      const { code, err } = await box.run(args);
      if (code !== 0) return assert.match(err, /nothing is called/);
      assert.deepEqual(snapshot(box.root, NO_RECEIPT), after, `${args[0]}, kill ${moment}`);
    });
    box.commit(repo, { "rules/a.md": `After ${args[0]}.\n`, "rules/b.md": null });
  }
});

test("disable, enable and the removal of a skill are finished by the same command after a kill at any write", async (box) => {
  box.env.HOME = join(box.root, ".home");
  writeTree(box.env.HOME, {
    ".config/ai-superpower/config.yaml": "# Mine\n",
    ".config/ai-superpower/skills/ship/SKILL.md": "---\nname: ship\ndescription: Ships.\n---\nSteps.\n",
    ".config/ai-superpower/skills/ship/notes.md": "Notes.\n",
  });
  await box.apply("--global", "--agents", "codex");
  for (const args of [["disable", "ship"], ["enable", "ship"], ["remove", "ship"]]) {
    await killEverywhere(box, args, {}, async ({ moment, after }) => {
      const { code, err } = await box.run(args);
      if (code !== 0) assert.match(err, /nothing is called/);
      if (code !== 0) succeeded(await box.run(["refresh"]));
      // Beside the whole copy, a second removal may keep one of what was left. An emptied folder may stay.
      const now = Object.entries(snapshot(box.root, NO_RECEIPT))
        .filter(([path]) => path in after || !/\/saved\/|ai-superpower\/skills\/ship$/.test(path));
      assert.deepEqual(Object.fromEntries(now), after, `${args[0]}, kill ${moment}`);
    });
  }
});
