// Which commit each source is pinned to, and which one our copy of it has. The lock file lies beside the config, so that
// dotfiles carry it. The copy's stamp stays on this machine.

import { dirname, join } from "node:path";
import {
  ABSENT,
  isRecord,
  type Json,
  kindAt,
  parseJson,
  type Plan,
  resolveLinks,
  sameJson,
  textAt,
  textFile,
} from "../../apply.ts";
import { checkedRecord, type RecordForm } from "../../lib/formats/record.ts";
import { checkIsNoDeadLink } from "../../lib/library/config-values.ts";
import type { Source } from "../../lib/library/sources.ts";
import { textIfReadable } from "../../lib/system/files.ts";

export const LOCK_FILE = "sources.lock";
export const STAMP_FILE = ".source.json";
const VERSION = 1;

export type Pin = { url: string; commit: string };
/** `time` is that of the commit, in seconds. */
export type Stamp = Pin & { only?: string[]; time: number };

export const isPin = (pin: unknown): boolean =>
  isRecord(pin) && typeof pin.url === "string" && /^[0-9a-f]{40,64}$/.test(String(pin.commit));

const FORM: RecordForm = {
  version: VERSION,
  isSound: ({ sources }) => isRecord(sources) && Object.values(sources).every(isPin),
  remedy: "Take either side of a merge conflict, or delete the file and run `update`",
  isFatal: true,
};

function lockBeside(config: string): string {
  const path = join(dirname(config), LOCK_FILE);
  checkIsNoDeadLink(path);
  return resolveLinks(path);
}

function pinsIn(path: string, text: string | undefined): Map<string, Pin> {
  if (text === undefined) return new Map();
  return new Map(Object.entries(checkedRecord<{ sources: Record<string, Pin> }>(path, parseJson(text), FORM).sources));
}

/** Undefined until the source has been added or updated with the URL that it has now. */
export function pinOf({ name, url, file }: Source): Pin | undefined {
  const path = lockBeside(file);
  const pin = pinsIn(path, textAt(path)).get(name);
  return pin?.url === url ? pin : undefined;
}

/** Without a `commit`, the source's pin goes. */
export function planPin(plan: Plan, { name, url, file }: Source, commit: string | undefined): void {
  const path = lockBeside(file);
  const now = plan.look(path);
  const before = pinsIn(path, now.kind === "file" ? now.text : undefined);
  const pins = new Map(before);
  if (commit) pins.set(name, { url, commit });
  else pins.delete(name);
  if (sameJson([...pins], [...before])) return;
  const isLinked = kindAt(join(dirname(file), LOCK_FILE)) === "link"; // A dotfile manager's link must not go dead.
  const sources = Object.fromEntries([...pins].sort(([a], [b]) => a < b ? -1 : 1));
  plan.put(
    path,
    pins.size > 0 || isLinked ? textFile(`${JSON.stringify({ version: VERSION, sources }, null, 2)}\n`) : ABSENT,
  );
}

/** Undefined if there is no copy, or a killed run has left half of one. */
export function stampOf({ folder }: Source): Stamp | undefined {
  const stamp: Json | undefined = parseJson(textIfReadable(join(folder, STAMP_FILE)) ?? "");
  return isPin(stamp) ? stamp as Stamp : undefined;
}

export function hasCopyAt(source: Source, commit: string): boolean {
  const stamp = stampOf(source);
  return stamp?.commit === commit && stamp.url === source.url && sameJson(stamp.only, source.only);
}

/** The sources that are git repos, and are not switched off. */
export function reposAmong({ sources, disable }: { sources: Source[]; disable: string[] }): Source[] {
  return sources.filter(({ name, isLive }) => !isLive && !disable.includes(name));
}

export const notPinned = ({ name }: Source): string =>
  `the source ${name} has not been fetched from the URL in the config. Run \`update ${name}\``;
