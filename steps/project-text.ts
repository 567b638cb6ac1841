// The text that is one project's own. It lies in the git folder, behind a link, so that no packager takes it.

import { ABSENT, NAME, type Plan, type Project, relative, textFile } from "../apply.ts";
import type { AgentSetup } from "./agents.ts";
import { alwaysOnText } from "./content.ts";
import { asCopy, frontMatterWith } from "./copies.ts";
import { pathsNote } from "./home-text.ts";
import { joined } from "./library-files.ts";
import { profileText } from "./profiles.ts";
import { saveCopy } from "./saved-copy.ts";
import { scopedSlots, type Slots } from "./slots.ts";
import { isUnedited, stamp } from "./stamp.ts";
import type { Alternative } from "./wire-row.ts";

/** The always-on text, where the library's committed file is not all of it. */
export const RULES_LINK = ".ai-rules.md";
export const PROFILE_LINK = ".ai-profile.md";
const COMMITTED_RULES = ".ai/generated/always.md";

const storeOf = ({ gitDir }: Project, link: string): string => `${gitDir}/${NAME}/${link.slice(1)}`;
export const isTextLink = (target: string): boolean => /\/ai-superpower\/ai-(rules|profile)\.md$/.test(target);

/** The slots that depend on the project's profiles and link, and the text that each of our two links needs. */
export function projectText(
  setup: AgentSetup,
  names: string[],
  isLinked: boolean,
): { slots: Slots; texts: Map<string, string> } {
  const profiles = names.map((name) => setup.profiles.get(name)!);
  const profile = profileText(profiles);
  const always = joined([{ text: alwaysOnText(setup.content) }, { text: isLinked ? "" : pathsNote(setup.ai) }]);
  const asFile = (text: string): string => stamp(asCopy(text, frontMatterWith({ applyTo: "**" })));
  const own = scopedSlots(profiles.flatMap(({ scoped }) => scoped));
  const slots = {
    always: [setup.isStock && isLinked ? COMMITTED_RULES : RULES_LINK],
    text: [joined([{ text: always }, { text: profile }])],
    profile: profile ? [PROFILE_LINK] : [],
    profile_text: profile ? [profile] : [],
    profile_scoped: own.scoped,
  };
  return { slots, texts: new Map([[RULES_LINK, asFile(always)], [PROFILE_LINK, asFile(profile)]]) };
}

export const textLinkRow = (project: Project, link: string): Alternative => ({
  path: link,
  link: relative(project.dir, storeOf(project, link)),
});

/** Writes the text behind the links in `texts`, and removes that of any other. Text typed into it is saved first. */
export function planTexts(plan: Plan, texts: Map<string, string>): void {
  for (const link of [RULES_LINK, PROFILE_LINK]) {
    const path = storeOf(plan.project, link);
    const [now, text] = [plan.look(path), texts.get(link)];
    if (now.kind === "file" ? now.text === text : text === undefined) continue;
    if (now.kind === "file" && !isUnedited(now.text)) {
      plan.warn(link, `your edits to ${link} belong in its source. They are kept in ${saveCopy(plan, link, now)}`);
    }
    plan.put(
      path,
      text === undefined ? ABSENT : textFile(text),
      now.kind === "file" && text ? `refreshed ${link}` : "",
    );
  }
}
