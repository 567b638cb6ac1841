// Tells whether a file is one that a rule covers.

import { asGlob, compileGlob } from "../formats/glob.ts";
import { childOf, ifThere, infoAt, isWithin, parentOf, withoutLinks } from "./paths.ts";
import type { Place, Rule } from "./types.ts";

type PathTest = (path: string) => boolean;

/** A path that matches has one of the `hints` in it, which rules out most paths quickly. `places` are where it holds. */
type Pattern = { hints: string[]; matches: PathTest; places: string[] };

const START_BYTES = 16_384;

/** A pattern that begins with `/`, `~/` or `./` names one place. Any other holds at every depth. */
function compilePattern(typed: string, place: Place): Pattern {
  const pattern = typed.replace(/\/+$/, "");
  const start = pattern.match(/^[~.]?\//)?.[0];
  if (start === undefined) {
    const matches = compileGlob(`**/${pattern}`, true);
    const projects = [place.project, withoutLinks(place.project)];
    // What the folders above the project are called says nothing about its files.
    const isAbove = (path: string): boolean => projects.some((project) => isWithin(project, path));
    const hint = pattern.match(/^[*?/]*([^*?[\\]*)/)![1].toLowerCase();
    return { hints: [hint], matches: (path) => !isAbove(path) && matches(path), places: [] };
  }
  const base = { "~/": place.home, "./": place.project }[start] ?? "/";
  const [, fixed, rest] = pattern.slice(start.length).match(/^((?:[^*?[\\/]+(?:\/|$))*)(.*)$/)!;
  const known = childOf(base, fixed).replace(/(?<=.)\/$/, "");
  // The file, or a folder on its way, may be a link into a repo of dotfiles.
  const spellings = [...new Set([known, withoutLinks(known)])];
  const tests = spellings.map(asGlob).map((glob) => compileGlob(rest === "" ? glob : childOf(glob, rest), true));
  const hints = spellings.map((path) => path.toLowerCase());
  return { hints, matches: (path) => tests.some((matches) => matches(path)), places: spellings };
}

/** Python's environments are often called .env. */
const isVirtualEnvironment = (path: string): boolean => infoAt(childOf(path, "pyvenv.cfg")) !== undefined;

/** A pattern that matches a folder covers all that is in it. */
function compilePatterns(patterns: string[], place: Place): PathTest {
  const compiled = patterns.map((pattern) => compilePattern(pattern, place));
  return (path) => {
    const lowerPath = path.toLowerCase();
    const tests = compiled.filter(({ hints }) => hints.some((hint) => lowerPath.includes(hint)));
    if (tests.length === 0) return false;
    for (let part = path; part !== "/"; part = parentOf(part)) {
      if (tests.some(({ matches }) => matches(part))) return !isVirtualEnvironment(part);
    }
    return false;
  };
}

function startOf(path: string): string {
  if (!infoAt(path)?.isFile) return "";
  const file = Deno.openSync(path);
  try {
    const bytes = new Uint8Array(START_BYTES);
    return new TextDecoder().decode(bytes.subarray(0, file.readSync(bytes) ?? 0));
  } finally {
    file.close();
  }
}

/** Whether the rule's `readOnly` names a place that is there, and that would go with this folder. */
export function holdsReadOnly({ readOnly = [] }: Rule, folder: string, place: Place): boolean {
  const places = readOnly.flatMap((pattern) => compilePattern(pattern, place).places);
  return places.some((path) => isWithin(path, folder) && infoAt(path) !== undefined);
}

/** A test for absolute paths, by the rule's `protects`, `hides` or `readOnly`. */
export function fileTest(rule: Rule, place: Place): PathTest {
  const isNamed = compilePatterns(rule.protects ?? rule.hides ?? rule.readOnly ?? [], place);
  const isExcepted = compilePatterns(rule.except ?? [], place);
  return (path) => {
    if (!isNamed(path) || isExcepted(path)) return false;
    return rule.containing === undefined || (ifThere(() => startOf(path)) ?? "").includes(rule.containing);
  };
}
