// What `doctor` learns from git's history, and how it does without.

import assert from "node:assert/strict";
import { join } from "node:path";
import { read, snapshot, writeTree } from "../../support/files.ts";
import { succeeded, test } from "../../support/sandbox.ts";

async function messages(box, list = "findings") {
  const { projects } = JSON.parse((await box.run(["doctor", "--root", box.root, "--json"])).out);
  const plain = ({ line, message }) => `${line} ${message.replace(/ in [0-9a-f]{7}$/, "")}`;
  return Object.fromEntries(projects.map((project) => [project.path, project[list].map(plain)]));
}

const CART = "export class CartStore {}\n";

test("history says where a path went, in any language and outside backticks", async (box) => {
  const shop = box.repo("shop", {
    "AGENTS.md": [
      "カートは `src/cart.ts` にある。",
      "The rules are in `pricing/`.",
      "Seed with seed.py first.",
      "Workers are `jobs/*.yaml`.",
      "`notes.py` was removed, and `helper.py` is any name.",
      "`tools/` is empty.",
      "`TaxRate` is in `pricing/TaxRate.ts`.",
    ].join("\n\n"),
    "src/cart.ts": CART,
    "pricing/tax.ts": "tax",
    "tools/seed.py": "seed",
    "jobs/mail.yaml": "mail",
    "notes.py": "notes",
    "pricing/TaxRate.ts": "class TaxRate {}",
  });
  box.commit(shop, { "src/cart.ts": null, "lib/cart.ts": CART, "pricing": null, "lib/prices/tax.ts": "tax" });
  box.commit(shop, { "lib/cart.ts": null, "lib/basket.ts": CART, "tools": null, "jobs": null, "notes.py": null });
  assert.deepEqual((await messages(box)).shop, [
    "1 src/cart.ts does not exist: moved to lib/basket.ts",
    "3 pricing/ does not exist: moved to lib/prices",
    "13 the code no longer has TaxRate, which was in pricing/TaxRate.ts",
  ]);
  assert.deepEqual((await messages(box, "leads")).shop.sort(), [
    "13 pricing/TaxRate.ts does not exist: deleted",
    "5 seed.py does not exist: deleted",
    "7 no file matches jobs/*.yaml",
  ]);
});

test("a name is dead only if the code once defined it", async (box) => {
  const shop = box.repo("shop", {
    "AGENTS.md": [
      "State is in `CartStore`.",
      "Call `store.add_item()`.",
      "Send `X-Shop-Token`.",
      "Use `useMemo`, `keptName` and `YourStore`.",
      "`oldTotal` was removed.",
    ].join("\n\n"),
    "a.ts":
      `import { useMemo } from "react";\n${CART}useMemo(f);\nget("X-Shop-Token");\nconst keptName = 1;\nconst oldTotal = 2;`,
    "b.py": "def add_item(self):\n",
    "vendor/react.js": "function useMemo() {}",
  });
  box.commit(shop, {
    "a.ts": "class CartStoreV2 {}",
    "b.py": "keptName = 1",
    "vendor": null,
    "CHANGES.md": "CartStore",
  });
  assert.deepEqual((await messages(box)).shop, [
    "1 the code no longer has CartStore, which was in a.ts",
    "3 the code no longer has add_item, which was in b.py",
    "5 the code no longer has X-Shop-Token, which was in a.ts",
  ]);
});

test("a name is found dead after a merge of older work, and before its removal is committed", async (box) => {
  const shop = box.repo("shop", { "a.ts": CART, "b.ts": "class TaxRate {}" });
  box.git(shop, "checkout", "-b", "side");
  box.commit(shop, { "a.ts": "" });
  box.git(shop, "checkout", "-");
  box.commit(shop, { "AGENTS.md": "See `CartStore` and `TaxRate`." });
  box.git(shop, "merge", "--no-edit", "side");
  writeTree(shop, { "b.ts": "" });
  assert.deepEqual((await messages(box)).shop, [
    "1 the code no longer has CartStore, which was in a.ts",
    "1 the code no longer has TaxRate, which was in b.ts",
  ]);
});

