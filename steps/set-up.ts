// The library's part of a set-up: it reads the config and the instructions, rebuilds the generated files, wires the
// home folder, and says what each project is to get.

import { join } from "node:path";
import {
  checkMayBeGlobal,
  Failure,
  type Job,
  type Outcome,
  type Plan,
  type Prepared,
  type Project,
  type Run,
  type StepModules,
  type Wanted,
  withTilde,
} from "../apply.ts";
import { askAboutServers, type Commands, NO_COMMANDS } from "../lib/agents/add-ons/approval.ts";
import { type AgentChoice, readChoice } from "../lib/agents/detect.ts";
import { type AgentSetup, readSetup } from "../lib/agents/setup.ts";
import { ownBlock } from "../lib/git/exclude-blocks.ts";
import { type FullConfig, readConfig } from "../lib/library/config.ts";
import { devRootOf, pathWarnings } from "../lib/library/treatment.ts";
import { contentWarnings } from "../lib/library/warnings.ts";
import { progressLine, terminal } from "../lib/system/terminal.ts";
import { keepReceipt } from "../lib/wiring/receipt.ts";
import { wireHomeAlone } from "./home-only.ts";
import { ownCommand } from "./home/command.ts";
import { isGlobalLibrary } from "./home/global-library.ts";
import { askAboutHooks } from "./home/hook-approval.ts";
import { type AskAbout, Interview } from "./project/interview.ts";
import { preferencesOf } from "./project/preferences.ts";
import { wantedOf } from "./project/steps.ts";
import { refresh } from "./refresh.ts";
import { scanFor } from "./scan.ts";
import { beginGlobalScope, beginProjectScope } from "./scopes.ts";
import { generate } from "./upkeep/generated.ts";
import { updateHooks } from "./upkeep/hooks.ts";
import { removeLastRunRecord } from "./upkeep/last-run-record.ts";
import { libraryEditsNotice } from "./upkeep/library-edits.ts";
import { updateVersionFile } from "./upkeep/version-file.ts";

type Begun = ReturnType<Prepared["begin"]>;

const NOTHING: Wanted = { link: false, ignoreLine: false, furtherSteps: [] };

function checkScope({ library, options }: Run, config: FullConfig): void {
  if (options.global && !options.update) checkMayBeGlobal(library);
  if (options.noDevRoot) return;
  const unlinked = config.projects.find(({ link }) => link === false);
  if (!unlinked || options.global || options.update || isGlobalLibrary(library.path)) return;
  throw new Failure(`${unlinked.place}: link: false needs the agents wired in your home folder. Run with --global.`, 2);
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
function beginRefresh(run: Run, config: FullConfig): Begun {
  const { home, projects } = refresh(run.library, config, true, run.options["home-only"]);
  for (const { error } of projects) {
    if (error) run.library.warnings.push(error);
  }
  return { home, wantedFor: () => () => NOTHING, finish: (stopped) => updateVersionFile(run, [], stopped) };
}

function beginHomeOnly(run: Run, setup: AgentSetup, choice: AgentChoice): Begun {
  const { library, options } = run;
  return {
    home: wireHomeAlone(run, setup, choice, (all) => accepted(all, run, undefined)),
    wantedFor: () => () => NOTHING,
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

/** A run that writes nothing takes a question that the real run would ask for a yes, and so shows what waits for one. */
function accepted(commands: Commands, { options, piped }: Run, ask: AskAbout | undefined): Commands {
  const wouldAsk = !options.writes && !options.noDevRoot && terminal(piped) !== undefined;
  if (options.yes || wouldAsk) return commands;
  if (!ask) return NO_COMMANDS;
  const askAtHome = (question: string): string => ask("~", question);
  return { servers: askAboutServers(commands.servers, askAtHome), hooks: askAboutHooks(commands.hooks, askAtHome) };
}

function beginSetUp(run: Run, unwired: AgentSetup, choice: AgentChoice, projects: Project[]): Begun {
  const { root, library, options } = run;
  const progress = progressLine();
  const ask = questioner(run, progress);
  if (options.describe && options.writes && !ask) {
    library.warnings.push("--describe needs a terminal; nothing was asked");
  }
  const isGlobal = options.global === true || isGlobalLibrary(library.path);
  const { setup, home } = isGlobal
    ? beginGlobalScope(library, unwired, choice, projects, options, (all) => accepted(all, run, ask))
    : beginProjectScope(library, unwired, choice);

  const interview = ask && new Interview(setup, options, ask);
  let hasWiring = isGlobal;
  function wantedFor(project: Project): (plan: Plan) => Wanted {
    const answers = interview?.answersFor(project);
    return (plan) => {
      const wanted = wantedOf(plan, setup, { ...preferencesOf(plan, setup, options), ...answers });
      const noteWiring = (): void => {
        if (ownBlock(plan, "wiring")) hasWiring = true;
      };
      wanted.furtherSteps.push({ name: "agents", ifBlocked: "agents skipped", run: noteWiring });
      return wanted;
    };
  }
  function finish(stopped: boolean): ReturnType<Job["finish"]> {
    const hooks = hasWiring ? updateHooks(library, { isGlobal, addRoot: root }, options.writes) : undefined;
    return { hooks, ...updateVersionFile(run, projects, stopped) };
  }
  return { home: home?.outcome, progress, record: keepReceipt, wantedFor, finish };
}

export const prepare: StepModules["set-up"]["prepare"] = (run) => {
  const { root, library, options } = run;
  const config = readConfig(library.source, library.warnings);
  const setup = readSetup(library, config, root);
  const choice = chosenAgents(run, setup);
  checkScope(run, config);
  setup.addOns(); // A fault in those files stops the run before anything changes.
  library.warnings.push(
    ...contentWarnings(setup.content, setup.profiles, config),
    ...pathWarnings(config.projects, () => devRootOf(root, library.path)),
  );
  const rebuilt = rebuildLibrary(run, setup);
  if (options.writes) removeLastRunRecord(library);

  function beginJob(projects: Project[]): Begun {
    if (options.update) return beginRefresh(run, config);
    return options.noDevRoot ? beginHomeOnly(run, setup, choice) : beginSetUp(run, setup, choice, projects);
  }
  return {
    setup,
    scan: scanFor(config),
    begin: (projects) => ({ ...beginJob(projects), rebuilt, command: () => ownCommand(library.path) }),
  };
};
