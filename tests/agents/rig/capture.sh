#!/bin/bash
# capture.sh CLIENT PROJECT_DIR [HOME_DIR]
#
# Runs one real coding-agent CLI headless, once, in PROJECT_DIR against a mock model
# (mock.mjs, beside this script) and prints each request body it sent, one JSON per line.
#
#   CLIENT    claude | codex | gemini | opencode | copilot | qwen | pi | cline | kilo | kimi | droid
#   HOME_DIR  a SCRATCH directory to use as $HOME (the client writes to it). Default: empty, temporary.
#
#   CLIENTS_DIR         where install.sh put the clients (required)
#   CAPTURE_TRUST       1 (default): the user has accepted the folder-trust dialog; 0: has not
#   CAPTURE_TOOL_CALLS  JSON [{"name":..., "args":{...}}]: tool calls the mock makes, one per turn
#   CAPTURE_PROMPT      the user's message (default "hello")
#                       For Claude, one that begins with "plugin " is run as that command, and its output is printed
#   CAPTURE_CLAUDE_MODE Claude's permission mode (default "default")
#   CAPTURE_AUTO        1: approve every call (pi and headless Kimi have no other mode).
#                       Claude refuses that mode to root, so it is run as the user "nobody". That takes real root
#                       here, and a PROJECT_DIR and HOME_DIR that "nobody" owns
#   CAPTURE_TTY         1: start the interactive UI of Gemini or pi on this terminal, with the prompt
#   CAPTURE_MODEL       the model that Codex, opencode and Copilot are told of, since it decides which tools they offer
#   CAPTURE_PATH        a folder to put first on the client's PATH, for hooks. DENO_DIR is passed on too
#   CAPTURE_ENV         more variables for the client, as NAME=VALUE with spaces between them.
#                       With PROBE_PORT among them, probe.mjs serves MCP there.
#                       With MORE_ETC, the client sees that folder's files in /etc as well
#   CAPTURE_TIMEOUT     seconds (default 180)
#   CAPTURE_LOG         file to keep the client's own stdout and stderr in
#
# Exit: 0 captured; 1 client sent nothing, failed or timed out (log on stderr); 2 usage or setup.
#
# The client runs with an empty environment and a dummy key, in fresh network (loopback only),
# PID and mount namespaces, so nothing leaves the machine or outlives the run.
# Needs Linux, unshare, ip, timeout, git; root or unprivileged user namespaces.
set -euo pipefail

die() { echo "capture.sh: $*" >&2; exit 2; }
self=$(readlink -f "${BASH_SOURCE[0]}")

