// What the library holds: its always-on files, guides and workflows.

import { join } from "node:path";
import { Failure, ifPresent, list, readFile, textAt, type TextFile } from "../apply.ts";

export const FRONT_MATTER = /^---[ \t]*\n(?:.*\n)*?---[ \t]*(?:\n|$)/;

export function libraryFile(path: string): TextFile {
  if (ifPresent(() => Deno.statSync(path))?.isFile) return readFile(path);
  throw new Failure(`the library lacks ${path}. Bring it back with \`git restore\` there.`, 2);
}

/** The sorted names in a library folder, without hidden files. */
function namesIn(folder: string): string[] {
  return [...ifPresent(() => list(folder))?.keys() ?? []].filter((name) => /^[^.]\P{Cc}*$/u.test(name)).sort();
}

/** The files that the always-on text is joined from. */
export function alwaysOnFiles(library: string): string[] {
  const behavior = namesIn(join(library, ".ai/instructions/behavior")).filter((name) => /\.md$/i.test(name));
  return [".ai/ai-root-instructions.md", ...behavior.map((name) => `.ai/instructions/behavior/${name}`)];
}

const frontMatterOf = (library: string, file: string): string =>
  textAt(join(library, ".ai", file))?.match(FRONT_MATTER)?.[0] ?? "";

export function workflowsIn(library: string): string[] {
  const folder = join(library, ".ai/workflows");
  return namesIn(folder).filter((name) => ifPresent(() => Deno.statSync(join(folder, name)))?.isDirectory);
}

export const isUserOnly = (library: string, workflow: string): boolean =>
  /^disable-model-invocation:\s*true/mi.test(frontMatterOf(library, `workflows/${workflow}/SKILL.md`));

/** The guides in a folder of .ai/instructions that have `applyTo`. */
export const scopedGuidesIn = (library: string, folder: string): string[] =>
  namesIn(join(library, ".ai/instructions", folder))
    .filter((name) => /^applyTo:/m.test(frontMatterOf(library, `instructions/${folder}/${name}`)));
