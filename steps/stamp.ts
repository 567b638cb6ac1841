// A file that we generate holds `fingerprint:` once, followed by the fingerprint of all its other text.

import { fingerprint, withLf } from "../apply.ts";

const FIELD = "fingerprint:";

export const stamp = (text: string): string => text.replace(FIELD, `${FIELD}${fingerprint(text)}`);
export const stampsIn = (text: string): number => text.split(FIELD).length - 1;

export function isUnedited(text: string): boolean {
  const unstamped = withLf(text).replace(/(?<=fingerprint:)\w*/, "");
  return stampsIn(text) > 0 && stamp(unstamped) === withLf(text);
}
