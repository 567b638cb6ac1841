// An export leaves out what needs this tool. This is that remainder, for those who have the tool.

import { bodyOf } from "../formats/front-matter.ts";
import { sift } from "../formats/passages.ts";
import { type Content, textOfParts } from "./content.ts";
import { joined } from "./items.ts";
import { proofLineIn, withoutRoutes } from "./routes.ts";

/** A path through the .ai link, the launcher by its path or by the workflows' name for it, or a command. */
const PART_OF_THE_TOOL = /(?<![\w./*-])\.ai\/|\bLAUNCHER\b|bin\/ai-superpower\b|`ai-superpower [a-z-]/;

export const needsTool = (text: string): boolean => PART_OF_THE_TOOL.test(text);

/** An export may be older than the library, or come from another. It has a file if it has that file's first line. */
export function isInExport({ text }: { text: string }, exported: string): boolean {
  const firstLine = bodyOf(text).split("\n").find((line) => line !== "" && !line.startsWith("<!--"));
  return firstLine !== undefined && exported.split("\n").includes(firstLine);
}

/** What the `exported` text lacks of the always-on files that it has. */
export function leftOutOfExport({ parts: [library], guides, workflows }: Content, exported: string): string {
  const covered = library.files.filter((file) => isInExport(file, exported));
  const { shared = [], others = [] } = Object.groupBy(covered, ({ layer }) => layer.isBehindLink ? "shared" : "others");
  // The export's routes lead to the library's files, and not to those that the user has put in their place.
  const ownPaths = [...guides, ...workflows].filter(({ layer }) => !layer.isBehindLink).map(({ path }) => path);
  const isLeftOut = (text: string): boolean =>
    needsTool(withoutRoutes(text)) || ownPaths.some((path) => text.includes(path));

  const sharedText = `${joined(shared)}\n`;
  const bullets = sift(sharedText, isLeftOut).dropped.map((sentence) => `- ${sentence}`);
  const section = joined([{ text: proofLineIn(sharedText) }, { text: bullets.join("\n") }]);
  return joined([{ text: section && `## Beside the exported rules\n\n${section}` }, ...others]);
}

/** All of the always-on text that the `exported` text lacks. */
export function textBesideExport(content: Content, exported: string, leftOut: string): string {
  const [library, ...others] = content.parts;
  const notCovered = library.files.filter((file) => !isInExport(file, exported));
  return joined([...notCovered, { text: leftOut }, { text: textOfParts(others) }]);
}
