// The library as a team gets it: with routes that lead into the project, and without what needs this tool.

import { join } from "node:path";
import { Failure, isInside, NAME, realPath, type TextFile, textFile, withLf } from "../../apply.ts";
import { EXPORT_NOTICE } from "../../lib/formats/export-block.ts";
import { bodyOf, frontMatterOf } from "../../lib/formats/front-matter.ts";
import { unlinted } from "../../lib/formats/marked-block.ts";
import { sift, type Sifted } from "../../lib/formats/passages.ts";
import { alwaysOnText, type Content, type Part } from "../../lib/library/content.ts";
import { type Instruction, joined, ROOT_FILE, type Workflow } from "../../lib/library/items.ts";
import { type Layer, libraryFile, namesIn } from "../../lib/library/layers.ts";
import { needsTool } from "../../lib/library/left-out.ts";
import { type Profile, profilesNamed, profileText, readProfiles } from "../../lib/library/profiles.ts";
import {
  type Destinations,
  routeTable,
  withoutProofLine,
  withoutRoutes,
  withRoutesMended,
} from "../../lib/library/routes.ts";
import { statIfAllowed } from "../../lib/system/files.ts";
import { EXPORT_FOLDER, SKILLS_FOLDER } from "../../lib/wiring/export-record.ts";
import type { Selection } from "./selection.ts";
import type { SharedLibrary } from "./shared-library.ts";
import { isGuideToOurDocs, isShippedSentence, isShippedSkill, withRankingOf } from "./shipped.ts";

/** Paths count from the project's root. */
export type LibraryExport = {
  /** The always-on text. */
  rules: string;
  guides: Map<string, TextFile>;
  /** The files of each workflow, by their paths in its folder. */
  workflows: Map<string, Map<string, TextFile>>;
  /** A message for each part of a team's own text that had to be left out. */
  losses: string[];
};

const MARKDOWN = /\.md$/i;
const OWNER_MAY_RUN = 0o100;
const EXECUTABLE = 0o755;
/** The start of a path into a workflow's folder. */
const INTO_WORKFLOW = /(?<![\w/])\.ai\/workflows\/(?<name>[^\s/`]+)\//g;

/** The text below the front matter says where it comes from, and no linter of the team's stumbles over it. */
function asExported(markdown: string, frontMatter: string): TextFile {
  const body = `${EXPORT_NOTICE}\n<!-- markdownlint-disable-file -->\n${unlinted(bodyOf(markdown))}\n`;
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
export function runsTool({ source }: Workflow): boolean {
  const path = join(source, "SKILL.md");
  if (!statIfAllowed(path)?.isFile) return true;
  const isUnwanted = (text: string): boolean => needsTool(withoutRoutes(text).replace(INTO_WORKFLOW, ""));
  return sift(withLf(libraryFile(path).text), isUnwanted).lostCode.length > 0;
}

function guidePath({ file, layer }: Instruction): string {
  return join(EXPORT_FOLDER, layer.exportFolder!, layer.isBehindLink ? file.replace(/^instructions\//, "") : file);
}

/** `lost` has the sentences and other parts that a text loses when it is rewritten. */
type Rewriter = { rewrite: (text: string) => string; lost: (text: string) => string[] };

/** `lacking` is what the export does not have. A sentence that leads there goes, as does one that needs the tool. */
function rewriter(guides: Instruction[], workflows: string[], lacking: (Instruction | Workflow)[]): Rewriter {
  const routeOf = (item: Instruction | Workflow): string =>
    "name" in item ? `workflows/${item.name}/SKILL.md` : item.file;
  const live: Destinations = new Map(guides.map((guide) => [guide.file.toLowerCase(), guidePath(guide)]));
  const dead: Destinations = new Map(lacking.map((item) => [routeOf(item).toLowerCase(), null]));
  const intoProject = (path: string, name: string): string =>
    workflows.includes(name) ? `${SKILLS_FOLDER}/${name}/` : path;
  const lackingPaths = lacking.map((item) => "name" in item ? `${item.path}/` : item.path);
  const isUnwanted = (text: string): boolean => needsTool(text) || lackingPaths.some((path) => text.includes(path));
  function sifted(text: string, destinations: Destinations): Sifted {
    const routed = withRoutesMended(withoutProofLine(`${bodyOf(text)}\n`), destinations);
    return sift(routed.replace(INTO_WORKFLOW, intoProject), isUnwanted);
  }
  return {
    rewrite: (text) => sifted(text, new Map([...dead, ...live])).text.trim(),
    lost(text) {
      const { dropped, lostCode, lostSections } = sifted(text, live);
      return [...dropped, ...lostCode, ...lostSections.map((title) => `the section "${title}"`)];
    },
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

/** A row of the root's table, which says no more than when to read a guide or a skill. */
const isRouteRow = (text: string): boolean => text.startsWith("Before you ") && !needsTool(withoutRoutes(text));

function lossMessages(file: string, { label }: Layer, lost: string[]): string[] {
  const cause = `it needs ${NAME}, or a file that the export lacks`;
  return lost.filter((text) => !isShippedSentence(text))
    .map((text) => `left out of ${file} (${label}), since ${cause}: ${text}`);
}

/** A layer's always-on text, less what `isIn` refuses. An export is one text, so a heading names no files. */
function exportedPart(part: Part, { guides }: Content, isIn: (item: Instruction) => boolean): Part {
  const files = part.files.filter(isIn);
  const routeOf = (guide: Instruction): string => guide.layer.isBehindLink ? `.ai/${guide.file}` : guide.path;
  const routed = guides.filter((guide) => isIn(guide) && part.routes.includes(`\`${routeOf(guide)}\``));
  const routes = routeTable(routed.map((guide) => [guide, routeOf(guide)]));
  const hasText = files.length > 0 || routes !== "";
  return { ...part, files, routes, heading: part.heading && hasText ? `# ${part.layer.heading}` : "" };
}

