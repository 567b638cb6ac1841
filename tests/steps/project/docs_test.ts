// The two docs, their marker, and the questions.

import assert from "node:assert/strict";
import { join } from "node:path";
import { exists, FIFO, link, read, readBytes, SAVED_AS, snapshot, writeTree } from "../../support/files.ts";
import { quote, succeeded, test } from "../../support/sandbox.ts";

const DOC = "docs/ai-context.md";
const WITH_DOCS = { "docs/guide.md": "" };

function changeTemplate(box) {
  writeTree(box.library, {
    "templates/ai-context.md": `${read(box.library, "templates/ai-context.md")}\n## New heading\n`,
  });
}

const onTerminal = async (box, args, answers, options) =>
  succeeded(await box.onTerminal(box.command(["--root", box.root, ...args]).map(quote).join(" "), answers, options));

test("docs go into the first docs folder that exists, in the letter case on disk", async (box) => {
  const two = box.repo("two", { "doc/a.md": "", "documentation/a.md": "" });
  const cased = box.repo("cased", { "Docs/ARCHITECTURE.md": "mine" });
  const file = box.repo("file", { "docs": "not a folder", "doc/a.md": "" });
  await box.apply("--yes");
  assert.deepEqual(box.status(two), [".gitignore", "documentation/ai-context.md", "documentation/architecture.md"]);
  assert.deepEqual(box.status(cased), [".gitignore", "Docs/ai-context.md"]);
  assert.deepEqual(box.status(file), [".gitignore", "doc/ai-context.md", "doc/architecture.md"]);
  assert.match(read(two, "documentation/ai-context.md"), /^<!-- ai-superpower:template fingerprint:\w{16} .*-->\n\n# /);
});

test("a changed template refreshes an unfilled doc, and leaves owned and edited ones", async (box) => {
  const [unfilled, owned, edited] = ["unfilled", "owned", "edited"].map((name) => box.repo(name, WITH_DOCS));
  await box.apply();
  const text = read(unfilled, DOC);
  writeTree(owned, { [DOC]: `# Mine\n${text}` });
  writeTree(edited, { [DOC]: `${text}My note.\n` });
  changeTemplate(box);
  const { projects, summary } = await box.applyJson();
  assert.match(read(unfilled, DOC), /## New heading/);
  assert.equal(read(owned, DOC), `# Mine\n${text}`);
  assert.equal(read(edited, DOC), `${text}My note.\n`);
  assert.deepEqual(projects.map((project) => project.warnings.length), [1, 0, 0]);
  assert.match(projects[0].warnings[0], /To own it.*to reset it/);
  assert.equal(summary.refreshed, 1);
});

test("a marker with no fingerprint resets the doc and saves the old text where the output says", async (box) => {
  const old = "<!-- ai-superpower:template -->\nMy old notes.\n";
  const shop = box.repo("shop", { [DOC]: old });
  const saved = (await box.apply()).out.match(/the old text in (.+)/)[1];
  assert.ok(saved.startsWith(join(shop, ".git/")));
  assert.equal(read(saved), old);
  assert.match(read(shop, DOC), /## Gotchas/);
});

test("a doc saved with a BOM, CRLF or UTF-16 is no edit, and a refresh keeps that form", async (box) => {
  const plain = box.repo("plain", WITH_DOCS);
  await box.apply();
  const forms = Object.values(SAVED_AS).map((save, i) => [box.repo(`p${i}`, { [DOC]: save(read(plain, DOC)) }), save]);
  assert.doesNotMatch((await box.apply()).out, /⚠|refreshed docs/);
  changeTemplate(box);
  await box.apply();
  for (const [project, save] of forms) assert.deepEqual(readBytes(project, DOC), save(read(plain, DOC)));
});

test("spacing that an editor changes is no edit, and text added to line 1 is one", async (box) => {
  const [spaced, noted] = ["spaced", "noted"].map((name) => box.repo(name, WITH_DOCS));
  await box.apply();
  const text = read(spaced, DOC);
  writeTree(spaced, { [DOC]: text.replace("\n", "  \n\n").replace("## Purpose", "##\u00a0Purpose").trimEnd() });
  writeTree(noted, { [DOC]: text.replace("\n", " My note.\n") });
  await box.apply("--check");
  changeTemplate(box);
  await box.apply();
  assert.deepEqual([spaced, noted].map((project) => read(project, DOC).includes("## New heading")), [true, false]);
});

test("no doc is written through a link that leaves the project, into another repo, or over a FIFO", async (box) => {
  box.repo("out", { docs: link(box.home) });
  box.repo("file", { [DOC]: link(join(box.home, "new.md")), "docs/architecture.md": link("../../out/x.md") });
  box.repo("git", { docs: link(".git/info") });
  box.git(box.repo("sub"), "submodule", "-q", "add", box.repo("../source", { "a.md": "" }), "docs");
  writeTree(box.repo("fifo"), { [DOC]: FIFO, "docs/architecture.md": FIFO });
  const inside = box.repo("inside", { docs: link("site/pages"), "site/pages/a.md": "" });
  const { projects } = await box.applyJson("--yes", "--agents", "codex");
  const written = projects.filter((project) => project.changes.some((change) => change.step === "docs"));
  assert.deepEqual(written.map((project) => project.path), ["inside"]);
  assert.ok(exists(inside, "site/pages/ai-context.md"));
  assert.deepEqual(snapshot(box.home), {});
  for (const project of projects) {
    if (project.path !== "inside") assert.notDeepEqual(project.warnings, [], project.path);
  }
});

test("a tracked file outside a sparse checkout is not taken for missing", async (box) => {
  const shop = box.repo("shop", { ".gitignore": "dist\n", "docs/architecture.md": "Team.\n", "docs/a.md": "" });
  box.git(shop, "sparse-checkout", "set", "--no-cone", "/docs/a.md");
  assert.equal((await box.apply()).out.match(/outside the sparse checkout/g).length, 2);
  assert.deepEqual(box.status(shop), [DOC]);
});

test("with no terminal a missing docs folder is a warning, and --yes creates it", async (box) => {
  const shop = box.repo("shop");
  const { out } = succeeded(await box.run(["--root", box.root], { input: "y\n" }));
  assert.match(out, /⚠ {2}no docs folder.*--yes[^]*1 without docs/);
  assert.ok(!exists(shop, "docs"));
  await box.apply("--yes");
  assert.ok(exists(shop, DOC));
});

test("on a terminal it asks [y/N] for each project without docs, and only y creates them", async (box) => {
  const projects = ["a", "b", "c", "d"].map((name) => box.repo(name));
  box.repo("e", WITH_DOCS);
  const { out } = await onTerminal(box, [], ["y\n", "n\n", "\n", "YES\n"].map((answer) => ["[y/N]", answer]));
  assert.deepEqual(projects.map((project) => exists(project, DOC)), [true, false, false, true]);
  assert.equal(out.split("[y/N]").length - 1, 4);
});

test("a dry run asks nothing, and colour needs a terminal without NO_COLOR", async (box) => {
  box.repo("shop");
  const { out } = await onTerminal(box, ["--dry-run", "--describe"]);
  assert.ok(!out.includes("[y/N]") && out.includes("\x1b[33m⚠"), out);
  assert.ok(!(await onTerminal(box, ["--dry-run"], [], { env: { NO_COLOR: "1" } })).out.includes("\x1b[33m"));
  assert.ok(!(await box.apply("--dry-run")).out.includes("\x1b"));
});

test("--describe fills in the answer as plain text, asks once, and a refresh keeps it", async (box) => {
  const shop = box.repo("shop", WITH_DOCS);
  await onTerminal(box, ["--describe"], [["in one line", "# Sells $& <b> @home -->\n"]]);
  const line = "\n\\# Sells $\\& \\<b\\> \\@home --\\>\n";
  assert.ok(read(shop, "docs/architecture.md").includes(line));
  changeTemplate(box);
  assert.doesNotMatch((await onTerminal(box, ["--describe"])).out, /in one line|⚠/);
  assert.ok(read(shop, DOC).includes(line) && read(shop, DOC).includes("## New heading"));
});

test("a no to the docs folder is remembered, and --yes still creates it", async (box) => {
  const shop = box.repo("shop");
  await onTerminal(box, [], [["[y/N]", "n\n"]]);
  assert.doesNotMatch((await onTerminal(box, [])).out, /docs folder/);
  await box.apply("--check");
  await box.apply("--yes");
  assert.ok(exists(shop, "docs/ai-context.md"));
});

test("none answers the docs question for every project, and is remembered", async (box) => {
  const projects = ["a", "b"].map((name) => box.repo(name));
  await onTerminal(box, [], [["Create docs/?", "none\n"]]);
  assert.deepEqual(projects.map((project) => exists(project, "docs")), [false, false]);
  assert.deepEqual((await box.applyJson()).projects.flatMap(({ warnings }) => warnings), []);
});
