# Settings for ai-superpower. Every key is optional; docs/reference/config.md has the details.
# Your own go into ~/.config/ai-superpower/config.yaml, which overrides this file key by key.

# Where a project keeps its docs. The first that exists is used.
docs_folders: [docs, documentation, doc]

# How deep a project's .git may lie below the dev root: 4 finds a/b/c/.git.
max_depth: 4

# Folders that the scan does not enter: names, or globs from the dev root such as archive/*.
exclude: [node_modules, bower_components, vendor, deps, _deps, Pods, venv, __pycache__]

# The agents to connect: auto, all, none, or a list such as [claude, codex].
agents: auto

# hard-limits switches on the guard's shipped list. no-emoji keeps agents from writing emoji into files.
hooks: []

# Commands to refuse or to ask about, and files to protect: { deny: [terraform destroy], ask: [], protect: [.env] }.
guard: {}

# Rule ids that `doctor` skips.
doctor_disable: []

# Rules, guides, skills, servers, subagents or hooks to switch off, by name, and proof-line.
# `library` switches off all that the library gives, and leaves your own.
disable: []

# Rules for some projects, such as { path: work/**, profiles: [work] }.
projects: []

# true lets --global edit settings files that your dotfiles repo tracks.
edit_tracked_dotfiles: false
