// Codex skips a hook until the user has accepted it there. This reads whether they have; it never accepts one.

import { createHash } from "node:crypto";
import { isRecord, type Json, resolveLinks } from "../../../apply.ts";
import { inHome } from "../folders.ts";
import type { Disk } from "../loading/disk.ts";

/** What Codex takes for a hook that names none, in seconds. */
const USUAL_TIMEOUT = 600;

const ADMINISTRATORS_HOOKS = "/etc/codex/hooks.json";

/** Codex's name for the event before a tool call. */
const LABEL = "pre_tool_use";

/** Codex records this hash of a hook's definition, with its keys in order. */
function hashOf({ command, timeout = USUAL_TIMEOUT }: Json): string {
  const definition = { event_name: LABEL, hooks: [{ async: false, command, timeout, type: "command" }] };
  return `sha256:${createHash("sha256").update(JSON.stringify(definition)).digest("hex")}`;
}

function firstHooksIn(disk: Disk, file: string): (Json | undefined)[] {
  const groups = disk.setting(file, "hooks", "PreToolUse");
  return Array.isArray(groups) ? groups.map((group) => group?.hooks?.[0]) : [];
}

/** An acceptance holds for one place in the list of hooks. An administrator's copy of the hook needs none. */
export function isGuardAcceptedInCodex(disk: Disk, home: string): boolean {
  const file = inHome("$CODEX_HOME/hooks.json", home);
  const firstHooks = firstHooksIn(disk, file);
  const index = firstHooks.findIndex((hook) => String(hook?.command).includes(".ai/bin/hook"));
  if (index < 0) return false;
  const ours = firstHooks[index]!;
  if (firstHooksIn(disk, ADMINISTRATORS_HOOKS).some((hook) => hook?.command === ours.command)) return true;
  return [file, resolveLinks(file)].some((path) => {
    const state = disk.setting(
      inHome("$CODEX_HOME/config.toml", home),
      "hooks",
      "state",
      `${path}:${LABEL}:${index}:0`,
    );
    return isRecord(state) && state.trusted_hash === hashOf(ours) && state.enabled !== false;
  });
}
