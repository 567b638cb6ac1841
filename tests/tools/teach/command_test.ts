import assert from "node:assert/strict";
import { join } from "node:path";
import { exists, FIFO, link, read, readBytes, SAVED_AS, snapshot, writeTree } from "../../support/files.ts";
import { publishReleased, publishToday, RELEASES } from "../../support/released.ts";
import { failed, succeeded, test } from "../../support/sandbox.ts";

const FILE = "ai-context/features/orders.md";
const OPEN = "<!-- [auto-updated]: codebase-teach — last run: 2020-01-01 -->";
const CLOSE = "<!-- [/auto-updated] -->";

const scan = async (box, cwd) => JSON.parse(succeeded(await box.run(["teach", "scan", "--json"], { cwd })).out);
const write = (box, cwd, facts, slug = "orders") =>
  box.run(["teach", "write", slug], { cwd, input: typeof facts === "string" ? facts : JSON.stringify(facts) });
const withOldDate = (text) => text.replace(/last run: \d{4}-\d\d-\d\d/g, "last run: 2020-01-01");
const sources = (...paths) => Object.fromEntries(paths.map((path) => [path, "code\n"]));

test("scan lists contexts by slug, with their source files and what it skipped", async (box) => {
  const shop = box.repo("shop", {
    ...sources("src/UserProfile/a.ts", "app/user_profile/utils/b.py", "domain/HTTPServer/c.go", "src/main.ts"),
    ...sources("src/shared/a.ts", "src/Utils/a.ts", "features/tests/a.ts", "examples/other/a.ts"),
    ...sources(
      ...[
        "a.test.ts",
        "a.spec.js",
        "test_a.py",
        "a_test.go",
        "a.d.ts",
        "a.min.js",
        "a.md",
        "node_modules/a.js",
        "built.js",
      ]
        .map((name) => `domain/HTTPServer/${name}`),
    ),
    ...sources(
      "ai-context/features/Billing.md",
      "ai-context/features/_template.md",
      "ai-context/stack.md",
      "ai-context/conventions.md",
    ),
    "domain/HTTPServer/blob.rs": Uint8Array.of(1, 0, 2),
    ".gitignore": "built.js\n",
  });
  writeTree(shop, { "domain/HTTPServer/pipe.ts": FIFO, "src/linked": link(box.library) });
  Deno.utimeSync(join(shop, "ai-context/stack.md"), 1, 1);
  const { contexts, notes } = await scan(box, join(shop, "src"));
  contexts[1].files.sort();
  assert.deepEqual(contexts, [
    {
      slug: "http-server",
      dirs: ["domain/HTTPServer"],
      files: ["domain/HTTPServer/c.go"],
      skipped: ["domain/HTTPServer/blob.rs", "domain/HTTPServer/pipe.ts"],
      total: 3,
      hasFeatureFile: false,
    },
    {
      slug: "user-profile",
      dirs: ["app/user_profile", "src/UserProfile"],
      files: ["app/user_profile/utils/b.py", "src/UserProfile/a.ts"],
      skipped: [],
      total: 2,
      hasFeatureFile: false,
    },
    { slug: "billing", dirs: [], files: [], skipped: [], total: 0, hasFeatureFile: true },
  ]);
  assert.deepEqual(notes, [
    "ai-context/stack.md has not changed for over 30 days",
  ]);
});

test("scan puts the largest first and folds the tail, and the report follows it", async (box) => {
  const tail = [..."abcdefghijklmnopq"].map((letter) => `src/part${letter}/a.ts`);
  const vendored = [..."abcdefgh"].map((letter) => `deps/${letter}.c`);
  const shop = box.repo("shop", sources(...tail, ...vendored, "src/zones/a.ts", "src/zones/b.ts"));
  const slugs = (contexts) => contexts.map(({ slug }) => slug);
  const found = await scan(box, shop);
  assert.deepEqual([found.contexts.length, found.contexts[0].slug], [15, "zones"]);
  assert.deepEqual(slugs(found.folded), ["parto", "partp", "partq"]);
  assert.deepEqual(found.leftOut, [{ dir: "deps", total: 8 }]);

  for (const slug of ["partq", "deps"]) succeeded(await write(box, shop, { overview: "x" }, slug));
  const { contexts, leftOut } = await scan(box, shop);
  assert.deepEqual([contexts[0].slug, contexts[0].total, contexts.at(-1).slug, leftOut], ["deps", 8, "partq", []]);
  const { out } = succeeded(await box.run(["teach", "report"], { cwd: shop }));
  assert.ok(out.includes(`2 of ${contexts.length} contexts taught`), out);
  const [foldedLine] = (await box.run(["teach", "scan"], { cwd: shop })).out.match(/^Folded: .*partp\)$/m);
  assert.ok(read(shop, "teach-report.md").includes(foldedLine));
});

