// Reads the rules, guides and workflows of some layers. Of two with one name, the later layer's counts.

import { basename, join } from "node:path";
import { askGit, Failure, ifPresent, type Json, textAt, type TextFile, withLf } from "../../apply.ts";
import { bodyOf, frontMatterOf, readFrontMatter, scopeIn } from "../formats/front-matter.ts";
import { below, type Layer, libraryFile, namesIn, type Place, WHOLE_LIBRARY } from "./layers.ts";

export const ROOT_FILE = "ai-root-instructions.md";
const GUIDE_FOLDERS = ["instructions/skills", "instructions/constraints"];

/** A Markdown file, with LF line ends. `file` counts from its layer. `globs` scope it to some of a project's files. */
export type Instruction = {
  layer: Layer;
  file: string;
  path: string;
  text: string;
  encoding: TextFile["encoding"];
  fields: Json;
  globs: string[];
};

/** `file` is its folder, counted from its layer. */
export type Workflow = Place & { name: string; layer: Layer; file: string; isUserOnly: boolean };

/** Something that `disable` has switched off. `file` is what a route to it would name. */
export type SwitchedOff = { name: string; label: string; file?: string };

/** A scoped rule counts as a guide. */
export type Items = { rules: Instruction[]; guides: Instruction[]; workflows: Workflow[]; switchedOff: SwitchedOff[] };

/** What a file is called in `disable` and in wiring: `helm` for helm.instructions.md. */
export const nameOf = (file: string): string => basename(file).replace(/(\.instructions)?\.md$/i, "");

/** Whether an entry of `disable` means `name`. A rule goes by its name with or without its number. */
export function isNameOf(entry: string, name: string): boolean {
  const inLowerCase = name.toLowerCase();
  return entry !== WHOLE_LIBRARY && (entry === inLowerCase || entry === inLowerCase.replace(/^\d+-/, ""));
}

export const isEnabled = (name: string, { disable, isOff }: Layer): boolean =>
  !isOff && !disable.some((entry) => isNameOf(entry, name));

type Entry = { name: string; file: string; layer: Layer };

/** The entries in some folders of each layer, sorted by name. A name counts once, in any letter case. */
function entriesIn(layers: Layer[], foldersOf: (layer: Layer) => string[]): Entry[] {
  const byName = new Map<string, Entry>();
  for (const layer of layers) {
    for (const folder of foldersOf(layer)) {
      for (const name of namesIn(join(layer.source, folder))) {
        byName.set(name.toLowerCase(), { name, file: join(folder, name), layer });
      }
    }
  }
  return [...byName.values()].sort((a, b) => a.name < b.name ? -1 : 1);
}

/** A guide may quote the markers, so git has the last word. */
function isInConflict(layer: Layer, file: string, text: string): boolean {
  if (!/^<{7} /m.test(text)) return false;
  return Boolean(askGit(layer.source, ["ls-files", "--unmerged", "--", file]));
}

/** It refuses a file in conflict, so that no copy of the markers reaches an agent. */
export function readSource(layer: Layer, file: string): Instruction {
  const source = join(layer.source, file);
  const saved = libraryFile(source);
  const text = withLf(saved.text);
  if (isInConflict(layer, file, text)) {
    throw new Failure(`${source} has a merge conflict. Resolve it and \`git add\` it, then run again.`);
  }
  const { fields } = readFrontMatter(text);
  const path = join(layer.path, file);
  return { layer, file, path, text, encoding: saved.encoding, fields, globs: scopeIn(fields) };
}

function markdownIn(layers: Layer[], foldersOf: (layer: Layer) => string[]): Instruction[] {
  const entries = entriesIn(layers, foldersOf).filter(({ name }) => /\.md$/i.test(name));
  return entries.map(({ file, layer }) => readSource(layer, file));
}

export function workflowsIn(layers: Layer[]): Workflow[] {
  const workflows: Workflow[] = [];
  for (const { name, file, layer } of entriesIn(layers, () => ["workflows"])) {
    const place = below(layer, file);
    if (!ifPresent(() => Deno.statSync(place.source))?.isDirectory) continue;
    const frontMatter = frontMatterOf(textAt(join(place.source, "SKILL.md")) ?? "");
    workflows.push({
      ...place,
      name,
      layer,
      file,
      isUserOnly: /^disable-model-invocation:\s*true/mi.test(frontMatter),
    });
  }
  return workflows;
}

export function readItems(layers: Layer[]): Items {
  const switchedOff: SwitchedOff[] = [];
  function isOn(name: string, layer: Layer, file: string): boolean {
    if (isEnabled(name, layer)) return true;
    switchedOff.push({ name, label: layer.label, file });
    return false;
  }
  const enabled = (sources: Instruction[]): Instruction[] =>
    sources.filter(({ file, layer }) => isOn(nameOf(file), layer, file));

  const guides = GUIDE_FOLDERS.flatMap((folder) => enabled(markdownIn(layers, () => [folder])));
  const rules = enabled(markdownIn(layers, ({ ruleFolders }) => ruleFolders));
  return {
    rules: rules.filter(({ globs }) => globs.length === 0),
    guides: [...guides, ...rules.filter(({ globs }) => globs.length > 0)],
    workflows: workflowsIn(layers).filter(({ name, layer, file }) => isOn(name, layer, `${file}/SKILL.md`)),
    switchedOff,
  };
}

/** Several texts as one, without their front matter. */
export function joined(sources: { text: string }[]): string {
  return sources.map(({ text }) => bodyOf(text)).filter(Boolean).join("\n\n");
}
