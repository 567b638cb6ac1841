# How each client takes an MCP server at user level, and in a project.
# docs/reference/servers.md gives the reasons and the measurements.
#
#   path, accepts   the file that gets our entries, as in agents.yaml
#   key             the table of servers there, and in `theirs`
#   theirs          other files in which the user may have a server of the same name. Of an inner list, the first that exists
#   guard           a row for a hook that holds the servers to the limits on their plain names. It may name {launcher}
#   renames         for binaries that know no `guard`: the user's `limits` on the prefix `from` miss tools that have `to`
#   beside          rows of agents.yaml's form that the client needs as well
#   stdio, http     the entry. A field whose value is empty is left out
#   sse             the same, if the client takes such a server
#   options         more fields, for an entry of any of the three
#   usual_timeout   the seconds that it waits unless it is told, where one timeout covers the start and each call
#   project         how it spells ${workspaceFolder} and ${workspaceFolderBasename}
#   starts_in_project   it starts a server in the project's folder, so `sh -c` can stand in for those
#   passes_variables    it expands nothing, but a server has all its variables, so `sh -c` can
#   reference       how the client spells ${NAME}
#   expands         the fields in which it does so. For others, a stdio server is started through `sh -c`
#   defaults        it takes ${NAME:-default}
#   misreads        a pattern for plain text that the client would expand or run
#   in_project      what differs for the servers of a profile, which go into each of its projects. A path counts from the
#                   project's root, and `theirs` starts empty. A client without it gets none. It may also have:
#                     own_file      as in agents.yaml
#                     begins_with   values that a file needs which has nothing else of ours
#                     hidden_by     a file of the project's that the client reads in place of ours
#
# An entry may hold the placeholders {command}, {args}, {argv} (both), {env}, {url} and {headers}. For a client that
# takes only the names of variables, there are {forwarded}, and {bearer} with {header_variables}, or else {bearer_alone}.
# Without {cwd}, a shell changes the folder. The options are {includeTools} and {excludeTools}, without which a server
# that has that limit is skipped, and the timeouts {startup_sec}, {tool_sec} and {longer_sec}, each also with _ms.
claude:
  # A plugin folder of our own, since Claude rewrites .claude.json all the time.
  path: $CLAUDE_CONFIG_DIR/skills/ai-superpower-mcp/.mcp.json
  key: mcpServers
  theirs: [[$CLAUDE_CONFIG_DIR/.claude.json, $HOME/.claude.json]]
  renames:
    from: mcp__
    to: mcp__plugin_shared_
    path: $CLAUDE_CONFIG_DIR/settings.json
    limits: [[permissions, deny], [permissions, ask], [hooks]]
  guard:
    path: $CLAUDE_CONFIG_DIR/skills/ai-superpower-mcp/hooks/hooks.json
    values:
      - key: [hooks, PreToolUse]
        says: run a hook that holds the shared servers to your deny and ask rules
        add:
          matcher: ^mcp__plugin_shared_
          # Status 2 refuses the call. Any other failure would let it through.
          hooks: [{ type: command, command: "{launcher} hook server-limits || exit 2" }]
  beside:
    - path: $CLAUDE_CONFIG_DIR/skills/ai-superpower-mcp/.claude-plugin/plugin.json
      values: [{ key: [name], set: shared }]
  stdio: &without_cwd { command: "{command}", args: "{args}", env: "{env}" }
  http: &http { type: http, url: "{url}", headers: "{headers}" }
  sse: &sse { type: sse, url: "{url}", headers: "{headers}" }
  options: { timeout: "{tool_ms}" }
  project: { workspaceFolder: "${CLAUDE_PROJECT_DIR}" }
  reference: ${NAME}
  expands: &everywhere [command, args, env, cwd, url, headers]
  defaults: true
  # A .mcp.json of ours would reach each repo inside the project, and hide the team's .github/mcp.json from Copilot.
  in_project:
    path: .claude/skills/ai-superpower-mcp/.mcp.json
    theirs: [.mcp.json]
    guard:
      path: .claude/skills/ai-superpower-mcp/hooks/hooks.json
      values:
        - key: [hooks, PreToolUse]
          says: run a hook that holds this project's servers to your deny and ask rules
          add:
            matcher: ^mcp__plugin_profile_
            hooks: [{ type: command, command: "{launcher} hook server-limits || exit 2" }]
    beside:
      - path: .claude/skills/ai-superpower-mcp/.claude-plugin/plugin.json
        values: [{ key: [name], set: profile }]

