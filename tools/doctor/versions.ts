// Truth: a version in an instruction file that the project's own files contradict.

import type { Checkup, Instructions } from "./checkup.ts";
import { isClaim } from "./claims.ts";
import { nameKey, type Pin, pinsOf } from "./pins.ts";

/** Up to two words and a number: "React Router v6", "**Rails**: 7.1", "| Go | 1.22+ |", "vite@5". */
const VERSIONED = new RegExp(
  [
    /(?<![\w./@-])(?:(?<first>[A-Z][a-z]{1,20}) )?(?<name>[.@]?[A-Za-z][\w./-]{0,40})/,
    /[*`]{0,2}(?:@|:?\*{0,2} \(?| {1,20}\| )/, // The end of any emphasis, and then an @, a space or a table's bar.
    /(?<mark>[v^~]|>= ?|≥ ?)?(?<version>\d{1,3}(?:\.\d+){0,2})(?:\.x)?/,
    /(?![\w%-]|\.\d)/, // No unit, percentage or range.
    /(?<open>\+| or (?:later|newer|higher|above))?/,
  ].map(({ source }) => source).join(""),
  "g",
);
/** For these a new minor version is a release of its own, as it is for every 0.x. */
const BY_MINOR = ["go", "python", "ruby", "rails", "django"];
const OTHER_TIME =
  /\b(since|until|before|after|upgrad\w+|migrat\w+|from|requires|needs|supports?|compatible|unlike|than)\b/i;

/** An open version is "18 or later". `lead` is how far the text is ahead of the project. */
function contradicts({ version, isFloor }: Pin, key: string, stated: string, isOpen: boolean): boolean {
  const [theirs, ours] = [stated, version].map((one) => one.split(".").map(Number));
  const hasMinor = (BY_MINOR.includes(key) || ours[0] === 0) && theirs.length > 1 && ours.length > 1;
  const lead = theirs[0] - ours[0] || (hasMinor ? theirs[1] - ours[1] : 0);
  if (isFloor) return lead < 0;
  return isOpen ? lead > 0 : lead !== 0;
}

/** "next 3" and "Go 2" are English. */
function isPlainNumber({ name, mark, version }: Record<string, string>): boolean {
  if (mark || version.includes(".")) return false;
  return !/^\.?[A-Z]/.test(name) || (/^(Go|Next|Python)$/.test(name) && Number(version) < 10);
}

export function checkVersions(c: Checkup, file: Instructions): void {
  const reported = new Set<string>();
  const lines = file.text.split("\n");
  for (const [line, [{ under }]] of Map.groupBy(c.disk.prose(file).texts, ({ line }) => line)) {
    const around = lines[line - 1] ?? "";
    if (around.length > 2000) continue;
    for (const { 0: text, groups, index } of around.matchAll(VERSIONED)) {
      if (isPlainNumber(groups!)) continue;
      const { first, name, mark = "", version, open } = groups!;
      const spelled = [`${first} ${name}`, name].find((one) => pinsOf(c).has(nameKey(one)));
      if (!spelled || OTHER_TIME.test(around.slice(Math.max(0, index - 40), index))) continue;
      const key = nameKey(spelled);
      const pins = pinsOf(c).get(key)!;
      const isOpen = Boolean(open) || /[>≥]/.test(mark);
      if (reported.has(key) || !pins.every((pin) => contradicts(pin, key, version, isOpen))) continue;
      if (!isClaim({ line, text, around, under })) continue;
      reported.add(key);
      const pin = pins.find(({ file }) => file.includes("lock")) ?? pins[0];
      const message = `this says ${spelled} ${version}, but ${pin.file} has ${pin.version}`;
      c.report("version-stale", file.name, line, message, "Correct the version, or leave it out.");
    }
  }
}
