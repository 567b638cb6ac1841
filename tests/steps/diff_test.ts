// --diff.

import assert from "node:assert/strict";
import { join } from "node:path";
import { exists, read, snapshot, writeTree } from "../support/files.ts";
import { failed, succeeded, test, which } from "../support/sandbox.ts";

const DOCS = { "docs/guide.md": "# Guide\n" };

const EVERYTHING = { skip: /^tmp/, times: true };

test("--diff writes nothing, and its diffs are the ones that git would give for the run and for the undo", async (box) => {
  const shop = box.repo("shop", { ...DOCS, ".gitignore": "dist" });
  writeTree(shop, { ".gemini/settings.json": '{\r\n  "theme": "mine"\r\n}\r\n' });
  for (const args of [["--agents", "claude,gemini"], ["--undo"]]) {
    const before = snapshot(box.dir, EVERYTHING);
    const { out } = await box.apply("--diff", ...args);
    const { projects } = await box.applyJson("--diff", ...args);
    assert.deepEqual(snapshot(box.dir, EVERYTHING), before);
    assert.ok(out.includes(`${args[0] === "--undo" ? "-" : "+"}link ${shop}/.ai -> ${box.library}/.ai\n`), out);

    const copy = join(box.env.TMPDIR, args[0]);
    succeeded(await box.exec([which("cp"), "-a", shop, copy]));
    const ofFiles = projects[0].changes.filter(({ path, diff }) =>
      diff?.startsWith("---") && !path.startsWith(".git/")
    );
    const patch = ofFiles.map(({ diff }) => diff.replace(/^(---|\+\+\+) .*\/shop\//gm, "$1 x/")).join("");
    succeeded(await box.exec(["git", "apply", "-"], { cwd: copy, input: patch }));
    await box.apply(...args);
    assert.ok(ofFiles.length >= 5);
    const textIn = (folder, path) => exists(folder, path) ? read(folder, path) : null;
    for (const { path } of ofFiles) assert.equal(textIn(copy, path), textIn(shop, path), path);
  }
});

test("--diff names the home folder as ~, and shows no token and no control character", async (box) => {
  const token = `ghp_${"a1B2c3D4e5F6".repeat(3)}`;
  writeTree(box.home, { ".codex/config.toml": `# \u202e\ntoken = "${token}"\n` });
  const { out } = await box.apply("--global", "--diff", "--agents", "codex");
  assert.match(out, /^--- ~\/\.codex\/config\.toml\n\+\+\+ ~\/\.codex\/config\.toml\n@@ -1,2 \+1,3 @@\n\+project_doc/m);
  assert.match(out, /^ # \\u202e\n token = "\*\*\*"$/m);
  failed(await box.tryApply("--diff", "--update"), 2, /can't be combined/);
});
