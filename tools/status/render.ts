// The text of `status`. It fits one screen, unless it is `verbose`.

import { fitted, paint, printable, withTilde } from "../../apply.ts";
import { plural } from "../shared/plural.ts";
import {
  type AgentStatus,
  type LayerStatus,
  type LibraryStatus,
  type Note,
  STALE_HOME,
  type Status,
} from "./gather.ts";
import { describeGuard } from "./guard.ts";
import type { Next } from "./next.ts";
import { describeSource } from "./sources.ts";
import { describeAllTwice } from "./twice.ts";
import { describeUnshared } from "./unshared.ts";

const LABEL_WIDTH = 10;
const NAMES_SHOWN = 3;
const NOTES_SHOWN = 3;

const SCOPES = {
  global: "global: the rules apply in every folder",
  project: "each project: the rules apply where a run has set them up",
  none: "not set up",
};

/** The JSON keeps the values that it was released with. */
const USERS_WORDS = new Map([["workflows", "skills"], [STALE_HOME, "the agents' files in your home folder"]]);
const inUsersWords = (value: string): string => USERS_WORDS.get(value) ?? value;

/** One entry, with its label or under the last one. */
function row(label: string, text: string): string {
  return paint("bold", label.padEnd(LABEL_WIDTH)) + fitted(printable(withTilde(text)), LABEL_WIDTH);
}

const rows = (label: string, texts: string[]): string[] =>
  texts.map((text, index) => row(index === 0 ? label : "", text));
const toCopy = (lines: string[] = []): string[] => lines.map((line) => " ".repeat(LABEL_WIDTH + 2) + printable(line));

function someOf(names: string[], verbose: boolean): string {
  if (verbose || names.length <= NAMES_SHOWN) return names.join(", ");
  return `${names.slice(0, NAMES_SHOWN).join(", ")} and ${names.length - NAMES_SHOWN} more`;
}

function describeLibrary({ path, commit, behind, ahead, edits }: LibraryStatus): string {
  const facts = [`${path} at ${commit}`];
  if (behind === null) facts.push("no upstream branch");
  else facts.push(behind > 0 ? `${plural(behind, "commit")} behind the last fetch` : "level with the last fetch");
  if (ahead) facts.push(`${plural(ahead, "commit")} of your own`);
  if (edits.length > 0) facts.push(plural(edits.length, "uncommitted edit"));
  return facts.join(", ");
}

function describeAgent({ name, wired, has, folders, lacks }: AgentStatus, homeOnly: boolean, verbose: boolean): string {
  if (wired === "no") return `${name}: ${homeOnly && lacks[0]?.extent === "all" ? lacks[0].what : "not connected yet"}`;
  const counted = has.filter((thing) => !thing.includes(" ")).map(inUsersWords);
  for (const kind of ["server", "subagent"]) {
    const count = has.filter((thing) => thing.startsWith(`${kind} `)).length;
    if (count > 0) counted.push(plural(count, kind));
  }
  let place = "";
  if (wired === "projects") place = " in each project";
  if (folders.length > 1) place = ` in ${folders.join(" and ")}`;
  const lacking = lacks.filter(({ extent }) => extent !== "all").map(({ what }) => what);
  const short = lacking.length > 2 ? [lacking[0], `and ${lacking.length - 1} more`] : lacking;
  return [`${name}: ${counted.join(", ")}${place}`, ...verbose ? [] : short].join("; ");
}

function agentRows({ agents, homeOnly }: Status, verbose: boolean): string[] {
  if (agents.length === 0) return [row("Agents", "none found. Name yours with --agents")];
  const lines: string[] = [];
  for (const agent of agents) {
    lines.push(row(lines.length === 0 ? "Agents" : "", describeAgent(agent, homeOnly, verbose)));
    for (const { what, reason, lines: toCommit } of verbose ? agent.lacks : []) {
      lines.push(row("", `- it ${what}: ${reason}`), ...toCopy(toCommit));
    }
  }
  return lines;
}

