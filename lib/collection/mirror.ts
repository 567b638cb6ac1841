// Makes a layer's files from a fetched repo. What has the layer's layout keeps its path and its text. The rest of what
// `import` could take is put into that layout.

import { basename, join } from "node:path";
import { readFile, sameJson, type TextFile, textFile, withLf } from "../../apply.ts";
import type { Forms } from "../agents/add-ons/add-ons.ts";
import { readFrontMatter, scopeIn } from "../formats/front-matter.ts";
import { HOOK_FILE, withHook } from "../library/hook-file.ts";
import { isNameOf, nameOf, ROOT_FILE } from "../library/items.ts";
import { CONFIG_ITEM, HOOKS_ITEM } from "../library/sources.ts";
import { permissionsOf } from "../system/files.ts";
import { ancestors } from "../system/paths.ts";
import { checkNothingHidden, readCollection } from "./collection.ts";
import type { Fetched } from "./fetch.ts";
import { type Files, filesOf, hashOfOffer } from "./files.ts";
import {
  type Found,
  isForHooks,
  isOffer,
  isSkipped,
  isText,
  type Offer,
  orSkipped,
  type Skipped,
  slugFor,
} from "./offer.ts";
import { checkNoSecret } from "./readers/rule-file.ts";
import { readServerFile } from "./readers/servers.ts";

/** `files` are by their paths in the layer. `converted` are the origins that a layer could not read where they lie. */
export type Mirror = { files: Files; leftOut: Skipped[]; converted: string[]; withScripts: string[] };

/** The start of a path in a profile. What lies there stays there, so that it never reaches every project. */
const PROFILE = /^(profiles\/[^/]+\/)?/i;
const RULE_PLACE =
  /^(profiles\/[^/]+\/)?(rules|instructions\/behavior)\/(?!(README|[Rr]eadme)\.md$)[^/]+\.(md|MD)$|^profiles\/[^/]+\/[^/]+\.(md|MD)$/;
const GUIDE_PLACE = /^(profiles\/[^/]+\/)?instructions\/(skills|constraints)\/[^/]+\.(md|MD)$/;
const TEXT_PLACE = new RegExp(`${RULE_PLACE.source}|${GUIDE_PLACE.source}`);
/** What was probably meant to be read, if no reader has taken it. */
const NEAR_MISS =
  /^(profiles\/[^/]+\/)?((rules?|skills?)\/(?!(.*\/)?(readme|licen[cs]e)\b).*\.(md|markdown|txt)|config\.yml|(mcp|hooks)\.(ya?ml|jsonc))$/i;
const LAYOUT = "it is not read. A source has rules/NAME.md, skills/NAME/SKILL.md, config.yaml, mcp.json and hooks.json";
const SKILL_PLACE = /^(profiles\/[^/]+\/)?(skills|workflows)\/[^/.][^/]*$/;
const SUBAGENT_PLACE = /^(profiles\/[^/]+\/)?agents\/.+\.md$/;
const SETTINGS_PLACE = /^(profiles\/[^/]+\/)?(mcp\.json|hooks\.json|config\.yaml)$/i;
const IN_ITEM_FOLDER =
  /^(profiles\/[^/]+\/)?(rules|instructions|workflows|agents)\/|^profiles\/[^/]+\/[^/]+\.md$|\/SKILL\.md$/i;
/** The file or folder at the top of the layer that a hook's command names. */
const NAMED_BY_HOOK = /AI_SUPERPOWER_LAYER\}?\\?"?\/([\w.-]+)/g;
const PLUGINS_HOOKS = /(^|\/)hooks\/hooks\.json$/;

