// Where `teach` keeps the feature files, which `doctor` checks.

import { basename, dirname } from "node:path";

export const FEATURES = "ai-context/features";
/** Any Markdown file but a README, a hidden one, or one such as `_template.md`. */
export const FEATURE_FILE = /^(?!readme\.)[^_.].*\.md$/is;

/** `path` counts from the project root. */
export function isFeatureFile(path: string): boolean {
  return dirname(path).toLowerCase() === FEATURES && FEATURE_FILE.test(basename(path));
}
