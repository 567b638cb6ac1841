// Finds the files of the home folder that chezmoi manages, from the names in its source folder.
//
// chezmoi itself is not asked: it would run the user's hooks and templates, and it waits for its own lock when the
// set-up is started from one of its scripts.

import { join, relative, resolve } from "node:path";
import { ifAllowed, isInside, list } from "../../apply.ts";
import { statIfAllowed, textIfReadable } from "../system/files.ts";
import { folderFromVariable } from "../system/variables.ts";

/** The one line that moves the source folder, in any of the config's formats. */
const SOURCE_DIR = /(?:^|[{,])\s*"?sourceDir"?\s*[:=]\s*["']?([^"'\n]+)/im;
const CONFIG_ENDINGS = ["toml", "yaml", "json", "jsonc"];

const ATTRIBUTES = /^(?:(?:create|modify|remove|symlink|external|exact|encrypted|private|readonly|empty|executable)_)*/;

/** Undefined if there is no such folder. */
export function chezmoiSource(home: string): string | undefined {
  const config = join(folderFromVariable("XDG_CONFIG_HOME", ".config", home), "chezmoi/chezmoi");
  const named = CONFIG_ENDINGS.map((ending) => textIfReadable(`${config}.${ending}`)?.match(SOURCE_DIR)?.[1])
    .find(Boolean);
  const usual = join(folderFromVariable("XDG_DATA_HOME", ".local/share", home), "chezmoi");
  const source = named ? resolve(home, named.trim().replace(/^~\//, "")) : usual;
  if (!statIfAllowed(source)) return undefined;
  return join(source, textIfReadable(join(source, ".chezmoiroot"))?.trim() ?? "");
}

/** private_dot_claude stands for .claude, and settings.json.tmpl for settings.json. */
function parse(entry: string): { name: string; attributes: string[] } {
  const prefix = entry.match(ATTRIBUTES)![0];
  const attributes = prefix.split("_");
  let name = entry.slice(prefix.length).replace(/^(dot|literal)_/, (_, word) => word === "dot" ? "." : "");
  if (attributes.includes("encrypted")) name = name.replace(/\.(age|asc)$/, "");
  return { name: name.replace(/\.(tmpl|literal)$/, ""), attributes };
}

/** The entry of the `source` folder by which chezmoi would take back a change to `path`, if there is one. */
export function chezmoiEntryFor(path: string, source: string, home: string): string | undefined {
  if (!isInside(home, path)) return undefined;
  let found = source;
  let isExact = false;
  for (const wanted of relative(home, path).split("/")) {
    const entries = [...ifAllowed(() => list(found))?.keys() ?? []].filter((entry) => !entry.startsWith("."));
    const entry = entries.find((other) => parse(other).name === wanted);
    // chezmoi removes what it does not know from an exact folder.
    if (!entry) return isExact ? found : undefined;
    const { attributes } = parse(entry);
    if (attributes.includes("create")) return undefined; // It makes such a file once, and then leaves it alone.
    found = join(found, entry);
    isExact = attributes.includes("exact");
  }
  return found;
}
