// The files and folders of a project, tracked or not, found without running anything in it.
// All paths count from the project root.

import { basename, dirname, join, relative } from "node:path";
import { FINDERS_FILE, kindAt, list, type Project } from "../../../apply.ts";
import { projectAgentFolders } from "../../../lib/agents/instruction-files.ts";
import type { Disk } from "../../../lib/agents/loading/disk.ts";
import { askAbout, nulSeparated } from "../../../lib/git/checkout.ts";
import { type IgnoreRule, ignoreRules } from "../../../lib/git/ignore-rules.ts";
import { ignoresCase } from "../../../lib/git/settings.ts";
import { ancestors } from "../../../lib/system/paths.ts";

const MAX_ENTRIES = 200_000;
/** The slash, with or without two stars before it, that may open a line of a .gitignore. */
const LEADING_ANCHOR = /^(\*\*)?\//;

/** Whether `path` is `tail`, or ends in it after a slash. */
export function endsInPath(path: string, tail: string): boolean {
  return `/${path}`.endsWith(`/${tail}`);
}

/** The tracked files that a sparse checkout leaves out. Git is started only where there is one. */
function filesNotCheckedOut(project: Project): string[] {
  if (kindAt(join(project.gitDir, "info/sparse-checkout")) !== "file") return [];
  const entries = nulSeparated(askAbout(project, ["ls-files", "-t", "-z"]));
  return entries.filter((entry) => entry.startsWith("S ")).map((entry) => entry.slice("S ".length));
}

export class FileTree {
  /** Files and links. */
  readonly files: string[] = [];
  readonly folders: string[] = [];
  /** Folders that could not be listed. The root is "". */
  readonly unreadable: string[] = [];
  /** Folders that were not entered because they are another repository or one too many. */
  readonly unentered: string[] = [];
  /** Those of the files and folders that git has, and that a sparse checkout keeps off the disk. */
  readonly notCheckedOut = new Set<string>();
  private readonly root: string;
  private byName?: Map<string, string[]>;

  constructor(private readonly disk: Disk, private readonly project: Project, private readonly excluded: string[]) {
    this.root = project.dir;
    this.walk("", new Set());
    for (const file of filesNotCheckedOut(project)) this.addNotCheckedOut(file);
  }

  /** The files and folders of this name, anywhere. */
  named(name: string): string[] {
    this.byName ??= Map.groupBy([...this.files, ...this.folders], (path) => basename(path));
    return this.byName.get(name) ?? [];
  }

  hasNamed(name: string): boolean {
    return this.named(name).length > 0;
  }

  endingIn(tail: string): string[] {
    return this.named(basename(tail)).filter((path) => endsInPath(path, tail));
  }

  /** Whether some file or folder has a path that ends in `tail`. */
  hasTail(tail: string): boolean {
    return this.named(basename(tail)).some((path) => endsInPath(path, tail));
  }

  /** Whether a .gitignore covers the path, as a file or as a folder. Such paths come and go with builds. */
  isIgnored(path: string): boolean {
    const names = path.split("/");
    for (let length = 1; length <= names.length; length++) {
      if (this.isLastNameIgnored(names.slice(0, length))) return true;
    }
    return false;
  }

  /** Whether a .gitignore covers files in the folder, as `out/*.json` does. Git then has no such folder to keep. */
  ignoresWithin(folder: string): boolean {
    if (this.isIgnored(`${folder}/x`)) return true;
    return ancestors(dirname(folder)).some((above) => {
      const fromAbove = relative(`/${above}`, `/${folder}`);
      const patterns = this.rulesIn(above).map(({ text }) => text.replace(LEADING_ANCHOR, ""));
      return patterns.some((pattern) => pattern.startsWith(`${fromAbove}/`));
    });
  }

  /** Starting git is slow, so it is asked about letter case only where that changes the answer. */
  private isLastNameIgnored(names: string[]): boolean {
    const withCase = this.rulesIgnore(names, false);
    const withoutCase = this.rulesIgnore(names, true);
    if (withCase === withoutCase) return withCase;
    return this.disk.once("ignores case", () => ignoresCase(this.project)) ? withoutCase : withCase;
  }

  /** The nearest .gitignore with a matching rule decides, by the last such rule. */
  private rulesIgnore(names: string[], ignoreCase: boolean): boolean {
    for (let depth = names.length - 1; depth >= 0; depth--) {
      const folder = names.slice(0, depth).join("/");
      const fromFolder = names.slice(depth).join("/");
      const rule = this.rulesIn(folder, ignoreCase).findLast((rule) => rule.matches(fromFolder, true));
      if (rule) return !rule.negated;
    }
    return false;
  }

  private rulesIn(folder: string, ignoreCase: boolean = false): IgnoreRule[] {
    const path = join(this.root, folder, ".gitignore");
    return this.disk.once(
      `ignore ${ignoreCase} ${path}`,
      () => ignoreRules(this.disk.read(path)?.text ?? "", ignoreCase),
    );
  }

  /** The full test of being ignored is slow, so only a folder that some .gitignore above names is put to it. */
  private shouldEnter(folder: string, namesInGitignores: Set<string>): boolean {
    const name = basename(folder);
    if (this.excluded.includes(name)) return false;
    if (!namesInGitignores.has(name)) return true;
    // Agents read their folders even where git ignores them.
    if (projectAgentFolders().includes(name)) return true;
    return !this.isIgnored(folder);
  }

  private addNotCheckedOut(file: string): void {
    for (const path of ancestors(file)) {
      if (this.notCheckedOut.has(path) || this.disk.stat(join(this.root, path))) return;
      this.notCheckedOut.add(path);
      if (path === file) this.files.push(path);
      else this.folders.push(path);
    }
  }

  private walk(folder: string, namesInGitignoresAbove: Set<string>): void {
    const listing = this.disk.tolerate(() => list(join(this.root, folder)));
    if (!listing) {
      this.unreadable.push(folder);
      return;
    }
    const isOtherRepo = folder !== "" && listing.has(".git");
    const isOverLimit = this.files.length + this.folders.length > MAX_ENTRIES;
    if (isOtherRepo || isOverLimit) {
      this.unentered.push(folder);
      return;
    }
    let namesInGitignores = namesInGitignoresAbove;
    if (listing.has(".gitignore")) {
      const namesHere = this.rulesIn(folder).map(({ text }) => basename(text));
      namesInGitignores = namesInGitignoresAbove.union(new Set(namesHere));
    }
    for (const name of [...listing.keys()].sort()) {
      if (name === ".git" || FINDERS_FILE.test(name)) continue;
      const path = folder ? `${folder}/${name}` : name;
      if (listing.get(name) !== "folder") {
        this.files.push(path);
        continue;
      }
      this.folders.push(path);
      if (this.shouldEnter(path, namesInGitignores)) this.walk(path, namesInGitignores);
    }
  }
}
