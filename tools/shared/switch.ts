// What `disable` and `enable` do to the config.

import { Failure, parseFlags, type Plan, usageError } from "../../apply.ts";
import { type FullConfig, libraryConfig, ownConfig, readConfig } from "../../lib/library/config.ts";
import { isMeantBy, switchesOf } from "../../lib/library/inventory.ts";
import { PROOF_LINE } from "../../lib/library/content.ts";
import { layersOf, WHOLE_LIBRARY } from "../../lib/library/layers.ts";
import { planListAddition, planListRemoval } from "../../steps/config-lists.ts";
import { CHANGE_FLAGS, changeAndDeliver, placeFor } from "./deliver.ts";
import { allItems, describeItem, isRoot, type Item, itemsCalled, kindAndNames, unknownName } from "./items.ts";
import { warnOfOriginal } from "./original.ts";
import { asLibrary } from "./workspace.ts";

/** A name as the user typed it. It has no `items` if it stands for a whole source or the like. */
type Target = { name: string; items: Item[] };
type Switching = { plan: Plan; library: string; config: FullConfig };

const wordsFor = ({ name, items }: Target): string => items.map(describeItem).join(" and ") || name;
const isAmong = (entry: unknown, names: string[]): boolean => names.includes(String(entry).trim().toLowerCase());

function targetsOf(words: string[], library: string, config: FullConfig): Target[] {
  const { items, layers } = allItems(library, config);
  const switches = switchesOf(layers);
  const { kind, names } = kindAndNames(words);
  return [...new Set(names)].map((name) => {
    if (!kind && switches.includes(name)) return { name, items: [] };
    const [called] = itemsCalled(items, name, kind);
    if (!called && config.disable.includes(name)) return { name, items: [] }; // Its item is gone.
    if (!called) throw unknownName(name, [...items.map((item) => item.name), ...switches]);
    if (isRoot(called)) {
      throw new Failure(
        `${called.name} has no switch of its own. Use ${WHOLE_LIBRARY} or ${PROOF_LINE}, or \`edit\` it.`,
        2,
      );
    }
    if (!isMeantBy(name, called) || switches.includes(name)) {
      throw new Failure(`the config switches all items of one name, but for a source's. Use the name alone.`, 2);
    }
    return { name, items: items.filter((item) => isMeantBy(name, item)) };
  });
}

/** The user's `hooks` replaces the library's, so the library's others come along. */
function switchShipped({ plan, library, config }: Switching, { name, isOn }: Item, toOn: boolean): void {
  const [own, ofLibrary] = [ownConfig(undefined, []).hooks, libraryConfig(library, []).hooks];
  if (isOn === toOn) return plan.warn(".", `${name} is ${toOn ? "on" : "off"} already`);
  if (toOn) return planListAddition(plan, "hooks", [...own.length > 0 ? [] : ofLibrary, name], `switched on ${name}`);
  const source = config.sources.find(({ tightening, conditions }) =>
    tightening.hasHardLimits && conditions.length === 0
  );
  if (source && name === "hard-limits") {
    throw new Failure(`the source ${source.name} switches ${name} on for its members.`);
  }
  if (ofLibrary.includes(name)) throw new Failure(`${library}/config.yaml switches ${name} on. Take it out there.`);
  planListRemoval(plan, "hooks", (entry) => isAmong(entry, [name]), `switched off ${name}`);
}

function switchOff({ plan, config }: Switching, target: Target): void {
  if (config.disable.includes(target.name)) plan.warn(".", `${target.name} is off already`);
  else planListAddition(plan, "disable", [target.name], `switched off ${wordsFor(target)}`);
  for (const item of target.items) warnOfOriginal(plan, item);
}

/** Why a name would stay off without the user's own entries for it, if it would. */
function stillOff({ library, config }: Switching, { name, items }: Target, entries: string[]): string | undefined {
  const names = (list: string[]): boolean =>
    list.some((entry) => entry === name || items.some((item) => isMeantBy(entry, item)));
  if (names(libraryConfig(library, []).disable)) return `${library}/config.yaml switches it off. Take it out there`;
  const isLibrarys = items.every(({ layer }) => layer.isShared && !layer.sourceName);
  const source = config.sources.find(({ tightening }) => isLibrarys && names(tightening.disable));
  if (source) return `the source ${source.name} switches it off. \`edit ${name}\` gives you a copy of your own`;

  const layers = layersOf(asLibrary(library), {
    ...config,
    disable: config.disable.filter((entry) => !entries.includes(entry)),
  });
  const switches = items.map(({ kind, layer: { path } }) => {
    const { isOff, sourceName, hookSwitch = "", disable } = layers.find((layer) => layer.path === path)!;
    if (isOff) return sourceName ?? WHOLE_LIBRARY;
    return kind === "hook" && disable.includes(hookSwitch) ? hookSwitch : undefined;
  });
  return switches.length > 0 && switches.every(Boolean)
    ? `${switches[0]} is off. Run \`enable ${switches[0]}\``
    : undefined;
}

function switchOn(switching: Switching, target: Target): void {
  const { name, items } = target;
  const entries = switching.config.disable.filter((entry) =>
    entry === name || items.some((item) => isMeantBy(entry, item))
  );
  const reason = stillOff(switching, target, entries);
  if (reason) throw new Failure(`${name} stays off: ${reason}.`);
  if (entries.length === 0) return switching.plan.warn(".", `${name} is on already`);
  planListRemoval(switching.plan, "disable", (entry) => isAmong(entry, entries), `switched on ${wordsFor(target)}`);
}

export function runSwitch(args: string[], toOn: boolean): number {
  const [flags, words] = parseFlags(args, CHANGE_FLAGS, Infinity);
  if (words.length === 0) throw usageError(`${toOn ? "enable" : "disable"} needs a name. \`list\` shows the names`);
  const place = placeFor(flags.root);
  const { library } = place;
  return changeAndDeliver(place, flags, (plan) => {
    const config = readConfig(library, []);
    const switching = { plan, library, config };
    for (const target of targetsOf(words, library, config)) {
      const shipped = target.items.find(({ isShipped }) => isShipped);
      if (shipped) switchShipped(switching, shipped, toOn);
      else if (toOn) switchOn(switching, target);
      else switchOff(switching, target);
    }
  });
}
