// Which projects an entry under `projects` in the config matches.

import assert from "node:assert/strict";
import { link, writeTree } from "../../support/files.ts";
import { personal, test } from "../../support/sandbox.ts";

const DOCS = { "docs/guide.md": "# Guide\n" };

const SSH_CONFIG = `Include conf.d/*.conf
Host forge-work !other
  HostName forge.example # the real one
Host "forge.example-alt"
  Hostname=ssh.forge.example
Host elsewhere
  HostName other.example
Match originalhost maybe exec "true"
  HostName forge.example
`;
/** Each origin with whether it is private, and whether that comes with a warning. */
const ORIGINS = {
  "git@forge-work:acme/app": [true, false],
  "ssh://git@Forge.Example-alt/Acme/app.git/": [true, false],
  "included:acme/app.git": [true, false],
  "git@elsewhere:acme/app": [false, false],
  "git@forge-work:me/app": [false, false],
  "git@unknown:acme/app": [true, true],
  "git@maybe:acme/app": [true, true],
  "git@unknown:me/app": [false, false],
};
test("a remote rule sees through ssh aliases, and where it can't, errs towards private and warns", async (box) => {
  writeTree(box.home, {
    ".ssh/config": SSH_CONFIG,
    ".ssh/conf.d/a.conf": "Host incl*\r\n\tHostName forge.example\r\n",
  });
  personal(box, { "config.yaml": "projects:\n  - { remote: forge.example/acme/*, private: true }\n" });
  const repos = Object.keys(ORIGINS).map((url, i) => {
    const repo = box.repo(`p${i}`, DOCS);
    box.git(repo, "remote", "add", i === 0 ? "not-origin" : "origin", url);
    return repo;
  });
  const { projects } = await box.applyJson();
  const results = repos.map((
    repo,
    i,
  ) => [box.status(repo).length === 0, /treated as private/.test(projects[i].warnings)]);
  assert.deepEqual(results, Object.values(ORIGINS));
});

test("a path rule matches through a link, in the other form of an accent, and in any case where git ignores that", async (box) => {
  const rules = ["work/**", "caf\u00e9/*", "Theirs/*"].map((path) => `  - { path: "${path}", private: true }\n`);
  personal(box, { "config.yaml": `projects:\n${rules.join("")}` });
  const repos = ["clients/acme/app", "cafe\u0301/app", "theirs/a", "theirs/b"].map((path) => box.repo(path, DOCS));
  writeTree(box.root, { work: link("clients/acme") });
  box.git(repos[2], "config", "core.ignorecase", "true");
  box.git(repos[3], "config", "core.ignorecase", "false");
  await box.apply();
  assert.deepEqual(repos.map((repo) => box.status(repo).length), [0, 0, 0, 3]);
});