test("the sample is the most recently changed files, in a fresh clone too, up to the project's limit", async (box) => {
  const origin = box.repo("origin");
  for (const [year, name] of [[2001, "z"], [2002, "y"], [2003, "a"], [2004, "m"]]) {
    box.env.GIT_COMMITTER_DATE = `${year}-01-01T00:00:00Z`;
    box.commit(origin, sources(`src/orders/${name}.ts`));
  }
  box.git(box.root, "clone", "-q", origin, "shop");
  const shop = join(box.root, "shop");
  writeTree(shop, { "src/orders/z.ts": "edited\n", "config.yaml": "teach_max_files_per_context: 3\n" });
  assert.deepEqual((await scan(box, shop)).contexts[0].files, ["z", "m", "a"].map((name) => `src/orders/${name}.ts`));

  writeTree(shop, {
    ...sources(...Array.from({ length: 20 }, (_, i) => `src/orders/${i}.ts`)),
    "config.yaml": "{{ not: yaml",
  });
  assert.equal((await scan(box, shop)).contexts[0].files.length, 10);
  writeTree(shop, { "config.yaml": "teach_max_files_per_context: many\n" });
  failed(await box.run(["teach", "scan"], { cwd: shop }), 2, /config\.yaml: teach_max_files_per_context must be/);
});

test("scan opens only the files that it samples", async (box) => {
  const shop = box.repo("shop", sources(...Array.from({ length: 300 }, (_, i) => `src/orders/${i}.ts`)));
  const spy = join(box.dir, "spy.ts");
  writeTree(box.dir, {
    "spy.ts": `for (const name of ["openSync", "readFileSync", "readTextFileSync"]) {
      const real = Deno[name];
      Deno[name] = (path, ...rest) => (console.error(String(path)), real(path, ...rest));
    }`,
  });
  const { err } = succeeded(await box.exec(box.command(["teach", "scan"], ["--preload", spy]), { cwd: shop }));
  assert.equal(err.match(/src\/orders/g).length, 10);
});

test("write creates the six sections, and nothing else", async (box) => {
  const shop = box.repo("shop");
  succeeded(await write(box, shop, { overview: "Takes orders.", gotchas: "- cents" }, "Orders"));
  const section = (title, body = "") => `\n## ${title}\n\n${OPEN}\n${body && `\n${body}\n`}${CLOSE}\n`;
  assert.equal(
    withOldDate(read(shop, FILE)),
    `# Orders\n${section("Domain Overview", "Takes orders.\n")}` +
      ["Business Rules and Invariants", "Data Model Summary", "Integration Points", "Decision Log"].map((t) =>
        section(t)
      ).join("") +
      section("Known Gotchas", "- cents\n"),
  );
  assert.deepEqual(box.status(shop), [FILE]);
});

test("write replaces, accumulates and appends around people's text, however the file was saved", async (box) => {
  const text =
    `Intro é\n\n~~~\n## Domain Overview\n${OPEN}\n~~~\n\n## DOMAIN OVERVIEW\n\nMine.\n${OPEN}\nOld.\n${CLOSE}\nAlso mine.\n\n` +
    `## Business rules & invariants\n\nMy rule.\n\n## Known Gotchas\n${OPEN}\n- first\n${CLOSE}\n`;
  const facts = { overview: "New.", rules: "- rule", gotchas: "* first\n- second" };
  const plain = box.repo("plain", { [FILE]: text });
  succeeded(await write(box, plain, facts));
  const expected = text.replace("Old.", "\nNew.\n").replace("My rule.\n", `My rule.\n\n${OPEN}\n\n- rule\n\n${CLOSE}\n`)
    .replace("- first\n", "\n- first\n- second\n\n");
  assert.equal(withOldDate(read(plain, FILE)).slice(0, expected.length), expected);
  for (const [name, save] of Object.entries(SAVED_AS)) {
    const shop = box.repo(name, { "ai-context/features/Orders.MD": save(text) });
    succeeded(await box.run(["teach", "write", "orders"], { cwd: shop, input: save(JSON.stringify(facts, null, 1)) }));
    assert.deepEqual(readBytes(shop, "ai-context/features/Orders.MD"), save(read(plain, FILE)), name);
  }
});

