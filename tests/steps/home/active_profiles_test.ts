// A profile's guard rules and hooks, and its rules in a folder that no run has seen, through the wired hook program.

import assert from "node:assert/strict";
import { join } from "node:path";
import { exists, read, readJson, snapshot, writeTree } from "../../support/files.ts";
import { personal, succeeded, test } from "../../support/sandbox.ts";

const ACTIVE = ".local/state/ai-superpower/hooks/active.json";
const CLAUDES_HOOKS = ".claude/skills/ai-superpower-hooks/hooks/hooks.json";
const CONFIG = `projects:
  - { path: acme/*, profiles: [Acme] }
  - { remote: git.example.com/beta/*, profiles: [beta] }
`;
const atStop = (command) => JSON.stringify({ Stop: [{ hooks: [{ type: "command", command }] }] });

/** What Claude would be told, by the command line that is wired for it. `project` is where it was started. */
async function answerTo(box, event, project, fields = {}) {
  const [{ hooks: [hook] }] = readJson(box.home, CLAUDES_HOOKS).hooks[event];
  const input = JSON.stringify({ cwd: project, ...fields });
  const { out, err } = succeeded(await box.exec(["/bin/sh", "-c", hook.command], { input, cwd: project }));
  assert.equal(err, "");
  return JSON.parse(out || "{}");
}

async function decisionOn(box, command, project, cwd = project) {
  const answer = await answerTo(box, "PreToolUse", project, { cwd, tool_name: "Bash", tool_input: { command } });
  return answer.hookSpecificOutput?.permissionDecision ?? "pass";
}

const saidAtStart = async (box, folder, source = "startup") =>
  (await answerTo(box, "SessionStart", folder, { source })).hookSpecificOutput?.additionalContext;

function worktreeOf(box, repo, folder) {
  box.git(repo, "worktree", "add", "-q", "--detach", folder);
  return folder;
}

function cloneOfBeta(box, path) {
  const folder = box.repo(path);
  box.git(folder, "remote", "add", "origin", "https://git.example.com/beta/web.git");
  return folder;
}

test("a profile's guard holds in its projects, their subfolders and new worktrees, and nowhere else", async (box) => {
  personal(box, {
    "config.yaml": `${CONFIG}guard: { ask: [touch one] }\n`,
    "profiles/acme/config.yaml": "hooks: [hard-limits]\nguard: { deny: [touch one] }\n",
    "profiles/beta/config.yaml": "guard: { deny: [touch two] }\n",
  });
  const acme = box.repo("acme/api", { "src/a.ts": "" });
  const [nested, own] = [box.repo("acme/api/vendor/lib"), box.repo("own")];
  const { out } = await box.apply("--global", "--agents", "claude,codex,gemini");
  assert.doesNotMatch(out, /does not start/);
  await box.apply("--check");
  const worktree = worktreeOf(box, acme, join(box.dir, ".hidden/tree"));
  const beta = cloneOfBeta(box, "../elsewhere/web");

  const inAcme = ["deny", "pass", "deny"];
  const inOthers = ["ask", "pass", "pass"];
  const expected = [
    ...[acme, join(acme, "src"), worktree].map((folder) => [folder, inAcme]),
    ...[nested, own, box.root].map((folder) => [folder, inOthers]),
    [beta, ["ask", "deny", "pass"]],
  ];
  for (const [cwd, decisions] of expected) {
    for (const [index, command] of ["touch one", "touch two", "git push --force"].entries()) {
      assert.equal(await decisionOn(box, command, cwd), decisions[index], `${command} in ${cwd}`);
      const tried = await box.run(["hook", "test", command], { cwd });
      assert.equal(tried.out.split("\n")[0], decisions[index], `hook test ${command} in ${cwd}`);
      assert.doesNotMatch(tried.out, /not the rules that your agents have/);
    }
  }
  assert.equal(await decisionOn(box, "touch one", box.root, acme), "deny");
  assert.equal(await decisionOn(box, "touch one", acme, box.dir), "deny");

  // Neither a native rule nor an older program, which reads only `guard`, can tell the projects apart.
  assert.deepEqual([exists(box.home, ".codex/rules"), exists(box.home, ".gemini/policies/ai-superpower.toml")], [
    false,
    false,
  ]);
  assert.deepEqual(readJson(box.home, ACTIVE).guard.rules.map(({ list }) => list), ["ask"]);

  personal(box, { "config.yaml": CONFIG.replace("projects", "project") });
  assert.match((await box.apply()).out, /the guard keeps the profiles that it had/);
  assert.equal(await decisionOn(box, "touch one", acme), "deny");
  personal(box, { "config.yaml": CONFIG.replace("acme/*", "own") });
  await box.apply();
  assert.deepEqual([await decisionOn(box, "touch one", acme), await decisionOn(box, "touch one", own)], [
    "pass",
    "deny",
  ]);
});

