// What an export is made from: the library as a team shares it and the sources that were named, without the personal
// layer and what git ignores.

import { join } from "node:path";
import { Failure, type Library } from "../../apply.ts";
import { askAbout, checkoutAt, nulSeparated } from "../../lib/git/checkout.ts";
import { type FullConfig, libraryConfig, tightenedBy } from "../../lib/library/config.ts";
import { type Content, readContent } from "../../lib/library/content.ts";
import { nameOf } from "../../lib/library/items.ts";
import { type Layer, libraryLayer, sourceLayer, withProfiles } from "../../lib/library/layers.ts";
import { EXPORT_FOLDER, type ExportedSource } from "../../lib/wiring/export-record.ts";
import type { SourceToExport } from "./sources.ts";

/** `commit` is missing for a library that is no repo. `ignored` has absolute paths. */
export type SharedLibrary = {
  library: Library;
  config: FullConfig;
  layers: Layer[];
  content: Content;
  commit?: string;
  sources: ExportedSource[];
  ignored: string[];
};

const INPUTS = [
  ".ai/ai-root-instructions.md",
  ".ai/instructions",
  ".ai/rules",
  ".ai/workflows",
  ".ai/skills",
  "profiles",
  "config.yaml",
];

function askLibrary({ source }: Library, args: string[]): string | undefined {
  const checkout = checkoutAt(source);
  return checkout && askAbout(checkout, args);
}

/** In an export, a source's files are named by their paths in the project. */
function exportedLayer({ source }: SourceToExport, index: number): Layer {
  const layer = sourceLayer(source, [], index + 1);
  const path = join(EXPORT_FOLDER, layer.exportFolder!);
  return { ...layer, path, profiles: { ...layer.profiles!, path: join(path, "profiles") } };
}

export function readSharedLibrary(library: Library, toExport: SourceToExport[]): SharedLibrary {
  const asSaved = libraryConfig(library.source, []);
  const listing = askLibrary(library, [
    "ls-files",
    "-z",
    "--others",
    "--ignored",
    "--exclude-standard",
    "--",
    ...INPUTS,
  ]);
  const ignored = nulSeparated(listing);
  const ignoredRules = ignored.filter((path) => /^(\.ai\/(instructions|rules)|profiles)\/.*\.md$/i.test(path));
  const sources = toExport.map(({ source }) => source);
  const config = sources.reduceRight(tightenedBy, asSaved);
  const disable = [
    ...asSaved.disable,
    ...ignoredRules.map((path) => nameOf(path).toLowerCase()),
    ...sources.flatMap(({ tightening }) => tightening.disable),
  ];
  const layers = withProfiles([libraryLayer(library, disable), ...toExport.map(exportedLayer)]);
  const content = readContent(layers);
  if (!content.hasLibrary && sources.length === 0) {
    throw new Failure(`${library.path}/config.yaml has \`disable: [library]\`, so there is nothing to export.`, 2);
  }
  const commit = askLibrary(library, ["rev-parse", "--verify", "HEAD"]);
  return {
    library,
    config,
    layers,
    content,
    commit,
    sources: toExport.map(({ recorded }) => recorded),
    ignored: ignored.map((path) => join(library.source, path)),
  };
}

export function hasUncommittedEdits({ library }: SharedLibrary): boolean {
  return Boolean(askLibrary(library, ["--no-optional-locks", "status", "--porcelain", "--", ...INPUTS]));
}

/** Whether the library is known to lack a commit. A shallow clone can't tell. */
export function lacksCommit({ library, commit: own }: SharedLibrary, commit: string): boolean {
  if (!own || askLibrary(library, ["rev-parse", "--is-shallow-repository"]) === "true") return false;
  return askLibrary(library, ["merge-base", "--is-ancestor", commit, own]) === undefined;
}
