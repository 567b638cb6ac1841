// The place that `import` writes to, as --to names it: the personal layer, the library, or a profile.

import { join } from "node:path";
import { Failure, usageError, userFolder } from "../../../apply.ts";
import { namesIn, personalFolder } from "../../../lib/library/layers.ts";
import { libraryAround } from "../workspace.ts";

/** `folder` is the `layer` itself, or for a profile the folder of its rules. */
export type Target = { layer: string; folder: string; isProfile: boolean; isLibrary: boolean };

/** profile:NAME, where the name begins with a letter or digit and can't lead out of its folder. */
const PROFILE = /^profile:(?<name>[\p{L}\p{N}][\p{L}\p{N}_.-]*)$/iu;

function personalLayer(): string {
  const folder = personalFolder();
  if (!folder) throw new Failure("the personal folder needs a home folder. Set HOME, or pass --to library.", 2);
  return folder;
}

function wholeLayer(layer: string, isLibrary: boolean): Target {
  return { layer, folder: layer, isProfile: false, isLibrary };
}

/** `word` is the value of --to. */
export function readTarget(word: string | undefined, library: string | undefined): Target {
  const profile = word?.match(PROFILE)?.groups?.name;
  if (profile) {
    const layer = personalLayer();
    return { layer, folder: join(layer, "profiles", profile), isProfile: true, isLibrary: false };
  }
  switch (word?.toLowerCase() ?? "personal") {
    case "personal":
      return wholeLayer(personalLayer(), false);
    case "library":
      return wholeLayer(join(library ?? libraryAround(userFolder()), ".ai"), true);
    default:
      throw usageError(`--to takes personal, library or profile:NAME, not "${word}"`);
  }
}

/** Every place that an import may have written to, with the personal layer first. */
export function allTargets(personal: Target, library: string | undefined): Target[] {
  const profiles = namesIn(join(personal.layer, "profiles")).map((name) => `profile:${name}`);
  const words = [...profiles.filter((word) => PROFILE.test(word)), ...library ? ["library"] : []];
  return [personal, ...words.map((word) => readTarget(word, library))];
}
