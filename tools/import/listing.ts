// What `import` tells the user, before and after it writes.

import { basename, join, relative } from "node:path";
import { homeFolder, isInside, userFolder } from "../../apply.ts";
import { plural } from "../shared/plural.ts";
import { isShare } from "./offer.ts";
import type { Placed, Target } from "./target.ts";

const PREVIEW_LINES = 3;
const LONG_RULE_LINES = 120;

export function shown(path: string): string {
  const home = homeFolder();
  if (isInside(userFolder(), path) && userFolder() !== home) return relative(userFolder(), path) || ".";
  return home && isInside(home, path) ? join("~", relative(home, path)) : path;
}

export function describe(offer: Placed, number: number): string[] {
  const { kind, origin, path, body, globs, files, copies } = offer;
  const lines = body.split("\n").filter((line) => line.trim());
  if (isShare(offer)) {
    return [`${number}. ${shown(origin)}: ${kind} ${offer.name} → ${shown(path)}`, `     ${lines[0]}`];
  }
  const size = files ? plural(files.size, "file") : plural(lines.length, "line");
  const title = copies
    ? `in ${copies.length} projects`
    : `${shown(origin)}: ${kind}${globs?.length ? ` for ${globs.join(", ")}` : ""}, ${size}`;
  const preview = copies ? lines : [
    ...lines.slice(0, PREVIEW_LINES).map((line) => line.slice(0, 110)),
    ...lines.length > PREVIEW_LINES ? ["…"] : [],
  ];
  return [`${number}. ${title} → ${shown(path)}`, ...preview.map((line) => `     ${line}`)];
}

/** The places from which agents still load the text that was copied. */
export function loadedTwice(taken: Placed[]): string[] {
  return [...new Set(taken.filter((offer) => !isShare(offer)).flatMap(({ origin, copies }) => copies ?? origin))];
}

/** An always-on rule is paid for with every request. */
function budgetAdvice(taken: Placed[]): string[] {
  const remedy = "Trim it, or move it to instructions/skills/ with a description";
  return taken.flatMap(({ kind, path, body }) => {
    const lines = body.split("\n").length;
    if (kind !== "rule" || lines <= LONG_RULE_LINES) return [];
    return `${shown(path)} sends ${lines} lines with every request. ${remedy}`;
  });
}

/** What the user has still to do about the servers that were taken. */
function serverAdvice(taken: Placed[]): string[] {
  const variables = taken.flatMap(({ name, origin, variables = {} }) =>
    Object.entries(variables).map(([variable, at]) =>
      `  ${variable}, to the secret in ${at} of ${name} in ${shown(origin)}`
    )
  );
  return [
    ...variables.length > 0 ? ["Set these variables where your agents start:", ...variables] : [],
    ...taken.some(({ kind }) => kind === "server")
      ? ["To approve the servers for all agents, run the set-up with --global."]
      : [],
  ];
}

export function nextSteps(taken: Placed[], { isProfile, folder }: Target): string[] {
  const entry = `- { path: work/**, profiles: [${basename(folder)}] }`;
  const twice = loadedTwice(taken).map((path) => `  ${shown(path)}`);
  return [
    ...isProfile ? [`To use it, add this under projects in config.yaml, and run the set-up: ${entry}`] : [],
    ...serverAdvice(taken),
    ...budgetAdvice(taken),
    ...twice.length > 0
      ? ["This text now also loads from where it was. To have it once, take it out of:", ...twice]
      : [],
  ];
}
