// Seeded properties of the tools that edit people's Markdown. PROPERTY_RUNS multiplies the number of cases.

import * as fc from "npm:fast-check@5.0.1";
import assert from "node:assert/strict";
import { Malformed, outline } from "../../lib/formats/markdown.ts";
import { compress } from "../../tools/memory/compress.ts";
import { asBullets } from "../../tools/memory/log-input.ts";
import { addEntry, SKELETON } from "../../tools/memory/scratchpad.ts";
import { asBody } from "../../tools/teach/auto-blocks.ts";
import { KEYS, SECTIONS, writeSections } from "../../tools/teach/feature-file.ts";

const RUNS = { seed: 20261220, numRuns: 400 * Number(Deno.env.get("PROPERTY_RUNS") ?? 1) };
const OPEN = "<!-- [auto-updated]: codebase-teach — last run: 2020-01-01 -->";
const CLOSE = "<!-- [/auto-updated] -->";
const DATE = "2026-01-01";

const eol = fc.constantFrom("\n", "\r\n");
const word = fc.string({ unit: fc.constantFrom(..."ab #*_-|$&\\é日\t"), maxLength: 8 });
const prose = fc.oneof(
  word.map((text) => `x${text}`),
  word.map((text) => `- x${text}`),
  fc.constantFrom(
    "",
    "",
    "  ",
    "***",
    "> quote",
    "1. step",
    "### Notes",
    "## Other",
    "<!-- note -->",
    "<div>\n",
    "[a]: /b",
  ),
  fc.constantFrom("\n```\n## Decision Log\n- a\n- a\n```", "\n~~~\n### 2020-01-01\n~~~", "\n\n    indented\n"),
);

const heading = fc.tuple(fc.constantFrom(...Object.values(SECTIONS)), fc.boolean())
  .map(([title, loud]) => `\n## ${loud ? title.toUpperCase() : title}`);
const block = fc.array(prose, { maxLength: 3 }).map((lines) => [OPEN, ...lines, CLOSE].join("\n"));
const featureFile = fc.tuple(fc.array(fc.oneof(prose, prose, heading, block), { maxLength: 25 }), eol)
  .map(([parts, end]) => parts.join("\n").replaceAll("\n", end));
const body = fc.array(fc.oneof(prose, prose, heading, fc.constantFrom(OPEN, CLOSE)), { maxLength: 5 }).map((l) =>
  l.join("\n")
);
const facts = fc.dictionary(fc.constantFrom(...KEYS), body);

const BLOCK = /<!-- \[auto-updated\].*-->[^]*?<!-- \[\/auto-updated\] -->/g;
const bodiesOf = (input) => Object.fromEntries(Object.entries(input).map(([key, text]) => [key, asBody(text)]));

/** Whether `after` is `before` with nothing but line ends, section headings and blocks put in. */
function onlyGained(before, after) {
  const pieces = (text) => text.replace(BLOCK, "\0").match(/\r?\n|[^\r\n]+/g) ?? [];
  const old = pieces(before);
  const allowed = ["\n", "\r\n", "\0", ...Object.values(SECTIONS).map((title) => `## ${title}`)];
  let kept = 0;
  return pieces(after).every((piece) => piece === old[kept] ? ++kept : allowed.includes(piece)) && kept === old.length;
}

Deno.test("teach write keeps every byte outside its blocks, and repeating it changes nothing more", () => {
  fc.assert(
    fc.property(featureFile, facts, facts, (text, first, second) => {
      const once = writeSections(text, bodiesOf(first), DATE);
      assert.ok(onlyGained(text, once), once);
      assert.equal(writeSections(once, bodiesOf(first), DATE), once);
      const twice = writeSections(once, bodiesOf(second), DATE);
      assert.equal(twice.replace(BLOCK, "\0"), once.replace(BLOCK, "\0"));
      for (
        const line of [first.gotchas, first.decisions, ...Object.values(second)].flatMap((text) =>
          asBody(text ?? "").split("\n")
        )
      ) {
        assert.ok(twice.includes(line.trim()), `${line} in ${twice}`);
      }
    }),
    RUNS,
  );
});