if [ "${1:-}" != --inside ]; then
  [ $# -eq 2 ] || [ $# -eq 3 ] || die "usage: capture.sh CLIENT PROJECT_DIR [HOME_DIR]"
  grep -qxF "  $1)" "$self" || die "unknown client: $1" # Each has a branch at the end of this file.
  [ -x "${CLIENTS_DIR:-}/node_modules/node/bin/node" ] || die "CLIENTS_DIR is not set to a finished install (see install.sh)"
  [ -d "$2" ] || die "no such project directory: $2"
  [ $# -eq 2 ] || [ -d "$3" ] || die "no such home directory: $3"
  [ $# -eq 2 ] || [ ! "$3" -ef "${HOME:-/}" ] || die "HOME_DIR must be a scratch directory, not your real home"

  run=$(mktemp -d)
  trap 'rm -rf "$run"' EXIT
  mkdir "$run/home" "$run/tmp"
  : >"$run/requests"
  modules=$(readlink -f "$CLIENTS_DIR/node_modules")
  as_root=(); [ "$(id -u)" -eq 0 ] || as_root=(--map-root-user)

  status=0
  input=/dev/null output=$run/log term=dumb
  [ "${CAPTURE_TTY:-0}" = 0 ] || { input=$(tty) output=$(tty) term=xterm-256color; : >"$run/log"; }
  env -i PATH="${CAPTURE_PATH:+$CAPTURE_PATH:}$modules/node/bin:/usr/sbin:/usr/bin:/sbin:/bin" LANG=C.UTF-8 TERM=$term SHELL=/bin/bash \
    HOME="$(readlink -f "${3:-$run/home}")" TMPDIR="$run/tmp" DO_NOT_TRACK=1 DENO_DIR="${DENO_DIR:-$run/deno}" \
    ${CAPTURE_ENV:-} timeout --signal=KILL --foreground "${CAPTURE_TIMEOUT:-180}" \
    unshare "${as_root[@]}" --net --pid --mount-proc --kill-child \
    bash "$self" --inside "$1" "$(readlink -f "$2")" "$run" "$modules" \
    "${CAPTURE_TRUST:-1}" "${CAPTURE_PROMPT:-hello}" "${CAPTURE_TOOL_CALLS:-[]}" \
    "${CAPTURE_CLAUDE_MODE:-default}" "${CAPTURE_AUTO:-0}" "${CAPTURE_MODEL:-mock-model}" \
    0<>"$input" 1<>"$output" 2>&1 || status=$?

  cat "$run/requests"
  [ -z "${CAPTURE_LOG:-}" ] || cp "$run/log" "$CAPTURE_LOG"
  if [ "$status" -ne 0 ] || [ ! -s "$run/requests" ]; then
    echo "capture.sh: $1 exited $status after $(wc -l <"$run/requests") request(s)" >&2
    tail -n 20 "$run/log" >&2
    exit 1
  fi
  exit 0
fi

# ---- From here on: inside the namespaces. ----
[ $$ -eq 1 ] || die "--inside is internal"
client=$2 project=$3 run=$4 modules=$5 trust=$6 prompt=$7 tool_calls=$8 claude_mode=$9 auto=${10} model=${11}
approve_all=() as_user=()
[ "$auto" = 0 ] || case $client in
  claude) claude_mode=bypassPermissions as_user=(setpriv --reuid=nobody --regid=65534 --clear-groups) ;;
  codex) approve_all=(--dangerously-bypass-approvals-and-sandbox) ;;
  gemini | qwen) approve_all=(--approval-mode yolo) ;;
  opencode | kilo) approve_all=(--auto) ;;
  droid) approve_all=(--skip-permissions-unsafe) ;;
  copilot) approve_all=(--allow-all) ;;
esac
ip link set lo up
[ -z "${MORE_ETC:-}" ] || mount -t overlay overlay -o "ro,lowerdir=$MORE_ETC:/etc" /etc

if [ -n "${PROBE_PORT:-}" ]; then
  node "${self%/*}/probe.mjs" --http "$PROBE_PORT" &
  for _ in $(seq 200); do (: <"/dev/tcp/127.0.0.1/$PROBE_PORT") 2>/dev/null && break; sleep 0.05; done
fi
MOCK_TOOL_CALLS=$tool_calls node "${self%/*}/mock.mjs" "$run/requests" "$run/port" &
for _ in $(seq 200); do [ -s "$run/port" ] && break; sleep 0.05; done
[ -s "$run/port" ] || die "the mock did not start"
url=http://127.0.0.1:$(cat "$run/port")
arch=$(node -p process.arch)
cd "$project"
root=$(git rev-parse --show-toplevel 2>/dev/null || pwd)

# merge_json FILE JS: run JS with `c` = FILE's JSON (or {}) and `root` = the repo root, then save.
merge_json() {
  mkdir -p "${1%/*}"
  node -e 'const fs = require("fs"), [file, code, root] = process.argv.slice(1);
    const c = fs.existsSync(file) ? JSON.parse(fs.readFileSync(file, "utf8")) : {};
    new Function("c", "root", code)(c, root);
    fs.writeFileSync(file, JSON.stringify(c, null, 2));' "$1" "$2" "$root"
}

