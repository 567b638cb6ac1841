// Finds a version in an instruction file that the project's lock files and manifests contradict.

import type { Piece } from "../../../../lib/formats/prose.ts";
import type { Checkup } from "../../shared/checkup.ts";
import type { Correction } from "../../shared/finding.ts";
import type { Instructions } from "../../shared/instructions.ts";
import { isDefined, uniqueBy } from "../../shared/lists.ts";
import { isClaim } from "../evidence/wording.ts";
import { isFromLockFile, packageKey, type Pin, pinsFor } from "./pins.ts";

const MAX_LINE_LENGTH = 2000;
/** Up to two words and a number: "React Router v6", "**Rails**: 7.1", "| Go | 1.22+ |", "vite@5". */
const NAME_AND_VERSION = new RegExp(
  [
    /(?<![\w./@-])(?:(?<wordBefore>[A-Z][a-z]{1,20}) )?(?<name>[.@]?[A-Za-z][\w./-]{0,40})/,
    /[*`]{0,2}(?:@|:?\*{0,2} \(?| {1,20}\| )/, // The end of any emphasis, and then an @, a space or a table's bar.
    /(?<prefix>[v^~]|>= ?|≥ ?)?(?<version>\d{1,3}(?:\.\d+){0,2})(?:\.x)?/,
    /(?![\w%-]|\.\d)/, // No unit, percentage or range.
  ].map(({ source }) => source).join(""),
  "g",
);
/** What makes a version the start of a range: "8+", "8 and later", "8 (or newer)", "22 or 24", "18 to 22". */
const RANGE_GOES_ON = /^[*`]{0,2}(\+| ?[–—] ?\d| \(?(or|and|to|through) (later|newer|higher|above|up\b|v?\d))/;
const AT_LEAST = /[>≥]/;
/** A capital, as in React or .NET. */
const PROPER_NAME = /^\.?[A-Z]/;
/** With one digit after them, these are ordinary English or too vague to be wrong. */
const EVERYDAY_NAMES = ["Go", "Next", "Python"];
/** For these a new minor version is a release of its own, as it is for every 0.x. */
const RELEASED_BY_MINOR = ["go", "python", "ruby", "rails", "django"];
/** Wording shortly before a version that makes it another than the one in use. */
const OTHER_VERSION =
  /\b(since|until|before|after|upgrad\w+|migrat\w+|from|requires|needs|supports?|compatible|unlike|than)\b/i;
const OTHER_VERSION_REACH = 40;

/** `name` is spelled as the text has it. `isMinimum` is for a range, such as "18 or later". */
type StatedVersion = { name: string; version: string; isMinimum: boolean; piece: Piece };

/** How far the text is ahead of the project: in major versions, or else in minor ones where those count. */
function leadOf(stated: StatedVersion, pin: Pin): number {
  const [statedMajor, statedMinor] = stated.version.split(".").map(Number);
  const [pinnedMajor, pinnedMinor] = pin.version.split(".").map(Number);
  if (statedMajor !== pinnedMajor) return statedMajor - pinnedMajor;
  const minorCounts = pinnedMajor === 0 || RELEASED_BY_MINOR.includes(packageKey(stated.name));
  if (!minorCounts || statedMinor === undefined || pinnedMinor === undefined) return 0;
  return statedMinor - pinnedMinor;
}

function contradicts(pin: Pin, stated: StatedVersion): boolean {
  const lead = leadOf(stated, pin);
  if (pin.isMinimum) return lead < 0;
  // "In v22+" tells of the library, and not of the version in use.
  return !stated.isMinimum && lead !== 0;
}

/** "next 3" and "Go 2" are English. */
function isPlainNumber({ name, prefix, version }: Record<string, string>): boolean {
  if (prefix || version.includes(".")) return false;
  if (!PROPER_NAME.test(name)) return true;
  return EVERYDAY_NAMES.includes(name) && Number(version) < 10;
}

/** The versions that a line gives for what the project pins. */
function versionsIn(checkup: Checkup, line: Piece): StatedVersion[] {
  const versions: StatedVersion[] = [];
  for (const match of line.text.matchAll(NAME_AND_VERSION)) {
    const groups = match.groups!;
    const before = line.text.slice(Math.max(0, match.index - OTHER_VERSION_REACH), match.index);
    if (isPlainNumber(groups) || OTHER_VERSION.test(before)) continue;
    const spellings = groups.wordBefore ? [`${groups.wordBefore} ${groups.name}`, groups.name] : [groups.name];
    const name = spellings.find((spelling) => pinsFor(checkup, spelling).length > 0);
    if (!name) continue;
    const after = line.text.slice(match.index + match[0].length);
    const isMinimum = RANGE_GOES_ON.test(after) || AT_LEAST.test(groups.prefix ?? "");
    versions.push({ name, version: groups.version, isMinimum, piece: { ...line, text: match[0] } });
  }
  return versions;
}

/** The source of each line that has running text. A name and its version often have markup between them. */
function linesOfText(checkup: Checkup, file: Instructions): Piece[] {
  const sourceLines = file.text.split("\n");
  const firstPieces = uniqueBy(checkup.disk.prose(file).texts, ({ line }) => line);
  const lines = firstPieces.map(({ line, under }) => {
    const text = sourceLines[line - 1] ?? "";
    return { line, text, around: text, under };
  });
  return lines.filter(({ text }) => text.length <= MAX_LINE_LENGTH);
}

function isStale(checkup: Checkup, stated: StatedVersion): boolean {
  return pinsFor(checkup, stated.name).every((pin) => contradicts(pin, stated)) && isClaim(stated.piece);
}

/** The locked version, with as many numbers as the text gave. "18 or later" is a promise, and no fact to look up. */
function correctionOf(checkup: Checkup, { name, version, isMinimum, piece }: StatedVersion): Correction | undefined {
  const precision = version.split(".").length;
  const pins = pinsFor(checkup, name).filter(isFromLockFile);
  const locked = new Set(pins.map((pin) => pin.version.split(".").slice(0, precision).join(".")));
  if (isMinimum || locked.size !== 1) return undefined;
  const [lockedVersion] = locked;
  const start = piece.text.lastIndexOf(version);
  const to = piece.text.slice(0, start) + lockedVersion + piece.text.slice(start + version.length);
  return { line: piece.line, from: piece.text, to };
}

export function checkVersions(checkup: Checkup, file: Instructions): void {
  const lines = linesOfText(checkup, file).filter(({ line }) => !checkup.isSilenced("version-stale", file.name, line));
  const versions = lines.flatMap((line) => versionsIn(checkup, line));
  const stale = versions.filter((stated) => isStale(checkup, stated));
  for (const [key, mentions] of Map.groupBy(stale, (stated) => packageKey(stated.name))) {
    const [{ name, version, piece }] = mentions;
    const pins = pinsFor(checkup, name);
    const pin = pins.find(isFromLockFile) ?? pins[0];
    checkup.report({
      rule: "version-stale",
      file: file.name,
      line: piece.line,
      subject: key,
      message: `this says ${name} ${version}, but ${pin.file} has ${pin.version}`,
      remedy: "Correct the version, or leave it out.",
      corrections: mentions.map((stated) => correctionOf(checkup, stated)).filter(isDefined),
    });
  }
}
