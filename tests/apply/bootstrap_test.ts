// Cloning and pulling the library.

import { parse as parseToml } from "npm:smol-toml@1.9.1";
import assert from "node:assert/strict";
import { join } from "node:path";
import { exists, read, snapshot, writeTree } from "../support/files.ts";
import { failed, serveOnLoopback, succeeded, test } from "../support/sandbox.ts";

const PRINCIPLES = ".ai/instructions/behavior/10-principles.md";
const WORK_TREE = { skip: /^\.git$/ };

/** A dev root with a project and a library cloned from `box.library`, which then plays the upstream. */
async function bootstrapped(box) {
  const shop = box.repo("shop");
  await box.apply("--repo", box.publish(), "--agents", "claude,codex");
  return {
    shop,
    clone: join(box.root, "ai-superpower"),
    again: (...args) => box.tryApply("--repo", box.library, ...args),
  };
}

async function addRuleUpstream(box, name) {
  writeTree(box.library, { [`.ai/instructions/behavior/90-${name}.md`]: `Upstream rule ${name}.\n` });
  succeeded(await box.run(["generate"]));
  box.commit(box.library, {}, `Add rule ${name}`);
}

test("--update lists what is new, touches no project, and then has nothing to say", async (box) => {
  const { again } = await bootstrapped(box);
  const fresh = box.repo("fresh");
  await addRuleUpstream(box, "one");
  Deno.utimeSync(join(box.root, "ai-superpower", PRINCIPLES), 1, 1);
  assert.ok(succeeded(await again("--update")).out.includes(box.git(box.library, "log", "--oneline", "-1")));
  assert.ok(!exists(fresh, ".ai"));
  assert.match(succeeded(await again("--update")).out, /already up to date/);
});

test("a checkout is pulled only with --update", async (box) => {
  const { clone } = await bootstrapped(box);
  await addRuleUpstream(box, "one");
  const run = (...args) => box.exec([Deno.execPath(), "task", "apply", ...args], { cwd: clone });
  succeeded(await run());
  assert.doesNotMatch(read(clone, ".ai/generated/always.md"), /Upstream rule/);
  assert.match(succeeded(await run("--update")).out, /Add rule one/);
  assert.match(read(clone, ".ai/generated/always.md"), /Upstream rule one/);
});

test("a pull keeps local commits, edits, staged files and new files", async (box) => {
  const { shop, clone, again } = await bootstrapped(box);
  box.commit(clone, { "notes.md": "committed\n" }, "My commit");
  const mine = box.git(clone, "rev-parse", "HEAD");
  writeTree(shop, {
    [PRINCIPLES]: `${read(shop, PRINCIPLES)}- My edit.\n`,
    ".ai/instructions/behavior/80-me.md": "My file.\n",
  });
  writeTree(clone, { "staged.md": "staged\n" });
  box.git(clone, "add", "staged.md");
  succeeded(await again());
  await addRuleUpstream(box, "one");

  succeeded(await again());
  assert.match(read(shop, ".claude/rules/ai-superpower-always.md"), /My edit\.[^]*My file\.\n\nUpstream rule one\.\n/);
  box.git(clone, "merge-base", "--is-ancestor", mine, "HEAD");
  assert.equal(box.git(clone, "diff", "--staged", "--name-only"), "staged.md");
  assert.equal(box.git(clone, "stash", "list"), "");
  assert.equal(box.git(clone, "worktree", "list").split("\n").length, 1);
});

test("rebuilt files do not block a plain git pull, and stay valid", async (box) => {
  const { shop, clone, again } = await bootstrapped(box);
  writeTree(shop, { ".ai/instructions/behavior/80-me.md": 'My "rule".\n' });
  succeeded(await again());
  await addRuleUpstream(box, "one");
  box.git(clone, "pull", "-q");
  const { developer_instructions: text } = parseToml(read(shop, ".codex/config.toml"));
  assert.ok(text.includes('My "rule".') && text.includes("Upstream rule one."), text);
  assert.equal(box.git(clone, "diff", "--name-only", "--diff-filter=U"), "");
});

test("a plain git pull merges local commits, and a conflict that it leaves reaches no agent", async (box) => {
  const { shop, clone, again } = await bootstrapped(box);
  box.commit(clone, { "notes.md": "" });
  writeTree(clone, { [PRINCIPLES]: "Mine.\n" });
  succeeded(await again());
  box.commit(box.library, { [PRINCIPLES]: "Theirs.\n" });
  box.git(clone, "pull", "-q");
  failed(await again(), 1, /10-principles\.md has a merge conflict/);
  assert.doesNotMatch(read(shop, ".claude/rules/ai-superpower-always.md"), /<<<<<<</);
  assert.match((await box.run(["doctor"], { cwd: shop })).out, /merge conflict.*generated-stale/);
});

