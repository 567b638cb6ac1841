// Keeps a copy as private as its source.

import { ifAllowed, type Plan, sameJson, type TextFile, textFile } from "../../apply.ts";
import { statIfAllowed } from "./files.ts";

/** The mode of a file that only its owner may read. */
export const PRIVATE = 0o600;
const ANYONE_READS = 0o004;
const FOR_OTHERS = 0o077;

/** Whether the file that `path` leads to is closed to some of the machine's users. */
export function isPrivateFile(path: string): boolean {
  const info = statIfAllowed(path);
  return info !== undefined && (info.mode! & ANYONE_READS) === 0;
}

/** `file`, for its owner alone. It is the same object if the file at `path` is closed to others already. */
export function asPrivate(plan: Plan, path: string, file: TextFile): TextFile {
  const mode = ifAllowed(() => Deno.lstatSync(plan.absolute(path)))?.mode;
  const isClosed = typeof mode === "number" && (mode & FOR_OTHERS) === 0;
  return isClosed ? file : { ...file, mode: PRIVATE };
}

/** Plans a JSON file of the state folder. Those repeat what the user's files say, so each is written for the user alone. */
export function putPrivateRecord(plan: Plan, path: string, record: object, message?: string): void {
  const file = textFile(`${JSON.stringify(record, null, 2)}\n`);
  if (!sameJson(plan.look(path), file)) plan.put(path, { ...file, mode: PRIVATE }, message);
}
