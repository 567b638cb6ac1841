// A machine that refuses: permissions, a full disk, no symlinks, and files over the limits.

import assert from "node:assert/strict";
import { cpSync } from "node:fs";
import { join } from "node:path";
import { exists, read, readJson, snapshot } from "../support/files.ts";
import { CAN_MOUNT, CHECKOUT, DENO_DIR, failed, quote, succeeded, test, which } from "../support/sandbox.ts";

const NOBODY = 65534;
const works = (command, ...args) => !!which(command) && new Deno.Command(command, { args }).outputSync().success;

/** Options that run the product as a user for whom permissions hold. Root hands the sandbox to nobody. */
function asOrdinaryUser(box) {
  if (Deno.uid() !== 0) return { deno: Deno.execPath() };
  const deno = join(box.bin, "deno");
  Deno.copyFileSync(Deno.execPath(), deno);
  const packages = Object.keys(readJson(CHECKOUT, "deno.lock").npm).map((id) => id.replace(/(?<=.)@.*/, ""));
  for (const { name: registry } of Deno.readDirSync(join(DENO_DIR, "npm"))) {
    const cached = packages.map((name) => join("npm", registry, name)).filter((path) => exists(DENO_DIR, path));
    for (const path of cached) cpSync(join(DENO_DIR, path), join(box.dir, "cache", path), { recursive: true });
  }
  assert.ok(works("chown", "-hR", `${NOBODY}:${NOBODY}`, box.dir));
  return { deno, uid: NOBODY, gid: NOBODY, env: { DENO_DIR: join(box.dir, "cache") } };
}

const runAs = (box, { deno, ...user }, args, more) =>
  box.exec([deno, ...box.command(args).slice(1)], { ...user, ...more });

test("a read-only project stops the run with exit 1, and --keep-going goes on", async (box) => {
  const [first, locked, last] = ["a", "b", "c"].map((name) => box.repo(name));
  const user = asOrdinaryUser(box);
  Deno.chmodSync(locked, 0o555);
  failed(
    await runAs(box, user, ["--root", box.root]),
    1,
    new RegExp(`${locked}/.ai: Permission denied[^]*--keep-going`),
  );
  assert.deepEqual([exists(first, ".ai"), exists(last, ".ai")], [true, false]);
  const { code, out } = await runAs(box, user, ["--root", box.root, "--keep-going", "--json"]);
  assert.deepEqual([code, JSON.parse(out).summary.failed, exists(last, ".ai")], [1, 1, true]);
  failed(await runAs(box, user, ["memory", "init"], { cwd: locked }), 1, /\.agents\.local\.md: Permission denied/);
  failed(await runAs(box, user, ["teach", "report"], { cwd: locked }), 1, /teach-report\.md: Permission denied/);
});

