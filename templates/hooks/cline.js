// The Cline plugin. The set-up puts answer.js above this text.
// deno-fmt-ignore-file

import process from "node:process";

/** After 3 seconds Cline would end this plugin's process, and in the end turn the plugin off. */
const PATIENCE_MS = 2700;
const LATE = "ai-superpower: the guard or a hook took longer than Cline waits, so its answer was not used.";

const warned = new Set();
let session = {};
/** Text for the model that a warning has held back. It goes with the next event. */
let heldBack;

async function tell(event, fields) {
  let timer;
  const late = new Promise((resolve) => {
    timer = setTimeout(resolve, PATIENCE_MS, { warning: LATE });
  });
  const answer = await Promise.race([answerTo("cline", event, { cwd: process.cwd(), ...session, ...fields }), late]);
  clearTimeout(timer);

  const { block, halt, context, warning } = answer;
  if (halt) return { stop: true, reason: halt };
  if (block) return { skip: true, reason: block };
  const appendContext = [...new Set([heldBack, context])].filter(Boolean).join("\n");
  const isToWarn = warning && !warned.has(warning);
  heldBack = isToWarn ? appendContext : undefined;
  if (!isToWarn) return appendContext ? { appendContext } : undefined;
  // Cline shows a plugin's error and goes on. It has no other way to show a text, and turns off one that keeps failing.
  warned.add(warning);
  throw new Error(warning.replace(/\.$/, ""));
}

const callOf = ({ toolCall, input }) => ({ tool_name: toolCall.toolName, tool_input: input, tool_use_id: toolCall.toolCallId });

export default {
  name: "ai-superpower-hooks",
  manifest: { capabilities: ["hooks"] },
  setup(_api, context) {
    session = { session_id: context?.session?.sessionId, cwd: context?.cwd ?? process.cwd() };
  },
  hooks: {
    // Each of the user's messages begins a run.
    beforeRun({ snapshot }) {
      const isFirst = !snapshot.parentAgentId && !snapshot.messages.some(({ role }) => role === "assistant");
      return isFirst ? tell("SessionStart", { source: "startup" }) : undefined;
    },
    beforeTool: (call) => tell("PreToolUse", callOf(call)),
    // It also hears of a call that was refused.
    afterTool(call) {
      return call.result.isError ? undefined : tell("PostToolUse", { ...callOf(call), tool_response: call.result.output });
    },
    async afterRun({ snapshot, result }) {
      if (snapshot.parentAgentId || result.status !== "completed") return;
      await tell("Stop", { last_assistant_message: result.outputText });
    },
  },
};