test("run inside a project that is set up, it uses that project's library", async (box) => {
  const { shop, clone } = await bootstrapped(box);
  succeeded(await box.run(["--root", shop, "--repo", box.library]));
  assert.equal(Deno.readLinkSync(join(shop, ".ai")), join(clone, ".ai"));
  assert.deepEqual(box.status(shop), [".gitignore"]);
  await box.apply("--undo");
  assert.deepEqual(box.status(shop), []);
});

const CONFLICTS = {
  "an edit": (_box, clone) => writeTree(clone, { [PRINCIPLES]: "Mine.\n" }),
  "a commit": (box, clone) => box.commit(clone, { [PRINCIPLES]: "Mine.\n" }),
  "an ignored file": (_box, clone) => writeTree(clone, { "new.md": "Mine.\n", ".git/info/exclude": "new.md\n" }),
  "text that is only staged": (box, clone) => {
    const text = read(clone, PRINCIPLES);
    writeTree(clone, { [PRINCIPLES]: `${text}Staged.\n` });
    box.git(clone, "add", PRINCIPLES);
    writeTree(clone, { [PRINCIPLES]: text });
  },
  "an untracked file": (_box, clone) => writeTree(clone, { "new.md": "Mine.\n" }),
};
for (const [kind, makeConflict] of Object.entries(CONFLICTS)) {
  test(`a pull that conflicts with ${kind} leaves the library exactly as it was`, async (box) => {
    const { clone, again } = await bootstrapped(box);
    makeConflict(box, clone);
    box.commit(box.library, { [PRINCIPLES]: "Theirs.\n", "new.md": "Theirs.\n" });
    const state =
      () => [snapshot(clone, WORK_TREE), box.git(clone, "status", "--short"), box.git(clone, "log", "--oneline")];
    const before = state();
    failed(await again("--update"), 1, /which is unchanged:[^]*(principles|new)\.md[^]*git pull/);
    assert.deepEqual(state(), before);
  });
}

for (const pullsFirst of [false, true]) {
  test(`a commit that upstream takes back goes, and the user's stay${pullsFirst ? ", also after a git pull" : ""}`, async (box) => {
    const { shop, clone, again } = await bootstrapped(box);
    await addRuleUpstream(box, "withdrawn");
    succeeded(await again("--update"));
    box.commit(clone, { ".ai/instructions/behavior/70-me.md": "My commit.\n" });
    writeTree(clone, { [PRINCIPLES]: `${read(clone, PRINCIPLES)}- My edit.\n` });
    box.git(box.library, "reset", "-q", "--hard", "HEAD~");
    if (pullsFirst) {
      box.commit(box.library, { "notes.md": "" });
      box.git(clone, "pull", "-q", "--no-rebase");
    }
    assert.match(succeeded(await again("--update")).out, /withdrawn: \w+ Add rule withdrawn/);
    for (const copy of [".ai/generated/always.md", ".codex/config.toml"]) {
      assert.match(read(shop, copy), /My edit\.[^]*My commit\./);
      assert.doesNotMatch(read(shop, copy), /rule withdrawn/);
    }
    assert.match(succeeded(await again("--update")).out, /already up to date/);
  });
}

test("where the user's commit builds on a withdrawn one, nothing moves, and the printed remedy works", async (box) => {
  box.publish();
  await addRuleUpstream(box, "withdrawn");
  const clone = join(box.root, "ai-superpower");
  await box.apply("--repo", box.library);
  const rule = ".ai/instructions/behavior/90-withdrawn.md";
  box.commit(clone, { [rule]: "Mine now.\n" });
  box.git(box.library, "reset", "-q", "--hard", "HEAD~");
  const { err } = failed(
    await box.tryApply("--repo", box.library, "--update"),
    1,
    /conflict with upstream in .*90-withdrawn/,
  );
  assert.throws(() => box.git(clone, ...err.match(/`git (.*?)`/)[1].split(" ")), /could not apply/);
  box.git(clone, "add", rule);
  box.git(clone, "-c", "core.editor=true", "rebase", "--continue");
  await box.apply("--repo", box.library, "--update");
  assert.deepEqual([read(clone, rule), box.git(clone, "log", "--format=%s")], [
    "Mine now.\n",
    "Change files\nFirst release",
  ]);
});

test("an upstream that is gone gives git's reason and exit 1", async (box) => {
  const { clone, again } = await bootstrapped(box);
  box.git(box.library, "branch", "-m", "trunk");
  failed(await again("--update"), 1, /has no upstream branch, or that is gone/);
  box.git(clone, "remote", "set-url", "origin", join(box.dir, "gone"));
  failed(await again(), 1, /could not pull[^]*does not appear to be a git repository/);
});

test("a failed clone gives git's reason, hides credentials and leaves nothing", async (box) => {
  await using server = serveOnLoopback(() => new Response("", { status: 404 }));
  const url = `http://user:hunter2@127.0.0.1:${server.addr.port}/library.git`;
  const { out, err } = failed(await box.tryApply("--repo", url, "--json"), 1, /could not clone[^]*not found/);
  assert.doesNotMatch(out + err, /hunter2/);
  assert.equal(JSON.parse(out).ok, false);
  assert.deepEqual(snapshot(box.root, { skip: /^$/ }), {});
});

