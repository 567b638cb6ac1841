// Works out what one row of the agent table makes of its path: a link, a file, a marked block or merged settings.

import { resolve } from "node:path";
import { ABSENT, type Change, Obstacle, type Plan, sameJson, type State, textFile } from "../../apply.ts";
import { countFingerprints, withoutSpacing } from "../formats/fingerprinted-text.ts";
import { hasBlock, mentionsBlock, unlinted, withBlock } from "../formats/marked-block.ts";
import { asPrivate } from "../system/privacy.ts";
import { inRealFolder } from "./home-manifest.ts";
import { type Manifest, valuesIn } from "./manifest.ts";
import type { Row } from "./row.ts";
import { isOwnPlace, scopeOf } from "./scope.ts";
import { type Merged, mergeSettings } from "./settings.ts";
import { isLinkToWiring, isWiring, removeWiring } from "./unwire.ts";

/** A row at one of its paths. */
export type Alternative = Row & { path: string };
/** A path with its next state. That is the plan's own object for the path if nothing is to change. */
export type Wire = Merged & { path: string; redo?: Change["redo"] };

/** A file of the user's that already does the job is not ours to list. */
export function isOurs({ path, to, values }: Wire, before: Manifest): boolean {
  if (values.length > 0 || to.kind === "link" || before.paths.includes(path)) return true;
  return to.kind === "file" && (isWiring(to) || hasBlock(to.text));
}

/** Why a file that we did not write is in the way. A tracked one can't simply be renamed. */
function inTheWay(plan: Plan, path: string, advice = "Rename or remove it to let ours in"): Obstacle {
  return new Obstacle(scopeOf(plan).objection(plan, path) ?? `${path} is your own. ${advice}`, { isLasting: true });
}

function mayReplace(plan: Plan, path: string, before: Manifest): boolean {
  const now = plan.look(path);
  return now.kind === "absent" || isWiring(now, before.targets) || isLinkToWiring(path, now, before);
}

function linkState(plan: Plan, path: string, destination: string, before: Manifest): State {
  const now = plan.look(path);
  const target = scopeOf(plan).target(plan, path, destination);
  if (now.kind === "link" && now.target === target) return now;
  const isStray = now.kind === "link" && scopeOf(plan).isStrayLink(path, now.target, target);
  if (isStray || mayReplace(plan, path, before)) return { kind: "link", target };
  throw inTheWay(plan, path);
}

/** A file of the user's stays, and will do if it has the lines that matter: the imports, or else all but our marker. */
function textState(plan: Plan, path: string, text: string, before: Manifest): State {
  const now = plan.look(path);
  if (now.kind === "file" && (now.text === text || withoutSpacing(now.text) === withoutSpacing(text))) return now;
  if (mayReplace(plan, path, before)) return textFile(text);

  const imports = text.match(/^@.*/gm);
  const essentials = imports ?? text.split("\n").filter((line) => countFingerprints(line) === 0);
  const missing = now.kind === "file" ? essentials.filter((line) => !now.text.includes(line)) : essentials;
  if (missing.length === 0) return now;
  throw inTheWay(plan, path, imports ? `Add these lines to it: ${missing.join("  ")}` : undefined);
}

/** The file begins as ours alone, and the user may then write around the block. */
function blockState(plan: Plan, path: string, { block, head = "" }: Row, before: Manifest): State {
  const now = plan.look(path);
  const body = unlinted(block!);
  if (mayReplace(plan, path, before)) return textFile(withBlock(head, body));
  if (now.kind !== "file" || !hasBlock(now.text)) throw inTheWay(plan, path);
  const text = withBlock(now.text, body);
  return text === now.text ? now : { ...now, text };
}

/** A file of ours that no manifest lists, as when it has come from another machine, is written anew. */
function rewritten(path: string, now: State, row: Row): Merged {
  const fresh = mergeSettings(path, ABSENT, [], row.values!);
  return sameJson(fresh.to, now) ? { ...fresh, to: now } : fresh;
}

