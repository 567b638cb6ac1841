// Droid takes the hooks for an event from one file: hooks.json if that has the event, and else settings.json. Without a
// hooks.json it reads hooks/hooks.json. Ours in the wrong one would switch the user's own hooks off, or be passed over.

import { type Json, resolveLinks } from "../../../apply.ts";
import { valueAt } from "../../formats/data.ts";
import { parseJsonc } from "../../formats/jsonc.ts";
import { textIfReadable } from "../../system/files.ts";
import { type Manifest, valuesIn } from "../../wiring/manifest.ts";
import { removeValue, userHadFile } from "../../wiring/settings-values.ts";
import { inHome } from "../folders.ts";

const HOOKS = "$HOME/.factory/hooks.json";
const OLDER_HOOKS = "$HOME/.factory/hooks/hooks.json";
const SETTINGS = "$HOME/.factory/settings.json";

/** What the file holds apart from our values. Undefined if it is missing, or there only for them. */
function usersData(name: string, home: string, manifest: Manifest): Json | undefined {
  const path = inHome(name, home);
  const text = textIfReadable(path);
  if (text === undefined) return undefined;
  const data = structuredClone(parseJsonc(text) ?? {});
  const ours = valuesIn(manifest, resolveLinks(path));
  for (const value of ours.toReversed()) removeValue(data, value);
  const isOnlyOurs = ours.length > 0 && !userHadFile(ours[0]) && Object.keys(data).length === 0;
  return isOnlyOurs ? undefined : data;
}

/** The path, as in templates/hooks.yaml, of the file that gets our hook for the event. */
export function droidHookFile(event: string, home: string, manifest: Manifest): string {
  const has = (name: string, ...key: string[]): boolean => valueAt(usersData(name, home, manifest), key) !== undefined;
  const usersFile = [HOOKS, OLDER_HOOKS].find((name) => has(name));
  // To an older Droid, any hooks.json hides all the hooks in settings.json.
  if (!usersFile) return has(SETTINGS, "hooks") ? SETTINGS : HOOKS;
  return has(SETTINGS, "hooks", event) && !has(usersFile, event) ? SETTINGS : usersFile;
}
