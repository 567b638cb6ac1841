// `status`: what is set up, what is stale or waiting, and the one command to run next. It writes nothing.

import { parseFlags, print, printJson, userFolder } from "../apply.ts";
import { withoutFields } from "./shared/json.ts";
import { gatherStatus } from "./status/gather.ts";
import { nextStep } from "./status/next.ts";
import { renderStatus } from "./status/render.ts";

export const FLAGS = { root: "string", verbose: "boolean", json: "boolean" } as const;

export const HELP = `Usage: ai-superpower status [--root DIR] [--verbose] [--json]

Shows the library, the scope, each agent, your personal folder and your projects, and the one command to run next.
It works from any folder, and writes and fetches nothing.

  --root DIR   the dev root to look at (default: each one that has been set up)
  --verbose    list every project and note, and the lines that you could commit to your dotfiles`;

const INNER_FIELDS = ["extent", "needs", "canMove", "isFault", "isByHand", "rootToRun"];

export function run(args: string[]): number {
  const [flags] = parseFlags(args, FLAGS, 0);
  const status = gatherStatus(Deno.realPathSync(userFolder()), flags.root);
  const next = nextStep(status);
  if (flags.json) printJson(withoutFields({ ok: true, ...status, next }, INNER_FIELDS));
  else print(...renderStatus(status, next, flags.verbose === true));
  return 0;
}
