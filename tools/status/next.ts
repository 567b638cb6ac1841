// For `status`: the one thing to do next. Each row that asks for an action has a step here, so that no step means that
// there is nothing to do.

import { dirname } from "node:path";
import { shellPath } from "../../lib/formats/shell.ts";
import { ownCommand } from "../../steps/home/command.ts";
import type { Status } from "./gather.ts";
import type { GuardStatus } from "./guard.ts";

/** If it `isByHand`, the command only shows what to mend. */
export type Next = { command: string; why: string; isByHand?: true };

const guardNeeds = ({ agents }: Status, what: GuardStatus["needs"]): boolean =>
  agents.some(({ guard }) => guard.needs === what);

/** `root` is the flag for the dev root, where one is needed. */
function setUpStep(status: Status, command: string, root: string): Next | undefined {
  const { library, scope, projects, stale, sources } = status;
  if (scope === "none") return { command: `${command} --global${root}`, why: "nothing is set up yet" };
  const unpinned = sources.find(({ state }) => state === "unpinned");
  if (unpinned) return { command: `${command} update ${unpinned.name}`, why: "that source is not fetched" };
  const missing = sources.find(({ state }) => state === "missing");
  if (missing) {
    return { command: `${command} remove ${missing.name}`, why: "its folder is gone, unless you bring it back" };
  }
  if (library.behind) return { command: `${command} --update${root}`, why: "the library is behind" };
  if (status.waiting.length + status.waitingHooks.length > 0) {
    return { command: `${command} approve`, why: "it will ask for your yes" };
  }
  if (projects.needRun.length > 0 || stale.length > 0) {
    return { command: command + root, why: "some files are not current" };
  }
  if (status.agents.length === 0) return { command: `${command} --agents LIST${root}`, why: "no agent is connected" };
  if (guardNeeds(status, "global")) {
    return { command: `${command} --global${root}`, why: "the guard is off without it" };
  }
  if (guardNeeds(status, "run")) return { command: command + root, why: "the guard is off until a run" };
  return undefined;
}

/** What keeps an agent from its rules or from the guard. */
function whyUnprotected(status: Status): string | undefined {
  const isBlocked = status.agents.some(({ lacks }) =>
    lacks.some(({ extent, isFault }) => extent === "rules" || (extent === "all" && isFault))
  );
  if (isBlocked) return "something is in the way of an agent's rules";
  return guardNeeds(status, "mending") ? "something keeps the guard off in an agent" : undefined;
}

function upkeepStep(status: Status, command: string): Next | undefined {
  const { exports, unshared, twice, rootToRun } = status;
  if (guardNeeds(status, "review")) {
    return { command: "codex", why: 'accept "Hooks need review" there, to switch its guard on' };
  }
  if (exports.some(({ isStale }) => isStale) && rootToRun) {
    return { command: `${command} export --root ${shellPath(rootToRun)}`, why: "an export is stale" };
  }
  if (unshared.length > 0) {
    return {
      command: `${command} import`,
      why: "it shares what only some agents have. With --leave, that stays theirs",
    };
  }
  if (twice.some(({ canMove }) => canMove)) {
    return { command: `${command} import --move`, why: "some text loads twice" };
  }
  return undefined;
}

/** The rest of what no command can do for the user. */
function whatElseToMend({ agents, exports, twice, notes }: Status): string | undefined {
  const lacking = agents.find(({ lacks }) => lacks.some(({ isFault }) => isFault));
  if (lacking) return `something is in the way of a file for ${lacking.name}`;
  if (exports.length > 0) return "something is in the way of an export";
  if (notes.some(({ isLasting }) => !isLasting)) return "a note needs your attention";
  return twice.length > 0 ? "some text loads twice" : undefined;
}

export function nextStep(status: Status): Next | null {
  const { library, rootToRun } = status;
  const command = ownCommand(library.path);
  const root = rootToRun && rootToRun !== dirname(library.path) ? ` --root ${shellPath(rootToRun)}` : "";
  const byHand = (why: string | undefined): Next | undefined =>
    why ? { command: `${command} status --verbose`, why, isByHand: true } : undefined;
  return setUpStep(status, command, root) ?? byHand(whyUnprotected(status)) ?? upkeepStep(status, command) ??
    byHand(whatElseToMend(status)) ?? null;
}
