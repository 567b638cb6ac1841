// Gives each thing that `import` has found a path in the target, or the reason why it gets none. Only an earlier
// import of the same thing is ever replaced.

import { basename, dirname, join, relative } from "node:path";
import { kindAt } from "../../../apply.ts";
import { hashOfOffer, hashOfValue } from "../../../lib/collection/files.ts";
import {
  essenceOf,
  hasPassage,
  isPlaced,
  type Offer,
  type Placed,
  type Skipped,
  wordFor,
} from "../../../lib/collection/offer.ts";
import { bodyOf } from "../../../lib/formats/front-matter.ts";
import { readItems } from "../../../lib/library/items.ts";
import { type Layer, namesIn, personalLayer } from "../../../lib/library/layers.ts";
import { readServers, SERVER_FILE } from "../../../lib/library/server-file.ts";
import { describeDefinition } from "../../../lib/library/server.ts";
import { readSubagents } from "../../../lib/library/subagent-file.ts";
import { cameFrom, type Imports, keyOf } from "./record.ts";
import type { Target } from "./target.ts";
import {
  alreadyThere,
  asUpdate,
  furtherCopy,
  mainTextAt,
  placeAgain,
  recordedImport,
  unrecordedImport,
} from "./again.ts";
import { areRelated, ByLine, cautionBeside } from "./likeness.ts";
import { saysAll } from "./meaning.ts";

/** What the target has, with what earlier offers would add to it. */
type Contents = {
  target: Target;
  layers: Layer[];
  imports: Imports;
  /** The text of each rule and guide, by its path. */
  texts: Map<string, string>;
  pathsByLine: ByLine<string>;
  /** The earlier offers, by the paths that they were given, in lower case. */
  given: Map<string, Offer>;
};

function pathIn({ folder, isProfile }: Target, kind: Offer["kind"], name: string): string {
  if (kind === "workflow") return join(folder, "workflows", name);
  if (isProfile) return join(folder, `${name}.md`);
  if (kind === "rule" || kind === "repeated rule") return join(folder, `instructions/behavior/50-${name}.md`);
  return join(folder, `instructions/skills/${name}.instructions.md`);
}

/** The text that agents get already, where the target's text would reach them. */
function knownTexts(layers: Layer[], { folder, isProfile }: Target): Map<string, string> {
  const profile = isProfile ? [{ ...personalLayer(folder), ruleFolders: ["."] }] : [];
  const files = [readItems(layers), readItems(profile)].flatMap(({ rules, guides }) => [...rules, ...guides]);
  return new Map(files.map(({ path, text }) => [path, bodyOf(text)]));
}

/** A path in the target, and its like in each layer, which a new file would override. */
function counterparts({ target, layers }: Contents, path: string): string[] {
  if (target.isProfile) return [path];
  const name = relative(target.folder, path);
  return [path, ...layers.map(({ source }) => join(source, name))];
}

const isGiven = ({ given }: Contents, path: string): boolean => given.has(path.toLowerCase());

function isTaken(contents: Contents, path: string): boolean {
  return isGiven(contents, path) || counterparts(contents, path).some((other) => kindAt(other) !== "absent");
}

const nameClash = ({ kind, name, origin }: Offer): Skipped => ({
  origin,
  reason: `there is another ${wordFor(kind)} called ${name}. Rename one`,
});

function placeWorkflow(contents: Contents, offer: Offer): Placed | Skipped {
  const { target, imports, given } = contents;
  const path = pathIn(target, "workflow", offer.name);
  const isSame = (body: string): boolean => essenceOf(body) === essenceOf(offer.body);
  const rival = given.get(path.toLowerCase());
  if (rival) return isSame(rival.body) ? alreadyThere(offer, path) : nameClash(offer);

  const earlier = recordedImport(imports, target, offer) ?? unrecordedImport(imports, target, offer, [path]);
  if (earlier) return placeAgain(offer, earlier, earlier.path);
  if (!isTaken(contents, path)) return { ...offer, path };
  const isVersion = (body: string): boolean => isSame(body) || areRelated(body, offer.prompt ?? offer.body);
  const copy = counterparts(contents, path).find((folder) => isVersion(bodyOf(mainTextAt(folder))));
  return copy ? furtherCopy(offer, copy) : nameClash(offer);
}

/** The paths for a text, with rising numbers. The last is the first that is free. */
function pathsForText(contents: Contents, { kind, name }: Offer): string[] {
  const paths = [pathIn(contents.target, kind, name)];
  while (isTaken(contents, paths.at(-1)!)) paths.push(pathIn(contents.target, kind, `${name}-${paths.length + 1}`));
  return paths;
}

function placeText(contents: Contents, offer: Offer): Placed | Skipped {
  const { target, imports, texts } = contents;
  const paths = pathsForText(contents, offer);
  const freePath = paths.at(-1)!;
  const isRepeated = offer.kind === "repeated rule";
  const recorded = isRepeated ? undefined : recordedImport(imports, target, offer);
  if (recorded && !isGiven(contents, recorded.path)) return placeAgain(offer, recorded, freePath);

  const alike = contents.pathsByLine.like(offer.body);
  // A repeated rule is one statement, which has the heading that it stood under in its own words.
  const holder = isRepeated
    ? texts.keys().find((path) => hasPassage(texts.get(path)!, offer.body))
    : alike.find((path) => saysAll(texts.get(path)!, offer.body));
  if (holder) return alreadyThere(offer, holder);
  // Repeated rules share one file.
  if (isRepeated) return { ...offer, path: paths[0] };
  const unrecorded = unrecordedImport(imports, target, offer, paths.filter((path) => !isGiven(contents, path)));
  if (unrecorded) return placeAgain(offer, unrecorded, freePath);
  return { ...offer, path: freePath, caution: offer.caution ?? cautionInLayer(contents, offer, alike) };
}

