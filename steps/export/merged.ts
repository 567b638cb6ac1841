// Recognises what a merge of two exports leaves behind: files with lines from both, and files that the record lacks
// because it was taken from the other side.

import { parseJson, type Plan, textFile } from "../../apply.ts";
import { valueAt } from "../../lib/formats/data.ts";
import { EXPORT_NOTICE, exportBlockIn } from "../../lib/formats/export-block.ts";
import { withoutSpacing } from "../../lib/formats/fingerprinted-text.ts";
import { askAbout } from "../../lib/git/checkout.ts";
import { trackedPaths } from "../../lib/git/tracked.ts";
import { textIfReadable } from "../../lib/system/files.ts";
import { EXPORT_FOLDER, type ExportRecord, RECORD_PATH } from "../../lib/wiring/export-record.ts";
import { BLOCK, isEdited } from "./ownership.ts";

const COMMITS_TO_SEARCH = 20;
/** No file has this mark, so each is compared with the earlier exports. */
const UNKNOWN = "unknown";

/** The record, with the exported guides, and the exported skills of these names, that it does not list. */
export function withUnlistedFiles(plan: Plan, record: ExportRecord, skills: string[]): ExportRecord {
  const hasNotice = (path: string): boolean => textIfReadable(plan.absolute(path))?.includes(EXPORT_NOTICE) ?? false;
  const listed = Object.keys(record.paths);
  const paths = { ...record.paths };
  for (const path of trackedPaths(plan)) {
    if (Object.hasOwn(paths, path)) continue;
    const [, folder, name] = path.match(/^(\.(?:agents|claude)\/skills\/([^/]+))/) ?? [];
    const isUnlistedSkill = skills.includes(name) && !listed.some((other) => other.startsWith(`${folder}/`));
    const isOurs = isUnlistedSkill
      ? hasNotice(`${folder}/SKILL.md`)
      : path.startsWith(`${EXPORT_FOLDER}/`) && hasNotice(path);
    if (!isOurs) continue;
    const now = plan.look(path);
    if (now.kind !== "link") paths[path] = UNKNOWN;
    else if (now.target.endsWith(`.agents/skills/${name}`)) paths[path] = `-> ${now.target}`;
  }
  return { ...record, paths };
}

/** The texts that exports have lately given a path, on any branch. */
function earlierTexts({ project }: Plan, path: string): string[] {
  const search = ["log", "--all", "--reflog", "--full-history", "--format=%H", `-${COMMITS_TO_SEARCH}`];
  const commits = askAbout(project, ["--literal-pathspecs", ...search, "--", RECORD_PATH, path]) ?? "";
  return commits.split("\n").filter(Boolean).flatMap((commit) => {
    const show = (file: string): string => askAbout(project, ["cat-file", "blob", `${commit}:${file}`]) ?? "";
    const mark = valueAt(parseJson(show(RECORD_PATH)), ["paths", path]);
    const text = show(path);
    return typeof mark === "string" && !isEdited(textFile(text), mark) ? [text] : [];
  });
}

/**
 * Whether our part of a file has the lines that two exports share, and no line that neither has. `coming` is the text
 * that it is to get, which stands in for a side whose commits are gone.
 */
export function isMergeOfExports(plan: Plan, path: string, mark: string, coming: string | undefined): boolean {
  const now = plan.look(path);
  if (now.kind !== "file") return false;
  function linesOf(text: string): Set<string> {
    const ours = mark === BLOCK ? exportBlockIn(text) ?? "" : text;
    return new Set(ours.split("\n").map(withoutSpacing).filter((line) => line && !line.includes(":export-begin")));
  }
  const lines = linesOf(now.text);
  const sides = [...earlierTexts(plan, path), coming ?? ""].map(linesOf).filter(({ size }) => size > 0);
  return sides.some((one) =>
    sides.some((other) => lines.isSubsetOf(one.union(other)) && lines.isSupersetOf(one.intersection(other)))
  );
}
