// What the parts of the guard hand to each other. The rules are stored as JSON, and read by the hook.

export type Decision = "deny" | "ask";

/** A program and the words that its call must have. A call with one of the flags in `unless` is another matter. */
export type CommandPattern = { variables: Record<string, string>; words: string[]; unless: string[] };

/** A line of a list under `guard:`, and the config that it stands in. */
export type Entry = { text: string; file: string };

/** One entry of `guard:`, or of the shipped list. A call meets it by meeting any one of its tests. */
export type Rule = {
  /** The entry as the user typed it, or its name in the shipped list. */
  name: string;
  list: "deny" | "ask" | "protect" | "hide" | "read_only" | "hard-limits";
  /** The file that it stands in. */
  source: string;
  decision: Decision;
  why?: string;
  commands?: CommandPattern[];
  /** With this, one of the `commands` counts only if git says that it would discard something, or gives no answer. */
  asksGit?: boolean;
  /** Programs, each with a regular expression for its words and its input. */
  saying?: { programs: string[]; text: string }[];
  /** A regular expression. A call that has it in its variables, words or input meets neither of those tests. */
  unlessSaying?: string;
  /** Patterns of files that are neither read nor written. */
  protects?: string[];
  /** Patterns of files whose text is not shown. Programs may use them. */
  hides?: string[];
  /** Patterns of files that are not changed or removed. */
  readOnly?: string[];
  /** A regular expression. If given, `readOnly` holds only for a call that has it. */
  writing?: string;
  /** Patterns of files that those three leave out. */
  except?: string[];
  /** If given, `hides` holds only for a file that has this text near its start. */
  containing?: string;
  removes?: "home" | "project" | "only-copy";
};

/**
 * A rule that a call has met, by its `file` if it was one. `detail` says what would be lost. If the call `isHarmless`,
 * nothing would, and it passes.
 */
export type Finding = { rule: Rule; file?: string; detail?: string; isHarmless?: true };

export type GuardRules = { rules: Rule[] };

/** `since` is when the conversation began, in milliseconds, if that is known. */
export type Place = { home: string; project: string; since?: number };

/** One call of a tool, in Claude Code's form. */
export type ToolCall = { tool_name: string; tool_input: Record<string, unknown>; cwd: string };

/** How sure it is that a program starts here. Only the shipped list holds for a guess, or for another machine. */
export type Reach = "sure" | "guessed" | "elsewhere";

/** A word of a command as the program gets it, except that a glob is still a glob. */
export type Word = { text: string; isGlob?: boolean };

/** One program that a shell command would start. */
export type Call = {
  /** Without its folder. Empty for redirections that belong to no single program. */
  program: string;
  args: Word[];
  /** How many of those are its own. The rest are a command that it starts, which is a call of its own. */
  ownCount: number;
  /** Whether it starts another call, as far as is known or guessed. */
  isWrapper: boolean;
  variables: Record<string, string>;
  cwd: string;
  reach: Reach;
  /** The files after `<`, and those after `>`. */
  inputs: Word[];
  outputs: (Word & { isAppended: boolean })[];
  /** The text on its stdin, if that is known. */
  input?: string;
  /** Whether what it prints comes back to the model, and does not go to a file, a variable or another program. */
  isShown: boolean;
};

/** Stands in a word or a path for what only running the command would tell. */
export const UNKNOWN = "\uFFFD";

/** Thrown for a command that would take too long to check. */
export class TooComplex extends Error {}
