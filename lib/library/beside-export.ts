// Which always-on files an export has, and the text that goes beside it for those who have this tool.

import { bodyOf } from "../formats/front-matter.ts";
import { type Content, textOfParts } from "./content.ts";
import { joined } from "./items.ts";

/** An export may be older than the library, or come from another. It has a file if it has that file's first line. */
export function isInExport({ text }: { text: string }, exported: string): boolean {
  const firstLine = bodyOf(text).split("\n").find((line) => line !== "" && !line.startsWith("<!--"));
  return firstLine !== undefined && exported.split("\n").includes(firstLine);
}

/** Whether it names a guide or a SKILL.md. An export moves those, and keeps only the name and the folder above it. */
export const hasRouteTo = (path: string, exported: string): boolean =>
  exported.includes(`/${path.split("/").slice(-2).join("/")}`);

/** All of the always-on text that an export lacks. `layers` are the paths of those that it is made from, and `newer` those of their files that it lacks. */
export function textBesideExport(
  content: Content,
  exported: { text: string; layers: string[]; newer: string[] },
  leftOut: string,
): string {
  const [library, ...others] = content.parts;
  const notCovered = library.files.filter((file) => !isInExport(file, exported.text));
  const lacking = others.flatMap((part) => {
    if (!exported.layers.includes(part.layer.path)) return [part];
    const files = part.files.filter(({ path }) => exported.newer.includes(path));
    return files.length > 0 ? [{ ...part, files, routes: "" }] : [];
  });
  return joined([...notCovered, { text: leftOut }, { text: textOfParts(lacking) }]);
}
