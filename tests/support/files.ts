// File trees as maps from path to content, and text as different editors save it.

import { Buffer } from "node:buffer";
import { existsSync, lstatSync } from "node:fs";
import { dirname, join } from "node:path";

export const link = (target) => ({ link: target });
export const FOLDER = { folder: true };
export const FIFO = { fifo: true };

/** Content is text, bytes, `link(target)`, FOLDER, FIFO, or null to delete. */
export function writeTree(root, files) {
  for (const [name, content] of Object.entries(files)) {
    const path = join(root, name);
    Deno.mkdirSync(content === FOLDER ? path : dirname(path), { recursive: true });
    if (content === FOLDER) continue;
    if (exists(path) && (content === null || content.link || content === FIFO)) {
      Deno.removeSync(path, { recursive: true });
    }
    if (content === null) continue;
    if (content === FIFO) new Deno.Command("mkfifo", { args: [path] }).outputSync();
    else if (typeof content === "string") Deno.writeTextFileSync(path, content);
    else if (content instanceof Uint8Array) Deno.writeFileSync(path, content);
    else Deno.symlinkSync(content.link, path);
  }
}

export const exists = (...parts) =>
  existsSync(join(...parts)) || !!lstatSync(join(...parts), { throwIfNoEntry: false });
export const read = (...parts) => Deno.readTextFileSync(join(...parts));
export const readBytes = (...parts) => Buffer.from(Deno.readFileSync(join(...parts)));
export const readJson = (...parts) => JSON.parse(read(...parts));

/** Every entry below `root` with its mode and bytes, and with `times` its modification time. */
export function snapshot(root, { times = false, skip = /(^|\/)\.ai-superpower\.version$/ } = {}) {
  const entries = {};
  const walk = (folder) => {
    for (const { name } of Deno.readDirSync(join(root, folder))) {
      const path = join(folder, name);
      // `git status` refreshes the index, and tests call it between snapshots.
      if (skip.test(path) || /\.git\/(.*\/)?index$/.test(path)) continue;
      const info = Deno.lstatSync(join(root, path));
      const content = info.isSymlink
        ? `-> ${Deno.readLinkSync(join(root, path))}`
        : info.isFile && readBytes(root, path).toString("latin1");
      const timed = times && !(info.isDirectory && path.includes(".git"));
      entries[path] = `${info.mode.toString(8)} ${timed ? info.mtime.getTime() : ""} ${content}`;
      if (info.isDirectory) walk(path);
    }
  };
  walk(".");
  return entries;
}

const crlf = (text) => text.replaceAll("\n", "\r\n");
export const utf16 = (text) => Buffer.from(`\ufeff${text}`, "utf16le");

/** Ways that people really save a text file. */
export const SAVED_AS = {
  "a BOM": (text) => Buffer.from(`\ufeff${text}`),
  "CRLF": (text) => Buffer.from(crlf(text)),
  "UTF-16 with CRLF": (text) => utf16(crlf(text)),
  "big-endian UTF-16": (text) => utf16(text).swap16(),
  "UTF-16 with no BOM": (text) => Buffer.from(text, "utf16le"),
};
