// Judges whether a code span, a command's argument or a word of an instruction file is a path that leads to nothing.

import type { Piece } from "../../../../lib/formats/prose.ts";
import { ancestors } from "../../../../lib/system/paths.ts";
import type { Checkup } from "../../shared/checkup.ts";
import type { Deletion } from "../../shared/history.ts";
import type { BasedFile } from "../evidence/bases.ts";
import { codeHasWord } from "../evidence/code-search.ts";
import { FILE_ENDING, SOURCE_ENDING } from "../evidence/file-names.ts";
import { isPlaceholder } from "../evidence/placeholders.ts";
import { isClaim, isClaimInEnglish, isDisowned, isLabel } from "../evidence/wording.ts";
import type { DeadPath } from "./dead-path.ts";
import {
  exactDeletion,
  hasMovedSince,
  hasSignOfPath,
  isChoiceOfSiblings,
  isGone,
  isMadeByCode,
  isShorthand,
  mayExistElsewhere,
  PLAIN_PATH,
  startsInProject,
  tailOf,
} from "./lookup.ts";

const MAX_PATH_LENGTH = 200;
/** Names joined by slashes, with the brackets and signs that web frameworks put in them. */
const PATH = /^(\.{1,2}\/)*[\w.@+()[\]$-]+(\/[\w.@+()[\]$-]+)*\/?$/;
/** A file's name with spaces. It may as well be a command and its argument, so only the history can show it dead. */
const FILE_WITH_SPACES = /^[\w./-]+( [\w./-]+){1,5}\.[a-z]\w{0,7}$/;
/** What may follow a path: `:12-20`, `#heading` or `::name()`. */
const POSITION_IN_FILE = /(:\d+(-\d+)?|#\S*|::?[A-Za-z_][\w:]*(\(\))?)$/;
/** Names that are claims even without a folder. */
const USUAL_ROOT_FILE = /^((CONTRIBUTING|ARCHITECTURE|DEVELOPMENT|TESTING|STYLE\w*)\.md|[a-z]+\.config\.[cm]?[jt]s)$/;
const IN_CODE_FOLDER = /^(\.\/)?(src|scripts|packages|apps|crates|cmd|internal)\//;
const LOWER_CASE_PATH = /^[a-z_/]+$/;
const NAME_AFTER_SLASH = /\/./;
const BARE_FILE_NAME = /^[A-Za-z][\w-]*\.\w+$/;

type PathMention = {
  piece: Piece;
  /** The text sets it off as a path of this project. Any other mention needs git to remember the path. */
  isStated: boolean;
};

function mayBePath(text: string): boolean {
  if (text.length > MAX_PATH_LENGTH) return false;
  if (FILE_WITH_SPACES.test(text)) return true;
  return PATH.test(text) && (text.includes("/") || FILE_ENDING.test(text));
}

/** Words such as "read/write" and "owner/repo" have a slash too. */
function isSurelyPath(path: string): boolean {
  if (!NAME_AFTER_SLASH.test(path) || !PLAIN_PATH.test(path)) return false;
  const isDeep = LOWER_CASE_PATH.test(path) && path.split("/").length > 3;
  return FILE_ENDING.test(path) || path.endsWith("/") || IN_CODE_FOLDER.test(path) || isDeep;
}

/** A source file with no folder. Chart.js and its like are libraries. */
function isBareSourceFile(path: string): boolean {
  return BARE_FILE_NAME.test(path) && SOURCE_ENDING.test(path) && !path.endsWith(".js");
}

/** With no word from git, a name is this project's only if it is a path that starts here, or a source file's label. */
function looksLikeProjectPath(checkup: Checkup, file: BasedFile, piece: Piece): boolean {
  const path = pathOf(piece);
  if (USUAL_ROOT_FILE.test(path)) return true;
  if (isPlaceholder(path)) return false;
  if (isSurelyPath(path) && startsInProject(checkup, file, path)) return true;
  return isBareSourceFile(path) && isLabel(piece) && !codeHasWord(checkup, path);
}

function pathOf(piece: Piece): string {
  return piece.text.replace(POSITION_IN_FILE, "");
}

/** A path that was whole when it was written has not become shorthand because there is one like it deeper down. */
function judgeShorthand(checkup: Checkup, file: BasedFile, { piece, isStated }: PathMention): DeadPath | undefined {
  const path = pathOf(piece);
  const tail = tailOf(path);
  // With several, it is now a name for what each package has.
  const lookalikes = checkup.tree.endingIn(tail);
  if (!isStated || !path.includes("/") || lookalikes.length !== 1) return undefined;
  if (!isGone(checkup, file, path) || isDisowned(piece)) return undefined;
  // A text that names the folder anywhere may well count from it.
  const holder = lookalikes[0].slice(0, -tail.length);
  if (holder !== "" && file.text.includes(`\`${holder}\``)) return undefined;
  const deletion = exactDeletion(checkup, file, path);
  // A line that was edited since may mean the new place.
  const line = file.text.split("\n")[piece.line - 1] ?? "";
  if (!deletion || !checkup.history.wasWrittenBefore(line.trim(), deletion)) return undefined;
  return { path, line: piece.line, deletion, isLead: checkup.history.movedTo(deletion) !== lookalikes[0] };
}

/** With no ending and no last slash, words such as "Api/Storage" are a path only if they were one from this base. */
function deletionMeant(checkup: Checkup, file: BasedFile, path: string): Deletion | undefined {
  const exact = exactDeletion(checkup, file, path);
  if (exact || !hasSignOfPath(path)) return exact;
  const folders = file.stated?.folders ?? [];
  const isInReach = (deletion: Deletion): boolean => {
    return folders.length === 0 || folders.some((folder) => ancestors(deletion.path).includes(folder));
  };
  return checkup.history.deletionsEndingIn(tailOf(path)).find(isInReach);
}

/** For a path that is the end of none in the project. */
function judgeUnmatched(checkup: Checkup, file: BasedFile, { piece, isStated }: PathMention): DeadPath | undefined {
  const path = pathOf(piece);
  const tail = tailOf(path);
  if (!isStated && checkup.history.deletionsEndingIn(tail).length === 0) return undefined;
  if (!isGone(checkup, file, path) || isDisowned(piece)) return undefined;
  const deletion = deletionMeant(checkup, file, path);
  if (deletion && mayExistElsewhere(checkup, deletion.path)) return undefined;

  const dead = { path, line: piece.line, deletion };
  const isClaimed = isStated && isClaimInEnglish(checkup, file, piece) && looksLikeProjectPath(checkup, file, piece);
  const hasMoved = deletion !== undefined && isClaim(piece) && hasMovedSince(checkup, path, deletion);
  if (isClaimed && hasMoved) return dead;
  if ((isClaimed || hasMoved) && !isMadeByCode(checkup, tail)) return dead;
  return deletion && { ...dead, isLead: true };
}

export function deadMention(checkup: Checkup, file: BasedFile, mention: PathMention): DeadPath | undefined {
  const path = pathOf(mention.piece);
  if (!mayBePath(path) || isChoiceOfSiblings(checkup, path)) return undefined;
  if (isShorthand(checkup, tailOf(path))) return judgeShorthand(checkup, file, mention);
  return judgeUnmatched(checkup, file, mention);
}
