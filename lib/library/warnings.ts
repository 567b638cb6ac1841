// What the user should know of their instructions: files that are misread or not read, and names that mean nothing.

import { kindAt } from "../../apply.ts";
import { readFrontMatter } from "../formats/front-matter.ts";
import { didYouMean } from "../formats/nearest.ts";
import type { FullConfig } from "./config.ts";
import { alwaysOnText, type Content, PROOF_LINE } from "./content.ts";
import { inventoryOf, isMeantBy, missingFromOnly, switchesOf, type Thing } from "./inventory.ts";
import { bothLoad, type Instruction, isNameOf } from "./items.ts";
import { isForAll, type Layer, WHOLE_LIBRARY } from "./layers.ts";
import { instructionsOf, type Profile } from "./profiles.ts";
import { cueOf } from "./routes.ts";
import type { Source } from "./sources.ts";
import { unreadWarnings } from "./unread.ts";

function fileWarning(source: Instruction, content: Content): string | undefined {
  const { path, text, encoding, fields, layer } = source;
  const hasNoFields = Object.keys(fields).length === 0;
  const fault = hasNoFields ? readFrontMatter(text).fault : undefined;
  if (fault) return `${path}:${fault.line}: the front matter is not used, as ${fault.reason}. Correct it`;
  if (encoding === "latin1") return `${path} was read as Latin-1. Save it as UTF-8`;

  const needsRoute = !layer.isBehindLink && content.guides.includes(source);
  const hasNoRoute = needsRoute && !cueOf(source) && !alwaysOnText(content).includes(path);
  return hasNoRoute ? `no agent is told when to read ${path}. Give it a description in its front matter` : undefined;
}

/** The entries of the user's `disable` that match nothing. */
function unknownNameWarnings({ disable, sources }: FullConfig, layers: Layer[], things: Thing[]): string[] {
  const switches = [...switchesOf(layers), ...sources.map(({ name }) => name)];
  const known = [...switches, ...things.map(({ name }) => name)];
  return disable.filter((entry) => !switches.includes(entry) && !things.some((thing) => isMeantBy(entry, thing)))
    .map((entry) =>
      `disable names "${entry}"${didYouMean(entry, known)}, and there is nothing of that name to switch off`
    );
}

/** A personal file is meant to replace the library's. With a source, two of one name may be chance. */
function namesakeWarnings(things: Thing[]): string[] {
  const forAll = things.filter(({ isOn, kind, layer }) => isOn && kind !== "hook" && isForAll(layer));
  const warnings: string[] = [];
  for (const namesakes of Map.groupBy(forAll, ({ kind, name }) => `${kind} ${name.toLowerCase()}`).values()) {
    const { kind, name, layer: last } = namesakes.at(-1)!;
    for (const { layer } of namesakes.slice(0, -1)) {
      const sourceName = last.sourceName ?? layer.sourceName;
      if (!sourceName) continue;
      const isText = kind === "rule" || kind === "guide";
      const result = isText && bothLoad(layer, last) ? "Both load" : `That of ${last.label} counts`;
      const remedy = `\`disable ${sourceName}/${name}\` switches off that of ${sourceName}`;
      warnings.push(`${layer.label} and ${last.label} both have the ${kind} ${name}. ${result}. ${remedy}`);
    }
  }
  return warnings;
}

/** A source's `disable` reaches the library alone. */
function sourceWarnings(source: Source, things: Thing[]): string[] {
  const { name, folder, isLive, tightening } = source;
  if (isLive && kindAt(folder) !== "folder") {
    return [`the source ${name} is the folder ${folder}, which is missing. Bring it back, or run \`remove ${name}\``];
  }
  const isInLibrary = (entry: string): boolean =>
    things.some(({ name, layer }) => layer.isShared && !layer.sourceName && isNameOf(entry, name));
  const others = tightening.disable.filter((entry) =>
    ![WHOLE_LIBRARY, PROOF_LINE].includes(entry) && !isInLibrary(entry)
  );
  const ignored = `the source ${name} can disable only parts of the library. Ignored there: ${others.join(", ")}`;
  const missing = kindAt(folder) === "folder"
    ? missingFromOnly(source, things.filter(({ layer }) => layer.sourceName === name))
    : [];
  const unmatched = missing.length > 0
    ? [`the source ${name} has no ${missing.join(" and no ")}, which its \`only\` names`]
    : [];
  return [...unmatched, ...tightening.ignored, ...others.length > 0 ? [ignored] : []];
}

export function contentWarnings(config: FullConfig, content: Content, profiles: Profile[]): string[] {
  const layers = [...content.parts.map(({ layer }) => layer), ...profiles.flatMap((profile) => profile.layers)];
  const things = config.disable.length > 0 || config.sources.length > 0 ? layers.flatMap(inventoryOf) : [];
  return [
    ...instructionsOf(content, profiles).map((source) => fileWarning(source, content)).filter((warning) =>
      warning !== undefined
    ),
    ...unreadWarnings(content),
    ...unknownNameWarnings(config, layers, things),
    ...config.sources.flatMap((source) => sourceWarnings(source, things)),
    ...namesakeWarnings(things),
  ];
}
