// The loading model of Cursor. It goes by the source of its agent, and has not been checked against a running editor.

import { join } from "node:path";
import type { Json } from "../../../apply.ts";
import { globsIn } from "../../formats/front-matter.ts";
import { loadAlwaysOn, loadScoped, type RuleFolder, type RuleForm, type RuleMode } from "./editor-loading.ts";
import { cutAfter, type LoadingModel, type RuleStyle, type Session } from "./session.ts";

const CURSOR_RULES: RuleStyle = { name: /\.mdc$/, field: "globs", style: "name", everything: [] };
/** The bytes that it takes of a Markdown file. */
const FILE_CAP = 100 * 1024;

function modeOf({ alwaysApply, globs }: Json): RuleMode {
  if (String(alwaysApply) === "true") return "always";
  return globsIn(globs).length > 0 ? "by glob" : "on request";
}

export const CURSOR_FORM: RuleForm = { style: CURSOR_RULES, modeOf };

function loadMarkdown(session: Session, path: string): void {
  const entry = session.load(path, "text");
  if (entry && session.place.disk.read(path)!.bytes > FILE_CAP) cutAfter(entry, FILE_CAP, "Cursor's cap for a file");
}

/** It looks in every folder above the project. That is how it finds the user's rules, for a project in the home folder. */
function load(session: Session): void {
  const { files, borrowed_files, rules } = session.description.project;
  const isMarkdown = (name: string): boolean => name.endsWith(".md");
  const ruleFolders: RuleFolder[] = [];
  function enter(base: string): void {
    for (const path of session.present([base], [...files, ...borrowed_files].filter(isMarkdown))) {
      loadMarkdown(session, path);
    }
    const here = rules.map((name) => ({ path: join(base, name), base, form: CURSOR_FORM }));
    loadAlwaysOn(session, [], here);
    ruleFolders.push(...here);
  }

  loadAlwaysOn(session, files.filter((name) => !isMarkdown(name)).map((name) => join(session.place.root, name)), []);
  for (const folder of session.folders("/")) enter(folder);
  session.turnToFile();
  for (const folder of session.foldersToFile()) enter(folder);
  loadScoped(session, ruleFolders);
}

export const cursor: LoadingModel = { load, ruleStyle: CURSOR_RULES };
