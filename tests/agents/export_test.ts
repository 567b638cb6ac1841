// What the real clients load in a project that has an export: with nothing installed, and beside our wiring.

import assert from "node:assert/strict";
import { join } from "node:path";
import { writeTree } from "../support/files.ts";
import { personal, succeeded, test } from "../support/sandbox.ts";
import { ALL_CLIENTS, capture, count, forEachClient, listsSkill, readCall } from "./clients.ts";

const WORKFLOWS = ["feature-work", "project-bootstrap", "project-memory"];
const HEADINGS = ["## Hard limits", "## Principles", "## Required docs"];

async function exported(box, files, ...flags) {
  const project = box.repo("shop", files);
  succeeded(await box.run(["export", ...flags], { cwd: project }));
  box.commit(project);
  return project;
}

/** Each layout has the team's files, and for each of their markers the clients that loaded it before the export. */
const LAYOUTS = {
  "a team's AGENTS.md": [{ "AGENTS.md": "MARK1X\n" }, { MARK1X: ALL_CLIENTS }],
  "a team's CLAUDE.md": [{ "CLAUDE.md": "MARK1X\n" }, { MARK1X: ALL_CLIENTS }],
  "a team's AGENTS.md, CLAUDE.md and GEMINI.md, as real files": [
    { "AGENTS.md": "MARK1X\n", "CLAUDE.md": "MARK2X\n", "GEMINI.md": "MARK3X\n" },
    { MARK1X: ["codex", "opencode", "copilot", "qwen", "pi", "cline"], MARK2X: ["claude"], MARK3X: ["gemini"] },
    "--real-files",
  ],
};

for (const [name, [files, readers, ...flags]] of Object.entries(LAYOUTS)) {
  test(`a plain clone has the rules, workflows and guides beside ${name}`, async (box, t) => {
    const clone = join(box.dir, "teammate/shop");
    box.git(box.dir, "clone", "-q", await exported(box, files, ...flags), clone);
    Deno.removeSync(box.library, { recursive: true });
    await forEachClient(t, async (client) => {
      const guide = join(clone, ".agents/ai-superpower/skills/git.instructions.md");
      const requests = await capture(box, client, clone, { calls: [readCall(client, guide)] });
      for (const heading of HEADINGS) assert.equal(count(requests[0], heading), 1, heading);
      for (const workflow of WORKFLOWS) assert.ok(listsSkill(requests[0], workflow), workflow);
      for (const [marker, clients] of Object.entries(readers)) {
        if (clients.includes(client)) assert.equal(count(requests[0], marker), 1, marker);
      }
      assert.ok(requests.at(-1).includes("## Before you touch anything"), "the guide");
    }, ALL_CLIENTS);
  });
}

test("a plain clone of a minimal export has the rules and the guide that fits, and no more", async (box, t) => {
  const clone = join(box.dir, "teammate/shop");
  const files = { "AGENTS.md": "MARK1X\n", "README.md": "# Shop\n" };
  box.git(box.dir, "clone", "-q", await exported(box, files, "--minimal"), clone);
  Deno.removeSync(box.library, { recursive: true });
  await forEachClient(t, async (client) => {
    const guide = join(clone, ".agents/ai-superpower/skills/documentation.instructions.md");
    const requests = await capture(box, client, clone, { calls: [readCall(client, guide)] });
    for (const text of ["## Hard limits", "## Principles", "MARK1X"]) assert.equal(count(requests[0], text), 1, text);
    assert.equal(count(requests[0], "git.instructions.md"), 0);
    assert.ok(requests.at(-1).includes("## Where a fact goes"), "the guide");
  }, ALL_CLIENTS);
});

for (const scope of [[], ["--global"]]) {
  test(
    `someone with the tool gets what a minimal export lacks, once, in ${scope[0] ?? "project"} scope`,
    async (box, t) => {
      writeTree(box.home, { ".codex/AGENTS.md": "My own file.\n" });
      const shop = await exported(box, { "AGENTS.md": "MARK1X\n", "README.md": "# Shop\n" }, "--minimal");
      await box.apply(...scope, "--agents", ALL_CLIENTS.join());
      await forEachClient(t, async (client) => {
        const [request] = await capture(box, client, shop);
        const hasSwitch = scope.length === 0 || ["claude", "codex", "pi"].includes(client);
        assert.equal(count(request, "## Hard limits"), hasSwitch ? 1 : 2);
        for (
          const lacking of ["## Required docs", "`.ai/instructions/skills/git.instructions.md`", "start a project in"]
        ) {
          assert.equal(count(request, lacking), 1, lacking);
        }
        assert.equal(count(request, "write a README or other docs"), hasSwitch ? 1 : 2);
        assert.ok(listsSkill(request, "feature-work"));
      }, ALL_CLIENTS);
    },
  );
}

function assertOwnAndExported(request, times) {
  for (const heading of HEADINGS) assert.equal(count(request, heading), times, heading);
  assert.equal(count(request, "MARK9X"), 1, "the personal rule");
  assert.equal(count(request, "✅ ai-root-instructions.md READ"), 1, "the proof line");
}

test("in project scope, someone with the tool gets the exported rules once, and their own", async (box, t) => {
  personal(box, { "instructions/behavior/50-mine.md": "MARK9X\n" });
  const shop = await exported(box, { "AGENTS.md": "MARK1X\n" });
  await box.apply("--agents", ALL_CLIENTS.join());
  await forEachClient(t, async (client) => {
    const [request] = await capture(box, client, shop);
    assertOwnAndExported(request, 1);
  }, ALL_CLIENTS);
});

test("with --global, they arrive once where a client has a switch, and `context` names the others", async (box, t) => {
  personal(box, { "instructions/behavior/50-mine.md": "MARK9X\n" });
  writeTree(box.home, { ".codex/AGENTS.md": "My own file.\n" });
  const shop = await exported(box, { "AGENTS.md": "MARK1X\n" });
  await box.apply("--global", "--agents", ALL_CLIENTS.join());
  const { agents } = JSON.parse(succeeded(await box.run(["context", "--json"], { cwd: shop })).out);
  await forEachClient(t, async (client) => {
    const [request] = await capture(box, client, shop);
    const hasSwitch = ["claude", "codex", "pi"].includes(client);
    assertOwnAndExported(request, hasSwitch ? 1 : 2);
    const { notes } = agents.find(({ agent }) => agent === client);
    if (client !== "codex") assert.equal(notes.some((note) => note.includes("twice")), !hasSwitch);
  }, ALL_CLIENTS);
});