codex:
  path: $CODEX_HOME/config.toml
  key: mcp_servers
  stdio: { command: "{command}", args: "{args}", env: "{env}", env_vars: "{forwarded}", cwd: "{cwd}" }
  http:
    url: "{url}"
    bearer_token_env_var: "{bearer}"
    http_headers: "{headers}"
    env_http_headers: "{header_variables}"
  options:
    startup_timeout_sec: "{startup_sec}"
    tool_timeout_sec: "{tool_sec}"
    enabled_tools: "{includeTools}"
    disabled_tools: "{excludeTools}"
  starts_in_project: true
  in_project: { path: .codex/config.toml, own_file: true }

gemini:
  path: $GEMINI_CLI_HOME/.gemini/extensions/ai-superpower/gemini-extension.json
  key: mcpServers
  theirs: [$GEMINI_CLI_HOME/.gemini/settings.json]
  stdio: &stdio { command: "{command}", args: "{args}", env: "{env}", cwd: "{cwd}" }
  http: *http
  sse: *sse
  options: { timeout: "{longer_ms}", includeTools: "{includeTools}", excludeTools: "{excludeTools}" }
  usual_timeout: 600
  project: &workspace_path { workspaceFolder: "${workspacePath}" }
  reference: ${NAME}
  expands: *everywhere
  defaults: true
  misreads: &bare_variable '\$\w'
  # Only an extension has ${workspacePath}.
  in_project: { path: .gemini/settings.json, accepts: [comments], project: {} }

opencode:
  path: [$HOME/.opencode/opencode.json, $HOME/.opencode/opencode.jsonc]
  accepts: [comments, trailing-commas]
  key: mcp
  theirs:
    - $XDG_CONFIG_HOME/opencode/opencode.json
    - $XDG_CONFIG_HOME/opencode/opencode.jsonc
    - $XDG_CONFIG_HOME/opencode/config.json
  stdio: { type: local, command: "{argv}", environment: "{env}", cwd: "{cwd}" }
  http: &remote { type: remote, url: "{url}", headers: "{headers}" }
  sse: *remote
  options: { timeout: "{longer_ms}" }
  usual_timeout: 60
  starts_in_project: true
  reference: "{env:NAME}"
  expands: *everywhere
  misreads: '\{(env|file):'
  in_project:
    path: [.opencode/opencode.json, .opencode/opencode.jsonc]
    theirs: [opencode.json, opencode.jsonc]
    begins_with: [{ key: [$schema], set: "https://opencode.ai/config.json" }]

copilot:
  path: $COPILOT_HOME/mcp-config.json
  key: mcpServers
  stdio: { type: stdio, command: "{command}", args: "{args}", env: "{env}", cwd: "{cwd}" }
  http: *http
  sse: *sse
  options: { timeout: "{longer_ms}", tools: "{includeTools}", excludeTools: "{excludeTools}" }
  usual_timeout: 180
  reference: ${NAME}
  expands: [command, args, env, cwd, headers]
  defaults: true
  misreads: *bare_variable
  in_project: { path: .github/mcp.json, hidden_by: .mcp.json }

