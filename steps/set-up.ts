// The library's part of a set-up: it reads the config and the instructions, rebuilds the generated files, wires the
// home folder, and says what each project is to get. What only some runs need comes through `load`.

import { join } from "node:path";
import {
  checkMayBeGlobal,
  Failure,
  findProjects,
  load,
  type Options,
  type Outcome,
  Plan,
  type Project,
  type Run,
  type StepModules,
  withTilde,
} from "../apply.ts";
import { type Commands, NO_COMMANDS } from "../lib/agents/add-ons/approval.ts";
import { type AgentChoice, readChoice } from "../lib/agents/detect.ts";
import { type AgentSetup, readSetup } from "../lib/agents/setup.ts";
import { ownBlock } from "../lib/git/exclude-blocks.ts";
import { type FullConfig, readConfig } from "../lib/library/config.ts";
import { devRootOf, pathWarnings } from "../lib/library/treatment.ts";
import { contentWarnings } from "../lib/library/warnings.ts";
import { ifPossible } from "../lib/system/files.ts";
import { progressLine, terminal } from "../lib/system/terminal.ts";
import { mayHaveExport } from "../lib/wiring/export-record.ts";
import { keepReceipt } from "../lib/wiring/receipt.ts";
import { ownCommand } from "./home/command.ts";
import { isGlobalLibrary } from "./home/global-library.ts";
import { askAboutCommands } from "./home/hook-approval.ts";
import type { FindExport } from "./project/exported.ts";
import { type AskAbout, Interview } from "./project/interview.ts";
import { preferencesOf } from "./project/preferences.ts";
import { planProject } from "./project/steps.ts";
import { scanFor } from "./scan.ts";
import { beginProjectScope } from "./scopes.ts";
import { settleSources } from "./sources/in-set-up.ts";
import { generate } from "./upkeep/generated.ts";
import { updateHooks } from "./upkeep/hooks.ts";
import { removeLastRunRecord } from "./upkeep/last-run-record.ts";
import { libraryEditsNotice } from "./upkeep/library-edits.ts";
import { updateVersionFile } from "./upkeep/version-file.ts";

type Work = Awaited<ReturnType<StepModules["set-up"]["setUp"]>>;

const NO_PROJECTS = { projects: [], fill: (): void => {} };

function checkScope({ library, options }: Run, config: FullConfig): void {
  if (options.noDevRoot) return;
  const unlinked = config.projects.find(({ link }) => link === false);
  if (!unlinked || options.global || options.update || isGlobalLibrary(library.path)) return;
  throw new Failure(
    `${unlinked.place}: link: false needs the agents connected in your home folder. Run with --global.`,
    2,
  );
}

function chosenAgents({ library, options }: Run, { table, config }: AgentSetup): AgentChoice {
  if (options.agents) return readChoice(table, options.agents.split(","), "--agents");
  return readChoice(table, config.agents, `${join(library.path, "config.yaml")}: agents`);
}

/** Its warnings go with the library's. */
function rebuildLibrary({ library, options }: Run, setup: AgentSetup): Outcome {
  const rebuilt = generate(library.source, setup.table, options.writes, setup.committedText);
  if (rebuilt.error) throw new Failure(rebuilt.error);
  library.warnings.push(...rebuilt.warnings);
  const edits = libraryEditsNotice(library.source);
  if (edits) library.warnings.push(edits);
  return { ...rebuilt, warnings: [] };
}

/** After `--update`: what the library's hooks would do, had git run them. */
async function refreshAll(run: Run, config: FullConfig): Promise<Work> {
  const { refresh } = await load<typeof import("./refresh.ts")>("steps/refresh.ts");
  const { home, projects } = refresh(run.library, config, true, {
    skipsProjects: run.options["home-only"],
    root: run.root,
  });
  for (const { error } of projects) {
    if (error) run.library.warnings.push(error);
  }
  return { ...NO_PROJECTS, home, finish: (stopped) => updateVersionFile(run, [], stopped) };
}

