// Adds to a list in the personal config, or takes from it. All else in that file stays as it is.

import { join } from "node:path";
import { ABSENT, Failure, type Plan, resolveLinks, type TextFile, textFile } from "../apply.ts";
import { listIn, withListItems, withoutListItem } from "../lib/formats/yaml-lists.ts";
import { configFileIn } from "../lib/library/config-values.ts";
import { personalFolder } from "../lib/library/layers.ts";

/** It need not exist. */
export const personalConfig = (): string => configFileIn(personalFolder()!) ?? join(personalFolder()!, "config.yaml");

function configAt(plan: Plan, path: string): TextFile {
  const file = plan.look(path);
  return file.kind === "file" ? file : textFile("");
}

const notSafe = (remedy: string): Failure => new Failure(`${personalConfig()} can't be edited safely. ${remedy}`);

export function planListAddition(plan: Plan, key: string, items: unknown[], message?: string): void {
  const path = resolveLinks(personalConfig());
  const config = configAt(plan, path);
  const text = withListItems(config.text, [key], items);
  if (text === undefined) {
    const lines = items.map((item) => `\n  - ${JSON.stringify(item)}`).join("");
    throw notSafe(`Add this under ${key} with \`edit\`:${lines}`);
  }
  plan.put(path, { ...config, text }, message);
}

/** A config that held nothing else goes, unless a dotfile manager has linked it. */
export function planListRemoval(plan: Plan, key: string, isToGo: (item: unknown) => boolean, message?: string): void {
  const path = resolveLinks(personalConfig());
  const config = configAt(plan, path);
  let text: string | undefined = config.text;
  for (const [index, item] of [...listIn(text, key).entries()].reverse()) {
    if (isToGo(item)) text = withoutListItem(text, key, index);
    if (text === undefined) throw notSafe(`Take ${JSON.stringify(item)} out of ${key} with \`edit\`.`);
  }
  if (text === config.text) return;
  plan.put(path, text === "" && path === personalConfig() ? ABSENT : { ...config, text }, message);
}
