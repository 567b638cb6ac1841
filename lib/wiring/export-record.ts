// The record of a project's export, which the team commits with it: what was written, so that only that is replaced.

import { isRecord, NAME, parseJson, type Plan } from "../../apply.ts";
import { checkedRecord, type RecordForm } from "../formats/record.ts";
import { ifPossible } from "../system/files.ts";

/** It holds the record and the guides. */
export const EXPORT_FOLDER = `.agents/${NAME}`;
export const RECORD_PATH = `${EXPORT_FOLDER}/export.json`;
/** Holds the coming record while files change, so that a killed export's files are known to be ours. */
export const NEXT_RECORD_PATH = `${EXPORT_FOLDER}/export.next.json`;
export const SKILLS_FOLDER = ".agents/skills";

/** An older release must refuse a record with sources or a choice, which it would drop. Any other stays at version 1. */
const RECORD_VERSION = 2;

/** `time` is that of the commit, in seconds. */
export type ExportedSource = { name: string; url: string; commit: string; time: number; only?: string[] };

/** Which guides and skills an export has. `with` and `without` name those that are added and taken out. */
export type Choice = { minimal: boolean; with: string[]; without: string[] };

export type ExportRecord = Choice & {
  /** The commit of the library that last changed the export. */
  commit?: string;
  /** Copies stand in for links. */
  realFiles: boolean;
  /** The library's profiles and workflows that it has. */
  profiles: string[];
  workflows: string[];
  sources: ExportedSource[];
  /** For each path: "block" if our block is in it, "-> TARGET" for a link, or else the fingerprint of the file. */
  paths: Record<string, string>;
};

const isText = (value: unknown): boolean => typeof value === "string";
const isTextList = (value: unknown): boolean => Array.isArray(value) && value.every(isText);

const COMMIT = /^[0-9a-f]{40,64}$/;
const isSource = (source: unknown): boolean =>
  isRecord(source) && isText(source.name) && isText(source.url) && COMMIT.test(String(source.commit)) &&
  isTextList(source.only ?? []);
const FORM: RecordForm = {
  version: RECORD_VERSION,
  isSound: ({ profiles, workflows, paths, sources = [], with: added = [], without = [] }) =>
    Array.isArray(sources) && sources.every(isSource) && [profiles, workflows, added, without].every(isTextList) &&
    isRecord(paths) && Object.values(paths).every(isText),
  remedy: "Take either side of a merge conflict, or `git restore` it",
};

/** It goes by the folders alone. */
export function mayHaveExport(plan: Plan): boolean {
  return plan.kind(".agents") === "link" || plan.has(EXPORT_FOLDER);
}

/** Undefined if the project has no export. */
export function readExportRecord(plan: Plan, path: string = RECORD_PATH): ExportRecord | undefined {
  const file = mayHaveExport(plan) ? ifPossible(() => plan.look(plan.locate(path))) : undefined;
  if (file?.kind !== "file") return undefined;

  const saved = checkedRecord<ExportRecord>(path, parseJson(file.text), FORM);
  return {
    commit: COMMIT.test(String(saved.commit)) ? saved.commit : undefined,
    realFiles: saved.realFiles === true,
    minimal: saved.minimal === true,
    with: saved.with ?? [],
    without: saved.without ?? [],
    profiles: saved.profiles,
    workflows: saved.workflows,
    sources: saved.sources ?? [],
    paths: saved.paths,
  };
}

const PRETTIER_WIDTH = 80;
/** A field whose value is a list of strings, with one on each line. */
const LIST_OF_TEXTS = /^(\s*"\w+": \[)\n((?:\s*".*\n)+)\s*(\],?)$/gm;

/** As Prettier has it: a list stands on one line if it fits there. */
export function recordText(record: ExportRecord, indent = "  "): string {
  const ifAny = <T>(list: T[]): T[] | undefined => list.length > 0 ? list : undefined;
  const isPlain = !record.minimal && record.without.length === 0 && record.sources.length === 0;
  const fields = {
    version: isPlain ? 1 : RECORD_VERSION,
    commit: record.commit ?? null,
    realFiles: record.realFiles,
    minimal: record.minimal || undefined,
    with: ifAny(record.with),
    without: ifAny(record.without),
    profiles: record.profiles,
    workflows: record.workflows,
    sources: ifAny(record.sources.map(({ name, url, commit, time, only }) => ({ name, url, commit, time, only }))),
    paths: Object.fromEntries(Object.entries(record.paths).sort(([a], [b]) => a < b ? -1 : 1)),
  };
  return `${JSON.stringify(fields, null, indent)}\n`.replace(LIST_OF_TEXTS, (list, start, items: string, end) => {
    const line = start + items.trim().replace(/\n\s*/g, " ") + end;
    return line.replaceAll("\t", "  ").length <= PRETTIER_WIDTH ? line : list;
  });
}
