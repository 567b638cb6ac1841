// Copies of text that is about to be replaced. They are never deleted.

import { basename } from "node:path";
import { fingerprint, NAME, type Plan, type Project, type TextFile } from "../../apply.ts";
import { asPrivate } from "./privacy.ts";

export const savedFolder = ({ gitDir }: Project): string => `${gitDir}/${NAME}/saved`;

/** Plans to keep a copy of a file, and says where. */
export function saveCopy(plan: Plan, path: string, file: TextFile): string {
  const copy = `${savedFolder(plan.project)}/${fingerprint(file.text)}-${basename(path)}`;
  plan.put(copy, asPrivate(plan, copy, file));
  return copy;
}
