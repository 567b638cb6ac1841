// The sources' part of a set-up. What fetches is loaded only when something is to be fetched.

import { globalLibrary, load, type Outcome, type Run } from "../../apply.ts";
import { type FullConfig, ownConfig } from "../../lib/library/config.ts";
import { namesIn } from "../../lib/library/layers.ts";
import { sourcesFolder } from "../../lib/library/sources.ts";
import { terminal } from "../../lib/system/terminal.ts";
import { hasCopyAt, notPinned, pinOf, reposAmong } from "./lock.ts";

type Fetching = typeof import("../sources.ts");
const loadFetching = (): Promise<Fetching> => load("steps/sources.ts");

/** Changes that nobody could be asked about become one warning, since a run's own list says what it has done. */
async function updateAll({ library, options, piped }: Run): Promise<Outcome[]> {
  const outcomes: Outcome[] = [];
  for (const source of reposAmong(ownConfig(library.source, []))) {
    const { updateSource } = await loadFetching();
    const ask = options.json ? undefined : terminal(piped);
    const update = await updateSource(source, library.source, { takes: options.yes === true, ask });
    if (update.isWaiting && update.changes.length > 0) {
      const warning = `it has changes that need your yes. Run \`update ${source.name}\` on a terminal, or with --yes:`;
      const details = new Map([[warning, { lines: update.changes.slice(0, -1).map(({ message }) => message) }]]);
      outcomes.push({ ...update, changes: [], warnings: [...update.warnings, warning], details });
    } else outcomes.push(update);
  }
  return outcomes;
}

/** The copies of sources that have left the config, as through a pull of the user's dotfiles. */
async function removeLeftOvers({ library, options }: Run, { sources, hasUnknownKey }: FullConfig): Promise<Outcome[]> {
  const mayBeWanted = hasUnknownKey || (globalLibrary() ?? library.path) !== library.path;
  const copies = mayBeWanted ? [] : namesIn(sourcesFolder());
  const outcomes: Outcome[] = [];
  for (const name of copies.filter((copy) => !sources.some((source) => source.name === copy && !source.isLive))) {
    const { removeCopy } = await loadFetching();
    outcomes.push(removeCopy(name, options.writes));
  }
  return outcomes;
}

/** Brings each copy to its pinned commit, or with --update to the newest. */
export async function settleSources(run: Run): Promise<Outcome[]> {
  const { library, options } = run;
  if (options.update) return await updateAll(run);
  const config = ownConfig(library.source, []);
  const outcomes = await removeLeftOvers(run, config);
  for (const source of reposAmong(config)) {
    const pin = pinOf(source);
    if (!pin) library.warnings.push(notPinned(source));
    if (!pin || hasCopyAt(source, pin.commit)) continue;
    const { fetchPinned } = await loadFetching();
    outcomes.push(await fetchPinned(source, pin.commit, library.source, options.writes));
  }
  return outcomes;
}
