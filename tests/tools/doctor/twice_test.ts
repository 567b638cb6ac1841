// `doctor` and `status` report what an agent gets twice.

import assert from "node:assert/strict";
import { join } from "node:path";
import { writeTree } from "../../support/files.ts";
import { personal, succeeded, test } from "../../support/sandbox.ts";

const RULE = "- Use pnpm for everything in this repo.\n- Write the test before you write the fix, and watch it fail.\n";
const skill = (name) => `---\nname: ${name}\ndescription: Ship.\n---\nTag the release, and then push the tag.\n`;

async function findings(box, cwd) {
  const { projects } = JSON.parse((await box.run(["doctor", "--json"], { cwd })).out);
  const all = projects.flatMap(({ findings }) => findings).filter(({ rule }) => rule === "loaded-twice");
  return Object.fromEntries(all.map(({ file, message, remedy }) => [file, `${message}. ${remedy}`]));
}

for (const scope of [[], ["--global"]]) {
  test(`a source that was imported and still loads is reported until it is gone ${scope}`, async (box) => {
    const sources = {
      ".claude/CLAUDE.md": RULE,
      ".claude/rules/py.md": '---\npaths: ["**/*.py"]\n---\nGive every function type hints.\n',
      ".codex/AGENTS.md": "Be brief.\n",
      ".codex/skills/ship/SKILL.md": skill("ship"),
      ".gemini/commands/git/fix.toml": 'prompt = "Fix {{args}}"\n',
    };
    writeTree(box.home, sources);
    const shop = box.repo("shop");
    await box.apply("--agents", "all", ...scope);
    assert.deepEqual(await findings(box, shop), {});

    succeeded(await box.run(["import", "--yes", "--root", box.root]));
    await box.apply("--agents", "all", ...scope);
    const paths = Object.keys(sources).map((path) => `~/${path.replace("/SKILL.md", "")}`).sort();
    const found = await findings(box, shop);
    assert.deepEqual(Object.keys(found).sort(), paths);
    for (const text of Object.values(found)) assert.match(text, /a second time .*import --move/);
    assert.equal(found[paths[0]].includes("--global"), scope.length === 0);
    const status = (...args) => box.run(["status", "--root", box.root, ...args]);
    const { twice } = JSON.parse(succeeded(await status("--json")).out);
    assert.deepEqual(twice.map(({ path }) => path).sort(), paths);
    assert.match((await status()).out, /^Twice +agents get the text of .* and 3 others twice[^]*--move/m);

    Deno.removeSync(join(box.home, ".codex/skills"), { recursive: true });
    for (const path of Object.keys(sources).filter((path) => !path.includes("skills"))) {
      Deno.removeSync(join(box.home, path));
    }
    assert.deepEqual(await findings(box, shop), {});
  });
}

test("skills that only resemble each other are no repeat", async (box) => {
  const steps = (place) =>
    `Check that the working tree is clean, and that the tests pass on the main branch. Build the image, tag it with the
commit, and push it to the registry. Roll it out to ${place}, and watch the error rate for ten minutes. Roll back if it rises.`;
  const text = (name, description, body) => `---\nname: ${name}\ndescription: ${description}\n---\n${body}\n`;
  personal(box, {
    "workflows/review/SKILL.md": text("review", "Reviews.", "Read the diff, and list each fault that you find."),
    "workflows/notes/SKILL.md": text("notes", "Notes.", `${steps("the wiki")} Then tell the team.`),
  });
  writeTree(box.home, {
    ".claude/skills/deploy-a/SKILL.md": text("deploy-a", "Deploys.", steps("staging")),
    ".claude/skills/deploy-b/SKILL.md": text("deploy-b", "Deploys.", steps("production")),
    ".claude/skills/pdf-read/SKILL.md": text("pdf-read", "Reads a PDF.", "Do as the description says."),
    ".claude/skills/pdf-write/SKILL.md": text("pdf-write", "Writes a PDF.", "Do as the description says."),
    ".claude/skills/lint-go/SKILL.md": text("lint-go", "Lints.", "Run the script in this folder."),
    ".claude/skills/lint-go/run.sh": "go vet\n",
    ".claude/skills/lint-py/SKILL.md": text("lint-py", "Lints.", "Run the script in this folder."),
    ".claude/skills/lint-py/run.sh": "ruff check\n",
    ".codex/skills/review/SKILL.md": text("review", "Reviews.", "Write the yearly appraisal of a colleague."),
    ".gemini/commands/review.toml": 'prompt = "Summarise the book {{args}} in one page"\n',
    // An older version of the personal skill, and so the one repeat.
    ".codex/skills/notes/SKILL.md": text("notes", "Takes notes.", steps("the wiki")),
  });
  const shop = box.repo("shop");
  await box.apply("--agents", "claude,codex,gemini", "--global");
  assert.deepEqual(Object.keys(await findings(box, shop)), ["~/.codex/skills/notes"]);
});

test("nearly the same text is a repeat, and a mirror, another scope or another agent's file is none", async (box) => {
  personal(box, { "instructions/behavior/50-mine.md": "Never push to the main branch without asking.\n" });
  writeTree(box.home, {
    ".claude/CLAUDE.md": RULE,
    ".claude/rules/again.md": RULE.replaceAll("- ", "* ").replace("watch", "see").toUpperCase(),
    ".claude/rules/go.md": '---\npaths: ["*.go"]\n---\nRun the formatter before you finish.\n',
    ".claude/rules/rs.md": '---\npaths: ["*.rs"]\n---\nRun the formatter before you finish.\n',
    ".claude/skills/ship/SKILL.md": skill("ship"),
    ".claude/skills/ship-old/SKILL.md": skill("ship-old"),
    ".gemini/GEMINI.md": RULE,
  });
  const shop = box.repo("shop", {
    "AGENTS.md": "Keep every module under three hundred lines.\n",
    "CLAUDE.md": "Keep every module under three hundred lines, please.\n",
    ".claude/rules/push.md": "Never push to the main branch without asking.\n",
  });
  await box.apply("--agents", "claude", "--global");
  const found = await findings(box, shop);
  assert.deepEqual(Object.keys(found).sort(), [
    ".claude/rules/push.md",
    "~/.claude/CLAUDE.md",
    "~/.claude/skills/ship",
  ]);
  assert.match(found["~/.claude/CLAUDE.md"], /^claude gets .*again\.md\. Keep one/);
  assert.match(found[".claude/rules/push.md"], /out of the project's file/);
});
