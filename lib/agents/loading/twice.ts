// Finds what an agent gets twice, by its loading model: text in two files, and a skill that is listed twice.

import { basename, join, relative } from "node:path";
import { globalLibrary, isInside, NAME, sameJson } from "../../../apply.ts";
import { EXPORT_NOTICE, withoutExportBlock } from "../../formats/export-block.ts";
import { bodyOf, scopeIn, splitScope, stringsIn } from "../../formats/front-matter.ts";
import { blockIn, withoutBlock } from "../../formats/marked-block.ts";
import { parseToml } from "../../formats/toml.ts";
import { repeatedWords, type Wording, wordingOf } from "../../formats/wording.ts";
import { personalFolder } from "../../library/layers.ts";
import { newMemo } from "../../system/memo.ts";
import { descriptions } from "../descriptions.ts";
import type { Disk } from "./disk.ts";
import { type AgentName, predict } from "./model.ts";
import type { Entry, Place, Session } from "./session.ts";
import { type Listed, listedBy } from "./skills.ts";

/** `path` is the copy to do without, and `other` the one that stays. Both are as the user is shown them. */
export type Twice = {
  kind: "text" | "skill";
  path: string;
  other: string;
  agents: string[];
  /** Neither lies in the project. */
  isAtUserLevel: boolean;
  remedy: string;
  /** The remedy is `import --move`. */
  canMove?: boolean;
};

/** One of the two. It `isOurs` if it comes from a layer, and `isWritten` if the set-up has put it together. */
type Copy = { path: string; isOurs: boolean; isWritten?: boolean };
/** A rule that loads for some files alone has their `globs`. */
type Passage = Copy & { wording: Wording; globs: string[] };
type Pair = [Copy, Copy];

const OUR_MARK = /<!-- (ai-superpower:(wiring|begin) |Generated; edit \.ai\/)/;
/** A file that no rule is for. A session that reads it names each scoped rule as skipped. */
const ANY_FILE = "any-file";
/** What stands for a command's arguments, in each agent's form and in that of an import. */
const ARGUMENT = /\{\{args\}\}|\$(\w+|@)|<argument [^>]*>/g;
const NO_PROJECT = "/nonexistent/project";

function isFromLayer(disk: Disk, real: string): boolean {
  const personal = disk.once("personal folder", personalFolder);
  return /\/\.ai\/|\/ai-superpower\/text\//.test(real) || (personal !== undefined && isInside(personal, real));
}

/** The library's texts are the same in every project. */
const wordings = newMemo();
const wordingFor = (text: string): Wording => wordings(text, () => wordingOf(text));

const mayLoad = ({ skipped }: Entry): boolean => !skipped || skipped.why === "glob";

/** A file with our block in it has two passages: the block, and the user's text around it. */
function passagesOf(disk: Disk, { path, text: loadedText, skipped, when }: Entry): Passage[] {
  const source = disk.read(path);
  if (!source) return [];
  const text = skipped ? source.text : loadedText;
  const globs = when === "file" ? splitScope(scopeIn(disk.frontMatter(source).fields)).included : [];
  // Not every agent can be kept from loading both an export and the wiring, and `context` says which do.
  const ownText = withoutBlock(withoutExportBlock(text));
  const isWritten = OUR_MARK.test(ownText);
  const isOurs = isWritten || isFromLayer(disk, source.real);
  const passages: Passage[] = [{ path, isOurs, isWritten, globs, wording: wordingFor(ownText) }];
  const block = blockIn(text);
  if (block) passages.push({ path, isOurs: true, isWritten: true, globs, wording: wordingFor(block) });
  return passages;
}

function pairsIn<T>(items: T[], belongTogether: (first: T, second: T) => boolean): [T, T][] {
  return items.flatMap((first, index) =>
    items.slice(index + 1).filter((second) => belongTogether(first, second)).map((second): [T, T] => [first, second])
  );
}

/** Teams mirror one text on purpose under the name of each agent's main file. */
function isMainFile(root: string, { path }: Copy): boolean {
  const names = descriptions().flatMap(({ project }) => project.files).map((file) => basename(file));
  return isInside(root, path) && names.includes(basename(path));
}

function loadTogether(first: Passage, second: Passage): boolean {
  if (first.globs.length === 0 || second.globs.length === 0) return true;
  return first.globs.some((glob) => second.globs.includes(glob));
}

function repeatedTexts({ entries, place }: Session): Pair[] {
  // Imports can load one file thousands of times, and two are enough to show it.
  const byPath = Map.groupBy(entries.filter(mayLoad), ({ path }) => path);
  const sample = [...byPath.values()].flatMap((same) => same.slice(0, 2));
  const passages = sample.flatMap((entry) => passagesOf(place.disk, entry));
  return pairsIn(passages, (first, second) => {
    // Our own pointers resemble each other, and other checks look after the wiring.
    if (first.isWritten && second.isWritten) return false;
    if (!loadTogether(first, second) || repeatedWords(first.wording, second.wording) === 0) return false;
    return !isMainFile(place.root, first) || !isMainFile(place.root, second);
  });
}

