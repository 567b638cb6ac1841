// What `import` tells the user: the list of what it has found, and after it writes, what is left to do.

import { basename, dirname, join, relative } from "node:path";
import {
  ABSENT,
  globalLibrary,
  homeFolder,
  homeProject,
  isInside,
  pathList,
  userFolder,
  withTilde,
} from "../../../apply.ts";
import { estimateTokens } from "../../../lib/agents/loading/session.ts";
import { filesAt, filesOf, LICENCE_FILE } from "../../../lib/collection/files.ts";
import {
  type GuardList,
  isAddOn,
  isForHooks,
  isText,
  type Offer,
  type Placed,
  type Skipped,
  withTwins,
  wordFor,
} from "../../../lib/collection/offer.ts";
import { CHEZMOI } from "../../../lib/git/dotfiles.ts";
import { diffLines } from "../../../steps/diff.ts";
import { copiesFolder } from "../../../steps/home/moved.ts";
import { plural } from "../../shared/plural.ts";
import type { Movable, Moving, Uncommitted } from "../move/move.ts";
import type { Target } from "../../shared/imports/target.ts";

const PREVIEW_LINES = 3;
const PREVIEW_WIDTH = 110;
const LONG_RULE_LINES = 120;
const SHORT_LIST = 5;
const FEW_SKIPPED = 3;
/** A rule of fewer characters costs too little to mention. */
const SMALL_RULE = 200;

/** The picker's groups, in order. */
export const GROUPS: Record<Offer["kind"], string> = {
  "rule": "Always-on rules",
  "scoped rule": "Rules for some files",
  "guide": "Guides",
  "workflow": "Skills and commands",
  "subagent": "Subagents",
  "server": "MCP servers",
  "hook": "Hooks",
  "guard rules": "Rules for the guard",
  "repeated rule": "Rules that your projects repeat",
};

const GUARD_LISTS: Record<GuardList, [noun: string, purpose: string]> = {
  deny: ["command", "to refuse"],
  ask: ["command", "to ask about"],
  protect: ["file pattern", "to protect"],
  read_only: ["file pattern", "to keep from changes"],
};

/** A path from the current folder or from ~, if it is inside. */
export function shown(path: string): string {
  const home = homeFolder();
  const here = userFolder();
  if (here !== home && isInside(here, path)) return relative(here, path) || ".";
  if (home && isInside(home, path)) return join("~", relative(home, path));
  return path;
}

const filledLines = (text: string): string[] => text.split("\n").filter((line) => line.trim() !== "");

/** The items with commas between them, on as few lines as they fit. */
function wrapped(items: string[]): string[] {
  const lines: string[] = [];
  for (const [index, item] of items.entries()) {
    const text = index + 1 < items.length ? `${item},` : item;
    const fits = lines.length > 0 && lines.at(-1)!.length + text.length < PREVIEW_WIDTH;
    if (fits) lines[lines.length - 1] += ` ${text}`;
    else lines.push(text);
  }
  return lines;
}

/** Such as "12 commands to refuse". */
function guardSummary({ name, body }: Offer): string {
  const [noun, purpose] = GUARD_LISTS[name as GuardList];
  return `${plural(filledLines(body).length, noun)} ${purpose}`;
}

/** For what every request holds, that is its cost. */
function sizeOf({ kind, body, files }: Placed): string {
  const lines = plural(filledLines(body).length, "line");
  if (files) return files.size > 1 ? `${lines}, ${plural(files.size, "file")}` : lines;
  return kind === "rule" && body.length > SMALL_RULE ? `${lines}, ~${estimateTokens(body)} tokens` : lines;
}

function originsOf({ origin, twins = [] }: Placed): string {
  return [origin, ...twins.map((twin) => twin.origin)].map(shown).join(" + ");
}

