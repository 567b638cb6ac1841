// Finds the rules that stand in the agent files of several projects, which `import` offers to keep in one place.

import { join } from "node:path";
import { isInside, type Project } from "../../../apply.ts";
import { projectInstructions } from "../../../lib/agents/instruction-files.ts";
import { Disk, MAX_BYTES, type Source } from "../../../lib/agents/loading/disk.ts";
import { essenceOf, type Found, type Skipped } from "../../../lib/collection/offer.ts";
import { isDisabled, scopeOf, usersPart } from "../../../lib/collection/readers/rule-file.ts";
import { DOC_MARKER } from "../../../lib/formats/doc-marker.ts";
import { outline } from "../../../lib/formats/markdown.ts";
import { findSecrets } from "../../../lib/formats/secrets.ts";
import { isLeadIn, textOf } from "../../shared/bullets.ts";
import { familyHeads } from "./families.ts";

const MIN_REPOS = 3;
const MIN_WORDS = 3;
const MARKDOWN_FILE = /\.(md|mdc)$/;
/** What tools write at the top of every file that they start. */
const BOILERPLATE = /^this (file|document) (provides|gives|contains) (guidance|instructions|context)/i;
/** A comment, a lone import, or "see" and one path. */
const COMMENT_OR_POINTER = /^(<!--|@\S+$|see \S+$)/i;
/** Enough to be a sentence in a script that has no spaces between words. */
const RUN_OF_NON_ASCII = /\P{ASCII}{6}/u;
/** A heading such as "Never" or "Don'ts", which turns round the meaning of the bullets under it. */
const FORBIDDING_HEADING = /^\W*(never|do not|don['’]?ts?|avoid|forbidden|prohibited|anti-?patterns?)\b/i;

type Rule = { text: string; file: string; project: Project };

function leadInFromHeading(title: string): string | undefined {
  return FORBIDDING_HEADING.test(title) ? `${title.replace(/:$/, "")}:` : undefined;
}

/** Each bullet and paragraph. A bullet under a lead-in or a "Don't" heading keeps that, which gives it its meaning. */
function statementsIn(markdown: string): string[] {
  const doc = outline(markdown);
  const statements: string[] = [];
  let leadIn: string | undefined;
  for (const block of doc.blocks) {
    const text = textOf(doc, block);
    if (block.kind === "heading") {
      leadIn = leadInFromHeading(block.title);
    } else if (isLeadIn(doc, block)) {
      leadIn = text;
    } else if (block.kind === "bullet") {
      statements.push(leadIn ? `${leadIn} ${text}` : text);
    } else {
      leadIn = undefined;
      const isTable = text.startsWith("|");
      if (block.kind === "paragraph" && !isTable) statements.push(text);
    }
  }
  return statements;
}

function soundsLikeRule(text: string): boolean {
  if (BOILERPLATE.test(text) || COMMENT_OR_POINTER.test(text)) return false;
  return text.split(/\s+/).length >= MIN_WORDS || RUN_OF_NON_ASCII.test(text);
}

/** The scan has listed the top of the project, which rules out most names with no look at the disk. */
function mayHave(project: Project, name: string): boolean {
  const [topName] = name.split("/");
  return project.seen?.get(".")?.has(topName) ?? true;
}

function instructionFiles(disk: Disk, project: Project, names: string[]): string[] {
  const paths = names.filter((name) => mayHave(project, name)).map((name) => join(project.dir, name));
  return paths.flatMap((path) => disk.stat(path)?.isDirectory ? disk.filesUnder(path, MARKDOWN_FILE) : [path]);
}

/** Whether a file holds the project's own words: it is no link to elsewhere and no unfilled template. */
function isProjectsText({ real, text }: Source, { dir }: Project): boolean {
  if (!isInside(dir, real) || isInside(join(dir, ".git"), real)) return false;
  return !text.startsWith(DOC_MARKER);
}

/** The always-on rules in those of a project's files and folders that have these names. It adds to `tooLarge`. */
function rulesOf(project: Project, names: string[], tooLarge: Skipped[]): Rule[] {
  const disk = new Disk();
  const rules: Rule[] = [];
  for (const file of instructionFiles(disk, project, names)) {
    const source = disk.read(file);
    if (!source || !isProjectsText(source, project)) continue;
    if (source.bytes > MAX_BYTES) tooLarge.push({ origin: file, reason: `it ${source.problem}` });
    const { fields } = disk.frontMatter(source);
    const isAlwaysOn = scopeOf(file, fields)?.length === 0 && !isDisabled(fields);
    if (!isAlwaysOn) continue;
    for (const text of statementsIn(usersPart(source.text))) {
      if (soundsLikeRule(text)) rules.push({ text, file, project });
    }
  }
  return rules;
}

/** Of the copies of a rule, the first in each repo. `repoOf` says which projects count as one. */
function firstInEachRepo(copies: Rule[], repoOf: (project: Project) => unknown): Rule[] {
  const byRepo = Map.groupBy(copies, ({ project }) => repoOf(project));
  return [...byRepo.values()].map(([first]) => first);
}

function offerOf(copies: Rule[]): Found {
  const [{ text, file: origin }] = copies;
  if (findSecrets(text).length > 0) {
    return {
      origin,
      reason: "a rule that several projects repeat holds a secret. `doctor` shows where",
      isFault: true,
    };
  }
  return { kind: "repeated rule", name: "repeated-rules", origin, body: text, copies: copies.map(({ file }) => file) };
}

/** Most repeated first. */
export function repeatedRules(projects: Project[]): Found[] {
  const names = projectInstructions();
  const tooLarge: Skipped[] = [];
  const rules = projects.flatMap((project) => rulesOf(project, names, tooLarge));
  const copiesOfEach = [...Map.groupBy(rules, ({ text }) => essenceOf(text)).values()];

  // Worktrees are known without git, which is then asked only about the projects that still share some rule.
  const candidates = copiesOfEach
    .filter((copies) => firstInEachRepo(copies, ({ commonDir }) => commonDir).length >= MIN_REPOS);
  const involved = new Set(candidates.flat().map(({ project }) => project));
  const heads = familyHeads([...involved]);

  const repeated = candidates
    .map((copies) => firstInEachRepo(copies, (project) => heads.get(project)))
    .filter((copies) => copies.length >= MIN_REPOS)
    .sort((a, b) => b.length - a.length);
  return [...repeated.map(offerOf), ...tooLarge];
}
