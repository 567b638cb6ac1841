// Each agent that can start the hook program, by its name in templates/hooks.yaml.

import type { Adapter, Json } from "../event.ts";
import { claude } from "./claude.ts";
import { cline } from "./cline.ts";
import { codex } from "./codex.ts";
import { copilot } from "./copilot.ts";
import { cursor } from "./cursor.ts";
import { droid } from "./droid.ts";
import { gemini } from "./gemini.ts";
import { kimi } from "./kimi.ts";
import { opencode } from "./opencode.ts";
import { pi } from "./pi.ts";
import { qwen } from "./qwen.ts";
import { isFromVsCode, vsCode } from "./vs-code.ts";

export const ADAPTERS = new Map(
  Object.entries({ claude, codex, gemini, qwen, copilot, opencode, pi, cline, cursor, kilo: opencode, kimi, droid }),
);

/** Copilot's CLI and VS Code start the same command, so only the event tells them apart. */
export function adapterFor(client: string, input: Json = {}): Adapter {
  return client === "copilot" && isFromVsCode(input) ? vsCode : ADAPTERS.get(client)!;
}
