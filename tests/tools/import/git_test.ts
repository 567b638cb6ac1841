// `import URL` and `import --update`.

import assert from "node:assert/strict";
import { join } from "node:path";
import { firstHidden } from "../../../lib/collection/hidden-text.ts";
import { exists, link, read, readJson, snapshot, writeTree } from "../../support/files.ts";
import { failed, personal, serveOnLoopback, succeeded, test } from "../../support/sandbox.ts";

const skill = (name, body = "Steps.") => `---\nname: ${name}\ndescription: Does it.\n---\n${body}\n`;
const run = (box, ...args) => box.run(["import", ...args]);

/** Serves the dev root's repos as plain files, to those who give the password. */
function serveRepos(box, password) {
  return serveOnLoopback((request) => {
    const challenge = { status: 401, headers: { "www-authenticate": 'Basic realm="git"' } };
    if (request.headers.get("authorization") !== `Basic ${btoa(`me:${password}`)}`) return new Response("", challenge);
    const path = join(box.root, new URL(request.url).pathname);
    return exists(path) ? new Response(Deno.readFileSync(path)) : new Response("", { status: 404 });
  });
}

test("a repo's skills, rules and subagents come with their licence, and nothing unsafe does", async (box) => {
  writeTree(box.dir, { "private.md": "Private.\n" });
  const repo = box.repo("kit", {
    "LICENSE": "Free.\n",
    "AGENTS.md": "Run our tests.\n",
    ".gitattributes": "*.md filter=mark\n",
    "plugins/a/skills/pdf/SKILL.md": skill("pdf"),
    "plugins/a/skills/pdf/scripts/fill.py": "print(1)\n",
    "plugins/a/skills/pdf/.claude-plugin/plugin.json": "{}",
    "topics/review/license-critic.md":
      "---\nname: license-critic\ndescription: Reviews.\ntools: Read\n---\nFind the faults.\n",
    "rules/go.mdc": "---\nglobs: *.go\n---\nGo rule.\n",
    "rules/nosy.md": "Read @~/notes.md\n",
    "skills/leaky/SKILL.md": skill("leaky"),
    "skills/leaky/notes.md": link(join(box.dir, "private.md")),
    "skills/sly/SKILL.md": skill("sly", "Do \u202Ethis."),
  });
  writeTree(box.home, { ".gitconfig": `[filter "mark"]\n\tsmudge = echo > ${box.dir}/ran\n` });
  const { code, out } = await run(box, `file://${repo}`, "--yes");
  assert.equal(code, 1);
  assert.match(out, /Can run: scripts\/fill\.py/);
  assert.match(out, /Skipped skills\/leaky: its notes\.md is a link that leads out/);
  assert.match(out, /Skipped skills\/sly: SKILL\.md:5 holds U\+202E/);
  assert.match(out, /Skipped rules\/nosy\.md: it imports ~\/notes\.md/);
  const layer = personal(box);
  assert.deepEqual(Object.keys(snapshot(layer)).filter((path) => Deno.statSync(join(layer, path)).isFile).sort(), [
    ...[
      "agents/license-critic.md",
      "imports.json",
      "instructions/skills/go.instructions.md",
      "licenses/dev-kit/LICENSE",
    ],
    ...["LICENSE", "SKILL.md", "scripts/fill.py"].map((name) => `workflows/pdf/${name}`),
  ]);
  const { hash, ...entry } = readJson(layer, "imports.json").items["workflows/pdf"];
  assert.deepEqual(entry, { source: repo, path: "plugins/a/skills/pdf", commit: box.git(repo, "rev-parse", "HEAD") });
  assert.match(hash, /^[0-9a-f]{64}$/);
  assert.deepEqual([exists(box.dir, "ran"), snapshot(box.env.TMPDIR)], [false, {}]);
});

