#!/usr/bin/env bash
# smoke-test.sh BINARY: sets up, checks and undoes a scratch dev root, from the binary's embedded library.
set -euo pipefail
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
install -m 755 "$1" "$scratch/ai-superpower"
export HOME=$scratch/home GIT_ALLOW_PROTOCOL=file
mkdir "$HOME" "$scratch/dev"
cd "$scratch/dev"
git init --quiet shop

../ai-superpower --yes --agents all
../ai-superpower --check --agents all
grep -q 'ai-root-instructions.md READ' shop/.claude/rules/ai-superpower-always.md
(cd shop && ../../ai-superpower doctor)
../ai-superpower --undo
test "$(ls -A shop)" = .git
echo "The smoke test passed"
