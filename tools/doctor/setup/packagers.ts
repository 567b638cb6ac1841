// Finds files of the set-up that git does not show, and that a packager would ship all the same.

import { dirname, join, relative } from "node:path";
import { kindAt } from "../../../apply.ts";
import { valueAt } from "../../../lib/formats/data.ts";
import { stringsIn } from "../../../lib/formats/front-matter.ts";
import { ignoreRules, ignores } from "../../../lib/git/ignore-rules.ts";
import { ancestors } from "../../../lib/system/paths.ts";
import { readManifest } from "../../../lib/wiring/manifest.ts";
import { SCRATCHPAD } from "../../../lib/wiring/scratchpad-link.ts";
import { npmPacksAll } from "../../../steps/project/npm-ignore.ts";
import type { Checkup } from "../shared/checkup.ts";

const MAX_PATHS_SHOWN = 3;

type Packager = {
  name: string;
  /** The project's file that configures it, where the finding goes. */
  manifest: string;
  isInUse: (checkup: Checkup) => boolean;
  takes: (checkup: Checkup, path: string) => boolean;
  remedy: string;
};

function isLink(checkup: Checkup, path: string): boolean {
  return kindAt(checkup.absolute(path)) === "link";
}

/** `patterns` is written like a .gitignore. */
function patternsCover(patterns: string, path: string): boolean {
  return ignores(ignoreRules(patterns, false), path);
}

function npmIsInUse(checkup: Checkup): boolean {
  if (!checkup.ask(npmPacksAll)) return false;
  return checkup.setting("package.json", "private") !== true;
}

/** npm takes no link. In each folder it goes by .npmignore, or else by .gitignore. */
function npmTakes(checkup: Checkup, path: string): boolean {
  if (isLink(checkup, path)) return false;
  for (const folder of ancestors(dirname(path))) {
    const candidates = [join(folder, ".npmignore"), join(folder, ".gitignore")];
    const ignoreFile = candidates.find((name) => checkup.hasFile(name));
    if (ignoreFile && patternsCover(checkup.textOf(ignoreFile), relative(folder, path))) return false;
  }
  return true;
}

function hatchIsInUse(checkup: Checkup): boolean {
  return checkup.textOf("pyproject.toml").includes("hatchling.build");
}

/** The sdist's own setting, or else the one for all targets. */
function hatchSetting(checkup: Checkup, name: string): string[] {
  const build = checkup.setting("pyproject.toml", "tool", "hatch", "build");
  return stringsIn(valueAt(build, ["targets", "sdist", name]) ?? valueAt(build, [name]));
}

/** Hatchling goes by the root .gitignore and its own settings, and walks into linked folders. */
function hatchTakes(checkup: Checkup, path: string): boolean {
  const fromRoot = [...hatchSetting(checkup, "only-include"), ...hatchSetting(checkup, "packages")];
  const included = [...hatchSetting(checkup, "include"), ...fromRoot.map((name) => `/${name}`)];
  const excluded = [checkup.textOf(".gitignore"), ...hatchSetting(checkup, "exclude")];
  const sample = checkup.isFolder(path) ? `${path}/file` : path;
  if (included.length > 0 && !patternsCover(included.join("\n"), sample)) return false;
  return !patternsCover(excluded.join("\n"), sample);
}

const PACKAGERS: Packager[] = [
  {
    name: "npm pack",
    manifest: "package.json",
    isInUse: npmIsInUse,
    takes: npmTakes,
    remedy: "Run the set-up again, or list what to ship under `files`.",
  },
  {
    name: "hatchling's sdist",
    manifest: "pyproject.toml",
    isInUse: hatchIsInUse,
    takes: hatchTakes,
    remedy: "List what to ship under [tool.hatch.build.targets.sdist], or exclude these there.",
  },
];

/** What the set-up has put in the project and keeps out of git's sight. */
function hiddenFilesOfSetup(checkup: Checkup): string[] {
  const paths = isLink(checkup, ".ai") ? [".ai", SCRATCHPAD] : [SCRATCHPAD];
  const manifest = checkup.ask(readManifest);
  if (manifest) {
    const hiddenWiring = manifest.paths.filter((path) => !manifest.visible.includes(path));
    paths.push(...hiddenWiring.filter((path) => !path.endsWith("/.npmignore")));
  }
  return paths.filter((path) => checkup.exists(path));
}

function shortList(paths: string[]): string {
  const shown = paths.slice(0, MAX_PATHS_SHOWN).join(", ");
  const more = paths.length - MAX_PATHS_SHOWN;
  return more > 0 ? `${shown} and ${more} more` : shown;
}

export function checkPackagers(checkup: Checkup): void {
  for (const packager of PACKAGERS) {
    if (!packager.isInUse(checkup)) continue;
    const packed = hiddenFilesOfSetup(checkup).filter((path) => packager.takes(checkup, path));
    if (packed.length === 0) continue;
    checkup.report({
      rule: "would-be-packed",
      file: packager.manifest,
      message: `${packager.name} would take ${shortList(packed)}`,
      remedy: packager.remedy,
    });
  }
}