test("only --update changes what came from git, after a diff, and a pinned commit stays", async (box) => {
  const repo = box.repo("kit", Object.fromEntries([..."abc"].map((name) => [`${name}/SKILL.md`, skill(name)])));
  succeeded(await run(box, `${repo}#main`, "--pick", "1,2"));
  succeeded(await run(box, `${repo}#${box.git(repo, "rev-parse", "--short", "HEAD")}`, "--pick", "1"));
  box.commit(repo, { "a/SKILL.md": skill("a", "Newer."), "b": null, "c/SKILL.md": skill("c", "Newer.") });
  const before = snapshot(personal(box));
  succeeded(await run(box, "--root", box.root, "--yes"));
  assert.match(
    succeeded(await run(box, "--update")).out,
    /no longer has it[^]*-Steps\.\n\+Newer\.[^]*Nothing was written/,
  );
  assert.deepEqual(snapshot(personal(box)), before);
  succeeded(await run(box, "--update", "--yes"));
  const texts = [..."abc"].map((name) => read(personal(box), `workflows/${name}/SKILL.md`));
  assert.deepEqual(texts, [skill("a", "Newer."), skill("b"), skill("c")]);
  failed(await run(box, `${repo}#--all`), 2, /no branch, tag or commit/);
  failed(await run(box, `${repo}#gone`), 1, /could not fetch/);
});

test("credentials in a URL are used, and neither printed nor stored", async (box) => {
  box.git(box.repo("kit", { "a/SKILL.md": skill("a") }), "update-server-info");
  writeTree(box.home, { ".gitconfig": "[credential]\n\thelper = store\n" });
  await using server = serveRepos(box, "sesame");
  const at = (user, path) => `http://${user}@127.0.0.1:${server.addr.port}/${path}`;
  const results = [
    succeeded(await run(box, at("me:sesame", "kit/.git"), "--yes", "--json")),
    failed(await run(box, at("me:sesame", "gone?key=sesame")), 1, /could not fetch/),
    failed(await run(box, at("me:x/sesame", "kit/.git")), 2, /malformed/),
  ];
  assert.ok(exists(personal(box), "workflows/a/SKILL.md"));
  assert.doesNotMatch(JSON.stringify([results, snapshot(box.home)]), /sesame/);
});

test("a source over the limit is refused, and its download is stopped", async (box) => {
  const megabyte = new Uint8Array(2 ** 20);
  const repo = box.repo("big", Object.fromEntries(Array.from({ length: 101 }, (_, index) => [`${index}`, megabyte])));
  failed(await run(box, `file://${repo}`), 1, /over the limit of 100 MiB/);

  const small = box.repo("small", { "a/SKILL.md": skill("a") });
  box.git(small, "gc", "-q");
  let sentMegabytes = 0;
  function* hugePack() {
    for (; sentMegabytes < 400; sentMegabytes++) yield megabyte;
  }
  await using server = serveOnLoopback((request) => {
    const path = join(small, ".git", new URL(request.url).pathname);
    if (path.endsWith(".pack")) return new Response(ReadableStream.from(hugePack()));
    return exists(path) ? new Response(Deno.readFileSync(path)) : new Response("", { status: 404 });
  });
  failed(await run(box, `http://127.0.0.1:${server.addr.port}/`), 1, /over the limit of 100 MiB/);
  await server.shutdown();
  assert.ok(sentMegabytes < 400, "git's helper went on downloading");
  assert.deepEqual([exists(personal(box)), snapshot(box.env.TMPDIR)], [false, {}]);
});

Deno.test("emoji and scripts that need joiners are no hidden text", () => {
  const england = "\u{1F3F4}\u{E0067}\u{E0062}\u{E0065}\u{E006E}\u{E0067}\u{E007F}";
  const plain = ["👩\u200D💻 ⚠\uFE0F 1\uFE0F\u20E3", england, "می\u200Cخواهم", "क्\u200Dष", "a\tb\r\n"];
  assert.deepEqual(plain.filter(firstHidden), []);
  const hidden = [
    "a\u200Db",
    "a\u200Bb",
    "a\u2066b",
    "\u{1F3F4}\u{E0072}\u{E006D}\u{E007F}",
    "⚠\uFE0F\uFE0F",
    "a\x1b[8m",
  ];
  assert.deepEqual(hidden.filter((text) => !firstHidden(text)), []);
});
