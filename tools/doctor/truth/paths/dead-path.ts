// A path in an instruction file that leads to nothing, and the finding for it, which says where the file went.

import { basename, join, relative } from "node:path";
import type { Checkup } from "../../shared/checkup.ts";
import type { Correction, Fault } from "../../shared/finding.ts";
import type { Deletion } from "../../shared/history.ts";
import type { Instructions } from "../../shared/instructions.ts";
import { isDefined } from "../../shared/lists.ts";
import { basesOf, type StatedBase } from "../evidence/bases.ts";
import { stemOf } from "../evidence/file-names.ts";
import { reportedNames } from "../evidence/reported-names.ts";
import { PLAIN_PATH, tailOf } from "./lookup.ts";

export type DeadPath = {
  path: string;
  line: number;
  /** Present if git remembers the path. */
  deletion?: Deletion;
  /** Git alone speaks against the path. The text may mean a file yet to be written, or one of another repo. */
  isLead?: boolean;
  isGlob?: boolean;
  /** For an entry of a tree, its row has only this much of the path. */
  drawnAs?: string;
  /** The base that the text gives at this place. */
  stated?: StatedBase;
};

const SHORT_COMMIT_LENGTH = 7;

/** The project's file or folder of the same name, or else of that name in lower case, if there is just one. */
function onlyNamesake({ tree }: Checkup, path: string): string | undefined {
  const name = basename(path);
  const namesakes = tree.hasNamed(name) ? tree.named(name) : tree.named(name.toLowerCase());
  return namesakes.length === 1 ? namesakes[0] : undefined;
}

function explain(checkup: Checkup, { path, deletion, isGlob }: DeadPath): Pick<Fault, "message" | "remedy"> {
  const namesake = onlyNamesake(checkup, path);
  const remedy = namesake ? `Correct it; there is a ${namesake}.` : "Correct the path, or delete the passage.";
  if (isGlob) return { message: `no file matches ${path}`, remedy };
  if (!deletion) return { message: `${path} does not exist`, remedy };
  const newPlace = checkup.history.movedTo(deletion);
  if (newPlace) return { message: `${path} does not exist: moved to ${newPlace}`, remedy: "Write the new path." };
  return { message: `${path} does not exist: deleted in ${deletion.commit.slice(0, SHORT_COMMIT_LENGTH)}`, remedy };
}

/** The new path, as the text would write it: from the same folder, and with the same slashes at its ends. */
function respelled(checkup: Checkup, file: Instructions, dead: DeadPath, newPlace: string): string | undefined {
  const oldPlace = dead.deletion!.path;
  const written = dead.drawnAs ?? dead.path;
  const tail = tailOf(written);
  const bases = dead.drawnAs ? [] : basesOf({ ...file, stated: dead.stated });
  const base = bases.find((folder) => join(folder, written).replace(/\/$/, "") === oldPlace);
  const path = relative(`/${base ?? oldPlace.slice(0, -tail.length)}`, `/${newPlace}`);
  if (base === undefined) {
    // The text leaves the folder out, so it must be the only one that had such a file, and must have it still.
    const isOnlyOne = dead.drawnAs !== undefined || checkup.history.deletionsEndingIn(tail).length === 1;
    if (!isOnlyOne || path.startsWith("..")) return undefined;
  }
  // An entry that has moved to another level needs the tree drawn anew.
  if (path === "" || (dead.drawnAs && path.split("/").length !== tail.split("/").length)) return undefined;
  const opening = written.startsWith("./") && !path.startsWith("..") ? "./" : "";
  return opening + path + (written.endsWith("/") ? "/" : "");
}

function correctionOf(checkup: Checkup, file: Instructions, dead: DeadPath): Correction | undefined {
  const newPlace = dead.deletion && checkup.history.movedTo(dead.deletion);
  // A space or a bracket would need quotes in a command, or an escape in a link.
  if (!newPlace || !PLAIN_PATH.test(newPlace)) return undefined;
  const to = respelled(checkup, file, dead, newPlace);
  return to === undefined ? undefined : { line: dead.line, from: dead.drawnAs ?? dead.path, to };
}

/** One finding for all the mentions of one place, at the first of them. If none of them is sure, one lead. */
export function reportDeadPath(checkup: Checkup, file: Instructions, all: DeadPath[]): void {
  const mentions = all.filter(({ isLead }) => !isLead);
  if (mentions.length === 0) {
    const { message } = explain(checkup, all[0]);
    checkup.leads.push({ rule: "path-missing", file: file.name, line: all[0].line, message });
    return;
  }
  const [dead] = mentions;
  reportedNames(checkup, file).add(stemOf(dead.path));
  checkup.report({
    rule: "path-missing",
    file: file.name,
    line: dead.line,
    subject: tailOf(dead.path),
    corrections: mentions.map((mention) => correctionOf(checkup, file, mention)).filter(isDefined),
    ...explain(checkup, dead),
  });
}
