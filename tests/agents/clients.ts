// Runs the real agent CLIs against a mock model, with no network, and returns what they sent.

import assert from "node:assert/strict";
import { join } from "node:path";
import { CHECKOUT, DENO_DIR } from "../support/sandbox.ts";

export const CLIENTS = ["claude", "codex", "gemini", "opencode", "copilot", "qwen", "pi"];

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
  }[client];
}

/** All the text of a request, in the order that the model reads it. */
function textOf({ system, systemInstruction, instructions, ...rest }) {
  const texts = (value) => typeof value === "string" ? [value] : Object.values(value ?? {}).flatMap(texts);
  return texts([system, systemInstruction, instructions, rest]).join("\n");
}

/** The text of each request. The mock makes one of `calls` in each turn. */
export async function capture(box, client, cwd, { calls = [], prompt = "hello", env = {} } = {}) {
  const settings = { CLIENTS_DIR, DENO_DIR, CAPTURE_PROMPT: prompt, CAPTURE_TOOL_CALLS: JSON.stringify(calls), ...env };
  const command = new Deno.Command("bash", { args: [join(RIG, "capture.sh"), client, cwd, box.home], env: settings });
  const { success, stdout, stderr } = await command.output();
  assert.ok(success, new TextDecoder().decode(stderr));
  return new TextDecoder().decode(stdout).trim().split("\n").map((line) => textOf(JSON.parse(line)));
}

export const count = (text, part) => text.split(part).length - 1;
