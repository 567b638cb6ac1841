// Finds the word that someone meant to type.

/** How many letters must be added, dropped, replaced or swapped to make one word of the other. */
function distance(a: string, b: string): number {
  const steps = Array.from({ length: a.length + 1 }, (_, i) => Array.from({ length: b.length + 1 }, (_, j) => i + j));
  for (let i = 1; i <= a.length; i++) {
    for (let j = 1; j <= b.length; j++) {
      const replaced = steps[i - 1][j - 1] + (a[i - 1] === b[j - 1] ? 0 : 1);
      const swapped = a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1] && i > 1 ? steps[i - 2][j - 2] + 1 : Infinity;
      steps[i][j] = Math.min(steps[i - 1][j] + 1, steps[i][j - 1] + 1, replaced, swapped);
    }
  }
  return steps[a.length][b.length];
}

const LONGEST_WORD = 100;

/** A word with at most one slip in three letters, or else one that holds the typed word. */
function nearest(typed: string, known: string[]): string | undefined {
  const word = typed.toLowerCase().slice(0, LONGEST_WORD);
  const letters = word.replace(/^-+/, "");
  const ranked = known.map((name) => ({ name, slips: distance(word, name.toLowerCase()) }))
    .sort((a, b) => a.slips - b.slips);
  const close = ranked.find(({ slips }) => slips <= Math.max(1, letters.length / 3));
  return (close ?? ranked.find(({ name }) => letters.length > 2 && name.toLowerCase().includes(letters)))?.name;
}

/** Goes right after the mistyped word in a message. Empty if no known word is near. */
export function didYouMean(typed: string, known: string[]): string {
  const meant = nearest(typed, known);
  return meant === undefined ? "" : ` (did you mean ${meant}?)`;
}
