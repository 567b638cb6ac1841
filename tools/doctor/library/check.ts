// Runs the library rules, if the project under examination is the repo that holds .ai/.

import { dirname } from "node:path";
import { isCheckout } from "../../../apply.ts";
import { COPILOT_RULES } from "../../../lib/agents/loading/copilot.ts";
import { lineAt } from "../../../lib/formats/data.ts";
import { bodyOf, scopeIn } from "../../../lib/formats/front-matter.ts";
import { splitLines } from "../../../lib/formats/markdown.ts";
import { ROOT_FILE } from "../../../lib/library/items.ts";
import { cueOf } from "../../../lib/library/routes.ts";
import { checkFrontMatter } from "../form/front-matter.ts";
import { checkSecrets } from "../form/secrets.ts";
import type { Checkup } from "../shared/checkup.ts";
import type { NamedSource } from "../shared/instructions.ts";
import { anyOf } from "../shared/regex.ts";
import { checkGenerated } from "./generated.ts";
import { checkRoutes } from "./routes.ts";

const ROOT_NAME = `.ai/${ROOT_FILE}`;
const BUDGET = { lines: 120, characters: 6000 };
/** Markdown in .ai/ that is not generated. */
const SOURCE_FILE = /^\.ai\/(?!generated\/).*\.md$/i;
const GUIDE = /^\.ai\/instructions\/(skills|constraints|behavior)\/[^/]+$/;
/** A home folder on macOS, Linux or WSL, unless its user's name is a placeholder or a container's. */
const UNIX_HOME =
  /(?<![\w.~/])\/(?:Users|home|mnt\/[a-z]\/Users)\/(?!(?:user|username|you|me|name|runner|node|app)\/)[\w.-]+\//;
const WINDOWS_HOME = /\b[A-Z]:\\Users\\\w/;
const MACHINE_PATH = new RegExp(anyOf(UNIX_HOME.source, WINDOWS_HOME.source));

/** A behavior file is always on, unless globs scope it. */
function isAlwaysOn(checkup: Checkup, file: NamedSource): boolean {
  if (dirname(file.name) !== ".ai/instructions/behavior") return false;
  return scopeIn(checkup.disk.frontMatter(file).fields).length === 0;
}

/** A guide whose front matter says when to read it gets its route from there. */
function routesItself(checkup: Checkup, file: NamedSource): boolean {
  if (!GUIDE.test(file.name)) return false;
  const { fields } = checkup.disk.frontMatter(file);
  return cueOf({ fields, globs: scopeIn(fields) }) !== undefined;
}

function needsRoute(checkup: Checkup, file: NamedSource): boolean {
  return file.name.startsWith(".ai/instructions/") && !isAlwaysOn(checkup, file) && !routesItself(checkup, file);
}

function checkFormOf(checkup: Checkup, file: NamedSource): void {
  if (file.problem) {
    const remedy = "Make it a readable text file, or delete it.";
    checkup.report({ rule: "file-unreadable", file: file.name, message: `this ${file.problem}`, remedy });
  } else if (file.name.endsWith("/SKILL.md")) {
    checkFrontMatter(checkup, { ...file, kind: "skill" });
  } else {
    checkFrontMatter(checkup, { ...file, kind: "rule", style: COPILOT_RULES });
  }
  checkSecrets(checkup, file);
}

function checkMachinePath(checkup: Checkup, { name, text }: NamedSource): void {
  const index = text.search(MACHINE_PATH);
  if (index < 0) return;
  checkup.report({
    rule: "machine-path",
    file: name,
    line: lineAt(text, index),
    message: "this names a folder of one machine",
    remedy: "Use a path from the project root, or from ~.",
  });
}

function checkBudget(checkup: Checkup, alwaysOn: string[]): void {
  const text = alwaysOn.map((name) => `${bodyOf(checkup.textOf(name))}\n`).join("");
  const lines = splitLines(text).length;
  if (lines <= BUDGET.lines && text.length <= BUDGET.characters) return;
  const size = `${lines} lines and ${text.length} characters`;
  checkup.report({
    rule: "always-on-budget",
    file: ROOT_NAME,
    message: `the always-on text has ${size}; the budget is ${BUDGET.lines} and ${BUDGET.characters}`,
    remedy: "Move what only some tasks need from behavior/ into a guide, with a route.",
  });
}

export function checkLibrary(checkup: Checkup): void {
  const { dir } = checkup.project;
  if (!isCheckout(dir) || !checkup.hasFile("templates/agents.yaml")) return;
  const names = checkup.tree.files.filter((name) => SOURCE_FILE.test(name));
  const files = names.map((name): NamedSource => ({ ...checkup.read(name)!, name }));
  const alwaysOn = [ROOT_NAME];
  const needingRoutes: string[] = [];
  for (const file of files) {
    checkFormOf(checkup, file);
    checkMachinePath(checkup, file);
    if (isAlwaysOn(checkup, file)) alwaysOn.push(file.name);
    if (needsRoute(checkup, file)) needingRoutes.push(file.name);
  }
  checkRoutes(checkup, { alwaysOn, needingRoutes });
  checkBudget(checkup, alwaysOn);
  const hasAllSources = alwaysOn.every((name) => checkup.textOf(name) !== "");
  if (hasAllSources) checkGenerated(checkup, dir);
}
