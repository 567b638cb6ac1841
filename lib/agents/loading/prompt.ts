// Predicts what a request holds beside the files' own text.

import { scopeIn, stringsIn } from "../../formats/front-matter.ts";
import { listingOf } from "./listings.ts";
import type { Session } from "./session.ts";
import { listedBy } from "./skills.ts";

/** A skill that the model is told of, with the text by which it is told. `path` is that of its file. */
export type Announced = { name: string; path: string; text: string };

export function announcedSkills(session: Session): Announced[] {
  const listing = listingOf(session);
  const announced: Announced[] = [];
  for (const { kind, name, source } of listedBy(session, listing.moreFolders?.(session))) {
    const { fields } = session.place.disk.frontMatter(source);
    if (kind === "command" && !listing.isLikeClaude) continue;
    if (fields["disable-model-invocation"] === true && !listing.listsUserOnly) continue;
    if (fields.paths !== undefined && listing.isLikeClaude) continue;
    const description = stringsIn(fields.description).join(" ");
    announced.push({ name, path: source.path, text: listing.skill({ name, description, path: source.path }, session) });
  }
  return announced;
}

function mentionOfScopedRule(session: Session, path: string): string {
  const { disk } = session.place;
  const source = disk.read(path)!;
  const { fields } = disk.frontMatter(source);
  const description = stringsIn(fields.description).join(" ");
  return listingOf(session).scopedRule?.({ path: source.real, globs: scopeIn(fields).join(", "), description }) ?? "";
}

/** What the agent puts around the files that it loads, and says of those that wait for a matching file. */
export function framesOf(session: Session): string {
  let text = "";
  for (const { path, skipped } of session.entries) {
    if (!skipped) text += listingOf(session).frame?.(path) ?? "";
    else if (skipped.why === "glob") text += mentionOfScopedRule(session, path);
  }
  return text;
}
