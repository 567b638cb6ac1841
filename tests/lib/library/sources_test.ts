// A source as a layer: what its config may do, items of one name, and what the user switches off.

import assert from "node:assert/strict";
import { join } from "node:path";
import { exists, read, writeTree } from "../../support/files.ts";
import { personal, test } from "../../support/sandbox.ts";
import { ACME, codexText, ok, skill, upstream } from "../../support/sources.ts";

const AGENTS = ["--agents", "claude,codex"];
const refuses = async (box, command, cwd) => (await box.run(["hook", "test", command], { cwd })).code === 1;

/** Local folders as sources, with more lines for the config. */
function withSources(box, sources, more = "") {
  for (const [name, files] of Object.entries(sources)) writeTree(join(box.dir, name), files);
  const entries = Object.keys(sources).map((name) => `  - { name: ${name}, url: ${join(box.dir, name)} }\n`);
  personal(box, { "config.yaml": `sources:\n${entries.join("")}${more}` });
}

const TEAMS_CONFIG = `guard: { deny: [terraform destroy], off: [delete-branch] }
hooks: [hard-limits, no-emoji]
disable: [helm, mine, library-hooks]
projects:
  - { has: go.mod, profiles: [go, work], private: false }
sources: [{ name: more, url: /more }]
agents: none
`;

test("a source can only tighten, and the run says what it ignores", async (box) => {
  box.install("deno");
  const [go, other] = [box.repo("go", { "go.mod": "" }), box.repo("other")];
  withSources(box, { acme: { "config.yaml": TEAMS_CONFIG, "profiles/go/rules.md": "GO RULE.\n" } });
  personal(box, { "rules/mine.md": "MINE.\n", "profiles/work/rules.md": "MY WORK.\n" });
  const { out } = await box.apply("--global", ...AGENTS);
  assert.match(
    out,
    /Ignored there: sources, agents, guard\.off, hooks: no-emoji, disable: library-hooks, projects: private/,
  );
  assert.match(out, /can disable only parts of the library\. Ignored there: mine/);
  assert.deepEqual([await refuses(box, "terraform destroy"), await refuses(box, "git branch -D x")], [true, true]);
  assert.match(codexText(box), /MINE/);
  assert.doesNotMatch(codexText(box), /helm/i);
  assert.match(read(go, ".ai-profile.md"), /GO RULE/);
  assert.doesNotMatch(read(go, ".ai-profile.md"), /MY WORK/);
  assert.ok(!exists(other, ".ai-profile.md"));
});

test("a source with for reaches its projects alone, and so do the profiles that it assigns", async (box) => {
  const [ours, plain, theirs] = [["beta/go", { "go.mod": "" }], ["beta/web"], ["other", { "go.mod": "" }]].map((args) =>
    box.repo(...args)
  );
  const config = "projects: [{ has: go.mod, profiles: [go] }]\ndisable: [helm]\n";
  const { url } = upstream(box, "beta", { ...ACME, "config.yaml": config, "profiles/go/rules.md": "GO RULE.\n" });
  await box.apply("--global", ...AGENTS);
  assert.match(await ok(box, "add", url, "--for", "path=beta/**", "--yes"), /Ignored there: disable: helm/);
  assert.match(read(ours, ".ai-profile.md"), /# Profile rules from beta[^]*ACME uses tabs[^]*GO RULE/);
  assert.doesNotMatch(read(plain, ".ai-profile.md"), /GO RULE/);
  assert.deepEqual([plain, theirs, box.home].map((folder) => exists(folder, ".claude/skills/deploy")), [
    true,
    false,
    false,
  ]);
  assert.deepEqual([exists(theirs, ".ai-profile.md"), /ACME/.test(codexText(box)), /helm/.test(codexText(box))], [
    false,
    false,
    true,
  ]);
});

test("two items of one name are never resolved in silence, and the user can switch either off", async (box) => {
  const team = (name) => ({
    "rules/style.md": `${name} STYLE.\n`,
    "skills/deploy/SKILL.md": skill("deploy", name),
    "rules/git.md": `${name} GIT.\n`,
  });
  const sources = {
    acme: { ...team("ACME"), "skills/feature-work/SKILL.md": skill("feature-work") },
    beta: team("BETA"),
  };
  withSources(box, sources);
  personal(box, { "rules/git.md": "MY GIT.\n" });
  const { out } = await box.apply("--global", ...AGENTS);
  assert.match(out, /source acme and source beta both have the rule style\. Both load/);
  assert.match(out, /source acme and source beta both have the skill deploy\. That of source beta counts/);
  assert.match(out, /library and source acme both have the skill feature-work\. That of source acme counts/);
  assert.match(out, /source beta and personal both have the rule git\. That of personal counts/);
  assert.match(
    codexText(box),
    /acme\/skills\/feature-work\/SKILL\.md[^]*from acme[^]*ACME STYLE[^]*from beta[^]*BETA STYLE[^]*MY GIT/,
  );
  assert.doesNotMatch(codexText(box), /(ACME|BETA) GIT/);
  assert.match(read(box.home, ".claude/skills/deploy/SKILL.md"), /BETA/);

  withSources(box, sources, "disable: [beta/deploy, beta/style, library, beta/nothing]\n");
  const warnings = (await box.applyJson(...AGENTS)).warnings.filter((warning) => !/rule git/.test(warning));
  assert.deepEqual(warnings, ['disable names "beta/nothing", and there is nothing of that name to switch off']);
  assert.match(read(box.home, ".claude/skills/deploy/SKILL.md"), /ACME/);
  assert.match(codexText(box), /# Team rules from acme[^]*ACME STYLE/);
  assert.doesNotMatch(codexText(box), /Root instructions|BETA/);
  assert.match(await ok(box, "status"), /beta: .*you have switched off the rule style, the skill deploy/);

  withSources(box, sources, "disable: [acme]\n");
  await box.apply(...AGENTS);
  assert.doesNotMatch(codexText(box), /ACME|acme/);
  assert.match(await ok(box, "status"), /acme: .*you have switched all of it off/);
});

test("doctor --source checks such a repo with an empty home folder", async (box) => {
  const { repo } = upstream(box, "acme", { ...ACME, "config.yaml": "guard: { deny: [make] }\n" });
  const findings = async (code) => {
    const result = await box.run(["doctor", "--source", "--strict", "--json"], { cwd: repo });
    assert.equal(result.code, code, result.out);
    return JSON.parse(result.out).projects[0].findings.map(({ rule, severity, file, line }) =>
      `${rule} ${severity} ${file}:${line}`
    );
  };
  assert.deepEqual(await findings(0), []);
  assert.match((await box.run(["doctor", "--source"], { cwd: box.repo("empty") })).out, /the repo has no rule/);
  writeTree(repo, { "skills/bare/SKILL.md": "Steps.\n", "config.yaml": "disable: [helm.instructions.md, hlem]\n" });
  assert.deepEqual(await findings(1), [
    "source-left-out error skills/bare/SKILL.md:1",
    "source-left-out warning config.yaml:1",
  ]);
  writeTree(repo, { "skills/bare": null });
  writeTree(repo, {
    "rules/bad.md": "a\u200b\u202eb\n",
    "config.yaml": "agents: none\nprojects: [{ profiles: [gone] }]\n",
  });
  assert.deepEqual(await findings(1), [
    "source-left-out error rules/bad.md:1",
    ...Array(2).fill("source-left-out warning config.yaml:1"),
  ]);
  writeTree(repo, { "mcp.json": '{\n"servers": {}}' });
  assert.deepEqual(await findings(1), ["shared-file-invalid error mcp.json:2"]);
});
