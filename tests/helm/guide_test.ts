// Every snippet of the Helm guide, taken from the guide itself and given to real Helm.

import { load, loadAll } from "npm:js-yaml@5.6.0";
import assert from "node:assert/strict";
import { delimiter, join } from "node:path";
import { exists, read, writeTree } from "../support/files.ts";
import { CHECKOUT, failed, succeeded, test } from "../support/sandbox.ts";
import { helmBinary } from "./helm.ts";

const HELM = helmBinary();
const GUIDE = read(CHECKOUT, ".ai/instructions/skills/helm.instructions.md");
const FENCED = [...GUIDE.matchAll(/^ *```\w+\n([^]*?)^ *```$/gm)].map(([, text]) => text);

/** Each snippet, by a piece of text that only it has. */
const MARKS = {
  fixedNames: "namespace: production",
  releaseNames: "Set vaultNamespace",
  fullname: 'define "api.fullname"',
  defaulted: "| default",
  required: "Set ingress.host",
  sharedName: "existingSecret:",
  layout: "├──",
  dependencies: "# Chart.yaml",
  components: "# values.yaml",
  hooks: "kind: ClusterIssuer",
  asConfig: ".AsConfig",
  perFile: "range $path",
  inline: "range list",
  renders: "helm template one",
  checklist: "sources()",
};
const snippet = Object.fromEntries(
  Object.entries(MARKS).map(([name, mark]) => [name, FENCED.find((text) => text.includes(mark))]),
);

const chartYaml = (name) => `apiVersion: v2\nname: ${name}\nversion: 1.0.0\n`;
const configMap = (body) => `apiVersion: v1\nkind: ConfigMap\n${body}`;
const named = (name, body) => configMap(`metadata:\n  name: {{ .Release.Name }}-${name}\n${body}`);
const objectsIn = (result) => loadAll(succeeded(result).out).filter(Boolean);

/** Writes the files into the chart `api`, and renders it as the release `one` in `north`. */
function render(box, files, ...args) {
  writeTree(join(box.root, "api"), { "Chart.yaml": chartYaml("api"), ...files });
  return box.exec([HELM, "template", "one", "api", "--namespace", "north", ...args], { cwd: box.root });
}

Deno.test("the guide has no snippet that these tests leave out", () => {
  assert.deepEqual(Object.values(snippet).sort(), FENCED.toSorted());
});

test("names follow the release, where the wrong example's don't", async (box) => {
  const [wrong] = objectsIn(await render(box, { "templates/a.yaml": configMap(snippet.fixedNames) }));
  assert.deepEqual(wrong.metadata, { name: "shop-api", namespace: "production" });
  const files = { "templates/a.yaml": configMap(snippet.releaseNames) };
  failed(await render(box, files), 1, /Set vaultNamespace in values/);
  const [right] = objectsIn(await render(box, files, "--set", "vaultNamespace=safe"));
  assert.deepEqual(right.metadata, { name: "one-api", namespace: "north" });
  assert.equal(right.data.VAULT_ADDR, "http://vault.safe.svc:8200");
  const [helped] = objectsIn(
    await render(box, {
      "templates/_helpers.tpl": snippet.fullname,
      "templates/a.yaml": configMap('metadata:\n  name: {{ include "api.fullname" . }}\n'),
    }),
  );
  assert.equal(helped.metadata.name, "one-api");
});

test("default hides a mistyped key and a false, and required in brackets gives its message", async (box) => {
  const withHost = (line, ...args) => render(box, { "templates/a.yaml": named("a", `data:\n  ${line}`) }, ...args);
  const host = async (line, setting) => objectsIn(await withHost(line, "--set", setting))[0].data.host;
  assert.equal(await host(snippet.defaulted, "ingress.hots=a.example"), "shop.example.com");
  assert.equal(await host(snippet.defaulted, "ingress.host=false"), "shop.example.com");
  assert.equal(await host(snippet.required, "ingress.host=a.example"), "a.example");
  failed(await withHost(snippet.required), 1, /Set ingress\.host in values/);
  failed(await withHost(snippet.required.replace(/[()]/g, "")), 1, /nil pointer/);
});

test("the hooks are an issuer at 10 and a certificate at 15 that names it", async (box) => {
  const files = { "templates/tls.yaml": snippet.hooks };
  const objects = objectsIn(await render(box, files));
  const [issuer, certificate] = ["ClusterIssuer", "Certificate"].map((kind) => objects.find((o) => o.kind === kind));
  const hook = (weight) => ({ "helm.sh/hook": "post-install,post-upgrade", "helm.sh/hook-weight": weight });
  assert.deepEqual([issuer.metadata.annotations, certificate.metadata.annotations], [hook("10"), hook("15")]);
  assert.deepEqual([issuer.metadata.name, certificate.spec.issuerRef.name], ["north-one", "north-one"]);
  assert.deepEqual(objectsIn(await render(box, files, "--no-hooks")), []);
});

const VALUES = "host: a.example\npool:\n  size: 5\n";
const withConfig = (box, pattern, text) =>
  render(box, { "values.yaml": VALUES, "templates/a.yaml": named("a", pattern), "files/api/app.conf": text });
const configFrom = async (...args) => objectsIn(await withConfig(...args))[0].data["app.conf"];
const HOST = '{{ required "Set host" .Values.host }}';