function titleOf(offer: Placed): string {
  const { kind, name, globs = [], copies } = offer;
  if (kind === "server") return `${originsOf(offer)}: server ${name}`;
  if (kind === "subagent") return `${originsOf(offer)}: subagent ${name}, ${sizeOf(offer)}`;
  if (kind === "hook") return `${originsOf(offer)}: ${name}`;
  if (kind === "guard rules") return `${originsOf(offer)}: ${guardSummary(offer)}`;
  if (copies) return `in ${copies.length} projects`;
  const scope = globs.length > 0 ? ` for ${globs.join(", ")}` : "";
  return `${originsOf(offer)}: ${wordFor(kind)}${scope}, ${sizeOf(offer)}`;
}

function previewOf(offer: Placed, isShortList: boolean): string[] {
  const lines = filledLines(offer.body);
  if (offer.copies) return lines;
  if (offer.kind === "server") return lines.slice(0, 1);
  if (offer.kind === "guard rules") return wrapped(lines);
  // A command from git is shown as what the item can run.
  if (offer.kind === "hook") return offer.upstream ? [] : lines;
  if (!isShortList) return [];
  if (isAddOn(offer)) return lines.slice(0, 1);
  const preview = lines.slice(0, PREVIEW_LINES).map((line) => line.slice(0, PREVIEW_WIDTH));
  if (lines.length > PREVIEW_LINES) preview.push("…");
  return preview;
}

function changeOf({ update }: Placed): string | undefined {
  if (!update) return undefined;
  return ["adds", "merges"].includes(update.how) ? "adds to the last import" : "update";
}

function describe(offer: Placed, number: number, isShortList: boolean): string[] {
  const { scripts = [], caution } = offer;
  const details = previewOf(offer, isShortList);
  if (scripts.length > 0) details.push(`Can run: ${scripts.join(", ")}`);
  if (caution) details.push(`Only with --pick: ${caution}`);
  const change = offer.update ? ` (${changeOf(offer)})` : "";
  return [`${number}. ${titleOf(offer)} → ${shown(offer.path)}${change}`, ...details.map((line) => `     ${line}`)];
}

/** The numbered list. Only a short one shows how each text begins. */
export function offerLines(offers: Placed[]): string[] {
  return offers.flatMap((offer, index) => describe(offer, index + 1, offers.length <= SHORT_LIST));
}

function labelForHooks(offer: Placed): { subject: string; facts: string[] } {
  const { hook, name, body, caution, upstream } = offer;
  const facts = caution && !upstream ? ["imported before"] : [];
  if (hook) return { subject: `${name}: ${body.replace(/\s+/g, " ")}`, facts };
  return { subject: `${guardSummary(offer)}: ${filledLines(body).join(", ")}`, facts };
}

/** An item in the picker. Where the line is too short, `subject` gives way to `facts`. */
export function labelFor(offer: Placed): { subject: string; facts: string[] } {
  const { kind, name, body, origin, twins = [], copies, scripts = [], update } = offer;
  if (copies) return { subject: body.replace(/\s+/g, " "), facts: [`in ${copies.length} projects`] };
  if (isForHooks(offer)) return labelForHooks(offer);
  const facts = kind === "server" ? [] : [sizeOf(offer)];
  if (twins.length > 0) facts.push(`in ${twins.length + 1} places`);
  if (scripts.length > 0) facts.push(plural(scripts.length, "script"));
  if (update) facts.push(update.how === "replaces an edit" ? "replaces edits" : changeOf(offer)!);
  if (kind === "server") return { subject: `${name}: ${filledLines(body)[0]}`, facts };
  return { subject: isText(offer) ? shown(origin) : name, facts };
}

/** The picker has one line for each list, so its rules are shown ahead of it. */
export function guardLines(offers: Placed[]): string[] {
  return offers.filter(({ kind }) => kind === "guard rules").flatMap((offer) => {
    return [titleOf(offer), ...wrapped(filledLines(offer.body)).map((line) => `  ${line}`)];
  });
}

/** The picker has no room for why it leaves a new rule unticked. */
export function cautionLines(offers: Placed[]): string[] {
  const unticked = offers.filter((offer) => isText(offer) && offer.caution && !offer.update && !offer.upstream);
  return unticked.map(({ origin, caution }) => `${shown(origin)} is not ticked: ${caution}`);
}

