// An export leaves out the sentences that need this tool. This finds them.

import { sift } from "../formats/passages.ts";
import { isInExport } from "./beside-export.ts";
import type { Content } from "./content.ts";
import { joined } from "./items.ts";
import { proofLineIn, withoutRoutes } from "./routes.ts";

/** A path through the .ai link, the launcher by its path or by the workflows' name for it, or a command. */
const PART_OF_THE_TOOL = /(?<![\w./*-])\.ai\/|\bLAUNCHER\b|bin\/ai-superpower\b|`ai-superpower [a-z-]/;

export const needsTool = (text: string): boolean => PART_OF_THE_TOOL.test(text);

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
