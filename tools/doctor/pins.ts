// The versions that a project's lock files and manifests fix, for its direct dependencies and its toolchain.

import { basename, dirname } from "node:path";
import { isRecord } from "../../apply.ts";
import type { Checkup } from "./checkup.ts";
import { hasWord } from "./code.ts";

/** A floor is the least version that works. */
export type Pin = { name: string; version: string; file: string; isFloor?: boolean };

const TOML_LOCK = /^name = "(?<name>.+)"\nversion = "(?<version>\d[\d.]*)/gm;
/** For each file: the pattern of an entry, and the manifests that must name it. A lock file also holds what nobody chose. */
const LOCKS: Record<string, [entry: RegExp, manifest: string]> = {
  "package-lock.json": [
    /"node_modules\/(?<name>(?:@[\w.-]+\/)?[\w.-]+)": ?\{\s*"version": ?"(?<version>\d[\d.]*)/g,
    "package.json",
  ],
  "pnpm-lock.yaml": [/^ +'?(?<name>[\w@/.-]+)'?:\n +specifier: .*\n +version: (?<version>\d[\d.]*)/gm, "package.json"],
  "yarn.lock": [/^"?(?<name>@?[\w/.-]+)@.*\n {2}version:? "?(?<version>\d[\d.]*)/gm, "package.json"],
  "Cargo.lock": [TOML_LOCK, "Cargo.toml"],
  "uv.lock": [TOML_LOCK, "pyproject.toml"],
  "poetry.lock": [TOML_LOCK, "pyproject.toml"],
  "Gemfile.lock": [/^ {4}(?<name>[\w-]+) \((?<version>\d[\d.]*)/gm, "Gemfile"],
  "composer.lock": [/"name": "(?<name>[\w/.-]+)",\s+"version": "v?(?<version>\d[\d.]*)/g, "composer.json"],
  "requirements.txt": [/^(?<name>[\w.-]+)(?:\[.*\])?==(?<version>\d[\d.]*)/gm, "requirements.txt"],
};
const TOOLCHAINS: [name: string, file: RegExp, version: RegExp, isFloor?: boolean][] = [
  ["go", /^go\.mod$/, /^go (\d[\d.]*)/m, true],
  ["python", /^pyproject\.toml$/, /^(?:requires-)?python *= *["'](?:>=|\^|~=) *(\d[\d.]*)/m, true],
  ["ruby", /^\.ruby-version$/, /^(?:ruby-)?(\d[\d.]*)/],
  ["node", /^\.(nvmrc|node-version)$/, /^v?(\d[\d.]*)/],
  [".net", /\.[cf]sproj$|^Directory\.Build\.props$/, /<TargetFramework>net(\d+\.\d)/],
];

/** A range such as ^19.1 fixes the major version as well as a lock file does. */
function rangesIn(c: Checkup, file: string): Pin[] {
  const tables = ["dependencies", "devDependencies"].map((key) => c.disk.setting(c.absolute(file), key));
  return tables.filter(isRecord).flatMap(Object.entries).flatMap(([name, range]) => {
    const version = String(range).match(/^[~^]?(\d[\d.]*)$/)?.[1];
    return version ? [{ name, version, file }] : [];
  });
}

function pinsIn(c: Checkup, file: string): Pin[] {
  const own = basename(file);
  if (own === "package.json") return rangesIn(c, file);
  if (Object.hasOwn(LOCKS, own)) {
    const [entry, manifest] = LOCKS[own];
    const chosen = c.tree.named(manifest).filter((path) => path.startsWith(dirname(file).replace(/^\.$/, "")))
      .map((path) => c.textOf(path)).join("\n").toLowerCase();
    const isChosen = (name: string): boolean =>
      manifest.endsWith(".json") ? chosen.includes(`"${name}"`) : hasWord(chosen, name.toLowerCase());
    const locked = [...c.textOf(file).matchAll(entry)].map(({ groups }) => groups!);
    return locked.filter(({ name }) => isChosen(name)).map(({ name, version }) => ({ name, version, file }));
  }
  return TOOLCHAINS.filter(([, pattern]) => pattern.test(own)).flatMap(([name, , pattern, isFloor]) => {
    const version = c.textOf(file).match(pattern)?.[1];
    return version ? [{ name, version, file, isFloor }] : [];
  });
}

const ALIASES: Record<string, string> = {
  "laravel/framework": "laravel",
  "@angular/core": "angular",
  "@nestjs/core": "nest",
  "@sveltejs/kit": "sveltekit",
  "tailwindcss": "tailwind",
};

/** One spelling for Next.js and next, or Tailwind CSS and tailwindcss. */
export function nameKey(name: string): string {
  const plain = name.toLowerCase().replace(/[ _]/g, "-").replace("tailwind-css", "tailwindcss");
  return Object.hasOwn(ALIASES, plain) ? ALIASES[plain] : plain.replace(/(?<=\w{3})\.?js$/, "");
}

export function pinsOf(c: Checkup): Map<string, Pin[]> {
  return c.disk.once(
    "pins",
    () => Map.groupBy(c.tree.files.flatMap((file) => pinsIn(c, file)), ({ name }) => nameKey(name)),
  );
}
