// The text that user-level wiring leads to: the library's own files where an agent can read them as they are, so
// that an edit is live, and otherwise copies.

import { basename, join } from "node:path";
import { type Library, NAME, printable, type Project } from "../apply.ts";
import {
  alwaysOnFiles,
  bodyOf,
  frontMatterOf,
  guideFiles,
  joined,
  readSource,
  ROOT_FILE,
  type Source,
  workflowsIn,
} from "./library-files.ts";
import type { Slots } from "./slots.ts";
import { stamp } from "./stamp.ts";
import { WIRING_MARKER } from "./unwire.ts";

/** `copies` are the files to write, by path, if some link leads to them. */
export type HomeText = { slots: Slots; copies: Map<string, string> };

/** Routes and workflows name `.ai/`, and most folders have none. */
const pathsNote = (ai: string): string =>
  `---
applyTo: "**"
---

## Where the library is

Wherever the root instructions, a guide or a workflow name a path that begins with \`.ai/\`, put this in its place,
whether or not the folder that you work in has a \`.ai\`:

    ${printable(ai)}/
`;

/** Our marker goes below the front matter, which must open the file. */
function asCopy(text: string, frontMatter: string = frontMatterOf(text)): string {
  const marker = `<!-- ${WIRING_MARKER} A copy; edit the library instead. fingerprint: -->`;
  return stamp(`${frontMatter}${marker}\n\n${bodyOf(text)}\n`);
}

const fieldOf = (text: string, name: string): string | undefined =>
  frontMatterOf(text).match(new RegExp(`^${name}: *(.+)`, "m"))?.[1].trim().replace(/^(["'])(.*)\1$/, "$2");

export function homeText({ path, source }: Library, home: Project): HomeText {
  const copies = new Map<string, string>();
  const copy = (name: string, text: string): string => {
    const place = join(home.gitDir, NAME, "text", name);
    copies.set(place, text);
    return place;
  };
  const isReadable = ({ encoding }: Source): boolean => encoding.startsWith("utf-8");

  const sources = alwaysOnFiles(source).map((file) => readSource(source, file));
  const note = { text: pathsNote(join(path, ".ai")) };
  const alwaysOn = sources.map((one) => {
    const name = one.file === ROOT_FILE ? "00-root" : basename(one.file).replace(/\.md$/, "");
    return { name, path: isReadable(one) ? join(path, one.file) : copy(`${name}.md`, asCopy(one.text)) };
  });
  alwaysOn.push({ name: "library-path", path: copy("library-path.md", asCopy(note.text)) });

  // As a skill, a guide needs a name and a description.
  const guides = guideFiles(source).map((file) => readSource(source, file)).map((guide) => {
    const [named, description] = ["name", "description"].map((field) => fieldOf(guide.text, field));
    const name = `${basename(guide.file).replace(/(\.instructions)?\.md$/i, "").replace(/[^\w-]+/g, "-")}-guide`;
    if (named === name && description && isReadable(guide)) return { name, path: join(path, guide.file) };
    const fields = `---\nname: ${name}\ndescription: ${JSON.stringify(description ?? name)}\n---\n`;
    return { name, path: copy(`skills/${name}.md`, asCopy(guide.text, fields)) };
  });
  const skillNames = [...guides.map(({ name }) => name), ...workflowsIn(source)].filter((name) =>
    /^[\w-]+$/.test(name)
  );
  const slots = {
    source: alwaysOn,
    guide: guides,
    text: [joined([...sources, note])],
    source_names: [JSON.stringify(alwaysOn.map(({ name }) => `${name}.md`))],
    skill_names: [skillNames.join("|")],
  };
  return { slots, copies };
}
