# How each client is made to start the hook program, with --global.
#
#   rows       as the user rows of agents.yaml. A row's text is answer.js and then its `script`, both in
#              templates/hooks/. A `backstop` holds the client's own deny rules, and starts no program
#   limits     for each event, what the client can't do with a hook of the user's
#   not_run    it goes by the client's source, and has not been run in it
#   switches   the settings that keep it from running hooks when they are `off`. Of two for one key, the later counts.
#              A path that begins with no variable counts from a project's root
#
# The placeholders:
#
#   hook, hook_argv                             the command up to the client's name: for a shell, and as a JSON list
#   PreToolUse, PostToolUse, SessionStart, Stop   set if something needs that event; {events} has them as a JSON list
#   event                                       each of those, also in .camel case; with PreToolUse, SessionStart too
#   no_emoji                                    set if that hook is on
#   codex_rules, gemini_policy                  the text of those backstops
#
# Each command ends in a warning for the user, for when the program fails or is gone. Without it, Gemini and Copilot
# would refuse every call. Codex asks for its review again whenever a command or its timeout changes.
#
# The model is told too, since a headless run shows no warning: in Claude before each call, in Codex by .ai/bin/hook, and
# in the others when a session starts. Gemini and Qwen pass on no text before a call, and Copilot reads a warning's line
# as nothing else. Copilot in VS Code reads only `systemMessage` and `hookSpecificOutput`.
claude:
  rows:
    - path: $CLAUDE_CONFIG_DIR/skills/ai-superpower-hooks/.claude-plugin/plugin.json
      own_file: true
      values: &manifest
        - { key: [name], set: ai-superpower-hooks }
        - { key: [version], set: 1.0.0 }
    - path: $CLAUDE_CONFIG_DIR/skills/ai-superpower-hooks/hooks/hooks.json
      own_file: true
      values:
        - key: [hooks, PreToolUse]
          needs: PreToolUse
          add:
            hooks:
              - type: command
                timeout: 900
                command: >-
                  {hook} claude PreToolUse ||
                  echo '{"systemMessage":"ai-superpower: the guard is off, and so are your hooks. Run the set-up again.",
                  "hookSpecificOutput":{"hookEventName":"PreToolUse","additionalContext":
                  "ai-superpower: the guard is off, so nothing checks your tool calls.
                  Tell the user to run the set-up again, and ask before any step that could lose work."}}'
        - key: [hooks, UserPromptSubmit]
          needs: no_emoji
          add:
            hooks:
              - type: command
                command: >-
                  [ "$ALLOW_EMOJIS" = 1 ] ||
                  echo 'Write no emoji into files: a hook rejects such edits. Text symbols and emoji already there are fine.'
        - key: [hooks, PostToolUse]
          needs: PostToolUse
          add:
            hooks:
              - type: command
                timeout: 900
                command: >-
                  {hook} claude PostToolUse ||
                  echo '{"systemMessage":"ai-superpower: the guard is off, and so are your hooks. Run the set-up again."}'
        - key: [hooks, SessionStart]
          needs: SessionStart
          add:
            hooks:
              - type: command
                timeout: 900
                command: >-
                  {hook} claude SessionStart ||
                  echo '{"systemMessage":"ai-superpower: the guard is off, and so are your hooks. Run the set-up again."}'
        - key: [hooks, Stop]
          needs: Stop
          add:
            hooks:
              - type: command
                timeout: 900
                command: >-
                  {hook} claude Stop ||
                  echo '{"systemMessage":"ai-superpower: the guard is off, and so are your hooks. Run the set-up again."}'
  switches:
    - { path: $CLAUDE_CONFIG_DIR/settings.json, key: [disableAllHooks], off: true }
    - { path: .claude/settings.json, key: [disableAllHooks], off: true }
    - { path: .claude/settings.local.json, key: [disableAllHooks], off: true }

codex:
  rows:
    - path: $CODEX_HOME/hooks.json
      values:
        - key: [hooks, PreToolUse]
          needs: PreToolUse
          add:
            hooks:
              - type: command
                timeout: 900
                command: >-
                  {hook} codex PreToolUse ||
                  echo '{"systemMessage":"ai-superpower: the guard is off, and so are your hooks. Run the set-up again."}'
        - key: [hooks, PostToolUse]
          needs: PostToolUse
          add:
            hooks:
              - type: command
                timeout: 900
                command: >-
                  {hook} codex PostToolUse ||
                  echo '{"systemMessage":"ai-superpower: the guard is off, and so are your hooks. Run the set-up again."}'
        - key: [hooks, SessionStart]
          needs: SessionStart
          add:
            hooks:
              - type: command
                timeout: 900
                command: >-
                  {hook} codex SessionStart ||
                  echo '{"systemMessage":"ai-superpower: the guard is off, and so are your hooks. Run the set-up again."}'
        - key: [hooks, Stop]
          needs: Stop
          add:
            hooks:
              - type: command
                timeout: 900
                command: >-
                  {hook} codex Stop ||
                  echo '{"systemMessage":"ai-superpower: the guard is off, and so are your hooks. Run the set-up again."}'
    - path: $CODEX_HOME/rules/ai-superpower.rules
      backstop: true
      needs: codex_rules
      text: |
        # ai-superpower:wiring fingerprint:
        {codex_rules}
  limits:
    PreToolUse: a hook's "ask", or `continue` set to false, only refuses the call, and updatedInput is not applied
  switches:
    - { path: $CODEX_HOME/config.toml, key: [features, hooks], off: false }
    - { path: .codex/config.toml, key: [features, hooks], off: false }

gemini:
  rows:
    - path: $GEMINI_CLI_HOME/.gemini/extensions/ai-superpower-hooks/gemini-extension.json
      own_file: true
      values: *manifest
    - path: $GEMINI_CLI_HOME/.gemini/extensions/ai-superpower-hooks/hooks/hooks.json
      own_file: true
      values:
        - key: [hooks, BeforeTool]
          needs: PreToolUse
          add:
            hooks:
              - type: command
                timeout: 900000 # milliseconds
                command: >-
                  {hook} gemini PreToolUse ||
                  echo '{"systemMessage":"ai-superpower: the guard is off, and so are your hooks. Run the set-up again."}'
        - key: [hooks, AfterTool]
          needs: PostToolUse
          add:
            hooks:
              - type: command
                timeout: 900000 # milliseconds
                command: >-
                  {hook} gemini PostToolUse ||
                  echo '{"systemMessage":"ai-superpower: the guard is off, and so are your hooks. Run the set-up again."}'
        - key: [hooks, SessionStart]
          needs: SessionStart
          add: &gemini_start
            hooks:
              - type: command
                timeout: 900000 # milliseconds
                command: >-
                  {hook} gemini SessionStart ||
                  echo '{"systemMessage":"ai-superpower: the guard is off, and so are your hooks. Run the set-up again.",
                  "hookSpecificOutput":{"hookEventName":"SessionStart","additionalContext":
                  "ai-superpower: the guard is off, so nothing checks your tool calls.
                  Tell the user to run the set-up again, and ask before any step that could lose work."}}'
        - { key: [hooks, SessionStart], needs: PreToolUse, add: *gemini_start }
        - key: [hooks, AfterAgent]
          needs: Stop
          add:
            hooks:
              - type: command
                timeout: 900000 # milliseconds
                command: >-
                  {hook} gemini Stop ||
                  echo '{"systemMessage":"ai-superpower: the guard is off, and so are your hooks. Run the set-up again."}'
    - path: $GEMINI_CLI_HOME/.gemini/policies/ai-superpower.toml
      backstop: true
      needs: gemini_policy
      text: |
        # ai-superpower:wiring fingerprint:
        {gemini_policy}
  limits:
    PreToolUse: additionalContext does not reach the model, and updatedInput is not applied
  switches:
    - { path: $GEMINI_CLI_HOME/.gemini/settings.json, key: [hooksConfig, enabled], off: false }
    - { path: .gemini/settings.json, key: [hooksConfig, enabled], off: false }

qwen:
  rows:
    - path: $QWEN_HOME/extensions/ai-superpower-hooks/qwen-extension.json
      own_file: true
      values: *manifest
    - path: $QWEN_HOME/extensions/ai-superpower-hooks/hooks/hooks.json
      own_file: true
      values:
        - key: [hooks, PreToolUse]
          needs: PreToolUse
          add:
            hooks:
              - type: command
                timeout: 900
                command: >-
                  {hook} qwen PreToolUse ||
                  echo '{"systemMessage":"ai-superpower: the guard is off, and so are your hooks. Run the set-up again."}'
        - key: [hooks, PostToolUse]
          needs: PostToolUse
          add:
            hooks:
              - type: command
                timeout: 900
                command: >-
                  {hook} qwen PostToolUse ||
                  echo '{"systemMessage":"ai-superpower: the guard is off, and so are your hooks. Run the set-up again."}'
        - key: [hooks, SessionStart]
          needs: SessionStart
          add: &qwen_start
            hooks:
              - type: command
                timeout: 900
                command: >-
                  {hook} qwen SessionStart ||
                  echo '{"systemMessage":"ai-superpower: the guard is off, and so are your hooks. Run the set-up again.",
                  "hookSpecificOutput":{"hookEventName":"SessionStart","additionalContext":
                  "ai-superpower: the guard is off, so nothing checks your tool calls.
                  Tell the user to run the set-up again, and ask before any step that could lose work."}}'
        - { key: [hooks, SessionStart], needs: PreToolUse, add: *qwen_start }
        - key: [hooks, Stop]
          needs: Stop
          add: &qwen_stop
            hooks:
              - type: command
                timeout: 900
                command: >-
                  {hook} qwen Stop ||
                  echo '{"systemMessage":"ai-superpower: the guard is off, and so are your hooks. Run the set-up again."}'
        # Qwen shows a warning only at a stop.
        - { key: [hooks, Stop], needs: PreToolUse, add: *qwen_stop }
  limits:
    PreToolUse: additionalContext and systemMessage reach nobody, and updatedInput is not applied
    PostToolUse: systemMessage is not shown
    SessionStart: systemMessage is not shown
  switches:
    - { path: $QWEN_HOME/settings.json, key: [disableAllHooks], off: true }
    - { path: .qwen/settings.json, key: [disableAllHooks], off: true }

copilot:
  rows:
    - path: $COPILOT_HOME/hooks/ai-superpower.json
      own_file: true
      values:
        - { key: [version], set: 1 }
        - key: [hooks, preToolUse]
          needs: PreToolUse
          add:
            type: command
            timeoutSec: 900
            bash: >-
              {hook} copilot PreToolUse ||
              echo '{"type":"progress","message":"ai-superpower: the guard is off, and so are your hooks. Run the set-up again.",
              "systemMessage":"ai-superpower: the guard is off, and so are your hooks. Run the set-up again."}'
        - key: [hooks, postToolUse]
          needs: PostToolUse
          add:
            type: command
            timeoutSec: 900
            bash: >-
              {hook} copilot PostToolUse ||
              echo '{"type":"progress","message":"ai-superpower: the guard is off, and so are your hooks. Run the set-up again.",
              "systemMessage":"ai-superpower: the guard is off, and so are your hooks. Run the set-up again."}'
        - key: [hooks, sessionStart]
          needs: SessionStart
          add: &copilot_start
            type: command
            timeoutSec: 900
            bash: >-
              {hook} copilot SessionStart ||
              echo '{"systemMessage":"ai-superpower: the guard is off, and so are your hooks. Run the set-up again.",
              "hookSpecificOutput":{"hookEventName":"SessionStart","additionalContext":
              "ai-superpower: the guard is off, so nothing checks your tool calls.
              Tell the user to run the set-up again, and ask before any step that could lose work."},
              "additionalContext":"ai-superpower: the guard is off, so nothing checks your tool calls.
              Tell the user to run the set-up again, and ask before any step that could lose work."}'
        - { key: [hooks, sessionStart], needs: PreToolUse, add: *copilot_start }
        - key: [hooks, agentStop]
          needs: Stop
          add:
            type: command
            timeoutSec: 900
            bash: >-
              {hook} copilot Stop ||
              echo '{"type":"progress","message":"ai-superpower: the guard is off, and so are your hooks. Run the set-up again.",
              "systemMessage":"ai-superpower: the guard is off, and so are your hooks. Run the set-up again."}'
  limits:
    PreToolUse: updatedInput is not applied, and `continue` set to false only refuses the call
    PostToolUse: a hook can't stop the agent
  switches:
    - { path: .claude/settings.json, key: [disableAllHooks], off: true }

opencode:
  rows:
    - { path: $HOME/.opencode/plugins/ai-superpower-hooks.js, script: opencode.js }
  limits:
    PreToolUse: a hook's "ask", or `continue` set to false, only refuses the call, and updatedInput is not applied
    PostToolUse: a hook can't stop the agent
    Stop: a hook can't send the model back to work in `opencode run`

pi:
  rows:
    - { path: $PI_CODING_AGENT_DIR/extensions/ai-superpower-hooks.js, script: pi.js }
  limits:
    PreToolUse: updatedInput is not applied

cline:
  rows:
    - { path: $CLINE_DIR/plugins/ai-superpower-hooks.js, script: cline.js }
  limits:
    PreToolUse: an answer that takes over 2.7 seconds is not used, "ask" refuses the call, and updatedInput is not applied
    PostToolUse: an answer that takes over 2.7 seconds is not used
    SessionStart: an answer that takes over 2.7 seconds is not used, and a resumed session runs no hook
    Stop: a hook can't send the model back to work

# A binary from before these were added has no adapter for them, and takes this entry for a client without rows.
newer_agents:
  rows: []
  forms:
    cursor:
      not_run: true
      rows:
        - path: $HOME/.cursor/hooks.json
          values:
            - { key: [version], set: 1 }
            - key: [hooks, "{event.camel}"]
              add:
                timeout: 900
                # Cursor starts it in ~/.cursor, and may append the event to it as a here-document.
                command: >-
                  ( cd "${CURSOR_PROJECT_DIR:-.}"; {hook} cursor {event} ||
                  echo '{"additional_context":"ai-superpower: the guard is off, so nothing checks your tool calls.
                  Tell the user to run the set-up again, and ask before any step that could lose work."}' )
      limits:
        PreToolUse: a hook's "ask", or `continue` set to false, only refuses the call, and updatedInput is not applied
        PostToolUse: a hook can't stop the agent

    kilo:
      rows:
        - { path: $HOME/.kilo/plugins/ai-superpower-hooks.js, script: opencode.js }
      limits:
        PreToolUse: a hook's "ask", or `continue` set to false, only refuses the call, and updatedInput is not applied
        PostToolUse: a hook can't stop the agent
        Stop: a hook can't send the model back to work in `kilo run`

    kimi:
      rows:
        # Another field, or a longer timeout, would keep the whole file from loading. A shell that finds no script ends
        # with status 2, which would refuse every call.
        - path: $KIMI_CODE_HOME/config.toml
          values:
            - { key: [hooks], add: { event: "{event}", command: "{hook} kimi {event} || true", timeout: 600 } }
            # Only at a prompt does Kimi pass on a text. The program is tried there, and runs no hook.
            - key: [hooks]
              needs: PreToolUse
              add:
                event: UserPromptSubmit
                command: >-
                  AI_SUPERPOWER_WARM=check {hook} kimi PreToolUse </dev/null >/dev/null ||
                  echo 'ai-superpower: the guard is off, so nothing checks your tool calls.
                  Tell the user to run the set-up again, and ask before any step that could lose work.'
      limits:
        PreToolUse: a hook can only refuse the call, which "ask" does too
        PostToolUse: it does not wait for a hook, and what that says reaches nobody
        SessionStart: what a hook says reaches nobody

    droid:
      # Each event goes into one of these files, which lib/agents/add-ons/droid-hooks.ts picks.
      rows:
        - path: $HOME/.factory/hooks.json
          accepts: [comments]
          values: &droid_events
            - key: ["{event}"]
              add: &droid_hook
                hooks:
                  - type: command
                    timeout: 900
                    # Another hook's "allow" outranks a refusal, unless that comes with status 2.
                    command: >-
                      said=$({hook} droid {event}) ||
                      said='{"systemMessage":"ai-superpower: the guard is off, and so are your hooks. Run the set-up again.",
                      "hookSpecificOutput":{"additionalContext":"ai-superpower: the guard is off, so nothing checks your tool calls.
                      Tell the user to run the set-up again, and ask before any step that could lose work."}}';
                      printf %s "$said";
                      case $said in *'"permissionDecision":"deny"'*) printf %s "$said" >&2; exit 2;; esac
        - { path: $HOME/.factory/hooks/hooks.json, accepts: [comments], values: *droid_events }
        - path: $HOME/.factory/settings.json
          accepts: [comments]
          values: [{ key: [hooks, "{event}"], add: *droid_hook }]
      limits:
        PreToolUse: a hook's "ask" refuses the call, additionalContext and systemMessage reach nobody, and updatedInput is not applied
      switches:
        - { path: $HOME/.factory/settings.json, key: [hooks, hooksDisabled], off: true }
        - { path: $HOME/.factory/hooks.json, key: [hooksDisabled], off: true }
        - { path: .factory/hooks.json, key: [hooksDisabled], off: true }
