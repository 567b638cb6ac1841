// Seeded properties of the set-up, over random trees. PROPERTY_RUNS multiplies the number of cases.

import * as fc from "npm:fast-check@5.0.1";
import assert from "node:assert/strict";
import { join } from "node:path";
import { FOLDER, link, SAVED_AS, snapshot, writeTree } from "../support/files.ts";
import { Sandbox } from "../support/sandbox.ts";

const RUNS = { seed: 20261220, numRuns: 12 * Number(Deno.env.get("PROPERTY_RUNS") ?? 1), endOnFailure: true };

const saved = (text) =>
  fc.tuple(text, fc.constantFrom((same) => same, (same) => same, ...Object.values(SAVED_AS))).map(([t, save]) =>
    save(t)
  );
const rule = fc.oneof(
  fc.constantFrom(
    ".ai",
    "/.ai",
    ".ai/",
    ".ai ",
    " .ai",
    "#.ai",
    ".aider*",
    "*",
    ".*",
    "",
    "dist",
    "\\",
    ".ai\\",
    "**/.ai",
    "é",
  ),
  fc.constantFrom(
    "!*",
    "!.*",
    "!.a?",
    "!/.a[a-z]",
    "!**/.ai",
    "!/**",
    "!.ai/",
    "!a/.ai",
    "![[:punct:]]ai",
    "!\\.ai",
    "!.[!x]i",
    "!*.md",
    "!.a**",
  ),
  fc.string({ unit: fc.constantFrom(..."!.ai*?/[] \t\r"), maxLength: 5 }).filter((text) => !/^!\/?\.ai\s*$/.test(text)),
);
const gitignore = saved(
  fc.tuple(fc.array(rule, { maxLength: 5 }), fc.constantFrom("", "\n")).map(([rules, end]) => rules.join("\n") + end),
);
const json = saved(
  fc.constantFrom(
    "",
    "{}",
    '{"a": [1]}',
    '{\n\t"context": {}\n}\n',
    '{"permissions":{"additionalDirectories":[]}}',
    "// c\n{}",
    "{",
  ),
);
const text = saved(fc.constantFrom("", "Mine.\n", "<!-- ai-superpower:template fingerprint:0 -->\nEdited.\n"));

const maybe = (choices) =>
  fc.oneof(
    fc.constant({}),
    ...Object.entries(choices).map(([path, content]) => content.map((one) => ({ [path]: one }))),
  );
const odd = fc.constantFrom(FOLDER, link("nowhere"), link(".."), link("."), "a file");
const files = fc.tuple(
  fc.oneof({ arbitrary: gitignore, weight: 9 }, fc.constant(null), fc.constant(link("rules"))).map((content) => ({
    ".gitignore": content,
  })),
  maybe({ "docs/ai-context.md": text, "Docs/ARCHITECTURE.md": text, "doc": odd }),
  maybe({ ".claude/settings.local.json": json, ".claude/CLAUDE.md": text, ".claude": odd }),
  maybe({ ".gemini/settings.json": json, ".opencode/opencode.json": json, ".agents": odd }),
  maybe({
    "CLAUDE.md": text,
    "AGENTS.md": text,
    "CLAUDE.local.md": text,
    ".agents.local.md": text,
    ".ai": fc.constant(link("/gone")),
  }),
).map((parts) => Object.assign({}, ...parts));

const path = fc.array(fc.constantFrom("a", "b c", "é"), { minLength: 1, maxLength: 3 }).map((names) => names.join("/"));
const tree = fc.uniqueArray(fc.record({ path, files, tracked: fc.boolean() }), {
  selector: (project) => project.path,
  minLength: 6,
  maxLength: 12,
});
const flags = fc.tuple(
  fc.constantFrom("all", "all", "auto", "none", "claude,gemini"),
  fc.subarray(["--yes", "--global"]),
)
  .map(([agents, more]) => ["--agents", agents, ...more]);

const toml = saved(
  fc.constantFrom("", "# c", 'developer_instructions = "x"\n[a]\nb = 1\n', "[", "developer_instructions = 1"),
);
const oddInHome = fc.constantFrom(FOLDER, link("nowhere"), link("dotfiles"), "a file");
const home = fc.tuple(
  maybe({ ".claude/settings.json": json, ".claude/rules/ai-superpower/00-root.md": text, ".claude": oddInHome }),
  maybe({ ".codex/AGENTS.md": text, ".codex/AGENTS.override.md": text }),
  maybe({ ".codex/config.toml": toml }),
  maybe({ ".gemini/settings.json": json, ".opencode/opencode.json": json, ".agents": oddInHome }),
).map((parts) => Object.assign({ dotfiles: FOLDER }, ...parts));

Deno.test("git ignores .ai, a dry run predicts the run, a second run changes nothing, and undo restores every byte", async () => {
  await fc.assert(
    fc.asyncProperty(tree, home, flags, flags, async (projects, homeFiles, args, laterArgs) => {
      using box = new Sandbox();
      writeTree(box.home, homeFiles);
      for (const { path, files, tracked } of projects) {
        writeTree(box.repo(path), files);
        if (tracked) {
          box.git(
            join(box.root, path),
            "add",
            "-Af",
            "--",
            ".",
            ...["a", "b c", "é"].map((name) => `:!${name}`),
          );
        }
      }
      const before = snapshot(box.dir);
      const planned = await box.applyJson("--dry-run", ...args);
      assert.deepEqual(snapshot(box.dir), before);

      const done = await box.applyJson(...args);
      assert.deepEqual([done.home, done.projects], [planned.home, planned.projects]);
      const after = snapshot(box.dir);
      const announced = done.projects.flatMap((project) =>
        project.changes.map((change) => join("dev", project.path, change.path))
      );
      announced.push(...done.home?.changes.map((change) => join("home", change.path)) ?? []);
      const changed = Object.keys({ ...before, ...after }).filter((name) =>
        before[name] !== after[name] && !/\.git\/ai-superpower$|receipt\.json$/.test(name)
      );
      assert.deepEqual(
        changed.sort(),
        [...new Set(announced)].filter((name) => !name.endsWith(".git/ai-superpower")).sort(),
      );
      for (const { path } of projects) {
        assert.ok(!box.git(join(box.root, path), "ls-files", "-o", "--exclude-standard", "--", ".ai"), path);
      }

      const timed = [box.root, box.home].map((folder) => snapshot(folder, { times: true }));
      await box.apply(...args);
      assert.deepEqual([box.root, box.home].map((folder) => snapshot(folder, { times: true })), timed);

      await box.apply(...laterArgs);
      await box.apply("--undo", "--global");
      assert.deepEqual(snapshot(box.dir), before);
    }),
    RUNS,
  );
});
