// The files that a call of a tool is about, and the first of them that a rule covers.

import type { Change } from "./changes.ts";
import { fileTest, holdsReadOnly } from "./file-patterns.ts";
import { absolute, newAllowance, pathsOf, withoutLinks } from "./paths.ts";
import type { Place, Rule, ToolCall } from "./types.ts";

/** The absolute paths that a call reads or writes, those whose text would reach the model, and those that it changes. */
export type Files = { used: string[]; shown: string[]; changes: Change[] };

const WRITING_TOOLS = ["Write", "Edit", "MultiEdit", "NotebookEdit"];

/** Each path as it is named, and without its links. */
export function bothSpellings(paths: string[]): string[] {
  const distinct = [...new Set(paths)];
  return [...new Set([...distinct, ...distinct.map(withoutLinks)])];
}

/** `*.{md,pem}` is two globs. */
function withoutBraces(glob: string): string[] {
  const [, start, choices, end] = glob.match(/^([^{]*)\{([^{}]*)\}([^{]*)$/) ?? [];
  return choices === undefined ? [glob] : choices.split(",", 20).map((choice) => start + choice + end);
}

export function filesOfTool({ tool_name: tool, tool_input: input }: ToolCall, cwd: string, home: string): Files {
  const pathOf = (text: string, folder: string): string => absolute(text.replace(/^~(?=\/|$)/, () => home), folder);
  const named = [input.file_path, input.notebook_path, input.path].filter((value) => typeof value === "string");
  const paths = named.map((text) => pathOf(text, cwd));
  if (WRITING_TOOLS.includes(tool)) {
    const used = bothSpellings(paths);
    const text = typeof input.content === "string" ? input.content : undefined;
    return {
      used,
      shown: [],
      changes: used.map((path) => ({ path, how: tool === "Write" ? "replaced" : "edited", text })),
    };
  }
  if (tool !== "Read" && tool !== "Grep") return { used: [], shown: [], changes: [] };
  if (typeof input.glob === "string" && !input.glob.startsWith("!")) {
    const folder = paths[0] ?? cwd;
    const allowance = newAllowance();
    paths.push(...withoutBraces(input.glob).flatMap((text) => pathsOf({ text, isGlob: true }, folder, allowance)));
  }
  const used = bothSpellings(paths);
  const listsOnlyNames = input.output_mode === "files_with_matches" || input.output_mode === "count";
  return { used, shown: listsOnlyNames ? [] : used, changes: [] };
}

function changedFile(rule: Rule, changes: Change[], call: ToolCall, place: Place): string | undefined {
  if (rule.writing && !new RegExp(rule.writing, "i").test(JSON.stringify(call.tool_input))) return undefined;
  const gone = changes.filter(({ how }) => how === "removed" || how === "moved").map(({ path }) => path);
  return bothSpellings(changes.map(({ path }) => path)).find(fileTest(rule, place)) ??
    gone.find((path) => holdsReadOnly(rule, path, place));
}

export function coveredFile(rule: Rule, files: Files, call: ToolCall, place: Place): string | undefined {
  if (rule.readOnly) return files.changes.length > 0 ? changedFile(rule, files.changes, call, place) : undefined;
  const paths = rule.protects ? files.used : files.shown;
  return paths.length > 0 && (rule.protects ?? rule.hides) ? paths.find(fileTest(rule, place)) : undefined;
}
