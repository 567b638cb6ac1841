// The sources that a project's export has, and where their files are read from.

import { Failure, sameJson } from "../../apply.ts";
import { repoOf } from "../../lib/git/remote.ts";
import { resolvedUrl, type Source, sourceOf, withTightening } from "../../lib/library/sources.ts";
import { type ExportedSource, RECORD_PATH } from "../../lib/wiring/export-record.ts";
import { notPinned, stampOf } from "../sources/lock.ts";

/** A source of an export, with a folder that has its files. It is for the whole project, and has the export's name. */
export type SourceToExport = { recorded: ExportedSource; source: Source };

/** A repo is the same over ssh and over https. */
function isSameUrl(first: string, second: string): boolean {
  const [one, other] = [first, second].map((url) => url.split(/#(.*)/s));
  return repoOf(one[0]) === repoOf(other[0]) && one[1] === other[1];
}

/** The user's own source for the same items of the same repo, if they have one. */
export function subscriptionTo({ url, only }: ExportedSource, sources: Source[]): Source | undefined {
  return sources.find((source) => !source.isLive && isSameUrl(resolvedUrl(source), url) && sameJson(source.only, only));
}

export function asSource({ name, url, only }: ExportedSource): Source {
  return sourceOf({ name, url, only }, RECORD_PATH);
}

export const withFilesIn = (recorded: ExportedSource, folder: string): SourceToExport => ({
  recorded,
  source: withTightening({ ...asSource(recorded), folder }),
});

/** At the commit that the user has, unless the export is ahead of that. Undefined if it must be fetched. */
export function fromThisMachine(recorded: ExportedSource, sources: Source[]): SourceToExport | undefined {
  const own = subscriptionTo(recorded, sources);
  const stamp = own && stampOf(own);
  if (!stamp || stamp.time < recorded.time) return undefined;
  return withFilesIn({ ...recorded, commit: stamp.commit, time: stamp.time }, own.folder);
}

/** One that the user names, at the commit that they have. */
export function namedSource(source: Source): SourceToExport {
  const { name, only, folder } = source;
  if (source.isLive) {
    throw new Failure(
      `the source ${name} is a local folder, and an export needs a URL and a commit. Add its repo instead.`,
      2,
    );
  }
  const stamp = stampOf(source);
  if (!stamp) throw new Failure(`${notPinned(source)}.`);
  return withFilesIn({ name, url: resolvedUrl(source), commit: stamp.commit, time: stamp.time, only }, folder);
}