function itemLines(verb: string, { origin, reason, items = [] }: Skipped): string[] {
  const counted = [...Map.groupBy(items, (item) => item)].map(([item, { length }]) => {
    return length > 1 ? `${item} (${length})` : item;
  });
  return [`${verb} ${items.length} in ${shown(origin)}: ${reason}`, ...wrapped(counted).map((line) => `     ${line}`)];
}

export function scriptLines(offers: Placed[]): string[] {
  return offers.filter(({ scripts }) => scripts?.length).map(({ name, scripts }) =>
    `${name} can run: ${scripts!.join(", ")}`
  );
}

/** Many that share a reason share a line. `verb` opens each line. */
export function reasonLines(verb: string, skipped: Skipped[]): string[] {
  const isManyPresent = skipped.filter(({ present }) => present).length > SHORT_LIST;
  const listed = isManyPresent ? skipped.filter(({ present }) => !present) : skipped;
  const lines = isManyPresent ? [`${verb} ${skipped.length - listed.length} that are already there`] : [];
  for (const [reason, group] of Map.groupBy(listed.filter(({ items }) => !items), (one) => one.reason)) {
    const origins = group.map(({ origin }) => shown(origin));
    const opening = group[0].isPart ? `${verb} a part of` : verb;
    if (group.length <= FEW_SKIPPED) {
      lines.push(...origins.map((origin) => `${opening} ${origin}: ${withTilde(reason)}`));
    } else lines.push(`${opening} ${pathList(origins)}: ${withTilde(reason)}`);
  }
  return [...lines, ...listed.filter(({ items }) => items).flatMap((one) => itemLines(verb, one))];
}

/** What an update does to each file in the layer. */
export function updateDiff(offer: Placed): string[] {
  if (!offer.update || offer.kind === "server") return [];
  const [old, files] = [filesAt(offer.update.path), filesOf(offer)];
  return [...new Set([...old.keys(), ...files.keys()])].sort().flatMap((name) => {
    const [from, to] = [old.get(name), files.get(name)];
    const path = join(offer.path, name);
    if (from?.text === to?.text) return [];
    const isBinary = [from, to].some((file) => file?.text.includes("\0"));
    return isBinary ? [`Binary file ${shown(path)} differs`] : diffLines(path, from ?? ABSENT, to ?? ABSENT);
  });
}

function stowLines(movable: Movable[], opening: string): string[] {
  const paths = [...new Set(movable.flatMap(({ stowed }) => stowed))];
  if (paths.length === 0) return [];
  const advice = `${opening} take these out of your dotfiles, or Stow will try to link them where ours stand:`;
  const byFolder = Map.groupBy(paths.map(shown), (path) => dirname(path));
  return [advice, ...byFolder.values().map((inFolder) => `  ${pathList(inFolder)}`)];
}

export function movedLines({ movable, kept }: Moving): string[] {
  const lines = reasonLines("Left", kept);
  if (movable.length === 0) return lines;
  const copies = shown(copiesFolder(homeProject()));
  lines.push(
    `Moved ${plural(movable.length, "original")}, with copies in ${copies}. \`undo --global\` gives them back.`,
  );
  return [...lines, ...stowLines(movable, "Now")];
}

export function trackedLines({ movable, uncommitted }: Moving): string[] {
  const repos = new Set(movable.flatMap(({ repos }) => repos));
  const advice = uncommitted ? "" : " Commit it along with the imported files.";
  const lines = [...repos].map((repo) =>
    repo === CHEZMOI
      ? "chezmoi manages some of these, and would bring them back. Run `chezmoi forget` for them, and `chezmoi add` for your personal folder."
      : `Git will show this change in ${shown(repo)}.${advice}`
  );
  return [...lines, ...stowLines(movable, "After the move,")];
}

export function uncommittedWarning({ file, ignoredIn }: Uncommitted): string {
  const danger = "A commit of this move would leave your other machines without the text";
  if (!ignoredIn) {
    return `The new place, ${shown(file)}, is in no git repo. ${danger}, so add it to your dotfiles first.`;
  }
  const remedy = "change the ignore rule first, or add the imported files with `git add --force`";
  return `Git ignores the new place, ${shown(file)}, in the repo ${shown(ignoredIn)}. ${danger}, so ${remedy}.`;
}

