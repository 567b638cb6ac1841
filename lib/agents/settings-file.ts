// Reads a settings file of an agent's that we only look into, and never change.

import { decode, MAX_FILE_BYTES, Obstacle, readFile, type TextFile } from "../../apply.ts";

/** Claude keeps the history of each project beside its servers, so this file grows far larger than any other. */
const CLAUDES_STATE = /claude\.json$/;
const MIB = 2 ** 20;
const MAX_STATE_BYTES = 256 * MIB;

/** Follows links. An Obstacle names a file that is too large, or is no regular file. */
export function readSettingsFile(path: string): TextFile {
  const { isFile, size } = Deno.statSync(path);
  if (!isFile) throw new Obstacle(`${path} is not a regular file`);
  const limit = CLAUDES_STATE.test(path) ? MAX_STATE_BYTES : MAX_FILE_BYTES;
  if (size > limit) throw new Obstacle(`${path} is over the limit of ${limit / MIB} MiB. Make it smaller`);
  return size > MAX_FILE_BYTES ? decode(Deno.readFileSync(path)) : readFile(path);
}
