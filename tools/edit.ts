// `edit`: opens an item or the config in the user's editor, and then brings the agents up to date.

import {
  ABSENT,
  Failure,
  kindAt,
  parseFlags,
  type Plan,
  print,
  printable,
  printError,
  resolveLinks,
  textFile,
  withTilde,
} from "../apply.ts";
import { textIfReadable } from "../lib/system/files.ts";
import { ancestors } from "../lib/system/paths.ts";
import { type Ask, isYes, terminal } from "../lib/system/terminal.ts";
import { openInEditor } from "./edit/editor.ts";
import { NO_DESCRIPTION, planCopy, type Subject, subjectOf } from "./edit/subject.ts";
import { asking, changePersonal, deliver, knownWarnings, placeFor, report, show } from "./shared/deliver.ts";
import { describeItem, type Item } from "./shared/items.ts";
import { warnOfOriginal } from "./shared/original.ts";

export const FLAGS = { "yes": "boolean", "dry-run": "boolean", "root": "string" } as const;

export const HELP = `Usage: ai-superpower edit [[KIND] NAME]

Opens an item in the editor that VISUAL or EDITOR names, and then brings your agents up to date. With no NAME, it opens
your config, and mcp.json and hooks.json are names too. For an item of the library or a source, it offers a personal
copy, which takes the original's place. With a KIND and a new NAME, as in \`edit skill deploy\`, it starts a new rule,
guide, skill, subagent, server or hook. Where it can't start an editor, it prints the path.

  --yes        make the personal copy without asking
  --dry-run    say what it would write and open, and do neither
  --root DIR   also update the projects in this dev root`;

function agreesToCopy(item: Item, ask: Ask | undefined): boolean {
  const fact = `An update would replace your changes to ${describeItem(item)}`;
  if (!ask) throw new Failure(`${fact}. With --yes, you edit a personal copy.`);
  return isYes(ask(`${fact}. Edit a personal copy? [y/N]`));
}

function planStart(plan: Plan, { path, outline, copyOf }: Subject): void {
  if (copyOf) planCopy(plan, copyOf);
  else if (outline !== undefined && !plan.has(resolveLinks(path))) plan.put(resolveLinks(path), textFile(outline));
}

/** An outline that nobody has filled in must not reach the agents. */
function planDiscard(plan: Plan, [file, ...newFolders]: string[]): void {
  plan.put(file, ABSENT);
  for (const folder of newFolders) {
    if (plan.leavesEmpty(folder)) plan.put(folder, ABSENT);
  }
}

export function run(args: string[]): number {
  const [flags, words] = parseFlags(args, FLAGS, 2);
  const place = placeFor(flags.root);
  const subject = subjectOf(words, place.library);
  const { path, outline, example, copyOf } = subject;
  const ask = terminal(false);
  const writes = !flags["dry-run"];
  if (copyOf && writes && !flags.yes && !agreesToCopy(copyOf, ask)) return report(undefined, undefined, {});

  const known = knownWarnings(place);
  const missing = ancestors(resolveLinks(path)).filter((above) => kindAt(above) === "absent");
  const started = changePersonal((plan) => planStart(plan, subject), writes);
  if (copyOf) show({ ...started, isWaiting: !writes });
  if (!writes) {
    print(printable(`Would open ${path}`));
    return 0;
  }

  if (example) print(`An entry looks like ${example}`);
  const before = textIfReadable(path);
  const isOpened = openInEditor(path);
  const after = textIfReadable(path);
  const isChanged = after !== before;
  const isUnfilled = !isChanged && missing.length > 0 && before === outline;
  if (isUnfilled) changePersonal((plan) => planDiscard(plan, missing), true);
  if (!isOpened) {
    print(printable(path));
    const work = isUnfilled && outline ? `Make that file, beginning as below,` : "Edit that file";
    printError(`no editor could be started. ${work} and run \`refresh\`, or name your editor in EDITOR.`);
    if (isUnfilled && outline) console.error(outline.trimEnd());
    return 0;
  }
  if (after?.includes(NO_DESCRIPTION)) printError("it has no description yet, and agents choose it by that.");
  // An editor with a window of its own may return at once.
  print(
    printable(
      isChanged
        ? `Saved ${withTilde(path)}`
        : "The file is as it was. If your editor is still open, run `refresh` once you have saved.",
    ),
  );
  const { item } = subject;
  const original = isChanged && item ? changePersonal((plan) => warnOfOriginal(plan, item), true) : undefined;
  return report(original?.warnings.length ? original : undefined, deliver(place, known, asking(ask)), {});
}
