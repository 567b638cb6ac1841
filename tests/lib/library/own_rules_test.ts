// The user's rules win: a model can tell whose text it reads, and the library can be switched off.

import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { read, snapshot, writeTree } from "../../support/files.ts";
import { personal, succeeded, test } from "../../support/sandbox.ts";

const PROFILE_RULE = "projects:\n  - { path: shop, profiles: [work] }\n";
const LAYER = {
  "instructions/behavior/05-mine.md": "MINE\n",
  "instructions/skills/sql.md": "---\ndescription: SQL.\n---\nGUIDE\n",
  "workflows/ship/SKILL.md": "---\nname: ship\ndescription: Ship.\n---\nSteps.\n",
  "profiles/work/a.md": "WORK\n",
};
const OF_THE_LIBRARY = /Root instructions|Principles|Where the library is|feature-work|helm|\.ai\/(instr|workfl|gener)/;

/** The path and text of each file that agents can reach in `folder`. A dead link fails the test. */
function wiringIn(folder) {
  const paths = Object.keys(snapshot(folder)).filter((path) =>
    !/^(\.git|\.ai|\.cache|docs)(\/|$)|\.local\//.test(path)
  );
  return paths.map((path) => {
    assert.ok(existsSync(join(folder, path)), `${path} leads nowhere`);
    return `${path}\n${Deno.statSync(join(folder, path)).isFile ? read(folder, path) : ""}`;
  }).join("\n");
}

function trustedRepo(box) {
  const shop = box.repo("shop");
  writeTree(box.home, { ".codex/config.toml": `[projects."${shop}"]\ntrust_level = "trusted"\n` });
  writeTree(box.home, { ".pi/agent/trust.json": JSON.stringify({ [shop]: true }) });
  return shop;
}

async function loadedText(box, shop) {
  const { agents } = JSON.parse(succeeded(await box.run(["context", "--json"], { cwd: shop })).out);
  const textOf = ({ path }) =>
    path.startsWith("~") ? read(box.home, path.slice(2)) : read(path[0] === "/" ? "/" : shop, path);
  return agents.filter(({ verified }) => verified).map(({ agent, loaded }) => [agent, loaded.map(textOf).join("\n")]);
}

for (const scope of [[], ["--global"]]) {
  test(`personal and profile rules stand under the headings that the order names ${scope}`, async (box) => {
    personal(box, { ...LAYER, "config.yaml": PROFILE_RULE });
    const shop = trustedRepo(box);
    await box.apply("--agents", "all", ...scope);
    for (const [agent, text] of await loadedText(box, shop)) {
      assert.match(text, /Which rule wins[^]*## Required docs[^]*# Personal rules(\\n|\n)[^#]*MINE/, agent);
      assert.match(text, /# Profile rules(\\n|\n)+WORK/, agent);
    }
  });

  test(`disable: [library] leaves the user's own, and with none of those, nothing ${scope}`, async (box) => {
    const layer = personal(box, { ...LAYER, "config.yaml": PROFILE_RULE });
    const shop = trustedRepo(box);
    await box.apply("--agents", "all", ...scope);
    personal(box, { "config.yaml": `${PROFILE_RULE}disable: [library, git]\n` });
    const { out, err } = await box.apply("--agents", "all", ...scope);
    assert.doesNotMatch(out + err, /nothing of that name/);
    assert.doesNotMatch(wiringIn(shop) + wiringIn(box.home), OF_THE_LIBRARY);
    for (const [agent, text] of await loadedText(box, shop)) {
      assert.deepEqual(["MINE", "WORK", "sql.md"].map((part) => text.includes(part)), [true, true, true], agent);
    }
    assert.ok(existsSync(join(scope.length > 0 ? box.home : shop, ".agents/skills/ship/SKILL.md")));

    Deno.removeSync(layer, { recursive: true });
    personal(box, { "config.yaml": "disable: [library]\n" });
    await box.apply("--agents", "all", ...scope);
    const left = wiringIn(shop) + wiringIn(box.home);
    assert.doesNotMatch(left, OF_THE_LIBRARY);
    assert.doesNotMatch(left, /Read\(|first reply|activate_skill|Open a guide|\.ai-rules|ai-superpower:begin/);
    succeeded(await box.tryApply("--agents", "all", "--check"));
    succeeded(await box.run(["doctor"], { cwd: shop }));
  });
}
