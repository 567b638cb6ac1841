// What the library holds: its always-on files, guides and workflows.

import { join } from "node:path";
import { askGit, Failure, ifPresent, list, readFile, type TextFile, withLf } from "../apply.ts";

const FRONT_MATTER = /^---[ \t]*\n(?:.*\n)*?---[ \t]*(?:\n|$)/;

export function libraryFile(path: string): TextFile {
  if (ifPresent(() => Deno.statSync(path))?.isFile) return readFile(path);
  throw new Failure(`the library lacks ${path}. Bring it back with \`git restore\` there.`, 2);
}

/** The sorted names in a library folder, without hidden files. */
function namesIn(folder: string): string[] {
  return [...ifPresent(() => list(folder))?.keys() ?? []].filter((name) => /^[^.]\P{Cc}*$/u.test(name)).sort();
}

const markdownIn = (library: string, folder: string): string[] =>
  namesIn(join(library, folder)).filter((name) => /\.md$/i.test(name)).map((name) => `${folder}/${name}`);

export const ROOT_FILE = ".ai/ai-root-instructions.md";

/** The files that the always-on text is joined from. */
export const alwaysOnFiles = (
  library: string,
): string[] => [ROOT_FILE, ...markdownIn(library, ".ai/instructions/behavior")];

/** A Markdown file of the library, with LF line ends. `file` counts from the library. */
export type Source = { file: string; text: string; encoding: TextFile["encoding"] };

/** It refuses a file in conflict, so that no copy of the markers reaches an agent. */
export function readSource(library: string, file: string): Source {
  const { text, encoding } = libraryFile(join(library, file));
  if (/^<{7} /m.test(text) && askGit(library, ["ls-files", "--unmerged", "--", file])) {
    throw new Failure(`${join(library, file)} has a merge conflict. Resolve it and \`git add\` it, then run again.`);
  }
  return { file, text: withLf(text), encoding };
}

export const frontMatterOf = (text: string): string => text.match(FRONT_MATTER)?.[0] ?? "";
export const bodyOf = (text: string): string => text.replace(FRONT_MATTER, "").trim();
export const joined = (sources: { text: string }[]): string => sources.map(({ text }) => bodyOf(text)).join("\n\n");

export const guideFiles = (library: string): string[] =>
  ["skills", "constraints"].flatMap((folder) => markdownIn(library, `.ai/instructions/${folder}`));

export function workflowsIn(library: string): string[] {
  const folder = join(library, ".ai/workflows");
  return namesIn(folder).filter((name) => ifPresent(() => Deno.statSync(join(folder, name)))?.isDirectory);
}
