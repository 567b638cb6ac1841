// What is known of an agent stands once, in templates/agents.yaml. Its loading model and `import` must agree with it.

import assert from "node:assert/strict";
import { join, relative } from "node:path";
import { readForms } from "../../../lib/agents/add-ons/add-ons.ts";
import { readHookForms } from "../../../lib/agents/add-ons/hook-forms.ts";
import { descriptionOf, descriptions } from "../../../lib/agents/descriptions.ts";
import { folderVariables } from "../../../lib/agents/folders.ts";
import { Disk } from "../../../lib/agents/loading/disk.ts";
import { AGENTS, predict } from "../../../lib/agents/loading/model.ts";
import { DIALECTS } from "../../../lib/collection/dialects.ts";
import { ADAPTERS } from "../../../tools/hook/clients/adapters.ts";
import { exists, read, writeTree } from "../../support/files.ts";
import { CHECKOUT, failed, serveOnLoopback, succeeded, test } from "../../support/sandbox.ts";

/**
 * One row for each agent. `loads` is what it loads, in order, in a project that has the files of MIXED_PROJECT. If it
 * has rule folders, `rule` is the name of a rule there, and `alwaysOn` is any front matter that makes it load at once.
 */
const ROWS = {
  claude: { loads: ["CLAUDE.md"], rule: "a.md" },
  codex: { loads: ["AGENTS.md"] },
  gemini: { loads: ["GEMINI.md"] },
  opencode: { loads: ["AGENTS.md"] },
  copilot: { loads: ["AGENTS.md", "CLAUDE.md", "GEMINI.md"], rule: "a.instructions.md" },
  qwen: { loads: ["QWEN.md", "AGENTS.md"], rule: "a.md" },
  pi: { loads: ["AGENTS.md"] },
  cursor: { loads: ["AGENTS.md", "CLAUDE.md"], rule: "a.mdc", alwaysOn: "alwaysApply: true" },
  windsurf: { loads: ["AGENTS.md", "CLAUDE.md"], rule: "a.md", alwaysOn: "trigger: always_on\nalwaysApply: true" },
  cline: { loads: ["AGENTS.md"], rule: "a.md" },
  kilo: { loads: ["AGENTS.md"], rule: "a.md" },
  kimi: { loads: ["AGENTS.md"] },
  droid: { loads: ["CLAUDE.md", "AGENTS.md"] },
  amp: { loads: ["AGENTS.md"] },
  antigravity: { loads: ["AGENTS.md", "GEMINI.md"], rule: "a.md", alwaysOn: "trigger: always_on" },
  kiro: { loads: ["AGENTS.md"], rule: "a.md" },
};
const MIXED_PROJECT = { "AGENTS.md": "A.\n", "CLAUDE.md": "C.\n", "GEMINI.md": "G.\n", "QWEN.md": "Q.\n" };

/** A described path from the home folder, when no variable is set. */
function fromHome(path) {
  const variables = descriptions().map(({ variable }) => variable).filter(Boolean);
  const usual = { HOME: ".", XDG_CONFIG_HOME: ".config", XDG_STATE_HOME: ".local/state" };
  for (const variable of variables) usual[variable.name] = variable.usual;
  return join(path.replace(/^\$(\w+)/, (_, name) => usual[name]));
}

/** The path of one sample file for each place that a description names at one level. */
function samplesIn(agent, level) {
  const { skills, commands, rules, borrowed_rules, ...kindsOfFile } = descriptionOf(agent)[level];
  return {
    files: Object.values(kindsOfFile).flat(),
    rules: [...rules, ...borrowed_rules].map((folder) => `${folder}/${ROWS[agent].rule}`),
    skills: skills.map((folder) => `${folder}/${folder.replace(/\W/g, "").toLowerCase()}/SKILL.md`),
    commands: commands.map((folder) => `${folder}/${folder.replace(/\W/g, "").toLowerCase()}-command.md`),
  };
}

const everySample = (level) => Object.keys(ROWS).flatMap((agent) => Object.values(samplesIn(agent, level)).flat());

/** The absolute paths of the files that an agent loads. The user's own variables would lead out of `home`. */
function loadedBy(agent, place) {
  const variables = folderVariables().filter((name) => Deno.env.has(name)).map((name) => [name, Deno.env.get(name)]);
  for (const [name] of variables) Deno.env.delete(name);
  try {
    const { entries } = predict(agent, { disk: new Disk(), cwd: place.root, trusted: true, ...place });
    return entries.filter(({ skipped }) => !skipped).map(({ path }) => path);
  } finally {
    for (const [name, value] of variables) Deno.env.set(name, value);
  }
}

Deno.test("each agent has an entry in agents.yaml, a loading model and a row in this test", () => {
  const described = descriptions().map(({ name }) => name).sort();
  assert.deepEqual(Object.keys(AGENTS).sort(), described, "the models listed in lib/agents/loading/model.ts");
  assert.deepEqual(Object.keys(ROWS).sort(), described, "the rows of this test");
  for (const { name, project } of descriptions()) {
    assert.ok(project.files.length > 0, `${name} has no files under \`reads\``);
    assert.equal("ruleStyle" in AGENTS[name], project.rules.length > 0, `${name}'s ruleStyle and its rule folders`);
  }
});

