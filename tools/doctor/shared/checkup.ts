// One project under examination: its instruction files, what each agent loads there, and the findings so far.
// Every check takes a `Checkup`, reads the project through it and reports to it.

import { join } from "node:path";
import { type Config, homeFolder, Plan, type Project } from "../../../apply.ts";
import { Disk, type Source } from "../../../lib/agents/loading/disk.ts";
import { type AgentName, checkedClis, predict } from "../../../lib/agents/loading/model.ts";
import type { Entry, Place, Session } from "../../../lib/agents/loading/session.ts";
import type { AgentSetup } from "../../../lib/agents/setup.ts";
import { readDoc } from "../../../lib/formats/doc-marker.ts";
import type { Memo } from "../../../lib/system/memo.ts";
import { readManifest } from "../../../lib/wiring/manifest.ts";
import { contextDoc } from "../../../steps/project/docs-place.ts";
import { FILE_WIDE_RULES, type RuleId } from "../rules.ts";
import { exportedLines, isWhollyExported } from "./exported-text.ts";
import { FileTree } from "./file-tree.ts";
import { type DetailedFinding, detailedFindingOf, type Fault, type Lead } from "./finding.ts";
import { History } from "./history.ts";
import { type IgnoreComment, readIgnoreComments } from "./ignore-comments.ts";
import {
  findInstructions,
  type InstructionKind,
  type Instructions,
  RULES_ENDING,
  TEXT_ENDING,
} from "./instructions.ts";

export type LibraryInUse = {
  path: string;
  setup?: AgentSetup;
  /** The library is examined as a project too, so its faults need no repeating in each of the others. */
  hasOwnRow: boolean;
};

/** What one agent loads and skips when it starts. */
export type AgentSession = { agent: AgentName; session: Session };

const WRITTEN_BY_SETUP = /^<!-- ai-superpower:(wiring|begin) /m;

function holdsProjectsWords({ problem, text }: Instructions): boolean {
  if (problem || isWhollyExported(text)) return false;
  return readDoc(text).status !== "unfilled" && !WRITTEN_BY_SETUP.test(text);
}

export class Checkup {
  readonly findings: DetailedFinding[] = [];
  readonly leads: Lead[] = [];
  readonly disk: Disk;
  readonly tree: FileTree;
  readonly history: History;
  /** Where the agents are taken to start. */
  readonly place: Place;
  readonly sessions: AgentSession[];
  readonly files: Instructions[];
  /** The paths that the set-up has wired here. */
  readonly wiring: string[];
  /** The readable ones of `files` that are no template, wiring or export. */
  readonly filesWithProjectsWords: Instructions[];
  private readonly view: Plan;
  private readonly reported = new Set<string>();

  /** `memo` keeps what is the same for the next project, such as the files outside this one. */
  constructor(
    readonly project: Project,
    readonly config: Config,
    readonly memo: Memo,
    readonly library?: LibraryInUse,
  ) {
    const disk = new Disk({ root: project.dir, outside: memo });
    this.disk = disk;
    this.tree = new FileTree(disk, project, config.exclude);
    this.view = new Plan(project);
    this.place = { disk, home: homeFolder() ?? "/nonexistent", root: project.dir, cwd: project.dir, trusted: true };
    const agents = checkedClis(disk, this.place.home, project.dir);
    this.sessions = agents.map((agent) => ({ agent, session: predict(agent, this.place) }));
    this.files = findInstructions({
      project,
      disk,
      tree: this.tree,
      entries: this.entries(),
      contextDocName: this.ask((view) => contextDoc(view, config)),
    });
    this.history = new History(disk, project, this.files.map(({ name }) => name));
    this.wiring = this.ask((view) => readManifest(view).paths) ?? [];
    this.filesWithProjectsWords = this.files.filter(holdsProjectsWords);
  }

  /** Adds a finding, unless it is silenced or the same was said of the same line before. */
  report(fault: Fault): void {
    if (this.isSilenced(fault.rule, fault.file, fault.line)) return;
    const finding = detailedFindingOf(fault);
    const key = JSON.stringify([finding.rule, finding.file, finding.line, finding.message]);
    if (this.reported.has(key)) return;
    this.reported.add(key);
    this.findings.push(finding);
  }

  ignoreCommentsIn(name: string): IgnoreComment[] {
    if (!TEXT_ENDING.test(name) && !RULES_ENDING.test(name)) return [];
    return this.disk.once(`ignore comments ${name}`, () => readIgnoreComments(this.textOf(name)));
  }

  /**
   * Whether a comment silences the rule, or the line is in the export's block. With no line, the question is about the
   * whole file. A check that reports a thing once asks this of each mention.
   */
  isSilenced(rule: RuleId, file: string, line?: number): boolean {
    const comments = this.ignoreCommentsIn(file).filter(({ names }) => names.includes(rule));
    if (line === undefined || FILE_WIDE_RULES.includes(rule)) return comments.length > 0;
    const exported = this.disk.once(`exported lines ${file}`, () => exportedLines(this.textOf(file)));
    if (exported.has(line) && rule !== "secret") return true;
    return comments.some(({ firstLine, lastLine }) => firstLine <= line && line <= lastLine);
  }

  /** The readable files of the given kinds that hold the project's own words. */
  filesOfKind(...kinds: InstructionKind[]): Instructions[] {
    return this.filesWithProjectsWords.filter(({ kind }) => kinds.includes(kind));
  }

  /** All that any agent loads or skips at the start. */
  entries(): Entry[] {
    return this.sessions.flatMap(({ session }) => session.entries);
  }

  /** Asks the set-up's view of the project. Undefined if that refuses an odd file, which other rules report. */
  ask<T>(question: (view: Plan) => T): T | undefined {
    return this.view.attempt(".", "", () => question(this.view));
  }

  /** An absolute path as findings give it: from the project if it is inside. */
  show(path: string): string {
    return this.sessions[0].session.show(path);
  }

  // In the rest, `name` is a path from the project root.

  absolute(name: string): string {
    return join(this.project.dir, name);
  }

  /** Whether anything is there, once links are followed, or would be in a full checkout. */
  exists(name: string): boolean {
    return this.tree.notCheckedOut.has(name) || this.disk.stat(this.absolute(name)) !== undefined;
  }

  isFolder(name: string): boolean {
    return this.disk.stat(this.absolute(name))?.isDirectory ?? false;
  }

  /** Whether an agent would find a file there. */
  hasFile(name: string): boolean {
    return this.disk.has(this.absolute(name));
  }

  namesIn(folder: string): string[] {
    return this.disk.names(this.absolute(folder));
  }

  read(name: string): Source | undefined {
    return this.disk.read(this.absolute(name));
  }

  /** Empty if the file is missing or can't be read. */
  textOf(name: string): string {
    return this.read(name)?.text ?? "";
  }

  /** The value at a path of keys in a JSON or TOML file. Undefined if the file is missing or broken. */
  setting(name: string, ...key: string[]): unknown {
    return this.disk.setting(this.absolute(name), ...key);
  }
}
