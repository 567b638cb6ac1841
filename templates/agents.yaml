# How each agent is wired into a project. docs/agents.md gives the reasons and the measurements.
#
# An agent is detected by one of its `commands` on PATH, a `home` folder, or a `project` path.
# Each row of `wiring` has a `path` (or a list: the first free one is used) and one of:
#
#   link   a symlink to this path of the project
#   text   a small file. It must hold "ai-superpower:wiring fingerprint:", which marks it as ours
#   json   values to merge into a JSON file, each at a `key`:
#            add      goes into the list there
#            set      is written only if the key is absent
#            inherit  a file in the home folder whose value for the key replaces `set`
#            says     what the output tells the user about it
#
# A `json` row lists in `accepts` what its agent allows beyond plain JSON: comments, trailing-commas.
# A row or a JSON value can have `needs: SLOT`. A row can have `if_above` or `unless_above`: files to
# look for in the project and every folder above it.
#
# A row, a line of text or a JSON value that names a {slot} is repeated for each value of the slot, and
# left out if there is none:
#
#   doc, scratchpad          the project's ai-context.md and .agents.local.md
#   project_file             either of those
#   workflow, user_workflow  each folder in .ai/workflows/; those that only the user may start
#   skill, constraint        each file in .ai/instructions/skills/ or constraints/ that has `applyTo`
#   library, launcher        the absolute path of .ai; that of its launcher, quoted for a shell
#   no_emoji                 set when config.yaml turns that hook on
version: 1

# {text} is the root file and behavior/*.md, joined. {toml} is the same, escaped for a TOML string.
generated:
  .ai/generated/always.md: |
    ---
    applyTo: "**"
    ---
    <!-- Generated; edit .ai/instructions/behavior/ instead. fingerprint: -->

    {text}
  .ai/generated/codex.toml: |
    # Generated and shared by every project; edit .ai/instructions/behavior/ instead. fingerprint:
    project_doc_fallback_filenames = [".ai-context.md"]
    developer_instructions = """
    {toml}
    """

