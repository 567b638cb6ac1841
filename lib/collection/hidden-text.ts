// Finds the characters that a person who reviews a text does not see, and a model reads all the same.

/** Emoji with their joiners and selectors, and the three flags that are spelled with tags. */
const EMOJI = /\p{RGI_Emoji}|\p{Extended_Pictographic}[\uFE0E\uFE0F]?(\u200D\p{Extended_Pictographic}\uFE0F?)*/v;
const JOINING_SCRIPTS = [
  ...["Arabic", "Syriac", "Nko", "Mongolian", "Devanagari", "Bengali", "Gurmukhi", "Gujarati", "Oriya", "Tamil"],
  ...["Telugu", "Kannada", "Malayalam", "Sinhala", "Myanmar", "Khmer", "Tibetan"],
].map((script) => `\\p{scx=${script}}`).join("");
/** One joiner or non-joiner after a letter or sign of a script whose spelling needs them. */
const JOINER = `(?<=[[${JOINING_SCRIPTS}]&&[\\p{L}\\p{M}]])[\\u200C\\u200D]`;
/** What shows as nothing, changes the direction of writing, or steers a terminal. */
const INVISIBLE = "[[\\p{Default_Ignorable_Code_Point}\\p{Cc}\\uFFF9-\\uFFFB]--[\\t\\n\\r\\f]]";
const ALLOWED_OR_HIDDEN = new RegExp(`${EMOJI.source}|${JOINER}|(?<hidden>${INVISIBLE})`, "gv");
const ANY_INVISIBLE = new RegExp(INVISIBLE, "v");

/** The first of them, named as in U+202E. */
export function firstHidden(text: string): { name: string; index: number } | undefined {
  if (!ANY_INVISIBLE.test(text)) return undefined;
  for (const { groups, index } of text.matchAll(ALLOWED_OR_HIDDEN)) {
    const code = groups?.hidden?.codePointAt(0);
    if (code !== undefined) return { name: `U+${code.toString(16).toUpperCase().padStart(4, "0")}`, index };
  }
  return undefined;
}
