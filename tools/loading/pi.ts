// What pi loads.

import { join } from "node:path";
import type { Session } from "./session.ts";

const NAMES = ["AGENTS.md", "AGENTS.MD", "CLAUDE.md", "CLAUDE.MD"];

export function pi(session: Session): void {
  const { disk, home, root, cwd } = session.place;
  const own = [join(cwd, ".pi"), join(home, ".pi/agent")];
  for (const name of ["SYSTEM.md", "APPEND_SYSTEM.md"]) {
    session.load(session.first(session.present(own, [name])), "path");
  }
  for (const folder of [join(home, ".pi/agent"), ...session.folders("/")]) {
    const spelled = NAMES.filter((name) => name.endsWith("md") || disk.names(folder).includes(name));
    session.load(session.first(session.present([folder], spelled)), "path");
  }
  if (disk.has(join(cwd, ".pi/extensions/ai-superpower.js"))) {
    for (const name of ["ai-context.md", "scratchpad.md"]) session.load(join(cwd, ".pi", name), "path");
  }
  for (const path of cwd === root ? [] : session.present([root], [".pi/APPEND_SYSTEM.md"])) {
    session.skip(path, "unread", "pi reads .pi/ only in the folder that it starts in");
  }
}
