// The help, the hints for a mistyped word, and the completions.

import assert from "node:assert/strict";
import { join } from "node:path";
import { exists, snapshot, writeTree } from "../support/files.ts";
import { CHECKOUT, failed, personal, quote, serveOnLoopback, succeeded, test, which } from "../support/sandbox.ts";

const commandsIn = (help) => help.split("Options")[0].match(/(?<=^ {2})[a-z]+/gm);

test("help explains each command, and names each option that it takes", async (box) => {
  const { out } = succeeded(await box.run(["help"]));
  assert.equal(out, succeeded(await box.run(["--help"])).out);
  assert.deepEqual(commandsIn(out).slice(0, 3), ["list", "add", "edit"]);
  for (const name of commandsIn(out).filter((name) => name !== "help")) {
    const help = succeeded(await box.run(["help", name])).out;
    assert.ok(help.startsWith(`Usage: ai-superpower ${name}`), name);
    assert.equal(help, succeeded(await box.run([name, "--help"])).out);
    assert.doesNotMatch(help, /\b(layers?|wired|wiring|workflows?)\b/, name);
    const { FLAGS = {} } = name === "undo" ? {} : await import(join(CHECKOUT, `tools/${name}.ts`));
    assert.deepEqual(Object.keys(FLAGS).filter((flag) => !help.includes(`--${flag}`)), [], name);
  }
});

test("a mistyped command, option, key or name gets the nearest right one", async (box) => {
  for (
    const [args, hint] of [
      [["lsit"], /unknown command "lsit" \(did you mean list\?\)/],
      [["uninstall"], /did you mean undo\?/],
      [["init"], /the set-up runs with no command/],
      [["help", "docter"], /did you mean doctor\?/],
      [["xyzzy"], /unknown command "xyzzy"\. See/],
      [["--globl"], /did you mean --global\?/],
      [["--json", "status"], /the command status goes before its options/],
      [["doctor", "--stirct"], /did you mean --strict\?/],
      [["memory", "promot"], /did you mean promote\?/],
      [["--agents", "cluade"], /did you mean claude\?/],
    ]
  ) failed(await box.run([...args, "--root", box.root]), 2, hint);
  personal(box, { "config.yaml": "disabled: [a]\ndisable: [hlem]\n" });
  assert.match((await box.apply()).out, /"disabled" \(did you mean disable\?\)[^]*"hlem" \(did you mean helm\?\)/);
});

test("undo is --undo, also for the one project whose launcher is called", async (box) => {
  const [a, b] = ["a", "b"].map((name) => box.repo(name));
  const before = snapshot(box.root);
  const { out } = await box.apply("--agents", "claude");
  assert.match(out, /Git +shows changes in 2 repos\. With --private/);
  box.repo("c");
  box.repo("d");
  assert.doesNotMatch((await box.apply("--agents", "claude")).out, /--private/);
  for (const name of ["c", "d"]) Deno.removeSync(join(box.root, name), { recursive: true });

  box.install("deno");
  succeeded(await box.exec([join(a, ".ai/bin/ai-superpower"), "undo"], { cwd: a }));
  assert.deepEqual([exists(a, ".ai"), exists(b, ".ai")], [false, true]);
  succeeded(await box.run(["undo", "--root", box.root]));
  assert.deepEqual(snapshot(box.root), before);
});

test("a package that Deno can't fetch gets a message", async (box) => {
  await using registry = serveOnLoopback(() => new Response("no", { status: 403 }));
  const env = { DENO_DIR: join(box.dir, "cache"), NPM_CONFIG_REGISTRY: `http://127.0.0.1:${registry.addr.port}` };
  failed(
    await box.exec(box.command(["--root", box.root]), { env }),
    1,
    /could not fetch a package[^]*Check your network/,
  );
});

/** Each prints what its shell offers for the words so far. */
const ASK = {
  bash: (words) =>
    `eval "$(ai-superpower completions bash)"; COMP_WORDS=(ai-superpower ${words.map(quote).join(" ")})
    COMP_CWORD=${words.length}; _ai_superpower; printf '%s\\n' "\${COMPREPLY[@]}"`,
  fish: (words) => `ai-superpower completions fish | source; complete -C ${quote(`ai-superpower ${words.join(" ")}`)}`,
  // Outside a terminal, zsh has no completion to run, so the functions that offer words print them.
  zsh: (words) =>
    `compdef() {}; compadd() { print -l -- \${(M)\${(P)2}:#$PREFIX*} }; _describe() { compadd -a $2 }
    eval "$(ai-superpower completions zsh)"; words=(ai-superpower ${words.join(" ")})
    CURRENT=${words.length + 1} PREFIX=${words.at(-1)}; _ai_superpower`,
};

for (const [shell, script] of Object.entries(ASK)) {
  test(`${shell} completes commands, options and names, and runs no name`, async (box) => {
    personal(box, { "rules/he$(: >ran).md": "A.\n" });
    writeTree(box.bin, { "ai-superpower": `#!/bin/sh\nexec ${box.command([]).map(quote).join(" ")} "$@"\n` });
    Deno.chmodSync(join(box.bin, "ai-superpower"), 0o755);
    const offered = async (...words) =>
      succeeded(await box.exec([which(shell), "-c", script(words)])).out.trim().split("\n").map((line) =>
        line.split(/[\t:]/)[0]
      );
    assert.deepEqual(await offered("disa"), ["disable"]);
    assert.deepEqual(await offered("doctor", "--stri"), ["--strict"]);
    assert.deepEqual(await offered("list", "sk"), ["skills"]);
    assert.ok((await offered("disable", "he")).includes("helm"));
    assert.ok(!exists(box.dir, "ran"));
  }, { ignore: !which(shell) });
}
