// Runs the real agent CLIs against a mock model, with no network, and returns what they sent.

import assert from "node:assert/strict";
import { createHash } from "node:crypto";
import { join, resolve } from "node:path";
import { read, readJson } from "../support/files.ts";
import { CHECKOUT, DENO_DIR, quote } from "../support/sandbox.ts";

/** The clients of the first releases, which some tests are limited to. */
export const CLIENTS = ["claude", "codex", "gemini", "opencode", "copilot", "qwen", "pi", "cline"];
/** Every client that the rig can run. */
export const ALL_CLIENTS = [...CLIENTS, "kilo", "kimi", "droid"];

export const MARKER = /MARK\d+X/g;

const RIG = join(import.meta.dirname, "rig");
const CLIENTS_DIR = Deno.env.get("CLIENTS_DIR") ?? join(CHECKOUT, ".cache/clients");

const install = new Deno.Command("bash", { args: [join(RIG, "install.sh")], env: { CLIENTS_DIR } });
assert.ok((await install.spawn().status).success, "the clients could not be installed");

/** The tool call with which a client reads a file. */
export function readCall(client, path) {
  return {
    claude: { name: "Read", args: { file_path: path } },
    codex: { name: "exec_command", args: { cmd: `cat '${path}'` } },
    gemini: { name: "read_file", args: { file_path: path } },
    qwen: { name: "read_file", args: { file_path: path } },
    opencode: { name: "read", args: { filePath: path } },
    copilot: { name: "view", args: { path } },
    pi: { name: "read", args: { path } },
    cline: { name: "read_files", args: { files: [{ path }] } },
    kilo: { name: "read", args: { filePath: path } },
    kimi: { name: "Read", args: { path } },
    droid: { name: "Read", args: { file_path: path } },
  }[client];
}

export function shellCall(client, command) {
  return {
    claude: { name: "Bash", args: { command } },
    codex: { name: "exec_command", args: { cmd: command } },
    gemini: { name: "run_shell_command", args: { command } },
    qwen: { name: "run_shell_command", args: { command } },
    cline: { name: "run_commands", args: { commands: [command] } },
    kimi: { name: "Bash", args: { command } },
    droid: { name: "Execute", args: { command, summary: "Run it", riskLevel: "low", riskLevelReason: "It is a test" } },
  }[client] ?? { name: "bash", args: { command, description: "Run a command" } };
}

/** All the text of a request, in the order that the model reads it. */
function textOf({ system, systemInstruction, instructions, ...rest }) {
  const texts = (value) => typeof value === "string" ? [value] : Object.values(value ?? {}).flatMap(texts);
  return texts([system, systemInstruction, instructions, rest]).join("\n");
}

const CLINE_IS_DONE = { name: "submit_and_exit", args: { summary: "The file has been read.", verified: true } };

/** The body of each request. The mock makes one of `calls` in each turn. */
export async function requestsOf(box, client, cwd, { calls = [], prompt = "hello", env = {} } = {}) {
  if (client === "cline" && calls.length > 0) calls = [...calls, CLINE_IS_DONE];
  const settings = { CLIENTS_DIR, DENO_DIR, CAPTURE_PROMPT: prompt, CAPTURE_TOOL_CALLS: JSON.stringify(calls), ...env };
  const command = new Deno.Command("bash", { args: [join(RIG, "capture.sh"), client, cwd, box.home], env: settings });
  const { success, stdout, stderr } = await command.output();
  assert.ok(success, new TextDecoder().decode(stderr));
  return new TextDecoder().decode(stdout).trim().split("\n").map((line) => JSON.parse(line));
}

/** The names of the tools of rig/probe.mjs that the model is offered. Droid's model has to search for them. */
export async function probesOffered(box, client, cwd, env) {
  const search = [shellCall("droid", "sleep 15"), { name: "ToolSearch", args: { query: "probe", max_results: 20 } }];
  const options = client === "droid" ? { calls: search, env: { ...env, CAPTURE_AUTO: "1" } } : { env };
  const requests = await requestsOf(box, client, cwd, options);
  const offered = JSON.stringify(client === "droid" ? requests.at(-1).tools : requests[0]);
  return (offered.match(/probe_[a-z]+_(arrived|literal|absent)/g) ?? []).sort();
}

/** Runs the interactive UI with every call approved, and types each of the `answers` once its question has appeared. */
export function onTerminal(box, client, cwd, calls, answers) {
  const words = ["bash", join(RIG, "capture.sh"), client, cwd, box.home];
  const settings = { CAPTURE_TTY: "1", CAPTURE_AUTO: "1", CAPTURE_TOOL_CALLS: JSON.stringify(calls) };
  const env = { ...settings, CLIENTS_DIR, PATH: Deno.env.get("PATH"), HOME: Deno.env.get("HOME") };
  return box.onTerminal(`stty cols 200 rows 50; ${words.map(quote).join(" ")}`, answers, { env });
}

/** The text of each request. */
export const capture = async (...args) => (await requestsOf(...args)).map(textOf);

export const count = (text, part) => text.split(part).length - 1;

/** Those of `clients` that $ONLY_CLIENTS names, with commas between them, or else all. */
export function chosen(clients) {
  const only = Deno.env.get("ONLY_CLIENTS")?.split(",");
  return clients.filter((client) => only?.includes(client) ?? true);
}

export async function forEachClient(t, body, clients = CLIENTS) {
  for (const client of chosen(clients)) await t.step(client, () => body(client));
}

export const forAllClients = (t, body) => forEachClient(t, body, ALL_CLIENTS);

export function assertAlwaysOn(request, times = 1) {
  for (const part of ["✅ ai-root-instructions.md READ", "## Principles", "## Required docs"]) {
    assert.equal(count(request, part), times, part);
  }
}

export function listsSkill(request, name) {
  return new RegExp(`(<name>\\s*|- |Available skills:.*)${name}\\b|^${name}: `, "m").test(request);
}

/** The markers in the part of each file that `context` says is loaded. */
export function markersOf(box, project, loaded) {
  return loaded.flatMap(({ path, lines, note }) => {
    const text = read(path.startsWith("~") ? join(box.home, path.slice(1)) : resolve(project, path));
    return (note?.startsWith("cut") ? text.split("\n").slice(0, lines).join("\n") : text).match(MARKER) ?? [];
  });
}

/** Clones the library into the dev root, and wires the CLIs from it. */
export async function goGlobal(box, ...more) {
  box.install("deno");
  await box.apply("--repo", box.publish(), "--global", "--agents", ALL_CLIENTS.join(), ...more);
  return join(box.root, "ai-superpower");
}

/** Stands in for the user's answer to "Hooks need review", as the rig does for the trust in a folder. */
export function acceptInCodex(box) {
  const file = join(box.home, ".codex/hooks.json");
  for (const [event, [{ hooks: [{ command, timeout, type }] }]] of Object.entries(readJson(file).hooks)) {
    const event_name = event.replace(/\B[A-Z]/g, "_$&").toLowerCase();
    const identity = JSON.stringify({ event_name, hooks: [{ async: false, command, timeout, type }] });
    const hash = createHash("sha256").update(identity).digest("hex");
    const table = `\n[hooks.state."${file}:${event_name}:0:0"]\ntrusted_hash = "sha256:${hash}"\n`;
    Deno.writeTextFileSync(join(box.home, ".codex/config.toml"), table, { append: true });
  }
}