/** For an always-on rule of the user's that disagrees with one that the layers have. */
function cautionInLayer(contents: Contents, { kind, body, upstream }: Offer, alike: string[]): string | undefined {
  if (kind !== "rule" || upstream) return undefined;
  const alwaysOn = alike.filter((path) =>
    ["behavior", "rules"].includes(basename(dirname(path))) && !isGiven(contents, path)
  );
  return alwaysOn.map((path) => cautionBeside(body, contents.texts.get(path)!, path)).find(Boolean);
}

function noteResult({ given, texts, pathsByLine }: Contents, result: Placed | Skipped): void {
  if (!isPlaced(result)) return;
  const { kind, path, body, update } = result;
  given.set(path.toLowerCase(), result);
  if (kind === "workflow") return;
  const keepsText = kind === "repeated rule" || update?.how === "adds";
  texts.set(path, keepsText ? `${texts.get(path) ?? ""}\n${body}` : body);
  pathsByLine.add(path, body);
}

/** Places rules, guides and workflows. */
export function placeInstructions(
  offers: Offer[],
  target: Target,
  layers: Layer[],
  imports: Imports,
): (Placed | Skipped)[] {
  const texts = knownTexts(layers, target);
  const contents: Contents = { target, layers, imports, texts, pathsByLine: new ByLine(), given: new Map() };
  for (const [path, text] of texts) contents.pathsByLine.add(path, text);
  return offers.map((offer) => {
    const { kind, origin } = offer;
    if (target.isProfile && !kind.endsWith("rule")) {
      return { origin, reason: `a profile holds rules, and this is a ${wordFor(kind)}. Import it without --to` };
    }
    const result = kind === "workflow" ? placeWorkflow(contents, offer) : placeText(contents, offer);
    noteResult(contents, result);
    return result;
  });
}

const addOnKey = (kind: Offer["kind"], name: string): string => `${kind} ${name.toLowerCase()}`;

/** `hash` is set for a server that a layer has, and `isOffered` for what an earlier offer would add. */
type KnownAddOn = { body: string; hash?: string; isOffered?: true };

function knownAddOns(layers: Layer[]): Map<string, KnownAddOn> {
  const known = new Map<string, KnownAddOn>();
  for (const { name, definition } of readServers(layers)) {
    known.set(addOnKey("server", name), { body: describeDefinition(definition), hash: hashOfValue(definition) });
  }
  for (const { name, body } of readSubagents(layers)) known.set(addOnKey("subagent", name), { body });
  return known;
}

function addOnPath({ folder }: Target, { kind, name }: Offer): string {
  if (kind === "subagent") return join(folder, `agents/${name}.md`);
  const asSpelledThere = namesIn(folder).find((fileName) => fileName.toLowerCase() === SERVER_FILE);
  return join(folder, asSpelledThere ?? SERVER_FILE);
}

/** Undefined unless the target has an earlier import of this add-on, and the offer is to be held against that. */
function placeAddOnAgain(
  offer: Placed,
  known: KnownAddOn,
  target: Target,
  imports: Imports,
): Placed | Skipped | undefined {
  const { kind, path } = offer;
  if (known.isOffered) return undefined;
  if (kind === "subagent") {
    const earlier = recordedImport(imports, target, offer) ?? unrecordedImport(imports, target, offer, [path]);
    return earlier && placeAgain(offer, earlier, earlier.path);
  }
  const entry = imports.entries.get(keyOf(target, offer));
  if (!entry || !cameFrom(entry, offer)) return undefined;
  const isUnchanged = [entry.hash, known.hash].includes(hashOfOffer(offer));
  if (isUnchanged) return alreadyThere(offer, path);
  return asUpdate(offer, path, { path, entry }, known.hash!);
}

function placeAddOn(offer: Offer, known: KnownAddOn | undefined, target: Target, imports: Imports): Placed | Skipped {
  const { kind, body } = offer;
  const path = addOnPath(target, offer);
  const again = known && placeAddOnAgain({ ...offer, path }, known, target, imports);
  if (again) return again;
  if (known?.body === body) return alreadyThere(offer, path);
  const isFileInTheWay = kind === "subagent" && kindAt(path) !== "absent";
  return known || isFileInTheWay ? nameClash(offer) : { ...offer, path };
}

/** Places servers and subagents. One is skipped if the layers or an earlier offer have another of its name. */
export function placeAddOns(offers: Offer[], target: Target, layers: Layer[], imports: Imports): (Placed | Skipped)[] {
  if (offers.length === 0) return [];
  const known = knownAddOns(layers);
  return offers.map((offer) => {
    const { kind, name, origin, body } = offer;
    if (target.isProfile) {
      return { origin, reason: `a profile holds rules, and ${name} is a ${kind}. Import it without --to` };
    }
    const key = addOnKey(kind, name);
    const result = placeAddOn(offer, known.get(key), target, imports);
    if (isPlaced(result)) known.set(key, { body, isOffered: true });
    return result;
  });
}
