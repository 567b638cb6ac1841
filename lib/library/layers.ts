// The layers: one ordered list of the folders that instructions come from. Code asks a layer what it is like, and never
// what it is called.

import { join } from "node:path";
import {
  Failure,
  homeFolder,
  ifPresent,
  kindAt,
  list,
  NAME,
  readFile,
  resolveLinks,
  type TextFile,
} from "../../apply.ts";
import { shellWord } from "../formats/shell.ts";
import type { GuardLists } from "../guard/rules.ts";
import { statIfAllowed } from "../system/files.ts";
import { folderFromVariable } from "../system/variables.ts";
import { HOOKS_ITEM, keyOf, type Source } from "./sources.ts";
import { NO_TIGHTENING, readTightening } from "./tightening.ts";

export type Layer = Place & {
  /** What `context`, `status` and messages call it. */
  label: string;
  /** The folders in it that hold rules. */
  ruleFolders: string[];
  /** It is a source, or a profile of one, by that source's name. */
  sourceName?: string;
  /** The folder that holds its profiles. */
  profiles?: Place;
  /** It is only for the projects that the config gives one of these names, in lower case. Without any, it is for all. */
  givenBy?: string[];
  /** The heading of its text, by which the root instructions say which rule wins. Their own layer needs none. */
  heading?: string;
  /** Opens a copy of one of its scoped rules, which a model meets away from the heading. */
  ownerNote?: string;
  /** Begins the names of its always-on files in the home folder. Those must sort as the layers do. */
  filePrefix: string;
  /** Begins the names of its guides' copies, where another layer's guide of the same name loads too. */
  copyPrefix: string;
  /** Projects reach it through their .ai link, and Claude's plugin has its workflows. */
  isBehindLink: boolean;
  /** Others keep it, so the user switches its items off and does not edit them. */
  isShared: boolean;
  /** Where an export puts its guides, below the export's folder. Without one, no export has any of it. */
  exportFolder?: string;
  /** The names in it that are switched off, in lower case. */
  disable: string[];
  /** Only the items of these names count. */
  only?: string[];
  /** What its own config.yaml adds to the guard, where the layer is for some projects alone. */
  guard?: GuardLists;
  hasHardLimits?: boolean;
  /** The name in `disable` that switches its hooks off. */
  hookSwitch?: string;
  /** All of it is switched off. */
  isOff: boolean;
};

/** Agents find a folder at `path`, and it is read from `source`. The two differ in some dry runs. */
export type Place = { path: string; source: string };

export const below = ({ path, source }: Place, folder: string): Place => ({
  path: join(path, folder),
  source: join(source, folder),
});

/** In `disable`, this switches the whole library off. */
export const WHOLE_LIBRARY = "library";
const RULE_FOLDERS = ["instructions/behavior", "rules"];

export function libraryLayer(library: Place, disable: string[]): Layer {
  return {
    ...below(library, ".ai"),
    label: "library",
    ruleFolders: RULE_FOLDERS,
    profiles: below(library, "profiles"), // Outside .ai, no other project can reach them.
    filePrefix: "",
    copyPrefix: "",
    isBehindLink: true,
    isShared: true,
    exportFolder: ".",
    disable,
    hookSwitch: "library-hooks",
    isOff: disable.includes(WHOLE_LIBRARY),
  };
}

/** A folder of the user's own. */
export function personalLayer(folder: string, disable: string[] = []): Layer {
  const place = { path: folder, source: folder };
  return {
    ...place,
    label: "personal",
    ruleFolders: RULE_FOLDERS,
    profiles: below(place, "profiles"),
    heading: "Personal rules",
    ownerNote: "This is a personal rule.",
    filePrefix: "personal-",
    copyPrefix: "",
    isBehindLink: false,
    isShared: false,
    disable,
    isOff: false,
  };
}

