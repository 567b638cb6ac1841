// What uses the network for the sources: fetching a pinned commit that this machine lacks, and updating to a new one.

import { causeOf, isExpected, type Outcome, print, renderOutcome } from "../apply.ts";
import type { Source } from "../lib/library/sources.ts";
import { type Ask, isYes } from "../lib/system/terminal.ts";
import { forTerminal } from "./diff.ts";
import { changesBetween, warningsOf } from "./sources/changes.ts";
import { planCopy, planCopyRemoval, writeAtHome } from "./sources/copy.ts";
import { addressOf, type FetchedSource, fetchSource } from "./sources/fetch.ts";
import { hasCopyAt, pinOf, planPin, stampOf } from "./sources/lock.ts";

/** Without `takes` and without a way to `ask`, an update only looks. */
export type UpdateRequest = { takes: boolean; ask?: Ask };
/** `isWaiting` says that the changes have not been taken. */
export type Update = Outcome & { isWaiting?: boolean; diff?: string[]; previous?: string; commit?: string };

export const outcomeFor = ({ name }: { name: string }): Outcome => ({
  path: `source ${name}`,
  changes: [],
  warnings: [],
  hasDocs: false,
});

const shortly = (commit: string): string => commit.slice(0, 7);
const told = (message: string): Outcome["changes"] => [{ step: "source", action: "update", path: ".", message }];

/** One source that fails does not stop the others. */
async function orFailed(
  source: Source,
  work: (cleanup: DisposableStack) => Promise<Update>,
  advice = "",
): Promise<Update> {
  using cleanup = new DisposableStack();
  try {
    return await work(cleanup);
  } catch (error) {
    if (!isExpected(error)) throw error;
    const stamp = stampOf(source);
    const state = stamp ? `It stays at ${shortly(stamp.commit)}` : "Until then, no agent has it";
    return {
      ...outcomeFor(source),
      error: `${causeOf(error).replace(/\n */g, " ").replace(/\.?$/, ".")} ${state}${advice}`,
    };
  }
}

/** Writes the copy and then the pin. Returns warnings. */
export function take(source: Source, { files, stamp }: FetchedSource): string[] {
  const warnings = writeAtHome((plan) => planCopy(plan, source.folder, files, stamp));
  writeAtHome((plan) => planPin(plan, source, stamp.commit), false);
  return warnings;
}

export function fetchPinned(source: Source, commit: string, library: string, writes: boolean): Promise<Outcome> {
  return orFailed(source, async (cleanup) => {
    const done = { ...outcomeFor(source), changes: told(`fetched its pinned commit ${shortly(commit)}`) };
    if (!writes) return done;
    const fetched = await fetchSource(source, { ...addressOf(source), ref: commit }, library, cleanup);
    return { ...done, warnings: take(source, fetched) };
  }, `. If its history was rewritten, \`update ${source.name}\` pins what it has now`);
}

export function removeCopy(name: string, writes: boolean): Outcome {
  const warnings = writes ? writeAtHome((plan) => planCopyRemoval(plan, name)) : [];
  return { ...outcomeFor({ name }), warnings, changes: told("removed its copy, since the config no longer names it") };
}

function agrees(ask: Ask, preview: Outcome, diff: string[]): boolean {
  print(...renderOutcome(preview, false));
  const answer = ask("  ?  Take these changes? [y/N] (or diff)");
  if (!/^d(iff)?$/i.test(answer)) return isYes(answer);
  print(...diff.map(forTerminal));
  return isYes(ask("  ?  Take these changes? [y/N]"));
}

export function updateSource(source: Source, library: string, { takes, ask }: UpdateRequest): Promise<Update> {
  return orFailed(source, async (cleanup) => {
    const previous = pinOf(source)?.commit;
    const fetched = await fetchSource(source, addressOf(source), library, cleanup);
    const { commit } = fetched.stamp;
    const update = { ...outcomeFor(source), previous, commit };
    if (commit === previous && hasCopyAt(source, commit)) return update;

    const { changes, diff } = changesBetween(source, fetched.source);
    const isOlder = fetched.stamp.time < (stampOf(source)?.time ?? 0);
    const moved = told(
      `pinned it to ${shortly(commit)}${
        previous && previous !== commit ? `, from ${isOlder ? "the newer " : ""}${shortly(previous)}` : ""
      }`,
    );
    const preview = {
      ...update,
      diff,
      changes: [...changes, ...moved],
      warnings: warningsOf(fetched, fetched.source, changes),
    };
    if (takes) return { ...preview, warnings: [...preview.warnings, ...take(source, fetched)] };
    if (!ask) return { ...preview, isWaiting: true };
    if (!agrees(ask, preview, diff)) return { ...update, isWaiting: true };
    return { ...update, changes: moved, warnings: take(source, fetched) };
  });
}
