# What is known of each agent: how to detect it, what it reads, and how it is wired. docs/reference/agents.md gives
# the limits and the measurements.
#
# An agent is detected by one of its `commands` on PATH, a `home` folder, or a `project` path. `alias` is another name
# that the user may call it by. `variable` is the environment variable that moves its folder: the `name`, and the
# `usual` folder that counts when it is not set. A path in the home folder may begin with any agent's variable, or with
# $HOME, $XDG_CONFIG_HOME or $XDG_STATE_HOME.
# A home folder that holds nothing but `others_in_home` is another agent's.
#
# `reads` names the places where the agent looks for instructions, in a `project` and at `user` level. `import`,
# `context` and `doctor` take their names from here. The agent's model in lib/agents/loading/ says when it reads each.
# Every list is optional, and is in the order in which the agent looks:
#
#   files            its instruction files
#   personal_files   those that are meant for one person, and not to be committed
#   fallback_files   those that it reads only where it finds none of the others
#   prompt_files     files that it appends to its system prompt
#   rules            folders of rule files
#   skills           folders of skills
#   commands         folders of slash commands
#   borrowed_files, borrowed_rules   the files and rule folders of other agents that it reads as well
#
# A binary takes `variable` and `reads` from the copy of this file that it was built with, since they go with its code.
#
# An agent is wired by three sets of rows:
#
#   wiring      in each project, unless the agent is wired at user level
#   user        in the home folder, with --global. A path begins with one of the variables above
#   with_user   in each project, beside the user rows. `stays_in_projects` says why, if these carry the rules
#
# Each row has a `path` (or a list: the first free one is used) and one of:
#
#   link     a symlink to this path
#   text     a small file. It must hold "ai-superpower:wiring fingerprint:", which marks it as ours
#   block    a file with this text between our markers, around which the user may write. `head` is its front matter
#   values   values to merge into a JSON or TOML file, each at a `key`:
#              add        goes into the list there
#              set        is written only if the key is absent
#              block      goes at the end of the text there, between our markers
#              inherit    files of the user's whose value for the key replaces `set`. For a key that ends in *, it is
#                         the one word that they have in place of a table
#              in_place_of_ours   a `block` is written only if the inherited text has ours, and leaves that out
#
# A row may also have:
#
#   accepts                 what its agent allows beyond plain JSON: comments, trailing-commas
#   own_file                the values go only into a file that we have made
#   otherwise               a row to use if this one is blocked or does not apply
#   optional                what the agent lacks if this user row is blocked. Any other sends it back to `wiring`
#   part                    a name for this user row. Where a repo of dotfiles blocks it, {without_PART} is set for the
#                           agent's `with_user` rows, so that each project can make up for it. {without_workflows} is
#                           also set for the skills of a project's profiles, which are then the only workflows
#   if_above, unless_above  files to look for in the project and every folder above it
#   if_has, unless_has      a path to look for
#   if_sets                 settings that the user or the team must have made
#   unless_on               a user-level setting that, when true, makes the row needless
#
# A row or a value can have `needs`: a placeholder or a list of them that must have a value. It can
# have `says`: the permission that it grants, for the output.
#
# A row, a line of text or a value that names a {placeholder} is repeated for each value of the placeholder, and left
# out if there is none. A `text` goes altogether if none of its placeholders has a value. {placeholder.path} is a value's
# absolute path.
#
#   library, launcher        the absolute path of .ai; that of its launcher, quoted for a shell
#   disabled_library         the same path, in place of {library}, where config.yaml has `disable: [library]`
#   readable                 each folder that agents may read: its .path, that as a .glob, and its last names as .tail
#   readable_file            each file that a link in those folders leads to, outside them
#   workflow, user_workflow  each workflow; those that only the user may start
#   shared_workflow, personal_workflow   those of the library; those of any other layer
#   skill, skill_part        each workflow, with a .copy of its SKILL.md; each entry beside that, as WORKFLOW/ENTRY
#   text                     the always-on files, joined
#   scoped                   each guide or rule that has globs, and copies of it .with_paths, .with_apply_to, .with_globs,
#                            .with_trigger, .with_file_match
#   exceptions               set by a release that also has the copy .with_exceptions, whose `paths` keep each !glob
#   has_paths, lacks_paths   those that have `paths` as agents need it, and the others. So too has_ and lacks_apply_to
#   left_out                 what an export leaves out of the always-on text; in a project, with the profiles
#   no_emoji                 set when config.yaml turns that hook on
#
# In a project only:
#
#   always, profile          the file with the always-on text; that with the project's profiles
#   profile_text             the text of the latter, which {text} includes
#   profile_scoped           each scoped rule of those profiles, which {scoped} includes
#   profile_workflow         each skill of those profiles, and its name as a .glob
#   profile_guide            each guide or scoped rule of those profiles, with a .copy of it as a skill
#   profile_readable, profile_readable_file   as {readable} and {readable_file}, for their skills and guides
#   doc, scratchpad          the project's ai-context.md and .agents.local.md
#   project_file, any_file   either of those; either of those, or the profile
#   shared_scratchpad        the scratchpad, in a worktree whose notes lie outside it
#   exported                 set if the agent loads the project's export. {always} and {text} then have only the rest
#   exported_source          each {source} that the export stands in for
#   repo_above               each repo that the project lies in, as a glob
#
# In user rows only:
#
#   source                   each always-on file
#   guide, skill_names       each guide, as a skill; the names of guides and workflows, with | between them
version: 2

