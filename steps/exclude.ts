// Writes our blocks in info/exclude, which hide files from git without a change that git shows.

import {
  encode,
  eolOf,
  excludePath,
  type Manifest,
  Obstacle,
  type Plan,
  readBlock,
  type Telling,
  type TextFile,
  textFile,
  withoutBlocks,
  worktreeName,
} from "../apply.ts";

export function excludeFile(plan: Plan): TextFile {
  const path = excludePath(plan.project);
  const file = plan.look(path);
  if (file.kind === "absent") return textFile("");
  if (file.kind === "file" && !file.encoding.startsWith("utf-16")) return file;
  throw new Obstacle(`${path} is not a plain UTF-8 file. Make it one`);
}

/** Blocks go first in the file: taking one out restores every byte, and the user's own rules win. */
export function putBlock(plan: Plan, kind: string, lines: string[], telling?: Telling): void {
  if (readBlock(plan, kind).join("\n") === lines.join("\n")) return;
  const file = excludeFile(plan);
  const title = `# ai-superpower ${kind} for ${worktreeName(plan.project)}`;
  const block = lines.length ? [title, ...lines, "# ai-superpower end", ""].join(eolOf(file.text)) : "";
  // Git reads bytes, so our names are UTF-8 even in a file that is not.
  const bytes = file.encoding === "latin1" ? String.fromCharCode(...encode(textFile(block))) : block;
  const text = bytes + withoutBlocks(file.text, plan.project, [kind]);
  plan.put(excludePath(plan.project), { ...file, text }, telling);
}

/** The rule that hides exactly this path. */
export const ruleFor = (path: string): string => `/${path.replace(/[\\*?[ ]/g, "\\$&")}`;

export function putProjectManifest(plan: Plan, { agents, paths, visible, values, targets }: Manifest): void {
  const lines = [
    `# agents: ${agents.join(" ")}`,
    ...paths.filter((path) => !visible.includes(path)).map(ruleFor),
    ...values.map((value) => `# added: ${JSON.stringify(value)}`),
    ...targets.map((target) => `# target: ${target}`),
  ];
  putBlock(plan, "wiring", paths.length ? [...new Set(lines)] : []);
}
