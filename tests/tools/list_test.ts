// `list`, and the words by which the other daily commands find an item.

import assert from "node:assert/strict";
import { snapshot } from "../support/files.ts";
import { failed, personal, test } from "../support/sandbox.ts";
import { ACME, lockOf, ok, skill, tool, upstream } from "../support/sources.ts";

const itemsOf = async (box, ...args) => JSON.parse(await ok(box, "list", "--json", ...args)).items;

test("list says where each item comes from, its version, its projects, its state and its tokens", async (box) => {
  box.repo("acme/api");
  personal(box, {
    "rules/mine.md": "x".repeat(400),
    "skills/feature-work/SKILL.md": skill("feature-work"),
    "profiles/go/rules/fmt.md": "Run gofmt.\n",
    "profiles/idle/rules/old.md": "Old.\n",
    "mcp.json": '{"mcpServers":{"db":{"command":"db"}}}',
    "hooks.json": '{"Stop":[{"hooks":[{"command":"say \\u001b[31mdone"}]}]}',
    "config.yaml": "disable: [helm]\nprojects: [{ has: go.mod, profiles: [go] }]\n",
  });
  await box.apply("--global", "--agents", "claude");
  await ok(box, "add", upstream(box, "acme", ACME).url, "--for", "path=acme/*", "--yes");
  const before = snapshot(box.home);
  const items = await itemsOf(box);
  const about = (name, from) => {
    const { kind, version, for: projects, state, tokens } = items.find((item) =>
      item.name === name && item.from === from
    );
    return [kind, version, projects, state, tokens];
  };
  assert.deepEqual(about("mine", "personal"), ["rule", null, null, "on", 100]);
  assert.deepEqual(about("deploy", "source acme"), [
    "skill",
    lockOf(box).acme.commit.slice(0, 7),
    ["path=acme/*"],
    "on",
    6,
  ]);
  assert.deepEqual(about("fmt", "profile go").slice(2, 4), [["has=go.mod"], "on"]);
  assert.deepEqual(about("old", "profile idle")[2], []);
  assert.deepEqual(about("helm", "library").slice(3), ["off", 0]);
  assert.deepEqual(about("feature-work", "library").slice(3), ["replaced", 0]);
  assert.deepEqual(about("db", "personal").slice(3), ["waiting", null]);
  assert.deepEqual(about("hard-limits", "library")[3], "off");
  assert.ok(about("ai-root-instructions", "library")[4] > 100);
  assert.deepEqual((await itemsOf(box, "subagents")).map(({ name }) => name), ["reader"]);

  const text = await ok(box, "list");
  assert.match(text, /^hook +hook-\w{6} +personal +- +all +waiting +- +Stop: say \\u001b\[31mdone$/m);
  assert.match(text, /^rule +old +profile idle +- +no project/m);
  assert.equal(await ok(box, "list", "Server", "--names"), "db\n");
  failed(await tool(box, "list", "skils"), 2, /did you mean skills\?/);
  assert.deepEqual(snapshot(box.home), before);
});

test("a folder in the personal folder that nothing reads gets a warning", async (box) => {
  personal(box, {
    "rule/a.md": "A.\n",
    "rules/web/b.md": "B.\n",
    "rules/c.md": "Run scripts/check.sh.\n",
    "scripts/check.sh": "true\n",
    "skills/loose.md": "Loose.\n",
    "skills/bare/notes.md": "Notes.\n",
    "skills/good/SKILL.md": skill("good"),
    "instructions/behaviour/d.md": "D.\n",
  });
  const { warnings } = await box.applyJson("--agents", "none");
  const unread = warnings.map((warning) =>
    warning.match(/ai-superpower\/(\S+) is not read( \(.*\))?/)?.slice(1).join("")
  );
  assert.deepEqual(unread.filter(Boolean).sort(), [
    "instructions/behaviour (did you mean behavior?)",
    "rule (did you mean rules?)",
    "rules/web",
    "skills/bare",
    "skills/loose.md",
  ]);
});
