// Splits the name of a file, folder or class into words, whichever way it joins them.

/** The places between the words of `userProfile` and of `HTTPServer`. `URLs` is one word. */
const CASE_CHANGE = /(?<=[\p{Ll}\d])(?=\p{Lu})|(?<=\p{Lu})(?=\p{Lu}\p{Ll}{2})/gu;
/** A run of letters, accents and digits, in any script. */
const WORD = /[\p{L}\p{M}\p{N}]+/gu;

/** The words of a name, in lower case. */
export function wordsOf(name: string): string[] {
  const separated = name.normalize().replace(CASE_CHANGE, "-");
  return separated.toLowerCase().match(WORD) ?? [];
}

/** The name in kebab case: `user-profile` for `UserProfile`. */
export function slugOf(name: string): string {
  return wordsOf(name).join("-");
}