# {toml} is {text}, escaped for a TOML string. Only wiring of format 1 leads to codex.toml, until the next run.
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
    home: [$CLAUDE_CONFIG_DIR]
    project: [.claude, CLAUDE.md, CLAUDE.local.md]
    variable: { name: CLAUDE_CONFIG_DIR, usual: .claude }
    reads:
      project:
        files: [CLAUDE.md, .claude/CLAUDE.md]
        personal_files: [CLAUDE.local.md]
        fallback_files: [AGENTS.md, .claude/AGENTS.md]
        rules: [.claude/rules]
        skills: [.claude/skills]
        commands: [.claude/commands]
      user:
        files: [$CLAUDE_CONFIG_DIR/CLAUDE.md]
        rules: [$CLAUDE_CONFIG_DIR/rules]
        skills: [$CLAUDE_CONFIG_DIR/skills]
        commands: [$CLAUDE_CONFIG_DIR/commands]
    wiring:
      # A rule hides no team file, as any CLAUDE file does, but it can't be a link out of the project. Copilot reads
      # this folder too, and `applyTo` keeps it from loading the text twice.
      - path: .claude/rules/ai-superpower-always.md
        block: "{text}"
        head: &for_claude_alone |
          ---
          applyTo: no-file
          ---
      # Of two rows for one path, the first that applies is used.
      - { path: ".claude/rules/ai-superpower-{scoped}.md", text: "{scoped.with_exceptions}", needs: exceptions }
      - path: .claude/rules/ai-superpower-{scoped}.md
        text: "{scoped.with_paths}"
      - &claude_project_files
        path: .claude/rules/ai-superpower.md
        text: |
          <!-- ai-superpower:wiring fingerprint: -->

          Read each file imported below, unless its text is already in your context.

          @../../{doc}
          @../../{scratchpad}
        needs: project_file
      - path: .claude/skills/{shared_workflow}
        link: "{shared_workflow.path}"
        unless_on: &our_plugin
          path: $CLAUDE_CONFIG_DIR/settings.json
          key: [enabledPlugins, ai-superpower@ai-superpower]
      - path: .claude/skills/{personal_workflow}
        link: "{personal_workflow.path}"
      - path: .claude/settings.local.json
        values:
          - &claude_may_read
            key: [permissions, allow]
            add: "Read(/{readable.glob}/**)"
            says: "read {readable.path}"
          - &claude_may_read_file
            key: [permissions, allow]
            add: "Read(/{readable_file.glob})"
            needs: readable_file
            says: "read {readable_file.path}"
          - &claude_may_read_profile
            key: [permissions, allow]
            add: "Read(/{profile_readable.glob}/**)"
            needs: profile_readable
            says: "read {profile_readable.path}"
          - &claude_may_read_profile_file
            key: [permissions, allow]
            add: "Read(/{profile_readable_file.glob})"
            needs: profile_readable_file
            says: "read {profile_readable_file.path}"
          # A read through a link needs a rule for the link as well as one for where it leads.
          - &claude_may_read_guides { key: [permissions, allow], add: "Read(/.ai/instructions/**)", needs: library }
          - &claude_may_read_profile_link
            key: [permissions, allow]
            add: "Read(/.claude/skills/{profile_workflow.glob}/**)"
            needs: profile_workflow
          - &claude_may_read_workflows { key: [permissions, allow], add: "Read(/.ai/workflows/**)", needs: library }
          - &skip_rules_above { key: [claudeMdExcludes], add: "{repo_above}/.claude/rules/ai-superpower-*.md" }
          # Claude imports nothing from outside a worktree unasked.
          - &show_scratchpad
            key: [hooks, SessionStart]
            add: { hooks: [{ type: command, command: 'cat "$(git rev-parse --show-toplevel)/.agents.local.md"' }] }
            needs: shared_scratchpad
            says: run cat on the scratchpad
          - &remind_of_emoji
            key: [hooks, UserPromptSubmit]
            add:
              hooks: &no_emoji [{ type: command, command: "{launcher} hook no-emoji" }]
            needs: no_emoji
            says: run the no-emoji hook
          - &block_emoji
            key: [hooks, PreToolUse]
            add: { matcher: Write|Edit|MultiEdit|NotebookEdit, hooks: *no_emoji }
            needs: no_emoji
    user:
      - path: $CLAUDE_CONFIG_DIR/rules/ai-superpower/{source}.md
        link: "{source.path}"
      - path: $CLAUDE_CONFIG_DIR/rules/ai-superpower/scoped/{has_paths}.md
        link: "{has_paths.path}"
      - path: $CLAUDE_CONFIG_DIR/rules/ai-superpower/scoped/{lacks_paths}.md
        text: "{lacks_paths.with_exceptions}"
        needs: exceptions
      - path: $CLAUDE_CONFIG_DIR/rules/ai-superpower/scoped/{lacks_paths}.md
        text: "{lacks_paths.with_paths}"
      - path: $CLAUDE_CONFIG_DIR/skills/{shared_workflow}
        link: "{shared_workflow.path}"
        unless_on: *our_plugin
        optional: lacks a skill
        part: workflows
      - path: $CLAUDE_CONFIG_DIR/skills/{personal_workflow}
        link: "{personal_workflow.path}"
        optional: lacks a skill
        part: workflows
      - path: $CLAUDE_CONFIG_DIR/settings.json
        optional: will ask before it reads a guide
        part: settings
        values:
          - *claude_may_read
          - *claude_may_read_file
          - { key: [permissions, allow], add: "Read(./.ai/instructions/**)", needs: library }
          - { key: [permissions, allow], add: "Read(./.ai/workflows/**)", needs: library }
          - *remind_of_emoji
          - *block_emoji
    with_user:
      - *claude_project_files
      - { path: .claude/rules/ai-superpower-always.md, block: "{left_out}", head: *for_claude_alone, needs: exported }
      - { path: .claude/rules/ai-superpower-always.md, block: "{profile_text}", head: *for_claude_alone }
      - path: .claude/rules/ai-superpower-{profile_scoped}.md
        text: "{profile_scoped.with_exceptions}"
        needs: exceptions
      - path: .claude/rules/ai-superpower-{profile_scoped}.md
        text: "{profile_scoped.with_paths}"
      - path: .claude/skills/{shared_workflow}
        link: "{shared_workflow.path}"
        unless_on: *our_plugin
        needs: without_workflows
      - { path: ".claude/skills/{personal_workflow}", link: "{personal_workflow.path}", needs: without_workflows }
      - path: .claude/settings.local.json
        needs: without_settings
        values:
          - *claude_may_read
          - *claude_may_read_file
          - *claude_may_read_profile
          - *claude_may_read_profile_file
          - *claude_may_read_profile_link
          - *claude_may_read_guides
          - *claude_may_read_workflows
          - *skip_rules_above
          - &skip_exported
            key: [claudeMdExcludes]
            add: "**/rules/ai-superpower/{exported_source}.md"
            needs: exported
          - *show_scratchpad
          - *remind_of_emoji
          - *block_emoji
      - path: .claude/settings.local.json
        values:
          - *show_scratchpad
          - *skip_rules_above
          - *skip_exported
          - *claude_may_read_profile
          - *claude_may_read_profile_file
          - *claude_may_read_profile_link

  codex:
    commands: [codex]
    home: [$CODEX_HOME]
    project: [.codex]
    variable: { name: CODEX_HOME, usual: .codex }
    reads:
      project:
        files: [AGENTS.override.md, AGENTS.md]
        skills: [.agents/skills]
      user:
        files: [$CODEX_HOME/AGENTS.override.md, $CODEX_HOME/AGENTS.md]
        skills: [$CODEX_HOME/skills, $HOME/.agents/skills]
        commands: [$CODEX_HOME/prompts]
    wiring:
      # Each of these replaces the user's own setting, and so begins with it.
      - path: .codex/config.toml
        own_file: true
        values:
          - { key: [developer_instructions], block: "{text}", inherit: $CODEX_HOME/config.toml }
          - { key: [project_doc_fallback_filenames], set: [], inherit: $CODEX_HOME/config.toml }
          - &codex_doc { key: [project_doc_fallback_filenames], add: .ai-context.md }
      - &doc_link
        path: .ai-context.md
        link: "{doc}"
      - &workflows
        path: .agents/skills/{workflow}
        link: "{workflow.path}"
    user:
      # A team's developer_instructions replaces the user's, and AGENTS.md outlives that. So that goes first.
      - path: $CODEX_HOME/AGENTS.md
        block: "{text}"
        unless_has: $CODEX_HOME/AGENTS.override.md
        otherwise:
          path: $CODEX_HOME/config.toml
          values:
            - { key: [developer_instructions], block: "{text}" }
            - *codex_doc
      - path: $CODEX_HOME/config.toml
        optional: is only told to read ai-context.md
        part: settings
        values: [*codex_doc]
      - &user_workflows
        path: $HOME/.agents/skills/{workflow}
        link: "{workflow.path}"
        optional: lacks a skill
        part: workflows
    with_user:
      - *doc_link
      - &workflows_if_lacking { path: ".agents/skills/{workflow}", link: "{workflow.path}", needs: without_workflows }
      - path: .codex/config.toml
        own_file: true
        needs: exported
        values:
          - { key: [developer_instructions], block: "{text}", inherit: $CODEX_HOME/config.toml, in_place_of_ours: true }
      - path: .codex/config.toml
        own_file: true
        needs: [without_settings, doc]
        values:
          - &codex_profile { key: [developer_instructions], block: "{profile_text}", inherit: $CODEX_HOME/config.toml }
          - { key: [project_doc_fallback_filenames], set: [], inherit: $CODEX_HOME/config.toml }
          - *codex_doc
      - { path: .codex/config.toml, own_file: true, needs: profile, values: [*codex_profile] }

  gemini:
    commands: [gemini]
    home: [$GEMINI_CLI_HOME/.gemini]
    others_in_home: [config, antigravity, antigravity-cli]
    project: [.gemini, GEMINI.md]
    variable: { name: GEMINI_CLI_HOME, usual: . }
    reads:
      project:
        files: [GEMINI.md]
        skills: [.agents/skills]
        commands: [.gemini/commands]
      user:
        files: [$GEMINI_CLI_HOME/.gemini/GEMINI.md]
        skills: [$GEMINI_CLI_HOME/.gemini/skills, $GEMINI_CLI_HOME/.agents/skills]
        commands: [$GEMINI_CLI_HOME/.gemini/commands]
    wiring:
      - path: .gemini/settings.json
        accepts: [comments]
        values:
          - { key: [context, fileName], set: [GEMINI.md], inherit: $GEMINI_CLI_HOME/.gemini/settings.json }
          - { key: [context, fileName], add: "{always}" }
          - { key: [context, fileName], add: "{profile}" }
          - { key: [context, fileName], add: "{doc}" }
          - { key: [context, fileName], add: "{scratchpad}" }
      - *workflows
      - &gemini_profile_guides
        path: .gemini/skills/{profile_guide}/SKILL.md
        text: "{profile_guide.copy}"
        needs: profile_guide
    user:
      - path: $GEMINI_CLI_HOME/.gemini/extensions/ai-superpower/{source}.md
        link: "{source.path}"
      - path: $GEMINI_CLI_HOME/.gemini/extensions/ai-superpower/gemini-extension.json
        own_file: true
        values:
          - &extension_name { key: [name], set: ai-superpower }
          - &extension_version { key: [version], set: 1.0.0 }
          - &extension_sources { key: [contextFileName], add: "{source}.md" }
          - { key: [contextFileName], add: GEMINI.md, needs: skill_names }
      # Gemini reads nothing outside the project, but it opens skills.
      - path: $GEMINI_CLI_HOME/.gemini/extensions/ai-superpower/GEMINI.md
        needs: skill_names
        text: |
          <!-- ai-superpower:wiring fingerprint: -->

          You can't read guides and workflows by path. Open a guide with `activate_skill`: the file `NAME.*md` is
          the skill `NAME-guide`. A workflow is the skill of its own name.
      - path: $GEMINI_CLI_HOME/.gemini/extensions/ai-superpower/skills/{guide}/SKILL.md
        link: "{guide.path}"
      # The user's own rules win: this has the lowest priority, and in a tie the file that sorts first counts.
      - path: $GEMINI_CLI_HOME/.gemini/policies/zz-ai-superpower.toml
        optional: will ask before it opens a guide
        says: open the library's guides and skills
        text: |
          # ai-superpower:wiring fingerprint:
          [[rule]]
          toolName = "activate_skill"
          argsPattern = '"name":"({skill_names})"'
          decision = "allow"
          priority = 0
      - path: $GEMINI_CLI_HOME/.agents/skills/{workflow}
        link: "{workflow.path}"
        optional: lacks a skill
        part: workflows
      - path: $GEMINI_CLI_HOME/.gemini/settings.json
        accepts: [comments]
        optional: is only told to read ai-context.md
        part: settings
        values:
          - { key: [context, fileName], set: [GEMINI.md] }
          - { key: [context, fileName], add: .ai-profile.md }
          - { key: [context, fileName], add: .ai-context.md }
          - { key: [context, fileName], add: .agents.local.md }
    with_user:
      - *doc_link
      - *workflows_if_lacking
      - *gemini_profile_guides
      - path: .gemini/settings.json
        accepts: [comments]
        needs: [without_settings, any_file]
        values:
          - { key: [context, fileName], set: [GEMINI.md], inherit: $GEMINI_CLI_HOME/.gemini/settings.json }
          - { key: [context, fileName], add: "{profile}" }
          - { key: [context, fileName], add: "{doc}" }
          - { key: [context, fileName], add: "{scratchpad}" }
      # A project's list replaces the user's.
      - path: .gemini/settings.json
        accepts: [comments]
        needs: any_file
        if_sets: [{ path: .gemini/settings.json, key: [context, fileName] }]
        values:
          - { key: [context, fileName], add: "{profile}" }
          - { key: [context, fileName], add: "{doc}" }
          - { key: [context, fileName], add: "{scratchpad}" }

  # No row may set `permission`: a table of ours would replace a one-word "deny" or "ask" of the user's or a team's.
  opencode:
    commands: [opencode]
    home: [$XDG_CONFIG_HOME/opencode, .opencode]
    project: [.opencode, opencode.json, opencode.jsonc]
    reads:
      project:
        files: [AGENTS.md]
        fallback_files: [CLAUDE.md, CONTEXT.md]
        skills: [.agents/skills]
        commands: [.opencode/commands, .opencode/command]
      user:
        files: [$XDG_CONFIG_HOME/opencode/AGENTS.md]
        fallback_files: [$HOME/.claude/CLAUDE.md]
        skills: [$XDG_CONFIG_HOME/opencode/skills, $HOME/.agents/skills]
        commands:
          - $XDG_CONFIG_HOME/opencode/commands
          - $XDG_CONFIG_HOME/opencode/command
          - $HOME/.opencode/commands
          - $HOME/.opencode/command
    wiring:
      - path: [.opencode/opencode.json, .opencode/opencode.jsonc]
        accepts: [comments, trailing-commas]
        values:
          # opencode rewrites a file that names no schema.
          - { key: [$schema], set: "https://opencode.ai/config.json" }
          - { key: [instructions], add: "{always}" }
          - { key: [instructions], add: "{profile}" }
          - { key: [instructions], add: "{doc}" }
          - { key: [instructions], add: "{scratchpad}" }
      - *workflows
      - &opencode_profile_guides
        path: .opencode/skills/{profile_guide}/SKILL.md
        text: "{profile_guide.copy}"
        needs: profile_guide
    user:
      - path: [$HOME/.opencode/opencode.json, $HOME/.opencode/opencode.jsonc]
        accepts: [comments, trailing-commas]
        values:
          - { key: [$schema], set: "https://opencode.ai/config.json" }
          - { key: [instructions], add: "{source.path}" }
          - { key: [instructions], add: ~/.opencode/ai-superpower.md, needs: skill_names }
          - { key: [instructions], add: .ai-profile.md }
          - { key: [instructions], add: .ai-context.md }
          - { key: [instructions], add: .agents.local.md }
      # opencode asks before it reads outside the project, but it opens skills.
      - path: $HOME/.opencode/ai-superpower.md
        needs: skill_names
        says: read and edit the library's guides and skills
        text: |
          <!-- ai-superpower:wiring fingerprint: -->

          Don't read guides and workflows by path. Open a guide with the `skill` tool: the file `NAME.*md` is
          the skill `NAME-guide`. A workflow is the skill of its own name.
      - path: $HOME/.opencode/skills/{guide}/SKILL.md
        link: "{guide.path}"
        optional: will ask before it reads a guide
      - *user_workflows
    with_user: [*doc_link, *workflows_if_lacking, *opencode_profile_guides]

  copilot:
    commands: [copilot]
    home: [$COPILOT_HOME]
    project: [.github/copilot-instructions.md, .github/instructions]
    variable: { name: COPILOT_HOME, usual: .copilot }
    reads:
      project:
        files: [.github/copilot-instructions.md]
        borrowed_files: [AGENTS.md, CLAUDE.md, .claude/CLAUDE.md, GEMINI.md]
        rules: [.github/instructions]
        borrowed_rules: [.claude/rules]
        skills: [.agents/skills]
        commands: [.github/prompts]
      user:
        files: [$COPILOT_HOME/copilot-instructions.md]
        rules: [$COPILOT_HOME/instructions]
        skills: [$COPILOT_HOME/skills, $HOME/.agents/skills]
    wiring:
      - path: .github/instructions/ai-superpower.instructions.md
        link: "{always}"
      - &copilot_doc
        path: .github/instructions/ai-superpower-context.instructions.md
        link: "{doc}"
      - &copilot_scratchpad
        path: .github/instructions/ai-superpower-scratchpad.instructions.md
        link: "{scratchpad}"
      # VS Code loads a file by itself only if it has front matter, which those two lack.
      - &copilot_in_vs_code
        path: .github/instructions/ai-superpower-project.instructions.md
        needs: project_file
        text: |
          ---
          applyTo: "**"
          ---

          <!-- ai-superpower:wiring fingerprint: -->

          Read each of these, unless its text is already in your context:

          - `{project_file}`
      - &copilot_profile
        path: .github/instructions/ai-superpower-profile.instructions.md
        link: "{profile}"
      - path: .github/instructions/ai-superpower-{has_apply_to}.instructions.md
        link: "{has_apply_to.path}"
      - path: .github/instructions/ai-superpower-{lacks_apply_to}.instructions.md
        text: "{lacks_apply_to.with_apply_to}"
      - &copilot_profile_scoped
        path: .github/instructions/ai-superpower-{profile_scoped}.instructions.md
        text: "{profile_scoped.with_apply_to}"
      - *workflows
    user:
      - path: $COPILOT_HOME/instructions/ai-superpower-always-{source}.instructions.md
        link: "{source.path}"
      - path: $COPILOT_HOME/instructions/ai-superpower-{has_apply_to}.instructions.md
        link: "{has_apply_to.path}"
      - path: $COPILOT_HOME/instructions/ai-superpower-{lacks_apply_to}.instructions.md
        text: "{lacks_apply_to.with_apply_to}"
      # Once its folder is moved, Copilot no longer reads ~/.agents.
      - path: $COPILOT_HOME/skills/{workflow}
        link: "{workflow.path}"
        optional: lacks a skill
        part: workflows
    with_user:
      - *copilot_doc
      - *copilot_scratchpad
      - *copilot_in_vs_code
      - *copilot_profile
      - *copilot_profile_scoped
      - *workflows_if_lacking

  qwen:
    commands: [qwen]
    home: [$QWEN_HOME]
    project: [.qwen, QWEN.md]
    variable: { name: QWEN_HOME, usual: .qwen }
    reads:
      project:
        files: [QWEN.md, AGENTS.md]
        personal_files: [.qwen/QWEN.local.md]
        rules: [.qwen/rules]
        skills: [.agents/skills]
        commands: [.qwen/commands]
      user:
        files: [$QWEN_HOME/QWEN.md, $QWEN_HOME/AGENTS.md]
        rules: [$QWEN_HOME/rules]
        skills: [$QWEN_HOME/skills, $HOME/.agents/skills]
        commands: [$QWEN_HOME/commands]
    wiring:
      - path: .qwen/QWEN.local.md
        text: |
          <!-- ai-superpower:wiring fingerprint: -->

          @../{always}
          @../{profile}
          @../{doc}
          @../{scratchpad}
      - path: .qwen/rules/ai-superpower-{scoped}.md
        text: "{scoped.with_paths}"
      - *workflows
    user:
      - path: $QWEN_HOME/extensions/ai-superpower/{source}.md
        link: "{source.path}"
      - path: $QWEN_HOME/extensions/ai-superpower/qwen-extension.json
        own_file: true
        values: [*extension_name, *extension_version, *extension_sources]
      # Qwen skips a rule that is a link.
      - path: $QWEN_HOME/rules/ai-superpower-{scoped}.md
        text: "{scoped.with_paths}"
      - *user_workflows
      - path: $QWEN_HOME/settings.json
        accepts: [comments]
        optional: is only told to read ai-context.md
        part: settings
        values:
          - { key: [context, fileName], set: [QWEN.md, AGENTS.md] }
          - { key: [context, fileName], add: .ai-context.md }
          - { key: [context, fileName], add: .agents.local.md }
    with_user:
      - *doc_link
      - *workflows_if_lacking
      # Qwen looks for the user's names one folder above a repo too, so a profile is not among them.
      - path: .qwen/rules/ai-superpower-profile.md
        block: "{profile_text}"
      - path: .qwen/rules/ai-superpower-{profile_scoped}.md
        text: "{profile_scoped.with_paths}"
      # A project's list replaces the user's.
      - path: .qwen/QWEN.local.md
        needs: project_file
        if_sets: [{ path: .qwen/settings.json, key: [context, fileName] }]
        text: &qwen_project_files |
          <!-- ai-superpower:wiring fingerprint: -->

          @../{doc}
          @../{scratchpad}
      - { path: .qwen/QWEN.local.md, needs: [without_settings, project_file], text: *qwen_project_files }

  pi:
    commands: [pi]
    home: [.pi, $PI_CODING_AGENT_DIR]
    project: [.pi]
    variable: { name: PI_CODING_AGENT_DIR, usual: .pi/agent }
    reads:
      project:
        files: [AGENTS.override.md, AGENTS.md, AGENTS.MD]
        fallback_files: [CLAUDE.md, CLAUDE.MD]
        prompt_files: [.pi/APPEND_SYSTEM.md]
        skills: [.agents/skills]
        commands: [.pi/prompts]
      user:
        files: [$PI_CODING_AGENT_DIR/AGENTS.override.md, $PI_CODING_AGENT_DIR/AGENTS.md, $PI_CODING_AGENT_DIR/AGENTS.MD]
        fallback_files: [$PI_CODING_AGENT_DIR/CLAUDE.md, $PI_CODING_AGENT_DIR/CLAUDE.MD]
        prompt_files: [$PI_CODING_AGENT_DIR/APPEND_SYSTEM.md]
        skills: [$PI_CODING_AGENT_DIR/skills, $HOME/.agents/skills]
        commands: [$PI_CODING_AGENT_DIR/prompts]
    wiring:
      # A project's APPEND_SYSTEM.md would replace the user's, so a small extension appends these.
      - path: .pi/extensions/ai-superpower.js
        link: "{library}/bin/pi-extension.js"
      - path: .pi/extensions/ai-superpower.js
        link: "{disabled_library}/bin/pi-extension.js"
        needs: disabled_library
      - path: .pi/ai-superpower.md
        link: "{always}"
      - path: .pi/ai-profile.md
        link: "{profile}"
      - path: .pi/ai-context.md
        link: "{doc}"
      - path: .pi/scratchpad.md
        link: "{scratchpad}"
      - *workflows
    user:
      - path: $PI_CODING_AGENT_DIR/ai-superpower/{source}.md
        link: "{source.path}"
      - path: $PI_CODING_AGENT_DIR/ai-superpower/beside-export.txt
        needs: left_out
        text: |
          <!-- ai-superpower:wiring fingerprint: -->

          {left_out}
      - path: $PI_CODING_AGENT_DIR/extensions/ai-superpower.js
        link: "{library}/bin/pi-user-extension.js"
      - path: $PI_CODING_AGENT_DIR/extensions/ai-superpower.js
        link: "{disabled_library}/bin/pi-user-extension.js"
        needs: disabled_library
      - *user_workflows
    with_user: [*doc_link, *workflows_if_lacking]

  # A rule needs front matter of its own, so it is a real file that points to the library.
  cursor:
    commands: [cursor, cursor-agent]
    home: [.cursor]
    project: [.cursor, .cursorrules]
    reads:
      project:
        files: [.cursorrules, AGENTS.md]
        borrowed_files: [CLAUDE.md, CLAUDE.local.md]
        rules: [.cursor/rules]
        skills: [.cursor/skills, .agents/skills]
        commands: [.cursor/commands]
      user:
        rules: [$HOME/.cursor/rules]
        skills: [$HOME/.cursor/skills, $HOME/.agents/skills]
        commands: [$HOME/.cursor/commands]
    wiring:
      - &cursor_rule
        path: .cursor/rules/ai-superpower.mdc
        text: |
          ---
          alwaysApply: true
          ---

          <!-- ai-superpower:wiring fingerprint: -->

          Before your first reply, read `{always}`, unless its text is already in your context. Follow it for the whole conversation.
          Before your first reply, read `{profile}`, unless its text is already in your context. Follow it for the whole conversation.
      - &cursor_scoped
        path: .cursor/rules/ai-superpower-{scoped}.mdc
        text: "{scoped.with_globs}"
      - *workflows
    stays_in_projects: Cursor reads ~/.cursor/rules only for a project in the home folder
    user: [*user_workflows]
    with_user: [*cursor_rule, *cursor_scoped, *workflows_if_lacking]

  # Now Devin. It still reads .windsurf/, so .devin/ is used only where the project has moved to it. It loads Cursor's
  # rules too, so a project has only a pointer, which can't double the text.
  windsurf:
    alias: devin
    commands: [windsurf, devin]
    home: [.codeium/windsurf, .windsurf, .devin, $XDG_CONFIG_HOME/devin]
    project: [.devin, .windsurf, .windsurfrules]
    reads:
      project:
        files: [.windsurfrules, AGENTS.md, AGENT.md, .devin/global_rules.md, .windsurf/global_rules.md]
        personal_files: [AGENTS.local.md]
        borrowed_files: [CLAUDE.md]
        rules: [.devin/rules, .windsurf/rules]
        borrowed_rules: [.cursor/rules]
        skills: [.devin/skills, .agents/skills, .windsurf/skills]
        commands: [.devin/workflows, .windsurf/workflows]
      user:
        files:
          - $HOME/.config/devin/AGENTS.md
          - $HOME/.config/devin/AGENT.md
          - $HOME/.devin/global_rules.md
          - $HOME/.codeium/windsurf/memories/global_rules.md
        borrowed_files: [$HOME/.claude/CLAUDE.md]
        rules: [$HOME/.devin/rules]
        skills: [$HOME/.config/devin/skills, $HOME/.agents/skills, $HOME/.codeium/windsurf/skills]
        commands: [$HOME/.codeium/windsurf/global_workflows]
    wiring:
      - &devin_pointer
        path: .devin/rules/ai-superpower.md
        if_has: .devin
        text: &devin_rule |
          ---
          trigger: always_on
          ---

          <!-- ai-superpower:wiring fingerprint: -->

          Before your first reply, read `{always}`, unless its text is already in your context. Follow it for the whole conversation.
          Before your first reply, read `{profile}`, unless its text is already in your context. Follow it for the whole conversation.
          If you may not read `.ai/` because git ignores it, use `{library}/` in its place.
        otherwise:
          path: .windsurf/rules/ai-superpower.md
          text: *devin_rule
      - *workflows
    stays_in_projects: older versions have no folder of user rules
    user:
      - path: $HOME/.devin/rules/ai-superpower-always.md
        block: "{text}"
        head: &always_on |
          ---
          trigger: always_on
          ---
      - *user_workflows
    with_user: [*devin_pointer, *workflows_if_lacking]

  # The CLI follows linked rules. The editor extension is reported not to, so a real file points to them as well.
  cline:
    commands: [cline]
    home: [$CLINE_DIR, Documents/Cline]
    project: [.clinerules, .cline]
    variable: { name: CLINE_DIR, usual: .cline }
    reads:
      project:
        files: [AGENTS.md, .clinerules]
        rules: [.clinerules, .cline/rules]
        skills: [.agents/skills]
        commands: [.clinerules/workflows, .cline/workflows]
      user:
        files: [$HOME/.agents/AGENTS.md]
        rules: [$CLINE_DIR/rules, $HOME/Cline/Rules, $HOME/Documents/Cline/Rules]
        skills: [$HOME/.agents/skills]
        commands: [$CLINE_DIR/workflows, $CLINE_DIR/data/workflows, $HOME/Documents/Cline/Workflows]
    wiring:
      # An older project has .clinerules as a single file.
      - path: [.clinerules/ai-superpower.md, .cline/rules/ai-superpower.md]
        text: |
          <!-- ai-superpower:wiring fingerprint: -->

          Unless its text is already in your context, read `{always}` before your first reply.
          Unless its text is already in your context, read `{profile}` before your first reply.
      - path: [.clinerules/ai-superpower-always.md, .cline/rules/ai-superpower-always.md]
        link: "{always}"
      - &cline_profile
        path: [.clinerules/ai-superpower-profile.md, .cline/rules/ai-superpower-profile.md]
        link: "{profile}"
      - &cline_doc
        path: [.clinerules/ai-superpower-context.md, .cline/rules/ai-superpower-context.md]
        link: "{doc}"
      - &cline_scratchpad
        path: [.clinerules/ai-superpower-scratchpad.md, .cline/rules/ai-superpower-scratchpad.md]
        link: "{scratchpad}"
      - *workflows
    user:
      - path: $CLINE_DIR/rules/ai-superpower-always-{source}.md
        link: "{source.path}"
      - path: $CLINE_DIR/rules/ai-superpower-pointer.md
        text: |
          <!-- ai-superpower:wiring fingerprint: -->

          Read each of these before your first reply, unless its text is already in your context:

          - `{source.path}`
      - *user_workflows
    with_user: [*cline_profile, *cline_doc, *cline_scratchpad, *workflows_if_lacking]