test("what can't be read is a warning or a finding, and a read-only git folder stops nothing", async (box) => {
  const shop = box.repo("shop", { "docs/a.md": "", "AGENTS.md": "x", "src/orders/a.ts": "x", ".claude/a": "" });
  const [closed, noGit] = ["closed", "no-git"].map((name) => box.repo(name));
  const user = asOrdinaryUser(box);
  for (const path of [closed, ...["docs", "AGENTS.md", "src/orders/a.ts", ".claude"].map((name) => join(shop, name))]) {
    Deno.chmodSync(path, 0);
  }
  Deno.chmodSync(join(noGit, ".git"), 0o555);
  const { out } = succeeded(await runAs(box, user, ["--root", box.root]));
  for (const warning of ["closed was skipped: Permission denied", "docs skipped", "no undo receipt was kept"]) {
    assert.ok(out.includes(warning), out);
  }
  assert.ok(exists(shop, ".ai") && exists(noGit, ".ai"));
  assert.match((await runAs(box, user, ["doctor", "--root", box.root])).out, /AGENTS\.md:1 {2}this can't be read/);
  assert.match(
    succeeded(await runAs(box, user, ["context"], { cwd: shop })).out,
    /AGENTS\.md +skipped: it can't be read/,
  );
  assert.match(succeeded(await runAs(box, user, ["teach", "scan"], { cwd: shop })).out, /a\.ts \(skipped/);
});

test("where a sandbox makes .git read-only, logging still works, and the next run takes the notes in", async (box) => {
  const [shop, fresh] = ["shop", "fresh"].map((name) => box.repo(name));
  await box.apply("--agents", "claude");
  succeeded(await box.run(["memory", "log"], { cwd: shop, input: "outside" }));
  const user = asOrdinaryUser(box);
  for (const cwd of [shop, fresh]) {
    assert.ok(works("chmod", "-R", "a-w", join(cwd, ".git")));
    for (const input of ["inside", "again"]) succeeded(await runAs(box, user, ["memory", "log"], { cwd, input }));
    assert.ok(works("chmod", "-R", "u+w", join(cwd, ".git")));
  }
  succeeded(await runAs(box, user, ["--root", box.root]));
  assert.match(read(shop, ".git/ai-superpower/scratchpad.md"), /- outside[^]*- inside[^]*- again/);
  assert.match(read(fresh, ".git/ai-superpower/scratchpad.md"), /- inside[^]*- again/);
});

test("a file that root replaces keeps its owner", async (box) => {
  const file = join(box.repo("shop", { ".gitignore": "dist\n" }), ".gitignore");
  Deno.chownSync(file, NOBODY, NOBODY);
  await box.apply();
  assert.deepEqual([read(file), Deno.statSync(file).uid], ["dist\n/.ai\n", NOBODY]);
}, { ignore: Deno.uid() !== 0 });

test("on a full disk nothing is lost, and the next run with room ends as normal", async (box) => {
  const pad = "## Session Log\n";
  const shop = box.repo("shop", { ".gitignore": "dist\n", ".agents.local.md": pad });
  const disk = join(box.dir, "disk");
  Deno.mkdirSync(disk);
  const run = (...args) => box.command(args).map(quote).join(" ");
  const script = `mount -t tmpfs -o size=1m none disk && cp -a ${quote(shop)} disk/ && cd disk/shop || exit
    cat /dev/zero > ../filler 2>/dev/null
    ${run("--root", disk, "--yes")}; echo "set-up $?"
    echo note | ${run("memory", "log")}; echo "log $?"
    cp -a . ../../full; rm ../filler
    ${run("--root", disk, "--yes")} && ${run("--root", disk, "--check")}`;
  const { out, err } = succeeded(
    await box.exec([which("unshare"), "-rm", "sh", "-c", script], { env: { PATH: "/usr/bin:/bin" } }),
  );
  assert.match(out, /set-up 1\nlog 1\n/);
  assert.match(err, /\.gitignore: No space left on device[^]*--keep-going[^]*\.agents\.local\.md: No space left/);
  const skip = /^\.(git|ai)$/;
  assert.deepEqual(snapshot(join(box.dir, "full"), { skip }), snapshot(shop, { skip }));
}, { ignore: !CAN_MOUNT });

test("where the system refuses symlinks, the error says what to do on WSL", async (box) => {
  const shop = box.repo("shop");
  const refuse = [
    which("strace"),
    "-f",
    "-o",
    "/dev/null",
    "-e",
    "trace=/^symlink",
    "-e",
    "inject=/^symlink:error=EPERM",
  ];
  failed(await box.exec([...refuse, ...box.command(["--root", box.root])]), 1, /refuses symlinks: on WSL.*\/mnt\/c/);
  assert.deepEqual(box.status(shop), []);
}, { ignore: !works("strace", "-o", "/dev/null", "true") });

test("a 20 GB file in any place is refused under a cap on memory and CPU time", async (box) => {
  const shop = box.repo("shop", { "docs/a.md": "", ".gemini/a": "", "ai-context/features/a.md": "" });
  const makeHuge = (path) => (Deno.writeTextFileSync(path, "x"), Deno.truncateSync(path, 20 * 2 ** 30));
  const names = [
    ".gitignore",
    "docs/ai-context.md",
    ".gemini/settings.json",
    "AGENTS.md",
    ".agents.local.md",
    "ai-context/features/a.md",
  ];
  for (const name of names) makeHuge(join(shop, name));
  const capped = (args, feed = 'echo \'{"rules":"x"}\'') =>
    box.exec(
      ["/bin/sh", "-c", `ulimit -d 2000000; ulimit -t 30; ${feed} | ${box.command(args).map(quote).join(" ")}`],
      { cwd: shop },
    );
  const { out } = succeeded(await capped(["--root", box.root]));
  for (const name of [".gitignore", "ai-context.md", "settings.json"]) {
    assert.ok(out.includes(`${name} is over the limit`), out);
  }
  assert.match((await capped(["doctor"])).out, /AGENTS\.md:1 {2}this is over 1 MiB/);
  assert.match(succeeded(await capped(["context"])).out, /over 1 MiB/);
  for (const args of [["memory", "log"], ["teach", "write", "a"]]) {
    failed(await capped(args), 1, /over the limit of 4 MiB/);
  }
  failed(await capped(["teach", "write", "b"], which("yes")), 2, /over the limit of 4 MiB/);
  failed(await capped(["hook", "no-emoji"], which("yes")), 2, /over the limit of 64 MiB/);
  makeHuge(join(box.library, "config.yaml"));
  failed(await capped(["--root", box.root]), 2, /config\.yaml is over the limit of 4 MiB/);
});

test("a folder whose name is not UTF-8 does not stop the run", async (box) => {
  const shop = box.repo("shop");
  succeeded(await box.exec(["/bin/sh", "-c", `git init -q "$(printf 'caf\\351')"`], { cwd: box.root }));
  await box.apply();
  assert.ok(exists(shop, ".ai"));
}, { ignore: Deno.build.os !== "linux" });
