// Whether what an offer was read from is closed to other users. What an import writes from it is then closed too.

import { dirname, join } from "node:path";
import { isInside, resolveLinks, type TextFile } from "../../../apply.ts";
import { type Placed, withTwins } from "../../../lib/collection/offer.ts";
import { statIfAllowed } from "../../../lib/system/files.ts";
import { ancestors } from "../../../lib/system/paths.ts";

const OTHERS_READ = 0o004;
const OTHERS_ENTER = 0o001;

function lacksBit(path: string, bit: number): boolean {
  const mode = statIfAllowed(path)?.mode;
  return typeof mode === "number" && (mode & bit) === 0;
}

/** A closed folder above the source counts, unless the copy lies in that folder too. */
function isClosed(source: string, copy: string): boolean {
  const file = resolveLinks(statIfAllowed(source)?.isDirectory ? join(source, "SKILL.md") : source);
  const folders = ancestors(dirname(file)).filter((folder) => !isInside(folder, copy));
  return lacksBit(file, OTHERS_READ) || folders.some((folder) => lacksBit(folder, OTHERS_ENTER));
}

/** An update is also as private as the copy that it replaces. */
export function isPrivate(offer: Placed): boolean {
  const local = withTwins(offer).filter(({ upstream }) => !upstream);
  const sources = local.flatMap(({ origin, copies = [], included = [] }) => [origin, ...copies, ...included]);
  if (offer.update) sources.push(offer.update.path);
  const copy = resolveLinks(offer.path);
  return sources.some((source) => isClosed(source, copy));
}

/** A program stays one. */
export const forOwnerOnly = (file: TextFile): TextFile => ({ ...file, mode: (file.mode ?? 0o600) & 0o700 });
