// Each agent that can start the hook program, by its name in templates/hooks.yaml.

import { claude } from "./claude.ts";
import { cline } from "./cline.ts";
import { codex } from "./codex.ts";
import { copilot } from "./copilot.ts";
import { gemini } from "./gemini.ts";
import { opencode } from "./opencode.ts";
import { pi } from "./pi.ts";
import { qwen } from "./qwen.ts";

export const ADAPTERS = new Map(Object.entries({ claude, codex, gemini, qwen, copilot, opencode, pi, cline }));
