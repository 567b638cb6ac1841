// Merging values into settings files, in process. PROPERTY_RUNS multiplies the number of cases.

import * as fc from "npm:fast-check@5.0.1";
import { parse as parseToml } from "npm:smol-toml@1.9.1";
import assert from "node:assert/strict";
import { ABSENT, textFile } from "../../../apply.ts";
import { parseJsonc } from "../../../lib/formats/jsonc.ts";
import { parseToml as readToml } from "../../../lib/formats/toml.ts";
import { readYaml } from "../../../lib/formats/yaml.ts";
import { mergeSettings } from "../../../lib/wiring/settings.ts";

const OURS = [{ key: ["a", "list"], add: "x" }, { key: ["b"], set: { c: 1 } }];

/** The text with our values, and the text after they are taken out again. */
function roundTrip(text, wanted = OURS) {
  const merged = mergeSettings("s.json", textFile(text), [], wanted);
  return [merged.to.text, mergeSettings("s.json", merged.to, merged.values, []).to.text];
}

const LAYOUTS = {
  "comments stay beside what they speak of": [
    '// top\n{\n  "a": {\n    "list": [\n      "m" // mine\n    ]\n  } /* why */\n  // last\n}\n',
    '// top\n{\n  "a": {\n    "list": [\n      "m", // mine\n      "x"\n    ]\n  }, /* why */\n  // last\n  "b": {\n    "c": 1\n  }\n}\n',
  ],
  "trailing commas, tabs and CRLF are followed": [
    '{\r\n\t"a": { "list": ["m",], },\r\n}',
    '{\r\n\t"a": { "list": ["m", "x",], },\r\n\t"b": {\r\n\t\t"c": 1\r\n\t},\r\n}',
  ],
  "the user's empty list and single name come back as they were": [
    '{"a": {"list": "m"}, "k": []}',
    '{"a": {"list": ["m", "x"]}, "k": [], "b": {"c":1}}',
  ],
  "one line stays one line, and numbers and escapes keep their spelling": [
    '{"n":1.0,"s":"\\u00e9 // no comment"}',
    '{"n":1.0,"s":"\\u00e9 // no comment", "a": {"list":["x"]}, "b": {"c":1}}',
  ],
};
for (const [name, [before, after]] of Object.entries(LAYOUTS)) {
  Deno.test(name, () => assert.deepEqual(roundTrip(before), [after, before]));
}

Deno.test("a file with nothing but a comment keeps it, and one that held only our values goes", () => {
  const [merged, left] = roundTrip("// mine");
  assert.deepEqual([parseJsonc(merged), left], [{ a: { list: ["x"] }, b: { c: 1 } }, "// mine\n{\n}\n"]);
  const made = mergeSettings("s.json", ABSENT, [], [OURS[1]]);
  assert.equal(made.to.text, '{\n  "b": {\n    "c": 1\n  }\n}\n');
  assert.deepEqual(mergeSettings("s.json", made.to, made.values, []).to, ABSENT);
});

Deno.test("a comment that the user put inside our value outlives it", () => {
  const text = '{ "k": 1, "b": { // mine\n "c": 1 } }';
  const { to } = mergeSettings("s.json", textFile(text), [{ path: "s.json", ...OURS[1] }], []);
  assert.deepEqual([parseJsonc(to.text), to.text.includes("// mine")], [{ k: 1 }, true]);
});

Deno.test("a form that the agent does not accept is refused, with the remedy", () => {
  const merge = (text, accepts) => () => mergeSettings("s.json", textFile(text), [], OURS, accepts);
  assert.throws(merge("{} // note", []), /has comments or trailing commas, which its agent does not accept/);
  assert.throws(merge('{"k":1,}', ["comments"]), /has trailing commas/);
  assert.throws(merge('{"k":1,"k":2}', []), /has the key "k" twice/);
});

