// Reads the files that agents would read, once each. A file that can't be read is a result, never an error.

import { join } from "node:path";
import { basename, dirname, isOsError, list, Obstacle, printError, stateAt, withLf } from "../../../apply.ts";
import { valueAt } from "../../formats/data.ts";
import { type FrontMatter, readFrontMatter } from "../../formats/front-matter.ts";
import { parseJsonc } from "../../formats/jsonc.ts";
import { type Prose, readProse } from "../../formats/prose.ts";
import { parseToml } from "../../formats/toml.ts";
import { type Memo, newMemo } from "../../system/memo.ts";
import { readSettingsFile } from "../settings-file.ts";

export const MAX_BYTES = 2 ** 20;
const MAX_RULE_FILES = 2000;
/** A name that a disk can spell differently only in letter case. */
const PLAIN_NAME = /^\.?\w[\w.-]*$/;

/** `text` has LF line ends, and is empty if there is a `problem`. A client takes a `nonFile` for no file at all. */
export type Source = {
  path: string;
  real: string;
  text: string;
  bytes: number;
  utf16: boolean;
  problem?: string;
  nonFile?: "dead link" | "folder";
};

/** Undefined for a text that is empty, broken, or nested too deeply for the parser. */
function parseSettings(path: string, text: string): unknown {
  if (!text.trim()) return undefined;
  try {
    return path.endsWith(".toml") ? parseToml(text) : parseJsonc(text);
  } catch (error) {
    if (error instanceof RangeError) return undefined;
    throw error;
  }
}

export class Disk {
  /** Keeps what has been worked out from the files. */
  readonly once: Memo = newMemo();

  /** The disks of several projects can share one memo for what lies `outside` their `root`, such as the home folder. */
  constructor(private readonly project?: { root: string; outside: Memo }) {}

  private isInProject(path: string): boolean {
    return this.project !== undefined && path.startsWith(`${this.project.root}/`);
  }

  /** Whether the project's listings show that nothing is at `path`. A failed call costs more, and most would fail. */
  private isUnlisted(path: string): boolean {
    if (!this.isInProject(path)) return false;
    const folder = dirname(path);
    if (this.isUnlisted(folder)) return true;
    const names = this.names(folder);
    const folded = this.once(`folded ${folder}`, () => new Set(names.map((name) => name.toLowerCase())));
    const name = basename(path);
    // A folder that seems empty may only be closed to listing.
    return names.length > 0 && PLAIN_NAME.test(name) && !folded.has(name.toLowerCase());
  }

  /** Calls `make` once for this question about this path. */
  private onceFor<T>(question: string, path: string, make: () => T): T {
    const { project } = this;
    const memo = project && !this.isInProject(path) ? project.outside : this.once;
    return memo(`${question} ${path}`, make);
  }

  /** The result of a file call, or undefined if the system refuses it or the path is impossible. */
  tolerate<T>(call: () => T): T | undefined {
    try {
      return call();
    } catch (error) {
      if (isOsError(error) || error instanceof TypeError) return undefined;
      throw error;
    }
  }

  stat(path: string): Deno.FileInfo | undefined {
    return this.isUnlisted(path) ? undefined : this.tolerate(() => Deno.statSync(path));
  }

  isLink(path: string): boolean {
    return this.tolerate(() => Deno.lstatSync(path))?.isSymlink === true;
  }

  /** Undefined if nothing is at `path`. */
  read(path: string): Source | undefined {
    return this.onceFor("read", path, () => this.readAnew(path));
  }

  private readAnew(path: string): Source | undefined {
    if (this.isUnlisted(path) || !this.tolerate(() => Deno.lstatSync(path))) return undefined;
    const blank: Source = { path, real: path, text: "", bytes: 0, utf16: false };
    const info = this.stat(path);
    if (!info) return { ...blank, problem: "is a link that leads nowhere, or in a circle", nonFile: "dead link" };

    const source = { ...blank, real: Deno.realPathSync(path), bytes: info.size };
    if (info.isDirectory) return { ...source, problem: "is a folder", nonFile: "folder" };
    if (!info.isFile) return { ...source, problem: "is not a regular file" };
    if (info.size > MAX_BYTES) return { ...source, problem: "is over 1 MiB" };
    if (info.size === 0) return source;

    const file = this.tolerate(() => stateAt(source.real, "file"));
    if (file?.kind !== "file") return { ...source, problem: "can't be read" };
    if (file.text.includes("\0")) return { ...source, problem: "is binary" };
    return { ...source, text: withLf(file.text), utf16: file.encoding.startsWith("utf-16") };
  }

  /** Whether a client would find a file here. */
  has(path: string): boolean {
    const source = this.read(path);
    return source !== undefined && !source.nonFile;
  }

  prose(source: Source): Prose {
    return this.onceFor("prose", source.real, () => readProse(source.text));
  }

  frontMatter(source: Source): FrontMatter {
    return this.onceFor("front", source.real, () => readFrontMatter(source.text));
  }

  /** The sorted names in a folder. One that is missing or closed to us has none. */
  names(folder: string): string[] {
    return this.onceFor("list", folder, () => {
      const listing = this.isUnlisted(folder) ? undefined : this.tolerate(() => list(folder));
      return listing ? [...listing.keys()].sort() : [];
    });
  }

  /** The files below `folder` whose paths match: each folder's own first. No folder is entered twice. */
  filesUnder(folder: string, pattern: RegExp): string[] {
    const find = (): string[] => this.walk(folder, pattern, new Set()).slice(0, MAX_RULE_FILES);
    return this.onceFor(`under ${pattern}`, folder, find);
  }

  /** `entered` has the real path of each folder that the walk has been in. */
  private walk(folder: string, pattern: RegExp, entered: Set<string>): string[] {
    const paths = this.names(folder).map((name) => join(folder, name));
    if (paths.length === 0 || entered.size > MAX_RULE_FILES) return [];
    const real = this.tolerate(() => Deno.realPathSync(folder));
    if (!real || entered.has(real)) return [];
    entered.add(real);
    const { files = [], folders = [] } = Object.groupBy(
      paths,
      (path) => this.stat(path)?.isDirectory ? "folders" : "files",
    );
    const here = files.filter((path) => pattern.test(path));
    const below = folders.flatMap((subfolder) => this.walk(subfolder, pattern, entered));
    return [...here, ...below];
  }

  /** No answer lists a settings file, so one that is too large is named on standard error. */
  private settingsText(path: string): string {
    if (!this.stat(path)?.isFile) return "";
    try {
      return withLf(this.tolerate(() => readSettingsFile(path))?.text ?? "");
    } catch (error) {
      if (!(error instanceof Obstacle)) throw error;
      printError(error.message);
      return "";
    }
  }

  /** A value from a JSON, JSONC or TOML settings file; undefined if the file is missing or broken. */
  setting(path: string, ...key: string[]): unknown {
    const data = this.onceFor("settings", path, () => parseSettings(path, this.settingsText(path)));
    return valueAt(data, key);
  }
}
