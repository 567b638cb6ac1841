// What Claude Code loads.

import { join } from "node:path";
import type { Source } from "./disk.ts";
import { claudeImports } from "./imports.ts";
import { type ImportRules, isInside, type Place, type RuleStyle, type Session } from "./session.ts";

const CLAUDE_FILES = ["CLAUDE.md", ".claude/CLAUDE.md", "CLAUDE.local.md"];
const AGENTS_FILES = ["AGENTS.md", ".claude/AGENTS.md"];
export const AUTO_MEMORY = { lines: 200, bytes: 25_000 };
export const CLAUDE_RULES: RuleStyle = { name: /\.md$/, field: "paths", style: "gitignore", everything: ["**"] };

export function autoMemoryPath({ home, root }: Place): string {
  return join(home, ".claude/projects", root.replace(/[^A-Za-z0-9]/g, "-"), "memory/MEMORY.md");
}

function loadAutoMemory(session: Session): void {
  const entry = session.load(autoMemoryPath(session.place));
  if (!entry) return;
  const kept = entry.text.split("\n").slice(0, AUTO_MEMORY.lines).join("\n").slice(0, AUTO_MEMORY.bytes);
  if (kept.trimEnd() !== entry.text.trimEnd()) {
    Object.assign(entry, { text: kept, isCut: true, note: "cut at 200 lines or 25 KB" });
  }
}

export function claude(session: Session): void {
  const { disk, home, root, cwd } = session.place;
  const approved = disk.setting(join(home, ".claude.json"), "projects", root, "hasClaudeMdExternalIncludesApproved");
  const refusal = "it lies outside the folder that Claude started in, which needs your approval";
  const free: ImportRules = { find: claudeImports, maxDepth: 4, refusal, resolvesLinks: true, repeats: "never" };
  const imports = approved ? free : { ...free, within: cwd };
  const user = join(home, ".claude");
  const userRules = (): void => session.rules(join(user, "rules"), cwd, { ...CLAUDE_RULES, imports: free });
  const linksOut = ({ path, real }: Source): string | undefined =>
    real === path || approved || isInside(cwd, real) ? undefined : refusal;
  const rules = (folder: string): void =>
    session.rules(join(folder, ".claude/rules"), folder, { ...CLAUDE_RULES, imports }, linksOut);
  const load = (path: string): unknown => session.load(path, "real", imports);
  const claudeFiles = (folders: string[]): string[] =>
    session.present(folders, CLAUDE_FILES).filter((path) => path !== join(user, "CLAUDE.md"));

  session.load(join(user, "CLAUDE.md"), "real", free);
  userRules();
  const above = session.folders("/").slice(1);
  for (const folder of above) {
    for (const name of CLAUDE_FILES.slice(0, 2)) load(join(folder, name));
    rules(folder);
    load(join(folder, "CLAUDE.local.md"));
  }
  const hider = claudeFiles(above).at(-1);
  const agentsFiles = (folders: string[], by: string | undefined): void => {
    if (by) session.hide(session.present(folders, AGENTS_FILES), by);
    else session.present(folders, AGENTS_FILES).forEach(load);
  };
  agentsFiles(above, hider);
  loadAutoMemory(session);

  const nested = session.turnToFile();
  userRules();
  for (const folder of nested) {
    claudeFiles([folder]).forEach(load);
    rules(folder);
  }
  above.forEach(rules);
  for (const folder of nested) agentsFiles([folder], hider ?? claudeFiles([folder])[0]);
}
