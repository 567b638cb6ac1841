# How each client takes a subagent at user level, and in a project.
# docs/reference/servers.md gives the reasons and the measurements.
#
#   folder, ending   the copy is FOLDER/NAME + ending. One that ends in .toml has its text under `body`
#   also_reads       other folders in which the user may have subagents
#   fields           what the copy always has, beside the name and description
#   keeps            fields that are copied as they are
#   allow, deny      the fields that list the tools which the subagent may and may not use
#   deny_each        the field that takes `TOOL*: deny`. With a list of allowed tools, every other one gets that,
#                    and so do the `others`. Nothing is allowed there, as that would outrank the user's own settings
#   read_only        the fields for a subagent that may edit no file, in a client that takes no list of tools
#   no_limit         the reason to give when such a client is skipped
#   tools            the client's tools for each of Claude's. [] says that it has none. Without it, names are kept.
#                    A name that is not here is left out of the allowed tools, and can't be among the denied ones
#   aliases          for `import`: the client's names for groups of tools, with Claude's for each
#   refused_names    a pattern for names that the client passes over in silence
#   shortest_body    so too for instructions of fewer characters
#   shared_prefix    what takes the place of mcp__ in the tools of a server that is one of our add-ons
#   in_project       what differs for the subagents of a profile, which go into each of its projects
#
# A client with no way to say a limit does not get that subagent.
claude:
  folder: $CLAUDE_CONFIG_DIR/agents
  ending: .md
  keeps: [model, color, effort, maxTurns, skills, memory, background]
  allow: tools
  deny: disallowedTools
  shared_prefix: mcp__plugin_shared_
  in_project: { folder: .claude/agents, shared_prefix: [mcp__plugin_shared_, mcp__plugin_profile_] }

codex:
  folder: $CODEX_HOME/agents
  in_project: { folder: .codex/agents }
  ending: .toml
  body: developer_instructions
  # No read_only: Codex accepts sandbox_mode in this file, but runs the subagent in its parent's sandbox.

gemini:
  folder: $GEMINI_CLI_HOME/.gemini/agents
  in_project: { folder: .gemini/agents }
  ending: .md
  allow: tools
  tools:
    Read: [read_file]
    Grep: [grep_search]
    Glob: [glob]
    LS: [list_directory]
    Edit: [replace]
    MultiEdit: [replace]
    Write: [write_file]
    NotebookRead: []
    NotebookEdit: []
    Bash: [run_shell_command]
    BashOutput: []
    KillShell: []
    WebFetch: [web_fetch]
    WebSearch: [google_web_search]
    TodoWrite: [write_todos]
    Task: []
    Agent: []

opencode:
  folder: $XDG_CONFIG_HOME/opencode/agents
  also_reads: [$XDG_CONFIG_HOME/opencode/agent]
  in_project: { folder: .opencode/agents, also_reads: [.opencode/agent] }
  ending: .md
  fields: { mode: subagent }
  deny_each: permission
  # Every MCP tool is called SERVER_TOOL.
  others: &opencode_others [skill, lsp, codesearch, question, "*_*"]
  tools: &opencode_tools
    Read: [read]
    Grep: [grep]
    Glob: [glob]
    LS: [list]
    Edit: [edit]
    MultiEdit: [edit]
    Write: [edit]
    NotebookRead: []
    NotebookEdit: []
    Bash: [bash]
    BashOutput: []
    KillShell: []
    WebFetch: [webfetch]
    WebSearch: [websearch]
    TodoWrite: [todowrite]
    Task: [task]
    Agent: [task]

copilot:
  folder: $COPILOT_HOME/agents
  in_project: { folder: .github/agents, also_reads: [.claude/agents] }
  ending: .agent.md
  allow: tools
  aliases:
    read: [Read]
    search: [Grep, Glob]
    edit: [Edit, Write]
    shell: [Bash]
    web: [WebFetch, WebSearch]
    agent: [Agent]
  tools:
    Read: [view]
    Grep: [grep]
    Glob: [glob]
    LS: []
    Edit: [edit]
    MultiEdit: [edit]
    Write: [create]
    NotebookRead: []
    NotebookEdit: []
    Bash: [execute]
    BashOutput: []
    KillShell: []
    WebFetch: [web_fetch]
    WebSearch: [web_search]
    TodoWrite: []
    Task: [task]
    Agent: [task]

qwen:
  folder: $QWEN_HOME/agents
  in_project: { folder: .qwen/agents }
  ending: .md
  refused_names: ^(self|system|user|model|tool|config|default|main|.|.{51,}|.*[-_])$
  shortest_body: 10
  allow: tools
  deny: disallowedTools
  tools:
    Read: [read_file]
    Grep: [grep_search]
    Glob: [glob]
    LS: [list_directory]
    Edit: [edit]
    MultiEdit: [edit]
    Write: [write_file]
    NotebookRead: []
    NotebookEdit: [notebook_edit]
    Bash: [run_shell_command]
    BashOutput: []
    KillShell: []
    WebFetch: [web_fetch]
    WebSearch: [web_search]
    TodoWrite: [todo_write]
    Task: [agent]
    Agent: [agent]

cursor:
  folder: $HOME/.cursor/agents
  in_project: { folder: .cursor/agents }
  ending: .md
  read_only: { readonly: true }
  no_limit: its only limit is readonly. It may still load Claude's copy, with no limit

kilo:
  folder: $XDG_CONFIG_HOME/kilo/agents
  also_reads: [$XDG_CONFIG_HOME/kilo/agent]
  in_project: { folder: .kilo/agents, also_reads: [.kilo/agent] }
  ending: .md
  fields: { mode: subagent }
  deny_each: permission
  others: *opencode_others
  tools: *opencode_tools

kimi:
  folder: $KIMI_CODE_HOME/agents
  also_reads: [$HOME/.agents/agents]
  in_project: { folder: .kimi-code/agents, also_reads: [.agents/agents] }
  ending: .md
  refused_names: ^(agent|coder|explore|plan|.*_.*|.*--.*|.*-)$
  allow: tools
  deny: disallowedTools
  tools:
    Read: [Read, ReadMediaFile]
    Grep: [Grep]
    Glob: [Glob]
    LS: []
    Edit: [Edit]
    MultiEdit: [Edit]
    Write: [Write]
    NotebookRead: []
    NotebookEdit: []
    Bash: [Bash]
    BashOutput: [TaskOutput]
    KillShell: [TaskStop]
    WebFetch: [FetchURL]
    WebSearch: [WebSearch]
    TodoWrite: [TodoList]
    Task: [Agent, AgentSwarm]
    Agent: [Agent, AgentSwarm]

droid:
  folder: $HOME/.factory/droids
  in_project: { folder: .factory/droids }
  ending: .md
  allow: tools
  aliases:
    read-only: [Read, LS, Grep, Glob]
    edit: [Edit, Write]
    execute: [Bash]
    web: [WebFetch, WebSearch]
  tools:
    Read: [Read]
    Grep: [Grep]
    Glob: [Glob]
    LS: [LS]
    Edit: [Edit]
    MultiEdit: [Edit]
    Write: [Create]
    NotebookRead: []
    NotebookEdit: []
    Bash: [Execute]
    BashOutput: []
    KillShell: []
    WebFetch: [FetchUrl]
    WebSearch: [WebSearch]
    TodoWrite: []
    Task: []
    Agent: []