Deno.test("in any layout, merging only inserts text, and taking out leaves the user's data and comments", () => {
  const gap = fc.array(fc.constantFrom(" ", "\n", "\r\n", "\t", "/* c, ] */", '// "c", }\n'), { maxLength: 3 })
    .map((parts) => parts.join(""));
  const spaced = (text) => fc.tuple(gap, text, gap).map((parts) => parts.join(""));
  const container = (open, children, close) =>
    fc.tuple(children, fc.boolean(), gap).map(([items, comma, end]) =>
      open + items.join(",") + (comma && items.length ? "," : "") + end + close
    );
  const property = (key, value) => fc.tuple(spaced(fc.constant(`"${key}"`)), spaced(value)).map((two) => two.join(":"));
  const scalar = fc.constantFrom("1.0", '"a,//b"', "null", '"\\""');
  const list = container("[", fc.array(spaced(scalar), { minLength: 1, maxLength: 3 }), "]");
  const object = (required, optional) =>
    container("{", fc.tuple(required, optional, fc.nat(2)).map(([a, b, order]) => [[a], [a, b], [b, a]][order]), "}");
  const inner = object(property("k", scalar), property("list", list));
  const file = spaced(object(property("k", scalar), property("a", inner)));
  const comments = (text) => text.match(/\/\* c, \] \*\/|\/\/ "c", \}/g);
  fc.assert(
    fc.property(file, (text) => {
      const [merged, left] = roundTrip(text);
      const { a, b } = parseJsonc(merged);
      assert.deepEqual([a.list.at(-1), b], ["x", { c: 1 }]);
      assert.equal([...merged].reduce((kept, one) => kept + Number(one === text[kept]), 0), text.length);
      assert.deepEqual([parseJsonc(left), comments(left)], [parseJsonc(text), comments(text)]);
    }),
    { seed: 20261220, numRuns: 1000 * Number(Deno.env.get("PROPERTY_RUNS") ?? 1) },
  );
});

Deno.test("in TOML, our text follows the user's in any kind of string, and taking it out restores the file", () => {
  const body = 'Say """ and \\n, \x00 é $& <!-- ai-superpower:end -->\n<!-- ai-superpower:end -->\nand more.';
  const wanted = (
    text,
  ) => [{ key: ["say"], block: text }, { key: ["names"], add: "x" }, { key: ["s", "x"], set: { a: [1] } }];
  const files = [
    "",
    '#:schema x\n# Mine\n[projects."/a"]\ntrust = "yes" # why',
    'say = "Mine \\u00e9" # why\nnames = ["m"] # why\n',
    'say = """\r\nMine.\r\nMore.\r\n"""\r\nnames = [\r\n  "m", # why\r\n]\r\n[s.mine]\r\nk = 1\r\n',
    'names = []\nsay = ""\nwhen = 1979-05-27\nbig = 9007199254740993\nn = nan\n',
  ];
  for (const text of files) {
    const first = mergeSettings("c.toml", textFile(text), [], wanted("Old."));
    const second = mergeSettings("c.toml", first.to, first.values, wanted(body));
    const read = (toml) => parseToml(toml, { integersAsBigInt: "asNeeded" });
    const { say, names, s } = read(second.to.text);
    assert.ok(say.startsWith(read(text).say ?? "") && say.includes(body.split("<")[0]) && !say.includes("Old."), say);
    assert.deepEqual([names.at(-1), s.x.a], ["x", [1]]);
    assert.equal(mergeSettings("c.toml", second.to, second.values, wanted(body)).to, second.to);
    assert.equal(mergeSettings("c.toml", second.to, second.values, []).to.text.trimEnd(), text.trimEnd());
  }
});

Deno.test("a literal TOML string keeps its value, and a broken file is refused", () => {
  const merged = mergeSettings("c.toml", textFile("say = 'C:\\new'\n"), [], [{ key: ["say"], block: "it's" }]);
  assert.equal(parseToml(mergeSettings("c.toml", merged.to, merged.values, []).to.text).say, "C:\\new");
  assert.throws(() => mergeSettings("c.toml", textFile("a = ["), [], OURS), /not valid TOML/);
});

Deno.test("TOML that is malformed, nested too deeply or aimed at the prototype reads as nothing", () => {
  const deepList = `a = ${"[".repeat(50_000)}${"]".repeat(50_000)}`;
  const deepTable = `a = ${"{ a = ".repeat(50_000)}1${" }".repeat(50_000)}`;
  const prototypeKeys = ["[__proto__]\nleaked = 1", 'a = { "\\u005f_proto__".leaked = 1 }'];
  for (const text of ["a = [", 'a = "\\UFFFFFFFF"', "a = 1\na = 2", deepList, deepTable, ...prototypeKeys]) {
    assert.equal(readToml(text), undefined, text.slice(0, 40));
  }
  assert.equal({}.leaked, undefined);
});

Deno.test("a YAML file is parsed once, and again when it has changed", () => {
  const path = Deno.makeTempFileSync();
  try {
    Deno.writeTextFileSync(path, "Key: 1\n");
    assert.equal(readYaml(path), readYaml(path));
    Deno.writeTextFileSync(path, "Key: 2\n");
    assert.deepEqual(readYaml(path), { key: 2 });
  } finally {
    Deno.removeSync(path);
  }
});
