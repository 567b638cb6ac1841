// For `import --move`: whether an agent gets from us all that a source gives it. Each check throws an Obstacle that
// says why not.

import { basename, dirname, join } from "node:path";
import {
  homeManifestPath,
  homeProject,
  isInside,
  Obstacle,
  realPath,
  resolveLinks,
  sameJson,
  textAt,
} from "../../../apply.ts";
import type { AgentSetup } from "../../../lib/agents/setup.ts";
import { filesOf } from "../../../lib/collection/files.ts";
import { essenceOf, isText, type Offer } from "../../../lib/collection/offer.ts";
import { bodyOf } from "../../../lib/formats/front-matter.ts";
import { newMemo } from "../../../lib/system/memo.ts";
import { type HomeManifest, inRealFolder } from "../../../lib/wiring/home-manifest.ts";
import type { WiredHome } from "../../../steps/home/wire.ts";
import { mainTextAt } from "../../shared/imports/again.ts";
import { differenceFrom, fieldsThatCount } from "../../shared/imports/difference.ts";
import { ByLine, linesOf } from "../../shared/imports/likeness.ts";
import { firstUnsaid, saysAll } from "../../shared/imports/meaning.ts";
import { importedBy, type Reader } from "../../shared/imports/readers.ts";

/** One place where an item was found. `inLayer` is the item's path in the layer, and `real` the source's. */
export type Source = { offer: Offer; inLayer: string; real: string };
/** A file that agents get from the layers. An always-on one has no `globs`. */
type LayerText = { body: string; globs?: string[] };

/** Each line's gist, with a line break on either side, so that a text is found in a longer one by whole lines. */
function gistOf(text: string): string {
  return `\n${text.split("\n").map(essenceOf).filter((line) => line !== "").join("\n")}\n`;
}

/** The home folder as it is wired now. What is the same for every source is worked out once. */
export class Wired {
  private readonly once = newMemo();
  private readonly ourPaths: Set<string>;
  private readonly alwaysOnPaths: Set<string | undefined>;
  private readonly texts = new ByLine<LayerText>();

  constructor(
    readonly setup: AgentSetup,
    readonly home: WiredHome,
    manifest: HomeManifest,
    readonly readers: Reader[],
  ) {
    const { alwaysOn, guides } = setup.content;
    this.ourPaths = new Set(manifest.paths);
    this.alwaysOnPaths = new Set(alwaysOn.map(({ path }) => realPath(path)));
    for (const { text } of alwaysOn) this.texts.add({ body: bodyOf(text) }, bodyOf(text));
    for (const { text, globs } of guides) this.texts.add({ body: bodyOf(text), globs }, bodyOf(text));
  }

  isOurs(path: string): boolean {
    const real = resolveLinks(path);
    if (this.ourPaths.has(inRealFolder(path)) || this.ourPaths.has(real) || this.alwaysOnPaths.has(real)) return true;
    return isInside(dirname(homeManifestPath(homeProject())), real);
  }

  /** The texts that resemble a rule or guide, among those that are always on or have its scope. */
  textsLike({ kind, body, globs = [] }: Offer): string[] {
    const isInScope = (text: LayerText): boolean => !text.globs || (kind !== "rule" && sameJson(text.globs, globs));
    return this.texts.like(body).filter(isInScope).map((text) => text.body);
  }

  /** The gist of what a reader loads from us when it starts. Undefined if it loads nothing of ours. */
  loadedBy({ label, entries }: Reader): string | undefined {
    return this.once(label, () => {
      const loaded = entries.filter(({ path, skipped }) => !skipped && this.isOurs(path));
      return loaded.length > 0 ? gistOf(loaded.map(({ text }) => text).join("\n")) : undefined;
    });
  }
}

const holdersOf = (wired: Wired, offer: Offer): string[] =>
  wired.textsLike(offer).filter((text) => saysAll(text, offer.body));

/** That the layers hold the source in full, with each line in its place, and that it is not switched off. */
export function checkInLayer(wired: Wired, { offer, inLayer }: Source): void {
  if (offer.files && offer.caution) throw new Obstacle(offer.caution);
  if (!isText(offer)) {
    const difference = differenceFrom(offer, inLayer);
    if (difference) throw new Obstacle(difference);
  } else if (holdersOf(wired, offer).length === 0) {
    const unsaid = firstUnsaid(bodyOf(mainTextAt(inLayer)), offer.body, "the copy");
    if (unsaid) throw new Obstacle(`the imported copy differs from it: ${unsaid}`);
    throw new Obstacle("the imported copy is switched off, or is for other files");
  }
}