function mergedSettings(plan: Plan, path: string, row: Row, before: Manifest): Omit<Wire, "path"> {
  const now = plan.look(path);
  const old = valuesIn(before, path);
  // Format 1 linked some settings files into the library. A real file takes such a link's place.
  if (now.kind === "link" && isWiring(now, before.targets)) return mergeSettings(path, ABSENT, [], row.values!);
  const isUsersFile = now.kind !== "absent" && old.length === 0;
  if (row.own_file && isUsersFile && plan.project.isHome && isOwnPlace(path)) return rewritten(path, now, row);
  if (row.own_file && isUsersFile) throw inTheWay(plan, path);
  const merged = mergeSettings(path, now, old, row.values!, row.accepts ?? []);
  function redo(saved: State): State | undefined {
    const again = mergeSettings(path, saved, old, row.values!, row.accepts ?? []);
    // The manifest lists the values by then, and text in one of our blocks needs a saved copy.
    return sameJson(again.values, merged.values) && !mentionsBlock(saved) ? again.to : undefined;
  }
  return { ...merged, redo };
}

function nextState(plan: Plan, path: string, row: Row, before: Manifest): Omit<Wire, "path"> {
  if (row.values) return mergedSettings(plan, path, row, before);
  const says = row.says ? [row.says] : [];
  if (row.link) return { to: linkState(plan, path, row.link, before), values: [], says };
  if (row.text) return { to: textState(plan, path, row.text, before), values: [], says };
  return { to: blockState(plan, path, row, before), values: [], says };
}

/** Old wiring whose name differs only in letter case goes first. On macOS, removing it later would remove the new. */
function removeCaseTwin(plan: Plan, wanted: string, before: Manifest): void {
  const path = plan.project.isHome ? inRealFolder(resolve(plan.project.dir, wanted)) : wanted;
  if (before.paths.includes(path)) return;
  const folded = path.toLowerCase();
  const twin = before.paths.find((old) => old.toLowerCase() === folded);
  if (twin) removeWiring(plan, twin, before, "removed a file of ours whose name has changed");
}

/** The agent's folder is wired for another home folder, so no other path in it will do either. */
export class InAnotherHome extends Obstacle {}

/** Has the last word on a wire. It may throw an Obstacle, or return undefined if nothing needs wiring. */
export type Guard = (wire: Wire, row: Alternative) => Wire | undefined;

/** An Obstacle says what is in the way. */
export function wireAt(plan: Plan, row: Alternative, before: Manifest, guard?: Guard): Wire | undefined {
  removeCaseTwin(plan, row.path, before);
  const scope = scopeOf(plan);
  const path = scope.locate(plan, row.path, row.values !== undefined);
  const proposed = { ...nextState(plan, path, row, before), path };
  const wire = guard ? guard(proposed, row) : proposed;
  const changes = wire !== undefined && wire.to !== plan.look(path);
  const objection = changes ? scope.objection(plan, path) : undefined;
  if (objection) throw new Obstacle(objection, { isLasting: true });
  return wire && row.isPrivate && isOurs(wire, before) ? keptPrivate(plan, wire) : wire;
}

/** A copy that has its text already is closed as well, unless that file must stay as it is. */
function keptPrivate(plan: Plan, wire: Wire): Wire {
  const { path, to } = wire;
  if (to.kind !== "file") return wire;
  const closed = asPrivate(plan, path, to);
  return closed === to || scopeOf(plan).objection(plan, path) ? wire : { ...wire, to: closed };
}

/** The row, marked as private if it copies text, as opposed to naming a path. */
export function withPrivateText<Given extends Row>(row: Given): Given {
  const copiesText = row.text ?? row.block ?? row.values?.find(({ block, entry }) => block ?? entry);
  return { ...row, isPrivate: copiesText !== undefined, otherwise: row.otherwise && withPrivateText(row.otherwise) };
}

/** The row as it can be tried in turn: at each of its paths, and then as its `otherwise`. */
export function alternativesOf(row: Row): Alternative[] {
  const atEachPath = [row.path].flat().map((path) => ({ ...row, path }));
  return row.otherwise ? [...atEachPath, ...alternativesOf(row.otherwise)] : atEachPath;
}

/** Wires the first alternative that nothing is in the way of. Undefined if there are none. */
export function wireFirst(plan: Plan, alternatives: Alternative[], before: Manifest, guard?: Guard): Wire | undefined {
  for (const row of alternatives) {
    try {
      return wireAt(plan, row, before, guard);
    } catch (error) {
      const isLast = row === alternatives.at(-1);
      if (isLast || !(error instanceof Obstacle) || error instanceof InAnotherHome) throw error;
    }
  }
  return undefined;
}
