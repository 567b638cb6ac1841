// Reads and checks hooks.json, the file in which a layer defines hooks for all agents, in Claude Code's format.

import type { Node } from "npm:jsonc-parser@4.0.0-next.2";
import { fingerprint, type Json } from "../../apply.ts";
import { lineAt } from "../formats/data.ts";
import { HOOK_EVENTS, type HookEvent, type UsersHook } from "../guard/active.ts";
import { faultAt, fileOfLayer, parseFile, readObject, type SourceFile } from "./json-tree.ts";
import type { Layer } from "./layers.ts";

export const HOOK_FILE = "hooks.json";

/** A hook, with the file and line that define it. */
export type LayerHook = { hook: UsersHook; layer: Layer; path: string; line: number };

/** What a hook is, wherever it is defined. */
export type HookDefinition = Omit<UsersHook, "folder">;

/** The clients give the hook program 900 seconds, since Qwen reads 1000 or more as milliseconds. */
const LONGEST_TIMEOUT = 890;
/** Keys that change nothing about what runs. */
const REMARKS = ["description", "statusmessage"];
const EXAMPLE = '{ "matcher": "Edit", "hooks": [{ "type": "command", "command": "..." }] }';

/** The values of an object by their keys in lower case. Any key but the `allowed` ones and remarks is refused. */
function readFields(file: SourceFile, node: Node, subject: string, allowed: string[]): Map<string, Node> {
  const fields = new Map<string, Node>();
  for (const [key, value] of readObject(file, node, subject)) {
    const name = key.toLowerCase();
    if (allowed.includes(name)) fields.set(name, value);
    else if (!REMARKS.includes(name) && !name.startsWith("$")) {
      throw faultAt(file, value, `${subject} has "${key}", which can't be shared. The keys are ${allowed.join(", ")}`);
    }
  }
  return fields;
}

function readList(file: SourceFile, node: Node, subject: string): Node[] {
  if (node.type === "array") return node.children!;
  throw faultAt(file, node, `${subject} must be a list, in [ ]`);
}

/** Undefined for one that matches everything. */
function readMatcher(file: SourceFile, node: Node | undefined): string | undefined {
  if (!node || node.value === "" || node.value === "*") return undefined;
  if (node.type !== "string") throw faultAt(file, node, 'matcher must be text, such as "Edit|Write"');
  try {
    new RegExp(node.value);
  } catch (error) {
    if (!(error instanceof SyntaxError)) throw error;
    throw faultAt(file, node, "matcher is no regular expression. Correct it");
  }
  return node.value;
}

function readCommand(file: SourceFile, node: Node): Pick<UsersHook, "command" | "timeout"> {
  const type = [...readObject(file, node, "a hook")].find(([key]) => key.toLowerCase() === "type")?.[1];
  if (type && String(type.value).toLowerCase() !== "command") {
    throw faultAt(file, type, 'only a hook of the type "command" can be shared. Keep this one in Claude\'s settings');
  }
  const fields = readFields(file, node, "a hook", ["type", "command", "timeout"]);
  const command = fields.get("command");
  if (command?.type !== "string" || command.value.trim() === "" || command.value.includes("\0")) {
    throw faultAt(file, command ?? node, "a hook needs a command, as text");
  }
  const timeout = fields.get("timeout");
  const isSound = !timeout || (timeout.type === "number" && timeout.value > 0 && timeout.value <= LONGEST_TIMEOUT);
  if (!isSound) {
    throw faultAt(file, timeout, `timeout must be a number of seconds, above 0 and up to ${LONGEST_TIMEOUT}`);
  }
  return { command: command.value, timeout: timeout?.value };
}

function readEvent(file: SourceFile, name: string, node: Node): HookEvent {
  const event = HOOK_EVENTS.find((known) => known.toLowerCase() === name.toLowerCase());
  if (event) return event;
  throw faultAt(file, node, `"${name}" is no event that can be shared. The events are ${HOOK_EVENTS.join(", ")}`);
}