# These have the same form. A binary passes over one that it was not built with, so their rows may use variables and
# placeholders that an older binary lacks. A new agent goes here.
newer_agents:
  # It descends from opencode, but takes no file of a project that is a link out of it. `kilo` is also a text editor.
  kilo:
    commands: [kilocode]
    home: [$XDG_CONFIG_HOME/kilo, .kilo, .kilocode]
    project: [.kilo, .kilocode, .kilocoderules, kilo.json, kilo.jsonc]
    reads:
      project:
        files: [AGENTS.md, .kilocoderules]
        fallback_files: [CLAUDE.md, CONTEXT.md]
        rules: [.kilo/rules, .kilocode/rules]
        skills: [.kilo/skills, .kilocode/skills, .agents/skills, .claude/skills]
        commands: [.kilo/commands, .kilo/command, .kilo/workflows, .kilocode/workflows]
      user:
        files: [$XDG_CONFIG_HOME/kilo/AGENTS.md]
        fallback_files: [$HOME/.claude/CLAUDE.md]
        rules: [$HOME/.kilo/rules, $HOME/.kilocode/rules]
        skills:
          - $HOME/.kilo/skills
          - $HOME/.kilocode/skills
          - $XDG_CONFIG_HOME/kilo/skills
          - $HOME/.agents/skills
          - $HOME/.claude/skills
        commands:
          - $XDG_CONFIG_HOME/kilo/commands
          - $XDG_CONFIG_HOME/kilo/command
          - $HOME/.kilo/workflows
          - $HOME/.kilocode/workflows
    wiring:
      - path: .kilo/rules/ai-superpower-always.md
        block: "{text}"
      # Kilo finds that folder by itself only where it starts.
      - path: [.kilo/kilo.json, .kilo/kilo.jsonc]
        accepts: [comments, trailing-commas]
        values:
          # Kilo rewrites a file that names no schema.
          - &kilo_schema { key: [$schema], set: "https://app.kilo.ai/config.json" }
          - { key: [instructions], add: .kilo/rules/ai-superpower-always.md, needs: text }
          - { key: [instructions], add: "{doc}" }
          - { key: [instructions], add: "{scratchpad}" }
      - { path: ".kilo/skills/{skill}/SKILL.md", text: "{skill.copy}" }
      - { path: ".kilo/skills/{skill_part}", link: "{skill_part.path}" }
      - &kilo_profile_guides
        path: .kilo/skills/{profile_guide}/SKILL.md
        text: "{profile_guide.copy}"
        needs: profile_guide
    user:
      - path: [$HOME/.kilo/kilo.json, $HOME/.kilo/kilo.jsonc]
        accepts: [comments, trailing-commas]
        values:
          - *kilo_schema
          - { key: [instructions], add: "{source.path}" }
          - { key: [instructions], add: ~/.kilo/ai-superpower.md, needs: skill_names }
          - { key: [instructions], add: .kilo/rules/ai-superpower-profile.md }
          - { key: [instructions], add: .ai-context.md }
          - { key: [instructions], add: .agents.local.md }
      # Kilo asks before it reads outside the project, but it opens skills.
      - path: $HOME/.kilo/ai-superpower.md
        needs: skill_names
        says: read and edit the library's guides and skills
        text: |
          <!-- ai-superpower:wiring fingerprint: -->

          Don't read guides and workflows by path. Open a guide with the `skill` tool: the file `NAME.*md` is
          the skill `NAME-guide`. A workflow is the skill of its own name.
      - path: $HOME/.kilo/skills/{guide}/SKILL.md
        link: "{guide.path}"
        optional: will ask before it reads a guide
      - *user_workflows
    with_user:
      - *doc_link
      - { path: .kilo/rules/ai-superpower-profile.md, block: "{profile_text}" }
      - { path: ".kilo/skills/{skill}/SKILL.md", text: "{skill.copy}", needs: without_workflows }
      - { path: ".kilo/skills/{skill_part}", link: "{skill_part.path}", needs: without_workflows }
      - *kilo_profile_guides

  # No row may use .agents/AGENTS.md, which Cline and Droid read too.
  kimi:
    commands: [kimi]
    home: [$KIMI_CODE_HOME]
    project: [.kimi-code]
    variable: { name: KIMI_CODE_HOME, usual: .kimi-code }
    reads:
      project:
        files: [.kimi-code/AGENTS.md, AGENTS.md]
        skills: [.kimi-code/skills, .agents/skills]
      user:
        files: [$KIMI_CODE_HOME/AGENTS.md, $HOME/.agents/AGENTS.md]
        skills: [$KIMI_CODE_HOME/skills, $HOME/.agents/skills]
    wiring:
      - { path: .kimi-code/AGENTS.md, block: "{text}" }
      - *workflows
    user:
      - path: $KIMI_CODE_HOME/AGENTS.md
        block: "{text}"
        # This file replaces Kimi's system prompt, so it begins with Kimi's name for that prompt.
        otherwise: { path: $KIMI_CODE_HOME/SYSTEM.md, block: "${base_prompt}\n\n{text}" }
      - *user_workflows
    with_user:
      - { path: .kimi-code/AGENTS.md, block: "{profile_text}" }
      - *workflows_if_lacking

  # It reads both names in .factory, and no file that is a link. Other programs are called `droid` too.
  droid:
    alias: factory
    commands: []
    home: [.factory]
    project: [.factory]
    reads:
      project:
        files: [AGENTS.md, .factory/AGENTS.md, .agents/AGENTS.md, .agent/AGENTS.md]
        borrowed_files: [CLAUDE.md, .factory/CLAUDE.md]
        skills: [.factory/skills, .agents/skills, .agent/skills]
        commands: [.factory/commands]
      user:
        files: [$HOME/.factory/AGENTS.md, $HOME/.agents/AGENTS.md, $HOME/.agent/AGENTS.md]
        borrowed_files: [$HOME/.factory/CLAUDE.md]
        skills: [$HOME/.factory/skills, $HOME/.agents/skills, $HOME/.agent/skills]
        commands: [$HOME/.factory/commands]
    wiring:
      - { path: [.factory/AGENTS.md, .factory/CLAUDE.md], block: "{text}" }
      - *workflows
    user:
      - { path: [$HOME/.factory/AGENTS.md, $HOME/.factory/CLAUDE.md], block: "{text}" }
      - *user_workflows
    with_user:
      - { path: [.factory/AGENTS.md, .factory/CLAUDE.md], block: "{profile_text}" }
      - *workflows_if_lacking

  # A text editor has the command `amp` and the folder ~/.config/amp too.
  amp:
    commands: []
    home: [.amp, .local/share/amp]
    project: [.amp]
    reads:
      project:
        files: [AGENTS.md]
        fallback_files: [AGENT.md, CLAUDE.md]
        skills: [.agents/skills, .claude/skills]
      user:
        files: [$HOME/.config/amp/AGENTS.md, $HOME/.config/AGENTS.md]
        skills: [$HOME/.config/agents/skills, $HOME/.agents/skills, $HOME/.config/amp/skills, $HOME/.claude/skills]
    wiring:
      # It reads one file in a folder, and that is the team's. So a small plugin points to the rules.
      - path: .amp/plugins/ai-superpower.js
        text: |
          // ai-superpower:wiring fingerprint:
          // prettier-ignore
          export default function (amp) {
            const content = [
              "Before you reply, read `{always}`, unless its text is already in your context. Follow it.",
              "Before you reply, read `{profile}`, unless its text is already in your context. Follow it.",
            ].join("\n");
            amp.on("agent.start", () => ({ message: { content, display: false } }));
          }
      - *workflows
    user:
      - { path: [$HOME/.config/amp/AGENTS.md, $HOME/.config/AGENTS.md], block: "{text}" }
      - *user_workflows
    with_user:
      - path: .amp/plugins/ai-superpower.js
        text: |
          // ai-superpower:wiring fingerprint:
          // prettier-ignore
          export default function (amp) {
            const content =
              "Before you reply, read `{profile}`, unless its text is already in your context. Follow it.";
            amp.on("agent.start", () => ({ message: { content, display: false } }));
          }
      - *workflows_if_lacking

  # It drops a rule that has no `trigger`, so none can be a link to the library. Gemini reads none of these folders.
  antigravity:
    alias: agy
    commands: [agy, antigravity]
    home: [.gemini/antigravity, .gemini/antigravity-cli]
    project: [.agent/rules, .agent/workflows, .agents/rules/ai-superpower-always.md]
    reads:
      project:
        files: [AGENTS.md, GEMINI.md, .agents/AGENTS.md, .agents/GEMINI.md]
        rules: [.agents/rules, .agent/rules]
        skills: [.agents/skills, .agent/skills]
        commands: [.agents/workflows, .agent/workflows]
      user:
        files:
          - $HOME/.gemini/AGENTS.md
          - $HOME/.gemini/GEMINI.md
          - $HOME/.gemini/config/AGENTS.md
          - $HOME/.gemini/config/GEMINI.md
        rules: [$HOME/.gemini/config/rules, $HOME/.gemini/antigravity-cli/rules]
        skills: [$HOME/.gemini/config/skills, $HOME/.gemini/antigravity-cli/skills, $HOME/.gemini/antigravity/skills]
        commands: [$HOME/.gemini/antigravity/global_workflows, $HOME/.gemini/antigravity-cli/global_workflows]
    wiring:
      - { path: .agents/rules/ai-superpower-always.md, block: "{text}", head: *always_on }
      - { path: ".agents/rules/ai-superpower-{scoped}.md", text: "{scoped.with_trigger}" }
      - *workflows
    user:
      - { path: $HOME/.gemini/config/rules/ai-superpower-always.md, block: "{text}", head: *always_on }
      - { path: "$HOME/.gemini/config/rules/ai-superpower-{scoped}.md", text: "{scoped.with_trigger}" }
      - path: $HOME/.gemini/config/skills/{workflow}
        link: "{workflow.path}"
        optional: lacks a skill
        part: workflows
    with_user:
      - { path: .agents/rules/ai-superpower-always.md, block: "{profile_text}", head: *always_on }
      - { path: ".agents/rules/ai-superpower-{profile_scoped}.md", text: "{profile_scoped.with_trigger}" }
      - *workflows_if_lacking

  # Its editor is reported to skip links, and scoped rules at user level. `kiro` is also a text editor.
  kiro:
    commands: [kiro-cli]
    home: [$KIRO_HOME]
    project: [.kiro]
    variable: { name: KIRO_HOME, usual: .kiro }
    reads:
      project:
        files: [AGENTS.md]
        rules: [.kiro/steering]
        skills: [.kiro/skills]
        commands: [.kiro/prompts]
      user:
        rules: [$KIRO_HOME/steering]
        skills: [$KIRO_HOME/skills]
    wiring:
      - { path: .kiro/steering/ai-superpower-always.md, block: "{text}" }
      - { path: ".kiro/steering/ai-superpower-{scoped}.md", text: "{scoped.with_file_match}" }
      - { path: ".kiro/skills/{skill}/SKILL.md", text: "{skill.copy}" }
      - { path: ".kiro/skills/{skill_part}", link: "{skill_part.path}" }
    user:
      - { path: $KIRO_HOME/steering/ai-superpower-always.md, block: "{text}" }
      - {
          path: "$KIRO_HOME/skills/{skill}/SKILL.md",
          text: "{skill.copy}",
          optional: lacks a skill,
          part: workflows,
        }
      - path: $KIRO_HOME/skills/{skill_part}
        link: "{skill_part.path}"
        optional: lacks a skill
        part: workflows
    with_user:
      - { path: .kiro/steering/ai-superpower-always.md, block: "{profile_text}" }
      - { path: ".kiro/steering/ai-superpower-{scoped}.md", text: "{scoped.with_file_match}" }
      - { path: ".kiro/skills/{skill}/SKILL.md", text: "{skill.copy}", needs: without_workflows }
      - { path: ".kiro/skills/{skill_part}", link: "{skill_part.path}", needs: without_workflows }
