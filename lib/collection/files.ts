// The files that an offer becomes, those that a layer has in its place, and the hash that tells the two apart.

import { createHash } from "node:crypto";
import { relative } from "node:path";
import { type Json, readFile, type TextFile, textFile, withLf } from "../../apply.ts";
import { Disk } from "../agents/loading/disk.ts";
import { frontMatterWith } from "../library/copies.ts";
import type { Offer } from "./offer.ts";

export const ALWAYS_ON = { applyTo: "**" };
/** Such as LICENSE-MIT or licence.txt, but not a subagent called license-engineer.md. */
export const LICENCE_FILE = /^((UN)?LICEN[CS]E|COPYING|NOTICE)([-_.].*)?$|^[Ll]icen[cs]e(\.(md|txt|rst))?$/;
/** What Python and macOS leave in a skill's folder, and make again. */
export const CACHE_FILE = /(^|\/)(__pycache__(\/|$)|\.DS_Store$)/;
/** What git and npm keep in a skill's folder. */
const INSTALLED_FILE = /(^|\/)(\.git|node_modules)\//;
const ANY_FILE = /^/;

/** By their paths in a workflow's folder. Anything else is one file, whose path is "". */
export type Files = Map<string, TextFile>;

/** A list of `paths` is the form of scope that most agents can link to. */
function frontMatterFields({ kind, globs = [], description }: Offer): Json {
  if (kind === "rule") return ALWAYS_ON;
  if (kind === "guide") return { description };
  return { description, applyTo: globs.join(","), paths: globs };
}

export function filesOf(offer: Offer): Files {
  if (offer.files) return offer.files;
  const text = offer.text ?? `${frontMatterWith(frontMatterFields(offer))}\n${offer.body}\n`;
  return new Map([["", textFile(text)]]);
}

/** Links are followed, since a dotfile manager may have made one of each file. */
export function filesAt(place: string): Files {
  const disk = new Disk();
  const paths = disk.stat(place)?.isDirectory ? disk.filesUnder(place, ANY_FILE) : [place];
  const files: Files = new Map();
  for (const path of paths) {
    const name = relative(place, path);
    const isOwn = !CACHE_FILE.test(name) && !INSTALLED_FILE.test(name);
    if (isOwn && disk.stat(path)?.isFile) files.set(name, readFile(path));
  }
  return files;
}

export const hashOfValue = (value: unknown): string => createHash("sha256").update(JSON.stringify(value)).digest("hex");

/** A BOM or CRLF from a checkout on another machine makes no difference. */
export function hashOf(files: Files): string {
  const names = [...files.keys()].sort();
  return hashOfValue(names.map((name) => [name, withLf(files.get(name)!.text)]));
}

/** What the record holds for an offer once it is written. */
export function hashOfOffer(offer: Offer): string {
  return offer.kind === "server" ? hashOfValue(offer.definition) : hashOf(filesOf(offer));
}
