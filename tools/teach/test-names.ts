// Tells from a name whether a file or a folder holds tests, however the name is spelled.

import { wordsOf } from "../../lib/formats/words.ts";
import { Vocabulary } from "./vocabulary.ts";

/** Marks tests beside any other words, as in `billing-tests` and `tests-d`. */
const TEST_WORDS = new Vocabulary("test e2e unittest");
/** Marks tests only beside words of `KINDS_OF_TEST`. `openapi-spec` and `ab-testing` are subjects. */
const WEAK_TEST_WORDS = new Vocabulary("testing spec mock");
const KINDS_OF_TEST = new Vocabulary(`
  unit integration functional acceptance system smoke regression end to browser ui api load perf performance manual
  helper util utility support data fixture suite case common shared lib app env kit bed harness playwright cypress js py`);
/** What stands between the dots of `cart.spec.ts`, `cart.test-d.ts` and `cart.cy.ts`. */
const TEST_INFIXES = new Vocabulary("test spec e2e cy stories bench");
/** As in `cart_spec.rb` and `conftest.py`. */
const TEST_STEM = /_spec$|^(conftest|testing)$/i;
/** As in `testutil` and `smoketests`. The rest of the word is in one of the two groups. */
const RUN_TOGETHER = /^test(.+)$|^(.+?)tests?$/;
/** Words and products that only end as a test's name does. */
const NOT_A_TEST = /^(la|con|pro|at|de|grea|fas|shor|speed|back|py|vi)tests?$/;
/** Go runs the words of a package's name together: `httptest`. */
const GO_TEST_PACKAGE = /^[a-z\d]+tests?$/;

function wordsIn(name: string): string[] {
  return wordsOf(name.replace(/e2e/i, "-e2e-")); // `E2E` would be cut into two words.
}

function isTestWord(word: string): boolean {
  if (TEST_WORDS.hasWord(word)) return true;
  if (NOT_A_TEST.test(word)) return false;
  const [, after, before] = word.match(RUN_TOGETHER) ?? [];
  return KINDS_OF_TEST.hasWord(after ?? before ?? "");
}

/** Holds for `spec_helpers` and `mock-data`. */
function isKindOfTest(words: string[]): boolean {
  const otherWords = words.filter((word) => !WEAK_TEST_WORDS.hasWord(word));
  if (words.length < 2 || otherWords.length === words.length) return false;
  return otherWords.every((word) => KINDS_OF_TEST.hasWord(word));
}

export function isTestFolderName(name: string): boolean {
  const words = wordsIn(name);
  return words.some(isTestWord) || isKindOfTest(words);
}

export function isGoTestPackageName(name: string): boolean {
  return GO_TEST_PACKAGE.test(name) && !NOT_A_TEST.test(name);
}

/** A word in the middle marks no test: `SendTestEmail.php` is the product's. */
export function isTestFileName(name: string): boolean {
  const [stem, ...infixes] = name.split(".").slice(0, -1);
  if (infixes.flatMap(wordsIn).some((word) => TEST_INFIXES.hasWord(word))) return true;
  if (TEST_STEM.test(stem)) return true;
  const words = wordsIn(stem);
  const outerWords = [...words.slice(0, 1), ...words.slice(-1)];
  return outerWords.some(isTestWord);
}
