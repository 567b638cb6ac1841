// What an export is made from: the library as a team shares it, without the personal layer and what git ignores.

import { join } from "node:path";
import { Failure, type Library } from "../../apply.ts";
import { askAbout, checkoutAt, nulSeparated } from "../../lib/git/checkout.ts";
import { type FullConfig, libraryConfig } from "../../lib/library/config.ts";
import { type Content, readContent } from "../../lib/library/content.ts";
import { nameOf } from "../../lib/library/items.ts";
import { type Layer, libraryLayer, withProfiles } from "../../lib/library/layers.ts";

/** `commit` is missing for a library that is no repo. `ignored` has absolute paths. */
export type SharedLibrary = {
  library: Library;
  config: FullConfig;
  layers: Layer[];
  content: Content;
  commit?: string;
  ignored: string[];
};

const SOURCES = [".ai/ai-root-instructions.md", ".ai/instructions", ".ai/workflows", "profiles", "config.yaml"];

function askLibrary({ source }: Library, args: string[]): string | undefined {
  const checkout = checkoutAt(source);
  return checkout && askAbout(checkout, args);
}

export function readSharedLibrary(library: Library): SharedLibrary {
  const asSaved = libraryConfig(library.source, []);
  const listing = askLibrary(library, [
    "ls-files",
    "-z",
    "--others",
    "--ignored",
    "--exclude-standard",
    "--",
    ...SOURCES,
  ]);
  const ignored = nulSeparated(listing);
  const ignoredRules = ignored.filter((path) => /^(\.ai\/instructions|profiles)\/.*\.md$/i.test(path));
  const config = {
    ...asSaved,
    disable: [...asSaved.disable, ...ignoredRules.map((path) => nameOf(path).toLowerCase())],
  };
  const layers = withProfiles([libraryLayer(library, config.disable)]);
  const content = readContent(layers);
  if (!content.hasLibrary) {
    throw new Failure(`${library.path}/config.yaml has \`disable: [library]\`, so there is nothing to export.`, 2);
  }
  const commit = askLibrary(library, ["rev-parse", "--verify", "HEAD"]);
  return { library, config, layers, content, commit, ignored: ignored.map((path) => join(library.source, path)) };
}

export function hasUncommittedSources({ library }: SharedLibrary): boolean {
  return Boolean(askLibrary(library, ["--no-optional-locks", "status", "--porcelain", "--", ...SOURCES]));
}

/** Whether the library is known to lack a commit. A shallow clone can't tell. */
export function lacksCommit({ library, commit: own }: SharedLibrary, commit: string): boolean {
  if (!own || askLibrary(library, ["rev-parse", "--is-shallow-repository"]) === "true") return false;
  return askLibrary(library, ["merge-base", "--is-ancestor", commit, own]) === undefined;
}
