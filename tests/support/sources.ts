// A team's repo of rules, and what the agents get from it.

import { join } from "node:path";
import { read } from "./files.ts";
import { succeeded } from "./sandbox.ts";

export const skill = (name, text = "Steps.") => `---\nname: ${name}\ndescription: Does ${name}.\n---\n${text}\n`;

export const ACME = {
  "README.md": "About this repo.\n",
  "rules/README.md": "For people.\n",
  "rules/style.md": "## Style\n\nACME uses tabs.\n",
  "rules/sql.md": '---\npaths: ["**/*.sql"]\n---\nACME writes SQL in capitals.\n',
  "skills/deploy/SKILL.md": skill("deploy"),
  "skills/deploy/run.sh": "#!/bin/sh\necho deploy\n",
  "agents/reader.md": "---\nname: reader\ndescription: Reads code.\n---\nRead it.\n",
};

/** A repo outside the dev root, and its URL. */
export function upstream(box, name, files) {
  const repo = box.repo(`../upstream/${name}`, files);
  return { repo, url: `file://${repo}` };
}

export const tool = (box, ...args) => box.run([...args, "--root", box.root]);
export const ok = async (box, ...args) => succeeded(await tool(box, ...args)).out;
export const configPath = (box) => join(box.home, ".config/ai-superpower/config.yaml");
export const lockOf = (box) => JSON.parse(read(box.home, ".config/ai-superpower/sources.lock")).sources;
export const copyOf = (box, name) => join(box.home, ".local/state/ai-superpower/sources", name);
export const codexText = (box) => read(box.home, ".codex/AGENTS.md");