const isExported = ({ source }: Listed): boolean => source.text.includes(EXPORT_NOTICE);

/** What it tells the agent to do, less what an import rewrites in a slash command. */
function stepsOf({ path, source }: Listed): Wording {
  const prompt = path.endsWith(".toml") ? parseToml(source.text)?.prompt : source.text;
  return wordingFor(stringsIn(prompt).join().replace(ARGUMENT, ""));
}

const withPlainSpaces = (text: string): string => text.replace(/\s+/g, " ").trim();

/** A skill's description and text. */
function contentOf(disk: Disk, { source }: Listed): string {
  const { description } = disk.frontMatter(source).fields;
  return `${withPlainSpaces(stringsIn(description).join())}\n${withPlainSpaces(bodyOf(source.text))}`;
}

/** The files beside its SKILL.md, by their paths in its folder. */
function otherFilesOf(disk: Disk, { path }: Listed): [string, string | undefined][] {
  const files = disk.filesUnder(path, /^/).filter((file) => file !== join(path, "SKILL.md"));
  return files.map((file) => [relative(path, file), disk.read(file)?.text]);
}

/**
 * Two of one name are one skill if either repeats the other's text, even with edits. Under two names, one word such as
 * "staging" may be all that sets them apart, so nothing else may differ.
 */
function repeatedSkills(session: Session): Pair[] {
  const { disk } = session.place;
  const all = listedBy(session).filter((listed) => !isExported(listed))
    .map((listed) => ({ ...listed, content: contentOf(disk, listed) }));
  const pairs = pairsIn(all, (first, second) => {
    if (first.name === second.name) {
      return first.content === second.content || repeatedWords(stepsOf(first), stepsOf(second)) > 0;
    }
    if (first.kind === "command" || second.kind === "command") return false;
    return first.content === second.content && sameJson(otherFilesOf(disk, first), otherFilesOf(disk, second));
  });
  const asCopy = ({ path, source }: Listed): Copy => ({ path, isOurs: isFromLayer(session.place.disk, source.real) });
  return pairs.map(([first, second]) => [asCopy(first), asCopy(second)]);
}

function remedyFor(spare: Copy, kept: Copy, root: string): Pick<Twice, "remedy" | "canMove"> {
  if (spare.isOurs || !kept.isOurs) return { remedy: "Keep one of the two." };
  if (isInside(root, spare.path)) {
    return { remedy: "Take it out of the project's file, or out of your own rules and skills." };
  }
  if (globalLibrary()) return { remedy: `Run \`${NAME} import --move\`.`, canMove: true };
  return { remedy: `Run the set-up with --global, and then \`${NAME} import --move\`.` };
}

/** Of the two, that is the one that is not ours, or else the project's. */
function spareFirst([first, second]: Pair, root: string): Pair {
  const isSecondSpare = first.isOurs === second.isOurs ? isInside(root, second.path) : first.isOurs;
  return isSecondSpare ? [second, first] : [first, second];
}

function twiceIn(session: Session, kind: Twice["kind"], pair: Pair): Twice {
  const { root } = session.place;
  const [spare, kept] = spareFirst(pair, root);
  return {
    kind,
    path: session.show(spare.path),
    other: session.show(kept.path),
    agents: [session.description.name],
    isAtUserLevel: !isInside(root, spare.path) && !isInside(root, kept.path),
    ...remedyFor(spare, kept, root),
  };
}

/** One for each spare copy. Without a project's `root`, it is what the agents get twice in every folder. */
export function loadedTwice(agents: AgentName[], disk: Disk, home: string, root: string = NO_PROJECT): Twice[] {
  const place: Place = { disk, home, root, cwd: root, file: join(root, ANY_FILE), trusted: true };
  const all = agents.flatMap((agent) => {
    const session = predict(agent, place);
    const texts = repeatedTexts(session).map((pair) => twiceIn(session, "text", pair));
    return [...texts, ...repeatedSkills(session).map((pair) => twiceIn(session, "skill", pair))];
  });
  const byCopy = Map.groupBy(all, ({ path, isAtUserLevel }) => `${isAtUserLevel} ${path}`);
  return [...byCopy.values()].map((same) => ({
    ...same[0],
    agents: [...new Set(same.flatMap(({ agents }) => agents))],
  }));
}

/** What is wrong with `path`, for a message that has named it. */
export function describeTwice({ kind, path, other, agents }: Twice): string {
  const subject = `${agents.join(", ")} ${agents.length === 1 ? "gets" : "get"}`;
  const where = path === other ? "in this file itself" : `from ${other}`;
  return `${subject} this ${kind} a second time ${where}`;
}
