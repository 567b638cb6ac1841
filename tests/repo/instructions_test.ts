// The instruction library itself: its budget, routes and scopes, and the commands that it gives.

import { load } from "npm:js-yaml@5.6.0";
import assert from "node:assert/strict";
import { join } from "node:path";
import { compileGlob } from "../../lib/formats/glob.ts";
import { nameOf } from "../../lib/library/items.ts";
import { exists, link, read, snapshot, writeTree } from "../support/files.ts";
import { CHECKOUT, succeeded, test } from "../support/sandbox.ts";

const FILES = Object.keys(snapshot(join(CHECKOUT, ".ai"))).map((path) => `.ai/${path}`).filter((path) =>
  path.endsWith(".md")
);
const ROOT_FILE = read(CHECKOUT, ".ai/ai-root-instructions.md");
const frontMatter = (path) => load(read(CHECKOUT, path).match(/^---\n([^]*?)\n---\n/)[1]);
const HELM = ".ai/instructions/skills/helm.instructions.md";
const ROUTED = FILES.filter((path) => /\/(skills|constraints)\/|SKILL\.md$/.test(path));

Deno.test("the always-on text stays within 120 lines and 6,000 characters", () => {
  const text = read(CHECKOUT, ".ai/generated/always.md");
  assert.ok(text.split("\n").length <= 120 && text.length <= 6000, `${text.length} characters`);
  assert.ok(text.includes("\n✅ ai-root-instructions.md READ\n"));
});

test("the generated files are current, and generate --check notices when they are not", async (box) => {
  succeeded(await box.run(["generate", "--check"]));
  writeTree(box.library, { ".ai/instructions/behavior/99-new.md": "New.\n" });
  assert.equal((await box.run(["generate", "--check"])).code, 1);
});

Deno.test("every route leads to a file, and every file that an agent may pick has a route", () => {
  const routes = ROOT_FILE.match(/(?<=`)\.ai\/\S+\.md(?=`)/g);
  for (const route of routes) assert.ok(exists(CHECKOUT, route), route);
  assert.deepEqual(routes.sort(), ROUTED.filter((path) => !frontMatter(path)["disable-model-invocation"]).sort());
});

Deno.test("each routed file has a description, and each workflow is named after its folder", () => {
  for (const path of ROUTED) {
    const { description, name } = frontMatter(path);
    assert.ok(description.length > 20 && description.length <= 1024, path);
    if (path.endsWith("SKILL.md")) assert.equal(path, `.ai/workflows/${name}/SKILL.md`);
  }
});

