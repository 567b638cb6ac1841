// Whether one text says all that another does. A line counts with its place: "git push" under "Always" is another rule
// than "git push" under "Never". Where that is in doubt, two texts count as different.

import { diffArrays } from "npm:diff@9.0.0";
import { withLf } from "../../../apply.ts";

const HEADING = /^(?<marks>#{1,6})\s+(?<title>.*)/;
const UNDERLINE = /^(={3,}|-{3,})\s*$/;
const FENCE = /^\s*(?<marks>`{3,}|~{3,})/;
const LIST_MARKER = /^\s*([-*+]|\d+[.)])\s+/;
/** A line that introduces what follows, as "Never:", "**Never**", "<never>" and "<!--" do. */
const LABEL = /:[*_]*$|^(\*\*|__).*\1$|^<[^>]*>?$/;
/** A title of only these words, such as "CLAUDE.md" or "My rules", says nothing about the lines under it. */
const PLAIN_WORDS = new Set([
  ...["claude", "codex", "gemini", "agent", "agents", "copilot", "qwen", "opencode", "cline", "cursor", "code", "cli"],
  ...["md", "my", "more", "global", "personal", "user", "for", "rules", "instructions", "guidelines", "preferences"],
]);
const QUOTED_LENGTH = 60;

/**
 * A line, a heading or a whole block of code. `source` is as it was written, with the blank lines before it. `place` has
 * the headings, the introducing line and the list items that it stands under. A plain title has no `wording`.
 */
type Statement = { source: string; wording: string; place: string[] };
type Opener = { depth: number; wording: string };

const wordsIn = (text: string): string[] => text.toLowerCase().match(/[\p{L}\p{N}]+/gu) ?? [];
const isPlainTitle = (line: string): boolean =>
  line.startsWith("# ") && wordsIn(line).every((word) => PLAIN_WORDS.has(word));

export function withoutTitle(text: string): string {
  const [firstLine] = text.split("\n", 1);
  return isPlainTitle(firstLine) ? text.slice(firstLine.length).replace(/^\n+/, "") : text;
}

/** Less its marker, spacing and final stop. Capitals and a lone dot count, as in `git branch -D` and `git add .`. */
function wordingOf(line: string): string {
  return line.replace(LIST_MARKER, "").trim().replace(/\s+/g, " ").replace(/(?<=[^\s./])\.$/, "");
}

/** The index after the last line of the statement that begins at `start`. */
function endOf(lines: string[], start: number): number {
  const fence = lines[start].match(FENCE)?.groups?.marks;
  if (fence) {
    let end = start + 1;
    while (end < lines.length && !lines[end].trim().startsWith(fence)) end++;
    return end + 1;
  }
  const mayBeUnderlined = !HEADING.test(lines[start]) && !LIST_MARKER.test(lines[start]);
  return mayBeUnderlined && UNDERLINE.test(lines[start + 1] ?? "") ? start + 2 : start + 1;
}

function headingIn([line, next]: string[]): Opener | undefined {
  const groups = line.match(HEADING)?.groups;
  if (groups) return { depth: groups.marks.length, wording: isPlainTitle(line) ? "" : wordingOf(groups.title) };
  if (next === undefined || FENCE.test(line)) return undefined;
  return { depth: next.startsWith("=") ? 1 : 2, wording: wordingOf(line) };
}

/** It goes by lines, as a model reads them. A Markdown parser would take a "Never:" below a bullet for a part of that. */
function statementsOf(text: string): Statement[] {
  const lines = withLf(text).split("\n");
  const statements: Statement[] = [];
  let headings: Opener[] = [];
  let parents: Opener[] = [];
  let label = "";
  let sentence = "";
  let end = 0;
  for (const [start, line] of lines.entries()) {
    if (start < end || line.trim() === "") continue;
    const own = lines.slice(start, endOf(lines, start));
    const source = lines.slice(end, start + own.length).join("\n");
    end = start + own.length;

    const heading = headingIn(own);
    if (heading) {
      headings = headings.filter(({ depth }) => depth < heading.depth);
      statements.push({ source, wording: heading.wording, place: wordingsOf(headings) });
      headings.push(heading);
      [parents, label, sentence] = [[], "", ""];
      continue;
    }
    const isCode = FENCE.test(line);
    const wording = isCode ? own.map((code) => code.trimEnd()).join("\n") : wordingOf(line);
    const depth = line.search(/\S/);
    parents = parents.filter((parent) => parent.depth < depth);
    const isProse = !isCode && !LIST_MARKER.test(line) && parents.length === 0;
    const isLabel = isProse && LABEL.test(wording);
    if (isProse) sentence = "";
    if (isLabel) label = "";
    const place = [...wordingsOf(headings), label, sentence, ...wordingsOf(parents)].filter(Boolean);
    statements.push({ source, wording, place });
    if (isLabel) label = wording;
    else if (isProse) sentence = wording;
    parents.push({ depth, wording });
  }
  return statements;
}

const wordingsOf = (openers: Opener[]): string[] => openers.map(({ wording }) => wording).filter(Boolean);

/** A sentence may begin with a capital in one copy and without in the other. */
const folded = (wording: string): string => wording.charAt(0).toLowerCase() + wording.slice(1);

function isInSamePlace({ place: own }: Statement, { place: other }: Statement): boolean {
  return own.length === other.length && own.every((opener, index) => folded(opener) === folded(other[index]));
}

function isSame(first: Statement, second: Statement): boolean {
  return folded(first.wording) === folded(second.wording) && isInSamePlace(first, second);
}

function quoted(wording: string): string {
  const characters = [...wording.replace(/\s+/g, " ")];
  return `"${characters.slice(0, QUOTED_LENGTH).join("")}${characters.length > QUOTED_LENGTH ? "…" : ""}"`;
}

const where = ({ place }: Statement): string =>
  place.length > 0 ? `under ${place.map(quoted).join(" > ")}` : "under no heading";

/** `other` is the same wording in the text called `name`. */
function contrast(own: Statement, other: Statement | undefined, name: string): string {
  const line = quoted(own.wording);
  if (!other) return `it has ${line}, and ${name} does not`;
  if (isSame(own, other)) return `it has ${line} at another point in the order than ${name}`;
  return `it has ${line} ${where(own)}, and ${name} has that ${where(other)}`;
}

const withWording = (statements: Statement[], { wording }: Statement): Statement | undefined =>
  statements.find((other) => folded(other.wording) === folded(wording));

/** The first thing that `part` says and `text` does not, in words for the user, who knows `text` by `name`. */
export function firstUnsaid(text: string, part: string, name: string): string | undefined {
  const said = statementsOf(text);
  let next = 0;
  for (const wanted of statementsOf(part).filter(({ wording }) => wording !== "")) {
    while (next < said.length && !isSame(said[next], wanted)) next++;
    if (next === said.length) return contrast(wanted, withWording(said, wanted), name);
    next++;
  }
  return undefined;
}

/** Whether `text` has each line of `part`, in the same place and order. It may have further lines. */
export const saysAll = (text: string, part: string): boolean => firstUnsaid(text, part, "") === undefined;

/** Whether two lines in one place share half of their words, as "Use tabs" and "Use spaces" do. */
function isReworded(first: Statement, second: Statement): boolean {
  const [own, other] = [first, second].map(({ wording }) => new Set(wordsIn(wording)));
  const differing = own.symmetricDifference(other);
  const differsOnlyInAgent = differing.size > 0 && differing.isSubsetOf(PLAIN_WORDS);
  if (!isInSamePlace(first, second) || differsOnlyInAgent) return false;
  return own.intersection(other).size * 2 >= Math.max(own.size, other.size);
}

/** A line that the two texts have in different places or words, told for the user, who knows `other` by `name`. */
export function firstDisagreement(own: string, other: string, name: string): string | undefined {
  const parts = diffArrays(statementsOf(own), statementsOf(other), { comparator: isSame });
  const onlyOwn = parts.filter(({ removed }) => removed).flatMap(({ value }) => value);
  const onlyOther = parts.filter(({ added }) => added).flatMap(({ value }) => value);
  for (const statement of onlyOwn.filter(({ wording }) => /\p{L}/u.test(wording))) {
    const moved = withWording(onlyOther, statement);
    if (moved) return contrast(statement, moved, name);
    const reworded = onlyOther.find((candidate) => isReworded(statement, candidate));
    if (reworded) return `it has ${quoted(statement.wording)} where ${name} has ${quoted(reworded.wording)}`;
  }
  return undefined;
}

/** Every line of both texts, each in its place. Undefined if no one text can mean what both do. */
export function union(first: string, second: string): string | undefined {
  if (saysAll(first, second)) return first;
  if (firstDisagreement(first, second, "")) return undefined;
  const own = statementsOf(first);
  const parts = diffArrays([...own], statementsOf(withoutTitle(second)), { comparator: isSame });
  const statements = parts.flatMap(({ added, value }) => added ? value : own.splice(0, value.length));
  const text = statements.map(({ source }) => source).join("\n");
  return saysAll(text, first) && saysAll(text, second) ? text : undefined;
}
