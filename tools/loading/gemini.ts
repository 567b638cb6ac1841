// What Gemini CLI loads, and Qwen Code, which is a fork of it.

import { dirname, join } from "node:path";
import { strings } from "./disk.ts";
import { geminiImports, qwenImports } from "./imports.ts";
import { type ImportRules, isInside, type RuleStyle, type Session } from "./session.ts";

export const QWEN_RULES: RuleStyle = { name: /\.md$/, field: "paths", style: "anchored", everything: [] };

/** The names of context files: the start folder's setting replaces the user's. */
function fileNames(session: Session, settingsFolder: string, defaults: string[]): string[] {
  const { disk, home, cwd } = session.place;
  const set = [cwd, home].map((folder) =>
    strings(disk.setting(join(folder, settingsFolder, "settings.json"), "context", "fileName"))
  );
  return set.find((names) => names.length > 0) ?? defaults;
}

function loader(session: Session, find: ImportRules["find"]): (path: string) => void {
  const { root } = session.place;
  return (path) => {
    const within = isInside(root, path) ? root : dirname(path);
    session.load(path, "real", {
      find,
      maxDepth: 5,
      within,
      refusal: "it lies outside the project",
      repeats: "always",
    });
  };
}

export function gemini(session: Session): void {
  const { home, root, cwd } = session.place;
  const names = [...new Set([...fileNames(session, ".gemini", []), "GEMINI.md"])];
  const load = loader(session, geminiImports);
  session.present([join(home, ".gemini")], names).forEach(load);
  session.present(session.folders(root), names).sort().forEach(load);
  for (const path of cwd === root ? [] : session.present([root], [".gemini/settings.json"])) {
    session.skip(path, "unread", "Gemini reads settings only in the folder that it starts in");
  }
  session.present(session.turnToFile(), names).forEach(load);
}

export function qwen(session: Session): void {
  const { home, root } = session.place;
  const load = loader(session, qwenImports);
  for (const name of fileNames(session, ".qwen", ["QWEN.md", "AGENTS.md"])) {
    session.present([join(home, ".qwen"), ...session.folders(dirname(root))], [name]).forEach(load);
  }
  load(join(root, ".qwen/QWEN.local.md"));
  const linked = ({ path, real }: { path: string; real: string }): string | undefined =>
    path === real ? undefined : "Qwen skips rules that are links";
  const rules = (): void =>
    [home, root].forEach((folder) => session.rules(join(folder, ".qwen/rules"), root, QWEN_RULES, linked));
  rules();
  session.turnToFile();
  rules();
}
