// For `status` and `doctor`: where a move has left a copy, they give its reason, and don't name that move again.

import { join } from "node:path";
import { homeProject, isInside, resolveLinks, withTilde } from "../../apply.ts";
import type { Twice } from "../../lib/agents/loading/twice.ts";
import { readLeft } from "../../steps/home/moved.ts";

export function withReasonIfLeft(twice: Twice): Twice {
  if (!twice.canMove) return twice;
  const home = homeProject();
  const path = twice.path.startsWith("~/") ? join(home.dir, twice.path.slice(2)) : twice.path;
  for (const [source, reason] of readLeft(home)) {
    const isSame = isInside(source, path) || isInside(resolveLinks(source), resolveLinks(path));
    if (isSame) return { ...twice, canMove: false, remedy: `The last move left it: ${withTilde(reason)}.` };
  }
  return twice;
}
