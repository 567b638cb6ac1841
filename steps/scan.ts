// Finds the projects as the config wants it.

import { findProjects, type Project, type Scan, SCAN_DEFAULTS } from "../apply.ts";
import { witnessed } from "./evidence.ts";
import { compileGlob } from "./glob.ts";

export type ScanConfig = typeof SCAN_DEFAULTS;

/** An entry with a slash counts from the dev root. One without matches a folder's name anywhere. */
function exclusionOf({ exclude }: ScanConfig): Scan["isExcluded"] {
  const plainNames = new Set(exclude);
  const globs = exclude.filter((entry) => /[/*?[]/.test(entry))
    .map((glob) => ({ matches: compileGlob(glob.replace(/^\//, "")), isAnchored: glob.includes("/") }));
  return (name, path) =>
    plainNames.has(name) || globs.some(({ matches, isAnchored }) => matches(isAnchored ? path : name));
}

/** The projects that the config lets the scan find. */
export const projectsIn = (root: string, library: string, config: ScanConfig, warnings: string[]): Project[] =>
  findProjects(root, library, { maxDepth: config.max_depth, isExcluded: exclusionOf(config) }, warnings);

/**
 * The one scan of a run. It starts as soon as the config is known, from the last run's record or else from the
 * library. Every run scans, so what it reads is no part of any evidence.
 */
export class SingleScan {
  readonly warnings: string[] = [];
  config = SCAN_DEFAULTS;
  private projects?: Project[];

  constructor(private readonly root: string, private readonly library: string) {}

  readonly projectsFor = ({ max_depth, exclude }: ScanConfig): Project[] => {
    if (this.projects) return this.projects;
    this.config = { max_depth, exclude };
    return this.projects = witnessed(undefined, () => projectsIn(this.root, this.library, this.config, this.warnings));
  };
}