test("credentials in --repo serve the clone and later pulls, and are stored nowhere", async (box) => {
  box.git(box.publish(), "update-server-info");
  await using server = serveOnLoopback((request) => {
    const path = join(box.library, ".git", new URL(request.url).pathname);
    if (request.headers.get("authorization") !== `Basic ${btoa("user:pw-s3cret")}`) {
      return new Response("", { status: 401, headers: { "www-authenticate": "Basic" } });
    }
    return exists(path) ? new Response(Deno.readFileSync(path)) : new Response("", { status: 404 });
  });
  box.env.GIT_TERMINAL_PROMPT = "0";
  const repo = ["--repo", `http://user:pw-s3cret@127.0.0.1:${server.addr.port}/`];
  await box.apply(...repo);
  box.commit(box.library, {}, "News");
  box.git(box.library, "update-server-info");
  const { out } = await box.apply(...repo, "--update");
  assert.ok(out.includes("News") && !out.includes("⚠"), out);
  assert.ok(!(out + JSON.stringify(snapshot(box.root))).includes("s3cret"));
});

test("a repo that is no library, and a missing git, leave nothing", async (box) => {
  failed(await box.tryApply("--repo", box.repo("../other")), 1, /is not an ai-superpower library/);
  writeTree(box.bin, { git: null });
  failed(await box.tryApply("--repo", box.publish()), 1, /git was not found/);
  assert.deepEqual(snapshot(box.root, { skip: /^$/ }), {});
});

test("a checkout under another name is used, and an opted-out project is not taken for one", async (box) => {
  box.repo("a-project", { ".ai-superpower": "", ".ai/notes.md": "" });
  box.git(box.root, "clone", "-q", box.publish(), "my-rules");
  const shop = box.repo("shop");
  await box.apply("--repo", box.library);
  assert.equal(Deno.readLinkSync(join(shop, ".ai")), join(box.root, "my-rules/.ai"));
  assert.ok(!exists(box.root, "ai-superpower"));
});

test("a folder named ai-superpower that is no library is an error and stays untouched", async (box) => {
  writeTree(box.root, { "ai-superpower/notes.md": "mine" });
  const before = snapshot(box.root);
  failed(await box.tryApply("--repo", box.publish()), 1, /exists and is not an ai-superpower library/);
  assert.deepEqual(snapshot(box.root), before);
});

test("a dry run with no library plans from a temporary one, and with one pulls nothing", async (box) => {
  box.repo("shop", { "docs/a.md": "" });
  const before = snapshot(box.root, { skip: /^$/ });
  const planned = await box.applyJson("--repo", box.publish(), "--dry-run", "--agents", "all");
  assert.deepEqual(snapshot(box.root, { skip: /^$/ }), before);
  assert.deepEqual(snapshot(box.env.TMPDIR), {});
  assert.deepEqual((await box.applyJson("--repo", box.library, "--agents", "all")).projects, planned.projects);

  await addRuleUpstream(box, "one");
  const cloned = snapshot(box.root);
  await box.apply("--repo", box.library, "--dry-run");
  assert.deepEqual(snapshot(box.root), cloned);
});

test("a folder with a library of its own is left to it, and a mere clone of the library stops nothing", async (box) => {
  const [job, tool] = ["work/job", "oss/tool"].map((name) => box.repo(name));
  box.git(box.root, "clone", "-q", box.publish(), "oss/ai-superpower");
  succeeded(await box.run(["--root", join(box.root, "work"), "--repo", box.library]));
  assert.match((await box.apply()).out, /work is another dev root/);
  await box.apply("--undo");
  assert.equal(Deno.readLinkSync(join(job, ".ai")), join(box.root, "work/ai-superpower/.ai"));
  await box.apply();
  assert.equal(Deno.readLinkSync(join(tool, ".ai")), join(box.library, ".ai"));
});

test("run inside a new clone, it uses the library of the dev root above, and leaves no file of its own", async (box) => {
  await box.apply("--repo", box.publish());
  const fresh = box.repo("clients/fresh", { "src/a.ts": "" });
  const input = read(box.library, "apply.ts");
  for (const cwd of [join(fresh, "src"), fresh]) {
    succeeded(await box.exec([Deno.execPath(), "run", "-A", "-"], { cwd, input }));
  }
  assert.equal(Deno.readLinkSync(join(fresh, ".ai")), join(box.root, "ai-superpower/.ai"));
  assert.deepEqual(Object.keys(snapshot(fresh, { skip: /^\.git$/ })).sort(), [".ai", ".gitignore", "src", "src/a.ts"]);
});

test("a library cloned into a dev root that is a repo stays out of its git status", async (box) => {
  box.repo(".", { ".gitignore": "/.ai\n" });
  await box.apply("--repo", box.publish());
  assert.deepEqual(box.status(box.root), []);
});
