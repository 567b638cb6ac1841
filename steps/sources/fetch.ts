// Fetches a source, and tries the result as a layer before anything of the user's changes.

import { join } from "node:path";
import { carryOut, causeOf, Failure, git, isExpected, Plan, tempFolder } from "../../apply.ts";
import { readForms } from "../../lib/agents/add-ons/add-ons.ts";
import { type Address, fetchRepo, recordedAddress } from "../../lib/collection/fetch.ts";
import { type Mirror, mirrorOf } from "../../lib/collection/mirror.ts";
import { inventoryOf, type Thing } from "../../lib/library/inventory.ts";
import { sourceLayer, withProfiles } from "../../lib/library/layers.ts";
import { resolvedUrl, type Source, withTightening } from "../../lib/library/sources.ts";
import { planFiles } from "./copy.ts";
import type { Stamp } from "./lock.ts";

/** `source` reads the fetched files, for as long as the `cleanup` of the fetch lives. */
export type FetchedSource = Mirror & { source: Source; stamp: Stamp };

/** All that a source holds, with its profiles. It throws on a fault in one of its files. */
export function thingsIn(source: Source): Thing[] {
  return withProfiles([sourceLayer(source, [])]).flatMap(inventoryOf);
}

export function addressOf(source: Source): Address {
  const [place, ref] = resolvedUrl(source).split(/#(.*)/s);
  return recordedAddress(place, ref || undefined);
}

/** The source as it would be with these files, which are written into the new folder `temp`. */
export function tryMirror(source: Source, { files }: Mirror, temp: string): Source {
  const plan = new Plan({ path: temp, dir: temp, gitDir: temp, commonDir: temp });
  planFiles(plan, temp, files);
  const { error } = carryOut(plan);
  if (error) throw new Failure(`${error}.`);
  const tried = withTightening({ ...source, folder: temp });
  thingsIn(tried);
  return tried;
}

export async function fetchSource(
  source: Source,
  address: Address,
  library: string,
  cleanup: DisposableStack,
): Promise<FetchedSource> {
  const temp = Deno.realPathSync(cleanup.use(tempFolder()).path);
  const fetched = await fetchRepo(address, temp);
  const { commit } = fetched.upstream;
  const time = Number(git(fetched.folder, ["show", "--no-patch", "--no-show-signature", "--format=%ct", commit]));
  const layer = join(temp, ".layer");
  try {
    const mirror = mirrorOf(fetched, source.only, readForms(library));
    return {
      ...mirror,
      source: tryMirror(source, mirror, layer),
      stamp: { url: source.url, commit, only: source.only, time },
    };
  } catch (error) {
    if (!isExpected(error)) throw error;
    const fault = causeOf(error).replaceAll(`${layer}/`, "").replaceAll(`${fetched.folder}/`, "");
    throw new Failure(
      `${address.source} has a fault at ${commit.slice(0, 7)}, which those who keep it must mend:\n  ${fault}`,
    );
  }
}
