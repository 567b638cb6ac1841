// What the user should know of their instructions: files that are misread or not read, and names that mean nothing.

import { join } from "node:path";
import { kindAt } from "../../apply.ts";
import { readFrontMatter } from "../formats/front-matter.ts";
import { alwaysOnText, type Content, PROOF_LINE } from "./content.ts";
import { type Instruction, isNameOf, ROOT_FILE, type SwitchedOff } from "./items.ts";
import { namesIn, personalFolder, WHOLE_LIBRARY } from "./layers.ts";
import { instructionsOf, type Profile } from "./profiles.ts";
import { cueOf } from "./routes.ts";

function isStrayRule(name: string): boolean {
  return /\.md$/i.test(name) && !/^readme\.md$/i.test(name) && name !== ROOT_FILE;
}

/** Files that people put into the personal layer where nothing reads them. */
function strayFileWarnings(): string[] {
  const layer = personalFolder();
  if (!layer || kindAt(layer) !== "folder") return [];
  const warnings: string[] = [];
  for (const folder of [layer, join(layer, "instructions"), join(layer, "profiles")]) {
    for (const name of namesIn(folder).filter(isStrayRule)) {
      warnings.push(`${join(folder, name)} is not read. Move it to instructions/behavior/ or profiles/NAME/ there`);
    }
  }
  for (const name of namesIn(layer)) {
    if (/^config\.yml$/i.test(name)) warnings.push(`${join(layer, name)} is not read. Rename it to config.yaml`);
  }
  return warnings;
}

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

/** `switchedOff` is what `disable` has matched among the servers, subagents and hooks. */
export function contentWarnings(
  content: Content,
  profiles: Profile[],
  switchedOff: SwitchedOff[],
  disable: string[],
): string[] {
  const names = [
    PROOF_LINE,
    ...[content, ...profiles, { switchedOff }].flatMap((items) => items.switchedOff).map(({ name }) => name),
  ];
  const switches = [WHOLE_LIBRARY, ...content.parts.map(({ layer }) => layer.hookSwitch)];
  const unknownNames = disable.filter((entry) =>
    !switches.includes(entry) && !names.some((name) => isNameOf(entry, name))
  );
  return [
    ...instructionsOf(content, profiles).map((source) => fileWarning(source, content)).filter((warning) =>
      warning !== undefined
    ),
    ...strayFileWarnings(),
    ...unknownNames.map((name) => `disable names "${name}", and there is nothing of that name to switch off`),
  ];
}
