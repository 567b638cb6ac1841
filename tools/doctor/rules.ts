// Every rule that `doctor` has. docs/doctor.md lists the same ids, and a test keeps the two in step.

export type Severity = "error" | "warning";
export type RuleId = keyof typeof RULES;
export type Finding = { rule: RuleId; severity: Severity; file: string; line: number; message: string; remedy: string };

/** A rule's usual severity, and why it matters. */
export const RULES = {
  "link-broken": ["error", "Without a working .ai link, no agent gets the library."],
  "wiring-broken": ["error", "An agent whose wiring is damaged loads nothing, and does not say so."],
  "wiring-outdated": ["warning", "The project's files have changed, so an agent misses one or loads one that is gone."],
  "copy-stale": ["error", "An agent that can't follow a link has a copy, and goes on with the old rules."],
  "rules-twice": ["warning", "Two sets of rules cost twice, and may disagree."],
  "team-file-hidden": ["warning", "A personal or parent file can hide the team's AGENTS.md from an agent."],
  "setting-overridden": ["warning", "A project's Codex or Gemini setting replaces the user's own."],
  "doc-unfilled": ["warning", "Agents take no facts from a doc that has the template marker."],
  "doc-published": ["warning", "A site generator publishes the doc, fails on it or deletes it."],
  "would-be-packed": ["warning", "Packagers do not read info/exclude, so they ship what git does not show."],
  "personal-file": ["warning", "Personal notes and settings end up in the team's history."],

  "agents-md-long": ["warning", "Every line is sent with every request."],
  "agents-md-cap": ["warning", "Codex cuts AGENTS.md at 32 KiB without telling the model."],
  "claude-md-long": ["warning", "Every line is sent with every request."],
  "auto-memory-long": ["warning", "Claude loads only the first 200 lines or 25 KB of MEMORY.md."],
  "scratchpad-long": ["warning", "The scratchpad is sent with every request."],
  "memory-cap": ["warning", "Gotchas and the index are always read, and a topic is read whole."],
  "skill-descriptions-long": ["warning", "Every skill's description is sent with every request."],

  "import-missing": ["error", "The agent goes on without the imported text."],
  "import-circular": ["error", "The agent breaks the circle somewhere, or loads the text twice."],
  "import-deep": ["error", "Claude follows 4 imports in a row, Gemini and Qwen 5."],
  "import-refused": ["warning", "Agents drop an import that leaves the project."],
  "path-missing": ["warning", "The agent looks for a file that is gone, or makes it anew."],
  "script-missing": ["warning", "The agent runs a command that fails."],
  "glob-unmatched": ["warning", "A rule whose globs match no file never loads."],
  "date-stale": ["warning", "The file says itself that nobody has checked it lately."],
  "memory-index": ["warning", "An agent finds a topic only through its index line and cue."],

  "repeated-passage": ["warning", "Repeated text costs tokens twice, and the copies drift apart."],
  "directory-listing": ["warning", "An agent can list files itself, and a listing goes stale."],
  "emphasis": ["warning", "When much is shouted, nothing stands out."],

  "front-matter": ["error", "A rule or skill with broken front matter is skipped, or loads in the wrong place."],
  "settings-invalid": ["error", "Claude ignores a settings file that is not valid JSON."],
  "hook-script-missing": ["error", "The hook fails on every event, and guards nothing."],
  "secret": ["error", "Instruction files are sent to the model's provider, and are usually committed."],
  "file-unreadable": ["error", "An unreadable, binary, huge or cyclic file gives an agent nothing that it can use."],

  "route-missing": ["error", "The agent is sent to a file that does not exist."],
  "file-unrouted": ["warning", "No agent is told when to read the file."],
  "generated-stale": ["error", "Agents load the generated files, not their sources."],
  "always-on-budget": ["warning", "The always-on text is sent with every request in every project."],
  "machine-path": ["warning", "The library is shared, so a path of one machine is wrong on the others."],
} as const satisfies Record<string, readonly [Severity, string]>;