test("history convicts a dropped dependency, and remembers a file with a space in its name", async (box) => {
  const manifest = (dependencies) => JSON.stringify({ dependencies }, null, 2);
  const shop = box.repo("shop", {
    "AGENTS.md": "Open `Price List.html`, or run `open other.html`.\n\n## Stack\n\n- left-pad, is-odd and is-even",
    "Price List.html": "",
    "package.json": manifest({ "left-pad": "^1.0.0", "is-odd": "^1.0.0" }),
  });
  box.commit(shop, { "Price List.html": null, "package.json": manifest({ "is-odd": "^2.0.0" }) });
  assert.deepEqual((await messages(box)).shop, ["5 no manifest or code names left-pad"]);
  assert.deepEqual((await messages(box, "leads")).shop, ["1 Price List.html does not exist: deleted"]);
});

test("a name with no history is dead only where the text says that it is the project's", async (box) => {
  box.repo("shop", {
    "AGENTS.md": [
      "Update `addItem` in `src/cart.ts`.",
      "Imports (`ImportDataJob`)",
      "Routes (`router.go`)",
      "Use `useMemo` in `src/cart.ts`, and `dropItem` in `src/cart.ts`.",
      "Jobs are in PascalCase (`SendMailJob`)",
      "Charts (`Chart.js`)",
      "Mail (`SendNoteMailer`)",
    ].join("\n\n"),
    "src/cart.ts": "function dropItem() {}",
    "jobs/sync_job.rb": "",
    "jobs/import_job.rb": "",
  });
  assert.deepEqual((await messages(box)).shop, [
    "1 the code has no addItem",
    "3 the code has no ImportDataJob",
    "5 router.go does not exist",
  ]);
});

test("a tree's entry is no claim in a folder that is planned or holds output, nor is a placeholder", async (box) => {
  const tree = [
    "src/",
    "├── a.ts",
    "├── gone.ts",
    "├── features/  # (future)",
    "│   └── search/",
    "└── output/",
    "    └── report.txt",
  ];
  box.repo("shop", {
    "AGENTS.md": ["```", ...tree, "```", "See `src/writer_mytype.go` and `src/mysql.go`."].join("\n"),
    "src/a.ts": "",
    "src/features/b.ts": "",
    "src/output/.keep": "",
  });
  assert.deepEqual((await messages(box)).shop, ["4 src/gone.ts does not exist", "10 src/mysql.go does not exist"]);
});

test("a target that may be generated, or be a program, is dead only if it was once spelled out", async (box) => {
  const shop = box.repo("shop", {
    "AGENTS.md": "`make seed`\n\n`pnpm migrate`\n\n`make lint` `make test-unit` `pnpm outdated`",
    "Makefile": "include $(SHARED)\nseed:\ntest-unit:\n",
    "package.json": '{"scripts": {"migrate": "node m.js"}}',
  });
  box.commit(shop, { "Makefile": "include $(SHARED)\ntest-%:\n", "package.json": "{}" });
  assert.deepEqual((await messages(box)).shop, ['1 make has no target "seed"', '3 no package.json defines "migrate"']);
});

test("a shallow or partial clone gets the plain findings, and nothing is fetched or run", async (box) => {
  const shop = box.repo("shop", { "AGENTS.md": "`CartStore` is in `src/cart.ts`.", "src/cart.ts": CART });
  box.commit(shop, { "src/cart.ts": null, "src/a.ts": "" });
  box.git(shop, "config", "uploadpack.allowFilter", "true");
  const clones = { shallow: "--depth=1", blobless: "--filter=blob:none", treeless: "--filter=tree:0" };
  for (const [name, option] of Object.entries(clones)) box.git(box.root, "clone", option, `file://${shop}`, name);
  writeTree(shop, { "spy.sh": '#!/bin/sh\necho ran > "$HOME/ran"\n', ".gitattributes": "* diff=spy\n" });
  Deno.chmodSync(join(shop, "spy.sh"), 0o755);
  for (const key of ["diff.external", "diff.spy.textconv"]) box.git(shop, "config", key, join(shop, "spy.sh"));
  const before = snapshot(box.dir, { times: true });
  const found = await messages(box);
  assert.equal(found.shop.length, 2);
  for (const name of Object.keys(clones)) assert.deepEqual(found[name], ["1 src/cart.ts does not exist"]);
  assert.deepEqual(snapshot(box.dir, { times: true }), before);
});

