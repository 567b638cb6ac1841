// Set-up: the link, the wiring, the two docs and personal files.

import { basename, join } from "node:path";
import { docsFolder, linkedLibrary, Plan } from "../../apply.ts";
import type { AgentSetup } from "../../steps/agents.ts";
import { readDoc } from "../../steps/doc-marker.ts";
import { gitSetting } from "../../steps/git-config.ts";
import { isTracked } from "../../steps/git-index.ts";
import { planProject } from "../../steps/set-up.ts";
import { strings } from "../loading/disk.ts";
import { isInside } from "../loading/session.ts";
import { isIgnored } from "../shared/workspace.ts";
import type { Checkup } from "./checkup.ts";
import { checkGenerated } from "./library.ts";

const PERSONAL = [".agents.local.md", "CLAUDE.local.md", ".claude/settings.local.json", ".qwen/QWEN.local.md"];
const RERUN = "Run the set-up again.";

/** A clone with no link and no wiring, as in CI, has not been set up, and that is no fault. */
function checkLink(c: Checkup): void {
  if (c.disk.stat(c.absolute(".ai"))) return;
  const present = c.ask((view) => view.has(".ai"));
  if (present || c.wiring.length > 0) {
    c.report(
      "link-broken",
      ".ai",
      1,
      present ? "the link leads nowhere" : "the link is gone, and the wiring needs it",
      RERUN,
    );
  }
}

/** Whatever a run would change in the wiring, or would warn of, is a finding. */
function checkWiring(c: Checkup, setup: AgentSetup): void {
  const plan = new Plan(c.project);
  planProject(plan, setup, {});
  for (const { path, message } of plan.warnings.filter(({ step }) => step === "agents")) {
    c.report("wiring-broken", path, 1, message, "Mend that, or leave the agent out of `agents`.", "warning");
  }
  for (const { path, wiring, to } of plan.changes) {
    if (!wiring) continue;
    if (to.kind === "absent") {
      c.report("wiring-outdated", path, 1, "this wiring no longer fits the project's files", RERUN);
    } else if (c.wiring.includes(path)) {
      c.report("wiring-broken", path, 1, "this wiring is missing or out of date", RERUN);
    } else c.report("wiring-outdated", path, 1, "the project needs this wiring and does not have it yet", RERUN);
  }
}

/** A team that has both CLAUDE.md and AGENTS.md has chosen that. A personal or parent file hides by accident. */
function checkHiddenTeamFile(c: Checkup): void {
  const team = c.absolute("AGENTS.md");
  const teamsOwn = ["CLAUDE.md", ".claude/CLAUDE.md"].some((name) => c.disk.has(c.absolute(name)));
  for (const [agent, { entries }] of c.sessions) {
    const by = entries.find(({ path }) => path === team)?.skipped?.by;
    const arrives = entries.some(({ path, skipped }) =>
      !skipped && c.disk.read(path)?.real === c.disk.read(team)?.real
    );
    if (!by || arrives || (agent === "claude" && teamsOwn)) continue;
    const remedy = agent === "claude"
      ? "Add a CLAUDE.md here with the line @AGENTS.md."
      : `Move its text elsewhere and delete ${basename(by)}.`;
    c.report("team-file-hidden", "AGENTS.md", 1, `${agent} does not load this file: ${c.show(by)} hides it`, remedy);
  }
}

function checkOverrides(c: Checkup): void {
  const { wiring } = c;
  const { disk, home } = c.place;
  const report = (file: string, what: string, remedy: string): void =>
    c.report("setting-overridden", file, 1, `this replaces ${what}`, remedy);
  const intoLibrary = "Move that text into the library's behavior/ folder, where every agent gets it.";
  const codex = ".codex/config.toml", gemini = ".gemini/settings.json", pi = ".pi/APPEND_SYSTEM.md";
  if (wiring.includes(codex) && disk.setting(join(home, codex), "developer_instructions")) {
    report(codex, `developer_instructions in ~/${codex}`, intoLibrary);
  }
  if (wiring.includes(pi) && disk.has(join(home, ".pi/agent/APPEND_SYSTEM.md"))) {
    report(pi, "~/.pi/agent/APPEND_SYSTEM.md", intoLibrary);
  }
  const lists = [
    [codex, ["project_doc_fallback_filenames"], "Add it to that key in the library's templates/agents.yaml."],
    [gemini, ["context", "fileName"], "Add it to the list in this file."],
  ] as const;
  for (const [file, key, remedy] of lists.filter(([file]) => wiring.includes(file))) {
    const kept = ["GEMINI.md", ...strings(disk.setting(c.absolute(file), ...key))];
    const lost = strings(disk.setting(join(home, file), ...key)).filter((name) =>
      !kept.includes(name) && disk.has(c.absolute(name))
    );
    if (lost.length > 0) report(file, `${key.join(".")} in ~/${file}, so ${lost.join(", ")} is not loaded`, remedy);
  }
}

function checkDocs(c: Checkup): void {
  const folder = c.ask((view) => docsFolder(view, c.config));
  for (const name of folder ? ["ai-context.md", "architecture.md"] : []) {
    const path = c.ask((view) => view.locate(`${folder}/${name}`));
    const { status } = readDoc(path && c.disk.read(c.absolute(path))?.text || "");
    if (status === "edited") {
      c.report("doc-unfilled", path!, 1, "this has text of yours, but still the template marker", "Delete line 1.");
    } else if (status !== "owned") {
      c.report("doc-unfilled", path!, 1, "this is still the template", "Fill it in, and delete line 1.");
    }
  }
}

function checkPersonalFiles(c: Checkup): void {
  const { disk, home } = c.place;
  const usersFile = (): string =>
    gitSetting(c.project, "core.excludesfile")?.replace(/^~/, home) ?? join(home, ".config/git/ignore");
  for (const name of PERSONAL.filter((name) => disk.has(c.absolute(name)))) {
    const path = c.ask((view) => view.locate(name));
    if (!path) continue;
    if (c.ask((view) => isTracked(view, path))) {
      c.report(
        "personal-file",
        path,
        1,
        "this personal file is tracked by git",
        `Run \`git rm --cached ${name}\` and ignore it.`,
        "error",
      );
    } else if (
      c.ask((view) => isIgnored(view, path, disk.read(usersFile())?.text)) === false && !c.tree.isIgnored(path)
    ) {
      c.report(
        "personal-file",
        path,
        1,
        "this personal file is not ignored",
        `Add /${name} to .gitignore or .git/info/exclude.`,
      );
    }
  }
}

export function checkSetup(c: Checkup): void {
  const { library, project } = c;
  checkLink(c);
  const isLinked = library && !isInside(project.dir, library.path) &&
    linkedLibrary(project.dir) === library.path;
  if (isLinked && library.setup && c.wiring.length > 0) {
    checkWiring(c, library.setup);
    if (!library.examined) checkGenerated(c, library.path);
  }
  checkHiddenTeamFile(c);
  checkOverrides(c);
  checkDocs(c);
  checkPersonalFiles(c);
}
