// The skills of a profile, which only its own projects get.

import assert from "node:assert/strict";
import { join } from "node:path";
import { exists, read, readJson, snapshot, writeTree } from "../../support/files.ts";
import { personal, succeeded, test } from "../../support/sandbox.ts";

const skill = (name, text) => `---\nname: ${name}\ndescription: Use it to ${name}.\n---\n${text}\n`;
const CONFIG = "projects:\n  - { path: acme/*, profiles: [acme] }\n  - { path: beta/*, profiles: [beta] }\n";
const LAYER = {
  "config.yaml": CONFIG,
  "profiles/acme/skills/deploy/SKILL.md": skill("deploy", "Deploy as Acme does."),
  "profiles/acme/skills/deploy/steps.md": "Step one.\n",
  "profiles/acme/sql.md": '---\napplyTo: "*.sql"\n---\nWrite SQL as Acme does.\n',
  "profiles/beta/skills/deploy/SKILL.md": skill("deploy", "Deploy as Beta does."),
};
const AGENTS = ["--agents", "claude,codex,gemini,kiro"];

async function deploysIn(box, cwd) {
  const { agents } = JSON.parse(succeeded(await box.run(["context", "--json"], { cwd })).out);
  const wired = agents.filter(({ agent }) => AGENTS[1].includes(agent));
  return wired.flatMap(({ skills }) => skills.filter(({ name }) => name === "deploy").map(({ layer }) => layer));
}

for (const scope of [[], ["--global"]]) {
  test(`each client's projects get its skills, unseen by git, until they stop matching ${scope}`, async (box) => {
    const layer = personal(box, LAYER);
    const [acme, beta, own] = ["acme/api", "beta/api", "own"].map((path) => box.repo(path));
    const before = [snapshot(box.root), snapshot(box.home)];
    await box.apply(...AGENTS, ...scope);
    assert.deepEqual(await deploysIn(box, acme), Array(4).fill("profile acme"));
    assert.deepEqual(await deploysIn(box, beta), Array(4).fill("profile beta"));
    assert.deepEqual(await deploysIn(box, own), []);
    assert.equal(read(acme, ".kiro/skills/deploy/steps.md"), "Step one.\n");
    assert.match(read(acme, ".gemini/skills/sql-guide/SKILL.md"), /Write SQL as Acme does/);
    assert.equal(exists(acme, ".agents/skills/feature-work"), scope.length === 0);
    assert.deepEqual(box.status(acme), box.status(own));
    const grants = (project) =>
      readJson(project, ".claude/settings.local.json").permissions.allow.filter((rule) => rule.includes(layer));
    assert.deepEqual(grants(acme), [
      `Read(/${layer}/profiles/acme/skills/deploy/**)`,
      `Read(/${layer}/profiles/acme/sql.md)`,
    ]);
    assert.deepEqual(grants(beta), [`Read(/${layer}/profiles/beta/skills/deploy/**)`]);
    await box.apply("--check", ...AGENTS);

    personal(box, { "config.yaml": "projects: [{ path: acme/*, profiles: [beta] }]\n" });
    await box.apply(...AGENTS);
    assert.deepEqual(await deploysIn(box, acme), Array(4).fill("profile beta"));
    assert.deepEqual(await deploysIn(box, beta), []);
    assert.doesNotMatch(JSON.stringify(snapshot(acme, { skip: /^\.git\b/ })), /profiles\/acme|as Acme/);

    personal(box, { "config.yaml": CONFIG });
    await box.apply("--undo", ...scope);
    assert.deepEqual([snapshot(box.root), snapshot(box.home)], before);
  });

  test(`a skill whose name is taken is left out, and the run says by what ${scope}`, async (box) => {
    const layer = personal(box, {
      "config.yaml": "projects: [{ path: api, profiles: [acme, beta] }]\n",
      ...Object.fromEntries(
        ["feature-work", "teams", "mine", "both"].map((name) => [
          `profiles/acme/skills/${name}/SKILL.md`,
          skill(name, "Of Acme."),
        ]),
      ),
      "profiles/beta/skills/both/SKILL.md": skill("both", "Of Beta."),
    });
    writeTree(box.home, { ".claude/skills/mine/SKILL.md": skill("mine", "My own.") });
    const api = box.repo("api", { ".claude/skills/teams/SKILL.md": skill("teams", "The team's.") });
    const { out } = await box.apply(...AGENTS, ...scope);
    for (
      const place of ["workflows/feature-work", "api/.claude/skills/teams", "~/.claude/skills/mine", "beta/skills/both"]
    ) {
      const name = place.split("/").at(-1);
      assert.match(out, new RegExp(`the skill ${name} of profile acme is left out, since \\S*${place} has that name`));
    }
    assert.deepEqual([exists(api, ".agents/skills/teams"), exists(api, ".agents/skills/mine")], [false, false]);
    assert.equal(Deno.realPathSync(join(api, ".agents/skills/both")), join(layer, "profiles/beta/skills/both"));
  });
}
