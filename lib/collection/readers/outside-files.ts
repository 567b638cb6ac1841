// Names the files that a skill, rule or subagent needs, and that lie outside what `import` copies of it.

import { basename, dirname, join, relative, resolve } from "node:path";
import { isInside, kindAt } from "../../../apply.ts";
import { withoutPunctuation } from "../../agents/loading/imports.ts";
import type { Found, Offer } from "../offer.ts";

/** A path from the folder of a Claude plugin or a Gemini extension. Only that agent fills it in, and only there. */
const FROM_PLUGIN = /\$\{?(?:CLAUDE_PLUGIN_(?:ROOT|DATA)|extensionPath)\b\}?[\p{L}\p{N}_./-]*/gu;
/** A path that climbs, from the file's own folder or from a variable that stands for it. */
const FROM_ABOVE = /(?<![\w.])(?:\.\.\/)+[\p{L}\p{N}_.-][\p{L}\p{N}_./-]*/gu;

const pathsIn = (text: string, form: RegExp): string[] => (text.match(form) ?? []).map(withoutPunctuation);

/** A README is for people, and no agent needs what it links to. */
function textsOf({ files, body }: Offer): [name: string, text: string][] {
  if (!files) return [["", body]];
  const forAgents = [...files].filter(([name]) => !/^readme\b/i.test(basename(name)));
  return forAgents.map(([name, { text }]) => [name, text]);
}

/** The existing things outside a skill's folder that its files name, each by its path from that folder. */
function pathsAbove(offer: Offer): string[] {
  const { origin, files } = offer;
  if (!files) return [];
  const paths = textsOf(offer).flatMap(([name, text]) => {
    return pathsIn(text, FROM_ABOVE).map((path) => resolve(origin, dirname(name), path));
  });
  const outside = paths.filter((path) => !isInside(origin, path) && !isInside(path, origin));
  return outside.filter((path) => kindAt(path) !== "absent").map((path) => relative(origin, path));
}

/** Such a path holds again once that skill is imported too. */
function isInSkillBeside(folder: string, path: string): boolean {
  const [, name] = path.split("/");
  return name !== ".." && kindAt(join(folder, "..", name, "SKILL.md")) !== "absent";
}

/** The offer, and a line that names what it lacks. One that can't work without that is taken only if it is picked. */
export function withOutsideFiles(offer: Offer): Found[] {
  const inPlugin = textsOf(offer).flatMap(([_name, text]) => pathsIn(text, FROM_PLUGIN));
  const above = pathsAbove(offer);
  const paths = [...new Set([...inPlugin, ...above])];
  if (paths.length === 0) return [offer];
  const isBroken = inPlugin.length > 0 || above.some((path) => !isInSkillBeside(offer.origin, path));
  return [
    isBroken ? { ...offer, caution: "it needs files that are not copied with it" } : offer,
    { origin: offer.origin, reason: `only what it names outside itself: ${paths.join(", ")}`, isPart: true },
  ];
}
