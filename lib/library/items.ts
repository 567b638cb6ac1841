// Reads the rules, guides and workflows of some layers. Of two with one name, the later layer's counts.

import { basename, dirname, join } from "node:path";
import { askGit, Failure, ifPresent, type Json, kindAt, textAt, type TextFile, withLf } from "../../apply.ts";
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

/** A scoped rule counts as a guide. `deadRoutes` are the files of the guides and workflows that are switched off. */
export type Items = { rules: Instruction[]; guides: Instruction[]; workflows: Workflow[]; deadRoutes: string[] };

/** What a file is called in `disable` and in wiring: `helm` for helm.instructions.md. */
export const nameOf = (file: string): string => basename(file).replace(/(\.instructions)?\.md$/i, "");

/** Whether an entry of `disable` means `name`. A rule goes by its name with or without its number and its ending. */
export function isNameOf(entry: string, name: string): boolean {
  const inLowerCase = name.toLowerCase();
  const stem = entry.replace(/(\.instructions)?\.md$/, "");
  return entry !== WHOLE_LIBRARY && (stem === inLowerCase || stem === inLowerCase.replace(/^\d+-/, ""));
}

export function isEnabled(name: string, { disable, only, isOff }: Layer): boolean {
  const isIn = (entries: string[]): boolean => entries.some((entry) => isNameOf(entry, name));
  return !isOff && !isIn(disable) && (!only || isIn(only));
}

export const hasHooksOn = (layer: Layer): boolean =>
  layer.hookSwitch ? isEnabled(layer.hookSwitch, layer) : !layer.isOff;

export const isInGuideFolder = (file: string): boolean => GUIDE_FOLDERS.includes(dirname(file));

/** `name` is that of a file or folder, and `file` its path in the layer. */
type Entry = { name: string; file: string; layer: Layer };

function entriesIn(layer: Layer, folders: string[]): Entry[] {
  return folders.flatMap((folder) =>
    namesIn(join(layer.source, folder)).map((name) => ({ name, file: join(folder, name), layer }))
  );
}

/** A README in rules/ is for people. The other folders have always counted every file. */
const isMarkdown = ({ name, file }: Entry): boolean => /\.md$/i.test(name) && !/^rules\/readme\.md$/i.test(file);

/** Two teams' rules of one name say different things, so both load. */
export const bothLoad = (a: Layer, b: Layer): boolean => a !== b && Boolean(a.sourceName && b.sourceName);

/** The entries that are switched on and that no later one replaces, sorted by name. Letter case makes no difference. */
function inEffect(entries: Entry[], mayRepeat: boolean): Entry[] {
  const byName = Map.groupBy(
    entries.filter(({ name, layer }) => isEnabled(nameOf(name), layer)),
    ({ name }) => name.toLowerCase(),
  );
  const kept = [...byName.values()].flatMap((namesakes) => {
    const last = namesakes.at(-1)!;
    return namesakes.filter((entry) => entry === last || (mayRepeat && bothLoad(entry.layer, last.layer)));
  });
  return kept.sort((a, b) => a.name === b.name ? 0 : a.name < b.name ? -1 : 1);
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

function workflowEntries(layer: Layer): Entry[] {
  return entriesIn(layer, ["workflows", "skills"]).filter(({ file }) => {
    // Any other folder in skills/ may be a collection's way to sort its skills.
    if (file.startsWith("skills/")) return kindAt(join(layer.source, file, "SKILL.md")) !== "absent";
    return ifPresent(() => Deno.statSync(join(layer.source, file)))?.isDirectory;
  });
}

function readWorkflow({ name, file, layer }: Entry): Workflow {
  const place = below(layer, file);
  const frontMatter = frontMatterOf(textAt(join(place.source, "SKILL.md")) ?? "");
  return { ...place, name, layer, file, isUserOnly: /^disable-model-invocation:\s*true/mi.test(frontMatter) };
}

export function readItems(layers: Layer[]): Items {
  const guideEntries = GUIDE_FOLDERS.map((folder) =>
    layers.flatMap((layer) => entriesIn(layer, [folder])).filter(isMarkdown)
  );
  const ruleEntries = layers.flatMap((layer) => entriesIn(layer, layer.ruleFolders)).filter(isMarkdown);
  const folders = layers.flatMap(workflowEntries);
  const read = (entries: Entry[]): Instruction[] =>
    inEffect(entries, true).map(({ file, layer }) => readSource(layer, file));
  const isOff = ({ name, layer }: Entry): boolean => !isEnabled(nameOf(name), layer);

  const rules = read(ruleEntries);
  return {
    rules: rules.filter(({ globs }) => globs.length === 0),
    guides: [...guideEntries.flatMap(read), ...rules.filter(({ globs }) => globs.length > 0)],
    workflows: inEffect(folders, false).map(readWorkflow),
    deadRoutes: [
      ...[...guideEntries.flat(), ...ruleEntries].filter(isOff).map(({ file }) => file),
      ...folders.filter(isOff).map(({ file }) => `${file}/SKILL.md`),
    ],
  };
}

/** Several texts as one, without their front matter. */
export function joined(sources: { text: string }[]): string {
  return sources.map(({ text }) => bodyOf(text)).filter(Boolean).join("\n\n");
}
