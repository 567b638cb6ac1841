// `guard log`: the calls that the guard has stopped, with the latest at the end.

import { homeProject, ifPresent, paint, print, printable, printJson, withTilde } from "../../apply.ts";
import { readStops, type Stop } from "../../lib/guard/log.ts";
import { hooksFolder } from "../../steps/home/active-hooks.ts";

const MAX_LINE_LENGTH = 200;

export const loggedStops = (): Stop[] => ifPresent(() => readStops(hooksFolder(homeProject()))) ?? [];

/** The id is a hash of the call with its secrets, so it stays in the private file. */
export const withoutId = ({ id: _, ...stop }: Stop): Omit<Stop, "id"> => stop;

/** As in 2026-03-14 09:26:53. */
function localTime(time: string): string {
  return new Date(time).toLocaleString("sv-SE");
}

export function headingOf({ time, agent, project, outcome, rule }: Stop): string {
  return printable([localTime(time), agent, withTilde(project), outcome, rule].join("  "));
}

function startOf(call: string): string {
  const start = call.trim().split("\n")[0].slice(0, MAX_LINE_LENGTH);
  return start === call.trim() ? start : `${start} …`;
}

export function showLog({ json }: { json?: boolean }): number {
  const stops = loggedStops();
  if (json) printJson({ ok: true, stops: stops.map(withoutId) });
  else if (stops.length === 0) print("The guard has stopped nothing. `status` says in which agents it is on.");
  else print(...stops.flatMap((stop) => [paint("bold", headingOf(stop)), `  ${printable(startOf(stop.call))}`]));
  return 0;
}