Deno.test("teach write on any soup of markup either refuses or keeps the text before its first block", () => {
  const soup = fc.array(fc.oneof(prose, heading, fc.constantFrom(OPEN, CLOSE, "```", "<!--", "-->", "---", "<pre>")))
    .map((l) => l.join("\n"));
  fc.assert(
    fc.property(soup, soup, (text, rules) => {
      try {
        const once = writeSections(text, { rules: asBody(rules) }, DATE);
        assert.equal(writeSections(once, { rules: asBody(rules) }, DATE), once);
        const lines = once.split("\n");
        for (const line of text.split(OPEN)[0].split("\n")) assert.ok(lines.includes(line));
      } catch (error) {
        if (!(error instanceof Malformed)) throw error;
      }
    }),
    RUNS,
  );
});

const fact = fc.constantFrom(
  "alpha",
  "beta | fix",
  "`a  b`",
  "`a b`",
  "GAMMA",
  "gamma",
  "delta\n  more",
  "delta\n  other",
  "é $&",
);
const bullet = fc.tuple(fc.constantFrom("-", "*"), fact).map(([marker, text]) => `${marker} ${text}`);
const padHeading = fc.constantFrom(
  "## Session Log",
  "## SESSION LOG",
  "## Gotchas",
  "## Ready to Promote",
  "## Compression Log",
);
const entry = fc.constantFrom("### 2026-01-01", "### 2026-01-02", "### Tuesday", "#### Gotchas", "\nFailed:");
const scratchpad = fc.tuple(
  fc.array(fc.oneof({ arbitrary: bullet, weight: 10 }, { arbitrary: entry, weight: 5 }, prose, padHeading), {
    maxLength: 60,
    size: "max",
  }),
  eol,
).map(([lines, end]) => ["## Session Log", ...lines].join("\n").replaceAll("\n", end));

Deno.test("compress loses no distinct fact, and repeating it changes nothing more", () => {
  const words = (line) => line.replace(/^\s*[-*] /, "").replace(/(?<!`a)\s+/g, " ").trim();
  let compressed = 0;
  fc.assert(
    fc.property(scratchpad, (text) => {
      const once = compress(text, DATE).text;
      if (once !== text) compressed++;
      const kept = once.split(/\r?\n/).map((line) => words(line.replace(/ <!-- seen.*/, "")));
      for (const line of text.split(/\r?\n/).filter((line) => !line.startsWith("### 2026"))) {
        assert.ok(
          !words(line) || kept.some((other) => other === words(line) || other.endsWith(`: ${words(line)}`)),
          `${line} in\n${once}`,
        );
      }
      assert.equal(compress(once, DATE).text, once);
    }),
    RUNS,
  );
  assert.ok(compressed > RUNS.numRuns / 4, "most cases have something to merge");
});

Deno.test("log keeps every word of its notes, and they add no heading but the entry's", () => {
  const notes = fc.array(fc.oneof(prose, bullet, padHeading, entry, fc.constantFrom("```", "<!--", "---", "===")), {
    minLength: 1,
  });
  const headings = (text) =>
    outline(text).blocks.filter((block) => block.kind === "heading").map((block) => block.title);
  fc.assert(
    fc.property(notes.map((lines) => ["first", "", ...lines].join("\n")), (text) => {
      const logged = addEntry(SKELETON, asBullets(text), DATE);
      assert.deepEqual(headings(logged), headings(SKELETON).toSpliced(-1, 0, DATE));
      const words = (some) => some.match(/\p{L}+/gu).join(" ");
      assert.ok(words(logged).includes(words(text)));
    }),
    RUNS,
  );
});
