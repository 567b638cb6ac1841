// The text that user-level wiring leads to: the library's own files where an agent can read them as they are, so
// that an edit is live, and otherwise copies in the state folder.

import { join } from "node:path";
import { NAME, type Project } from "../../apply.ts";
import { listableWorkflows } from "../../lib/agents/linked-workflows.ts";
import type { Placeholders } from "../../lib/agents/placeholders.ts";
import type { AgentSetup } from "../../lib/agents/setup.ts";
import { withFingerprint } from "../../lib/formats/fingerprinted-text.ts";
import { leftOutOfExport } from "../../lib/library/left-out.ts";
import { type AlwaysOnFile, alwaysOnText, sourceNameOf } from "../../lib/library/content.ts";
import { asCopy, frontMatterWith } from "../../lib/library/copies.ts";
import { type Instruction, joined, nameOf } from "../../lib/library/items.ts";
import { cueOf, pathsNote } from "../../lib/library/routes.ts";
import type { Alternative } from "../../lib/wiring/wire-row.ts";

/** `copies` has, for each file or folder that a link may lead to, the rows that make it. */
export type HomeText = { placeholders: Placeholders; copies: Map<string, Alternative[]> };

/** A value of {source}. */
type Source = { name: string; path: string };

/** As a skill, a guide needs a name and a description. */
function canBeSkill({ fields, encoding }: Instruction, name: string): boolean {
  return fields.name === name && typeof fields.description === "string" && encoding === "utf-8";
}

export function homeText({ ai, content, committedText }: AgentSetup, home: Project): HomeText {
  const store = join(home.gitDir, NAME, "text");
  const workflows = listableWorkflows(content.workflows, join(store, "workflows"));
  const copies = new Map(workflows.rowsByFolder);
  function addCopy(name: string, text: string, frontMatter?: string): string {
    const path = join(store, name);
    copies.set(path, [{ path, text: withFingerprint(asCopy(text, frontMatter)) }]);
    return path;
  }

  function fileSources(files: AlwaysOnFile[], prefix: string): Source[] {
    return files.map((file) => {
      const { path, text, isLive } = file;
      const name = prefix + sourceNameOf(file);
      return { name, path: isLive ? path : addCopy(`${name}.md`, text) };
    });
  }
  function noteSources(name: string, text: string): Source[] {
    if (text === "") return [];
    return [{ name, path: addCopy(`${name}.md`, text, frontMatterWith({ applyTo: "**" })) }];
  }

  // Some agents show a model each file's name, and the others keep the files in this order, which is that of the names.
  const [library, ...others] = content.parts;
  const note = content.hasLibrary ? pathsNote(ai) : "";
  const sources = [
    ...fileSources(library.files, ""),
    ...noteSources("library-path", joined([{ text: library.routes }, { text: note }])),
    ...others.flatMap(({ layer: { filePrefix }, heading, files, routes }) => [
      ...noteSources(`${filePrefix}00`, heading),
      ...fileSources(files, `${filePrefix}file-`),
      ...noteSources(`${filePrefix}routes`, routes),
    ]),
  ];
  const text = alwaysOnText(content, note);

  const guides = content.guides.map((guide) => {
    const name = `${guide.layer.copyPrefix}${nameOf(guide.file).replace(/[^\w-]+/g, "-")}-guide`;
    if (canBeSkill(guide, name)) return { name, path: guide.path };
    const frontMatter = frontMatterWith({ name, description: cueOf(guide) ?? name });
    return { name, path: addCopy(`skills/${name}.md`, guide.text, frontMatter) };
  });
  // The names go into a regular expression.
  const skillNames = [...guides, ...content.workflows].map(({ name }) => name).filter((name) => /^[\w-]+$/.test(name));
  const placeholders = {
    source: sources,
    guide: guides,
    workflow: workflows.values,
    text: text ? [text] : [],
    left_out: [leftOutOfExport(content, committedText)].filter(Boolean),
    skill_names: skillNames.length > 0 ? [skillNames.join("|")] : [],
  };
  return { placeholders, copies };
}