function notGiven({ home }: Wired, { agent, label }: Reader, what: string): Obstacle {
  const lack = home.lacks.find((other) => other.agent === agent && !home.agents.includes(agent));
  return new Obstacle(`${label} reads it, and ${what}${lack ? `: ${lack.reason}` : ""}`);
}

function checkGetsText(wired: Wired, reader: Reader, { offer }: Source): void {
  const loaded = wired.loadedBy(reader);
  const isLoaded = (text: string): boolean => offer.kind !== "rule" || loaded!.includes(gistOf(text));
  const getsIt = loaded !== undefined && holdersOf(wired, offer).some(isLoaded);
  if (!getsIt) throw notGiven(wired, reader, "would not get its text from us in every folder");
}

/** An import that was not put in its place would lead nowhere from the layer. */
function checkImportsCameAlong(wired: Wired, reader: Reader, { offer, real }: Source): void {
  for (const { path, text } of importedBy(reader, real)) {
    const ours = linesOf(`\n${holdersOf(wired, offer).join("\n")}`);
    const plainLines = [...linesOf(bodyOf(text))].filter((line) => !line.includes("@"));
    if (!plainLines.every((line) => ours.has(line))) {
      throw new Obstacle(`it imports ${path}, which the imported copy lacks`);
    }
  }
}

/** What can be known while the source is still in place. */
export function checkBeforeMove(wired: Wired, reader: Reader, source: Source): void {
  if (!wired.home.agents.includes(reader.agent)) throw notGiven(wired, reader, "is not connected in your home folder");
  if (!isText(source.offer)) return;
  checkGetsText(wired, reader, source);
  checkImportsCameAlong(wired, reader, source);
}

function checkGetsWorkflow(wired: Wired, reader: Reader, { offer, inLayer }: Source): void {
  const name = basename(inLayer);
  const isListed = reader.skillFolders.some((folder) => {
    const path = join(folder, name);
    return realPath(path) !== undefined && (wired.isOurs(path) || realPath(path) === realPath(inLayer));
  });
  if (!isListed) throw notGiven(wired, reader, `would not get our skill ${name}`);

  const ownPath = offer.origin.split("/").slice(-3).join("/");
  const namesOwnPath = [...filesOf(offer).values()].some(({ text }) => text.includes(`${ownPath}/`));
  if (namesOwnPath && !realPath(offer.origin)) throw new Obstacle(`its files name ${ownPath}, which would be gone`);
}

/** `original` is the text that the source had. */
function checkGetsSubagent(wired: Wired, reader: Reader, { offer }: Source, original: string): void {
  const { name, origin } = offer;
  const { ending } = wired.setup.addOns().forms.subagents[reader.agent] ?? {};
  const paths = reader.subagentFolders.map((folder) => join(folder, `${name}${ending}`));
  const copy = paths.find((path) => realPath(path) && wired.isOurs(path));
  if (!copy) {
    const addOn = wired.home.addOns.find((other) => other.agent === reader.agent && other.name === name);
    throw notGiven(wired, reader, `would not get our subagent${addOn?.skipped ? `: ${addOn.skipped}` : ""}`);
  }
  const ours = fieldsThatCount(copy, textAt(copy)!);
  const theirs = fieldsThatCount(origin, original);
  const lost = Object.keys(theirs).find((field) => !Object.hasOwn(ours, field));
  if (lost) throw new Obstacle(`our copy for ${reader.label} would lack its "${lost}"`);
  if (theirs.mode !== undefined && theirs.mode !== ours.mode) throw new Obstacle("our copy would have another mode");
}

/** A skill or a subagent of ours can take its name only once the source has gone, so this is known only then. */
export function checkAfterMove(wired: Wired, reader: Reader, source: Source, original: string): void {
  if (source.offer.kind === "workflow") checkGetsWorkflow(wired, reader, source);
  else if (source.offer.kind === "subagent") checkGetsSubagent(wired, reader, source, original);
  else checkGetsText(wired, reader, source);
}
