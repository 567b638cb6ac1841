// `context`: lists the instruction files that each agent loads when it starts in the current folder, and those that it
// skips.

import { resolve } from "node:path";
import {
  globalLibrary,
  homeFolder,
  isExpected,
  isInside,
  kindAt,
  parseFlags,
  print,
  printError,
  printJson,
  realPath,
  usageError,
  userFolder,
} from "../apply.ts";
import { descriptionOf, descriptions } from "../lib/agents/descriptions.ts";
import { agentsOnMachine } from "../lib/agents/detect.ts";
import { Disk } from "../lib/agents/loading/disk.ts";
import { type AgentName, AGENTS, predict } from "../lib/agents/loading/model.ts";
import type { Place } from "../lib/agents/loading/session.ts";
import { type AgentSetup, agentsWiredAtHome, readSetup } from "../lib/agents/setup.ts";
import { didYouMean } from "../lib/formats/nearest.ts";
import { checkoutAt, gitRoot } from "../lib/git/checkout.ts";
import { readConfig } from "../lib/library/config.ts";
import { instructionsOf } from "../lib/library/profiles.ts";
import { ifPossible } from "../lib/system/files.ts";
import { agentsWiredIn } from "../steps/scopes.ts";
import { type AddOnLists, addOnsOf, NO_ADD_ONS } from "./context/add-ons.ts";
import { type Answer, answerFor } from "./context/answer.ts";
import { render } from "./context/render.ts";
import { withoutFields } from "./shared/json.ts";
import { asLibrary, libraryFor } from "./shared/workspace.ts";

export const FLAGS = { agent: "string", json: "boolean" } as const;

export const HELP = `Usage: ai-superpower context [--agent NAME] [--json] [FILE]

Lists the instruction files that each agent loads when it starts in this folder, in order, and those that it
skips, with the reason. With FILE, it adds the rules and nested files that load when the agent reads that file.
It also lists the skills that the model is told of, and the shared MCP servers and subagents.

  --agent NAME   one of ${Object.keys(AGENTS).join(", ")}`;

/** The agent that the value of --agent names, by its name or its alias. */
function readAgent(word: string): AgentName {
  const lowered = word.toLowerCase();
  const name = descriptions().find(({ alias }) => alias === lowered)?.name ?? lowered;
  if (!Object.hasOwn(AGENTS, name)) throw usageError(`unknown agent "${word}"${didYouMean(word, Object.keys(AGENTS))}`);
  return name as AgentName;
}

/** The absolute path of FILE. It need not exist, and may reach the project through a link. */
function readFileArgument(name: string, cwd: string, root: string): string {
  const asGiven = resolve(cwd, name);
  const path = isInside(root, asGiven) ? asGiven : realPath(asGiven);
  if (!path || !isInside(root, path)) throw usageError(`${name} is outside the project ${root}`);
  if (kindAt(path) === "folder") throw usageError(`${name} is a folder: name a file in it`);
  return path;
}

function readPlace(fileName: string | undefined): Place {
  const cwd = Deno.realPathSync(userFolder());
  const root = gitRoot(cwd) ?? cwd;
  const file = fileName ? readFileArgument(fileName, cwd, root) : undefined;
  return { disk: new Disk(), home: homeFolder() ?? "/nonexistent", root, cwd, file };
}

/** Undefined for a library that `doctor` would have to explain. The fault is printed. */
function ifSound<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch (error) {
    if (!isExpected(error)) throw error;
    printError(error.message);
    return undefined;
  }
}

function setupFor(root: string): AgentSetup | undefined {
  const library = libraryFor(root);
  if (!library) return undefined;
  return ifSound(() => readSetup(asLibrary(library), readConfig(library, [])));
}

function addOnsByAgent(agents: AgentName[], setup: AgentSetup, root: string): Map<AgentName, AddOnLists> | undefined {
  const project = ifPossible(() => checkoutAt(root));
  return ifSound(() => new Map(agents.map((agent) => [agent, addOnsOf(agent, setup, project)])));
}

/** The answers of the agents on this machine come first. */
function answersFor(agents: AgentName[], place: Place): Answer[] {
  const setup = setupFor(place.root);
  const addOns = setup ? addOnsByAgent(agents, setup, place.root) : undefined;
  const installed = setup ? agentsOnMachine(setup.table) : [];
  const sources = setup ? instructionsOf(setup.content, setup.profiles) : [];
  const workflows = setup ? [setup.content, ...setup.profiles].flatMap((items) => items.workflows) : [];
  const answers = agents.map((agent) =>
    answerFor(agent, predict(agent, place), {
      installed: installed.includes(agent),
      sources,
      workflows,
      addOns: addOns?.get(agent) ?? NO_ADD_ONS,
    })
  );
  return [...answers.filter((answer) => answer.installed), ...answers.filter((answer) => !answer.installed)];
}

/** An agent whose model goes by its docs alone is shown only to those who seem to use it. */
function isWorthShowing({ agent, verified, installed, loaded, skipped }: Answer, wired: string[]): boolean {
  if (verified || installed || wired.includes(agent)) return true;
  const { signs } = descriptionOf(agent);
  return [...loaded, ...skipped].some(({ path }) => signs.some((sign) => path.startsWith(sign)));
}

function agentsWiredAround(root: string): string[] {
  const atHome = globalLibrary() ? ifPossible(agentsWiredAtHome) ?? [] : [];
  const project = ifPossible(() => checkoutAt(root));
  return project ? [...atHome, ...agentsWiredIn(project)] : atHome;
}

export function run(args: string[]): number {
  const [flags, [fileName]] = parseFlags(args, FLAGS, 1);
  const chosen = flags.agent ? readAgent(flags.agent) : undefined;
  const place = readPlace(fileName);
  const wired = agentsWiredAround(place.root);
  const answers = chosen
    ? answersFor([chosen], place)
    : answersFor(Object.keys(AGENTS) as AgentName[], place).filter((answer) => isWorthShowing(answer, wired));
  if (flags.json) {
    printJson({
      ok: true,
      project: place.root,
      cwd: place.cwd,
      file: place.file ?? null,
      agents: withoutFields(answers, ["isCommon"]),
    });
  } else print(render(answers));
  return 0;
}
