// Fetches a source that an export has, where this machine has no copy of it, as in CI, or only an older one.

import { Failure, Obstacle } from "../../apply.ts";
import type { Source } from "../../lib/library/sources.ts";
import type { ExportedSource } from "../../lib/wiring/export-record.ts";
import { addressOf, fetchSource } from "../sources/fetch.ts";
import { stampOf } from "../sources/lock.ts";
import { asSource, type SourceToExport, subscriptionTo, withFilesIn } from "./sources.ts";

/** The files live as long as `cleanup`. */
export async function fetchRecorded(
  recorded: ExportedSource,
  subscribed: Source[],
  library: string,
  cleanup: DisposableStack,
): Promise<SourceToExport> {
  const own = subscriptionTo(recorded, subscribed);
  const source = own ?? asSource(recorded);
  try {
    // An older commit is the right one if the repo has withdrawn the newer.
    const stamp = own && stampOf(own);
    const newest = stamp && await fetchSource(source, addressOf(source), library, cleanup);
    if (newest && newest.stamp.commit === stamp.commit) {
      return withFilesIn({ ...recorded, commit: stamp.commit, time: stamp.time }, own.folder);
    }
    const fetched = await fetchSource(source, { ...addressOf(source), ref: recorded.commit }, library, cleanup);
    return withFilesIn(recorded, fetched.source.folder);
  } catch (error) {
    if (!(error instanceof Failure)) throw error;
    const otherWay = `If that commit is gone, update the source and run \`export --source ${
      own?.name ?? recorded.name
    }\``;
    throw new Obstacle(
      `the export has the source ${recorded.name}: ${error.message.replace(/\n */g, " ")} ${otherWay}`,
    );
  }
}
