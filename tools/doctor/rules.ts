// Every rule that `doctor` has. docs/doctor.md lists the same ids, and a test keeps the two in step.

export type Severity = "error" | "warning";
export type RuleId = keyof typeof RULES;
export type Finding = { rule: RuleId; severity: Severity; file: string; line: number; message: string; remedy: string };

/** A rule's usual severity, why it matters, what it finds, and what to do. */
export const RULES = {
  "link-broken": [
    "error",
    "Without a working .ai link, no agent gets the library.",
    "A .ai link that leads nowhere, or wiring with no link.",
    "Run the set-up again.",
  ],
  "wiring-broken": [
    "error",
    "An agent whose wiring is damaged loads nothing, and does not say so.",
    "Wiring that is missing, damaged or blocked by another file.",
    "Run the set-up again, and move any file that blocks it.",
  ],
  "wiring-outdated": [
    "warning",
    "The project's files have changed, so an agent misses one or loads one that is gone.",
    "Wiring that no longer fits the project's files.",
    "Run the set-up again.",
  ],
  "copy-stale": [
    "error",
    "An agent that can't follow a link has a copy, and goes on with the old rules.",
    "A copy in the home folder that differs from the library.",
    "Run the set-up again.",
  ],
  "rules-twice": [
    "warning",
    "Two sets of rules cost twice, and may disagree.",
    "A project that is linked to one library while another is global.",
    "Use one library for both.",
  ],
  "team-file-hidden": [
    "warning",
    "A personal or parent file can hide the team's AGENTS.md from an agent.",
    "An AGENTS.md that another file hides.",
    "Import it from the file that hides it, or remove that file.",
  ],
  "setting-overridden": [
    "warning",
    "A project's Codex or Gemini setting replaces the user's own.",
    "A project setting that replaces the user's own.",
    "Put both values in the project's setting.",
  ],
  "doc-unfilled": [
    "warning",
    "Agents take no facts from a doc that has the template marker.",
    "A doc that still has the template marker.",
    "Fill in the doc, and delete the marker.",
  ],
  "doc-published": [
    "warning",
    "A site generator publishes the doc, fails on it or deletes it.",
    "An agent doc in a folder that belongs to a site or a generator.",
    "Move the doc, or exclude it from the site.",
  ],
  "would-be-packed": [
    "warning",
    "Packagers do not read info/exclude, so they ship what git does not show.",
    "A file of the set-up that a packager would take.",
    "Exclude it in the packager's own settings.",
  ],
  "personal-file": [
    "warning",
    "Personal notes and settings end up in the team's history.",
    "A personal file that git does not ignore.",
    "Ignore the file, and untrack it.",
  ],

  "agents-md-long": [
    "warning",
    "Every line is sent with every request.",
    "An always-on AGENTS.md over 120 lines.",
    "Move what only some tasks need into scoped rules or skills.",
  ],
  "agents-md-cap": [
    "warning",
    "Codex cuts AGENTS.md at 32 KiB without telling the model.",
    "An AGENTS.md near or over Codex's cap.",
    "Move what only some tasks need into files that it points to.",
  ],
  "claude-md-long": [
    "warning",
    "Every line is sent with every request.",
    "An always-on CLAUDE.md over 200 lines.",
    "Move what only some tasks need into scoped rules or skills.",
  ],
  "auto-memory-long": [
    "warning",
    "Claude loads only the first 200 lines or 25 KB of MEMORY.md.",
    "A MEMORY.md that is longer than what loads.",
    "Keep one line for each entry, and move detail into topic files.",
  ],
  "scratchpad-long": [
    "warning",
    "The scratchpad is sent with every request.",
    "A scratchpad over 300 lines.",
    "Compress it, then promote or delete entries.",
  ],
  "memory-cap": [
    "warning",
    "Gotchas and the index are always read, and a topic is read whole.",
    "Too many gotchas, index entries or lines in a topic.",
    "Split or merge topics, and delete what is no longer true.",
  ],
  "skill-descriptions-long": [
    "warning",
    "Every skill's description is sent with every request.",
    "Over 16,000 characters of descriptions in a skills folder.",
    "Shorten the descriptions, or remove skills.",
  ],

  "import-missing": [
    "error",
    "The agent goes on without the imported text.",
    "An @ import of no file.",
    "Correct the path, or delete the import.",
  ],
  "import-circular": [
    "error",
    "The agent breaks the circle somewhere, or loads the text twice.",
    "Imports that form a circle.",
    "Delete one import of the circle.",
  ],
  "import-deep": [
    "error",
    "Claude follows 4 imports in a row, Gemini and Qwen 5.",
    "An import past the client's depth.",
    "Import the file from one nearer the top.",
  ],
  "import-refused": [
    "warning",
    "Agents drop an import that leaves the project.",
    "An import that leaves the project.",
    "Move the text into the project, or tell the agent to read the file.",
  ],
  "path-missing": [
    "warning",
    "The agent looks for a file that is gone, or makes it anew.",
    "A link, path, glob or tree entry that leads to nothing.",
    "Correct the path, or delete the passage.",
  ],
  "script-missing": [
    "warning",
    "The agent runs a command that fails.",
    "A package script, or a Cargo, make or just target, that is not defined.",
    "Name the one that does this now, or delete the command.",
  ],
  "name-missing": [
    "warning",
    "The agent calls, or looks for, code that is gone.",
    "A class, function, variable or header that the code does not have.",
    "Name what took its place, or delete the passage.",
  ],
  "dependency-missing": [
    "warning",
    "The agent imports a library that the project does not have.",
    "A library in a list of the project's stack that no manifest or code names.",
    "Name what the project uses instead, or delete the item.",
  ],
  "version-stale": [
    "warning",
    "The agent writes for a version that the project does not use.",
    "A version that a lock file or manifest contradicts.",
    "Correct the version, or leave it out.",
  ],
  "glob-unmatched": [
    "warning",
    "A rule whose globs match no file never loads.",
    "A rule none of whose globs matches a file.",
    "Correct the glob, or delete the rule.",
  ],
  "date-stale": [
    "warning",
    "The file says itself that nobody has checked it lately.",
    "A 'Last updated' date over 30 days old.",
    "Check the file and renew the date, or delete the line.",
  ],
  "memory-index": [
    "warning",
    "An agent finds a topic only through its index line and cue.",
    "A topic with no entry, an entry with no topic, or one with no cue.",
    "Give each topic one index line with a link and a 'Read when' cue.",
  ],

  "repeated-passage": [
    "warning",
    "Repeated text costs tokens twice, and the copies drift apart.",
    "Text repeated from the README, the library or a file loaded alongside.",
    "Keep one copy, and point to it.",
  ],
  "directory-listing": [
    "warning",
    "An agent can list files itself, and a listing goes stale.",
    "A tree of ten or more names that explains few of them.",
    "Name only the places that an agent would not find.",
  ],
  "emphasis": [
    "warning",
    "When much is shouted, nothing stands out.",
    "Many words such as MUST and NEVER.",
    "Give the reason in plain words, and keep capitals for one or two rules.",
  ],

  "front-matter": [
    "error",
    "A rule or skill with broken front matter is skipped, or loads in the wrong place.",
    "Front matter that can't be read, or that lacks or mistypes a field.",
    "Put key: value lines between two --- lines, and quote the values.",
  ],
  "settings-invalid": [
    "error",
    "Claude ignores a settings file that is not valid JSON.",
    "A settings file that can't be parsed, or a bad doctor_disable.",
    "Correct it. JSON allows no comments and no trailing commas.",
  ],
  "hook-script-missing": [
    "error",
    "The hook fails on every event, and guards nothing.",
    "A Claude hook whose script does not exist, or whose path the shell splits.",
    "Restore the script, quote its path, or delete the hook.",
  ],
  "secret": [
    "error",
    "Instruction files are sent to the model's provider, and are usually committed.",
    "A key or token in an instruction file.",
    "Revoke it, delete it, and name an environment variable instead.",
  ],
  "file-unreadable": [
    "error",
    "An unreadable, binary, huge or cyclic file gives an agent nothing that it can use.",
    "An instruction file that can't be read as text.",
    "Make it a readable text file under 1 MiB, or delete it.",
  ],

  "shared-file-invalid": [
    "error",
    "It stops the set-up and each refresh.",
    "A fault in mcp.json or a subagent.",
    "Correct the line that is named.",
  ],
  "server-command-missing": [
    "error",
    "The server fails to start.",
    "A shared server whose command is not installed.",
    "Install it, or add the server to disable.",
  ],
  "server-variable-unset": [
    "warning",
    "The server gets no secret.",
    "A reference to a variable that is not set.",
    "Export the variable where your agents start.",
  ],

  "route-missing": [
    "error",
    "The agent is sent to a file that does not exist.",
    "A route to no file.",
    "Correct the route, or delete it.",
  ],
  "file-unrouted": [
    "warning",
    "No agent is told when to read the file.",
    "A guide that has no route, and no cue in its front matter.",
    "Add when or description to its front matter.",
  ],
  "generated-stale": [
    "error",
    "Agents load the generated files, not their sources.",
    "Generated files that differ from their sources.",
    "Run ai-superpower generate, and commit the result.",
  ],
  "always-on-budget": [
    "warning",
    "The always-on text is sent with every request in every project.",
    "Always-on text over 120 lines or 6,000 characters.",
    "Move what only some tasks need into a guide.",
  ],
  "machine-path": [
    "warning",
    "The library is shared, so a path of one machine is wrong on the others.",
    "A path in someone's home folder.",
    "Use a path from the project root, or from ~.",
  ],
} as const satisfies Record<string, readonly [severity: Severity, why: string, finds: string, remedy: string]>;
