// `remove`: takes out an item of the user's own, or a source.

import { Failure, parseFlags, usageError } from "../apply.ts";
import { ownConfig, readConfig } from "../lib/library/config.ts";
import { namesIn } from "../lib/library/layers.ts";
import { type Source, sourceOf, sourcesFolder } from "../lib/library/sources.ts";
import { ifPossible } from "../lib/system/files.ts";
import { personalConfig } from "../steps/config-lists.ts";
import { planItemRemoval } from "./remove/item.ts";
import { removeSource } from "./remove/source.ts";
import { CHANGE_FLAGS, CHANGE_HELP, changeAndDeliver, placeFor } from "./shared/deliver.ts";
import {
  allItems,
  describeItem,
  type Item,
  itemsCalled,
  type Kind,
  kindAndNames,
  sourceCalled,
  theOnly,
  unknownName,
} from "./shared/items.ts";

export const FLAGS = { ...CHANGE_FLAGS, yes: "boolean" } as const;

export const HELP = `Usage: ai-superpower remove [KIND] NAME

Takes an item out of your personal folder and away from every agent, and keeps a copy. For a source, it takes away its
entry in your config, its pin, all that it gave your agents, and its copy on this machine; a local folder stays as it
is. KIND, such as skill or source, is needed only where two have one name.

  --yes        changes nothing, since it never asks
${CHANGE_HELP}`;

/** A killed run, or an edit by hand, may have left a copy without an entry. */
function sourcesToRemove(library: string): Source[] {
  const { sources } = ownConfig(library, []);
  const leftOver = namesIn(sourcesFolder()).filter((name) => !sources.some((source) => source.name === name));
  return [
    ...sources,
    ...leftOver.flatMap((name) => ifPossible(() => sourceOf({ name, url: "gone:" }, personalConfig())) ?? []),
  ];
}

function ownItem(library: string, name: string, kind: Kind | undefined): Item {
  const config = readConfig(library, []);
  const { items } = allItems(library, config);
  const called = itemsCalled(items, name, kind);
  if (called.length === 0) throw unknownName(name, [...items, ...config.sources].map((other) => other.name));
  const own = called.filter(({ layer }) => !layer.isShared);
  if (own.length > 0) return theOnly(own, "remove");
  throw new Failure(`${describeItem(called.at(-1)!)} is not yours to remove. \`disable ${name}\` switches it off.`, 2);
}

export function run(args: string[]): number {
  const [flags, words] = parseFlags(args, FLAGS, 2);
  if (words.length === 0) throw usageError("remove needs a name. `list` shows the names");
  const place = placeFor(flags.root);
  const sources = sourcesToRemove(place.library);
  if (words.length === 2 && words[0].toLowerCase() === "source") {
    return removeSource(sourceCalled(words[1], sources), place, flags);
  }
  const { kind, names: [name, further] } = kindAndNames(words);
  if (further) throw usageError("remove takes one name at a time");

  const source = kind ? undefined : sources.find((other) => other.name === name);
  if (!source) {
    return changeAndDeliver(place, flags, (plan) => {
      const item = ownItem(place.library, name, kind);
      const { items } = allItems(place.library, readConfig(place.library, []));
      planItemRemoval(plan, item, itemsCalled(items, item.name.toLowerCase(), undefined).length === 1);
    });
  }
  const namesake = ifPossible(() => ownItem(place.library, name, undefined));
  if (!namesake) return removeSource(source, place, flags);
  throw new Failure(
    `two things have that name. Run \`remove source ${name}\` or \`remove ${namesake.kind} ${name}\`.`,
    2,
  );
}
