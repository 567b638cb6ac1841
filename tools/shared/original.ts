// An item that `import` has copied may still lie where it came from.

import { relative } from "node:path";
import type { Plan } from "../../apply.ts";
import type { HookDefinition } from "../../lib/library/hook-file.ts";
import { hookKey } from "./imports/hooks-in-layer.ts";
import { readRecord } from "./imports/record.ts";
import { readTarget } from "./imports/target.ts";
import type { Item } from "./items.ts";

/** Its key in the personal folder's record of imports. */
export function importKeyOf({ kind, name, path, definition }: Item): string {
  if (kind === "hook") return hookKey(definition as HookDefinition);
  return relative(readTarget("personal", undefined).layer, path) + (kind === "server" ? `#${name}` : "");
}

export function warnOfOriginal(plan: Plan, item: Item): void {
  const entry = item.layer.isShared ? undefined : readRecord(readTarget("personal", undefined)).get(importKeyOf(item));
  if (!entry || entry.commit || entry.moved) return;
  plan.warn(".", `${item.name} was imported from ${entry.source}. An agent that reads it there still has it as it was`);
}
