// `guard`: what the guard has stopped, and letting one such call pass. apply.ts hands `guard test` to `hook test`.

import { parseFlags, usageError } from "../apply.ts";
import { didYouMean } from "../lib/formats/nearest.ts";
import { ALLOWED_MINUTES, MAX_STOPS } from "../lib/guard/log.ts";
import { allow } from "./guard/allow.ts";
import { showLog } from "./guard/log.ts";

export const WORDS = ["log", "allow", "test"];
const LOG_FLAGS = { json: "boolean" } as const;
const ALLOW_FLAGS = { yes: "boolean", "dry-run": "boolean", json: "boolean" } as const;
export const FLAGS = { ...ALLOW_FLAGS, read: "string", write: "string" } as const;

export const HELP = `Usage: ai-superpower guard log [--json]
       ai-superpower guard allow [--yes] [--dry-run] [--json]
       ai-superpower guard test 'COMMAND' | --read FILE | --write FILE [--json]

log lists the last ${MAX_STOPS} calls that the guard has stopped, with the time, agent, project and rule. Secrets are masked.

allow shows the last stopped call, and lets that agent make exactly that call once, within ${ALLOWED_MINUTES} minutes. On a terminal
it asks first.

test prints what the guard would do with a command or a file in this folder, and by which rule. It runs nothing, and
exits 1 if the guard would refuse or ask.

  --yes        allow the call without asking
  --dry-run    show the call, and allow nothing
  --json       print one JSON document in place of the text`;

export function run([word, ...args]: string[]): number {
  if (word === "log") return showLog(parseFlags(args, LOG_FLAGS, 0)[0]);
  if (word === "allow") return allow(parseFlags(args, ALLOW_FLAGS, 0)[0]);
  const isWord = word !== undefined && !word.startsWith("-");
  const problem = isWord ? `unknown word "${word}"${didYouMean(word, WORDS)}. Use` : "begin with";
  throw usageError(`${problem} guard log, guard allow or guard test`);
}
