// Finds the scratchpad's items that are ready to share, and sorts them into a team file's Patterns, Boundaries and
// Gotchas. An item has one of three forms: "pattern | where", "rule | reason" or "trap | fix".

import { outsideRegions } from "../../lib/formats/generated-regions.ts";
import { type Block, editable, type Outline, titleKey } from "../../lib/formats/markdown.ts";
import { asBullet } from "../shared/bullets.ts";
import {
  factKey,
  hasEntryCount,
  preferenceTest,
  recurringFacts,
  standaloneKey,
  standaloneText,
  withoutBullets,
  withoutEntryCount,
} from "./facts.ts";
import { appendUnder } from "./markdown-edits.ts";
import { type Bullet, bulletsOf, READY } from "./scratchpad.ts";

/** `section` is missing for an item that is in none of the three forms. `copies` are the bullets that state it. */
export type Item = { text: string; section?: string; copies: Bullet[] };

/** The team file's sections, and the words by which a prefix or a subheading can name each. */
const TEAM_SECTIONS = [
  { section: "Patterns", names: /^patterns?$/i },
  { section: "Boundaries", names: /^(rules?|boundary|boundaries)$/i },
  { section: "Gotchas", names: /^(traps?|gotchas?|pitfalls?)$/i },
];

/** Words that leave a heading as wide as it was. "Windows gotchas" and "Anti-patterns" are no place for any item. */
const GENERAL_WORDS =
  /\b(\d+|known|common|general|key|important|critical|other|code|codebase|project|repo(sitory)?|specific)\b/g;

/** A first word with a colon, as in "rule: …". The word is the group. */
const PREFIX = /^(\w+):\s+/;
const CODE_SPAN = /(`+).*?\1/g;
const BAR_BETWEEN_SPACES = /\s\|\s/;
/** Opens with a word of command, or has "must" or "never" anywhere. */
const FORBIDS = /^(never|don['’]t|do not|must|no|only|avoid)\b|\b(must|never)\b/i;
const OPENS_WITH_ALWAYS = /^always\b/i;
/** A path or a file's name, as in "src/db/" or "see cart.ts". */
const PLACE = /^(in |see |under )?\S*(\/|\w\.\w)\S*$/i;

function sectionNamed(word: string): string | undefined {
  return TEAM_SECTIONS.find(({ names }) => names.test(word))?.section;
}

/** The three forms look alike, so without a prefix or a subheading the wording decides. */
function guessSection(text: string, needsBar: boolean): string | undefined {
  // A bar in code, as in `ls | wc`, does not part the item.
  const masked = text.replace(CODE_SPAN, (code) => code.replace(/[| ]/g, "_ "));
  const [beforeBar, afterBar = ""] = masked.split(BAR_BETWEEN_SPACES);
  if (needsBar && afterBar === "") return undefined;
  if (FORBIDS.test(beforeBar)) return "Boundaries";
  if (PLACE.test(afterBar.trim())) return "Patterns";
  if (OPENS_WITH_ALWAYS.test(beforeBar)) return "Boundaries";
  return "Gotchas";
}

function itemOf(fact: string, label: string, copies: Bullet[]): Item {
  const text = withoutEntryCount(fact).trim();
  const prefix = text.match(PREFIX);
  if (prefix) {
    const section = sectionNamed(prefix[1]);
    if (section) return { text: text.slice(prefix[0].length), section, copies };
  }
  // A fact that kept coming back needs no form: it was logged as it is.
  const wasLogged = copies.some((copy) => copy.section !== READY || hasEntryCount(copy.text));
  const section = sectionNamed(titleKey(label)) ?? guessSection(text, !wasLogged);
  return { text, section, copies };
}

/** What stands under Ready to Promote, and then the facts that were logged on three days. No preference is. */
export function readyItems(scratchpad: string): Item[] {
  const doc = editable(scratchpad);
  const loggedByKey = Map.groupBy(recurringFacts(doc).flat(), standaloneKey);
  const listed = bulletsOf(doc).filter(({ section, text }) => section === READY && text.trim() !== "");

  const items: Item[] = [];
  for (const bullet of listed) {
    const key = standaloneKey(bullet);
    const loggedCopies = loggedByKey.get(key) ?? [];
    loggedByKey.delete(key);
    items.push(itemOf(bullet.text, bullet.label, [bullet, ...loggedCopies]));
  }
  for (const copies of loggedByKey.values()) {
    items.push(itemOf(standaloneText(copies[0]), "", copies));
  }
  const isPreference = preferenceTest(doc);
  return items.filter(({ copies }) => !copies.some(isPreference));
}

export function withoutItems(scratchpad: string, items: Item[]): string {
  const bullets = items.flatMap((item) => item.copies);
  return withoutBullets(editable(scratchpad).lines, bullets);
}

/** The items that the team's file does not have yet, each once. */
function itemsMissingFrom(teamText: string, items: Item[]): Item[] {
  const bullets = bulletsOf(editable(teamText));
  const knownKeys = new Set(bullets.map((bullet) => factKey(bullet.text)));
  const missing: Item[] = [];
  for (const item of items) {
    const key = factKey(item.text);
    if (knownKeys.has(key)) continue;
    knownKeys.add(key);
    missing.push(item);
  }
  return missing;
}

/** The heading with the section's very name, or else one such as "Repository gotchas" or "Tips and pitfalls". */
function headingFor(doc: Outline, section: string): Block | undefined {
  const headings = doc.blocks.filter((block) => block.kind === "heading");
  const exact = headings.find(({ title }) => titleKey(title) === titleKey(section));
  if (exact) return exact;
  return headings.find(({ title, level }) => {
    const subjects = titleKey(title).replace(GENERAL_WORDS, "").split(" and ");
    // The top heading, such as "Project rules", is the title of the whole file.
    return level > 1 && subjects.some((subject) => sectionNamed(subject.trim()) === section);
  });
}

/** The text of the team's file, with the items that it does not have yet. */
export function withItems(teamText: string, items: Item[]): string {
  const itemsBySection = Map.groupBy(itemsMissingFrom(teamText, items), (item) => item.section!);
  let text = teamText;
  for (const [section, sectionItems] of itemsBySection) {
    const doc = outsideRegions(editable(text));
    const bullets = sectionItems.flatMap((item) => asBullet(item.text));
    text = appendUnder(doc, headingFor(doc, section), section, bullets);
  }
  return text;
}