Deno.test("only the root file names a guide or another workflow, so that disabling one leaves nothing dangling", () => {
  const mentionOf = (path) => path.endsWith("SKILL.md") ? frontMatter(path).name : `${nameOf(path)}.instructions`;
  for (const path of FILES.filter((path) => /^\.ai\/(instructions|workflows)\//.test(path))) {
    const others = ROUTED.filter((other) => !path.startsWith(other.replace(/SKILL\.md$/, "")));
    assert.deepEqual(others.map(mentionOf).filter((name) => read(CHECKOUT, path).includes(name)), [], path);
  }
});

Deno.test("a guide's applyTo and paths are equal, and Helm's match a chart's files and no source code", () => {
  for (const path of ROUTED) assert.equal(frontMatter(path).applyTo, frontMatter(path).paths?.join(","), path);
  const matches = (file) => frontMatter(HELM).paths.some((glob) => compileGlob(glob)(file));
  const inChart = ["Chart.yaml", "values.yaml", "values.prod.yaml", "values-prod.yaml", "templates/api/service.yaml"]
    .concat("templates/_helpers.tpl", "templates/NOTES.txt");
  const chartFiles = ["", "charts/app/", "deploy/shop/"].flatMap((chart) => inChart.map((file) => chart + file))
    .concat("charts/app/templates/job.yml", "charts/app/files/nginx.conf");
  assert.deepEqual(chartFiles.filter((file) => !matches(file)), []);
  const others = ["src/charts/Bar.tsx", "src/charts/bar/index.ts", "charts/sales.png", "app/templates/index.html"];
  assert.deepEqual(others.filter(matches), []);
});

test("two workflows reach the launcher from a linked skill folder, in a project with no .ai", async (box) => {
  box.install("deno");
  const shop = box.repo("shop");
  const calls = { "project-memory": "memory log", "project-bootstrap": "doctor" };
  for (const [name, call] of Object.entries(calls)) {
    writeTree(box.home, { [name]: link(join(box.library, ".ai/workflows", name)) });
    const text = read(box.home, name, "SKILL.md");
    assert.ok(text.includes(`\`LAUNCHER ${call}\``), name);
    assert.deepEqual(text.match(/\.ai\/[\w/.-]+/g), [".ai/bin/ai-superpower"], "any other file needs a fallback too");
    const launcher = join(Deno.realPathSync(join(box.home, name)), text.match(/`(\.\.\/\S+)`/)[1]);
    succeeded(await box.exec([launcher, ...call.split(" ")], { cwd: shop, input: "prefers small commits\n" }));
  }
  assert.match(read(shop, ".agents.local.md"), /prefers small commits/);
  assert.deepEqual([exists(shop, ".ai"), box.status(shop)], [false, []]);
});

/** The arguments of the git guide's command that holds `part`, for the file `cart`. */
function gitCommand(part) {
  const commands = read(CHECKOUT, ".ai/instructions/skills/git.instructions.md").match(/(?<=`git )[^`]+/g);
  return commands.find((command) => command.includes(part)).replace("PATH", "cart").split(" ");
}

test("the git guide's commands show both sides of any conflict, and find markers in a staged file", (box) => {
  const shop = box.repo("shop", { cart: "base\n" });
  box.git(shop, "checkout", "-qb", "other");
  box.commit(shop, { cart: "theirs\n" });
  box.git(shop, "checkout", "-q", "main");
  box.commit(shop, { cart: "ours\n" });
  const heads = { "merge": "MERGE_HEAD", "rebase": "REBASE_HEAD", "cherry-pick": "CHERRY_PICK_HEAD" };
  for (const [verb, head] of Object.entries(heads)) {
    assert.throws(() => box.git(shop, verb, "other"));
    const log = box.git(shop, ...gitCommand("MERGE_HEAD").map((word) => word.replace("MERGE_HEAD", head)));
    assert.deepEqual(log.match(/^\+\w+/gm).sort(), ["+ours", "+theirs"], verb);
    box.git(shop, "add", "cart");
    box.git(shop, "diff", "--check"); // It passes, markers and all.
    assert.throws(() => box.git(shop, ...gitCommand("--check")));
    writeTree(shop, { cart: "both\n" });
    box.git(shop, "add", "cart");
    box.git(shop, ...gitCommand("--check"));
    box.git(shop, verb, "--abort");
  }
});

const CLEAN_CHART = {
  "Chart.yaml": "name: shop\ndependencies:\n  - name: database\n    condition: components.database\n",
  "values.yaml": `components:
  database: true
global:
  team: shop
database:
  # Fixed: the subchart can't template it.
  existingSecret: shop-database
  resources:
    limits:
      memory: 1Gi
`,
  "templates/api.yaml": `metadata:
  namespace: {{ .Release.Namespace }}
  annotations: { note: "the default port" }
name: {{ default .Chart.Name .Values.nameOverride }}
replicas: 1
secret: {{ .Values.database.existingSecret }}
host: {{ required "Set ingress.host in values.<installation>.yaml" (.Values.ingress).host }}
url: http://api.{{ .Release.Namespace }}.svc
`,
};

test("the Helm checklist is silent on a clean chart and finds each planted fault", async (box) => {
  const script = read(CHECKOUT, HELM).match(
    /## Review checklist[^]*?```sh\n([^]*?)```/,
  )[1];
  const review = async (files) => {
    writeTree(box.root, files);
    const { out, err } = await box.exec(["/bin/sh", "-c", script], {
      cwd: box.root,
      env: { PATH: Deno.env.get("PATH") },
    });
    return (out + err).split("\n").filter(Boolean).map((line) => line.trim());
  };
  assert.deepEqual(await review(CLEAN_CHART), []);
  assert.deepEqual(await review({ "values.yaml": null }), []);
  const values = `${CLEAN_CHART["values.yaml"]}image:
  ta: 1
  tag: "1.2"
resources:
  limits:
    memory: 1Gi
ports:
- name: http
  port: 80
banner: |
  note: this is text
ingress:
  host: a.example
region: ""
old:
  flag: true
`;
  const faults = await review({
    "values.yaml": values.replaceAll("\n", "\r\n"),
    "templates/bad.yaml": `  namespace: production
vault: http://vault.security.svc:8200
replicas: {{ .Values.replicas | default 2 }}
size: {{ default "1Gi" .Values.size }}
region: {{ .Values.region | required "Set region" }}
image: {{ .Values.image.tag }}
resources: {{ toYaml .Values.resources | nindent 2 }}
ports: {{ toYaml $.Values.ports }}
`,
    "files/banner.txt": "{{ .Values.banner }}\n",
  });
  assert.deepEqual(faults, [
    "fixed namespace: templates/bad.yaml:1:  namespace: production",
    "fixed namespace: templates/bad.yaml:2:vault: http://vault.security.svc:8200",
    "default: templates/bad.yaml:3:replicas: {{ .Values.replicas | default 2 }}",
    'default: templates/bad.yaml:4:size: {{ default "1Gi" .Values.size }}',
    'placeholder: 24:region: ""',
    "required but set: ingress.host",
    "required but set: region",
    "unused: image.ta",
    ...["image.tag", "resources.limits.memory", "ports", "banner", "ingress.host", "region"]
      .map((key) => `own default: ${key}`),
    "unused: old.flag",
  ]);
});
