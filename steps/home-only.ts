// `--home-only`: wires the agents in the home folder, changes no project, and tells of the projects that this affects.

import { Failure, isLibrary, type Library, NAME, type Outcome, type Run, userFolder } from "../apply.ts";
import type { Accept } from "../lib/agents/add-ons/approval.ts";
import { type AgentChoice, inTableOrder } from "../lib/agents/detect.ts";
import { type AgentSetup, agentsWiredAtHome } from "../lib/agents/setup.ts";
import { shellPath } from "../lib/formats/shell.ts";
import { beginGlobalScope } from "./global-scope.ts";
import { ownCommand } from "./home/command.ts";
import { homeOnlyLibrary, isGlobalLibrary } from "./home/global-library.ts";
import { otherWiringWarnings } from "./home/mounted-project.ts";
import { devRootsOf } from "./upkeep/dev-roots.ts";
import { otherHomeOf } from "./upkeep/refresh-settings.ts";

/** A run that only remembers the mode has not asked for another library in the home folder. */
function checkIsOwnHome({ library, options }: Run): void {
  const wired = homeOnlyLibrary();
  if (options.global || !wired || wired === library.path) return;
  const remedy = `Run ${ownCommand(wired)} for that, or name a dev root for this library with --root`;
  throw new Failure(`--home-only has connected your home folder to ${wired}. ${remedy}.`, 2);
}

/** Projects that are set up count on the agents in the home folder, so a shorter list drops none of those. */
function keepingWiredAgents(library: Library, setup: AgentSetup, choice: AgentChoice): AgentChoice {
  if (choice === "auto") return choice;
  const kept = agentsWiredAtHome().filter((name) => !choice.includes(name));
  if (kept.length > 0) {
    library.warnings.push(`your projects count on ${kept.join(", ")}, which only a run with --root disconnects`);
  }
  return inTableOrder(setup.table, [...choice, ...kept]);
}

const runOn = (library: string, root: string): string => `\`${ownCommand(library)} --root ${shellPath(root)}\``;

/** `accept` picks the servers and hooks that count as approved. */
export function wireHomeAlone(
  run: Run,
  setup: AgentSetup,
  asked: AgentChoice,
  accept: Accept,
): Outcome | undefined {
  const { library, options } = run;
  checkIsOwnHome(run);
  const roots = devRootsOf(library.path);
  const wasGlobal = isGlobalLibrary(library.path);
  const choice = wasGlobal && roots.length > 0 ? keepingWiredAgents(library, setup, asked) : asked;
  const { home } = beginGlobalScope(library, setup, choice, [], options, accept);

  for (const root of roots) {
    const until = wasGlobal ? "sets them up" : "ends that";
    const state = wasGlobal ? "stay as they are" : "stay connected on their own, and so get the rules twice";
    library.warnings.push(`the projects in ${root} ${state}. ${runOn(library.path, root)} ${until}`);
  }
  const otherHome = otherHomeOf(library.source);
  if (otherHome) {
    library.warnings.push(`the library's git hooks serve the home folder ${otherHome}. Run this again after a pull`);
  }
  if (roots.length === 0) library.warnings.push(...otherWiringWarnings(setup, Deno.realPathSync(userFolder())));
  return home?.outcome;
}

/** What the user should know once the home folder alone is undone. */
export function leftByUndo(library: Library): string[] {
  const roots = devRootsOf(library.path);
  if (roots.length > 0) {
    return roots.map((devRoot) =>
      `the projects in ${devRoot} may lack the rules until ${runOn(library.path, devRoot)} connects each of them`
    );
  }
  const isOurClone = library.path.endsWith(`/${NAME}/library`) && isLibrary(library.path);
  return isOurClone ? [`the library stays, with any edits of yours. To be rid of it, delete ${library.path}`] : [];
}
