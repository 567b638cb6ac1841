// `refresh`: what the library's git hooks run after a pull.

import { basename } from "node:path";
import {
  asJson,
  isInside,
  type Library,
  NAME,
  type Outcome,
  parseFlags,
  print,
  printable,
  printError,
  printJson,
  userFolder,
  withTilde,
} from "../apply.ts";
import { ACTIVE_FILE } from "../lib/guard/active.ts";
import { readConfig } from "../lib/library/config.ts";
import { homeOnlyLibrary } from "../steps/home/global-library.ts";
import { refresh, type Refreshed } from "../steps/refresh.ts";
import { withStashedEdits } from "../steps/upkeep/autostash.ts";
import { restoreVariables } from "../steps/upkeep/refresh-settings.ts";
import { plural } from "./shared/plural.ts";
import { libraryAround } from "./shared/workspace.ts";

export const FLAGS = { check: "boolean", json: "boolean" } as const;

export const HELP = `Usage: ai-superpower refresh [--check] [--json]

Brings your agents up to date, in your home folder and in the projects that are set up, as after you have edited a rule
by hand. It sets up no new project. The library's git hooks run it after a pull.

  --check   write nothing, and exit 1 if an agent is out of date`;

/** The places that have changes, in words. */
function changedPlaces({ home, projects }: Refreshed): string[] {
  const places: string[] = [];
  if (home && home.changes.length > 0) places.push("your home folder");
  const changed = projects.filter(({ changes }) => changes.length > 0);
  if (changed.length > 0) places.push(plural(changed.length, "project"));
  return places;
}

/** A pull that changes nothing repeats no lasting warning. */
function warningsToShow(home: Outcome | undefined): string[] {
  if (!home) return [];
  const isShown = (warning: string): boolean => home.changes.length > 0 || !home.details?.get(warning)?.isLasting;
  return asJson({ ...home, warnings: home.warnings.filter(isShown) }).warnings.map(withTilde);
}

/** A hook stands in its own library. A project that is mounted into a container may lead to that of the host. */
function libraryToRefresh(folder: string): string {
  const around = libraryAround(folder);
  return isInside(around, folder) ? around : homeOnlyLibrary() ?? around;
}

/** A pull that changes what the guard refuses, or which hooks run, says so. */
function changesToHooks(home: Outcome | undefined): string[] {
  const changes = home?.changes.filter(({ path }) => basename(path) === ACTIVE_FILE) ?? [];
  return changes.map(({ message }) => message);
}

export function run(args: string[]): number {
  const [flags] = parseFlags(args, FLAGS, 0);
  const path = libraryToRefresh(Deno.realPathSync(userFolder()));
  restoreVariables(path);
  using cleanup = new DisposableStack();
  const library: Library = { path, source: withStashedEdits(path, cleanup), cloned: false, warnings: [] };
  const refreshed = refresh(library, readConfig(library.source, []), !flags.check);

  const { home, projects } = refreshed;
  const errors = [home, ...projects].map((outcome) => outcome?.error).filter((error) => error !== undefined);
  const places = changedPlaces(refreshed);
  const isStale = flags.check === true && places.length > 0;
  const ok = errors.length === 0 && !isStale;
  if (flags.json) {
    printJson({ ok, library: path, home: home && asJson(home), projects: projects.map(asJson) });
  } else {
    for (const message of [...warningsToShow(home), ...errors]) printError(message);
    if (!flags.check) print(...changesToHooks(home).map((message) => `${NAME}: ${printable(message)}`));
    if (places.length > 0) {
      print(`${NAME}: ${isStale ? "your agents are out of date" : "updated your agents"} in ${places.join(" and ")}`);
    }
  }
  return ok ? 0 : 1;
}
