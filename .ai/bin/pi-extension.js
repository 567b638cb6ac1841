// A pi extension that appends the project's ai-context.md and scratchpad to the system prompt.
// The wiring links this file into .pi/extensions/, and the two documents into .pi/.

import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";

const DOCUMENTS = { "ai-context.md": "ai-context.md", "scratchpad.md": ".agents.local.md" };

export default function (pi) {
  pi.on("before_agent_start", (event, { cwd }) => {
    const sections = Object.entries(DOCUMENTS)
      .map(([link, title]) => [join(cwd, ".pi", link), title])
      .filter(([path]) => existsSync(path))
      .map(([path, title]) => `\n\nContents of ${title}:\n\n${readFileSync(path, "utf8")}`);
    return { systemPrompt: event.systemPrompt + sections.join("") };
  });
}
