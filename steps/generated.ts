// Rebuilds the library's generated files from the always-on sources.

import { join } from "node:path";
import { askGit, Failure, kindAt, type Outcome, type Plan, settle, textFile, unicodeEscape, withLf } from "../apply.ts";
import type { AgentTable } from "./agent-table.ts";
import { alwaysOnFiles, FRONT_MATTER, libraryFile } from "./library-files.ts";
import { saveCopy } from "./saved-copy.ts";
import { isUnedited, stamp, stampsIn } from "./stamp.ts";

/** With these and .gitattributes, a plain `git pull` merges rebuilt files, which would otherwise stop it. */
const PULL_SETTINGS = { "merge.autoStash": "true", "rebase.autoStash": "true", "pull.rebase": "false" };

function alwaysOnText(plan: Plan): string {
  const { dir } = plan.project;
  return alwaysOnFiles(dir).map((path) => {
    const file = libraryFile(join(dir, path));
    if (/^<{7} /m.test(file.text) && askGit(dir, ["ls-files", "--unmerged", "--", path])) {
      throw new Failure(`${join(dir, path)} has a merge conflict. Resolve it and \`git add\` it, then run again.`);
    }
    if (file.encoding === "latin1") plan.warn(path, `${path} was read as Latin-1. Save it as UTF-8`);
    return withLf(file.text).replace(FRONT_MATTER, "").trim();
  }).join("\n\n");
}

/** One line of TOML for each line of text, so that git's union merge of two versions is valid TOML too. */
const asTomlLines = (text: string): string =>
  text.replace(/["\\]/g, "\\$&").replace(/[^\P{Cc}\n]|\ufeff/gu, unicodeEscape);

function planGenerated(plan: Plan, table: AgentTable): void {
  plan.step = "generate";
  const text = alwaysOnText(plan);
  for (const [path, template] of Object.entries(table.generated)) {
    const fresh = stamp(template.replace(/\{(text|toml)\}/, (_, slot) => slot === "toml" ? asTomlLines(text) : text));
    const now = plan.look(plan.locate(path));
    if (now.kind === "file" && withLf(now.text) === fresh) continue;
    // Someone may have written to it through a project's link, as to CLAUDE.local.md. A merge leaves two stamps.
    const edited = now.kind === "file" && !isUnedited(now.text) && kindAt(plan.project.gitDir) === "folder";
    const copy = edited && saveCopy(plan, path, now);
    const merged = edited && stampsIn(now.text) > 1;
    plan.put(path, textFile(fresh), `rebuilt ${path}${copy && !merged ? `, saving the old text in ${copy}` : ""}`);
  }
  plan.sweep();
}

export function generate(library: string, table: AgentTable, writes: boolean): Outcome {
  const project = { path: library, dir: library, gitDir: join(library, ".git"), commonDir: library };
  const outcome = settle(project, (plan) => planGenerated(plan, table), writes);
  if (writes && outcome.changes.length > 0 && kindAt(project.gitDir) !== "absent") {
    for (const [key, value] of Object.entries(PULL_SETTINGS)) {
      if (askGit(library, ["config", key]) === undefined) askGit(library, ["config", key, value]);
    }
  }
  return outcome;
}
