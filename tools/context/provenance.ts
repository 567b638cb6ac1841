// For `context`: which files of which layers a loaded file came from. A link leads to one, and a joined file or a copy
// holds the text of one or several.

import { join } from "node:path";
import { realPath, withLf } from "../../apply.ts";
import type { Entry } from "../../lib/agents/loading/session.ts";
import { bodyOf } from "../../lib/formats/front-matter.ts";
import type { Instruction, Workflow } from "../../lib/library/items.ts";
import { isForAll } from "../../lib/library/layers.ts";
import { textIfReadable } from "../../lib/system/files.ts";

/** `isCommon` says that the layer is shared, and is for all projects. --json leaves it out. */
export type Provenance = { layer: string; path: string; isCommon?: boolean };

/** The mark of a file that we have written, or of our block in one. */
const OUR_MARK = /ai-superpower:(wiring|begin) /;

/** As a whole run of lines, so that a short rule is not found inside another. */
function holds(text: string, source: { text: string }): boolean {
  const body = bodyOf(source.text);
  return body !== "" && `${text}\n`.includes(`\n${body}\n`);
}

/** Undefined for a file that is the user's or the team's own. */
export function provenanceOf({ path, text }: Entry, sources: Instruction[]): Provenance[] | undefined {
  const real = realPath(path);
  const isCopy = OUR_MARK.test(text) || real?.endsWith("/.ai/generated/always.md");
  const origins = sources.filter((source) => isCopy ? holds(text, source) : realPath(source.path) === real);
  if (origins.length === 0) return undefined;
  return origins.map(({ layer, path }) => ({ layer: layer.label, path, isCommon: layer.isShared && isForAll(layer) }));
}

/** The label of the layer that the SKILL.md at `path` came from. Some agents get `guides` as skills. */
export function layerOfSkill(path: string, workflows: Workflow[], guides: Instruction[]): string | undefined {
  const textOf = (file: string): string => withLf(textIfReadable(file) ?? "");
  const real = realPath(path);
  const text = textOf(path);
  const skills = workflows.map(({ layer, path }) => ({ layer, path: join(path, "SKILL.md") }));
  const isOrigin = (source: { path: string }): boolean =>
    OUR_MARK.test(text) ? holds(text, { text: textOf(source.path) }) : realPath(source.path) === real;
  return [...skills, ...guides].find(isOrigin)?.layer.label;
}
