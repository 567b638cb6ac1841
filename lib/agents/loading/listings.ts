// Which skills each agent lists, and the words that it puts around a skill or a file for its model.

import { basename, join } from "node:path";
import type { AgentName } from "./model.ts";
import { isTrustedByPi } from "./pi.ts";
import type { Session } from "./session.ts";

type Skill = { name: string; description: string; path: string };

type Listing = {
  /** What the request holds of one skill. */
  skill: (skill: Skill, session: Session) => string;
  /** What it puts around the text of a file. */
  frame?: (path: string) => string;
  /** What it says at the start of a rule that loads only with some files. */
  scopedRule?: (rule: { path: string; globs: string; description: string }) => string;
  /** It lists a skill that only the user may start. */
  listsUserOnly?: boolean;
  /** It lists slash commands too, and holds a skill with `paths` back until a file matches. */
  isLikeClaude?: boolean;
  /** It lists each skill of a name. Any other agent takes one, and passes over the rest. */
  listsNamesakes?: boolean;
  /** A skill hides the command of its name. */
  hidesCommands?: boolean;
  /** Whether it lists the skills and commands of this project, if that is not always so. */
  trustsProject?: (session: Session) => boolean;
  /** The folders of skills that it reads beside those under `reads` in agents.yaml. */
  moreFolders?: (session: Session) => string[];
};

const asLine = ({ name, description }: Skill): string => `- ${name}: ${description}\n`;
const withPath = (skill: Skill): string => `${asLine(skill)}  Path: ${skill.path}\n`;

function asXml({ name, description, path }: Skill): string {
  const fields = [`<name>${name}</name>`, `<description>${description}</description>`, `<location>${path}</location>`];
  return `  <skill>\n${fields.map((field) => `    ${field}\n`).join("")}  </skill>\n`;
}

const asXmlWithoutPath = (skill: Skill): string => asXml({ ...skill, path: "user" });
const betweenRules = (path: string): string => `--- Context from: ${path} ---\n--- End of Context from: ${path} ---\n`;
const underHeading = (path: string): string => `Instructions from: ${path}\n`;

function inGeminiExtensions(session: Session): string[] {
  const extensions = session.inHome("$GEMINI_CLI_HOME/.gemini/extensions");
  const inExtensions = session.place.disk.names(extensions).map((name) => join(extensions, name, "skills"));
  return [...inExtensions, join(session.place.cwd, ".gemini/skills")];
}

function inOpencodeFolders({ place: { home, root } }: Session): string[] {
  return [root, home].flatMap((folder) => [join(folder, ".opencode/skills"), join(folder, ".claude/skills")]);
}

/** Cursor takes these unless its third-party configs are switched off. */
function inOtherAgentsFolders({ place: { home, root } }: Session): string[] {
  return [root, home].flatMap((folder) => [".claude", ".codex", ".grok"].map((name) => join(folder, name, "skills")));
}

/** Codex leaves the description out unless it is told not to, and has a short name for each folder of skills. */
function inCodex({ name, description }: Skill, session: Session): string {
  const config = session.inHome("$CODEX_HOME/config.toml");
  const isDescribed = session.place.disk.setting(config, "features", "omit_skill_descriptions") === false;
  return `- ${name}: ${isDescribed ? `${description} ` : ""}(file: r0/${name}/SKILL.md)\n`;
}

const LISTINGS: Record<AgentName, Listing> = {
  claude: {
    skill: asLine,
    frame: (path) => `Contents of ${path} (the user's instructions):\n`,
    isLikeClaude: true,
    hidesCommands: true,
  },
  codex: { skill: inCodex, listsNamesakes: true },
  gemini: {
    // Its tool for opening a skill has each name twice more.
    skill: (skill) => `${asXml(skill)}'${skill.name}', ${skill.name}`,
    frame: betweenRules,
    listsUserOnly: true,
    moreFolders: inGeminiExtensions,
  },
  opencode: { skill: asXml, frame: underHeading, listsUserOnly: true, moreFolders: inOpencodeFolders },
  kilo: { skill: asXml, frame: underHeading, listsUserOnly: true },
  copilot: {
    skill: asXmlWithoutPath,
    scopedRule: ({ path, globs, description }) => `| ${globs} | '${path}' | ${description} |\n`,
  },
  qwen: { skill: asXmlWithoutPath, frame: betweenRules, isLikeClaude: true },
  pi: { skill: asXml, trustsProject: isTrustedByPi },
  cline: { skill: ({ name }) => `${name}, `, frame: (path) => `## ${basename(path)}\n`, listsUserOnly: true },
  kimi: { skill: withPath, frame: underHeading },
  // What these put into a request was not measured, so the shortest usual form stands in for it.
  droid: { skill: asLine },
  cursor: { skill: asLine, moreFolders: inOtherAgentsFolders },
  windsurf: { skill: asLine },
  amp: { skill: asLine },
  antigravity: { skill: asLine },
  kiro: { skill: asLine },
};

export const listingOf = ({ description }: Session): Listing => LISTINGS[description.name as AgentName];
