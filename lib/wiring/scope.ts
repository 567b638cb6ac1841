// What differs between wiring a project and wiring the home folder.

import { basename, dirname, isAbsolute, relative, resolve } from "node:path";
import { ABSENT, kindAt, NAME, Obstacle, type Plan, readReceipt, realPath, resolveLinks } from "../../apply.ts";
import { isTracked } from "../git/tracked.ts";
import { mountPoints } from "../system/mounts.ts";
import { ancestors } from "../system/paths.ts";
import { inRealFolder } from "./home-manifest.ts";

export type Scope = {
  /** Where a row's path is. `isSettings` says that the file is the user's, and is merged into. */
  locate: (plan: Plan, wanted: string, isSettings: boolean) => string;
  /** What a link at `path` holds, to lead to `destination`. */
  target: (plan: Plan, path: string, destination: string) => string;
  /** Why the path must stay as it is, if it must. */
  objection: (plan: Plan, path: string) => string | undefined;
  /** Whether a link that no manifest lists is ours all the same. `wanted` is the target that it should have. */
  isStrayLink: (path: string, target: string, wanted: string) => boolean;
  /** Whether a folder goes once our wiring has left it empty. */
  isOurFolder: (plan: Plan, folder: string) => boolean;
};

/** A file of the library is reached through the project's .ai, so that one link alone holds the library's path. */
function throughAiLink(plan: Plan, destination: string): string {
  const ai = plan.linked ? plan.look(".ai") : ABSENT;
  if (ai.kind !== "link" || !destination.startsWith(`${ai.target}/`)) return destination;
  return `.ai${destination.slice(ai.target.length)}`;
}

const PROJECT: Scope = {
  locate(plan, wanted) {
    const path = plan.locate(wanted);
    const differsInCase = path !== wanted && path.toLowerCase() === wanted.toLowerCase();
    if (differsInCase || /\p{Cc}/u.test(path)) throw new Obstacle(`${path} is in the way of ${wanted}`);
    return path;
  },
  target(plan, path, destination) {
    const fromRoot = throughAiLink(plan, destination);
    if (isAbsolute(fromRoot)) return fromRoot;
    const depth = path.split("/").length - 1;
    return "../".repeat(depth) + fromRoot;
  },
  objection(plan, path) {
    return isTracked(plan, path) ? `${path} is tracked by git, and tracked files stay as they are` : undefined;
  },
  isStrayLink: () => false,
  isOurFolder: (_plan, folder) => folder !== ".",
};

/** How far below a folder of our own its wiring can lie, as in ai-superpower/skills/NAME/SKILL.md. */
const OWN_FOLDER_DEPTH = 3;

/** The folder that bears our name and holds `path`, if there is one. All that is in it is ours. */
export function ownFolderOf(path: string): string | undefined {
  const above = ancestors(dirname(path)).slice(0, OWN_FOLDER_DEPTH);
  const isOurs = (folder: string): boolean => [NAME, `${NAME}-mcp`, `${NAME}-hooks`].includes(basename(folder));
  // A package of a dotfile manager may have our name too. It holds folders such as .config, and ours holds none.
  return above.find((folder) => isOurs(folder) && !/^\.(?!claude-plugin\/)[^/]*\//.test(relative(folder, path)));
}

/** Whether a path in the home folder bears our name, or lies in a folder that does. */
export const isOwnPlace = (path: string): boolean => basename(path).startsWith(NAME) || ownFolderOf(path) !== undefined;

const ANYONE_WRITES = 0o222;
const OTHERS_WRITE = 0o022;

/** A dotfile manager marks what is its own by taking the write bit away, which root could ignore, or by owning it. */
function isReadOnly(plan: Plan, path: string): boolean {
  const { mode, uid } = Deno.lstatSync(path);
  const isUsers = uid === Deno.statSync(plan.project.dir).uid;
  return (mode! & (isUsers ? ANYONE_WRITES : OTHERS_WRITE)) === 0;
}

/** A dotfile manager's links are followed, so that they stay links. */
const HOME: Scope = {
  locate(plan, wanted, isSettings) {
    const given = resolve(plan.project.dir, wanted);
    const path = isSettings ? resolveLinks(given) : inRealFolder(given);
    const above = ancestors(dirname(path)).find((folder) => plan.has(folder))!;
    const kind = plan.kind(above);
    if (kind === "folder") return path;
    throw new Obstacle(`${above} is ${kind === "link" ? "a link that leads nowhere" : "not a folder"}`);
  },
  target: (_plan, _path, destination) => destination,
  objection(plan, path) {
    const isFile = kindAt(path) === "file";
    if (isFile && isReadOnly(plan, path)) return `${path} is read-only`;
    const folder = ancestors(dirname(path)).find((above) => kindAt(above) === "folder")!;
    if (isReadOnly(plan, folder)) return `${folder} is read-only`;
    if (isFile && Deno.lstatSync(path).nlink! > 1) return `${path} is a hard link, which a write would break`;
    if (isFile && mountPoints().includes(path)) return `${path} is mounted as a single file, and can't be replaced`;
    return undefined;
  },
  // It may have come with the user's dotfiles, from a machine with other paths.
  isStrayLink(path, target, wanted) {
    if (!isAbsolute(target)) return false;
    if (isOwnPlace(path)) return true;
    const ending = wanted.split("/").slice(-2).join("/");
    return target.endsWith(`/${ending}`) && realPath(path) === undefined;
  },
  isOurFolder(plan, folder) {
    // Such as extensions/ai-superpower/skills/NAME.
    const bearsOurName = folder.split("/").slice(-3).includes(NAME);
    return bearsOurName || readReceipt(plan.project)?.paths[folder]?.before.kind === "absent";
  },
};

export const scopeOf = ({ project }: Plan): Scope => project.isHome ? HOME : PROJECT;
