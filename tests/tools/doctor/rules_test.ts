// Each rule, on projects where it must fire and on near misses where it must stay quiet.

import assert from "node:assert/strict";
import { join } from "node:path";
import { RULES } from "../../../tools/doctor/rules.ts";
import { FIFO, FOLDER, link, read, writeTree } from "../../support/files.ts";
import { CHECKOUT, test } from "../../support/sandbox.ts";

const lines = (count, make = (i) => `line ${i}`) => Array.from({ length: count }, (_, i) => `${make(i)}\n`).join("");
const many = (count, make) => Object.fromEntries(Array.from({ length: count }, (_, i) => make(i)));
const agents = (text, more = {}) => ({ "AGENTS.md": text, ...more });
const claude = (text, more = {}) => ({ "CLAUDE.md": text, ...more });
const chain = (length) => claude("@0.md", many(length, (i) => [`${i}.md`, i + 1 < length ? `@${i + 1}.md` : "end"]));
const skills = (count) =>
  many(count, (i) => [`.claude/skills/s${i}/SKILL.md`, `---\ndescription: ${"d".repeat(1000)}\n---\nStep ${i}.\n`]);
const indexed = (count) => ({
  "memory.md": lines(count, (i) => `- [T](memory/t${i}.md) - Read when you change part ${i}.`),
  ...many(count, (i) => [`memory/t${i}.md`, "fact"]),
});
const opencode = (permission) => JSON.stringify({ permission });
const OPENCODE = ".opencode/opencode.json";
const TEACH = { "codebase-teach": "deny" };
const hook = (command) => ({
  ".claude/settings.json": JSON.stringify({ hooks: { Stop: [{ hooks: [{ command }] }] } }, null, 1),
});
const fenced = (text) => `\`\`\`\n${text}\n\`\`\`\n`;
const hinted = (hint) => ({ ".claude/skills/a/SKILL.md": `---\ndescription: d\nargument-hint: ${hint}\n---\n` });
const CARGO = {
  "Cargo.toml": '[package]\nname = "shop"\n[[bin]]\nname = "till"\n',
  "src/main.rs": "",
  "src/bin/sync.rs": "",
};
const REACT = {
  "package.json": '{"dependencies":{"react":"*","next":"^15.1.0"}}',
  "package-lock.json": '{"packages":{"node_modules/react":{"version":"19.1.0"},"node_modules/ms":{"version":"2.1.3"}}}',
};
const daysAgo = (days) => new Date(Date.now() - days * 86_400_000).toISOString().slice(0, 10);
const PASSAGE =
  "The importer reads each supplier's price list overnight, converts every amount to cents, and refuses " +
  "the whole list if a single row has no currency, so that a partial import never reaches the shop.\n";
const TOKEN = `ghp_${"Zq8Lm3Vt7Kp2Rw9Xn4Bc6Hd1Fs5Gj0YeUaTi"}`;
const PACKAGE = {
  "package.json": '{"scripts":{"build":"x"},"devDependencies":{"vitest":"1"}}',
  "web/package.json": '{"scripts":{"dev":"x"}}',
};
const FILLED = { "docs/ai-context.md": "# Facts\n", "docs/architecture.md": "# Parts\n" };
const HATCH = '[build-system]\nbuild-backend = "hatchling.build"\n';
const ROOT_FILE = ".ai/ai-root-instructions.md";

/** Files written after the set-up has run, into a project that was committed with `before`. */
const afterSetUp = (files, before = {}) => ({ afterSetUp: files, before: { ...FILLED, ...before } });
const untracked = (files) => ({ untracked: files });

/** For each rule: [files, where the finding is] where it fires, and files where the project is silent. */
const supabaseKey = (role) =>
  [{ alg: "HS256", typ: "JWT" }, { iss: "supabase", role }, TOKEN]
    .map((part) => btoa(JSON.stringify(part)).replaceAll("=", "")).join(".");

