// Finds the hooks, and the deny and ask rules, in a settings file of Claude Code or a hooks.json, for `import`.

import { basename, dirname, join, relative } from "node:path";
import { homeFolder, isInside, isRecord, type Json, Obstacle, realPath, resolveLinks } from "../../../apply.ts";
import { inHome } from "../../agents/folders.ts";
import { readSettingsFile } from "../../agents/settings-file.ts";
import { valueAt } from "../../formats/data.ts";
import { stringsIn } from "../../formats/front-matter.ts";
import { maskSecrets } from "../../formats/secrets.ts";
import { HOOK_EVENTS } from "../../guard/active.ts";
import { BadFile } from "../../library/bad-file.ts";
import { HOOK_FILE, type HookDefinition, hooksIn } from "../../library/hook-file.ts";
import { literalSecrets } from "../../library/server-secrets.ts";
import { readSettings } from "../../wiring/settings.ts";
import { DIALECTS } from "../dialects.ts";
import { firstHidden } from "../hidden-text.ts";
import { type Found, type GuardList, type Offer, orSkipped, type Skipped } from "../offer.ts";
import { type GuardEntry, guardEntryFor } from "./permission-rules.ts";
import { recordOrEmpty } from "./server-fields.ts";

const USERS_SETTINGS = "$CLAUDE_CONFIG_DIR/settings.json";
const OUR_COMMAND = /\bhook (no-emoji|server-limits)\b|\.ai\/bin\/hook\b/;
const OWN_FOLDER = /\$\{?(CLAUDE_PLUGIN_(ROOT|DATA)|AI_SUPERPOWER_LAYER)\b/;
const PROJECTS_SCRIPT = /CLAUDE_PROJECT_DIR[^\s/]*\/|(^|[\s"'])(\.\/(?!\.\.)|\.claude\/)/;

type Source = { path: string; data: Json; isUserLevel: boolean };
/** One hook as it is written. `group` has the other keys of the entry that it stands in. */
type Written = { event: string; group: Json; hook: unknown };
/** A hook or a rule that is not offered. */
type Left = { item: string; reason: string; isFault?: true };

/** Unlike any other reason to skip a hook, it fails the import of a file that was named. */
class SecretInCommand extends Obstacle {}

/** Those that share a reason are one result, so that a long list stays short. */
function asSkipped(origin: string, left: Left[]): Skipped[] {
  return [...Map.groupBy(left, ({ reason }) => reason)].map(([reason, group]) => {
    const items = group.map(({ item }) => maskSecrets(item));
    return { origin, reason, items, isPart: true, isFault: group[0].isFault };
  });
}

// ── Hooks ───────────────────────────────────────────────────────────────────────────────────────

function writtenHooks({ path, data }: Source): Written[] {
  const underKey = Object.entries(data).find(([key]) => key.toLowerCase() === "hooks")?.[1];
  const events = underKey ?? (basename(path).toLowerCase() === HOOK_FILE ? data : {});
  const written: Written[] = [];
  for (const [event, entries] of Object.entries(recordOrEmpty(events))) {
    for (const entry of Array.isArray(entries) ? entries : []) {
      const { hooks, ...group } = recordOrEmpty(entry);
      for (const hook of Array.isArray(hooks) ? hooks : [undefined]) written.push({ event, group, hook });
    }
  }
  return written;
}

/** It is read as a layer's file would be, which checks it. */
function definitionOf({ event, group, hook }: Written): HookDefinition {
  if (!HOOK_EVENTS.some((known) => known.toLowerCase() === event.toLowerCase())) {
    throw new Obstacle(`only hooks for ${HOOK_EVENTS.join(", ")} can be shared`);
  }
  if (!isRecord(hook)) throw new Obstacle("the entry is not in Claude's format");
  if (OUR_COMMAND.test(String(hook.command))) throw new Obstacle("the hook is one of ours");
  const fields = Object.fromEntries(Object.entries(hook).filter(([key, value]) => key !== "async" || value !== false));
  const text = JSON.stringify({ [event]: [{ ...group, hooks: [fields] }] });
  const [{ line: _line, ...definition }] = hooksIn({ path: HOOK_FILE, text });
  return definition;
}

/** An address is looked at alone too, since a webhook has its key in the path. */
function holdsSecret(command: string): boolean {
  const addresses = command.match(/https?:\/\/[^\s"']+/g) ?? [];
  return literalSecrets({ command, args: addresses }).some(({ value }) => !/^[$`]/.test(value));
}

function checkCommand(command: string, { data, isUserLevel }: Source): void {
  if (data.disableAllHooks === true) throw new Obstacle("disableAllHooks has switched the hooks off");
  if (holdsSecret(command)) {
    throw new SecretInCommand("the command holds a secret. Put it in a variable, and import again");
  }
  if (firstHidden(command)) throw new Obstacle("the command holds a character that is invisible or turns text round");
  if (OWN_FOLDER.test(command)) throw new Obstacle("the command needs the folder of its plugin or source");
  if (!isUserLevel && PROJECTS_SCRIPT.test(command)) {
    throw new Obstacle("the command names a file of one project, and would take that file from any repo that you open");
  }
}

function hookName({ event, matcher }: { event: string; matcher?: unknown }): string {
  return typeof matcher === "string" && matcher !== "" ? `${event} hook for ${matcher}` : `${event} hook`;
}

function readHooksIn(source: Source): Found[] {
  const offers: Offer[] = [];
  const left: Left[] = [];
  for (const written of writtenHooks(source)) {
    try {
      const hook = definitionOf(written);
      checkCommand(hook.command, source);
      offers.push({ kind: "hook", name: hookName(hook), origin: source.path, body: hook.command, hook });
    } catch (error) {
      if (!(error instanceof Obstacle || error instanceof BadFile)) throw error;
      const reason = error instanceof BadFile ? error.problem : error.message;
      const item = hookName({ event: written.event, matcher: written.group.matcher });
      left.push({ item, reason, isFault: error instanceof SecretInCommand || undefined });
    }
  }
  return [...offers, ...asSkipped(source.path, left)];
}

// ── Rules ───────────────────────────────────────────────────────────────────────────────────────

/** What a path with one leading slash counts from: Claude's own folder, or the project whose settings these are. */
function baseOf({ path, isUserLevel }: Source): string | undefined {
  if (isUserLevel) {
    const home = homeFolder()!;
    const folder = dirname(inHome(USERS_SETTINGS, home));
    return isInside(home, folder) ? join("~", relative(home, folder)) : folder;
  }
  const isOfProject = basename(dirname(path)) === ".claude" && realPath(join(path, "../../.git")) !== undefined;
  return isOfProject ? "." : undefined;
}

function readRulesIn(source: Source): Found[] {
  const rulesFor = (decision: string): string[] => stringsIn(valueAt(source.data, ["permissions", decision]));
  const denied = rulesFor("deny");
  const base = baseOf(source);
  const entries: GuardEntry[] = [];
  const left: Left[] = [];
  for (const decision of ["deny", "ask"] as const) {
    for (const rule of rulesFor(decision)) {
      try {
        const entry = guardEntryFor(rule, decision, base, denied);
        if (entry) entries.push(entry);
      } catch (error) {
        if (!(error instanceof Obstacle)) throw error;
        left.push({ item: rule, reason: error.message });
      }
    }
  }
  function offerOf([list, inList]: [GuardList, GuardEntry[]]): Offer {
    const texts = new Set(inList.map(({ text }) => text));
    return { kind: "guard rules", name: list, origin: source.path, body: [...texts].join("\n") };
  }
  return [...[...Map.groupBy(entries, ({ list }) => list)].map(offerOf), ...asSkipped(source.path, left)];
}

// ── Files ───────────────────────────────────────────────────────────────────────────────────────

/** Throws if the file can't be read as JSON. */
export function readHooksAndRules(path: string): Found[] {
  const home = homeFolder();
  const real = resolveLinks(path);
  const isUserLevel = home !== undefined && real === resolveLinks(inHome(USERS_SETTINGS, home));
  const isOtherAgents = Object.values(DIALECTS).some(({ unlikeHooksIn }) => unlikeHooksIn === basename(dirname(path)));
  if (!isUserLevel && (isOtherAgents || /\.toml$/i.test(path))) return [];
  const source = { path, data: readSettings(path, readSettingsFile(path)), isUserLevel };
  return [...readHooksIn(source), ...readRulesIn(source)];
}

export function readUsersHooksAndRules(home: string): Found[] {
  const path = inHome(USERS_SETTINGS, home);
  return orSkipped(path, () => realPath(path) ? readHooksAndRules(path) : []);
}
