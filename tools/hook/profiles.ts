// The guard rules and hooks that are for some projects only. Finding a folder's profiles takes much code, and may start
// git. So it is done only once one of them has something to say to an event.

import type { ActiveProfile, ActiveProfiles, SwitchedOff } from "../../lib/guard/active.ts";
import type { ToolCall, Verdict } from "../../lib/guard/decide.ts";
import { load } from "../../lib/guard/load.ts";
import type { Place } from "../../lib/guard/types.ts";
import { judgeWhere } from "./switched-off.ts";

/** Those of `candidates` that hold in one of the folders. */
export async function holdingIn(
  folders: string[],
  candidates: ActiveProfile[],
  active: ActiveProfiles,
): Promise<ActiveProfile[]> {
  if (candidates.length === 0) return [];
  const { storedProfileNamesIn } = await load<typeof import("./folder-profiles.ts")>(
    import.meta,
    "./folder-profiles.ts",
  );
  const names = folders.flatMap((folder) => storedProfileNamesIn(folder, active));
  return [...new Set(names.flatMap((name) => candidates.filter(({ givenBy }) => givenBy.includes(name))))];
}

/** A profile's rules hold in a session that began in its project, and for a call that works there. */
export async function profileVerdicts(
  call: ToolCall,
  active: ActiveProfiles,
  place: Place,
  switchedOff: SwitchedOff | undefined,
): Promise<Verdict[]> {
  const verdicts = new Map<ActiveProfile, Verdict>();
  for (const profile of active.all) {
    const verdict = profile.guard && (await judgeWhere(call, profile.guard, place, switchedOff)).verdict;
    if (verdict) verdicts.set(profile, verdict);
  }
  const holding = await holdingIn([place.project, call.cwd], [...verdicts.keys()], active);
  return holding.map((profile) => verdicts.get(profile)!);
}
