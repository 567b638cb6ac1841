// For `status`: what some agents have at user level and others lack, of the things that `import` would take.

import { homeFolder, homeProject, Plan, resolveLinks } from "../../apply.ts";
import { type Forms, isSameName, readForms } from "../../lib/agents/add-ons/add-ons.ts";
import { serverFiles } from "../../lib/agents/add-ons/users-own.ts";
import { hashOfOffer } from "../../lib/collection/files.ts";
import { isOffer, isText, type Offer, type Placed, wordFor } from "../../lib/collection/offer.ts";
import { bodyOf } from "../../lib/formats/front-matter.ts";
import { readHomeManifest } from "../../lib/wiring/home-manifest.ts";
import { mainTextAt } from "../shared/imports/again.ts";
import { Copies, isDeclined } from "../shared/imports/declined.ts";
import { layersToCompare, placeAll, readHome } from "../shared/imports/findings.ts";
import { saysAll } from "../shared/imports/meaning.ts";
import { allReaders, type Reader, reads } from "../shared/imports/readers.ts";
import { Imports, readDeclined, readRecord } from "../shared/imports/record.ts";
import { readTarget } from "../shared/imports/target.ts";

/** `agents` are those that have it. If it `isChange`, the others have it as it was imported. */
export type Unshared = { kind: string; name: string; path: string; agents: string[]; isChange: boolean };

type Machine = { home: string; forms: Forms; readers: Reader[] };

const THINGS_SHOWN = 4;

function hasIt({ home, forms, readers }: Machine, agent: string, { kind, origin }: Offer): boolean {
  if (kind === "server") return serverFiles(forms.servers[agent], home).includes(origin);
  const real = resolveLinks(origin);
  // An agent may look at a file of rules and still pass it over for another.
  const getsIt = (reader: Reader): boolean => kind === "rule" ? reader.loaded.has(real) : reads(reader, real);
  return readers.some((reader) => reader.agent === agent && getsIt(reader));
}

function canTake({ servers, subagents }: Forms, agent: string, { kind }: Offer): boolean {
  if (kind === "server") return Object.hasOwn(servers, agent);
  return kind !== "subagent" || Object.hasOwn(subagents, agent);
}

/** Whether the earlier import has all of this copy, so that every agent gets it. */
function isImported({ update }: Placed, copy: Offer): boolean {
  if (!update) return false;
  return isText(copy) ? saysAll(bodyOf(mainTextAt(update.path)), copy.body) : update.hash === hashOfOffer(copy);
}

function isInProfile(imports: Imports, copy: Offer): boolean {
  return [...imports.of(copy)].some(([key, { hash }]) => key.startsWith("profiles/") && hash === hashOfOffer(copy));
}

/** An agent's own skill, subagent or server wins over a shared one of its name, so a new one would give it nothing. */
function namesakesOf(copy: Offer, { update }: Placed, all: Offer[]): Offer[] {
  const namesakes = all.filter(({ kind, name }) => kind === copy.kind && isSameName(name, copy.name));
  return update ? namesakes.filter((other) => hashOfOffer(other) === hashOfOffer(copy)) : namesakes;
}

/** `connected` are the agents that get our rules. */
export function gatherUnshared(connected: string[], library: string): Unshared[] {
  const home = homeFolder();
  if (!home || connected.length < 2) return [];
  const target = readTarget("personal", library);
  const layers = layersToCompare(library);
  const found = readHome(target, library, layers).filter(isOffer);
  if (found.length === 0) return [];

  const { offers, skipped } = placeAll(found, target, library, layers);
  const copies = new Copies(found);
  const declined = readDeclined(target);
  const imports = new Imports(readRecord(target));
  const newCopiesOf = (item: Placed): Offer[] =>
    copies.of(item).filter((copy) =>
      !isDeclined(declined, copy) && !isImported(item, copy) && !isInProfile(imports, copy)
    );
  const news = offers.flatMap((item) => newCopiesOf(item).map((copy) => ({ item, copy })));
  if (news.length === 0) return [];

  const forms = readForms(library);
  const readers = allReaders(connected, home, readHomeManifest(new Plan(homeProject())), forms);
  const machine = { home, forms, readers };
  const presentByPath = Map.groupBy(skipped.flatMap(({ present }) => present ?? []), ({ path }) => path);
  function equalsOf(copy: Offer, item: Placed): Offer[] {
    if (!isText(copy)) return namesakesOf(copy, item, found);
    const versions = [item, ...presentByPath.get(item.path) ?? []].flatMap((version) => copies.of(version));
    return versions.filter((other) => other === copy || saysAll(other.body, copy.body));
  }

  const unshared: Unshared[] = [];
  const covered = new Set<Offer>();
  for (const { item, copy } of news) {
    if (covered.has(copy)) continue;
    const equals = equalsOf(copy, item);
    const able = connected.filter((agent) => canTake(forms, agent, copy));
    const agents = able.filter((agent) => equals.some((other) => hasIt(machine, agent, other)));
    if (agents.length === 0 || agents.length === able.length) continue;
    const { kind, name, origin } = copy;
    unshared.push({ kind: wordFor(kind), name, path: origin, agents, isChange: item.update !== undefined });
    for (const other of equals) if (!isText(other) || saysAll(copy.body, other.body)) covered.add(other);
  }
  return unshared;
}

function describeThing({ kind, name, path, isChange }: Unshared): string {
  const hasName = ["skill", "subagent", "server"].includes(kind);
  if (hasName) return `${isChange ? "a change to " : ""}the ${kind} ${name}`;
  return `${isChange ? "what is new" : "the rules"} in ${path}`;
}

/** One line for each group of agents. */
export function describeUnshared(all: Unshared[], verbose: boolean): string[] {
  return [...Map.groupBy(all, ({ agents }) => agents.join(", "))].map(([names, group]) => {
    const shown = verbose ? group : group.slice(0, THINGS_SHOWN);
    const more = group.length > shown.length ? ` and ${group.length - shown.length} more` : "";
    return `only ${names} ${group[0].agents.length === 1 ? "has" : "have"} ${
      shown.map(describeThing).join(", ")
    }${more}`;
  });
}
