// Sorts the scratchpad's ready items into a team file's Patterns, Boundaries and Gotchas.

import { editable, titleKey } from "../shared/markdown.ts";
import { appendUnder, asBullet, type Bullet, bulletsOf, factKey, READY, SEEN, withoutBlocks } from "./scratchpad.ts";

/** `section` is missing for an item that is in none of the three forms. */
export type Item = { text: string; section?: string; bullet: Bullet };

const KINDS: [RegExp, string][] = [
  [/^patterns?$/i, "Patterns"],
  [/^(rules?|boundary|boundaries)$/i, "Boundaries"],
  [/^(traps?|gotchas?)$/i, "Gotchas"],
];
const sectionFor = (word: string): string | undefined => KINDS.find(([kind]) => kind.test(word))?.[1];

/** The three forms look alike, so without a prefix or a subheading the wording decides. */
function guessSection(text: string): string | undefined {
  const [left, right] = text.replace(/(`+).*?\1/g, (code) => code.replace(/[| ]/g, "_ ")).split(/\s\|\s/);
  if (!right) return undefined;
  if (/^(never|don['’]t|do not|must|no|only|avoid)\b|\b(must|never)\b/i.test(left)) return "Boundaries";
  if (/^(in |see |under )?\S*(\/|\w\.\w)\S*$/i.test(right.trim())) return "Patterns";
  return /^always\b/i.test(left) ? "Boundaries" : "Gotchas";
}

export function readyItems(scratchpad: string): Item[] {
  return bulletsOf(editable(scratchpad)).filter(({ section, text }) => section === READY && text.trim()).map(
    (bullet) => {
      const text = bullet.text.replace(SEEN, "").trim();
      const prefix = text.match(/^(\w+):\s+/);
      const named = prefix && sectionFor(prefix[1]);
      if (named) return { text: text.slice(prefix[0].length), section: named, bullet };
      return { text, section: sectionFor(titleKey(bullet.label)) ?? guessSection(text), bullet };
    },
  );
}

export const withoutItems = (scratchpad: string, items: Item[]): string =>
  withoutBlocks(editable(scratchpad).lines, items.map((item) => item.bullet));

/** Adds the items that the team's file does not have yet. */
export function withItems(team: string, items: Item[]): string {
  const known = new Set(bulletsOf(editable(team)).map((bullet) => factKey(bullet.text)));
  const fresh = items.filter(({ text }) => !known.has(factKey(text)) && known.add(factKey(text)));
  for (const [name, group] of Map.groupBy(fresh, (item) => item.section!)) {
    const doc = editable(team);
    const headings = doc.blocks.filter((block) => block.kind === "heading");
    const heading = headings.find(({ title }) => titleKey(title) === titleKey(name)) ??
      headings.find(({ title }) => new RegExp(`^(known|common|code|key) ${name}$`, "i").test(titleKey(title)));
    team = appendUnder(doc, heading, name, group.flatMap((item) => asBullet(item.text)));
  }
  return team;
}
