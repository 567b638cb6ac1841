// The library as a team gets it: with routes that lead into the project, and without what needs this tool.

import { join } from "node:path";
import { Failure, isInside, realPath, type TextFile, textFile, withLf } from "../../apply.ts";
import { EXPORT_NOTICE } from "../../lib/formats/export-block.ts";
import { bodyOf, frontMatterOf } from "../../lib/formats/front-matter.ts";
import { unlinted } from "../../lib/formats/marked-block.ts";
import { sift } from "../../lib/formats/passages.ts";
import { alwaysOnText } from "../../lib/library/content.ts";
import { type Instruction, joined } from "../../lib/library/items.ts";
import { libraryFile, namesIn } from "../../lib/library/layers.ts";
import { needsTool } from "../../lib/library/left-out.ts";
import { type Profile, profilesNamed, profileText, readProfiles } from "../../lib/library/profiles.ts";
import { type Destinations, withoutProofLine, withoutRoutes, withRoutesMended } from "../../lib/library/routes.ts";
import { EXPORT_FOLDER, SKILLS_FOLDER } from "../../lib/wiring/export-record.ts";
import type { SharedLibrary } from "./shared-library.ts";

/** Paths count from the project's root. */
export type LibraryExport = {
  /** The always-on text. */
  rules: string;
  guides: Map<string, TextFile>;
  /** The files of each workflow, by their paths in its folder. */
  workflows: Map<string, Map<string, TextFile>>;
};

const MARKDOWN = /\.md$/i;
const OWNER_MAY_RUN = 0o100;
const EXECUTABLE = 0o755;
/** The start of a path into a workflow's folder. */
const INTO_WORKFLOW = /(?<![\w/])\.ai\/workflows\/(?<name>[^\s/`]+)\//g;

/** The text below the front matter says where it comes from, and no linter of the team's stumbles over it. */
function asExported(markdown: string, frontMatter: string): TextFile {
  const body = `${EXPORT_NOTICE}\n\n${unlinted(bodyOf(markdown))}\n`;
  return textFile(frontMatter === "" ? body : `${frontMatter}\n${body}`);
}

/** The files below a folder, by their paths in it. A link counts as what it leads to, which must be inside `fence`. */
function filesIn(folder: string, fence: string, shared: SharedLibrary, above: string[] = []): Map<string, TextFile> {
  const files = new Map<string, TextFile>();
  for (const name of namesIn(folder)) {
    if (shared.ignored.includes(join(folder, name))) continue;
    const real = realPath(join(folder, name));
    if (!real || !isInside(fence, real) || shared.ignored.includes(real) || above.includes(real)) {
      throw new Failure(`${join(folder, name)} is a link that a team can't follow. Make it a real file.`, 2);
    }
    const { isDirectory, mode } = Deno.statSync(real);
    if (isDirectory) {
      for (const [path, file] of filesIn(real, fence, shared, [...above, real])) files.set(`${name}/${path}`, file);
    } else {
      files.set(name, { ...libraryFile(real), mode: mode! & OWNER_MAY_RUN ? EXECUTABLE : undefined });
    }
  }
  return files;
}

/** A step that runs the tool can't be left out as a sentence can. */
function runsTool(files: Map<string, TextFile>): boolean {
  const skill = files.get("SKILL.md");
  return !skill ||
    sift(withLf(skill.text), (text) => needsTool(withoutRoutes(text).replace(INTO_WORKFLOW, ""))).hasLostCode;
}

function guidePath({ file, layer }: Instruction): string {
  return join(EXPORT_FOLDER, layer.exportFolder!, layer.isBehindLink ? file.replace(/^instructions\//, "") : file);
}

/** Returns what rewrites a text. The routes in `dead` lead to what the export does not have. */
function rewriter(guides: Instruction[], workflows: string[], dead: string[]): (text: string) => string {
  const destinations: Destinations = new Map(dead.map((file) => [file.toLowerCase(), null]));
  for (const guide of guides) destinations.set(guide.file.toLowerCase(), guidePath(guide));
  const intoProject = (path: string, name: string): string =>
    workflows.includes(name) ? `${SKILLS_FOLDER}/${name}/` : path;
  return (text) => {
    const routed = withRoutesMended(withoutProofLine(`${bodyOf(text)}\n`), destinations);
    return sift(routed.replace(INTO_WORKFLOW, intoProject), needsTool).text.trim();
  };
}

function exportedFile(path: string, file: TextFile, rewrite: (text: string) => string): TextFile {
  if (file.encoding === "latin1" || file.text.includes("\0")) return file;
  const text = withLf(file.text);
  if (!MARKDOWN.test(path)) return { ...textFile(text), mode: file.mode };
  return asExported(rewrite(text), frontMatterOf(text));
}

/** The profiles of that name, with their scoped rules at the paths that they get in the project. */
export function exportedProfiles({ library, layers }: SharedLibrary, names: string[]): Profile[] {
  const profiles = readProfiles(layers, [{ place: `${library.path}/config.yaml`, profiles: names }]);
  return profilesNamed(profiles, names).map((profile) => ({
    ...profile,
    guides: profile.guides.map((guide) => ({ ...guide, path: guidePath(guide) })),
  }));
}

/** `taken` names the workflows that the project has one of its own for. */
export function libraryExport(shared: SharedLibrary, profileNames: string[], taken: string[]): LibraryExport {
  const { library } = shared;
  // An export is one text, so a heading needs no word on which files are meant.
  const parts = shared.content.parts.map((part) => ({ ...part, heading: part.heading && `# ${part.layer.heading}` }));
  const content = { ...shared.content, parts };
  const profiles = exportedProfiles(shared, profileNames);
  const workflows = new Map<string, Map<string, TextFile>>();
  for (const { name, source, layer } of [content, ...profiles].flatMap((items) => items.workflows)) {
    const files = filesIn(source, layer.sourceName ? layer.source : library.source, shared);
    if (!taken.includes(name) && !runsTool(files)) workflows.set(name, files);
  }
  const leftOut = content.workflows.filter(({ name }) => !workflows.has(name));
  const guides = [...content.guides, ...profiles.flatMap(({ guides }) => guides)];
  const rewrite = rewriter(guides, [...workflows.keys()], leftOut.map(({ name }) => `workflows/${name}/SKILL.md`));

  for (const files of workflows.values()) {
    for (const [path, file] of files) files.set(path, exportedFile(path, file, rewrite));
  }
  return {
    rules: rewrite(joined([{ text: alwaysOnText(content) }, { text: profileText(profiles, true) }])),
    guides: new Map(guides.map((guide) => [guidePath(guide), asExported(rewrite(guide.text), "")])),
    workflows,
  };
}
