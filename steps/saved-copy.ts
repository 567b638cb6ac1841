// Copies of text that is about to be replaced. They are never deleted.

import { basename } from "node:path";
import { fingerprint, NAME, type Plan, type TextFile } from "../apply.ts";

/** Plans to keep a copy of a file, and says where. */
export function saveCopy(plan: Plan, path: string, file: TextFile): string {
  const copy = `${plan.project.gitDir}/${NAME}/saved/${fingerprint(file.text)}-${basename(path)}`;
  plan.put(copy, file);
  return copy;
}
