// The way of loading that the editors share: a few fixed files, and rules whose front matter says when each applies.

import { join } from "node:path";
import type { Json } from "../../../apply.ts";
import type { RuleStyle, Session } from "./session.ts";

export type RuleMode = "always" | "by glob" | "on request" | "never";

/** One editor's form of rule. `modeOf` is given the fields of a rule's front matter. */
export type RuleForm = { style: RuleStyle; modeOf: (fields: Json) => RuleMode };

export type Editor = { rules: RuleForm; borrowedRules?: RuleForm };

/** The globs of the rules in `path` count from `base`. */
export type RuleFolder = { path: string; base: string; form: RuleForm };

const REFUSALS: Partial<Record<RuleMode, string>> = {
  "on request": "loaded only on request",
  never: "its front matter does not say when it applies",
};

function ruleFoldersIn(session: Session, { rules, borrowedRules }: Editor, base: string): RuleFolder[] {
  const { project } = session.description;
  const inBase = (names: string[], form: RuleForm): RuleFolder[] =>
    names.map((name) => ({ path: join(base, name), base, form }));
  return [...inBase(project.rules, rules), ...inBase(project.borrowed_rules, borrowedRules ?? rules)];
}

export function loadAlwaysOn(session: Session, files: string[], folders: RuleFolder[]): void {
  const { disk } = session.place;
  for (const path of session.existing(files)) session.load(path);
  for (const { path: folder, form } of folders) {
    for (const path of disk.filesUnder(folder, form.style.name)) {
      const { fields } = disk.frontMatter(disk.read(path)!);
      if (form.modeOf(fields) === "always") session.load(path);
    }
  }
}

/** The other rules, once the session has turned to the file. */
export function loadScoped(session: Session, folders: RuleFolder[]): void {
  const { disk } = session.place;
  for (const { path, base, form } of folders) {
    session.loadRules(path, base, form.style, (rule) => REFUSALS[form.modeOf(disk.frontMatter(rule).fields)]);
  }
}

/** It looks in each folder on the way to a file as it does at the root. */
export function loadAsEditor(session: Session, editor: Editor): void {
  const { root } = session.place;
  const { files, personal_files, borrowed_files } = session.description.project;
  const names = [...files, ...personal_files, ...borrowed_files];
  const ruleFolders = session.userPaths("rules").map((path) => ({ path, base: root, form: editor.rules }));
  function enter(folder: string): void {
    const here = ruleFoldersIn(session, editor, folder);
    loadAlwaysOn(session, session.present([folder], names), here);
    ruleFolders.push(...here);
  }

  loadAlwaysOn(session, [...session.userPaths("files"), ...session.userPaths("borrowed_files")], ruleFolders);
  for (const folder of session.folders(root)) enter(folder);

  session.turnToFile();
  for (const folder of session.foldersToFile()) enter(folder);
  loadScoped(session, ruleFolders);
}
