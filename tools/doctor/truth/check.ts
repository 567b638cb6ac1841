// Runs the truth rules on a project: they find what its instruction files say that is not so, or no longer.

import type { Checkup } from "../shared/checkup.ts";
import { checkScripts } from "./commands/scripts.ts";
import { checkTargets } from "./commands/targets.ts";
import { checkDates } from "./dates.ts";
import { commandsIn } from "./evidence/commands.ts";
import { checkImports } from "./imports.ts";
import { checkMemoryIndex } from "./memory-index.ts";
import { checkLostNames } from "./names/lost-names.ts";
import { checkUnknownNames } from "./names/unknown-names.ts";
import { checkDependencies } from "./packages/dependencies.ts";
import { checkVersions } from "./packages/versions.ts";
import { checkPaths } from "./paths/check.ts";
import { checkRuleGlobs } from "./rule-globs.ts";

export function checkTruth(checkup: Checkup): void {
  const files = checkup.filesOfKind("context", "rule", "imported", "memory", "feature");
  checkImports(checkup);
  for (const rule of checkup.filesOfKind("rule")) checkRuleGlobs(checkup, rule);
  for (const file of files) checkDates(checkup, file);
  checkMemoryIndex(checkup);
  for (const file of [...files, ...checkup.filesOfKind("skill")]) {
    checkPaths(checkup, file, commandsIn(checkup.disk.prose(file)));
  }
  // The rest goes by what the project's files hold, and any file that is not checked out may hold the answer.
  if (checkup.tree.notCheckedOut.size > 0) return;
  for (const file of files) {
    const commands = commandsIn(checkup.disk.prose(file));
    checkScripts(checkup, file, commands);
    checkTargets(checkup, file, commands);
    checkVersions(checkup, file);
    checkDependencies(checkup, file);
  }
  // Names come after paths, so that a dead class is not reported on top of its dead file.
  checkLostNames(checkup, files);
  for (const file of files) checkUnknownNames(checkup, file);
}