test("an unquoted $CLAUDE_PROJECT_DIR is a fault where the project's path has a space", async (box) => {
  const commands = {
    "a b": "sh $CLAUDE_PROJECT_DIR/h.sh",
    "c d": 'ROOT=$CLAUDE_PROJECT_DIR "$CLAUDE_PROJECT_DIR"/h.sh',
  };
  for (const [name, command] of Object.entries(commands)) {
    box.repo(name, {
      "h.sh": "",
      ".claude/settings.json": JSON.stringify({ hooks: { Stop: [{ hooks: [{ command }] }] } }),
    });
  }
  const found = await messages(box);
  assert.match(found["a b"].join(), /^1 \$CLAUDE_PROJECT_DIR has no quotes[^,]*, so/);
  assert.deepEqual(found["c d"], []);
});

test("where the base is unknown, or a name is a placeholder or a choice, history convicts nothing", async (box) => {
  const tree = "├── src/\n└── package.json\n```";
  const texts = [
    `\`\`\`\npackages/[name]/\n${tree}`,
    `Each \`packages/<name>/\` has:\n\n\`\`\`\n${tree}`,
    "## `../other/`\n\n### Data\n\nSee `scripts/seed.sh`, and run `npm run seed`.",
    "Run `scripts/seed.sh` in `other-repo/`.",
    "In the `other` repo, see `scripts/seed.sh`.",
    "```sh\ncd ../other\nnpm run seed\nmake seed\n./scripts/seed.sh\n```",
    "`npm run seed --prefix ../other` `pnpm --filter other run seed` `make -C ../other seed`",
    '`register("{PluginName}")` and `<PluginName>Options`',
    "Core must not depend on Api/Storage, or on `Api/Storage`.",
  ];
  for (const [i, text] of texts.entries()) {
    const repo = box.repo(`p${i}`, {
      "AGENTS.md": text,
      "package.json": "{}",
      "Makefile": "all:\n",
      "src/a.ts": "class PluginName {}",
      "scripts/seed.sh": "seed",
      "Api/Storage/b.cs": "b",
      "Api/c.cs": "c",
    });
    const moved = { "packages/a/src/a.ts": "class Plugin {}", "Storage/b.cs": "b" };
    box.commit(repo, { "src": null, "scripts": null, "Api/Storage": null, ...moved });
  }
  assert.deepEqual(Object.entries(await messages(box)).filter(([, found]) => found.length > 0), []);
});

test("a path that moved into a package is right where the text names that package's folder", async (box) => {
  for (const [name, note] of [["plain", ""], ["based", "Paths count from `packages/shop/`."]]) {
    const repo = box.repo(name, { "AGENTS.md": "- `src/cart.ts` holds the cart.\n", "src/cart.ts": CART });
    const text = `${note}\n\n## Files\n\n- \`src/cart.ts\` holds the cart.\n`;
    box.commit(repo, { "src": null, "packages/shop/src/cart.ts": CART, "AGENTS.md": text });
  }
  const { plain, based } = await messages(box);
  assert.deepEqual([plain, based], [["5 src/cart.ts does not exist: moved to packages/shop/src/cart.ts"], []]);
});

test("a path or command counts from the base that the text gives", async (box) => {
  const shop = box.repo("shop", {
    "AGENTS.md": [
      "`cd demo`, then `npm run dev`.",
      "Run `npm run a` in `demo/`.",
      "`npm run b --prefix demo`",
      "`pnpm --filter @shop/demo run c`",
      "`make -C demo all`",
      "See `guides/`.",
      "Prompts are `agent/prompt*.md`.",
      "```sh\ncd demo\nnpm run d\nnpm run show\ncd ..\nnpm run e\ncd demo && npm run show\nnpm run e\n```",
      "`cd src && npm run e`",
    ].join("\n\n"),
    "package.json": JSON.stringify({ scripts: { dev: "x", a: "x", b: "x", c: "x", d: "x", e: "x" } }),
    "Makefile": "all:\n",
    "demo/package.json": '{"name":"@shop/demo","scripts":{"show":"x"}}',
    "demo/Makefile": "show:\n",
    "guides/a.md": "guide",
    "agent/prompt1.md": "prompt",
    "src/a.ts": "// See the guides.",
  });
  box.commit(shop, { "guides": null, "agent": null, "src/agent/prompt1.md": "prompt" });
  const undefinedInDemo = (line, name) => `${line} demo/package.json does not define "${name}"`;
  assert.deepEqual((await messages(box)).shop, [
    ...["dev", "a", "b", "c"].map((name, i) => undefinedInDemo(2 * i + 1, name)),
    '9 make has no target "all"',
    undefinedInDemo(17, "d"),
  ]);
});

