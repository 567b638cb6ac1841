// The text that is one project's own: the always-on text with the personal rules, and the project's profiles.
// It lies in the git folder, behind a link, so that no packager takes it.

import { dirname, join, relative } from "node:path";
import { ABSENT, NAME, type Plan, type Project, textFile } from "../../apply.ts";
import { scopedPlaceholders } from "../../lib/agents/library-placeholders.ts";
import type { Placeholders, PlaceholderValue } from "../../lib/agents/placeholders.ts";
import type { AgentSetup } from "../../lib/agents/setup.ts";
import { isUnedited, withFingerprint } from "../../lib/formats/fingerprinted-text.ts";
import { hasRouteTo, isInExport, textBesideExport } from "../../lib/library/beside-export.ts";
import { alwaysOnText, type Content, sourceNameOf } from "../../lib/library/content.ts";
import { asCopy, frontMatterWith } from "../../lib/library/copies.ts";
import { type Instruction, joined, nameOf } from "../../lib/library/items.ts";
import { type Profile, profileText } from "../../lib/library/profiles.ts";
import { cueOf, pathsNote } from "../../lib/library/routes.ts";
import { asPrivate } from "../../lib/system/privacy.ts";
import { saveCopy } from "../../lib/system/saved-copy.ts";
import { EXTRA_LINK, PROFILE_LINK, RULES_LINK, TEXT_LINKS } from "../../lib/wiring/text-links.ts";
import type { Alternative } from "../../lib/wiring/wire-row.ts";
import type { Exported } from "./exported.ts";

const COMMITTED_RULES = ".ai/generated/always.md";

/** `texts` has the text for each of our links that the placeholders name. `forReaders` of an export, some differ. */
export type OwnText = { placeholders: Placeholders; forReaders: Placeholders; texts: Map<string, string> };

const storeOf = ({ gitDir }: Project, link: string): string => `${gitDir}/${NAME}/${link.slice(1)}`;
const asFile = (text: string): string => withFingerprint(asCopy(text, frontMatterWith({ applyTo: "**" })));

/** The values of a placeholder that stands for these texts in a row. There is none if all are empty. */
function valueOf(...texts: string[]): string[] {
  const text = joined(texts.map((part) => ({ text: part })));
  return text ? [text] : [];
}

/** A profile, less what the export has of it. */
function besideExport(profile: Profile, exported: Exported | undefined): Profile {
  if (!exported?.text) return profile;
  const isLeftOut = ({ layer, path }: Instruction): boolean =>
    !exported.layers.includes(layer.path) || exported.newer.includes(path);
  const guides = profile.guides.filter((guide) => isLeftOut(guide) || !hasRouteTo(guide.path, exported.text));
  return { ...profile, rules: profile.rules.filter(isLeftOut), guides };
}

/** A branch from before the export has the same wiring, and no rules. */
function fallbackNote({ ai, content }: AgentSetup, isLinked: boolean): string {
  if (!content.hasLibrary) return "";
  const path = isLinked ? COMMITTED_RULES : join(dirname(ai), COMMITTED_RULES);
  return `The library's rules come from this project's \`AGENTS.md\`. If they are not in your context, read \`${path}\`.`;
}

/** The placeholders that differ for an agent that loads the project's export. */
function readersPlaceholders(
  { content }: AgentSetup,
  exported: Exported,
  leftOut: string,
  extra: string,
  profile: string,
): Placeholders {
  const [library, ...others] = content.parts;
  const covered = [
    ...library.files.filter((file) => isInExport(file, exported.text)).map(sourceNameOf),
    ...others.filter(({ layer }) => exported.layers.includes(layer.path)).flatMap(
      ({ layer: { filePrefix }, files }) => {
        const same = files.filter(({ path }) => !exported.newer.includes(path));
        if (same.length === files.length) return [`${filePrefix}*`];
        return [...same.map((file) => `${filePrefix}file-${sourceNameOf(file)}`), `${filePrefix}routes`];
      },
    ),
  ];
  return {
    exported: ["yes"],
    exported_source: covered,
    always: extra ? [EXTRA_LINK] : [],
    text: valueOf(extra, profile),
    profile_text: valueOf(profile),
    left_out: valueOf(leftOut, profile),
  };
}

