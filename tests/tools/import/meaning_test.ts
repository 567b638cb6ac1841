// What `import` takes keeps its meaning, or is skipped with the reason: slash commands, skills with links, and scopes.

import assert from "node:assert/strict";
import { join } from "node:path";
import { Disk } from "../../../lib/agents/loading/disk.ts";
import { readFrontMatter } from "../../../lib/formats/front-matter.ts";
import { readConfinedPlace } from "../../../lib/collection/find.ts";
import { link, read, SAVED_AS, writeTree } from "../../support/files.ts";
import { personal, succeeded, test } from "../../support/sandbox.ts";

const imported = async (box, args, cwd) => JSON.parse((await box.run(["import", "--json", ...args], { cwd })).out);
const byName = (found, field) => Object.fromEntries(found.map((offer) => [offer.name, offer[field]]));
const reasons = (skipped) => skipped.map(({ origin, reason }) => `${origin}: ${reason}`).join("\n");

test("each agent's slash commands become workflows that only the user starts, with their arguments", async (box) => {
  writeTree(box.home, {
    ".claude/commands/git/fix.md":
      "---\ndescription: Fix it\nargument-hint: [issue]\nallowed-tools: Bash(*)\n---\nFix $0 as $ARGUMENTS[1]: !`git status`\n",
    ".codex/prompts/ask.md": "Ask $WHO about $1 for $$X.\n",
    ".gemini/commands/plan.toml": "prompt = \"Plan {{args}} with !{jq '{a}' x} and @{docs/a.md}. Not !`id`.\"\n",
    ".config/opencode/command/make.md": "Make $1 from $2.\n",
    ".pi/agent/prompts/look.md": "Look at ${1:-all}, ${@:2} and $@.\n",
    ".qwen/commands/say.md": "Say {{args}}.\n",
  });
  const { found, skipped } = await imported(box, ["--root", box.root, "--yes"]);
  const firstLines = Object.fromEntries(found.map(({ name, text }) => [name, text.split("\n")[0]]));
  assert.deepEqual(firstLines, {
    "git-fix": "Fix <argument 1> as <argument 2>: (run `git status` first, and use its output here)",
    ask: "Ask <argument WHO> about <argument 1> for $X.",
    plan: "Plan $ARGUMENTS with (run `jq '{a}' x` first, and use its output here) and " +
      "(read `docs/a.md` first, and use its contents here). Not ! `id`.",
    make: "Make <argument 1> from <arguments 2 to the last>.",
    look: 'Look at <argument 1, or else "all">, <arguments 2 to the last> and $ARGUMENTS.',
    say: "Say $ARGUMENTS.",
  });
  assert.equal(byName(found, "origin").plan, join(box.home, ".gemini/commands/plan.toml"));
  assert.match(reasons(skipped), /fix\.md: only the fields .*: allowed-tools/);
  const skill = read(personal(box), "workflows/git-fix/SKILL.md");
  assert.deepEqual(readFrontMatter(skill).fields, {
    name: "git-fix",
    description: "Fix it. Use only when the user asks for git-fix by name.",
    "argument-hint": "[issue]",
    "disable-model-invocation": true,
  });
  assert.match(skill, /^Arguments: \$ARGUMENTS$/m);
  assert.match(read(personal(box), "workflows/git-fix/agents/openai.yaml"), /allow_implicit_invocation: false/);
});