/** People write the events under "hooks", as in Claude's settings, or at the top. */
function eventsIn(file: SourceFile, tree: Node): [name: string, groups: Node][] {
  const top = [...readObject(file, tree, "the file")];
  const entries = top.filter(([key]) => !key.startsWith("$") && !REMARKS.includes(key.toLowerCase()));
  return entries.flatMap(([key, node]) =>
    key.toLowerCase() === "hooks" ? [...readObject(file, node, key)] : [[key, node]]
  );
}

/** The hooks in the text of a hooks.json, which has LF line ends. */
export function hooksIn(file: SourceFile): (HookDefinition & { line: number })[] {
  const tree = parseFile(file);
  const hooks: (HookDefinition & { line: number })[] = [];
  for (const [name, groups] of tree ? eventsIn(file, tree) : []) {
    const event = readEvent(file, name, groups);
    for (const group of readList(file, groups, name)) {
      const hasList = group.type === "object" &&
        group.children!.some(({ children }) => /^hooks$/i.test(children![0].value));
      if (!hasList) throw faultAt(file, group, `each entry of ${name} must be like ${EXAMPLE}`);
      const fields = readFields(file, group, `an entry of ${name}`, ["matcher", "hooks"]);
      const matcher = readMatcher(file, fields.get("matcher"));
      for (const node of readList(file, fields.get("hooks")!, "hooks")) {
        hooks.push({ event, matcher, ...readCommand(file, node), line: lineAt(file.text, node.offset) });
      }
    }
  }
  return hooks;
}

/** A hook has no name in its file. This one stands for it in `list` and `disable`, until its command changes. */
export const hookNameOf = ({ event, matcher, command }: HookDefinition): string =>
  `hook-${fingerprint(JSON.stringify([event, matcher, command])).slice(0, 6)}`;

/** The hooks of all layers add up. One that a later layer repeats runs once, as that layer's. */
export function readHooks(layers: Layer[]): LayerHook[] {
  const byDefinition = new Map<string, LayerHook>();
  for (const layer of layers) {
    const file = fileOfLayer(layer, HOOK_FILE);
    for (const { line, ...definition } of file ? hooksIn(file) : []) {
      if (layer.disable.includes(hookNameOf(definition))) continue;
      const hook = { ...definition, folder: layer.path };
      const key = JSON.stringify([hook.event, hook.matcher, hook.command]);
      byDefinition.set(key, { hook, layer, path: file!.path, line });
    }
  }
  return [...byDefinition.values()];
}

export function spelledIn(data: Json, key: string): string | undefined {
  return Object.keys(data).find((spelled) => spelled.toLowerCase() === key.toLowerCase());
}

/** The events of a hooks.json, with one more hook. */
export function withHook(events: Json, { event, matcher, command, timeout }: HookDefinition): Json {
  const key = spelledIn(events, event) ?? event;
  const hook = { type: "command", command, ...timeout ? { timeout } : {} };
  const entry = { ...matcher ? { matcher } : {}, hooks: [hook] };
  return { ...events, [key]: [events[key] ?? [], entry].flat() };
}

/** The data of a hooks.json, without the hook that has this command for this event. */
export function withoutHook(data: Json, { event, matcher, command }: HookDefinition): Json {
  const [top, key] = [spelledIn(data, "hooks"), spelledIn(data, event)];
  if (top) data = { ...data, [top]: withoutHook(data[top] as Json, { event, matcher, command }) };
  if (!key) return data;
  const field = (object: Json, name: string): unknown => object[spelledIn(object, name) ?? name];
  const groups = (data[key] as Json[]).flatMap((group) => {
    const matches = String(field(group, "matcher") || "*") === (matcher ?? "*");
    const left = (field(group, "hooks") as Json[]).filter((hook) => !matches || field(hook, "command") !== command);
    return left.length > 0 ? [{ ...group, [spelledIn(group, "hooks")!]: left }] : [];
  });
  const { [key]: _old, ...others } = data;
  return groups.length > 0 ? { ...data, [key]: groups } : others;
}