function describePersonal(personal: LayerStatus | null): string {
  if (!personal) return "none. `import` brings in the rules that you have";
  const counts = Object.entries(personal.counts).filter(([, count]) => count > 0);
  const things = counts.map(([kind, count]) => plural(count, inUsersWords(kind).slice(0, -1)));
  return `${personal.path}: ${things.length > 0 ? things.join(", ") : "no rules"}`;
}

function describeProjects({ homeOnly, roots, projects }: Status, verbose: boolean): string {
  if (homeOnly) return "left alone, as --home-only asked. A run with --root DIR sets them up";
  if (roots.length === 0) return "no dev root yet";
  const found = `${projects.found} in ${roots.join(", ")}`;
  const { length } = projects.needRun;
  if (length === 0) return `${found}, all current`;
  return `${found}; ${length} ${length === 1 ? "needs" : "need"} a run: ${someOf(projects.needRun, verbose)}`;
}

function describeExports({ exports }: Status, verbose: boolean): string[] {
  const stale = exports.filter(({ isStale }) => isStale).map(({ project }) => project);
  const blocked = exports.filter(({ isStale }) => !isStale).map(({ project, message }) => `${project}: ${message}`);
  return stale.length > 0 ? [`stale in ${someOf(stale, verbose)}`, ...blocked] : blocked;
}

function noteRows(notes: Note[], verbose: boolean): string[] {
  const urgentFirst = [...notes.filter(({ isLasting }) => !isLasting), ...notes.filter(({ isLasting }) => isLasting)];
  const shown = verbose ? urgentFirst : urgentFirst.slice(0, NOTES_SHOWN);
  return shown.flatMap(({ message, projects, lines }, index) => {
    const about = projects.length > 0 ? `${someOf(projects, verbose)}: ` : "";
    return [row(index === 0 ? "Notes" : "", `- ${about}${message}`), ...verbose ? toCopy(lines) : []];
  });
}

function hasMoreToSay({ agents, notes }: Status): boolean {
  return notes.length > NOTES_SHOWN || notes.some(({ lines }) => lines) || agents.some(({ lacks }) => lacks.length > 0);
}

function describeNext({ notes }: Status, next: Next | null, verbose: boolean): string {
  if (!next) return notes.length > 0 ? "nothing, unless you want to act on a note" : "nothing to do";
  return next.isByHand && verbose ? `${next.why}; see above` : `\`${next.command}\`: ${next.why}`;
}

export function renderStatus(status: Status, next: Next | null, verbose: boolean): string[] {
  const { stale } = status;
  const waiting = [
    ...status.waiting.map((name) => `the server ${name}`),
    ...status.waitingHooks.map((command) => `the hook ${JSON.stringify(command)}`),
  ];
  const lines = [
    row("Library", describeLibrary(status.library)),
    row("Scope", SCOPES[status.scope]),
    ...agentRows(status, verbose),
    ...rows("Guard", describeGuard(status.agents)),
    ...rows("Sources", status.sources.map(describeSource)),
    row("Personal", describePersonal(status.personal)),
    row("Projects", describeProjects(status, verbose)),
    ...rows("Stale", stale.length > 0 ? [stale.map(inUsersWords).join(", ")] : []),
    ...rows("Exports", describeExports(status, verbose)),
    ...rows("Waiting", waiting.length > 0 ? [`your yes for ${waiting.join(", ")}`] : []),
    ...rows("Unshared", describeUnshared(status.unshared, verbose)),
    ...rows("Twice", describeAllTwice(status.twice, verbose)),
    ...noteRows(status.notes, verbose),
  ];
  if (!verbose && hasMoreToSay(status)) lines.push(row("More", "--verbose gives every note, reason and remedy"));
  lines.push(row("Next", describeNext(status, next, verbose)));
  return lines;
}