test("a project's commands are read however they were saved, and one that would change is skipped", async (box) => {
  const saved = Object.values(SAVED_AS).map((save, index) => [
    `.gemini/commands/c${index}.toml`,
    save('prompt = """\nGröße\n{{args}}"""\n'),
  ]);
  const shop = box.repo("shop", {
    ...Object.fromEntries(saved),
    ".github/prompts/form.prompt.md": "---\nmode: agent\n---\nBuild ${input:name} in ${file}.\n",
    ".claude/commands/cost.md": "Price $ARGUMENTS at $4,050.\n```sql\nLIMIT $2\n@app.get\n```\n",
    ".clinerules/workflows/ship.md": "Ship.\n",
    ".cursor/commands/sum.md": "Run awk '{print $1}'.\n",
    ".opencode/commands/think.md": "---\nagent: plan\n---\nThink.\n",
    ".gemini/commands/broken.toml": "prompt = \n",
    ".gemini/commands/open.toml": 'prompt = "!{ls"\n',
  });
  const { found, skipped } = await imported(box, ["."], shop);
  assert.ok(found.every(({ kind }) => kind === "workflow"));
  const texts = byName(found, "text");
  assert.match(texts.c0, /^Größe\n\$ARGUMENTS\n/);
  assert.match(texts.form, /^Build <argument name> in <the current file>\./);
  assert.equal(texts.ship, "Ship.");
  assert.match(texts.sum, /print <\$>1[^]*as a plain dollar sign/);
  assert.match(texts.cost, /^Price \$ARGUMENTS at <\$>4,050\.\n```sql\nLIMIT <\$>2\n@app\.get\n```\n\nRead each `</);
  for (const reason of [/think\.md: .*limit/, /broken\.toml: .*TOML/, /open\.toml: .*no brace/]) {
    assert.match(reasons(skipped), reason);
  }
  const inEachForm = readConfinedPlace(new Disk(), join(shop, ".gemini/commands"), shop).filter(({ body }) => body);
  assert.deepEqual(inEachForm.map(({ body }) => body), saved.map(() => texts.c0));
});

test("a skill's links are copied as files, what is left out is named, and no link leaves a repo", async (box) => {
  writeTree(box.home, {
    "bin/go.sh": "echo go\n",
    "shared/a.md": "A.\n",
    ".claude/skills/go/SKILL.md": "Go.\n",
    ".claude/skills/go/scripts/go.sh": link(join(box.home, "bin/go.sh")),
    ".claude/skills/go/docs": link(join(box.home, "shared")),
    ".claude/skills/go/same-docs": link("docs"),
    ".claude/skills/go/gone.sh": link("nowhere"),
    ".claude/skills/go/up": link(".."),
    ".claude/skills/go/node_modules/x/index.js": "",
  });
  const { skipped } = await imported(box, ["--root", box.root, "--yes"]);
  const copy = join(personal(box), "workflows/go");
  assert.ok(Deno.lstatSync(join(copy, "scripts/go.sh")).isFile);
  assert.deepEqual(["scripts/go.sh", "docs/a.md", "same-docs/a.md"].map((name) => read(copy, name)), [
    "echo go\n",
    "A.\n",
    "A.\n",
  ]);
  assert.match(reasons(skipped), /gone\.sh: .*nowhere\n.*node_modules: .*\n.*up: .*holds it/);

  const theirs = box.repo("theirs", {
    "skills/out/SKILL.md": "Out.\n",
    "skills/out/notes.md": link(join(box.home, "shared/a.md")),
    "rules/linked.md": link(join(box.home, "shared/a.md")),
  });
  assert.match(reasons((await imported(box, ["skills"], theirs)).skipped), /notes\.md is a link that leads out/);
  const confined = ["skills", "rules"].flatMap((name) => readConfinedPlace(new Disk(), join(theirs, name), theirs));
  assert.deepEqual(confined.map(({ reason }) => /leads out/.test(reason)), [true, true]);
});

test("rules in a repo's subfolder are scoped to it, unless they are the user's dotfiles", async (box) => {
  const shop = box.repo("shop", {
    "api/.ruler/style.md": "Ruler rule.\n",
    "web/.cursor/rules/all.mdc": "---\nalwaysApply: true\n---\nAll.\n",
    "web/.claude/rules/ts.md": '---\npaths: ["*.ts", "!*.test.ts", "web/x/**"]\n---\nTS.\n',
    "claude/.claude/rules/mine.md": "Mine.\n",
  });
  writeTree(box.home, { ".claude/rules/mine.md": link(join(shop, "claude/.claude/rules/mine.md")) });
  const { found } = await imported(box, [".", "web/.cursor/rules", "web/.claude/rules", "claude/.claude/rules"], shop);
  assert.deepEqual(byName(found, "globs"), {
    style: ["api/**"],
    all: ["web/**"],
    ts: ["web/**/*.ts", "!web/**/*.test.ts", "web/x/**"],
    mine: [],
  });
});

for (const scope of [[], ["--global"]]) {
  test(`an exception widens a rule for no agent ${scope}`, async (box) => {
    personal(box, {
      "instructions/skills/ts.md":
        '---\napplyTo: "**/*.ts,!**/*.test.ts"\npaths: ["**/*.ts", "!**/*.test.ts"]\n---\nTS rule.\n',
      "instructions/behavior/60-rest.md": '---\npaths: ["**", "!docs/**"]\n---\nNot for docs.\n',
    });
    const shop = box.repo("shop", { "a.py": "", "a.ts": "", "a.test.ts": "" });
    await box.apply("--agents", "claude,qwen,copilot,cursor,codex", ...scope);
    async function agentsThatLoadIt(file) {
      const args = ["context", "--json", file];
      const { agents } = JSON.parse(succeeded(await box.run(args, { cwd: shop })).out);
      const loading = agents.filter(({ loaded }) => loaded.some(({ path }) => /[-/]ts\./.test(path)));
      return loading.map(({ agent }) => agent).filter((agent) => agent !== "cursor");
    }
    assert.deepEqual(await agentsThatLoadIt("a.py"), []);
    assert.deepEqual((await agentsThatLoadIt("a.ts")).sort(), ["claude", "copilot", "qwen"]);
    assert.ok(!(await agentsThatLoadIt("a.test.ts")).includes("claude"));
    assert.match(
      read(shop, ".cursor/rules/ai-superpower-ts.mdc"),
      /^globs: \*\*\/\*\.ts\n[^]*Do not apply what follows to files that match `\*\*\/\*\.test\.ts`/m,
    );
    const forCodex = scope.length > 0 ? read(box.home, ".codex/AGENTS.md") : read(shop, ".codex/config.toml");
    assert.match(forCodex, /match `\*\*\/\*`, but not `docs\/\*\*`/);
  });
}
