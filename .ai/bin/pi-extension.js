// A pi extension that appends the always-on rules, and the project's profile, ai-context.md and scratchpad.
// The wiring links this file into .pi/extensions/, and those into .pi/.

import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";

const TITLES = {
  "ai-superpower.md": "",
  "ai-profile.md": "",
  "ai-context.md": "Contents of ai-context.md:\n\n",
  "scratchpad.md": "Contents of .agents.local.md:\n\n",
};

export default function (pi) {
  pi.on("before_agent_start", (event, { cwd }) => {
    const sections = Object.entries(TITLES)
      .map(([link, title]) => [join(cwd, ".pi", link), title])
      .filter(([path]) => existsSync(path))
      .map(([path, title]) => `\n\n${title}${readFileSync(path, "utf8")}`);
    return { systemPrompt: event.systemPrompt + sections.join("") };
  });
}