test("a path that only git speaks against is a lead, which no output but the JSON has", async (box) => {
  const text = [
    "Write your plan to `docs/PLAN.md`.",
    "The server keeps its routes in `api/`.",
    "```\nsrc/\n├── a.ts\n├── b.ts\n└── cache.ts  # planned\n```",
    "Then run `sh seed.sh`. <!-- doctor-ignore: path-missing -->",
  ].join("\n\n");
  const gone = { "docs/PLAN.md": "plan", "api/a.go": "api", "src/cache.ts": "cache", "seed.sh": "seed" };
  const cwd = box.repo("shop", { "AGENTS.md": text, "src/a.ts": "", "src/b.ts": "", ...gone });
  box.commit(cwd, { "docs": null, "api": null, "src/cache.ts": null, "seed.sh": null });
  assert.deepEqual((await messages(box, "leads")).shop, [
    "1 docs/PLAN.md does not exist: deleted",
    "3 api/ does not exist: deleted",
    "9 src/cache.ts does not exist: deleted",
  ]);
  for (const format of ["text", "github", "sarif"]) {
    assert.doesNotMatch(succeeded(await box.run(["doctor", "--strict", "--format", format], { cwd })).out, /PLAN/);
  }
  assert.doesNotMatch((await box.run(["doctor", "--json", "--disable", "path-missing"], { cwd })).out, /PLAN/);
});

test("what a sparse checkout leaves out is not missing, and what git lacks too still is", async (box) => {
  const cwd = box.repo("shop", {
    "AGENTS.md": [
      "See `src/gone.ts`, `src/web/app.ts`, [it](src/web/app.ts), `src/web/*.ts` and `CartStore`.",
      "Run `npm run dev`.\n\n## Stack\n\n- Zustand",
    ].join("\n\n"),
    "CLAUDE.md": "@AGENTS.md\n@docs/style.md\n",
    "memory.md": "- [Tax](memory/tax.md) - Read when you change a price.\n",
    "package.json": '{"dependencies":{"react":"*"}}',
    ".claude/rules/web.md": "---\npaths: src/web/**\n---\nBe brief.\n",
    ".claude/settings.json": JSON.stringify({ hooks: { Stop: [{ hooks: [{ command: "sh ./hooks/stop.sh" }] }] } }),
    "src/core/a.ts": "",
    "src/web/app.ts": CART,
    "src/web/package.json": '{"scripts":{"dev":"x"},"dependencies":{"zustand":"*"}}',
    "docs/style.md": "Style.",
    "memory/tax.md": "Tax.",
    "hooks/stop.sh": "",
  });
  const expected = ["1 src/gone.ts does not exist"];
  assert.deepEqual((await messages(box)).shop, expected);
  for (const index of ["--no-sparse-index", "--sparse-index"]) {
    box.git(cwd, "sparse-checkout", "set", "--cone", index, ".claude", "src/core");
    assert.deepEqual((await messages(box)).shop, expected, index);
  }
});

test("a feature file is checked like any other, and --fix mends it so that teach can go on", async (box) => {
  const cwd = box.repo("shop", { "src/cart.ts": CART, "src/tax.ts": "function roundTax() {}", "src/a.ts": "" });
  const teach = (body) => box.run(["teach", "write", "orders"], { cwd, input: JSON.stringify(body) });
  succeeded(
    await teach({ rules: "- A cart has a line (`src/cart.ts`).\n- Tax rounds up (`roundTax` in `src/tax.ts`)." }),
  );
  box.commit(cwd, { "ai-context/features/_template.md": "See `src/gone.ts`." });
  assert.deepEqual((await messages(box)).shop, []);

  box.commit(cwd, { "src/cart.ts": null, "src/basket.ts": CART, "src/tax.ts": "" });
  const [{ instructionFiles, findings }] = JSON.parse((await box.run(["doctor", "--json"], { cwd })).out).projects;
  assert.deepEqual(instructionFiles, ["ai-context/features/orders.md"]);
  assert.deepEqual(findings.map(({ rule }) => rule), ["path-missing", "name-missing"]);
  await box.run(["doctor", "--fix"], { cwd });
  succeeded(await teach({ gotchas: "- cents" }));
  assert.match(read(cwd, instructionFiles[0]), /has a line \(`src\/basket\.ts`\)/);
});
