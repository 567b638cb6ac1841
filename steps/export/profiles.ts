// Which of the library's profiles an export has.

import { dirname } from "node:path";
import { isInside, type Project } from "../../apply.ts";
import { devRootOf, treatmentOf } from "../../lib/library/treatment.ts";
import { newMemo } from "../../lib/system/memo.ts";
import type { SharedLibrary } from "./shared-library.ts";

/**
 * A rule by `path` or `remote` depends on where a clone lies and where it came from, which differs on a teammate's
 * machine and in CI. So a profile that such a rule has once given stays, for as long as a rule of that kind names it.
 */
export function profilesToExport(
  { library, config, layers }: SharedLibrary,
  project: Project,
  before: string[],
): string[] {
  function root(): string {
    const marked = devRootOf(project.dir, library.path);
    const isBesideLibrary = marked === project.dir && isInside(dirname(library.path), project.dir);
    return isBesideLibrary ? dirname(library.path) : marked;
  }
  const matching = treatmentOf(config.projects, project, root, newMemo()).profiles;
  const inLibrary = layers.flatMap(({ givenBy = [] }) => givenBy);
  const names = new Set<string>();
  for (const rule of config.projects) {
    const dependsOnClone = rule.path !== undefined || rule.remote !== undefined;
    for (const name of rule.profiles) {
      const isGiven = matching.includes(name) || (dependsOnClone && before.includes(name));
      if (isGiven && inLibrary.includes(name.toLowerCase())) names.add(name);
    }
  }
  return [...names];
}
