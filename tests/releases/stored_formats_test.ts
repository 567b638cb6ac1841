// What a release has stored must open in every later one. Never edit a file in stored/: add the next.

import assert from "node:assert/strict";
import { join } from "node:path";
import { exists, read, readJson, snapshot, writeTree } from "../support/files.ts";
import { personal, succeeded, test } from "../support/sandbox.ts";

function samples(prefix) {
  const names = [...Deno.readDirSync(new URL("stored", import.meta.url))].map(({ name }) => name);
  return names.filter((name) => name.startsWith(prefix));
}

/** Each format-N.json is this project after a run for gemini and qwen, less its .ai link. */
function storedProject(box, name) {
  const shop = box.repo("shop", { ".gitignore": "dist", "docs/architecture.md": "Mine.\n" });
  writeTree(shop, { ".gemini/settings.json": '{"theme":"mine"}' });
  const before = snapshot(shop);
  writeTree(shop, readJson(import.meta.dirname, "stored", name));
  return { shop, before };
}

for (const name of samples("format-")) {
  test(`${name}: its receipt undoes the run`, async (box) => {
    const { shop, before } = storedProject(box, name);
    await box.apply("--undo");
    assert.deepEqual(snapshot(shop), before);
  });

  test(`${name}: its doc marker, wiring and version file are recognised`, async (box) => {
    const { shop } = storedProject(box, name);
    writeTree(box.root, { ".ai-superpower.version": "time: 2026-12-20T02:00:00Z\ncommit: 5d97640\n" });
    assert.equal((await box.applyJson("--agents", "none")).library.previous, "5d97640");
    assert.doesNotMatch(read(shop, "docs/ai-context.md"), /# Old/);
    assert.deepEqual(readJson(shop, ".gemini/settings.json"), { theme: "mine" });
    assert.ok(!exists(shop, ".qwen"));
  });
}

const skill = (name, body = "Steps.") => `---\nname: ${name}\ndescription: Does it.\n---\n${body}\n`;
const MOVED_OUT = {
  ".claude/CLAUDE.md": "- Use tabs.\n",
  ".codex/AGENTS.md": "- Use tabs.\n",
  ".claude/skills/ship/SKILL.md": skill("ship"),
  ".claude/skills/ship/notes.md": "Notes.\n",
  ".agents/skills/ship/SKILL.md": skill("ship"),
  ".agents/skills/ship/notes.md": "Notes.\n",
};

/**
 * Each import-N.json is the personal layer, moved.json and its copies, after `import --move` of MOVED_OUT and the
 * server `notes`, and an import of the skill `pdf` from ~/kit#main. {home} stands for the home folder.
 */
function storedHome(box, name) {
  const sample = read(import.meta.dirname, "stored", name);
  writeTree(box.home, JSON.parse(sample.replaceAll("{home}", () => box.home)));
}

for (const name of samples("import-")) {
  test(`${name}: its imports.json leads to each source, and knows which items may be replaced`, async (box) => {
    storedHome(box, name);
    box.repo("../home/kit", { "pdf/SKILL.md": skill("pdf", "Newer.") });
    succeeded(await box.run(["import", "--update", "--yes"]));
    assert.equal(read(personal(box), "workflows/pdf/SKILL.md"), skill("pdf", "Newer."));

    writeTree(box.home, {
      ".codex/AGENTS.md": "- Ask early.\n",
      ".claude/skills/ship/SKILL.md": skill("ship", "Newer."),
      ".claude.json": JSON.stringify({ mcpServers: { notes: { command: "notes", args: ["two"] } } }),
    });
    const { found } = JSON.parse(succeeded(await box.run(["import", "--root", box.root, "--yes", "--json"])).out);
    const needsPicking = found.filter(({ caution }) => caution).map(({ name }) => name);
    assert.deepEqual(needsPicking, ["ship"], "a skill that was moved is not replaced unasked");
    assert.match(read(personal(box), "instructions/behavior/50-claude.md"), /- Use tabs\.\s+- Ask early\./);
    assert.deepEqual(readJson(personal(box), "mcp.json").mcpServers.notes.args, ["two"]);
  });

  test(`${name}: its moved.json gives the originals back, and knows what the layer has gained`, async (box) => {
    storedHome(box, name);
    await box.apply("--global", "--agents", "claude,codex");
    succeeded(await box.run(["status", "--root", box.root]));
    const { out } = await box.apply("--undo", "--global");
    assert.match(out, /since the move: workflows\/pdf\n/);
    for (const [path, text] of Object.entries(MOVED_OUT)) assert.equal(read(box.home, path), text);
    assert.ok(Deno.lstatSync(join(box.home, ".claude/skills/ship")).isDirectory, "our link is still there");
    assert.ok(!exists(box.home, ".local/state/ai-superpower"));
  });
}

// Each home-only-N.json is the home folder's manifest after `--home-only --agents none`, from the checkout {library}.
for (const name of samples("home-only-")) {
  test(`${name}: a run without --root still touches no project`, async (box) => {
    const sample = read(import.meta.dirname, "stored", name);
    writeTree(box.home, JSON.parse(sample.replaceAll("{library}", () => box.library)));
    const shop = box.repo("shop");
    assert.equal(JSON.parse(succeeded(await box.run(["--json"])).out).root, null);
    assert.ok(!exists(shop, ".ai"));
  });
}

/** Each export-N.json is an export from a library with the workflow `ship` and one guide, beside a team's AGENTS.md. */
for (const name of samples("export-")) {
  test(`${name}: it counts as unedited, so a new export replaces it and --remove takes it out`, async (box) => {
    const sample = readJson(import.meta.dirname, "stored", name);
    const [shop, blog] = [box.repo("shop", sample), box.repo("blog", sample)];
    succeeded(await box.run(["export"], { cwd: shop }));
    assert.match(read(shop, "AGENTS.md"), /^The team\.\n[^]*## Hard limits/);
    assert.doesNotMatch(Object.keys(snapshot(shop)).join("\n"), /skills\/(ship|old)/);
    succeeded(await box.run(["export", "--remove"], { cwd: blog }));
    assert.deepEqual(Object.keys(snapshot(blog, { skip: /^\.git$/ })), ["AGENTS.md"]);
    assert.equal(read(blog, "AGENTS.md"), "The team.\n");
  });
}

/** Each hooks-N.json is a personal layer with two rules of the guard and one hook, and active.json after a yes. */
for (const name of samples("hooks-")) {
  test(`${name}: the hook program reads its rules, and its hook stays approved`, async (box) => {
    storedHome(box, name);
    const folder = join(box.home, ".local/state/ai-superpower/hooks");
    const input = JSON.stringify({ cwd: box.root, tool_name: "Bash", tool_input: { command: "helm delete shop" } });
    assert.match(succeeded(await box.run(["hook", "run", folder, "claude", "PreToolUse"], { input })).out, /"deny"/);
    assert.doesNotMatch((await box.apply("--global", "--agents", "claude")).out, /needs your yes/);
    assert.equal(readJson(folder, "active.json").hooks[0].command, "touch stopped");
  });
}
