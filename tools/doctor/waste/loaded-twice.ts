// Reports the text and the skills that an agent gets twice, in a project or at user level.

import { homeFolder } from "../../../apply.ts";
import { Disk } from "../../../lib/agents/loading/disk.ts";
import { checkedClis } from "../../../lib/agents/loading/model.ts";
import { describeTwice, loadedTwice, type Twice } from "../../../lib/agents/loading/twice.ts";
import { withReasonIfLeft } from "../../shared/left-by-move.ts";
import type { Checkup } from "../shared/checkup.ts";
import { type Fault, type Finding, findingOf } from "../shared/finding.ts";

function faultOf(twice: Twice): Fault {
  return { rule: "loaded-twice", file: twice.path, message: describeTwice(twice), remedy: twice.remedy };
}

function isReportedAlready({ findings, wiring }: Checkup, { path, other }: Twice): boolean {
  const hasSecondLibrary = findings.some(({ rule }) => rule === "rules-twice");
  if (hasSecondLibrary && wiring.includes(path)) return true;
  return findings.some(({ rule, file }) => rule === "repeated-passage" && (file === path || file === other));
}

export function checkLoadedTwice(checkup: Checkup): void {
  const { disk, home, root } = checkup.place;
  const agents = checkup.sessions.map(({ agent }) => agent);
  for (const twice of loadedTwice(agents, disk, home, root).map(withReasonIfLeft)) {
    if (!twice.isAtUserLevel && !isReportedAlready(checkup, twice)) checkup.report(faultOf(twice));
  }
}

/** These findings belong to no one project. */
export function checkLoadedTwiceAtHome(): Finding[] {
  const home = homeFolder();
  if (!home) return [];
  const disk = new Disk();
  return loadedTwice(checkedClis(disk, home), disk, home).map(withReasonIfLeft).map(faultOf).map(findingOf);
}
