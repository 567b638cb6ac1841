// The items that `list` shows and the other daily commands name: all that the library, the sources and the user have.

import { basename, join } from "node:path";
import { Failure, kindAt, usageError } from "../../apply.ts";
import { didYouMean } from "../../lib/formats/nearest.ts";
import { HOOKS } from "../../lib/library/config-values.ts";
import type { FullConfig } from "../../lib/library/config.ts";
import { inventoryOf, isMeantBy, KINDS, type Thing } from "../../lib/library/inventory.ts";
import { nameOf, ROOT_FILE } from "../../lib/library/items.ts";
import { type Layer, layersOf } from "../../lib/library/layers.ts";
import type { Source } from "../../lib/library/sources.ts";
import { asLibrary } from "./workspace.ts";

export type Kind = Thing["kind"];
/** One that `isShipped` is a part of the program, which `hooks` in the config switches on. */
export type Item = Thing & { isShipped?: boolean };

function rootInstructionsOf(layer: Layer): Item[] {
  const path = join(layer.path, ROOT_FILE);
  const counts = layer.profiles !== undefined && !layer.sourceName && kindAt(path) !== "absent";
  return counts ? [{ kind: "rule", name: nameOf(ROOT_FILE), layer, path, isOn: !layer.isOff }] : [];
}

export const isRoot = ({ path }: Item): boolean => basename(path) === ROOT_FILE;

/** In the order of the layers, so that of two namesakes the later one counts. */
export function allItems(library: string, config: FullConfig): { items: Item[]; layers: Layer[] } {
  const layers = layersOf(asLibrary(library), config);
  const shipped = HOOKS.map((name): Item => {
    return { kind: "hook", name, layer: layers[0], path: library, isOn: config.hooks.includes(name), isShipped: true };
  });
  return {
    items: [...shipped, ...layers.flatMap((layer) => [...rootInstructionsOf(layer), ...inventoryOf(layer)])],
    layers,
  };
}

export const describeItem = ({ kind, name, layer }: Item): string => `the ${kind} ${name} (${layer.label})`;

/** A kind as people type it, also in the plural. */
export function kindCalled(word: string): Kind | undefined {
  const singular = word.toLowerCase().replace(/s$/, "").replace(/^workflow$/, "skill").replace(/^mcp$/, "server");
  return KINDS.find((kind) => kind === singular);
}

/** Splits `[KIND] NAME...`. A single word is a name. */
export function kindAndNames(words: string[]): { kind?: Kind; names: string[] } {
  const kind = words.length > 1 ? kindCalled(words[0]) : undefined;
  return { kind, names: words.slice(kind ? 1 : 0).map((word) => word.toLowerCase()) };
}

/** The name with its owner in front: the source, the profile, library or personal. */
const fullNameOf = ({ name, layer }: Item): string => `${layer.label.split(" ").at(-1)}/${name}`.toLowerCase();

export function itemsCalled(items: Item[], name: string, kind?: Kind): Item[] {
  return items.filter((item) =>
    item.kind === (kind ?? item.kind) && (isMeantBy(name, item) || fullNameOf(item) === name)
  );
}

export function unknownName(name: string, known: string[], advice = ""): Failure {
  return new Failure(`nothing is called "${name}"${didYouMean(name, known)}. \`list\` shows the names${advice}.`, 2);
}

/** `command` is for the message, if there are several. */
export function theOnly(items: Item[], command: string): Item {
  if (items.length === 1) return items[0];
  const choices = items.map((item) => `\`${command} ${item.kind} ${fullNameOf(item)}\``);
  throw new Failure(`several items have that name. Run ${[...new Set(choices)].join(" or ")}.`, 2);
}

export function sourceCalled(typed: string, sources: Source[]): Source {
  const source = sources.find(({ name }) => name === typed.toLowerCase());
  if (source) return source;
  const names = sources.map(({ name }) => name);
  const known = sources.length > 0 ? `Yours are ${names.join(", ")}` : "You have none";
  throw usageError(`there is no source called "${typed}"${didYouMean(typed, names)}. ${known}`);
}

/** Every agent takes such a name, for any kind of item. */
export function checkNewName(name: string): void {
  if (!/^[a-z\d][a-z\d_-]{0,63}$/.test(name)) {
    throw usageError(`"${name}" can't be a name. Use letters, digits, - and _`);
  }
}
