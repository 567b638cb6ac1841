// Profiles: the layers that are for some projects alone.

import { dirname, join } from "node:path";
import { Failure } from "../../apply.ts";
import { didYouMean } from "../formats/nearest.ts";
import type { Content } from "./content.ts";
import { type Instruction, type Items, joined, readItems } from "./items.ts";
import { type Layer, personalFolder } from "./layers.ts";
import type { ProjectRule } from "./project-rules.ts";
import { routeTable } from "./routes.ts";

/** What the `layers` of one label hold. */
export type Profile = Items & { layers: Layer[] };

/** `place` is that of the rule that names the profile. */
function checkExists(name: string, layers: Layer[], place: string): void {
  if (layers.some((layer) => isGivenBy(layer, name))) return;
  // A source that is not fetched yet, or that has dropped a profile, must not stop the user's runs.
  if (layers.some(({ sourceName }) => sourceName && name.toLowerCase().startsWith(`${sourceName}/`))) return;
  const known = [...new Set(layers.flatMap(({ givenBy }) => givenBy ?? []))].filter((other) => !other.endsWith("/"))
    .sort();
  const wanted = join(personalFolder() ?? dirname(layers[0].path), "profiles", name);
  const alternatives = known.length > 0 ? `, or use ${known.join(", ")}` : "";
  throw new Failure(
    `${place}: there is no profile "${name}"${didYouMean(name, known)}. Put its rules into ${wanted}/${alternatives}.`,
    2,
  );
}

const isGivenBy = ({ givenBy = [] }: Layer, name: string): boolean => givenBy.includes(name.toLowerCase());

/** Each profile that one of the rules names. One that does not exist is an error. */
export function readProfiles(layers: Layer[], rules: ProjectRule[]): Profile[] {
  for (const { profiles, place } of rules) {
    for (const name of profiles) checkExists(name, layers, place);
  }
  const names = rules.flatMap(({ profiles }) => profiles);
  const named = layers.filter((layer) => names.some((name) => isGivenBy(layer, name)));
  const groups = Map.groupBy(named, ({ label }) => label.toLowerCase());
  return [...groups.values()].map((group) => ({ ...readItems(group), layers: group }));
}

/** The profiles of a project that the config gives these names, in that order. */
export function profilesNamed(profiles: Profile[], names: string[]): Profile[] {
  return [...new Set(names.flatMap((name) => profiles.filter(({ layers }) => isGivenBy(layers[0], name))))];
}

/** The always-on text of some profiles, with routes to their guides. The library's text names the heading. */
export function profileText(profiles: Profile[], hasLibrary: boolean): string {
  const sections = [...Map.groupBy(profiles, ({ layers }) => layers[0].heading)].map(([heading, group]) => {
    const routes = routeTable(group.flatMap(({ guides }) => guides).map((guide) => [guide, guide.path]));
    const text = joined([...group.flatMap(({ rules }) => rules), { text: routes }]);
    return hasLibrary && text !== "" ? `# ${heading}\n\n${text}` : text;
  });
  return sections.filter(Boolean).join("\n\n");
}

/** Every Markdown file whose text can reach an agent, but for the workflows. */
export function instructionsOf(content: Content, profiles: Profile[]): Instruction[] {
  return [...content.alwaysOn, ...content.guides, ...profiles.flatMap(({ rules, guides }) => [...rules, ...guides])];
}
