// Lists what a call would do to files, as far as its words tell.

import { type Arguments, hasFlag } from "./arguments.ts";
import { type Allowance, childOf, entryAt, infoAt, lastName, pathsOf, withoutLinks } from "./paths.ts";
import { fileOperands } from "./named-files.ts";
import { COPIERS, EDITORS, INTERPRETER, setOf, STREAM_EDITORS } from "./programs.ts";
import { findsEverything } from "./removal.ts";
import type { Call, Word } from "./types.ts";

/** A file or folder that is changed. One that is replaced gets the `text`, or that of the file `from`, if known. */
export type Change = {
  path: string;
  how: "removed" | "moved" | "replaced" | "edited";
  text?: string;
  from?: string;
};

const COPY_FLAGS_THAT_KEEP = ["-n", "--no-clobber", "-i", "--interactive", "-b", "--backup"];
const EDIT_FLAGS = ["--in-place", "--inplace", "--write", "--fix"];
const GIT_WRITERS = setOf("rm mv checkout restore");
const WRITES_IN_CODE = /\b(write\w*|dump|unlink\w*|remove\w*|rm(tree|Sync)?|rename\w*)\(|,\s?["'][wa]\+?b?["']/i;
const QUOTED_PATH = /["']([^"'\s]{1,300})["']/g;

type Paths = (words: Word[]) => string[];

/** A slash after a link's name makes it stand for its target. */
function entriesOf(words: Word[], paths: Paths): string[] {
  return words.flatMap((word) => paths([word]).map(word.text.endsWith("/") ? withoutLinks : entryAt));
}

function removedPaths(call: Call, given: Arguments, paths: Paths): string[] {
  if (call.program === "find") return entriesOf(findsEverything(call), paths);
  if (!/^(rm|unlink|shred|rimraf)$/.test(call.program)) return [];
  const entries = entriesOf(given.operands, paths);
  if (call.program === "rimraf" || hasFlag(given, "--recursive")) return entries;
  return entries.filter((path) => !infoAt(path)?.isDirectory);
}

function copyChanges({ program }: Call, given: Arguments, paths: Paths): Change[] {
  const hasFolderFirst = hasFlag(given, "-t");
  const [target] = paths(hasFolderFirst ? given.operands.slice(0, 1) : given.operands.slice(-1));
  const sources = paths(hasFolderFirst ? given.operands.slice(1) : given.operands.slice(0, -1));
  if (target === undefined) return [];
  const keepsTarget = hasFlag(given, ...COPY_FLAGS_THAT_KEEP) || (program === "ln" && !hasFlag(given, "-f", "--force"));
  const isFolder = infoAt(target)?.isDirectory || sources.length > 1;
  return sources.flatMap((from): Change[] => {
    const path = isFolder ? childOf(target, lastName(from)) : target;
    // cp writes through a link, where the others take its place.
    const written = program === "cp" ? withoutLinks(path) : entryAt(path);
    const change: Change = { path: written, how: keepsTarget ? "edited" : "replaced", from };
    return program === "mv" ? [change, { path: entryAt(from), how: "moved" }] : [change];
  });
}

function editedWords(call: Call, given: Arguments): Word[] {
  const isInPlace = STREAM_EDITORS.has(call.program) && call.args.some(({ text }) => /^-[a-z0]*i/.test(text));
  const isGitWriter = call.program === "git" && GIT_WRITERS.has(given.command.slice("git ".length));
  if (isGitWriter) return hasFlag(given, "--cached", "--staged") ? [] : given.operands;
  if (isInPlace || EDITORS.has(call.program) || hasFlag(given, ...EDIT_FLAGS)) return fileOperands(given);
  const texts = call.args.map(({ text }) => text);
  const code = [...texts, call.input].join("\n");
  if (INTERPRETER.test(call.program) && WRITES_IN_CODE.test(code)) {
    return [...code.matchAll(QUOTED_PATH)].map(([, text]) => ({ text }));
  }
  if (!/^(curl|wget|sort)$/.test(call.program)) return [];
  return call.args.filter((_word, at) => /^(-[a-zA-Z]*[oO]|--output)$/.test(texts[at - 1] ?? ""));
}

/** What the call prints, where that is plain to see. */
function printedText({ program, args, input }: Call): string | undefined {
  if (program === "echo" || program === "printf") return args.map(({ text }) => text).join(" ").replaceAll("\\n", "\n");
  return program === "tee" || (program === "cat" && args.length === 0) ? input : undefined;
}

function writtenWords(call: Call, given: Arguments): Call["outputs"] {
  const isAppended = hasFlag(given, "-a", "--append");
  if (call.program === "tee" || call.program === "truncate") {
    return [...call.outputs, ...given.operands.map((word) => ({ ...word, isAppended }))];
  }
  const ofDd = call.program === "dd" ? given.operands.filter(({ text }) => text.startsWith("of=")) : [];
  return [...call.outputs, ...ofDd.map(({ text }) => ({ text: text.slice("of=".length), isAppended: false }))];
}

export function changesOf(call: Call, given: Arguments, home: string, allowance: Allowance): Change[] {
  const paths: Paths = (words) =>
    words.filter(({ text }) => text !== "").flatMap((word) => pathsOf(word, call.cwd, allowance));
  const text = printedText(call);
  const written = writtenWords(call, given).flatMap((word) =>
    paths([word]).map((path): Change => ({
      path: withoutLinks(path),
      how: word.isAppended ? "edited" : "replaced",
      text,
    }))
  );
  // Code names the home folder without a shell's help.
  const edited = editedWords(call, given).map((word) => ({ ...word, text: word.text.replace(/^~(?=\/)/, () => home) }));
  const trashed = call.program === "trash" ? entriesOf(given.operands, paths) : [];
  return [
    ...written,
    ...COPIERS.has(call.program) ? copyChanges(call, given, paths) : [],
    ...removedPaths(call, given, paths).map((path): Change => ({ path, how: "removed" })),
    ...trashed.map((path): Change => ({ path, how: "moved" })),
    ...paths(edited).map((path): Change => ({ path, how: "edited" })),
  ];
}