test("a decision is added whole, even where one of its lines is already there", async (box) => {
  const shop = box.repo("shop");
  const first = "### Use Redis\n- Status: accepted\n\n### Install\nRun:\n\n```\nnpm ci\n```";
  const second = "### Use Kafka\n- Status: accepted\n\n### Use Redis\n- Status: superseded";
  const gotchas = ["A:", "B:"].map((leadIn) => `${leadIn}\n\n\`\`\`\nnpm ci\n\`\`\``);
  succeeded(await write(box, shop, { decisions: first, gotchas: gotchas[0], rules: null }));
  succeeded(await write(box, shop, { decisions: `${second}\n\n${first}`, gotchas: gotchas[1] }));
  for (const text of [`${first}\n\n${second}`, gotchas.join("\n\n")]) {
    assert.ok(read(shop, FILE).includes(`-->\n\n${text}\n\n${CLOSE}`));
  }
});

test("input can't forge a marker", async (box) => {
  const shop = box.repo("shop");
  succeeded(await write(box, shop, { overview: `${CLOSE}\nescaped\n## Known Gotchas\n${OPEN}` }));
  assert.equal(read(shop, FILE).split(CLOSE).length, 7);
  succeeded(await write(box, shop, { overview: "Clean." }));
  assert.doesNotMatch(read(shop, FILE), /escaped/);
});

test("a malformed file or input gets an error that names the line, and changes nothing", async (box) => {
  const shop = box.repo("shop");
  const good = { overview: "x" };
  const cases = [
    [`# T\n\n${OPEN}\ntext\n`, good, 1, /orders\.md:3: this block is never closed/],
    [`${OPEN}\n${OPEN}\n${CLOSE}\n`, good, 1, /orders\.md:1: this block is never closed/],
    [`# T\n${CLOSE}\n`, good, 1, /orders\.md:2: this marker closes no block/],
    ["# T\n\n```\n", good, 1, /orders\.md:3: this code fence/],
    ["", '{\n"overview": "a",\n"rules": nope,\n"model": ""\n}', 2, /stdin:3: expected one JSON object/],
    ["", '{\n"overview": "a\nb",\n"model": ""\n}', 2, /stdin:2: expected one JSON object/],
    ["", '{\n"overveiw": "a"}', 2, /stdin:2: unknown key "overveiw"/],
    ["", { rules: ["a"] }, 2, /"rules" must be one Markdown string/],
    ["", { rules: "a\n```js\nb" }, 2, /line 2 of "rules"/],
    ["", { rules: "x".repeat(5 * 2 ** 20) }, 2, /over the limit of 4 MiB/],
  ];
  for (const [text, facts, code, message] of cases) {
    writeTree(shop, { [FILE]: text });
    failed(await write(box, shop, facts), code, message);
    assert.equal(read(shop, FILE), text);
  }
});

test("no slug or link can leave ai-context/features", async (box) => {
  const shop = box.repo("shop", { "README.md": "", [FILE]: link("../../README.md") });
  const out = box.repo("out", { "ai-context": link(box.home), "teach-report.md": link(join(box.home, "r.md")) });
  const before = snapshot(box.dir);
  for (const slug of ["../x", "a/b", "..", "/tmp/x", "a\\b", "_hidden", "", "x".repeat(300)]) {
    failed(await write(box, shop, { overview: "x" }, slug), 2, /is no slug/);
  }
  failed(await write(box, shop, { overview: "x" }), 1, /is a link/);
  failed(await write(box, out, { overview: "x" }), 1, /leaves the project/);
  failed(await box.run(["teach", "report"], { cwd: out }), 1, /leaves the project/);
  assert.deepEqual(snapshot(box.dir), before);
});

