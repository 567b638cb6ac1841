// The servers and subagents that the user has given a client themselves.

import { basename, join } from "node:path";
import { isRecord, type Json, realPath, resolveLinks, textFile, withLf } from "../../apply.ts";
import { inHome, textIfReadable } from "../folders.ts";
import { readFrontMatter } from "../front-matter.ts";
import { parseJsonc } from "../jsonc.ts";
import { namesIn } from "../library-files.ts";
import type { Manifest } from "../manifest.ts";
import { holdsEntry } from "../settings.ts";
import { parseToml } from "../toml.ts";
import { isWiring, valuesIn } from "../unwire.ts";
import type { ServerForm } from "./server-entry.ts";
import type { SubagentForm } from "./subagent-copy.ts";

export type TheirServer = { name: string; path: string; entry: Json };
export type TheirSubagent = { name: string; path: string; text: string };

/** `manifest` tells the entries that are ours. */
export function theirServers(form: ServerForm, home: string, manifest: Manifest): TheirServer[] {
  const firstThere = (paths: string | string[]): string[] =>
    [paths].flat().map((path) => inHome(path, home)).filter((path) => realPath(path)).slice(0, 1);
  return [...[form.path].flat(), ...form.theirs ?? []].flatMap(firstThere).flatMap((path) => {
    const table = (path.endsWith(".toml") ? parseToml : parseJsonc)(textIfReadable(path) ?? "")?.[form.key];
    const ours = valuesIn(manifest, resolveLinks(path));
    return Object.entries(isRecord(table) ? table : {}).flatMap(([name, entry]) =>
      isRecord(entry) && !ours.some((value) => value.key.at(-1) === name && holdsEntry(entry, value))
        ? { name, path, entry }
        : []
    );
  });
}

/** Undefined for a copy of ours. A client goes by the name inside the file, if it has one. */
export function theirSubagent(path: string): TheirSubagent | undefined {
  const text = withLf(textIfReadable(path) ?? "");
  if (!text || isWiring(textFile(text))) return undefined;
  const { name } = (path.endsWith(".toml") ? parseToml(text) : readFrontMatter(text).fields) ?? {};
  return { name: typeof name === "string" ? name : basename(path).split(".")[0], path, text };
}

export function theirSubagents({ folder, ending }: SubagentForm, home: string): TheirSubagent[] {
  const place = inHome(folder, home);
  return namesIn(place).filter((file) => file.endsWith(ending.slice(ending.lastIndexOf(".")))).flatMap((file) =>
    theirSubagent(join(place, file)) ?? []
  );
}