/** `place` is its number among the sources. In `disable`, NAME/ITEM is an item of this source alone. */
export function sourceLayer(source: Source, disable: string[], place = 1): Layer {
  const { name, folder, only, conditions, tightening } = source;
  const isScoped = conditions.length > 0;
  const own = disable.filter((entry) => entry.startsWith(`${name}/`)).map((entry) => entry.slice(name.length + 1));
  return {
    ...personalLayer(folder),
    label: `source ${name}`,
    sourceName: name,
    givenBy: isScoped ? [keyOf(source)] : undefined,
    heading: isScoped ? `Profile rules from ${name}` : `Team rules from ${name}`,
    ownerNote: `This is a ${isScoped ? "profile" : "team"} rule from ${name}.`,
    filePrefix: `org-${String(place).padStart(2, "0")}-${name}-`,
    copyPrefix: `${name}-`,
    isShared: true,
    exportFolder: `sources/${name}`,
    disable: [...disable, ...own],
    only: only?.map((item) => item === HOOKS_ITEM ? `${name}/${item}` : item),
    guard: isScoped ? tightening.guard : undefined,
    hasHardLimits: isScoped && tightening.hasHardLimits,
    hookSwitch: `${name}/${HOOKS_ITEM}`,
    isOff: disable.includes(name),
  };
}

/** The profile `name` of another layer. Profiles with one label count as one, in which a later file wins. */
export function profileLayer(holder: Layer, name: string): Layer {
  const place = below(holder.profiles!, name);
  const fullName = holder.sourceName ? `${holder.sourceName}/${name}` : name;
  const { guard, hasHardLimits } = holder.isOff ? NO_TIGHTENING : readTightening(place.source, false);
  return {
    ...holder,
    ...place,
    label: `profile ${fullName}`,
    ruleFolders: [".", ...RULE_FOLDERS],
    profiles: undefined,
    givenBy: [fullName.toLowerCase()],
    guard,
    hasHardLimits,
    heading: "Profile rules",
    ownerNote: "This is a profile rule.",
    copyPrefix: `profile-${holder.copyPrefix}${name}-`,
    isBehindLink: false,
    exportFolder: holder.exportFolder && join(holder.exportFolder, "profiles", name),
  };
}

function profileNamesOf({ profiles }: Layer): string[] {
  return namesIn(profiles!.source).filter((name) => statIfAllowed(join(profiles!.source, name))?.isDirectory);
}

/** The layers, and after them their profiles. */
export function withProfiles(layers: Layer[]): Layer[] {
  const profiles = layers.flatMap((holder) => profileNamesOf(holder).map((name) => profileLayer(holder, name)));
  return [...layers, ...profiles];
}

export const isForAll = ({ givenBy }: Layer): boolean => givenBy === undefined;

/** It need not exist. Its path has no links, since agents judge a grant by the real one. */
export function personalFolder(): string | undefined {
  const home = homeFolder();
  if (!home) return undefined;
  return resolveLinks(join(folderFromVariable("XDG_CONFIG_HOME", ".config", home), NAME));
}

/** In order: a later one's file replaces an earlier one's. */
export function layersOf(library: Place, { disable, sources }: { disable: string[]; sources: Source[] }): Layer[] {
  const layers = [
    libraryLayer(library, [...disable, ...sources.flatMap(({ tightening }) => tightening.disable)]),
    ...sources.map((source, index) => sourceLayer(source, disable, index + 1)),
  ];
  const personal = personalFolder();
  if (personal && kindAt(personal) === "folder") layers.push(personalLayer(personal, disable));
  return withProfiles(layers);
}

/** A file that must be there. */
export function libraryFile(path: string): TextFile {
  if (ifPresent(() => Deno.statSync(path))?.isFile) return readFile(path);
  throw new Failure(`${path} is missing, or is not a file. In the library, \`git restore\` brings it back.`, 2);
}

/** Not hidden, and with no control character. */
const USABLE_NAME = /^[^.]\P{Cc}*$/u;

/** The sorted names in a folder, without hidden files. */
export function namesIn(folder: string): string[] {
  const names = ifPresent(() => [...list(folder).keys()]) ?? [];
  return names.filter((name) => USABLE_NAME.test(name)).sort();
}

/** The launcher's path, quoted for a shell. */
export const launcherOf = (library: string): string => shellWord(join(library, ".ai/bin", NAME));
