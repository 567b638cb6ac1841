// ai-superpower:wiring fingerprint:
// Hands an agent's events to ai-superpower's hook program, for the guard and the user's own hooks. This first part is
// the same for each agent.
// deno-fmt-ignore-file

import { execFile } from "node:child_process";

const COMMAND = {hook_argv};
const EVENTS = {events};
const OFF = "ai-superpower: the guard is off, and so are your hooks, since their program failed. Run the set-up again.";
const OFF_FOR_MODEL = "ai-superpower: the guard is off, so nothing checks your tool calls. " +
  "Tell the user to run the set-up again, and ask before any step that could lose work.";

/** The answer of the hook program: `block`, `ask`, `halt`, `context` for the model and `warning` for the user. */
// deno-lint-ignore no-unused-vars -- the part below calls it
async function answerTo(agent, event, input) {
  if (!EVENTS.includes(event)) return {};
  const [shell, ...words] = COMMAND;
  const options = { cwd: input.cwd, timeout: 900_000, maxBuffer: 2 ** 26 };
  try {
    const stdout = await new Promise((resolve, reject) => {
      const ended = (error, stdout) => error ? reject(error) : resolve(stdout);
      const { stdin } = execFile(shell, [...words, agent, event], options, ended);
      stdin.on("error", () => {}); // The program need not read it all.
      stdin.end(JSON.stringify(input));
    });
    return JSON.parse(stdout || "{}");
  } catch {
    return { warning: OFF, context: OFF_FOR_MODEL };
  }
}