/** `taken` names the workflows that the project has one of its own for. */
export function libraryExport(
  shared: SharedLibrary,
  allProfiles: Profile[],
  taken: string[],
  { leftOut, absentDocs }: Selection,
): LibraryExport {
  const { library, content } = shared;
  const isIn = (item: Instruction | Workflow): boolean => !leftOut.includes(item);
  const profiles = allProfiles.map((profile) => ({ ...profile, guides: profile.guides.filter(isIn) }));
  const guides = [...content.guides.filter(isIn), ...profiles.flatMap(({ guides }) => guides)];
  const losses: string[] = [];

  const skills = [content, ...profiles].flatMap((items) => items.workflows);
  const workflows = new Map<string, Map<string, TextFile>>();
  for (const skill of skills.filter((skill) => isIn(skill) && !taken.includes(skill.name))) {
    const { name, source, layer } = skill;
    const files = filesIn(source, layer.sourceName ? layer.source : library.source, shared);
    if (files.has("SKILL.md") && !runsTool(skill)) workflows.set(name, files);
    else if (!isShippedSkill(name, layer)) losses.push(`the skill ${name} was left out: it runs ${NAME}`);
  }
  const lacking = [...leftOut, ...skills.filter(({ name }) => !workflows.has(name))];
  const { rewrite, lost } = rewriter(guides, [...workflows.keys()], lacking);

  for (const [name, files] of workflows) {
    const { file: folder, layer } = skills.findLast((skill) => skill.name === name)!;
    for (const [path, file] of files) {
      const isWorthNaming = MARKDOWN.test(path) && !isShippedSkill(name, layer);
      if (isWorthNaming) losses.push(...lossMessages(`${folder}/${path}`, layer, lost(withLf(file.text))));
      files.set(path, exportedFile(path, file, rewrite));
    }
  }

  const parts = content.parts.map((part) => exportedPart(part, content, isIn));
  const ofProfiles = profileText(profiles, true);
  const headings = [...parts.map(({ heading }) => heading.slice(2)), ofProfiles && "Profile rules"].filter(Boolean);
  const ranked = (text: string): string => withRankingOf(text, headings);
  const rules = [...parts.flatMap(({ files }) => files), ...profiles.flatMap(({ rules }) => rules)];
  for (const { file, layer, text } of [...rules, ...guides]) {
    const lostText = lost(ranked(text)).filter((part) => file !== ROOT_FILE || !isRouteRow(part));
    losses.push(...lossMessages(file, layer, lostText));
  }

  function guideText(guide: Instruction): string {
    const text = rewrite(guide.text);
    if (!isGuideToOurDocs(guide)) return text;
    return sift(`${text}\n`, (part) => absentDocs.some((doc) => part.includes(doc))).text;
  }
  return {
    rules: rewrite(ranked(joined([{ text: alwaysOnText({ ...content, parts }) }, { text: ofProfiles }]))),
    guides: new Map(guides.map((guide) => [guidePath(guide), asExported(guideText(guide), "")])),
    workflows,
    losses,
  };
}