agents:
  claude:
    commands: [claude]
    home: [.claude]
    project: [.claude, CLAUDE.md, CLAUDE.local.md]
    wiring:
      # Any CLAUDE file hides every AGENTS.md, so ours joins whichever family is in use.
      - path: .claude/AGENTS.md
        link: .ai/generated/always.md
        unless_above: &claude_files [CLAUDE.md, .claude/CLAUDE.md, CLAUDE.local.md]
      - path: [CLAUDE.local.md, .claude/CLAUDE.md]
        link: .ai/generated/always.md
        if_above: *claude_files
      - path: .claude/rules/ai-superpower.md
        text: |
          <!-- ai-superpower:wiring fingerprint: -->
          Read each file imported below, unless its text is already in your context.

          @../../{doc}
          @../../{scratchpad}
        needs: project_file
      - path: .claude/skills/{workflow}
        link: .ai/workflows/{workflow}
      - path: .claude/settings.local.json
        json:
          - key: [permissions, additionalDirectories]
            add: "{library}"
            says: have access to {library}
          - key: [hooks, UserPromptSubmit]
            add:
              hooks: &no_emoji [{ type: command, command: "{launcher} hook no-emoji" }]
            needs: no_emoji
            says: run the no-emoji hook
          - key: [hooks, PreToolUse]
            add: { matcher: Write|Edit|MultiEdit|NotebookEdit, hooks: *no_emoji }
            needs: no_emoji

  codex:
    commands: [codex]
    home: [.codex]
    project: [.codex]
    wiring:
      - path: .codex/config.toml
        link: .ai/generated/codex.toml
      - path: .ai-context.md
        link: "{doc}"
      - &workflows
        path: .agents/skills/{workflow}
        link: .ai/workflows/{workflow}

  gemini:
    commands: [gemini]
    home: [.gemini]
    project: [.gemini, GEMINI.md]
    wiring:
      - path: .gemini/settings.json
        accepts: [comments]
        json:
          - { key: [context, fileName], set: [GEMINI.md], inherit: .gemini/settings.json }
          - { key: [context, fileName], add: .ai/generated/always.md }
          - { key: [context, fileName], add: "{doc}" }
          - { key: [context, fileName], add: "{scratchpad}" }
      - *workflows

  opencode:
    commands: [opencode]
    home: [.config/opencode, .opencode]
    project: [.opencode, opencode.json, opencode.jsonc]
    wiring:
      - path: [.opencode/opencode.json, .opencode/opencode.jsonc]
        accepts: [comments, trailing-commas]
        json:
          # opencode rewrites a file that names no schema.
          - { key: [$schema], set: "https://opencode.ai/config.json" }
          - { key: [instructions], add: .ai/generated/always.md }
          - { key: [instructions], add: "{doc}" }
          - { key: [instructions], add: "{scratchpad}" }
          - { key: [permission, skill, "{user_workflow}"], set: deny }
      - *workflows

  copilot:
    commands: [copilot]
    home: [.copilot]
    project: [.github/copilot-instructions.md, .github/instructions]
    wiring:
      - path: .github/instructions/ai-superpower.instructions.md
        link: .ai/generated/always.md
      - path: .github/instructions/ai-superpower-context.instructions.md
        link: "{doc}"
      - path: .github/instructions/ai-superpower-scratchpad.instructions.md
        link: "{scratchpad}"
      - path: .github/instructions/ai-superpower-{skill}
        link: .ai/instructions/skills/{skill}
      - path: .github/instructions/ai-superpower-limits-{constraint}
        link: .ai/instructions/constraints/{constraint}
      - *workflows

  qwen:
    commands: [qwen]
    home: [.qwen]
    project: [.qwen, QWEN.md]
    wiring:
      - path: .qwen/QWEN.local.md
        text: |
          <!-- ai-superpower:wiring fingerprint: -->
          @../.ai/generated/always.md
          @../{doc}
          @../{scratchpad}
      - *workflows

  pi:
    commands: [pi]
    home: [.pi]
    project: [.pi]
    wiring:
      - path: .pi/APPEND_SYSTEM.md
        link: .ai/generated/always.md
      # pi has no setting for more context files, so a small extension appends these two.
      - path: .pi/extensions/ai-superpower.js
        link: .ai/bin/pi-extension.js
        needs: project_file
      - path: .pi/ai-context.md
        link: "{doc}"
      - path: .pi/scratchpad.md
        link: "{scratchpad}"
      - *workflows

  # The editors skip or mishandle linked rules, so each gets a real file that points to the library.
  cursor:
    commands: [cursor, cursor-agent]
    home: [.cursor]
    project: [.cursor, .cursorrules]
    wiring:
      - path: .cursor/rules/ai-superpower.mdc
        text: |
          ---
          alwaysApply: true
          ---
          <!-- ai-superpower:wiring fingerprint: -->
          Before your first reply, read `.ai/ai-root-instructions.md` and every file in
          `.ai/instructions/behavior/`. Follow them for the whole conversation.

  windsurf:
    commands: [windsurf]
    home: [.codeium/windsurf, .windsurf]
    project: [.windsurf, .windsurfrules]
    wiring:
      - path: .windsurf/rules/ai-superpower.md
        text: |
          ---
          trigger: always_on
          ---
          <!-- ai-superpower:wiring fingerprint: -->
          Before your first reply, read `.ai/ai-root-instructions.md` and every file in
          `.ai/instructions/behavior/`. Follow them for the whole conversation.

  cline:
    commands: [cline]
    home: [.cline, Documents/Cline]
    project: [.clinerules, .cline]
    wiring:
      # An older project has .clinerules as a single file.
      - path: [.clinerules/ai-superpower.md, .cline/rules/ai-superpower.md]
        text: |
          <!-- ai-superpower:wiring fingerprint: -->
          Before your first reply, read `.ai/ai-root-instructions.md` and every file in
          `.ai/instructions/behavior/`. Follow them for the whole conversation.