Deno.test("each agent has a form for servers, subagents and hooks, unless it is known to get none", () => {
  const { servers, subagents } = readForms(CHECKOUT);
  const allBut = (names) => Object.keys(ROWS).filter((agent) => !names.includes(agent)).sort();
  const withoutAddOns = ["windsurf", "amp", "antigravity", "kiro"];
  assert.deepEqual(Object.keys(servers).sort(), allBut(withoutAddOns), "templates/servers.yaml");
  assert.deepEqual(
    Object.keys(subagents).sort(),
    allBut([...withoutAddOns, "pi", "cline"]),
    "templates/subagents.yaml",
  );
  const hooks = readHookForms(CHECKOUT);
  assert.deepEqual(Object.keys(hooks).sort(), allBut(withoutAddOns), "templates/hooks.yaml");
  assert.deepEqual([...ADAPTERS.keys()].sort(), Object.keys(hooks).sort(), "tools/hook/clients/adapters.ts");
  const readByImport = Object.keys(DIALECTS).filter((agent) => DIALECTS[agent].servers);
  assert.deepEqual(readByImport.sort(), Object.keys(servers).sort(), "the servers in lib/collection/dialects.ts");
});

test("import does not guess how an agent that only the templates have writes its servers", async (box) => {
  const form = "fork:\n  path: $HOME/.fork.json\n  key: mcpServers\n";
  writeTree(box.library, { "templates/servers.yaml": `${read(box.library, "templates/servers.yaml")}\n${form}` });
  writeTree(box.home, { ".fork.json": '{ "mcpServers": { "db": { "command": "db", "timeout": 30 } } }' });
  assert.match(
    succeeded(await box.run(["import", "--root", box.root])).out,
    /does not say how fork writes its servers/,
  );
});

Deno.test("the folder variables are sorted, as refresh.json stores them", () => {
  assert.deepEqual(folderVariables(), folderVariables().toSorted());
  assert.ok(folderVariables().includes("CODEX_HOME") && folderVariables().includes("XDG_STATE_HOME"));
});

test("each agent picks its files in a project that has those of several", (box) => {
  const root = box.repo("shop", MIXED_PROJECT);
  for (const [agent, { loads }] of Object.entries(ROWS)) {
    assert.deepEqual(loadedBy(agent, { home: box.home, root }).map((path) => relative(root, path)), loads, agent);
  }
});

test("each model loads every file and rule folder that its description names, when that stands alone", (box) => {
  for (const [agent, { alwaysOn }] of Object.entries(ROWS)) {
    const root = agent === "cursor" ? join(box.home, "dev") : box.root; // It finds the user's rules on its way up.
    const text = alwaysOn ? `---\n${alwaysOn}\n---\nSample.\n` : "Sample.\n";
    const place = { home: box.home, root, file: join(root, "api/a.ts") };
    const loadsAlone = (folder, name) => {
      writeTree(folder, { [name]: text });
      const loaded = loadedBy(agent, place).map((path) => read(path));
      writeTree(folder, { [name.split("/")[0]]: null });
      return loaded.includes(text);
    };
    const project = samplesIn(agent, "project");
    for (const name of [...project.files, ...project.rules]) {
      assert.ok(loadsAlone(root, name) || loadsAlone(root, `api/${name}`), `${agent}: ${name}`);
    }
    const user = samplesIn(agent, "user");
    for (const name of [...user.files, ...user.rules]) {
      assert.ok(loadsAlone(box.home, fromHome(name)), `${agent}: ${name}`);
    }
  }
});

async function importedTexts(box, ...args) {
  const { found } = JSON.parse(succeeded(await box.run(["import", "--json", ...args])).out);
  return found.map(({ text }) => text);
}

test("import finds every place that the descriptions name in a project", async (box) => {
  // Each has a project of its own, since .clinerules may be a file or a folder.
  const names = [...new Set(everySample("project"))];
  const projects = names.map((name, number) => box.repo(`p${number}`, { [name]: `Sample ${number}.\n` }));
  const found = await importedTexts(box, ...projects);
  assert.deepEqual(names.filter((_, number) => !found.includes(`Sample ${number}.`)), []);
});

test("import finds every place that the descriptions name at user level", async (box) => {
  const names = [...new Set(everySample("user").map(fromHome))];
  writeTree(box.home, Object.fromEntries(names.map((name, number) => [name, `Sample ${number}.\n`])));
  const found = await importedTexts(box, "--root", box.root);
  assert.deepEqual(names.filter((name) => !found.includes(read(box.home, name).trim())), []);
});

test("a missing or broken agents.yaml is named", async (box) => {
  const cwd = box.repo("shop");
  const table = read(box.library, "templates/agents.yaml");
  for (const text of [null, table.replace("fallback_files: [", "fall_back: [")]) {
    writeTree(box.library, { "templates/agents.yaml": text });
    failed(await box.run(["context"], { cwd }), 2, /templates\/agents\.yaml is missing or not in the form/);
  }
});

test("a tool that runs from a URL takes the descriptions from there", async (box) => {
  await using server = serveOnLoopback((request) => {
    const path = new URL(request.url).pathname;
    if (!exists(box.library, path)) return new Response("", { status: 404 });
    return new Response(read(box.library, path), { headers: { "content-type": "text/plain" } });
  });
  const host = `http://127.0.0.1:${server.addr.port}`;
  const command = [Deno.execPath(), "run", "-q", "-A", `--reload=${host}`, `${host}/apply.ts`, "context"];
  const cwd = box.repo("shop", MIXED_PROJECT);
  assert.match(succeeded(await box.exec([...command, "--agent", "qwen"], { cwd })).out, /✓ {2}QWEN\.md/);
  writeTree(box.library, { "templates/agents.yaml": null });
  failed(await box.exec(command, { cwd }), 2, /agents\.yaml could not be read: status 404/);
});
