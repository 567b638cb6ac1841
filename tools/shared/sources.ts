// What `add`, `update` and `remove` share: the library that they work on, bringing the agents up to date, and the report.

import { dirname, join } from "node:path";
import {
  devRoot,
  Failure,
  homeFolder,
  kindAt,
  type Outcome,
  print,
  renderOutcome,
  usageError,
  userFolder,
  VERSION_FILE,
} from "../../apply.ts";
import type { Accept } from "../../lib/agents/add-ons/approval.ts";
import { readSetup } from "../../lib/agents/setup.ts";
import { didYouMean } from "../../lib/formats/nearest.ts";
import { readConfig } from "../../lib/library/config.ts";
import type { Source } from "../../lib/library/sources.ts";
import { devRootOf } from "../../lib/library/treatment.ts";
import { contentWarnings } from "../../lib/library/warnings.ts";
import { ifPossible } from "../../lib/system/files.ts";
import type { Ask } from "../../lib/system/terminal.ts";
import { ownCommand } from "../../steps/home/command.ts";
import { homeOnlyLibrary } from "../../steps/home/global-library.ts";
import { askAboutCommands } from "../../steps/home/hook-approval.ts";
import { refresh } from "../../steps/refresh.ts";
import { needsGlobalWarnings } from "../../steps/scopes.ts";
import { devRootsOf } from "../../steps/upkeep/dev-roots.ts";
import { plural } from "./plural.ts";
import { asLibrary, libraryAround } from "./workspace.ts";

/** `root` is the dev root that the user names or stands in, or else the library's own. */
export type Place = { library: string; root: string };

export function placeFor(namedRoot: string | undefined): Place {
  if (!homeFolder()) throw new Failure("sources need a home folder. Set HOME to one that exists.", 2);
  const folder = namedRoot ? devRoot(namedRoot) : Deno.realPathSync(userFolder());
  const library = homeOnlyLibrary() ?? libraryAround(folder);
  const around = devRootOf(folder, library);
  return { library, root: kindAt(join(around, VERSION_FILE)) === "file" ? around : dirname(library) };
}

export function sourceCalled(typed: string, sources: Source[]): Source {
  const source = sources.find(({ name }) => name === typed.toLowerCase());
  if (source) return source;
  const known = sources.length > 0 ? `Yours are ${sources.map(({ name }) => name).join(", ")}` : "You have none";
  throw usageError(
    `there is no source called "${typed}"${didYouMean(typed, sources.map(({ name }) => name))}. ${known}`,
  );
}

/** The lasting warnings about the home folder, which the user has had before this command. */
export function knownWarnings({ library }: Place): string[] {
  const home = ifPossible(() => refresh(asLibrary(library), readConfig(library, []), false, { skipsProjects: true }))
    ?.home;
  return home?.warnings.filter((warning) => home.details?.get(warning)?.isLasting) ?? [];
}

/** Brings the agents up to date, as one outcome. With `ask`, the user may approve servers and hooks. */
export function deliver({ library, root }: Place, known: string[], ask?: Ask): Outcome {
  const config = readConfig(library, []);
  const accept: Accept | undefined = ask && ((commands) => askAboutCommands(commands, ask));
  const { home, projects } = refresh(asLibrary(library), config, true, { root, accept });
  const setup = readSetup(asLibrary(library), config);
  const outcomes = home ? [home, ...projects] : projects;
  const warnings = [
    ...contentWarnings(config, setup.content, setup.profiles),
    ...home ? [] : needsGlobalWarnings(asLibrary(library), setup),
    ...home?.warnings.filter((warning) => !known.includes(warning)) ?? [],
    ...projects.flatMap(({ warnings }) => warnings),
  ];
  if (!home && devRootsOf(library).length === 0 && kindAt(join(root, VERSION_FILE)) === "absent") {
    warnings.push(`no agent is connected yet. Run \`${ownCommand(library)} --global\``);
  }
  const places = [
    ...home?.changes.length ? ["your home folder"] : [],
    ...projects.length > 0 ? [plural(projects.length, "project")] : [],
  ];
  const message = `updated your agents in ${places.join(" and ")}`;
  return {
    path: "agents",
    changes: places.length > 0 ? [{ step: "agents", action: "update", path: ".", message }] : [],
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