/** The places from which agents still load the text that was copied. */
export function loadedTwice(taken: Placed[]): string[] {
  const local = taken.filter((offer) => !isAddOn(offer) && !isForHooks(offer) && !offer.upstream);
  const sources = local.flatMap(withTwins).flatMap(({ origin, copies }) => copies ?? [origin]);
  return [...new Set(sources)];
}

function profileAdvice({ isProfile, folder }: Target): string[] {
  if (!isProfile) return [];
  const entry = `- { path: work/**, profiles: [${basename(folder)}] }`;
  return [`To use it, add this under projects in config.yaml, and run the set-up: ${entry}`];
}

function variableAdvice(taken: Placed[]): string[] {
  const lines: string[] = [];
  for (const { name, origin, variables = {} } of taken) {
    for (const [variable, field] of Object.entries(variables)) {
      lines.push(`  ${variable}, to the secret in ${field} of ${name} in ${shown(origin)}`);
    }
  }
  return lines.length > 0 ? ["Set these variables where your agents start:", ...lines] : [];
}

const howToApprove = (): string => globalLibrary() ? "run `approve`" : "run the set-up with --global";

function approvalAdvice(taken: Placed[]): string[] {
  const hasServer = taken.some(({ kind }) => kind === "server");
  return hasServer ? [`To approve the servers for all agents, ${howToApprove()}.`] : [];
}

function hookAdvice(taken: Placed[]): string[] {
  const lines: string[] = [];
  if (taken.some(({ kind }) => kind === "hook")) {
    lines.push(`An import approves no hook. To approve them for all agents, ${howToApprove()}.`);
  }
  if (taken.some(({ kind }) => kind === "guard rules")) {
    const state = globalLibrary() ? "The guard has these rules now" : "The guard needs the set-up with --global";
    lines.push(`${state}. Try a rule with: ai-superpower hook test 'COMMAND'`);
  }
  if (taken.some(({ kind, name }) => kind === "guard rules" && name === "protect")) {
    lines.push("A protected file is also closed to any command that names it, such as cp .env.example .env.");
  }
  return lines;
}

/** An always-on rule is paid for with every request. */
function budgetAdvice(taken: Placed[]): string[] {
  const remedy = "Trim it, or move it to instructions/skills/ with a description";
  const advice: string[] = [];
  for (const { kind, path, body } of taken) {
    const lineCount = body.split("\n").length;
    if (kind === "rule" && lineCount > LONG_RULE_LINES) {
      advice.push(`${shown(path)} sends ${lineCount} lines with every request. ${remedy}`);
    }
  }
  return advice;
}

function repeatAdvice(twice: string[]): string[] {
  if (twice.length === 0) return [];
  const paths = twice.map(shown);
  const lines = paths.length > SHORT_LIST ? [pathList(paths)] : paths;
  return [
    "This text now also loads from where it was. To have it once, take it out of:",
    ...lines.map((line) => `  ${line}`),
    "For what lies at user level, `import --move` does that.",
  ];
}

function licenceAdvice(taken: Placed[]): string[] {
  const hasLicence = ({ files, licences }: Placed): boolean =>
    Boolean(licences?.size) || [...files?.keys() ?? []].some((name) => LICENCE_FILE.test(name));
  const names = taken.filter((offer) => offer.upstream && !isForHooks(offer) && !hasLicence(offer)).map(({ name }) =>
    name
  );
  return names.length > 0
    ? [`No licence file came with ${names.join(", ")}. Ask the author before you pass that on.`]
    : [];
}

/** `twice` are the sources that still hold what was taken, and that nothing has been said of. */
export function nextSteps(taken: Placed[], target: Target, twice: string[]): string[] {
  return [
    ...profileAdvice(target),
    ...variableAdvice(taken),
    ...approvalAdvice(taken),
    ...hookAdvice(taken),
    ...budgetAdvice(taken),
    ...licenceAdvice(taken),
    ...repeatAdvice(twice),
  ];
}
