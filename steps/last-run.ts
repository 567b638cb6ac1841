// The record of the last run that changed nothing, in the library's git folder. Losing it costs only time.

import {
  ABSENT,
  Failure,
  kindAt,
  type Library,
  list,
  lock,
  MAX_FILE_BYTES,
  NAME,
  type Options,
  type Outcome,
  type State,
  TEMP_FILE,
  textFile,
  type Warning,
  write,
} from "../apply.ts";
import { type Answer, answerTo, mixAll, ofText } from "./answers.ts";
import type { Asked, Proof } from "./evidence.ts";
import { textIfReadable } from "./folders.ts";
import type { ScanConfig } from "./scan.ts";
import { terminal } from "./terminal.ts";

/** What a project's plan asked, and what it found out. Most projects share one. */
export type Findings = {
  questions: Asked[];
  docs: [name: string, path: string][];
  wired: boolean;
  warnings: Warning[];
};

/** What the run said outside the projects, with the proof for what it found of the library's hooks. */
export type Rest = Proof & { warnings: string[]; home?: Outcome; hooks?: Outcome };

export type LastRun = {
  scan: ScanConfig;
  /** The reads that all projects depend on: the library, the personal layer and the home folder. */
  common: Proof;
  /** Only there if every project is in `settled`. */
  rest?: Rest;
  findings: Findings[];
  /** The projects that needed nothing. */
  settled: [path: string, findingsIndex: number, digest: Answer][];
};

type Place = Pick<Library, "path">;

const gitFolderOf = ({ path }: Place): string => `${path}/.git`;
const recordOf = (library: Place): string => `${gitFolderOf(library)}/${NAME}-last-run`;

function stampsUnder(folder: string): Answer {
  const stamps: Answer[] = [];
  list(folder).forEach((kind, name) =>
    stamps.push(kind === "folder" ? stampsUnder(`${folder}/${name}`) : answerTo("entry", `${folder}/${name}`))
  );
  return mixAll(stamps);
}

function codeStamp({ source }: Library): Answer {
  if (Deno.build.standalone) return answerTo("entry", Deno.execPath());
  return mixAll([answerTo("entry", `${source}/apply.ts`), stampsUnder(`${source}/steps`)]);
}

/**
 * Stands for the code, the user and the command. A record counts only under the key that wrote it, so its format is
 * free to change. Undefined for a run that keeps no record.
 */
export function keyOf(root: string, library: Library, options: Options, piped: boolean): string | undefined {
  const knowsUser = Deno.permissions.querySync({ name: "sys", kind: "uid" }).state === "granted";
  if (!options.writes || options.update || !knowsUser || kindAt(gitFolderOf(library)) !== "folder") return undefined;
  const code = codeStamp(library);
  if (Number.isNaN(code)) return undefined;
  const { root: _root, json: _json, verbose: _verbose, ...planOptions } = options;
  const hasTerminal = terminal(piped) !== undefined;
  return JSON.stringify([code, Deno.version.deno, Deno.uid(), root, library.path, planOptions, hasTerminal]);
}

/** The first line vouches for the key and the rest, so a damaged record reads as none. */
const sealed = (key: string, json: string): string => `${mixAll([ofText(key), ofText(json)])}\n${json}\n`;

const savedText = (library: Place): string => textIfReadable(recordOf(library)) ?? "";

export function readLastRun(library: Library, key: string): LastRun | undefined {
  const text = savedText(library);
  const [, json = ""] = text.split("\n");
  return text === sealed(key, json) ? JSON.parse(json) : undefined;
}

/** A library that is read-only, or on a full disk, goes without. */
function store(library: Place, to: State): void {
  using _lock = lock(gitFolderOf(library));
  try {
    write(`${gitFolderOf(library)}/${TEMP_FILE}`, ABSENT);
    write(recordOf(library), to);
  } catch (error) {
    if (!(error instanceof Failure)) throw error;
  }
}

export function saveLastRun(library: Library, key: string, lastRun: LastRun): void {
  const text = sealed(key, JSON.stringify(lastRun));
  if (text.length <= MAX_FILE_BYTES && text !== savedText(library)) store(library, textFile(text));
}

export const forgetLastRun = (library: Place): void => store(library, ABSENT);