qwen:
  path: $QWEN_HOME/extensions/ai-superpower/qwen-extension.json
  key: mcpServers
  theirs: [$QWEN_HOME/settings.json]
  stdio: *stdio
  http: { httpUrl: "{url}", headers: "{headers}" }
  sse: &bare_url { url: "{url}", headers: "{headers}" }
  options:
    discoveryTimeoutMs: "{startup_ms}"
    timeout: "{tool_ms}"
    includeTools: "{includeTools}"
    excludeTools: "{excludeTools}"
  project: *workspace_path
  reference: ${NAME}
  expands: *everywhere
  misreads: *bare_variable
  in_project: { path: .qwen/settings.json, accepts: [comments], theirs: [.mcp.json], project: {} }

pi:
  path: $PI_CODING_AGENT_DIR/mcp.json
  key: mcpServers
  stdio: *stdio
  http: *http
  options: { timeout: "{longer_sec}" }
  usual_timeout: 60
  starts_in_project: true
  reference: ${NAME}
  expands: [env, headers]
  misreads: '\$\w|^!'
  in_project: { path: .pi/mcp.json }

cursor:
  path: $HOME/.cursor/mcp.json
  key: mcpServers
  stdio: *without_cwd
  http: *bare_url
  sse: *bare_url
  project: { workspaceFolder: "${workspaceFolder}", workspaceFolderBasename: "${workspaceFolderBasename}" }
  reference: ${env:NAME}
  expands: *everywhere
  in_project: { path: .cursor/mcp.json }

cline:
  path: $CLINE_DIR/data/settings/cline_mcp_settings.json
  key: mcpServers
  stdio: *stdio
  http: { type: streamableHttp, url: "{url}", headers: "{headers}" }
  sse: *sse
  options: { timeout: "{longer_sec}" }
  usual_timeout: 60

kilo:
  path: [$HOME/.kilo/kilo.json, $HOME/.kilo/kilo.jsonc]
  accepts: [comments, trailing-commas]
  key: mcp
  theirs:
    - $XDG_CONFIG_HOME/kilo/kilo.json
    - $XDG_CONFIG_HOME/kilo/kilo.jsonc
    - $XDG_CONFIG_HOME/kilo/config.json
  stdio: { type: local, command: "{argv}", environment: "{env}" }
  http: *remote
  sse: *remote
  options: { timeout: "{longer_ms}" }
  usual_timeout: 60
  starts_in_project: true
  reference: "{env:NAME}"
  expands: *everywhere
  misreads: '\{(env|file):'
  in_project:
    path: [.kilo/kilo.json, .kilo/kilo.jsonc]
    theirs: [kilo.json, kilo.jsonc]
    # It refuses {env:NAME} in a project's file.
    expands: []
    passes_variables: true
    begins_with: [{ key: [$schema], set: "https://app.kilo.ai/config.json" }]

kimi:
  path: $KIMI_CODE_HOME/mcp.json
  key: mcpServers
  stdio: *stdio
  http: { url: "{url}", headers: "{headers}", bearerTokenEnvVar: "{bearer_alone}" }
  sse: { transport: sse, url: "{url}", headers: "{headers}", bearerTokenEnvVar: "{bearer_alone}" }
  options:
    startupTimeoutMs: "{startup_ms}"
    toolTimeoutMs: "{tool_ms}"
    enabledTools: "{includeTools}"
    disabledTools: "{excludeTools}"
  starts_in_project: true
  passes_variables: true
  in_project: { path: .kimi-code/mcp.json, theirs: [.mcp.json] }

droid:
  path: $HOME/.factory/mcp.json
  accepts: [comments]
  key: mcpServers
  stdio: { type: stdio, command: "{command}", args: "{args}", env: "{env}" }
  http: *http
  sse: *sse
  options: { timeoutMs: "{tool_ms}", enabledTools: "{includeTools}", disabledTools: "{excludeTools}" }
  starts_in_project: true
  reference: ${NAME}
  expands: [env, headers]
  defaults: true
  in_project: { path: .factory/mcp.json }
