// The instruction library itself: its budget, its routes, and the Helm guide's searches.

import { load } from "npm:js-yaml@5.6.0";
import assert from "node:assert/strict";
import { join } from "node:path";
import { exists, read, snapshot, writeTree } from "./support/files.ts";
import { CHECKOUT, succeeded, test } from "./support/sandbox.ts";

const FILES = Object.keys(snapshot(join(CHECKOUT, ".ai"))).map((path) => `.ai/${path}`).filter((path) =>
  path.endsWith(".md")
);
const ROOT_FILE = read(CHECKOUT, ".ai/ai-root-instructions.md");
const frontMatter = (path) => load(read(CHECKOUT, path).match(/^---\n([^]*?)\n---\n/)[1]);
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

const CLEAN_CHART = {
  "Chart.yaml": "name: shop\ndependencies:\n  - name: database\n    condition: components.database\n",
  "values.yaml": `components:
  database: true
global:
  team: shop
database:
  # Fixed: the subchart can't template it.
  existingSecret: shop-database
image:
  tag: "1.2"
resources:
  limits:
    memory: 1Gi
ports:
- name: http
  port: 80
banner: |
  note: this is text
`,
  "templates/api.yaml": `metadata:
  namespace: {{ .Release.Namespace }}
  annotations: { note: "the default port" }
image: {{ .Values.image.tag }}
host: {{ required "Set ingress.host in values.<installation>.yaml" (.Values.ingress).host }}
url: http://api.{{ .Release.Namespace }}.svc
resources: {{ toYaml .Values.resources | nindent 2 }}
ports: {{ toYaml $.Values.ports }}
`,
  "files/banner.txt": "{{ .Values.banner }}\n",
};

test("the Helm checklist is silent on a clean chart and finds each planted fault", async (box) => {
  const script = read(CHECKOUT, ".ai/instructions/skills/helm.instructions.md").match(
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
  const values = `${
    CLEAN_CHART["values.yaml"].replace("image:\n", "image:\n  ta: 1\n")
  }ingress:\n  host: a.example\nregion: ""\nold:\n  flag: true\n`;
  const faults = await review({
    "values.yaml": values.replaceAll("\n", "\r\n"),
    "templates/bad.yaml": `  namespace: production
vault: http://vault.security.svc:8200
replicas: {{ .Values.replicas | default 2 }}
size: {{ default "1Gi" .Values.size }}
region: {{ .Values.region | required "Set region" }}
`,
  });
  assert.deepEqual(faults, [
    "fixed namespace: templates/bad.yaml:1:  namespace: production",
    "fixed namespace: templates/bad.yaml:2:vault: http://vault.security.svc:8200",
    "default: templates/bad.yaml:3:replicas: {{ .Values.replicas | default 2 }}",
    'default: templates/bad.yaml:4:size: {{ default "1Gi" .Values.size }}',
    'placeholder: 21:region: ""',
    "required but set: ingress.host",
    "required but set: region",
    "unused: image.ta",
    "unused: old.flag",
  ]);
});