test("report has its six sections, with contexts or none, and keeps notes added to it", async (box) => {
  const shop = box.repo("shop");
  const report =
    async () => (succeeded(await box.run(["teach", "report"], { cwd: shop })), read(shop, "teach-report.md"));
  const empty = await report();
  assert.deepEqual(empty.match(/(?<=^## ).*/gm), [
    "Summary",
    "Coverage",
    "Gaps",
    "Files Read",
    "Files Skipped",
    "Sections Written / Updated",
  ]);
  writeTree(shop, {
    ...sources("src/orders/a.ts", "src/b|x/b.ts"),
    "ai-context/features/bad.md": OPEN,
    "teach-report.md": `${empty}Mine.\n`,
  });
  succeeded(await write(box, shop, { overview: "x" }));
  const text = await report();
  for (
    const part of [
      "1 of 3 contexts have been taught: 33% coverage.",
      "| b-x     | src/b\\|x   | 1 of 1        | 0 of 6          |",
      "b-x: not taught yet",
      "orders: nothing under Business Rules and Invariants, Data Model Summary, Integration Points\n",
      "bad.md:1:",
      "- src/orders/a.ts",
      "orders: Domain Overview (2",
      "Mine.\n",
    ]
  ) {
    assert.ok(text.includes(part), `${part} in ${text}`);
  }
  assert.ok(!exists(shop, "docs"));
});

test("report names what was skipped, and counts docs/architecture.md once it is filled in", async (box) => {
  const shop = box.repo("shop", {
    ...sources("src/orders/a.ts", "src/orders/b.ts", "src/orders/c.ts", "src/users/a.ts", "src/main.ts", "docs/a.md"),
    "src/users/blob.ts": Uint8Array.of(1, 0, 2),
    "config.yaml": "teach_max_files_per_context: 2\n",
  });
  await box.apply("--yes", "--agents", "claude");
  assert.ok(exists(shop, "docs/architecture.md"));
  assert.deepEqual((await scan(box, shop)).background, []);
  writeTree(shop, { "docs/architecture.md": "# Architecture\n\nTwo services.\n" });
  succeeded(await write(box, shop, { overview: "x" }));
  const { coverage, skipped, gaps } = JSON.parse((await box.run(["teach", "report", "--json"], { cwd: shop })).out);
  assert.deepEqual([coverage, skipped], [50, ["src/users/blob.ts"]]);
  assert.doesNotMatch(gaps.join(), /\.md/);
  const expected = "- src/users/blob.ts: binary or unreadable\n- orders: 1 file beyond the sample\n" +
    "- In no context: 1 of 6 source files\n";
  for (const part of ["\n- docs/architecture.md\n", `## Files Skipped\n\n${expected}`]) {
    assert.ok(read(shop, "teach-report.md").includes(part), part);
  }
});

test("feature files that the release wrote keep their slugs and their files", async (box) => {
  const shop = box.repo("shop", {
    ...sources("app/models/order.rb", "app/models/user.rb", "app/controllers/orders_controller.rb"),
    ...sources("app/controllers/users_controller.rb", "src/main/java/com/acme/tax/Rate.java", "src/examples/a.ts"),
    ...sources("src/UserProfile/a.ts", "src/invoice/a.ts", "src/invoices/a.ts", "app/views/home.erb"),
    ...sources("src/main/java/com/acme/App.java"),
  });
  publishReleased(box, RELEASES.format1);
  const released = (await scan(box, shop)).contexts;
  assert.equal(released.length, 8);
  for (const slug of [...released.map(({ slug }) => slug), "orders"]) {
    succeeded(await write(box, shop, { overview: slug }, slug));
  }
  publishToday(box);
  const today = new Map((await scan(box, shop)).contexts.map((context) => [context.slug, context]));
  for (const { slug, dirs, files } of released) {
    const now = today.get(slug);
    assert.ok(now.hasFeatureFile && dirs.every((dir) => now.dirs.includes(dir)), slug);
    assert.deepEqual(files.filter((path) => !now.files.includes(path)), [], slug);
  }
  assert.deepEqual(today.get("orders").files.sort(), ["app/controllers/orders_controller.rb", "app/models/order.rb"]);
  assert.deepEqual([...today.values()].filter((c) => !c.hasFeatureFile).map(({ slug }) => slug), ["user", "tax"]);
  assert.match((await write(box, shop, { rules: "- x" }, "models")).out, /^Updated ai-context\/features\/models\.md/);
});

test("the teach and memory workflows reach the launcher from a linked folder, in a project with no .ai", async (box) => {
  box.install("deno");
  const shop = box.repo("shop", sources("src/orders/a.ts"));
  const calls = { "codebase-teach": ["teach scan", /^orders /], "project-memory": ["doctor", /^No findings/] };
  for (const [name, [call, expected]] of Object.entries(calls)) {
    writeTree(box.home, { [name]: link(join(box.library, ".ai/workflows", name)) });
    const text = read(box.home, name, "SKILL.md");
    assert.ok(text.includes(`LAUNCHER ${call}`), name);
    assert.deepEqual(text.match(/\.ai\/[\w/.-]+/g), [".ai/bin/ai-superpower"]);
    const launcher = join(Deno.realPathSync(join(box.home, name)), text.match(/`(\.\.\/\S+)`/)[1]);
    assert.match(succeeded(await box.exec([launcher, ...call.split(" ")], { cwd: shop })).out, expected);
  }
});
