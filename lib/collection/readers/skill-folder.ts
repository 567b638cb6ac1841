// Reads a skill's folder for `import`, with the files that its links lead to, and says what it leaves out.

import { basename, join, relative } from "node:path";
import { isInside, list, Obstacle, readFile, resolveLinks, type TextFile, textFile, withLf } from "../../../apply.ts";
import type { Disk } from "../../agents/loading/disk.ts";
import { bodyOf } from "../../formats/front-matter.ts";
import type { Found, Offer, Skipped } from "../offer.ts";
import { withOutsideFiles } from "./outside-files.ts";
import { checkNoSecret } from "./rule-file.ts";

export const SKILL_FILE = "SKILL.md";
const MAX_ENTRIES = 500;
/** What git, Python and macOS leave in a folder. It is no part of the skill. */
const LITTER = [".git", "__pycache__", ".DS_Store"];
const INSTALLED_PACKAGES = ["node_modules", ".venv"];

/** No link may lead out of `fence`. */
type Walk = { disk: Disk; fence?: string; paths: string[]; folders: number; leftOut: Skipped[] };

/** `above` has the real path of each folder on the way to `path`. */
function reasonToLeaveOut({ disk }: Walk, path: string, above: string[]): string | undefined {
  const info = disk.stat(path);
  if (!info) return "it is a link that leads nowhere";
  if (info.isFile) return undefined;
  if (!info.isDirectory) return "it is not a regular file";
  if (INSTALLED_PACKAGES.includes(basename(path))) return "it holds installed packages. Install them in the copy";
  const real = resolveLinks(path);
  return above.some((folder) => isInside(real, folder)) ? "it is a link to a folder that holds it" : undefined;
}

function visit(walk: Walk, path: string, above: string[]): void {
  const reason = reasonToLeaveOut(walk, path, above);
  if (reason) {
    walk.leftOut.push({ origin: path, reason });
    return;
  }
  const real = resolveLinks(path);
  if (walk.fence && !isInside(walk.fence, real)) {
    throw new Obstacle(`${path} is a link that leads out of its repo. Put the file itself there`);
  }
  if (Math.max(walk.paths.length, walk.folders) >= MAX_ENTRIES) {
    throw new Obstacle(`it has over ${MAX_ENTRIES} files. Copy it by hand`);
  }
  if (walk.disk.stat(path)!.isFile) {
    walk.paths.push(path);
    return;
  }
  walk.folders++;
  const names = [...list(path).keys()].filter((name) => !LITTER.includes(name));
  for (const name of names.sort()) visit(walk, join(path, name), [...above, real]);
}

/** Markdown is saved as agents read it best, and all else byte for byte. The user may always change the copy. */
function readWorkflowFile(disk: Disk, path: string): TextFile {
  const file = readFile(resolveLinks(path));
  checkNoSecret(path, file.text);
  const isMarkdown = /\.md$/i.test(path) && file.encoding !== "latin1";
  const copy = isMarkdown ? textFile(withLf(file.text)) : file;
  const permissions = disk.stat(path)!.mode! & 0o777;
  return { ...copy, mode: permissions | 0o600 };
}

/** The workflow, and each thing in the folder that it lacks. It throws if a link leads out of `fence`. */
export function readSkillFolder(disk: Disk, folder: string, fence: string | undefined): Found[] {
  const walk: Walk = { disk, fence, paths: [], folders: 0, leftOut: [] };
  visit(walk, folder, []);
  const files = new Map(walk.paths.map((path) => [relative(folder, path), readWorkflowFile(disk, path)]));
  const skill = files.get(SKILL_FILE);
  if (!skill) throw new Obstacle(`its ${SKILL_FILE} is not a regular file`);
  const offer: Offer = { kind: "workflow", name: basename(folder), origin: folder, body: bodyOf(skill.text), files };
  return [...withOutsideFiles(offer), ...walk.leftOut];
}
