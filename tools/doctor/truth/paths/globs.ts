// Judges whether a glob or a templated path, such as `cmd/job/*.go` or `src/<name>/routes.ts`, matches nothing.

import { globTest } from "../../../../lib/agents/loading/globs.ts";
import type { Piece } from "../../../../lib/formats/prose.ts";
import type { Checkup } from "../../shared/checkup.ts";
import { anyOf } from "../../shared/regex.ts";
import type { BasedFile } from "../evidence/bases.ts";
import { SOURCE_ENDING } from "../evidence/file-names.ts";
import { isPlaceholder } from "../evidence/placeholders.ts";
import { isClaimInEnglish, isDisowned } from "../evidence/wording.ts";
import type { DeadPath } from "./dead-path.ts";
import { isGone, mayExistElsewhere, startsInProject, tailOf } from "./lookup.ts";

const MAX_GLOB_LENGTH = 200;
/** A blank to fill in. Braces with a comma are a choice, and no blank. */
const BLANK = new RegExp(
  anyOf(
    String.raw`<[\w -]+>`, // <name>
    String.raw`\$?\{\{?[\w-]+\}\}?`, // {name}, {{name}} or ${name}
    String.raw`\[[\w-]+\]`, // [name]
    String.raw`(?<![A-Za-z])(?:N{2,}|X{2,})(?![A-Za-z]).*?(?=\.\w+$|/|$)`, // NNN-title, up to its ending or slash
  ),
  "g",
);
/** A path whose first folder is spelled out, and whose rest may have wildcards. */
const STARTS_WITH_FOLDER = /^[\w.@-]+\/[\w.@/*{},-]+$/;
const WILDCARD = /[*{]/;
const SLASH_BEFORE_SINGLE_STAR = /\/(?=\*[^*]|\*$)/g;
const FROM_FIRST_NAME_WITH_WILDCARD = /\/[^/]*[*{].*/;

type PathGlob = {
  /** It had blanks, which are stars now. */
  isTemplate: boolean;
  isForFolders: boolean;
  /** The part before the first wildcard. */
  folder: string;
  /** A path that would match. */
  sample: string;
  /** At any depth. */
  matches: (path: string) => boolean;
};

function readGlob(text: string): PathGlob | undefined {
  const written = text.replace(/^\.\//, "");
  if (written.length > MAX_GLOB_LENGTH) return undefined;
  const glob = written.replace(BLANK, "*");
  if (!STARTS_WITH_FOLDER.test(glob) || !WILDCARD.test(glob) || glob.startsWith("..")) return undefined;
  // A blank may stand for several folders, and authors write one star where they mean any depth.
  const atAnyDepth = tailOf(glob).replace(SLASH_BEFORE_SINGLE_STAR, "/**/");
  return {
    isTemplate: glob !== written,
    isForFolders: glob.endsWith("/"),
    folder: glob.replace(FROM_FIRST_NAME_WITH_WILDCARD, ""),
    sample: tailOf(glob).replace(/\*+/g, "a"),
    matches: globTest(`**/${atAnyDepth}`, "anchored"),
  };
}

function surelyMatchesNothing(checkup: Checkup, file: BasedFile, glob: PathGlob): boolean {
  const { tree, config } = checkup;
  if (tree.files.some(glob.matches) || tree.folders.some(glob.matches)) return false;
  const isInExcludedFolder = glob.folder.split("/").some((name) => config.exclude.includes(name));
  if (isInExcludedFolder || tree.unentered.length > 0) return false;
  return isGone(checkup, file, glob.sample);
}

export function deadGlob(checkup: Checkup, file: BasedFile, span: Piece): DeadPath | undefined {
  const glob = readGlob(span.text);
  if (!glob || isDisowned(span) || !surelyMatchesNothing(checkup, file, glob)) return undefined;
  const isForSource = SOURCE_ENDING.test(glob.sample);
  const folderMayExist = !isGone(checkup, file, glob.folder);
  // Plans and notes come and go by design, so a template for them is no claim.
  if (glob.isTemplate && !isForSource && folderMayExist) return undefined;

  const deletion = checkup.history.deletions().find(({ path }) => glob.matches(path));
  if (deletion && mayExistElsewhere(checkup, deletion.path)) return undefined;
  const dead = { path: span.text, line: span.line, isGlob: true };
  const isForSubfolders = glob.isForFolders && !glob.isTemplate && folderMayExist;
  const isClaimed = (isForSource || isForSubfolders) && isClaimInEnglish(checkup, file, span);
  if (isClaimed && !isPlaceholder(glob.folder) && startsInProject(checkup, file, glob.sample)) return dead;
  return deletion && { ...dead, isLead: true };
}
