// `hook server-limits`: holds a call to a shared MCP server to the limits that Claude's settings put on its plain name.
// The command that starts it turns any failure into a refusal.

import { Failure, homeFolder, type Json, printJson } from "../../apply.ts";
import {
  describeLimit,
  missedLimitsOnTool,
  PLAIN_PREFIX,
  PLUGINS,
  prefixOf,
} from "../../lib/agents/add-ons/claude-limits.ts";
import { settingsIn } from "../../lib/agents/add-ons/claude-settings.ts";

/** It prints nothing where no limit is missed, which leaves the call to Claude's own rules. */
export function serverLimits(event: Json): number {
  const { tool_name: tool, cwd } = event;
  if (typeof tool !== "string" || typeof cwd !== "string") {
    throw new Failure("the event has no tool_name or no cwd. Wire this hook to PreToolUse.", 1);
  }
  const plugin = PLUGINS.find((name) => tool.startsWith(prefixOf(name)));
  if (!plugin) return 0;
  const home = homeFolder();
  if (!home) throw new Failure("there is no home folder to read Claude's settings from. Set HOME.", 1);

  // The event's folder follows the model's `cd`, and Claude's settings don't.
  const start = Deno.env.get("CLAUDE_PROJECT_DIR") || cwd;
  const missed = missedLimitsOnTool(tool.replace(prefixOf(plugin), PLAIN_PREFIX), settingsIn(start, home), plugin);
  const limit = missed.find(({ decision }) => decision === "deny") ?? missed.find(({ decision }) => decision === "ask");
  if (!limit) return 0;

  printJson({
    hookSpecificOutput: {
      hookEventName: "PreToolUse",
      permissionDecision: limit.decision,
      permissionDecisionReason: `${describeLimit(limit)}, which Claude knows here as ${limit.renamed}.`,
    },
  });
  return 0;
}
