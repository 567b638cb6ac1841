// The forms that the hook program works in, whichever client has started it: an event in Claude's terms, the answer
// to it, and the adapter that translates both.

import type { HookEvent } from "../../lib/guard/active.ts";

export type Json = Record<string, unknown>;

/** A call of one of Claude's tools. `cwd` is the folder that it works in. */
export type Call = {
  tool_name: string;
  tool_input: Json;
  cwd: string;
  tool_response?: unknown;
  /** It is a side of another call. The guard checks it, and the user's hooks don't hear of it. */
  isImplied?: boolean;
};

/** One call of a client's may be several of Claude's. `fields` are the other keys of a hook's stdin. */
export type ClaudeEvent = { fields: Json; calls: Call[] };

/** What the guard and the hooks have to say. It has no way to approve a call. */
export type Answer = {
  /** Before a call it refuses it, after a call it objects, and at a stop it sends the model back to work. */
  block?: string;
  /** Why the user has to confirm the call. */
  ask?: string;
  /** Text for the model. */
  context?: string;
  /** Text for the user. */
  warning?: string;
  /** Why the agent is to stop altogether. */
  halt?: string;
  updatedInput?: Json;
};

export type Adapter = {
  /** `cwd` is the session's folder. */
  read(input: Json, event: HookEvent, cwd: string): ClaudeEvent;
  /** The text for stdout. */
  write(answer: Answer, event: HookEvent): string;
  /** Whether the client would put a question to the user, or refuse with the reason where nobody is there. */
  canAsk(input: Json): boolean;
  /** The client sets $CLAUDE_PROJECT_DIR. In any other, that variable is left from a Claude that started it. */
  namesProject?: boolean;
  takesUpdatedInput?: boolean;
  /** It takes a patch out of a shell call, and then sends that patch as an event of its own. */
  repeatsPatches?: boolean;
  /** Before a call, it passes on neither a warning nor a text for the model. */
  hearsOnlyVerdicts?: boolean;
  /** What a hook said at the start is no part of the conversation that the client resumes. */
  forgetsContext?: boolean;
  /** The files of Claude's settings whose hooks the client runs by itself. */
  settingsRun?(project: string): string[];
};

export const isJson = (value: unknown): value is Json =>
  typeof value === "object" && value !== null && !Array.isArray(value);

export const asJson = (value: unknown): Json => isJson(value) ? value : {};
export const asText = (value: unknown): string => typeof value === "string" ? value : "";

/** A lone value counts as a list of one. */
export function asList(value: unknown): unknown[] {
  if (value === undefined || value === null) return [];
  return Array.isArray(value) ? value : [value];
}

/** Undefined if the text is no JSON object. */
export function jsonIn(text: string): Json | undefined {
  try {
    const value = JSON.parse(text.trim()); // That drops a byte-order mark too.
    return isJson(value) ? value : undefined;
  } catch (error) {
    if (error instanceof SyntaxError) return undefined;
    throw error;
  }
}

/** The texts that say something, each once and on its own line. Undefined if there is none. */
export function joined(...texts: (string | undefined)[]): string | undefined {
  return [...new Set(texts.filter(Boolean))].join("\n") || undefined;
}

/** Nothing at all for an answer that has nothing in it. */
export function jsonLine(value: Json): string {
  const text = JSON.stringify(value);
  return text === "{}" ? "" : `${text}\n`;
}
