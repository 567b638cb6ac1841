// Runs `import` for its JSON.

import { succeeded } from "./sandbox.ts";

/** With no place named, it searches the home folder and the dev root. */
export async function imported(box, ...args) {
  const isSearch = args.every((arg) => arg.startsWith("--"));
  const root = isSearch ? ["--root", box.root] : [];
  return JSON.parse(succeeded(await box.run(["import", "--json", ...root, ...args])).out);
}

export const namesOf = (found) => found.map(({ name }) => name).sort();
export const reasons = (skipped) => skipped.map(({ origin, reason }) => `${origin}: ${reason}`).join("\n");
export const skill = (name, text = `Do ${name}.`) => `---\nname: ${name}\ndescription: About ${name}.\n---\n${text}\n`;
