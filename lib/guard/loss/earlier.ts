// What the earlier parts of a command do to the answer for a later one.

import { type Arguments, hasFlag, readArguments } from "../arguments.ts";
import { fileOperands } from "../named-files.ts";
import { newAllowance, pathsOf, withoutLinks } from "../paths.ts";
import { NAME_ONLY, PRINTERS, setOf } from "../programs.ts";
import type { Call } from "../types.ts";

const IDLE = setOf("sleep pwd date set popd cut exit");
/** A fetch only adds to what git has a copy of. */
const GIT_LOOKING = setOf("status log diff show rev-parse rev-list ls-files merge-base grep blame describe fetch");
/** They discard, and were judged for that. What they leave behind is no new work. */
const GIT_DISCARDING = setOf("restore clean");
/** They give no branch a commit of its own, and take no branch away. */
const GIT_KEEPING_BRANCHES = setOf("checkout switch pull worktree stash add");

function onlyLooks(call: Call, given: Arguments): boolean {
  const { program, isWrapper } = call;
  // What a wrapper starts is a call of its own.
  if (program === "" || isWrapper) return true;
  if (/^(sed|yq|g?awk|sort)$/.test(program)) return !hasFlag(given, "-i", "--in-place", "-o");
  if (PRINTERS.has(program)) return program !== "tee";
  if (program === "find") return !hasFlag(given, "-delete");
  return (NAME_ONLY.has(program) && !program.startsWith("ch")) || IDLE.has(program);
}

function leavesAnswer(call: Call, isAboutBranches: boolean): boolean {
  const given = readArguments(call.program, call.args);
  if (!isAboutBranches && call.outputs.some(({ text }) => text !== "/dev/null")) return false;
  if (call.program !== "git") return call.program === "rm" || onlyLooks(call, given);
  const subcommand = given.command.slice("git ".length);
  const isListing = /^(branch|stash|worktree|remote)$/.test(subcommand) &&
    (given.operands[0]?.text ?? (subcommand === "stash" ? "push" : "list")) === "list";
  if (GIT_LOOKING.has(subcommand)) return !hasFlag(given, "--prune") || !isAboutBranches;
  if (isListing || GIT_DISCARDING.has(subcommand)) return true;
  if (isAboutBranches) return GIT_KEEPING_BRANCHES.has(subcommand) && !hasFlag(given, "-B", "-C");
  return subcommand === "checkout" && hasFlag(given, "--");
}

/** Whether git's answer about `call`, given now, may be out of date by the time that it runs. */
export function mayChangeAnswer(earlier: Call[], call: Call): boolean {
  const isAboutBranches = /^git (branch|push)$/.test(readArguments(call.program, call.args).command);
  return !earlier.every((each) => leavesAnswer(each, isAboutBranches));
}

/** The paths that these calls copy or move, or read into another file, as in `jq . a > b && mv b a`. */
export function savedBy(earlier: Call[]): string[] {
  const allowance = newAllowance();
  return earlier.flatMap((call) => {
    const given = readArguments(call.program, call.args);
    let words = /^(cp|mv|rsync)$/.test(call.program) ? given.operands.slice(0, -1) : [];
    if (call.program === "tar" || call.program === "zip") words = given.operands;
    const isKept = !call.isShown && !call.outputs.some(({ text }) => text === "/dev/null");
    if (PRINTERS.has(call.program) && isKept) words = [...call.inputs, ...fileOperands(given)];
    return words.flatMap((word) => pathsOf(word, call.cwd, allowance)).map(withoutLinks);
  });
}
