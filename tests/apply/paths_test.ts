import assert from "node:assert/strict";
import { posix } from "node:path";
import * as fc from "npm:fast-check@5.0.1";
import { basename, dirname, isInside, join, relative, resolve } from "../../apply.ts";

const name = fc.constantFrom("a", "b", "a b", "ab", ".ai", "..a", "...", "é");
const typed = fc.array(fc.oneof(name, fc.constantFrom("", ".", "..")), { maxLength: 6 }).map((names) =>
  names.join("/")
);
const absolute = typed.map((path) => `/${path}`);
const tidy = (path) => path.replace(/(?<=.)\/$/, "");
const holds = (...args) => fc.assert(fc.property(...args), { seed: 9, numRuns: 2000 });

Deno.test("join, resolve and relative agree with node:path, but for a slash at the end", () => {
  holds(fc.array(typed, { maxLength: 3 }), (parts) => assert.equal(join(...parts), tidy(posix.join(...parts))));
  holds(absolute, typed, (from, path) => assert.equal(resolve(from, path), posix.resolve(from, path)));
  holds(absolute, absolute, (from, to) => assert.equal(relative(from, to), posix.relative(from, to)));
});

Deno.test("basename and dirname agree with node:path on a joined path", () => {
  holds(typed.map((path) => join(path)), (path) => {
    assert.deepEqual([basename(path), dirname(path)], [posix.basename(path), posix.dirname(path)]);
  });
});

Deno.test("a path is inside a folder if the way there never goes up", () => {
  holds(absolute, absolute, (folder, path) => {
    assert.equal(isInside(join(folder), join(path)), posix.relative(folder, path).split("/")[0] !== "..");
  });
});