async function setUpHomeAlone(run: Run, setup: AgentSetup, choice: AgentChoice): Promise<Work> {
  const { wireHomeAlone } = await load<typeof import("./home-only.ts")>("steps/home-only.ts");
  const { library, options } = run;
  return {
    home: wireHomeAlone(run, setup, choice, (all) => accepted(all, options, undefined)),
    ...NO_PROJECTS,
    finish(stopped) {
      const hooks = updateHooks(library, { isGlobal: true }, options.writes);
      return { hooks, ...updateVersionFile(run, [], stopped) };
    },
  };
}

/** A way to ask under a project's heading, if the run may ask and has a terminal. */
function questioner({ options, piped, heading }: Run, clearLine: () => void): AskAbout | undefined {
  const ask = options.writes ? terminal(piped) : undefined;
  if (!ask) return undefined;
  return (place, question) => {
    clearLine();
    heading(place);
    return ask(`  ?  ${withTilde(question)}`);
  };
}

/** A run that writes nothing takes a question for a yes, and so shows what waits for one. --home-only asks none. */
function accepted(commands: Commands, options: Options, ask: AskAbout | undefined): Commands {
  if (options.yes || (!options.writes && !options.noDevRoot)) return commands;
  if (!ask) return NO_COMMANDS;
  return askAboutCommands(commands, (question) => ask("~", question));
}

async function exportFinder(projects: Project[]): Promise<FindExport> {
  const mayHaveOne = (project: Project): boolean =>
    ifPossible(() => mayHaveExport(new Plan(project, project.seen))) ?? true;
  if (!projects.some(mayHaveOne)) return () => undefined;
  const { exportedIn } = await load<typeof import("./project/exported.ts")>("steps/project/exported.ts");
  return exportedIn;
}

async function setUpDevRoot(run: Run, unwired: AgentSetup, choice: AgentChoice): Promise<Work> {
  const { root, library, options } = run;
  const projects = findProjects(root, library.path, scanFor(unwired.config), library.warnings);
  const progress = progressLine();
  const ask = questioner(run, progress);
  if (options.describe && options.writes && !ask) {
    library.warnings.push("--describe needs a terminal; nothing was asked");
  }
  const isGlobal = options.global === true || isGlobalLibrary(library.path);
  const global = isGlobal && await load<typeof import("./global-scope.ts")>("steps/global-scope.ts");
  const { setup, home } = global
    ? global.beginGlobalScope(library, unwired, choice, projects, options, (all) => accepted(all, options, ask))
    : beginProjectScope(library, unwired, choice);

  const findExport = await exportFinder(projects);
  const interview = ask && new Interview(setup, options, ask);
  let hasWiring = isGlobal;
  return {
    projects,
    home: home?.outcome,
    progress,
    record: keepReceipt,
    ask: (project) => interview?.askAbout(project),
    fill(plan) {
      planProject(plan, setup, { ...preferencesOf(plan, setup, options), ...interview?.answers }, findExport);
      hasWiring ||= ifPossible(() => ownBlock(plan, "wiring")) !== undefined;
    },
    finish(stopped) {
      const hooks = hasWiring ? updateHooks(library, { isGlobal, addRoot: root }, options.writes) : undefined;
      return { hooks, ...updateVersionFile(run, projects, stopped) };
    },
  };
}

export const setUp: StepModules["set-up"]["setUp"] = async (run) => {
  const { root, library, options } = run;
  if (options.global && !options.update) checkMayBeGlobal(library);
  const sources = await settleSources(run);
  if (run.failedPull && sources.length === 0) throw new Failure(run.failedPull);
  const config = readConfig(library.source, library.warnings);
  const setup = readSetup(library, config, root);
  const choice = chosenAgents(run, setup);
  checkScope(run, config);
  setup.addOns(); // A fault in those files stops the run before anything changes.
  library.warnings.push(
    ...contentWarnings(config, setup.content, setup.profiles),
    ...pathWarnings(config.projects, () => devRootOf(root, library.path)),
  );
  const ofLibrary = {
    sources,
    rebuilt: run.failedPull ? undefined : rebuildLibrary(run, setup),
    command: () => ownCommand(library.path),
  };
  if (options.writes) removeLastRunRecord(library);

  if (options.update) return { ...ofLibrary, ...await refreshAll(run, config) };
  if (options.noDevRoot) return { ...ofLibrary, ...await setUpHomeAlone(run, setup, choice) };
  return { ...ofLibrary, ...await setUpDevRoot(run, setup, choice) };
};
