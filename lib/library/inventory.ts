// Lists what one layer holds, whether or not it is switched on or another layer replaces it.

import { PROOF_LINE } from "./content.ts";
import { hookNameOf, readHooks } from "./hook-file.ts";
import { hasHooksOn, isEnabled, isInGuideFolder, isNameOf, nameOf, readItems } from "./items.ts";
import { type Layer, WHOLE_LIBRARY } from "./layers.ts";
import { readServers } from "./server-file.ts";
import { CONFIG_ITEM, HOOKS_ITEM, type Source } from "./sources.ts";
import { readSubagents } from "./subagent-file.ts";

export const KINDS = ["rule", "guide", "skill", "subagent", "server", "hook"] as const;

/** `path` is its file, or a skill's folder. `definition` is set where several things share one file. */
export type Thing = {
  kind: typeof KINDS[number];
  name: string;
  layer: Layer;
  path: string;
  isOn: boolean;
  definition?: object;
};

export function inventoryOf(layer: Layer): Thing[] {
  const whole = [{ ...layer, disable: [], isOff: false }];
  const thing = (kind: Thing["kind"], name: string, path: string, definition?: object): Thing => {
    const isOn = kind === "hook" ? hasHooksOn(layer) && !layer.disable.includes(name) : isEnabled(name, layer);
    return { kind, name, layer, path, isOn, definition };
  };
  const { rules, guides, workflows } = readItems(whole);
  const [scoped, described] = [
    guides.filter(({ file }) => !isInGuideFolder(file)),
    guides.filter(({ file }) => isInGuideFolder(file)),
  ];
  return [
    ...[...rules, ...scoped].map(({ file, path }) => thing("rule", nameOf(file), path)),
    ...described.map(({ file, path }) => thing("guide", nameOf(file), path)),
    ...workflows.map(({ name, path }) => thing("skill", name, path)),
    ...readSubagents(whole).map(({ name, path }) => thing("subagent", name, path)),
    ...readServers(whole).map(({ name, path, definition }) => thing("server", name, path, definition)),
    ...readHooks(whole.filter(hasHooksOn)).map(({ hook: { folder: _folder, ...hook }, path }) =>
      thing("hook", hookNameOf(hook), path, hook)
    ),
  ];
}

/** The entries of a source's `only` that name none of its `things`. */
export function missingFromOnly({ only = [] }: Source, things: Thing[]): string[] {
  const items = only.filter((entry) => entry !== HOOKS_ITEM && entry !== CONFIG_ITEM);
  return items.filter((entry) => !things.some(({ name }) => isNameOf(entry, name)));
}

/** Whether an entry of the user's `disable` names a thing. SOURCE/NAME names that of one source. */
export const isMeantBy = (entry: string, { name, layer }: Thing): boolean =>
  isNameOf(entry, name) || isNameOf(entry.replace(`${layer.sourceName}/`, ""), name);

/** The entries of `disable` that name no single thing. */
export function switchesOf(layers: Layer[]): string[] {
  const names = layers.flatMap(({ sourceName, hookSwitch }) => [sourceName, hookSwitch]);
  return [...new Set([WHOLE_LIBRARY, PROOF_LINE, ...names])].filter((name) => name !== undefined);
}
