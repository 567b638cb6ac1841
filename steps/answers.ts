// Puts a question to the system, and boils the answer down to a number that changes when the answer does.

import { causeOf, envValue, ifPresent, isOsError, kindAt, list, type Question, realPath } from "../apply.ts";

/** NaN proves nothing: it equals no number, and all that is mixed with it is NaN too. */
export type Answer = number;

/** One round of a 32-bit hash. It loses no bit of a 32-bit value, so a single changed answer always shows. */
const mix = (before: Answer, value: number): Answer =>
  Number.isNaN(before + value) ? NaN : Math.imul((before << 5 | before >>> 27) ^ value, 0x2c1b3c6d);

export const mixAll = (values: number[]): Answer => values.reduce(mix, values.length);

export function ofText(text: string): Answer {
  let answer = text.length;
  for (let i = 0; i < text.length; i++) answer = Math.imul(answer ^ text.charCodeAt(i), 0x01000193);
  return answer;
}

export function ofListing(listing: Map<string, string>): Answer {
  let answer = listing.size;
  listing.forEach((kind, name) => answer = mix(mix(answer, ofText(name)), ofText(kind)));
  return answer;
}

const NOTHING = -1;
const STARTED = performance.timeOrigin;
/** How far apart two writes can be, in milliseconds, and still get the same time. Some disks keep only even seconds. */
const CLOCK_TICK = { fine: 50, coarse: 2050 };

/**
 * Stands for all that an entry holds, as in git's index. A program can put the mtime back but not the ctime, which Deno
 * gives in whole seconds. An entry so new that a second write could leave its mtime as it is proves nothing.
 */
function stampOf(info: Deno.FileInfo | undefined): Answer {
  if (!info) return NOTHING;
  const access = mix(info.mode!, info.uid!);
  if (info.isDirectory) return access;
  const [written, changed] = [info.mtime?.getTime() ?? NaN, info.ctime?.getTime() ?? NaN];
  const tick = written % 1000 === 0 ? CLOCK_TICK.coarse : CLOCK_TICK.fine;
  return written + tick < STARTED ? mixAll([access, info.ino!, info.nlink!, info.size, written, changed]) : NaN;
}

function stampAt(path: string): Answer {
  const info = ifPresent(() => Deno.lstatSync(path));
  return info?.isSymlink ? mix(stampOf(info), stampOf(ifPresent(() => Deno.statSync(path)))) : stampOf(info);
}

const ofOptional = (text: string | undefined): Answer => text === undefined ? NOTHING : ofText(text);

const ANSWERS: Record<Question, (subject: string) => Answer> = {
  "kind": (path) => ofText(kindAt(path)),
  "entry": stampAt,
  "listing": (folder) => ofListing(list(folder)),
  "real path": (path) => ofOptional(realPath(path)),
  "variable": (name) => ofOptional(envValue(name)),
  // Git, the user, a failing disk, and a lock, which is taken only to write.
  "once": () => NaN,
};

/** A refusal is an answer too. */
export function answerTo(question: Question, subject: string): Answer {
  try {
    return ANSWERS[question](subject);
  } catch (error) {
    if (!isOsError(error)) throw error;
    return ofText(causeOf(error));
  }
}
