// How each agent writes its slash commands, servers and hooks, as far as `import` must know to keep their meaning.

import { Obstacle } from "../../apply.ts";
import type { AgentName } from "../agents/loading/model.ts";
import type { Syntax } from "./readers/command-text.ts";

export type ServerDialect = {
  /** Matches a file that is this agent's, going by its path alone. */
  file?: RegExp;
  /** The unit of an entry's `timeout`. It covers the start and each call, unless it is for calls. */
  timeout: "ms" | "ms for calls" | "seconds" | "by its size";
  /** A `url` with no type is an SSE server. */
  urlIsSse?: true;
  /** `~` is the home folder in an argument too. */
  hasHomeInArguments?: true;
};

type Dialect = {
  commands: Syntax;
  /** Null for an agent that templates/servers.yaml does not have. */
  servers: ServerDialect | null;
  /** Its folder, if the hooks there look like Claude's, but name other tools or count time in another unit. */
  unlikeHooksIn: string | null;
};

const OPENCODE_COMMANDS: Syntax = { firstArgument: 1, lastTakesRest: true, hasBangs: true };

export const DIALECTS: Record<AgentName, Dialect> = {
  claude: {
    commands: { firstArgument: 0, hasBangs: true },
    servers: { file: /\/\.(claude|mcp)\.json$/, timeout: "ms for calls" },
    unlikeHooksIn: null,
  },
  cline: {
    commands: {},
    servers: { file: /\/cline_mcp_settings\.json$/, timeout: "seconds", urlIsSse: true },
    unlikeHooksIn: null,
  },
  codex: { commands: { firstArgument: 1, hasNamedArguments: true }, servers: { timeout: "ms" }, unlikeHooksIn: null },
  copilot: {
    commands: { hasEditorVariables: true },
    servers: { file: /\/mcp-config\.json$/, timeout: "ms" },
    unlikeHooksIn: ".copilot",
  },
  gemini: { commands: { hasBraces: true }, servers: { file: /\/\.gemini\//, timeout: "ms" }, unlikeHooksIn: ".gemini" },
  opencode: {
    commands: OPENCODE_COMMANDS,
    servers: { file: /\/opencode\.jsonc?$/, timeout: "ms" },
    unlikeHooksIn: null,
  },
  pi: {
    commands: { firstArgument: 1, hasShellArguments: true },
    servers: { file: /\/\.pi\//, timeout: "seconds", hasHomeInArguments: true },
    unlikeHooksIn: null,
  },
  qwen: {
    commands: { hasBraces: true },
    servers: { file: /\/\.qwen\//, timeout: "ms for calls", urlIsSse: true },
    unlikeHooksIn: ".qwen",
  },
  cursor: { commands: {}, servers: { timeout: "ms" }, unlikeHooksIn: ".cursor" },
  kilo: { commands: OPENCODE_COMMANDS, servers: { file: /\/kilo\.jsonc?$/, timeout: "ms" }, unlikeHooksIn: null },
  droid: { commands: {}, servers: { file: /\/\.factory\//, timeout: "ms for calls" }, unlikeHooksIn: ".factory" },
  kimi: { commands: {}, servers: { file: /\/\.kimi-code\//, timeout: "ms" }, unlikeHooksIn: null },
  windsurf: { commands: {}, servers: null, unlikeHooksIn: null },
  amp: { commands: {}, servers: null, unlikeHooksIn: null },
  antigravity: { commands: {}, servers: null, unlikeHooksIn: null },
  kiro: { commands: {}, servers: null, unlikeHooksIn: null },
};

/** A fork may have added an agent to the templates alone. */
export function dialectOf<Part extends keyof Dialect>(agent: string, part: Part): NonNullable<Dialect[Part]> {
  const dialect = DIALECTS[agent as AgentName]?.[part];
  if (!dialect) throw new Obstacle(`lib/collection/dialects.ts does not say how ${agent} writes its ${part}. Add that`);
  return dialect;
}