test("tpl over AsConfig renders a plain file, and the inline range leaves files as they are", async (box) => {
  assert.equal(await configFrom(box, snippet.asConfig, `port 80\nhost ${HOST}\n`), "port 80\nhost a.example\n");
  const [schema, seed] = ['create table "a" (\r\n\tb text\r\n);\r\n', "insert into a values ('{{ b }}');\n"];
  const files = { "templates/a.yaml": named("a", snippet.inline), "files/schema.sql": schema, "files/seed.sql": seed };
  assert.deepEqual(objectsIn(await render(box, files))[0].data, { "schema.sql": schema, "seed.sql": seed });
});

test("nindent in a file nests wrongly in silence over AsConfig, and rightly with tpl on each file", async (box) => {
  const text = "pool:\n  {{- toYaml .Values.pool | nindent 2 }}\n";
  assert.deepEqual(load(await configFrom(box, snippet.asConfig, text)), { pool: null, size: 5 });
  assert.deepEqual(load(await configFrom(box, snippet.perFile, text)), { pool: { size: 5 } });
});

const ESCAPED = {
  "a tab": `server\n\thost ${HOST}\n`,
  "CRLF": `server\r\nhost ${HOST}\r\n`,
  "a trailing space": `server \nhost ${HOST}\n`,
};
for (const [what, text] of Object.entries(ESCAPED)) {
  test(`required in a file with ${what} fails over AsConfig, and works with tpl on each file`, async (box) => {
    failed(await withConfig(box, snippet.asConfig, text), 1, /unexpected "\\\\" in operand/);
    assert.equal(await configFrom(box, snippet.perFile, text), text.replace(HOST, "a.example"));
  });
}

/** The guide's umbrella, with its subchart beside it. Returns a way to run a script in it. */
function umbrella(box, apiTemplate) {
  writeTree(box.root, {
    "api/Chart.yaml": chartYaml("api"),
    "api/templates/a.yaml": apiTemplate,
    "shop/Chart.yaml": chartYaml("shop") + snippet.dependencies,
    "shop/values.yaml": snippet.components,
    "shop/templates/tls.yaml": snippet.hooks,
    "shop/templates/config.yaml": named("config", snippet.asConfig),
    "shop/files/api/app.conf": "release {{ .Release.Name }}\n",
    "shop/path/to/values.installation.yaml": "api:\n  vaultNamespace: safe\n",
  });
  Deno.symlinkSync(HELM, join(box.bin, "helm"));
  const env = { PATH: box.bin + delimiter + Deno.env.get("PATH") };
  return (script, chart = "shop") => box.exec(["/bin/sh", "-c", script], { cwd: join(box.root, chart), env });
}

test("the renders differ by name, count their kinds, and the bare one fails only on something required", async (box) => {
  const sh = umbrella(box, configMap(snippet.releaseNames));
  const { out } = failed(await sh(snippet.renders), 1, /Set vaultNamespace in values/);
  assert.match(out, /^< +name: one-api\n< +namespace: north\n---\n> +name: two-api\n> +namespace: south$/m);
  const counts = [...out.matchAll(/(\d+) (\w+)\.yaml:kind: (\w+)/g)].map((match) => match.slice(1).join(" "));
  const expected = (release) => [`1 ${release} Certificate`, `1 ${release} ClusterIssuer`, `2 ${release} ConfigMap`];
  assert.deepEqual(counts, [...expected("one"), ...expected("two")]);
  for (const [, entry] of snippet.layout.matchAll(/── (\S+)/g)) assert.ok(exists(box.root, "shop", entry), entry);
  for (const chart of ["shop", "api"]) {
    const { out, err } = await sh(snippet.checklist, chart);
    assert.equal(out + err, "", chart);
  }
  writeTree(box.root, { "api/templates/a.yaml": named("api", "") });
  succeeded(await sh(snippet.renders));
});

test("a subchart is on unless its condition is false, and is rendered from the packed copy", async (box) => {
  const sh = umbrella(box, named("old", ""));
  const rendered = async (flags = "") => succeeded(await sh(`helm template one . ${flags}`)).out;
  succeeded(await sh("helm dependency update ."));
  writeTree(box.root, { "api/templates/a.yaml": named("new", "") });
  assert.match(await rendered(), /one-old/);
  assert.doesNotMatch(await rendered("--set components.api=false"), /one-old/);
  writeTree(box.root, { "shop/values.yaml": "" });
  succeeded(await sh("helm dependency update ."));
  assert.match(await rendered(), /one-new/);
});

test("a fixed name in values.yaml reaches the subchart and the chart's own templates alike", async (box) => {
  const objects = objectsIn(
    await render(box, {
      "values.yaml": snippet.sharedName,
      "templates/a.yaml": named("a", "data:\n  secret: {{ .Values.database.existingSecret }}\n"),
      "charts/database/Chart.yaml": chartYaml("database"),
      "charts/database/templates/a.yaml": named("database", "data:\n  secret: {{ .Values.existingSecret }}\n"),
    }),
  );
  assert.deepEqual(objects.map(({ data }) => data.secret), ["shop-database", "shop-database"]);
});

test("the checklist allows the fullname helper of helm create, and not its other defaults", async (box) => {
  const sh = umbrella(box, "");
  succeeded(await sh("helm create made", "."));
  const defaults = (await sh(snippet.checklist, "made")).out.match(/^default: .*_helpers\.tpl.*/gm);
  assert.deepEqual([...new Set(defaults.map((line) => line.match(/\.Values\.(\w+)/)[1]))], ["serviceAccount"]);
});
