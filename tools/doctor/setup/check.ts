// Runs the set-up rules on a project: whether it is linked and wired as a run would leave it, and whether its docs and
// personal files are where they belong. The home folder's turn is in home.ts.

import { checkGenerated } from "../library/generated.ts";
import type { Checkup, LibraryInUse } from "../shared/checkup.ts";
import { checkDocs } from "./docs.ts";
import { checkExport } from "./export.ts";
import { checkHiddenTeamFile } from "./hidden-team-file.ts";
import { checkHooksOff } from "./hooks-off.ts";
import { checkOverriddenSettings } from "./overridden-settings.ts";
import { checkPackagers } from "./packagers.ts";
import { checkPermissions } from "./permissions.ts";
import { checkPersonalFiles } from "./personal-files.ts";
import { checkLink, checkSecondLibrary, checkWiring, isSetUpWith } from "./wiring.ts";

function checkUseOfLibrary(checkup: Checkup, library: LibraryInUse): void {
  const isGlobal = library.setup?.atUserLevel !== undefined;
  const isWired = checkup.wiring.length > 0 || isGlobal;
  if (isWired && library.setup) checkWiring(checkup, library.setup);
  if (isWired && !isGlobal && !library.hasOwnRow) checkGenerated(checkup, library.path);
  checkSecondLibrary(checkup, library.path);
}

export function checkSetup(checkup: Checkup): void {
  const { library } = checkup;
  checkLink(checkup);
  // This comes before the wiring's check, which leaves out the files that are reported here.
  checkOverriddenSettings(checkup);
  if (library && isSetUpWith(checkup, library.path)) checkUseOfLibrary(checkup, library);
  if (library) checkExport(checkup, library.path);
  checkPermissions(checkup);
  checkHooksOff(checkup);
  checkHiddenTeamFile(checkup);
  checkDocs(checkup);
  checkPersonalFiles(checkup);
  checkPackagers(checkup);
}
