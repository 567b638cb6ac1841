// Seeded random sequences of the commands that write, with a user's edits between them. PROPERTY_RUNS multiplies the
// number of sequences, and PROPERTY_SEED picks others.

import * as fc from "npm:fast-check@5.0.1";
import assert from "node:assert/strict";
import { join } from "node:path";
import { exists, read, snapshot, writeTree } from "../support/files.ts";
import { Sandbox, succeeded } from "../support/sandbox.ts";

const RUNS = {
  seed: Number(Deno.env.get("PROPERTY_SEED") ?? 20261224),
  numRuns: 10 * Number(Deno.env.get("PROPERTY_RUNS") ?? 1),
  endOnFailure: true,
};

const LAYER = "home/.config/ai-superpower";
const SKIP = /^(library|tmp|bin)$|\.version$/;

/** Each has its arguments, and `hasCheck` if --check previews it. All start in the project `shop`. */
const COMMANDS = {
  "set-up": { args: ["--root", "..", "--yes", "--agents", "claude,codex,gemini"], hasCheck: true },
  "fewer agents": { args: ["--root", "..", "--agents", "claude,opencode"], hasCheck: true },
  "private": { args: ["--root", "..", "--private", "--agents", "all"], hasCheck: true },
  "global": { args: ["--root", "..", "--global", "--agents", "claude,codex,gemini"], hasCheck: true },
  "undo": { args: ["--root", "..", "--undo"], hasCheck: true },
  "undo all": { args: ["--root", "..", "--undo", "--global"], hasCheck: true },
  "refresh": { args: ["refresh"], hasCheck: true },
  "export": { args: ["export"], hasCheck: true },
  "export copies": { args: ["export", "--real-files"], hasCheck: true },
  "remove export": { args: ["export", "--remove", "--root", ".."], hasCheck: true },
  "import": { args: ["import", "--yes"] },
  "move": { args: ["import", "--move", "--yes"] },
};

function append(path, line) {
  writeTree("/", { [path]: `${exists(path) ? read(path) : ""}${line}\n` });
}

/** Adds a deny rule as an agent would: it reads the settings, and saves all of them anew. */
function deny(path, word) {
  const settings = exists(path) ? JSON.parse(read(path)) : {};
  ((settings.permissions ??= {}).deny ??= []).push(`WebFetch(domain:${word})`);
  writeTree("/", { [path]: `${JSON.stringify(settings, null, 2)}\n` });
}

/** What a user does to a file, by its path in the sandbox. */
const EDITS = {
  "dev/shop/AGENTS.md": (path, word) => append(path, `- Keep ${word}.`),
  "dev/shop/CLAUDE.md": (path, word) => append(path, `- Keep ${word}.`),
  "dev/shop/.gitignore": append,
  "dev/shop/.git/info/exclude": append,
  "dev/shop/.claude/settings.local.json": deny,
  "home/.claude/settings.json": deny,
  "home/.claude/CLAUDE.md": (path, word) => append(path, `- Keep ${word}.`),
  "home/.codex/AGENTS.md": (path, word) => append(path, `- Keep ${word}.`),
  [`${LAYER}/instructions/behavior/50-me.md`]: (path, word) => append(path, `- Keep ${word}.`),
};

const commandName = fc.constantFrom(...Object.keys(COMMANDS));
const step = fc.oneof({ arbitrary: commandName, weight: 2 }, {
  arbitrary: fc.constantFrom(...Object.keys(EDITS)),
  weight: 1,
});

async function runAndCheck(box, { args, hasCheck }) {
  const run = (...more) => box.run([...args, ...more], { cwd: join(box.root, "shop") });
  const state = () => snapshot(box.dir, { skip: SKIP });
  const before = state();
  const check = hasCheck ? await run("--check") : undefined;
  assert.deepEqual(state(), before, "--check wrote");
  const result = await run();
  const after = state();
  if (result.code !== 0) {
    // An export refuses what is in its way, and a move needs --global.
    assert.match(result.out + result.err, /nothing was changed|--global/);
    return assert.deepEqual(after, before, "a refusal wrote");
  }
  const hasChanged = JSON.stringify(after) !== JSON.stringify(before);
  if (check) assert.equal(check.code, hasChanged ? 1 : 0, `--check disagrees:\n${check.out}\n${result.out}`);
  succeeded(await run());
  assert.deepEqual(state(), after, "a second run changed something");
}

/** The entries of a snapshot but for the edited files, their folders, and what stays on purpose. */
function allElse(entries, edited) {
  const stays = [LAYER, "home/.local/state/ai-superpower/saved", "dev/shop/.git/ai-superpower/saved", ...edited];
  const isKept = (path) =>
    stays.some((kept) =>
      Object.hasOwn(entries.after, kept) && (`${kept}/`.startsWith(`${path}/`) || path.startsWith(`${kept}/`))
    );
  return Object.values(entries).map((state) =>
    Object.fromEntries(Object.entries(state).filter(([path]) => !isKept(path)))
  );
}

async function trySequence(steps) {
  using box = new Sandbox();
  box.repo("shop", { "docs/guide.md": "# Guide\n", ".gitignore": "dist\n" });
  writeTree(box.home, { ".claude/settings.json": '{ "theme": "mine" }\n', ".codex/AGENTS.md": "- Answer briefly.\n" });
  const before = snapshot(box.dir, { skip: SKIP });
  const typed = [];
  function checkNothingIsLost(skip) {
    const text = Object.values(snapshot(box.dir, { skip })).join();
    for (const word of typed) assert.ok(text.includes(word), `${word} is lost`);
  }
  for (const name of [...steps, "remove export", "undo all"]) {
    if (name in EDITS) {
      typed.push(`typed${typed.length}.example`);
      EDITS[name](join(box.dir, name), typed.at(-1));
    } else {
      await runAndCheck(box, COMMANDS[name]);
      checkNothingIsLost(/^library$|receipt\.json$/);
    }
  }
  const edited = steps.filter((name) => name in EDITS);
  const after = snapshot(box.dir, { skip: SKIP });
  const [expected, actual] = allElse({ before, after }, edited);
  assert.deepEqual(actual, expected, "the undo left something");
  for (const path of edited) assert.doesNotMatch(after[path] ?? "", /ai-superpower|\.ai\b/, path);
}

Deno.test("after any sequence no text is lost, --check agrees, a second run is idle, and the undo is exact", {
  sanitizeOps: false,
  sanitizeResources: false,
}, async () => {
  const examples = [[["set-up", "export"]], [["export", "set-up"]], [["global", "export copies", "undo", "export"]]];
  await fc.assert(fc.asyncProperty(fc.array(step, { minLength: 4, maxLength: 9 }), trySequence), { ...RUNS, examples });
});
