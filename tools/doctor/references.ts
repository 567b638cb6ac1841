// Truth: paths and package scripts that an instruction file names and that are gone.
// Much text only looks like a reference, so each test here errs towards silence.

import { basename, dirname, join } from "node:path";
import { ancestors } from "../../steps/paths.ts";
import type { Piece } from "../shared/prose.ts";
import type { Checkup, Instructions } from "./checkup.ts";

const words = (...alternatives: string[]): string => `(?:${alternatives.join("|")})`;

/** Wording next to a name that says it is an example, yet to be made, optional, or known to be gone. */
const CUE_BEFORE = new RegExp(
  `\\b${
    words(
      "e\\.g|examples?|such as|like|for instance|if|when|optional(?:ly)?|any",
      "creat(?:e|es|ed|ing)|generat(?:e|es|ed)|produces?|adds?|new|(?:writ(?:e|es|ten)|saved?|outputs?)(?: \\w+){0,3}",
      "instead of|rather than|no|not|avoid|(?:never|not|don['’]t) (?:use|run|create)|old|former(?:ly)?|legacy|was|from the old",
    )
  }(?:\\W+${words("an?|the|new|own|file|folder|directory|at|in|to|into|under|as|named|called|or|and")})*\\W*$`,
  "i",
);
const CUE_AFTER = new RegExp(
  `^\\W*(?:\\w+ )?${
    words(
      "(?:if|when) (?:\\w+ ){0,2}(?:exists?|present|available|needed)",
      "optional|no longer|does(?:n['’]t| not)|etc",
    )
  }|^\\W*(?:(?:is|are|was|were|has been|have been|will be) )?${
    words("removed|deleted|gone|renamed|moved|generated|created")
  }`,
  "i",
);
const ELSEWHERE =
  /\b(their|upstream|repo['’]s|(in|from|of) (the|a|another|your) [\w-]+ repo(sitory)?)\b|\brepo\s+`[\w-]+\//i;
const ILLUSTRATION = /\b(examples?|wrong|bad|anti-patterns?|removed|deleted)\b|❌/i;
const PLACEHOLDER =
  /(^|[/._-])(foo|bar|baz|x{1,4}|xyz|my|your|some|example|name|new|path\/to|yyyy|te?mp|scratch)([/._-]|$)|\.\.\./i;
const CAMEL_PLACEHOLDER = /(^|\/)(My|Your|New|Foo|[Ss]ome)[A-Z]|[a-z]Name\b/;
const PATH = /^(\.{1,2}\/)*[\w.@-]+(\/[\w.@+-]+)*\/?$/;
/** Names that are claims even without a folder. */
const ROOT_FILE = /^((CONTRIBUTING|ARCHITECTURE|DEVELOPMENT|TESTING|STYLE\w*)\.md|[a-z]+\.config\.[cm]?[jt]s)$/;
const USUAL_FOLDERS = ["src", "lib", "app", "scripts", "docs", "test", "tests", "tools"];

const isPlaceholder = (name: string): boolean => PLACEHOLDER.test(name) || CAMEL_PLACEHOLDER.test(name);

/** Whether the text says that the name exists here and now. */
function isClaim({ text, around, under }: Piece): boolean {
  const at = Math.max(0, around.indexOf(text));
  // Other names in the same list stand between a cue and this one.
  const plain = (part: string): string => part.replace(/`[^`]*`/g, "");
  const before = plain(around.slice(Math.max(0, at - 300), at).replace(/`$/, "")).slice(-80);
  const after = plain(around.slice(at + text.length, at + text.length + 300).replace(/^`/, "")).slice(0, 80);
  return !CUE_BEFORE.test(before) && !CUE_AFTER.test(after) && !ELSEWHERE.test(around) &&
    !/^\W*(for )?example\b/i.test(around) && !ILLUSTRATION.test(under);
}

function basesOf(file: Instructions): string[] {
  return [...new Set([dirname(file.name), ...ancestors(file.base)])];
}

/** Whether `path` is certainly not there, read from any folder that the file could mean. */
function isGone(c: Checkup, file: Instructions, path: string): boolean {
  const places = basesOf(file).map((base) => join(base, path));
  const isBeyondSight = (place: string): boolean =>
    /^\.ai\/|(^|\/)\.claude\/settings|\.local\./.test(place) || c.tree.isIgnored(place) ||
    c.tree.isIgnored(`${place}/x`) ||
    ancestors(dirname(place)).some((folder) =>
      folder !== "." && c.disk.stat(c.absolute(folder)) && c.disk.names(c.absolute(folder)).length === 0
    );
  const inside = places.filter((place) => !place.startsWith(".."));
  return inside.length > 0 && !places.some((place) => c.disk.stat(c.absolute(place))) && !inside.some(isBeyondSight);
}

/** A name in code counts as a path of this project only if it starts in one of the project's folders. */
function isDeadPath(c: Checkup, file: Instructions, text: string): boolean {
  const path = text.replace(/(:\d+(-\d+)?|#\S*)$/, "");
  if (ROOT_FILE.test(path)) return c.tree.named(path).length === 0 && isGone(c, file, path);
  if (path.length > 200 || !PATH.test(path) || !/\/./.test(path) || isPlaceholder(path)) return false;
  const tail = path.replace(/^(\.{1,2}\/)+|\/$/g, "");
  const [first] = tail.split("/");
  const isFile = /\w\.[a-z]\w{0,7}$/.test(path);
  if (!isFile && !path.endsWith("/") && !/^(\.\/)?(src|scripts|packages|apps|crates)\//.test(path)) return false;
  const anchored = basesOf(file).some((base) => c.disk.stat(c.absolute(join(base, first)))?.isDirectory) ||
    (isFile && (USUAL_FOLDERS.includes(first) || /^\.\/[^/]+\.sh$/.test(path)));
  const stem = basename(tail).replace(/\.js$/, "");
  const withExtension = [".ts", ".tsx", ".js", ".py", ".rs", ".go", ".md"].some((end) =>
    c.tree.hasTail(join(dirname(tail), stem + end))
  );
  return anchored && !c.tree.hasTail(tail) && !withExtension && isGone(c, file, path);
}

function reportPath(c: Checkup, file: Instructions, line: number, path: string): void {
  const [moved, ...more] =
    [basename(path), basename(path).toLowerCase()].map((name) => c.tree.named(name)).find((all) => all.length) ?? [];
  const remedy = moved && more.length === 0
    ? `Correct it; there is a ${moved}.`
    : "Correct the path, or delete the passage.";
  c.report("path-missing", file.name, line, `${path} does not exist`, remedy);
}

function checkPaths(c: Checkup, file: Instructions, commands: Piece[]): void {
  const { spans, links } = c.disk.prose(file);
  const dead = new Map<string, number>();
  for (const { text, line, around } of links) {
    const href = text.replace(/^mdc:/, ""); // Cursor's prefix for a path from the project root.
    const target = href.replace(/[#?].*/, "").replace(/^\/(?=\w.*\.md$)/, "").replaceAll("%20", " ");
    const isLocal = !URL.canParse(href) && !/^[/~]|[%{$*]/.test(target) && /\.\w+$|\/$/.test(target);
    const isIndexed = file.kind === "memory" && /^(\.\/)?memory\//i.test(target);
    if (!isLocal || isIndexed || isPlaceholder(target) || /\bexample:|\be\.g\./i.test(around)) continue;
    if (!dead.has(target) && isGone(c, file, target)) dead.set(target, line);
  }
  // A skill is often written for any project, so only its links are claims about this one.
  const run = /^(?:\$ )?(?:(?:bash|sh|node|python3?|tsx|source) +([\w.][\w./-]+)|(\.\/[\w./-]+))(?: |$)/;
  const scripts = commands.filter(({ around }) => !/\bcd /.test(around)).map((piece) => ({
    ...piece,
    text: piece.text.match(run)?.slice(1).join("") ?? "",
  }));
  for (const piece of file.kind === "skill" ? [] : [...spans, ...scripts]) {
    const isIndexed = file.kind === "memory" && piece.text.startsWith("memory/");
    if (!dead.has(piece.text) && !isIndexed && isDeadPath(c, file, piece.text) && isClaim(piece)) {
      dead.set(piece.text, piece.line);
    }
  }
  for (const [path, line] of dead) reportPath(c, file, line, path);
}

/** Every script or task name that some manifest of the project defines; undefined if none can be read. */
function definedScripts(c: Checkup, runner: string): Set<string> | undefined {
  return c.disk.once(`scripts ${runner === "deno"}`, () => {
    const manifests = ["package.json", ...runner === "deno" ? ["deno.json", "deno.jsonc"] : []].flatMap((name) =>
      c.tree.named(name)
    );
    const keys = (name: string, key: string): string[] => Object.keys(c.disk.setting(c.absolute(name), key) ?? {});
    if (manifests.length === 0 || manifests.some((name) => !name.includes("/") && !c.disk.setting(c.absolute(name)))) {
      return undefined;
    }
    const packages = (name: string): string[] => [...keys(name, "dependencies"), ...keys(name, "devDependencies")];
    return new Set(
      manifests.flatMap((name) => [
        ...keys(name, "scripts"),
        ...keys(name, "tasks"),
        ...packages(name).map((one) => `bin ${basename(one)}`),
      ]),
    );
  });
}

/** Without `run`, only a usual name or one with a colon is surely a script, and not a built-in command or a binary. */
const SCRIPT_CALL = new RegExp(
  `(?<![\\w/-])${
    words(
      "(npm|pnpm|yarn|bun) run(?:-script)?(?: -s| --silent)?",
      "(deno) task",
      "(pnpm|yarn)(?: -r)?(?= (?:lint|build|test|dev|start|format|typecheck|[\\w-]+:[\\w:-]+)(?![\\w-]))",
      "(npm)(?= (?:test|start)\\b)",
    )
  } +(\\w(?:[\\w:.-]*\\w)?)(?=$|[\\s;,)]|\\.(?:\\s|$))`,
  "g",
);

function checkScripts(c: Checkup, file: Instructions, commands: Piece[]): void {
  const seen = new Set<string>();
  for (const piece of commands) {
    for (const match of piece.text.match(/\bcd (\.\.|[~/])/) ? [] : piece.text.matchAll(SCRIPT_CALL)) {
      const [runner, name] = [match.slice(1, 5).join(""), match[5]];
      const defined = definedScripts(c, runner);
      const isBinary = runner !== "npm" && runner !== "deno" && (defined?.has(`bin ${name}`) || /\.\w+$/.test(name));
      if (!defined || defined.has(name) || isBinary || seen.has(name) || isPlaceholder(name) || !isClaim(piece)) {
        continue;
      }
      seen.add(name);
      const manifest = runner === "deno" ? "deno.json" : "package.json";
      c.report(
        "script-missing",
        file.name,
        piece.line,
        `no ${manifest} defines "${name}"`,
        "Name the script that does this now, or delete the command.",
      );
    }
  }
}

/** Code spans, and each line of a shell block. */
function commandsIn(c: Checkup, file: Instructions): Piece[] {
  const { spans, codeBlocks } = c.disk.prose(file);
  const shell = codeBlocks.filter(({ language }) => /^(|sh|bash|shell|zsh|console)$/.test(language));
  const lines = shell.flatMap((block) => {
    const moves = /\bcd /.test(block.text) ? "cd " : "";
    return block.text.split("\n").map((text, i) => ({
      ...block,
      line: block.line + i,
      text: text.replace(/(^|\s)#.*/, "").trim(),
      around: moves,
    }));
  });
  return [...spans, ...lines].sort((a, b) => a.line - b.line);
}

export function checkReferences(c: Checkup): void {
  for (const file of c.texts("context", "rule", "imported", "memory", "skill")) {
    const commands = commandsIn(c, file);
    checkPaths(c, file, commands);
    if (file.kind !== "skill") {
      checkScripts(c, file, [
        ...commands,
        ...c.disk.prose(file).texts.filter(({ text }) => /\bnpm run /.test(text)),
      ]);
    }
  }
}
