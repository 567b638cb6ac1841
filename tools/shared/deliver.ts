// What the commands that change the instructions share: their library, bringing the agents up to date, and the report.

import { dirname, join } from "node:path";
import {
  asJson,
  devRoot,
  Failure,
  homeFolder,
  homeProject,
  kindAt,
  type Outcome,
  Plan,
  print,
  printJson,
  renderOutcome,
  settle,
  userFolder,
  VERSION_FILE,
  withTilde,
} from "../../apply.ts";
import type { Accept } from "../../lib/agents/add-ons/approval.ts";
import { readSetup } from "../../lib/agents/setup.ts";
import { readConfig } from "../../lib/library/config.ts";
import { personalFolder } from "../../lib/library/layers.ts";
import { devRootOf } from "../../lib/library/treatment.ts";
import { contentWarnings } from "../../lib/library/warnings.ts";
import { ifPossible } from "../../lib/system/files.ts";
import { type Ask, terminal } from "../../lib/system/terminal.ts";
import { ownCommand } from "../../steps/home/command.ts";
import { homeOnlyLibrary } from "../../steps/home/global-library.ts";
import { askAboutCommands } from "../../steps/home/hook-approval.ts";
import { refresh, type Refreshed } from "../../steps/refresh.ts";
import { needsGlobalWarnings } from "../../steps/scopes.ts";
import { devRootsOf } from "../../steps/upkeep/dev-roots.ts";
import { plural } from "./plural.ts";
import { asLibrary, libraryAround } from "./workspace.ts";

/** `root` is the dev root that the user names or stands in, or else the library's own. */
export type Place = { library: string; root: string };

export function placeFor(namedRoot: string | undefined): Place {
  if (!homeFolder()) throw new Failure("this command needs a home folder. Set HOME to one that exists.", 2);
  const folder = namedRoot ? devRoot(namedRoot) : Deno.realPathSync(userFolder());
  const library = homeOnlyLibrary() ?? libraryAround(folder);
  const around = devRootOf(folder, library);
  return { library, root: kindAt(join(around, VERSION_FILE)) === "file" ? around : dirname(library) };
}

/** The lasting warnings about the home folder, which the user has had before this command. */
export function knownWarnings({ library }: Place): string[] {
  const home = ifPossible(() => refresh(asLibrary(library), readConfig(library, []), false, { skipsProjects: true }))
    ?.home;
  return home?.warnings.filter((warning) => home.details?.get(warning)?.isLasting) ?? [];
}

/** What the agents have got. The projects that have the same news share a line. */
function newsIn({ home, projects }: Refreshed): string[] {
  const linesOf = ({ changes }: Outcome): string[] =>
    [...new Set(changes.map(({ brief, message }) => brief ?? message))].filter(Boolean);
  const inProjects = Map.groupBy(projects.flatMap(linesOf), (line) => line);
  return [
    ...home ? linesOf(home) : [],
    ...[...inProjects].map(([line, { length }]) => `${line}, in ${plural(length, "project")}`),
  ];
}

/** On a terminal, the user is asked about each server and hook that waits. */
export function asking(ask: Ask | undefined): Accept | undefined {
  return ask && ((commands) => askAboutCommands(commands, (question) => ask(`  ?  ${withTilde(question)}`)));
}

/** Brings the agents up to date, as one outcome. */
export function deliver({ library, root }: Place, known: string[], accept?: Accept): Outcome {
  const unknownKeys: string[] = [];
  const config = readConfig(library, unknownKeys);
  const { home, projects } = refresh(asLibrary(library), config, true, { root, accept });
  const setup = readSetup(asLibrary(library), config);
  const outcomes = home ? [home, ...projects] : projects;
  const warnings = [
    ...unknownKeys,
    ...contentWarnings(config, setup.content, setup.profiles),
    ...home ? [] : needsGlobalWarnings(asLibrary(library), setup),
    ...home?.warnings.filter((warning) => !known.includes(warning)) ?? [],
    ...projects.flatMap(({ warnings }) => warnings),
  ];
  if (!home && devRootsOf(library).length === 0 && kindAt(join(root, VERSION_FILE)) === "absent") {
    warnings.push(`no agent is connected yet. Run \`${ownCommand(library)} --global\``);
  }
  return {
    path: "agents",
    changes: newsIn({ home, projects }).map((message) => ({ step: "agents", action: "update", path: ".", message })),
    warnings: [...new Set(warnings)],
    hasDocs: false,
    error: outcomes.find(({ error }) => error)?.error,
  };
}

/** One that `isWaiting` is told as what would happen. */
export type Reported = Outcome & { isWaiting?: boolean };

export function show(outcome: Reported): void {
  print(...renderOutcome(outcome, !outcome.isWaiting));
}

/** The options of each command that changes the personal folder. */
export const CHANGE_FLAGS = { "dry-run": "boolean", "root": "string", "json": "boolean" } as const;
export type ChangeFlags = { "dry-run"?: boolean; json?: boolean };

export const CHANGE_HELP = `  --dry-run    say what would change, and write nothing
  --root DIR   also update the projects in this dev root
  --json       print one JSON document in place of the text`;

/** Carries a plan out in the personal folder. That folder outlasts an undo, so there is no receipt. */
export function changePersonal(fill: (plan: Plan) => void, writes: boolean): Outcome {
  const outcome = settle(homeProject(), fill, writes);
  if (outcome.error) throw new Failure(`${outcome.error}. Mend that, and run again.`);
  return { ...outcome, path: personalFolder()! };
}

/** Prints what a command has done, and returns its exit status. There are no `agents` after a dry run. */
export function report(personal: Outcome | undefined, agents: Outcome | undefined, { json }: ChangeFlags): number {
  if (json) {
    const [ok, dryRun] = [!agents?.error, !agents];
    printJson({ ok, dryRun, personal: personal && asJson(personal), agents: agents && asJson(agents) });
  } else {
    if (personal) show({ ...personal, isWaiting: !agents });
    if (agents) show(agents);
    else print("", "Nothing was written.");
  }
  return agents?.error ? 1 : 0;
}

/** All of a command whose work is one plan. */
export function changeAndDeliver(place: Place, flags: ChangeFlags, fill: (plan: Plan) => void): number {
  if (flags["dry-run"]) return report(changePersonal(fill, false), undefined, flags);
  const known = knownWarnings(place);
  const personal = changePersonal(fill, true);
  return report(personal, deliver(place, known, asking(flags.json ? undefined : terminal(false))), flags);
}