const withUsualCase = (path: string): string => path.replace(/^profiles\//i, "profiles/");
const profileOf = (path: string): string => withUsualCase(path.match(PROFILE)![0]);

const asJsonFile = (data: object): TextFile => textFile(`${JSON.stringify(data, null, 2)}\n`);

/** A rule's saved text, if a layer would make of it what the reader has. */
function textAsSaved({ folder }: Fetched, { origin, kind, included = [], globs }: Offer): string | undefined {
  if (!TEXT_PLACE.test(origin) || included.length > 1) return undefined;
  const text = withLf(readFile(join(folder, origin)).text);
  const meansTheSame = kind !== "guide" && sameJson(globs, scopeIn(readFrontMatter(text).fields));
  return meansTheSame || GUIDE_PLACE.test(origin) ? text : undefined;
}

/** Where an offer goes in the layer, best first. Rules in two folders may share a file name. */
function placesFor({ kind, name, origin }: Offer): string[] {
  const profile = profileOf(origin);
  if (kind === "workflow") return [SKILL_PLACE.test(origin) ? origin : `${profile}skills/${name}`];
  if (kind === "subagent") return [SUBAGENT_PLACE.test(origin) ? origin : `${profile}agents/${name}.md`];
  if (kind === "guide" ? GUIDE_PLACE.test(origin) : TEXT_PLACE.test(origin)) return [origin];
  return [name, slugFor(origin.replace(/\.\w+$/, ""))].map((stem) =>
    kind === "guide" ? `${profile}instructions/skills/${stem}.instructions.md` : `${profile}rules/${stem}.md`
  );
}

class MirrorMaker {
  readonly mirror: Mirror = { files: new Map(), leftOut: [], converted: [], withScripts: [] };
  /** The offer that has each place, by the place in lower case. */
  private readonly taken = new Map<string, Offer>();

  constructor(private readonly fetched: Fetched, private readonly only: string[] | undefined) {}

  private isPicked(name: string): boolean {
    return this.only?.some((entry) => isNameOf(entry, name)) ?? false;
  }

  isWanted(name: string): boolean {
    return !this.only || this.isPicked(name);
  }

  leaveOut(origin: string, reason: string): void {
    this.mirror.leftOut.push({ origin, reason });
  }

  addItem(offer: Offer): void {
    const { origin, caution, kind } = offer;
    const places = placesFor(offer);
    const name = kind === "subagent" ? offer.name : nameOf(places[0]);
    if (!this.isWanted(name)) return;
    if (caution && !this.isPicked(name)) return this.leaveOut(origin, `${caution}. To take it, name ${name} in --only`);

    // A collection may hold a copy of each item for each agent.
    const keyOf = (place: string): string =>
      kind === "subagent" ? `${profileOf(origin)}agent ${name}` : place.toLowerCase();
    const namesake = this.taken.get(keyOf(places[0]));
    if (namesake && (hashOfOffer(namesake) === hashOfOffer(offer) || (isText(offer) && namesake.body === offer.body))) {
      return;
    }
    const place = places.find((candidate) => !this.taken.has(keyOf(candidate)));
    if (!place) return this.leaveOut(origin, `${namesake!.origin} has the same name`);
    this.taken.set(keyOf(place), offer);

    const text = isText(offer) ? textAsSaved(this.fetched, offer) : offer.text;
    for (const [file, content] of filesOf({ ...offer, text })) this.mirror.files.set(join(place, file), content);
    for (const [path, licence] of offer.licences ?? []) this.mirror.files.set(path, licence);
    if (place !== origin) this.mirror.converted.push(origin);
    if (offer.scripts?.length) this.mirror.withScripts.push(name);
  }

  /** It throws for a file that `import` would refuse. Without its hooks or its guard, a source would be another. */
  private copy(path: string): TextFile {
    const real = join(this.fetched.folder, path);
    const file = readFile(real);
    checkNoSecret(path, file.text);
    checkNothingHidden(path, file);
    this.mirror.files.set(withUsualCase(path), { ...file, mode: permissionsOf(real) });
    return file;
  }

  addSettings(path: string): void {
    const name = basename(path).toLowerCase();
    const isWanted = name === "mcp.json"
      ? !this.only || this.serversIn(path).some((server) => this.isPicked(server.name))
      : this.isWanted(name === HOOK_FILE ? HOOKS_ITEM : CONFIG_ITEM);
    if (!isWanted) return;
    const { text } = this.copy(path);
    const tops = [...text.matchAll(NAMED_BY_HOOK)].map(([, top]) => path.match(PROFILE)![0] + top);
    for (const other of this.fetched.paths) {
      const isNamed = tops.some((top) => other === top || other.startsWith(`${top}/`));
      if (isNamed && !IN_ITEM_FOLDER.test(other) && !SETTINGS_PLACE.test(other)) this.copy(other);
    }
  }

  private serversIn(path: string): Offer[] {
    return orSkipped(path, () => readServerFile(join(this.fetched.folder, path))).filter(isOffer);
  }

  /** At the root of any other repo, .mcp.json is for those who work on it. */
  addPluginsServers(): void {
    const { paths, folder } = this.fetched;
    const files = paths.filter((path) =>
      basename(path) === ".mcp.json" && paths.includes(join(path, "../.claude-plugin/plugin.json"))
    );
    const servers: Record<string, unknown> = {};
    for (const path of files) {
      for (const found of orSkipped(path, () => readServerFile(join(folder, path)))) {
        if (!isOffer(found)) this.leaveOut(path, found.reason);
        else if (!this.isWanted(found.name)) continue;
        else if (this.mirror.files.has("mcp.json")) {
          this.leaveOut(path, `mcp.json has the servers, and not ${found.name}`);
        } else if (Object.hasOwn(servers, found.name)) this.leaveOut(path, `another server is called ${found.name}`);
        else servers[found.name] = found.definition;
      }
    }
    if (Object.keys(servers).length === 0) return;
    this.mirror.files.set("mcp.json", asJsonFile({ mcpServers: servers }));
    this.mirror.converted.push(...files);
  }

  /** Hooks and rules in a repo's own Claude settings are for those who work on it. */
  addPluginsHooks(offers: Offer[]): void {
    if (!this.isWanted(HOOKS_ITEM)) return;
    const isTaken = ({ hook, origin }: Offer): boolean =>
      Boolean(hook) && PLUGINS_HOOKS.test(origin) && !this.mirror.files.has(HOOK_FILE);
    const { taken = [], others = [] } = Object.groupBy(offers, (offer) => isTaken(offer) ? "taken" : "others");
    for (const origin of new Set(others.map(({ origin }) => origin))) {
      this.leaveOut(origin, `a source has its hooks in ${HOOK_FILE}, and its guard rules in config.yaml`);
    }
    if (taken.length === 0) return;
    this.mirror.files.set(
      HOOK_FILE,
      asJsonFile({ hooks: taken.reduce((events, { hook }) => withHook(events, hook!), {}) }),
    );
    this.mirror.converted.push(...new Set(taken.map(({ origin }) => origin)));
  }
}

/** `only` names the items to take. It throws an Obstacle where a file of settings can't be taken. */
export function mirrorOf(fetched: Fetched, only: string[] | undefined, forms: Forms | undefined): Mirror {
  const maker = new MirrorMaker(fetched, only);
  const { settings = [], others = [] } = Object.groupBy(
    fetched.paths,
    (path) => SETTINGS_PLACE.test(path) ? "settings" : "others",
  );
  const found: Found[] = readCollection({ ...fetched, paths: others }, forms, new RegExp(TEXT_PLACE, "i"));
  const { items = [], forHooks = [] } = Object.groupBy(
    found.filter(isOffer),
    (offer) => isForHooks(offer) ? "forHooks" : "items",
  );

  const isInPlace = (offer: Offer): boolean => placesFor(offer)[0] === offer.origin;
  for (const offer of [...items.filter(isInPlace), ...items.filter((item) => !isInPlace(item))]) maker.addItem(offer);
  for (const path of settings) maker.addSettings(path);
  maker.addPluginsServers();
  maker.addPluginsHooks(forHooks);
  if (others.includes(ROOT_FILE) && !only) maker.leaveOut(ROOT_FILE, "a source can't replace the root instructions");
  const origins = new Set(found.map(({ origin }) => origin));
  const isRead = (path: string): boolean => ancestors(path).some((above) => origins.has(above));
  for (const path of only ? [] : others.filter((path) => NEAR_MISS.test(path) && !isRead(path))) {
    maker.leaveOut(path, LAYOUT);
  }
  maker.mirror.leftOut.push(...found.filter(isSkipped).filter(({ origin }) => maker.isWanted(nameOf(origin))));
  return maker.mirror;
}