test("a profile's hook waits for a yes, and then runs in its own projects", async (box) => {
  personal(box, {
    "config.yaml": CONFIG,
    "profiles/acme/hooks.json": atStop(': > "$CLAUDE_PROJECT_DIR/ran"'),
    "profiles/beta/hooks.json": atStop(': > "$CLAUDE_PROJECT_DIR/ran"'),
  });
  const projects = [box.repo("acme/api"), cloneOfBeta(box, "web"), box.repo("own")];
  const before = snapshot(box.home);
  assert.match((await box.apply("--agents", "claude")).out, /the guard and hooks.json need --global/);
  assert.match((await box.apply("--global", "--agents", "claude")).out, /profiles\/acme\/hooks.json needs your yes/);
  assert.equal(exists(box.home, CLAUDES_HOOKS), false);
  await box.apply("--yes");
  assert.deepEqual(readJson(box.home, ACTIVE).hooks, []);

  personal(box, { "profiles/acme/hooks.json": atStop(': > "$CLAUDE_PROJECT_DIR/changed"') });
  assert.match((await box.apply()).out, /needs your yes, and until then the old one stays/);
  for (const project of projects) await answerTo(box, "Stop", project);
  assert.deepEqual(projects.map((project) => exists(project, "ran")), [true, true, false]);
  assert.equal(exists(projects[0], "changed"), false);

  personal(box, { "profiles/acme/hooks.json": atStop(': > "$CLAUDE_PROJECT_DIR/ran"') });
  await box.apply("--undo", "--global");
  assert.deepEqual(snapshot(box.home), before);
});

test("a new worktree or clone gets its profile at the start, until a run has wired it", async (box) => {
  personal(box, { "config.yaml": CONFIG, "profiles/acme/a.md": "Be Acme.\n", "profiles/beta/b.md": "Be Beta.\n" });
  const [acme, own] = [box.repo("acme/api", { "src/a.ts": "" }), box.repo("own")];
  const { out } = await box.apply("--global", "--agents", "claude,cursor");
  assert.doesNotMatch(out, /guard/);
  assert.deepEqual(Object.keys(readJson(box.home, CLAUDES_HOOKS).hooks), ["SessionStart"]);
  const worktree = worktreeOf(box, acme, join(box.dir, ".hidden/tree"));
  const clone = cloneOfBeta(box, "web");

  assert.equal(await saidAtStart(box, join(worktree, "src")), "# Profile rules\n\nBe Acme.");
  assert.equal(await saidAtStart(box, clone), "# Profile rules\n\nBe Beta.");
  assert.equal(await saidAtStart(box, worktree, "resume"), undefined);
  for (const folder of [acme, own, box.root]) assert.equal(await saidAtStart(box, folder), undefined);

  writeTree(clone, { "CLAUDE.md": "# Ours\n\nBe Beta.\n" });
  assert.equal(await saidAtStart(box, clone), undefined, "Claude loads that text anyway");
  const beside = worktreeOf(box, acme, join(box.root, "next"));
  assert.match(await saidAtStart(box, beside), /Be Acme/);
  await box.apply();
  assert.match(read(beside, ".claude/rules/ai-superpower-always.md"), /Be Acme/);
  assert.equal(await saidAtStart(box, beside), undefined);

  personal(box, { "profiles/acme/a.md": "Be Acme.\n".repeat(1000) });
  await box.apply();
  const long = await saidAtStart(box, worktreeOf(box, acme, join(box.dir, "other")));
  assert.match(long, /^If any of the rules below are cut off, .*\n\n- `.*profiles\/acme\/a.md`/);

  personal(box, { "config.yaml": "" });
  await box.apply();
  assert.deepEqual([exists(box.home, CLAUDES_HOOKS), exists(box.home, ACTIVE)], [false, false]);
});