/** A value of {profile_guide}. It is named as the guides for all projects are, unless one of those has its name. */
function asSkill(guide: Instruction, { guides }: Content): PlaceholderValue {
  const isTaken = guides.some(({ file }) => nameOf(file) === nameOf(guide.file));
  const name = `${isTaken ? guide.layer.copyPrefix : ""}${nameOf(guide.file)}-guide`.replace(/[^\w-]+/g, "-");
  return { name, copy: asCopy(guide.text, frontMatterWith({ name, description: cueOf(guide) ?? name })) };
}

export function ownTextOf(setup: AgentSetup, profiles: Profile[], isLinked: boolean, exported?: Exported): OwnText {
  const { content } = setup;
  const guides = profiles.flatMap((profile) => profile.guides);
  const notExported = profiles.map((profile) => besideExport(profile, exported));
  const wholeProfile = profileText(profiles, content.hasLibrary);
  const profile = profileText(notExported, content.hasLibrary);
  const paths = isLinked ? "" : pathsNote(setup.ai);
  const rules = alwaysOnText(content, paths);
  const canUseCommitted = isLinked && rules === setup.committedText;
  const rulesFile = canUseCommitted ? COMMITTED_RULES : RULES_LINK;

  const texts = new Map<string, string>();
  if (rules && !canUseCommitted) texts.set(RULES_LINK, asFile(rules));
  if (profile) texts.set(PROFILE_LINK, asFile(profile));
  const placeholders = {
    always: rules ? [rulesFile] : [],
    text: valueOf(rules, wholeProfile),
    profile: profile ? [PROFILE_LINK] : [],
    profile_text: valueOf(wholeProfile),
    profile_scoped: scopedPlaceholders(guides).scoped,
    profile_guide: guides.map((guide) => asSkill(guide, content)),
  };
  if (!exported) return { placeholders, forReaders: {}, texts };

  const note = joined([{ text: fallbackNote(setup, isLinked) }, { text: content.hasLibrary ? paths : "" }]);
  const leftOut = joined([{ text: exported.leftOut }, { text: note }]);
  const extra = textBesideExport(content, exported, leftOut);
  if (extra) texts.set(EXTRA_LINK, asFile(extra));
  return { placeholders, forReaders: readersPlaceholders(setup, exported, leftOut, extra, profile), texts };
}

export function textLinkRow(project: Project, link: string): Alternative {
  return { path: link, link: relative(project.dir, storeOf(project, link)) };
}

function planOwnText(plan: Plan, link: string, text: string | undefined, isPrivate: boolean): void {
  const path = storeOf(plan.project, link);
  const now = plan.look(path);
  const oldText = now.kind === "file" ? now.text : undefined;
  if (now.kind === "file" && oldText !== text && !isUnedited(now.text)) {
    const copy = saveCopy(plan, link, now);
    plan.warn(link, `your edits to ${link} belong in its source. They are kept in ${copy}`);
  }
  if (text === undefined) return plan.put(path, ABSENT);
  const file = now.kind === "file" && oldText === text ? now : textFile(text);
  plan.put(
    path,
    isPrivate ? asPrivate(plan, path, file) : file,
    oldText === undefined ? "" : `updated the rules in ${link}`,
  );
}

/** Writes the text behind the links in `texts`, and removes that of any other. Text typed into it is saved first. */
export function planOwnTexts(plan: Plan, texts: Map<string, string>, isPrivate = false): void {
  for (const link of TEXT_LINKS) planOwnText(plan, link, texts.get(link), isPrivate);
}
