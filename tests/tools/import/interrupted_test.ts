// An import that is killed, or that meets a save or an undo halfway.

import assert from "node:assert/strict";
import { join } from "node:path";
import { setTimeout as delay } from "node:timers/promises";
import { exists, read, snapshot, writeTree } from "../../support/files.ts";
import { personal, quote, succeeded, test, which } from "../../support/sandbox.ts";

const KILL = join(import.meta.dirname, "../../support/kill.ts");
/** Every how many writes a run is killed. PROPERTY_RUNS asks for all of them. */
const STRIDE = Deno.env.get("PROPERTY_RUNS") ? 1 : 11;
const skill = (name, body = "Steps.") => `---\nname: ${name}\ndescription: Does it.\n---\n${body}\n`;
const HOME = {
  ".claude/CLAUDE.md": "- Use tabs\n",
  ".claude/skills/ship/LICENSE": "Free.\n",
  ".claude/skills/ship/SKILL.md": skill("ship"),
  ".claude/skills/ship/bin/go.sh": "#!/bin/sh\n",
  ".claude/agents/critic.md": skill("critic", "Find the faults."),
};
const goGlobal = (box) => box.apply("--global", "--agents", "claude");
const importArgs = (box, ...args) => ["import", "--root", box.root, ...args];
const outsideLayer = (box) => snapshot(box.home, { skip: /^\.config/ });

async function copy(box, from, to) {
  writeTree(to, { ".": null });
  succeeded(await box.exec([which("cp"), "-a", from, to]));
}

/** Kills `args` at one write after another, each time from the same start, and calls `check` with a whole run's home. */
async function killEverywhere(box, args, check) {
  const start = join(box.dir, "start");
  const home = () => snapshot(box.home, { skip: /receipt\.json$/ });
  await copy(box, box.home, start);
  succeeded(await box.run(args));
  const whole = home();
  for (let moment = 1;; moment += STRIDE) {
    await copy(box, start, box.home);
    const { signal } = await box.exec(box.command(args, ["--preload", KILL]), { env: { KILL_AT: `${moment}` } });
    if (signal !== "SIGKILL") return assert.ok(moment > 10, "it was killed more than once");
    if (check) await check(moment);
    else {
      succeeded(await box.run(args));
      assert.deepEqual(home(), whole, `killed at write ${moment}`);
    }
  }
}

test("the next run finishes a killed import", async (box) => {
  writeTree(box.home, {
    ...HOME,
    ".claude.json": JSON.stringify({ mcpServers: { a: { command: "a" }, b: { command: "b" } } }),
    ".claude/settings.json": JSON.stringify({ permissions: { deny: ["Bash(terraform destroy:*)"] } }),
  });
  await killEverywhere(box, importArgs(box, "--yes"));
});

test("the next run finishes a killed move", async (box) => {
  writeTree(box.home, HOME);
  await goGlobal(box);
  await killEverywhere(box, importArgs(box, "--yes", "--move"));
});

test("the undo after a killed move gives every original back", async (box) => {
  writeTree(box.home, HOME);
  const before = snapshot(join(box.home, ".claude"));
  await goGlobal(box);
  succeeded(await box.run(importArgs(box, "--yes")));
  await killEverywhere(box, importArgs(box, "--yes", "--move"), async (moment) => {
    await box.apply("--undo", "--global");
    assert.deepEqual(snapshot(join(box.home, ".claude")), before, `killed at write ${moment}`);
  });
});

test("the next run finishes a killed update", async (box) => {
  const repo = box.repo("../kit", { "a/SKILL.md": skill("a"), "a/old.md": "Old.\n", "a/x.md": "1\n" });
  succeeded(await box.run(["import", `file://${repo}`, "--yes"]));
  box.commit(repo, { "a/SKILL.md": skill("a", "Newer."), "a/old.md": null, "a/x.md": "2\n", "a/sub/y.md": "3\n" });
  await killEverywhere(box, ["import", "--update", "--yes"]);
});

test("what the user writes after a kill is not replaced when the import is finished", async (box) => {
  writeTree(box.home, HOME);
  const args = importArgs(box, "--yes");
  const { signal } = await box.exec(box.command(args, ["--preload", KILL]), { env: { KILL_AT: "4" } });
  assert.equal(signal, "SIGKILL");
  const layer = personal(box, { "workflows/ship/SKILL.md": skill("ship", "My own.") });
  assert.match(succeeded(await box.run(args)).err, /finished now[^]*SKILL\.md was changed during the import/);
  assert.equal(read(layer, "workflows/ship/SKILL.md"), skill("ship", "My own."));
});

/** Runs `import --move` on a terminal, and does `meanwhile` when the question `at` is open. */
async function moveWith(box, at, meanwhile) {
  const command = `/bin/stty cols 100 rows 30; ${box.command(importArgs(box, "--move")).map(quote).join(" ")}`;
  const keys = [["Import which?", "\r"], ["keep a copy?", "y"]];
  const answers = keys.map(([question, key]) => ({
    0: question,
    get 1() {
      if (question === at) meanwhile();
      return key;
    },
  }));
  return await box.onTerminal(command, answers);
}

test("an original that is saved while a question is open stays", async (box) => {
  const saved = { ".claude/CLAUDE.md": "- Use tabs\n- Just saved\n" };
  writeTree(box.home, HOME);
  await goGlobal(box);
  const early = succeeded(await moveWith(box, "Import which?", () => writeTree(box.home, saved)));
  assert.match(early.out, /Checking 3 of 3[^]*Left .*\.claude\/CLAUDE\.md: .*"Just saved"[^]*Moved 2 originals/);
  assert.equal(read(box.home, ".claude/CLAUDE.md"), saved[".claude/CLAUDE.md"]);

  const late = await moveWith(box, "keep a copy?", () => writeTree(box.home, { ".claude/CLAUDE.md": "Again.\n" }));
  assert.match(late.out, /CLAUDE\.md has changed meanwhile/);
  assert.deepEqual([late.code, read(box.home, ".claude/CLAUDE.md")], [1, "Again.\n"]);
});

test("after an undo while the question is open, nothing is moved or wired again", async (box) => {
  writeTree(box.home, HOME);
  const before = outsideLayer(box);
  await goGlobal(box);
  const [command, ...args] = box.command(["--root", box.root, "--undo", "--global"]);
  const undo = () => assert.ok(new Deno.Command(command, { args, clearEnv: true, env: box.env }).outputSync().success);
  assert.match(succeeded(await moveWith(box, "keep a copy?", undo)).out, /not connected in your home folder/);
  assert.deepEqual(outsideLayer(box), before);
});

test("an undo that starts while the originals are being taken out waits, and gives them back", async (box) => {
  const rules = Array.from({ length: 60 }, (_, number) => [`.claude/rules/r${number}.md`, `- Rule ${number}\n`]);
  writeTree(box.home, { ...HOME, ...Object.fromEntries(rules) });
  const before = outsideLayer(box);
  await goGlobal(box);
  const move = box.spawn(box.command(importArgs(box, "--yes", "--move")), { stdin: "null", stdout: "null" });
  let hasEnded = false;
  const ended = move.output().finally(() => hasEnded = true);
  while (!hasEnded && !exists(box.home, ".local/state/ai-superpower/moved.json")) await delay(1);
  await box.apply("--undo", "--global");
  const { code, stderr } = await ended;
  assert.deepEqual([code, new TextDecoder().decode(stderr)], [0, ""]);
  assert.deepEqual(outsideLayer(box), before);
});
