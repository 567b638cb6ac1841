// The table of `doctor`'s rules, by kind. The checks for each kind are in a folder beside this file.
// To add a rule, enter it here, call its check from the check.ts of its kind, give it cases in
// tests/tools/doctor/rules_test.ts, and run `deno task docs`, which puts it into the manual.

export type Severity = "error" | "warning";
export type RuleId = keyof typeof RULES;

type Rule = {
  /** The usual severity. A finding may have another. */
  severity: Severity;
  why: string;
  finds: string;
  remedy: string;
};

export const RULES = {
  // Set-up
  "link-broken": {
    severity: "error",
    why: "Without a working .ai link, no agent gets the library.",
    finds: "A .ai link that leads nowhere, or agent settings that need one and have none.",
    remedy: "Run the set-up again.",
  },
  "wiring-broken": {
    severity: "error",
    why: "An agent whose connection is damaged loads nothing, and does not say so.",
    finds: "A link or setting that connects an agent, and is missing, damaged or blocked by another file.",
    remedy: "Run the set-up again, and move any file that blocks it.",
  },
  "wiring-outdated": {
    severity: "warning",
    why: "The project's files have changed, so an agent misses one or loads one that is gone.",
    finds: "An agent's links and settings that no longer fit the project's files.",
    remedy: "Run the set-up again.",
  },
  "copy-stale": {
    severity: "error",
    why: "An agent that can't follow a link has a copy, and goes on with the old rules.",
    finds: "A copy in the home folder that differs from the library.",
    remedy: "Run the set-up again.",
  },
  "export-stale": {
    severity: "warning",
    why: "Teammates and cloud agents go on with the old rules.",
    finds: "An export that differs from the library, or has been edited.",
    remedy: "Run `ai-superpower export`, and commit.",
  },
  "rules-twice": {
    severity: "warning",
    why: "Two sets of rules cost twice, and may disagree.",
    finds: "A project that is linked to one library while another is global.",
    remedy: "Use one library for both.",
  },
  "team-file-hidden": {
    severity: "warning",
    why: "A personal or parent file can hide the team's AGENTS.md from an agent.",
    finds: "An AGENTS.md that another file hides.",
    remedy: "Import it from the file that hides it, or remove that file.",
  },
  "setting-overridden": {
    severity: "warning",
    why: "A project's Codex or Gemini setting replaces the user's own.",
    finds: "A project setting that replaces the user's own.",
    remedy: "Put both values in the project's setting.",
  },
  "hooks-off": {
    severity: "warning",
    why: "The guard and your hooks don't run there, and the agent does not say so.",
    finds: "A project setting that switches an agent's hooks off.",
    remedy: "Take that setting out.",
  },
  "permission-lost": {
    severity: "error",
    why: "The agent does unasked what you or the team have denied, or want to be asked about.",
    finds: "A deny or an ask that something of the set-up's keeps from holding.",
    remedy: "Delete the table that replaces it, or repeat it for the shared server's name.",
  },
  "doc-unfilled": {
    severity: "warning",
    why: "Agents take no facts from a doc that has the template marker.",
    finds: "A doc that still has the template marker.",
    remedy: "Fill in the doc, and delete the marker.",
  },
  "doc-published": {
    severity: "warning",
    why: "A site generator publishes the doc, fails on it or deletes it.",
    finds: "An agent doc in a folder that belongs to a site or a generator.",
    remedy: "Move the doc, or exclude it from the site.",
  },
  "would-be-packed": {
    severity: "warning",
    why: "Packagers do not read info/exclude, so they ship what git does not show.",
    finds: "A file of the set-up that a packager would take.",
    remedy: "Exclude it in the packager's own settings.",
  },
  "personal-file": {
    severity: "warning",
    why: "Personal notes and settings end up in the team's history.",
    finds: "A personal file that git does not ignore.",
    remedy: "Ignore the file, and untrack it.",
  },

  // Size
  "agents-md-long": {
    severity: "warning",
    why: "Every line is sent with every request.",
    finds: "An always-on AGENTS.md over 120 lines.",
    remedy: "Move what only some tasks need into scoped rules or skills.",
  },
  "agents-md-cap": {
    severity: "warning",
    why: "Codex cuts AGENTS.md at 32 KiB without telling the model.",
    finds: "An AGENTS.md near or over the 32 KiB at which Codex cuts it off.",
    remedy: "Move what only some tasks need into files that it points to.",
  },
  "claude-md-long": {
    severity: "warning",
    why: "Every line is sent with every request.",
    finds: "An always-on CLAUDE.md over 200 lines.",
    remedy: "Move what only some tasks need into scoped rules or skills.",
  },
  "auto-memory-long": {
    severity: "warning",
    why: "Claude loads only the first 200 lines or 25 KB of MEMORY.md.",
    finds: "A MEMORY.md over the 200 lines or 25 KB that Claude loads.",
    remedy: "Keep one line for each entry, and move detail into topic files.",
  },
  "scratchpad-long": {
    severity: "warning",
    why: "The scratchpad is sent with every request.",
    finds: "A scratchpad over 300 lines.",
    remedy: "Compress it, then promote or delete entries.",
  },
  "memory-cap": {
    severity: "warning",
    why: "Gotchas and the index are always read, and a topic is read whole.",
    finds: "Over 30 gotchas, 50 entries in the memory's index, or 150 lines in a topic.",
    remedy: "Split or merge topics, and delete what is no longer true.",
  },
  "skill-descriptions-long": {
    severity: "warning",
    why: "Every skill's description is sent with every request.",
    finds: "Over 16,000 characters of descriptions in a skills folder.",
    remedy: "Shorten the descriptions, or remove skills.",
  },

  // Truth
  "import-missing": {
    severity: "error",
    why: "The agent goes on without the imported text.",
    finds: "An @ import of no file.",
    remedy: "Correct the path, or delete the import.",
  },
  "import-circular": {
    severity: "error",
    why: "The agent breaks the circle somewhere, or loads the text twice.",
    finds: "Imports that form a circle.",
    remedy: "Delete one import of the circle.",
  },
  "import-deep": {
    severity: "error",
    why: "Claude follows 4 imports in a row, Gemini and Qwen 5.",
    finds: "An import that is nested deeper than the agent follows.",
    remedy: "Import the file from one nearer the top.",
  },
  "import-refused": {
    severity: "warning",
    why: "Agents drop an import that leaves the project.",
    finds: "An import that leaves the project.",
    remedy: "Move the text into the project, or tell the agent to read the file.",
  },
  "path-missing": {
    severity: "warning",
    why: "The agent looks for a file that is gone, or makes it anew.",
    finds: "A link, path, glob or tree entry that leads to nothing.",
    remedy: "Correct the path, or delete the passage.",
  },
  "script-missing": {
    severity: "warning",
    why: "The agent runs a command that fails.",
    finds: "A package script, or a Cargo, make or just target, that is not defined.",
    remedy: "Name the one that does this now, or delete the command.",
  },
  "name-missing": {
    severity: "warning",
    why: "The agent calls, or looks for, code that is gone.",
    finds: "A class, function, variable or header that the code does not have.",
    remedy: "Name what took its place, or delete the passage.",
  },
  "dependency-missing": {
    severity: "warning",
    why: "The agent imports a library that the project does not have.",
    finds: "A library in a list of the project's stack that no manifest or code names.",
    remedy: "Name what the project uses instead, or delete the item.",
  },
  "version-stale": {
    severity: "warning",
    why: "The agent writes for a version that the project does not use.",
    finds: "A version that a lock file or manifest contradicts.",
    remedy: "Correct the version, or leave it out.",
  },
  "glob-unmatched": {
    severity: "warning",
    why: "A rule whose globs match no file never loads.",
    finds: "A rule none of whose globs matches a file.",
    remedy: "Correct the glob, or delete the rule.",
  },
  "date-stale": {
    severity: "warning",
    why: "The file says itself that nobody has checked it lately.",
    finds: "A 'Last updated' date over 30 days old.",
    remedy: "Check the file and renew the date, or delete the line.",
  },
  "memory-index": {
    severity: "warning",
    why: "An agent finds a topic only through its index line and cue.",
    finds: "A memory topic with no index entry, or an entry with no topic or no 'Read when' cue.",
    remedy: "Give each topic one index line with a link and a 'Read when' cue.",
  },

  // Waste
  "repeated-passage": {
    severity: "warning",
    why: "Repeated text costs tokens twice, and the copies drift apart.",
    finds: "Text repeated from the README, the library or a file loaded alongside.",
    remedy: "Keep one copy, and point to it.",
  },
  "loaded-twice": {
    severity: "warning",
    why: "The agent pays for the text twice, and an edit reaches only one copy.",
    finds: "Text that one agent loads from two files, or a skill that it lists twice, also at user level.",
    remedy: "Keep one copy. For a source that you have imported, run `ai-superpower import --move`.",
  },
  "directory-listing": {
    severity: "warning",
    why: "An agent can list files itself, and a listing goes stale.",
    finds: "A tree of ten or more names that explains few of them.",
    remedy: "Name only the places that an agent would not find.",
  },
  "emphasis": {
    severity: "warning",
    why: "When much is shouted, nothing stands out.",
    finds: "Many words such as MUST and NEVER.",
    remedy: "Give the reason in plain words, and keep capitals for one or two rules.",
  },

  // Form
  "front-matter": {
    severity: "error",
    why: "A rule or skill with broken front matter is skipped, or loads in the wrong place.",
    finds: "Front matter that can't be read, or that lacks or mistypes a field.",
    remedy: "Put key: value lines between two --- lines, and quote the values.",
  },
  "settings-invalid": {
    severity: "error",
    why: "Claude ignores a settings file that is not valid JSON.",
    finds: "A settings file that can't be parsed, or a bad doctor_disable.",
    remedy: "Correct it. JSON allows no comments and no trailing commas.",
  },
  "hook-script-missing": {
    severity: "error",
    why: "The hook fails on every event, and guards nothing.",
    finds: "A Claude hook whose script does not exist, or whose path the shell splits.",
    remedy: "Restore the script, quote its path, or delete the hook.",
  },
  "secret": {
    severity: "error",
    why: "Instruction files are sent to the model's provider, and are usually committed.",
    finds: "A key or token in an instruction file.",
    remedy: "Revoke it, delete it, and name an environment variable instead.",
  },
  "file-unreadable": {
    severity: "error",
    why: "An unreadable, binary, huge or cyclic file gives an agent nothing that it can use.",
    finds: "An instruction file that can't be read as text.",
    remedy: "Make it a readable text file under 1 MiB, or delete it.",
  },
  "ignore-invalid": {
    severity: "warning",
    why: "A comment that names no real rule silences nothing.",
    finds: "A doctor-ignore comment with no rule, or with an unknown one.",
    remedy: "Name the rule as its finding shows it.",
  },

  // Servers and subagents
  "source-left-out": {
    severity: "error",
    why: "Those who subscribe to the repo go without a part of it.",
    finds: "With --source, an item that `add` refuses, or a setting that a source can't make.",
    remedy: "Correct the file, or delete it.",
  },
  "shared-file-invalid": {
    severity: "error",
    why: "It stops the set-up and each refresh.",
    finds: "A fault in mcp.json or a subagent.",
    remedy: "Correct the line that is named.",
  },
  "server-command-missing": {
    severity: "error",
    why: "The server fails to start.",
    finds: "A shared server whose command is not installed.",
    remedy: "Install it, or add the server to disable.",
  },
  "server-variable-unset": {
    severity: "warning",
    why: "The server gets no secret.",
    finds: "A reference to a variable that is not set.",
    remedy: "Export the variable where your agents start.",
  },

  // Library
  "route-missing": {
    severity: "error",
    why: "The agent is sent to a file that does not exist.",
    finds: "A route to no file.",
    remedy: "Correct the route, or delete it.",
  },
  "file-unrouted": {
    severity: "warning",
    why: "No agent is told when to read the file.",
    finds: "A guide that has no route, and no cue in its front matter.",
    remedy: "Add when or description to its front matter.",
  },
  "generated-stale": {
    severity: "error",
    why: "Agents load the generated files, not their sources.",
    finds: "Generated files that differ from their sources.",
    remedy: "Run ai-superpower generate, and commit the result.",
  },
  "always-on-budget": {
    severity: "warning",
    why: "The always-on text is sent with every request in every project.",
    finds: "Always-on text over 120 lines or 6,000 characters.",
    remedy: "Move what only some tasks need into a guide.",
  },
  "machine-path": {
    severity: "warning",
    why: "The library is shared, so a path of one machine is wrong on the others.",
    finds: "A path in someone's home folder.",
    remedy: "Use a path from the project root, or from ~.",
  },
} as const satisfies Record<string, Rule>;

/** These judge a whole file or its front matter, though they point at a line. A comment anywhere silences them. */
export const FILE_WIDE_RULES: RuleId[] = [
  "agents-md-long",
  "agents-md-cap",
  "claude-md-long",
  "auto-memory-long",
  "scratchpad-long",
  "memory-cap",
  "emphasis",
  "glob-unmatched",
  "front-matter",
];