const CASES = {
  "link-broken": {
    fires: [[{ ".ai": link("/gone") }, ".ai:1"], [afterSetUp({ ".ai": null }), ".ai:1"]],
    quiet: [afterSetUp({}), { ".gitignore": ".ai\n" }, { ".ai/notes.md": "mine" }],
  },
  "wiring-broken": {
    fires: [
      [afterSetUp({ ".codex/config.toml": null }), ".codex/config.toml:1"],
      [afterSetUp({ ".gemini/settings.json": "{}" }), ".gemini/settings.json:1"],
      [afterSetUp({}, { ".codex/config.toml": "" }), ".codex/config.toml:1"],
    ],
    quiet: [afterSetUp({}, claude("Team."))],
  },
  "wiring-outdated": {
    fires: [[afterSetUp({ ".devin/a.md": "" }), ".devin/rules/ai-superpower.md:1 .windsurf/rules/ai-superpower.md:1"]],
    quiet: [afterSetUp(agents("Team.")), afterSetUp(claude("Team."))],
  },
  "team-file-hidden": {
    fires: [[agents("Team.", { "AGENTS.override.md": "Mine." }), "AGENTS.md:1"]],
    quiet: [agents("Team.", claude("Other.")), agents("Team.", claude("@AGENTS.md"))],
  },
  "setting-overridden": {
    home: { ".codex/config.toml": 'developer_instructions = "Mine."' },
    fires: [[afterSetUp({ ".codex/config.toml": 'developer_instructions = "Other."' }), ".codex/config.toml:1"]],
    quiet: [agents("Not wired."), afterSetUp({})],
  },
  "permission-lost": {
    home: { ".config/opencode/opencode.json": opencode({ edit: "ask" }) },
    fires: [
      [{ "opencode.json": opencode({ skill: "deny" }), [OPENCODE]: opencode({ skill: TEACH }) }, `${OPENCODE}:1`],
      [{ [OPENCODE]: opencode({ edit: { "*library/.ai/workflows/*": "deny" } }) }, `${OPENCODE}:1`],
    ],
    quiet: [
      { [OPENCODE]: opencode({ skill: TEACH }) },
      { "opencode.json": opencode({ skill: "allow" }), [OPENCODE]: opencode({ skill: TEACH }) },
      { "opencode.json": opencode({ skill: "ask" }), [OPENCODE]: opencode({ skill: { "*": "ask", ...TEACH } }) },
      { "opencode.json": opencode({ skill: { "*": "deny" } }), [OPENCODE]: opencode({ skill: TEACH }) },
      { [OPENCODE]: opencode({ edit: { "docs/*": "allow" } }) },
    ],
  },
  "doc-unfilled": {
    fires: [[{ afterSetUp: {}, before: { "docs/architecture.md": "" } }, "docs/ai-context.md:1"]],
    quiet: [FILLED],
  },
  "doc-published": {
    fires: [[{ ...FILLED, "mkdocs.yml": "" }, "docs/ai-context.md:1"]],
    quiet: [{ "mkdocs.yml": "", "docs/architecture.md": "" }, { ...FILLED, "mkdocs.yml": "docs_dir: site" }],
  },
  "would-be-packed": {
    fires: [
      [afterSetUp({}, { "pyproject.toml": HATCH }), "pyproject.toml:1"],
      [afterSetUp({}, { "package.json": "{}", ".claude/.npmignore": "" }), "package.json:1"],
    ],
    quiet: [
      afterSetUp({}, { "pyproject.toml": `${HATCH}[tool.hatch.build.targets.sdist]\ninclude = ["/shop"]` }),
      afterSetUp({}, { "package.json": "{}" }),
    ],
  },
  "personal-file": {
    fires: [[{ ".agents.local.md": "x" }, ".agents.local.md:1"], [
      untracked({ "CLAUDE.local.md": "x" }),
      "CLAUDE.local.md:1",
    ]],
    quiet: [{ ".gitignore": "*.local.md\n.claude/\n", "CLAUDE.local.md": "x", ".claude/settings.local.json": "{}" }],
  },
  "agents-md-long": {
    fires: [[agents(lines(121), claude(link("AGENTS.md"))), "AGENTS.md:121"], [
      claude("@api/AGENTS.md", { "api/AGENTS.md": lines(121) }),
      "api/AGENTS.md:121",
    ]],
    quiet: [agents(lines(120)), { "api/AGENTS.md": lines(121) }, {
      "docs/agents.md": lines(500),
      "test/fixtures/a/AGENTS.md": lines(500),
    }],
  },
  "agents-md-cap": {
    fires: [[agents("x".repeat(30_000)), "AGENTS.md:1"], [
      agents("x".repeat(20_000), { "a/AGENTS.md": `a\n${"y".repeat(20_000)}` }),
      "a/AGENTS.md:2",
    ]],
    quiet: [{ "a/AGENTS.md": "x".repeat(20_000), "b/AGENTS.md": "y".repeat(20_000) }],
  },
  "claude-md-long": {
    fires: [[claude(lines(201)), "CLAUDE.md:201"]],
    quiet: [claude(lines(200)), { "api/CLAUDE.md": lines(201) }],
  },
  "auto-memory-long": {
    fires: [
      [{ ".claude/agent-memory/a/MEMORY.md": lines(201) }, ".claude/agent-memory/a/MEMORY.md:201"],
      [{ "MEMORY.md": "x".repeat(25_001) }, "MEMORY.md:1"],
    ],
    quiet: [{ "MEMORY.md": lines(200) }],
  },
  "scratchpad-long": {
    fires: [[{ ".gitignore": ".agents.local.md", ".agents.local.md": lines(301) }, ".agents.local.md:301"]],
    quiet: [{ ".gitignore": ".agents.local.md", ".agents.local.md": lines(300) }],
  },
  "memory-cap": {
    fires: [
      [indexed(51), "memory.md:1"],
      [{ ...indexed(1), "memory/t0.md": lines(151) }, "memory/t0.md:151"],
      [{ "docs/ai-context.md": `# T\n## GOTCHAS\n${lines(31, (i) => `- g${i}`)}` }, "docs/ai-context.md:2"],
    ],
    quiet: [{
      ...indexed(50),
      "memory/t0.md": lines(150),
      "docs/ai-context.md": `## Gotchas\n${lines(30, (i) => `- g${i}`)}## Next\n- x`,
    }],
  },
  "skill-descriptions-long": { fires: [[skills(17), ".claude/skills:1"]], quiet: [skills(16)] },
  "import-missing": {
    fires: [[claude("# T\n\nText\nsee @docs/gone.md."), "CLAUDE.md:4"], [
      { "a/GEMINI.md": "@./gone" },
      "a/GEMINI.md:1",
    ]],
    quiet: [
      claude(
        "Install @types/node and @scope/pkg.js, mail a@b.md, ask @alice. `@gone.md` \\@gone.md\n\n```\n@Component\n@gone.md\n```\n\n    @gone.md",
      ),
      claude("@~/.claude/mine.md @notes.local.md @a.md, <!-- @gone.md -->", {
        "a.md": "x",
        ".gitignore": "*.local.md",
      }),
    ],
  },
  "import-circular": {
    fires: [[claude("@a.md", { "a.md": "@b.md", "b.md": "x\n@a.md" }), "b.md:2"]],
    quiet: [claude("@a.md @b.md", { "a.md": "@c.md", "b.md": "@c.md", "c.md": "x" })],
  },
  "import-deep": { fires: [[chain(6), "3.md:1"]], quiet: [chain(4)] },
  "import-refused": {
    fires: [[afterSetUp({}, claude(`@${ROOT_FILE}`)), "CLAUDE.md:1"]],
    quiet: [{ "a/CLAUDE.md": "@../b.md", "b.md": "x" }],
  },
  "path-missing": {
    fires: [
      [agents("# T\n\nSee `src/gone.ts:12`.", { "src/a.ts": "" }), "AGENTS.md:3"],
      ...[
        "Never edit `src/gone.ts`.",
        "Add new routes to `src/gone.ts`.",
        "Use `src/gone.ts` to create users.",
        "Read `CONTRIBUTING.md`.",
        "![a](gone.png)",
      ]
        .map((text) => [agents(text), "AGENTS.md:1"]),
      [agents("| a |\n|---|\n| [guide](guide/gone.md#top) |"), "AGENTS.md:3"],
      [agents("```sh\nls\n./scripts/deploy.sh prod\n```"), "AGENTS.md:3"],
      [agents(fenced("app/\n├── models/\n└── presenters/  # view logic"), { "app/models/a.rb": "" }), "AGENTS.md:4"],
      [agents(fenced("shop/\n  app/\n    a.rb\n    b.rb"), { "app/a.rb": "" }), "AGENTS.md:5"],
      [agents("- `a.go`: one\n- `b.go`: two\n- `c.go`: three", { "p/a.go": "", "p/b.go": "" }), "AGENTS.md:3"],
      ...["`cmd/*/flags/`", "`cmd/job/*.go`", "`cmd/<tool>/flags.go`", "`cmd/{job,cron}/main.go`"].map((
        text,
      ) => [agents(text, { "cmd/api/main.go": "" }), "AGENTS.md:1"]),
    ],
    quiet: [
      agents(
        "`docs/specs/NNN-topic.md` `src/pagename.ts` `docs/specs/<topic>.md` `.git/release-state.txt` `src/exports/` `src/*/a.ts` `src/{a,b}.ts`",
        { "docs/a.md": "", "src/deep/a.ts": "", "src/a.ts": "", ".gitignore": "src/exports/*.json" },
      ),
      agents(`Each module has:\n\n${fenced("cart/\n├── a.ts\n└── b.ts")}`, { "cart/a.ts": "" }),
      agents(fenced("notes/  # optional\n├── a.md\n└── b.md"), { "notes/a.md": "" }),
      agents("学習用のコードは `src/learning/` に置く。", { "src/a.ts": "" }),
      agents(
        fenced("src/\n├── a.ts\n├── b.ts\n├── ...\n└── cart/  # planned") + fenced("feature/\n├── api.ts\n└── view.ts"),
        { "src/a.ts": "", "src/deep/b.ts": "" },
      ),

      agents(
        "`src/a.ts` `src/a.js` `deep/b.ts` `src/<name>.ts` `src/foo.ts` `src/*.ts` `dist/out.js` `origin/main` `@scope/pkg` `and/or`",
        {
          ...{ "src/a.ts": "", "src/deep/b.ts": "", ".gitignore": "dist/\n" },
        },
      ),
      agents(
        "If `docs/local.md` exists, read it.\n\n`src/ComponentName.tsx`\n\nIn the backend repo, see `src/server.py`.\n\n`src/v1.ts` was removed.\n\nThe site (repo `acme/site`) has `src/blog/`.\n\nExample: one task edits `src/api.js`.",
      ),
      agents("Create `src/cart.ts`.\n\nA test, e.g. `src/a.test.ts`.\n\n[site](https://example.com/a.md) [top](#top)", {
        "src/a.ts": "",
      }),
    ],
  },
  "script-missing": {
    fires: [
      ...[
        "Never commit without `npm run lint`.",
        "`pnpm lint`",
        "`CI=1 npm run -s lint`",
        "`npm start`",
        "- Lint: npm run lint.",
      ]
        .map((text) => [agents(text, PACKAGE), "AGENTS.md:1"]),
      [agents("```\npnpm test:unit\n```", PACKAGE), "AGENTS.md:2"],
      [agents("`deno task gone`", { "deno.jsonc": '// c\n{"tasks":{"a":""}}' }), "AGENTS.md:1"],
      ...["run --bin gone", "test -p gone", "run --example=gone"].map((
        call,
      ) => [agents(`\`cargo ${call}\``, CARGO), "AGENTS.md:1"]),
      [agents("`make lint`", { "Makefile": ".PHONY: lint\nbuild:\n\tlint\n" }), "AGENTS.md:1"],
      [agents("`just lint`", { "justfile": "build:\n  x\n" }), "AGENTS.md:1"],
    ],
    quiet: [
      agents(
        "`cargo run --bin shop` `cargo run --bin till -- -p x1` `cargo run -p shop --bin sync` `cargo run --bin <name>`",
        CARGO,
      ),
      ...["all lint: a\n", "include $(TOOLS)/go.mk\n", "$(CHECKS):\n", "li%:\n"].map((Makefile) =>
        agents("`make lint`", { Makefile })
      ),
      agents("`just lint`", { "justfile": "@lint *args:\n  x\n" }),
      agents(
        "`npm run build` `npm run dev` `pnpm install` `yarn run vitest` `npm run <name>` `bun run a.ts` `cd ../api && npm run x1`\n\nNever use `npm run lint`.",
        PACKAGE,
      ),
    ],
  },
  "name-missing": {
    fires: [[
      agents("- `addItem(id)` - adds\n- `dropItem(id)` - drops\n- `emptyCart()` - empties", {
        "a.js": "function addItem(id) {}\nfunction dropItem(id) {}",
      }),
      "AGENTS.md:3",
    ]],
    quiet: [
      agents("- `useState` - state\n- `useEffect` - effects\n- `useMemo` - sums", {
        "a.js": "useState(1);\nuseEffect(f);",
      }),
    ],
  },
  "dependency-missing": {
    fires: [
      [agents("## Tech stack\n\n- React, Zustand", REACT), "AGENTS.md:3"],
      [agents("## Libraries\n\n- joi for checks", { ...REACT, "a.ts": "names.join()" }), "AGENTS.md:3"],
      [agents("## Dependencies\n\n- `github.com/spf13/viper` - config", { "go.mod": "go 1.24\n" }), "AGENTS.md:3"],
    ],
    quiet: [
      agents("## Tech stack\n\n- Zustand or Redux\n- Prisma (planned)\n- No Tailwind\n- ffmpeg for video", REACT),
      agents("## Tech stack\n\n- Day.js", { ...REACT, "index.html": '<script src="DayJS.min.js">' }),
      agents("## Tech stack\n\n- Zustand"),
      agents("## Reading\n\n- Zustand", REACT),
    ],
  },
  "version-stale": {
    fires: [
      ...["React 18 with hooks", "- **Next.js**: 14.2", "| a | b |\n|-|-|\n| React | v18 |"].map((
        text,
      ) => [agents(text, REACT), `AGENTS.md:${text.split("\n").length}`]),
      [agents("Go 1.22+", { "go.mod": "go 1.24.1\n" }), "AGENTS.md:1"],
      [agents("Rails 7.1", { "Gemfile": 'gem "rails"', "Gemfile.lock": "    rails (7.2.0)\n" }), "AGENTS.md:1"],
      [
        agents("Axum 0.7", { "Cargo.toml": 'axum = "0.8"', "Cargo.lock": 'name = "axum"\nversion = "0.8.1"' }),
        "AGENTS.md:1",
      ],
    ],
    quiet: [
      agents("React 19.0, React 18+, React 20+, the next 3 steps, ms 5.0.\n\nWe migrated from React 17.", REACT),
      ...[".NET 8 and later", "**.NET 8** (or newer)", ".NET 8 or 10", ".NET 8 to 10", ".NET 8–10"].map((text) =>
        agents(text, { "a.csproj": "<TargetFramework>net10.0</TargetFramework>" })
      ),
      agents("Go 1.25", { "go.mod": "go 1.24.1\n" }),
    ],
  },
  "glob-unmatched": {
    fires: [
      [{ ".claude/rules/a.md": "---\npaths:\n  - old/**/*.ts\n---\nx", "src/a.ts": "" }, ".claude/rules/a.md:2"],
      [{ ".cursor/rules/a.mdc": "---\ndescription: d\nglobs: *.rb\n---\nx" }, ".cursor/rules/a.mdc:3"],
    ],
    quiet: [{
      ".github/instructions/a.instructions.md": '---\napplyTo: "*.py, src/*.{js,ts}"\n---\nx',
      "src/a.ts": "",
    }],
  },
  "date-stale": {
    fires: [
      [agents(`# T\n\n**Last Updated:** ${daysAgo(32)}`), "AGENTS.md:3"],
      ...["_Last updated: March 3, 2020_", "v2 | Last updated: 5.1.2024", "## Last updated\n\n2024-01-05"].map((
        text,
      ) => [agents(text), "AGENTS.md:1"]),
    ],
    quiet: [agents(`Last updated: ${daysAgo(29)}\n\n\`\`\`\nLast updated: 2020-01-01\n\`\`\``)],
  },
  "memory-index": {
    fires: [
      [{ ...indexed(1), "memory/lost.md": "x" }, "memory/lost.md:1"],
      [{ ...indexed(1), "memory/t0.md": null }, "memory.md:1"],
      [{ ...indexed(1), "memory.md": "# M\n\n- `memory/t0.md`" }, "memory.md:3"],
    ],
    quiet: [indexed(2), { "memory/design.md": "a package of source code", "memory/a.go": "" }],
  },
  "repeated-passage": {
    fires: [
      [agents(`# T\n\n${PASSAGE.replace(", converts", ",\nconverts")}`, { "README.md": PASSAGE }), "AGENTS.md:3"],
      [claude(PASSAGE, { ".claude/rules/a.md": PASSAGE }), ".claude/rules/a.md:1"],
      [
        afterSetUp(
          {},
          agents(read(CHECKOUT, ".ai/instructions/behavior/10-principles.md").replace(/^---[^]*?---\s+/, "")),
        ),
        "AGENTS.md:3",
      ],
    ],
    quiet: [
      agents(PASSAGE, claude(`${PASSAGE}\nMore.`)),
      agents("Run the tests before you open a pull request, please.", {
        "README.md": "Run the tests before you open a pull request, please.",
      }),
    ],
  },
  "directory-listing": {
    fires: [[agents(`\`\`\`\nsrc/\n${lines(10, (i) => `├── part${i}.ts`)}\`\`\``), "AGENTS.md:2"]],
    quiet: [
      agents(fenced(`src/\n${lines(10, (i) => `├── part${i}/  # does ${i}`)}`)),
      agents(`\`\`\`\nsrc/\n├── a.ts\n└── b.ts\n\`\`\`\n\n\`\`\`\n${lines(20, (i) => `make part${i}`)}\`\`\``),
    ],
  },
  "emphasis": {
    fires: [[agents(lines(8, (i) => `- You MUST do ${i}`)), "AGENTS.md:1"]],
    quiet: [agents(`NEVER push.\n\n\`\`\`\n${lines(20, () => "IMPORTANT")}\`\`\``)],
  },
  "front-matter": {
    fires: [
      [{ ".claude/rules/a.md": "---\npaths: [a\nb: c\n---\n" }, ".claude/rules/a.md:3"],
      [{ ".cursor/rules/a.mdc": "---\nalwaysApply: true\n" }, ".cursor/rules/a.mdc:1"],
      [{ ".claude/skills/a/SKILL.md": "# No front matter" }, ".claude/skills/a/SKILL.md:1"],
      [{ ".agents/skills/a/SKILL.md": "---\ndescription: d\n---\n" }, ".agents/skills/a/SKILL.md:1"],
      ...["[file]", "[file] [format]", "3"].map((hint) => [hinted(hint), ".claude/skills/a/SKILL.md:3"]),
    ],
    quiet: [hinted('"[file]"'), hinted("<file> [format]"), {
      ".claude/rules/a.md": "---\n\nNo front matter.\n\n---",
      ".claude/rules/b.md": "---\npaths: **/*.md\n---\nx",
      ...skills(1),
    }],
  },
  "settings-invalid": {
    fires: [[{ ".claude/settings.json": '{\n "a": 1,\n}' }, ".claude/settings.json:3"], [{
      ".claude/settings.json": "[".repeat(90_000),
    }, ".claude/settings.json:1"]],
    quiet: [{ ".claude/settings.json": '{"hooks": 7}' }],
  },
  "hook-script-missing": {
    fires: [[hook('"$CLAUDE_PROJECT_DIR"/.claude/hooks/gone.sh --x'), ".claude/settings.json:7"], [
      hook('cd "$CLAUDE_PROJECT_DIR" && jq . | python3 -u check.py'),
      ".claude/settings.json:7",
    ]],
    quiet: [
      { ...hook("bash ./a.sh"), "a.sh": "" },
      { ...hook("$CLAUDE_PROJECT_DIR/h.sh"), "h.sh": "" },
      {
        ".claude/settings.local.json": hook('"${CLAUDE_PROJECT_DIR:-.}"/h.sh')[".claude/settings.json"],
        "h.sh": "",
        ".gitignore": "*.local.json",
      },
      hook("npx -y @scope/tool"),
      hook("jq -r .a | grep b/c"),
      hook("./node_modules/.bin/x"),
    ],
  },
  "secret": {
    fires: [
      [agents(`# T\n\n\`\`\`\nGH=${TOKEN}\n\`\`\``), "AGENTS.md:4"],
      [
        agents(`postgres://admin:${TOKEN.slice(4, 24)}@db/x`),
        "AGENTS.md:1",
      ],
      [agents(`whsec_${TOKEN.slice(4)}`), "AGENTS.md:1"],
      [agents(supabaseKey("service_role")), "AGENTS.md:1"],
    ],
    quiet: [
      ...["phc_", "pk_live_", "sb_publishable_"].map((prefix) => agents(`Key: ${prefix}${TOKEN.slice(4)}`)),
      agents(`ANON_KEY=${supabaseKey("anon")}`),
      agents(
        `AKIAIOSFODNN7EXAMPLE ghp_${
          "x".repeat(36)
        } API_KEY=$API_KEY token: your-token-goes-here-1234567890-abc sk-learn postgres://postgres:postgres@localhost`,
      ),
    ],
  },
  "file-unreadable": {
    fires: [
      [agents(Uint8Array.of(0x89, 0x50, 0, 0, 1)), "AGENTS.md:1"],
      [claude("x".repeat(2 ** 20 + 1)), "CLAUDE.md:1"],
      [agents(link("CLAUDE.md"), claude(link("AGENTS.md"))), "AGENTS.md:1 CLAUDE.md:1"],
      [untracked({ "GEMINI.md": FIFO }), "GEMINI.md:1"],
      [claude("@a.md", { "a.md": Uint8Array.of(0, 0, 0) }), "a.md:1"],
    ],
    quiet: [agents("", { ".claude/rules/loop": link("."), ".claude/rules/empty": FOLDER })],
  },
};

/** Changes to the library, each with where its finding is. The unchanged library is the quiet case of all. */
const LIBRARY_CASES = {
  "route-missing": [{ ".ai/instructions/skills/git.instructions.md": null }, /^\.ai\/ai-root-instructions\.md:\d\d$/],
  "file-unrouted": [{ ".ai/instructions/skills/new.instructions.md": "x" }, /new\.instructions\.md:1$/],
  "generated-stale": [{ ".ai/generated/always.md": "old" }, /always\.md:1$/],
  "always-on-budget": [{ ".ai/instructions/behavior/99.md": lines(120) }, /instructions\.md:1$/],
  "machine-path": [{ ".ai/workflows/a/notes.md": "x\ncd /Users/alex/dev" }, /notes\.md:2$/],
};

const findingsIn = (project) => project.findings.map(({ rule, file, line }) => `${rule} ${file}:${line}`);

for (const [rule, { fires, quiet, home = {} }] of Object.entries(CASES)) {
  test(`${rule} fires, and stays quiet on near misses`, async (box) => {
    writeTree(box.home, home);
    const cases = [...fires, ...quiet.map((files) => [files, ""])];
    for (const [i, [files]] of cases.entries()) {
      const project = box.repo(`p${i}`, files.afterSetUp ? files.before : files.untracked ? {} : files);
      if (files.afterSetUp) await box.run(["--root", project, "--agents", "all"]);
      writeTree(project, files.afterSetUp ?? files.untracked ?? {});
    }
    const { projects } = JSON.parse((await box.run(["doctor", "--root", box.root, "--json"])).out);
    cases.forEach(([, places], i) => {
      const expected = places.split(" ").filter(Boolean).map((place) => `${rule} ${place}`);
      assert.deepEqual(findingsIn(projects.find(({ path }) => path === `p${i}`)), expected, `case ${i}`);
    });
  });
}

for (const [rule, [files, place]] of Object.entries(LIBRARY_CASES)) {
  test(`${rule} stays quiet on the shipped library, and fires on a faulty one`, async (box) => {
    box.publish();
    const found = async () =>
      findingsIn(JSON.parse((await box.run(["doctor", "--json"], { cwd: join(box.library, ".ai") })).out).projects[0]);
    assert.deepEqual(await found(), []);
    writeTree(box.library, files);
    if (rule !== "generated-stale") await box.run(["generate"]);
    const [[id, where], ...others] = (await found()).map((finding) => finding.split(" "));
    assert.deepEqual([id, others], [rule, []]);
    assert.match(where, place);
  });
}

Deno.test("every rule has cases", () => {
  const inOtherTests = [
    "copy-stale",
    "ignore-invalid",
    "hooks-off",
    "export-stale",
    "rules-twice",
    "loaded-twice",
    "shared-file-invalid",
    "source-left-out",
    "server-command-missing",
    "server-variable-unset",
  ];
  assert.deepEqual([...Object.keys({ ...CASES, ...LIBRARY_CASES }), ...inOtherTests].sort(), Object.keys(RULES).sort());
});
