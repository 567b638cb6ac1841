// `update`: fetches what is new in the sources, asks, and brings the agents up to date. With no name, it pulls the library too.

import { asJson, askGit, main, parseFlags, print, printJson } from "../apply.ts";
import { askAbout, checkoutAt } from "../lib/git/checkout.ts";
import { ownConfig } from "../lib/library/config.ts";
import { terminal } from "../lib/system/terminal.ts";
import { forTerminal } from "../steps/diff.ts";
import { homeOnlyLibrary } from "../steps/home/global-library.ts";
import { type Update, updateSource } from "../steps/sources.ts";
import { reposAmong } from "../steps/sources/lock.ts";
import { deliver, knownWarnings, placeFor, show } from "./shared/deliver.ts";
import { sourceCalled } from "./shared/items.ts";

export const HELP = `Usage: ai-superpower update [NAME] [--yes | --diff | --check] [--json]

Fetches your sources, lists what was added, changed and removed, and asks. With no NAME, it also pulls the library, as
--update does. A source that can't be reached stays as it is, and the others go on.

  --yes        take the changes without asking. Servers and hooks still wait for your approval
  --diff       show each file's changes, and write nothing
  --check      write nothing, and exit 1 if something is new
  --root DIR   also update the projects in this dev root

Exit status: 0 done, 1 something can't be reached or has a fault, or --check found news, 2 bad usage.`;

export const FLAGS = { yes: "boolean", diff: "boolean", check: "boolean", root: "string", json: "boolean" } as const;

/** What a pull would bring. A library that follows no branch has no news. */
function libraryNews(library: string): Update {
  const outcome = { path: "library", changes: [], warnings: [], hasDocs: false, isWaiting: true };
  const checkout = checkoutAt(library);
  if (!checkout || !askAbout(checkout, ["rev-parse", "--verify", "--quiet", "@{upstream}"])) return outcome;
  if (askGit(library, ["fetch", "--quiet"]) === undefined) {
    return { ...outcome, error: "it can't be fetched. Run `git fetch` there to see why" };
  }
  const commits = askGit(library, ["log", "--oneline", "--no-decorate", "--no-color", "HEAD..@{upstream}"]);
  const lines = commits?.split("\n").filter(Boolean) ?? [];
  return {
    ...outcome,
    changes: lines.map((line) => ({ step: "library", action: "update", path: ".", message: `pulled ${line}` })),
  };
}

function closingLine(updates: Update[], hasAsked: boolean, looksOnly: boolean): string {
  const failed = updates.filter(({ error }) => error).map(({ path }) => path);
  if (failed.length > 0) return `Not updated: ${failed.join(", ")}`;
  if (hasAsked && updates.some(({ isWaiting }) => isWaiting)) return "Nothing was written.";
  const changed = updates.filter(({ changes }) => changes.length > 0);
  if (changed.length === 0) return "There is nothing new.";
  if (looksOnly) return "Nothing was written.";
  return changed.some(({ isWaiting }) => isWaiting) ? "Nothing was written. Take the changes with --yes" : "Updated.";
}

export async function run(args: string[]): Promise<number> {
  const [flags, [name]] = parseFlags(args, FLAGS, 1);
  const looksOnly = Boolean(flags.diff || flags.check);
  const place = placeFor(flags.root);
  if (!name && !looksOnly) {
    const scope = homeOnlyLibrary() === place.library ? [] : ["--root", place.root];
    return await main(["--update", ...scope, ...flags.yes ? ["--yes"] : [], ...flags.json ? ["--json"] : []]);
  }

  const config = ownConfig(place.library, []);
  const sources = name ? [sourceCalled(name, config.sources)] : reposAmong(config);
  const ask = looksOnly || flags.yes || flags.json ? undefined : terminal(false);
  const known = looksOnly ? [] : knownWarnings(place);
  const updates: Update[] = name ? [] : [libraryNews(place.library)];
  for (const source of sources.filter(({ isLive }) => !isLive)) {
    updates.push(await updateSource(source, place.library, { takes: flags.yes === true && !looksOnly, ask }));
  }
  const agents = looksOnly || updates.some(({ isWaiting, error }) => isWaiting || error)
    ? undefined
    : deliver(place, known);

  const hasNews = updates.some(({ changes }) => changes.length > 0);
  const ok = ![...updates, agents].some((outcome) => outcome?.error) && !(flags.check && hasNews);
  if (flags.json) {
    const asData = ({ previous, commit, diff, ...outcome }: Update): object => ({
      ...asJson(outcome),
      previous,
      commit,
      diff: flags.diff ? diff?.map((line) => `${line}\n`).join("") : undefined,
    });
    printJson({ ok, dryRun: !agents, sources: updates.map(asData), agents: agents && asJson(agents) });
  } else {
    for (const update of updates) {
      show(update);
      if (flags.diff && update.diff?.length) print("", ...update.diff.map(forTerminal));
    }
    if (agents) show(agents);
    print("", closingLine(updates, ask !== undefined, looksOnly));
  }
  return ok ? 0 : 1;
}