case $client in
  claude)
    [ "$trust" = 0 ] || merge_json "${CLAUDE_CONFIG_DIR:-$HOME}/.claude.json" '((c.projects ??= {})[root] ??= {}).hasTrustDialogAccepted = true'
    export ANTHROPIC_BASE_URL=$url ANTHROPIC_API_KEY=dummy \
      DISABLE_TELEMETRY=1 DISABLE_ERROR_REPORTING=1 DISABLE_AUTOUPDATER=1 CLAUDE_CODE_DISABLE_NONESSENTIAL_TRAFFIC=1
    claude=$modules/@anthropic-ai/claude-code-linux-$arch/claude
    [ "$auto" = 0 ] || { chmod 711 "$run"; chown nobody "$run/tmp" "$run/home"; }
    if [[ $prompt == "plugin "* ]]; then
      "$claude" $prompt | tee "$run/said"
      node -p 'JSON.stringify({ said: require("fs").readFileSync(process.argv[1], "utf8") })' "$run/said" >"$run/requests"
    else "${as_user[@]}" "$claude" -p "$prompt" --permission-mode "$claude_mode"; fi
    ;;
  codex)
    mkdir -p "${CODEX_HOME:=$HOME/.codex}"
    [ "$trust" = 0 ] || grep -qsF "[projects.\"$root\"]" "$CODEX_HOME/config.toml" ||
      printf '\n[projects."%s"]\ntrust_level = "trusted"\n' "$root" >>"$CODEX_HOME/config.toml"
    export MOCK_API_KEY=dummy
    node "$modules/@openai/codex/bin/codex.js" exec --skip-git-repo-check -m "$model" -c model_provider=mock \
      -c "model_providers.mock={name=\"mock\",base_url=\"$url/v1\",env_key=\"MOCK_API_KEY\",wire_api=\"responses\"}" \
      -c analytics.enabled=false -c feedback.enabled=false -c check_for_update_on_startup=false \
      -c 'otel.metrics_exporter="none"' -c features.plugins=false "${approve_all[@]}" "$prompt"
    ;;
  gemini)
    merge_json "${GEMINI_CLI_HOME:-$HOME}/.gemini/settings.json" '
      ((c.security ??= {}).auth ??= {}).selectedType = "gemini-api-key";
      Object.assign(c.general ??= {}, { enableAutoUpdate: false, enableAutoUpdateNotification: false });
      c.privacy = { usageStatisticsEnabled: false }; c.telemetry = { enabled: false };'
    [ "$trust" = 0 ] || merge_json "${GEMINI_CLI_HOME:-$HOME}/.gemini/trustedFolders.json" 'c[root] = "TRUST_FOLDER"'
    export GOOGLE_GEMINI_BASE_URL=$url GEMINI_API_KEY=dummy GEMINI_CLI_NO_RELAUNCH=true
    start=-p; [ ! -t 0 ] || start=-i
    node "$modules/@google/gemini-cli/bundle/gemini.js" -m gemini-2.5-pro "${approve_all[@]}" "$start" "$prompt"
    ;;
  opencode)
    export OPENCODE_DISABLE_AUTOUPDATE=1 OPENCODE_DISABLE_MODELS_FETCH=1 OPENCODE_DISABLE_LSP_DOWNLOAD=1 \
      OPENCODE_DISABLE_DEFAULT_PLUGINS=1 OPENCODE_DISABLE_SHARE=1 npm_config_offline=true
    export OPENCODE_CONFIG_CONTENT='{"provider":{"mock":{"npm":"@ai-sdk/openai-compatible",
      "options":{"baseURL":"'$url'/v1","apiKey":"dummy"},"models":{"'$model'":{}}}}}'
    # Its skill tool needs ripgrep, which it would download. Codex ships one.
    PATH=$PATH:$(echo "$modules/@openai/codex-linux-$arch"/vendor/*/codex-path)
    message=("$prompt"); [[ $prompt != /* ]] || message=(--command "${prompt#/}")
    "$modules/opencode-linux-$arch/bin/opencode" run -m "mock/$model" --title capture "${approve_all[@]}" "${message[@]}"
    ;;
  copilot)
    [ "$trust" = 0 ] || [ -e "${COPILOT_HOME:-$HOME/.copilot}/config.json" ] || merge_json "${COPILOT_HOME:-$HOME/.copilot}/config.json" 'c.trustedFolders = [root]'
    export COPILOT_OFFLINE=true COPILOT_AUTO_UPDATE=false COPILOT_MODEL=$model \
      COPILOT_PROVIDER_TYPE=openai COPILOT_PROVIDER_BASE_URL=$url/v1 COPILOT_PROVIDER_API_KEY=dummy
    "$modules/@github/copilot-linux-$arch/copilot" --no-auto-update "${approve_all[@]}" -p "$prompt"
    ;;
  qwen)
    merge_json "${QWEN_HOME:-$HOME/.qwen}/settings.json" '
      (c.general ??= {}).enableAutoUpdate = false;
      c.privacy = { usageStatisticsEnabled: false }; c.telemetry = { enabled: false };'
    export OPENAI_BASE_URL=$url/v1 OPENAI_API_KEY=dummy OPENAI_MODEL=mock-model QWEN_CODE_NO_RELAUNCH=true
    node "$modules/@qwen-code/qwen-code/cli-entry.js" --auth-type openai "${approve_all[@]}" -p "$prompt"
    ;;
  pi)
    agent=${PI_CODING_AGENT_DIR:-$HOME/.pi/agent}
    [ "$trust" = 0 ] || merge_json "$agent/trust.json" 'c[root] = true'
    merge_json "$agent/models.json" '(c.providers ??= {}).mock =
      { baseUrl: "'"$url"'/v1", api: "openai-completions", apiKey: "dummy", models: [{ id: "mock-model" }] }'
    export PI_OFFLINE=1 PI_SKIP_VERSION_CHECK=1 PI_TELEMETRY=0
    headless=(-p); [ ! -t 0 ] || headless=()
    node "$modules/@earendil-works/pi-coding-agent/dist/bundle/cli.js" --provider mock --model mock-model "${headless[@]}" "$prompt"
    ;;
  cline)
    merge_json "${CLINE_DIR:-$HOME/.cline}/data/settings/global-settings.json" 'c.telemetryOptOut = true; c.autoUpdateEnabled = false'
    export CLINE_NO_AUTO_UPDATE=1 CLINE_TELEMETRY_DISABLED=1 CLINE_SESSION_BACKEND_MODE=local METADATA_SERVER_DETECTION=none
    cline=$modules/@cline/cli-linux-$arch/bin/cline
    "$cline" auth --provider openai-compatible --apikey dummy --modelid mock-model --baseurl "$url/v1"
    # One word would be taken for a subcommand. With auto-approval it repeats until the model submits.
    approve=false; [[ $auto = 0 && $tool_calls != *submit_and_exit* ]] || approve=true
    "$cline" -P openai-compatible "$prompt please" --auto-approve "$approve"
    ;;
  kilo)
    export KILO_DISABLE_AUTOUPDATE=1 KILO_DISABLE_MODELS_FETCH=1 KILO_DISABLE_LSP_DOWNLOAD=1 \
      KILO_DISABLE_DEFAULT_PLUGINS=1 KILO_DISABLE_SHARE=1 KILO_TELEMETRY_LEVEL=off npm_config_offline=true
    export KILO_CONFIG_CONTENT='{"provider":{"mock":{"npm":"@ai-sdk/openai-compatible",
      "options":{"baseURL":"'$url'/v1","apiKey":"dummy"},"models":{"mock-model":{}}}}}'
    PATH=$PATH:$(echo "$modules/@openai/codex-linux-$arch"/vendor/*/codex-path) # As for opencode.
    "$modules/@kilocode/cli-linux-$arch/bin/kilo" run -m mock/mock-model --title capture "${approve_all[@]}" "$prompt"
    ;;
  kimi)
    key=wd_$(basename "$PWD")_$(printf %s "$PWD" | sha256sum | cut -c1-12)
    [ "$trust" = 0 ] || merge_json "${KIMI_CODE_HOME:-$HOME/.kimi-code}/workspace-trust/$key" 'c.root = root; c.trustedAt = 1'
    export KIMI_MODEL_NAME=mock-model KIMI_MODEL_PROVIDER_TYPE=openai KIMI_MODEL_BASE_URL=$url/v1 \
      KIMI_MODEL_API_KEY=dummy KIMI_DISABLE_TELEMETRY=1 KIMI_CODE_NO_AUTO_UPDATE=1
    node "$modules/@moonshot-ai/kimi-code/dist/main.mjs" -p "$prompt"
    ;;
  droid)
    merge_json "$HOME/.factory/settings.json" 'c.customModels = [{ model: "mock-model", displayName: "mock",
      baseUrl: "'"$url"'/v1", apiKey: "dummy", provider: "generic-chat-completion-api" }]'
    export FACTORY_DROID_AUTO_UPDATE_ENABLED=false
    "$modules/@factory/cli-linux-$arch/bin/droid" exec -m custom:mock-0 "${approve_all[@]}" "$prompt"
    ;;
esac
