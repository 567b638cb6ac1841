// The log of the calls that the guard has stopped, and the user's allowances. The hook program loads this only on a stop.
//
// Each stop and each allowance is a file of its own. So calls in parallel need no lock, for which a refusal would have to
// wait, and of two calls that remove one allowance only one succeeds.

import { maskCommand } from "../formats/masking.ts";
import { LOG_FOLDER } from "./active.ts";
import type { ToolCall } from "./decide.ts";
import { ifThere } from "./paths.ts";

/** `call` is for people to read, and `id` tells that call from every other. An "allowed" one has used an allowance. */
export type Stop = {
  time: string;
  agent: string;
  project: string;
  cwd: string;
  rule: string;
  outcome: "refused" | "asked" | "allowed";
  call: string;
  id: string;
};

export const MAX_STOPS = 500;
export const ALLOWED_MINUTES = 5;
const MAX_CALL_LENGTH = 4000;
const STOP_FILE = /^\d{4}-.*\.json$/;
const TEXT_FIELDS = ["time", "agent", "project", "cwd", "rule", "outcome", "call", "id"];

/** `hooks` is the folder of active.json, here and below. */
export const allowancePath = (hooks: string, id: string): string => `${hooks}/${LOG_FOLDER}/allowed-${id}`;

/** A model words a command's description anew each time, so that is no part of the call. */
export async function idOf(agent: string, calls: ToolCall[]): Promise<string> {
  const parts = calls.map(({ tool_name, tool_input, cwd }) => {
    const fields = Object.entries(tool_input).sort(([a], [b]) => a < b ? -1 : 1);
    return [cwd, tool_name, tool_name === "Bash" ? tool_input.command : fields];
  });
  const digest = await crypto.subtle.digest("SHA-256", new TextEncoder().encode(JSON.stringify([agent, parts])));
  return Array.from(new Uint8Array(digest), (byte) => byte.toString(16).padStart(2, "0")).join("");
}

/** What a file tool would write is left out. */
function inWords({ tool_name, tool_input: input }: ToolCall): string {
  if (tool_name === "Bash") return String(input.command);
  return [tool_name, input.file_path ?? input.notebook_path ?? input.path, input.glob].filter(Boolean).join(" ");
}

/** A long text is cut after a whole word, since half a secret might not be known for one. */
export function describeCalls(calls: ToolCall[]): string {
  const text = calls.map(inWords).join("\n");
  if (text.length <= MAX_CALL_LENGTH) return maskCommand(text);
  const end = Math.max(...[" ", "\n"].map((space) => text.lastIndexOf(space, MAX_CALL_LENGTH)), 0);
  return `${maskCommand(text.slice(0, end))} [and ${text.length - end} more characters]`;
}

/** The oldest comes first. */
function stopFiles(hooks: string): string[] {
  const folder = `${hooks}/${LOG_FOLDER}`;
  const names = [...Deno.readDirSync(folder)].map(({ name }) => name).filter((name) => STOP_FILE.test(name));
  return names.sort().map((name) => `${folder}/${name}`);
}

export function logStop(hooks: string, stop: Omit<Stop, "time">): void {
  // Not the folders above it, which an undo may just have removed.
  ifThere(() => Deno.mkdirSync(`${hooks}/${LOG_FOLDER}`, { mode: 0o700 }));
  const time = new Date().toISOString();
  const path = `${hooks}/${LOG_FOLDER}/${time.replaceAll(":", "")}-${crypto.randomUUID().slice(0, 8)}.json`;
  const text = JSON.stringify({ time, ...stop, rule: maskCommand(stop.rule) });
  Deno.writeTextFileSync(path, `${text}\n`, { createNew: true, mode: 0o600 });
  for (const old of stopFiles(hooks).slice(0, -MAX_STOPS)) ifThere(() => Deno.removeSync(old));
}

/** The oldest comes first. One that is damaged, or half written, is left out. Throws if there is no log. */
export function readStops(hooks: string): Stop[] {
  const stops = stopFiles(hooks).map((path) => ifThere(() => JSON.parse(Deno.readTextFileSync(path))));
  return stops.filter((stop) => TEXT_FIELDS.every((key) => typeof stop?.[key] === "string") && /^\w+$/.test(stop.id));
}

/** An allowance holds the time at which it was given. */
export const newAllowanceText = (): string => `${new Date().toISOString()}\n`;

export function isFresh(allowance: string): boolean {
  return Math.abs(Date.now() - Date.parse(allowance.trim())) <= ALLOWED_MINUTES * 60_000;
}

/** Whether the user has just allowed this call. If so, that is used up. */
export function takeAllowance(hooks: string, id: string): boolean {
  const path = allowancePath(hooks, id);
  return ifThere(() => {
    const allowance = Deno.readTextFileSync(path);
    Deno.removeSync(path);
    return isFresh(allowance);
  }) ?? false;
}
