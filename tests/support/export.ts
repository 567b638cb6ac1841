// What the agents load in a project with an export.

import { join } from "node:path";
import { read } from "./files.ts";
import { succeeded } from "./sandbox.ts";

/** For each agent, how many of the files that it loads at the start hold `text`, by `context`. */
export async function timesLoaded(box, project, text) {
  const { agents } = JSON.parse(succeeded(await box.run(["context", "--json"], { cwd: project })).out);
  const textOf = ({ path }) => read(path.startsWith("~") ? join(box.home, path.slice(1)) : join(project, path));
  return Object.fromEntries(
    agents.filter(({ verified }) => verified).map(({ agent, loaded }) => {
      return [agent, loaded.filter((file) => textOf(file).includes(text)).length];
    }),
  );
}

export const notOnce = (times) => Object.entries(times).filter(([, count]) => count !== 1).map(([agent]) => agent);
