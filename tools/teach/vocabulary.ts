// The words that many projects use in the names of files and folders, by what they say. `controllers` and `utils`
// name a place in the design. A word that is in no list, such as `order`, is taken for a subject of the product.

import { wordsOf } from "../../lib/formats/words.ts";
import { keyOf } from "./word-keys.ts";

/** A list of names, each of which is known in any spelling and in the plural. */
export class Vocabulary {
  readonly keys: Set<string>;

  /** `list` has white space between its names. */
  constructor(list: string) {
    const names = list.trim().split(/\s+/);
    this.keys = new Set(names.map((name) => keyOf(wordsOf(name))));
  }

  /** Whether the words, taken together, are a name in the list. */
  has(words: string[]): boolean {
    return this.keys.has(keyOf(words));
  }

  hasWord(word: string): boolean {
    return this.has([word]);
  }

  /** Takes a name as it stands on disk. */
  hasName(name: string): boolean {
    return this.has(wordsOf(name));
  }
}

/** Each folder in one of these is a subject, by the author's own word. */
export const SUBJECT_HOLDERS = new Vocabulary("module feature domain bounded-context");

/** Says only that code is inside. */
export const WRAPPERS = new Vocabulary(`
  src source app lib internal pkg cmd package crate project include inc main java kotlin scala python ruby php go rust
  js ts javascript typescript backend frontend web www ui-app webapp client-app asset common-main jvm-main android-main`);

/** Cuts across the subjects. */
export const LAYERS = new Vocabulary(`
  controller model view view-model service repository repo dao dto entity handler route router endpoint resource request
  response page screen form serializer presenter decorator policy job worker task mailer mailbox channel listener observer
  command query action interactor use-case mapper validator schema store reducer resolver provider middleware concern
  application infrastructure infra presentation persistence data database db adapter api rest graphql http ui core impl
  server client console area livewire filament nova v1 v2 v3 fragment transformer builder factory manager specification
  widget dialog activity trpc grpc api-v1 apiv1 apiv2 webserver httpserver management`);

/** A layer in which each file, however small, is something that the product does. */
export const ENTRY_LAYERS = new Vocabulary("controller handler route router endpoint service view page api cmd domain");

/** A layer only beside the models, as Laravel and Rails have them. */
export const FRAMEWORK_LAYERS = new Vocabulary(
  "event rule mail notification cast scope facade attribute export import",
);

/** A layer or a wrapper in most projects, and what some are about. */
export const AMBIGUOUS_WORDS = new Vocabulary(`
  project package asset source task job page form client channel store policy resource action command query route
  provider server contract request response area feature domain module component database worker activity`);

/** Serves every subject. Its files may join one, but start none. */
export const SHARED_CODE = new Vocabulary(`
  shared util utility common helper type typing hook component constant const enum exception error interface contract
  trait extension ext support misc base layout style mixin composable value di compat static partial initializer building-block
  templatetag template-tag obsolete deprecated legacy extra info assert rand random`);

/** Names a file's part in the language or the build. */
export const BOILERPLATE = new Vocabulary(`
  index init mod setup program startup global version def package-info assembly-info urls root wsgi asgi using
  global-using composition-root`);

/** Opens a name without being what it is about, as in `CreateOrder` or `IOrderService`. */
export const LEAD_WORDS = new Vocabulary(`
  i abstract default get set add create new edit update delete remove destroy show list fetch find send make use is has
  can with all mark save load check handle generate verify refresh auto my to and or by for of on from in`);

/** Not the product's own code, wherever it stands. */
export const NEVER_PRODUCT = new Vocabulary(`
  vendor vendored third-party 3rdparty generated fixture mock testing cypress migration migrate old-migration wwwroot
  storybook`);

/** Tests, other people's code or build output, at the top of a repo or a package. Further down, it may be a subject. */
export const NEVER_PRODUCT_AT_TOP = new Vocabulary("spec t dist out target obj dep external extern subproject");

/** What Rails and Laravel put beside `app/`. */
export const FRAMEWORK_FOLDERS = new Vocabulary("db database config bootstrap lang public");

/** Mostly shows, describes or measures the product, at the top of a repo or a package. */
export const ILLUSTRATIONS = new Vocabulary(`
  doc documentation site website example sample demo playground bench benchmark fuzz static public lang locale`);

/** Mostly builds or ships the product, at the top of a repo or a package. */
export const TOOLING = new Vocabulary(`
  script tool build build-src build-logic gradle bin contrib config bootstrap deploy docker hack ci cmake`);

/** Has a file for each language, and is one subject however many there are. */
export const TRANSLATIONS = new Vocabulary("locale i18n l10n translation");

/** A name too bare to say anything: empty, one character, or digits alone. */
const LETTER_OR_NUMBER = /^.?$|^\d+$/;
const GENERIC_VOCABULARIES = [SUBJECT_HOLDERS, WRAPPERS, LAYERS, SHARED_CODE, BOILERPLATE];
const GENERIC_KEYS = new Set(GENERIC_VOCABULARIES.flatMap((vocabulary) => [...vocabulary.keys]));

/** The keys of the generic words, such as `task`, that one project does use for a subject. */
export type ProjectTerms = Set<string>;

/** Whether a name tells nothing of a subject. */
export function isGeneric(words: string[], terms?: ProjectTerms): boolean {
  if (LETTER_OR_NUMBER.test(words.join(""))) return true;
  const key = keyOf(words);
  if (terms?.has(key)) return false;
  return GENERIC_KEYS.has(key);
}

/** The words that say what a name is about: `order` of `CreateOrderRequest`. There may be none. */
export function subjectWords(words: string[], terms: ProjectTerms): string[] {
  if (isGeneric(words, terms)) return [];

  function tellsOfSubject(word: string, index: number): boolean {
    if (LEAD_WORDS.hasWord(word)) return false;
    // The last of several words is a role, as in `CleanupJob`, even in a project that has jobs for a subject.
    const isLastOfSeveral = index > 0 && index === words.length - 1;
    if (isLastOfSeveral) return !isGeneric([word]);
    return !isGeneric([word], terms);
  }

  const first = words.findIndex(tellsOfSubject);
  if (first < 0) return [];
  const last = words.findLastIndex(tellsOfSubject);
  return words.slice(first, last + 1);
}
