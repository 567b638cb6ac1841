// What to tell someone who has typed an unknown command or option.

import type { StepModules } from "../apply.ts";
import { didYouMean } from "../lib/formats/nearest.ts";

/** What other tools call our commands. */
const USUAL_WORDS = new Map([
  ["ls", "list"],
  ["show", "list"],
  ["rm", "remove"],
  ["delete", "remove"],
  ["leave", "remove"],
  ["install", "add"],
  ["new", "edit"],
  ["config", "edit"],
  ["uninstall", "undo"],
  ["upgrade", "update"],
  ["pull", "update"],
  ["version", "--version"],
  ["-v", "--version"],
  ["-y", "--yes"],
  ["-g", "--global"],
  ["-n", "--dry-run"],
]);
const WORDS_FOR_SET_UP = ["apply", "init", "setup", "set-up", "sync"];

export const hint: StepModules["hint"]["hint"] = (typed, known) => {
  if (WORDS_FOR_SET_UP.includes(typed)) return " (the set-up runs with no command)";
  const usual = USUAL_WORDS.get(typed);
  return didYouMean(usual && known.includes(usual) ? usual : typed, known);
};
