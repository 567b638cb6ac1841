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

/** A record without sources stays at version 1. An older release must refuse one with sources, which it would drop. */
const RECORD_VERSION = 2;

/** `time` is that of the commit, in seconds. */
export type ExportedSource = { name: string; url: string; commit: string; time: number; only?: string[] };

export type ExportRecord = {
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
  isSound: ({ profiles, workflows, paths, sources = [] }) =>
    Array.isArray(sources) && sources.every(isSource) && isTextList(profiles) && isTextList(workflows) &&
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

  const { commit, realFiles, profiles, workflows, sources = [], paths } = checkedRecord<ExportRecord>(
    path,
    parseJson(file.text),
    FORM,
  );
  return {
    commit: COMMIT.test(String(commit)) ? commit : undefined,
    realFiles: realFiles === true,
    profiles,
    workflows,
    sources,
    paths,
  };
}

/** The lists stand on one line each, which is how the usual formatters want them. */
export function recordText({ commit, realFiles, profiles, workflows, sources, paths }: ExportRecord): string {
  const onOneLine = (names: string[]): string => `[${names.map((name) => JSON.stringify(name)).join(", ")}]`;
  const sortedPaths = Object.fromEntries(Object.entries(paths).sort(([a], [b]) => a < b ? -1 : 1));
  const sourceLines = sources.map(({ name, url, commit, time, only }) => {
    const fields = Object.entries({ name, url, commit, time }).map(([key, value]) =>
      `"${key}": ${JSON.stringify(value)}`
    );
    return `    {\n      ${[...fields, ...only ? [`"only": ${onOneLine(only)}`] : []].join(",\n      ")}\n    }`;
  });
  const sourcesField = sources.length > 0 ? `\n  "sources": [\n${sourceLines.join(",\n")}\n  ],` : "";
  return `{
  "version": ${sources.length > 0 ? RECORD_VERSION : 1},
  "commit": ${JSON.stringify(commit ?? null)},
  "realFiles": ${realFiles},
  "profiles": ${onOneLine(profiles)},
  "workflows": ${onOneLine(workflows)},${sourcesField}
  "paths": ${JSON.stringify(sortedPaths, null, 2).replaceAll("\n", "\n  ")}
}
`;
}
