// Finds a program of the shipped list behind one that wrappers.ts does not know, as in `rtk git push` and
// `php artisan db:wipe`.

import { NAME_ONLY, programName, setOf, takesFiles } from "./programs.ts";
import type { Word } from "./types.ts";
import { NOTHING, SHELLS, type Started } from "./wrappers.ts";

/** What they start has another disk. */
const REMOTE = setOf(`ssh docker docker-compose podman podman-compose kubectl oc adb vagrant heroku fly flyctl gcloud
  gsutil aws az mc hdfs hadoop multipass limactl lxc sail ddev`);
/** Their words are text or names. */
const START_NOTHING = setOf("git gh glab command brew apt apt-get pip pip3 whereis tldr ps pgrep");

const OUR_NAME = "ai-superpower";
/** The script, or a binary as it was downloaded. */
const OUR_PROGRAM = /^(apply\.ts|ai-superpower-[\w.-]+)$/;

function ourCommand(program: string, args: Word[]): Word[] | undefined {
  if (OUR_PROGRAM.test(program)) return args;
  const at = args.findIndex(({ text }) => text === "task" || OUR_PROGRAM.test(programName(text)));
  if (program !== "deno" || at < 0) return undefined;
  return args.slice(at + 1).filter(({ text }) => text !== "apply");
}

export function guessedStart(program: string, args: Word[], sought: Set<string>): Started {
  if (sought.size === 0 || SHELLS.has(program)) return NOTHING;
  if (NAME_ONLY.has(program) || takesFiles(program) || START_NOTHING.has(program)) return NOTHING;
  const ours = ourCommand(program, args);
  if (ours) return { commands: [[{ text: OUR_NAME }, ...ours]], reach: "guessed" };

  function isProgram({ text }: Word, at: number): boolean {
    if (/\s/.test(text)) return false;
    const name = programName(text);
    // Many programs have a subcommand of this name.
    if (name === "rm") return /^-f?[rR]/.test(args[at + 1]?.text ?? "");
    return sought.has(name) || SHELLS.has(name);
  }
  const reach = REMOTE.has(program) ? "elsewhere" : "guessed";
  const start = args.findIndex(isProgram);
  if (start >= 0) return { commands: [args.slice(start)], reach };
  return program === "ssh" ? { commands: [], script: args.at(-1)?.text, reach } : NOTHING;
}
