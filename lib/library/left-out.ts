// An export leaves out the sentences that need this tool, and the routes to what it does not have. This finds them.

import { sift } from "../formats/passages.ts";
import { hasRouteTo, isInExport } from "./beside-export.ts";
import type { Content } from "./content.ts";
import { joined } from "./items.ts";
import { proofLineIn, withoutRoutes } from "./routes.ts";

/** A path through the .ai link, the launcher by its path or by the workflows' name for it, or a command. */
const PART_OF_THE_TOOL = /(?<![\w./*-])\.ai\/|\bLAUNCHER\b|bin\/ai-superpower\b|`ai-superpower [a-z-]/;

export const needsTool = (text: string): boolean => PART_OF_THE_TOOL.test(text);

/**
 * What the `exported` text lacks of the always-on files that it has, and of the routes of the `layers` that it is made
 * from, which are given by their paths.
 */
export function leftOutOfExport(content: Content, exported: string, layers: string[] = []): string {
  const { parts: [library], parts, guides, workflows } = content;
  const covered = library.files.filter((file) => isInExport(file, exported));
  const { shared = [], others = [] } = Object.groupBy(covered, ({ layer }) => layer.isBehindLink ? "shared" : "others");
  // The export's routes lead to the library's files, and not to those that the user has put in their place.
  const ownPaths = [...guides, ...workflows].filter(({ layer }) => !layer.isBehindLink).map(({ path }) => path);
  const files = [...guides.map(({ file }) => file), ...workflows.map(({ file }) => `${file}/SKILL.md`)];
  const unrouted = files.filter((file) => !hasRouteTo(file, exported));
  const isUnrouted = (text: string): boolean => unrouted.some((file) => text.includes(`/${file}`));
  const isLeftOut = (text: string): boolean =>
    needsTool(withoutRoutes(text)) || ownPaths.some((path) => text.includes(path)) || isUnrouted(text);

  const sharedText = `${joined(shared)}\n`;
  const routes = parts.filter(({ layer }) => layers.includes(layer.path)).map(({ routes }) => routes).join("\n");
  const dropped = [...sift(sharedText, isLeftOut).dropped, ...sift(routes, isUnrouted).dropped];
  const bullets = dropped.map((sentence) => `- ${sentence}`);
  const section = joined([{ text: proofLineIn(sharedText) }, { text: bullets.join("\n") }]);
  return joined([{ text: section && `## Beside the exported rules\n\n${section}` }, ...others]);
}
