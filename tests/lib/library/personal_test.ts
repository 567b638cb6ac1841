// The personal layer, `disable`, routes, project rules, profiles and scoped rules, judged by the files.

import { parse as parseToml } from "npm:smol-toml@1.9.1";
import assert from "node:assert/strict";
import { join } from "node:path";
import { repoOf } from "../../../lib/git/remote.ts";
import { withRoutesMended } from "../../../lib/library/routes.ts";
import { exists, read, readJson, SAVED_AS, snapshot, writeTree } from "../../support/files.ts";
import { failed, personal, succeeded, test } from "../../support/sandbox.ts";

const CLAUDE = ".claude/rules/ai-superpower-always.md";
const ROOT_FILE = ".ai/ai-root-instructions.md";
const codexText = (box) => read(box.home, ".codex/AGENTS.md");

test("personal files add to and replace the library's, in both scopes, and nothing tracked gets their text", async (box) => {
  box.publish();
  const shop = box.repo("shop", { ".gitignore": "/.ai\n" });
  const layer = personal(box, {
    "instructions/behavior/50-mine.md": "MY-RULE\n",
    "instructions/behavior/10-principles.md": "MY-PRINCIPLES\n",
    "instructions/skills/git.instructions.md": "My git.\n",
    "instructions/skills/sql.md": "---\ndescription: Read before you write SQL | DDL.\n---\nMy SQL.\n",
    "workflows/release/SKILL.md": "My steps.\n",
  });
  const before = snapshot(box.home);
  const assertLayered = (text) => {
    assert.match(text, /MY-PRINCIPLES[^]*MY-RULE/);
    assert.doesNotMatch(text, /## Principles|`\.ai\/instructions\/skills\/git/);
    assert.ok(text.includes(`pull request | \`${layer}/instructions/skills/git.instructions.md\``));
    assert.ok(text.includes(`| Read before you write SQL \\| DDL. | \`${layer}/instructions/skills/sql.md\` |`));
  };
  await box.apply("--agents", "all");
  for (const path of [CLAUDE, ".pi/ai-superpower.md", readJson(shop, ".gemini/settings.json").context.fileName[1]]) {
    assertLayered(read(shop, path));
  }
  assert.equal(read(shop, ".agents/skills/release/SKILL.md"), "My steps.\n");
  assert.ok(
    readJson(shop, ".claude/settings.local.json").permissions.allow.includes(`Read(/${layer}/instructions/**)`),
  );
  assert.deepEqual([box.status(shop), box.status(box.library), snapshot(box.home)], [[], [], before]);
  assert.match(
    succeeded(await box.run(["context", "--agent", "claude"], { cwd: shop })).out,
    /from library, personal \(10-principles\.md, 50-mine\.md\)/,
  );

  await box.apply("--global");
  assertLayered(codexText(box));
  assert.equal(
    Deno.readLinkSync(join(box.home, ".claude/rules/ai-superpower/personal-file-50-mine.md")),
    join(layer, "instructions/behavior/50-mine.md"),
  );
  await box.apply("--undo", "--global");
  assert.deepEqual([snapshot(box.home), exists(shop, ".git/ai-superpower")], [before, false]);
});

test("the personal config overrides key by key, adds to disable, and leaves no trace of what is off", async (box) => {
  const deep = box.repo("a/b/c/d");
  writeTree(box.library, { "config.yaml": "agents: [gemini]\nmax_depth: 5\ndisable: [helm]\n" });
  personal(box, {
    "config.yaml": "agents: [codex, claude]\ndisable: [feature-work, Proof-Line, required-docs, helmet]\n",
  });
  assert.match((await box.apply("--global")).out, /disable names "helmet"/);
  assert.ok(exists(deep, ".ai") && !exists(box.home, ".gemini"));
  const loaded = Object.keys(snapshot(box.home)).filter((path) => /^\.(claude|codex|agents)/.test(path));
  const texts = loaded.map((path) => Deno.statSync(join(box.home, path)).isFile ? path : `${path}/SKILL.md`)
    .filter((path) => exists(box.home, path)).map((path) => read(box.home, path));
  assert.doesNotMatch(
    [...loaded, ...texts].join("\n"),
    /helm|feature-work|md READ|every reply|line above|Required docs/i,
  );
  assert.match(codexText(box), /draw a diagram[^]*## Principles/);
  assert.match(read(box.library, ".ai/generated/always.md"), /READ[^]*feature-work/);
});

Deno.test("a dead route takes its row, item or sentence along, and an empty table its section", () => {
  const gone = new Map([["instructions/skills/x.md", null]]);
  const route = "`.ai/instructions/skills/x.md`";
  assert.equal(
    withRoutesMended(`Keep. See ${route}\nfirst. More.\n\n- a\n- Read ${route}.\n- b\n`, gone),
    "Keep. More.\n\n- a\n- b\n",
  );
  assert.equal(
    withRoutesMended(`# A\n\n## Read\n\nIntro.\n\n| a | b |\n|---|---|\n| x | ${route} |\n\n## Next\n`, gone),
    "# A\n\n## Next\n",
  );
});

test("a fork's own rows stay, and a new guide in the library gets its route from its front matter", async (box) => {
  const row = "| touch billing | `.ai/instructions/skills/billing.md` |\n";
  writeTree(box.library, {
    [ROOT_FILE]: read(box.library, ROOT_FILE).replace("| draw a", `${row}$&`),
    ".ai/instructions/skills/billing.md": "---\ndescription: Billing.\n---\nText.\n",
    ".ai/instructions/skills/api.md": "---\ndescription: APIs.\nwhen: You change an endpoint.\n---\nText.\n",
  });
  await box.apply();
  const text = read(box.library, ".ai/generated/always.md");
  assert.deepEqual(text.match(/.*(billing|api)\.md.*\n/g), [
    row,
    "| You change an endpoint. | `.ai/instructions/skills/api.md` |\n",
  ]);
});

const PROFILES = {
  "profiles/work/a.md": "WORK-RULE\n",
  "profiles/python/a.md": "PYTHON-RULE\n",
  "config.yaml":
    "projects:\n  - { path: work/**, profiles: [work] }\n  - { has: pyproject.toml, profiles: [python] }\n",
};

for (const scope of [[], ["--global"]]) {
  test(`profiles reach their projects and worktrees alone, and go when they no longer match ${scope}`, async (box) => {
    const layer = personal(box, PROFILES);
    const [job, both, other] = [["work/job"], ["work/api", { "pyproject.toml": "" }], ["other"]].map((args) =>
      box.repo(...args)
    );
    const next = join(box.root, "next");
    box.git(job, "worktree", "add", "-q", next);
    await box.apply("--agents", "all", ...scope);
    // No agent loads active.json, from which the hook program serves a new worktree.
    const rulesIn = (folder) =>
      [
        ...new Set(
          JSON.stringify(snapshot(folder, { skip: /^\.config$|hooks\/active\.json$/ })).match(/\w+(?=-RULE)/g)?.map((
            word,
          ) => word.replace(/^n/, "")),
        ),
      ].sort();
    assert.deepEqual([job, both, next, other, box.home].map(rulesIn), [["WORK"], ["PYTHON", "WORK"], ["WORK"], [], []]);
    assert.match(parseToml(read(next, ".codex/config.toml")).developer_instructions, /WORK-RULE/);
    assert.match(succeeded(await box.run(["context", "--agent", "claude"], { cwd: job })).out, /profile work/);
    succeeded(await box.run(["--root", job, "--agents", "all"]));
    assert.deepEqual(rulesIn(job), ["WORK"], "a run on the one project sees the same path");

    writeTree(layer, { "config.yaml": "" });
    await box.apply("--agents", "all");
    assert.deepEqual([job, both, next].map(rulesIn), [[], [], []]);
  });
}

test("a remote can make a project private and leave its link out, and later entries win", async (box) => {
  const projects = ["git@github.com:Them/a.git", "https://u@github.com/them/b", "ssh://git@github.com:22/us/c.git"].map(
    (url, i) => {
      const project = box.repo(`p${i}`, { "docs/ai-context.md": "Facts.\n" });
      box.git(project, "remote", "add", "origin", url);
      return project;
    },
  );
  await box.apply("--agents", "codex");
  writeTree(box.library, {
    "config.yaml": "projects:\n  - { remote: github.com/them/*, private: true, link: false }\n",
  });
  const layer = personal(box, {
    "config.yaml": "projects:\n  - { remote: github.com/them/*, path: p1, link: true }\n",
  });
  failed(await box.tryApply(), 2, /config\.yaml:2: link: false needs .* --global/);
  await box.apply("--global");
  const state = () => projects.map((project) => [exists(project, ".ai"), box.status(project).length]);
  assert.deepEqual(state(), [[false, 0], [true, 0], [true, 2]]);
  assert.equal(read(projects[0], ".ai-context.md"), "Facts.\n");
  assert.doesNotMatch((await box.run(["doctor"], { cwd: projects[0] })).out, /link-broken|wiring/);
  await box.apply("--check");

  writeTree(layer, { "config.yaml": "projects:\n  - { private: false, link: true }\n" });
  await box.apply();
  assert.deepEqual(state(), [[true, 2], [true, 2], [true, 2]]);
});

Deno.test("a remote is host/owner/repo in every form of address", () => {
  const forms = [
    "git@host.example:o/r.git",
    "https://a:b@Host.example/o/r/",
    "ssh://git@host.example:2222/o/r.git",
    "host.example/o/r",
  ];
  assert.deepEqual(forms.map(repoOf), forms.map(() => "host.example/o/r"));
});

test("a dry run shows a profile's Codex settings following the change that it plans in the home folder", async (box) => {
  personal(box, PROFILES);
  box.repo("work/job");
  const args = ["--global", "--agents", "codex"];
  await box.apply(...args);
  writeTree(box.home, { ".codex/AGENTS.md": "Mine.\n" });
  const { projects } = await box.applyJson("--dry-run", ...args);
  assert.deepEqual(projects[0].changes.map(({ path }) => path), [".codex/config.toml"]);
  assert.deepEqual((await box.applyJson(...args)).projects, projects);
});

test("a wrong key, type or profile is exit 2 with its line, before anything changes", async (box) => {
  box.repo("shop");
  const cases = {
    "{ pth: a }": /unknown key "pth"/,
    "{ path: a, private: yes please }": /private must be true or false/,
    "{ profiles: work }": /profiles must be a list/,
    "{ path: [a] }": /path must be one name/,
    "{ has: ../x }": /can't leave it/,
    "{ profiles: [wrok] }": /no profile "wrok".*or use python, work/,
    "{ profiles: [../work] }": /no profile/,
    "work": /each entry of projects/,
  };
  for (const [entry, message] of Object.entries(cases)) {
    personal(box, {
      ...PROFILES,
      "config.yaml": `# Mine\nprojects:\n  - path: a\n    profiles:\n      - work\n  - ${entry}\n`,
    });
    const before = snapshot(box.dir);
    assert.match(failed(await box.tryApply("--global"), 2, message).err, /ai-superpower\/config\.yaml:6: /);
    assert.deepEqual(snapshot(box.dir), before);
  }
});

test("a rule with any agent's scope, however it was saved, leaves the always-on text and gets each agent's form", async (box) => {
  const shop = box.repo("shop");
  const scopes = [
    'applyTo: "*.{ts,tsx}"',
    'paths: ["**/*.ts", "**/*.tsx"]',
    "globs: *.ts, *.tsx",
    "Paths: '*.ts,*.tsx'",
    "globs:\n  - *.ts\n  - *.tsx",
  ];
  for (const [i, save] of Object.values(SAVED_AS).entries()) {
    personal(box, { "instructions/behavior/ts.md": save(`---\n${scopes[i]}\n---\nTS-RULE ${i}\n`) });
    await box.apply("--agents", "claude,qwen,copilot,cursor");
    assert.doesNotMatch(read(shop, CLAUDE), /TS-RULE/);
    assert.match(read(shop, CLAUDE), /files that match `\*\*\/\*\.ts`, `\*\*\/\*\.tsx`\. \| `\/.*behavior\/ts\.md`/);
    const forms = {
      ".claude/rules/ai-superpower-rule-ts.md": 'paths:\n  - "**/*.ts"\n  - "**/*.tsx"\n',
      ".qwen/rules/ai-superpower-rule-ts.md": 'paths:\n  - "**/*.ts"\n  - "**/*.tsx"\n',
      ".github/instructions/ai-superpower-rule-ts.instructions.md": 'applyTo: "**/*.ts,**/*.tsx"\n',
      ".cursor/rules/ai-superpower-rule-ts.mdc": "globs: **/*.ts,**/*.tsx\n",
    };
    for (const [path, scope] of Object.entries(forms)) {
      assert.ok(read(shop, path).startsWith(`---\n${scope}`) && read(shop, path).includes(`TS-RULE ${i}`), path);
    }
  }
});

test("a file or path that would do nothing gets a warning, and context knows a project inside the home folder", async (box) => {
  box.root = join(box.home, "dev");
  const job = box.repo("work/job");
  personal(box, {
    "mine.md": "Lost.\n",
    "instructions/skills/py.md": '---\npaths: ["**/*.py"]\n---\nPython.\n',
    "config.yaml": "projects: [{ path: work, private: true }]\n",
  });
  const { out } = await box.apply("--global", "--agents", "claude");
  assert.match(
    out,
    /mine\.md is not read[^]*config\.yaml:1: work is no project\. For those inside it, write work\/\*\*/,
  );
  assert.match(
    succeeded(await box.run(["context", "--agent", "claude", "a.py"], { cwd: job })).out,
    /✓ .*scoped\/py\.md/,
  );
});
